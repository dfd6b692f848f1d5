//! Colours that stay distinct with any common form of colour blindness.

use plotters::style::RGBColor;

pub(crate) const INK: RGBColor = RGBColor(30, 30, 30);
pub(crate) const FAINT: RGBColor = RGBColor(105, 105, 105);
pub(crate) const GRID: RGBColor = RGBColor(224, 224, 224);
pub(crate) const SHADE: RGBColor = RGBColor(243, 243, 243);
pub(crate) const PAPER: RGBColor = RGBColor(255, 255, 255);
pub(crate) const NOTE: RGBColor = RGBColor(166, 66, 0);

/// Okabe and Ito's palette, without the yellow that vanishes on white.
pub(crate) const OKABE_ITO: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(230, 159, 0),
    RGBColor(204, 121, 167),
    RGBColor(86, 180, 233),
    RGBColor(0, 0, 0),
];

/// Colours at equal steps from 0 to 1, as `0xRRGGBB`.
#[derive(Clone, Copy)]
pub(crate) struct Ramp(&'static [u32]);

/// Van der Walt and Smith's viridis.
pub(crate) const VIRIDIS: Ramp = Ramp(&[
    0x440154, 0x472d7b, 0x3b528b, 0x2c728e, 0x21918c, 0x28ae80, 0x5ec962, 0xaddc30, 0xfde725,
]);

/// Brewer's RdYlBu, reversed.
pub(crate) const BLUE_TO_RED: Ramp = Ramp(&[
    0x313695, 0x4575b4, 0x74add1, 0xabd9e9, 0xe0f3f8, 0xffffbf, 0xfee090, 0xfdae61, 0xf46d43,
    0xd73027, 0xa50026,
]);

impl Ramp {
    pub(crate) fn at(self, fraction: f64) -> RGBColor {
        let position = fraction.clamp(0.0, 1.0) * (self.0.len() - 1) as f64;
        let below = (position as usize).min(self.0.len() - 2);
        let stop = |index: usize| {
            let [_, red, green, blue] = self.0[index].to_be_bytes();
            RGBColor(red, green, blue)
        };
        blend(stop(below), stop(below + 1), position - below as f64)
    }
}

pub(crate) fn blend(from: RGBColor, to: RGBColor, share: f64) -> RGBColor {
    let mix = |a: u8, b: u8| (f64::from(a) * (1.0 - share) + f64::from(b) * share + 0.5) as u8;
    RGBColor(mix(from.0, to.0), mix(from.1, to.1), mix(from.2, to.2))
}
