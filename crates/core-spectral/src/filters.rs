//! Frequency responses: heat, wave, splines and single modes.

use std::f64::consts::LN_10;

use serde::{Deserialize, Serialize};

use crate::Splines;

/// The frequencies that a family of shapes covers.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Band {
    /// A typical first non-zero eigenvalue, `ν₂`.
    pub lowest: f64,
    /// The top of the range, `ν_max`.
    pub highest: f64,
}

impl Band {
    /// The median first non-zero eigenvalue of `spectra`, and the given quantile of their last.
    ///
    /// Returns `None` unless that is a range of positive length.
    pub fn of(spectra: &[Vec<f64>], top_quantile: f64) -> Option<Self> {
        let firsts = spectra.iter().filter_map(|values| values.iter().copied().find(|&v| v > 0.0));
        let lasts = spectra.iter().filter_map(|values| values.last().copied());
        let lowest = quantile(firsts.collect(), 0.5)?;
        let highest = quantile(lasts.collect(), top_quantile)?;
        (highest > lowest).then_some(Self { lowest, highest })
    }
}

fn quantile(mut values: Vec<f64>, level: f64) -> Option<f64> {
    values.sort_by(f64::total_cmp);
    let place = level.clamp(0.0, 1.0) * values.len().checked_sub(1)? as f64;
    let (below, above) = (values[place.floor() as usize], values[place.ceil() as usize]);
    Some(below + place.fract() * (above - below))
}

fn evenly(from: f64, to: f64, count: usize) -> impl Iterator<Item = f64> {
    (0..count).map(move |i| from + (to - from) * i as f64 / (count.max(2) - 1) as f64)
}

/// A set of frequency responses `f(ν)`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
#[non_exhaustive]
pub enum FilterBank {
    /// Low-pass filters `exp(−tν)`.
    Heat {
        /// The diffusion times `t`.
        times: Vec<f64>,
    },
    /// Band-pass filters `exp(−(e − ln ν)² / 2σ²)`, which ignore zero eigenvalues.
    Wave {
        /// The centres `e`, as logarithms of frequencies.
        energies: Vec<f64>,
        /// The width `σ`.
        sigma: f64,
    },
    /// The basis of the geometry vector.
    Splines(Splines),
    /// Filter `j` passes only the `j`-th non-constant eigenfunction, with weight `1/ν`.
    Modes {
        /// How many.
        count: usize,
    },
}

impl FilterBank {
    /// The heat kernel signature, with times log-spaced over `4 ln 10 / [ν_max, ν₂]`.
    pub fn heat(band: Band, count: usize) -> Self {
        let [first, last] =
            [band.highest, band.lowest].map(|frequency| (4.0 * LN_10 / frequency).ln());
        Self::Heat { times: evenly(first, last, count).map(f64::exp).collect() }
    }

    /// The wave kernel signature. `σ` is `width` times the step between energies, and the energies
    /// keep `margin · σ` away from both ends of the band. As published, these are 7 and 2.
    pub fn wave(band: Band, count: usize, width: f64, margin: f64) -> Self {
        let (low, high) = (band.lowest.ln(), band.highest.ln());
        let sigma = width * (high - low) / ((count.max(2) - 1) as f64 + 2.0 * margin * width);
        Self::Wave {
            energies: evenly(low + margin * sigma, high - margin * sigma, count).collect(),
            sigma,
        }
    }

    /// The number of filters.
    pub fn count(&self) -> usize {
        match self {
            Self::Heat { times } => times.len(),
            Self::Wave { energies, .. } => energies.len(),
            Self::Splines(splines) => splines.count,
            Self::Modes { count } => *count,
        }
    }

    /// Whether the times, the width or the splines' range make sense, as they need not in a file.
    pub fn is_valid(&self) -> bool {
        match self {
            Self::Heat { times } => times.iter().all(|&time| time > 0.0),
            Self::Wave { sigma, .. } => *sigma > 0.0,
            Self::Splines(Splines { count, band, .. }) => {
                *count >= 4 && 0.0 < band.lowest && band.lowest < band.highest
            }
            Self::Modes { .. } => true,
        }
    }

    /// `fⱼ(νₖ)` at `[j][k]`, for ascending `frequencies`.
    pub fn responses(&self, frequencies: &[f64]) -> Vec<Vec<f64>> {
        let constants = frequencies.iter().take_while(|&&frequency| frequency <= 0.0).count();
        let response = |j: usize, k: usize, frequency: f64| match self {
            Self::Heat { times } => (-times[j] * frequency).exp(),
            Self::Splines(splines) => splines.value(j, frequency),
            Self::Wave { energies, sigma } if k >= constants => {
                (-0.5 * ((energies[j] - frequency.ln()) / sigma).powi(2)).exp()
            }
            Self::Modes { .. } if k == constants + j => 1.0 / frequency,
            Self::Wave { .. } | Self::Modes { .. } => 0.0,
        };
        (0..self.count())
            .map(|j| frequencies.iter().enumerate().map(|(k, &nu)| response(j, k, nu)).collect())
            .collect()
    }

    /// [`responses`](Self::responses), each divided by its sum. For heat filters that sum is the
    /// heat trace. A filter that meets no eigenvalue stays zero.
    pub fn unit_sum_responses(&self, eigenvalues: &[f64]) -> Vec<Vec<f64>> {
        let mut responses = self.responses(eigenvalues);
        for response in &mut responses {
            let sum: f64 = response.iter().sum();
            if sum > 0.0 {
                response.iter_mut().for_each(|value| *value /= sum);
            }
        }
        responses
    }
}
