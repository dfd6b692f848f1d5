//! An anti-aliasing plotters backend on tiny-skia, and PNG encoding.

use std::convert::Infallible;

use plotters::style::RGBColor;
use plotters_backend::text_anchor::HPos;
use plotters_backend::{
    BackendColor, BackendCoord, BackendStyle, BackendTextStyle, DrawingBackend, DrawingErrorKind,
    FontTransform,
};
use tiny_skia::{FillRule, LineJoin, Paint, Path, PathBuilder, Pixmap, Stroke, Transform};

use super::canvas::{FONT_SIZE_IN_EMS, UNITS_PER_PIXEL};
use super::{Canvas, Drawing, Font, colour};
use crate::ReportError;

const MAX_PIXELS: u64 = 100_000_000;
/// Half the height of a lower-case letter, in ems: SVG centres text on it.
const HALF_X_HEIGHT: f64 = 0.273;

type Drawn = Result<(), DrawingErrorKind<Infallible>>;

/// An opaque image.
pub(crate) struct Raster(Pixmap);

impl Raster {
    /// A white image.
    pub(crate) fn new((width, height): (u32, u32)) -> Result<Self, ReportError> {
        let fits = u64::from(width) * u64::from(height) <= MAX_PIXELS;
        let mut pixmap = fits.then(|| Pixmap::new(width, height)).flatten().ok_or_else(|| {
            ReportError::Draw(format!("{width} by {height} pixels exceeds {MAX_PIXELS} in all"))
        })?;
        pixmap.data_mut().fill(u8::MAX);
        Ok(Self(pixmap))
    }

    pub(crate) fn draw(&mut self, drawing: &impl Drawing) -> Result<(), ReportError> {
        Canvas::paint(self, drawing)
    }

    /// Mixes `ink` into a pixel. Those outside the image are ignored.
    pub(crate) fn blend(&mut self, (x, y): (i32, i32), ink: RGBColor, opacity: f64) {
        let (width, height) = (self.0.width() as i32, self.0.height() as i32);
        if opacity > 0.0 && (0..width).contains(&x) && (0..height).contains(&y) {
            let pixel = &mut self.0.data_mut()[4 * (y * width + x) as usize..][..3];
            let old = RGBColor(pixel[0], pixel[1], pixel[2]);
            let RGBColor(red, green, blue) = colour::blend(old, ink, opacity.min(1.0));
            pixel.copy_from_slice(&[red, green, blue]);
        }
    }

    /// `filter` should be `NoFilter` for flat colours, and `Paeth` for smooth shading.
    pub(crate) fn to_png(&self, filter: png::Filter) -> Result<Vec<u8>, ReportError> {
        let pixels = self.0.data().as_chunks::<4>().0;
        let rgb: Vec<[u8; 3]> = pixels.iter().map(|&[r, g, b, _]| [r, g, b]).collect();
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, self.0.width(), self.0.height());
        encoder.set_color(png::ColorType::Rgb);
        encoder.set_deflate_compression(png::DeflateCompression::Level(5));
        encoder.set_filter(filter);
        let written = encoder.write_header().and_then(|mut writer| {
            writer.write_image_data(rgb.as_flattened())?;
            writer.finish()
        });
        written.map_err(|error| ReportError::Draw(error.to_string()))?;
        Ok(bytes)
    }

    fn fill(&mut self, path: Option<Path>, colour: BackendColor) -> Drawn {
        if let Some(path) = path {
            self.0.fill_path(&path, &paint(colour), FillRule::Winding, Transform::identity(), None);
        }
        Ok(())
    }
}

fn pixels(units: i32) -> f32 {
    units as f32 / UNITS_PER_PIXEL as f32
}

fn whole_pixel((x, y): BackendCoord) -> (i32, i32) {
    (pixels(x).round() as i32, pixels(y).round() as i32)
}

fn ink(colour: BackendColor) -> RGBColor {
    RGBColor(colour.rgb.0, colour.rgb.1, colour.rgb.2)
}

