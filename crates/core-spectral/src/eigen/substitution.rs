//! Solves with a factor, for eight right-hand sides at once.
#![allow(clippy::needless_range_loop, reason = "fixed-length index loops unroll into registers")]

use std::ops::Range;

use super::analysis::{Analysis, Section};
use super::simd::{Lanes, prefetch, vectorised};
use super::tile::Row;
use crate::parallel;

/// Evaluates an expression with a panel's width as a constant.
macro_rules! with_width {
    ($width:expr, |$name:ident| $body:expr) => {
        with_width!($width, $name, $body, 1 2 3 4 5 6 7 8)
    };
    ($width:expr, $name:ident, $body:expr, $($case:literal)*) => {
        match $width {
            $($case => {
                const $name: usize = $case;
                $body
            })*
            _ => unreachable!("a panel has from one to eight columns"),
        }
    };
}
pub(super) use with_width;

/// How far ahead of its use the factor is fetched, in bytes.
const AHEAD: usize = 4096;
/// The same of a block on the way down, where a panel is often the first to reach a much later row.
const ROWS_AHEAD: usize = 32768;

/// `A = L D Lᵀ`, where `L` has a unit diagonal, whose place `D` takes.
pub(super) struct Factor<'a> {
    pub(super) analysis: &'a Analysis,
    pub(super) halves: [&'a [f64]; 2],
    pub(super) separator: &'a [f64],
    /// The number of negative pivots. By Sylvester's law, that of the negative eigenvalues of `A`.
    pub(super) negatives: usize,
}

impl Factor<'_> {
    /// Replaces `block` by `A⁻¹ block`. Its rows beyond the pencil's must be zero, and stay so.
    pub(super) fn solve(&self, block: &mut [Row]) {
        let Analysis { halves: [near, far], separator, .. } = self.analysis;
        let (first, second) = block.split_at_mut(near.own + separator.own);
        let copy = far.own..far.own + separator.own;
        let both = |sweep: fn(&Section, &[f64], &mut [Row]), first: &mut _, second: &mut _| {
            if far.own == 0 {
                return sweep(near, self.halves[0], first);
            }
            parallel::join(
                || sweep(near, self.halves[0], first),
                || sweep(far, self.halves[1], second),
            );
        };
        both(descend, first, second);
        let between = &mut first[near.own..];
        let terms = between.as_flattened_mut().iter_mut().zip(second[copy.clone()].as_flattened());
        terms.for_each(|(sum, &term)| *sum += term);
        descend(separator, self.separator, between);
        ascend(separator, self.separator, between);
        second[copy.clone()].copy_from_slice(between);
        both(ascend, first, second);
        bytemuck::fill_zeroes(&mut second[copy]);
    }
}

/// A section's part of `D⁻¹ L⁻¹ block`.
fn descend(section: &Section, factor: &[f64], block: &mut [Row]) {
    vectorised!(|lanes| for panel in &section.panels[..section.own_panels] {
        let (first, rows, values) =
            (panel.first as usize, section.rows(panel), &factor[panel.values()]);
        with_width!(panel.width, |W| forward::<_, W>(lanes, first, rows, values, block));
    });
}

/// A section's part of `L⁻ᵀ block`.
fn ascend(section: &Section, factor: &[f64], block: &mut [Row]) {
    vectorised!(|lanes| for panel in section.panels[..section.own_panels].iter().rev() {
        let (first, rows, values) =
            (panel.first as usize, section.rows(panel), &factor[panel.values()]);
        with_width!(panel.width, |W| backward::<_, W>(lanes, first, rows, values, block));
    });
}

/// `block[rows[i]] −= Σ_c below[i][c] · vectors[c]`.
#[inline(always)]
pub(super) fn scatter<L: Lanes, const W: usize>(
    lanes: L,
    rows: &[u32],
    below: &[[f64; W]],
    vectors: &[L::Vector; W],
    block: &mut [Row],
) {
    let mut negated = *vectors;
    for column in 0..W {
        negated[column] = lanes.sub(lanes.zero(), vectors[column]);
    }
    for (&row, entries) in rows.iter().zip(below) {
        prefetch(entries, AHEAD);
        let target = &mut block[row as usize];
        let mut sum = lanes.load(target);
        for column in 0..W {
            sum = lanes.add_scaled(sum, entries[column], negated[column]);
        }
        *target = lanes.store(sum);
    }
}

/// `sums[c] += Σᵢ below[i][c] · block[rows[i]]` for some `columns`.
#[inline(always)]
fn gather<L: Lanes, const W: usize>(
    lanes: L,
    rows: &[u32],
    below: &[[f64; W]],
    columns: Range<usize>,
    block: &[Row],
    sums: &mut [L::Vector; W],
) {
    // Last row first: memory is then read in one direction, and the freshest rows are needed last.
    for (&row, entries) in rows.iter().zip(below).rev() {
        if columns.start == 0 {
            prefetch(entries, AHEAD.wrapping_neg());
        }
        let known = lanes.load(&block[row as usize]);
        for column in columns.clone() {
            sums[column] = lanes.add_scaled(sums[column], entries[column], known);
        }
    }
}

/// One panel's part of `D⁻¹ L⁻¹ block`.
#[inline(always)]
fn forward<L: Lanes, const W: usize>(
    lanes: L,
    first: usize,
    rows: &[u32],
    values: &[f64],
    block: &mut [Row],
) {
    let (square, below) = values.as_chunks::<W>().0.split_at(W);
    let own = &mut block[first..][..W];
    let mut solved = [lanes.zero(); W];
    for row in 0..W {
        prefetch(&own[row], ROWS_AHEAD);
        prefetch(&square[row], AHEAD);
        solved[row] = lanes.load(&own[row]);
        for column in 0..row {
            solved[row] = lanes.sub_scaled(solved[row], square[row][column], solved[column]);
        }
        own[row] =
            lanes.store(lanes.add_scaled(lanes.zero(), square[row][row].recip(), solved[row]));
    }
    scatter(lanes, rows, below, &solved, block);
}

/// One panel's part of `L⁻ᵀ block`.
#[inline(always)]
fn backward<L: Lanes, const W: usize>(
    lanes: L,
    first: usize,
    rows: &[u32],
    values: &[f64],
    block: &mut [Row],
) {
    let (square, below) = values.as_chunks::<W>().0.split_at(W);
    let mut sums = [lanes.zero(); W];
    // Sums that do not fit in registers take two passes.
    let split = if W > L::HELD + 2 { W / 2 } else { W };
    gather(lanes, rows, below, 0..split, block, &mut sums);
    if split < W {
        gather(lanes, rows, below, split..W, block, &mut sums);
    }
    let own = &mut block[first..][..W];
    for row in (0..W).rev() {
        prefetch(&own[row], AHEAD.wrapping_neg());
        prefetch(&square[row], AHEAD.wrapping_neg());
        let solved = lanes.sub(lanes.load(&own[row]), sums[row]);
        own[row] = lanes.store(solved);
        for column in 0..row {
            sums[column] = lanes.add_scaled(sums[column], square[row][column], solved);
        }
    }
}
