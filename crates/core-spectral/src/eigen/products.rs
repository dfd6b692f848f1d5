//! Products of blocks with the pencil's matrices.
#![allow(clippy::needless_range_loop, reason = "fixed-length index loops unroll into registers")]

use super::Pencil;
use super::kernels::{CHUNK, add_overlaps, piece};
use super::simd::{Lanes, prefetch, vectorised};
use super::tile::{Row, Tile};
use crate::parallel;

/// The entries of a row that are multiplied without a branch. Few vertices have more neighbours.
const RUN: usize = 8;

/// `M`, laid out for products with blocks.
pub(super) struct Weighing {
    /// For a lumped matrix; otherwise empty.
    diagonal: Vec<f64>,
    /// The columns and the values of each row's first entries, padded with zeros.
    runs: Vec<([u32; RUN], [f64; RUN])>,
    /// Further entries, as `(row, column, value)`, by row.
    rest: Vec<(u32, u32, f64)>,
}

impl Weighing {
    pub(super) fn new(pencil: &Pencil) -> Self {
        let value = |at: usize| pencil.mass[at];
        let rows = 0..pencil.size();
        let (mut diagonal, mut runs, mut rest) = (Vec::new(), Vec::new(), Vec::new());
        if pencil.is_lumped() {
            diagonal.extend(rows.map(|row| value(pencil.diagonal(row))));
        } else {
            let run = |row: usize| {
                let mut run = ([row as u32; RUN], [0.0; RUN]);
                for (place, at) in (0..RUN).zip(pencil.row(row)) {
                    (run.0[place], run.1[place]) = (pencil.columns[at], value(at));
                }
                run
            };
            runs = parallel::tabulate(pencil.size(), run);
            for row in rows {
                let further = pencil.row(row).skip(RUN);
                rest.extend(further.map(|at| (row as u32, pencil.columns[at], value(at))));
            }
        }
        Self { diagonal, runs, rest }
    }

    /// The number of entries that a product reads.
    pub(super) fn entries(&self) -> usize {
        self.diagonal.len() + RUN * self.runs.len() + self.rest.len()
    }

    /// Sets `weighted` to this matrix times `block`, and returns `blockᵀ weighted`.
    pub(super) fn apply(&self, block: &[Row], weighted: &mut [Row]) -> Tile {
        let size = self.diagonal.len() + self.runs.len();
        let pieces = weighted[..size].chunks_mut(piece(size));
        let gram = |number: usize, rows: &mut [Row]| {
            vectorised!(|lanes| self.apply_within(lanes, number * piece(size), block, rows))
        };
        parallel::map(pieces, gram).into_iter().fold(Tile::default(), |a, b| a + b)
    }

    #[inline(always)]
    fn apply_within<L: Lanes>(
        &self,
        lanes: L,
        first: usize,
        block: &[Row],
        weighted: &mut [Row],
    ) -> Tile {
        let mut gram = [Tile::default()];
        let mut rest = &self.rest[self.rest.partition_point(|entry| (entry.0 as usize) < first)..];
        for (start, chunk) in (first..).step_by(CHUNK).zip(weighted.chunks_mut(CHUNK)) {
            let rows = &block[start..][..chunk.len()];
            let diagonal = self.diagonal.get(start..).unwrap_or_default();
            for ((product, row), &mass) in chunk.iter_mut().zip(rows).zip(diagonal) {
                *product = lanes.store(lanes.add_scaled(lanes.zero(), mass, lanes.load(row)));
            }
            let runs = self.runs.get(start..).unwrap_or_default();
            for ((product, row), (columns, masses)) in chunk.iter_mut().zip(rows).zip(runs) {
                prefetch(columns, 4096);
                prefetch(masses, 4096);
                prefetch(product, 2048);
                prefetch(row, 65536);
                let mut sum = lanes.zero();
                for place in 0..RUN {
                    let other = lanes.load(&block[columns[place] as usize]);
                    sum = lanes.add_scaled(sum, masses[place], other);
                }
                *product = lanes.store(sum);
            }
            while let [(row, column, mass), later @ ..] = rest
                && let Some(product) = chunk.get_mut(*row as usize - start)
            {
                let other = lanes.load(&block[*column as usize]);
                *product = lanes.store(lanes.add_scaled(lanes.load(product), *mass, other));
                rest = later;
            }
            add_overlaps(lanes, rows, [chunk], &mut gram, rows);
        }
        gram[0]
    }
}

/// Sums over the entries of each vector `x` of a block, with `r = K x − λ M x`.
pub(super) struct ResidualSums {
    /// `‖r‖²`
    pub(super) residual: Row,
    /// `‖M x‖²`
    pub(super) weighted: Row,
    /// `‖diag(K) x‖²`, the size of the terms that cancel in `K x`.
    pub(super) cancelled: Row,
    /// `xᵀ r`, which takes `λ` to the Rayleigh quotient.
    pub(super) correction: Row,
}

pub(super) fn residual_sums(pencil: &Pencil, block: &[Row], values: &Row) -> ResidualSums {
    vectorised!(|lanes| {
        let negated = lanes.load(&values.map(|value| -value));
        let [mut residual, mut weighted, mut cancelled, mut correction] = [lanes.zero(); 4];
        for (row, own) in block[..pencil.size()].iter().enumerate() {
            prefetch(own, 16384);
            let (own, entries) = (lanes.load(own), pencil.row(row));
            prefetch(&pencil.columns[entries.start..], 1024);
            prefetch(&pencil.stiffness[entries.start..], 2048);
            prefetch(&pencil.mass[entries.start..], 2048);
            let (mut stiff, mut heavy, mut diagonal) = (lanes.zero(), lanes.zero(), 0.0);
            let matrices =
                pencil.stiffness[entries.clone()].iter().zip(&pencil.mass[entries.clone()]);
            for (&column, (&stiffness, &mass)) in pencil.columns[entries].iter().zip(matrices) {
                let other = lanes.load(&block[column as usize]);
                // Unanchored rows of K sum to zero, and differences survive a sliver's huge weights.
                stiff = lanes.add_scaled(stiff, stiffness, lanes.sub(other, own));
                heavy = lanes.add_scaled(heavy, mass, other);
                diagonal += stiffness.abs() / 2.0;
            }
            if let Some(sum) = pencil.anchor(row) {
                stiff = lanes.add_scaled(stiff, sum, own);
            }
            let error = lanes.add_product(stiff, negated, heavy);
            let term = lanes.add_scaled(lanes.zero(), diagonal, own);
            residual = lanes.add_product(residual, error, error);
            weighted = lanes.add_product(weighted, heavy, heavy);
            cancelled = lanes.add_product(cancelled, term, term);
            correction = lanes.add_product(correction, own, error);
        }
        ResidualSums {
            residual: lanes.store(residual),
            weighted: lanes.store(weighted),
            cancelled: lanes.store(cancelled),
            correction: lanes.store(correction),
        }
    })
}
