//! Nearest neighbours between two surfaces, in a space of many dimensions.

use core_spectral::{Features, multiply};
use faer::Accum;
use shell::{Matrix, vectorised};

use crate::Spot;
use crate::figure::Frame;

/// Rows whose products are held at once, so that they stay in the cache.
const BLOCK: usize = 96;

/// For each row of either matrix, the nearest row of the other.
pub(crate) fn both_ways([first, second]: [&Features; 2]) -> [Vec<u32>; 2] {
    interrupt::point();
    let halves = |rows: &Features| Vec::from_iter(rows.rows().map(|row| 0.5 * dot(row, row)));
    let (own, others) = (halves(first), halves(second));
    // The bits of a non-negative number order as it does. The lowest give way to the index, so that
    // one minimum finds both.
    let mask = (first.row_count().max(second.row_count()) as u32).next_power_of_two() - 1;
    let (mut there, mut back) = (Vec::with_capacity(own.len()), vec![u32::MAX; others.len()]);
    let mut products = Features::zeros(BLOCK, others.len());
    let columns = Features::new(
        others.len(),
        second.view().col_iter().flat_map(|c| c.iter().copied()).collect(),
    );
    for start in (0..own.len()).step_by(BLOCK) {
        let count = BLOCK.min(own.len() - start);
        let (block, rows) =
            (products.view_mut().subrows_mut(0, count), first.view().subrows(start, count));
        multiply(block, Accum::Replace, rows, columns.view(), 1.0);
        vectorised(
            #[inline(always)]
            || {
                for (index, row) in (start..start + count).zip(products.rows()) {
                    let (mut least, own) = (u32::MAX, own[index]);
                    for (column, ((product, other), back)) in
                        row.iter().zip(&others).zip(&mut back).enumerate()
                    {
                        let key = (own + other - product).abs().to_bits() & !mask;
                        least = least.min(key | column as u32);
                        *back = (*back).min(key | index as u32);
                    }
                    there.push(least & mask);
                }
            },
        );
    }
    [there, back.iter().map(|key| key & mask).collect()]
}

/// Sums are kept in this many lanes, which lets them be vectorised. Rows are padded to a multiple.
pub(crate) const LANES: usize = 8;

#[inline(always)]
fn sum_over(a: &[f32], b: &[f32], term: impl Fn(f32, f32) -> f32) -> f32 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<LANES>(), b.as_chunks::<LANES>());
    let mut sums = [0.0; LANES];
    for (a, b) in a.iter().zip(b) {
        (0..LANES).for_each(|lane| sums[lane] += term(a[lane], b[lane]));
    }
    let rest: f32 = a_rest.iter().zip(b_rest).map(|(&a, &b)| term(a, b)).sum();
    let half: [f32; 4] = std::array::from_fn(|lane| sums[lane] + sums[lane + 4]);
    (half[0] + half[2]) + (half[1] + half[3]) + rest
}

#[inline(always)]
fn dot(a: &[f32], b: &[f32]) -> f32 {
    sum_over(a, b, |a, b| a * b)
}

/// `‖a − b‖²`.
#[inline(always)]
pub(crate) fn square_distance(a: &[f32], b: &[f32]) -> f32 {
    sum_over(a, b, |a, b| (a - b) * (a - b))
}

/// A surface with a row for each vertex, which is linear on each face.
#[derive(Clone, Copy)]
pub(crate) struct Embedded<'a> {
    pub frame: &'a Frame<'a>,
    pub rows: &'a Features,
}

impl Embedded<'_> {
    /// The point whose row is nearest to `query`, found by walking downhill from the best of `starts`.
    pub(crate) fn descend(&self, query: &[f32], starts: impl IntoIterator<Item = u32>) -> Spot {
        let entry = |vertex: u32| (square_distance(query, self.rows.row(vertex)).to_bits(), vertex);
        let mut best = starts.into_iter().map(entry).min().unwrap_or_else(|| entry(0));
        while let Some(next) =
            self.frame.paths.around(best.1).iter().map(|edge| entry(edge.0)).min()
            && next.0 < best.0
        {
            best = next;
        }
        self.within_faces(query, best.1, f32::from_bits(best.0))
    }

    /// The nearest point of the faces around `apex`, whose squared distance from `query` is `square`.
    fn within_faces(&self, query: &[f32], apex: u32, square: f32) -> Spot {
        let between = |a: u32, b: u32| square_distance(self.rows.row(a), self.rows.row(b));
        // For the edge `e` to a neighbour and the offset `q` of the query: `e · e` and `e · q`.
        let edge = |to: u32| {
            let length = between(apex, to);
            (length, 0.5 * (length + square - square_distance(query, self.rows.row(to))))
        };
        let (mut nearest, mut most_gained) = (Spot::at(apex), 0.0);
        for &[left, right] in self.frame.wedges(apex) {
            let ((uu, uq), (vv, vq)) = (edge(left), edge(right));
            if uq <= 0.0 && vq <= 0.0 {
                continue;
            }
            let uv = 0.5 * (uu + vv - between(left, right));
            let determinant = uu * vv - uv * uv;
            let inside = [(uq * vv - vq * uv) / determinant, (vq * uu - uq * uv) / determinant];
            let inside = inside.map(|share| share / (inside[0] + inside[1]).max(1.0));
            for [s, t] in [inside, [uq / uu, 0.0], [0.0, vq / vv]] {
                let gained = 2.0 * (s * uq + t * vq) - (s * s * uu + 2.0 * s * t * uv + t * t * vv);
                if s >= 0.0 && t >= 0.0 && s + t <= 1.0001 && gained > most_gained {
                    let weights = [(1.0 - s - t).max(0.0), s, t];
                    (nearest, most_gained) =
                        (Spot { corners: [apex, left, right], weights }, gained);
                }
            }
        }
        nearest
    }
}
