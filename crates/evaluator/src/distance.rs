//! Dissimilarity of two descriptors.

use serde::{Deserialize, Serialize};

/// How two descriptors are compared.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Distance {
    /// `√Σ (aᵢ − bᵢ)²`.
    #[default]
    L2,
    /// `Σ |aᵢ − bᵢ| / (|aᵢ| + |bᵢ|)`, as proposed with the wave kernel signature.
    NormalisedL1,
}

impl Distance {
    /// The distance between two rows.
    pub fn between(self, a: &[f32], b: &[f32]) -> f32 {
        match self {
            Self::L2 => self.cost(a, b).sqrt(),
            Self::NormalisedL1 => self.cost(a, b),
        }
    }

    /// A sum of [`term`](Self::term)s, which orders pairs as the distance does.
    #[inline]
    pub(crate) fn cost(self, a: &[f32], b: &[f32]) -> f32 {
        a.iter().zip(b).fold(0.0, |sum, (&a, &b)| sum + self.term(a, b))
    }

    /// One dimension's share. It never falls as `b` moves away from `a`, so the nearest corner of a
    /// box bounds the cost of everything inside.
    #[inline(always)]
    pub(crate) fn term(self, a: f32, b: f32) -> f32 {
        match self {
            Self::L2 => (a - b) * (a - b),
            Self::NormalisedL1 => (a - b).abs() / (a.abs() + b.abs() + f32::MIN_POSITIVE),
        }
    }
}
