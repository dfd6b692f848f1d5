//! Meshes that break eigensolvers, and input that must be refused.

use core_spectral::{Laplacian, LaplacianError, Mass, SolveError, peak_memory};
use mesh::Mesh;
use mesh::primitives::{icosphere, rectangle};

use crate::support::{
    Reference, assert_close, assert_matches_brute_force, joined, moved, potato, solve,
};

#[test]
fn hundreds_of_components_give_one_zero_each() {
    let mut parts = vec![rectangle(0.3, 0.2, 1, 1); 200];
    parts.push(potato(2, 0.01));
    let mesh = joined(&parts, 0);
    assert_matches_brute_force(&mesh, Mass::Consistent, &[7, 201, 202, 420, 962]);
    let pairs = solve(&mesh, Mass::Consistent, 210);
    assert_eq!(pairs.values().iter().filter(|&&value| value == 0.0).count(), 201);
}

#[test]
fn a_thread_takes_far_more_eigenvalues_than_its_area_suggests() {
    let thread = rectangle(40.0, 0.01, 300, 1);
    assert_matches_brute_force(&thread, Mass::Consistent, &[10, 120]);
    assert_matches_brute_force(&joined(&[potato(2, 0.01), thread], 0), Mass::Consistent, &[100]);
}

#[test]
fn a_book_of_thirty_equal_pages_has_eigenvalues_of_multiplicity_twenty_nine() {
    let book = joined(&vec![rectangle(1.0, 1.0, 5, 5); 30], 6);
    assert_matches_brute_force(&book, Mass::Consistent, &[5, 30, 100, 250]);
}

#[test]
fn multiplicity_beyond_the_block_size_is_found_without_the_dense_fallback() {
    // A mode of the book is one of a free page, or one of a page clamped at the spine, 23 times.
    let book = joined(&vec![rectangle(1.0, 1.0, 16, 16); 24], 17);
    let pairs = solve(&book, Mass::Consistent, 75);
    Reference::new(&book, Mass::Consistent).assert_solved_by(&pairs);
    let modes = [(0.0, 1), (0.25, 23), (1.0, 2), (1.25, 23), (2.0, 1), (2.25, 23), (3.25, 2)];
    let unit = std::f64::consts::PI.powi(2);
    let expected: Vec<f64> =
        modes.iter().flat_map(|&(value, times)| vec![value * unit; times]).collect();
    assert_close(pairs.values(), &expected, 0.03);
}

#[test]
fn spheres_that_touch_at_one_vertex_equal_brute_force() {
    assert_matches_brute_force(&joined(&vec![icosphere(2); 5], 1), Mass::Lumped, &[6, 90]);
}

#[test]
fn heavy_noise_and_uneven_areas_equal_brute_force() {
    assert_matches_brute_force(&potato(3, 0.4), Mass::Consistent, &[20, 150]);
    let graded =
        moved(&rectangle(1.0, 1.0, 25, 25), |[x, y, z]| [(5.0 * x).exp(), (5.0 * y).exp(), z]);
    assert_matches_brute_force(&graded, Mass::Consistent, &[20, 150]);
}

/// Splits every `step`th triangle at the point with the given barycentric weights.
fn split(mesh: &Mesh, step: usize, weights: [f64; 3]) -> Mesh {
    let (mut positions, mut triangles) = mesh.clone().into_parts();
    for index in (0..triangles.len()).step_by(step) {
        let ([a, b, c], new) = (triangles[index], positions.len() as u32);
        let corners = [a, b, c].map(|vertex| positions[vertex as usize]);
        positions.push([0, 1, 2].map(|k| (0..3).map(|i| weights[i] * corners[i][k]).sum()));
        triangles[index] = [a, b, new];
        triangles.extend([[b, c, new], [c, a, new]]);
    }
    Mesh::new(positions, triangles).unwrap()
}

#[test]
fn slivers_leave_the_spectrum_nearly_unchanged() {
    let caps = [0.5 - 1e-7, 0.5 - 1e-7, 2e-7];
    let needles = [1.0 - 4e-7, 2e-7, 2e-7];
    for (level, count) in [(5, 100), (2, 20), (2, 162)] {
        let smooth = potato(level, 0.001);
        let expected = solve(&smooth, Mass::Consistent, count);
        for weights in [caps, needles] {
            let pairs = solve(&split(&smooth, 37, weights), Mass::Consistent, count);
            assert_close(pairs.values(), expected.values(), if count == 162 { 0.2 } else { 0.01 });
            // Weights of 1e7 magnify the rounding of the vectors themselves to about 1e-6.
            assert!(pairs.worst_residual() < 1e-5);
            Reference::new(&split(&smooth, 37, weights), Mass::Consistent)
                .assert_orthonormal(&pairs);
        }
    }
}

