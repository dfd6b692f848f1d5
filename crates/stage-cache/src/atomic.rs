//! The file operations whose details matter on a shared file system.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

const TEMPORARY_PREFIX: &str = ".specdesc-";
const TEMPORARY_SUFFIX: &str = ".tmp";
const RANDOM_CHARACTERS: usize = 16;

/// Replaces the file at `path`, so that a reader sees all of the old bytes or all of the new.
///
/// Missing folders are created, and the file gets the permissions that the umask allows.
/// A symbolic link keeps pointing at its file, and a device or pipe is written to, not replaced.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> io::Result<()> {
    match fs::metadata(path) {
        Ok(existing) if !existing.is_file() => fs::write(path, bytes),
        Ok(_) if path.is_symlink() => replace(&fs::canonicalize(path)?, [bytes]),
        _ => replace(path, [bytes]),
    }
}

/// Writes `parts` to a new file beside `path`, and renames it to `path`.
pub(crate) fn replace<'a>(
    path: &Path,
    parts: impl IntoIterator<Item = &'a [u8]>,
) -> io::Result<()> {
    let folder = path.parent().filter(|parent| !parent.as_os_str().is_empty());
    let folder = folder.unwrap_or(Path::new("."));
    fs::create_dir_all(folder)?;
    // `create_new` respects the umask, where tempfile's own files are private to their owner.
    let (mut file, temporary) = tempfile::Builder::new()
        .prefix(TEMPORARY_PREFIX)
        .suffix(TEMPORARY_SUFFIX)
        .rand_bytes(RANDOM_CHARACTERS)
        .make_in(folder, |name| File::create_new(name))?
        .into_parts();
    parts.into_iter().try_for_each(|part| file.write_all(part))?;
    close(file)?;
    temporary.persist(path).map_err(|failure| failure.error)
}

/// Whether [`replace`] could have given this name to an unfinished file.
pub(crate) fn is_temporary(name: &str) -> bool {
    let random =
        name.strip_prefix(TEMPORARY_PREFIX).and_then(|rest| rest.strip_suffix(TEMPORARY_SUFFIX));
    random.is_some_and(|random| {
        random.len() == RANDOM_CHARACTERS && random.bytes().all(|c| c.is_ascii_alphanumeric())
    })
}

/// NFS reports a full disk or quota on closing, and dropping a `File` discards that error.
#[cfg(unix)]
fn close(file: File) -> io::Result<()> {
    use std::os::fd::IntoRawFd;
    // SAFETY: `into_raw_fd` hands over an open descriptor that nothing else will close.
    let status = unsafe { libc::close(file.into_raw_fd()) };
    if status == 0 { Ok(()) } else { Err(io::Error::last_os_error()) }
}

#[cfg(not(unix))]
fn close(file: File) -> io::Result<()> {
    drop(file);
    Ok(())
}

/// Sets the file's modification time to now, if allowed.
///
/// `File::set_modified` is for the owner alone. Passing no time is open to anyone who may write
/// the file, and uses the file server's clock.
#[cfg(unix)]
pub(crate) fn mark_used(path: &Path) {
    use std::os::unix::ffi::OsStrExt;
    let Ok(path) = std::ffi::CString::new(path.as_os_str().as_bytes()) else { return };
    // SAFETY: `path` is NUL-terminated and outlives the call; null times mean "now".
    unsafe {
        libc::utimensat(libc::AT_FDCWD, path.as_ptr(), std::ptr::null(), libc::AT_SYMLINK_NOFOLLOW);
    }
}

#[cfg(not(unix))]
pub(crate) fn mark_used(path: &Path) {
    if let Ok(file) = File::options().write(true).open(path) {
        let _ = file.set_modified(std::time::SystemTime::now());
    }
}
