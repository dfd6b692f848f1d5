use std::collections::HashSet;
use std::{fs, thread};

use stage_cache::{Key, Limits, Lookup, Recipe, Store, write_atomically};

use crate::{STAGE, empty_store, put};

#[test]
fn keys_are_blake3_in_hexadecimal() {
    let published = "af1349b9f5f9a1a6a0404dea36dcc9499bcb25c9adc112b7cc9a93cae41f3262";
    let key = Key::of(b"");
    assert_eq!(key.to_string(), published);
    assert_eq!(published.parse::<Key>().unwrap(), key);
    assert_eq!(serde_json::to_value(key).unwrap(), published);
    assert!(published[1..].parse::<Key>().is_err());
}

#[test]
fn an_entry_gives_back_its_parts_and_its_recipe() {
    let (_folder, store) = empty_store();
    let key = Key::of(b"key");
    let recipe = Recipe {
        label: "wölf \"0\"\n".into(),
        version: 3,
        parameters: serde_json::json!({ "k": 300, "alpha": 0.1 + 0.2 }),
        inputs: vec![("mesh".into(), Key::of(b"mesh"))],
    };
    store.put(STAGE, key, &recipe, &[b"ab", b"", b"c"]).unwrap();
    assert_eq!(store.get(STAGE, key).unwrap(), Lookup::Hit(b"abc".to_vec()));
    assert_eq!(store.entries().unwrap()[0].recipe().unwrap(), recipe);
    assert_eq!(store.keys(STAGE).unwrap(), HashSet::from([key]));
    assert!(store.contains(STAGE, key) && !store.contains("model", key));
}

#[test]
fn reading_creates_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let dir = folder.path().join("cache");
    let store = Store::open(&dir).unwrap();
    assert_eq!(store.get(STAGE, Key::of(b"")).unwrap(), Lookup::Missing);
    store.touch(STAGE, Key::of(b""));
    assert!(store.keys(STAGE).unwrap().is_empty() && store.verify().unwrap().is_empty());
    store.collect(Limits::default(), false).unwrap();
    assert!(!dir.exists());

    put(&store, b"");
    assert!(dir.join("stages-v1/CACHEDIR.TAG").exists() && !dir.join("CACHEDIR.TAG").exists());
}

#[test]
fn every_changed_byte_and_every_cut_is_noticed() {
    let (_folder, store) = empty_store();
    let entry = put(&store, b"a payload");
    let whole = fs::read(&entry.path).unwrap();
    let flips = (0..whole.len()).map(|index| {
        let mut bytes = whole.clone();
        bytes[index] ^= 0x80;
        bytes
    });
    let cuts = (0..whole.len()).map(|length| whole[..length].to_vec());
    for bytes in flips.chain(cuts).chain([[&whole[..], b"x"].concat()]) {
        fs::write(&entry.path, bytes).unwrap();
        assert!(matches!(store.get(STAGE, entry.key).unwrap(), Lookup::Damaged(_)));
        assert_eq!(store.verify().unwrap().len(), 1);
    }
    put(&store, b"a payload");
    assert!(store.verify().unwrap().is_empty());
}

#[test]
fn an_entry_copied_to_another_key_or_stage_is_damaged() {
    let (_folder, store) = empty_store();
    let original = put(&store, b"first");
    put(&store, b"second");
    store.put("model", original.key, &Recipe::default(), &[]).unwrap();
    for other in store.entries().unwrap().iter().filter(|entry| entry.path != original.path) {
        fs::copy(&original.path, &other.path).unwrap();
        assert!(matches!(store.get(&other.stage, other.key).unwrap(), Lookup::Damaged(_)));
    }
    assert_eq!(store.verify().unwrap().len(), 2);
}

#[test]
fn racing_writers_readers_and_collectors_never_see_part_of_an_entry() {
    let (folder, _) = empty_store();
    let key = Key::of(b"contested");
    let work = |filler: u8| {
        let store = Store::open(folder.path()).unwrap();
        for round in 0..40 {
            store.put(STAGE, key, &Recipe::default(), &[&[filler; 50_000][..]; 3]).unwrap();
            match store.get(STAGE, key).unwrap() {
                Lookup::Hit(bytes) => assert!(bytes == vec![bytes[0]; 150_000]),
                other => assert_eq!(other, Lookup::Missing),
            }
            if round % 5 == 0 {
                let limits = Limits { max_bytes: Some(0), max_age: None };
                assert!(store.collect(limits, false).unwrap().failures.is_empty());
            }
        }
    };
    thread::scope(|scope| {
        for filler in 0..4 {
            scope.spawn(move || work(filler));
        }
    });
}

#[test]
fn a_failed_write_names_the_file_and_leaves_nothing_behind() {
    let (_folder, store) = empty_store();
    let entry = put(&store, b"blocked");
    store.remove(&entry).unwrap();
    fs::create_dir(&entry.path).unwrap();
    let error = store.put(STAGE, entry.key, &Recipe::default(), &[b"x"]).unwrap_err();
    assert!(error.to_string().contains(entry.path.to_str().unwrap()), "{error}");
    assert_eq!(fs::read_dir(entry.path.parent().unwrap()).unwrap().count(), 1);
}

#[test]
fn a_stage_name_cannot_leave_the_cache_and_a_file_is_no_cache() {
    let (folder, store) = empty_store();
    for stage in ["", "..", "../outside", "a/b"] {
        assert!(store.put(stage, Key::of(b""), &Recipe::default(), &[]).is_err());
    }
    let file = folder.path().join("file");
    write_atomically(&file, b"").unwrap();
    assert!(Store::open(&file).is_err());
}

#[cfg(unix)]
#[test]
fn files_get_ordinary_permissions_and_links_survive() {
    let (folder, store) = empty_store();
    let [ordinary, atomic, link] = ["a", "new/b", "c"].map(|name| folder.path().join(name));
    fs::write(&ordinary, b"").unwrap();
    write_atomically(&atomic, b"old").unwrap();
    for path in [&atomic, &put(&store, b"").path] {
        assert_eq!(
            path.metadata().unwrap().permissions(),
            ordinary.metadata().unwrap().permissions()
        );
    }
    std::os::unix::fs::symlink(&atomic, &link).unwrap();
    write_atomically(&link, b"new").unwrap();
    assert!(link.is_symlink());
    assert_eq!(fs::read(atomic).unwrap(), b"new");
}
