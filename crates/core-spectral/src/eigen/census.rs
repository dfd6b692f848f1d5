//! Samples of `N(λ)`, the number of eigenvalues below `λ`. Each costs a factorisation.

use super::SolveError;
use super::factor::{Combination, Factoriser};

/// Counts cannot tell eigenvalues apart that are nearer than this share of their size: so near to a
/// multiple eigenvalue, pivots are tiny and rounding errors large.
const RESOLUTION: f64 = 2e-7;

/// A value, and the number of eigenvalues below it.
#[derive(Clone, Copy)]
pub(super) struct Sample {
    pub(super) value: f64,
    pub(super) below: usize,
}

impl Sample {
    pub(super) fn take(factoriser: &mut Factoriser, value: f64) -> Result<Self, SolveError> {
        let mut at = |value| {
            let below = factoriser.negatives(Combination::shifted(value, 1.0))?;
            Ok(Self { value, below })
        };
        // A pivot is exactly zero only by a coincidence, which a nudge undoes.
        at(value).or_else(|_: SolveError| at(value * (1.0 + RESOLUTION / 64.0)))
    }

    /// Whether counting can tell nothing more between this and `higher`. Near zero the limit is
    /// `noise`.
    pub(super) fn touches(self, higher: Self, noise: f64) -> bool {
        higher.value - self.value <= (RESOLUTION * higher.value.abs()).max(noise)
    }
}

pub(super) struct Census {
    /// The guess that the search starts from.
    spacing: f64,
    /// Ascending, from `(0, 0)`.
    samples: Vec<Sample>,
}

impl Census {
    pub(super) fn new(spacing: f64) -> Self {
        Self { spacing, samples: vec![Sample { value: 0.0, below: 0 }] }
    }

    pub(super) fn count(
        &mut self,
        factoriser: &mut Factoriser,
        value: f64,
    ) -> Result<(), SolveError> {
        let sample = Sample::take(factoriser, value)?;
        self.samples
            .insert(self.samples.partition_point(|other| other.value < sample.value), sample);
        Ok(())
    }

    /// The neighbouring samples between which `N` reaches `rank > 0`.
    fn bracket(&self, rank: f64) -> Option<[Sample; 2]> {
        let above = self.samples.iter().position(|sample| sample.below as f64 >= rank)?;
        Some([self.samples[above - 1], self.samples[above]])
    }

    /// The `λ` with `N(λ) = rank > 0`, by linear interpolation. Beyond the samples, `N` is taken to
    /// be proportional to `λ`.
    pub(super) fn value_at(&self, rank: f64) -> f64 {
        let Some([low, high]) = self.bracket(rank) else {
            let last = self.samples[self.samples.len() - 1];
            return last.value * rank / last.below.max(1) as f64;
        };
        let share = (rank - low.below as f64) / (high.below - low.below) as f64;
        low.value + share * (high.value - low.value)
    }

    /// Whether some sample is far from the first guess, so that `N` may be far from a line.
    pub(super) fn is_irregular(&self) -> bool {
        let deviates = |guess: f64, below: f64| (guess - below).abs() > 0.25 * below + 8.0;
        self.samples.iter().any(|sample| deviates(sample.value / self.spacing, sample.below as f64))
    }

    /// A sample with at least `count` eigenvalues below it, and few more if the spectrum allows.
    pub(super) fn bound(
        &mut self,
        factoriser: &mut Factoriser,
        count: usize,
    ) -> Result<Sample, SolveError> {
        const PROBES: i32 = 60;
        let slack = 8 + (count / 12).min(16);
        let aim = (count + slack / 2) as f64 + 0.382;
        let mut value = aim * self.spacing;
        for probe in 0..PROBES {
            self.count(factoriser, value)?;
            value = match self.bracket(count as f64) {
                // A cluster can make a close bound impossible.
                Some([_, high]) if high.below <= count + (slack << (probe / 3)) => return Ok(high),
                // Interpolation alone creeps up on a steep rise.
                Some([low, high]) if probe >= 2 && probe % 2 == 0 => low.value.midpoint(high.value),
                Some(_) => self.value_at(aim),
                None => value * (self.value_at(aim) / value).powi(1 + probe / 2).min(100.0),
            };
        }
        self.bracket(count as f64).map(|[_, high]| high).ok_or(SolveError::NotConverged)
    }
}
