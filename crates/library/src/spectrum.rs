//! Eigenpairs of a shape as it is.

use std::borrow::Cow;

use conditioning::{Body, Treated};
use core_spectral::{Eigenpairs, Laplacian, Mass};
use mesh::{Components, PointIndex, Seams, Shape, Surface};

use crate::matrices::in_file;
use crate::{Error, MassMatrix, Matrices};

/// Refinement halves the edges again at most this many times, while they are too long for the
/// eigenvalues found. Only a thin shape with a fixed boundary needs that.
const MOST_RETRIES: usize = 4;

/// What eigenfunctions do at the boundary of an open surface.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Boundary {
    /// They are free, and have no slope across it.
    #[default]
    Neumann,
    /// They are zero.
    Dirichlet,
}

/// Choices for [`spectrum`]. The default is plain linear finite elements on the shape's own faces.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct SpectrumOptions {
    /// How the mass matrix is integrated.
    pub mass: Mass,
    /// The boundary condition.
    pub boundary: Boundary,
    /// Solve on a finer triangulation of the same surface, with edges short enough for the
    /// eigenpairs asked for. The results are still given at the shape's own vertices.
    pub refine: bool,
    /// Whether boundary vertices at one place become one.
    pub seams: Seams,
}

/// Solutions of `K φ = λ M φ`, in the shape's units.
#[derive(Debug)]
#[non_exhaustive]
pub struct Spectrum {
    /// The mass matrix `M` of the shape's own vertices. The eigenvectors are orthonormal under it;
    /// after refinement, only as far as those vertices resolve them.
    pub mass: MassMatrix,
    /// What was repaired or changed on the way.
    pub notes: Vec<String>,
    /// Why the result may mislead, and what to do.
    pub warnings: Vec<String>,
    pairs: Eigenpairs,
    /// For each vertex of the shape, its row in `pairs`.
    rows: Vec<Option<u32>>,
}

impl Spectrum {
    /// The eigenvalues, ascending. Each component with no fixed boundary has one that is exactly 0.
    pub fn eigenvalues(&self) -> &[f64] {
        self.pairs.values()
    }

    /// The eigenfunction of `eigenvalues()[index]` at each vertex. It is zero at a vertex of a mesh
    /// that is in no usable face.
    ///
    /// # Panics
    /// If there is no such eigenvalue.
    pub fn eigenvector(&self, index: usize) -> Cow<'_, [f64]> {
        let vector = self.pairs.vector(index);
        if self.keeps_numbering() {
            return Cow::Borrowed(&vector[..self.rows.len()]);
        }
        self.rows.iter().map(|row| row.map_or(0.0, |row| vector[row as usize])).collect()
    }

    /// Gives up the eigenvalues, and every [`eigenvector`](Self::eigenvector) one after another.
    pub fn into_parts(self) -> (Vec<f64>, Vec<f64>) {
        if self.keeps_numbering() && self.pairs.vertices() == self.rows.len() {
            return self.pairs.into_parts();
        }
        let mut vectors = Vec::with_capacity(self.eigenvalues().len() * self.rows.len());
        (0..self.eigenvalues().len()).for_each(|index| vectors.extend(&*self.eigenvector(index)));
        (self.eigenvalues().to_vec(), vectors)
    }

    fn keeps_numbering(&self) -> bool {
        (0..).zip(&self.rows).all(|(vertex, &row)| row == Some(vertex))
    }

    /// The largest `‖K φ − λ M φ‖ / ‖λ M φ‖`. It measures the solver, not how well the mesh
    /// resolves the surface.
    pub fn worst_residual(&self) -> f64 {
        self.pairs.worst_residual()
    }
}

/// The `count` smallest eigenpairs of the Laplace–Beltrami operator of `shape`.
///
/// All components share the one spectrum, and nothing is smoothed or filled.
///
/// ```
/// use specdesc::{SpectrumOptions, primitives};
///
/// let sphere = primitives::icosphere(4).into();
/// let spectrum = specdesc::spectrum(&sphere, 9, SpectrumOptions::default())?;
///
/// // On the unit sphere, l (l + 1) occurs 2 l + 1 times.
/// let rounded: Vec<f64> = spectrum.eigenvalues().iter().map(|value| value.round()).collect();
/// assert_eq!(rounded, [0.0, 2.0, 2.0, 2.0, 6.0, 6.0, 6.0, 6.0, 6.0]);
/// assert_eq!(spectrum.eigenvector(1).len(), sphere.vertex_count());
/// # Ok::<(), specdesc::Error>(())
/// ```
pub fn spectrum(shape: &Shape, count: usize, options: SpectrumOptions) -> Result<Spectrum, Error> {
    let Whole { body, file_vertices, rows, mut notes } = Whole::of(shape, options.seams)?;
    let mut longest = options.refine.then(|| body.fine_edge(count));
    let mut solution = Solution::new(&body, longest, count, options)?;
    for _ in 0..MOST_RETRIES {
        if options.refine && solution.coarseness() > 1.0 {
            longest = longest.map(|length| length / 2.0);
            solution = Solution::new(&body, longest, count, options)?;
        }
    }
    let warnings = solution.warnings(options);
    let laplacian = match options.refine {
        true => descriptor::laplacian(&body.exact(None).0, options.mass)?,
        false => solution.laplacian,
    };
    notes.extend(solution.treated.surface.actions);
    let mass = in_file(laplacian.mass_entries(), &file_vertices, rows.len());
    Ok(Spectrum { mass, notes, warnings, pairs: solution.pairs, rows })
}

