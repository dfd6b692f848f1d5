//! Parallel loops over a few large pieces of work, on the current rayon pool.
//!
//! Rayon's machinery is compiled anew for every closure that it is given. These functions hand it
//! trait objects, so that it is compiled once.

use std::sync::{Mutex, PoisonError};

use bytemuck::Zeroable;
use rayon::prelude::*;

/// What `work` makes of each item and its index, in the order of the items.
pub(crate) fn map<T: Send, R: Send>(
    items: impl IntoIterator<Item = T>,
    work: impl Fn(usize, T) -> R + Sync,
) -> Vec<R> {
    let slots = Vec::from_iter(items.into_iter().map(|item| Mutex::new((Some(item), None))));
    each_index(slots.len(), &|index| {
        let (item, result) = &mut *slots[index].lock().unwrap_or_else(PoisonError::into_inner);
        *result = item.take().map(|item| work(index, item));
    });
    slots.into_iter().filter_map(|slot| slot.into_inner().ok()?.1).collect()
}

/// The same for work without a result.
pub(crate) fn for_each<T: Send>(
    items: impl IntoIterator<Item = T>,
    work: impl Fn(usize, T) + Sync,
) {
    map(items, work);
}

/// The values of `entry` at `0..length`, each of which is little work.
pub(crate) fn tabulate<T: Zeroable + Send>(
    length: usize,
    entry: impl Fn(usize) -> T + Sync,
) -> Vec<T> {
    const CHUNK: usize = 4096;
    let mut table = bytemuck::zeroed_vec(length);
    for_each(table.chunks_mut(CHUNK), |number, chunk| {
        chunk.iter_mut().zip(number * CHUNK..).for_each(|(place, index)| *place = entry(index));
    });
    table
}

/// Runs both, at once if a thread is free.
pub(crate) fn join<A: Send, B: Send>(
    first: impl FnOnce() -> A + Send,
    second: impl FnOnce() -> B + Send,
) -> (A, B) {
    let (mut first, mut second, mut results) = (Some(first), Some(second), (None, None));
    both(&mut || results.0 = first.take().map(|work| work()), &mut || {
        results.1 = second.take().map(|work| work())
    });
    results.0.zip(results.1).expect("both have run")
}

/// Runs `work` on a thread of the pool. From outside, each of its many short parallel loops would
/// have to wake the pool, and then the caller.
pub(crate) fn in_pool<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    join(work, || ()).0
}

#[inline(never)]
fn each_index(count: usize, work: &(dyn Fn(usize) + Sync)) {
    (0..count).into_par_iter().for_each(work);
}

#[inline(never)]
fn both(first: &mut (dyn FnMut() + Send), second: &mut (dyn FnMut() + Send)) {
    rayon::join(first, second);
}
