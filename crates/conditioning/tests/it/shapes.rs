//! Meshes to condition, and ways to damage them.

use std::f64::consts::TAU;

use glam::DVec3;
use mesh::Mesh;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

pub fn random(seed: u64) -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(seed)
}

pub fn gaussian(random: &mut impl Rng) -> f64 {
    (-2.0 * (1.0 - random.random::<f64>()).ln()).sqrt() * (TAU * random.random::<f64>()).cos()
}

pub fn moved(mesh: &Mesh, mut place: impl FnMut(DVec3) -> DVec3) -> Mesh {
    let positions = mesh.positions().iter().map(|&point| place(point.into()).into()).collect();
    Mesh::new(positions, mesh.triangles().to_vec()).unwrap()
}

/// Isotropic noise whose displacements have the root mean square `rms`.
pub fn jittered(mesh: &Mesh, rms: f64) -> Mesh {
    let mut random = random(1);
    let deviation = rms / 3f64.sqrt();
    moved(mesh, |point| point + deviation * DVec3::from([(); 3].map(|()| gaussian(&mut random))))
}

/// `mesh` without the faces whose centres `is_lost` picks.
pub fn without(mesh: &Mesh, mut is_lost: impl FnMut(DVec3) -> bool) -> Mesh {
    let mut triangles = mesh.triangles().to_vec();
    let point = |vertex: &u32| DVec3::from(mesh.positions()[*vertex as usize]);
    triangles.retain(|face| !is_lost(face.iter().map(point).sum::<DVec3>() / 3.0));
    Mesh::new(mesh.positions().to_vec(), triangles).unwrap()
}

pub fn together(first: &Mesh, second: &Mesh) -> Mesh {
    let shift = first.vertex_count() as u32;
    let shifted = second.triangles().iter().map(|face| face.map(|vertex| vertex + shift));
    let triangles = first.triangles().iter().copied().chain(shifted).collect();
    Mesh::new([first.positions(), second.positions()].concat(), triangles).unwrap()
}

/// A tube of radius `thickness` around the unit circle, of area `4 π² thickness`.
pub fn torus(thickness: f64, along: u32, around: u32) -> Mesh {
    let index = |i: u32, j: u32| i % along * around + j % around;
    let (mut positions, mut triangles) = (Vec::new(), Vec::new());
    for (i, j) in (0..along).flat_map(|i| (0..around).map(move |j| (i, j))) {
        let [u, v] = [(i, along), (j, around)].map(|(k, n)| TAU * f64::from(k) / f64::from(n));
        let radius = 1.0 + thickness * v.cos();
        positions.push([radius * u.cos(), radius * u.sin(), thickness * v.sin()]);
        let [a, b, c, d] = [index(i, j), index(i + 1, j), index(i + 1, j + 1), index(i, j + 1)];
        triangles.extend([[a, b, c], [a, c, d]]);
    }
    Mesh::new(positions, triangles).unwrap()
}

/// The unit cube.
pub fn cube() -> Mesh {
    let positions = (0..8).map(|corner| [0, 1, 2].map(|axis| f64::from(corner >> axis & 1)));
    let squares =
        [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]];
    let triangles = squares.into_iter().flat_map(|[a, b, c, d]| [[a, b, c], [a, c, d]]);
    Mesh::new(positions.collect(), triangles.collect()).unwrap()
}
