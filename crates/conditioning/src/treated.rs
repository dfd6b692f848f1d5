//! From one body to the triangulation on which its Laplacian is assembled.

use std::f64::consts::FRAC_PI_2;
use std::num::NonZeroU32;

use mesh::Mesh;

use crate::intrinsic::Intrinsic;
use crate::log::Log;
use crate::shape::Shape;
use crate::triangulation::Triangulation;
use crate::{Conditioned, Conditioning, delaunay, denoise, holes, refine};

/// A triangulation that is ready for its Laplacian.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Treated {
    /// The faces and their lengths, and what was done.
    pub surface: Conditioned,
    /// How many times over the faces cover the surface: once for a mesh, thrice for a point cloud.
    pub layers: NonZeroU32,
    /// For a point cloud, whose faces do not tell it, the Gaussian curvature that each vertex holds.
    pub angle_defects: Option<Vec<f64>>,
    /// A sentence for each large change, which names the switch that turns it off.
    pub warnings: Vec<String>,
}

impl Treated {
    /// How long the edges are, in quarters of the wavelength of an eigenfunction with `eigenvalue`.
    /// Above 1, linear elements overestimate that eigenvalue by more than about a tenth.
    ///
    /// It is the root mean square of each face's longest side, weighted by area.
    pub fn coarseness(&self, eigenvalue: f64) -> f64 {
        let (mut squares, mut area) = (0.0, 0.0);
        for &[a, b, c] in &self.surface.lengths {
            // Heron's formula, with sides relative to the longest so that no power overflows.
            let longest = a.max(b).max(c);
            let [a, b, c] = [a, b, c].map(|side| side / longest);
            let shape = ((a + b + c) * (a + b - c) * (b + c - a) * (c + a - b)).max(0.0).sqrt();
            area += shape * longest * longest;
            squares += shape * longest * longest * (longest * longest * eigenvalue);
        }
        (squares / area).sqrt() / FRAC_PI_2
    }

    /// A warning if the edges are too long for the last of the ascending `eigenvalues`. `refined`
    /// says whether refinement has been tried.
    pub fn too_coarse(&self, eigenvalues: &[f64], refined: bool) -> Option<String> {
        let unit = self.coarseness(1.0);
        let resolved = eigenvalues.partition_point(|value| unit * value.sqrt() <= 1.0);
        let remedy = if refined { "use fewer eigenpairs" } else { "pass --refine" };
        (resolved < eigenvalues.len()).then(|| {
            format!(
                "the edges are too long for k = {}: eigenpairs after the first {resolved} depend on \
                 the triangles more than on the shape; {remedy}",
                eigenvalues.len()
            )
        })
    }

    pub(crate) fn single(intrinsic: Intrinsic, log: Log) -> Self {
        let Intrinsic { vertices, glued, lengths } = intrinsic;
        let surface =
            Conditioned { vertices, triangles: glued.triangles, lengths, actions: log.actions };
        Self { surface, layers: NonZeroU32::MIN, angle_defects: None, warnings: log.warnings }
    }
}

/// Takes `steps` on `mesh`, and gives the surface in space too if any step looked at it.
///
/// Borderline decisions are shared with `partner`, the mesh being matched. Refinement aims at edges
/// of `longest_edge · √area`.
pub(crate) fn mesh(
    steps: Conditioning,
    mesh: &Mesh,
    partner: Option<&Mesh>,
    longest_edge: f64,
) -> (Treated, Option<Shape>) {
    let mut log = Log::default();
    let (mut unreached, mut in_space, mut glued) = (None, None, Triangulation::default());
    if steps.denoise || steps.fill_holes || steps.refine {
        let mut shape;
        (shape, glued) = Shape::oriented(mesh);
        interrupt::point();
        if steps.denoise {
            denoise::denoise(&mut shape, &glued, mesh, partner, &mut log);
        }
        if steps.fill_holes {
            holes::fill(&mut shape, &glued, partner, &mut log);
        }
        if steps.denoise {
            holes::even_rims(&mut shape, &mut glued, &mut log);
        }
        interrupt::point();
        if steps.refine {
            unreached = refine::smoothly(&mut shape, longest_edge, &mut log);
        }
        in_space = Some(shape);
    }
    interrupt::point();
    let (vertices, triangles, mut lengths) = match &in_space {
        Some(shape) if !log.actions.is_empty() => {
            (shape.points.len(), &shape.triangles[..], shape.lengths())
        }
        _ => (mesh.vertex_count(), mesh.triangles(), mesh.edge_lengths()),
    };
    if steps.intrinsic_delaunay || !log.actions.is_empty() {
        log.actions.extend(delaunay::mollify(&mut lengths));
    }
    if !steps.intrinsic_delaunay {
        let surface =
            Conditioned { vertices, triangles: triangles.to_vec(), lengths, actions: log.actions };
        let warnings = log.warnings;
        let treated = Treated { surface, layers: NonZeroU32::MIN, angle_defects: None, warnings };
        return (treated, in_space);
    }
    glued.follow(triangles);
    let mut intrinsic = Intrinsic { vertices, glued, lengths };
    log.actions.extend(delaunay::flip(&mut intrinsic));
    if let Some(longest) = unreached {
        log.actions.extend(intrinsic.subdivide(longest));
    }
    (Treated::single(intrinsic, log), in_space)
}

/// `mesh` with its geometry unchanged, and its boundary vertices. With `longest`, it is cut into
/// Delaunay triangles with no longer edge.
pub(crate) fn exact(mesh: &Mesh, longest: Option<f64>) -> (Treated, Vec<u32>) {
    let mut log = Log::default();
    let mut intrinsic = Intrinsic {
        vertices: mesh.vertex_count(),
        glued: Triangulation::new(mesh.triangles().to_vec()),
        lengths: mesh.edge_lengths(),
    };
    if let Some(longest) = longest {
        log.actions.extend(delaunay::flip(&mut intrinsic));
        log.actions.extend(intrinsic.subdivide(longest));
    }
    let boundary = intrinsic.glued.boundary_vertices();
    (Treated::single(intrinsic, log), boundary)
}
