//! The container of MAT version 5: tagged elements, which may be compressed or hold more elements.

use std::borrow::Cow;
use std::io::Read;

use flate2::bufread::ZlibDecoder;

use crate::error::{CUT_OFF, Parsed, Problem};
use crate::limits;
use crate::scalar::{ByteOrder, Scalar};

pub(super) const SAVE_AS_V7: &str = "save it again in MATLAB with `save -v7`";

const HEADER_BYTES: usize = 128;
const TAG_BYTES: usize = 8;
const MATRIX: u32 = 14;
const COMPRESSED: u32 = 15;

pub(super) fn damaged(what: &str) -> Problem {
    Problem::new(format!("the MAT file is damaged: {what}"), SAVE_AS_V7)
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Element<'a> {
    kind: u32,
    pub data: &'a [u8],
}

impl Element<'_> {
    /// The type of the numbers in this element, if it holds numbers.
    pub(super) fn scalar(self) -> Option<Scalar> {
        Some(match self.kind {
            1 => Scalar::I8,
            2 => Scalar::U8,
            3 => Scalar::I16,
            4 => Scalar::U16,
            5 => Scalar::I32,
            6 => Scalar::U32,
            7 => Scalar::F32,
            9 => Scalar::F64,
            12 => Scalar::I64,
            13 => Scalar::U64,
            _ => return None,
        })
    }
}

/// Elements that lie one after another.
#[derive(Debug, Clone, Copy)]
pub(super) struct Elements<'a> {
    pub rest: &'a [u8],
    pub order: ByteOrder,
}

impl<'a> Elements<'a> {
    pub(super) fn next(&mut self) -> Parsed<Element<'a>> {
        let ended = || Problem::new("the file ends inside a variable", CUT_OFF);
        let (kind, size) = tag(self.order, self.rest).ok_or_else(ended)?;
        // Up to four bytes fit in the tag itself, with their count in the upper half of the type.
        let (kind, size, start) = match kind >> 16 {
            0 => (kind, size, TAG_BYTES),
            small @ 1..=4 => (kind & 0xffff, small as usize, TAG_BYTES / 2),
            _ => return Err(damaged("an element has no valid type")),
        };
        let data = self.rest[start..].get(..size).ok_or_else(ended)?;
        let alignment = if kind == COMPRESSED { 1 } else { TAG_BYTES };
        self.rest = self.rest.get((start + size).next_multiple_of(alignment)..).unwrap_or_default();
        Ok(Element { kind, data })
    }

    /// The 32-bit word at `index` in `element`.
    pub(super) fn word(&self, element: Element, index: usize) -> Parsed<u32> {
        let bytes = element.data.get(4 * index..).and_then(|rest| self.order.little(rest));
        bytes.map(u32::from_le_bytes).ok_or_else(|| damaged("an array's header is incomplete"))
    }
}

fn tag(order: ByteOrder, bytes: &[u8]) -> Option<(u32, usize)> {
    let kind = u32::from_le_bytes(order.little(bytes)?);
    Some((kind, u32::from_le_bytes(order.little(&bytes[4..])?) as usize))
}

/// The variables of a file, inflated.
pub(super) struct File<'a> {
    pub order: ByteOrder,
    pub variables: Vec<Cow<'a, [u8]>>,
}

impl<'a> File<'a> {
    pub(super) fn parse(bytes: &'a [u8]) -> Parsed<Self> {
        let order = match bytes.get(HEADER_BYTES - 4..HEADER_BYTES) {
            Some(b"\x00\x01IM") => ByteOrder::Little,
            Some(b"\x01\x00MI") => ByteOrder::Big,
            Some(b"\x00\x02IM" | b"\x02\x00MI") => {
                return Err(Problem::new("MAT version 7.3 (HDF5) is not supported", SAVE_AS_V7));
            }
            _ => return Err(Problem::new("this is not a MAT file of version 5 to 7", SAVE_AS_V7)),
        };
        let mut elements = Elements { rest: &bytes[HEADER_BYTES..], order };
        let mut allowance = limits::inflated_bytes(bytes.len());
        let mut variables = Vec::new();
        while !elements.rest.is_empty() {
            let element = elements.next()?;
            match element.kind {
                MATRIX => variables.push(Cow::Borrowed(element.data)),
                COMPRESSED => variables.push(inflate(element.data, order, &mut allowance)?.into()),
                _ => return Err(damaged("an element is not a variable")),
            }
        }
        Ok(Self { order, variables })
    }
}

/// Inflates no more than the variable's own tag declares, once that is known to be allowed.
fn inflate(compressed: &[u8], order: ByteOrder, allowance: &mut usize) -> Parsed<Vec<u8>> {
    let corrupt = |_| damaged("a compressed variable does not inflate");
    let mut stream = ZlibDecoder::new(compressed);
    let mut head = [0; TAG_BYTES];
    stream.read_exact(&mut head).map_err(corrupt)?;
    let Some((MATRIX, size)) = tag(order, &head) else {
        return Err(damaged("a compressed element is not a variable"));
    };
    *allowance = allowance.checked_sub(size).ok_or_else(|| {
        Problem::new(
            format!("a variable inflates to {size} bytes, above the limit for a file of this size"),
            "save only the variables that are needed, or save with `-nocompression`",
        )
    })?;
    let mut content = Vec::new();
    // Asking for one byte more reaches the checksum of an honest stream, and exposes an endless one.
    stream.take(size as u64 + 1).read_to_end(&mut content).map_err(corrupt)?;
    if content.len() != size {
        return Err(damaged("a compressed variable does not inflate to the size that it declares"));
    }
    Ok(content)
}
