//! The bird and the lizard.

use super::{about_x, about_y, about_z, bend};
use crate::figure::body::{Body, BoneId, ROOT};

pub(super) fn bird() -> Body {
    let mut body = Body::new(0.8);
    body.tube(0., &[[0., -10., 46., 13.], [0., 4., 42., 13.], [0., 26., 41., 5.]]);
    body.bone(ROOT, [0., 26., 41.], &bend(25., 15.));
    for (x, y) in [(0., 52.), (6.5, 50.5), (12.5, 47.)] {
        body.oval([1., 1., 0.4], 1., &[[0.25 * x, 27., 41., 4.], [x, y, 43., 4.]]);
    }

    let neck = body.limb(ROOT, &bend(22., 20.), 5., &[[0., -18., 51., 7.], [0., -25., 63., 4.3]]);
    let nape = body.limb(neck, &bend(20., 20.), 0., &[[0., -25., 63., 4.3], [0., -26., 74., 3.8]]);
    body.bone(nape, [0., -26., 74.], &bend(20., 35.));
    body.blob([0., -29., 78.], [4.8, 6.6, 5.2], 2.);
    body.tube(1., &[[0., -34., 77.5, 2.6], [0., -47., 75., 1.]]);

    body.within([9., -7., 51.], [-32., -16., 0.], 1., |body| {
        let wing = body.bone(ROOT, [0.; 3], &[about_y(-25., 35.), about_z(-10., 12.)]);
        body.oval([1., 1., 0.2], 3., &[[3., 6., 0., 11.], [28., 3., 0., 12.5]]);
        body.tube(3., &[[0., -3., 0., 4.], [30., -8., 0., 2.4]]);
        body.bone(wing, [31., 0., 0.], &[about_y(-15., 40.)]);
        body.oval([1., 1., 0.2], 0.5, &[[32., 3., 0., 12.], [46., 2., 0., 10.]]);
        for (root, x, y) in [(-5., 76., -3.), (-1., 73., 6.), (3., 66., 14.), (7., 56., 19.)] {
            body.oval([1., 1., 0.45], 0.8, &[[44., root, 0., 4.2], [x, y, 0., 2.8]]);
        }
    });

    let thigh =
        body.limb(ROOT, &[about_x(-25., 30.)], 3., &[[6.5, 3., 35., 5.5], [7.5, 7., 21., 1.9]]);
    let shank =
        body.limb(thigh, &[about_x(-45., 10.)], 0.7, &[[7.5, 7., 20., 1.9], [8., 3., 2., 1.4]]);
    body.bone(shank, [8., 3., 2.], &[about_x(-10., 35.)]);
    for (x, y) in [(3., -5.), (8.5, -8.), (14., -4.), (8., 9.)] {
        body.tube(0.6, &[[8., 3., 1.5, 1.3], [x, y, 1.1, 1.]]);
    }
    body
}

pub(super) fn lizard() -> Body {
    let mut body = Body::new(0.65);
    let flat = [1., 1., 0.75];
    body.oval(flat, 0., &[[0., -22., 13., 8.], [0., -4., 13., 10.5]]);
    let loins = body.bone(ROOT, [0., -2., 13.], &bend(4., 22.));
    body.oval(flat, 0., &[[0., -4., 13., 10.5], [0., 6., 13., 10.], [0., 22., 12.5, 7.]]);
    let tail = [
        [0., 24., 12.5, 5.4],
        [0., 39., 11., 4.4],
        [0., 54., 9., 3.4],
        [0., 69., 7., 2.6],
        [0., 84., 6., 1.8],
        [0., 99., 5., 1.],
    ];
    body.tail(loins, &[about_z(-26., 26.), about_x(-2., 10.)], 1.5, &tail);

    let neck =
        body.limb(ROOT, &bend(12., 22.), 2., &[[0., -25., 13.5, 5.6], [0., -36., 16.5, 4.8]]);
    body.bone(neck, [0., -36., 16.5], &bend(14., 20.));
    body.oval(flat, 2., &[[0., -42., 18., 6.8], [0., -55., 17., 3.]]);
    body.blob([4., -46., 21.], [2., 2.3, 2.], 1.);

    sprawling_leg(&mut body, ROOT, -20., 4., 1.);
    sprawling_leg(&mut body, loins, 20., -6., 1.15);
    body
}

/// A leg that leaves the trunk at `y`, with its middle joint `sweep` further back.
fn sprawling_leg(body: &mut Body, trunk: BoneId, y: f64, sweep: f64, size: f64) {
    let root = [about_z(-30., 30.), about_y(-18., 10.)];
    let upper =
        body.limb(trunk, &root, 2., &[[6., y, 12., 3.6 * size], [19., y + sweep, 13., 2.6 * size]]);
    let ankle = y - 0.8 * sweep;
    let lower = body.limb(
        upper,
        &[about_y(-30., 15.)],
        0.7,
        &[[19., y + sweep, 13., 2.6 * size], [24., ankle, 2.5, 1.8]],
    );
    body.within([24., ankle, 0.], [0., 0., 55. - 5. * sweep], size, |body| {
        body.bone(lower, [0., 0., 2.], &[about_x(-15., 25.)]);
        body.blob([0., -1.5, 1.6], [2.6, 2.8, 1.5], 1.);
        for (x, y) in [(-6.5, -3.5), (-4.3, -8.5), (0., -10.5), (4.3, -8.5), (6.5, -3.5)] {
            body.tube(0.4, &[[0.2 * x, -2., 1.3, 1.05], [x, y, 1., 0.85]]);
        }
    });
}
