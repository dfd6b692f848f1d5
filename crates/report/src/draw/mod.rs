//! Drawing, shared by figures and galleries.

mod canvas;
pub(crate) mod colour;
mod font;
mod furniture;
mod raster;

pub(crate) use canvas::{Align, Canvas, Drawing, Point, Rect, Surface, to_svg};
pub(crate) use font::Font;
pub(crate) use furniture::{Banner, ColourBar, MARGIN};
pub(crate) use raster::Raster;
