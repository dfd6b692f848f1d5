use plotters::style::Color;

use super::Axis;
use super::frame::{self, Side};
use super::legend::{Pen, Pens};
use super::scale::Scale;
use crate::draw::colour::{FAINT, INK};
use crate::draw::{Align, Canvas, Font, Point, Rect, Surface};

/// A series this short is a list of measurements rather than a curve, and its points get dots.
const MAX_DOTTED: usize = 16;
const MARK_FONT: Font = Font(19.0);

/// A panel of curves.
#[derive(Clone, Debug, Default)]
pub struct Lines {
    /// Shown above the panel.
    pub title: String,
    /// The horizontal axis.
    pub x: Axis,
    /// The vertical axis.
    pub y: Axis,
    /// The curves; later ones lie on top.
    pub series: Vec<Series>,
    /// Vertical lines at these x, labelled above the plot.
    pub marks: Vec<(f64, String)>,
}

/// A curve. It has a gap wherever a point cannot be shown.
#[derive(Clone, Debug, Default)]
pub struct Series {
    /// Its name in the legend. Unlabelled series are left out of it, and shaded in order.
    pub label: String,
    /// Its (x, y), joined in this order.
    pub points: Vec<(f64, f64)>,
    /// A low and a high y for each point, shaded; or empty.
    pub band: Vec<(f64, f64)>,
}

/// A mark's label. Those that would collide go in higher rows.
struct MarkLabel {
    text: String,
    x: f64,
    extent: (f64, f64),
    row: usize,
}

impl Lines {
    /// Draws the panel in `area`, and returns the rectangle inside the axes.
    pub(super) fn draw(&self, canvas: &mut Canvas<impl Surface>, area: Rect, pens: &Pens) -> Rect {
        let (x, y) = self.scales();
        let y_ticks = y.ticks(if area.height() > 500.0 { 8 } else { 6 });
        let tick_width = Font::TICK.widest(y_ticks.major.iter().map(|(_, text)| text));
        let mut plot = Rect {
            left: area.left + frame::Y_LABEL + tick_width.max(34.0) + frame::TICK_GAP,
            top: area.top + frame::ABOVE,
            right: area.right - frame::RIGHT,
            bottom: area.bottom - frame::BELOW,
        };
        let marks = self.mark_labels(x, plot, area);
        let rows = marks.iter().map(|mark| mark.row + 1).max().unwrap_or(0);
        plot.top += rows as f64 * MARK_FONT.line_height();
        let plot = plot.snapped();

        let x_ticks = x.ticks_across(plot.width());
        frame::axes(canvas, plot, &[(Side::Bottom, &x_ticks), (Side::Left, &y_ticks)]);
        frame::label(canvas, area, plot, Side::Bottom, &self.x.label);
        frame::label(canvas, area, plot, Side::Left, &self.y.label);
        for MarkLabel { text, x, extent, row } in marks {
            canvas.dashed(&[(x, plot.top), (x, plot.bottom)], FAINT, 1.6, &[7.0, 5.0]);
            let y = plot.top - (row as f64 + 0.6) * MARK_FONT.line_height();
            canvas.text(&text, (extent.0, y), MARK_FONT, Align::Left, INK);
        }

        let chart = Chart { plot, x, y };
        let pens = pens.assign(self.series.iter().map(|series| series.label.as_str()));
        for (series, &pen) in self.series.iter().zip(&pens) {
            chart.band(canvas, series, pen);
        }
        let curves = self.series.iter().zip(pens);
        if curves.map(|(series, pen)| chart.curve(canvas, series, pen)).sum::<usize>() == 0 {
            frame::no_data(canvas, plot);
        }
        plot
    }

    fn scales(&self) -> (Scale, Scale) {
        let points = self.series.iter().flat_map(|series| &series.points);
        let marks = self.marks.iter().map(|&(x, _)| x);
        let dotted = self.series.iter().any(|series| series.points.len() <= MAX_DOTTED);
        let x = self.x.fit(points.map(|&(x, _)| x).chain(marks), if dotted { 0.03 } else { 0.0 });
        // Only what lies within the x range decides the y range.
        let heights = self.series.iter().flat_map(|series| {
            let shown = series.points.iter().enumerate().filter(|(_, p)| x.visible(p.0).is_some());
            shown.flat_map(|(index, &(_, y))| {
                let (low, high) = series.band.get(index).copied().unwrap_or((y, y));
                [low, y, high]
            })
        });
        (x, self.y.fit(heights, 0.04))
    }

