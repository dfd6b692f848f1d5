//! The surface itself.

use core_spectral::{Eigenpairs, Features};
use glam::{DVec3, Vec3};
use mesh::{Mesh, Triangle};
use serde::{Deserialize, Serialize};

use crate::{Matrix, Paths, vectorised};

/// A surface of unit area around the origin, facing outwards, with its first eigenpairs.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Shell {
    /// The position of each vertex.
    pub points: Vec<Vec3>,
    /// The outward unit normal of each vertex.
    pub normals: Vec<Vec3>,
    /// The area that each vertex stands for. They sum to 1.
    pub areas: Vec<f32>,
    /// The faces, anticlockwise from outside.
    pub triangles: Vec<Triangle>,
    /// Ascending, from 0.
    pub eigenvalues: Vec<f32>,
    /// For each vertex, the value of each eigenfunction. Each has a mean square of 1.
    pub modes: Features,
}

impl Shell {
    /// `mesh` must be wound consistently, though either way, and its vertices must be the first
    /// rows of `pairs`. `area` is that of the surface that `pairs` came from, which the faces of a
    /// point cloud cover several times.
    ///
    /// Outwards is the side that gives the surface a positive volume about its centroid. On an open
    /// patch that is the convex side.
    pub fn new<T: Copy + Into<f64>>(mesh: &Mesh, pairs: &Eigenpairs<T>, area: f64) -> Self {
        let (areas, covered) = (mesh.vertex_areas(), mesh.area());
        let positions = mesh.positions().iter().map(|&point| DVec3::from(point));
        let centroid: DVec3 = positions.clone().zip(&areas).map(|(x, a)| x * (a / covered)).sum();
        let points: Vec<Vec3> =
            positions.map(|x| ((x - centroid) / area.sqrt()).as_vec3()).collect();

        let mut triangles = mesh.triangles().to_vec();
        let corners = |face: &Triangle| face.map(|vertex| points[vertex as usize]);
        let cone = |[a, b, c]: [Vec3; 3]| f64::from(a.dot((b - a).cross(c - a)));
        if triangles.iter().map(corners).map(cone).sum::<f64>() < 0.0 {
            triangles.iter_mut().for_each(|face| face.swap(1, 2));
        }

        let mut modes = Features::zeros(points.len(), pairs.values().len());
        let vectors = Vec::from_iter((0..pairs.values().len()).map(|index| pairs.vector(index)));
        let factor = (area / pairs.square()).sqrt();
        for (vertex, row) in modes.rows_mut().enumerate() {
            for (value, vector) in row.iter_mut().zip(&vectors) {
                *value = (vector[vertex].into() * factor) as f32;
            }
        }
        Self {
            normals: Self::normals_of(&points, &triangles),
            areas: areas.iter().map(|own| (own / covered) as f32).collect(),
            eigenvalues: pairs.values().iter().map(|value| (value * area) as f32).collect(),
            points,
            triangles,
            modes,
        }
    }

    /// The unit normals of `points`, from the faces around each, weighted by area.
    fn normals_of(points: &[Vec3], triangles: &[Triangle]) -> Vec<Vec3> {
        let mut normals = vec![Vec3::ZERO; points.len()];
        for face in triangles {
            let [a, b, c] = face.map(|vertex| points[vertex as usize]);
            face.iter().for_each(|&vertex| normals[vertex as usize] += (b - a).cross(c - a));
        }
        normals.iter().map(|normal| normal.normalize_or(Vec3::Z)).collect()
    }

    /// The number of vertices.
    pub fn vertex_count(&self) -> usize {
        self.points.len()
    }

    /// Its edges.
    pub fn paths(&self) -> Paths {
        Paths::new(&self.points, &self.triangles)
    }

    /// The two components of each eigenfunction's gradient at the distinct `vertices`, in a tangent
    /// frame that is anticlockwise from outside. It is the mean over the faces around a vertex.
    pub fn gradients(&self, vertices: &[u32]) -> [Features; 2] {
        let mut places = vec![None; self.vertex_count()];
        vertices.iter().enumerate().for_each(|(row, &vertex)| places[vertex as usize] = Some(row));
        let count = self.eigenvalues.len();
        let [mut along, mut across] = [(); 2].map(|()| Features::zeros(vertices.len(), count));
        let mut areas = vec![f32::MIN_POSITIVE; vertices.len()];
        vectorised(
            #[inline(always)]
            || {
                for face in &self.triangles {
                    let [a, b, c] = face.map(|vertex| self.points[vertex as usize]);
                    let (normal, area) = (b - a).cross(c - a).normalize_and_length();
                    // The gradients of the hat functions of `b` and `c`, times twice the area.
                    let hats = [normal.cross(a - c), normal.cross(b - a)];
                    let [at_a, at_b, at_c] = face.map(|vertex| self.modes.row(vertex));
                    for &vertex in face {
                        let Some(row) = places[vertex as usize] else { continue };
                        areas[row] += area;
                        let outward = self.normals[vertex as usize];
                        let first = outward.any_orthonormal_vector();
                        for (sums, axis) in
                            [(&mut along, first), (&mut across, outward.cross(first))]
                        {
                            let [to_b, to_c] = hats.map(|hat| hat.dot(axis));
                            let sums = &mut sums.values_mut()[row * count..][..count];
                            for (((sum, a), b), c) in sums.iter_mut().zip(at_a).zip(at_b).zip(at_c)
                            {
                                *sum += to_b * (b - a) + to_c * (c - a);
                            }
                        }
                    }
                }
            },
        );
        let shares: Vec<f32> = areas.iter().map(|area| area.max(1e-20).recip()).collect();
        [along.weighted(&shares), across.weighted(&shares)]
    }
}
