//! A perceptron with rectified hidden layers, and its gradient.

use std::ops::Range;

use rand::Rng;
use rand_distr::StandardNormal;

use crate::Layer;
use crate::layer::{affine, multiply, rows};

/// The shape of a perceptron whose parameters lie in one flat array: for each layer its weights,
/// row by row, and then its bias.
#[derive(Debug, Clone)]
pub(crate) struct Network {
    /// The input's width, each hidden layer's, and the output's.
    widths: Vec<usize>,
}

impl Network {
    pub(crate) fn new(widths: Vec<usize>) -> Self {
        Self { widths }
    }

    fn depth(&self) -> usize {
        self.widths.len() - 1
    }

    fn spans(&self, layer: usize) -> (Range<usize>, Range<usize>) {
        let start: usize =
            self.widths.windows(2).take(layer).map(|pair| (pair[0] + 1) * pair[1]).sum();
        let middle = start + self.widths[layer] * self.widths[layer + 1];
        (start..middle, middle..middle + self.widths[layer + 1])
    }

    /// Random weights that keep the variance of the input, and zero biases.
    pub(crate) fn initial(&self, rng: &mut impl Rng) -> Vec<f32> {
        let mut parameters = Vec::new();
        for pair in self.widths.windows(2) {
            let deviation = (2.0 / pair[0] as f32).sqrt();
            parameters.extend(
                (0..pair[0] * pair[1]).map(|_| deviation * rng.sample::<f32, _>(StandardNormal)),
            );
            parameters.extend(std::iter::repeat_n(0.0, pair[1]));
        }
        parameters
    }

    /// The input and then every layer's output.
    pub(crate) fn forward(&self, parameters: &[f32], input: Vec<f32>) -> Vec<Vec<f32>> {
        let count = input.len() / self.widths[0];
        let mut activations = vec![input];
        for layer in 0..self.depth() {
            let (weights, bias) = self.spans(layer);
            let mut output = vec![0.0; count * bias.len()];
            let hidden = layer + 1 < self.depth();
            affine(
                &mut output,
                &activations[layer],
                &parameters[weights],
                &parameters[bias],
                hidden,
            );
            activations.push(output);
        }
        activations
    }

    /// The gradient in the parameters, given the gradient in the output.
    pub(crate) fn backward(
        &self,
        parameters: &[f32],
        activations: &[Vec<f32>],
        mut slope: Vec<f32>,
    ) -> Vec<f32> {
        let mut gradient = vec![0.0; parameters.len()];
        for layer in (0..self.depth()).rev() {
            let (weights, bias) = self.spans(layer);
            let (inputs, outputs) = (self.widths[layer], self.widths[layer + 1]);
            let input = &activations[layer];
            multiply(
                &mut gradient[weights.clone()],
                rows(&slope, outputs).transpose(),
                rows(input, inputs),
            );
            for row in slope.chunks_exact(outputs) {
                gradient[bias.clone()].iter_mut().zip(row).for_each(|(sum, slope)| *sum += slope);
            }
            if layer > 0 {
                let mut below = vec![0.0; input.len()];
                multiply(&mut below, rows(&slope, outputs), rows(&parameters[weights], inputs));
                for (slope, &value) in below.iter_mut().zip(input) {
                    *slope = if value > 0.0 { *slope } else { 0.0 };
                }
                slope = below;
            }
        }
        gradient
    }

    pub(crate) fn layers(&self, parameters: &[f32]) -> Vec<Layer> {
        let layer = |layer: usize| {
            let (weights, bias) = self.spans(layer);
            Layer {
                weights: parameters[weights]
                    .chunks(self.widths[layer])
                    .map(<[f32]>::to_vec)
                    .collect(),
                bias: parameters[bias].to_vec(),
                rectified: layer + 1 < self.depth(),
            }
        };
        (0..self.depth()).map(layer).collect()
    }
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;

    #[test]
    fn the_gradient_equals_finite_differences() {
        let rng = &mut rand_chacha::ChaCha8Rng::seed_from_u64(3);
        let network = Network::new(vec![3, 5, 4, 2]);
        let parameters: Vec<f32> = network.initial(rng).iter().map(|weight| weight + 0.1).collect();
        let input: Vec<f32> = (0..12).map(|_| rng.sample(StandardNormal)).collect();
        let half_square = |parameters: &[f32]| -> f32 {
            network.forward(parameters, input.clone())[3].iter().map(|y| 0.5 * y * y).sum()
        };
        let activations = network.forward(&parameters, input.clone());
        let gradient = network.backward(&parameters, &activations, activations[3].clone());
        for (index, slope) in gradient.into_iter().enumerate() {
            let [up, down] = [1e-3, -1e-3].map(|step| {
                let mut moved = parameters.clone();
                moved[index] += step;
                half_square(&moved)
            });
            assert!(((up - down) / 2e-3 - slope).abs() < 0.02 * slope.abs().max(1.0), "{index}");
        }
    }
}
