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
/// The same under loose tolerances, for a pencil so large that its solves wait for memory.
const WIDE_WINDOW_SIZE: usize = 100;
const LARGE: usize = 30_000;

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
        let total = window_count::<P>(pencil.size(), count);
        // The ordering leaves a core idle. The last of several windows gets its memory later.
        let touch = || output.touch(if total > 1 { count / total } else { 0 });
        let analysis = parallel::join(|| pencil.analysis(count), touch).0?;
        let weighing = Weighing::new(&analysis.pencil);
        let vectors = 2 * usual_dimension(count / total);
        let workspace = || Workspace::new(analysis, &weighing, vectors);
        let mut workspaces = vec![workspace()?];
        let windows = plan::<P>(&mut workspaces[0].factoriser, count, total)?;
        for _ in 1..workers::<P>(analysis, count, total) {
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
        let (analysis, mut outcomes) = (workspace.factoriser.analysis, Vec::new());
        while let Some(index) = windows.len().checked_sub(1 + next.fetch_add(1, Ordering::Relaxed))
        {
            let found = windows[index].solve(&mut workspace, output);
            let deliver = |basis| found.and_then(|found| found.deliver(analysis, basis, output));
            if index == 0 {
                // The result is about to fill up, and the factor makes room for it.
                outcomes.push((index, deliver(&workspace.into_basis())));
                break;
            }
            outcomes.push((index, deliver(&workspace.basis)));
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
fn narrow_windows(count: usize) -> usize {
    if count <= WINDOW_SIZE { 1 } else { count.div_ceil(WINDOW_SIZE).next_multiple_of(2) }
}

/// The windows for `count` eigenvalues of a pencil of some `size`. On a large one, two threads
/// share an odd last window well enough.
fn window_count<P: Precision>(size: usize, count: usize) -> usize {
    if P::IS_LOOSE && size >= LARGE && count > WINDOW_SIZE {
        count.div_ceil(WIDE_WINDOW_SIZE).max(2)
    } else {
        narrow_windows(count)
    }
}

/// An upper estimate of one window's basis, in units of one vector. It covers a wide window too,
/// which stops sooner.
pub(super) fn basis_vectors(count: usize) -> usize {
    usual_dimension(count / narrow_windows(count)) * 3 / 2
}

/// How many windows are open at once. One window keeps two threads busy, but on a small mesh they
/// often wait for one another. Further windows open only while all fit in the size of the result,
/// or in 1 GB.
fn workers<P>(analysis: &Analysis, count: usize, windows: usize) -> usize {
    let size = analysis.pencil.size();
    let each = (basis_vectors(count) * size + analysis.factor_length()) * size_of::<f64>();
    let affordable = (count * size * size_of::<P>()).max(1 << 30) / each;
    rayon::current_num_threads().min(windows).min(affordable.max(1))
}

/// So many windows in `total`, which share the first `count` eigenvalues.
fn plan<P: Precision>(
    factoriser: &mut Factoriser,
    count: usize,
    total: usize,
) -> Result<Vec<Window>, SolveError> {
    let mut census = Census::new(factoriser.analysis.pencil.spacing());
    let top = census.bound(factoriser, count)?;
    if top.below > count + 2 * WINDOW_SIZE {
        return Err(SolveError::NotConverged);
    }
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
