//! Measures, and where necessary restores, the `M`-orthonormality of finished eigenvectors.

use faer::linalg::triangular_solve::solve_lower_triangular_in_place;
use faer::{Mat, MatMut, Par};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::buffer::Buffer;
use super::dense::{cholesky, product, sparse_product};
use super::kernels::add_mixture;
use super::precision::Precision;
use super::products::Weighing;
use super::tile::{Row, Tile, WIDTH, random_row};
use super::{Eigenpairs, Pencil, SolveError};
use crate::parallel;

/// Whether no entry of `E = Φᵀ M Φ − I` is likely to exceed the precision's limit by much,
/// judged from eight random columns `R`.
///
/// `‖Rᵀ E R‖_F / 8` estimates the norm of `E` in one pass over `Φ`. Where that is not enough,
/// a second pass gives `E R`, and so the norm of each row.
pub(super) fn holds<T: Precision>(
    pencil: &Pencil,
    pairs: &Eigenpairs<T>,
) -> Result<bool, SolveError> {
    const CHUNK: usize = 4096;
    let limit = T::ORTHONORMALITY;
    let mut random = ChaCha8Rng::seed_from_u64(0);
    let probes: Vec<Row> = pairs.values.iter().map(|_| random_row(&mut random)).collect();
    let (mut mixed, mut weighted) =
        (Buffer::zeros(pairs.vertices)?, Buffer::zeros(pairs.vertices)?);
    parallel::for_each(mixed.chunks_mut(CHUNK), |index, chunk| {
        add_mixture(|rank| &pairs.vector(rank)[index * CHUNK..], &probes, chunk);
    });
    let gram = Weighing::new(pencil).apply(&mixed, &mut weighted);
    let exact = Tile::from_fn(|left, right| probes.iter().map(|row| row[left] * row[right]).sum());
    let error = (gram * pairs.square.recip() - exact).norm() / WIDTH as f64;
    let row_holds = |rank: usize, probe: &Row| {
        let mut image = Row::default();
        for (&entry, row) in pairs.vector(rank).iter().zip(weighted.iter()) {
            image.iter_mut().zip(row).for_each(|(sum, term)| *sum += entry.into() * term);
        }
        let squares = image.iter().zip(probe).map(|(x, probe)| (x / pairs.square - probe).powi(2));
        (squares.sum::<f64>() / WIDTH as f64).sqrt() <= limit
    };
    Ok(error <= limit || !parallel::map(&probes, row_holds).contains(&false))
}

/// Gram–Schmidt from the lowest pair up, by Cholesky QR.
pub(super) fn restore(pencil: &Pencil, pairs: &mut Eigenpairs) -> Result<(), SolveError> {
    const COLUMNS: usize = 64;
    let (size, count) = (pairs.vertices, pairs.values.len());
    let mut vectors = MatMut::from_column_major_slice_mut(&mut pairs.vectors, size, count);
    let mut gram = Mat::zeros(count, count);
    for first in (0..count).step_by(COLUMNS) {
        let (later, width) =
            (vectors.as_ref().subcols(first, count - first), COLUMNS.min(count - first));
        let weighted = sparse_product(pencil, &pencil.mass, later.subcols(0, width));
        let overlaps = product(later.transpose(), weighted.as_ref());
        gram.submatrix_mut(first, first, count - first, width).copy_from(overlaps);
    }
    // A large overlap is no rounding error: the same vector has been found twice.
    let lower = cholesky(gram)?;
    if (0..count).any(|rank| (lower[(rank, rank)] - 1.0).abs() > 1e-4) {
        return Err(SolveError::Incomplete);
    }
    solve_lower_triangular_in_place(lower.as_ref(), vectors.as_mut().transpose_mut(), Par::Seq);
    Ok(())
}
