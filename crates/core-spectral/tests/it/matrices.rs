//! Matrices that are no surface's, against closed forms.

use std::f64::consts::PI;

use core_spectral::{Eigenpairs, MatrixError, SparseMatrix};

type Entries = Vec<(usize, usize, f64)>;

fn matrix(size: usize, entries: &[(usize, usize, f64)]) -> SparseMatrix {
    let mut sorted = entries.to_vec();
    sorted.sort_by_key(|&(row, ..)| row);
    let starts = (0..=size).map(|row| sorted.partition_point(|entry| entry.0 < row)).collect();
    let (columns, values) = sorted.iter().map(|&(_, column, value)| (column as u32, value)).unzip();
    SparseMatrix::new(starts, columns, values)
}

fn graph(edges: impl IntoIterator<Item = (usize, usize, f64)>) -> Entries {
    edges.into_iter().flat_map(|(a, b, w)| [(a, a, w), (b, b, w), (a, b, -w), (b, a, -w)]).collect()
}

fn diagonal(size: usize, value: impl Fn(usize) -> f64) -> Entries {
    (0..size).map(|row| (row, row, value(row))).collect()
}

/// The Laplacian of a grid of nodes, and its ascending eigenvalues.
fn grid(sides: &[usize]) -> (usize, Entries, Vec<f64>) {
    let (size, mut stride) = (sides.iter().product(), 1);
    let (mut edges, mut values) = (Vec::new(), vec![0.0; size]);
    for &side in sides {
        for (node, value) in values.iter_mut().enumerate() {
            let place = node / stride % side;
            *value += (2.0 * (PI * place as f64 / (2 * side) as f64).sin()).powi(2);
            edges.extend((place > 0).then(|| (node, node - stride, 1.0)));
        }
        stride *= side;
    }
    values.sort_by(f64::total_cmp);
    (size, graph(edges), values)
}

fn solve(size: usize, k: &Entries, m: &Entries, count: usize) -> Result<Eigenpairs, MatrixError> {
    matrix(size, k).eigenpairs(Some(&matrix(size, m)), count, u64::MAX)
}

/// The eigenvalues are `expected`, and the vectors are orthonormal solutions.
fn assert_spectrum(size: usize, stiffness: &Entries, mass: &Entries, expected: &[f64]) {
    let pairs = solve(size, stiffness, mass, expected.len()).unwrap();
    let top = expected[expected.len() - 1].max(1e-4 * stiffness[0].2 / mass[0].2);
    let times = |entries: &Entries, vector: &[f64]| {
        let mut product = vec![0.0; size];
        entries.iter().for_each(|&(row, column, value)| product[row] += value * vector[column]);
        product
    };
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    for (rank, (&value, truth)) in pairs.values().iter().zip(expected).enumerate() {
        assert!((value - truth).abs() <= 1e-9 * top, "{rank}: {value} is not {truth}");
        let [stiff, heavy] = [stiffness, mass].map(|entries| times(entries, pairs.vector(rank)));
        let error = Vec::from_iter(stiff.iter().zip(&heavy).map(|(k, m)| (k - value * m) / top));
        assert!(dot(&error, &error) <= 1e-12 * dot(&heavy, &heavy), "residual {rank}");
        for other in 0..=rank {
            assert!((dot(&heavy, pairs.vector(other)) - f64::from(other == rank)).abs() < 1e-8);
        }
    }
}

fn assert_ordinary(size: usize, stiffness: &Entries, expected: &[f64]) {
    assert_spectrum(size, stiffness, &diagonal(size, |_| 1.0), expected);
}

#[test]
fn grids_of_one_to_four_dimensions_have_sums_of_squared_sines() {
    for sides in [&[9000][..], &[90, 101], &[21, 21, 21], &[7, 8, 9, 11], &[5, 4]] {
        let (size, stiffness, values) = grid(sides);
        for count in [1, 12, 150] {
            assert_ordinary(size, &stiffness, &values[..size.min(count)]);
        }
    }
}

#[test]
fn units_and_an_offset_far_above_the_spacing_do_not_matter() {
    let (size, stiffness, values) = grid(&[70, 81]);
    for (k, m, offset) in [(1e-90, 1e70, 0.0), (1e80, 1e-3, 0.0), (1.0, 1.0, 50.0)] {
        let all = [stiffness.clone(), diagonal(size, |_| offset)].concat();
        let scaled = all.into_iter().map(|(row, column, value)| (row, column, k * value)).collect();
        let expected = Vec::from_iter(values[..80].iter().map(|value| (value + offset) * k / m));
        assert_spectrum(size, &scaled, &diagonal(size, |_| m), &expected);
    }
}

