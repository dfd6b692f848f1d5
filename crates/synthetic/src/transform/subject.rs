//! The mesh being transformed.

use glam::DVec3;
use mesh::{Components, Mesh, Surface, Triangle};
use rand::Rng;

use super::{TransformError, Transformed};
use crate::Transformation;
use crate::editable::{Editable, compact};
use crate::random::Random;

/// Transformations work on the usable part of a mesh, in that part's numbering. This type carries
/// their results back to the numbering of the file.
pub(super) struct Subject<'a> {
    pub(super) file: &'a Mesh,
    surface: Surface,
    /// `√area`, the unit of every length.
    pub(super) size: f64,
    /// The area of the faces up to and including each one.
    cumulative_areas: Vec<f64>,
}

impl<'a> Subject<'a> {
    pub(super) fn new(file: &'a Mesh) -> Result<Self, TransformError> {
        let surface = Surface::new(file, Components::All)?;
        let size = surface.mesh().area().sqrt();
        let mut subject = Self { file, surface, size, cumulative_areas: Vec::new() };
        let mut total = 0.0;
        let accumulate = |&triangle| {
            total += subject.area(triangle);
            total
        };
        subject.cumulative_areas = subject.mesh().triangles().iter().map(accumulate).collect();
        Ok(subject)
    }

    pub(super) fn mesh(&self) -> &Mesh {
        self.surface.mesh()
    }

    pub(super) fn positions(&self) -> Vec<DVec3> {
        self.mesh().positions().iter().map(|&point| point.into()).collect()
    }

    pub(super) fn editable(&self) -> Editable {
        Editable::new(self.positions(), self.mesh().triangles().to_vec())
    }

    pub(super) fn corners(&self, triangle: Triangle) -> [DVec3; 3] {
        triangle.map(|vertex| self.mesh().positions()[vertex as usize].into())
    }

    pub(super) fn area(&self, triangle: Triangle) -> f64 {
        0.5 * crate::editable::area_normal(self.corners(triangle)).length()
    }

    /// A face drawn in proportion to its area, with its corners.
    pub(super) fn random_face(&self, random: &mut Random) -> (usize, Triangle) {
        let last = self.cumulative_areas.len() - 1;
        let drawn = random.random::<f64>() * self.cumulative_areas[last];
        let face = self.cumulative_areas.partition_point(|&area| area < drawn).min(last);
        (face, self.mesh().triangles()[face])
    }

    /// The faces whose entry in `removed` is false.
    pub(super) fn faces_without(&self, removed: &[bool]) -> Vec<Triangle> {
        let faces = std::iter::zip(self.mesh().triangles(), removed);
        faces.filter_map(|(&triangle, &removed)| (!removed).then_some(triangle)).collect()
    }

    pub(super) fn too_coarse(&self, transformation: Transformation) -> TransformError {
        TransformError::TooCoarse { transformation, faces: self.mesh().triangles().len() }
    }

    /// Every vertex of the file, the usable ones at `positions`, under `triangles` or else the
    /// file's own faces.
    pub(super) fn with_all_vertices(
        &self,
        positions: &[DVec3],
        triangles: Option<Vec<Triangle>>,
    ) -> Result<Transformed, TransformError> {
        let in_file = self.surface.file_vertices();
        let mut points = self.file.positions().to_vec();
        for (&vertex, position) in std::iter::zip(in_file, positions) {
            points[vertex as usize] = position.to_array();
        }
        let triangles = match triangles {
            Some(faces) => faces.iter().map(|face| face.map(|v| in_file[v as usize])).collect(),
            None => self.file.triangles().to_vec(),
        };
        Ok(Transformed {
            origin: (0..points.len() as u32).collect(),
            mesh: Mesh::new(points, triangles)?,
        })
    }

    /// Only the vertices that `triangles` use, unmoved.
    pub(super) fn with_used_vertices(
        &self,
        mut triangles: Vec<Triangle>,
    ) -> Result<Transformed, TransformError> {
        let in_file = self.surface.file_vertices();
        let origin: Vec<u32> =
            compact(&mut triangles).iter().map(|&v| in_file[v as usize]).collect();
        let points = origin.iter().map(|&vertex| self.file.positions()[vertex as usize]).collect();
        Ok(Transformed { mesh: Mesh::new(points, triangles)?, origin })
    }
}

/// `(1 − (d/r)²)²`: one at the centre of a ball, falling smoothly to zero at its rim.
pub(super) fn bump(distance: f64, radius: f64) -> f64 {
    (1.0 - (distance / radius).powi(2)).max(0.0).powi(2)
}
