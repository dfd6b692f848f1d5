//! Linear finite elements for the Laplace–Beltrami operator.

use std::f64::consts::TAU;
use std::num::NonZeroU32;

use bytemuck::Zeroable;
use serde::{Deserialize, Serialize};

use crate::eigen::{self, Eigenpairs, Entry, Pencil, SolveError};
use crate::parallel;

/// How the mass matrix is integrated.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Mass {
    /// Exactly: a triangle of area `A` gives `A/6` to each corner and `A/12` to each edge.
    #[default]
    Consistent,
    /// On the diagonal: a triangle of area `A` gives `A/3` to each corner.
    Lumped,
}

/// Why the matrices cannot be assembled.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum LaplacianError {
    #[error("there are no triangles")]
    Empty,
    #[error("there are {triangles} triangles, but {lengths} triples of edge lengths")]
    LengthCount { triangles: usize, lengths: usize },
    #[error("triangle {triangle} uses vertex {vertex}, but there are only {vertices} vertices")]
    VertexOutOfRange { triangle: usize, vertex: u32, vertices: usize },
    #[error("triangle {triangle} has no area: its edge lengths are {lengths:?}")]
    FlatTriangle { triangle: usize, lengths: [f64; 3] },
    #[error("vertex {vertex} belongs to no triangle")]
    UnusedVertex { vertex: usize },
    #[error("the surface's area, {area:e}, is outside 1e-200 to 1e200: rescale it")]
    AreaOutOfRange { area: f64 },
}

/// The stiffness matrix `K` and the mass matrix `M` of a triangulated surface.
#[derive(Clone, Debug)]
pub struct Laplacian {
    pencil: Pencil,
    area: f64,
}

impl Laplacian {
    /// Assembles `K` and `M` from edge lengths alone; `lengths[t][i]` is opposite corner `i`.
    ///
    /// An edge opposite the angle `α` adds `−cot(α)/2` to `K`, whose rows sum to zero. As in an
    /// intrinsic triangulation, a triangle may repeat a vertex and two vertices may share several edges.
    pub fn assemble(
        vertices: usize,
        triangles: &[[u32; 3]],
        lengths: &[[f64; 3]],
        mass: Mass,
    ) -> Result<Self, LaplacianError> {
        if triangles.len() != lengths.len() {
            let (triangles, lengths) = (triangles.len(), lengths.len());
            return Err(LaplacianError::LengthCount { triangles, lengths });
        }
        let (corners, elements) = parallel::join(
            || Corners::new(vertices, triangles),
            || parallel::tabulate(lengths.len(), |triangle| Element::new(&lengths[triangle])),
        );
        let corners = corners?;
        if let Some(triangle) = elements.iter().position(|element| !element.has_area()) {
            return Err(LaplacianError::FlatTriangle { triangle, lengths: lengths[triangle] });
        }
        let area = elements.iter().map(|element| element.area).sum();
        if !(1e-200..=1e200).contains(&area) {
            return Err(LaplacianError::AreaOutOfRange { area });
        }
        let (corner_share, edge_share) = match mass {
            Mass::Consistent => (1.0 / 6.0, 1.0 / 12.0),
            Mass::Lumped => (1.0 / 3.0, 0.0),
        };
        let row = |vertex: usize, entries: &mut Vec<Entry>| {
            let mut own = Entry { column: vertex as u32, stiffness: 0.0, mass: 0.0 };
            for &(triangle, corner) in corners.at(vertex) {
                let element = &elements[triangle as usize];
                let (next, last) = (usize::from(corner + 1) % 3, usize::from(corner + 2) % 3);
                for (end, opposite) in [(next, last), (last, next)] {
                    let column = triangles[triangle as usize][end];
                    // A hat function is constant along a loop, which therefore has no stiffness.
                    let weight =
                        if column == own.column { 0.0 } else { element.cotangents[opposite] / 2.0 };
                    entries.push(Entry {
                        column,
                        stiffness: -weight,
                        mass: edge_share * element.area,
                    });
                    own.stiffness += weight;
                }
                own.mass += corner_share * element.area;
            }
            entries.push(own);
        };
        let pencil = Pencil::from_rows(vertices, |vertex| corners.at(vertex).len() + 2, row);
        Ok(Self { pencil, area })
    }

    pub(crate) fn pencil(&self) -> &Pencil {
        &self.pencil
    }

    /// The area of the surface, in the input's units.
    pub fn area(&self) -> f64 {
        self.area
    }

    /// The `count` smallest solutions of `K φ = λ M φ`: ascending, `M`-orthonormal, in the input's units.
    ///
    /// Boundaries are free (the Neumann condition). It runs on the current rayon pool, and gives the
    /// same bits for any number of threads.
    pub fn eigenpairs(&self, count: usize) -> Result<Eigenpairs, SolveError> {
        eigen::smallest(&self.pencil, count)
    }

    /// The same in single precision, which is all that a descriptor keeps, and at unit area.
    #[doc(hidden)]
    pub fn single_eigenpairs(&self, count: usize) -> Result<Eigenpairs<f32>, SolveError> {
        eigen::smallest_single(&self.pencil, count)
    }

    /// The smallest among the functions that are zero at the vertices `held` (the Dirichlet condition).
    ///
    /// # Panics
    /// If one of `held` is not a vertex.
    pub fn dirichlet_eigenpairs(
        &self,
        count: usize,
        held: &[u32],
    ) -> Result<Eigenpairs, SolveError> {
        eigen::smallest_held(&self.pencil, held, count)
    }

