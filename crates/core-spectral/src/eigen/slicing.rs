//! Cuts the wanted part of the spectrum into windows, and solves them side by side.

use std::cmp::Reverse;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use rayon::prelude::*;

use super::analysis::Analysis;
use super::basis::Basis;
use super::factor::Factor;
use super::lanczos::Reorthogonalise;
use super::output::Output;
use super::tile::WIDTH;
use super::window::{Edge, Scratch, Window, usual_dimension};
use super::{Eigenpairs, Pencil, SolveError, output};

/// The most eigenvalues that a window should hold. Fewer cost more factorisations and solves;
/// more cost more reorthogonalisation and memory.
const WINDOW_SIZE: usize = 64;

/// The `count` smallest eigenpairs of a connected pencil.
///
/// If the quick attempt fails a check, careful ones follow with other shifts and starting vectors.
pub(super) fn smallest(pencil: &Pencil, count: usize) -> Result<Eigenpairs, SolveError> {
    const ATTEMPTS: usize = 3;
    let size = pencil.size();
    let workers = workers(size, count).min(window_count(count));
    let mut bases = (0..workers).map(|_| new_basis(size, count)).collect::<Result<Vec<_>, _>>()?;
    // Planning keeps only one thread busy, so another takes the bases' page faults meanwhile.
    let planned = AtomicBool::new(false);
    let prepare = || {
        let prepared = Analysis::new(pencil).map(|analysis| (plan(&analysis, count, 0), analysis));
        planned.store(true, Ordering::Relaxed);
        prepared
    };
    let blocks = usual_dimension(count / window_count(count)) / WIDTH;
    let idle = || !planned.load(Ordering::Relaxed);
    let page_in = || bases.iter_mut().for_each(|basis| basis.page_in(blocks, idle));
    let (mut windows, analysis) = rayon::join(prepare, page_in).0?;
    let mut attempt = 0;
    loop {
        let outcome = windows.and_then(|(windows, scratch)| {
            output::collect(pencil, count, |output| {
                solve_all(&analysis, &windows, bases, scratch, output)
            })
        });
        attempt += 1;
        if outcome.is_ok() || attempt == ATTEMPTS {
            return outcome;
        }
        windows = plan(&analysis, count, attempt);
        bases = (0..workers).map(|_| new_basis(size, count)).collect::<Result<_, _>>()?;
    }
}

fn new_basis(size: usize, count: usize) -> Result<Basis, SolveError> {
    Basis::new(size, 2 * usual_dimension(count / window_count(count)).div_ceil(WIDTH))
}

/// Solves the windows with a worker for each basis: from the highest down, the usual order of cost.
fn solve_all(
    analysis: &Analysis,
    windows: &[Window],
    bases: Vec<Basis>,
    scratch: Scratch,
    output: &Output,
) -> Result<(), SolveError> {
    let (count, next) = (output.count(), AtomicUsize::new(0));
    let work = |(mut basis, mut kept): (Basis, Option<Scratch>)| {
        let mut outcomes = Vec::new();
        while let Some(index) = windows.len().checked_sub(1 + next.fetch_add(1, Ordering::Relaxed))
        {
            let mut scratch = kept.map_or_else(|| Scratch::new(analysis), Ok)?;
            let found = windows[index].solve(analysis, &mut basis, &mut scratch, count);
            // Memory peaks towards the end, so give up what the windows left will not need.
            let left = windows.len().saturating_sub(next.load(Ordering::Relaxed));
            kept = (left > 0).then_some(scratch);
            if left == 1 {
                // The lowest window has a smaller basis.
                basis.release_beyond(usual_dimension(windows[0].expected) * 5 / 8 / WIDTH);
            }
            outcomes.push((index, found.and_then(|found| found.deliver(analysis, &basis, output))));
            if matches!(outcomes.last(), Some((_, Err(_)))) {
                break;
            }
        }
        Ok(outcomes)
    };
    let mut scratch = Some(scratch);
    let workers: Vec<_> = bases.into_iter().map(|basis| (basis, scratch.take())).collect();
    let mut outcomes =
        workers.into_par_iter().map(work).collect::<Result<Vec<_>, SolveError>>()?.concat();
    outcomes.sort_by_key(|&(index, _)| Reverse(index));
    // No window overcounts, so if their ranks meet exactly, none has missed an eigenvalue.
    let mut boundary = windows[windows.len() - 1].high.below;
    for (_, ranks) in outcomes {
        let ranks = ranks?;
        boundary = boundary.filter(|&rank| rank == ranks.end).map(|_| ranks.start);
    }
    if boundary == Some(0) { Ok(()) } else { Err(SolveError::Incomplete) }
}

/// An even number, if more than one, so that two threads finish together.
fn window_count(count: usize) -> usize {
    if count <= WINDOW_SIZE { 1 } else { count.div_ceil(WINDOW_SIZE).next_multiple_of(2) }
}

/// An upper estimate of one window's basis and factor, in units of one vector.
pub(super) fn workspace_vectors(size: usize, count: usize) -> usize {
    let factor = 6 * size.max(2).ilog2() as usize;
    usual_dimension(count / window_count(count)) * 3 / 2 + factor
}

