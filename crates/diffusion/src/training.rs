//! Training on pairs of shapes that share a template.

use core_spectral::{Features, symmetric_eigen};
use faer::Mat;
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use shell::Matrix;

use crate::network::{Architecture, Network, Pass, Weights};
use crate::optimiser::Trainee;
use crate::tape::{Spares, Tape};
use crate::{Example, loss};

/// The pairs of shapes in a step. Each takes one thread.
const PAIRS: usize = 2;

/// The points of each shape whose match is sought in a step.
const QUERIES: usize = 384;

/// The length of the odd outputs in the loss. A wrong side then costs as much as a far point.
const ODD_WEIGHT: f32 = 0.3;

/// Directions of the inputs with less than this share of the variance of one are not amplified further.
const WHITENING_FLOOR: f64 = 0.01;

/// How long and how fast to train.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Schedule {
    /// The number of steps.
    pub steps: usize,
    /// The largest learning rate. It is reached in the first 2% of the steps, and then falls to zero.
    pub learning_rate: f32,
    /// How fast weights shrink, relative to the learning rate.
    pub weight_decay: f32,
    /// The distance between descriptors that makes a match `e` times less likely.
    pub temperature: f32,
    /// Chooses the first weights and the pairs.
    pub seed: u64,
}

/// Why no network was trained.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub enum TrainError {
    /// There is nothing to learn from.
    #[error("no two training shapes share points of a template; train on shapes with ground truth")]
    NoPairs,
    /// The loss overflowed.
    #[error("training diverged; lower learning_rate")]
    Diverged,
}

/// `x ↦ (x − mean) · matrix`, which decorrelates the inputs.
pub(crate) struct Whitening {
    mean: Vec<f32>,
    matrix: Features,
}

impl Whitening {
    pub(crate) fn fit(examples: &[&Example]) -> Option<Self> {
        let rows: Vec<&[f32]> = examples.iter().flat_map(|e| e.inputs.rows().step_by(16)).collect();
        let (count, size) = (rows.len(), rows[0].len());
        let mean_of =
            |j: usize| rows.iter().map(|row| f64::from(row[j])).sum::<f64>() / count as f64;
        let mean: Vec<f64> = (0..size).map(mean_of).collect();
        let centred = Mat::from_fn(count, size, |i, j| f64::from(rows[i][j]) - mean[j]);
        let mut covariance = Mat::zeros(size, size);
        let (x, share) = (centred.as_ref(), 1.0 / count as f64);
        core_spectral::multiply(covariance.as_mut(), faer::Accum::Replace, x.transpose(), x, share);
        let spread = |j: usize| covariance[(j, j)].sqrt().max(1e-6);
        let correlation =
            Mat::from_fn(size, size, |i, j| covariance[(i, j)] / (spread(i) * spread(j)));
        let (values, vectors) = symmetric_eigen(correlation.as_ref())?;
        let entry =
            |i: usize, j: usize| vectors[(i, j)] / spread(i) / (values[j] + WHITENING_FLOOR).sqrt();
        let matrix =
            (0..size * size).map(|index| entry(index / size, index % size) as f32).collect();
        Some(Self {
            mean: mean.iter().map(|&x| x as f32).collect(),
            matrix: Features::new(size, matrix),
        })
    }

    fn apply(&self, inputs: &Features) -> Features {
        let mut centred = inputs.clone();
        for row in centred.rows_mut() {
            row.iter_mut().zip(&self.mean).for_each(|(x, mean)| *x -= mean);
        }
        Features::product(centred.view(), self.matrix.view())
    }

    /// Makes the layer `[matrix, bias]` take the inputs as they are.
    fn fold_into(&self, [matrix, bias]: &mut [Features; 2]) {
        *matrix = Features::product(self.matrix.view(), matrix.view());
        for (row, mean) in matrix.rows().zip(&self.mean) {
            bias.values_mut().iter_mut().zip(row).for_each(|(bias, weight)| *bias -= mean * weight);
        }
    }
}

/// Two shapes, and for each the rows whose matches are sought, with their partners.
pub(crate) struct Pair<'a> {
    shapes: [&'a Example; 2],
    queries: [Vec<[u32; 2]>; 2],
}

