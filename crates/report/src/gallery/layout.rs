//! The grid of a gallery, and everything in it but the shapes.

use super::{Gallery, Shape};
use crate::draw::colour::{BLUE_TO_RED, INK, PAPER};
use crate::draw::{Align, Banner, Canvas, ColourBar, Drawing, Font, MARGIN, Rect, Surface};

const PREFERRED_WIDTH: f64 = 1600.0;
const MIN_WIDTH: f64 = 900.0;
/// Rows share this height, within the limits for one row.
const PREFERRED_HEIGHT: f64 = 1140.0;
const ROW_HEIGHTS: (f64, f64) = (200.0, 640.0);

pub(super) struct Layout<'a> {
    shapes: &'a [Shape<'a>],
    width: f64,
    banner: Banner,
    bar: Option<ColourBar<'a>>,
    grid: Rect,
    row_height: f64,
    /// The sides of the columns: one more than there are columns.
    edges: Vec<f64>,
    row_labels: Vec<Vec<String>>,
    column_labels: Vec<Vec<String>>,
}

impl<'a> Layout<'a> {
    pub(super) fn new(gallery: &'a Gallery, shapes: &'a [Shape<'a>]) -> Self {
        let rows = gallery.cells.len();
        // A column is as wide as its widest shape needs.
        let mut aspects = vec![0.6_f64; gallery.cells.iter().map(Vec::len).max().unwrap_or(0)];
        for shape in shapes {
            aspects[shape.column] = aspects[shape.column].max(shape.projection.aspect().min(1.5));
        }
        let bar = gallery.scale_label.as_deref().map(|label| {
            let ticks = [0.0, 0.5, 1.0].map(|tick: f64| (tick, tick.to_string())).into();
            ColourBar { ramp: BLUE_TO_RED, label, ticks }
        });
        let wrap = |label: &String| Font::LABEL.wrap(label, 210.0, 5);
        let row_labels: Vec<_> = gallery.row_labels.iter().take(rows).map(wrap).collect();
        let label_width = Font::LABEL.widest(row_labels.iter().flatten()).ceil();
        let left = MARGIN + if label_width > 0.0 { label_width + 10.0 } else { 0.0 };
        let sides = left + bar.as_ref().map_or(0.0, ColourBar::width).ceil() + MARGIN;

        let row_height = ((PREFERRED_WIDTH - sides) / aspects.iter().sum::<f64>().max(1.0))
            .min((PREFERRED_HEIGHT / rows.max(1) as f64).max(300.0))
            .clamp(ROW_HEIGHTS.0, ROW_HEIGHTS.1)
            .floor();
        let widths: Vec<f64> = aspects.iter().map(|aspect| (aspect * row_height).floor()).collect();
        let grid_width: f64 = widths.iter().sum();
        let width = (sides + grid_width).max(MIN_WIDTH);
        let left = left + ((width - sides - grid_width) / 2.0).floor();
        let edges = (0..=widths.len()).map(|n| left + widths[..n].iter().sum::<f64>()).collect();

        let wrap = |(label, width): (&String, &f64)| Font::LABEL.wrap(label, width - 8.0, 3);
        let column_labels: Vec<_> = gallery.column_labels.iter().zip(&widths).map(wrap).collect();
        let label_lines = column_labels.iter().map(Vec::len).max().unwrap_or(0);
        let banner = Banner::new(&gallery.title, gallery.note.as_deref(), width);
        let top = banner.bottom() + label_lines as f64 * Font::LABEL.line_height();
        let grid = Rect::new((left, top), grid_width, rows.max(1) as f64 * row_height);
        Self { shapes, width, banner, bar, grid, row_height, edges, row_labels, column_labels }
    }

    pub(super) fn cell(&self, shape: &Shape) -> Rect {
        let (left, right) = (self.edges[shape.column], self.edges[shape.column + 1]);
        let top = self.grid.top + shape.row as f64 * self.row_height;
        Rect { left, top, right, bottom: top + self.row_height }
    }
}

impl Drawing for Layout<'_> {
    fn size(&self) -> (u32, u32) {
        (self.width as u32, (self.grid.bottom + MARGIN) as u32)
    }

    fn draw(&self, canvas: &mut Canvas<impl Surface>) {
        self.banner.draw(canvas);
        for (row, lines) in self.row_labels.iter().enumerate() {
            let y = self.grid.top + (row as f64 + 0.5) * self.row_height;
            canvas.lines(lines, (self.grid.left - 10.0, y), Font::LABEL, Align::Right);
        }
        for (lines, [left, right]) in self.column_labels.iter().zip(self.edges.array_windows()) {
            let at = ((left + right) / 2.0, (self.banner.bottom() + self.grid.top) / 2.0);
            canvas.lines(lines, at, Font::LABEL, Align::Center);
        }
        if let Some(bar) = &self.bar {
            let half = (0.42 * self.grid.height()).min(300.0);
            let middle = self.grid.y(0.5);
            bar.draw(canvas, Rect { top: middle - half, bottom: middle + half, ..self.grid });
        }
        for shape in self.shapes {
            let Some(marker) = shape.view.marker else { continue };
            let cell = self.cell(shape);
            let point = shape.projection.fitted_to(cell)(shape.projection.points[marker as usize]);
            let (x, y) = (f64::from(point.x), f64::from(point.y));
            // An unreferenced vertex can lie anywhere.
            if (cell.left..cell.right).contains(&x) && (cell.top..cell.bottom).contains(&y) {
                canvas.disc((x, y), 7.5, INK);
                canvas.disc((x, y), 5.5, PAPER);
            }
        }
    }
}
