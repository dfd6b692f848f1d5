//! A user's own matrices: their checks, and their way to a [`Pencil`].

use super::analysis::Analysis;
use super::factor::{Combination, Factoriser};
use super::pencil::Entry;
use super::{Eigenpairs, Pencil, SolveError, peak_memory};

/// Entries may come from single precision, so a fault must exceed this share of the diagonal.
const ROUNDING: f64 = f32::EPSILON as f64;

/// A square sparse matrix in compressed rows, as SciPy's `csr_matrix` holds one.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct SparseMatrix {
    /// Row `i` has the entries `row_starts[i]..row_starts[i + 1]`.
    pub row_starts: Vec<usize>,
    /// The column of each entry. In a result they ascend within a row.
    pub columns: Vec<u32>,
    /// The value of each entry.
    pub values: Vec<f64>,
}

/// Why two matrices gave no eigenpairs. Rows and columns count from 0.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum MatrixError {
    #[error("the row starts, columns and values of the {matrix} matrix do not fit together")]
    Malformed { matrix: &'static str },
    #[error("the stiffness matrix has {stiffness} rows, but the mass matrix has {mass}")]
    Sizes { stiffness: usize, mass: usize },
    #[error("k = {count}, but these matrices have from 1 to {most} eigenpairs to give")]
    Count { count: usize, most: usize },
    #[error("entry ({row}, {column}) of the {matrix} matrix is {value}; look for flat elements")]
    NotFinite { matrix: &'static str, row: usize, column: usize, value: f64 },
    #[error(
        "the {matrix} matrix is not symmetric: entry ({row}, {column}) is {value:e}, but \
         ({column}, {row}) is {mirrored:e}"
    )]
    NotSymmetric { matrix: &'static str, row: usize, column: usize, value: f64, mirrored: f64 },
    #[error(
        "the {matrix} matrix is not positive semi-definite: no diagonal entry is positive; \
         negate it, as libigl's cotmatrix needs"
    )]
    Negative { matrix: &'static str },
    #[error("the {matrix} matrix is not positive semi-definite: it has a negative eigenvalue")]
    Indefinite { matrix: &'static str },
    #[error(
        "the two matrices have a null vector in common{}, so every number is an eigenvalue; \
         remove the vertices that are in no element",
        .row.map_or(String::new(), |row| format!(" (row {row} is zero in both)"))
    )]
    Singular { row: Option<usize> },
    #[error(
        "the eigenpairs and the factors of these matrices need about {needed:.1} GB, but this \
         machine has {installed:.1} GB"
    )]
    TooLarge { needed: f64, installed: f64 },
    #[error("the eigensolver could not prove its result; the matrices may be too badly scaled")]
    Unsolved(#[source] SolveError),
    #[error(transparent)]
    Machine(SolveError),
}

impl From<SolveError> for MatrixError {
    fn from(error: SolveError) -> Self {
        match error {
            SolveError::OutOfMemory { .. } | SolveError::UnsupportedProcessor => {
                Self::Machine(error)
            }
            _ => Self::Unsolved(error),
        }
    }
}

impl SparseMatrix {
    /// Entries may be in any order within a row, and repeated ones are summed.
    pub fn new(row_starts: Vec<usize>, columns: Vec<u32>, values: Vec<f64>) -> Self {
        Self { row_starts, columns, values }
    }

    fn size(&self) -> usize {
        self.row_starts.len() - 1
    }

    fn row(&self, row: usize) -> impl ExactSizeIterator<Item = (u32, f64)> {
        (self.row_starts[row]..self.row_starts[row + 1])
            .map(|at| (self.columns[at], self.values[at]))
    }

