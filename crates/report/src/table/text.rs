//! CSV, Markdown, LaTeX and aligned text.

use std::collections::HashMap;
use std::iter;
use std::rc::Rc;

use unicode_width::UnicodeWidthStr;

use super::{Cell, Table};
use crate::escape;

/// The header and the rows, escaped, and the width that each column needs.
struct Grid {
    /// Each cell's text and its width on screen, row by row, starting with the header.
    cells: Vec<(Rc<str>, usize)>,
    /// Each column's width, and whether it is numeric.
    columns: Vec<(usize, bool)>,
}

impl Grid {
    /// `escape` gets each text; `number` gets each rounded number.
    fn new(table: &Table, escape: fn(&str) -> String, number: fn(&str) -> String) -> Self {
        let styles = table.styles();
        let measured = |text: String| (Rc::from(text.as_str()), text.width());
        let mut cells: Vec<_> = table.columns.iter().map(|name| measured(escape(name))).collect();
        // A long table repeats a few names thousands of times.
        let mut seen = HashMap::new();
        for (cell, style) in table.rows.iter().flatten().zip(styles.iter().cycle()) {
            cells.push(match cell {
                Cell::Text(text) => {
                    seen.entry(text).or_insert_with(|| measured(escape(text))).clone()
                }
                _ => {
                    let text = number(&style.show(cell));
                    (text.as_str().into(), text.len())
                }
            });
        }
        let width = |column| {
            cells.iter().skip(column).step_by(styles.len()).fold(3, |most, cell| cell.1.max(most))
        };
        let columns =
            styles.iter().enumerate().map(|(n, style)| (width(n), style.numeric)).collect();
        Self { cells, columns }
    }

    /// The header, `rule` and the rows, with the given text before, between and after the cells.
    fn lines(&self, rule: &str, [before, between, after]: [&str; 3]) -> String {
        let mut lines = String::new();
        for (index, row) in self.cells.chunks(self.columns.len().max(1)).enumerate() {
            let start = lines.len();
            for (column, ((text, used), &(width, numeric))) in
                row.iter().zip(&self.columns).enumerate()
            {
                let padding =
                    |wanted: bool| iter::repeat_n(' ', if wanted { width - used } else { 0 });
                lines.push_str(if column == 0 { before } else { between });
                lines.extend(padding(numeric));
                lines.push_str(text);
                lines.extend(padding(!numeric));
            }
            lines.push_str(after);
            lines.truncate(start + lines[start..].trim_end().len());
            lines.push('\n');
            if index == 0 {
                lines.extend([rule, "\n"]);
            }
        }
        lines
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
        let rule = |&(width, numeric): &(usize, bool)| {
            "-".repeat(width - 1) + if numeric { ":" } else { "-" }
        };
        let rule: Vec<_> = grid.columns.iter().map(rule).collect();
        grid.lines(&format!("| {} |", rule.join(" | ")), ["| ", " | ", " |"])
    }

    /// A LaTeX `tabular`, for the `booktabs` package.
    pub fn to_latex(&self) -> String {
        let grid = Grid::new(self, escape::latex, |number| number.replace('-', "$-$"));
        let alignment: String =
            grid.columns.iter().map(|&(_, numeric)| if numeric { 'r' } else { 'l' }).collect();
        let body = grid.lines(r"\midrule", ["", " & ", r" \\"]);
        format!(
            "\\begin{{tabular}}{{{alignment}}}\n\\toprule\n{body}\\bottomrule\n\\end{{tabular}}\n"
        )
    }

    /// Aligned columns for a terminal, free of control characters.
    pub fn to_text(&self) -> String {
        let grid = Grid::new(self, escape::plain, str::to_owned);
        let rule: Vec<_> = grid.columns.iter().map(|&(width, _)| "-".repeat(width)).collect();
        grid.lines(&rule.join("  "), ["", "  ", ""])
    }
}
