//! Stages that make models.

use core_spectral::{Band, Eigenvalues, Features, FilterBank, Spectrum, Splines, Warp};
use descriptor::{Model, Preparation, Sampling, Step};
use evaluator::{Distance, Roc};
use learner::{ClosedForm, Examples, FitError, Layer, Moments, Penalty, Schedule, Weighting};
use sampler::{Fraction, Matches, Triplets};
use serde::{Deserialize, Serialize};
use stage_cache::Key;

use crate::config::Goal;
use crate::error::{Error, Result};
use crate::execute::Inputs;

/// The error rate that is held fixed while `α` is chosen to lower the other.
const WORKING_POINT: f64 = 0.01;

#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Family {
    Hks,
    Wks { width: f64, margin: f64 },
    SiHks,
    Gps,
    Splines { basis: Warp, unit_sum: bool },
}

/// A bank of filters, short of the frequencies that it covers.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct BankSpec {
    pub preparation: Preparation,
    pub spectrum: Sampling,
    pub family: Family,
    pub filters: usize,
    pub nu_max_percentile: f64,
    pub steps: Vec<Step>,
}

/// A model and how it came about.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Fitted {
    pub model: Model,
    /// The frequencies of the training shapes, if it was fitted to any.
    pub band: Option<Band>,
    pub alpha: Option<f64>,
    /// The validation of every candidate, if `alpha` was chosen.
    pub curve: Vec<AlphaPoint>,
}

impl From<Model> for Fitted {
    fn from(model: Model) -> Self {
        Self { model, band: None, alpha: None, curve: Vec::new() }
    }
}

impl Fitted {
    fn then(
        &self,
        layers: impl IntoIterator<Item = Layer>,
        alpha: Option<Fraction>,
    ) -> Result<Self> {
        let model =
            self.model.clone().then(layers.into_iter().map(Step::Layer)).map_err(Error::new)?;
        Ok(Self { model, band: self.band, alpha: alpha.map(Fraction::get), curve: Vec::new() })
    }

