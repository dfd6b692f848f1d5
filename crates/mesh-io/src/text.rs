//! From bytes to lines, whatever the encoding and the line ending.

use std::borrow::Cow;
use std::path::Path;
use std::str::SplitAsciiWhitespace;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use crate::error::{Parsed, Problem, ReadError};
use crate::numbers;
use crate::source::read_with;

const SAVE_AS_UTF8: &str = "save it as UTF-8 text";

/// Reads UTF-8 or UTF-16 text, without its byte-order mark and with every line ending as `\n`.
///
/// A legacy code page cannot be told from another, so text in one is an error.
pub fn read_text(path: &Path) -> Result<String, ReadError> {
    read_with(path, |bytes, _| decode_exactly(bytes).map(Cow::into_owned))
}

/// The encoding and the length of its mark. Unmarked UTF-16 shows in the zero byte of ASCII.
pub(crate) fn encoding_of(bytes: &[u8]) -> (&'static Encoding, usize) {
    Encoding::for_bom(bytes).unwrap_or(match bytes {
        [1..=255, 0, 1..=255, 0, ..] => (UTF_16LE, 0),
        [0, 1..=255, 0, 1..=255, ..] => (UTF_16BE, 0),
        _ => (UTF_8, 0),
    })
}

/// For a format that may mix text with binary data: UTF-16 becomes UTF-8, and anything else only
/// loses its byte-order mark.
pub(crate) fn narrowed(bytes: &[u8]) -> Parsed<Cow<'_, [u8]>> {
    let (encoding, mark) = encoding_of(bytes);
    if encoding == UTF_8 {
        return Ok(bytes[mark..].into());
    }
    Ok(decode(bytes)?.into_owned().into_bytes().into())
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
    // The usual case bypasses `encoding_rs`, which is built without optimisation.
    let (mut text, lossy) = match (encoding == UTF_8).then(|| str::from_utf8(&bytes[mark..])) {
        Some(Ok(text)) => (text.into(), false),
        _ => encoding.decode_without_bom_handling(&bytes[mark..]),
    };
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

pub(crate) fn line_of(text: &str, offset: usize) -> usize {
    text.bytes().take(offset).filter(|&byte| byte == b'\n').count() + 1
}

/// The `#` of Windows' `1.#QNAN` starts no comment. To cut there would leave a plausible `1.`.
fn without_comment(line: &str) -> &str {
    let is_in_number = |mark: usize| {
        let word = line[mark..].split([' ', '\t', ',', ';']).next().unwrap_or_default();
        line[..mark].ends_with("1.") && numbers::windows_special(&word[1..]).is_some()
    };
    let mut marks = line.match_indices('#').map(|(mark, _)| mark);
    marks.find(|&mark| !is_in_number(mark)).map_or(line, |mark| &line[..mark])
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

/// The words of [`Lines`], for records that run over line breaks.
pub(crate) struct Words<'a, 'b> {
    pub lines: &'b mut Lines<'a>,
    /// What is left of the current line.
    pub line: SplitAsciiWhitespace<'a>,
}

impl<'a, 'b> Words<'a, 'b> {
    pub(crate) fn new(lines: &'b mut Lines<'a>) -> Self {
        Self { lines, line: "".split_ascii_whitespace() }
    }

    /// Moves to the next line, if there is one.
    pub(crate) fn next_line(&mut self) -> Option<()> {
        self.line = self.lines.next()?.split_ascii_whitespace();
        Some(())
    }
}

impl<'a> Iterator for Words<'a, '_> {
    type Item = &'a str;

    fn next(&mut self) -> Option<&'a str> {
        self.line.next().or_else(|| self.next_line().and_then(|()| self.line.next()))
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
                line = without_comment(line);
            }
            line = line.trim_ascii();
            if !line.is_empty() {
                return Some(line);
            }
        }
        None
    }
}
