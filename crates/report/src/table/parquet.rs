//! Parquet, through the crates that polars itself reads and writes it with.

use std::io::Cursor;
use std::panic;

use polars_arrow::array::{
    Array, BooleanArray, Float32Array, Float64Array, Int32Array, Int64Array, UInt32Array,
    UInt64Array, Utf8ViewArray,
};
use polars_arrow::datatypes::{ArrowSchema, Field};
use polars_arrow::record_batch::RecordBatchT;
use polars_error::{PolarsResult, polars_err};
use polars_parquet::read::{self, BasicDecompressor, PageReader};
use polars_parquet::write::{
    CompressionOptions, Encoding, FileWriter, StatisticsOptions, Version, WriteOptions,
    row_group_iter,
};

use super::{Cell, Kind, Table};
use crate::ReportError;

impl Table {
    /// A Parquet file with a string, int64, float64 or boolean column for each column.
    pub fn to_parquet(&self) -> Result<Vec<u8>, ReportError> {
        let columns = self.columns.iter().enumerate();
        let columns = columns.map(|(index, name)| (name.as_str(), self.array(index))).collect();
        write(self.rows.len(), columns, CompressionOptions::Snappy)
    }

    /// Reads a Parquet file whose columns hold text, numbers or flags.
    pub fn from_parquet(bytes: &[u8]) -> Result<Self, ReportError> {
        // polars panics on some damaged files.
        panic::catch_unwind(|| read_table(bytes))
            .map_err(|_| ReportError::ReadParquet("the file is damaged".into()))?
            .map_err(|error| ReportError::ReadParquet(error.to_string()))
    }

    fn array(&self, index: usize) -> Box<dyn Array> {
        let cells = self.cells(index);
        match self.kind(index) {
            Kind::Number => Float64Array::from_iter(cells.map(Cell::as_f64)).boxed(),
            Kind::Integer => {
                let integer =
                    |cell: &Cell| if let Cell::Integer(n) = *cell { Some(n) } else { None };
                Int64Array::from_iter(cells.map(integer)).boxed()
            }
            Kind::Flag => {
                let flag =
                    |cell: &Cell| if let Cell::Flag(flag) = *cell { Some(flag) } else { None };
                BooleanArray::from_iter(cells.map(flag)).boxed()
            }
            Kind::Text => {
                let text = |cell: &Cell| (*cell != Cell::Null).then(|| cell.to_string());
                Utf8ViewArray::from_slice(Vec::from_iter(cells.map(text))).boxed()
            }
        }
    }
}

fn read_table(bytes: &[u8]) -> PolarsResult<Table> {
    let damaged = || polars_err!(ComputeError: "the file is damaged");
    let metadata = read::read_metadata(&mut Cursor::new(bytes))?;
    let schema = read::infer_schema(&metadata)?;
    let mut table = Table::new(schema.iter_names().map(|name| name.as_str()));
    for group in &metadata.row_groups {
        let mut columns = Vec::new();
        for field in schema.iter_values() {
            let (mut pages, mut types) = (Vec::new(), Vec::new());
            for chunk in group.columns_under_root_iter(&field.name).ok_or_else(damaged)? {
                let range = chunk.byte_range();
                let data =
                    bytes.get(range.start as usize..range.end as usize).ok_or_else(damaged)?;
                let reader =
                    PageReader::new(Cursor::new(data.to_vec().into()), chunk, vec![], usize::MAX);
                pages.push(BasicDecompressor::new(reader, vec![]));
                types.push(&chunk.descriptor().descriptor.primitive_type);
            }
            let mut column = Vec::new();
            for array in read::column_iter_to_arrays(pages, types, field.clone(), None)?.0 {
                column.extend(cells(&*array).ok_or_else(|| {
                    let (name, kind) = (field.name.as_str(), &field.dtype);
                    polars_err!(ComputeError: "column {name:?} has unsupported type {kind:?}")
                })?);
            }
            if column.len() != group.num_rows() {
                return Err(damaged());
            }
            columns.push(column.into_iter());
        }
        for _ in 0..columns.first().map_or(0, ExactSizeIterator::len) {
            table.rows.push(columns.iter_mut().filter_map(Iterator::next).collect());
        }
    }
    Ok(table)
}

