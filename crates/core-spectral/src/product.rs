//! Dense products, as every crate of the workspace takes them.

use faer::linalg::matmul::matmul;
use faer::traits::ComplexField;
use faer::{Accum, MatMut, MatRef, Par};

/// Sets `output` to `factor · left · right`, or adds that to it.
///
/// It runs on one thread, so that rounding does not depend on how many there are.
pub fn multiply<T: ComplexField>(
    output: MatMut<'_, T>,
    accum: Accum,
    left: MatRef<'_, T>,
    right: MatRef<'_, T>,
    factor: T,
) {
    matmul(output, accum, left, right, factor, Par::Seq);
    // faer's kernels return with the upper halves of the vector registers in use. Until those are
    // cleared, each change between old and new scalar instructions stalls; a logarithm takes 100 ns.
    #[cfg(target_arch = "x86_64")]
    if let Some(simd) = pulp::x86::V3::try_new() {
        simd.avx._mm256_zeroupper();
    }
}
