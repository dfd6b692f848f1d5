//! The dog and the cat.

use super::{about_x, about_y, bend};
use crate::figure::body::{Body, BoneId, ROOT};

pub(super) fn dog() -> Body {
    let mut body = Body::new(0.75);
    body.oval([0.78, 1., 1.], 0., &[[0., -22., 54., 15.5], [0., -5., 55., 14.5]]);
    let loins = body.bone(ROOT, [0., 4., 59.], &bend(8., 16.));
    body.oval([0.88, 1., 1.], 4., &[[0., 2., 57., 12.], [0., 17., 60., 9.], [0., 29., 59., 9.5]]);
    let tail = [
        [0., 36., 63., 3.2],
        [0., 46., 65., 2.9],
        [0., 55., 71., 2.7],
        [0., 60., 80., 2.1],
        [0., 61., 88., 1.2],
    ];
    body.tail(loins, &[about_x(-22., 8.), about_y(-14., 14.)], 3., &tail);
    legs(&mut body, loins, 1.);

    let neck = body.limb(ROOT, &bend(20., 20.), 5., &[[0., -28., 61., 10.], [0., -39., 77., 7.]]);
    let head = body.bone(neck, [0., -39., 78.], &bend(18., 25.));
    body.blob([0., -44., 82.], [7.6, 9., 7.6], 2.);
    body.tube(2., &[[0., -50., 80.5, 4.4], [0., -62., 79., 3.1]]);
    body.blob([0., -64.7, 80.4], [1.9, 1.6, 1.5], 0.7);
    body.blob([3.3, -50.3, 85.], [2., 2., 1.8], 1.5);
    body.oval([1.1, 1., 0.8], 0.8, &[[0., -47., 76.5, 3.6], [0., -60., 73., 1.9]]);
    body.bone(head, [5., -41., 87.], &[about_y(-5., 25.)]);
    body.oval([1., 0.6, 1.], 1.2, &[[4.8, -41., 88., 3.9], [7.8, -41.5, 95.5, 1.5]]);
    body
}

pub(super) fn cat() -> Body {
    let mut body = Body::new(0.7);
    body.oval([0.85, 1., 1.], 0., &[[0., -22., 41., 11.5], [0., -3., 41., 12.]]);
    let loins = body.bone(ROOT, [0., 3., 44.], &bend(12., 20.));
    body.oval([0.85, 1., 1.], 2., &[[0., 4., 42., 11.8], [0., 28., 44., 10.]]);
    let tail = [
        [0., 36., 48., 2.8],
        [0., 47., 49., 2.4],
        [0., 57., 54., 2.3],
        [0., 63., 64., 2.3],
        [0., 64., 76., 2.2],
        [0., 69., 86., 2.],
    ];
    body.tail(loins, &[about_x(-24., 12.), about_y(-18., 18.)], 3., &tail);
    legs(&mut body, loins, 0.74);

    let neck = body.limb(ROOT, &bend(18., 20.), 4., &[[0., -28., 45., 8.], [0., -37., 53., 6.5]]);
    body.bone(neck, [0., -37., 53.], &bend(18., 28.));
    body.blob([0., -42., 57.], [8.8, 8.2, 7.5], 2.);
    body.blob([1.5, -49., 54.3], [2.7, 2.7, 2.3], 1.5);
    body.tube(1.5, &[[0., -48., 58., 1.8], [0., -51.3, 55.8, 1.1]]);
    body.oval([1., 0.5, 1.], 1., &[[4.9, -41., 62., 3.7], [7., -42., 69.3, 1.3]]);
    body
}

/// Four legs that stand on their toes. `height` scales them vertically.
fn legs(body: &mut Body, loins: BoneId, height: f64) {
    let at = |x: f64, y: f64, z: f64, radius: f64| [x, y, z * height, radius];
    let arm = body.bone(ROOT, [8., -26., 54. * height], &[about_x(-35., 22.), about_y(-10., 1.)]);
    body.oval([0.65, 1., 1.], 3., &[at(8., -27., 54., 7.5), at(9., -22., 37., 5.)]);
    let forearm = body.limb(
        arm,
        &[about_x(-50., 5.)],
        1.5,
        &[at(9., -22., 36., 3.8), at(8.5, -24., 13., 2.4)],
    );
    body.limb(
        forearm,
        &[about_x(-5., 60.)],
        0.8,
        &[at(8.5, -24., 12., 2.5), [8.5, -25.5, 3.5, 2.3]],
    );
    paw(body, 8.5, -27.);

    let thigh = body.bone(loins, [7., 29., 56. * height], &[about_x(-25., 25.), about_y(-12., 1.)]);
    body.oval([0.58, 1., 1.], 3., &[at(7., 30., 55., 9.8), at(9.5, 26., 37., 6.3)]);
    let shin = body.bone(thigh, [9.5, 26., 36. * height], &[about_x(-15., 28.)]);
    body.oval([0.75, 1., 1.], 1.5, &[at(9.5, 27., 36., 5.3), at(9.5, 40., 19., 2.8)]);
    body.limb(shin, &[about_x(-35., 15.)], 1., &[at(9.5, 41., 19., 2.5), [9.5, 39.5, 3.5, 2.2]]);
    paw(body, 9.5, 38.);
}

fn paw(body: &mut Body, x: f64, y: f64) {
    body.blob([x, y, 2.3], [3., 3.8, 2.3], 1.5);
    for (side, forward) in [(-2., 2.4), (0., 3.6), (2., 2.4)] {
        body.blob([x + side, y - forward, 1.5], [1.2, 1.8, 1.5], 0.5);
    }
}
