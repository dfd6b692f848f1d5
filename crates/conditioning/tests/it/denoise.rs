use std::f64::consts::PI;

use conditioning::Conditioning;
use glam::DVec3;
use mesh::primitives::{icosphere, rectangle};
use rand::Rng;

use crate::measures::*;
use crate::shapes::*;

const DENOISE: Conditioning = Conditioning { denoise: true, ..NOTHING };

#[test]
fn a_noisy_sphere_regains_its_area() {
    let sphere = icosphere(5);
    for rms in [0.005, 0.02, 0.06] {
        let mut random = random(2);
        let radial = moved(&sphere, |point| point * (1.0 + rms * gaussian(&mut random)));
        for noisy in [radial, jittered(&sphere, rms)] {
            assert!(noisy.area() > (1.0 + 2.0 * rms) * 4.0 * PI);
            assert_near(area(&apply(DENOISE, &noisy)), 4.0 * PI, 0.005 + 0.1 * rms);
        }
    }
}

#[test]
fn a_noisy_thin_tube_keeps_its_girth() {
    let tube = torus(0.08, 200, 16);
    let noisy = jittered(&tube, 0.04);
    assert!(noisy.area() > 2.0 * tube.area());
    assert_near(area(&apply(DENOISE, &noisy)), tube.area(), 0.04);
}

#[test]
fn a_noisy_sheet_does_not_shrink_from_its_border() {
    let noisy = jittered(&rectangle(1.0, 1.0, 60, 60), 0.01);
    assert!(noisy.area() > 1.2);
    assert_near(area(&apply(DENOISE, &noisy)), 1.0, 0.02);
}

#[test]
fn the_reported_level_is_the_one_that_was_added() {
    let actions = apply(DENOISE, &jittered(&icosphere(5), 0.03)).actions;
    let level = actions[0].strip_prefix("removed noise of RMS ").unwrap().split(',').next();
    assert_near(level.unwrap().parse().unwrap(), 0.03, 0.08);
}

#[test]
fn spikes_are_put_back_on_the_sphere() {
    let (sphere, mut random) = (icosphere(4), random(3));
    let spiky = moved(&sphere, |point| point * if random.random_bool(0.04) { 1.3 } else { 1.0 });
    assert!(spiky.area() > 1.3 * sphere.area());
    assert_near(area(&apply(DENOISE, &spiky)), sphere.area(), 0.003);
}

#[test]
fn clean_meshes_are_untouched_however_coarse_or_irregular() {
    let uneven = moved(&jittered(&icosphere(3), 0.04), DVec3::normalize);
    let bumpy =
        moved(&uneven, |point| point * (1.0 + 0.2 * (6.0 * point.x).sin() * (5.0 * point.y).cos()));
    let boxy = moved(&icosphere(4), |point| point / point.abs().max_element());
    let flat = moved(&jittered(&rectangle(1.0, 1.0, 30, 30), 0.008), |point| {
        DVec3::new(point.x, point.y, 0.3 * point.x - 0.7 * point.y)
    });
    for mesh in [icosphere(1), icosphere(4), torus(0.1, 50, 5), cube(), uneven, bumpy, boxy, flat] {
        assert_eq!(apply(DENOISE, &mesh).actions, [""; 0], "{} vertices", mesh.vertex_count());
        assert_eq!(apply(DENOISE, &mesh), apply(NOTHING, &mesh));
    }
}
