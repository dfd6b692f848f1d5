//! `K/σ − M = L D Lᵀ`: its inertia, and solves for eight right-hand sides at once.
//!
//! Factorisation and forward substitution share one kernel: the eight lanes of a row hold the
//! columns of the panel being computed in the first, and the right-hand sides in the second.
#![allow(clippy::needless_range_loop, reason = "fixed-length index loops unroll into registers")]

use super::SolveError;
use super::analysis::Analysis;
use super::buffer::Buffer;
use super::simd::{Lanes, prefetch, vectorised};
use super::tile::{Row, WIDTH};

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

/// How far ahead of its use the factor is fetched, in bytes.
const AHEAD: usize = 4096;

/// How many neighbouring panels of a wide supernode are updated while a source is in the cache.
const FRONTS: usize = 6;

/// The factors at one shift. `L` has a unit diagonal, whose place `D` takes.
pub(super) struct Factor<'a> {
    pub(super) analysis: &'a Analysis,
    values: &'a [f64],
    /// The number of eigenvalues below the shift: by Sylvester's law, that of the negative pivots.
    pub(super) eigenvalues_below: usize,
}

impl<'a> Factor<'a> {
    /// A left-looking factorisation without pivoting. The caller's residuals vouch for its stability.
    ///
    /// It overwrites `values`, which has the analysis's factor length.
    pub(super) fn new(
        analysis: &'a Analysis,
        shift: f64,
        values: &'a mut [f64],
    ) -> Result<Self, SolveError> {
        let size = analysis.pencil.size();
        // Only the first front is used in every row.
        let mut first = Buffer::zero_rows(size)?;
        let mut others = Buffer::sparse_zeros((FRONTS - 1) * size * WIDTH)?;
        let mut fronts = vec![first.rows_mut()];
        fronts.extend(others.rows_mut().chunks_exact_mut(size));
        let (factor, fronts) = (&mut *values, &mut fronts[..]);
        let eigenvalues_below =
            vectorised!(|lanes| factorise(lanes, analysis, shift, factor, fronts));
        Ok(Self { analysis, values, eigenvalues_below: eigenvalues_below? })
    }

    /// Replaces `block` by `(K/σ − M)⁻¹ block`.
    pub(super) fn solve(&self, block: &mut [Row]) {
        let (analysis, factor) = (self.analysis, self.values);
        vectorised!(|lanes| for panel in &analysis.panels {
            let (first, rows, values) =
                (panel.first as usize, analysis.rows(panel), &factor[panel.values()]);
            with_width!(panel.width, |W| forward::<_, W>(lanes, first, rows, values, block));
        });
        vectorised!(|lanes| for panel in analysis.panels.iter().rev() {
            let (first, rows, values) =
                (panel.first as usize, analysis.rows(panel), &factor[panel.values()]);
            with_width!(panel.width, |W| backward::<_, W>(lanes, first, rows, values, block));
        });
    }
}

/// For each panel, the finished panels that have yet to update it, as linked lists.
struct Pending {
    heads: Vec<u32>,
    links: Vec<u32>,
    /// How many of each finished panel's rows have had their update.
    rows_done: Vec<u32>,
}

impl Pending {
    const END: u32 = u32::MAX;

    /// Queues a finished panel at the `target` that owns its next row, if there is such a panel.
    #[inline(always)]
    fn queue(&mut self, target: usize, source: usize, done: usize) {
        if let Some(head) = self.heads.get_mut(target) {
            self.links[source] = std::mem::replace(head, source as u32);
            self.rows_done[source] = done as u32;
        }
    }
}

/// Fills `factor`, and returns the number of negative pivots.
///
/// A panel is accumulated in a front, which is indexed by row and left all zero afterwards.
#[inline(always)]
fn factorise<L: Lanes>(
    lanes: L,
    analysis: &Analysis,
    shift: f64,
    factor: &mut [f64],
    fronts: &mut [&mut [Row]],
) -> Result<usize, SolveError> {
    let (pencil, panels, scale) = (&analysis.pencil, &analysis.panels, shift.recip());
    let lists = vec![Pending::END; panels.len()];
    let mut pending = Pending { heads: lists.clone(), links: lists.clone(), rows_done: lists };
    let (mut negatives, mut group) = (0, 0..0);
    for (index, panel) in panels.iter().enumerate() {
        if index == group.end {
            let full = panels[index..].iter().take(FRONTS - 1).take_while(|panel| panel.is_full());
            group = index..panels.len().min(index + full.count() + 1);
        }
        let (columns, front) = (panel.columns(), &mut *fronts[index - group.start]);
        for column in columns.clone() {
            for entry in pencil.row(column).rev() {
                let row = pencil.columns[entry] as usize;
                if row < column {
                    break;
                }
                front[row][column - columns.start] +=
                    pencil.stiffness[entry] * scale - pencil.mass[entry];
            }
        }
        let mut next = pending.heads[index];
        while next != Pending::END {
            let source = next as usize;
            next = pending.links[source];
            let (rows, values) = (analysis.rows(&panels[source]), &factor[panels[source].values()]);
            let (mut done, mut target) = (pending.rows_done[source] as usize, index);
            while target < group.end {
                let (columns, front) =
                    (panels[target].columns(), &mut *fronts[target - group.start]);
                done = with_width!(panels[source].width, |W| {
                    update::<_, W>(lanes, columns, rows, values, done, front)
                });
                target = rows
                    .get(done)
                    .map_or(usize::MAX, |&row| analysis.owners[row as usize] as usize);
            }
            pending.queue(target, source, done);
        }
        let (rows, values) = (analysis.rows(panel), &mut factor[panel.values()]);
        let front = &mut *fronts[index - group.start];
        negatives +=
            with_width!(panel.width, |W| eliminate::<W>(columns.start, rows, values, front))?;
        if let Some(&row) = rows.first() {
            pending.queue(analysis.owners[row as usize] as usize, index, 0);
        }
    }
    Ok(negatives)
}

