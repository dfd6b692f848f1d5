//! From a path to bytes, and from bytes to lines, whatever the encoding and the line ending.

use std::borrow::Cow;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use crate::error::{Parsed, Problem, ReadError};
use crate::limits;

const SAVE_AS_UTF8: &str = "save it as UTF-8 text";

/// Reads UTF-8 or UTF-16 text, without its byte-order mark and with every line ending as `\n`.
///
/// A legacy code page cannot be told from another, so text in one is an error.
pub fn read_text(path: &Path) -> Result<String, ReadError> {
    read_with(path, |bytes| decode_exactly(bytes).map(Cow::into_owned))
}

/// Hands the content of a file to `parse`, and names the file in any error.
pub(crate) fn read_with<T>(
    path: &Path,
    parse: impl FnOnce(&[u8]) -> Parsed<T>,
) -> Result<T, ReadError> {
    read_bytes(path).and_then(|bytes| parse(&bytes)).map_err(|problem| problem.in_file(path))
}

fn read_bytes(path: &Path) -> Parsed<Vec<u8>> {
    let metadata = std::fs::metadata(path)?;
    // A pipe or a device has no size to check and may never end.
    if !metadata.is_file() {
        let kind = if metadata.is_dir() { "a folder" } else { "not a regular file" };
        return Err(Problem::new(format!("this is {kind}"), "give the path of a file"));
    }
    if metadata.len() > limits::FILE_BYTES {
        let (size, limit) = (metadata.len(), limits::FILE_BYTES);
        let cause = format!("the file has {size} bytes, above the limit of {limit}");
        return Err(Problem::new(cause, "simplify it or save it in a binary format"));
    }
    Ok(std::fs::read(path)?)
}

/// The encoding and the length of its mark. Unmarked UTF-16 shows in the zero byte of ASCII.
pub(crate) fn encoding_of(bytes: &[u8]) -> (&'static Encoding, usize) {
    Encoding::for_bom(bytes).unwrap_or(match bytes {
        [1..=255, 0, 1..=255, 0, ..] => (UTF_16LE, 0),
        [0, 1..=255, 0, 1..=255, ..] => (UTF_16BE, 0),
        _ => (UTF_8, 0),
    })
}

/// Decodes a file of numbers. Undecodable bytes become U+FFFD, which does no harm in a comment or
/// a group's name and is refused in a number.
pub(crate) fn decode(bytes: &[u8]) -> Parsed<Cow<'_, str>> {
    decode_lossily(bytes).map(|(text, _)| text)
}

pub(crate) fn decode_exactly(bytes: &[u8]) -> Parsed<Cow<'_, str>> {
    let (text, lossy) = decode_lossily(bytes)?;
    match text.find(char::REPLACEMENT_CHARACTER).filter(|_| lossy) {
        Some(offset) => Err(Problem::new("the text is neither UTF-8 nor UTF-16", SAVE_AS_UTF8)
            .at(line_of(&text, offset))),
        None => Ok(text),
    }
}

fn decode_lossily(bytes: &[u8]) -> Parsed<(Cow<'_, str>, bool)> {
    let (encoding, mark) = encoding_of(bytes);
    let (mut text, lossy) = encoding.decode_without_bom_handling(&bytes[mark..]);
    if text.contains('\r') {
        text = Cow::Owned(unify_line_endings(&text));
    }
    // DOS tools end a file with Ctrl-Z, and some editors add a second mark to a marked file.
    let trimmed = text.trim_end_matches('\x1a').trim_start_matches('\u{feff}');
    if trimmed.len() < text.len() {
        text = Cow::Owned(trimmed.to_owned());
    }
    match text.find('\0') {
        Some(offset) => Err(Problem::new("the file holds binary data or UTF-32", SAVE_AS_UTF8)
            .at(line_of(&text, offset))),
        None => Ok((text, lossy)),
    }
}

fn unify_line_endings(text: &str) -> String {
    let mut unified = String::with_capacity(text.len());
    for (index, piece) in text.split('\r').enumerate() {
        if index > 0 && !piece.starts_with('\n') {
            unified.push('\n');
        }
        unified.push_str(piece);
    }
    unified
}

fn line_of(text: &str, offset: usize) -> usize {
    text[..offset].matches('\n').count() + 1
}

/// The lines that hold something, trimmed and without their `#` comments.
#[derive(Debug, Clone)]
pub(crate) struct Lines<'a> {
    rest: &'a str,
    number: usize,
    has_comments: bool,
}

impl<'a> Lines<'a> {
    pub(crate) fn new(text: &'a str) -> Self {
        Self { rest: text, number: 0, has_comments: text.contains('#') }
    }

    /// Runs `parse` over the lines of `text`, and places any problem on the line that it reached.
    pub(crate) fn parse<T>(text: &'a str, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let mut lines = Self::new(text);
        parse(&mut lines).map_err(|problem| problem.at(lines.number()))
    }

    /// The number of the line last read, counting from 1.
    pub(crate) fn number(&self) -> usize {
        self.number.max(1)
    }

    pub(crate) fn bytes_left(&self) -> usize {
        self.rest.len()
    }
}

impl<'a> Iterator for Lines<'a> {
    type Item = &'a str;

    fn next(&mut self) -> Option<&'a str> {
        while !self.rest.is_empty() {
            let (mut line, rest) = self.rest.split_once('\n').unwrap_or((self.rest, ""));
            self.rest = rest;
            self.number += 1;
            if self.has_comments {
                line = line.split_once('#').map_or(line, |(content, _)| content);
            }
            line = line.trim_ascii();
            if !line.is_empty() {
                return Some(line);
            }
        }
        None
    }
}
