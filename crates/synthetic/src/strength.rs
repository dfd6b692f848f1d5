//! How severe a transformation is.

use serde::{Deserialize, Serialize};

/// One of the benchmark's five levels, from 1 (mild) to 5 (severe).
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(try_from = "u32", into = "u32")]
pub struct Strength(u32);

impl Strength {
    /// Every level, ascending.
    pub const ALL: [Self; 5] = [Self(1), Self(2), Self(3), Self(4), Self(5)];

    /// `None` unless `level` is from 1 to 5.
    pub fn new(level: u32) -> Option<Self> {
        (1..=5).contains(&level).then_some(Self(level))
    }

    /// The level, from 1 to 5.
    pub fn get(self) -> u32 {
        self.0
    }

    /// This level's entry in a calibration table.
    pub(crate) fn pick<T: Copy>(self, table: [T; 5]) -> T {
        table[self.0 as usize - 1]
    }
}

impl TryFrom<u32> for Strength {
    type Error = String;

    fn try_from(level: u32) -> Result<Self, String> {
        Self::new(level).ok_or_else(|| format!("a strength is from 1 to 5, not {level}"))
    }
}

impl From<Strength> for u32 {
    fn from(strength: Strength) -> Self {
        strength.0
    }
}
