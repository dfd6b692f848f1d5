//! A dense map between two shapes.

use std::sync::LazyLock;

use core_spectral::Features;
use descriptor::Model;
use maps::{Map, Side};
use mesh::Shape;

use crate::parts::{ALL_STEPS, Parts};
use crate::{Error, MatchError, Switches};

/// A part is tried against those of the other shape whose rank by area differs by at most this.
const RANKS_APART: usize = 2;

static HANDED: LazyLock<Model> = LazyLock::new(Model::handed);

/// Whether the first shape is a mirror image of the second, as a left hand is of a right one.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Mirror {
    /// It is not: left goes to left.
    #[default]
    No,
    /// It is: left goes to right.
    Yes,
    /// Whichever fits better. A shape that is its own mirror image fits both ways, and is not mirrored.
    Auto,
}

/// What [`correspond`] may be told. The default needs no tuning.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct CorrespondOptions {
    /// See [`Mirror`].
    pub mirror: Mirror,
    /// Vertices of the first shape, each with its known match among those of the second.
    pub landmarks: Vec<[u32; 2]>,
    /// The descriptor to start from, if not [`Model::handed`].
    pub model: Option<Model>,
    /// How the surfaces are prepared.
    pub switches: Switches,
}

/// A point within a face: the mean of three vertices under weights that sum to 1.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct FacePoint {
    /// The vertices.
    pub corners: [u32; 3],
    /// Their weights, none of them negative.
    pub weights: [f32; 3],
}

impl FacePoint {
    /// The corner with the greatest weight.
    pub fn vertex(&self) -> u32 {
        maps::Spot { corners: self.corners, weights: self.weights }.vertex()
    }

    /// The value here of a field that has `value` at each vertex, and is linear on each face.
    pub fn interpolate(&self, value: impl Fn(u32) -> f64) -> f64 {
        // A corner without weight may hold a NaN, and a constant should stay exactly itself.
        let base = value(self.vertex());
        let terms = self
            .corners
            .into_iter()
            .zip(self.weights)
            .filter(|&(corner, weight)| weight > 0.0 && corner != self.vertex());
        terms.fold(base, |sum, (corner, weight)| sum + f64::from(weight) * (value(corner) - base))
    }

    /// Its place in space, if its shape's vertices have `positions`.
    pub fn position(&self, positions: &[[f64; 3]]) -> [f64; 3] {
        [0, 1, 2].map(|axis| self.interpolate(|vertex| positions[vertex as usize][axis]))
    }
}

/// What the user should know.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Remarks {
    /// What was done.
    pub notes: Vec<String>,
    /// Why the result may mislead, and what to do.
    pub warnings: Vec<String>,
}

/// The result of [`correspond`].
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Correspondence {
    /// For each vertex of the first shape, the vertex of the second that is nearest to its match.
    pub vertex_map: Vec<u32>,
    /// The matches themselves.
    pub points: Vec<FacePoint>,
    /// For each vertex, an estimate of the chance that its match is within `0.05 √area` of the truth.
    pub vertex_confidence: Vec<f32>,
    /// Their mean over the surface. Of a shape in several parts, it is the lowest such mean.
    pub confidence: f32,
    /// The matrix `C` with `Φ₂[map] ≈ Φ₁ C`. It carries a function from the second shape to the
    /// first, as coefficients of their `eigenfunctions`.
    pub functional_map: Features,
    /// `Φ₁` and `Φ₂`: a row for each vertex. They are those of the prepared surfaces, each with a
    /// mean square of 1. They cover the first shape's largest part and its match, and are 0 elsewhere.
    pub eigenfunctions: [Features; 2],
    /// Whether that part was matched as its mirror image.
    pub mirrored: bool,
    /// On the map.
    pub remarks: Remarks,
    /// On each shape.
    pub shape_remarks: [Remarks; 2],
}

