//! Block Lanczos on `Θ = (K/σ − M)⁻¹ M`, in the inner product of `M`.
//!
//! `Θ` has the pencil's eigenvectors, with eigenvalues `θ = σ / (λ − σ)`.

use faer::Mat;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::SolveError;
use super::basis::Basis;
use super::buffer::Buffer;
use super::dense::symmetric_eigen;
use super::drift::Drift;
use super::factor::Factor;
use super::kernels::{add_combinations, apply_mass, overlaps, transform};
use super::tile::{Row, Tile, WIDTH, random_row};

/// A reorthogonalisation leaves out the blocks whose overlap is below this share of the limit.
const DRIFT_IGNORED: f64 = 0.025;
/// The overlap whose square is no longer negligible, so that one projection does not suffice.
const DRIFT_SEVERE: f64 = 2e-5;

/// Step `j` of `Θ Vⱼ = Vⱼ₋₁ Bⱼ₋₁ᵀ + Vⱼ Aⱼ + Vⱼ₊₁ Bⱼ`.
pub(super) struct Step {
    /// `Aⱼ`, symmetric.
    pub(super) diagonal: Tile,
    /// `Bⱼ`, upper triangular.
    pub(super) coupling: Tile,
}

/// When new blocks are orthogonalised against old ones.
#[derive(Clone, Copy)]
pub(super) enum Reorthogonalise {
    /// When an overlap is predicted to exceed this limit.
    Beyond(f64),
    Always,
}

/// The eigenpairs of `Θ` within the basis, by ascending `θ`.
pub(super) struct Ritz {
    pub(super) values: Vec<f64>,
    /// `‖Θ x − θ x‖` for each pair.
    pub(super) residuals: Vec<f64>,
    /// Each `x` in the basis.
    coordinates: Mat<f64>,
    /// Each `Θ x − θ x` in the newest block.
    remainders: Vec<Row>,
}

/// `M V` for a block `V`, kept as the product `rows · scale` to save a pass over memory.
struct Weighted<'a> {
    rows: &'a mut Buffer,
    scale: Tile,
}

/// A Krylov basis, with one block more than it has steps.
pub(super) struct Lanczos<'a> {
    factor: Factor<'a>,
    basis: &'a mut Basis,
    steps: Vec<Step>,
    newest: Weighted<'a>,
    previous: Weighted<'a>,
    drift: Drift,
    policy: Reorthogonalise,
}

impl<'a> Lanczos<'a> {
    /// Starts `basis` afresh from a seeded random block. Each of `spare` has room for one block.
    pub(super) fn new(
        factor: Factor<'a>,
        basis: &'a mut Basis,
        spare: &'a mut [Buffer; 2],
        policy: Reorthogonalise,
        seed: u64,
    ) -> Result<Self, SolveError> {
        let pencil = &factor.analysis.pencil;
        let [newest, previous] =
            spare.each_mut().map(|rows| Weighted { rows, scale: Tile::identity() });
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        basis.clear();
        let start = basis.grow()?;
        for (index, row) in start[..pencil.size()].iter_mut().enumerate() {
            // White noise in the inner product of M, however uneven the areas.
            let scale = pencil.mass[pencil.diagonal(index)].sqrt();
            *row = random_row(&mut random).map(|entry| entry * scale);
        }
        // One solve keeps rough vectors, whose errors K would magnify, out of the basis.
        factor.solve(start);
        let (steps, drift) = (Vec::new(), Drift::new());
        let mut lanczos = Self { factor, basis, steps, newest, previous, drift, policy };
        lanczos.normalise();
        lanczos.orthonormalise()?;
        Ok(lanczos)
    }

    /// The number of Ritz pairs.
    pub(super) fn dimension(&self) -> usize {
        self.steps.len() * WIDTH
    }

    /// Adds one block.
    pub(super) fn step(&mut self) -> Result<(), SolveError> {
        let (weighted, scale) = (self.newest.rows.rows(), self.newest.scale);
        transform(Some(weighted), &scale, self.basis.grow()?);
        let (earlier, [next]) = self.basis.split_last();
        self.factor.solve(next);
        let computed = scale.transpose() * overlaps(&[weighted], [next])[0][0];
        let diagonal = (computed + computed.transpose()) * 0.5;
        let previous = self.steps.last().map(|step| [-step.coupling.transpose()]);
        let weights: Vec<_> = previous.into_iter().chain([[-computed]]).collect();
        add_combinations(&earlier[earlier.len() - weights.len()..], &weights, [next]);

        std::mem::swap(&mut self.newest, &mut self.previous);
        let (coupling, independence) = self.normalise();
        self.steps.push(Step { diagonal, coupling });
        let drift = self.drift.advance(&self.steps, (computed - computed.transpose()).norm());
        let severe = independence < 1e-4 || drift > DRIFT_SEVERE || !coupling.norm().is_finite();
        match self.policy {
            Reorthogonalise::Beyond(limit) if !severe => {
                if drift > limit {
                    let blocks = self.drift.blocks_above(DRIFT_IGNORED * limit);
                    self.reorthogonalise(blocks.min(self.basis.len() - 2));
                }
            }
            _ => {
                let coupling = self.orthonormalise()? * coupling;
                self.steps.last_mut().expect("a step was just added").coupling = coupling;
                self.drift.clear_newest();
            }
        }
        Ok(())
    }

