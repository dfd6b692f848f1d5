//! The names of what is measured.

use serde::{Deserialize, Serialize};

/// A number measured for a descriptor on a transformed shape.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Metric {
    /// The share of farthest-point queries whose nearest descriptor is a correct match.
    FirstMatchFps,
    /// The same for area-uniform queries.
    FirstMatchUniform,
    /// The true positive rate at 1% false positives.
    TprAtFpr1,
    /// The true positive rate at 0.1% false positives.
    TprAtFpr01,
    /// The true negative rate at 1% false negatives.
    TnrAtFnr1,
    /// The true negative rate at 0.1% false negatives.
    TnrAtFnr01,
    /// The mean geodesic error of the uniform queries' nearest matches, over `√area`.
    MeanGeodesicError,
    /// The share of uniform queries with any correct match: the most that a descriptor can reach.
    MatchableUniform,
}

impl Metric {
    /// Every metric, in the order of tables.
    pub const ALL: &[Self] = &[
        Self::FirstMatchFps,
        Self::FirstMatchUniform,
        Self::TprAtFpr1,
        Self::TprAtFpr01,
        Self::TnrAtFnr1,
        Self::TnrAtFnr01,
        Self::MeanGeodesicError,
        Self::MatchableUniform,
    ];

    /// The name in tables.
    pub fn name(self) -> &'static str {
        match self {
            Self::FirstMatchFps => "first_match_fps",
            Self::FirstMatchUniform => "first_match_uniform",
            Self::TprAtFpr1 => "tpr_at_fpr_1",
            Self::TprAtFpr01 => "tpr_at_fpr_0.1",
            Self::TnrAtFnr1 => "tnr_at_fnr_1",
            Self::TnrAtFnr01 => "tnr_at_fnr_0.1",
            Self::MeanGeodesicError => "mean_geodesic_error",
            Self::MatchableUniform => "matchable_uniform",
        }
    }
}

/// A rate measured along a fixed grid.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Curve {
    /// True positive rate over false positive rate.
    RocLowFp,
    /// True negative rate over false negative rate.
    RocLowFn,
    /// Hit rate of the farthest-point queries over the share of vertices returned; 0 is one vertex.
    CmcFps,
    /// The same for the uniform queries.
    CmcUniform,
    /// The share of uniform queries whose error over `√area` is at most the abscissa.
    GeodesicError,
}

impl Curve {
    /// Every curve.
    pub const ALL: &[Self] =
        &[Self::RocLowFp, Self::RocLowFn, Self::CmcFps, Self::CmcUniform, Self::GeodesicError];

    /// The name in tables.
    pub fn name(self) -> &'static str {
        match self {
            Self::RocLowFp => "roc_low_fp",
            Self::RocLowFn => "roc_low_fn",
            Self::CmcFps => "cmc_fps",
            Self::CmcUniform => "cmc_uniform",
            Self::GeodesicError => "geodesic_error",
        }
    }

    /// The abscissae: rates from 0.01% to 100%, up to 1% of the vertices, errors up to 0.25.
    pub fn grid(self) -> impl Iterator<Item = f64> {
        (0..=40).map(f64::from).map(move |step| match self {
            Self::RocLowFp | Self::RocLowFn => 10f64.powf(step / 10.0 - 4.0),
            Self::CmcFps | Self::CmcUniform => step * step / 160_000.0,
            Self::GeodesicError => step / 160.0,
        })
    }
}
