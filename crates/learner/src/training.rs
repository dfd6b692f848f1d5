//! Stochastic training of the network.

use std::f32::consts::PI;

use core_spectral::Features;
use faer::Mat;
use rand::seq::index;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;
use sampler::Fraction;
use serde::{Deserialize, Serialize};

use crate::closed_form::whitening;
use crate::moments::outer_sum;
use crate::network::Network;
use crate::{FitError, Layer, ranking_loss, salience};

/// Shapes whose gradients make one step. Fixed, so that the thread count cannot change the result.
const SHAPES_A_STEP: usize = 2;

/// The salience term starts after the first of this many parts of training, and learns anew after
/// each which points match.
const PARTS: usize = 4;

/// Input directions with much less than this share of the largest variance are not amplified.
const WHITENING_DAMPING: f64 = 1e-3;

/// The geometry vectors of one transformed shape's [`Matches`](sampler::Matches).
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Examples {
    /// On the null shape.
    pub references: Features,
    /// At the corresponding points of the transformed shape.
    pub partners: Features,
    /// On shapes of other classes; there may be no rows.
    pub strangers: Features,
    /// For each match, the matches near it (itself too), with their distance over the diameter.
    pub near: Vec<Vec<(u32, f32)>>,
}

/// The network's size and how it is trained.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Schedule {
    /// The seed of the first weights and of the batches.
    pub seed: u64,
    /// The descriptor's length.
    pub dimensions: usize,
    /// The widths of the hidden layers. With none, the learner is linear.
    pub hidden: Vec<usize>,
    /// Steps of Adam.
    pub steps: usize,
    /// Matches drawn from each shape of a step.
    pub batch: usize,
    /// The share of a batch that is drawn as whole neighbourhoods, whose points are each other's
    /// hardest negatives.
    pub local: Fraction,
    /// The peak learning rate.
    pub learning_rate: f64,
    /// Decoupled weight decay.
    pub weight_decay: f64,
    /// The weight of the verification term beside the matching term.
    pub verification: f64,
    /// The weight of the term that spreads out the regions that match well.
    pub salience: f64,
    /// The descriptor distance within which that term counts points as crowding each other.
    pub salience_reach: f64,
    /// The descriptor distance at which the verification term parts positives from negatives.
    pub threshold: f64,
    /// A candidate this near is correct in the matching and salience terms.
    pub match_radius: Fraction,
    /// A candidate this near is a positive in the verification term.
    pub positive_radius: Fraction,
    /// The number of other-class candidates, as a share of the batch.
    pub strangers: Fraction,
}

/// Trains a perceptron under which corresponding points are each other's nearest neighbours.
///
/// Every match of a batch is a negative for every other that is not near it, so near and hard
/// negatives come without mining.
pub fn train(examples: &[&Examples], schedule: &Schedule) -> Result<Vec<Layer>, FitError> {
    let standardise = standardising_layer(examples)?;
    let widths = [&[standardise.bias.len()], &schedule.hidden[..], &[schedule.dimensions]].concat();
    let network = Network::new(widths);
    let mut parameters = network.initial(&mut ChaCha8Rng::seed_from_u64(schedule.seed));
    let mut adam = vec![(0.0f32, 0.0f32); parameters.len()];
    let layers =
        |parameters: &[f32]| [vec![standardise.clone()], network.layers(parameters)].concat();
    let mut hits: Vec<Vec<f32>> = Vec::new();
    for step in 0..schedule.steps {
        interrupt::point();
        if schedule.salience > 0.0
            && step > 0
            && step.is_multiple_of(schedule.steps.div_ceil(PARTS))
        {
            let layers = layers(&parameters);
            hits =
                examples.par_iter().map(|shape| salience::hits(shape, &layers, schedule)).collect();
        }
        let gradients: Vec<Vec<f32>> = (0..SHAPES_A_STEP)
            .into_par_iter()
            .map(|slot| {
                let mut rng = ChaCha8Rng::seed_from_u64(schedule.seed);
                rng.set_stream((1 + step * SHAPES_A_STEP + slot) as u64);
                let shape = rng.random_range(0..examples.len() as u32) as usize;
                let batch = Batch::draw(examples[shape], schedule, &mut rng);
                let input = standardise.apply(&batch.rows).values().to_vec();
                let activations = network.forward(&parameters, input);
                let output = &activations[activations.len() - 1];
                let (queries, candidates) = output.split_at(batch.near.len() * schedule.dimensions);
                let mut slope = ranking_loss::gradient(queries, candidates, &batch.near, schedule);
                if let Some(hits) = hits.get(shape) {
                    let hits: Vec<f32> =
                        batch.chosen.iter().map(|&row| hits[row as usize]).collect();
                    salience::add_gradient(&mut slope, queries, &batch.near, &hits, schedule);
                }
                network.backward(&parameters, &activations, slope)
            })
            .collect();
        let progress = (step + 1) as f32 / schedule.steps as f32;
        let rate = schedule.learning_rate as f32
            * (progress * 30.0).min(1.0)
            * 0.5
            * (1.0 + (PI * progress).cos());
        let [first_bias, second_bias] =
            [0.9f32, 0.99].map(|memory| 1.0 - memory.powf(step as f32 + 1.0));
        for (index, (parameter, (mean, square))) in parameters.iter_mut().zip(&mut adam).enumerate()
        {
            // The offset keeps the moments of a dead unit from decaying into slow subnormals.
            let slope = gradients.iter().map(|gradient| gradient[index]).sum::<f32>() + 1e-15;
            *mean += 0.1 * (slope - *mean);
            *square += 0.01 * (slope * slope - *square);
            let direction = *mean / first_bias / ((*square / second_bias).sqrt() + 1e-8);
            *parameter -= rate * (direction + schedule.weight_decay as f32 * *parameter);
        }
    }
    if parameters.iter().any(|parameter| !parameter.is_finite()) {
        return Err(FitError::Diverged);
    }
    Ok(layers(&parameters))
}

