//! One descriptor on one fold.

use std::sync::Arc;

use core_spectral::Spectrum;
use corpus::{Fold, Planner, Request, Role, StoredSpectrum, Subject};
use engine::{Context, Label, Node, Operation, Result, Sizes, Stage};
use sampler::Triplets;

use super::samples::{self, Ground};
use crate::config::EvaluationConfig;

/// Filter responses of one vertex, for a basis of up to 256 filters.
pub const RESPONSE_BYTES: u64 = 1024;

/// What a descriptor's model is made for: one fold of one repeat.
pub(crate) struct Job<'a> {
    /// The descriptor's.
    pub name: Arc<str>,
    /// The spectrum that it reads.
    pub request: Request,
    /// The protocol, which validation follows.
    pub evaluation: &'a EvaluationConfig,
    /// The shapes to train and validate on.
    pub fold: &'a Fold,
    /// Added to every seed.
    pub repeat: u64,
}

engine::inputs! {
    /// A model, a sample that was drawn on one case, and the spectra that the sample touches.
    pub(crate) struct OnCase<Model, Sample> {
        model: Node<Model>,
        sample: Node<Sample>,
        null: Node<StoredSpectrum>,
        shape: Node<StoredSpectrum>,
        strangers: Vec<Node<StoredSpectrum>>,
    }
}

impl<Model, Sample> OnCase<Model, Sample> {
    /// The null shape's, the shape's, and those of other classes.
    fn spectra(&self) -> Vec<Node<StoredSpectrum>> {
        [&[self.null, self.shape], &self.strangers[..]].concat()
    }

    pub fn cost(&self, sizes: &Sizes<'_>, seconds_a_value: f64) -> engine::Cost {
        let (values, bytes) = filtering(&self.spectra(), sizes);
        sizes.cost(seconds_a_value * values, bytes).about(self.shape)
    }
}

impl<Model> OnCase<Model, Triplets> {
    /// The triplets, and the spectra at just the vertices that they touch.
    pub fn sampled(&self, context: &Context<'_>) -> Result<(Triplets, Vec<Spectrum>)> {
        let spectra = context.all(&self.spectra())?;
        let sizes = Vec::from_iter(spectra.iter().map(|spectrum| spectrum.0.parts().1));
        let (touched, triplets) = context.get(self.sample)?.compacted(&sizes);
        let selected = spectra.iter().zip(&touched).map(|(whole, own)| whole.0.select(own));
        Ok((triplets, selected.collect()))
    }
}

/// The count of numbers in `spectra`, and the bytes that it takes to filter them.
pub(crate) fn filtering(spectra: &[Node<StoredSpectrum>], sizes: &Sizes<'_>) -> (f64, u64) {
    let values = StoredSpectrum::values(spectra, sizes);
    let vertices: u64 = spectra.iter().map(|&spectrum| sizes.rows(spectrum)).sum();
    // A spectrum is in memory twice while it is decoded, or while a part of it is selected.
    (values as f64, 8 * values + 2 * vertices * RESPONSE_BYTES)
}

impl Job<'_> {
    /// How progress names this descriptor's work, on `subject` or as a whole.
    pub fn label(&self, subject: Option<&Subject>) -> Label {
        Label { method: Some(self.name.clone()), item: subject.map(|subject| subject.name.clone()) }
    }

    /// Adds a stage that is about the descriptor as a whole.
    pub(crate) fn add<S: Stage>(
        &self,
        planner: &mut Planner<'_>,
        stage: S,
        inputs: S::Inputs,
    ) -> Node<S::Output> {
        planner.graph.add(&Operation::new(stage), inputs, self.label(None))
    }

    /// On each case of `role`, draws a sample and runs `stage` on it and on `model`.
    pub(crate) fn on_each_case<Model, Draw, S>(
        &self,
        planner: &mut Planner<'_>,
        role: &Role,
        model: Node<Model>,
        draw: Draw,
        stage: S,
    ) -> Vec<Node<S::Output>>
    where
        Draw: Stage<Inputs = Ground>,
        S: Stage<Inputs = OnCase<Model, Draw::Output>>,
    {
        let parts = (role.id(), model, draw.parameters(), stage.parameters());
        planner.remembered(format!("{} {parts:?}", S::PATH), |planner| {
            let (samples, operation) = (samples::draw(planner, role, draw), Operation::new(stage));
            let nodes = role.cases().zip(samples).map(|((case, strangers), sample)| {
                let mut spectrum = |subject: &Arc<Subject>| planner.spectrum(subject, self.request);
                let (null, shape) = (spectrum(&case.null), spectrum(&case.subject));
                let strangers = strangers.into_iter().map(spectrum).collect();
                let inputs = OnCase { model, sample, null, shape, strangers };
                planner.graph.add(&operation, inputs, self.label(Some(&case.subject)))
            });
            nodes.collect()
        })
    }
}