    /// Checks all but symmetry and sign, and returns a power of four near its largest entry.
    fn unit(&self, matrix: &'static str) -> Result<f64, MatrixError> {
        let Self { row_starts, columns, values } = self;
        let fits = row_starts.first() == Some(&0)
            && row_starts.is_sorted()
            && [columns.len(), values.len()] == [row_starts[self.size()]; 2]
            && self.size() < u32::MAX as usize
            && columns.iter().all(|&column| (column as usize) < self.size());
        if !fits {
            return Err(MatrixError::Malformed { matrix });
        }
        if let Some(at) = values.iter().position(|value| !value.is_finite()) {
            let (row, column) = (row_starts.partition_point(|&start| start <= at) - 1, columns[at]);
            return Err(MatrixError::NotFinite {
                matrix,
                row,
                column: column as usize,
                value: values[at],
            });
        }
        let largest = values.iter().fold(0.0, |most: f64, value| most.max(value.abs()));
        Ok(if largest.is_normal() { 4f64.powi((largest.log2() / 2.0) as i32) } else { 1.0 })
    }

    /// The `count` smallest solutions of `self · φ = λ · mass · φ`, within `memory` bytes.
    #[doc(hidden)]
    pub fn eigenpairs(
        &self,
        mass: Option<&Self>,
        count: usize,
        memory: u64,
    ) -> Result<Eigenpairs, MatrixError> {
        let units = [self.unit("stiffness")?, mass.map_or(Ok(1.0), |mass| mass.unit("mass"))?];
        let size = self.size();
        if let Some(mass) = mass.filter(|mass| mass.size() != size) {
            return Err(MatrixError::Sizes { stiffness: size, mass: mass.size() });
        }
        if !(1..=size).contains(&count) {
            return Err(MatrixError::Count { count, most: size });
        }
        crate::check_processor()?;
        let mut pencil = symmetric(&joined(self, mass, units), units)?.general();
        let factor = pencil.analysis(count)?.factor_length() * size_of::<f64>();
        let needed = peak_memory(size, count).saturating_add(factor as u64);
        if needed > memory {
            let [needed, installed] = [needed, memory].map(|bytes| bytes as f64 / 1e9);
            return Err(MatrixError::TooLarge { needed, installed });
        }
        check_sign(pencil.analysis(count)?, Which::Stiffness)?;
        // With `M + K/τ` for a singular `M`, the vectors stay and `λ` becomes `μ = λ / (1 + λ/τ)`.
        let mut limit = f64::INFINITY;
        if !exceeds(pencil.analysis(count)?, Which::Mass, 1e-10)? {
            check_sign(pencil.analysis(count)?, Which::Mass)?;
            limit = pencil.stiffness_over_mass();
            pencil.mass.iter_mut().zip(&pencil.stiffness).for_each(|(m, k)| *m += k / limit);
            pencil = pencil.general();
            if !exceeds(pencil.analysis(count)?, Which::Mass, 1e-12)? {
                let row = (0..size).find(|&row| pencil.mass[pencil.diagonal(row)] == 0.0);
                return Err(MatrixError::Singular { row });
            }
        }
        let mut pairs = super::smallest(&pencil, count)?;
        let vectors = pairs.vectors.chunks_exact_mut(size);
        for (rank, (value, vector)) in pairs.values.iter_mut().zip(vectors).enumerate() {
            let share = 1.0 - *value / limit;
            if share < 1e-6 {
                return Err(MatrixError::Count { count, most: rank });
            }
            *value *= units[0] / units[1] / share;
            let factor = (share * units[1]).sqrt().recip();
            vector.iter_mut().for_each(|entry| *entry *= factor);
        }
        Ok(pairs)
    }
}

/// Both matrices over their `units`, on one pattern that has the diagonal.
fn joined(stiffness: &SparseMatrix, mass: Option<&SparseMatrix>, units: [f64; 2]) -> Pencil {
    let most = |row| 1 + stiffness.row(row).len() + mass.map_or(0, |mass| mass.row(row).len());
    Pencil::from_rows(stiffness.size(), most, |row, entries| {
        let of_stiffness = stiffness.row(row).map(|(column, x)| (column, x / units[0], 0.0));
        let of_mass =
            mass.iter().flat_map(|m| m.row(row)).map(|(column, x)| (column, 0.0, x / units[1]));
        let all = of_stiffness.chain(of_mass).filter(|&(_, k, m)| k != 0.0 || m != 0.0);
        let diagonal = (row as u32, 0.0, f64::from(mass.is_none()));
        entries.extend(all.chain([diagonal]).map(|(column, stiffness, mass)| Entry {
            column,
            stiffness,
            mass,
        }));
    })
}

