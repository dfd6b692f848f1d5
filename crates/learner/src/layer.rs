//! An affine map of feature rows.

use core_spectral::Features;
use faer::{Accum, MatMut, MatRef};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

/// Rows a task; fixed, so that rounding does not depend on the number of threads.
const BLOCK: usize = 512;

/// `y = W x + b`, followed by `max(y, 0)` if it is rectified.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Layer {
    /// The rows of `W`, one for each output.
    pub weights: Vec<Vec<f32>>,
    /// `b`.
    pub bias: Vec<f32>,
    /// Whether negative outputs become zero.
    pub rectified: bool,
}

impl Layer {
    pub(crate) fn linear(matrix: MatRef<'_, f64>) -> Self {
        let weights =
            matrix.row_iter().map(|row| row.iter().map(|&x| x as f32).collect()).collect();
        Self { weights, bias: vec![0.0; matrix.nrows()], rectified: false }
    }

    /// The length of the output, if the layer takes rows of length `inputs`.
    pub fn outputs(&self, inputs: usize) -> Option<usize> {
        let fits = self.weights.len() == self.bias.len()
            && self.weights.iter().all(|row| row.len() == inputs);
        Some(self.bias.len()).filter(|&outputs| fits && outputs > 0)
    }

    /// Maps every row.
    ///
    /// # Panics
    /// If the rows' length does not suit the layer; see [`outputs`](Self::outputs).
    pub fn apply(&self, input: &Features) -> Features {
        let inputs = input.dimensions();
        let outputs = self.outputs(inputs).expect("the layer must fit its input");
        let weights = self.weights.concat();
        let mut values = vec![0.0; input.row_count() * outputs];
        values
            .par_chunks_mut(BLOCK * outputs)
            .zip(input.values().par_chunks(BLOCK * inputs))
            .for_each(|(output, input)| {
                affine(output, input, &weights, &self.bias, self.rectified)
            });
        Features::new(outputs, values)
    }
}

/// Rows stored one after another, as a matrix.
pub(crate) fn rows(values: &[f32], width: usize) -> MatRef<'_, f32> {
    MatRef::from_row_major_slice(values, values.len() / width, width)
}

/// Overwrites `output`, stored by rows, with `left · right`.
pub(crate) fn multiply(output: &mut [f32], left: MatRef<'_, f32>, right: MatRef<'_, f32>) {
    let output = MatMut::from_row_major_slice_mut(output, left.nrows(), right.ncols());
    core_spectral::multiply(output, Accum::Replace, left, right, 1.0);
}

/// A layer's map on flat arrays.
pub(crate) fn affine(
    output: &mut [f32],
    input: &[f32],
    weights: &[f32],
    bias: &[f32],
    rectified: bool,
) {
    let inputs = weights.len() / bias.len();
    multiply(output, rows(input, inputs), rows(weights, inputs).transpose());
    let floor = if rectified { 0.0 } else { f32::NEG_INFINITY };
    for row in output.chunks_exact_mut(bias.len()) {
        for (value, bias) in row.iter_mut().zip(bias) {
            let sum = *value + bias;
            *value = if sum < floor { floor } else { sum };
        }
    }
}