    pub(super) fn apply(&self, spectrum: &Spectrum) -> Result<Features> {
        self.model.apply(spectrum).map_err(Error::new)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) struct AlphaPoint {
    pub alpha: f64,
    pub dimensions: usize,
    /// At 1% false positives.
    pub false_negatives: f64,
    /// At 1% false negatives.
    pub false_positives: f64,
}

/// A fit for each `α` that has one.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Candidates(Vec<Fitted>);

/// Each candidate's false negative and false positive rate on one shape.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Validation(Vec<[f64; 2]>);

pub(super) fn filters(inputs: &mut Inputs<'_>, spec: &BankSpec) -> Result<Fitted> {
    let BankSpec { preparation, spectrum, filters: count, .. } = *spec;
    let spectra = inputs
        .rest(|values: &Eigenvalues| Ok(values.normalised(spectrum.eigenpairs, spectrum.scale)))?;
    let found = Band::of(&spectra, spec.nu_max_percentile / 100.0);
    let band = || {
        found.ok_or_else(|| {
            Error::new(
                "the training shapes span no range of frequencies; raise spectrum.eigenpairs",
            )
        })
    };
    let model = match spec.family {
        Family::Hks => Model::new(preparation, spectrum, FilterBank::heat(band()?, count), true),
        Family::Wks { width, margin } => {
            Model::new(preparation, spectrum, FilterBank::wave(band()?, count, width, margin), true)
        }
        Family::SiHks => Model::scale_invariant_heat(preparation, spectrum, band()?, count),
        Family::Gps => Model::global_point_signature(preparation, spectrum, count),
        Family::Splines { basis, unit_sum } => Model::new(
            preparation,
            spectrum,
            FilterBank::Splines(Splines { count, warp: basis, band: band()? }),
            unit_sum,
        ),
    };
    let model = model.and_then(|model| model.then(spec.steps.clone())).map_err(Error::new)?;
    Ok(Fitted { band: found, ..model.into() })
}

pub(super) fn moments(inputs: &mut Inputs<'_>) -> Result<Moments> {
    let (basis, triplets) = (inputs.take::<Fitted>()?, inputs.take::<Triplets>()?);
    let vectors = inputs.rest(|spectrum| basis.apply(spectrum))?;
    Ok(Moments::of(&triplets, &vectors[0], &Vec::from_iter(&vectors[1..])))
}

pub(super) fn covariances(inputs: &mut Inputs<'_>) -> Result<Moments> {
    let mut total = Moments::clone(&*inputs.take()?);
    inputs.rest(|moments| {
        total.add(moments);
        Ok(())
    })?;
    Ok(total)
}

pub(super) fn fit(
    inputs: &mut Inputs<'_>,
    alpha: Fraction,
    dimensions: usize,
    weighting: Weighting,
    penalty: Penalty,
) -> Result<Fitted> {
    let Candidates(mut fits) = candidates(inputs, &[alpha], dimensions, weighting, penalty)?;
    Ok(fits.swap_remove(0))
}

pub(super) fn lda(inputs: &mut Inputs<'_>, dimensions: usize, penalty: Penalty) -> Result<Fitted> {
    let (basis, moments) = (inputs.take::<Fitted>()?, inputs.take::<Moments>()?);
    basis.then([learner::discriminant(&moments, penalty, dimensions).map_err(Error::new)?], None)
}

pub(super) fn candidates(
    inputs: &mut Inputs<'_>,
    alphas: &[Fraction],
    dimensions: usize,
    weighting: Weighting,
    penalty: Penalty,
) -> Result<Candidates> {
    let (basis, moments) = (inputs.take::<Fitted>()?, inputs.take::<Moments>()?);
    let problem = ClosedForm::new(&moments, penalty).map_err(Error::new)?;
    let (mut fits, mut refusal) = (Vec::new(), FitError::NoSignal);
    for &alpha in alphas {
        match problem.fit(alpha, dimensions, weighting) {
            Ok(layer) => fits.push(basis.then([layer], Some(alpha))?),
            Err(error) => refusal = error,
        }
    }
    if fits.is_empty() { Err(Error::new(refusal)) } else { Ok(Candidates(fits)) }
}

pub(super) fn validate(inputs: &mut Inputs<'_>, distance: Distance) -> Result<Validation> {
    let (candidates, triplets) = (inputs.take::<Candidates>()?, inputs.take::<Triplets>()?);
    let spectra = inputs.all::<Spectrum>()?;
    let rates = |candidate: &Fitted| {
        let features: Vec<Features> =
            spectra.iter().map(|spectrum| candidate.apply(spectrum)).collect::<Result<_>>()?;
        let roc =
            Roc::of_triplets(&triplets, &features[0], &Vec::from_iter(&features[1..]), distance);
        Ok([1.0 - roc.tpr_at_fpr(WORKING_POINT), 1.0 - roc.tnr_at_fnr(WORKING_POINT)])
    };
    candidates.0.iter().map(rates).collect::<Result<_>>().map(Validation)
}

/// Chooses among the candidates of full length, or of the greatest length that any has.
pub(super) fn select(inputs: &mut Inputs<'_>, goal: Goal) -> Result<Fitted> {
    let (candidates, validations) = (inputs.take::<Candidates>()?, inputs.all::<Validation>()?);
    let point = |(index, candidate): (usize, &Fitted)| {
        let mean = |rate: usize| {
            validations.iter().map(|shape| shape.0[index][rate]).sum::<f64>()
                / validations.len() as f64
        };
        let (alpha, dimensions) =
            (candidate.alpha.unwrap_or_default(), candidate.model.dimensions());
        AlphaPoint { alpha, dimensions, false_negatives: mean(0), false_positives: mean(1) }
    };
    let curve: Vec<AlphaPoint> = candidates.0.iter().enumerate().map(point).collect();
    let error = |point: &AlphaPoint| match goal {
        Goal::Sensitive => point.false_negatives,
        Goal::Specific => point.false_positives,
    };
    let order = |a: &AlphaPoint, b: &AlphaPoint| {
        b.dimensions.cmp(&a.dimensions).then(error(a).total_cmp(&error(b)))
    };
    let best = (0..curve.len()).min_by(|&a, &b| order(&curve[a], &curve[b])).unwrap_or(0);
    Ok(Fitted { curve, ..candidates.0[best].clone() })
}

/// With `jitter`, the frequencies of this shape and its null are warped alike, by a factor of up
/// to `exp(jitter)` at the low end and a quarter of that power at the top. Each training shape then
/// passes for a class of its own, and the network cannot learn a few classes' eigenvalues by heart.
pub(super) fn examples(inputs: &mut Inputs<'_>, jitter: Fraction) -> Result<Examples> {
    let (basis, matches) = (inputs.take::<Fitted>()?, inputs.take::<Matches>()?);
    let draws = Key::of(bytemuck::cast_slice(&matches.partners));
    let [low, high] =
        [0, 1].map(|byte| jitter.get() * (f64::from(draws.as_bytes()[byte]) / 127.5 - 1.0));
    let mut vectors = |vertices: &[u32]| {
        let spectrum = inputs.take::<Spectrum>()?.select(vertices);
        let Sampling { eigenpairs, scale } = basis.model.sampling();
        let (mut eigenvalues, band) = (spectrum.eigenvalues().clone(), basis.band);
        let frequencies = eigenvalues.normalised(eigenpairs, scale);
        for ((value, frequency), band) in
            eigenvalues.values.iter_mut().zip(frequencies).zip(band.iter().cycle())
        {
            let place = ((frequency / band.lowest).ln() / (band.highest / band.lowest).ln())
                .clamp(0.0, 1.0);
            *value *= (low * (1.0 - place) + high * place / 4.0).exp();
        }
        match Spectrum::from_parts(eigenvalues, vertices.len(), spectrum.parts().2.to_vec()) {
            Some(warped) => basis.apply(&warped),
            None => Ok(Features::new(basis.model.dimensions(), Vec::new())),
        }
    };
    let (references, partners) = (vectors(&matches.references)?, vectors(&matches.partners)?);
    let mut strangers = Vec::new();
    for vertices in &matches.strangers {
        strangers.extend(vectors(vertices)?.values());
    }
    Ok(Examples {
        strangers: Features::new(partners.dimensions(), strangers),
        references,
        partners,
        near: matches.near.clone(),
    })
}

pub(super) fn train(inputs: &mut Inputs<'_>, schedule: &Schedule) -> Result<Fitted> {
    let (basis, examples) = (inputs.take::<Fitted>()?, inputs.all::<Examples>()?);
    let examples: Vec<&Examples> = examples.iter().map(AsRef::as_ref).collect();
    basis.then(learner::train(&examples, schedule).map_err(Error::new)?, None)
}
