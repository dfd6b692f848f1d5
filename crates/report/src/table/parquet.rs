use std::io::Cursor;
use std::panic;
use std::sync::PoisonError;

use polars::prelude::{
    AnyValue, Column, DataFrame, ParquetCompression, ParquetReader, ParquetWriter, PolarsResult,
    SerReader, StatisticsOptions,
};

use super::{Cell, Kind, Table};
use crate::ReportError;

impl Table {
    /// A Parquet file with a string, int64, float64 or boolean column for each column.
    pub fn to_parquet(&self) -> Result<Vec<u8>, ReportError> {
        let columns = (0..self.columns.len()).map(|index| self.polars_column(index)).collect();
        write(self.rows.len(), columns, ParquetCompression::Snappy)
    }

    /// Reads a Parquet file whose columns hold text, numbers or flags.
    pub fn from_parquet(bytes: &[u8]) -> Result<Self, ReportError> {
        // polars panics on some damaged files.
        let frame = panic::catch_unwind(|| ParquetReader::new(Cursor::new(bytes)).finish())
            .map_err(|_| ReportError::ReadParquet("the file is damaged".into()))?
            .map_err(|error| ReportError::ReadParquet(error.to_string()))?;
        let mut table = Self::new(frame.columns().iter().map(|column| column.name().as_str()));
        table.rows = vec![Vec::new(); frame.height()];
        for column in frame.columns() {
            let series = column.as_materialized_series().rechunk();
            for (row, value) in table.rows.iter_mut().zip(series.iter()) {
                row.push(cell(&value).ok_or_else(|| {
                    let (name, kind) = (column.name().as_str(), column.dtype());
                    ReportError::ReadParquet(format!("column {name:?} has unsupported type {kind}"))
                })?);
            }
        }
        Ok(table)
    }

    fn polars_column(&self, index: usize) -> Column {
        fn gather<T>(table: &Table, index: usize, f: fn(&Cell) -> Option<T>) -> Vec<Option<T>> {
            table.cells(index).map(f).collect()
        }
        let name = self.columns[index].as_str().into();
        match self.kind(index) {
            Kind::Number => Column::new(name, gather(self, index, Cell::as_f64)),
            Kind::Integer => {
                let integer =
                    |cell: &Cell| if let Cell::Integer(n) = *cell { Some(n) } else { None };
                Column::new(name, gather(self, index, integer))
            }
            Kind::Flag => {
                let flag =
                    |cell: &Cell| if let Cell::Flag(flag) = *cell { Some(flag) } else { None };
                Column::new(name, gather(self, index, flag))
            }
            Kind::Text => {
                let text = |cell: &Cell| (*cell != Cell::Null).then(|| cell.to_string());
                Column::new(name, gather(self, index, text))
            }
        }
    }
}

fn cell(value: &AnyValue<'_>) -> Option<Cell> {
    Some(match *value {
        AnyValue::Null => Cell::Null,
        AnyValue::Boolean(flag) => flag.into(),
        AnyValue::String(text) => text.into(),
        AnyValue::Int32(integer) => integer.into(),
        AnyValue::Int64(integer) => integer.into(),
        AnyValue::UInt32(integer) => integer.into(),
        AnyValue::UInt64(integer) => integer.into(),
        AnyValue::Float32(number) => f64::from(number).into(),
        AnyValue::Float64(number) => number.into(),
        _ => return None,
    })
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
    let mut columns = vec![Column::new("vertex".into(), Vec::from_iter(0..height as i64))];
    for (index, name) in names.iter().enumerate() {
        let values: Vec<f32> = row_major.chunks_exact(width).map(|row| row[index]).collect();
        columns.push(Column::new(name.as_ref().into(), values));
    }
    // Measured values hardly compress.
    write(height, columns, ParquetCompression::Uncompressed)
}

fn write(
    height: usize,
    columns: Vec<Column>,
    compression: ParquetCompression,
) -> Result<Vec<u8>, ReportError> {
    let encode = || -> PolarsResult<Vec<u8>> {
        let frame = DataFrame::new(height, columns)?;
        let mut bytes = Vec::new();
        let mut writer = ParquetWriter::new(&mut bytes)
            .with_compression(compression)
            .with_statistics(StatisticsOptions::empty())
            .batched(frame.schema())?;
        writer.write_batch(&frame)?;
        // `finish` would add an Arrow schema that types text as `string_view`, on which pyarrow
        // cannot filter. Parquet's own types say all that is needed.
        writer.get_writer().lock().unwrap_or_else(PoisonError::into_inner).end(Some(Vec::new()))?;
        drop(writer);
        Ok(bytes)
    };
    encode().map_err(|error| ReportError::WriteParquet(error.to_string()))
}
