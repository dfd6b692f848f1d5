//! The stages: what each reads, and the version of its code.
//!
//! A stage is a pure function of its parameters and inputs. Each variant lists its inputs in the
//! order in which the planner supplies them and the stage takes them.

pub(crate) mod artifact;
mod evaluate;
#[cfg(test)]
mod golden;
mod learn;
mod paint;
mod shapes;

use std::path::PathBuf;
use std::sync::Arc;

use dataset::{SymmetrySource, TruthSource};
use descriptor::{Model, Preparation};
use evaluator::Distance;
use learner::{Penalty, Schedule, Weighting};
use sampler::{Fraction, TripletPlan};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use stage_cache::Key;
use synthetic::{Species, Strength, Transformation};

pub(crate) use evaluate::{Subset, SubsetSummary, Summaries, Tag};
pub(crate) use learn::{BankSpec, Family, Fitted};
pub(crate) use paint::{GallerySpec, Png};
pub(crate) use shapes::Facts;

use crate::config::Goal;
use crate::error::Result;
use crate::execute::Inputs;
use artifact::Artifact;

/// A user's file and the hash that it had when the run was planned.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct InputFile {
    pub path: PathBuf,
    pub hash: Key,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) enum Stage {
    /// Reads a mesh file.
    Mesh { path: PathBuf, files: Vec<InputFile> },
    /// Builds a figure, at rest or posed.
    Figure { species: Species, variant: u32, pose: Option<Strength> },
    /// From a shape.
    Transform { transformation: Transformation, strength: Strength, seed: u64, subdivide: u32 },
    /// From a shape: its counts and defects.
    Inspect,
    /// From a null shape: its diameter and mirror map.
    Frame { symmetry: Option<SymmetrySource>, files: Vec<InputFile> },
    /// From the null shape and the shape.
    Placement { truth: TruthSource, files: Vec<InputFile> },
    /// From a generated shape and the placement of the shape that it was made from.
    DerivedPlacement,
    /// From a shape.
    Spectrum { preparation: Preparation, eigenpairs: usize },
    /// From a spectrum, so that later stages need not read its eigenvectors.
    Eigenvalues,
    /// From the frame, the placement and the shapes of other classes.
    Triplets(TripletPlan),
    /// From the frame, the placement and the shapes of other classes.
    Matches { seed: u64, matches: usize, negative_radius: Fraction, by_vertex: Fraction },
    /// From the frame.
    Queries { seed: u64, queries: usize, match_radius: Fraction },
    /// From the frame and the queries.
    Geodesics,
    /// From the training shapes' eigenvalues: an axiomatic descriptor, or a learner's basis.
    Filters(BankSpec),
    /// A model from a file.
    Given(Arc<Model>),
    /// From the basis, the triplets, and the spectra of the null, the shape and other classes.
    Moments,
    /// From the moments of every training shape.
    Covariances,
    /// From the basis and the covariances.
    Fit { alpha: Fraction, dimensions: usize, weighting: Weighting, penalty: Penalty },
    /// From the basis and the covariances.
    Lda { dimensions: usize, penalty: Penalty },
    /// From the basis and the covariances: a fit for each alpha.
    Candidates { alphas: Vec<Fraction>, dimensions: usize, weighting: Weighting, penalty: Penalty },
    /// From the candidates, the triplets, and the spectra of the null, the shape and other classes.
    Validate { distance: Distance },
    /// From the candidates and every validation.
    Select { goal: Goal },
    /// From the basis, the matches, and the spectra of the null, the shape and other classes.
    Examples { frequency_jitter: Fraction },
    /// From the basis and the examples of every training shape.
    Train(Schedule),
    /// From a model and a spectrum.
    Describe,
    /// From the frame and the null's descriptor.
    Farthest { queries: usize, match_radius: Fraction, distance: Distance },
    /// From the model, the shape's spectrum, its placement, the triplets, the uniform queries, the
    /// geodesics if wanted, the null's descriptor, the farthest queries, and other classes' descriptors.
    Score { distance: Distance, geodesic_error: bool },
    /// From each tagged shape's score for each repeat.
    Summary { shapes: Vec<Tag>, repeats: usize },
    /// From each column's shape and placement, if it has one, and then each row's descriptors.
    Gallery(GallerySpec),
}

