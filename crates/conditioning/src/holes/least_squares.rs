//! Sparse linear least squares for points in space.

use faer::dyn_stack::{MemBuffer, MemStack, StackReq};
use faer::sparse::linalg::amd;
use faer::sparse::linalg::cholesky::simplicial;
use faer::sparse::{SparseColMat, Triplet};
use faer::{Conj, Mat, Par};
use glam::DVec3;

/// One equation, `Σ weight · x[unknown] = target`.
#[derive(Debug, Clone, Default)]
pub(super) struct Equation {
    /// Each unknown at most once.
    pub(super) terms: Vec<(usize, f64)>,
    pub(super) target: DVec3,
}

/// The points that minimise the sum of the squared residuals, unless they are undetermined.
pub(super) fn solve(equations: &[Equation], unknowns: usize) -> Option<Vec<DVec3>> {
    let rank = elimination_ranks(equations, unknowns)?;
    let mut entries = Vec::new();
    let mut solution = Mat::<f64>::zeros(unknowns, 3);
    for Equation { terms, target } in equations {
        for &(row, weight) in terms {
            for axis in 0..3 {
                solution[(rank[row], axis)] += weight * target[axis];
            }
            let upper = terms.iter().filter(|&&(column, _)| rank[row] <= rank[column]);
            entries.extend(
                upper.map(|&(column, other)| Triplet::new(rank[row], rank[column], weight * other)),
            );
        }
    }
    let normal = SparseColMat::try_new_from_triplets(unknowns, unknowns, &entries).ok()?;
    let stored = normal.compute_nnz();
    let mut memory = MemBuffer::new(StackReq::any_of(&[
        simplicial::prefactorize_symbolic_cholesky_scratch::<usize>(unknowns, stored),
        simplicial::factorize_simplicial_symbolic_cholesky_scratch::<usize>(unknowns),
        simplicial::factorize_simplicial_numeric_llt_scratch::<usize, f64>(unknowns),
    ]));
    let stack = MemStack::new(&mut memory);
    let (mut parents, mut counts) = (vec![0; unknowns], vec![0; unknowns]);
    let pattern = normal.symbolic();
    let tree =
        simplicial::prefactorize_symbolic_cholesky(&mut parents, &mut counts, pattern, stack);
    let symbolic =
        simplicial::factorize_simplicial_symbolic_cholesky(pattern, tree, &counts, stack).ok()?;
    let mut factor = vec![0.0; symbolic.len_val()];
    simplicial::factorize_simplicial_numeric_llt(
        &mut factor,
        normal.as_ref(),
        Default::default(),
        &symbolic,
        stack,
    )
    .ok()?;
    simplicial::SimplicialLltRef::new(&symbolic, &factor).solve_in_place_with_conj(
        Conj::No,
        solution.as_mut(),
        Par::Seq,
        stack,
    );
    let point = |&row: &usize| DVec3::from([0, 1, 2].map(|axis| solution[(row, axis)]));
    rank.iter().map(point).map(|point| point.is_finite().then_some(point)).collect()
}

/// Each unknown's place in an order that keeps the Cholesky factor sparse.
fn elimination_ranks(equations: &[Equation], unknowns: usize) -> Option<Vec<usize>> {
    let mut entries = Vec::new();
    for Equation { terms, .. } in equations {
        for (index, &(a, _)) in terms.iter().enumerate() {
            entries
                .extend(terms[index..].iter().map(|&(b, _)| Triplet::new(a.min(b), a.max(b), 1.0)));
        }
    }
    let pattern =
        SparseColMat::<usize, f64>::try_new_from_triplets(unknowns, unknowns, &entries).ok()?;
    let (mut order, mut rank) = (vec![0; unknowns], vec![0; unknowns]);
    let mut memory = MemBuffer::new(amd::order_scratch::<usize>(unknowns, pattern.compute_nnz()));
    let stack = MemStack::new(&mut memory);
    amd::order(&mut order, &mut rank, pattern.symbolic(), amd::Control::default(), stack).ok()?;
    Some(rank)
}
