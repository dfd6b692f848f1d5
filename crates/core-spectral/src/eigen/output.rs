//! Gathers the eigenpairs of a connected pencil, and checks them before anyone sees them.

use std::sync::Mutex;

use super::analysis::Analysis;
use super::basis::Basis;
use super::buffer::zeroed_vector;
use super::pencil::NullSpace;
use super::precision::Precision;
use super::products::residual_sums;
use super::tile::{Row, WIDTH};
use super::{Effort, Eigenpairs, Pencil, SolveError, orthonormality};
use crate::parallel;

/// The place of one eigenpair.
struct Slot<'a, T> {
    vector: &'a mut [T],
    value_and_residual: Option<(f64, f64)>,
}

/// Where solvers deliver eigenpairs, by rank and from any thread.
pub(super) struct Output<'a, T> {
    slots: Vec<Mutex<Slot<'a, T>>>,
    null_vectors: usize,
    /// See [`Eigenpairs::square`].
    square: f64,
    effort: Mutex<Effort>,
}

/// Some vectors of a pencil, and how to read them.
pub(super) struct Source<'a> {
    pub(super) pencil: &'a Pencil,
    /// The pencil's row for each of the result's.
    pub(super) places: &'a [u32],
    /// The size of the eigenvalues around. Far smaller ones may be zeros, and are judged beside it.
    pub(super) unit: f64,
}

/// The `count` eigenpairs that `solve` delivers. A null vector that is known need not be.
pub(super) fn collect<T: Precision>(
    pencil: &Pencil,
    count: usize,
    solve: impl FnOnce(&Output<T>) -> Result<(), SolveError>,
) -> Result<Eigenpairs<T>, SolveError> {
    let (vertices, square) = (pencil.size(), square::<T>(pencil));
    let mut vectors = zeros(vertices, count)?;
    let output = Output::new(&mut vectors, pencil);
    solve(&output)?;
    let effort = *output.effort.lock().map_err(|_| SolveError::Incomplete)?;
    let (values, residuals) = output.finish()?;
    let constant = (square / pencil.total_mass()).sqrt();
    vectors[..pencil.null_vectors() * vertices].fill(T::of(constant));
    Ok(Eigenpairs { values, vectors, vertices, square, residuals, effort })
}

/// The memory of a result with `count` vectors.
pub(super) fn zeros<T: Precision>(vertices: usize, count: usize) -> Result<Vec<T>, SolveError> {
    let mut vectors = zeroed_vector(vertices.saturating_mul(count + T::SPARE_VECTORS))?;
    vectors.truncate(vertices * count);
    Ok(vectors)
}

/// See [`Eigenpairs::square`].
pub(super) fn square<T: Precision>(pencil: &Pencil) -> f64 {
    if T::AT_UNIT_AREA { pencil.total_mass() } else { 1.0 }
}

/// `pairs`, which are orthonormalised and checked again if need be.
pub(super) fn orthonormal(
    pencil: &Pencil,
    mut pairs: Eigenpairs,
) -> Result<Eigenpairs, SolveError> {
    if orthonormality::holds(pencil, &pairs)? {
        return Ok(pairs);
    }
    orthonormality::restore(pencil, &mut pairs)?;
    let output = Output::new(&mut pairs.vectors, pencil);
    let places: Vec<u32> = (0..pairs.vertices as u32).collect();
    let unit = pairs.values[pairs.values.len() - 1].max(pencil.spacing());
    let source = Source { pencil, places: &places, unit };
    let mut block = vec![[0.0; WIDTH]; pairs.vertices];
    for (index, values) in pairs.values.chunks(WIDTH).enumerate() {
        for (lane, slot) in output.slots[index * WIDTH..].iter().take(WIDTH).enumerate() {
            let slot = slot.lock().map_err(|_| SolveError::Incomplete)?;
            block.iter_mut().zip(slot.vector.iter()).for_each(|(row, &entry)| row[lane] = entry);
        }
        output.deliver(&source, index * WIDTH, values, &block)?;
    }
    (pairs.values, pairs.residuals) = output.finish()?;
    Ok(pairs)
}

impl<'a, T: Precision> Output<'a, T> {
    fn new(vectors: &'a mut [T], pencil: &Pencil) -> Self {
        let slot = |vector| Mutex::new(Slot { vector, value_and_residual: None });
        Self {
            slots: vectors.chunks_exact_mut(pencil.size()).map(slot).collect(),
            null_vectors: pencil.null_vectors(),
            square: square::<T>(pencil),
            effort: Mutex::default(),
        }
    }

    pub(super) fn count(&self) -> usize {
        self.slots.len()
    }

