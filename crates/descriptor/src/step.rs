//! What can follow the filters.

use std::f64::consts::TAU;
use std::ops::Range;

use core_spectral::{Features, Local, Spectrum};
use diffusion::Network;
use learner::Layer;
use serde::{Deserialize, Serialize};
use shell::Shell;

/// A map applied to each vertex's row.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
#[non_exhaustive]
pub enum Step {
    /// `ln(x + floor · mean)`, where the mean is that of the filters' output over the surface.
    Logarithm {
        /// Keeps nodal lines, where a band has no energy, from dominating.
        floor: f64,
    },
    /// `x / ‖x‖`.
    UnitLength,
    /// `√x`.
    SquareRoot,
    /// The moduli of the lowest Fourier coefficients of `ln xᵢ₊₁ − ln xᵢ`. On a heat kernel at
    /// log-spaced times, the logarithm and difference remove a change of amplitude, the modulus a
    /// shift in time: the two effects of scaling a shape.
    ScaleInvariant {
        /// How many coefficients.
        frequencies: usize,
    },
    /// Appends [`Local::Curvature`].
    Curvature,
    /// Appends [`Local::Slopes`].
    Slopes,
    /// A learned affine map.
    Layer(Layer),
    /// A network that filters its channels along the surface. It reads the surface in space, so a
    /// spectrum alone does not serve it.
    #[doc(hidden)]
    Diffusion(Box<Network>),
}

impl Step {
    /// The local geometry that the step appends.
    pub(crate) fn local(&self) -> Option<Local> {
        match self {
            Self::Curvature => Some(Local::Curvature),
            Self::Slopes => Some(Local::Slopes),
            _ => None,
        }
    }

    /// The length of the output, if the step takes rows of length `inputs`.
    pub(crate) fn outputs(&self, inputs: usize) -> Option<usize> {
        match self {
            Self::Logarithm { .. } | Self::UnitLength | Self::SquareRoot => Some(inputs),
            Self::ScaleInvariant { frequencies } => {
                Some(*frequencies).filter(|n| (1..inputs).contains(n))
            }
            Self::Curvature | Self::Slopes => Some(inputs + self.local()?.count()),
            Self::Layer(layer) => layer.outputs(inputs),
            Self::Diffusion(network) => network.outputs(inputs),
        }
    }

    /// The step on the rows of `vertices`. `None` if it needs a local geometry that `spectrum`
    /// lacks, or a shell.
    pub(crate) fn apply(
        &self,
        mut features: Features,
        vertices: Range<usize>,
        filter_mean: f64,
        spectrum: &Spectrum,
        shell: Option<&Shell>,
    ) -> Option<Features> {
        let dimensions = features.dimensions();
        let values = features.values_mut();
        match self {
            Self::Logarithm { floor } => {
                let floor = ((floor * filter_mean) as f32).max(f32::MIN_POSITIVE);
                values.iter_mut().for_each(|x| *x = (x.max(0.0) + floor).ln());
            }
            Self::SquareRoot => values.iter_mut().for_each(|x| *x = x.max(0.0).sqrt()),
            Self::UnitLength => {
                for row in values.chunks_exact_mut(dimensions) {
                    let length =
                        row.iter().map(|&x| f64::from(x).powi(2)).sum::<f64>().sqrt() as f32;
                    row.iter_mut().for_each(|x| *x /= length.max(f32::MIN_POSITIVE));
                }
            }
            Self::ScaleInvariant { frequencies } => {
                values.iter_mut().for_each(|x| *x = x.max(f32::MIN_POSITIVE).ln());
                let parts = fourier_of_differences(dimensions, *frequencies).apply(&features);
                let moduli =
                    parts.values().chunks_exact(2).map(|part| part[0].hypot(part[1])).collect();
                return Some(Features::new(*frequencies, moduli));
            }
            Self::Curvature | Self::Slopes => {
                let local = spectrum.local_at(self.local()?, vertices)?;
                let rows: Vec<&[f32]> =
                    features.rows().zip(local.rows()).flat_map(<[_; 2]>::from).collect();
                return Some(Features::new(dimensions + local.dimensions(), rows.concat()));
            }
            Self::Layer(layer) => return Some(layer.apply(&features)),
            Self::Diffusion(network) => return Some(network.apply(&features, shell?)),
        }
        Some(features)
    }
}

/// The linear map from a row to the real and imaginary parts of its differences' Fourier transform.
fn fourier_of_differences(samples: usize, frequencies: usize) -> Layer {
    let row = |frequency: usize, wave: fn(f64) -> f64| {
        let mut weights = vec![0.0; samples];
        for i in 0..samples - 1 {
            let weight = wave(TAU * (frequency * i) as f64 / (samples - 1) as f64) as f32;
            weights[i + 1] += weight;
            weights[i] -= weight;
        }
        weights
    };
    let weights = (0..frequencies)
        .flat_map(|frequency| [row(frequency, f64::cos), row(frequency, f64::sin)])
        .collect();
    Layer { weights, bias: vec![0.0; 2 * frequencies], rectified: false }
}
