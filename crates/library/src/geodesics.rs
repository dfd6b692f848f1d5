//! Distances along a surface, numbered as the file is.

use mesh::{Components, Geodesics, Mesh, MeshError, Seams, Surface};
use rayon::prelude::*;

/// The result of [`geodesics`].
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Distances {
    /// A row for each source, with its distance to each vertex. It is infinite where no path leads.
    pub values: Vec<f64>,
    /// What was repaired on the way.
    pub notes: Vec<String>,
}

/// Why distances could not be measured.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum GeodesicError {
    /// The mesh has no surface.
    #[error(transparent)]
    Mesh(#[from] MeshError),
    /// A source is not a vertex of the mesh.
    #[error("a source is vertex {vertex} (counting from 0), but there are {vertices} vertices")]
    NoSuchVertex {
        /// The source.
        vertex: u32,
        /// The number of vertices.
        vertices: usize,
    },
    /// The distances do not fit in memory.
    #[error(
        "the distances need {gigabytes:.1} GB, which is not free; take fewer sources at a time"
    )]
    TooLarge {
        /// Their size.
        gigabytes: f64,
    },
}

/// The distance along `mesh` from each of `sources` to every vertex, by fast marching.
///
/// ```
/// use specdesc::{Seams, primitives};
///
/// // From one corner of a 4 by 3 sheet to the opposite one.
/// let sheet = primitives::rectangle(4.0, 3.0, 40, 30);
/// let distances = specdesc::geodesics(&sheet, &[0], Seams::Weld)?.values;
/// assert!((distances[sheet.vertex_count() - 1] - 5.0).abs() < 1e-3);
/// # Ok::<(), specdesc::GeodesicError>(())
/// ```
pub fn geodesics(mesh: &Mesh, sources: &[u32], seams: Seams) -> Result<Distances, GeodesicError> {
    let vertices = mesh.vertex_count();
    if let Some(&vertex) = sources.iter().find(|&&vertex| vertex as usize >= vertices) {
        return Err(GeodesicError::NoSuchVertex { vertex, vertices });
    }
    let surface = Surface::with_seams(mesh, Components::All, seams)?;
    let mut rows = vec![None; vertices];
    for &vertex in surface.file_vertices().iter().chain(surface.welded_vertices()) {
        rows[vertex as usize] = Some(surface.rows()[vertex as usize]);
    }

    let (mut values, count) = (Vec::new(), sources.len().saturating_mul(vertices));
    let bytes = count as f64 * size_of::<f64>() as f64;
    if bytes > descriptor::installed_memory() as f64 || values.try_reserve_exact(count).is_err() {
        return Err(GeodesicError::TooLarge { gigabytes: bytes / 1e9 });
    }
    values.resize(count, f64::INFINITY);

    let marching = Geodesics::new(surface.mesh());
    values.par_chunks_mut(vertices).zip(sources).for_each_init(
        || marching.front(),
        |front, (distances, &source)| {
            interrupt::point();
            let mut reached = vec![f64::INFINITY; surface.mesh().vertex_count()];
            if let Some(start) = rows[source as usize] {
                for (row, distance) in front.ball(start, f64::INFINITY) {
                    reached[row as usize] = distance;
                }
            }
            for (distance, row) in distances.iter_mut().zip(&rows) {
                *distance = row.map_or(f64::INFINITY, |row| reached[row as usize]);
            }
            distances[source as usize] = 0.0;
        },
    );
    Ok(Distances { values, notes: surface.defects().repairs_with("are infinitely far") })
}
