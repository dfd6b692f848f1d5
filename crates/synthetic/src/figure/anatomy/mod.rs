//! The bodies of the species, in units of about a centimetre on an animal of human size.
//!
//! A positive turn about x swings a hanging limb backwards and lowers a muzzle. A positive turn
//! about y swings a hanging limb inwards.

mod carnivores;
mod equines;
mod primates;
mod sauropsids;

use glam::DVec3;

use super::body::{Body, Swing};
use crate::Species;

pub(super) fn of(species: Species) -> Body {
    match species {
        Species::Human => primates::human(),
        Species::Dog => carnivores::dog(),
        Species::Horse => equines::horse(),
        Species::Cat => carnivores::cat(),
        Species::Centaur => equines::centaur(),
        Species::Gorilla => primates::gorilla(),
        Species::Bird => sauropsids::bird(),
        Species::Lizard => sauropsids::lizard(),
    }
}

fn about_x(least: f64, most: f64) -> Swing {
    (DVec3::X, least, most)
}

fn about_y(least: f64, most: f64) -> Swing {
    (DVec3::Y, least, most)
}

fn about_z(least: f64, most: f64) -> Swing {
    (DVec3::Z, least, most)
}

/// Up and down by `pitch`, and from side to side by `yaw`.
fn bend(pitch: f64, yaw: f64) -> [Swing; 2] {
    [about_z(-yaw, yaw), about_x(-pitch, pitch)]
}