    /// Cholesky QR of the newest block; returns what [`Tile::cholesky`] does.
    fn normalise(&mut self) -> (Tile, f64) {
        let (_, [newest]) = self.basis.split_last();
        let gram = apply_mass(&self.factor.analysis.pencil, newest, self.newest.rows.rows_mut());
        let (upper, independence) = gram.cholesky();
        self.newest.scale = upper.upper_inverse();
        transform(None, &self.newest.scale, newest);
        (upper, independence)
    }

    /// Makes the newest block orthonormal to the whole basis, and returns the `R` divided out of it.
    ///
    /// Where the Krylov space is exhausted, this magnifies rounding errors into new directions.
    fn orthonormalise(&mut self) -> Result<Tile, SolveError> {
        let mut total = Tile::identity();
        for _ in 0..6 {
            let (earlier, [newest]) = self.basis.split_last();
            let weights = removal(&earlier, [&self.newest]);
            add_combinations(&earlier, &weights, [newest]);
            let (upper, _) = self.normalise();
            total = upper * total;
            if (upper - Tile::identity()).norm() < 0.3 {
                return Ok(total);
            }
        }
        Err(SolveError::Breakdown)
    }

    /// Projects the first `blocks` out of the newest two. Drift grows along the Ritz vectors that
    /// converged first, and those lie almost wholly in the first blocks.
    fn reorthogonalise(&mut self, blocks: usize) {
        let (earlier, [previous, newest]) = self.basis.split_last();
        let weights = removal(&earlier[..blocks], [&self.previous, &self.newest]);
        add_combinations(&earlier[..blocks], &weights, [previous, newest]);
        apply_mass(&self.factor.analysis.pencil, newest, self.newest.rows.rows_mut());
        self.newest.scale = Tile::identity();
        self.drift.clear_both(blocks);
    }

    /// Diagonalises the block tridiagonal matrix of the steps so far.
    pub(super) fn ritz(&self) -> Result<Ritz, SolveError> {
        let size = self.dimension();
        let projected = Mat::from_fn(size, size, |row, column| {
            let step = &self.steps[column / WIDTH];
            match (row / WIDTH).checked_sub(column / WIDTH) {
                Some(0) => step.diagonal.0[row % WIDTH][column % WIDTH],
                Some(1) => step.coupling.0[row % WIDTH][column % WIDTH],
                _ => 0.0,
            }
        });
        let (values, coordinates) = symmetric_eigen(projected.as_ref())?;
        let coupling = self.steps[self.steps.len() - 1].coupling;
        let remainders: Vec<Row> = (0..size)
            .map(|pair| {
                let tail = &coordinates.col_as_slice(pair)[size - WIDTH..];
                coupling.0.map(|row| row.iter().zip(tail).map(|(b, s)| b * s).sum())
            })
            .collect();
        let norm = |row: &Row| row.iter().map(|entry| entry * entry).sum::<f64>().sqrt();
        Ok(Ritz {
            values,
            residuals: remainders.iter().map(norm).collect(),
            coordinates,
            remainders,
        })
    }

    /// Leaves `Θ x / θ` of the chosen Ritz pairs in the basis: one more inverse iteration, for free.
    pub(super) fn finish(self, ritz: &Ritz, chosen: &[usize]) {
        let (size, basis) = (self.dimension(), self.basis);
        basis.rotate(chosen.len(), |row, column| {
            let pair = chosen[column];
            match row.checked_sub(size) {
                None => ritz.coordinates[(row, pair)],
                Some(lane) => ritz.remainders[pair][lane] / ritz.values[pair],
            }
        });
    }
}

/// `−Sᵀ M V` for each source `S` and each target `V`: the weights that project the sources out.
fn removal<const T: usize>(sources: &[&[Row]], targets: [&Weighted<'_>; T]) -> Vec<[Tile; T]> {
    let mut weights = overlaps(sources, targets.map(|target| target.rows.rows()));
    for (weight, target) in weights.as_flattened_mut().iter_mut().zip(targets.iter().cycle()) {
        *weight = -(*weight * target.scale);
    }
    weights
}