    /// Has the operating system provide the memory of the vectors from `rank` on now.
    pub(super) fn touch(&self, rank: usize) {
        const PAGE: usize = 4096;
        for mut slot in self.slots[rank..].iter().filter_map(|slot| slot.lock().ok()) {
            interrupt::point();
            let pages = slot.vector.iter_mut().step_by(PAGE / size_of::<T>());
            pages.for_each(|entry| *entry = std::hint::black_box(T::zeroed()));
        }
    }

    pub(super) fn record(&self, effort: Effort) {
        if let Ok(mut total) = self.effort.lock() {
            *total = *total + effort;
        }
    }

    /// Delivers the first vectors of a basis, from `rank` on.
    pub(super) fn deliver_basis(
        &self,
        analysis: &Analysis,
        basis: &Basis,
        rank: usize,
        values: &[f64],
        unit: f64,
    ) -> Result<(), SolveError> {
        let source = Source { pencil: &analysis.pencil, places: &analysis.places, unit };
        let blocks = values.chunks(WIDTH).zip(basis.blocks());
        let deliver =
            |index, (values, block)| self.deliver(&source, rank + index * WIDTH, values, block);
        parallel::map(blocks, deliver).into_iter().collect()
    }

    /// Checks and stores up to eight pairs, from `rank` on.
    pub(super) fn deliver(
        &self,
        &Source { pencil, places, unit }: &Source,
        rank: usize,
        values: &[f64],
        block: &[Row],
    ) -> Result<(), SolveError> {
        let padded = std::array::from_fn(|lane| values.get(lane).copied().unwrap_or(0.0));
        let sums = residual_sums(pencil, block, &padded);
        let least = match pencil.null_space {
            NullSpace::Constants => 0.0,
            NullSpace::Unknown => 1e-3 * unit,
        };
        let slots = self.slots.get(rank..rank + values.len()).ok_or(SolveError::Incomplete)?;
        let mut filled = Vec::new();
        for (lane, (slot, value)) in slots.iter().zip(values).enumerate() {
            let (error, weighted) = (sums.residual[lane].sqrt(), sums.weighted[lane].sqrt());
            let residual = error / (value.abs().max(least) * weighted);
            let rounding = 1e3 * f64::EPSILON * sums.cancelled[lane].sqrt();
            if !(residual <= T::RESIDUAL || error <= rounding || rank + lane < self.null_vectors) {
                return Err(SolveError::Inaccurate { residual });
            }
            let mut slot = slot.lock().map_err(|_| SolveError::Incomplete)?;
            slot.value_and_residual = Some((value + sums.correction[lane], residual));
            filled.push(slot);
        }
        let mut targets = Vec::from_iter(filled.iter_mut().map(|slot| &mut *slot.vector));
        transpose(block, places, self.square.sqrt(), &mut targets);
        Ok(())
    }

    /// The eigenvalues and their residuals, if no rank is missing.
    fn finish(self) -> Result<(Vec<f64>, Vec<f64>), SolveError> {
        let (mut values, mut residuals) =
            (vec![0f64; self.null_vectors], vec![0f64; self.null_vectors]);
        for slot in self.slots.into_iter().skip(self.null_vectors) {
            let filled = slot.into_inner().ok().and_then(|slot| slot.value_and_residual);
            let (value, residual) = filled.ok_or(SolveError::Incomplete)?;
            // Rounding may swap the members of a multiple eigenvalue.
            values.push(values.last().map_or(value, |&last| value.max(last)));
            residuals.push(residual);
        }
        Ok((values, residuals))
    }
}

/// Copies a block's vectors out, each times `factor` and the sign that makes its largest entry
/// positive.
fn transpose<T: Precision>(block: &[Row], places: &[u32], factor: f64, targets: &mut [&mut [T]]) {
    const CHUNK: usize = 256;
    let (mut least, mut most) = ([0.0; WIDTH], [0.0; WIDTH]);
    for row in block {
        for lane in 0..WIDTH {
            least[lane] = if row[lane] < least[lane] { row[lane] } else { least[lane] };
            most[lane] = if row[lane] > most[lane] { row[lane] } else { most[lane] };
        }
    }
    let mut rows = Vec::with_capacity(CHUNK);
    for (index, places) in places.chunks(CHUNK).enumerate() {
        rows.clear();
        rows.extend(places.iter().map(|&place| block[place as usize]));
        for (lane, target) in (0..WIDTH).zip(targets.iter_mut()) {
            let factor = if most[lane] >= -least[lane] { factor } else { -factor };
            for (entry, row) in target[index * CHUNK..].iter_mut().zip(&rows) {
                *entry = T::of(factor * row[lane]);
            }
        }
    }
}
