use super::Axis;
use super::Panel;
use super::frame::{self, Side};
use crate::draw::colour::{self, VIRIDIS};
use crate::draw::{Align, Canvas, ColourBar, Font, Rect, Surface};
use crate::table::Rounding;

/// The most that upright tick labels may take under the map.
const MAX_TICK_LENGTH: f64 = 200.0;

/// A panel of coloured cells, with their values written in them where they fit.
#[derive(Clone, Debug, Default)]
pub struct HeatMap {
    /// Shown above the panel.
    pub title: String,
    /// What varies across.
    pub x_label: String,
    /// What varies down.
    pub y_label: String,
    /// The colour bar's label.
    pub value_label: String,
    /// The columns' names, from the left.
    pub x_ticks: Vec<String>,
    /// The rows' names, from the top.
    pub y_ticks: Vec<String>,
    /// `values[row][column]`. A missing value is grey.
    pub values: Vec<Vec<Option<f64>>>,
}

impl HeatMap {
    pub(super) fn height(&self, width: f64) -> f64 {
        (64.0 * self.y_ticks.len() as f64 + 140.0).clamp(480.0, width.max(480.0)).round()
    }

    /// Draws the panel in `area`, and returns the rectangle of the cells. Of `panels`, the heat
    /// maps of the same quantity share its colour scale.
    pub(super) fn draw<'a>(
        &self,
        canvas: &mut Canvas<impl Surface>,
        area: Rect,
        panels: impl Iterator<Item = &'a Panel> + Clone,
    ) -> Rect {
        let alike = panels.filter_map(|panel| match panel {
            Panel::HeatMap(map) if map.value_label == self.value_label => Some(&map.values),
            _ => None,
        });
        let values = self.values.iter().flatten().flatten().copied();
        let scale = Axis::default().fit(alike.flatten().flatten().flatten().copied(), 0.0);
        let rounding = Rounding::fitting(values.clone(), 3);
        let bar =
            ColourBar { ramp: VIRIDIS, label: &self.value_label, ticks: scale.ticks(7).major };

        let name_width = Font::TICK.widest(&self.y_ticks).min(0.28 * area.width());
        let left = area.left + frame::Y_LABEL + name_width + frame::TICK_GAP;
        let right = area.right - bar.width();
        let cell_width = (right - left) / self.x_ticks.len().max(1) as f64;
        let names = ColumnNames::new(&self.x_ticks, cell_width);
        let bottom = area.bottom - frame::BELOW + Font::TICK.line_height() - names.height;
        let plot = Rect { left, top: area.top + frame::ABOVE, right, bottom }.snapped();
        let cell_height = plot.height() / self.y_ticks.len().max(1) as f64;

        let widest = Font::TICK.widest(values.map(|value| rounding.show(value)));
        let size = (Font::TICK.0 * (cell_width - 8.0) / widest).min(0.8 * cell_height);
        let font = Some(Font(size.min(Font::TICK.0).floor())).filter(|font| font.0 >= 12.0);
        for (row, name) in self.y_ticks.iter().enumerate() {
            let top = plot.top + row as f64 * cell_height;
            if row.is_multiple_of(stride(cell_height)) {
                let most_lines = ((cell_height / Font::TICK.line_height()) as usize).max(1);
                let at = (plot.left - frame::TICK_GAP, top + cell_height / 2.0);
                canvas.lines(
                    &Font::TICK.wrap(name, name_width, most_lines),
                    at,
                    Font::TICK,
                    Align::Right,
                );
            }
            for column in 0..self.x_ticks.len() {
                let cell = Rect::new(
                    (plot.left + column as f64 * cell_width, top),
                    cell_width,
                    cell_height,
                );
                let value = self.values.get(row).and_then(|row| *row.get(column)?);
                let (text, fill, ink) = match value.zip(value.and_then(|v| scale.fraction(v))) {
                    Some((value, fraction)) => {
                        let ink = if fraction < 0.55 { colour::PAPER } else { colour::INK };
                        (rounding.show(value), VIRIDIS.at(fraction), ink)
                    }
                    None => ("n/a".to_owned(), colour::SHADE, colour::FAINT),
                };
                canvas.fill(cell, fill);
                if let Some(font) = font {
                    canvas.text(&text, cell.centre(), font, Align::Center, ink);
                }
            }
        }
        names.draw(canvas, plot, cell_width);
        frame::label(canvas, area, plot, Side::Bottom, &self.x_label);
        frame::label(canvas, area, plot, Side::Left, &self.y_label);
        bar.draw(canvas, plot);
        if self.x_ticks.is_empty() || self.y_ticks.is_empty() {
            frame::no_data(canvas, plot);
        }
        plot
    }
}

/// Every how many cells of this size a name fits.
fn stride(cell_size: f64) -> usize {
    ((Font::TICK.0 / cell_size).ceil() as usize).max(1)
}

/// The names under the columns: level if they fit whole, or else upright.
struct ColumnNames<'a> {
    names: &'a [String],
    level: Option<Vec<Vec<String>>>,
    height: f64,
}

impl<'a> ColumnNames<'a> {
    fn new(names: &'a [String], cell_width: f64) -> Self {
        let wrapped: Vec<_> =
            names.iter().map(|name| Font::TICK.wrap(name, cell_width - 8.0, 3)).collect();
        if wrapped.iter().flatten().any(|line| line.contains('…')) {
            return Self {
                names,
                level: None,
                height: Font::TICK.widest(names).min(MAX_TICK_LENGTH),
            };
        }
        let lines = wrapped.iter().map(Vec::len).max().unwrap_or(1);
        Self { names, level: Some(wrapped), height: lines as f64 * Font::TICK.line_height() }
    }

    fn draw(&self, canvas: &mut Canvas<impl Surface>, plot: Rect, cell_width: f64) {
        let top = plot.bottom + 8.0;
        for (column, name) in self.names.iter().enumerate() {
            let x = plot.left + (column as f64 + 0.5) * cell_width;
            if let Some(lines) = self.level.as_ref().map(|level| &level[column]) {
                let middle = top + lines.len() as f64 * Font::TICK.line_height() / 2.0;
                canvas.lines(lines, (x, middle), Font::TICK, Align::Center);
            } else if column.is_multiple_of(stride(cell_width)) {
                canvas.upright_text(
                    &Font::TICK.elide(name, self.height),
                    (x, top),
                    Font::TICK,
                    Align::Right,
                );
            }
        }
    }
}
