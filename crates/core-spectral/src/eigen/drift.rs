//! Predicts how far the Lanczos blocks have drifted from orthogonality, without touching them.
//!
//! The overlaps `Ω(i, j) = Vᵢᵀ M Vⱼ` obey the Lanczos recurrence in both indices (H. D. Simon's
//! partial reorthogonalisation), driven by rounding errors that are simulated here.

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::lanczos::Step;
use super::tile::{Tile, random_row};

/// The predicted overlaps of the newest two blocks with each block before them.
pub(super) struct Drift {
    previous: Vec<Tile>,
    newest: Vec<Tile>,
    random: ChaCha8Rng,
    /// The coordinates of the vectors that are projected out of every new block.
    watched: Vec<Tile>,
}

impl Drift {
    pub(super) fn new() -> Self {
        let random = ChaCha8Rng::seed_from_u64(0);
        Self { previous: Vec::new(), newest: Vec::new(), random, watched: Vec::new() }
    }

    /// Takes in the block that the last of `steps` has made.
    ///
    /// `asymmetry` is `‖A − Aᵀ‖` for that step's `A` as computed: a sample of the solve's rounding error.
    pub(super) fn advance(&mut self, steps: &[Step], asymmetry: f64) {
        let last = steps.len() - 1;
        let size = |step: &Step| step.diagonal.norm() + step.coupling.norm();
        let (inverse, last_size) = (steps[last].coupling.upper_inverse(), size(&steps[last]));
        let overlap = |of: &[Tile], index: usize| of.get(index).copied().unwrap_or_default();
        let mut next = Vec::with_capacity(steps.len());
        for (index, step) in steps.iter().enumerate() {
            let rounding = asymmetry / 8.0 * size(step) / last_size
                + f64::EPSILON / 4.0 * (size(step) + last_size);
            let mut sum = Tile(std::array::from_fn(|_| random_row(&mut self.random))) * rounding;
            if index < last {
                sum = sum + step.diagonal * self.newest[index]
                    - self.newest[index] * steps[last].diagonal
                    + step.coupling.transpose() * overlap(&self.newest, index + 1)
                    - overlap(&self.previous, index) * steps[last - 1].coupling.transpose();
                if index > 0 {
                    sum = sum + steps[index - 1].coupling * self.newest[index - 1];
                }
            }
            next.push(sum * inverse);
        }
        let along = self.watched.iter().zip(&next).map(|(own, &overlap)| own.transpose() * overlap);
        let along = along.fold(Tile::default(), |sum, term| sum + term);
        next.iter_mut()
            .zip(&self.watched)
            .for_each(|(overlap, &own)| *overlap = *overlap - own * along);
        self.previous = std::mem::replace(&mut self.newest, next);
    }

    /// The largest overlap of the newest block.
    pub(super) fn largest(&self) -> f64 {
        largest(&self.newest)
    }

    /// That of the next block, if it grows as it last did.
    pub(super) fn upcoming(&self) -> f64 {
        self.largest().powi(2) / largest(&self.previous).max(1e-12)
    }

    /// How many leading blocks it takes to cover every overlap of the newest block above `level`.
    pub(super) fn blocks_above(&self, level: f64) -> usize {
        self.newest.iter().rposition(|overlap| overlap.norm() > level).map_or(0, |index| index + 1)
    }

    /// Notes that the vectors with these `coordinates` are projected out of every later block.
    pub(super) fn watch(&mut self, coordinates: Vec<Tile>) {
        self.watched = coordinates;
    }

    /// Notes that the newest two blocks are orthogonal to the first `blocks`.
    pub(super) fn clear_both(&mut self, blocks: usize) {
        // What each loses was part of their overlap with each other.
        let lost = self.previous.iter().zip(&self.newest).take(blocks);
        let lost = lost.fold(Tile::default(), |sum, (left, &right)| sum + left.transpose() * right);
        if let Some(overlap) = self.newest.last_mut() {
            *overlap = *overlap - lost;
        }
        self.previous[..blocks].fill(Tile::default());
        self.newest[..blocks].fill(Tile::default());
    }

    /// Notes that the newest block is orthogonal to all others.
    pub(super) fn clear_newest(&mut self) {
        self.newest.fill(Tile::default());
    }
}

fn largest(overlaps: &[Tile]) -> f64 {
    overlaps.iter().map(Tile::norm).fold(0.0, f64::max)
}
