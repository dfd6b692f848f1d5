//! A plotters drawing area that takes fractional pixels.

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{Pos, VPos};

pub(crate) use plotters::prelude::DrawingBackend as Surface;
pub(crate) use plotters::style::text_anchor::HPos as Align;

use super::{Font, colour};
use crate::{ReportError, escape};

/// plotters has whole coordinates only, which makes curves jagged, so it works on a finer grid.
pub(super) const UNITS_PER_PIXEL: f64 = 10.0;
/// plotters' font sizes are this many ems.
pub(super) const FONT_SIZE_IN_EMS: f64 = 1.24;
const FONT_FAMILY: &str = "DejaVu Sans, Verdana, sans-serif";

/// Pixels right and down from the top left.
pub(crate) type Point = (f64, f64);

#[derive(Clone, Copy)]
pub(crate) struct Rect {
    pub(crate) left: f64,
    pub(crate) top: f64,
    pub(crate) right: f64,
    pub(crate) bottom: f64,
}

impl Rect {
    pub(crate) fn new((left, top): Point, width: f64, height: f64) -> Self {
        Self { left, top, right: left + width, bottom: top + height }
    }

    pub(crate) fn width(self) -> f64 {
        self.right - self.left
    }

    pub(crate) fn height(self) -> f64 {
        self.bottom - self.top
    }

    pub(crate) fn centre(self) -> Point {
        (self.x(0.5), self.y(0.5))
    }

    /// The position at `fraction` of the way from the left.
    pub(crate) fn x(self, fraction: f64) -> f64 {
        self.left + fraction * self.width()
    }

    /// The position at `fraction` of the way up from the bottom.
    pub(crate) fn y(self, fraction: f64) -> f64 {
        self.bottom - fraction * self.height()
    }

    /// With its sides on whole pixels, where they look sharp.
    pub(crate) fn snapped(self) -> Self {
        let [left, top, right, bottom] =
            [self.left, self.top, self.right, self.bottom].map(f64::round);
        Self { left, top, right, bottom }
    }
}

/// Something that can be drawn on any backend.
pub(crate) trait Drawing {
    /// Width and height in pixels.
    fn size(&self) -> (u32, u32);
    fn draw(&self, canvas: &mut Canvas<impl Surface>);
}

/// Keeps the backend's first error for [`Canvas::finish`], so that drawing code reads straight.
pub(crate) struct Canvas<B: Surface> {
    area: DrawingArea<B, Shift>,
    failure: Option<String>,
}

fn units((x, y): Point) -> (i32, i32) {
    ((x * UNITS_PER_PIXEL).round() as i32, (y * UNITS_PER_PIXEL).round() as i32)
}

impl<B: Surface> Canvas<B> {
    pub(super) fn paint(backend: B, drawing: &impl Drawing) -> Result<(), ReportError> {
        let mut canvas = Self { area: backend.into_drawing_area(), failure: None };
        drawing.draw(&mut canvas);
        canvas.finish()
    }

    fn finish(mut self) -> Result<(), ReportError> {
        self.note(self.area.present());
        self.failure.map_or(Ok(()), |failure| Err(ReportError::Draw(failure)))
    }

    fn note(&mut self, outcome: Result<(), impl ToString>) {
        if let Err(error) = outcome {
            self.failure.get_or_insert_with(|| error.to_string());
        }
    }

    pub(crate) fn line(&mut self, points: &[Point], colour: RGBColor, width: f64) {
        let style = colour.stroke_width((width * UNITS_PER_PIXEL) as u32);
        let points: Vec<_> = points.iter().copied().map(units).collect();
        self.note(self.area.draw(&PathElement::new(points, style)));
    }

    /// `pattern` alternates lengths of ink and gap. An empty one gives a solid line.
    pub(crate) fn dashed(
        &mut self,
        points: &[Point],
        colour: RGBColor,
        width: f64,
        pattern: &[f64],
    ) {
        for dash in dashes(points, pattern) {
            self.line(&dash, colour, width);
        }
    }

    pub(crate) fn polygon(&mut self, points: &[Point], colour: RGBAColor) {
        let points: Vec<_> = points.iter().copied().map(units).collect();
        self.note(self.area.draw(&Polygon::new(points, colour.filled())));
    }

