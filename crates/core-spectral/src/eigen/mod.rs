//! The smallest eigenpairs of a sparse symmetric pencil; `docs/eigensolver.md` explains the method.
//!
//! Every sum is taken in an order that the problem alone fixes, so results do not depend on the
//! number of threads. Every tolerance is a ratio, so they do not depend on the pencil's units.

mod analysis;
mod basis;
mod bisection;
mod buffer;
mod census;
mod components;
mod dense;
mod diffusion;
mod dissection;
mod drift;
mod factor;
mod flow;
mod forecast;
mod frame;
mod graph;
mod kernels;
mod lanczos;
mod matrices;
mod minimum_degree;
mod ordering;
mod orthonormality;
mod output;
mod pencil;
mod precision;
mod products;
mod recycling;
mod separator;
mod simd;
mod slicing;
mod substitution;
mod tile;
mod window;

use crate::parallel;

pub(crate) use buffer::{ask_for_huge_pages, stripes};
pub(crate) use components::smallest_held;
pub(crate) use diffusion::Diffusion;
pub use matrices::{MatrixError, SparseMatrix};
pub(crate) use pencil::{Entry, Pencil};
pub use recycling::Recycling;

/// Why no eigenpairs were returned.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum SolveError {
    #[error("k = {count}, but {vertices} usable vertices give from 1 to {vertices} eigenpairs")]
    Count { count: usize, vertices: usize },
    #[error("the eigensolver cannot allocate {bytes} bytes: ask for fewer eigenpairs")]
    OutOfMemory { bytes: usize },
    #[error("the eigensolver broke down on a singular matrix: look for nearly flat triangles")]
    Breakdown,
    #[error("the eigensolver did not converge: look for nearly flat triangles")]
    NotConverged,
    #[error("the eigenvalues found do not match their count: look for nearly flat triangles")]
    Incomplete,
    #[error(
        "an eigenpair has a relative residual of {residual:.1e}: look for nearly flat triangles"
    )]
    Inaccurate { residual: f64 },
    #[error(
        "this processor has FMA but no AVX2, which the matrix kernels do not support: use another \
         machine, or let a virtual machine pass on its host's processor"
    )]
    UnsupportedProcessor,
}

/// Eigenvalues in ascending order, with their `M`-orthonormal eigenvectors.
#[derive(Debug)]
pub struct Eigenpairs<T = f64> {
    values: Vec<f64>,
    /// One vector after another.
    vectors: Vec<T>,
    vertices: usize,
    square: f64,
    /// Relative; zero for the null vectors.
    residuals: Vec<f64>,
    effort: Effort,
}

/// The work of the Lanczos iterations, without ordering, factorising and checking.
#[derive(Clone, Copy, Debug, Default)]
pub struct Effort {
    /// Floating-point operations.
    pub operations: u64,
    /// What the passes over blocks, factors and matrices read and write.
    pub bytes: u64,
}

impl std::ops::Add for Effort {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { operations: self.operations + other.operations, bytes: self.bytes + other.bytes }
    }
}

impl<T> Eigenpairs<T> {
    /// The eigenvalues. Of a [`Laplacian`](crate::Laplacian) the first are exactly zero, one for
    /// each connected component on which no vertex is held at zero.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// The eigenvector of `values()[index]`. Its entry of largest magnitude is positive.
    ///
    /// # Panics
    /// If there is no such eigenvalue.
    pub fn vector(&self, index: usize) -> &[T] {
        &self.vectors[index * self.vertices..][..self.vertices]
    }

    /// The length of each eigenvector.
    pub fn vertices(&self) -> usize {
        self.vertices
    }

    /// The largest `‖K φ − λ M φ‖ / ‖λ M φ‖` among the pairs with `λ > 0`.
    pub fn worst_residual(&self) -> f64 {
        self.residuals.iter().copied().fold(0.0, f64::max)
    }

    /// Gives up the eigenvalues, and the eigenvectors one after another.
    pub fn into_parts(self) -> (Vec<f64>, Vec<T>) {
        (self.values, self.vectors)
    }

    /// `φᵀ M φ` of every vector. It is 1 in double precision. In single precision it is the area,
    /// which keeps the entries near 1 in any units.
    #[doc(hidden)]
    pub fn square(&self) -> f64 {
        self.square
    }

    #[doc(hidden)]
    pub fn effort(&self) -> Effort {
        self.effort
    }
}

/// An upper estimate of the bytes that `count` eigenpairs need on one thread, the result included.
pub fn peak_memory(vertices: usize, count: usize) -> u64 {
    let count = count.min(vertices);
    let workspace = if dense::is_cheaper(vertices, count) {
        dense::WORKSPACE_MATRICES * vertices
    } else {
        slicing::basis_vectors(count) + 6 * vertices.max(2).ilog2() as usize
    };
    // The vectors of a surface in several pieces are copied once.
    let vectors = count + workspace.max(count + count / 4) + MATRIX_VECTORS;
    (8 * vertices as u64).saturating_mul(vectors as u64).saturating_add(32 << 20)
}

/// The pencil, its reordered copies and the factor's pattern, in units of one vector.
const MATRIX_VECTORS: usize = 80;

/// The `count` smallest eigenpairs.
pub(crate) fn smallest(pencil: &Pencil, count: usize) -> Result<Eigenpairs, SolveError> {
    check(pencil, count)?;
    parallel::in_pool(|| components::smallest(pencil, count, in_double))
}

/// The same in single precision, with tolerances to match.
pub(crate) fn smallest_single(
    pencil: &Pencil,
    count: usize,
) -> Result<Eigenpairs<f32>, SolveError> {
    check(pencil, count)?;
    parallel::in_pool(|| components::smallest(pencil, count, in_single))
}

fn check(pencil: &Pencil, count: usize) -> Result<(), SolveError> {
    let vertices = pencil.size();
    if !(1..=vertices).contains(&count) {
        return Err(SolveError::Count { count, vertices });
    }
    crate::check_processor()
}

/// Tries the quick way, then the careful one, and then for a small pencil the dense solver.
fn in_double(pencil: &Pencil, count: usize) -> Result<Eigenpairs, SolveError> {
    const LARGEST_DENSE_FALLBACK: usize = 5000;
    if count == pencil.null_vectors() {
        return output::collect(pencil, 1, |_| Ok(()));
    }
    if dense::is_cheaper(pencil.size(), count) {
        return dense::smallest(pencil, count);
    }
    let by = |way: components::Solver<f64>| output::orthonormal(pencil, way(pencil, count)?);
    match by(slicing::smallest).or_else(|_| by(bisection::smallest)) {
        Err(_) if pencil.size() <= LARGEST_DENSE_FALLBACK => dense::smallest(pencil, count),
        outcome => outcome,
    }
}

/// Tries the quick way. If that fails a check, the result in double precision is rounded.
fn in_single(pencil: &Pencil, count: usize) -> Result<Eigenpairs<f32>, SolveError> {
    if count > pencil.null_vectors()
        && !dense::is_cheaper(pencil.size(), count)
        && let Ok(pairs) = slicing::smallest(pencil, count)
        && orthonormality::holds(pencil, &pairs)?
    {
        return Ok(pairs);
    }
    let Eigenpairs { values, vectors, vertices, residuals, effort, .. } = in_double(pencil, count)?;
    let square = output::square::<f32>(pencil);
    let factor = square.sqrt();
    let vectors = vectors.into_iter().map(|entry| (factor * entry) as f32).collect();
    Ok(Eigenpairs { values, vectors, vertices, square, residuals, effort })
}
