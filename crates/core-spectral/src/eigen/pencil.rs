//! The sparse symmetric pair `(K, M)`: all that the solver knows of a problem.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use super::SolveError;
use super::analysis::{Analysis, Purpose};
use crate::parallel;

/// The place of an index that is held at zero.
pub(super) const HELD: u32 = u32::MAX;

/// What is known of the null space of `K`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum NullSpace {
    /// It is spanned by the vectors that are constant on a connected component with no anchor.
    #[default]
    Constants,
    /// Nothing. Every row has an anchor, and zero is an eigenvalue like any other.
    Unknown,
}

/// `K` and `M` in compressed rows over one symmetric pattern, each row sorted and with its diagonal.
///
/// `M` is positive definite, and `K` positive semi-definite.
#[derive(Clone, Debug, Default)]
pub(crate) struct Pencil {
    pub(super) starts: Vec<usize>,
    pub(super) columns: Vec<u32>,
    pub(super) stiffness: Vec<f64>,
    pub(super) mass: Vec<f64>,
    /// For each row that was coupled to an index held at zero, the sum of the row of `K`. All other
    /// rows sum to zero. Empty if there is no such row.
    anchors: Vec<Option<f64>>,
    pub(super) null_space: NullSpace,
    /// For each [`Purpose`].
    analyses: [OnceLock<Arc<Analysis>>; 2],
}

/// An entry of both matrices.
#[derive(Clone, Copy)]
pub(crate) struct Entry {
    pub(crate) column: u32,
    pub(crate) stiffness: f64,
    pub(crate) mass: f64,
}

impl Pencil {
    /// The pencil in which `fill` lists the entries of each row, which are summed in that order
    /// where they share a column. `most` bounds the number of columns of a row.
    pub(crate) fn from_rows(
        size: usize,
        most: impl Fn(usize) -> usize + Sync,
        fill: impl Fn(usize, &mut Vec<Entry>) + Sync,
    ) -> Self {
        let piece = |rows: Range<usize>, room: usize| {
            let (mut part, mut entries) = (Self::default(), Vec::new());
            part.columns.reserve(room);
            part.stiffness.reserve(room);
            part.mass.reserve(room);
            for row in rows {
                entries.clear();
                fill(row, &mut entries);
                entries.sort_by_key(|entry| entry.column);
                part.starts.push(part.columns.len());
                for run in entries.chunk_by(|first, second| first.column == second.column) {
                    part.columns.push(run[0].column);
                    part.stiffness.push(run.iter().map(|entry| entry.stiffness).sum());
                    part.mass.push(run.iter().map(|entry| entry.mass).sum());
                }
            }
            part
        };
        // Two halves, of which only the second is copied.
        let (room, middle) = ((0..size).map(most).sum(), size / 2);
        let (mut whole, second) =
            parallel::join(|| piece(0..middle, room), || piece(middle..size, room / 2));
        let offset = whole.columns.len();
        whole.starts.extend(second.starts.iter().map(|start| offset + start));
        whole.starts.push(offset + second.columns.len());
        whole.columns.extend(second.columns);
        parallel::join(
            || whole.stiffness.extend(second.stiffness),
            || whole.mass.extend(second.mass),
        );
        whole
    }

    /// This pencil, with nothing assumed of its null space.
    pub(super) fn general(mut self) -> Self {
        let sum = |row: usize| Some(self.stiffness[self.row(row)].iter().sum());
        self.anchors = (0..self.size()).map(sum).collect();
        Self { null_space: NullSpace::Unknown, analyses: Default::default(), ..self }
    }

    /// Its ordering and the pattern of its factor for so many `eigenpairs`, which are found once.
    pub(super) fn analysis(&self, eigenpairs: usize) -> Result<&Analysis, SolveError> {
        let purpose = Purpose::of(eigenpairs);
        if let Some(known) = self.analyses[purpose as usize].get() {
            return Ok(known);
        }
        // Not under the lock: a thread that waits for its helpers may take up another caller's work.
        let analysis = Analysis::new(self, purpose)?;
        Ok(self.analyses[purpose as usize].get_or_init(|| Arc::new(analysis)))
    }

    pub(super) fn size(&self) -> usize {
        self.starts.len() - 1
    }

    /// Where a row's entries are.
    #[inline(always)]
    pub(super) fn row(&self, row: usize) -> Range<usize> {
        self.starts[row]..self.starts[row + 1]
    }

    /// Where a row's diagonal entry is.
    pub(super) fn diagonal(&self, row: usize) -> usize {
        let entries = self.row(row);
        entries.start + self.columns[entries].partition_point(|&column| (column as usize) < row)
    }

    /// The mean of the diagonal of the matrix with these `entries`.
    pub(super) fn mean_diagonal(&self, entries: &[f64]) -> f64 {
        (0..self.size()).map(|row| entries[self.diagonal(row)]).sum::<f64>() / self.size() as f64
    }

    /// Whether `M` is diagonal.
    pub(super) fn is_lumped(&self) -> bool {
        self.entries(&self.mass).all(|(row, column, _)| row == column)
    }

