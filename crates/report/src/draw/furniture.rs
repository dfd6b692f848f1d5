//! The parts that figures and galleries share.

use super::colour::{self, Ramp};
use super::{Align, Canvas, Font, Rect, Surface};

/// The white border of a picture.
pub(crate) const MARGIN: f64 = 20.0;

/// The title and the note at the top of a picture.
pub(crate) struct Banner {
    lines: Vec<(String, Font, plotters::style::RGBColor)>,
    centre: f64,
}

impl Banner {
    pub(crate) fn new(title: &str, note: Option<&str>, width: f64) -> Self {
        let block = |text, font: Font, ink| {
            let lines = font.wrap(text, width - 2.0 * MARGIN, 4);
            lines.into_iter().map(move |line| (line, font, ink))
        };
        let title = block(title, Font::TITLE, colour::INK);
        let note = block(note.unwrap_or_default(), Font::TICK, colour::NOTE);
        Self { lines: title.chain(note).collect(), centre: width / 2.0 }
    }

    /// Where the picture's content may start.
    pub(crate) fn bottom(&self) -> f64 {
        let text: f64 = self.lines.iter().map(|(_, font, _)| font.line_height()).sum();
        MARGIN + text + if self.lines.is_empty() { 0.0 } else { 12.0 }
    }

    pub(crate) fn draw(&self, canvas: &mut Canvas<impl Surface>) {
        let mut top = MARGIN;
        for &(ref line, font, ink) in &self.lines {
            canvas.text(
                line,
                (self.centre, top + font.line_height() / 2.0),
                font,
                Align::Center,
                ink,
            );
            top += font.line_height();
        }
    }
}

/// An upright colour scale with ticks and a label on its right.
pub(crate) struct ColourBar<'a> {
    pub(crate) ramp: Ramp,
    pub(crate) label: &'a str,
    /// Each tick's place from 0 to 1, and its text.
    pub(crate) ticks: Vec<(f64, String)>,
}

impl ColourBar<'_> {
    const GAP: f64 = 22.0;
    const THICKNESS: f64 = 24.0;

    /// Its width, with the gap on its left.
    pub(crate) fn width(&self) -> f64 {
        let ticks = Font::TICK.widest(self.ticks.iter().map(|(_, text)| text));
        Self::GAP + Self::THICKNESS + 20.0 + ticks + Font::LABEL.line_height()
    }

    /// Draws it to the right of `beside`, and as tall.
    pub(crate) fn draw(&self, canvas: &mut Canvas<impl Surface>, beside: Rect) {
        const STEPS: usize = 96;
        let bar =
            Rect::new((beside.right + Self::GAP, beside.top), Self::THICKNESS, beside.height());
        for step in 0..STEPS {
            // Each step covers the rest, so that a scaled SVG shows no seams.
            let colour = self.ramp.at((step as f64 + 0.5) / STEPS as f64);
            canvas.fill(Rect { bottom: bar.y(step as f64 / STEPS as f64), ..bar }, colour);
        }
        for (fraction, text) in &self.ticks {
            let y = bar.y(*fraction);
            canvas.rule((bar.right, y), (bar.right + 6.0, y), colour::INK, 1.0);
            canvas.text(text, (bar.right + 11.0, y), Font::TICK, Align::Left, colour::INK);
        }
        let at = (beside.right + self.width() - Font::LABEL.line_height() / 2.0, bar.y(0.5));
        let label = Font::LABEL.elide(self.label, bar.height() + 60.0);
        canvas.upright_text(&label, at, Font::LABEL, Align::Center);
    }
}
