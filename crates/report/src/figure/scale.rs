//! An axis' range and ticks.

use crate::draw::Font;

/// Beyond this, differences of values could overflow.
const LARGEST: f64 = 1e300;

/// An axis of a [`Lines`](crate::Lines) panel.
#[derive(Clone, Debug, Default)]
pub struct Axis {
    pub(super) label: String,
    logarithmic: bool,
    range: Option<(f64, f64)>,
}

impl Axis {
    /// A linear axis that fits the data.
    pub fn linear(label: impl Into<String>) -> Self {
        Self { label: label.into(), logarithmic: false, range: None }
    }

    /// A logarithmic axis that fits the data. Values that are not positive are left out.
    pub fn log(label: impl Into<String>) -> Self {
        Self { logarithmic: true, ..Self::linear(label) }
    }

    /// Fixes the ends; curves are clipped to them. An end that cannot be shown, such as NaN,
    /// follows the data.
    #[must_use]
    pub fn range(self, low: f64, high: f64) -> Self {
        Self { range: Some((low, high)), ..self }
    }

    /// The scale for `values`, with `padding` times their extent added at each free end.
    pub(super) fn fit(&self, values: impl Iterator<Item = f64>, padding: f64) -> Scale {
        let place = |value| place(self.logarithmic, value);
        let (fixed_low, fixed_high) =
            self.range.map_or((None, None), |(a, b)| (place(a), place(b)));
        let places = values.filter_map(place).map(|place| (place, place));
        let (least, most) =
            places.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or((0.0, 1.0));
        let pad = padding * (fixed_high.unwrap_or(most) - fixed_low.unwrap_or(least)).abs();
        let starts_at_zero = !self.logarithmic && (0.0..=pad).contains(&least) && most > 0.0;
        let low = fixed_low.unwrap_or(if starts_at_zero { 0.0 } else { least - pad });
        let high = fixed_high.unwrap_or(most + pad);
        let (mut low, mut high) = (low.min(high), low.max(high));
        if high - low <= (1e-9 * high.abs()).max(1.0 / LARGEST) {
            let flat = self.logarithmic || high.abs() < 1e10 / LARGEST;
            let spread = if flat { 1.0 } else { 0.1 * high.abs() };
            (low, high) = (low - spread, high + spread);
        }
        Scale { logarithmic: self.logarithmic, low, high }
    }
}

/// The value itself or its logarithm, if it can be shown.
fn place(logarithmic: bool, value: f64) -> Option<f64> {
    let showable = value.abs() <= LARGEST && (!logarithmic || value >= 1.0 / LARGEST);
    showable.then(|| if logarithmic { value.log10() } else { value })
}

/// A map from values to fractions of an axis. The ends are logarithms if the scale is.
#[derive(Clone, Copy)]
pub(super) struct Scale {
    logarithmic: bool,
    low: f64,
    high: f64,
}

/// Places along an axis, from 0 to 1.
pub(super) struct Ticks {
    pub(super) major: Vec<(f64, String)>,
    pub(super) minor: Vec<f64>,
}

impl Scale {
    /// 0 at the low end and 1 at the high end, or `None` for a value that cannot be shown.
    pub(super) fn fraction(self, value: f64) -> Option<f64> {
        let fraction = (place(self.logarithmic, value)? - self.low) / (self.high - self.low);
        Some(fraction.clamp(-1e9, 1e9))
    }

    /// Like [`Self::fraction`], but a value beyond an end is put at that end.
    pub(super) fn clamped(self, value: f64) -> Option<f64> {
        let beyond = (!value.is_nan()).then_some(if value > 1.0 { 1.0 } else { 0.0 });
        self.fraction(value).map(|fraction| fraction.clamp(0.0, 1.0)).or(beyond)
    }

    pub(super) fn visible(self, value: f64) -> Option<f64> {
        self.fraction(value).filter(|fraction| (-1e-9..=1.0 + 1e-9).contains(fraction))
    }

