//! The precision of a result, and the tolerances that go with it. The work is always in `f64`.

use std::ops::Mul;

use bytemuck::Pod;

/// The type of a result's vectors.
pub(crate) trait Precision: Pod + Mul<Output = Self> + Into<f64> + Send + Sync {
    /// Whether vectors have a mean square of 1, which keeps them within the type's range in any
    /// units. Otherwise they are `M`-orthonormal.
    const AT_UNIT_AREA: bool;
    /// Room behind a result, so that a spectrum can add its local geometry without moving it.
    const SPARE_VECTORS: usize;
    /// Whether the tolerances are so loose that a long basis needs little reorthogonalising.
    const IS_LOOSE: bool;
    /// A Ritz pair has converged when its residual is this share of its gap to the unwanted ones.
    const CONVERGED: f64;
    /// How far Lanczos blocks may drift from orthogonality.
    const DRIFT: f64;
    /// The largest relative residual that is accepted, unless rounding alone explains more.
    const RESIDUAL: f64;
    /// The largest norm of a row of `Φᵀ M Φ − I` that is accepted.
    const ORTHONORMALITY: f64;

    /// The nearest number.
    fn of(value: f64) -> Self;
}

impl Precision for f64 {
    const AT_UNIT_AREA: bool = false;
    const SPARE_VECTORS: usize = 0;
    const IS_LOOSE: bool = false;
    const CONVERGED: f64 = 1e-7;
    const DRIFT: f64 = 3e-8;
    const RESIDUAL: f64 = 1e-6;
    const ORTHONORMALITY: f64 = 6e-9;

    fn of(value: f64) -> Self {
        value
    }
}

impl Precision for f32 {
    const AT_UNIT_AREA: bool = true;
    const SPARE_VECTORS: usize = crate::Local::TOTAL;
    const IS_LOOSE: bool = true;
    const CONVERGED: f64 = 3e-3;
    const DRIFT: f64 = 3e-5;
    const RESIDUAL: f64 = 1e-2;
    const ORTHONORMALITY: f64 = 5e-4;

    fn of(value: f64) -> Self {
        value as f32
    }
}
