//! Prepares a surface so that its Laplace–Beltrami spectrum is near that of the undamaged shape.
//!
//! [`Conditioning::apply`] removes noise, closes holes and improves the triangulation. Each step
//! measures what the mesh needs, and does nothing to one that needs nothing.

mod delaunay;
mod denoise;
mod holes;
mod refine;
mod shape;
mod triangulation;

use mesh::{Components, Mesh, MeshError, Surface, Triangle};
use serde::{Deserialize, Serialize};

use crate::shape::Shape;

/// Which steps to take. The default takes none.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Conditioning {
    /// Estimate the noise in the vertex positions, and smooth by as much as it needs.
    pub denoise: bool,
    /// Close holes with smooth patches.
    pub fill_holes: bool,
    /// Split the edges that are too long for linear elements, as on a coarse or decimated mesh.
    pub refine: bool,
    /// Flip edges, without changing the geometry, until the triangulation is Delaunay.
    pub intrinsic_delaunay: bool,
}

/// A triangulation given by its edge lengths alone.
#[derive(Debug, Clone, PartialEq)]
pub struct Conditioned {
    /// The number of vertices. The surface's own keep their indices, and added ones follow.
    pub vertices: usize,
    /// The faces, each with three different vertices. Every vertex is in one. After flips, two
    /// vertices may be joined by more than one edge. The winding may differ from the surface's.
    pub triangles: Vec<Triangle>,
    /// For each face, the side opposite each corner. The triangle inequality holds strictly.
    pub lengths: Vec<[f64; 3]>,
    /// What was done, a phrase for each step that changed something.
    pub actions: Vec<String>,
}

impl Conditioning {
    /// The main components of `file`, as [`Surface::new`] finds them.
    ///
    /// With `fill_holes`, a part that holes have cut off, such as a hand, is first tied to the rest
    /// by a strip of two faces. It is then kept, and [`apply`](Self::apply) closes the gap.
    pub fn surface(&self, file: &Mesh) -> Result<Surface, MeshError> {
        let main = Surface::new(file, Components::Main)?;
        if !self.fill_holes || main.defects().components == 1 {
            return Ok(main);
        }
        let whole = Surface::new(file, Components::All)?;
        let in_file = |face: Triangle| face.map(|vertex| whole.file_vertices()[vertex as usize]);
        let (positions, mut triangles) = file.clone().into_parts();
        triangles.extend(holes::bridges(whole.mesh()).into_iter().map(in_file));
        Surface::new(&Mesh::new(positions, triangles)?, Components::Main)
    }

    /// Conditions `surface`. With no step chosen, the result has the surface's own lengths.
    pub fn apply(&self, surface: &Surface) -> Conditioned {
        let mesh = surface.mesh();
        let mut result = Conditioned {
            vertices: mesh.vertex_count(),
            triangles: mesh.triangles().to_vec(),
            lengths: mesh.edge_lengths(),
            actions: Vec::new(),
        };
        if self.denoise || self.fill_holes || self.refine {
            let mut shape = Shape::oriented(mesh);
            if self.denoise {
                result.actions.extend(denoise::denoise(&mut shape, mesh));
            }
            if self.fill_holes {
                result.actions.extend(holes::fill(&mut shape));
            }
            if self.refine {
                result.actions.extend(refine::refine(&mut shape));
            }
            if !result.actions.is_empty() {
                result.vertices = shape.points.len();
                result.lengths = shape.triangles.iter().map(|&face| shape.sides(face)).collect();
                result.triangles = shape.triangles;
            }
        }
        if self.intrinsic_delaunay || !result.actions.is_empty() {
            result.actions.extend(delaunay::mollify(&mut result.lengths));
        }
        if self.intrinsic_delaunay {
            result.actions.extend(delaunay::flip(&mut result.triangles, &mut result.lengths));
        }
        result
    }
}

/// `count` followed by the noun in the form that suits it.
fn counted(count: usize, one: &str, several: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { several })
}
