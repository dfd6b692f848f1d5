use std::fs;

use stage_cache::{Entry, Key, Limits};

use crate::{DAY, STAGE, backdate, empty_store, put};

const NOTHING: Limits = Limits { max_bytes: Some(0), max_age: None };

fn keys(entries: &[Entry]) -> Vec<Key> {
    entries.iter().map(|entry| entry.key).collect()
}

#[test]
fn the_least_recently_used_go_first_and_a_dry_run_says_which() {
    let (_folder, store) = empty_store();
    let entries = [b"a", b"b", b"c", b"d", b"e"].map(|payload| put(&store, payload));
    for (entry, days) in entries.iter().zip([9, 8, 7, 6, 5]) {
        backdate(&entry.path, days);
    }
    store.get(STAGE, entries[0].key).unwrap();
    store.touch(STAGE, entries[1].key);
    let limits = Limits { max_bytes: Some(3 * entries[0].bytes), max_age: None };
    for (dry_run, left) in [(true, 5), (false, 3)] {
        let done = store.collect(limits, dry_run).unwrap();
        assert_eq!(keys(&done.removed), keys(&entries[2..4]));
        assert_eq!((done.kept, done.freed_bytes), (3, 2 * entries[0].bytes));
        assert_eq!(store.entries().unwrap().len(), left);
    }
}

#[test]
fn listing_and_verifying_do_not_make_an_old_entry_young() {
    let (_folder, store) = empty_store();
    let [old, young] = [b"a", b"b"].map(|payload| put(&store, payload));
    backdate(&old.path, 31);
    backdate(&young.path, 29);
    store.verify().unwrap();
    old.recipe().unwrap();
    store.collect(Limits { max_bytes: None, max_age: Some(30 * DAY) }, false).unwrap();
    assert_eq!(keys(&store.entries().unwrap()), [young.key]);
}

#[test]
fn what_a_crash_leaves_is_collected_but_a_write_in_progress_is_not() {
    let (_folder, store) = empty_store();
    let entry = put(&store, b"a");
    let [dead, live] =
        ["a", "b"].map(|c| entry.path.with_file_name(format!(".specdesc-{}.tmp", c.repeat(16))));
    for path in [&dead, &live, &entry.path] {
        fs::write(path, b"").unwrap();
    }
    backdate(&dead, 1);
    assert_eq!(store.collect(Limits::default(), false).unwrap().abandoned, [dead.as_path()]);
    fs::write(&entry.path, [0; 100]).unwrap();
    store.collect(NOTHING, false).unwrap();
    assert!(live.exists() && !dead.exists() && !entry.path.exists());
}

#[test]
fn other_files_are_never_collected() {
    let (folder, store) = empty_store();
    let (entry, impostor) = (put(&store, b"a"), put(&store, b"b"));
    let others = [
        folder.path().join("thesis.tex"),
        folder.path().join("stages-v1/notes.tmp"),
        entry.path.with_extension("entry.bak"),
        entry.path.with_file_name(".specdesc-mine.tmp"),
        impostor.path,
    ];
    for path in &others {
        fs::write(path, b"someone's work").unwrap();
        backdate(path, 100);
    }
    assert_eq!(keys(&store.collect(NOTHING, false).unwrap().removed), [entry.key]);
    assert!(others.iter().all(|path| path.exists()));
}

#[cfg(unix)]
#[test]
fn links_are_not_followed() {
    let (_elsewhere, other_store) = empty_store();
    let target = put(&other_store, b"a");
    // Link the entry, its shard and its stage in turn.
    for level in 0..3 {
        let (_folder, store) = empty_store();
        let entry = put(&store, b"a");
        let [link, linked] = [&entry, &target].map(|e| e.path.ancestors().nth(level).unwrap());
        fs::remove_file(link).or_else(|_| fs::remove_dir_all(link)).unwrap();
        std::os::unix::fs::symlink(linked, link).unwrap();
        assert!(store.collect(NOTHING, false).unwrap().removed.is_empty());
        assert!(link.is_symlink() && target.path.exists());
    }
}
