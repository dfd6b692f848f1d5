//! Where the points of a transformed shape lie on the null shape.

use mesh::Mesh;
use serde::{Deserialize, Serialize};

use crate::AreaTable;

/// A transformed shape's ground truth.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Placement {
    on_null: Vec<u32>,
    pub(crate) areas: AreaTable,
    /// A digest of the shape's coordinates, so that each shape gets samples of its own.
    pub(crate) salt: u64,
}

impl Placement {
    /// Takes a surface's mesh and, for each of its vertices, the null shape's vertex.
    ///
    /// # Panics
    /// If there is not one entry for each vertex.
    pub fn new(mesh: &Mesh, on_null: Vec<u32>) -> Self {
        assert_eq!(on_null.len(), mesh.vertex_count(), "each vertex needs its place");
        let mix = |digest: u64, x: &f64| {
            (digest.rotate_left(23) ^ x.to_bits()).wrapping_mul(0x9e37_79b9_7f4a_7c15)
        };
        let salt = mesh.positions().as_flattened().iter().fold(0, mix);
        Self { on_null, areas: AreaTable::new(mesh), salt }
    }

    /// The null shape's vertex for `vertex`.
    #[inline]
    pub fn on_null(&self, vertex: u32) -> u32 {
        self.on_null[vertex as usize]
    }

    /// The map in the other direction.
    pub fn preimages(&self) -> Preimages {
        Preimages::of(&self.on_null)
    }
}

/// The inverse of a many-to-one map into the null shape.
#[derive(Debug, Clone)]
pub struct Preimages {
    starts: Vec<usize>,
    sources: Vec<u32>,
}

impl Preimages {
    pub(crate) fn of(map: &[u32]) -> Self {
        let mut starts = vec![0; map.iter().max().map_or(0, |&last| last as usize + 2)];
        for &image in map {
            starts[image as usize] += 1;
        }
        for index in 1..starts.len() {
            starts[index] += starts[index - 1];
        }
        let mut sources = vec![0; map.len()];
        for (source, &image) in map.iter().enumerate().rev() {
            starts[image as usize] -= 1;
            sources[starts[image as usize]] = source as u32;
        }
        Self { starts, sources }
    }

    /// Everything that lies at a vertex of the null shape; nothing, if that is in a hole.
    #[inline]
    pub fn at(&self, null_vertex: u32) -> &[u32] {
        match self.starts.get(null_vertex as usize..null_vertex as usize + 2) {
            Some(&[start, end]) => &self.sources[start..end],
            _ => &[],
        }
    }
}
