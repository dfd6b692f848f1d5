//! Spectra against closed forms, invariances and brute force.

use std::f64::consts::PI;

use core_spectral::{Eigenpairs, Laplacian, Mass, Recycling};
use mesh::Mesh;
use mesh::primitives::{icosphere, rectangle};
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use crate::support::{
    Reference, assert_close, assert_matches_brute_force, joined, moved, potato, solve,
};

#[test]
fn sphere_eigenvalues_are_l_times_l_plus_one_with_multiplicity_two_l_plus_one() {
    let sphere = icosphere(5);
    let expected: Vec<f64> = (0..13).flat_map(|l| vec![(l * (l + 1)) as f64; 2 * l + 1]).collect();
    for mass in [Mass::Consistent, Mass::Lumped] {
        let pairs = solve(&sphere, mass, expected.len());
        assert_close(pairs.values(), &expected, 0.02);
        Reference::new(&sphere, mass).assert_solved_by(&pairs);
    }
}

#[test]
fn a_rectangle_has_the_neumann_spectrum() {
    let (width, height) = (1.7, 1.0);
    let mut expected: Vec<f64> = (0..400)
        .map(|at| {
            (PI * f64::from(at / 20) / width).powi(2) + (PI * f64::from(at % 20) / height).powi(2)
        })
        .collect();
    expected.sort_by(f64::total_cmp);
    let mesh = rectangle(width, height, 136, 80);
    let pairs = solve(&mesh, Mass::Consistent, 60);
    assert_close(pairs.values(), &expected[..60], 0.01);

    let sign = pairs.vector(1)[0].signum();
    for (value, [x, ..]) in pairs.vector(1).iter().zip(mesh.positions()) {
        let cosine = (2.0 / (width * height)).sqrt() * (PI * x / width).cos();
        assert!((sign * value - cosine).abs() < 1e-3);
    }
}

#[test]
fn two_identical_components_have_every_eigenvalue_twice() {
    let one = potato(3, 0.01);
    let both = joined(&[one.clone(), one.clone()], 0);
    let single = solve(&one, Mass::Consistent, 50);
    let doubled: Vec<f64> = single.values().iter().flat_map(|&value| [value; 2]).collect();
    let pairs = solve(&both, Mass::Consistent, 100);
    assert_eq!(pairs.values()[..2], [0.0; 2]);
    assert_close(pairs.values(), &doubled, 1e-10);
    Reference::new(&both, Mass::Consistent).assert_solved_by(&pairs);
}

/// Equal eigenvalues, and equal eigenvectors with their signs, after scaling and renumbering.
fn assert_same_pairs(
    actual: &Eigenpairs,
    expected: &Eigenpairs,
    scale: f64,
    place: impl Fn(usize) -> usize,
) {
    let values: Vec<f64> = actual.values().iter().map(|value| value * scale * scale).collect();
    assert_close(&values, expected.values(), 1e-10);
    for rank in 0..values.len() {
        for (vertex, entry) in expected.vector(rank).iter().enumerate() {
            assert!((actual.vector(rank)[place(vertex)] * scale - entry).abs() < 1e-6);
        }
    }
}

#[test]
fn a_rigid_motion_changes_nothing() {
    let mesh = potato(4, 0.005);
    let turned = moved(&mesh, |[x, y, z]| [0.6 * x - 0.8 * z + 5.0, 0.8 * x + 0.6 * z, -y - 3.0]);
    let [before, after] = [&mesh, &turned].map(|mesh| solve(mesh, Mass::Consistent, 70));
    assert_same_pairs(&after, &before, 1.0, |vertex| vertex);
}

#[test]
fn scaling_by_s_divides_eigenvalues_by_s_squared() {
    for mesh in [potato(4, 0.005), potato(2, 0.01)] {
        let unit = solve(&mesh, Mass::Consistent, 70);
        for scale in [1e-40, 1e-4, 3.0, 1e4, 1e40] {
            let scaled = moved(&mesh, |point| point.map(|value| value * scale));
            assert_same_pairs(&solve(&scaled, Mass::Consistent, 70), &unit, scale, |vertex| vertex);
        }
    }
}

#[test]
fn renumbering_the_vertices_renumbers_the_eigenvectors() {
    let mesh = potato(4, 0.005);
    let mut places: Vec<usize> = (0..mesh.vertex_count()).collect();
    places.shuffle(&mut ChaCha8Rng::seed_from_u64(2));
    let mut positions = mesh.positions().to_vec();
    places.iter().zip(mesh.positions()).for_each(|(&place, &point)| positions[place] = point);
    let triangles =
        mesh.triangles().iter().map(|corners| corners.map(|v| places[v as usize] as u32));
    let shuffled = Mesh::new(positions, triangles.collect()).unwrap();
    let [before, after] = [&mesh, &shuffled].map(|mesh| solve(mesh, Mass::Consistent, 70));
    assert_same_pairs(&after, &before, 1.0, |vertex| places[vertex]);
}

