//! Passes the memory of one solve's Lanczos basis on to the next.
//!
//! The operating system must clear every fresh page, and a virtual machine may have to fetch it from
//! its host. In a run of many solves that costs several percent.

use std::ops::{Deref, DerefMut};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};

use super::SolveError;
use super::buffer::Buffer;
use super::tile::Row;

/// Buffers that no solve is using.
#[derive(Debug)]
struct Spares {
    buffers: Mutex<Vec<Buffer<Row>>>,
    most_bytes: u64,
}

static CURRENT: Mutex<Weak<Spares>> = Mutex::new(Weak::new());

/// While one of these lives, finished solves leave their bases for later ones. It changes no result.
#[derive(Debug)]
pub struct Recycling {
    _spares: Arc<Spares>,
}

impl Recycling {
    /// Keeps up to `most_bytes`, unless another that is still alive has set the limit.
    #[must_use]
    pub fn start(most_bytes: u64) -> Self {
        let mut current = lock(&CURRENT);
        let empty = || Arc::new(Spares { buffers: Mutex::default(), most_bytes });
        let spares = current.upgrade().unwrap_or_else(empty);
        *current = Arc::downgrade(&spares);
        Self { _spares: spares }
    }
}

/// Rows that may hold anything until they are written.
#[derive(Default)]
pub(super) struct Scratch(Option<Buffer<Row>>);

impl Scratch {
    pub(super) fn at_least(length: usize) -> Result<Self, SolveError> {
        let spares = lock(&CURRENT).upgrade();
        let spare = spares.and_then(|spares| lock(&spares.buffers).pop());
        let buffer = spare.filter(|buffer| buffer.len() >= length);
        Ok(Self(Some(buffer.map_or_else(|| Buffer::zeros(length), Ok)?)))
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        let Some(spares) = lock(&CURRENT).upgrade() else { return };
        let mut buffers = lock(&spares.buffers);
        let rows = self.len() + buffers.iter().map(|buffer| buffer.len()).sum::<usize>();
        if (rows * size_of::<Row>()) as u64 <= spares.most_bytes {
            buffers.extend(self.0.take());
        }
    }
}

impl Deref for Scratch {
    type Target = [Row];

    fn deref(&self) -> &[Row] {
        self.0.as_deref().unwrap_or_default()
    }
}

impl DerefMut for Scratch {
    fn deref_mut(&mut self) -> &mut [Row] {
        self.0.as_deref_mut().unwrap_or_default()
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
