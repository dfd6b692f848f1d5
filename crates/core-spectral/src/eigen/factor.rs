//! `A = L D Lᵀ` for a combination `A` of the pencil's matrices: left-looking, without pivoting.
//! The caller's residuals vouch for its stability.
//!
//! It shares its kernel with forward substitution: the eight lanes of a row hold the columns of the
//! panel being computed here, and the right-hand sides there.
#![allow(clippy::needless_range_loop, reason = "fixed-length index loops unroll into registers")]

use super::SolveError;
use super::analysis::{Analysis, Section};
use super::buffer::Buffer;
use super::simd::{Lanes, vectorised};
use super::substitution::{Factor, scatter, with_width};
use super::tile::{Row, WIDTH};
use crate::parallel;

/// How many neighbouring panels of a wide supernode are updated while a source is in the cache.
const FRONTS: usize = 6;

/// The matrix `stiffness · K + mass · M + diag(diagonal)`, in the analysis's numbering.
#[derive(Clone, Copy, Default)]
pub(super) struct Combination<'a> {
    pub(super) stiffness: f64,
    pub(super) mass: f64,
    /// Empty for zeros.
    pub(super) diagonal: &'a [f64],
}

impl Combination<'_> {
    /// `(K − shift · M) / unit`.
    pub(super) fn shifted(shift: f64, unit: f64) -> Self {
        Self { stiffness: unit.recip(), mass: -shift / unit, diagonal: &[] }
    }
}

/// The memory of one factor, and of the work on it. Fresh memory is slow, so callers keep it.
pub(super) struct Factoriser<'a> {
    pub(super) analysis: &'a Analysis,
    values: Buffer<f64>,
    fronts: [Fronts; 2],
}

/// Where panels are accumulated, indexed by row. They are all zero between factorisations.
struct Fronts {
    first: Buffer<Row>,
    /// These serve only wide supernodes, so few of their rows are ever written.
    others: Buffer<Row>,
}

impl Fronts {
    fn new(half: &Section) -> Result<Self, SolveError> {
        let rows = half.owners.len().max(1);
        Ok(Self { first: Buffer::zeros(rows)?, others: Buffer::sparse_zeros((FRONTS - 1) * rows)? })
    }
}

impl<'a> Factoriser<'a> {
    pub(super) fn new(analysis: &'a Analysis) -> Result<Self, SolveError> {
        let fronts = [Fronts::new(&analysis.halves[0])?, Fronts::new(&analysis.halves[1])?];
        Ok(Self { analysis, values: Buffer::zeros(analysis.factor_length())?, fronts })
    }