/// A family of stages that share a cache folder and a line in reports.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct StageKind {
    /// Among stages that are ready, lower ranks run first.
    pub rank: u8,
    pub name: &'static str,
    /// Raise this whenever the output for the same key changes; the golden test insists.
    pub version: u32,
}

pub(crate) const SPECTRUM: StageKind = StageKind { rank: 5, name: "spectrum", version: 2 };

impl Stage {
    pub fn kind(&self) -> StageKind {
        let (rank, name, version) = match self {
            Self::Mesh { .. } => (0, "mesh", 1),
            Self::Figure { .. } => (0, "figure", 1),
            Self::Transform { .. } => (1, "transform", 1),
            Self::Inspect => (2, "inspect", 1),
            Self::Frame { .. } => (2, "frame", 1),
            Self::Placement { .. } | Self::DerivedPlacement => (3, "placement", 1),
            // Ahead of spectra, so that each is taken while its spectrum is still in memory.
            Self::Eigenvalues => (4, "eigenvalues", 1),
            Self::Spectrum { .. } => return SPECTRUM,
            Self::Queries { .. } => (6, "queries", 1),
            Self::Geodesics => (7, "geodesics", 1),
            Self::Triplets(_) => (8, "triplets", 1),
            Self::Matches { .. } => (8, "matches", 1),
            Self::Filters(_) | Self::Given(_) => (9, "filters", 1),
            Self::Moments => (10, "moments", 1),
            Self::Examples { .. } => (10, "examples", 1),
            Self::Covariances => (11, "covariances", 1),
            Self::Fit { .. } | Self::Lda { .. } => (12, "fit", 1),
            Self::Candidates { .. } => (12, "candidates", 2),
            Self::Train(_) => (12, "train", 1),
            Self::Validate { .. } => (13, "validate", 1),
            Self::Select { .. } => (14, "select", 1),
            Self::Describe => (15, "describe", 1),
            Self::Farthest { .. } => (16, "farthest", 1),
            Self::Score { .. } => (17, "score", 1),
            Self::Summary { .. } => (18, "summary", 1),
            Self::Gallery(_) => (18, "gallery", 1),
        };
        StageKind { rank, name, version }
    }

    /// The user's files that the stage reads.
    pub fn files(&self) -> &[InputFile] {
        match self {
            Self::Mesh { files, .. }
            | Self::Frame { files, .. }
            | Self::Placement { files, .. } => files,
            _ => &[],
        }
    }

    /// What the stage reads apart from inputs and files, named as in the config where it comes from
    /// there. It holds no path.
    pub fn parameters(&self) -> Value {
        let digest = |value: Value| format!("{:.32}", Key::of(value.to_string().as_bytes()));
        let own = || match json!(self) {
            Value::Object(tagged) => {
                tagged.into_iter().next().map_or(Value::Null, |(_, fields)| fields)
            }
            _ => Value::Null,
        };
        match self {
            Self::Mesh { path, .. } => {
                json!({ "format": path.extension().map(|e| e.to_string_lossy().to_lowercase()) })
            }
            Self::Frame { symmetry, .. } => {
                json!({ "symmetry": symmetry.as_ref().map(SymmetrySource::recipe) })
            }
            Self::Placement { truth, .. } => json!({ "truth": truth.recipe() }),
            Self::Spectrum { preparation, eigenpairs } => {
                let mut spectrum = json!(preparation.conditioning);
                spectrum["mass"] = json!(preparation.mass);
                spectrum["eigenpairs"] = json!(eigenpairs);
                json!({ "spectrum": spectrum })
            }
            Self::Queries { seed, queries, match_radius } => {
                json!({ "sampler": { "seed": seed }, "evaluation": { "queries": queries, "match_radius": match_radius } })
            }
            Self::Given(model) => json!({ "model": digest(json!(model)) }),
            Self::Summary { shapes, repeats } => {
                json!({ "shapes": digest(json!(shapes)), "repeats": repeats })
            }
            Self::Triplets(_) | Self::Matches { .. } => json!({ "sampler": own() }),
            Self::Validate { .. } | Self::Farthest { .. } | Self::Score { .. } => {
                json!({ "evaluation": own() })
            }
            _ => own(),
        }
    }