/// How many windows are open at once: one a thread, but beyond two only while their workspaces
/// fit in twice the size of the result, or in 2 GB.
fn workers(size: usize, count: usize) -> usize {
    let affordable = (2 * count).max((1 << 28) / size) / workspace_vectors(size, count);
    rayon::current_num_threads().min(affordable.max(2))
}

/// Windows that share the first `count` eigenvalues about evenly, and the memory that counted them.
fn plan(
    analysis: &Analysis,
    count: usize,
    attempt: usize,
) -> Result<(Vec<Window>, Scratch), SolveError> {
    let mut scratch = Scratch::new(analysis)?;
    let mut census = Census { analysis, storage: &mut scratch.factor, samples: vec![(0.0, 0)] };
    let nudge = 0.0731 * attempt as f64;
    let top = census.bound(count, nudge)?;
    let total = window_count(count);
    let rank = |position: f64| count as f64 * position / total as f64;
    if census.is_irregular() {
        for edge in 1..total {
            census.count_below(census.value_at(rank(edge as f64)))?;
        }
    }
    // Nothing lies below zero; the margin keeps the null vector clear of the edge.
    let mut edges = vec![Edge { value: -census.value_at(rank(0.5)), below: Some(0) }];
    let value_at = |position: f64| census.value_at(rank(position + nudge));
    let shifts: Vec<f64> = (0..total).map(|index| value_at(index as f64 + 0.5)).collect();
    for pair in shifts.windows(2) {
        let value = pair[0].midpoint(pair[1]);
        let below = (attempt > 0).then(|| census.count_below(value)).transpose()?;
        edges.push(Edge { value, below });
    }
    edges.push(top);
    let policy = |index| match (attempt, index) {
        // Drift mixes neighbouring eigenvectors, which weighs most on the smallest eigenvalues.
        (0, 0) => Reorthogonalise::Beyond(1e-9),
        (0, _) => Reorthogonalise::Beyond(2e-8),
        _ => Reorthogonalise::Always,
    };
    let window = |(index, &shift): (usize, &f64)| Window {
        low: edges[index],
        shift,
        high: edges[index + 1],
        expected: count / total,
        policy: policy(index),
        seed: (attempt * total + index) as u64,
    };
    Ok((shifts.iter().enumerate().map(window).collect(), scratch))
}

/// Samples of `N(λ)`, the number of eigenvalues below `λ`. Each costs a factorisation.
struct Census<'a> {
    analysis: &'a Analysis,
    storage: &'a mut [f64],
    /// `(λ, N(λ))`, ascending.
    samples: Vec<(f64, usize)>,
}

impl Census<'_> {
    fn count_below(&mut self, value: f64) -> Result<usize, SolveError> {
        let below = Factor::new(self.analysis, value, self.storage)?.eigenvalues_below;
        let place = self.samples.partition_point(|&(other, _)| other < value);
        self.samples.insert(place, (value, below));
        Ok(below)
    }

    /// The `λ` with `N(λ) = rank > 0`, by linear interpolation; `None` beyond the samples.
    fn interpolate(&self, rank: f64) -> Option<f64> {
        let above = self.samples.iter().position(|&(_, below)| below as f64 >= rank)?;
        let ((low, fewer), (high, more)) = (self.samples[above - 1], self.samples[above]);
        Some(low + (high - low) * (rank - fewer as f64) / (more - fewer) as f64)
    }

    /// The same, where `N` is taken to be proportional to `λ` beyond the samples.
    fn value_at(&self, rank: f64) -> f64 {
        let (last, below) = self.samples[self.samples.len() - 1];
        self.interpolate(rank).unwrap_or(last * rank / below.max(1) as f64)
    }

    /// Whether some sample is far from Weyl's law, which is then no guide between samples.
    fn is_irregular(&self) -> bool {
        let spacing = self.analysis.pencil.weyl_spacing();
        let deviates = |weyl: f64, below: f64| (weyl - below).abs() > 0.25 * below + 8.0;
        self.samples.iter().any(|&(value, below)| deviates(value / spacing, below as f64))
    }

    /// An edge with at least `count` eigenvalues below it, and few more if the spectrum allows.
    fn bound(&mut self, count: usize, nudge: f64) -> Result<Edge, SolveError> {
        let slack = 8 + (count / 12).min(16);
        let aim = (count + slack / 2) as f64 + 0.382 + nudge;
        let mut value = aim * self.analysis.pencil.weyl_spacing();
        for probe in 0..40 {
            self.count_below(value)?;
            let enough = self.samples.iter().find(|&&(_, below)| below >= count);
            value = match enough {
                // A cluster can make a close bound impossible.
                Some(&(value, below)) if below <= count + (slack << (probe / 3)) => {
                    return Ok(Edge { value, below: Some(below) });
                }
                Some(_) => self.value_at(aim),
                None => value * (self.value_at(aim) / value).powi(1 + probe / 2).min(100.0),
            };
        }
        Err(SolveError::NotConverged)
    }
}
