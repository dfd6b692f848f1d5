//! The shape on which a class's distances are measured.

use std::sync::OnceLock;

use mesh::{Front, Geodesics, Mesh};
use serde::{Deserialize, Serialize};

use crate::Fraction;

/// A class's reference shape, with its diameter and its mirror map.
#[derive(Debug, Serialize, Deserialize)]
pub struct NullShape {
    mesh: Mesh,
    symmetry: Option<Vec<u32>>,
    diameter: f64,
    #[serde(skip)]
    geodesics: OnceLock<Geodesics>,
}

impl NullShape {
    /// Takes a surface's mesh and, if it has one, each vertex's mirror image.
    ///
    /// # Panics
    /// If `symmetry` does not map the mesh's vertices to its vertices.
    pub fn new(mesh: Mesh, symmetry: Option<Vec<u32>>) -> Self {
        let vertices = mesh.vertex_count();
        let fits =
            |map: &Vec<u32>| map.len() == vertices && map.iter().all(|&v| (v as usize) < vertices);
        assert!(symmetry.as_ref().is_none_or(fits), "the symmetry must map the mesh to itself");
        let geodesics = Geodesics::new(&mesh);
        // Several starts, so that a small component cannot pass for the whole shape.
        let diameter =
            (0..4).map(|i| geodesics.diameter((i * vertices / 4) as u32)).fold(0.0, f64::max);
        Self { mesh, symmetry, diameter, geodesics: geodesics.into() }
    }

    /// The mesh.
    pub fn mesh(&self) -> &Mesh {
        &self.mesh
    }

    /// The longest geodesic.
    pub fn diameter(&self) -> f64 {
        self.diameter
    }

    /// Whether a mirror map is known.
    pub fn has_symmetry(&self) -> bool {
        self.symmetry.is_some()
    }

    pub(crate) fn mirror(&self, vertex: u32) -> u32 {
        self.symmetry.as_ref().map_or(vertex, |map| map[vertex as usize])
    }

    pub(crate) fn geodesics(&self) -> &Geodesics {
        self.geodesics.get_or_init(|| Geodesics::new(&self.mesh))
    }

    /// A tool for finding neighbourhoods, to be reused by one thread.
    pub(crate) fn surveyor(&self) -> Surveyor<'_> {
        let distances = vec![f32::INFINITY; self.mesh.vertex_count()];
        Surveyor { shape: self, front: self.geodesics().front(), distances, reached: Vec::new() }
    }
}

/// The neighbourhood of one point and its mirror image.
pub(crate) struct Surveyor<'a> {
    shape: &'a NullShape,
    front: Front<'a>,
    distances: Vec<f32>,
    reached: Vec<u32>,
}

impl Surveyor<'_> {
    /// Forgets the last neighbourhood and measures the one of `radius` around `centre`.
    pub(crate) fn survey(&mut self, centre: u32, radius: Fraction) {
        for vertex in self.reached.drain(..) {
            self.distances[vertex as usize] = f32::INFINITY;
        }
        let mirror = Some(self.shape.mirror(centre)).filter(|&mirror| mirror != centre);
        for source in std::iter::once(centre).chain(mirror) {
            for (vertex, distance) in self.front.ball(source, radius.get() * self.shape.diameter) {
                let known = &mut self.distances[vertex as usize];
                if known.is_infinite() {
                    self.reached.push(vertex);
                }
                *known = known.min((distance / self.shape.diameter) as f32);
            }
        }
    }

    /// The vertices of the neighbourhood.
    pub(crate) fn reached(&self) -> &[u32] {
        &self.reached
    }

    /// The distance over the diameter; infinite outside the neighbourhood.
    pub(crate) fn distance(&self, vertex: u32) -> f64 {
        self.distances[vertex as usize].into()
    }
}
