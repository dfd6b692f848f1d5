//! The loss term that makes a descriptor distinctive where it is dependable.
//!
//! Landmarks are chosen by farthest-point sampling in descriptor space, which picks a point in
//! inverse proportion to its crowding, `cᵢ = Σⱼ (1 + ‖aᵢ − aⱼ‖² / ρ²)⁻²` over the points near it. With
//! `hᵢ` 1 if point `i` finds its match and 0 if not, the share of landmarks that match is about
//! `R = Σ (hᵢ / cᵢ) / Σ (1 / cᵢ)`. Raising `R` with `h` held fixed spreads out the regions that match
//! and draws in those that do not.

use crate::layer::{multiply, rows};
use crate::{Examples, Layer, Schedule};

/// `h` for each of a shape's matches: whether its nearest partner under `layers` is a correct one.
pub(crate) fn hits(shape: &Examples, layers: &[Layer], schedule: &Schedule) -> Vec<f32> {
    let [queries, candidates] = [&shape.references, &shape.partners]
        .map(|input| layers.iter().fold(input.clone(), |rows, layer| layer.apply(&rows)));
    let (width, count) = (schedule.dimensions, candidates.row_count());
    let halves: Vec<f32> =
        candidates.rows().map(|row| row.iter().map(|x| 0.5 * x * x).sum()).collect();
    let (mut hits, mut products) = (Vec::new(), Vec::new());
    for block in queries.values().chunks(64 * width) {
        products.resize(block.len() / width * count, 0.0);
        multiply(&mut products, rows(block, width), rows(candidates.values(), width).transpose());
        for products in products.chunks(count) {
            let cost = |j: usize| halves[j] - products[j];
            let correct = shape.near[hits.len()]
                .iter()
                .filter(|&&(_, apart)| f64::from(apart) <= schedule.match_radius.get());
            let best = correct.map(|&(j, _)| cost(j as usize)).fold(f32::INFINITY, f32::min);
            let nearer: u32 = halves
                .iter()
                .zip(products)
                .map(|(half, product)| u32::from(half - product < best))
                .sum();
            hits.push(f32::from(nearer == 0));
        }
    }
    hits
}

/// Adds the gradient of `−salience · R` in the queries to `slopes`.
pub(crate) fn add_gradient(
    slopes: &mut [f32],
    queries: &[f32],
    near: &[Vec<(u32, f32)>],
    hits: &[f32],
    schedule: &Schedule,
) {
    let (width, reach) = (schedule.dimensions, (schedule.salience_reach as f32).powi(2));
    let point = |index: usize| &queries[index * width..][..width];
    let closeness = |i: usize, j: u32| {
        1.0 / (1.0
            + point(i).iter().zip(point(j as usize)).map(|(a, b)| (a - b) * (a - b)).sum::<f32>()
                / reach)
    };
    let closenesses: Vec<Vec<f32>> = near
        .iter()
        .enumerate()
        .map(|(i, near)| near.iter().map(|&(j, _)| closeness(i, j)).collect())
        .collect();
    let chances: Vec<f32> =
        closenesses.iter().map(|row| 1.0 / row.iter().map(|x| x * x).sum::<f32>()).collect();
    let total: f32 = chances.iter().sum();
    let rate = chances.iter().zip(hits).map(|(chance, hit)| chance * hit).sum::<f32>() / total;
    for (i, (near, closenesses)) in near.iter().zip(&closenesses).enumerate() {
        let in_crowding =
            schedule.salience as f32 * (hits[i] - rate) * chances[i] * chances[i] / total;
        for (&(j, _), closeness) in near.iter().zip(closenesses) {
            let pull = -4.0 * in_crowding * closeness.powi(3) / reach;
            for (axis, (a, b)) in point(i).iter().zip(point(j as usize)).enumerate() {
                slopes[i * width + axis] += pull * (a - b);
                slopes[j as usize * width + axis] -= pull * (a - b);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_gradient_is_that_of_the_stated_rate() {
        let schedule =
            Schedule { salience: 3.0, salience_reach: 1.5, ..crate::training::tests::schedule() };
        let near = [
            vec![(0, 0.0), (1, 0.01), (2, 0.03)],
            vec![(1, 0.0), (0, 0.01)],
            vec![(2, 0.0), (0, 0.03)],
        ];
        let (points, hits) = ([0.0, 0.2, 0.9, -0.3, -0.5, 1.1], [1.0, 0.0, 1.0]);
        let rate = |a: [f64; 6]| {
            let kernel = |i: usize, j: usize| {
                (1.0 + ((a[2 * i] - a[2 * j]).powi(2) + (a[2 * i + 1] - a[2 * j + 1]).powi(2))
                    / 2.25)
                    .powi(-2)
            };
            let chance =
                |i: usize| 1.0 / near[i].iter().map(|&(j, _)| kernel(i, j as usize)).sum::<f64>();
            (chance(0) + chance(2)) / (chance(0) + chance(1) + chance(2))
        };
        let mut slopes = [0.0; 6];
        add_gradient(&mut slopes, &points.map(|x| x as f32), &near, &hits, &schedule);
        for (index, slope) in slopes.into_iter().enumerate() {
            let [up, down] = [1e-6, -1e-6].map(|step| {
                rate(std::array::from_fn(|i| points[i] + if i == index { step } else { 0.0 }))
            });
            assert!((-3.0 * (up - down) / 2e-6 - f64::from(slope)).abs() < 1e-5, "{index}");
        }
    }
}
