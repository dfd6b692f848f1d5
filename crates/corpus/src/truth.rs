//! The stages that read or derive ground truth.

use dataset::{SymmetrySource, TruthSource};
use engine::{Context, Cost, Error, InputFile, Node, Result, Sizes, Stage, Turn};
use sampler::{NullShape, Placement};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::surface::Shape;
use crate::turns::SHAPES;

/// Finds a null shape's diameter and mirror map.
#[derive(Serialize, Deserialize)]
pub(crate) struct Frame {
    pub symmetry: Option<SymmetrySource>,
    /// Whether any mirror map is left out, even a figure's own.
    pub one_sided: bool,
    pub files: Vec<InputFile>,
}

impl Stage for Frame {
    const NAME: &str = "frame";
    const TURN: Turn = SHAPES.turn(2);
    type Inputs = Node<Shape>;
    type Output = NullShape;

    fn parameters(&self) -> Value {
        json!({ "symmetry": self.symmetry.as_ref().map(SymmetrySource::recipe), "ignore_symmetry": self.one_sided })
    }

    fn files(&self) -> &[InputFile] {
        &self.files
    }

    fn cost(&self, &null: &Self::Inputs, sizes: &Sizes<'_>) -> Cost {
        sizes.cost(2e-5 * sizes.rows(null) as f64, 0).about(null)
    }

    fn run(&self, null: Self::Inputs, context: &Context<'_>) -> Result<NullShape> {
        let null = context.get(null)?;
        let mirror = if self.one_sided { None } else { null.mirror_map(self.symmetry.as_ref())? };
        Ok(NullShape::new(null.surface.mesh().clone(), mirror))
    }
}

/// Reads where each vertex of a shape lies on its null shape.
#[derive(Serialize, Deserialize)]
pub(crate) struct Place {
    pub truth: TruthSource,
    pub files: Vec<InputFile>,
}

engine::inputs! {
    pub(crate) struct Pair {
        null: Node<Shape>,
        shape: Node<Shape>,
    }
}

impl Stage for Place {
    const NAME: &str = "placement";
    const TURN: Turn = SHAPES.turn(3);
    type Inputs = Pair;
    type Output = Placement;

    fn parameters(&self) -> Value {
        json!({ "truth": self.truth.recipe() })
    }

    fn files(&self) -> &[InputFile] {
        &self.files
    }

    fn cost(&self, inputs: &Self::Inputs, sizes: &Sizes<'_>) -> Cost {
        sizes.cost(2e-6 * sizes.most_rows() as f64, 0).about(inputs.shape)
    }

    fn run(&self, inputs: Self::Inputs, context: &Context<'_>) -> Result<Placement> {
        let (null, shape) = (context.get(inputs.null)?, context.get(inputs.shape)?);
        let map = self.truth.load(null.file(), shape.file()).map_err(Error::new)?;
        Ok(Placement::new(shape.surface.mesh(), shape.usable_map(&map, &null)))
    }
}

/// Places a transformed copy by way of the shape that it was made from.
#[derive(Serialize, Deserialize)]
pub(crate) struct PlaceCopy;

engine::inputs! {
    pub(crate) struct Derived {
        copy: Node<Shape>,
        base: Node<Placement>,
    }
}

impl Stage for PlaceCopy {
    const NAME: &str = "placement";
    const TURN: Turn = SHAPES.turn(3);
    type Inputs = Derived;
    type Output = Placement;

    fn cost(&self, inputs: &Self::Inputs, sizes: &Sizes<'_>) -> Cost {
        sizes.cost(2e-6 * sizes.most_rows() as f64, 0).about(inputs.copy)
    }

    fn run(&self, inputs: Self::Inputs, context: &Context<'_>) -> Result<Placement> {
        let (shape, base) = (context.get(inputs.copy)?, context.get(inputs.base)?);
        let on_null = shape
            .surface
            .file_vertices()
            .iter()
            .map(|&vertex| base.on_null(shape.origin[vertex as usize]));
        Ok(Placement::new(shape.surface.mesh(), on_null.collect()))
    }
}
