//! Finds the eigenpairs in one interval of the spectrum, from one shift inside it.

use std::ops::Range;

use super::SolveError;
use super::analysis::Analysis;
use super::basis::Basis;
use super::buffer::Buffer;
use super::factor::Factor;
use super::lanczos::{Lanczos, Reorthogonalise, Ritz};
use super::output::Output;
use super::tile::WIDTH;

/// One end of a window.
#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub(super) value: f64,
    /// The number of eigenvalues below it, where they have been counted.
    pub(super) below: Option<usize>,
}

/// An interval of eigenvalues, `low < shift < high`.
pub(super) struct Window {
    pub(super) low: Edge,
    pub(super) shift: f64,
    pub(super) high: Edge,
    /// A guess at the number of eigenvalues inside.
    pub(super) expected: usize,
    pub(super) policy: Reorthogonalise,
    pub(super) seed: u64,
}

/// What a window needs beside its basis. Fresh memory is slow, so a worker keeps it between windows.
pub(super) struct Scratch {
    pub(super) factor: Buffer,
    spare: [Buffer; 2],
}

impl Scratch {
    pub(super) fn new(analysis: &Analysis) -> Result<Self, SolveError> {
        let block = || Buffer::zero_rows(Basis::padded(analysis.pencil.size()));
        Ok(Self { factor: Buffer::zeros(analysis.factor_length())?, spare: [block()?, block()?] })
    }
}

/// A window's eigenvalues. Their vectors are in its basis.
pub(super) struct Found {
    /// The wanted ones, which are the first of `ranks`.
    values: Vec<f64>,
    /// The ranks of all, wanted or not, counted out from the shift's inertia.
    ranks: Range<usize>,
}

impl Found {
    /// Delivers each pair at its rank in the whole spectrum, and returns the window's ranks.
    pub(super) fn deliver(
        self,
        analysis: &Analysis,
        basis: &Basis,
        output: &Output,
    ) -> Result<Range<usize>, SolveError> {
        let blocks = self.values.chunks(WIDTH).zip(basis.blocks());
        for (rank, (values, block)) in (self.ranks.start..).step_by(WIDTH).zip(blocks) {
            output.deliver(&analysis.pencil, &analysis.places, rank, values, block)?;
        }
        Ok(self.ranks)
    }
}

/// The Ritz pairs on one side of the shift.
struct Side {
    /// How many lie inside the window.
    inside: usize,
    /// The wanted ones among them, nearest to the shift first.
    wanted: Vec<usize>,
    /// The largest ratio of a residual to its tolerance: at most 1 once the side is finished.
    excess: f64,
}

/// The usual size of a converged basis for `count` eigenvalues.
pub(super) fn usual_dimension(count: usize) -> usize {
    count * 5 / 2 + 64
}

impl Window {
    /// Finds those of the window's eigenpairs that are among the spectrum's first `count`.
    pub(super) fn solve(
        &self,
        analysis: &Analysis,
        basis: &mut Basis,
        scratch: &mut Scratch,
        count: usize,
    ) -> Result<Found, SolveError> {
        let factor = Factor::new(analysis, self.shift, &mut scratch.factor)?;
        let below = factor.eigenvalues_below;
        let counted = [self.low, self.high].map(|edge| edge.below.map(|rank| rank.abs_diff(below)));
        let largest = analysis.pencil.size() - 2 * WIDTH;
        let usual = usual_dimension(self.expected);
        let mut lanczos = Lanczos::new(factor, basis, &mut scratch.spare, self.policy, self.seed)?;
        let mut checkpoint = usual * 7 / 8;
        loop {
            while lanczos.dimension() < checkpoint.min(largest - WIDTH) {
                lanczos.step()?;
            }
            let (ritz, dimension) = (lanczos.ritz()?, lanczos.dimension());
            let surplus = below.saturating_sub(count);
            let lower = self.side(&ritz, self.low.value, counted[0], surplus..usize::MAX)?;
            let room = count.saturating_sub(below);
            let upper = self.side(&ritz, self.high.value, counted[1], 0..room)?;
            let excess = lower.excess.max(upper.excess);
            if excess <= 1.0 {
                let first = below.checked_sub(lower.inside).ok_or(SolveError::Incomplete)?;
                let chosen: Vec<usize> =
                    lower.wanted.into_iter().rev().chain(upper.wanted).collect();
                let values: Vec<f64> = chosen
                    .iter()
                    .map(|&pair| self.shift + self.shift / ritz.values[pair])
                    .collect();
                lanczos.finish(&ritz, &chosen);
                return Ok(Found { values, ranks: first..below + upper.inside });
            }
            let inside = (lower.inside + upper.inside)
                .max(self.expected)
                .max(counted.iter().flatten().sum());
            if dimension >= (largest - WIDTH).min(6 * usual_dimension(inside)) {
                return Err(SolveError::NotConverged);
            }
            // A step gains up to about one digit.
            let steps = excess.log10().clamp(1.0, 5.0).ceil() as usize;
            checkpoint = dimension + (steps * WIDTH).max(dimension / 32);
        }
    }

    /// Judges the Ritz pairs between the shift and `edge`, of which those at the places `wanted`
    /// (counting from the shift) must converge.
    ///
    /// By interlacing, there are never more Ritz values there than eigenvalues.
    fn side(
        &self,
        ritz: &Ritz,
        edge: f64,
        counted: Option<usize>,
        wanted: Range<usize>,
    ) -> Result<Side, SolveError> {
        let threshold = self.shift / (edge - self.shift);
        let mut pairs: Vec<usize> = (0..ritz.values.len()).collect();
        if threshold > 0.0 {
            pairs.reverse();
        }
        let inside = pairs.partition_point(|&pair| ritz.values[pair] / threshold > 1.0);
        let mut excess = match counted {
            Some(count) if inside > count => return Err(SolveError::Incomplete),
            Some(count) if inside < count => 1e3,
            Some(_) => 0.0,
            // No Ritz value outside may be so uncertain that it could yet move in.
            None => pairs[inside..]
                .iter()
                .map(|&pair| ritz.residuals[pair] / (ritz.values[pair] - threshold).abs())
                .fold(0.0, f64::max),
        };
        let end = wanted.end.min(inside);
        let wanted = pairs[wanted.start.min(end)..end].to_vec();
        let beyond = pairs.get(end).map_or(0.0, |&pair| ritz.values[pair]);
        let accuracy = match self.policy {
            Reorthogonalise::Beyond(_) => 1e-7,
            Reorthogonalise::Always => 1e-11,
        };
        for &pair in &wanted {
            let value = ritz.values[pair];
            // Residual over gap bounds the overlap with the vectors of other windows, and the
            // relative residual in the pencil is about `residual / |θ (θ + 1)|`.
            let scale = (value - beyond).abs().min(10.0 * (value * (value + 1.0)).abs().max(1e-3));
            let tolerance = (accuracy * scale).max(1e-14 * value.abs());
            excess = excess.max(ritz.residuals[pair] / tolerance);
        }
        Ok(Side { inside, wanted, excess })
    }
}