/// Subtracts a finished panel's share of `L D Lᵀ` from `columns`; returns its new count of rows done.
#[inline(always)]
fn update<L: Lanes, const W: usize>(
    lanes: L,
    columns: std::ops::Range<usize>,
    rows: &[u32],
    values: &[f64],
    done: usize,
    front: &mut [Row],
) -> usize {
    let (square, below) = values.as_chunks::<W>().0.split_at(W);
    let (rows, below) = (&rows[done..], &below[done..]);
    let (mut scaled, mut within) = ([[0.0; WIDTH]; W], 0);
    for (&row, entries) in rows.iter().zip(below) {
        if row as usize >= columns.end {
            break;
        }
        for column in 0..W {
            scaled[column][row as usize - columns.start] = entries[column] * square[column][column];
        }
        within += 1;
    }
    let mut vectors = [lanes.zero(); W];
    for column in 0..W {
        vectors[column] = lanes.load(&scaled[column]);
    }
    scatter(lanes, rows, below, &vectors, front);
    done + within
}

/// Moves a fully updated panel from `front` into `values`; returns its number of negative pivots.
#[inline(always)]
fn eliminate<const W: usize>(
    first: usize,
    rows: &[u32],
    values: &mut [f64],
    front: &mut [Row],
) -> Result<usize, SolveError> {
    let (mut square, mut reciprocals, mut negatives) = ([[0.0; W]; W], [0.0; W], 0);
    for row in 0..W {
        let mut entries = std::mem::take(&mut front[first + row]);
        for column in 0..row {
            for earlier in 0..column {
                entries[column] -= entries[earlier] * square[column][earlier];
            }
            square[row][column] = entries[column] * reciprocals[column];
            entries[row] -= entries[column] * square[row][column];
        }
        if !entries[row].is_normal() {
            return Err(SolveError::Breakdown);
        }
        (square[row][row], reciprocals[row]) = (entries[row], entries[row].recip());
        negatives += usize::from(entries[row] < 0.0);
    }
    let (top, below) = values.as_chunks_mut::<W>().0.split_at_mut(W);
    top.copy_from_slice(&square);
    for (&row, stored) in rows.iter().zip(below) {
        let mut entries = std::mem::take(&mut front[row as usize]);
        for column in 0..W {
            for earlier in 0..column {
                entries[column] -= entries[earlier] * square[column][earlier];
            }
            stored[column] = entries[column] * reciprocals[column];
        }
    }
    Ok(negatives)
}

/// `block[rows[i]] −= Σ_c below[i][c] · vectors[c]`.
#[inline(always)]
fn scatter<L: Lanes, const W: usize>(
    lanes: L,
    rows: &[u32],
    below: &[[f64; W]],
    vectors: &[L::Vector; W],
    block: &mut [Row],
) {
    let mut negated = *vectors;
    for column in 0..W {
        negated[column] = lanes.sub_scaled(lanes.zero(), 1.0, vectors[column]);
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
        prefetch(&own[row], AHEAD);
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
    // Last row first: memory is then read in one direction, and the freshest rows are needed last.
    for (&row, entries) in rows.iter().zip(below).rev() {
        prefetch(entries, AHEAD.wrapping_neg());
        let known = lanes.load(&block[row as usize]);
        for column in 0..W {
            sums[column] = lanes.add_scaled(sums[column], entries[column], known);
        }
    }
    let own = &mut block[first..][..W];
    for row in (0..W).rev() {
        prefetch(&own[row], AHEAD.wrapping_neg());
        prefetch(&square[row], AHEAD.wrapping_neg());
        let solved = lanes.sub_scaled(lanes.load(&own[row]), 1.0, sums[row]);
        own[row] = lanes.store(solved);
        for column in 0..row {
            sums[column] = lanes.add_scaled(sums[column], square[row][column], solved);
        }
    }
}
