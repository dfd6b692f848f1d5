//! Dissimilarity of two descriptors.

use serde::{Deserialize, Serialize};

const BATCH: usize = 8;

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

    /// Appends the [`cost`](Self::cost) from `a` to the `row` of each of `vertices`.
    ///
    /// Rows are scattered in memory and each sum is a chain, so several are taken in step.
    #[inline]
    pub(crate) fn costs<'a>(
        self,
        a: &[f32],
        vertices: &[u32],
        row: impl Fn(u32) -> &'a [f32],
        costs: &mut Vec<f32>,
    ) {
        let (batches, rest) = vertices.as_chunks::<BATCH>();
        for batch in batches {
            let mut rows = [a; BATCH];
            for (place, &vertex) in rows.iter_mut().zip(batch) {
                *place = &row(vertex)[..a.len()];
            }
            let mut sums = [0.0; BATCH];
            for (dimension, &value) in a.iter().enumerate() {
                for (sum, row) in sums.iter_mut().zip(&rows) {
                    *sum += self.term(value, row[dimension]);
                }
            }
            costs.extend_from_slice(&sums);
        }
        costs.extend(rest.iter().map(|&vertex| self.cost(a, row(vertex))));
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
