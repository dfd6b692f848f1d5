//! Output files, which appear whole or not at all, and never in the place of an input.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{Error, Result, anyhow, bail};

/// For `map_err`: an error about the file at `path`.
pub fn at<E: std::fmt::Display>(path: &Path) -> impl Fn(E) -> Error {
    move |cause| anyhow!("{}: {cause}", path.display())
}

/// Fails, before any work, if one of `outputs` is a folder or one of the `meshes` that are read.
pub fn check_outputs<'a>(
    meshes: impl IntoIterator<Item = &'a PathBuf>,
    outputs: impl IntoIterator<Item = &'a PathBuf>,
) -> Result<()> {
    let files = meshes.into_iter().flat_map(|mesh| mesh_io::mesh_files(mesh));
    let read: HashSet<PathBuf> = files.filter_map(|file| file.canonicalize().ok()).collect();
    for output in outputs {
        if output.is_dir() {
            bail!("{}: is a folder; name a file to write", output.display());
        }
        if output.canonicalize().is_ok_and(|output| read.contains(&output)) {
            bail!("{}: is one of the meshes being read; choose another output", output.display());
        }
    }
    Ok(())
}

/// Writes `path` through a temporary file beside it.
pub fn write(
    path: &Path,
    content: impl FnOnce(&mut BufWriter<&File>) -> io::Result<()>,
) -> Result<()> {
    let fill = |file: &File| {
        let mut out = BufWriter::with_capacity(1 << 20, file);
        content(&mut out).and_then(|()| out.flush())
    };
    let attempt = || {
        // A device or a pipe must be written to, not replaced.
        if path.metadata().is_ok_and(|existing| !existing.is_file()) {
            return fill(&File::create(path)?);
        }
        let path = path.canonicalize().or_else(|_| std::path::absolute(path))?;
        let folder = path.parent().unwrap_or(&path);
        fs::create_dir_all(folder)?;
        // Made by `File` itself, it has the user's usual permissions.
        let temporary = tempfile::Builder::new()
            .prefix(".specdesc-")
            .make_in(folder, |path| File::create_new(path))?;
        fill(temporary.as_file())?;
        temporary.persist(&path).map(drop).map_err(|error| error.error)
    };
    attempt().map_err(at(path))
}

/// Whether `path` ends in `.extension`, in either case.
pub fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}
