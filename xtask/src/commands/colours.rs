//! Colours for vectors: near vectors get near colours.

use core_spectral::Features;

/// Steps of power iteration. The colours need directions of large variance, not exact ones.
const ITERATIONS: usize = 60;

/// Red, green and blue from the three principal components, each spread over its middle 96%.
pub fn principal(features: &Features) -> Vec<[u8; 3]> {
    let size = features.dimensions();
    let sample: Vec<&[f32]> =
        features.rows().step_by(features.row_count().div_ceil(4000)).collect();
    let mean: Vec<f64> = (0..size)
        .map(|i| sample.iter().map(|row| f64::from(row[i])).sum::<f64>() / sample.len() as f64)
        .collect();
    let along = |row: &[f32], axis: &[f64]| -> f64 {
        (0..size).map(|i| (f64::from(row[i]) - mean[i]) * axis[i]).sum()
    };
    let mut axes: Vec<Vec<f64>> = Vec::new();
    let mut colours = vec![[128; 3]; features.row_count()];
    for channel in 0..size.min(3) {
        let mut axis: Vec<f64> =
            (0..size).map(|i| ((i + 1) as f64 * (channel + 1) as f64).sin()).collect();
        for _ in 0..ITERATIONS {
            let mut next = vec![0.0; size];
            for row in &sample {
                let weight = along(row, &axis);
                (0..size).for_each(|i| next[i] += weight * (f64::from(row[i]) - mean[i]));
            }
            for earlier in &axes {
                let overlap: f64 = next.iter().zip(earlier).map(|(a, b)| a * b).sum();
                (0..size).for_each(|i| next[i] -= overlap * earlier[i]);
            }
            let length = next.iter().map(|x| x * x).sum::<f64>().sqrt().max(f64::MIN_POSITIVE);
            axis = next.into_iter().map(|x| x / length).collect();
        }
        let mut spread: Vec<f64> = sample.iter().map(|row| along(row, &axis)).collect();
        spread.sort_by(f64::total_cmp);
        let (low, high) = (spread[spread.len() / 50], spread[spread.len() - 1 - spread.len() / 50]);
        for (colour, row) in colours.iter_mut().zip(features.rows()).filter(|_| high > low) {
            colour[channel] =
                (30.0 + 215.0 * ((along(row, &axis) - low) / (high - low)).clamp(0.0, 1.0)) as u8;
        }
        axes.push(axis);
    }
    colours
}
