//! Finds the eigenpairs in one interval of the spectrum, from one shift inside it.

use std::ops::Range;

use super::SolveError;
use super::analysis::Analysis;
use super::basis::Basis;
use super::forecast::Forecast;
use super::frame::Workspace;
use super::lanczos::{Lanczos, Reorthogonalise, Ritz};
use super::output::Output;
use super::precision::Precision;
use super::tile::WIDTH;

/// The share of the tolerance that the forecast has usually reached when a window converges.
const FORECAST_MARGIN: f64 = 0.3;
/// The share of the tolerance below which a block's weight in an eigenvector is left out.
const NEGLIGIBLE: f64 = 1e-4;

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
    /// About the highest eigenvalue that is wanted.
    pub(super) reach: f64,
    /// That of `Θ`: about as large as the shift, or as the window if it reaches zero.
    pub(super) unit: f64,
    /// A guess at the number of eigenvalues inside.
    pub(super) expected: usize,
    pub(super) policy: Reorthogonalise,
    /// See [`Precision::CONVERGED`].
    pub(super) tolerance: f64,
    pub(super) seed: u64,
}

/// The eigenpairs of a window. The vectors of the wanted ones are the first of the basis.
pub(super) struct Found {
    /// The ranks of all in the whole spectrum, wanted or not, counted out from the shift's inertia.
    ranks: Range<usize>,
    /// The wanted eigenvalues, from the first rank on.
    values: Vec<f64>,
    unit: f64,
}

impl Found {
    /// Delivers the wanted pairs, and returns the ranks of all.
    pub(super) fn deliver<P: Precision>(
        self,
        analysis: &Analysis,
        basis: &Basis,
        output: &Output<P>,
    ) -> Result<Range<usize>, SolveError> {
        output.deliver_basis(analysis, basis, self.ranks.start, &self.values, self.unit)?;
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
    2 * count + 108
}

impl Window {
    /// Iterates until those of the window's eigenpairs that `output` wants have converged.
    pub(super) fn solve<P: Precision>(
        &self,
        workspace: &mut Workspace,
        output: &Output<P>,
    ) -> Result<Found, SolveError> {
        let (count, size) = (output.count(), workspace.factoriser.analysis.pencil.size());
        let frame = workspace.frame(self.shift, self.unit)?;
        let below = frame.eigenvalues_below();
        let counted = [self.low, self.high].map(|edge| edge.below.map(|rank| rank.abs_diff(below)));
        let largest = size - 2 * WIDTH;
        let forecasts = [self.low.value, self.reach].map(|end| self.forecast_at(end));
        let mut lanczos = Lanczos::new(frame, self.policy, forecasts, self.seed)?;
        // A test of convergence costs as much as a step, so the first waits for the forecast.
        let patience = (usual_dimension(self.expected) + 2 * WIDTH).min(largest - WIDTH);
        while lanczos.dimension() < patience
            && lanczos.forecast() > FORECAST_MARGIN * self.tolerance
        {
            lanczos.step()?;
        }
        loop {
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
                let values: Vec<f64> =
                    chosen.iter().map(|&pair| self.shift + self.unit / ritz.values[pair]).collect();
                output.record(lanczos.finish(&ritz, &chosen, NEGLIGIBLE * self.tolerance));
                return Ok(Found { ranks: first..below + upper.inside, values, unit: self.unit });
            }
            let inside = (lower.inside + upper.inside)
                .max(self.expected)
                .max(counted.iter().flatten().sum());
            if dimension >= (largest - WIDTH).min(3 * usual_dimension(inside)) {
                return Err(SolveError::NotConverged);
            }
            // A step gains up to about one digit.
            let steps = excess.log10().clamp(1.0, 5.0).ceil() as usize;
            let checkpoint = dimension + (steps * WIDTH).max(dimension / 32);
            while lanczos.dimension() < checkpoint.min(largest - WIDTH) {
                lanczos.step()?;
            }
        }
    }

    fn forecast_at(&self, end: f64) -> Forecast {
        // Residuals are relative to the eigenvalue, so those near zero take more steps.
        Forecast::new(self.unit / (end - self.shift), (self.unit / end).powi(2).max(1.0))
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
        let threshold = self.unit / (edge - self.shift);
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
        for &pair in &wanted {
            let value = ritz.values[pair];
            // Residual over gap bounds the overlap with the vectors of other windows, and the
            // relative residual in the pencil is about `residual · u / (θ² λ)`.
            let inverse = (value * (value * self.shift / self.unit + 1.0)).abs().max(1e-3);
            let scale = (value - beyond).abs().min(inverse);
            let tolerance = (self.tolerance * scale).max(1e-14 * value.abs());
            excess = excess.max(ritz.residuals[pair] / tolerance);
        }
        Ok(Side { inside, wanted, excess })
    }
}