/// The cells of an array, if it has a type that tables hold.
fn cells(array: &dyn Array) -> Option<Vec<Cell>> {
    fn of<'a, A: 'static, T>(array: &'a dyn Array, cell: fn(T) -> Cell) -> Option<Vec<Cell>>
    where
        &'a A: IntoIterator<Item = Option<T>>,
    {
        let values = array.as_any().downcast_ref::<A>()?.into_iter();
        Some(values.map(|value| value.map_or(Cell::Null, cell)).collect())
    }
    of::<Utf8ViewArray, _>(array, Cell::from)
        .or_else(|| of::<BooleanArray, _>(array, Cell::from))
        .or_else(|| of::<Int32Array, _>(array, |&n| n.into()))
        .or_else(|| of::<Int64Array, _>(array, |&n| n.into()))
        .or_else(|| of::<UInt32Array, _>(array, |&n| n.into()))
        .or_else(|| of::<UInt64Array, _>(array, |&n| n.into()))
        .or_else(|| of::<Float32Array, _>(array, |&x| f64::from(x).into()))
        .or_else(|| of::<Float64Array, _>(array, |&x| x.into()))
}

/// A Parquet file with a 0-based `vertex` column and a float32 column for each name.
pub fn matrix_to_parquet(
    column_names: impl IntoIterator<Item = impl AsRef<str>>,
    row_major: &[f32],
) -> Result<Vec<u8>, ReportError> {
    let names: Vec<_> = column_names.into_iter().collect();
    let (count, width) = (row_major.len(), names.len());
    if !count.is_multiple_of(width) {
        let problem = format!("{count} values do not fill rows of {width} columns");
        return Err(ReportError::WriteParquet(problem));
    }
    let height = count.checked_div(width).unwrap_or(0);
    let mut columns = vec![("vertex", Int64Array::from_values(0..height as i64).boxed())];
    for (index, name) in names.iter().enumerate() {
        let values = row_major.chunks_exact(width).map(|row| row[index]);
        columns.push((name.as_ref(), Float32Array::from_values(values).boxed()));
    }
    // Measured values hardly compress.
    write(height, columns, CompressionOptions::Uncompressed)
}

fn write(
    height: usize,
    columns: Vec<(&str, Box<dyn Array>)>,
    compression: CompressionOptions,
) -> Result<Vec<u8>, ReportError> {
    let encode = || -> PolarsResult<Vec<u8>> {
        let (mut schema, mut arrays) = (ArrowSchema::default(), Vec::new());
        for (name, array) in columns {
            schema.try_insert(name.into(), Field::new(name.into(), array.dtype().clone(), true))?;
            arrays.push(array);
        }
        let options = WriteOptions {
            statistics: StatisticsOptions::empty(),
            version: Version::V1,
            compression,
            data_page_size: None,
        };
        let mut writer = FileWriter::try_new(Vec::new(), schema.clone(), options)?;
        if height > 0 {
            let encodings = vec![vec![Encoding::Plain]; arrays.len()];
            let batch = RecordBatchT::try_new(height, schema.into(), arrays)?;
            let fields = writer.parquet_schema().fields().to_vec();
            writer
                .write(height as u64, row_group_iter(batch, encodings.into(), fields, options))?;
        }
        // By default an Arrow schema is added that types text as `string_view`, on which pyarrow
        // cannot filter. Parquet's own types say all that is needed.
        writer.end(Some(Vec::new()))?;
        Ok(writer.into_inner())
    };
    encode().map_err(|error| ReportError::WriteParquet(error.to_string()))
}