/// The mean of `pencil` and its transpose, if they differ by no more than rounding. An entry
/// without a mirror image is then as small, and is dropped.
fn symmetric(pencil: &Pencil, units: [f64; 2]) -> Result<Pencil, MatrixError> {
    let mirror = |row: usize, at: usize| {
        let others = pencil.row(pencil.columns[at] as usize);
        Some(others.start + pencil.columns[others].binary_search(&(row as u32)).ok()?)
    };
    for (which, unit) in [Which::Stiffness, Which::Mass].into_iter().zip(units) {
        let values = which.of(pencil);
        let root = |row: usize| values[pencil.diagonal(row)].abs().sqrt();
        for (row, at) in (0..pencil.size()).flat_map(|row| pencil.row(row).map(move |at| (row, at)))
        {
            let (column, value) = (pencil.columns[at] as usize, values[at]);
            let mirrored = mirror(row, at).map_or(0.0, |at| values[at]);
            let gap = (value - mirrored).abs();
            if gap > 0.0 && gap > 8.0 * ROUNDING * root(row) * root(column) {
                let (matrix, value, mirrored) = (which.name(), value * unit, mirrored * unit);
                return Err(MatrixError::NotSymmetric { matrix, row, column, value, mirrored });
            }
        }
    }
    Ok(Pencil::from_rows(
        pencil.size(),
        |row| pencil.row(row).len(),
        |row, entries| {
            entries.extend(pencil.row(row).filter_map(|at| {
                let other = mirror(row, at)?;
                let mean = |values: &[f64]| values[at].midpoint(values[other]);
                let (stiffness, mass) = (mean(&pencil.stiffness), mean(&pencil.mass));
                Some(Entry { column: pencil.columns[at], stiffness, mass })
            }));
        },
    ))
}

#[derive(Clone, Copy, PartialEq)]
enum Which {
    Stiffness,
    Mass,
}

impl Which {
    fn name(self) -> &'static str {
        match self {
            Self::Stiffness => "stiffness",
            Self::Mass => "mass",
        }
    }

    fn of(self, pencil: &Pencil) -> &[f64] {
        match self {
            Self::Stiffness => &pencil.stiffness,
            Self::Mass => &pencil.mass,
        }
    }
}

fn check_sign(analysis: &Analysis, which: Which) -> Result<(), MatrixError> {
    let (pencil, matrix) = (&analysis.pencil, which.name());
    let diagonal = || (0..pencil.size()).map(|row| which.of(pencil)[pencil.diagonal(row)]);
    if diagonal().all(|entry| entry <= 0.0) && diagonal().any(|entry| entry < 0.0) {
        return Err(MatrixError::Negative { matrix });
    }
    exceeds(analysis, which, -ROUNDING)?.then_some(()).ok_or(MatrixError::Indefinite { matrix })
}

/// Whether `A − share · diag(A)` is positive definite. With a negative share, rows of zeros pass.
fn exceeds(analysis: &Analysis, which: Which, share: f64) -> Result<bool, SolveError> {
    let (pencil, values) = (&analysis.pencil, which.of(&analysis.pencil));
    let floor = if share < 0.0 { 1e-100 } else { 0.0 };
    let added = |row: usize| floor - share * values[pencil.diagonal(row)];
    let dominates = |row: usize| {
        let all: f64 = values[pencil.row(row)].iter().map(|value| value.abs()).sum();
        2.0 * values[pencil.diagonal(row)] - all + added(row) > 0.0
    };
    if (0..pencil.size()).all(dominates) {
        return Ok(true);
    }
    let matrix = Combination {
        stiffness: f64::from(which == Which::Stiffness),
        mass: f64::from(which == Which::Mass),
        diagonal: &Vec::from_iter((0..pencil.size()).map(added)),
    };
    Ok(Factoriser::new(analysis)?.negatives(matrix) == Ok(0))
}
