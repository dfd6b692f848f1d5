//! Arithmetic on a [`Row`] in registers, with the instruction set chosen at run time.

use pulp::Simd;

use super::tile::{Row, WIDTH};

/// An instruction set. Whatever uses it must be inlined into [`vectorised`].
pub(super) trait Lanes: Copy {
    /// A row, in as many registers as it takes.
    type Vector: Copy;
    /// How many rows a kernel can keep in half of the registers; a power of two.
    const HELD: usize;

    /// How many rows of each of `targets` blocks those are; a divisor of 8.
    #[inline(always)]
    fn span(targets: usize) -> usize {
        (Self::HELD / targets).min(WIDTH)
    }

    fn load(self, row: &Row) -> Self::Vector;
    fn store(self, vector: Self::Vector) -> Row;
    fn splat(self, value: f64) -> Self::Vector;
    /// `sum + left · right`, lane by lane.
    fn add_product(
        self,
        sum: Self::Vector,
        left: Self::Vector,
        right: Self::Vector,
    ) -> Self::Vector;
    /// `sum − weight · vector`.
    fn sub_scaled(self, sum: Self::Vector, weight: f64, vector: Self::Vector) -> Self::Vector;

    /// `sum + weight · vector`.
    #[inline(always)]
    fn add_scaled(self, sum: Self::Vector, weight: f64, vector: Self::Vector) -> Self::Vector {
        self.add_product(sum, self.splat(weight), vector)
    }

    #[inline(always)]
    fn sub(self, left: Self::Vector, right: Self::Vector) -> Self::Vector {
        self.sub_scaled(left, 1.0, right)
    }

    #[inline(always)]
    fn zero(self) -> Self::Vector {
        self.splat(0.0)
    }
}

/// The instruction set `S`, in which a row takes `N` registers.
#[derive(Clone, Copy)]
pub(super) struct Registers<S, const N: usize>(pub(super) S);

impl<S: Simd, const N: usize> Registers<S, N> {
    /// Runs `kernel`, which must be marked for inlining, with the instruction set enabled.
    #[inline(always)]
    pub(super) fn run<T>(self, kernel: impl FnOnce(Self) -> T) -> T {
        self.0.vectorize(
            #[inline(always)]
            move || kernel(self),
        )
    }
}

impl<S: Simd, const N: usize> Lanes for Registers<S, N>
where
    [S::f64s; N]: bytemuck::Pod,
{
    type Vector = [S::f64s; N];
    const HELD: usize = match N {
        1 => 16,
        8 => 2,
        _ => 4,
    };

    #[inline(always)]
    fn load(self, row: &Row) -> Self::Vector {
        bytemuck::cast(*row)
    }

    #[inline(always)]
    fn store(self, vector: Self::Vector) -> Row {
        bytemuck::cast(vector)
    }

    #[inline(always)]
    fn splat(self, value: f64) -> Self::Vector {
        [self.0.splat_f64s(value); N]
    }

    #[inline(always)]
    fn add_product(
        self,
        mut sum: Self::Vector,
        left: Self::Vector,
        right: Self::Vector,
    ) -> Self::Vector {
        for part in 0..N {
            sum[part] = self.0.mul_add_e_f64s(left[part], right[part], sum[part]);
        }
        sum
    }

    #[inline(always)]
    fn sub_scaled(self, sum: Self::Vector, weight: f64, vector: Self::Vector) -> Self::Vector {
        self.add_product(sum, self.splat(-weight), vector)
    }
}

/// Compiles an expression once for each instruction set, and runs the best one that the CPU has.
macro_rules! vectorised {
    (|$lanes:ident| $body:expr) => {
        match pulp::Arch::new() {
            #[cfg(target_arch = "x86_64")]
            pulp::Arch::V4(simd) => vectorised!(simd, 1, $lanes, $body),
            #[cfg(target_arch = "x86_64")]
            pulp::Arch::V3(simd) => vectorised!(simd, 2, $lanes, $body),
            #[cfg(target_arch = "aarch64")]
            pulp::Arch::Neon(simd) => vectorised!(simd, 4, $lanes, $body),
            _ => vectorised!(pulp::Scalar::new(), 8, $lanes, $body),
        }
    };
    ($simd:expr, $registers:literal, $lanes:ident, $body:expr) => {
        $crate::eigen::simd::Registers::<_, $registers>($simd).run(
            #[inline(always)]
            |$lanes| $body,
        )
    };
}
pub(super) use vectorised;

/// Asks for the cache line `bytes` beyond the start of `data`, which may lie past its end.
#[inline(always)]
pub(super) fn prefetch<T>(data: &[T], bytes: usize) {
    fetch::<3>(data.as_ptr().cast::<i8>().wrapping_add(bytes));
}

/// The same into the second-level cache, for a line that is not needed at once.
#[inline(always)]
pub(super) fn prefetch_early<T>(data: &[T], bytes: usize) {
    fetch::<2>(data.as_ptr().cast::<i8>().wrapping_add(bytes));
}

/// `LOCALITY` is 3 for the first-level cache, and 2 for the second.
#[inline(always)]
fn fetch<const LOCALITY: i32>(address: *const i8) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 CPU has SSE, and a prefetch is a hint that accepts any address.
    unsafe {
        std::arch::x86_64::_mm_prefetch(address, LOCALITY);
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = address;
}
