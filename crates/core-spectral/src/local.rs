//! What a few hundred squared eigenfunctions miss: curvature finer than their wavelength, and the
//! directions in which the geometry changes. Both follow from edge lengths alone.
//!
//! Model files rely on every constant here. Other constants need other names in the model format.

use std::f64::consts::PI;

use rayon::prelude::*;

use crate::eigen::{Diffusion, in_pool};
use crate::{Eigenpairs, Laplacian, SolveError};

/// The duration of a diffusion step, over the area.
const STEP: f64 = 0.006 * 0.006;

/// The steps of diffusion after which the curvature is read.
const CURVATURE_STEPS: [usize; 6] = [1, 2, 4, 8, 16, 32];

/// The curvatures whose slopes are measured, by their place among those.
const SLOPING_CURVATURES: [usize; 2] = [3, 5];

/// The heat kernels whose slopes are measured. Each fades over this many eigenvalues, by Weyl's law.
const KERNEL_MODES: [f64; 4] = [3.0, 10.0, 30.0, 80.0];

const FIELDS: usize = KERNEL_MODES.len() + SLOPING_CURVATURES.len();

/// A group of values for each vertex. None has a unit, or depends on the surface's orientation.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Local {
    /// `asinh(8 t κₜ)`, where `κₜ` is the Gaussian curvature after diffusing for each of six times `t`.
    Curvature,
    /// For six smooth fields, the logarithm of each one's slope, and then the cosine between each
    /// two gradients. The fields are four log heat kernels and two of the curvatures.
    Slopes,
}

impl Local {
    /// The number of values in all groups.
    pub(crate) const TOTAL: usize = Self::Curvature.count() + Self::Slopes.count();

    /// The number of values in the group.
    pub const fn count(self) -> usize {
        match self {
            Self::Curvature => CURVATURE_STEPS.len(),
            Self::Slopes => FIELDS * (FIELDS + 1) / 2,
        }
    }

    /// The place of the group's first value among all.
    pub(crate) fn start(self) -> usize {
        match self {
            Self::Curvature => 0,
            Self::Slopes => Self::Curvature.count(),
        }
    }
}

/// Every value of every group, each as a field over the vertices.
pub(crate) fn measure<T: Copy + Into<f64> + Sync>(
    laplacian: &Laplacian,
    angle_defects: Vec<f64>,
    pairs: &Eigenpairs<T>,
) -> Result<Vec<Vec<f64>>, SolveError> {
    let area = laplacian.area();
    let measure = |diffusion: &mut Diffusion<'_>| {
        let curvatures = curvatures(angle_defects, area, diffusion);
        let mut fields = log_heat_kernels(pairs, area);
        fields.extend(SLOPING_CURVATURES.map(|index| curvatures[index].clone()));
        let slopes = slopes(laplacian, diffusion, &fields);
        curvatures.into_iter().chain(slopes).collect()
    };
    in_pool(|| Diffusion::with(laplacian.pencil(), pairs.values().len(), STEP * area, measure))
}

fn curvatures(angle_defects: Vec<f64>, area: f64, diffusion: &mut Diffusion<'_>) -> Vec<Vec<f64>> {
    let mut fields = diffusion.follow(&angle_defects, &CURVATURE_STEPS);
    fields.par_iter_mut().zip(CURVATURE_STEPS).for_each(|(field, steps)| {
        let time = steps as f64 * STEP * area;
        field.iter_mut().for_each(|curvature| *curvature = (8.0 * time * *curvature).asinh());
    });
    fields
}

/// `ln Σₖ exp(−νₖ / 4π modes) φₖ(x)²` at unit area, for each of the [`KERNEL_MODES`].
fn log_heat_kernels<T: Copy + Into<f64> + Sync>(pairs: &Eigenpairs<T>, area: f64) -> Vec<Vec<f64>> {
    const CHUNK: usize = 2048;
    let kernel = |modes: &f64| {
        let weights = pairs.values().iter().map(|value| (-value * area / (4.0 * PI * modes)).exp());
        let weights = Vec::from_iter(weights.take_while(|&weight| weight >= 1e-9));
        // The floor serves a component that none of the eigenfunctions reaches.
        let mut kernel = vec![1e-9; pairs.vertices()];
        kernel.par_chunks_mut(CHUNK).enumerate().for_each(|(chunk, sums)| {
            for (index, weight) in weights.iter().enumerate() {
                let weight = weight * (area / pairs.square());
                let entries = pairs.vector(index)[chunk * CHUNK..].iter().map(|&x| x.into());
                sums.iter_mut().zip(entries).for_each(|(sum, x): (_, f64)| *sum += weight * x * x);
            }
            sums.iter_mut().for_each(|sum| *sum = sum.ln());
        });
        kernel
    };
    KERNEL_MODES.iter().map(kernel).collect()
}

/// With `gᵢⱼ = ⟨∇fᵢ, ∇fⱼ⟩` at unit area and diffused for one step, and `sᵢ = √(1 + gᵢᵢ)`: every
/// `½ ln sᵢ`, then every `gᵢⱼ / 2 sᵢ sⱼ`. The 1 quiets the direction of a field that is nearly level.
fn slopes(
    laplacian: &Laplacian,
    diffusion: &mut Diffusion<'_>,
    fields: &[Vec<f64>],
) -> Vec<Vec<f64>> {
    let mixed: Vec<(usize, usize)> =
        (0..FIELDS).flat_map(|i| (i + 1..FIELDS).map(move |j| (i, j))).collect();
    let pairs = Vec::from_iter((0..FIELDS).map(|i| (i, i)).chain(mixed.iter().copied()));
    let energy =
        |&(i, j): &(usize, usize)| laplacian.pencil().energy_shares(&fields[i], &fields[j]);
    let mut products = Vec::from_par_iter(pairs.par_iter().map(energy));
    diffusion.spread(&mut products);
    products.iter_mut().flatten().for_each(|product| *product *= laplacian.area());
    let (squares, others) = products.split_at_mut(FIELDS);
    squares.iter_mut().flatten().for_each(|square| *square = (1.0 + square.max(0.0)).sqrt());
    for (&(i, j), products) in mixed.iter().zip(others) {
        for ((product, first), second) in products.iter_mut().zip(&squares[i]).zip(&squares[j]) {
            *product = 0.5 * (*product / (first * second)).clamp(-1.0, 1.0);
        }
    }
    squares.par_iter_mut().flatten_iter().for_each(|slope| *slope = 0.5 * slope.ln());
    products
}
