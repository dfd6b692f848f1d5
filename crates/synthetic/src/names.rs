//! The transformations and the species, with the names that files and configs use.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

/// A word that names no [`Transformation`] or no [`Species`].
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("unknown {kind} {word:?}; expected one of {expected}")]
pub struct UnknownName {
    kind: &'static str,
    word: String,
    expected: String,
}

macro_rules! named_enum {
    ($(#[$doc:meta])* $type:ident, $kind:literal, { $($(#[$about:meta])* $case:ident = $name:literal,)+ }) => {
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
        pub enum $type {
            $($(#[$about])* #[serde(rename = $name)] $case,)+
        }

        impl $type {
            /// Every one, in order.
            pub const ALL: [Self; [$($name),+].len()] = [$(Self::$case),+];

            /// The lower-case name, which [`FromStr`] and serde read.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$case => $name,)+
                }
            }
        }

        impl fmt::Display for $type {
            fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
                formatter.pad(self.name())
            }
        }

        impl FromStr for $type {
            type Err = UnknownName;

            fn from_str(word: &str) -> Result<Self, UnknownName> {
                Self::ALL.into_iter().find(|case| case.name() == word).ok_or_else(|| UnknownName {
                    kind: $kind,
                    word: word.to_owned(),
                    expected: Self::ALL.map(Self::name).join(", "),
                })
            }
        }
    };
}

named_enum!(
    /// A class of transformation in the SHREC'10 correspondence benchmark.
    Transformation, "transformation", {
        /// A change of pose.
        Isometry = "isometry",
        /// Welds between parts that are near in space but far apart on the surface.
        Topology = "topology",
        /// Fewer vertices.
        Sampling = "sampling",
        /// A uniform change of size.
        Scale = "scale",
        /// Regions that swell or shrink.
        LocalScale = "localscale",
        /// Large missing discs.
        Holes = "holes",
        /// Many missing triangles.
        MicroHoles = "microholes",
        /// Gaussian displacement of every vertex.
        Noise = "noise",
        /// Spikes at a few vertices.
        ShotNoise = "shotnoise",
    }
);

named_enum!(
    /// A kind of built-in figure.
    Species, "species", {
        /// Upright, with five fingers on each hand.
        Human = "human",
        /// With a muzzle, pricked ears, paws and a raised tail.
        Dog = "dog",
        /// With a mane, hooves and a hanging tail.
        Horse = "horse",
        /// With a round head and a long tail.
        Cat = "cat",
        /// A human's upper body on a horse's trunk.
        Centaur = "centaur",
        /// Stooped, with long heavy arms.
        Gorilla = "gorilla",
        /// With spread wings and a fanned tail.
        Bird = "bird",
        /// Low and long, with sprawling legs.
        Lizard = "lizard",
    }
);
