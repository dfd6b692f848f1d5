use std::fs::{self, File};
use std::path::PathBuf;
use std::time::Duration;
use std::{slice, thread};

use stage_cache::{FileHashes, Key, Store};

use crate::empty_store;

/// As a new run would do it.
fn hash(store: &Store, path: &PathBuf) -> Key {
    let mut hashes = FileHashes::open(store);
    let key = hashes.hash_all(slice::from_ref(path)).remove(0).unwrap();
    hashes.save();
    key
}

#[test]
fn a_remembered_hash_is_never_stale() {
    let (folder, store) = empty_store();
    let (path, memo) =
        (folder.path().join("m.off"), folder.path().join("stages-v1/file-hashes.bin"));
    fs::write(&path, b"first").unwrap();
    assert_eq!(hash(&store, &path), Key::of(b"first"));
    assert!(!memo.exists(), "a file that has just changed is not remembered");

    thread::sleep(Duration::from_millis(2100));
    hash(&store, &path);
    let mut bytes = fs::read(&memo).unwrap();

    // A forged record shows that the memo is used, and only while its checksum holds.
    let forged = Key::of(b"forged");
    bytes[96..].copy_from_slice(forged.as_bytes());
    fs::write(&memo, &bytes).unwrap();
    assert_eq!(hash(&store, &path), Key::of(b"first"));
    let checksum = Key::of(&bytes[32..]);
    bytes[..32].copy_from_slice(checksum.as_bytes());
    fs::write(&memo, &bytes).unwrap();
    assert_eq!(hash(&store, &path), forged);

    // The same size, inode and modification time: only the ctime tells.
    if cfg!(unix) {
        let modified = path.metadata().unwrap().modified().unwrap();
        fs::write(&path, b"other").unwrap();
        File::options().write(true).open(&path).unwrap().set_modified(modified).unwrap();
        assert_eq!(hash(&store, &path), Key::of(b"other"));
    }
}

#[test]
fn an_unreadable_file_is_named_and_does_not_stop_the_rest() {
    let (folder, store) = empty_store();
    let paths = ["missing.off", "", "there.off"].map(|name| folder.path().join(name));
    fs::write(&paths[2], b"mesh").unwrap();
    let results = FileHashes::open(&store).hash_all(&paths);
    assert!(results[0].as_ref().unwrap_err().to_string().contains("missing.off"));
    assert!(results[1].is_err());
    assert_eq!(*results[2].as_ref().unwrap(), Key::of(b"mesh"));
}
