use mesh::primitives::{icosphere, rectangle};
use mesh::{Mesh, MeshError};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use synthetic::{Strength, TransformError, Transformation, subdivide, transform};

use crate::measure::*;

/// Random faces over points of a small lattice: flat, repeated, non-manifold and unoriented.
fn tangle(seed: u64) -> Mesh {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let (vertices, faces) = (random.random_range(3..30), random.random_range(1..60));
    let points =
        (0..vertices).map(|_| [(); 3].map(|()| f64::from(random.random_range(0..3)))).collect();
    let faces = (0..faces).map(|_| [(); 3].map(|()| random.random_range(0..vertices))).collect();
    Mesh::new(points, faces).unwrap()
}

#[test]
fn tiny_and_tangled_meshes_give_a_ground_truth_or_an_error() {
    let meshes = [rectangle(1.0, 1.0, 1, 1), icosphere(0)].into_iter().chain((0..40).map(tangle));
    let mut successes = 0;
    for (seed, mesh) in (0..).zip(meshes) {
        let strength = Strength::ALL[seed as usize % 5];
        let results = generic().filter_map(|kind| transform(&mesh, kind, strength, seed).ok());
        for result in results.chain([subdivide(&mesh)]) {
            assert_eq!(result.origin.len(), result.mesh.vertex_count());
            assert!(result.origin.iter().all(|&vertex| (vertex as usize) < mesh.vertex_count()));
            successes += 1;
        }
    }
    assert!(successes > 150, "{successes}");
}

#[test]
fn a_flawed_scan_takes_every_transformation_in_its_own_numbering() {
    // A distant unreferenced vertex comes first, and shifts every index.
    let points = [&[[1e6; 3]], human().positions()].concat();
    let mut faces: Vec<_> =
        human().triangles()[20..].iter().map(|face| face.map(|v| v + 1)).collect();
    let [a, b, c] = faces[0];
    faces.extend([[a, b, c], [a, a, b], [a, b, faces[40][0]]]);
    let scan = Mesh::new(points, faces).unwrap();
    assert!(defects(&scan).non_manifold_edges > 0 && defects(&scan).boundary_edges > 0);
    for kind in generic().filter(|&kind| kind != Transformation::Scale) {
        let result = transform(&scan, kind, Strength::ALL[4], 0).unwrap();
        let sources = result.origin.iter().map(|&v| scan.positions()[v as usize]).collect();
        let sources = Mesh::new(sources, result.mesh.triangles().to_vec()).unwrap();
        assert!(rms_displacement(&sources, &result.mesh) < 5.0, "{kind}");
        assert!(sources.area() < 1.05 * scan.area(), "{kind}");
    }
}

#[test]
fn one_triangle_is_too_coarse_and_a_line_has_no_area() {
    let triangle =
        |apex| Mesh::new(vec![[0.0; 3], [1.0, 0.0, 0.0], apex], vec![[0, 1, 2]]).unwrap();
    for transformation in
        [Transformation::Holes, Transformation::MicroHoles, Transformation::Sampling]
    {
        let attempt =
            |apex| transform(&triangle(apex), transformation, Strength::ALL[0], 0).unwrap_err();
        assert_eq!(
            attempt([0.0, 1.0, 0.0]),
            TransformError::TooCoarse { transformation, faces: 1 }
        );
        assert_eq!(attempt([2.0, 0.0, 0.0]), TransformError::Mesh(MeshError::NoArea));
    }
}
