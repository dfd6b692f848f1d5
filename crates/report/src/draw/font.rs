//! DejaVu Sans, which is compiled in, and the measuring of text.

use std::sync::LazyLock;

use ab_glyph::{Font as _, FontRef, Glyph, ScaleFont};

use crate::escape;

static FACE: LazyLock<FontRef<'static>> = LazyLock::new(|| {
    FontRef::try_from_slice(dejavu::sans::regular()).expect("the embedded font is valid")
});

/// A size of type, in pixels to the em.
#[derive(Clone, Copy)]
pub(crate) struct Font(pub(crate) f64);

impl Font {
    pub(crate) const TITLE: Self = Self(32.0);
    pub(crate) const HEADING: Self = Self(26.0);
    pub(crate) const LABEL: Self = Self(24.0);
    pub(crate) const TICK: Self = Self(21.0);
    pub(crate) const SMALL: Self = Self(17.0);

    pub(crate) fn line_height(self) -> f64 {
        (self.0 * 1.3).round()
    }

    pub(crate) fn width(self, text: &str) -> f64 {
        self.lay_out(&escape::plain(text)).1.into()
    }

    pub(crate) fn widest(self, texts: impl IntoIterator<Item = impl AsRef<str>>) -> f64 {
        texts.into_iter().map(|text| self.width(text.as_ref())).fold(0.0, f64::max)
    }

    /// The text, with its middle left out if it is wider than `room`. Names often differ at the end.
    pub(crate) fn elide(self, text: &str, room: f64) -> String {
        if self.width(text) <= room + 0.5 {
            return text.to_owned();
        }
        let characters: Vec<char> = text.chars().collect();
        let keeping = |count: usize| -> String {
            let (head, tail) = (count.div_ceil(2), characters.len() - count / 2);
            characters[..head].iter().chain(&['…']).chain(&characters[tail..]).collect()
        };
        let counts = Vec::from_iter(1..characters.len());
        keeping(counts.partition_point(|&count| self.width(&keeping(count)) <= room))
    }

    /// The text in at most `most` lines no wider than `room`. Empty text has no lines.
    pub(crate) fn wrap(self, text: &str, room: f64, most: usize) -> Vec<String> {
        let mut lines: Vec<String> = Vec::new();
        for word in text.split_whitespace() {
            let full = lines.len() >= most;
            match lines.last_mut() {
                Some(line) if full || self.width(&format!("{line} {word}")) <= room + 0.5 => {
                    line.extend([" ", word]);
                }
                _ => lines.push(word.to_owned()),
            }
        }
        lines.iter().map(|line| self.elide(line, room)).collect()
    }

    /// Calls `plot(x, y, coverage)` for each pixel, with the baseline starting at the origin.
    pub(super) fn rasterise(self, text: &str, mut plot: impl FnMut(i32, i32, f32)) {
        for outline in self.lay_out(text).0.into_iter().filter_map(|g| FACE.outline_glyph(g)) {
            let corner = outline.px_bounds().min;
            outline.draw(|x, y, coverage| {
                plot(corner.x as i32 + x as i32, corner.y as i32 + y as i32, coverage);
            });
        }
    }

    fn lay_out(self, text: &str) -> (Vec<Glyph>, f32) {
        let em = FACE.units_per_em().unwrap_or(2048.0);
        let face = FACE.as_scaled(self.0 as f32 * FACE.height_unscaled() / em);
        let mut glyphs: Vec<Glyph> = Vec::new();
        let mut pen = 0.0;
        for character in text.chars() {
            let mut glyph = face.scaled_glyph(character);
            pen += glyphs.last().map_or(0.0, |previous| face.kern(previous.id, glyph.id));
            glyph.position.x = pen;
            pen += face.h_advance(glyph.id);
            glyphs.push(glyph);
        }
        (glyphs, pen)
    }
}
