//! Template points: the places that shapes have in common, as their files state them.

use std::sync::Arc;

use dataset::{PointSource, SymmetrySource, TruthSource};
use engine::{Context, Cost, Error, InputFile, Node, Result, Sizes, Stage, Turn};
use mesh::Mesh;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::surface::Shape;
use crate::turns::SHAPES;

/// A shape's place on a template, which is a numbered list of points that several shapes have.
///
/// Two shapes correspond if their `name`s are equal: `vertices[k]` of one matches `vertices[k]` of
/// the other. The points are those of the `.vts` or landmark files. Where a class has none, they
/// are the surface vertices of its null shape, and the class is a template of its own.
#[derive(Debug, Clone)]
pub struct Template {
    /// `dataset/template`, such as `faust_r/person` or `tosca/cat`.
    pub name: Arc<str>,
    /// Where its points are on this shape. It is computed only if a stage or a report reads it.
    pub points: Node<TemplatePoints>,
}

/// Where the points of a template lie on one shape. Nothing is interpolated.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct TemplatePoints {
    /// For each template point, its vertex of [`Shape::surface`], or `None` if it has none, as in
    /// a hole. Several points may share a vertex.
    pub vertices: Vec<Option<u32>>,
    /// The same for the mirror image of each point, if the symmetry is known.
    pub mirrored: Option<Vec<Option<u32>>>,
}

impl TemplatePoints {
    /// This shape's vertex and `other`'s, for each point that both have.
    pub fn shared_with<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = (u32, u32)> + 'a {
        std::iter::zip(&self.vertices, &other.vertices).filter_map(|(&own, &other)| own.zip(other))
    }

    fn moved(&self, to: impl Fn(u32) -> Option<u32>) -> Self {
        let apply = |list: &Vec<Option<u32>>| list.iter().map(|&vertex| to(vertex?)).collect();
        Self { vertices: apply(&self.vertices), mirrored: self.mirrored.as_ref().map(apply) }
    }

    /// The points on `mesh`, given `matches` of its vertices with those of this shape. Of several
    /// vertices with the same match, the most central stands for it.
    fn carried_to(&self, mesh: &Mesh, matches: impl Iterator<Item = (u32, u32)>) -> Self {
        let mut matches: Vec<(u32, u32)> = matches.map(|(vertex, own)| (own, vertex)).collect();
        matches.sort_unstable();
        let mut images = vec![None; matches.last().map_or(0, |&(own, _)| own as usize + 1)];
        for group in matches.chunk_by(|a, b| a.0 == b.0) {
            let at =
                |&(_, vertex): &(u32, u32), axis: usize| mesh.positions()[vertex as usize][axis];
            let centre = [0, 1, 2].map(|axis| {
                group.iter().map(|one| at(one, axis)).sum::<f64>() / group.len() as f64
            });
            let gap = |one| (0..3).map(|axis| (at(one, axis) - centre[axis]).powi(2)).sum::<f64>();
            let central = group.iter().min_by(|&a, &b| gap(a).total_cmp(&gap(b)));
            images[group[0].0 as usize] = central.map(|&(_, vertex)| vertex);
        }
        self.moved(|own| *images.get(own as usize)?)
    }
}

engine::inputs! {
    /// The landmarks of a case.
    #[derive(Debug, Clone, Copy)]
    pub struct Landmarks {
        /// On its null shape.
        null: Node<TemplatePoints>,
        /// On the shape itself.
        shape: Node<TemplatePoints>,
    }
}

impl Landmarks {
    /// The shape's vertices that have a landmark, each once, and the null shape's vertex for each.
    pub fn load(self, context: &Context<'_>) -> Result<(Vec<u32>, Vec<u32>)> {
        let (shape, null) = (context.get(self.shape)?, context.get(self.null)?);
        let mut seen = std::collections::HashSet::new();
        let pairs: (Vec<u32>, Vec<u32>) =
            shape.shared_with(&null).filter(|&(vertex, _)| seen.insert(vertex)).unzip();
        if pairs.0.is_empty() {
            return Err(Error::new("it has no landmark in common with its null shape; exclude it"));
        }
        Ok(pairs)
    }
}

fn cost(shape: Node<Shape>, sizes: &Sizes<'_>) -> Cost {
    sizes.cost(1e-6 * sizes.rows(shape) as f64, 0).about(shape)
}