/// The matrices of the shape's own vertices. Of the `options`, only `mass` and `seams` concern them.
///
/// ```
/// let sheet = specdesc::primitives::rectangle(2.0, 1.0, 8, 4).into();
/// let matrices = specdesc::laplacian(&sheet, Default::default())?;
///
/// // The entries of the mass sum to the area, and a constant has no slope.
/// assert!((matrices.mass.values.iter().sum::<f64>() - 2.0).abs() < 1e-12);
/// assert!(matrices.stiffness.values.iter().sum::<f64>().abs() < 1e-12);
/// # Ok::<(), specdesc::Error>(())
/// ```
pub fn laplacian(shape: &Shape, options: SpectrumOptions) -> Result<Matrices, Error> {
    let Whole { body, file_vertices, rows, mut notes } = Whole::of(shape, options.seams)?;
    let (treated, _) = body.exact(None);
    let laplacian = descriptor::laplacian(&treated, options.mass)?;
    notes.extend(treated.surface.actions);
    Ok(Matrices {
        stiffness: in_file(laplacian.stiffness_entries(), &file_vertices, rows.len()),
        mass: in_file(laplacian.mass_entries(), &file_vertices, rows.len()),
        notes,
    })
}

/// All that is usable of a shape, as one body.
struct Whole {
    body: Body,
    /// The shape's number for each vertex of the body.
    file_vertices: Vec<u32>,
    /// The body's number for each vertex of the shape.
    rows: Vec<Option<u32>>,
    notes: Vec<String>,
}

impl Whole {
    fn of(shape: &Shape, seams: Seams) -> Result<Self, Error> {
        match shape {
            Shape::Mesh(mesh) => {
                let surface = Surface::with_seams(mesh, Components::All, seams)?;
                let mut rows = vec![None; mesh.vertex_count()];
                for &vertex in surface.file_vertices().iter().chain(surface.welded_vertices()) {
                    rows[vertex as usize] = Some(surface.rows()[vertex as usize]);
                }
                let mut notes = surface.defects().repairs_with("are zero");
                if let components @ 2.. = surface.defects().components {
                    notes.push(format!("{components} components share one spectrum"));
                }
                let file_vertices = surface.file_vertices().to_vec();
                Ok(Self { body: Body::of_surface(&surface), file_vertices, rows, notes })
            }
            Shape::Points(cloud) => {
                let (body, file_vertices, notes) = Body::of_cloud(cloud)?;
                let kept = file_vertices.iter().map(|&point| cloud.positions()[point as usize]);
                let index = PointIndex::new(&kept.collect::<Vec<_>>());
                let rows = cloud.positions().iter().map(|&at| Some(index.nearest(at))).collect();
                Ok(Self { body, file_vertices, rows, notes })
            }
        }
    }
}

struct Solution {
    treated: Treated,
    is_closed: bool,
    laplacian: Laplacian,
    pairs: Eigenpairs,
}

impl Solution {
    fn new(
        body: &Body,
        longest: Option<f64>,
        count: usize,
        options: SpectrumOptions,
    ) -> Result<Self, Error> {
        let (treated, boundary) = body.exact(longest);
        let held: &[u32] = match options.boundary {
            Boundary::Neumann => &[],
            Boundary::Dirichlet => &boundary,
        };
        let (available, inner) = (treated.surface.vertices - held.len(), !held.is_empty());
        if count > available {
            return Err(Error::TooFewVertices { asked: count, available, inner });
        }
        descriptor::check_memory(treated.surface.vertices, count)?;
        let laplacian = descriptor::laplacian(&treated, options.mass)?;
        let pairs = match held {
            [] => laplacian.eigenpairs(count)?,
            _ => laplacian.dirichlet_eigenpairs(count, held)?,
        };
        Ok(Self { treated, is_closed: boundary.is_empty(), laplacian, pairs })
    }

    fn coarseness(&self) -> f64 {
        self.treated.coarseness(self.pairs.values()[self.pairs.values().len() - 1])
    }

    fn warnings(&self, options: SpectrumOptions) -> Vec<String> {
        let values = self.pairs.values();
        let mut warnings = Vec::from_iter(self.treated.too_coarse(values, options.refine));
        let zeros = values.iter().take_while(|&&value| value == 0.0).count();
        if zeros > 1 && 2 * zeros > values.len() {
            warnings.push(format!(
                "{zeros} of the {} eigenvalues are zero, one for each separate piece, and say \
                 nothing of the shape; join the pieces, keep one, or raise -k",
                values.len()
            ));
        }
        if self.is_closed && options.boundary == Boundary::Dirichlet {
            warnings.push("the surface has no boundary, so --dirichlet changes nothing".to_owned());
        }
        warnings
    }
}
