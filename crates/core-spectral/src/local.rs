//! What a few hundred squared eigenfunctions miss: curvature finer than their wavelength, and the
//! directions in which the geometry changes. Both follow from edge lengths alone.
//!
//! Model files rely on every constant here. Other constants need other names in the model format.

use std::f64::consts::PI;

use crate::eigen::{Diffusion, stripes};
use crate::{Eigenpairs, Laplacian, SolveError, parallel};

/// The duration of a diffusion step, over the area.
const STEP: f64 = 0.006 * 0.006;

/// The steps of diffusion after which the curvature is read.
const CURVATURE_STEPS: [usize; 6] = [1, 2, 4, 8, 16, 32];

/// The curvatures whose slopes are measured, by their place among those.
const SLOPING_CURVATURES: [usize; 2] = [3, 5];

/// The heat kernels whose slopes are measured. Each fades over this many eigenvalues, by Weyl's law.
const KERNEL_MODES: [f64; 4] = [3.0, 10.0, 30.0, 80.0];

const FIELDS: usize = KERNEL_MODES.len() + SLOPING_CURVATURES.len();
const SLOPES: usize = FIELDS * (FIELDS + 1) / 2;

/// The vertices that one thread takes at a time.
const CHUNK: usize = 1024;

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
            Self::Slopes => SLOPES,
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

/// Every value of every group at the first `vertices`, one field after another.
pub(crate) fn measure<T: Copy + Into<f64> + Sync>(
    laplacian: &Laplacian,
    angle_defects: Vec<f64>,
    pairs: &Eigenpairs<T>,
    vertices: usize,
) -> Result<Vec<f32>, SolveError> {
    let area = laplacian.area();
    let measure = |diffusion: &mut Diffusion<'_>| {
        let curvatures = curvatures(angle_defects, area, diffusion);
        let mut fields = log_heat_kernels(pairs, area);
        fields.extend(SLOPING_CURVATURES.map(|index| curvatures[index].clone()));
        let mixed = (0..FIELDS).flat_map(|i| (i + 1..FIELDS).map(move |j| (i, j)));
        let products = Vec::from_iter((0..FIELDS).map(|i| (i, i)).chain(mixed));
        let energies = diffusion.spread_energies(&fields, &products)?;
        let mut all = vec![0.0; Local::TOTAL * vertices];
        parallel::for_each(stripes(all.chunks_mut(vertices.max(1)), CHUNK), |chunk, mut stripe| {
            for (offset, vertex) in (0..stripe[0].len()).zip(chunk * CHUNK..) {
                let slopes = slopes(energies.at(vertex).map(|energy| energy * area), &products);
                let values = curvatures.iter().map(|field| field[vertex]).chain(slopes);
                stripe
                    .iter_mut()
                    .zip(values)
                    .for_each(|(field, value)| field[offset] = value as f32);
            }
        });
        Ok(all)
    };
    parallel::in_pool(|| {
        Diffusion::with(laplacian.pencil(), pairs.values().len(), STEP * area, measure)
    })?
}

fn curvatures(angle_defects: Vec<f64>, area: f64, diffusion: &mut Diffusion<'_>) -> Vec<Vec<f64>> {
    let mut fields = diffusion.follow(&angle_defects, &CURVATURE_STEPS);
    parallel::for_each(&mut fields, |index, field| {
        let time = CURVATURE_STEPS[index] as f64 * STEP * area;
        field.iter_mut().for_each(|curvature| *curvature = (8.0 * time * *curvature).asinh());
    });
    fields
}

/// `ln Σₖ exp(−νₖ / 4π modes) φₖ(x)²` at unit area, for each of the [`KERNEL_MODES`].
fn log_heat_kernels<T: Copy + Into<f64> + Sync>(pairs: &Eigenpairs<T>, area: f64) -> Vec<Vec<f64>> {
    // The floor serves a component that none of the eigenfunctions reaches.
    let mut kernels = vec![vec![1e-9; pairs.vertices()]; KERNEL_MODES.len()];
    let weights = |value: &f64| {
        let weights = KERNEL_MODES.map(|modes| (-value * area / (4.0 * PI * modes)).exp());
        weights.map(|weight| (weight >= 1e-9).then_some(weight * (area / pairs.square())))
    };
    let weights = Vec::from_iter(pairs.values().iter().map(weights));
    let stripes = stripes(kernels.iter_mut().map(Vec::as_mut_slice), CHUNK);
    parallel::for_each(stripes, |chunk, mut stripe| {
        pulp::Arch::new().dispatch(
            #[inline(always)]
            || {
                for (index, weights) in weights.iter().enumerate() {
                    let entries = &pairs.vector(index)[chunk * CHUNK..];
                    for (sums, weight) in stripe.iter_mut().zip(weights) {
                        let Some(weight) = weight else { continue };
                        for (sum, &entry) in sums.iter_mut().zip(entries) {
                            *sum += weight * entry.into() * entry.into();
                        }
                    }
                }
            },
        );
        stripe.into_iter().flatten().for_each(|sum| *sum = sum.ln());
    });
    kernels
}

/// With `gᵢⱼ = ⟨∇fᵢ, ∇fⱼ⟩` at unit area and diffused for one step, and `sᵢ = √(1 + gᵢᵢ)`: every
/// `½ ln sᵢ`, then every `gᵢⱼ / 2 sᵢ sⱼ`. The 1 quiets the direction of a field that is nearly level.
fn slopes(energies: [f64; SLOPES], products: &[(usize, usize)]) -> [f64; SLOPES] {
    let lengths: [f64; FIELDS] = std::array::from_fn(|i| (1.0 + energies[i].max(0.0)).sqrt());
    std::array::from_fn(|index| match products[index] {
        (i, j) if i == j => 0.5 * lengths[i].ln(),
        (i, j) => 0.5 * (energies[index] / (lengths[i] * lengths[j])).clamp(-1.0, 1.0),
    })
}