    pub fn run(&self, inputs: &mut Inputs<'_>) -> Result<Arc<dyn Artifact>> {
        fn boxed(artifact: Result<impl Artifact>) -> Result<Arc<dyn Artifact>> {
            Ok(Arc::new(artifact?))
        }
        let artifact = match self {
            Self::Mesh { path, .. } => boxed(shapes::read(path)),
            Self::Figure { species, variant, pose } => {
                boxed(shapes::figure(*species, *variant, *pose))
            }
            Self::Transform { transformation, strength, seed, subdivide } => {
                boxed(shapes::transform(inputs, *transformation, *strength, *seed, *subdivide))
            }
            Self::Inspect => boxed(shapes::inspect(inputs)),
            Self::Frame { symmetry, .. } => boxed(shapes::frame(inputs, symmetry.as_ref())),
            Self::Placement { truth, .. } => boxed(shapes::placement(inputs, truth)),
            Self::DerivedPlacement => boxed(shapes::derived_placement(inputs)),
            Self::Spectrum { preparation, eigenpairs } => {
                boxed(shapes::spectrum(inputs, *preparation, *eigenpairs))
            }
            Self::Eigenvalues => boxed(shapes::eigenvalues(inputs)),
            Self::Triplets(plan) => boxed(shapes::triplets(inputs, plan)),
            Self::Matches { seed, matches, negative_radius, by_vertex } => {
                boxed(shapes::matches(inputs, *seed, *matches, *negative_radius, *by_vertex))
            }
            Self::Queries { seed, queries, match_radius } => {
                boxed(evaluate::uniform(inputs, *seed, *queries, *match_radius))
            }
            Self::Geodesics => boxed(evaluate::geodesics(inputs)),
            Self::Filters(spec) => boxed(learn::filters(inputs, spec)),
            Self::Given(model) => boxed(Ok(Fitted::from(Model::clone(model)))),
            Self::Moments => boxed(learn::moments(inputs)),
            Self::Covariances => boxed(learn::covariances(inputs)),
            Self::Fit { alpha, dimensions, weighting, penalty } => {
                boxed(learn::fit(inputs, *alpha, *dimensions, *weighting, *penalty))
            }
            Self::Lda { dimensions, penalty } => boxed(learn::lda(inputs, *dimensions, *penalty)),
            Self::Candidates { alphas, dimensions, weighting, penalty } => {
                boxed(learn::candidates(inputs, alphas, *dimensions, *weighting, *penalty))
            }
            Self::Validate { distance } => boxed(learn::validate(inputs, *distance)),
            Self::Select { goal } => boxed(learn::select(inputs, *goal)),
            Self::Examples { frequency_jitter } => {
                boxed(learn::examples(inputs, *frequency_jitter))
            }
            Self::Train(schedule) => boxed(learn::train(inputs, schedule)),
            Self::Describe => boxed(evaluate::describe(inputs)),
            Self::Farthest { queries, match_radius, distance } => {
                boxed(evaluate::farthest(inputs, *queries, *match_radius, *distance))
            }
            Self::Score { distance, geodesic_error } => {
                boxed(evaluate::score(inputs, *distance, *geodesic_error))
            }
            Self::Summary { shapes, repeats } => boxed(evaluate::summary(inputs, shapes, *repeats)),
            Self::Gallery(spec) => boxed(paint::gallery(inputs, spec)),
        }?;
        self.files().iter().try_for_each(shapes::check_unchanged)?;
        Ok(artifact)
    }
}
