//! The careful way, which assumes nothing of how eigenvalues are spread.
//!
//! Every interval has a count at both ends. One that holds too many eigenvalues, or on which Lanczos
//! fails, is cut in two. One that is too narrow to cut holds a multiple eigenvalue.

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::census::{Census, Sample};
use super::frame::Workspace;
use super::lanczos::Reorthogonalise;
use super::output::Output;
use super::products::Weighing;
use super::slicing::WINDOW_SIZE;
use super::tile::{Tile, WIDTH};
use super::window::{Edge, Window, usual_dimension};
use super::{Eigenpairs, Pencil, SolveError, output};

/// Where an interval is cut. It is no simple fraction, since eigenvalues often are.
const CUT: f64 = 0.4861;

/// The `count` smallest eigenpairs, which are yet to be checked for orthonormality.
pub(super) fn smallest(pencil: &Pencil, count: usize) -> Result<Eigenpairs, SolveError> {
    let analysis = pencil.analysis(count)?;
    let weighing = Weighing::new(&analysis.pencil);
    let mut workspace = Workspace::new(analysis, &weighing, usual_dimension(WINDOW_SIZE))?;
    let top = Census::new(1.0731 * pencil.spacing()).bound(&mut workspace.factoriser, count)?;
    let noise = 1e-13 * pencil.stiffness_over_mass();
    // Rounding in the matrix may have put a zero eigenvalue a little below zero.
    let mut bottom = Sample::take(&mut workspace.factoriser, -noise.max(1e-3 * top.value))?;
    while bottom.below > 0 && bottom.value.is_finite() {
        bottom = Sample::take(&mut workspace.factoriser, 16.0 * bottom.value)?;
    }
    output::collect(pencil, count, |output| {
        let failures_left = 24 + count / 4;
        Search { workspace, output, noise, failures_left }.solve(bottom, top, 0)
    })
}

struct Search<'a, 'b> {
    workspace: Workspace<'a>,
    output: &'a Output<'b, f64>,
    /// Eigenvalues nearer than this are the same but for rounding.
    noise: f64,
    failures_left: usize,
}

impl Search<'_, '_> {
    /// Delivers the wanted pairs between two samples. `idle` counts the latest cuts in a row that
    /// left one side empty: eigenvalues then huddle, and a narrower window will converge sooner.
    fn solve(&mut self, low: Sample, high: Sample, idle: usize) -> Result<(), SolveError> {
        let inside = high.below.checked_sub(low.below).ok_or(SolveError::Incomplete)?;
        if inside == 0 || low.below >= self.output.count() {
            return Ok(());
        }
        if low.touches(high, self.noise) {
            return self.solve_multiple(low, high);
        }
        let (width, size) = (high.value - low.value, high.value.abs().max(low.value.abs()));
        let middle = low.value + CUT * width;
        if inside <= 2 * WINDOW_SIZE && idle.is_multiple_of(4) {
            let edge = |sample: Sample| Edge { value: sample.value, below: Some(sample.below) };
            let window = Window {
                low: edge(low),
                shift: low.value + (1.0 - CUT) * width,
                high: edge(high),
                reach: high.value,
                unit: size,
                expected: inside,
                policy: Reorthogonalise::Always,
                tolerance: 1e-11,
                seed: middle.to_bits(),
            };
            let found = window.solve(&mut self.workspace, self.output);
            let Workspace { factoriser, basis, .. } = &self.workspace;
            match found.and_then(|found| found.deliver(factoriser.analysis, basis, self.output)) {
                Ok(ranks) if ranks == (low.below..high.below) => return Ok(()),
                Err(error @ SolveError::OutOfMemory { .. }) => return Err(error),
                failed if self.failures_left == 0 => {
                    return failed.and(Err(SolveError::Incomplete));
                }
                _ => self.failures_left -= 1,
            }
        }
        let cut = Sample::take(&mut self.workspace.factoriser, middle)?;
        let idle = if cut.below == low.below || cut.below == high.below { idle + 1 } else { 0 };
        self.solve(low, cut, idle)?;
        self.solve(cut, high, idle)
    }

    /// Any orthonormal vectors of the eigenspace will do. Inverse iteration finds them a block at a
    /// time, from a shift that is far nearer to this eigenvalue than to any other.
    fn solve_multiple(&mut self, low: Sample, high: Sample) -> Result<(), SolveError> {
        const ITERATIONS: usize = 9;
        let (value, width) = (low.value.midpoint(high.value), high.value - low.value);
        let size = value.abs().max(self.workspace.factoriser.analysis.pencil.spacing());
        let mut clear = 0.1 * size;
        while clear > 30.0 * width {
            let mut count = |value| Sample::take(&mut self.workspace.factoriser, value);
            if count(value - clear)?.below == low.below && count(value + clear)?.below == high.below
            {
                break;
            }
            clear /= 10.0;
        }
        let distance = (clear / 30.0).max(width);
        let wanted = high.below.min(self.output.count()) - low.below;
        let mut frame = self.workspace.frame(value - distance, distance)?;
        let mut random = ChaCha8Rng::seed_from_u64(low.below as u64);
        let mut kept = Vec::new();
        for block in 0..wanted.div_ceil(WIDTH) {
            frame.push_random(&mut random)?;
            (0..ITERATIONS).try_for_each(|_| frame.iterate())?;
            kept.push([vec![Tile::default(); block], vec![Tile::identity()]].concat());
        }
        self.output.record(frame.rotate(kept));
        let Workspace { factoriser, basis, .. } = &self.workspace;
        self.output.deliver_basis(factoriser.analysis, basis, low.below, &vec![value; wanted], size)
    }
}
