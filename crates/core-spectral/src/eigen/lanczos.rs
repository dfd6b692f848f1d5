//! Block Lanczos on the operator `Θ` of a [`Frame`].

use faer::Mat;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::dense::symmetric_eigen;
use super::drift::Drift;
use super::forecast::Forecast;
use super::frame::Frame;
use super::tile::{Row, Tile, WIDTH};
use super::{Effort, SolveError};

/// A reorthogonalisation leaves out the blocks whose overlap is below this share of the limit.
const DRIFT_IGNORED: f64 = 0.005;
/// The overlap, as a multiple of the limit, that one projection is not trusted to remove.
const DRIFT_SEVERE: f64 = 300.0;
/// The overlap, as a multiple of the limit, that a block may have before it is projected.
const DRIFT_OVERSHOOT: f64 = 10.0;
/// The limit of overlaps that no longer harm the wanted vectors. Much larger ones would bring copies
/// of converged Ritz values into the window.
const DRIFT_LATE: f64 = 1e-3;
/// The steps whose Ritz vectors nearest to the shift are watched.
const WATCHED_STEPS: usize = 5;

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

impl Reorthogonalise {
    /// An error in a block matters only by that block's `weight` in the eigenvectors.
    fn eased(self, weight: f64) -> Self {
        match self {
            Self::Beyond(limit) => Self::Beyond((limit / weight.min(1.0)).min(DRIFT_LATE)),
            Self::Always => Self::Always,
        }
    }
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

/// A Krylov basis, with one block more than it has steps.
pub(super) struct Lanczos<'a> {
    frame: Frame<'a>,
    steps: Vec<Step>,
    drift: Drift,
    /// At both ends of the wanted eigenvalues.
    forecasts: [Forecast; 2],
    policy: Reorthogonalise,
}

impl<'a> Lanczos<'a> {
    /// Starts an empty `frame` from a seeded random block.
    pub(super) fn new(
        mut frame: Frame<'a>,
        policy: Reorthogonalise,
        forecasts: [Forecast; 2],
        seed: u64,
    ) -> Result<Self, SolveError> {
        frame.push_random(&mut ChaCha8Rng::seed_from_u64(seed))?;
        Ok(Self { frame, steps: Vec::new(), drift: Drift::new(), forecasts, policy })
    }

    /// The number of Ritz pairs.
    pub(super) fn dimension(&self) -> usize {
        self.steps.len() * WIDTH
    }

    /// About the largest weight that further blocks will have in a wanted eigenvector.
    pub(super) fn forecast(&self) -> f64 {
        self.forecasts[0].weight().max(self.forecasts[1].weight())
    }

    /// Adds one block.
    pub(super) fn step(&mut self) -> Result<(), SolveError> {
        let policy = self.policy.eased(self.forecast());
        if let Reorthogonalise::Beyond(limit) = policy {
            self.curb_drift(limit)?;
        }
        let computed = self.frame.push_image(self.steps.last().map(|step| step.coupling))?;
        let (coupling, independence) = self.frame.normalise();
        self.steps.push(Step { diagonal: (computed + computed.transpose()) * 0.5, coupling });
        self.drift.advance(&self.steps, (computed - computed.transpose()).norm());
        let is_sound = independence >= 1e-4 && coupling.norm().is_finite();
        match policy {
            Reorthogonalise::Beyond(limit)
                if is_sound && self.drift.largest() <= DRIFT_SEVERE * limit => {}
            Reorthogonalise::Beyond(_) | Reorthogonalise::Always => {
                let coupling = self.frame.orthonormalise()? * coupling;
                self.steps.last_mut().expect("a step was just added").coupling = coupling;
                self.drift.clear_newest();
            }
        }
        let step = &self.steps[self.steps.len() - 1];
        self.forecasts.iter_mut().for_each(|forecast| forecast.advance(step));
        Ok(())
    }

    /// Drift grows along the Ritz vectors that have converged, and each step multiplies it by about
    /// their `θ`. Watching the eight with the largest slows it tenfold. The others lie mostly in the
    /// first blocks, which are projected out before a step would take the drift far beyond `limit`.
    fn curb_drift(&mut self, limit: f64) -> Result<(), SolveError> {
        if self.drift.upcoming() > DRIFT_OVERSHOOT * limit {
            let blocks =
                self.drift.blocks_above(DRIFT_IGNORED * limit).min(self.frame.blocks() - 2);
            let (upper, last) = (self.frame.project(blocks), self.steps.len() - 1);
            self.steps[last].coupling = upper * self.steps[last].coupling;
            self.drift.clear_both(blocks);
        }
        if self.steps.len() == WATCHED_STEPS + 1 {
            let Ritz { values, coordinates, .. } = self.ritz_after(WATCHED_STEPS)?;
            let mut pairs = Vec::from_iter(0..values.len());
            pairs.sort_unstable_by(|&a, &b| values[b].abs().total_cmp(&values[a].abs()));
            let tile =
                |block| Tile::from_fn(|row, lane| coordinates[(block * WIDTH + row, pairs[lane])]);
            let tiles = Vec::from_iter((0..WATCHED_STEPS).map(tile));
            self.frame.watch(&tiles);
            self.drift.watch(tiles);
        }
        Ok(())
    }

    /// Diagonalises the block tridiagonal matrix of the steps so far.
    pub(super) fn ritz(&self) -> Result<Ritz, SolveError> {
        self.ritz_after(self.steps.len())
    }

    fn ritz_after(&self, steps: usize) -> Result<Ritz, SolveError> {
        let size = steps * WIDTH;
        let projected = Mat::from_fn(size, size, |row, column| {
            let step = &self.steps[column / WIDTH];
            match (row / WIDTH).checked_sub(column / WIDTH) {
                Some(0) => step.diagonal.0[row % WIDTH][column % WIDTH],
                Some(1) => step.coupling.0[row % WIDTH][column % WIDTH],
                _ => 0.0,
            }
        });
        let (values, coordinates) = symmetric_eigen(projected.as_ref())?;
        let coupling = self.steps[steps - 1].coupling;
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
    pub(super) fn finish(self, ritz: &Ritz, chosen: &[usize], negligible: f64) -> Effort {
        let weight = |row: usize, pair: usize| match row.checked_sub(self.dimension()) {
            None => ritz.coordinates[(row, pair)],
            Some(lane) => ritz.remainders[pair][lane] / ritz.values[pair],
        };
        let weights = |pairs: &[usize]| {
            let tile = |block: usize| {
                Tile::from_fn(|row, lane| {
                    pairs.get(lane).map_or(0.0, |&pair| weight(block * WIDTH + row, pair))
                })
            };
            let mut tiles = Vec::from_iter((0..self.frame.blocks()).map(tile));
            // Pairs that converged early have `negligible` weights in the last blocks.
            while tiles.pop_if(|tile| tile.norm() < negligible).is_some() {}
            tiles
        };
        let weights = chosen.chunks(WIDTH).map(weights).collect();
        self.frame.rotate(weights)
    }
}
