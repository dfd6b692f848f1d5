use std::f64::consts::PI;

use glam::DVec3;
use mesh::primitives::{icosphere, rectangle};
use mesh::{Components, Mesh, MeshError, PointIndex, Surface};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

#[test]
fn a_sphere_is_closed_wound_one_way_and_has_area_four_pi() {
    let sphere = icosphere(4);
    let surface = Surface::new(&sphere, Components::Main).unwrap();
    let defects = surface.defects();
    assert_eq!((defects.components, defects.boundary_edges, defects.miswound_edges), (1, 0, 0));
    assert!(defects.repairs().is_empty());
    assert_eq!(surface.mesh(), &sphere);
    assert!((sphere.area() / (4.0 * PI) - 1.0).abs() < 0.002);
}

#[test]
fn every_defect_is_counted_and_rows_keep_their_numbers() {
    // A 3 x 3 sheet numbered from 1, after an unreferenced vertex that is nearest to its last corner.
    let (sheet, faces) = rectangle(2.0, 2.0, 2, 2).into_parts();
    let scrap = [[-1.0, 0.0, 0.0], [-1.1, 0.0, 0.0], [-1.0, 0.1, 0.0]];
    let positions = [&[[2.5, 2.5, 0.0]], &sheet[..], &scrap, &[[0.5, 0.5, 1.0]]].concat();
    let mut triangles: Vec<_> = faces.iter().map(|face| face.map(|vertex| vertex + 1)).collect();
    triangles.extend([[5, 2, 1], [1, 2, 3], [4, 4, 5], [10, 11, 12], [1, 5, 13]]);
    let file = Mesh::new(positions, triangles).unwrap();

    let surface = Surface::new(&file, Components::Main).unwrap();
    let found = surface.defects();
    assert_eq!((found.repeated_faces, found.flat_faces, found.non_manifold_edges), (1, 2, 1));
    assert_eq!(
        (
            found.unreferenced_vertices,
            found.components,
            found.stray_components,
            found.stray_vertices
        ),
        (1, 2, 1, 3)
    );
    assert_eq!(surface.file_vertices(), [1, 2, 3, 4, 5, 6, 7, 8, 9, 13]);
    assert_eq!(surface.rows(), [8, 0, 1, 2, 3, 4, 5, 6, 7, 8, 0, 0, 0, 9]);
    assert_eq!(Surface::new(&file, Components::All).unwrap().mesh().vertex_count(), 13);
}

#[test]
fn what_is_no_mesh_is_refused() {
    let line = vec![[0.0; 3], [1.0, 0.0, 0.0], [2.0, 0.0, 0.0]];
    assert_eq!(Mesh::new(line.clone(), vec![]), Err(MeshError::NoFaces));
    assert_eq!(
        Mesh::new(vec![[f64::NAN; 3]], vec![[0; 3]]),
        Err(MeshError::NotFinite { vertex: 0 })
    );
    assert!(matches!(
        Mesh::new(line.clone(), vec![[0, 1, 3]]),
        Err(MeshError::IndexOutOfRange { index: 3, .. })
    ));
    assert_eq!(
        Surface::new(&Mesh::new(line, vec![[0, 1, 2]]).unwrap(), Components::All).err(),
        Some(MeshError::NoArea)
    );
}

#[test]
fn the_nearest_point_is_that_of_brute_force() {
    let rng = &mut ChaCha8Rng::seed_from_u64(2);
    // Coplanar, with many coincident.
    let points: Vec<[f64; 3]> = (0..2000)
        .map(|_| [f64::from(rng.random_range(0..30)), f64::from(rng.random_range(0..30)), 0.0])
        .collect();
    let index = PointIndex::new(&points);
    for _ in 0..300 {
        let query = DVec3::from([(); 3].map(|()| rng.random_range(-5.0..35.0)));
        let least =
            points.iter().map(|&point| query.distance(point.into())).fold(f64::INFINITY, f64::min);
        assert_eq!(query.distance(points[index.nearest(query.into()) as usize].into()), least);
    }
}
