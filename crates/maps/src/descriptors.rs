//! Descriptors of any kind, brought to one scale.

use core_spectral::Features;
use serde::{Deserialize, Serialize};
use shell::{Matrix, Paths};

use crate::Side;

/// The greatest length of the odd dimensions, where two random points are 1 apart in the others.
const ODD_LENGTH: f32 = 0.2;

/// Landmarks tell points apart up to about this distance from them.
const LANDMARK_REACH: f32 = 0.3;

/// The last dimensions of a descriptor, which change sign under a mirror.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Handedness {
    /// How many there are.
    pub dimensions: usize,
    /// Their greatest length.
    pub length: f32,
}

/// Both descriptors, scaled so that two random points are about 1 apart, at every vertex of the
/// shells. Nearness to each landmark is appended.
pub(crate) fn normalised(
    sides: [&Side; 2],
    paths: &[Paths; 2],
    landmarks: &[[u32; 2]],
) -> [Features; 2] {
    let mut whole =
        [0, 1].map(|side| match sides[side].descriptor.row_count() < paths[side].vertex_count() {
            true => sides[side].descriptor.select(&sides[side].nearest_own(&paths[side])),
            false => sides[side].descriptor.clone(),
        });
    let (dimensions, handedness) = (whole[0].dimensions(), sides[0].handedness);
    let even = dimensions - handedness.map_or(0, |odd| odd.dimensions);
    let (mut mean, mut square) = (vec![0.0; even], 0.0);
    for (rows, side) in whole.iter().zip(sides) {
        for (row, &area) in rows.rows().zip(&side.shell.areas) {
            for (mean, &x) in mean.iter_mut().zip(row) {
                *mean += 0.5 * f64::from(area) * f64::from(x);
                square += 0.5 * f64::from(area) * f64::from(x).powi(2);
            }
        }
    }
    let variance = square - mean.iter().map(|x| x * x).sum::<f64>();
    // A constant descriptor must stay constant, and not become its rounding errors.
    let scale = 1.0 / (2.0 * variance).max(1e-8 * square).max(f64::MIN_POSITIVE).sqrt();
    let odd_scale = handedness.map_or(0.0, |odd| ODD_LENGTH / odd.length);

    for (index, rows) in whole.iter_mut().enumerate() {
        for row in rows.rows_mut() {
            let (even, odd) = row.split_at_mut(even);
            even.iter_mut()
                .zip(&mean)
                .for_each(|(x, mean)| *x = ((f64::from(*x) - mean) * scale) as f32);
            odd.iter_mut().for_each(|x| *x *= odd_scale);
        }
        if !landmarks.is_empty() {
            *rows = rows.beside(&nearness(&paths[index], landmarks.iter().map(|pair| pair[index])));
        }
    }
    whole
}

/// The descriptor of the mirror image of `side`, from its [`normalised`] `rows`.
pub(crate) fn mirrored(side: &Side, mut rows: Features) -> Features {
    let end = side.descriptor.dimensions();
    let odd = end - side.handedness.map_or(0, |odd| odd.dimensions)..end;
    rows.rows_mut().flat_map(|row| &mut row[odd.clone()]).for_each(|x| *x = -*x);
    rows
}

/// `exp(−distance / reach)` from each vertex to each landmark, or to some of them if they are many.
fn nearness(paths: &Paths, landmarks: impl ExactSizeIterator<Item = u32>) -> Features {
    let stride = landmarks.len().div_ceil(32);
    let distances: Vec<Vec<f32>> =
        landmarks.step_by(stride).map(|vertex| paths.from(vertex)).collect();
    let weight = 4.0 / (distances.len() as f32).sqrt().max(2.0);
    let row = |vertex: usize| {
        distances.iter().map(move |own| weight * (-own[vertex] / LANDMARK_REACH).exp())
    };
    Features::new(distances.len(), (0..paths.vertex_count()).flat_map(row).collect())
}
