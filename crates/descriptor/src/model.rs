//! A complete descriptor, and its file format.

use core_spectral::{Features, FilterBank, LaplacianError, SolveError, Spectrum};
use diffusion::Network;
use mesh::MeshError;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use shell::Shell;

use crate::{Preparation, Sampling, Step};

/// The newest version of the model file. This code reads it and all before it, and writes the oldest
/// that can hold a model: version 2 added [`Step::Diffusion`].
const FORMAT_VERSION: u32 = 2;

/// The most filters that a model may have, far above any use.
const MOST_FILTERS: usize = 4096;

/// The vertices that pass through all steps together, so that their rows stay in the cache.
const PIECE: usize = 1024;

/// Why a mesh cannot be described.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum DescribeError {
    /// It has no surface.
    #[error(transparent)]
    Mesh(#[from] MeshError),
    /// Its Laplacian cannot be assembled.
    #[error(transparent)]
    Laplacian(#[from] LaplacianError),
    /// The eigensolver failed.
    #[error(transparent)]
    Solve(#[from] SolveError),
    /// The eigenproblem does not fit in memory.
    #[error(
        "k = {eigenpairs} on {vertices} vertices needs about {needed:.1} GB, but this machine has \
         {installed:.1} GB; ask for fewer eigenpairs"
    )]
    TooLarge {
        /// The size of the surface.
        vertices: usize,
        /// The eigenpairs asked for.
        eigenpairs: usize,
        /// Gigabytes needed.
        needed: f64,
        /// Gigabytes installed.
        installed: f64,
    },
    /// The spectrum lacks the local geometry or the surface that the model reads.
    #[error("the spectrum was not made with the model's preparation")]
    OtherPreparation,
    /// A value overflowed.
    #[error("the descriptor overflows on this mesh; use a model that normalises scale")]
    NotFinite,
}

/// Why a text is not a model.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ModelError {
    /// It is not the JSON of a model.
    #[error("not a specdesc model: {0}")]
    Json(#[from] serde_json::Error),
    /// It comes from a later release.
    #[error(
        "the model has format version {0}, but this specdesc reads up to {FORMAT_VERSION}; upgrade specdesc"
    )]
    Newer(u32),
    /// Its parts do not fit together.
    #[error("the model is inconsistent: {0}")]
    Inconsistent(&'static str),
}

/// A recipe from a mesh to a descriptor.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Model {
    format_version: u32,
    trained_on: Vec<String>,
    preparation: Preparation,
    sampling: Sampling,
    filters: FilterBank,
    unit_sum: bool,
    steps: Vec<Step>,
}

impl Model {
    /// A bank of filters and nothing more. With `unit_sum`, each filter is divided by its sum over
    /// the shape's eigenvalues.
    pub fn new(
        preparation: Preparation,
        sampling: Sampling,
        filters: FilterBank,
        unit_sum: bool,
    ) -> Result<Self, ModelError> {
        let (trained_on, steps) = (Vec::new(), Vec::new());
        Self { format_version: 1, trained_on, preparation, sampling, filters, unit_sum, steps }
            .checked()
    }

    /// This model followed by `steps`.
    pub fn then(mut self, steps: impl IntoIterator<Item = Step>) -> Result<Self, ModelError> {
        self.steps.extend(steps);
        if self.reads_surface() {
            self.format_version = 2;
        }
        self.checked()
    }

    /// This model, recording the shapes that it was fitted to.
    pub fn with_trained_on(self, trained_on: Vec<String>) -> Self {
        Self { trained_on, ..self }
    }

    /// Reads a model file's text.
    pub fn from_json(text: &str) -> Result<Self, ModelError> {
        #[derive(Deserialize)]
        struct Version {
            format_version: u32,
        }
        match serde_json::from_str::<Version>(text)?.format_version {
            version if version > FORMAT_VERSION => Err(ModelError::Newer(version)),
            _ => serde_json::from_str::<Self>(text)?.checked(),
        }
    }

    /// A model file's text.
    pub fn to_json(&self) -> String {
        serde_json::to_string(self).expect("a model has only text keys") + "\n"
    }

    fn checked(self) -> Result<Self, ModelError> {
        let rule = |holds: bool, broken| {
            if holds { Ok(()) } else { Err(ModelError::Inconsistent(broken)) }
        };
        rule(
            (1..=MOST_FILTERS).contains(&self.filters.count()),
            "it needs from 1 to 4096 filters",
        )?;
        rule(self.filters.is_valid(), "a filter's time, width or range is not positive")?;
        rule(self.sampling.eigenpairs > 0, "it needs at least one eigenpair")?;
        rule(
            self.preparation.conditioning.intrinsic_delaunay || !self.reads_local_geometry(),
            "curvature and slopes need intrinsic_delaunay",
        )?;
        rule(
            !(self.reads_surface() && self.reads_local_geometry()),
            "a diffusion network cannot be combined with curvature or slopes",
        )?;
        rule(self.output_length().is_some(), "a step does not fit the output of the one before")?;
        Ok(self)
    }

    fn output_length(&self) -> Option<usize> {
        self.steps.iter().try_fold(self.filters.count(), |length, step| step.outputs(length))
    }

    /// The length of the descriptor.
    pub fn dimensions(&self) -> usize {
        self.output_length().unwrap_or(0)
    }

