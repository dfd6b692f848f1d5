//! Axis lines, grid, tick labels and axis labels around a plot.

use super::scale::Ticks;
use crate::draw::colour::{GRID, INK, SHADE};
use crate::draw::{Align, Canvas, Font, Point, Rect, Surface};

/// Room under a plot for tick labels and the axis label.
pub(super) const BELOW: f64 = 78.0;
/// Room on the right for half of the last tick label.
pub(super) const RIGHT: f64 = 30.0;
pub(super) const ABOVE: f64 = 14.0;
/// From the plot to its tick labels.
pub(super) const TICK_GAP: f64 = 12.0;
/// Room for an upright axis label.
pub(super) const Y_LABEL: f64 = 42.0;

#[derive(Clone, Copy)]
pub(super) enum Side {
    Bottom,
    Left,
}

impl Side {
    /// The point at `fraction` along this side of `plot`, and `outside` pixels away from it.
    fn at(self, plot: Rect, fraction: f64, outside: f64) -> Point {
        match self {
            Self::Bottom => (plot.x(fraction), plot.bottom + outside),
            Self::Left => (plot.left - outside, plot.y(fraction)),
        }
    }
}

/// Draws the grid lines of all `axes`, and then their lines and ticks on top.
pub(super) fn axes(canvas: &mut Canvas<impl Surface>, plot: Rect, axes: &[(Side, &Ticks)]) {
    let mut grid = |side: Side, fraction, colour| {
        let depth = if let Side::Bottom = side { plot.height() } else { plot.width() };
        canvas.rule(side.at(plot, fraction, 0.0), side.at(plot, fraction, -depth), colour, 1.0);
    };
    for &(side, ticks) in axes {
        ticks.minor.iter().for_each(|&fraction| grid(side, fraction, SHADE));
    }
    for &(side, ticks) in axes {
        ticks.major.iter().for_each(|&(fraction, _)| grid(side, fraction, GRID));
    }
    for &(side, ticks) in axes {
        canvas.rule(side.at(plot, 0.0, 0.0), side.at(plot, 1.0, 0.0), INK, 2.0);
        for &fraction in &ticks.minor {
            canvas.rule(side.at(plot, fraction, 0.0), side.at(plot, fraction, 4.0), INK, 1.0);
        }
        for &(fraction, ref text) in &ticks.major {
            canvas.rule(side.at(plot, fraction, 0.0), side.at(plot, fraction, 6.0), INK, 2.0);
            let (outside, align) = match side {
                Side::Bottom => (2.0 * TICK_GAP, Align::Center),
                Side::Left => (TICK_GAP, Align::Right),
            };
            canvas.text(text, side.at(plot, fraction, outside), Font::TICK, align, INK);
        }
    }
}

/// Writes an axis label at the edge of the panel's `area`, centred on `plot`.
pub(super) fn label(
    canvas: &mut Canvas<impl Surface>,
    area: Rect,
    plot: Rect,
    side: Side,
    text: &str,
) {
    let half_line = Font::LABEL.line_height() / 2.0;
    let room = match side {
        Side::Bottom => plot.width() + 2.0 * RIGHT,
        Side::Left => plot.height() + 4.0 * ABOVE,
    };
    // Smaller type is better than a label with a piece missing.
    let font =
        Font((Font::LABEL.0 * room / Font::LABEL.width(text)).clamp(Font::SMALL.0, Font::LABEL.0));
    let text = font.elide(text, room);
    match side {
        Side::Bottom => {
            canvas.text(&text, (plot.x(0.5), area.bottom - half_line), font, Align::Center, INK)
        }
        Side::Left => {
            canvas.upright_text(&text, (area.left + half_line, plot.y(0.5)), font, Align::Center)
        }
    }
}

/// Says so in a plot that has nothing to show.
pub(super) fn no_data(canvas: &mut Canvas<impl Surface>, plot: Rect) {
    canvas.text("no data", plot.centre(), Font::LABEL, Align::Center, crate::draw::colour::FAINT);
}
