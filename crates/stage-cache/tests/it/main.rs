//! The cache through its public interface.

mod file_hashes;
mod maintenance;
mod store;

use std::fs::File;
use std::path::Path;
use std::time::{Duration, SystemTime};

use stage_cache::{Entry, Key, Recipe, Store};
use tempfile::TempDir;

const STAGE: &str = "spectrum";
const DAY: Duration = Duration::from_secs(86_400);

fn empty_store() -> (TempDir, Store) {
    let folder = tempfile::tempdir().unwrap();
    let store = Store::open(folder.path()).unwrap();
    (folder, store)
}

/// Stores `payload` under its own hash.
fn put(store: &Store, payload: &[u8]) -> Entry {
    let key = Key::of(payload);
    store.put(STAGE, key, &Recipe::default(), &[payload]).unwrap();
    store.entries().unwrap().into_iter().find(|entry| entry.key == key).unwrap()
}

fn backdate(path: &Path, days: u32) {
    let file = File::options().write(true).open(path).unwrap();
    file.set_modified(SystemTime::now() - DAY * days).unwrap();
}
