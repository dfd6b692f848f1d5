use conditioning::Conditioning;
use glam::{DQuat, DVec3};
use mesh::Mesh;
use mesh::primitives::icosphere;
use rand::Rng;
use rand::seq::SliceRandom;

use crate::measures::*;
use crate::shapes::*;

fn damaged() -> Mesh {
    without(&jittered(&icosphere(4), 0.02), |centre| centre.z > 0.8)
}

/// `mesh` with its vertices and faces in another order, and half of the faces reversed.
fn shuffled(mesh: &Mesh) -> Mesh {
    let mut random = random(4);
    let mut places: Vec<u32> = (0..mesh.vertex_count() as u32).collect();
    places.shuffle(&mut random);
    let (mut positions, mut triangles) = mesh.clone().into_parts();
    for (&place, &position) in places.iter().zip(mesh.positions()) {
        positions[place as usize] = position;
    }
    triangles.shuffle(&mut random);
    for face in &mut triangles {
        *face = face.map(|vertex| places[vertex as usize]);
        if random.random() {
            face.reverse();
        }
    }
    Mesh::new(positions, triangles).unwrap()
}

#[test]
fn no_steps_give_the_mesh_s_own_lengths() {
    let mesh = shuffled(&jittered(&icosphere(3), 0.1));
    let result = apply(Conditioning::default(), &mesh);
    assert_eq!(result.triangles, mesh.triangles());
    assert_eq!(result.lengths, mesh.edge_lengths());
    assert!(result.actions.is_empty());
}

#[test]
fn a_second_run_gives_the_same_bits() {
    assert_eq!(apply(EVERYTHING, &damaged()), apply(EVERYTHING, &damaged()));
}

#[test]
fn a_similarity_only_scales_the_lengths() {
    let original = apply(EVERYTHING, &damaged());
    let turn = DQuat::from_axis_angle(DVec3::new(1.0, 2.0, 3.0).normalize(), 1.0);
    for scale in [1e-9, -1.0, 1e9] {
        let result = apply(EVERYTHING, &moved(&damaged(), |point| scale * (turn * point + 5.0)));
        assert_eq!(result.triangles, original.triangles);
        for (found, length) in
            result.lengths.as_flattened().iter().zip(original.lengths.as_flattened())
        {
            assert_near(*found, scale.abs() * length, 1e-6);
        }
    }
}

#[test]
fn order_and_winding_change_nothing_but_the_patches_and_those_little() {
    let unpatched = Conditioning { fill_holes: false, ..EVERYTHING };
    for (steps, tolerance) in [(unpatched, 1e-10), (EVERYTHING, 2e-3)] {
        let [original, other] = [damaged(), shuffled(&damaged())].map(|mesh| apply(steps, &mesh));
        assert_near(area(&other), area(&original), tolerance);
    }
}
