//! The quick way: cuts the wanted part of the spectrum into windows, and solves them side by side.

use std::cmp::Reverse;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::analysis::Analysis;
use super::census::Census;
use super::factor::Factoriser;
use super::frame::Workspace;
use super::lanczos::Reorthogonalise;
use super::output::Output;
use super::precision::Precision;
use super::products::Weighing;
use super::window::{Edge, Window, usual_dimension};
use super::{Eigenpairs, Pencil, SolveError, output};
use crate::parallel;

/// The most eigenvalues that a window should hold. Fewer cost more factorisations and solves;
/// more cost more reorthogonalisation and memory.
pub(super) const WINDOW_SIZE: usize = 80;

/// The lowest window converges soonest, and takes this much more than an equal share.
const LOWEST_EXTRA: f64 = 0.2;
/// The place of its shift: above the middle, since its upper end is the slower to converge.
const LOWEST_SHIFT: f64 = 0.6;

/// The `count` smallest eigenpairs, which are yet to be checked for orthonormality.
pub(super) fn smallest<P: Precision>(
    pencil: &Pencil,
    count: usize,
) -> Result<Eigenpairs<P>, SolveError> {
    output::collect(pencil, count, |output| {
        // The ordering leaves a core idle.
        let analysis = parallel::join(|| pencil.analysis(count), || output.touch()).0?;
        let weighing = Weighing::new(&analysis.pencil);
        let vectors = 2 * usual_dimension(window_size(count));
        let workspace = || Workspace::new(analysis, &weighing, vectors);
        let mut workspaces = vec![workspace()?];
        let windows = plan::<P>(&mut workspaces[0].factoriser, count)?;
        for _ in 1..workers::<P>(analysis, count) {
            workspaces.push(workspace()?);
        }
        solve_all(&windows, workspaces, output)
    })
}

/// Solves the windows with a worker for each workspace: from the highest down, the usual order of cost.
fn solve_all<P: Precision>(
    windows: &[Window],
    workspaces: Vec<Workspace>,
    output: &Output<P>,
) -> Result<(), SolveError> {
    let next = AtomicUsize::new(0);
    let work = |_, mut workspace: Workspace| {
        let mut outcomes = Vec::new();
        while let Some(index) = windows.len().checked_sub(1 + next.fetch_add(1, Ordering::Relaxed))
        {
            outcomes.push((index, windows[index].solve(&mut workspace, output)));
            if matches!(outcomes.last(), Some((_, Err(_)))) {
                next.store(windows.len(), Ordering::Relaxed);
            }
        }
        outcomes
    };
    let mut outcomes = parallel::map(workspaces, work).concat();
    outcomes.sort_unstable_by_key(|&(index, _)| Reverse(index));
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

fn window_size(count: usize) -> usize {
    count / window_count(count)
}

/// An upper estimate of one window's basis, in units of one vector.
pub(super) fn basis_vectors(count: usize) -> usize {
    usual_dimension(window_size(count)) * 3 / 2
}

/// How many windows are open at once. One window keeps two threads busy, but on a small mesh they
/// often wait for one another. Further windows open only while all fit in the size of the result,
/// or in 1 GB.
fn workers<P>(analysis: &Analysis, count: usize) -> usize {
    let size = analysis.pencil.size();
    let each = (basis_vectors(count) * size + analysis.factor_length()) * size_of::<f64>();
    let affordable = (count * size * size_of::<P>()).max(1 << 30) / each;
    rayon::current_num_threads().min(window_count(count)).min(affordable.max(1))
}

/// Windows that share the first `count` eigenvalues.
fn plan<P: Precision>(
    factoriser: &mut Factoriser,
    count: usize,
) -> Result<Vec<Window>, SolveError> {
    let mut census = Census::new(factoriser.analysis.pencil.spacing());
    let top = census.bound(factoriser, count)?;
    if top.below > count + 2 * WINDOW_SIZE {
        return Err(SolveError::NotConverged);
    }
    let total = window_count(count);
    let rank = |edge: usize| match edge {
        0 => 0.0,
        _ => count as f64 * (edge as f64 + LOWEST_EXTRA) / (total as f64 + LOWEST_EXTRA),
    };
    if census.is_irregular() {
        for edge in 1..total {
            census.count(factoriser, census.value_at(rank(edge)))?;
        }
    }
    let middle = |index: usize| match index {
        0 => census.value_at(LOWEST_SHIFT * rank(1)),
        _ => census.value_at(rank(index).midpoint(rank(index + 1))),
    };
    // Nothing lies below zero; the margin keeps a null vector clear of the edge.
    let edge = |index: usize| match index {
        0 => Edge { value: -0.05 * middle(0), below: Some(0) },
        _ if index == total => Edge { value: top.value, below: Some(top.below) },
        _ => Edge { value: census.value_at(rank(index)), below: None },
    };
    let window = |index: usize| Window {
        low: edge(index),
        shift: middle(index),
        high: edge(index + 1),
        reach: if index + 1 == total {
            census.value_at(count as f64)
        } else {
            edge(index + 1).value
        },
        unit: middle(index),
        expected: (rank(index + 1) - rank(index)) as usize,
        // Drift mixes neighbouring eigenvectors, which weighs most on the smallest eigenvalues.
        policy: Reorthogonalise::Beyond(P::DRIFT / if index == 0 { 20.0 } else { 1.0 }),
        tolerance: P::CONVERGED,
        seed: index as u64,
    };
    Ok((0..total).map(window).collect())
}