#[test]
fn a_star_and_a_diagonal_have_multiplicities_in_the_thousands() {
    let (size, ones) = (6000, vec![1.0; 20]);
    let star = graph((1..size).map(|leaf| (0, leaf, 1.0)));
    assert_ordinary(size, &star, &[&[0.0], &ones[..]].concat());
    assert_ordinary(size, &diagonal(size, |row| 1.0 + (row % 2) as f64), &ones);
    assert_ordinary(size, &diagonal(size, |row| ((row + 1) % 2) as f64), &[0.0; 20]);
}

#[test]
fn a_stack_of_nine_dimensional_cubes_has_binomial_multiplicities() {
    let (size, stiffness, values) = grid(&[2, 2, 2, 2, 2, 2, 2, 2, 2, 10]);
    assert_ordinary(size, &stiffness, &values[..140]);
}

#[test]
fn clusters_that_barely_touch_have_one_tiny_eigenvalue_each() {
    let (each, one, values) = grid(&[8, 7, 6]);
    let copy = |n: usize| one.iter().map(move |&(a, b, w)| (a + n * each, b + n * each, w));
    for weight in [0.0, 1e-30, 1e-11] {
        let links = graph((1..20).map(|n| (n * each, n * each - 1, weight)));
        let stiffness = (0..20).flat_map(copy).chain(links).collect();
        assert_ordinary(20 * each, &stiffness, &[vec![0.0; 20], vec![values[1]; 5]].concat());
    }
}

#[test]
fn a_null_vector_need_not_be_constant() {
    // `D K D` and `D²` have the eigenvalues of `K`.
    let (size, stiffness, values) = grid(&[75, 80]);
    let d = |row: usize| [1.0, -3.0, 0.01, 40.0, 2.0, -0.5, 7.0][row % 7];
    let scaled = stiffness.iter().map(|&(a, b, w)| (a, b, d(a) * w * d(b))).collect();
    assert_spectrum(size, &scaled, &diagonal(size, |row| d(row).powi(2)), &values[..40]);
}

#[test]
fn nodes_without_mass_join_their_springs_in_series() {
    let ((size, chain, _), (_, _, values)) = (grid(&[1201]), grid(&[601]));
    let mass = diagonal(size, |row| f64::from(row % 2 == 0));
    let halved = Vec::from_iter(values[..30].iter().map(|value| value / 2.0));
    assert_spectrum(size, &chain, &mass, &halved);
    let error = solve(size, &chain, &mass, 602).unwrap_err();
    assert_eq!(error, MatrixError::Count { count: 602, most: 601 });
}

#[test]
fn bad_matrices_are_refused_with_their_cause() {
    use MatrixError::*;
    let (size, good, values) = grid(&[30, 31]);
    let unit = diagonal(size, |_| 1.0);
    let plus = |base: &Entries, more: &[_]| [base, more].concat();
    let error = |k: &Entries, m: &Entries| solve(size, k, m, 5).unwrap_err();
    let (stiffness, mass) = ("stiffness", "mass");

    let lopsided = error(&plus(&good, &[(3, 700, 1e-3)]), &unit);
    assert!(matches!(lopsided, NotSymmetric { row: 3, column: 700, .. }));
    let undefined = error(&good, &plus(&unit, &[(7, 7, f64::NAN)]));
    assert!(matches!(undefined, NotFinite { matrix: "mass", row: 7, column: 7, .. }));
    let negated = good.iter().map(|&(row, column, value)| (row, column, -value)).collect();
    assert_eq!(error(&negated, &unit), Negative { matrix: stiffness });
    let lowered = plus(&good, &diagonal(size, |_| -0.01 * values[1]));
    assert_eq!(error(&lowered, &unit), Indefinite { matrix: stiffness });
    assert_eq!(
        error(&good, &plus(&unit, &[(1, 2, 2.0), (2, 1, 2.0)])),
        Indefinite { matrix: mass }
    );
    assert_eq!(solve(size + 1, &good, &unit, 5).unwrap_err(), Singular { row: Some(size) });
    assert_eq!(solve(size, &good, &unit, 0).unwrap_err(), Count { count: 0, most: size });

    let whole = matrix(size, &good);
    assert!(matches!(whole.eigenpairs(None, 5, 1000), Err(TooLarge { .. })));
    assert!(matches!(whole.eigenpairs(Some(&matrix(2, &[])), 5, u64::MAX), Err(Sizes { .. })));
    for (starts, columns) in [(vec![], vec![0]), (vec![0, 2], vec![0]), (vec![0, 1], vec![1])] {
        let outcome = SparseMatrix::new(starts, columns, vec![1.0]).eigenpairs(None, 1, u64::MAX);
        assert_eq!(outcome.unwrap_err(), Malformed { matrix: stiffness });
    }
}
