//! Writing a result folder so that it is always whole: the old one or the new one.

use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};
use std::{fs, io};

use serde::{Deserialize, Serialize};
use serde_json::Value;
use stage_cache::Key;

use crate::error::{Error, Result};

/// The version of the result folder's layout, recorded in `run.json`.
const FORMAT_VERSION: u32 = 1;

const RECORD: &str = "run.json";
const STAGING_PREFIX: &str = ".specdesc-staging-";

/// What a run produced.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Outcome {
    /// The result folder.
    pub folder: PathBuf,
    /// The headline table, laid out for a terminal.
    pub summary: String,
    /// What the run found that the user should know, such as a result that came out short.
    pub notes: Vec<String>,
    /// Each part of the experiment that failed, and why. The rest is in the folder.
    pub failures: Vec<String>,
}

impl Outcome {
    /// An outcome with these fields.
    pub fn new(
        folder: PathBuf,
        summary: String,
        notes: Vec<String>,
        failures: Vec<String>,
    ) -> Self {
        Self { folder, summary, notes, failures }
    }
}

/// `name` as one harmless path component. Different names give different results.
pub fn file_name(name: &str) -> String {
    let mut safe = String::new();
    for (index, character) in name.chars().enumerate() {
        if character.is_alphanumeric()
            || character == '_'
            || (index > 0 && "-.".contains(character))
        {
            safe.push(character);
        } else {
            safe.extend(character.to_string().bytes().map(|byte| format!("%{byte:02X}")));
        }
    }
    match safe.len() {
        0 => "%".to_owned(),
        1..=100 => safe,
        _ => format!("{}~{:.16}", &safe[..safe.floor_char_boundary(80)], Key::of(name.as_bytes())),
    }
}

/// What an earlier run says about its folder.
#[derive(Deserialize)]
struct Record {
    format_version: u32,
    complete: bool,
    files: HashSet<PathBuf>,
}

impl Record {
    fn read(folder: &Path) -> Option<Self> {
        serde_json::from_slice(&fs::read(folder.join(RECORD)).ok()?).ok()
    }
}

/// The files of a result folder, by relative path.
#[derive(Default)]
pub struct ResultFolder {
    files: BTreeMap<String, Vec<u8>>,
}

impl ResultFolder {
    /// Fails where results could not be written at the end, or only over files that are not ours.
    pub fn check_destination(out: &Path, name: &str) -> Result<()> {
        let folder = out.join(file_name(name));
        match fs::read_dir(&folder).map(|mut entries| entries.next().is_none()) {
            Ok(false) if !folder.join(RECORD).is_file() => Err(Error::at(&folder)(
                "holds files that are not specdesc's results; pass another --out or change `name`",
            )),
            Err(error) if error.kind() != io::ErrorKind::NotFound => Err(Error::at(&folder)(error)),
            _ => Ok(()),
        }
    }

    /// Fails unless `folder` holds results in a layout that this version reads.
    pub fn check_readable(folder: &Path) -> Result<()> {
        let wrong = |why| Err(Error::at(folder)(why));
        match Record::read(folder) {
            None => wrong("is not a result folder: it has no readable run.json"),
            Some(record) if record.format_version > FORMAT_VERSION => {
                wrong("was written by a later specdesc; upgrade to read it")
            }
            Some(_) => Ok(()),
        }
    }

    /// Adds a file.
    pub fn add(&mut self, path: impl Into<String>, content: impl Into<Vec<u8>>) {
        self.files.insert(path.into(), content.into());
    }

    /// Writes everything beside `out/name`, with `record` as `run.json`, and then swaps it in.
    /// Incomplete results never replace complete ones: they go to `name.partial`.
    pub fn publish(
        mut self,
        out: &Path,
        name: &str,
        mut record: Value,
        complete: bool,
    ) -> Result<PathBuf> {
        let protected = !complete
            && Record::read(&out.join(file_name(name))).is_some_and(|earlier| earlier.complete);
        let name = if protected { format!("{name}.partial") } else { name.to_owned() };
        Self::check_destination(out, &name)?;
        record["format_version"] = FORMAT_VERSION.into();
        record["complete"] = complete.into();
        record["files"] = self.files.keys().map(String::as_str).collect();
        self.add(RECORD, format!("{record:#}\n"));

        let shown = out.join(file_name(&name));
        // Through a symbolic link, the folder that it points to is the one replaced.
        let target = shown.canonicalize().unwrap_or_else(|_| shown.clone());
        let parent = target.parent().unwrap_or(out);
        fs::create_dir_all(parent).map_err(Error::at(parent))?;
        remove_abandoned(parent);
        let staging = tempfile::Builder::new()
            .prefix(STAGING_PREFIX)
            .tempdir_in(parent)
            .map_err(Error::at(parent))?;
        let fresh = staging.path().join("new");
        for (path, content) in &self.files {
            let write = |file: PathBuf| {
                fs::create_dir_all(file.parent().unwrap_or(&fresh))
                    .and_then(|()| fs::write(file, content))
            };
            write(fresh.join(path)).map_err(Error::at(&shown.join(path)))?;
        }
        if target.exists() {
            let ours = Record::read(&target).map(|record| record.files).unwrap_or_default();
            keep_foreign_files(&target, &fresh, Path::new(""), &ours).map_err(Error::at(&shown))?;
        }
        interrupt::point();
        replace(&fresh, &target, &staging.path().join("old")).map_err(Error::at(&shown))?;
        Ok(shown)
    }
}

/// Carries over whatever the user has put into a result folder.
fn keep_foreign_files(
    old: &Path,
    new: &Path,
    relative: &Path,
    ours: &HashSet<PathBuf>,
) -> io::Result<()> {
    for entry in fs::read_dir(old.join(relative))? {
        let entry = entry?;
        let path = relative.join(entry.file_name());
        let copy = new.join(&path);
        if entry.file_type()?.is_dir() {
            keep_foreign_files(old, new, &path, ours)?;
        } else if !ours.contains(&path) && !copy.exists() {
            fs::create_dir_all(new.join(relative))?;
            fs::hard_link(entry.path(), &copy)
                .or_else(|_| fs::copy(entry.path(), &copy).map(drop))?;
        }
    }
    Ok(())
}

/// Puts `fresh` in the place of `target`: in one step where the file system can swap, and
/// otherwise by way of `aside`.
fn replace(fresh: &Path, target: &Path, aside: &Path) -> io::Result<()> {
    if fs::rename(fresh, target).is_ok() {
        return Ok(());
    }
    #[cfg(any(target_os = "linux", target_os = "macos"))]
    {
        use rustix::fs::{CWD, RenameFlags, renameat_with};
        if renameat_with(CWD, fresh, CWD, target, RenameFlags::EXCHANGE).is_ok() {
            return Ok(());
        }
    }
    fs::rename(target, aside)?;
    fs::rename(fresh, target).inspect_err(|_| drop(fs::rename(aside, target)))
}

/// Removes what runs that were killed while writing left behind, unless it holds earlier results.
fn remove_abandoned(parent: &Path) {
    for entry in fs::read_dir(parent).into_iter().flatten().flatten() {
        let age = entry.metadata().ok().and_then(|folder| folder.modified().ok()?.elapsed().ok());
        if entry.file_name().to_string_lossy().starts_with(STAGING_PREFIX)
            && age.is_some_and(|age| age.as_secs() > 3600)
            && !entry.path().join("old").exists()
        {
            let _ = fs::remove_dir_all(entry.path());
        }
    }
}
