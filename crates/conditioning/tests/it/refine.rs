use std::f64::consts::PI;

use conditioning::Conditioning;
use mesh::primitives::{icosphere, rectangle};

use crate::measures::*;
use crate::shapes::cube;

const REFINE: Conditioning = Conditioning { refine: true, ..NOTHING };

#[test]
fn a_coarse_sphere_regains_the_area_that_its_chords_cut_off() {
    let coarse = icosphere(2);
    assert!(coarse.area() < 0.985 * 4.0 * PI);
    let refined = apply(REFINE, &coarse);
    assert!(refined.vertices > 5_000);
    assert_eq!(closed_euler_characteristic(&refined), 2);
    assert_near(area(&refined), 4.0 * PI, 0.002);
}

#[test]
fn flat_faces_stay_flat() {
    for mesh in [cube(), rectangle(3.0, 1.0, 2, 1)] {
        let refined = apply(REFINE, &mesh);
        assert!(refined.vertices > 5_000);
        assert_near(area(&refined), mesh.area(), 1e-10);
    }
}

#[test]
fn a_fine_mesh_is_untouched() {
    assert_eq!(apply(REFINE, &icosphere(5)), apply(NOTHING, &icosphere(5)));
}

#[test]
fn thousands_of_slivers_do_not_become_millions_of_faces() {
    let refined = apply(REFINE, &rectangle(1.0, 1.0, 3000, 1));
    assert!((10_000..50_000).contains(&refined.vertices));
    assert_near(area(&refined), 1.0, 1e-6);
}