    /// As many ticks as can stand side by side along `length` pixels.
    pub(super) fn ticks_across(self, length: f64) -> Ticks {
        let apart = |ticks: &Ticks| {
            ticks.major.array_windows().all(|[(a, left), (b, right)]| {
                (b - a) * length >= (Font::TICK.width(left) + Font::TICK.width(right)) / 2.0 + 24.0
            })
        };
        (3..=10).rev().map(|most| self.ticks(most)).find(apart).unwrap_or_else(|| self.ticks(2))
    }

    /// Round values, at most about `most` intervals.
    pub(super) fn ticks(self, most: usize) -> Ticks {
        let (major, minor) = match self.logarithmic {
            true => self.logarithmic_ticks(most),
            false => (linear_ticks(self.low, self.high, most), Vec::new()),
        };
        Ticks {
            major: major
                .into_iter()
                .filter_map(|(v, text)| Some((self.visible(v)?, text)))
                .collect(),
            minor: minor.into_iter().filter_map(|value| self.visible(value)).collect(),
        }
    }

    fn logarithmic_ticks(self, most: usize) -> (Vec<(f64, String)>, Vec<f64>) {
        let decades = self.high - self.low;
        let multiples = |digits: &[i32], stride: i32| -> Vec<(f64, String)> {
            let exponents = self.low.floor() as i32..=self.high.ceil() as i32;
            let plain = self.low > -3.5 && self.high < 4.5;
            exponents
                .filter(|exponent| exponent % stride == 0)
                .flat_map(|exponent| digits.iter().map(move |&digit| power(digit, exponent, plain)))
                .filter(|&(value, _)| self.visible(value).is_some())
                .collect()
        };
        let powers = multiples(&[1], (decades / most as f64).ceil().max(1.0) as i32);
        let finer = multiples(&[1, 2, 5], 1);
        if finer.len() < 3 {
            return (linear_ticks(10f64.powf(self.low), 10f64.powf(self.high), most), Vec::new());
        }
        let major = if powers.len() < 2 || (powers.len() == 2 && finer.len() <= most) {
            finer
        } else {
            powers
        };
        let minor =
            if decades <= 8.0 { multiples(&[1, 2, 3, 4, 5, 6, 7, 8, 9], 1) } else { Vec::new() };
        (major, minor.into_iter().map(|(value, _)| value).collect())
    }
}

/// Multiples of 1, 2 or 5 times a power of ten.
fn linear_ticks(low: f64, high: f64, most: usize) -> Vec<(f64, String)> {
    let least_step = (high - low) / most as f64 * (1.0 - 1e-9);
    if !least_step.is_normal() {
        return Vec::new();
    }
    let exponent = least_step.log10().floor() as i32;
    let (step, exponent) = [(1.0, exponent), (2.0, exponent), (5.0, exponent), (1.0, exponent + 1)]
        .into_iter()
        .map(|(digit, exponent)| (digit * 10f64.powi(exponent), exponent))
        .find(|&(step, _)| step >= least_step)
        .unwrap_or((least_step, exponent));
    let magnitude = low.abs().max(high.abs()).log10().floor() as i32;
    let label = |value: f64| match magnitude {
        -4..=5 => format!("{value:.*}", (-exponent).max(0) as usize),
        _ if value == 0.0 => "0".to_owned(),
        _ => format!("{value:.*e}", (magnitude - exponent).max(0) as usize),
    };
    let first = (low / step - 1e-9).ceil();
    let values = (0..=most).map(|index| (first + index as f64) * step + 0.0);
    values.map(|value| (value, label(value).replace('-', "−"))).collect()
}

/// `digit × 10^exponent`, and its label.
fn power(digit: i32, exponent: i32, plain: bool) -> (f64, String) {
    const SUPERSCRIPTS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
    let value = f64::from(digit) * 10f64.powi(exponent);
    let raise = |c: char| c.to_digit(10).map_or('⁻', |digit| SUPERSCRIPTS[digit as usize]);
    let raised: String = exponent.to_string().chars().map(raise).collect();
    let label = match digit {
        _ if plain => format!("{value:.*}", (-exponent).max(0) as usize),
        1 => format!("10{raised}"),
        _ => format!("{digit}×10{raised}"),
    };
    (value, label)
}
