//! The human and the gorilla.

use super::{about_x, about_y, about_z, bend};
use crate::figure::body::{Body, BoneId, ROOT};

pub(super) fn human() -> Body {
    let mut body = Body::new(0.7);
    body.blob([0., 0.5, 98.], [15., 10., 11.], 0.);
    body.blob([7., 5., 93.], [8., 8., 9.], 3.);
    upper_body(&mut body, ROOT);

    let hip = [about_x(-55., 20.), about_y(-22., 2.), about_z(-10., 15.)];
    let thigh = body.limb(
        ROOT,
        &hip,
        3.,
        &[[8.3, 0., 92., 8.], [11., -1., 76., 7.8], [13.5, -0.5, 52., 5.]],
    );
    let shin =
        body.limb(thigh, &[about_x(0., 80.)], 1., &[[13.5, -0.5, 51., 4.9], [16.5, 2.5, 9., 2.9]]);
    body.blob([14.6, 3., 36.], [5.2, 5.6, 12.], 3.);
    body.limb(shin, &[about_x(-15., 30.)], 2., &[[16.5, 2.5, 8., 3.], [16.5, 4.5, 3.4, 3.3]]);
    body.oval(
        [1.3, 1., 0.8],
        3.,
        &[[16.7, 0., 5., 3.], [18., -10., 2.6, 3.2], [18., -15., 2., 2.3]],
    );
    body
}

/// A human from the waist, at height 105, up.
pub(super) fn upper_body(body: &mut Body, pelvis: BoneId) {
    let spine = [about_x(-8., 16.), about_y(-10., 10.), about_z(-14., 14.)];
    let waist = body.bone(pelvis, [0., 1., 106.], &spine);
    body.oval([1.35, 1., 1.], 3., &[[0., -0.3, 106., 9.4], [0., -0.5, 122., 9.6]]);
    let chest = body.bone(waist, [0., 1., 122.], &spine);
    body.blob([0., 0., 134.], [16., 11., 16.], 4.);
    body.blob([7., -5.5, 137.], [7.5, 4.2, 6.], 2.);
    body.tube(4., &[[0., 3., 148., 5.], [16., 1.5, 144., 4.5]]);

    let neck = body.limb(chest, &bend(14., 18.), 2., &[[0., 2., 150., 5.2], [0., 0.5, 161., 4.8]]);
    body.bone(neck, [0., 0.5, 160.], &bend(14., 28.));
    body.blob([0., -0.5, 170.5], [7.6, 9.6, 9.], 1.5);
    body.tube(2.5, &[[0., -3.3, 166., 6.], [0., -7.3, 159.5, 2.6]]);
    body.tube(1., &[[0., -9.3, 169.5, 0.7], [0., -11., 165.6, 1.3]]);
    body.tube(1.5, &[[0., -9., 171.6, 1.], [4., -7.8, 171.8, 1.]]);
    body.blob([0., -9.3, 162.3], [2.2, 1.1, 0.8], 0.7);
    body.blob([7.7, 0.5, 167.8], [1.2, 1.7, 2.9], 0.7);

    body.within([18.5, 1.5, 143.5], [0., 38., 0.], 1., |body| {
        let shoulder = [about_z(-45., 15.), about_y(-50., 20.), about_x(-20., 20.)];
        let arm = body.limb(
            chest,
            &shoulder,
            2.5,
            &[[0., 0., 0., 5.5], [14., 0., 0., 4.6], [28., 0.5, 0., 3.5]],
        );
        let elbow = [about_z(-85., 0.), about_x(-10., 30.)];
        let forearm = body.limb(
            arm,
            &elbow,
            0.7,
            &[[29., 0.5, 0., 3.5], [35., 0., 0., 3.9], [53., 0., 0., 2.3]],
        );
        body.within([54., 0., 0.], [0.; 3], 1.1, |body| hand(body, forearm));
    });
}

/// From a wrist at the origin along x, with the palm towards −y and the thumb towards z.
fn hand(body: &mut Body, forearm: BoneId) {
    let palm = body.bone(forearm, [0.; 3], &[about_z(-30., 25.), about_y(-12., 12.)]);
    body.blob([5., 0., 0.], [5.4, 1.7, 4.2], 1.5);
    body.tube(1.2, &[[2.5, -0.5, 2., 1.6], [5., -1.2, 5.8, 1.15], [8., -1.5, 8.2, 0.95]]);
    body.bone(palm, [9., 0., 0.], &[about_z(-35., 5.)]);
    for (base, tip) in [
        ([8.5, 2.8], [16.3, 5.4]),
        ([9., 0.8], [17.8, 1.5]),
        ([8.7, -1.2], [16.8, -2.4]),
        ([7.6, -3.], [13.8, -5.9]),
    ] {
        body.tube(0.4, &[[base[0], 0., base[1], 1.05], [tip[0], -1., tip[1], 0.85]]);
    }
}

pub(super) fn gorilla() -> Body {
    let mut body = Body::new(0.95);
    body.oval([1.1, 1., 1.], 0., &[[0., 20., 64., 17.], [0., 4., 76., 23.]]);
    let chest =
        body.bone(ROOT, [0., 2., 82.], &[about_x(-18., 6.), about_y(-8., 8.), about_z(-10., 10.)]);
    body.blob([0., -12., 100.], [28., 22., 25.], 8.);
    body.blob([11., -27., 95.], [11., 7., 9.], 3.);

    body.limb(chest, &bend(15., 28.), 7., &[[0., -20., 116., 13.], [0., -31., 127., 11.5]]);
    body.oval([0.7, 1., 1.], 5., &[[0., -31., 133., 7.], [0., -25., 138., 6.5]]);
    body.blob([0., -42., 119.], [7.5, 8., 6.8], 2.5);
    body.tube(1.5, &[[0., -42., 131., 2.2], [6., -39.8, 131.3, 2.2]]);
    body.blob([0., -46.5, 124.3], [3.4, 2.4, 2.], 1.2);
    body.blob([11.8, -29., 128.], [1.7, 2., 2.8], 1.);

    let shoulder = [about_x(-50., 15.), about_y(-35., 3.)];
    let arm = body.limb(
        chest,
        &shoulder,
        4.,
        &[[28., -15., 109., 12.], [39., -16., 88., 10.], [45., -17., 68., 7.5]],
    );
    let forearm = body.limb(
        arm,
        &[about_x(-70., 0.)],
        1.5,
        &[[45., -17., 67., 7.5], [46., -21., 56., 8.3], [46., -30., 29., 4.6]],
    );
    body.within([46., -30.5, 27.], [40., 90., 0.], 1.55, |body| hand(body, forearm));

    let hip = [about_x(-30., 22.), about_y(-20., 2.)];
    let thigh = body.limb(ROOT, &hip, 4., &[[13., 22., 58., 12.5], [21., 9., 33., 8.5]]);
    let shin =
        body.limb(thigh, &[about_x(-20., 40.)], 1.5, &[[21., 9., 32., 8.], [21., 21., 8., 5.]]);
    body.bone(shin, [21., 21., 8.], &[about_x(-15., 25.)]);
    body.oval([1.3, 1., 0.8], 3., &[[21., 24., 4., 4.4], [24., 2., 3.3, 4.]]);
    body.tube(1.5, &[[19., 14., 3.3, 2.8], [12., 6., 2.3, 2.]]);
    body
}
