//! Predicts how far the eigenvectors at an end of a window have converged, without finding them.
//!
//! The Krylov space that holds the eigenvectors near `θ` also solves `(Θ − θ) X = V₀`, and about as
//! accurately. That system's residual follows from a block `L D Lᵀ` of the steps, a tile at a time.

use super::lanczos::Step;
use super::tile::Tile;

/// The forecast at one value `θ`.
pub(super) struct Forecast {
    value: f64,
    /// What the steps so far subtract from the next pivot.
    carried: Tile,
    /// The residual, in the newest block.
    residual: Tile,
    /// Its least norm so far. The norm itself leaps whenever a Ritz value passes `θ`.
    least: f64,
}

impl Forecast {
    /// A `scale` above 1 is for eigenvectors that must be so many times as accurate as usual.
    pub(super) fn new(value: f64, scale: f64) -> Self {
        Self { value, carried: Tile::default(), residual: Tile::identity() * scale, least: scale }
    }

    pub(super) fn advance(&mut self, Step { diagonal, coupling }: &Step) {
        let pivot = *diagonal - Tile::identity() * self.value - self.carried;
        let multiplier = *coupling * pivot.inverse();
        self.carried = multiplier * coupling.transpose();
        self.residual = multiplier * self.residual;
        // After a singular pivot the norm is not a number, which `min` passes over.
        self.least = self.least.min(self.residual.norm());
    }

    /// About the largest weight that later blocks will have in those eigenvectors.
    pub(super) fn weight(&self) -> f64 {
        self.least
    }
}
