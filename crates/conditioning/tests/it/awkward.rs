use std::f64::consts::{PI, TAU};

use conditioning::Conditioning;
use glam::DVec3;
use mesh::Mesh;
use mesh::primitives::{icosphere, rectangle};
use rand::Rng;
use rand::seq::index::sample;

use crate::measures::*;
use crate::shapes::*;

#[test]
fn tiny_and_non_manifold_sheets_keep_their_area() {
    let points =
        vec![[0., 0., 0.], [1., 0., 0.], [0., 1., 0.], [0., 0., 1.], [0., -1., 0.], [-1., 0., 0.]];
    let triangle = vec![[0, 1, 2]];
    let bow_tie = vec![[0, 1, 2], [0, 4, 5]];
    let book = vec![[0, 1, 2], [0, 1, 3], [0, 1, 4]];
    let tetrahedron = vec![[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]];
    for triangles in [triangle, bow_tie, book, tetrahedron] {
        let mesh = Mesh::new(points.clone(), triangles).unwrap();
        assert_near(area(&apply(EVERYTHING, &mesh)), mesh.area(), 1e-9);
    }
}

#[test]
fn a_moebius_strip_stays_open() {
    let (positions, mut triangles) = moved(&rectangle(TAU, 0.4, 60, 4), |point| {
        let (turn, across) = (point.x, point.y - 0.2);
        let radius = 1.0 + across * (turn / 2.0).cos();
        DVec3::new(radius * turn.cos(), radius * turn.sin(), across * (turn / 2.0).sin())
    })
    .into_parts();
    for vertex in triangles.as_flattened_mut().iter_mut().filter(|vertex| **vertex % 61 == 60) {
        *vertex = (4 - *vertex / 61) * 61;
    }
    let strip = Mesh::new(positions, triangles).unwrap();
    assert_near(area(&apply(EVERYTHING, &strip)), strip.area(), 0.01);
}

#[test]
fn each_component_is_judged_by_its_own_size() {
    let holed = without(&icosphere(4), |centre| centre.z > 0.8);
    let scrap = moved(&rectangle(0.5, 0.5, 5, 5), |point| point + 3.0);
    assert_near(area(&apply(EVERYTHING, &together(&holed, &scrap))), 4.0 * PI + 0.25, 0.005);
}

#[test]
fn shredded_and_tangled_meshes_give_valid_triangulations() {
    let mut random = random(5);
    for _ in 0..40 {
        let (loss, rms) = (random.random_range(0.0..0.6), random.random_range(0.0..0.3));
        let shredded = without(&jittered(&icosphere(3), rms), |_| random.random_bool(loss));
        let (positions, mut triangles) = shredded.into_parts();
        for _ in 0..random.random_range(0..30) {
            let [a, b, _] = triangles[random.random_range(0..triangles.len())];
            let others = sample(&mut random, positions.len(), 2);
            let [c, d] = [0, 1].map(|index| others.index(index) as u32);
            triangles.extend([[a, b, c], [a, c, d]]);
        }
        let mesh = Mesh::new(positions, triangles).unwrap();
        let mesh = EVERYTHING.surface(&mesh).unwrap().mesh().clone();
        let result = apply(Conditioning { refine: random.random(), ..EVERYTHING }, &mesh);
        assert!(area(&result) < 3.0 * mesh.area() && result.vertices < 100_000);
    }
}