    /// `1ᵀ M 1`, the area.
    pub(super) fn total_mass(&self) -> f64 {
        self.mass.iter().sum()
    }

    /// The dimension of the null space of a connected pencil: 0 or 1.
    pub(super) fn null_vectors(&self) -> usize {
        usize::from(self.anchors.is_empty())
    }

    /// The sum of a row of `K`, unless it is zero by construction.
    #[inline(always)]
    pub(super) fn anchor(&self, row: usize) -> Option<f64> {
        self.anchors.get(row).copied().flatten()
    }

    /// Moves the fraction `share` of each entry of `M` to the diagonal of its row.
    pub(crate) fn lump(&mut self, share: f64) {
        self.analyses = Default::default();
        for row in 0..self.size() {
            let (entries, diagonal) = (self.row(row), self.diagonal(row));
            let sum: f64 = self.mass[entries.clone()].iter().sum();
            self.mass[entries].iter_mut().for_each(|entry| *entry *= 1.0 - share);
            self.mass[diagonal] += share * sum;
        }
    }

    /// Multiplies both matrices by `factor`.
    pub(crate) fn scale(&mut self, factor: f64) {
        self.analyses = Default::default();
        self.stiffness.iter_mut().chain(&mut self.mass).for_each(|entry| *entry *= factor);
    }

    /// The entries of `M` that are not zero, as `(row, column, value)`, row after row.
    pub(crate) fn mass_entries(&self) -> impl Iterator<Item = (u32, u32, f64)> {
        self.entries(&self.mass)
    }

    /// The same of `K`.
    pub(crate) fn stiffness_entries(&self) -> impl Iterator<Item = (u32, u32, f64)> {
        self.entries(&self.stiffness)
    }

    fn entries(&self, values: &[f64]) -> impl Iterator<Item = (u32, u32, f64)> {
        let entries = |row: usize| self.row(row).map(move |at| (row, at));
        (0..self.size())
            .flat_map(entries)
            .map(|(row, at)| (row as u32, self.columns[at], values[at]))
            .filter(|&(_, _, value)| value != 0.0)
    }

    /// The pencil on `members`, renumbered: `members[new] = old` and `places[old] = new`. An index
    /// whose place is [`HELD`] is held at zero, and every other neighbour of a member must be one.
    pub(super) fn select(&self, members: &[u32], places: &[u32]) -> Self {
        let entries = |new: usize| self.row(members[new] as usize);
        let place = |at: usize| places[self.columns[at] as usize];
        let fill = |new: usize, row: &mut Vec<Entry>| {
            let entry = |at| Entry {
                column: place(at),
                stiffness: self.stiffness[at],
                mass: self.mass[at],
            };
            row.extend(entries(new).map(entry).filter(|entry| entry.column != HELD));
        };
        let mut selected = Self::from_rows(members.len(), |new| entries(new).len(), fill);
        let anchor = |new: usize| {
            let lost = entries(new).filter(|&at| place(at) == HELD).map(|at| -self.stiffness[at]);
            lost.chain(self.anchor(members[new] as usize)).reduce(|sum, term| sum + term)
        };
        let kept: usize = (0..members.len()).map(|new| entries(new).len()).sum();
        if !self.anchors.is_empty() || selected.columns.len() < kept {
            selected.anchors = (0..members.len()).map(anchor).collect();
            if selected.anchors.iter().all(Option::is_none) {
                selected.anchors.clear();
            }
        }
        Self { null_space: self.null_space, ..selected }
    }

    /// A first guess at the distance between neighbouring eigenvalues. On a surface it is Weyl's
    /// `4π / area`, and otherwise what a surface with the same diagonals would have.
    pub(super) fn spacing(&self) -> f64 {
        match self.null_space {
            NullSpace::Constants => 4.0 * std::f64::consts::PI / self.total_mass(),
            NullSpace::Unknown => 3.1 * self.stiffness_over_mass() / self.size() as f64,
        }
    }

    /// The size of a typical eigenvalue in the middle of the spectrum; 1 if `K` is zero.
    pub(super) fn stiffness_over_mass(&self) -> f64 {
        let ratio = self.mean_diagonal(&self.stiffness) / self.mean_diagonal(&self.mass);
        if ratio > 0.0 { ratio } else { 1.0 }
    }

    /// The members of each connected component, and each index's place among its component's members.
    pub(super) fn components(&self) -> (Vec<Vec<u32>>, Vec<u32>) {
        let mut places = vec![u32::MAX; self.size()];
        let mut components = Vec::new();
        for seed in 0..self.size() {
            if places[seed] != u32::MAX {
                continue;
            }
            places[seed] = 0;
            let (mut members, mut visited) = (vec![seed as u32], 0);
            while let Some(&member) = members.get(visited) {
                visited += 1;
                for &neighbour in &self.columns[self.row(member as usize)] {
                    if places[neighbour as usize] == u32::MAX {
                        places[neighbour as usize] = members.len() as u32;
                        members.push(neighbour);
                    }
                }
            }
            components.push(members);
        }
        (components, places)
    }
}
