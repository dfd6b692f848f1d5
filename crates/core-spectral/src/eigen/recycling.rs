//! Passes the memory of one solve's Lanczos basis on to the next.
//!
//! The operating system must clear every fresh page, and a virtual machine may have to fetch it from
//! its host. In a run of many solves that costs several percent.

use std::ops::{Deref, DerefMut};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};

use super::SolveError;
use super::buffer::Buffer;
use super::tile::Row;

/// A larger buffer is given back at once, since no memory budget counts what is kept. A basis
/// usually fills less than half of its buffer.
const LARGEST: usize = 512 << 20;

type Spares = Mutex<Vec<Buffer<Row>>>;

static CURRENT: Mutex<Weak<Spares>> = Mutex::new(Weak::new());

/// While one of these lives, finished solves leave their bases for later ones: at most one for each
/// thread. It changes no result.
#[derive(Debug)]
pub struct Recycling {
    _spares: Arc<Spares>,
}

impl Recycling {
    /// Starts it, or joins in.
    #[must_use]
    pub fn start() -> Self {
        let mut current = lock(&CURRENT);
        let spares = current.upgrade().unwrap_or_default();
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
        let spare = spares.and_then(|spares| lock(&spares).pop());
        let buffer = spare.filter(|buffer| buffer.len() >= length);
        Ok(Self(Some(buffer.map_or_else(|| Buffer::zeros(length), Ok)?)))
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        let spares = lock(&CURRENT).upgrade();
        if let Some(spares) = spares.filter(|_| size_of_val(&**self) <= LARGEST) {
            let mut spares = lock(&spares);
            if spares.len() < rayon::current_num_threads() {
                spares.extend(self.0.take());
            }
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
