//! Rows of a block of eight vectors, and the 8 × 8 matrices that act on them.

use std::array::from_fn;
use std::ops::{Add, Mul, Neg, Sub};

use rand::Rng;

/// The number of vectors in a block: one cache line, and one AVX-512 register.
pub(super) const WIDTH: usize = 8;

/// One entry of each vector of a block. A block is a slice of rows.
pub(super) type Row = [f64; WIDTH];

/// Independent entries with mean 0 and variance 1.
pub(super) fn random_row(random: &mut impl Rng) -> Row {
    let scale = 3f64.sqrt() / f64::from(i32::MAX);
    from_fn(|_| f64::from(random.random::<i32>()) * scale)
}

/// An 8 × 8 matrix, by rows.
#[derive(Clone, Copy, Debug, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C, align(64))]
pub(super) struct Tile(pub(super) [Row; WIDTH]);

impl Tile {
    pub(super) fn from_fn(mut entry: impl FnMut(usize, usize) -> f64) -> Self {
        Self(from_fn(|row| from_fn(|column| entry(row, column))))
    }

    pub(super) fn identity() -> Self {
        Self::from_fn(|row, column| f64::from(row == column))
    }

    pub(super) fn transpose(&self) -> Self {
        Self::from_fn(|row, column| self.0[column][row])
    }

    /// The Frobenius norm.
    pub(super) fn norm(&self) -> f64 {
        self.0.as_flattened().iter().map(|entry| entry * entry).sum::<f64>().sqrt()
    }

    /// The upper triangular `R` with `Rᵀ R = self`, and the smallest share of a diagonal entry that
    /// was left as a pivot. A pivot lost to rounding is raised, so `R` exists for dependent vectors too.
    pub(super) fn cholesky(&self) -> (Self, f64) {
        let (mut upper, mut independence) = (Self::default(), 1f64);
        for row in 0..WIDTH {
            let mut rest = self.0[row];
            for above in &upper.0[..row] {
                rest = from_fn(|column| rest[column] - above[row] * above[column]);
            }
            let diagonal = self.0[row][row];
            let pivot = rest[row].max(1e-14 * diagonal);
            independence = independence.min(pivot / diagonal);
            if pivot > rest[row] {
                rest = [0.0; WIDTH];
                rest[row] = pivot;
            }
            for (entry, rest) in upper.0[row].iter_mut().zip(rest).skip(row) {
                *entry = rest / pivot.sqrt();
            }
        }
        (upper, independence)
    }

    /// The inverse, by Gauss–Jordan elimination. It is not finite if there is none.
    pub(super) fn inverse(mut self) -> Self {
        let mut inverse = Self::identity();
        for column in 0..WIDTH {
            let size = |row: &usize| self.0[*row][column].abs().to_bits();
            let best = (column..WIDTH).max_by_key(size).unwrap_or(column);
            let factors: Row = from_fn(|row| self.0[row][column]);
            for Self(rows) in [&mut self, &mut inverse] {
                let pivot = rows[best].map(|entry| entry / factors[best]);
                for (row, factor) in rows.iter_mut().zip(factors) {
                    *row = from_fn(|lane| row[lane] - factor * pivot[lane]);
                }
                rows[best] = rows[column];
                rows[column] = pivot;
            }
        }
        inverse
    }

    /// The inverse of an upper triangular matrix.
    pub(super) fn upper_inverse(&self) -> Self {
        let mut inverse = Self::identity();
        for row in (0..WIDTH).rev() {
            let mut rest = inverse.0[row];
            for below in row + 1..WIDTH {
                rest =
                    from_fn(|column| rest[column] - self.0[row][below] * inverse.0[below][column]);
            }
            inverse.0[row] = rest.map(|entry| entry / self.0[row][row]);
        }
        inverse
    }
}

impl Add for Tile {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self::from_fn(|row, column| self.0[row][column] + other.0[row][column])
    }
}

impl Sub for Tile {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Neg for Tile {
    type Output = Self;

    fn neg(self) -> Self {
        self * -1.0
    }
}

impl Mul<f64> for Tile {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        Self::from_fn(|row, column| self.0[row][column] * factor)
    }
}

impl Mul for Tile {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        let mut product = Self::default();
        for (sum, weights) in product.0.iter_mut().zip(&self.0) {
            for (weight, row) in weights.iter().zip(&other.0) {
                *sum = from_fn(|column| sum[column] + weight * row[column]);
            }
        }
        product
    }
}
