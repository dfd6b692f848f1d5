//! Exact correspondences that serve as each other's negatives.

use rand::Rng;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::random::{Stream, generator};
use crate::{AreaTable, Fraction, NullShape, Placement, Preimages};

/// Corresponding points with the distances among them, for learners that rank within a batch.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Matches {
    /// Vertices of the null shape.
    pub references: Vec<u32>,
    /// The corresponding vertices of the transformed shape.
    pub partners: Vec<u32>,
    /// For each match, the matches near it (itself too), with their distance over the diameter.
    pub near: Vec<Vec<(u32, f32)>>,
    /// For each shape of another class, some of its vertices.
    pub strangers: Vec<Vec<u32>>,
}

impl Matches {
    /// Draws `count` matches, listing for each the others within `radius`, and a quarter as many
    /// points on other classes.
    ///
    /// The share `by_vertex` is drawn uniformly over vertices, which favours the finely meshed
    /// detail of a model; the rest uniformly by area.
    pub fn draw(
        seed: u64,
        count: usize,
        radius: Fraction,
        by_vertex: Fraction,
        null: &NullShape,
        shape: &Placement,
        other_classes: &[AreaTable],
    ) -> Self {
        let rng = &mut generator(seed, Stream::Matches, shape.salt, 0);
        let partners: Vec<u32> = (0..count)
            .map(|_| match rng.random_bool(by_vertex.get()) {
                true => rng.random_range(0..shape.areas.len() as u32),
                false => shape.areas.draw(rng),
            })
            .collect();
        let references: Vec<u32> = partners.iter().map(|&vertex| shape.on_null(vertex)).collect();
        let matches = Preimages::of(&references);
        let near = references
            .par_iter()
            .map_init(
                || null.surveyor(),
                |surveyor, &reference| {
                    surveyor.survey(reference, radius);
                    let at = |&vertex: &u32| {
                        let distance = surveyor.distance(vertex) as f32;
                        matches.at(vertex).iter().map(move |&other| (other, distance))
                    };
                    surveyor.reached().iter().flat_map(at).collect()
                },
            )
            .collect();
        let each = count / 4 / other_classes.len().max(1);
        let strangers = other_classes
            .iter()
            .map(|areas| (0..each).map(|_| areas.draw(rng)).collect())
            .collect();
        Self { references, partners, near, strangers }
    }
}
