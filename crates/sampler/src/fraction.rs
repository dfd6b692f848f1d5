//! A number from 0 to 1.

use serde::{Deserialize, Serialize};

/// A number from 0 to 1: a share, a rate, or a length over a diameter.
#[derive(Debug, Clone, Copy, Default, PartialEq, PartialOrd, Serialize, Deserialize)]
#[serde(try_from = "f64", into = "f64")]
pub struct Fraction(f64);

impl Fraction {
    /// A fraction known in advance.
    ///
    /// # Panics
    /// If `value` is outside `[0, 1]`; use `try_from` for input.
    pub const fn of(value: f64) -> Self {
        assert!(0.0 <= value && value <= 1.0, "a fraction lies between 0 and 1");
        Self(value)
    }

    /// The number.
    pub const fn get(self) -> f64 {
        self.0
    }
}

impl TryFrom<f64> for Fraction {
    type Error = String;

    fn try_from(value: f64) -> Result<Self, String> {
        if (0.0..=1.0).contains(&value) {
            Ok(Self(value))
        } else {
            Err(format!("{value} is not a fraction from 0 to 1"))
        }
    }
}

impl From<Fraction> for f64 {
    fn from(fraction: Fraction) -> Self {
        fraction.0
    }
}
