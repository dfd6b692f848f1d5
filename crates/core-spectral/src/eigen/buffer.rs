//! Large zeroed arrays, straight from the operating system.

use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};

use bytemuck::Pod;
use memmap2::MmapMut;

use super::SolveError;

const HUGE_PAGE: usize = 2 << 20;

/// Zeros that are aligned to a page, take up memory only once written, and give it back when dropped.
#[derive(Debug)]
pub(super) struct Buffer<T> {
    mapping: MmapMut,
    bytes: usize,
    element: PhantomData<T>,
}

impl<T: Pod> Buffer<T> {
    /// Zeros that will be written densely.
    pub(super) fn zeros(length: usize) -> Result<Self, SolveError> {
        // Linux aligns a mapping of whole huge pages, and then needs no small ones at its ends.
        let is_large = length >= HUGE_PAGE / 4 / size_of::<T>();
        let mut buffer = Self::in_multiples(length, if is_large { HUGE_PAGE } else { 1 })?;
        ask_for_huge_pages(&mut buffer.mapping);
        Ok(buffer)
    }

    /// Zeros of which few will be written.
    pub(super) fn sparse_zeros(length: usize) -> Result<Self, SolveError> {
        Self::in_multiples(length, 1)
    }

    fn in_multiples(length: usize, unit: usize) -> Result<Self, SolveError> {
        let bytes = length.saturating_mul(size_of::<T>());
        let mapping = MmapMut::map_anon(bytes.div_ceil(unit).saturating_mul(unit));
        let mapping = mapping.map_err(|_| SolveError::OutOfMemory { bytes })?;
        Ok(Self { mapping, bytes, element: PhantomData })
    }
}

impl<T: Pod> Deref for Buffer<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        bytemuck::cast_slice(&self.mapping[..self.bytes])
    }
}

impl<T: Pod> DerefMut for Buffer<T> {
    fn deref_mut(&mut self) -> &mut [T] {
        bytemuck::cast_slice_mut(&mut self.mapping[..self.bytes])
    }
}

/// Zeros for a result, which its caller can take over.
pub(crate) fn zeroed_vector<T: Pod>(length: usize) -> Result<Vec<T>, SolveError> {
    let bytes = length.saturating_mul(size_of::<T>());
    let mut vector =
        bytemuck::try_zeroed_vec(length).map_err(|()| SolveError::OutOfMemory { bytes })?;
    ask_for_huge_pages(&mut vector);
    Ok(vector)
}

/// Cuts arrays of one length into pieces of `width`, and gathers the pieces that lie side by side.
pub(crate) fn stripes<'a, T>(
    arrays: impl IntoIterator<Item = &'a mut [T]>,
    width: usize,
) -> Vec<Vec<&'a mut [T]>> {
    let mut stripes = Vec::new();
    for array in arrays {
        stripes.resize_with(array.len().div_ceil(width), Vec::new);
        stripes.iter_mut().zip(array.chunks_mut(width)).for_each(|(all, own)| all.push(own));
    }
    stripes
}

/// Huge pages save most page faults and TLB misses. A refusal costs only speed.
pub(crate) fn ask_for_huge_pages<T>(memory: &mut [T]) {
    let skipped = memory.as_ptr().addr().wrapping_neg() % HUGE_PAGE;
    let length = size_of_val(memory).saturating_sub(skipped) / HUGE_PAGE * HUGE_PAGE;
    if length > 0 {
        #[cfg(target_os = "linux")]
        // SAFETY: the range lies within `memory`, and this advice changes no content.
        unsafe {
            libc::madvise(
                memory.as_mut_ptr().byte_add(skipped).cast(),
                length,
                libc::MADV_HUGEPAGE,
            );
        }
    }
}