/// A dense map from the vertices of `from` to the surface of `to`.
///
/// Neither the shapes' units, nor their place in space, their winding or their meshing matter.
/// Check the [`confidence`](Correspondence::confidence): a doubtful map also carries a warning.
///
/// ```
/// use specdesc::{CorrespondOptions, Mesh, primitives};
///
/// // A lumpy ball, and a copy that is turned and twice as large.
/// let (points, faces) = primitives::icosphere(3).into_parts();
/// let lumpy = |[x, y, z]: [f64; 3]| [x * (2.0 + y), y + 0.5 * x * z + 0.3 * x * x, z * (1.0 + 0.4 * x)];
/// let ball: Vec<_> = points.into_iter().map(lumpy).collect();
/// let copy = ball.iter().map(|&[x, y, z]| [2.0 * z, 2.0 * x, 2.0 * y]).collect();
/// let (ball, copy) = (Mesh::new(ball, faces.clone())?.into(), Mesh::new(copy, faces)?.into());
///
/// let map = specdesc::correspond(&ball, &copy, &CorrespondOptions::default())?;
/// assert_eq!(map.vertex_map[40], 40);
/// assert!(map.confidence > 0.9);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn correspond(
    from: &Shape,
    to: &Shape,
    options: &CorrespondOptions,
) -> Result<Correspondence, MatchError> {
    let (shapes, switches) = ([from, to], options.switches);
    let model = options.model.as_ref().unwrap_or_else(|| &HANDED);
    let blame = |shape: usize| move |cause: Error| MatchError { shape, cause };
    let parts_of = |shape: usize| {
        let vertices = shapes[shape].vertex_count();
        if let Some(pair) = options.landmarks.iter().find(|pair| pair[shape] as usize >= vertices) {
            return Err(Error::NoSuchVertex { vertex: pair[shape], vertices });
        }
        Ok(Parts::new(switches.bodies_for(shapes[shape], switches.over(ALL_STEPS))?))
    };
    let (first, second) = rayon::join(|| parts_of(0), || parts_of(1));
    let parts = [first.map_err(blame(0))?, second.map_err(blame(1))?];
    let sides_of =
        |shape: usize| parts[shape].sides(&parts[1 - shape], model, switches).map_err(blame(shape));
    let (first, second) = rayon::join(|| sides_of(0), || sides_of(1));
    let ((own, own_remarks), (others, other_remarks)) = (first?, second?);

    let located = |pair: &[u32; 2]| [0, 1].map(|shape| parts[shape].locate(pair[shape] as usize));
    let landmarks: Vec<_> = options.landmarks.iter().map(located).collect();
    let map_of = |(rank, side): (usize, &Side)| {
        let attempt = |target: usize| {
            let between = landmarks.iter().filter(|[from, to]| (from.0, to.0) == (rank, target));
            let options = maps::Options {
                mirror: match options.mirror {
                    Mirror::No => maps::Mirror::No,
                    Mirror::Yes => maps::Mirror::Yes,
                    Mirror::Auto => maps::Mirror::Auto,
                },
                refinement: maps::Refinement::Full,
                landmarks: between.map(|[from, to]| [from.1, to.1]).collect(),
            };
            (target, maps::correspond([side, &others[target]], &options))
        };
        let marked = landmarks.iter().find(|[from, _]| from.0 == rank).map(|[_, to]| to.0);
        let likeliest = marked.unwrap_or(rank.min(others.len() - 1));
        let is_rival = |&target: &usize| {
            marked.is_none() && (1..=RANKS_APART).contains(&target.abs_diff(likeliest))
        };
        let better = |best: (usize, Map), next: (usize, Map)| {
            if next.1.confidence > best.1.confidence { next } else { best }
        };
        (0..others.len()).filter(is_rival).map(attempt).fold(attempt(likeliest), better)
    };
    let maps: Vec<(usize, Map)> = own.iter().enumerate().map(map_of).collect();

    let (mut vertex_map, mut points, mut vertex_confidence) = (Vec::new(), Vec::new(), Vec::new());
    for (rank, vertex) in (0..from.vertex_count()).map(|vertex| parts[0].locate(vertex)) {
        let (target, map) = &maps[rank];
        let in_file = |vertex: u32| {
            parts[1].bodies.file_vertices()[(parts[1].starts[*target] + vertex) as usize]
        };
        let spot = map.spots[vertex as usize];
        vertex_map.push(in_file(spot.vertex()));
        points.push(FacePoint { corners: spot.corners.map(in_file), weights: spot.weights });
        vertex_confidence.push(map.confidences[vertex as usize]);
    }
    for &[from, to] in &options.landmarks {
        vertex_map[from as usize] = to;
        points[from as usize] = FacePoint { corners: [to; 3], weights: [1.0, 0.0, 0.0] };
    }
    let (target, main) = &maps[0];
    Ok(Correspondence {
        vertex_map,
        points,
        vertex_confidence,
        confidence: maps.iter().filter_map(|(_, map)| map.confidence).fold(1.0, f32::min),
        functional_map: main.functional_map.clone(),
        eigenfunctions: [
            parts[0].eigenfunctions(&own[0], 0),
            parts[1].eigenfunctions(&others[*target], *target),
        ],
        mirrored: main.mirrored,
        remarks: remarks(&maps, &parts, model, options.mirror),
        shape_remarks: [own_remarks, other_remarks],
    })
}

fn remarks(
    maps: &[(usize, Map)],
    [own, others]: &[Parts; 2],
    model: &Model,
    mirror: Mirror,
) -> Remarks {
    let mut remarks = Remarks::default();
    for (rank, (target, map)) in maps.iter().enumerate() {
        let mut note = |text: String| remarks.notes.push(own.bodies.about(rank, text));
        if others.bodies.all().len() > 1 {
            note(format!("mapped to part {} of the second shape", target + 1));
        }
        match (mirror, map.mirrored, map.is_symmetric) {
            (Mirror::Auto, true, _) => {
                note("the mirror image fits better, and was used".to_owned())
            }
            (Mirror::Auto, false, true) => {
                note("the shapes are symmetric, so no mirror was used".to_owned())
            }
            (Mirror::Auto, false, false) => {
                note("the mirror image fits worse, and was not used".to_owned())
            }
            (Mirror::No | Mirror::Yes, ..) => {}
        }
        if let Some(confidence) = map.confidence.filter(|&confidence| confidence < maps::DOUBTFUL) {
            let remedy =
                if mirror == Mirror::Auto { "--landmarks" } else { "--mirror auto or --landmarks" };
            let warning = format!(
                "the map is doubtful, with confidence {confidence:.2}; look at it before using it, and try {remedy}"
            );
            remarks.warnings.push(own.bodies.about(rank, warning));
        }
    }
    if model.handedness().is_none() {
        let warning = "this descriptor cannot tell left from right, and the confidence may not show a swap; `handed` can";
        remarks.warnings.push(warning.to_owned());
    }
    remarks
}