    fn mark_labels(&self, scale: Scale, plot: Rect, area: Rect) -> Vec<MarkLabel> {
        const MAX_ROWS: usize = 4;
        let mut labels: Vec<MarkLabel> = Vec::new();
        for (value, text) in &self.marks {
            let Some(x) = scale.visible(*value).map(|fraction| plot.x(fraction)) else { continue };
            let text = MARK_FONT.elide(text, plot.width());
            let width = MARK_FONT.width(&text);
            let left = (x - width / 2.0).min(area.right - width).max(plot.left);
            let extent = (left, left + width + 14.0);
            let collides =
                |other: &MarkLabel| other.extent.0 < extent.1 && extent.0 < other.extent.1;
            let is_free =
                |&row: &usize| !labels.iter().any(|other| other.row == row && collides(other));
            let row = (0..MAX_ROWS).find(is_free).unwrap_or(MAX_ROWS - 1);
            labels.push(MarkLabel { text, x, extent, row });
        }
        labels
    }
}

struct Chart {
    plot: Rect,
    x: Scale,
    y: Scale,
}

impl Chart {
    fn pixel(&self, (x, y): Point) -> Point {
        (self.plot.x(x), self.plot.y(y))
    }

    /// Returns how many strokes and dots were visible.
    fn curve(&self, canvas: &mut Canvas<impl Surface>, series: &Series, pen: Pen) -> usize {
        let place = |&(x, y): &Point| self.x.fraction(x).zip(self.y.fraction(y));
        let places: Vec<_> = series.points.iter().map(place).collect();
        let mut drawn = 0;
        for run in places.split(Option::is_none) {
            let run: Vec<Point> = run.iter().flatten().copied().collect();
            for piece in clip(&run) {
                pen.stroke(canvas, &thin(piece.into_iter().map(|point| self.pixel(point))));
                drawn += 1;
            }
            if places.len() <= MAX_DOTTED || run.len() == 1 {
                for &point in run.iter().filter(|&&point| clip_segment(point, point).is_some()) {
                    canvas.disc(self.pixel(point), 5.5, pen.colour);
                    drawn += 1;
                }
            }
        }
        drawn
    }

    fn band(&self, canvas: &mut Canvas<impl Surface>, series: &Series, pen: Pen) {
        let span = |(&(x, _), &(low, high)): (&Point, &(f64, f64))| {
            let x = self.x.visible(x)?;
            Some([self.y.clamped(low)?, self.y.clamped(high)?].map(|y| self.pixel((x, y))))
        };
        let spans: Vec<_> = series.points.iter().zip(&series.band).map(span).collect();
        for run in spans.split(Option::is_none) {
            let edge = |side: usize| thin(run.iter().flatten().map(|span| span[side]));
            match run {
                [] => {}
                [Some(span)] => canvas.line(span, pen.colour, 2.0),
                _ => {
                    let outline: Vec<_> =
                        edge(0).into_iter().chain(edge(1).into_iter().rev()).collect();
                    canvas.polygon(&outline, pen.colour.mix(0.18));
                }
            }
        }
    }
}

/// Drops points within a pixel of the one before, which cost time and bytes and show nothing.
fn thin(points: impl Iterator<Item = Point>) -> Vec<Point> {
    let mut kept: Vec<Point> = Vec::new();
    let mut points = points.peekable();
    while let Some((x, y)) = points.next() {
        let near = kept.last().is_some_and(|last| (x - last.0).abs().max((y - last.1).abs()) < 1.0);
        if !near || points.peek().is_none() {
            kept.push((x, y));
        }
    }
    kept
}

/// The pieces of a polyline that lie in the unit square.
fn clip(points: &[Point]) -> Vec<Vec<Point>> {
    let mut pieces: Vec<Vec<Point>> = Vec::new();
    for (from, to) in points.array_windows().filter_map(|&[from, to]| clip_segment(from, to)) {
        match pieces.last_mut() {
            Some(piece) if piece.last() == Some(&from) => piece.push(to),
            _ => pieces.push(vec![from, to]),
        }
    }
    pieces
}

/// Liang and Barsky's clipping to the unit square. An end that is inside is returned unchanged.
fn clip_segment(from: Point, to: Point) -> Option<(Point, Point)> {
    const SLACK: f64 = 1e-9;
    let (mut enter, mut leave) = (0.0_f64, 1.0_f64);
    for (start, step) in [(from.0, to.0 - from.0), (from.1, to.1 - from.1)] {
        if step != 0.0 {
            let (a, b) = ((-SLACK - start) / step, (1.0 + SLACK - start) / step);
            (enter, leave) = (enter.max(a.min(b)), leave.min(a.max(b)));
        } else if !(-SLACK..=1.0 + SLACK).contains(&start) {
            return None;
        }
    }
    let at = |t: f64| ((1.0 - t) * from.0 + t * to.0, (1.0 - t) * from.1 + t * to.1);
    (enter <= leave).then(|| (at(enter), at(leave)))
}