    /// The Laplacian of the surface that this one's triangles cover `layers` times over.
    #[doc(hidden)]
    pub fn per_layer(mut self, layers: NonZeroU32) -> Self {
        let share = f64::from(layers.get()).recip();
        self.pencil.scale(share);
        Self { area: share * self.area, ..self }
    }

    /// The same with the mean of its mass matrix and the lumped one. The consistent matrix raises
    /// eigenvalues by about as much as the lumped one lowers them, so their errors largely cancel.
    #[doc(hidden)]
    pub fn half_lumped(mut self) -> Self {
        self.pencil.lump(0.5);
        self
    }

    /// The entries of `M` that are not zero, as `(row, column, value)`, row after row.
    pub fn mass_entries(&self) -> impl Iterator<Item = (u32, u32, f64)> {
        self.pencil.mass_entries()
    }

    /// The same of `K`.
    pub fn stiffness_entries(&self) -> impl Iterator<Item = (u32, u32, f64)> {
        self.pencil.stiffness_entries()
    }
}

/// The Gaussian curvature that each vertex holds: `2π` less its angles, and 0 on a boundary.
pub fn angle_defects(vertices: usize, triangles: &[[u32; 3]], lengths: &[[f64; 3]]) -> Vec<f64> {
    let (mut defects, mut rings) = (vec![TAU; vertices], vec![0u64; vertices]);
    // A closed fan meets each neighbour twice, so that their hashes cancel.
    let hash = |vertex: u32| (u64::from(vertex) + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let angles = parallel::tabulate(lengths.len(), |triangle| {
        let element = Element::new(&lengths[triangle]);
        (element.has_area(), element.cotangents.map(|cotangent| 1f64.atan2(cotangent)))
    });
    for (corners, (_, angles)) in
        triangles.iter().zip(angles).filter(|(_, (has_area, _))| *has_area)
    {
        for (corner, (&vertex, angle)) in corners.iter().zip(angles).enumerate() {
            defects[vertex as usize] -= angle;
            rings[vertex as usize] ^=
                hash(corners[(corner + 1) % 3]) ^ hash(corners[(corner + 2) % 3]);
        }
    }
    defects.iter().zip(rings).map(|(&defect, ring)| if ring == 0 { defect } else { 0.0 }).collect()
}

/// The corners at each vertex, as `(triangle, corner)` in the order of the triangles; at least one.
struct Corners {
    starts: Vec<usize>,
    all: Vec<(u32, u8)>,
}

impl Corners {
    fn new(vertices: usize, triangles: &[[u32; 3]]) -> Result<Self, LaplacianError> {
        if triangles.is_empty() {
            return Err(LaplacianError::Empty);
        }
        let mut starts = vec![0; vertices + 1];
        for (triangle, corners) in triangles.iter().enumerate() {
            for &vertex in corners {
                let out_of_range =
                    || LaplacianError::VertexOutOfRange { triangle, vertex, vertices };
                *starts[..vertices].get_mut(vertex as usize).ok_or_else(out_of_range)? += 1;
            }
        }
        if let Some(vertex) = starts[..vertices].iter().position(|&count| count == 0) {
            return Err(LaplacianError::UnusedVertex { vertex });
        }
        (0..vertices).for_each(|vertex| starts[vertex + 1] += starts[vertex]);
        let mut all = vec![(0, 0); 3 * triangles.len()];
        for (triangle, corners) in triangles.iter().enumerate().rev() {
            for (corner, &vertex) in (0..).zip(corners) {
                starts[vertex as usize] -= 1;
                all[starts[vertex as usize]] = (triangle as u32, corner);
            }
        }
        Ok(Self { starts, all })
    }

    fn at(&self, vertex: usize) -> &[(u32, u8)] {
        &self.all[self.starts[vertex]..self.starts[vertex + 1]]
    }
}

/// The intrinsic geometry of one triangle.
#[derive(Zeroable)]
struct Element {
    area: f64,
    cotangents: [f64; 3],
}

impl Element {
    /// Kahan's form of Heron's formula, and `cot α = (b² + c² − a²) / 4A`.
    fn new(lengths: &[f64; 3]) -> Self {
        let mut order = [0, 1, 2];
        for [i, j] in [[0, 1], [1, 2], [0, 1]] {
            let (first, second) = (order[i], order[j]);
            let is_sorted = lengths[first] >= lengths[second];
            (order[i], order[j]) = if is_sorted { (first, second) } else { (second, first) };
        }
        // Scaling by a power of two is exact, and keeps fourth powers of lengths in range.
        const EXPONENT: u64 = 0x7ff << 52;
        let unit = f64::from_bits(lengths[order[0]].to_bits() & EXPONENT);
        let side = |rank: usize| lengths[order[rank]] / unit;
        let (a, b, c) = (side(0), side(1), side(2));
        let area = ((a + (b + c)) * (c - (a - b)) * (c + (a - b)) * (a + (b - c))).sqrt() / 4.0;
        let mut cotangents = [0.0; 3];
        cotangents[order[0]] = (c * c - (a - b) * (a + b)) / (4.0 * area);
        cotangents[order[1]] = (c * c + (a - b) * (a + b)) / (4.0 * area);
        cotangents[order[2]] = (b * b + (a - c) * (a + c)) / (4.0 * area);
        Self { area: if c > 0.0 && area > 0.0 { area * unit * unit } else { f64::NAN }, cotangents }
    }

    fn has_area(&self) -> bool {
        !self.area.is_nan()
    }
}