#[test]
fn the_whole_spectrum_of_a_mesh_with_slivers_is_orthonormal() {
    for weights in [[0.5 - 1e-7, 0.5 - 1e-7, 2e-7], [1.0 - 4e-7, 2e-7, 2e-7]] {
        let mesh = split(&potato(2, 0.01), 11, weights);
        let pairs = solve(&mesh, Mass::Consistent, mesh.vertex_count());
        Reference::new(&mesh, Mass::Consistent).assert_orthonormal(&pairs);
    }
}

#[test]
fn an_intrinsic_triangulation_may_repeat_vertices_and_edges() {
    // A flat torus of 2 × 1 unit squares: every vertical edge is a loop. Its one non-constant
    // mode is a triangle wave of slope 2, with the Rayleigh quotient 4 / (1/3).
    let triangles = [[0, 1, 1], [0, 1, 0], [1, 0, 0], [1, 0, 1]];
    let diagonal = 2f64.sqrt();
    let lengths = [[1.0, diagonal, 1.0], [1.0, 1.0, diagonal]].repeat(2);
    for (mass, value) in [(Mass::Consistent, 12.0), (Mass::Lumped, 4.0)] {
        let laplacian = Laplacian::assemble(2, &triangles, &lengths, mass).unwrap();
        assert_close(&[laplacian.area()], &[2.0], 1e-14);
        assert_close(laplacian.eigenpairs(2).unwrap().values(), &[0.0, value], 1e-12);
    }
}

#[test]
fn bad_input_is_refused_with_its_cause() {
    let assemble = |vertices, lengths: &[[f64; 3]]| {
        Laplacian::assemble(vertices, &[[0, 1, 2]], lengths, Mass::Consistent)
    };
    let good = [[3.0, 4.0, 5.0]];
    assert!(matches!(assemble(2, &good), Err(LaplacianError::VertexOutOfRange { vertex: 2, .. })));
    assert!(matches!(assemble(4, &good), Err(LaplacianError::UnusedVertex { vertex: 3 })));
    assert!(matches!(assemble(3, &[]), Err(LaplacianError::LengthCount { .. })));
    assert!(matches!(assemble(3, &[[1e150; 3]]), Err(LaplacianError::AreaOutOfRange { .. })));
    assert!(matches!(Laplacian::assemble(0, &[], &[], Mass::Lumped), Err(LaplacianError::Empty)));
    for third in [0.0, -1.0, 2.0, 3.0, f64::NAN, f64::INFINITY] {
        let outcome = assemble(3, &[[1.0, 1.0, third]]);
        assert!(matches!(outcome, Err(LaplacianError::FlatTriangle { triangle: 0, .. })));
    }
    for count in [0, 4] {
        let error = assemble(3, &good).unwrap().eigenpairs(count).unwrap_err();
        assert_eq!(error, SolveError::Count { count, vertices: 3 });
    }
}

#[test]
fn the_memory_estimate_covers_the_result_and_never_overflows() {
    assert!(peak_memory(50_000, 300) > 8 * 50_000 * 300);
    assert_eq!(peak_memory(u32::MAX as usize, usize::MAX), u64::MAX);
}

#[test]
fn a_large_fan_around_one_vertex_has_the_modes_of_its_rim() {
    // With one ring, the modes `cos(mφ)` are exact: lumped, `λ = 3 (1 + m²) / 2` for a fine rim.
    let spokes = 210_000;
    let rim = (0..spokes).map(|spoke| std::f64::consts::TAU * f64::from(spoke) / f64::from(spokes));
    let positions = [[0.0; 3]].into_iter().chain(rim.map(|angle| [angle.cos(), angle.sin(), 0.0]));
    let triangles = (0..spokes).map(|spoke| [0, 1 + spoke, 1 + (spoke + 1) % spokes]);
    let fan = Mesh::new(positions.collect(), triangles.collect()).unwrap();
    assert_close(solve(&fan, Mass::Lumped, 3).values(), &[0.0, 3.0, 3.0], 1e-5);
}
