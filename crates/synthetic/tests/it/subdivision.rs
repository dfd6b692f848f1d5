use mesh::primitives::{icosphere, rectangle};
use mesh::{Adjacency, Mesh};
use synthetic::subdivide;

use crate::measure::*;

#[test]
fn an_octahedron_follows_loops_rules() {
    let axes =
        vec![[1., 0., 0.], [0., 1., 0.], [-1., 0., 0.], [0., -1., 0.], [0., 0., 1.], [0., 0., -1.]];
    let faces = (0..4).flat_map(|i| [[i, (i + 1) % 4, 4], [(i + 1) % 4, i, 5]]).collect();
    let fine = subdivide(&Mesh::new(axes, faces).unwrap()).mesh;
    assert_eq!((fine.vertex_count(), fine.triangles().len(), genus(&fine)), (18, 32, 0));
    assert_eq!(fine.positions()[0], [0.625, 0.0, 0.0]);
    assert_eq!(fine.positions()[6], [0.375, 0.375, 0.0]);
}

#[test]
fn old_vertices_come_first_and_new_ones_stem_from_a_neighbour() {
    let coarse = icosphere(2);
    let fine = subdivide(&coarse);
    let adjacency = Adjacency::new(&fine.mesh);
    assert_eq!(fine.origin.len(), fine.mesh.vertex_count());
    for (vertex, origin) in (0..).zip(&fine.origin) {
        if (vertex as usize) < coarse.vertex_count() {
            assert_eq!(vertex, *origin);
        } else {
            assert!(adjacency.neighbours(vertex).contains(origin));
        }
    }
}

#[test]
fn a_sheet_loses_only_its_corners() {
    let fine = subdivide(&rectangle(2.0, 1.0, 20, 10)).mesh;
    assert!((fine.area() - 2.0).abs() < 0.01, "{}", fine.area());
    assert_eq!((defects(&fine).boundary_edges, euler_characteristic(&fine)), (120, 1));
}
