//! FEM matrices, the eigensolver and spectral filter banks.
//!
//! [`Laplacian`] turns edge lengths into [`Eigenpairs`]. A [`Spectrum`] keeps them compactly, and a
//! [`FilterBank`] turns it into [`Features`]: `p(x) = Σₖ f(νₖ) φₖ(x)²` for each filter `f`.

mod dense;
mod eigen;
mod features;
mod fem;
mod filters;
mod local;
mod packing;
mod parallel;
mod spectrum;
mod splines;

#[doc(hidden)]
pub use dense::{check_processor, multiply, symmetric_eigen};
#[doc(hidden)]
pub use eigen::{Effort, Recycling};
pub use eigen::{Eigenpairs, MatrixError, SolveError, SparseMatrix, peak_memory};
pub use features::{Features, Stack};
#[doc(hidden)]
pub use fem::angle_defects;
pub use fem::{Laplacian, LaplacianError, Mass};
pub use filters::{Band, FilterBank};
pub use local::Local;
pub use spectrum::{Eigenvalues, Modes, Scale, Spectrum};
pub use splines::{Splines, Warp};