#[test]
fn every_share_of_the_spectrum_equals_brute_force() {
    for mass in [Mass::Consistent, Mass::Lumped] {
        assert_matches_brute_force(&potato(3, 0.02), mass, &[1, 2, 9, 41, 130, 214, 215, 642]);
        assert_matches_brute_force(&icosphere(3), mass, &[2, 4, 5, 30, 100, 200]);
        assert_matches_brute_force(&rectangle(1.0, 1.0, 20, 20), mass, &[3, 50, 147]);
        assert_matches_brute_force(&rectangle(1.0, 2.0, 1, 1), mass, &[1, 2, 3, 4]);
    }
}

#[test]
fn slicing_reaches_the_top_of_a_coarse_spectrum() {
    assert_matches_brute_force(&rectangle(1.0, 1.3, 31, 33), Mass::Consistent, &[970]);
}

#[test]
fn the_thread_count_changes_no_bit() {
    // Large and round enough for nested dissection, beside a second component.
    let mesh = joined(&[potato(6, 0.001), potato(3, 0.01)], 0);
    let bits = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let pairs = pool.install(|| solve(&mesh, Mass::Consistent, 80));
        let numbers = (0..80).flat_map(|rank| pairs.vector(rank)).chain(pairs.values());
        numbers.map(|number| number.to_bits()).collect::<Vec<_>>()
    };
    let alone = bits(1);
    assert!(alone == bits(2) && alone == bits(5));
}

#[test]
fn memory_left_by_another_solve_changes_no_bit() {
    let mesh = potato(5, 0.001);
    let solved = || solve(&mesh, Mass::Consistent, 100).into_parts();
    let fresh = solved();
    let _recycling = Recycling::start(1 << 30);
    solve(&rectangle(1.0, 1.3, 130, 150), Mass::Consistent, 150);
    assert!(solved() == fresh);
}

#[test]
fn single_precision_gives_the_same_heat_kernel_in_any_units() {
    for (scale, count) in [(1.0, 200), (1e-40, 30), (1e40, 30)] {
        let parts = joined(&[potato(5, 0.001), potato(3, 0.01), potato(1, 0.01)], 0);
        let mesh = moved(&parts, |point| point.map(|value| value * scale));
        let (vertices, lengths) = (mesh.vertex_count(), mesh.edge_lengths());
        let laplacian =
            Laplacian::assemble(vertices, mesh.triangles(), &lengths, Mass::Consistent).unwrap();
        let (single, double) = (laplacian.single_eigenpairs(count), laplacian.eigenpairs(count));
        let (single, double) = (single.unwrap(), double.unwrap());
        assert_close(single.values(), double.values(), 1e-7);
        let weight =
            |rank: usize| (-5.0 * double.values()[rank] / double.values()[count - 1]).exp();
        for vertex in 0..vertices {
            let (mut found, mut exact) = (0.0, 0.0);
            for rank in 0..count {
                found += weight(rank) * f64::from(single.vector(rank)[vertex]).powi(2);
                exact += weight(rank) * double.vector(rank)[vertex].powi(2) * laplacian.area();
            }
            assert!((found / exact - 1.0).abs() < 1e-4, "{found} is not {exact}");
        }
    }
}

/// A large mesh has fewer and wider windows in single precision.
#[test]
fn single_precision_finds_the_eigenvalues_of_a_large_mesh_with_less_work() {
    let mesh = rectangle(1.0, 1.3, 165, 190);
    let (vertices, lengths) = (mesh.vertex_count(), mesh.edge_lengths());
    let laplacian =
        Laplacian::assemble(vertices, mesh.triangles(), &lengths, Mass::Consistent).unwrap();
    let single = laplacian.single_eigenpairs(290).unwrap();
    let double = laplacian.eigenpairs(290).unwrap();
    assert_close(single.values(), double.values(), 1e-7);
    assert!(single.effort().bytes < double.effort().bytes);
}

/// A solve that fails a check is silently repeated in double precision, with that one's effort.
#[test]
fn single_precision_passes_its_checks_at_the_first_attempt() {
    for step in 0..12 {
        let stretch = 1.0 + 0.3 * f64::from(step);
        let mesh = moved(&potato(4, 0.003), |[x, y, z]| [x, stretch * y, z]);
        let (vertices, lengths) = (mesh.vertex_count(), mesh.edge_lengths());
        let laplacian =
            Laplacian::assemble(vertices, mesh.triangles(), &lengths, Mass::Consistent).unwrap();
        let single = laplacian.single_eigenpairs(300).unwrap().effort().operations;
        let double = laplacian.eigenpairs(300).unwrap().effort().operations;
        assert!(single < double, "stretched by {stretch}: {single} operations against {double}");
    }
}
