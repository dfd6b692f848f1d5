//! From a surface to its spectrum.

use conditioning::Conditioning;
use core_spectral::{Laplacian, Mass, Scale, Spectrum, peak_memory};
use mesh::Surface;
use serde::{Deserialize, Serialize};

use crate::DescribeError;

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
        let conditioned = self.conditioning.apply(surface);
        let count = eigenpairs.min(conditioned.vertices);
        check_memory(conditioned.vertices, count)?;
        let laplacian = Laplacian::assemble(
            conditioned.vertices,
            &conditioned.triangles,
            &conditioned.lengths,
            self.mass,
        )?;
        let pairs = laplacian.eigenpairs(count)?;
        let mut notes = conditioned.actions;
        if count < eigenpairs {
            notes.push(format!("k = {eigenpairs}, but there are {count} usable vertices; all {count} eigenpairs are used"));
        }
        let mut spectrum = Spectrum::new(&pairs, surface.mesh().vertex_count(), laplacian.area());
        if self.conditioning.intrinsic_delaunay {
            spectrum = spectrum.with_local(
                &laplacian,
                &conditioned.triangles,
                &conditioned.lengths,
                &pairs,
            )?;
        }
        Ok((spectrum, notes))
    }
}

/// Refuses an eigenproblem that cannot fit in this machine's memory, before any is allocated.
pub fn check_memory(vertices: usize, eigenpairs: usize) -> Result<(), DescribeError> {
    let (needed, installed) = (peak_memory(vertices, eigenpairs), installed_memory());
    if needed <= installed {
        return Ok(());
    }
    let [needed, installed] = [needed, installed].map(|bytes| bytes as f64 / 1e9);
    Err(DescribeError::TooLarge { vertices, eigenpairs, needed, installed })
}

/// The bytes of memory that this process may use.
pub fn installed_memory() -> u64 {
    let mut system = sysinfo::System::new();
    system.refresh_memory();
    let limit = system.cgroup_limits().map(|limits| limits.total_memory);
    [Some(system.total_memory()), limit]
        .into_iter()
        .flatten()
        .filter(|&bytes| bytes > 0)
        .min()
        .unwrap_or(u64::MAX)
}