    pub(super) fn factorise(&mut self, matrix: Combination<'_>) -> Result<Factor<'_>, SolveError> {
        let (analysis, [near_fronts, far_fronts]) = (self.analysis, &mut self.fronts);
        let Analysis { halves: [near, far], separator, .. } = analysis;
        let (near_values, rest) = self.values.split_at_mut(near.length());
        let (far_values, last) = rest.split_at_mut(far.length());
        let job = |section, carried| Job { analysis, section, matrix, carried };
        let (first, second) = parallel::join(
            || job(near, [&[]; 2]).run(near_values, near_fronts),
            || job(far, [&[]; 2]).run(far_values, far_fronts),
        );
        let mut negatives = first? + second?;
        let halves = [&*near_values, &*far_values];
        let carried = halves.map(|values| &values[values.len().saturating_sub(last.len())..]);
        negatives += job(separator, carried).run(last, &mut self.fronts[0])?;
        Ok(Factor { analysis, halves, separator: last, negatives })
    }

    /// The number of negative eigenvalues of `matrix`.
    pub(super) fn negatives(&mut self, matrix: Combination<'_>) -> Result<usize, SolveError> {
        Ok(self.factorise(matrix)?.negatives)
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

/// The factorisation of one section. A half leaves what it subtracts from the separator in its
/// last panels, and the separator starts from what both have `carried` there.
struct Job<'a> {
    analysis: &'a Analysis,
    section: &'a Section,
    matrix: Combination<'a>,
    carried: [&'a [f64]; 2],
}

impl Job<'_> {
    /// Fills `factor`, and returns the number of negative pivots.
    fn run(&self, factor: &mut [f64], memory: &mut Fronts) -> Result<usize, SolveError> {
        let rows = memory.first.len();
        let mut fronts = vec![&mut memory.first[..]];
        fronts.extend(memory.others.chunks_exact_mut(rows));
        let outcome = vectorised!(|lanes| self.factorise(lanes, factor, &mut fronts));
        if outcome.is_err() {
            fronts.into_iter().for_each(bytemuck::fill_zeroes);
        }
        outcome
    }

    /// Adds the matrix's own entries on and below the diagonal to the front of `columns`.
    #[inline(always)]
    fn add_matrix(&self, columns: std::ops::Range<usize>, front: &mut [Row]) {
        let (Analysis { pencil, separator, .. }, Section { start, own, owners, .. }) =
            (self.analysis, self.section);
        let Combination { stiffness, mass, diagonal } = self.matrix;
        for (lane, column) in columns.enumerate() {
            for entry in pencil.row(start + column) {
                let row = pencil.columns[entry] as usize;
                // The rows before the second half are the separator's, which follow it here.
                let row = match row.checked_sub(*start) {
                    Some(row) => row,
                    None => row.checked_sub(separator.start).map_or(usize::MAX, |row| own + row),
                };
                if (column..owners.len()).contains(&row) {
                    front[row][lane] +=
                        stiffness * pencil.stiffness[entry] + mass * pencil.mass[entry];
                }
            }
            front[column][lane] += diagonal.get(start + column).unwrap_or(&0.0);
        }
    }

    #[inline(always)]
    fn factorise<L: Lanes>(
        &self,
        lanes: L,
        factor: &mut [f64],
        fronts: &mut [&mut [Row]],
    ) -> Result<usize, SolveError> {
        let (section, panels) = (self.section, &self.section.panels);
        let lists = vec![Pending::END; panels.len()];
        let mut pending = Pending { heads: lists.clone(), links: lists.clone(), rows_done: lists };
        let (mut negatives, mut group) = (0, 0..0);
        for (index, panel) in panels.iter().enumerate() {
            if index == group.end {
                let full = panels[index..].iter().take(FRONTS - 1).take_while(|p| p.is_full());
                group = index..panels.len().min(index + full.count() + 1);
                if panel.is_full() {
                    interrupt::point();
                }
                // A fresh page that is read before it is written faults twice, and the second
                // fault stops every thread.
                for (panel, front) in panels[group.clone()].iter().zip(&mut *fronts).skip(1) {
                    let rows = section.rows(panel).iter().map(|&row| row as usize);
                    panel.columns().chain(rows).for_each(|row| front[row][0] = 0.0);
                }
            }
            let mut next = pending.heads[index];
            while next != Pending::END {
                let source = next as usize;
                next = pending.links[source];
                let rows = section.rows(&panels[source]);
                let values = &factor[panels[source].values()];
                let (mut done, mut target) = (pending.rows_done[source] as usize, index);
                while target < group.end {
                    let (columns, front) =
                        (panels[target].columns(), &mut *fronts[target - group.start]);
                    done = with_width!(panels[source].width, |W| {
                        update::<_, W>(lanes, columns, rows, values, done, front)
                    });
                    let owner = |&row: &u32| section.owners[row as usize] as usize;
                    target = rows.get(done).map_or(usize::MAX, owner);
                }
                pending.queue(target, source, done);
            }
            let (columns, front) = (panel.columns(), &mut *fronts[index - group.start]);
            let (rows, values) = (section.rows(panel), &mut factor[panel.values()]);
            if index >= section.own_panels {
                for (stored, row) in
                    values.chunks_mut(columns.len()).zip(&mut front[columns.start..])
                {
                    stored.copy_from_slice(&std::mem::take(row)[..columns.len()]);
                }
                continue;
            }
            self.add_matrix(columns.clone(), front);
            for carried in self.carried.iter().filter_map(|all| all.get(panel.values())) {
                for (terms, row) in carried.chunks(columns.len()).zip(&mut front[columns.start..]) {
                    row.iter_mut().zip(terms).for_each(|(sum, term)| *sum += term);
                }
            }
            negatives +=
                with_width!(panel.width, |W| eliminate::<W>(columns.start, rows, values, front))?;
            if let Some(&row) = rows.first() {
                pending.queue(section.owners[row as usize] as usize, index, 0);
            }
        }
        Ok(negatives)
    }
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
