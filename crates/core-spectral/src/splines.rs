//! The cubic B-spline basis of the geometry vector.

use serde::{Deserialize, Serialize};

use crate::Band;

/// The function of frequency in which knots are evenly spaced.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Warp {
    /// `ν`, as in the paper.
    #[default]
    Linear,
    /// `√ν`, the wave number.
    Sqrt,
    /// `ln(1 + ν / ν₂)`.
    Log,
}

/// Uniform cubic B-splines that sum to 1 on `[0, ν_max]` and fade to 0 above it.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Splines {
    /// How many; at least 4. They cut the interval into `count − 3` segments.
    pub count: usize,
    /// The spacing of the knots.
    pub warp: Warp,
    /// `ν₂` and `ν_max`.
    pub band: Band,
}

impl Splines {
    /// `bⱼ(ν)` for `j = index`.
    pub fn value(&self, index: usize, frequency: f64) -> f64 {
        let warp = |frequency: f64| match self.warp {
            Warp::Linear => frequency,
            Warp::Sqrt => frequency.max(0.0).sqrt(),
            Warp::Log => (frequency / self.band.lowest).ln_1p(),
        };
        let knots = warp(frequency) / warp(self.band.highest) * (self.count as f64 - 3.0);
        match (knots + 1.0 - index as f64).abs() {
            t if t < 1.0 => (4.0 - 6.0 * t * t + 3.0 * t * t * t) / 6.0,
            t if t < 2.0 => (2.0 - t).powi(3) / 6.0,
            _ => 0.0,
        }
    }
}
