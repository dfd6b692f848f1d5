//! What a scan of a folder finds.

use std::path::PathBuf;

use crate::names::{natural_key, some_of};
use crate::{SymmetrySource, TruthSource};

/// One mesh, and what is known about it.
#[derive(Debug, Clone, PartialEq)]
pub struct Shape {
    /// Unique in its collection, such as `0001.noise.3` or `negatives/cat0`.
    pub name: String,
    /// The object that it is a view of. Each class has exactly one null shape.
    pub class: String,
    /// How it differs from the null shape, or [`Shape::NULL`] for that shape itself.
    pub transformation: String,
    /// How much it differs, from 1 up. The null shape has 0.
    pub strength: u32,
    /// The mesh file.
    pub mesh: PathBuf,
    /// Its correspondence to the null shape, if known. The null shape has none.
    pub truth: Option<TruthSource>,
    /// The mirror map of a null shape, if known. Other shapes have none.
    pub symmetry: Option<SymmetrySource>,
}

impl Shape {
    /// The transformation of a class's reference shape.
    pub const NULL: &str = "null";

    /// The reference shape of `class`, with no known symmetry.
    pub fn null(name: impl Into<String>, class: impl Into<String>, mesh: PathBuf) -> Self {
        Self {
            name: name.into(),
            class: class.into(),
            transformation: Self::NULL.to_owned(),
            strength: 0,
            mesh,
            truth: None,
            symmetry: None,
        }
    }

    /// Whether this is the reference shape of its class.
    pub fn is_null(&self) -> bool {
        self.transformation == Self::NULL
    }
}

/// The shapes of a dataset.
#[derive(Debug, Clone, PartialEq)]
pub struct Collection {
    /// Sorted by class, with the null shape first, then by transformation and strength.
    pub shapes: Vec<Shape>,
    /// What is missing or was ignored, a sentence each.
    pub notes: Vec<String>,
}

impl Collection {
    /// Sorts `shapes`, and adds a note each for missing ground truth and missing symmetry.
    pub fn new(mut shapes: Vec<Shape>, mut notes: Vec<String>) -> Self {
        shapes.sort_by_cached_key(|shape| {
            let kind = (!shape.is_null(), shape.transformation.clone(), shape.strength);
            (natural_key(&shape.class), kind, natural_key(&shape.name))
        });
        let unmatched = shapes.iter().filter(|shape| !shape.is_null() && shape.truth.is_none());
        notes.extend(
            some_of(unmatched.map(|shape| &shape.name))
                .map(|names| format!("no ground truth, so no matches can be scored, for {names}")),
        );
        // A class of one shape is never matched, so it needs no symmetry.
        let one_sided = shapes
            .chunk_by(|a, b| a.class == b.class)
            .filter(|class| class.len() > 1 && class[0].symmetry.is_none());
        notes.extend(some_of(one_sided.map(|class| &class[0].class)).map(|classes| {
            format!("no symmetry, so a match to the mirror point counts as wrong, for {classes}")
        }));
        Self { shapes, notes }
    }
}
