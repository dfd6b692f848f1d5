//! The horse and the centaur.

use super::{about_x, about_y, about_z, bend, primates};
use crate::figure::body::{Body, BoneId, ROOT};

pub(super) fn horse() -> Body {
    let mut body = trunk_and_legs(1.35);
    let neck = body.bone(ROOT, [0., -52., 132.], &[about_x(-10., 28.), about_z(-16., 16.)]);
    body.oval([0.62, 1., 1.], 8., &[[0., -52., 130., 27.], [0., -78., 160., 18.]]);
    body.oval(
        [0.4, 1., 1.],
        2.,
        &[[0., -36., 152., 6.], [0., -50., 164., 9.], [0., -63., 176., 9.5]],
    );
    let crest = body.bone(neck, [0., -78., 160.], &bend(14., 18.));
    body.oval([0.62, 1., 1.], 1., &[[0., -78., 160., 18.], [0., -97., 181., 12.5]]);
    body.oval(
        [0.4, 1., 1.],
        2.,
        &[[0., -65., 178., 9.5], [0., -80., 190., 9.], [0., -94., 196., 6.5]],
    );

    body.bone(crest, [0., -99., 183.], &bend(20., 14.));
    body.oval(
        [0.85, 1., 1.],
        3.,
        &[[0., -107., 183., 12.], [0., -130., 159., 7.2], [0., -138., 150., 7.6]],
    );
    body.blob([0., -109., 171.], [8.5, 11.5, 12.], 4.);
    body.tube(1.5, &[[0., -118., 160., 4.5], [0., -131., 144.5, 3.8]]);
    body.blob([8., -116., 180.], [2.5, 3., 2.5], 2.);
    body.blob([4., -141., 152.], [2.5, 3., 3.], 1.5);
    body.oval(
        [1., 0.8, 1.],
        1.5,
        &[[6., -103., 192., 2.7], [8., -105., 200., 3.1], [9., -107.5, 208., 1.5]],
    );
    body
}

pub(super) fn centaur() -> Body {
    let mut body = trunk_and_legs(1.1);
    let hips = body.bone(ROOT, [0., -54., 130.], &bend(6., 6.));
    body.tube(8., &[[0., -54., 126., 20.], [0., -60., 147., 15.]]);
    body.within([0., -61., -4.], [0.; 3], 1.45, |body| primates::upper_body(body, hips));
    body
}

fn trunk_and_legs(cell: f64) -> Body {
    let mut body = Body::new(cell);
    body.oval([0.85, 1., 1.], 0., &[[0., -42., 117., 30.], [0., -2., 115., 32.]]);
    body.tube(10., &[[0., -40., 142., 9.], [0., -15., 138., 8.]]);
    body.blob([9., -64., 112.], [10., 11., 15.], 6.);

    let shoulder = [about_x(-45., 20.), about_y(-8., 1.)];
    body.oval([0.6, 1., 1.], 6., &[[12., -42., 134., 12.], [18., -53., 110., 16.]]);
    let forearm = body.limb(
        ROOT,
        &shoulder,
        5.,
        &[[17., -48., 100., 10.], [16.5, -49., 80., 7.8], [16., -49., 54., 4.4]],
    );
    let cannon = body.limb(
        forearm,
        &[about_x(0., 80.)],
        2.,
        &[[16., -49.5, 50., 5.2], [16., -49., 41., 3.5], [16., -49., 20., 3.2]],
    );
    hoof(&mut body, cannon, 16., -49.);

    let loins = body.bone(ROOT, [0., 10., 122.], &bend(6., 10.));
    body.oval([0.88, 1., 1.], 6., &[[0., 12., 118., 28.], [0., 50., 126., 25.]]);
    let thigh = body.bone(loins, [15., 54., 122.], &[about_x(-24., 22.), about_y(-8., 1.)]);
    body.oval([0.62, 1., 1.], 6., &[[14., 56., 124., 22.], [18., 52., 96., 17.]]);
    let gaskin = body.bone(thigh, [18., 50., 92.], &[about_x(-10., 22.)]);
    body.oval([0.75, 1., 1.], 3., &[[18., 54., 90., 13.], [17., 71., 60., 6.]]);
    let shank = body.limb(
        gaskin,
        &[about_x(-45., 8.)],
        2.,
        &[[17., 73., 57., 5.6], [17., 73., 46., 3.8], [17., 72., 20., 3.3]],
    );
    body.tube(2., &[[17., 75., 58., 3.], [17., 79., 63., 2.6]]);
    hoof(&mut body, shank, 17., 72.);

    let hair = [
        [0., 73., 139., 4.5],
        [0., 88., 137., 4.5],
        [0., 100., 121., 6.8],
        [0., 105., 96., 7.5],
        [0., 107., 62., 2.4],
    ];
    body.tail(loins, &[about_x(-3., 18.), about_y(-14., 14.)], 3., &hair);
    body
}

/// A fetlock above `(x, y)`, the pastern and the hoof.
fn hoof(body: &mut Body, cannon: BoneId, x: f64, y: f64) {
    body.limb(cannon, &[about_x(-8., 40.)], 2., &[[x, y + 0.5, 17., 4.4], [x, y - 2.5, 10., 3.6]]);
    body.oval([1., 1.1, 0.4], 1., &[[x, y - 3.3, 8., 4.8], [x, y - 5., 2.5, 6.4]]);
}
