//! From a surface to its spectrum.

use std::num::NonZeroU32;

use conditioning::{Body, Conditioned, Conditioning, Treated};
use core_spectral::{Eigenpairs, Laplacian, LaplacianError, Mass, Scale, Spectrum};
use mesh::Surface;
use serde::{Deserialize, Serialize};
use shell::Shell;

use crate::{DescribeError, check_memory};

/// The longest edge of a shell with up to 128 eigenpairs, over `√area`. Model files rely on it.
const SHELL_EDGE: f64 = 0.026;

/// Everything that decides which Laplacian a surface gets.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Preparation {
    /// What is done to the surface first.
    pub conditioning: Conditioning,
    /// The mass matrix.
    pub mass: Mass,
}

/// The part of a spectrum that a descriptor reads.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Sampling {
    /// How many eigenpairs.
    pub eigenpairs: usize,
    /// The normalisation for scale.
    pub scale: Scale,
}

impl Preparation {
    /// The first `eigenpairs` of `surface`, or all that it has, and what conditioning did to it.
    /// The spectrum of an intrinsic Delaunay triangulation includes its local geometry.
    pub fn spectrum(
        &self,
        surface: &Surface,
        eigenpairs: usize,
    ) -> Result<(Spectrum, Vec<String>), DescribeError> {
        let local = self.conditioning.intrinsic_delaunay;
        let found = self.analyse(&Body::of_surface(surface), None, eigenpairs, local)?;
        Ok((found.spectrum, [found.notes, found.warnings].concat()))
    }

    /// The same for one body, with its local geometry if `local`. Borderline decisions are shared
    /// with `partner`.
    #[doc(hidden)]
    pub fn analyse(
        &self,
        body: &Body,
        partner: Option<&Body>,
        eigenpairs: usize,
        local: bool,
    ) -> Result<Analysis, DescribeError> {
        let mut treated = body.treat(self.conditioning, partner);
        let (laplacian, pairs) = self.solve(&mut treated, eigenpairs)?;
        let Treated { surface, angle_defects, warnings, .. } = treated;
        let Conditioned { vertices, triangles, lengths, actions } = surface;
        let of_faces = move || core_spectral::angle_defects(vertices, &triangles, &lengths);
        let defects = local.then(|| angle_defects.unwrap_or_else(of_faces));
        let spectrum = Spectrum::of_single(&laplacian, pairs, body.vertex_count(), defects)?;
        Ok(Analysis { spectrum: spectrum.rounded(), notes: actions, warnings })
    }

    /// One body in space. The spectrum covers every vertex of the shell, the body's own first.
    #[doc(hidden)]
    pub fn embed(
        &self,
        body: &Body,
        partner: Option<&Body>,
        eigenpairs: usize,
    ) -> Result<(Shell, Analysis), DescribeError> {
        let longest_edge = SHELL_EDGE * (128.0 / eigenpairs.max(128) as f64).sqrt();
        let (mut treated, mesh) = body.embed(self.conditioning, partner, longest_edge)?;
        let (laplacian, pairs) = self.solve(&mut treated, eigenpairs)?;
        let shell = Shell::new(&mesh, &pairs, laplacian.area());
        let spectrum = Spectrum::of_single(&laplacian, pairs, mesh.vertex_count(), None)?;
        let found =
            Analysis { spectrum, notes: treated.surface.actions, warnings: treated.warnings };
        Ok((shell, found))
    }

    /// Adds what the user should know of the solution to the remarks of `treated`.
    fn solve(
        &self,
        treated: &mut Treated,
        eigenpairs: usize,
    ) -> Result<(Laplacian, Eigenpairs<f32>), DescribeError> {
        let count = eigenpairs.min(treated.surface.vertices);
        check_memory(treated.surface.vertices, count)?;
        let laplacian = laplacian(treated, self.mass)?;
        let pairs = laplacian.single_eigenpairs(count)?;
        treated.warnings.extend(treated.too_coarse(pairs.values(), self.conditioning.refine));
        if count < eigenpairs {
            treated.surface.actions.push(format!("k = {eigenpairs}, but there are {count} usable vertices; all {count} eigenpairs are used"));
        }
        Ok((laplacian, pairs))
    }
}

/// The spectrum of one body, and what the user should know of it.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Analysis {
    /// At the body's own vertices.
    pub spectrum: Spectrum,
    /// What was changed on the way.
    pub notes: Vec<String>,
    /// Why the result may mislead, and what to do.
    pub warnings: Vec<String>,
}

/// The finite-element matrices of a treated body.
pub fn laplacian(treated: &Treated, mass: Mass) -> Result<Laplacian, LaplacianError> {
    let Conditioned { vertices, triangles, lengths, .. } = &treated.surface;
    let laplacian = Laplacian::assemble(*vertices, triangles, lengths, mass)?;
    Ok(match treated.layers {
        NonZeroU32::MIN => laplacian,
        // A point cloud has no faces of its own that the result must be exact for.
        layers => laplacian.per_layer(layers).half_lumped(),
    })
}
