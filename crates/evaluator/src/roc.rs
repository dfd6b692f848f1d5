//! The receiver operating characteristic.

use core_spectral::{Features, Stack};
use sampler::Triplets;

use crate::Distance;

/// The distances of positive and of negative pairs. A pair is accepted below a threshold.
#[derive(Debug, Clone)]
pub struct Roc {
    positives: Vec<f32>,
    negatives: Vec<f32>,
}

impl Roc {
    /// Takes non-negative distances in any order.
    ///
    /// # Panics
    /// If either list is empty.
    pub fn new(mut positives: Vec<f32>, mut negatives: Vec<f32>) -> Self {
        assert!(!positives.is_empty() && !negatives.is_empty(), "an ROC needs both kinds of pair");
        positives.sort_unstable_by_key(|distance| distance.to_bits());
        negatives.sort_unstable_by_key(|distance| distance.to_bits());
        Self { positives, negatives }
    }

    /// The ROC of `triplets`. `shapes` holds the transformed shape and then the other classes.
    pub fn of_triplets(
        triplets: &Triplets,
        null: &Features,
        shapes: &[&Features],
        distance: Distance,
    ) -> Self {
        let (positives, negatives) = pair_costs(triplets, null, shapes, distance);
        Self::new(positives, negatives)
    }

    /// The highest true positive rate of any threshold with at most this false positive rate.
    pub fn tpr_at_fpr(&self, rate: f64) -> f64 {
        let limit = self.accept_below(rate);
        self.positives.partition_point(|&distance| distance < limit) as f64
            / self.positives.len() as f64
    }

    /// The highest true negative rate of any threshold with at most this false negative rate.
    pub fn tnr_at_fnr(&self, rate: f64) -> f64 {
        let limit = self.reject_above(rate);
        let accepted = self.negatives.partition_point(|&distance| distance <= limit);
        (self.negatives.len() - accepted) as f64 / self.negatives.len() as f64
    }

    pub(crate) fn accept_below(&self, false_positive_rate: f64) -> f32 {
        let errors = allowed(false_positive_rate, self.negatives.len());
        self.negatives.get(errors).copied().unwrap_or(f32::INFINITY)
    }

    pub(crate) fn reject_above(&self, false_negative_rate: f64) -> f32 {
        let errors = allowed(false_negative_rate, self.positives.len());
        self.positives.iter().rev().nth(errors).copied().unwrap_or(f32::NEG_INFINITY)
    }
}

/// `⌊rate · pairs⌋`, where 0.29 · 100 is 29 in spite of rounding.
fn allowed(rate: f64, pairs: usize) -> usize {
    (rate * pairs as f64 + 1e-7) as usize
}

/// The costs of the positive and the negative pairs, one reference point after another.
pub(crate) fn pair_costs(
    triplets: &Triplets,
    null: &Features,
    shapes: &[&Features],
    distance: Distance,
) -> (Vec<f32>, Vec<f32>) {
    let pairs = triplets.groups().map(|(_, positives, _)| positives.len()).sum();
    let (mut near, mut far) = (Vec::with_capacity(pairs), Vec::with_capacity(pairs));
    let shapes = Stack::new(shapes);
    for (reference, positives, negatives) in triplets.groups() {
        let reference = null.row(reference);
        distance.costs(reference, positives, |vertex| shapes.row(vertex), &mut near);
        distance.costs(reference, negatives, |vertex| shapes.row(vertex), &mut far);
    }
    (near, far)
}