    pub(crate) fn disc(&mut self, centre: Point, radius: f64, colour: RGBColor) {
        let radius = (radius * UNITS_PER_PIXEL) as i32;
        self.note(self.area.draw(&Circle::new(units(centre), radius, colour.filled())));
    }

    pub(crate) fn fill(&mut self, rect: Rect, colour: RGBColor) {
        let Rect { left, top, right, bottom } = rect.snapped();
        let corners = [units((left, top)), units((right, bottom))];
        self.note(self.area.draw(&Rectangle::new(corners, colour.filled())));
    }

    /// A sharp horizontal or vertical line, `width` whole pixels thick.
    pub(crate) fn rule(&mut self, from: Point, to: Point, colour: RGBColor, width: f64) {
        let corner = (from.0.min(to.0) - width / 2.0, from.1.min(to.1) - width / 2.0);
        let (across, down) = ((to.0 - from.0).abs(), (to.1 - from.1).abs());
        self.fill(Rect::new(corner, across + width, down + width), colour);
    }

    /// One line of text, centred vertically on `at`.
    pub(crate) fn text(&mut self, text: &str, at: Point, font: Font, align: Align, ink: RGBColor) {
        self.write(text, at, style(font, align, ink));
    }

    /// Lines of text, as a block centred vertically on `at`.
    pub(crate) fn lines(&mut self, lines: &[String], at: Point, font: Font, align: Align) {
        for (index, line) in lines.iter().enumerate() {
            let offset = (index as f64 - (lines.len() - 1) as f64 / 2.0) * font.line_height();
            self.text(line, (at.0, at.1 + offset), font, align, colour::INK);
        }
    }

    /// One line of text that reads upwards.
    pub(crate) fn upright_text(&mut self, text: &str, at: Point, font: Font, align: Align) {
        self.write(text, at, style(font, align, colour::INK).transform(FontTransform::Rotate270));
    }

    fn write(&mut self, text: &str, at: Point, style: TextStyle<'_>) {
        if !text.is_empty() {
            self.note(self.area.draw_text(&escape::plain(text), &style, units(at)));
        }
    }
}

fn style(font: Font, align: Align, ink: RGBColor) -> TextStyle<'static> {
    let size = font.0 * UNITS_PER_PIXEL * FONT_SIZE_IN_EMS;
    let font = FontDesc::new(FontFamily::Name(FONT_FAMILY), size, FontStyle::Normal);
    font.color(&ink).pos(Pos::new(align, VPos::Center))
}

fn dashes(points: &[Point], pattern: &[f64]) -> Vec<Vec<Point>> {
    let (Some(&start), Some(&first)) = (points.first(), pattern.first()) else {
        return vec![points.to_vec()];
    };
    // Ink and gap in turn.
    let mut pieces = Vec::new();
    let (mut piece, mut remaining) = (vec![start], first);
    for &[from, to] in points.array_windows() {
        let length = (to.0 - from.0).hypot(to.1 - from.1);
        while remaining < length {
            let share = remaining / length;
            let cut = (from.0 + share * (to.0 - from.0), from.1 + share * (to.1 - from.1));
            piece.push(cut);
            pieces.push(std::mem::replace(&mut piece, vec![cut]));
            remaining += pattern[pieces.len() % pattern.len()];
        }
        remaining -= length;
        piece.push(to);
    }
    pieces.push(piece);
    pieces.into_iter().step_by(2).collect()
}

pub(crate) fn to_svg(drawing: &impl Drawing) -> Result<String, ReportError> {
    let (width, height) = drawing.size();
    let (right, bottom) = units((width.into(), height.into()));
    let mut svg = String::new();
    Canvas::paint(SVGBackend::with_string(&mut svg, (right as u32, bottom as u32)), drawing)?;
    // plotters' opening tag would show the finer grid at one unit a pixel.
    let body = svg.split_once('>').map_or("", |(_, body)| body);
    Ok(format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
         viewBox=\"0 0 {right} {bottom}\" stroke-linejoin=\"round\">\n\
         <rect width=\"{right}\" height=\"{bottom}\" fill=\"#FFFFFF\"/>{body}"
    ))
}