/// Reads a shape's own file of points.
#[derive(Serialize, Deserialize)]
pub(crate) struct ReadPoints {
    pub source: PointSource,
    pub files: Vec<InputFile>,
}

impl Stage for ReadPoints {
    const NAME: &str = "points";
    const TURN: Turn = SHAPES.turn(2);
    type Inputs = Node<Shape>;
    type Output = TemplatePoints;

    fn parameters(&self) -> Value {
        json!({ "points": self.source.recipe() })
    }

    fn files(&self) -> &[InputFile] {
        &self.files
    }

    fn cost(&self, &shape: &Self::Inputs, sizes: &Sizes<'_>) -> Cost {
        cost(shape, sizes)
    }

    fn run(&self, shape: Self::Inputs, context: &Context<'_>) -> Result<TemplatePoints> {
        let shape = context.get(shape)?;
        let in_file = TemplatePoints {
            vertices: self.source.load(shape.file()).map_err(Error::new)?,
            mirrored: self.source.load_mirrored(shape.file()).map_err(Error::new)?,
        };
        Ok(in_file.moved(|vertex| Some(shape.surface.rows()[vertex as usize])))
    }
}

/// Takes the vertices of a null shape as the points of its class.
#[derive(Serialize, Deserialize)]
pub(crate) struct OwnPoints {
    pub symmetry: Option<SymmetrySource>,
    pub files: Vec<InputFile>,
}

impl Stage for OwnPoints {
    const NAME: &str = "points";
    const TURN: Turn = SHAPES.turn(2);
    type Inputs = Node<Shape>;
    type Output = TemplatePoints;

    fn parameters(&self) -> Value {
        json!({ "symmetry": self.symmetry.as_ref().map(SymmetrySource::recipe) })
    }

    fn files(&self) -> &[InputFile] {
        &self.files
    }

    fn cost(&self, &null: &Self::Inputs, sizes: &Sizes<'_>) -> Cost {
        cost(null, sizes)
    }

    fn run(&self, null: Self::Inputs, context: &Context<'_>) -> Result<TemplatePoints> {
        let null = context.get(null)?;
        let mirror = null.mirror_map(self.symmetry.as_ref())?;
        Ok(TemplatePoints {
            vertices: (0..null.surface.mesh().vertex_count() as u32).map(Some).collect(),
            mirrored: mirror.map(|map| map.into_iter().map(Some).collect()),
        })
    }
}

engine::inputs! {
    /// A shape, and another whose points are known.
    pub(crate) struct Relative {
        shape: Node<Shape>,
        known: Node<Shape>,
        points: Node<TemplatePoints>,
    }
}

/// Carries points to a shape from its null shape, or to a transformed copy from its original.
#[derive(Serialize, Deserialize)]
pub(crate) struct CarryPoints {
    /// None for a copy.
    pub truth: Option<TruthSource>,
    pub files: Vec<InputFile>,
}

impl Stage for CarryPoints {
    const NAME: &str = "points";
    const TURN: Turn = SHAPES.turn(3);
    type Inputs = Relative;
    type Output = TemplatePoints;

    fn parameters(&self) -> Value {
        json!({ "truth": self.truth.as_ref().map(TruthSource::recipe) })
    }

    fn files(&self) -> &[InputFile] {
        &self.files
    }

    fn cost(&self, inputs: &Self::Inputs, sizes: &Sizes<'_>) -> Cost {
        cost(inputs.shape, sizes)
    }

    fn run(&self, inputs: Self::Inputs, context: &Context<'_>) -> Result<TemplatePoints> {
        let (shape, known) = (context.get(inputs.shape)?, context.get(inputs.known)?);
        let matches: Vec<Option<u32>> = match &self.truth {
            Some(truth) => {
                let stated = truth.stated(known.file(), shape.file()).map_err(Error::new)?;
                stated.into_iter().map(|to| Some(known.surface.rows()[to? as usize])).collect()
            }
            None => shape.origin.iter().copied().map(Some).collect(),
        };
        let usable = (0..).zip(shape.surface.file_vertices());
        let matches = usable.filter_map(|(row, &vertex)| Some((row, matches[vertex as usize]?)));
        Ok(context.get(inputs.points)?.carried_to(shape.surface.mesh(), matches))
    }
}
