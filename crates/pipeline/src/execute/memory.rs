//! Keeping a run within its memory budget.

use std::collections::{BTreeMap, HashMap};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::plan::graph::NodeId;
use crate::stage::artifact::Artifact;

/// Nothing under these locks can be left half-changed by a stage's panic.
pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The outputs used most recently, up to a number of bytes.
#[derive(Default)]
pub(super) struct Recent {
    capacity: usize,
    held: usize,
    clock: u64,
    entries: HashMap<NodeId, (Arc<dyn Artifact>, usize, u64)>,
    by_age: BTreeMap<u64, NodeId>,
}

impl Recent {
    pub fn new(capacity: usize) -> Self {
        Self { capacity, ..Self::default() }
    }

    pub fn get(&mut self, id: NodeId) -> Option<Arc<dyn Artifact>> {
        let (artifact, _, used) = self.entries.get_mut(&id)?;
        self.clock += 1;
        self.by_age.remove(used);
        self.by_age.insert(self.clock, id);
        *used = self.clock;
        Some(artifact.clone())
    }

    pub fn insert(&mut self, id: NodeId, artifact: Arc<dyn Artifact>, bytes: usize) {
        if self.get(id).is_some() || bytes > self.capacity {
            return;
        }
        self.clock += 1;
        self.held += bytes;
        self.entries.insert(id, (artifact, bytes, self.clock));
        self.by_age.insert(self.clock, id);
        while self.held > self.capacity
            && let Some((_, oldest)) = self.by_age.pop_first()
        {
            self.held -= self.entries.remove(&oldest).map_or(0, |(_, bytes, _)| bytes);
        }
    }
}

/// Memory for work in progress, shared among threads.
#[derive(Debug)]
pub struct MemoryBudget {
    limit: u64,
    reserved: Mutex<u64>,
}

/// Part of a [`MemoryBudget`], given back when this is dropped.
#[derive(Debug)]
pub struct Reservation<'a> {
    budget: &'a MemoryBudget,
    bytes: u64,
}

impl MemoryBudget {
    /// A budget of `limit` bytes.
    pub fn new(limit: u64) -> Self {
        Self { limit, reserved: Mutex::new(0) }
    }

    /// Waits until `bytes` fit, lending the thread to other work meanwhile. What exceeds the whole
    /// budget runs alone.
    pub fn reserve(&self, bytes: u64) -> Reservation<'_> {
        let bytes = bytes.min(self.limit);
        loop {
            let mut reserved = lock(&self.reserved);
            if *reserved + bytes <= self.limit {
                *reserved += bytes;
                return Reservation { budget: self, bytes };
            }
            drop(reserved);
            super::help_others();
        }
    }
}

impl Drop for Reservation<'_> {
    fn drop(&mut self) {
        *lock(&self.budget.reserved) -= self.bytes;
    }
}
