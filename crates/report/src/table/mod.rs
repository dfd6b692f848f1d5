//! Tables, and the formats that they are written in.

mod cell;
mod parquet;
mod rounding;
mod text;

pub use cell::Cell;
pub use parquet::matrix_to_parquet;
pub(crate) use rounding::Rounding;

/// Rows of cells under named columns.
///
/// A column's type follows from its cells: integers mixed with numbers are numbers, and any other
/// mix is text. Parquet and CSV keep full precision; the formats for reading round.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Table {
    columns: Vec<String>,
    rows: Vec<Vec<Cell>>,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Text,
    Integer,
    Number,
    Flag,
}

/// How a column is shown to a reader.
pub(crate) struct Style {
    pub(crate) numeric: bool,
    rounding: Rounding,
}

impl Style {
    /// The cell as unescaped text.
    pub(crate) fn show(&self, cell: &Cell) -> String {
        match *cell {
            Cell::Number(value) => self.rounding.show(value),
            _ => cell.to_string(),
        }
    }
}

impl Table {
    /// A table with these columns and no rows.
    pub fn new(columns: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { columns: columns.into_iter().map(Into::into).collect(), rows: Vec::new() }
    }

    /// Appends a row.
    ///
    /// # Panics
    /// Unless the row has one cell for each column.
    pub fn push(&mut self, row: Vec<Cell>) {
        assert_eq!(row.len(), self.columns.len(), "a row needs a cell each for {:?}", self.columns);
        self.rows.push(row);
    }

    /// The names of the columns.
    pub fn columns(&self) -> &[String] {
        &self.columns
    }

    /// The rows, in the order in which they were pushed.
    pub fn rows(&self) -> &[Vec<Cell>] {
        &self.rows
    }

    pub(crate) fn styles(&self) -> Vec<Style> {
        let style = |column| Style {
            numeric: matches!(self.kind(column), Kind::Integer | Kind::Number),
            rounding: Rounding::fitting(self.cells(column).filter_map(Cell::as_f64), 4),
        };
        (0..self.columns.len()).map(style).collect()
    }

    fn cells(&self, column: usize) -> impl Iterator<Item = &Cell> + Clone {
        self.rows.iter().map(move |row| &row[column])
    }

    fn kind(&self, column: usize) -> Kind {
        let kinds = self.cells(column).filter_map(|cell| match cell {
            Cell::Null => None,
            Cell::Text(_) => Some(Kind::Text),
            Cell::Integer(_) => Some(Kind::Integer),
            Cell::Number(_) => Some(Kind::Number),
            Cell::Flag(_) => Some(Kind::Flag),
        });
        let common = |a, b| match (a, b) {
            _ if a == b => a,
            (Kind::Integer, Kind::Number) | (Kind::Number, Kind::Integer) => Kind::Number,
            _ => Kind::Text,
        };
        // A column with no values is most often a measurement that could not be made.
        kinds.reduce(common).unwrap_or(Kind::Number)
    }
}
