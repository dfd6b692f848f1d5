//! Functional maps (Ovsjanikov et al. 2012), refined by ZoomOut (Melzi et al. 2019).
//!
//! A functional map is the matrix that carries functions from one surface to the other, in their
//! eigenfunctions. ZoomOut fits a small one to the matches, matches anew with it, and repeats with a
//! larger one. Here both directions share each search, and the descriptors stay in it.

use core_spectral::{Features, multiply};
use faer::Accum;
use shell::{Matrix, Shell};

use crate::couple::{Couple, Matches, for_both};
use crate::figure::Level;
use crate::{Spot, search};

/// How much the eigenfunctions count in a search, all together, beside the descriptor.
const SPECTRAL_WEIGHT: f32 = 0.7;

/// The first `size` eigenfunctions of `shell` at `spots`.
fn modes_at(shell: &Shell, spots: &[Spot], size: usize) -> Features {
    let mut rows = Features::zeros(spots.len(), size);
    for (row, spot) in rows.rows_mut().zip(spots) {
        for (corner, weight) in
            spot.corners.into_iter().zip(spot.weights).filter(|pair| pair.1 > 0.0)
        {
            row.iter_mut()
                .zip(shell.modes.row(corner))
                .for_each(|(sum, mode)| *sum += weight * mode);
        }
    }
    rows
}

/// `C = Φ_Aᵀ M_A Π Φ_B`, where `Π` takes each vertex of `from` to its spot on `to`.
pub(crate) fn functional_map(from: &Shell, to: &Shell, spots: &[Spot]) -> Features {
    /// Vertices taken at once, so that their rows stay in the cache.
    const BLOCK: usize = 1024;
    let mut sum = Features::zeros(from.eigenvalues.len(), to.eigenvalues.len());
    for (start, spots) in (0..).step_by(BLOCK).zip(spots.chunks(BLOCK)) {
        let pulled = modes_at(to, spots, to.eigenvalues.len()).weighted(&from.areas[start..]);
        let own = from.modes.view().subrows(start, spots.len());
        multiply(sum.view_mut(), Accum::Add, own.transpose(), pulled.view(), 1.0);
    }
    sum
}

/// The orthogonal matrix nearest to the square `matrix`, by Newton and Schulz's iteration.
/// Directions in which it is nearly singular stay small.
fn orthogonal(matrix: Features) -> Features {
    let size = matrix.row_count();
    (0..6).fold(matrix.weighted(&vec![0.9; size]), |x, _| {
        let mut factor =
            Features::product(x.view().transpose(), x.view()).weighted(&vec![-0.5; size]);
        factor.rows_mut().enumerate().for_each(|(index, row)| row[index] += 1.5);
        // A singular value above √3 would change sign and grow.
        let least = factor.rows().enumerate().map(|(index, row)| row[index]).fold(1.0, f32::min);
        match least > 0.5 {
            true => Features::product(x.view(), factor.view()),
            false => x.weighted(&vec![(3.0 - 2.0 * least).sqrt().recip(); size]),
        }
    })
}

/// One functional map, with the rows in which it is a nearest-neighbour search.
pub(crate) struct Zoom<'a> {
    couple: &'a Couple<'a>,
    /// Carries the first figure's eigenfunctions to the second's.
    matrix: Features,
}

impl<'a> Zoom<'a> {
    /// The orthogonal map of `size` that fits `matches` in both directions, trusting those that
    /// come back to where they began.
    fn fit(couple: &'a Couple<'a>, matches: &Matches, level: Level, size: usize) -> Self {
        let [mut matrix, back] = for_both(|side| {
            let [own, other] = [side, 1 - side].map(|side| &couple.figures[side]);
            let (net, trips) = (own.net(level), couple.round_trips(matches, level, side));
            let trust = |(area, trip): (&f32, f32)| area / (1.0 + (trip / 0.1).powi(2));
            let mut weights: Vec<f32> = net.areas.iter().zip(trips).map(trust).collect();
            let total = 2.0 * weights.iter().sum::<f32>();
            weights.iter_mut().for_each(|weight| *weight /= total);
            let centres = Vec::from_iter(net.centres.iter().copied().map(Spot::at));
            let here = modes_at(own.frame.shell, &centres, size).weighted(&weights);
            let there = modes_at(other.frame.shell, &matches[side], size);
            let [first, second] = if side == 0 { [&here, &there] } else { [&there, &here] };
            Features::product(first.view().transpose(), second.view())
        });
        matrix.values_mut().iter_mut().zip(back.values()).for_each(|(sum, x)| *sum += x);
        Self { couple, matrix: orthogonal(matrix) }
    }

    /// The rows of `vertices` of figure `side`: its eigenfunctions, carried to the second figure's,
    /// and its descriptor.
    pub(crate) fn rows(&self, side: usize, vertices: &[u32]) -> Features {
        let (figure, size) = (&self.couple.figures[side], self.matrix.row_count());
        let spots = Vec::from_iter(vertices.iter().copied().map(Spot::at));
        let mut modes = modes_at(figure.frame.shell, &spots, size);
        if side == 0 {
            modes = Features::product(modes.view(), self.matrix.view());
        }
        let weight = SPECTRAL_WEIGHT / (size as f32).sqrt();
        modes.weighted(&vec![weight; vertices.len()]).beside(&figure.descriptor.select(vertices))
    }

    /// The nearest nodes in those rows.
    pub(crate) fn matches(&self, level: Level) -> Matches {
        let centres = self.couple.figures.each_ref().map(|figure| &figure.net(level).centres);
        let nearest = search::both_ways(for_both(|side| self.rows(side, centres[side])).each_ref());
        [0, 1].map(|side| {
            nearest[side].iter().map(|&node| Spot::at(centres[1 - side][node as usize])).collect()
        })
    }

    /// ZoomOut from `matches` through `sizes`, as far as both figures have eigenfunctions.
    pub(crate) fn out(
        couple: &'a Couple<'a>,
        matches: &Matches,
        level: Level,
        sizes: &[usize],
    ) -> Self {
        let [first, second] =
            couple.figures.each_ref().map(|figure| figure.frame.shell.eigenvalues.len());
        let fit = |matches: &Matches, size: usize| {
            Self::fit(couple, matches, level, size.min(first).min(second))
        };
        sizes[1..]
            .iter()
            .fold(fit(matches, sizes[0]), |zoom, &size| fit(&zoom.matches(level), size))
    }
}
