//! The stage that counts a mesh's parts and defects.

use engine::{Context, Cost, Error, Node, Result, Sizes, Stage, Turn};
use serde::{Deserialize, Serialize};
use stage_cache::Key;

use crate::surface::Shape;
use crate::turns::SHAPES;

/// What a report says about a mesh.
#[derive(Debug, Serialize, Deserialize)]
pub struct Facts {
    /// In its file.
    pub vertices: usize,
    /// On its surface.
    pub usable_vertices: usize,
    /// In its file, as triangles.
    pub faces: usize,
    /// What was done to make the one of the other.
    pub repairs: Vec<String>,
    /// Of the positions and the triangles in its file.
    pub digest: Key,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Inspect;

impl Stage for Inspect {
    const NAME: &str = "inspect";
    const TURN: Turn = SHAPES.turn(2);
    type Inputs = Node<Shape>;
    type Output = Facts;

    fn cost(&self, &shape: &Self::Inputs, sizes: &Sizes<'_>) -> Cost {
        sizes.cost(0.0, 0).about(shape)
    }

    fn run(&self, shape: Self::Inputs, context: &Context<'_>) -> Result<Facts> {
        let shape = context.get(shape)?;
        let mesh = postcard::to_stdvec(shape.file()).map_err(Error::new)?;
        Ok(Facts {
            digest: Key::of(&mesh),
            vertices: shape.file().vertex_count(),
            usable_vertices: shape.surface.mesh().vertex_count(),
            faces: shape.file().triangles().len(),
            repairs: shape.surface.defects().repairs(),
        })
    }
}
