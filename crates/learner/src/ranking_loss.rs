//! The gradient of the loss that the network minimises.
//!
//! A batch has queries `aᵢ` on the null shape and candidates `bⱼ`, of which `bᵢ` corresponds to `aᵢ`.
//! With `dᵢⱼ = √(‖aᵢ − bⱼ‖² + ε)` and `wᵢⱼ = exp(−dᵢⱼ)`, a query's loss has two terms.
//!
//! - Matching: `−ln(Σ_correct wᵢⱼ / Σ wᵢⱼ)`. The nearest descriptor should be a correct one.
//! - Verification: `mean_positive softplus(dᵢⱼ − τ) + κ · mean_negative softplus(τ − dᵢⱼ)`. One
//!   threshold `τ` should part positives from negatives everywhere, with few false positives.
//!
//! The distance is not squared, so a pair that noise has ruined pulls no harder than any other.

use pulp::{Arch, Simd, WithSimd};

use crate::Schedule;
use crate::layer::{multiply, rows};

/// `ε`, which keeps the distance differentiable at zero.
const SOFTENING: f32 = 0.25;

/// `κ`: a false positive costs this many false negatives, which puts `τ` near a 1% rate.
const FALSE_POSITIVE_COST: f32 = 15.0;

const LANES: usize = 16;

/// The gradient in the queries and then in the candidates, row after row.
///
/// `near[i]` lists the candidates within the negative radius of query `i`, with their geodesic
/// distance over the diameter.
pub(crate) fn gradient(
    queries: &[f32],
    candidates: &[f32],
    near: &[Vec<(u32, f32)>],
    schedule: &Schedule,
) -> Vec<f32> {
    let width = schedule.dimensions;
    let (left, right) = (rows(queries, width), rows(candidates, width));
    let count = right.nrows();
    let mut pulls = vec![0.0; left.nrows() * count];
    multiply(&mut pulls, left, right.transpose());
    let squares = |rows: &[f32]| -> Vec<f32> {
        rows.chunks(width).map(|row| row.iter().map(|x| x * x).sum()).collect()
    };
    let (query_totals, candidate_totals) = Arch::new().dispatch(Pulls {
        pulls: &mut pulls,
        query_squares: &squares(queries),
        candidate_squares: &squares(candidates),
        near,
        schedule,
    });
    // ∂L/∂aᵢ = Σⱼ pᵢⱼ (aᵢ − bⱼ), where pᵢⱼ = (∂L/∂dᵢⱼ) / dᵢⱼ; likewise for bⱼ.
    let mut slopes = vec![0.0; queries.len() + candidates.len()];
    let (in_queries, in_candidates) = slopes.split_at_mut(queries.len());
    multiply(in_queries, rows(&pulls, count), right);
    multiply(in_candidates, rows(&pulls, count).transpose(), left);
    let points = queries.chunks(width).chain(candidates.chunks(width));
    let totals = query_totals.into_iter().chain(candidate_totals);
    for ((slopes, point), total) in slopes.chunks_mut(width).zip(points).zip(totals) {
        for (slope, x) in slopes.iter_mut().zip(point) {
            *slope = (total * x - *slope) / near.len() as f32;
        }
    }
    slopes
}

/// Turns inner products into `pᵢⱼ`, and returns its row and column sums.
struct Pulls<'a> {
    pulls: &'a mut [f32],
    query_squares: &'a [f32],
    candidate_squares: &'a [f32],
    near: &'a [Vec<(u32, f32)>],
    schedule: &'a Schedule,
}

impl WithSimd for Pulls<'_> {
    type Output = (Vec<f32>, Vec<f32>);

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) -> Self::Output {
        let count = self.candidate_squares.len();
        let Schedule { match_radius, positive_radius, verification, threshold, .. } =
            *self.schedule;
        let (verification, odds) = (verification as f32, (threshold as f32).exp());
        let (mut row_sums, mut column_sums) = (Vec::new(), vec![0.0; count]);
        let (mut distances, mut weights) = (vec![0.0; count], vec![0.0; count]);
        for ((pulls, square), near) in
            self.pulls.chunks_exact_mut(count).zip(self.query_squares).zip(self.near)
        {
            let mut least = u32::MAX;
            for ((distance, product), other) in
                distances.iter_mut().zip(&*pulls).zip(self.candidate_squares)
            {
                *distance = ((square + other - 2.0 * product).abs() + SOFTENING).sqrt();
                least = least.min(distance.to_bits());
            }
            // Weights are taken relative to the nearest candidate's, so that they cannot all vanish.
            let least = f32::from_bits(least);
            for (weight, distance) in weights.iter_mut().zip(&distances) {
                *weight = decay(distance - least);
            }
            let (to_share, odds) = (1.0 / sum(&weights), odds * decay(least));
            let accepted = |weight: f32| weight * odds / (1.0 + weight * odds);
            let per_negative = verification * FALSE_POSITIVE_COST / count as f32;
            for ((pull, &weight), distance) in pulls.iter_mut().zip(&weights).zip(&distances) {
                *pull = -(weight * to_share + per_negative * accepted(weight)) / distance;
            }

            let within =
                |radius: f64| near.iter().filter(move |&&(_, apart)| f64::from(apart) <= radius);
            let correct: f32 = within(match_radius.get()).map(|&(j, _)| weights[j as usize]).sum();
            let per_positive = verification / within(positive_radius.get()).count() as f32;
            for &(j, apart) in near {
                let weight = weights[j as usize];
                let mut slope = -weight * to_share;
                if f64::from(apart) <= match_radius.get() {
                    slope += weight / correct;
                }
                if f64::from(apart) <= positive_radius.get() {
                    slope += per_positive * (1.0 - accepted(weight));
                }
                pulls[j as usize] = slope / distances[j as usize];
            }
            row_sums.push(sum(pulls));
            column_sums.iter_mut().zip(&*pulls).for_each(|(sum, pull)| *sum += pull);
        }
        (row_sums, column_sums)
    }
}