impl<'a> Pair<'a> {
    /// A shape of any group, and another of its own. Larger groups are drawn more often.
    pub(crate) fn draw(groups: &[Vec<&'a Example>], random: &mut impl Rng) -> Option<Self> {
        let attempt = |_| {
            let group = groups.choose_weighted(random, |group| group.len()).ok()?;
            let shapes: [&Example; 2] = group.choose_multiple_array(random)?;
            let mut shared = shapes[0].shared(shapes[1]);
            let mut some = || shared.partial_shuffle(random, QUERIES).0.to_vec();
            let queries = [some(), some().iter().map(|&[a, b]| [b, a]).collect()];
            (!shared.is_empty()).then_some(Self { shapes, queries })
        };
        (0..1000).find_map(attempt)
    }

    /// The loss, and its gradient by each matrix.
    pub(crate) fn learn(
        &self,
        weights: &Weights<&Features>,
        whitening: &Whitening,
        temperature: f32,
        spares: &mut Spares,
    ) -> (f32, Vec<Features>) {
        let mut tape = Tape::new(std::mem::take(spares));
        let vars = weights.map(|matrix| tape.parameter(matrix));
        let outputs = self.shapes.map(|shape| {
            vars.forward(&mut tape, whitening.apply(&shape.inputs), shape.domain(), Pass::Training)
        });
        let weighted = |odd: Features| {
            let weights = vec![ODD_WEIGHT; odd.row_count()];
            odd.weighted(&weights)
        };
        let [a, b] =
            outputs.map(|[even, odd]| tape.value(even).beside(&weighted(tape.value(odd).clone())));
        let [mut by_a, mut by_b] =
            [&a, &b].map(|rows| Features::zeros(rows.row_count(), rows.dimensions()));
        let there = loss::matching([&a, &b], &self.queries[0], temperature, [&mut by_a, &mut by_b]);
        let back = loss::matching([&b, &a], &self.queries[1], temperature, [&mut by_b, &mut by_a]);

        let split = a.dimensions() - Network::ODD;
        let seeds = outputs.into_iter().zip([by_a, by_b]).flat_map(|([even, odd], gradient)| {
            let (left, right): (Vec<&[f32]>, Vec<&[f32]>) =
                gradient.rows().map(|row| row.split_at(split)).unzip();
            let by_odd = weighted(Features::new(Network::ODD, right.concat()));
            [(even, Features::new(split, left.concat())), (odd, by_odd)]
        });
        let parameters = Vec::from_iter(vars.flat().into_iter().copied());
        let gradients = tape.backward(seeds.collect(), &parameters);
        *spares = tape.into_spares();
        (there + back, gradients)
    }
}

/// Trains a network to give each template point one descriptor on all shapes of its group.
pub fn train(
    groups: &[Vec<&Example>],
    architecture: Architecture,
    schedule: Schedule,
) -> Result<Network, TrainError> {
    let Schedule { steps, learning_rate, weight_decay, temperature, seed } = schedule;
    let random = &mut ChaCha8Rng::seed_from_u64(seed);
    Pair::draw(groups, random).ok_or(TrainError::NoPairs)?;
    let whitening = Whitening::fit(&groups.concat()).ok_or(TrainError::Diverged)?;
    let blanks = architecture.blanks(whitening.mean.len());
    let mut trainees: Vec<Trainee> =
        blanks.flat().iter().map(|blank| Trainee::new(blank.filled(random), blank.role)).collect();
    let mut spares: [Spares; PAIRS] = Default::default();

    for step in 1..=steps {
        interrupt::point();
        let pairs: Option<Vec<Pair<'_>>> = (0..PAIRS).map(|_| Pair::draw(groups, random)).collect();
        let weights = blanks.with(trainees.iter().map(|trainee| &trainee.value));
        let learn =
            |(pair, spares): (&Pair<'_>, _)| pair.learn(&weights, &whitening, temperature, spares);
        let lessons: Vec<_> =
            pairs.ok_or(TrainError::NoPairs)?.par_iter().zip(&mut spares).map(learn).collect();
        if lessons.iter().any(|(loss, _)| !loss.is_finite()) {
            return Err(TrainError::Diverged);
        }
        let done = step as f32 / (steps + 1) as f32;
        let rate = learning_rate * (50.0 * done).min(1.0 - done);
        trainees.par_iter_mut().enumerate().for_each(|(index, trainee)| {
            let mut gradient = lessons[0].1[index].clone();
            for (_, other) in &lessons[1..] {
                gradient
                    .values_mut()
                    .iter_mut()
                    .zip(other[index].values())
                    .for_each(|(sum, g)| *sum += g);
            }
            trainee.step(gradient, step, rate, weight_decay);
        });
    }

    let mut weights = blanks.with(trainees.into_iter().map(|trainee| trainee.value));
    // Four decimals change no result, and halve the model file.
    let round = |matrix: &Features| {
        let values = matrix.values().iter().map(|x| (x * 1e4).round() / 1e4);
        Features::new(matrix.dimensions(), values.collect())
    };
    weights = weights.map(round);
    whitening.fold_into(&mut weights.first);
    Ok(Network { architecture, handedness: ODD_WEIGHT, weights })
}
