//! The sparse symmetric pair `(K, M)`: all that the solver knows of a surface.

use std::ops::Range;

use super::simd::prefetch;

/// `K` and `M` in compressed rows over one symmetric pattern, each row sorted.
///
/// `M` is positive definite. `K` is positive semi-definite, and its null space is spanned by the
/// vectors that are constant on a connected component of the pattern.
#[derive(Clone, Debug)]
pub(crate) struct Pencil {
    pub(super) starts: Vec<usize>,
    pub(super) columns: Vec<u32>,
    pub(super) stiffness: Vec<f64>,
    pub(super) mass: Vec<f64>,
}

impl Pencil {
    /// Zero matrices that couple the members of each clique; index `i` occurs `counts[i]` times.
    pub(crate) fn with_cliques(counts: &[usize], cliques: &[[u32; 3]]) -> Self {
        let mut ends = Vec::with_capacity(counts.len());
        let mut total = 0;
        for count in counts {
            ends.push(total);
            total += count;
        }
        let mut incident = vec![[0; 3]; total];
        for clique in cliques {
            for &member in clique {
                incident[ends[member as usize]] = *clique;
                ends[member as usize] += 1;
            }
        }
        let (mut starts, mut columns) = (vec![0], Vec::with_capacity(total + counts.len()));
        let mut last_row = vec![usize::MAX; counts.len()];
        for (row, (&end, &count)) in ends.iter().zip(counts).enumerate() {
            for &column in incident[end - count..end].as_flattened() {
                if std::mem::replace(&mut last_row[column as usize], row) != row {
                    columns.push(column);
                }
            }
            columns[starts[row]..].sort_unstable();
            starts.push(columns.len());
        }
        let (stiffness, mass) = (vec![0.0; columns.len()], vec![0.0; columns.len()]);
        Self { starts, columns, stiffness, mass }
    }

    /// Starts fetching a row that [`Self::add`] will soon need.
    pub(crate) fn expect_row(&self, row: u32) {
        let start = self.starts[row as usize];
        for bytes in [0, 48] {
            prefetch(&self.columns[start..], bytes / 2);
            prefetch(&self.stiffness[start..], bytes);
            prefetch(&self.mass[start..], bytes);
        }
    }

    /// Adds to an entry of the pattern.
    pub(crate) fn add(&mut self, row: u32, column: u32, stiffness: f64, mass: f64) {
        let entries = self.row(row as usize);
        let entry = entries.start + self.columns[entries].partition_point(|&other| other < column);
        self.stiffness[entry] += stiffness;
        self.mass[entry] += mass;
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

    /// `1ᵀ M 1`, the area.
    pub(super) fn total_mass(&self) -> f64 {
        self.mass.iter().sum()
    }

    /// Each index's share of `fᵀ K g = ∫ ⟨∇f, ∇g⟩`: half of every edge that it is on.
    pub(crate) fn energy_shares(&self, f: &[f64], g: &[f64]) -> Vec<f64> {
        let share = |row: usize| {
            let edges = self.columns[self.row(row)].iter().zip(&self.stiffness[self.row(row)]);
            let term = |(&other, weight): (&u32, &f64)| {
                -0.5 * weight * (f[other as usize] - f[row]) * (g[other as usize] - g[row])
            };
            edges.map(term).sum()
        };
        (0..self.size()).map(share).collect()
    }

    /// The pencil on whole components, renumbered: `members[new] = old` and `places[old] = new`.
    pub(super) fn select(&self, members: &[u32], places: &[u32]) -> Self {
        let entries = members.iter().map(|&old| self.row(old as usize).len()).sum();
        let mut selected = Self {
            starts: vec![0],
            columns: Vec::with_capacity(entries),
            stiffness: Vec::with_capacity(entries),
            mass: Vec::with_capacity(entries),
        };
        let mut row = Vec::new();
        for &old in members {
            row.clear();
            row.extend(self.row(old as usize).map(|at| (places[self.columns[at] as usize], at)));
            row.sort_unstable_by_key(|&(column, _)| column);
            for &(column, at) in &row {
                selected.columns.push(column);
                selected.stiffness.push(self.stiffness[at]);
                selected.mass.push(self.mass[at]);
            }
            selected.starts.push(selected.columns.len());
        }
        selected
    }

    /// Weyl's law: the usual distance between neighbouring eigenvalues of a surface, `4π / area`.
    pub(super) fn weyl_spacing(&self) -> f64 {
        4.0 * std::f64::consts::PI / self.total_mass()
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