fn paint(BackendColor { alpha, rgb: (red, green, blue) }: BackendColor) -> Paint<'static> {
    let mut paint = Paint::default();
    paint.set_color_rgba8(red, green, blue, (alpha * 255.0).round() as u8);
    paint
}

fn polyline(points: impl IntoIterator<Item = BackendCoord>) -> Option<Path> {
    let mut builder = PathBuilder::new();
    for (x, y) in points {
        let step = if builder.is_empty() { PathBuilder::move_to } else { PathBuilder::line_to };
        step(&mut builder, pixels(x), pixels(y));
    }
    builder.finish()
}

/// Covers what [`Canvas`] draws: rectangles and circles are always filled.
impl DrawingBackend for &mut Raster {
    type ErrorType = Infallible;

    fn get_size(&self) -> (u32, u32) {
        (self.0.width() * UNITS_PER_PIXEL as u32, self.0.height() * UNITS_PER_PIXEL as u32)
    }

    fn ensure_prepared(&mut self) -> Drawn {
        Ok(())
    }

    fn present(&mut self) -> Drawn {
        Ok(())
    }

    fn draw_pixel(&mut self, point: BackendCoord, colour: BackendColor) -> Drawn {
        self.blend(whole_pixel(point), ink(colour), colour.alpha);
        Ok(())
    }

    fn draw_rect<S: BackendStyle>(
        &mut self,
        (left, top): BackendCoord,
        (right, bottom): BackendCoord,
        style: &S,
        _: bool,
    ) -> Drawn {
        let [left, top, right, bottom] = [left, top, right, bottom].map(pixels);
        if let Some(rect) = tiny_skia::Rect::from_ltrb(left, top, right, bottom)
            && rect.width() * rect.height() > 0.0
        {
            let paint = Paint { anti_alias: false, ..paint(style.color()) };
            self.0.fill_rect(rect, &paint, Transform::identity(), None);
        }
        Ok(())
    }

    fn draw_path<S: BackendStyle, I: IntoIterator<Item = BackendCoord>>(
        &mut self,
        points: I,
        style: &S,
    ) -> Drawn {
        let width = pixels(style.stroke_width() as i32);
        let stroke = Stroke { width, line_join: LineJoin::Round, ..Stroke::default() };
        self.fill(polyline(points).and_then(|path| path.stroke(&stroke, 1.0)), style.color())
    }

    fn draw_circle<S: BackendStyle>(
        &mut self,
        (x, y): BackendCoord,
        radius: u32,
        style: &S,
        _: bool,
    ) -> Drawn {
        let circle = PathBuilder::from_circle(pixels(x), pixels(y), pixels(radius as i32));
        self.fill(circle, style.color())
    }

    fn fill_polygon<S: BackendStyle, I: IntoIterator<Item = BackendCoord>>(
        &mut self,
        corners: I,
        style: &S,
    ) -> Drawn {
        self.fill(polyline(corners), style.color())
    }

    fn draw_text<S: BackendTextStyle>(&mut self, text: &str, style: &S, at: BackendCoord) -> Drawn {
        let font = Font(style.size() / FONT_SIZE_IN_EMS / UNITS_PER_PIXEL);
        let before = match style.anchor().h_pos {
            HPos::Left => 0.0,
            HPos::Center => font.width(text) / 2.0,
            HPos::Right => font.width(text),
        };
        let (before, baseline) = (before.round() as i32, (HALF_X_HEIGHT * font.0).round() as i32);
        let (anchor, colour) = (whole_pixel(at), style.color());
        let upwards = matches!(style.transform(), FontTransform::Rotate270);
        font.rasterise(text, |x, y, coverage| {
            let (along, below) = (x - before, y + baseline);
            let (right, down) = if upwards { (below, -along) } else { (along, below) };
            // Sixteen shades look as smooth as 256, and compress far better.
            let opacity = colour.alpha * f64::from((coverage * 15.0).round() / 15.0);
            self.blend((anchor.0 + right, anchor.1 + down), ink(colour), opacity);
        });
        Ok(())
    }
}
