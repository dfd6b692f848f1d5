//! Our errors as Python's exceptions, with the command line's messages.

use std::fmt::Display;
use std::path::Path;
use std::{fs, io};

use pyo3::PyErr;
use pyo3::exceptions::PyValueError;

/// An `OSError` of the right kind if the system refused something, and otherwise a `ValueError`.
///
/// By now the cause is only text, in which Rust has given the system's code.
pub fn refusal(error: impl Display) -> PyErr {
    let message = error.to_string();
    let after = message.split_once("(os error ").and_then(|(_, rest)| rest.split_once(')'));
    match after.and_then(|(code, _)| code.parse().ok()) {
        Some(code) => io::Error::new(io::Error::from_raw_os_error(code).kind(), message).into(),
        None => PyValueError::new_err(message),
    }
}

/// The same for an error in reading `path`, whose message may put the system's cause in other words.
pub fn unreadable(path: &Path, error: impl Display) -> PyErr {
    let kind = match fs::metadata(path) {
        Err(cause) => Some(cause.kind()),
        Ok(found) if found.is_dir() => Some(io::ErrorKind::IsADirectory),
        Ok(found) if found.is_file() => fs::File::open(path).err().map(|cause| cause.kind()),
        // Opening a pipe again would wait for a writer.
        Ok(_) => None,
    };
    match kind {
        Some(kind) => io::Error::new(kind, error.to_string()).into(),
        None => refusal(error),
    }
}

/// The same for `name`, which is a built-in model's or a file's.
pub fn unloadable(name: &str, error: impl Display) -> PyErr {
    match Path::new(name).extension() {
        Some(_) => unreadable(name.as_ref(), error),
        None => refusal(error),
    }
}
