//! Large zeroed arrays, straight from the operating system.

use std::ops::{Deref, DerefMut};

use memmap2::MmapMut;

use super::SolveError;
use super::tile::{Row, WIDTH};

/// Zeros that are aligned to a page, take up memory only once written, and give it back when dropped.
#[derive(Debug)]
pub(super) struct Buffer(MmapMut);

impl Buffer {
    /// Zeros that will be written densely.
    pub(super) fn zeros(length: usize) -> Result<Self, SolveError> {
        let buffer = Self::sparse_zeros(length)?;
        // Huge pages save most page faults and TLB misses; a refusal costs only speed.
        #[cfg(target_os = "linux")]
        let _ = buffer.0.advise(memmap2::Advice::HugePage);
        Ok(buffer)
    }

    /// Zeros of which few will be written.
    pub(super) fn sparse_zeros(length: usize) -> Result<Self, SolveError> {
        let bytes = length.saturating_mul(size_of::<f64>());
        MmapMut::map_anon(bytes).map(Self).map_err(|_| SolveError::OutOfMemory { bytes })
    }

    /// Room for `rows` rows of a block of vectors.
    pub(super) fn zero_rows(rows: usize) -> Result<Self, SolveError> {
        Self::zeros(rows * WIDTH)
    }

    /// Lets the system take back the pages from about entry `start` on. They may turn to zeros.
    pub(super) fn release_from(&mut self, start: usize) {
        let start = (start * size_of::<f64>()).next_multiple_of(2 << 20);
        #[cfg(target_os = "linux")]
        if let Some(length) = self.0.len().checked_sub(start) {
            let advice = memmap2::UncheckedAdvice::DontNeed;
            // SAFETY: the mapping is private and borrowed exclusively, so no reference sees it change.
            let _ = unsafe { self.0.unchecked_advise_range(advice, start, length) };
        }
        #[cfg(not(target_os = "linux"))]
        let _ = start;
    }

    pub(super) fn rows(&self) -> &[Row] {
        self.as_chunks().0
    }

    pub(super) fn rows_mut(&mut self) -> &mut [Row] {
        self.as_chunks_mut().0
    }
}

impl Deref for Buffer {
    type Target = [f64];

    fn deref(&self) -> &[f64] {
        bytemuck::cast_slice(&self.0)
    }
}

impl DerefMut for Buffer {
    fn deref_mut(&mut self) -> &mut [f64] {
        bytemuck::cast_slice_mut(&mut self.0)
    }
}
