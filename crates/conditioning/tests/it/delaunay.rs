use std::f64::consts::PI;

use conditioning::{Conditioned, Conditioning};
use glam::DVec3;
use mesh::Mesh;
use mesh::primitives::{icosphere, rectangle};

use crate::measures::*;
use crate::shapes::{jittered, moved};

const FLIP: Conditioning = Conditioning { intrinsic_delaunay: true, ..NOTHING };

fn widest_pair(surface: &Conditioned) -> f64 {
    let interior = opposite_angles(surface).into_iter().filter(|angles| angles.len() == 2);
    interior.map(|angles| angles[0] + angles[1]).fold(0.0, f64::max)
}

#[test]
fn flips_keep_the_area_and_the_cone_angles_and_end_delaunay() {
    let mesh = moved(&jittered(&icosphere(3), 0.03), |point| point * DVec3::new(4.0, 1.0, 1.0));
    let (before, after) = (apply(NOTHING, &mesh), apply(FLIP, &mesh));
    assert!(widest_pair(&before) > 4.0);
    assert!(widest_pair(&after) < PI + 1e-6);
    assert_near(area(&after), area(&before), 1e-12);
    for (after, before) in cone_angles(&after).into_iter().zip(cone_angles(&before)) {
        assert_near(after, before, 1e-9);
    }
    assert_eq!(closed_euler_characteristic(&after), 2);
}

#[test]
fn flipped_edges_of_a_flat_mesh_are_as_long_as_their_ends_are_apart() {
    let mesh = moved(&rectangle(1.0, 1.0, 12, 12), |point| point + 2.7 * point.y * DVec3::X);
    let flipped = apply(FLIP, &mesh);
    assert_ne!(flipped.triangles, mesh.triangles());
    let in_space = Mesh::new(mesh.positions().to_vec(), flipped.triangles).unwrap().edge_lengths();
    for (&found, &expected) in flipped.lengths.as_flattened().iter().zip(in_space.as_flattened()) {
        assert_near(found, expected, 1e-10);
    }
}

#[test]
fn the_diagonals_of_a_grid_stay() {
    let grid = rectangle(3.0, 1.0, 7, 9);
    assert_eq!(apply(FLIP, &grid), apply(NOTHING, &grid));
}

#[test]
fn a_sliver_is_opened() {
    let positions = vec![[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.5, 1e-6, 0.0]];
    let [a, b, c] = apply(FLIP, &Mesh::new(positions, vec![[0, 1, 2]]).unwrap()).lengths[0];
    assert!(a + b - c > 5e-7);
    assert_near(c, 1.0, 1e-5);
}
