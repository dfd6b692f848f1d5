//! The dense solver, for small pencils and large shares of a spectrum, and its sequential kernels.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt::factor::{cholesky_in_place, cholesky_in_place_scratch};
use faer::linalg::triangular_solve::{
    solve_lower_triangular_in_place, solve_upper_triangular_in_place,
};
use faer::{Accum, Mat, MatRef, Par};

use super::buffer::Buffer;
use super::output::Source;
use super::tile::{Row, WIDTH};
use super::{Eigenpairs, Pencil, SolveError, output};

/// The most square matrices that are alive at once.
pub(super) const WORKSPACE_MATRICES: usize = 9;

/// Whether the dense solver should take this problem.
pub(super) fn is_cheaper(size: usize, count: usize) -> bool {
    size <= 320 || count > if size <= 1000 { size / 3 } else { size - size / 10 }
}

/// The `count` smallest eigenpairs of a connected pencil.
///
/// The eigenvalues `θ = τ / (λ + τ)` of `(M, K/τ + M)` give `λ` accurately unless `λ ≫ τ`, however
/// large a sliver makes `K`. Pairs beyond that reach are solved again, in their span, with a larger `τ`.
pub(super) fn smallest(pencil: &Pencil, count: usize) -> Result<Eigenpairs, SolveError> {
    const REACH: f64 = 1e3;
    let size = pencil.size();
    // faer aborts when an allocation fails, so ask first.
    Buffer::<f64>::zeros(size.saturating_mul(size).saturating_mul(WORKSPACE_MATRICES))?;
    let mut shift = pencil.spacing() * count as f64;
    let (mut values, mut vectors) = (Vec::new(), Mat::zeros(size, count));
    let mut span: Option<Mat<f64>> = None;
    while shift.is_finite() {
        interrupt::point();
        let [stiffness, mass] = [&pencil.stiffness, &pencil.mass].map(|entries| match &span {
            None => to_dense(pencil, entries),
            Some(span) => {
                product(span.transpose(), sparse_product(pencil, entries, span.as_ref()).as_ref())
            }
        });
        let (inverted, mut found) = inverted_pairs(stiffness, mass, shift)?;
        if let Some(span) = &span {
            found = product(span.as_ref(), found.as_ref());
        }
        let beyond = inverted.partition_point(|&value| value < REACH.recip());
        for pair in (beyond..inverted.len()).rev().take(count - values.len()) {
            let scale = inverted[pair].sqrt().recip();
            let target = vectors.col_as_slice_mut(values.len());
            target
                .iter_mut()
                .zip(found.col_as_slice(pair))
                .for_each(|(to, from)| *to = from * scale);
            values.push(shift / inverted[pair] - shift);
        }
        if values.len() == count {
            return deliver(pencil, &values, vectors.as_ref());
        }
        let (mut rest, done) =
            (found.subcols(0, beyond).to_owned(), vectors.subcols(0, values.len()));
        let weighted = sparse_product(pencil, &pencil.mass, rest.as_ref());
        let overlaps = product(done.transpose(), weighted.as_ref());
        crate::multiply(rest.as_mut(), Accum::Add, done, overlaps.as_ref(), -1.0);
        (span, shift) = (Some(rest), shift * REACH);
    }
    Err(SolveError::NotConverged)
}

/// The eigenpairs of `M x = θ (K/τ + M) x` by ascending `θ`, with `xᵀ M x = θ`.
fn inverted_pairs(
    mut stiffness: Mat<f64>,
    mut mass: Mat<f64>,
    shift: f64,
) -> Result<(Vec<f64>, Mat<f64>), SolveError> {
    for column in 0..mass.ncols() {
        for (entry, mass) in
            stiffness.col_as_slice_mut(column).iter_mut().zip(mass.col_as_slice(column))
        {
            *entry = *entry / shift + mass;
        }
    }
    let lower = cholesky(stiffness)?;
    solve_lower_triangular_in_place(lower.as_ref(), mass.as_mut(), Par::Seq);
    solve_lower_triangular_in_place(lower.as_ref(), mass.as_mut().transpose_mut(), Par::Seq);
    let (values, mut vectors) = symmetric_eigen(mass.as_ref())?;
    solve_upper_triangular_in_place(lower.transpose(), vectors.as_mut(), Par::Seq);
    Ok((values, vectors))
}

fn deliver(
    pencil: &Pencil,
    values: &[f64],
    vectors: MatRef<f64>,
) -> Result<Eigenpairs, SolveError> {
    let places: Vec<u32> = (0..pencil.size() as u32).collect();
    let unit = values[values.len() - 1].max(pencil.spacing());
    let source = Source { pencil, places: &places, unit };
    let pairs = output::collect(pencil, values.len(), |output| {
        (0..).step_by(WIDTH).zip(values.chunks(WIDTH)).try_for_each(|(rank, values)| {
            let row = |row| std::array::from_fn(|lane| vectors[(row, rank + lane % values.len())]);
            let block: Vec<Row> = (0..pencil.size()).map(row).collect();
            output.deliver(&source, rank, values, &block)
        })
    });
    output::orthonormal(pencil, pairs?)
}

fn to_dense(pencil: &Pencil, entries: &[f64]) -> Mat<f64> {
    let mut matrix = Mat::zeros(pencil.size(), pencil.size());
    for row in 0..pencil.size() {
        for at in pencil.row(row) {
            matrix[(pencil.columns[at] as usize, row)] = entries[at];
        }
    }
    matrix
}

/// The product of one of the pencil's matrices, given by its `entries`, with `vectors`.
pub(super) fn sparse_product(pencil: &Pencil, entries: &[f64], vectors: MatRef<f64>) -> Mat<f64> {
    let (size, count) = vectors.shape();
    let mut product = Mat::zeros(size, count);
    let mut block: Vec<Row> = vec![[0.0; WIDTH]; size];
    for first in (0..count).step_by(WIDTH) {
        let width = WIDTH.min(count - first);
        for (index, row) in block.iter_mut().enumerate() {
            (0..width).for_each(|lane| row[lane] = vectors[(index, first + lane)]);
        }
        for row in 0..size {
            let sum = pencil.row(row).fold([0.0; WIDTH], |sum, at| {
                let other = &block[pencil.columns[at] as usize];
                std::array::from_fn(|lane| sum[lane] + entries[at] * other[lane])
            });
            (0..width).for_each(|lane| product[(row, first + lane)] = sum[lane]);
        }
    }
    product
}

pub(super) fn product(left: MatRef<f64>, right: MatRef<f64>) -> Mat<f64> {
    let mut product = Mat::zeros(left.nrows(), right.ncols());
    crate::multiply(product.as_mut(), Accum::Replace, left, right, 1.0);
    product
}

/// Replaces the lower triangle of a positive definite matrix by its Cholesky factor.
pub(super) fn cholesky(mut matrix: Mat<f64>) -> Result<Mat<f64>, SolveError> {
    let scratch = cholesky_in_place_scratch::<f64>(matrix.nrows(), Par::Seq, Default::default());
    let mut memory = MemBuffer::new(scratch);
    let stack = MemStack::new(&mut memory);
    cholesky_in_place(matrix.as_mut(), Default::default(), Par::Seq, stack, Default::default())
        .map_err(|_| SolveError::Breakdown)?;
    Ok(matrix)
}

/// [`crate::symmetric_eigen`], with the solver's error.
pub(super) fn symmetric_eigen(matrix: MatRef<f64>) -> Result<(Vec<f64>, Mat<f64>), SolveError> {
    crate::symmetric_eigen(matrix).ok_or(SolveError::NotConverged)
}
