//! Sparse matrices: those of a shape, and the eigenpairs of a user's own.

use core_spectral::{Eigenpairs, MatrixError, SparseMatrix};

/// The mass matrix of a shape.
///
/// With the values of two functions at the vertices as `f` and `g`, `fᵀ M g` is the integral of
/// their product over the surface.
pub type MassMatrix = SparseMatrix;

/// The Laplace–Beltrami operator of a shape, from [`laplacian`](crate::laplacian). A vertex that is
/// in no usable face, or was welded to another, has empty rows.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Matrices {
    /// `K`, which is positive semi-definite: `fᵀ K f` is the integral of `‖∇f‖²`.
    pub stiffness: SparseMatrix,
    /// `M`.
    pub mass: MassMatrix,
    /// What was repaired on the way.
    pub notes: Vec<String>,
}

/// The `count` smallest solutions of `K φ = λ M φ`, for any symmetric positive semi-definite
/// `stiffness` and `mass`. Without a mass, `M` is the identity.
///
/// ```
/// use specdesc::SparseMatrix;
///
/// // The Laplacian of a path of three nodes.
/// let values = vec![1.0, -1.0, -1.0, 2.0, -1.0, -1.0, 1.0];
/// let path = SparseMatrix::new(vec![0, 2, 5, 7], vec![0, 1, 0, 1, 2, 1, 2], values);
/// let pairs = specdesc::eigenpairs(&path, None, 3)?;
/// assert_eq!(Vec::from_iter(pairs.values().iter().map(|value| value.round())), [0.0, 1.0, 3.0]);
/// # Ok::<(), specdesc::MatrixError>(())
/// ```
pub fn eigenpairs(
    stiffness: &SparseMatrix,
    mass: Option<&SparseMatrix>,
    count: usize,
) -> Result<Eigenpairs, MatrixError> {
    stiffness.eigenpairs(mass, count, descriptor::installed_memory())
}

/// The matrix with `entries`, row after row, in a file of `size` vertices in which its own are the
/// ascending `file_vertices`. The other rows are empty.
pub(crate) fn in_file(
    entries: impl Iterator<Item = (u32, u32, f64)>,
    file_vertices: &[u32],
    size: usize,
) -> SparseMatrix {
    let (mut row_starts, mut columns, mut values) = (Vec::new(), Vec::new(), Vec::new());
    for (row, column, value) in entries {
        row_starts.resize(file_vertices[row as usize] as usize + 1, values.len());
        columns.push(file_vertices[column as usize]);
        values.push(value);
    }
    row_starts.resize(size + 1, values.len());
    SparseMatrix::new(row_starts, columns, values)
}