/// Centres and decorrelates the input: neighbouring bands are nearly equal, and what tells points
/// apart lies in their differences.
fn standardising_layer(examples: &[&Examples]) -> Result<Layer, FitError> {
    let size = examples.first().ok_or(FitError::NoSignal)?.partners.dimensions();
    let rows: Vec<_> =
        examples.iter().flat_map(|shape| shape.partners.rows()).map(|row| (row, 1.0)).collect();
    let count = rows.len() as f64;
    let mut mean = vec![0.0; size];
    for (row, _) in &rows {
        mean.iter_mut().zip(*row).for_each(|(mean, &x)| *mean += f64::from(x) / count);
    }
    let second = outer_sum(size, &rows);
    let covariance = Mat::from_fn(size, size, |i, j| second[(i, j)] / count - mean[i] * mean[j]);
    let mut layer = Layer::linear(whitening(covariance.as_ref(), WHITENING_DAMPING)?.as_ref());
    for (bias, row) in layer.bias.iter_mut().zip(&layer.weights) {
        *bias = -row.iter().zip(&mean).map(|(&weight, mean)| f64::from(weight) * mean).sum::<f64>()
            as f32;
    }
    Ok(layer)
}

struct Batch {
    /// Which of the shape's matches it holds.
    chosen: Vec<u32>,
    /// The queries, their partners, and then strangers.
    rows: Features,
    near: Vec<Vec<(u32, f32)>>,
}

impl Batch {
    fn draw(shape: &Examples, schedule: &Schedule, rng: &mut impl Rng) -> Self {
        let mut some = |of: &Features, wanted: usize| -> Vec<u32> {
            let count = of.row_count();
            index::sample(rng, count, wanted.min(count)).into_iter().map(|row| row as u32).collect()
        };
        let scattered = some(&shape.partners, schedule.batch);
        let strangers =
            some(&shape.strangers, (schedule.strangers.get() * schedule.batch as f64) as usize);
        let neighbourhoods =
            scattered.iter().rev().flat_map(|&row| &shape.near[row as usize]).map(|&(row, _)| row);
        let local = neighbourhoods.take((schedule.local.get() * scattered.len() as f64) as usize);
        let (mut chosen, mut places) = (Vec::new(), vec![None; shape.near.len()]);
        for row in local.chain(scattered.iter().copied()) {
            if chosen.len() < scattered.len() && places[row as usize].is_none() {
                places[row as usize] = Some(chosen.len() as u32);
                chosen.push(row);
            }
        }
        let in_batch = |&(row, apart): &(u32, f32)| Some((places[row as usize]?, apart));
        let near = chosen
            .iter()
            .map(|&row| shape.near[row as usize].iter().filter_map(in_batch).collect())
            .collect();
        let parts = [
            shape.references.select(&chosen),
            shape.partners.select(&chosen),
            shape.strangers.select(&strangers),
        ];
        let values = parts.each_ref().map(Features::values).concat();
        Self { rows: Features::new(shape.partners.dimensions(), values), near, chosen }
    }
}

#[cfg(test)]
pub(crate) mod tests {
    use super::*;

    pub(crate) fn schedule() -> Schedule {
        Schedule {
            seed: 0,
            dimensions: 2,
            hidden: Vec::new(),
            steps: 1,
            batch: 3,
            local: Fraction::of(0.0),
            learning_rate: 0.0,
            weight_decay: 0.0,
            verification: 0.5,
            salience: 0.0,
            salience_reach: 1.0,
            threshold: 3.0,
            match_radius: Fraction::of(0.01),
            positive_radius: Fraction::of(0.02),
            strangers: Fraction::of(0.0),
        }
    }
}
