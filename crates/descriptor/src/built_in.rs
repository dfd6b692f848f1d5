//! Descriptors that need no training data.

use core_spectral::{Band, FilterBank, Scale};

use crate::{Model, ModelError, Preparation, Sampling, Step};

/// Diffusion times at which the scale-invariant HKS samples the heat kernel.
const SCALE_SPACE_SAMPLES: usize = 96;

/// The frequencies of 300 eigenpairs at unit area: `ν₂` of a limbed figure, and Weyl's `4π · 300`.
const TYPICAL_BAND: Band = Band { lowest: 5.0, highest: 1200.0 * std::f64::consts::PI };

impl Model {
    /// The names that [`built_in`](Self::built_in) knows.
    pub const BUILT_IN: &[&str] = &["best", "hks", "wks", "wks_tuned", "si_hks", "gps"];

    /// The learned 12-dimensional descriptor that ships with specdesc.
    pub fn best() -> Self {
        Self::from_json(include_str!("../models/best.json")).expect("the shipped model is valid")
    }

    /// A 12-dimensional descriptor by name. The axiomatic ones use 300 eigenpairs and a fixed band,
    /// so that their values compare between meshes.
    pub fn built_in(name: &str) -> Option<Self> {
        let plain = Preparation::default();
        let sampling = |scale| Sampling { eigenpairs: 300, scale };
        let wave = |scale, width, margin| {
            Self::new(
                plain,
                sampling(scale),
                FilterBank::wave(TYPICAL_BAND, 12, width, margin),
                true,
            )
        };
        let model = match name {
            "best" => Ok(Self::best()),
            "hks" => {
                Self::new(plain, sampling(Scale::Area), FilterBank::heat(TYPICAL_BAND, 12), true)
            }
            "wks" => wave(Scale::Area, 7.0, 2.0),
            "wks_tuned" => wave(Scale::Weyl, 0.6, 0.0)
                .and_then(|model| model.then([Step::Logarithm { floor: 0.01 }])),
            "si_hks" => Self::scale_invariant_heat(plain, sampling(Scale::Area), TYPICAL_BAND, 12),
            "gps" => Self::global_point_signature(plain, sampling(Scale::Area), 12),
            _ => return None,
        };
        model.ok()
    }

    /// The scale-invariant heat kernel signature of Bronstein and Kokkinos, over the HKS's times
    /// widened fourfold at each end, so that a change of scale moves no structure out of view.
    pub fn scale_invariant_heat(
        preparation: Preparation,
        sampling: Sampling,
        band: Band,
        dimensions: usize,
    ) -> Result<Self, ModelError> {
        let band = Band { lowest: band.lowest / 4.0, highest: band.highest * 4.0 };
        let filters = FilterBank::heat(band, SCALE_SPACE_SAMPLES.max(2 * dimensions));
        Self::new(preparation, sampling, filters, false)?
            .then([Step::ScaleInvariant { frequencies: dimensions }])
    }

    /// Rustamov's global point signature as `|φₖ(x)| / √νₖ`. The modulus removes the arbitrary sign
    /// of each eigenfunction, without which two shapes could not be compared at all.
    pub fn global_point_signature(
        preparation: Preparation,
        sampling: Sampling,
        dimensions: usize,
    ) -> Result<Self, ModelError> {
        Self::new(preparation, sampling, FilterBank::Modes { count: dimensions }, false)?
            .then([Step::SquareRoot])
    }
}