/// `exp(−x)` for `x ≥ 0` to five digits, and no less than `exp(−30)`, in steps that vectorise.
#[inline(always)]
fn decay(x: f32) -> f32 {
    // Adding 1.5 · 2²³ rounds to an integer, which then sits in the low bits.
    const ROUNDER: f32 = 12_582_912.0;
    let x = if x < 30.0 { -x } else { -30.0 };
    let rounded = x * std::f32::consts::LOG2_E + ROUNDER;
    let rest = x - (rounded - ROUNDER) * std::f32::consts::LN_2;
    let series =
        1.0 + rest * (1.0 + rest * (0.5 + rest * (1.0 / 6.0 + rest * (1.0 / 24.0 + rest / 120.0))));
    series * f32::from_bits(rounded.to_bits().wrapping_add(127) << 23)
}

#[inline(always)]
fn sum(values: &[f32]) -> f32 {
    let (blocks, rest) = values.as_chunks::<LANES>();
    let mut lanes = [0.0; LANES];
    for block in blocks {
        lanes.iter_mut().zip(block).for_each(|(lane, value)| *lane += value);
    }
    lanes.iter().chain(rest).sum()
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::*;

    /// The loss as the module's documentation states it, for three queries in two dimensions.
    fn loss(points: &[f64], near: &[Vec<(u32, f32)>]) -> f64 {
        let softplus = |x: f64| x.exp().ln_1p();
        let (queries, candidates) = points.split_at(6);
        let of_query = |(query, near): (&[f64], &Vec<(u32, f32)>)| {
            let gap = |other: &[f64]| {
                ((query[0] - other[0]).powi(2) + (query[1] - other[1]).powi(2) + 0.25).sqrt()
            };
            let gaps: Vec<f64> = candidates.chunks(2).map(gap).collect();
            let within = |radius: f32| {
                near.iter().filter(move |pair| pair.1 <= radius).map(|pair| gaps[pair.0 as usize])
            };
            let matching = -(within(0.01).map(|d| (-d).exp()).sum::<f64>()
                / gaps.iter().map(|d| (-d).exp()).sum::<f64>())
            .ln();
            let positives =
                within(0.02).map(|d| softplus(d - 3.0)).sum::<f64>() / within(0.02).count() as f64;
            let negatives = gaps.iter().map(|d| softplus(3.0 - d)).sum::<f64>()
                - within(1.0).map(|d| softplus(3.0 - d)).sum::<f64>();
            matching + 0.5 * (positives + 15.0 * negatives / gaps.len() as f64)
        };
        queries.chunks(2).zip(near).map(of_query).sum::<f64>() / 3.0
    }

    #[test]
    fn the_gradient_is_that_of_the_stated_loss() {
        let schedule = crate::training::tests::schedule();
        let near = [
            vec![(0, 0.0), (1, 0.005), (2, 0.015), (3, 0.04)],
            vec![(1, 0.0), (0, 0.005)],
            vec![(2, 0.0)],
        ];
        let rng = &mut rand_chacha::ChaCha8Rng::seed_from_u64(0);
        let points: Vec<f32> = (0..46).map(|_| rng.random_range(-3.0..3.0)).collect();
        for (index, slope) in
            gradient(&points[..6], &points[6..], &near, &schedule).into_iter().enumerate()
        {
            let [up, down] = [1e-5, -1e-5].map(|step| {
                let mut moved: Vec<f64> = points.iter().map(|&x| x.into()).collect();
                moved[index] += step;
                loss(&moved, &near)
            });
            assert!(((up - down) / 2e-5 - f64::from(slope)).abs() < 1e-4, "{index}");
        }
    }
}