    /// Whether it reads curvature or slopes. Slopes depend on every eigenpair of a spectrum, so
    /// [`apply`](Self::apply) should then get no more of them than [`sampling`](Self::sampling) names.
    pub fn reads_local_geometry(&self) -> bool {
        self.steps.iter().any(|step| step.local().is_some())
    }

    /// Whether it reads the surface in space. [`describe`](Self::describe) then gives its
    /// descriptor, and [`apply`](Self::apply) cannot.
    pub fn reads_surface(&self) -> bool {
        self.steps.iter().any(|step| matches!(step, Step::Diffusion(_)))
    }

    /// If its last dimensions change sign under a mirror: how many, and their greatest length.
    #[doc(hidden)]
    pub fn handedness(&self) -> Option<(usize, f32)> {
        match self.steps.last()? {
            Step::Diffusion(network) => Some((Network::ODD, network.handedness())),
            _ => None,
        }
    }

    /// The shapes that it was fitted to.
    pub fn trained_on(&self) -> &[String] {
        &self.trained_on
    }

    /// Which Laplacian it uses.
    pub fn preparation(&self) -> Preparation {
        self.preparation
    }

    /// Which part of the spectrum it reads.
    pub fn sampling(&self) -> Sampling {
        self.sampling
    }

    /// The descriptor on a spectrum that was made with this model's [`Preparation`].
    pub fn apply(&self, spectrum: &Spectrum) -> Result<Features, DescribeError> {
        self.apply_on(spectrum, None)
    }

    /// The same, with the surface that the spectrum belongs to.
    pub(crate) fn apply_on(
        &self,
        spectrum: &Spectrum,
        shell: Option<&Shell>,
    ) -> Result<Features, DescribeError> {
        let modes = spectrum.modes(self.sampling.eigenpairs, self.sampling.scale);
        let responses = match self.unit_sum {
            true => self.filters.unit_sum_responses(modes.values()),
            false => self.filters.responses(modes.values()),
        };
        let mean = modes.mean_output(&responses);
        let (responses, steps) = self.folded(responses);
        let (filter, vertices) = (modes.filtering(&responses), spectrum.parts().1);
        let piece = if self.reads_surface() { vertices.max(1) } else { PIECE };
        let mut values = vec![0.0; vertices * self.dimensions()];
        let pieces = values.par_chunks_mut(piece * self.dimensions()).enumerate();
        let applied = pieces.try_for_each(|(number, values)| {
            let rows = number * piece..vertices.min((number + 1) * piece);
            let features = steps.iter().try_fold(filter(rows.clone()), |features, step| {
                step.apply(features, rows.clone(), mean, spectrum, shell)
            })?;
            values.copy_from_slice(features.values());
            Some(())
        });
        applied.ok_or(DescribeError::OtherPreparation)?;
        let mut features = Features::new(self.dimensions(), values);
        for (rows, guest) in spectrum.guests() {
            for (&row, own) in rows.iter().zip(self.apply(guest)?.rows()) {
                features.values_mut()[row as usize * own.len()..][..own.len()].copy_from_slice(own);
            }
        }
        let finite = features.values().iter().all(|value| value.is_finite());
        finite.then_some(features).ok_or(DescribeError::NotFinite)
    }

    /// Each dimension's frequency response at `frequencies`, up to a factor, if the descriptor is a
    /// set of filters, with at most a logarithm after them.
    ///
    /// Where filters of unit sum are mixed, each shape has responses of its own. These are for a
    /// shape whose eigenvalues are evenly spaced, as Weyl's law has them on average.
    pub fn responses(&self, frequencies: &[f64]) -> Option<Vec<Vec<f64>>> {
        let mut basis = self.filters.responses(frequencies);
        if let (true, FilterBank::Splines(splines)) = (self.unit_sum, &self.filters) {
            let count = self.sampling.eigenpairs;
            let even = (0..count).map(|k| splines.band.highest * (k + 1) as f64 / count as f64);
            let sums = self.filters.responses(&Vec::from_iter(std::iter::once(0.0).chain(even)));
            for (response, on_even) in basis.iter_mut().zip(sums) {
                let sum: f64 = on_even.iter().sum();
                response
                    .iter_mut()
                    .for_each(|value| *value = if sum > 0.0 { *value / sum } else { 0.0 });
            }
        }
        let (responses, steps) = self.folded(basis);
        matches!(steps, [] | [Step::Logarithm { .. }]).then_some(responses)
    }

    /// Folds a leading linear map into the filters, `f = A b`, and returns the steps that remain.
    fn folded(&self, basis: Vec<Vec<f64>>) -> (Vec<Vec<f64>>, &[Step]) {
        match &self.steps[..] {
            [Step::Layer(layer), rest @ ..]
                if !layer.rectified && layer.bias.iter().all(|&b| b == 0.0) =>
            {
                let combine = |weights: &Vec<f32>| {
                    let mut response = vec![0.0; basis[0].len()];
                    for (&weight, spline) in weights.iter().zip(&basis) {
                        response
                            .iter_mut()
                            .zip(spline)
                            .for_each(|(sum, b)| *sum += f64::from(weight) * b);
                    }
                    response
                };
                (layer.weights.iter().map(combine).collect(), rest)
            }
            steps => (basis, steps),
        }
    }
}
