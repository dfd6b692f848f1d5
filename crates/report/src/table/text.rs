//! CSV, Markdown, LaTeX and aligned text.

use std::iter;

use unicode_width::UnicodeWidthStr;

use super::{Cell, Table};
use crate::escape;

/// The header and the rows, escaped and padded to common widths.
struct Grid {
    header: Vec<String>,
    rows: Vec<Vec<String>>,
    /// Each column's width, and whether it is numeric.
    columns: Vec<(usize, bool)>,
}

impl Grid {
    /// `escape` gets each text; `number` gets each rounded number.
    fn new(table: &Table, escape: fn(&str) -> String, number: fn(&str) -> String) -> Self {
        let styles = table.styles();
        let mut header: Vec<String> = table.columns.iter().map(|name| escape(name)).collect();
        let show = |row: &Vec<Cell>| -> Vec<String> {
            let cells = row.iter().zip(&styles);
            cells
                .map(|(cell, style)| cell.as_f64().map_or(escape, |_| number)(&style.show(cell)))
                .collect()
        };
        let mut rows: Vec<_> = table.rows.iter().map(show).collect();
        let mut columns = Vec::new();
        for (column, style) in styles.iter().enumerate() {
            let widths = rows.iter().map(|row| row[column].width());
            let width = widths.fold(header[column].width().max(3), usize::max);
            for row in iter::once(&mut header).chain(&mut rows) {
                let padding = " ".repeat(width - row[column].width());
                let at = if style.numeric { 0 } else { row[column].len() };
                row[column].insert_str(at, &padding);
            }
            columns.push((width, style.numeric));
        }
        Self { header, rows, columns }
    }

    /// The header, `rule` and the rows, each made by `line`.
    fn lines(&self, rule: &str, line: impl Fn(&[String]) -> String) -> String {
        let rows: String = self.rows.iter().map(|row| line(row) + "\n").collect();
        format!("{}\n{rule}\n{rows}", line(&self.header))
    }
}

impl Table {
    /// CSV in full precision. Text that a spreadsheet would run gets a leading apostrophe.
    pub fn to_csv(&self) -> String {
        let field = |cell: &Cell| cell.as_str().map_or_else(|| cell.to_string(), escape::csv);
        let header = self.columns.iter().map(|name| escape::csv(name)).collect::<Vec<_>>();
        let rows = self.rows.iter().map(|row| row.iter().map(field).collect());
        let line = |fields: Vec<String>| match fields.join(",") {
            // Readers skip a blank line.
            line if line.is_empty() => "\"\"\n".to_owned(),
            line => line + "\n",
        };
        iter::once(header).chain(rows).map(line).collect()
    }

    /// A GitHub-flavoured Markdown table.
    pub fn to_markdown(&self) -> String {
        let grid = Grid::new(self, escape::markdown, str::to_owned);
        let line = |cells: &[String]| format!("| {} |", cells.join(" | "));
        let rule = |&(width, numeric): &(usize, bool)| {
            "-".repeat(width - 1) + if numeric { ":" } else { "-" }
        };
        grid.lines(&line(&grid.columns.iter().map(rule).collect::<Vec<_>>()), line)
    }

    /// A LaTeX `tabular`, for the `booktabs` package.
    pub fn to_latex(&self) -> String {
        let grid = Grid::new(self, escape::latex, |number| number.replace('-', "$-$"));
        let alignment: String =
            grid.columns.iter().map(|&(_, numeric)| if numeric { 'r' } else { 'l' }).collect();
        let body = grid.lines(r"\midrule", |cells| cells.join(" & ") + r" \\");
        format!(
            "\\begin{{tabular}}{{{alignment}}}\n\\toprule\n{body}\\bottomrule\n\\end{{tabular}}\n"
        )
    }

    /// Aligned columns for a terminal, free of control characters.
    pub fn to_text(&self) -> String {
        let grid = Grid::new(self, escape::plain, str::to_owned);
        let rule: Vec<_> = grid.columns.iter().map(|&(width, _)| "-".repeat(width)).collect();
        grid.lines(&rule.join("  "), |cells| cells.join("  ").trim_end().to_owned())
    }
}
