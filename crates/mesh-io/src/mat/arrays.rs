//! The two kinds of MATLAB value that matter here: real matrices, and single structs of them.

use std::ops::RangeInclusive;

use super::elements::{Elements, damaged};
use crate::error::Parsed;
use crate::scalar::{ByteOrder, Scalar};

const STRUCT_CLASS: u32 = 2;
const NUMERIC_CLASSES: RangeInclusive<u32> = 6..=15;
const COMPLEX_FLAG: u32 = 0x800;

/// A real matrix, left in the type and the column-major order of the file.
#[derive(Debug, Clone, Copy)]
pub(super) struct Matrix<'a> {
    pub rows: usize,
    pub columns: usize,
    scalar: Scalar,
    order: ByteOrder,
    data: &'a [u8],
}

impl Matrix<'_> {
    pub(super) fn len(&self) -> usize {
        self.rows * self.columns
    }

    pub(super) fn is_vector(&self) -> bool {
        self.rows.min(self.columns) == 1
    }

    /// The entry at a column-major `index` below `len`.
    pub(super) fn entry(&self, index: usize) -> f64 {
        self.scalar.read(self.order, &self.data[index * self.scalar.bytes()..]).unwrap_or(f64::NAN)
    }

    /// The rows of an n × 3 matrix, or else the columns of a 3 × n one.
    pub(super) fn triples(&self) -> Option<impl ExactSizeIterator<Item = [f64; 3]>> {
        let (count, step, stride) = match (self.rows, self.columns) {
            (rows, 3) => (rows, 1, rows),
            (3, columns) => (columns, 3, 1),
            _ => return None,
        };
        Some((0..count).map(move |i| [0, 1, 2].map(|axis| self.entry(i * step + axis * stride))))
    }
}

/// Matrices with their names: the fields of a struct, or the variables of a file.
pub(super) type Fields<'a> = Vec<(&'a [u8], Matrix<'a>)>;

/// A named array whose content has not been read yet.
pub(super) struct Array<'a> {
    pub name: &'a [u8],
    flags: u32,
    rows: usize,
    columns: usize,
    content: Elements<'a>,
}

impl<'a> Array<'a> {
    /// Reads the header of a two-dimensional numeric or struct array. Anything else is `None`.
    pub(super) fn parse(bytes: &'a [u8], order: ByteOrder) -> Parsed<Option<Self>> {
        if bytes.is_empty() {
            return Ok(None);
        }
        let mut content = Elements { rest: bytes, order };
        let flags = content.next().and_then(|element| content.word(element, 0))?;
        let class = flags & 0xff;
        if class != STRUCT_CLASS && !NUMERIC_CLASSES.contains(&class) {
            return Ok(None);
        }
        let shape = content.next()?;
        let (rows, columns) = (content.word(shape, 0)? as usize, content.word(shape, 1)? as usize);
        let name = content.next()?.data;
        Ok((shape.data.len() == 8).then_some(Self { name, flags, rows, columns, content }))
    }

    fn is_struct(&self) -> bool {
        self.flags & 0xff == STRUCT_CLASS
    }

    pub(super) fn matrix(&self) -> Parsed<Option<Matrix<'a>>> {
        if self.is_struct() || self.flags & COMPLEX_FLAG != 0 {
            return Ok(None);
        }
        let Self { rows, columns, mut content, .. } = *self;
        let values = content.next()?;
        let scalar = values.scalar().ok_or_else(|| damaged("a matrix holds no numbers"))?;
        let bytes = rows.checked_mul(columns).and_then(|len| len.checked_mul(scalar.bytes()));
        if bytes != Some(values.data.len()) {
            return Err(damaged(&format!("a matrix lacks its {rows} x {columns} entries")));
        }
        Ok(Some(Matrix { rows, columns, scalar, order: content.order, data: values.data }))
    }

    /// The matrices directly inside a 1 × 1 struct. Nothing nested is entered.
    pub(super) fn fields(&self) -> Parsed<Fields<'a>> {
        let mut fields = Vec::new();
        if !self.is_struct() || (self.rows, self.columns) != (1, 1) {
            return Ok(fields);
        }
        let mut content = self.content;
        let width = content.next().and_then(|element| content.word(element, 0))?;
        for padded in content.next()?.data.chunks(width.max(1) as usize) {
            let name = padded.split(|&byte| byte == 0).next().unwrap_or_default();
            if let Some(array) = Self::parse(content.next()?.data, content.order)? {
                fields.extend(array.matrix()?.map(|matrix| (name, matrix)));
            }
        }
        Ok(fields)
    }
}
