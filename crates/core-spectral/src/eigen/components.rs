//! Solves each connected component on its own, and merges the spectra.
//!
//! Identical components then cost nothing in multiplicity, and each zero eigenvalue is exact.

use super::pencil::{HELD, NullSpace};
use super::precision::Precision;
use super::{Effort, Eigenpairs, Pencil, SolveError, output};
use crate::parallel;

/// Gives the smallest eigenpairs of one component.
pub(super) type Solver<T> = fn(&Pencil, usize) -> Result<Eigenpairs<T>, SolveError>;

/// The `count` smallest eigenpairs, for `1 ≤ count ≤ pencil.size()`. Ties go to the earlier component.
pub(super) fn smallest<T: Precision>(
    pencil: &Pencil,
    count: usize,
    solver: Solver<T>,
) -> Result<Eigenpairs<T>, SolveError> {
    /// Unless their zeros are known, more components than this are quicker to solve together.
    const MOST: usize = 4096;
    let (mut members, places) = pencil.components();
    if members.len() == 1 || (members.len() > MOST && pencil.null_space == NullSpace::Unknown) {
        return solver(pencil, count);
    }
    let (mut parts, mut zeros) = (Vec::new(), 0);
    for members in &members {
        if zeros < count {
            parts.push(pencil.select(members, &places));
            zeros += parts[parts.len() - 1].null_vectors();
        }
    }
    members.truncate(parts.len());
    // The zeros of the other components take their places first.
    let most = |part: &Pencil| part.size().min(count + part.null_vectors() - zeros).max(1);
    let extent = |part: &Pencil| match pencil.null_space {
        NullSpace::Constants => part.total_mass(),
        NullSpace::Unknown => part.size() as f64,
    };
    let per_extent = count as f64 / extent(pencil);
    let solve = |part: &Pencil, count: usize| solver(part, count.min(most(part)));
    // By Weyl's law a component's share of the eigenvalues is about its share of the area.
    let solved = parallel::map(&parts, |_, part| {
        solve(part, (1.1 * per_extent * extent(part)) as usize + 6)
    });
    let mut solved = solved.into_iter().collect::<Result<Vec<_>, _>>()?;
    loop {
        let ranking = ranking(&solved, count);
        let cut = ranking.get(count - 1).map_or(f64::INFINITY, |&(value, ..)| value);
        let mut complete = true;
        for (part, pairs) in parts.iter().zip(&mut solved) {
            let known = pairs.values.len();
            if known < most(part) && pairs.values[known - 1] < cut {
                *pairs = solve(part, 2 * known)?;
                complete = false;
            }
        }
        if complete {
            return merge(pencil, &members, &solved, &ranking);
        }
    }
}

/// The smallest `count` of `(eigenvalue, component, rank in the component)`.
fn ranking<T>(solved: &[Eigenpairs<T>], count: usize) -> Vec<(f64, usize, usize)> {
    let mut ranking = Vec::new();
    for (part, pairs) in solved.iter().enumerate() {
        ranking.extend(pairs.values.iter().enumerate().map(|(rank, &value)| (value, part, rank)));
    }
    ranking.sort_by(|left, right| left.0.total_cmp(&right.0));
    ranking.truncate(count);
    ranking
}

/// The `count` smallest eigenpairs among the vectors that are zero at the indices `held`.
pub(crate) fn smallest_held(
    pencil: &Pencil,
    held: &[u32],
    count: usize,
) -> Result<Eigenpairs, SolveError> {
    let mut places = vec![0; pencil.size()];
    held.iter().for_each(|&index| places[index as usize] = HELD);
    let free: Vec<u32> =
        (0..pencil.size() as u32).filter(|&i| places[i as usize] != HELD).collect();
    (0..).zip(&free).for_each(|(place, &index)| places[index as usize] = place);
    let solved = [super::smallest(&pencil.select(&free, &places), count)?];
    merge(pencil, &[free], &solved, &ranking(&solved, count))
}

fn merge<T: Precision>(
    pencil: &Pencil,
    members: &[Vec<u32>],
    solved: &[Eigenpairs<T>],
    ranking: &[(f64, usize, usize)],
) -> Result<Eigenpairs<T>, SolveError> {
    let (vertices, square) = (pencil.size(), output::square::<T>(pencil));
    let mut vectors = output::zeros(vertices, ranking.len())?;
    let mut residuals = Vec::new();
    for (vector, &(_, part, rank)) in vectors.chunks_exact_mut(vertices).zip(ranking) {
        let factor = T::of((square / solved[part].square).sqrt());
        for (&member, &entry) in members[part].iter().zip(solved[part].vector(rank)) {
            vector[member as usize] = factor * entry;
        }
        residuals.push(solved[part].residuals[rank]);
    }
    let values = ranking.iter().map(|&(value, ..)| value).collect();
    let effort = solved.iter().fold(Effort::default(), |sum, pairs| sum + pairs.effort);
    Ok(Eigenpairs { values, vectors, vertices, square, residuals, effort })
}
