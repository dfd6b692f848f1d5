//! Meshes made in code, and a second implementation to judge eigenpairs by.

use core_spectral::{Eigenpairs, Laplacian, Mass};
use faer::{Mat, Side};
use mesh::{Mesh, Point, primitives};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

pub fn solve(mesh: &Mesh, mass: Mass, count: usize) -> Eigenpairs {
    let lengths = mesh.edge_lengths();
    let laplacian = Laplacian::assemble(mesh.vertex_count(), mesh.triangles(), &lengths, mass);
    laplacian.unwrap().eigenpairs(count).unwrap()
}

pub fn moved(mesh: &Mesh, motion: impl FnMut(Point) -> Point) -> Mesh {
    let positions = mesh.positions().iter().copied().map(motion).collect();
    Mesh::new(positions, mesh.triangles().to_vec()).unwrap()
}

/// An ellipsoid without symmetry: each coordinate is shifted by up to `noise`.
pub fn potato(level: u32, noise: f64) -> Mesh {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    moved(&primitives::icosphere(level), |[x, y, z]| {
        [x, 1.3 * y + 0.2 * x * x, 0.7 * z].map(|value| value + random.random_range(-noise..=noise))
    })
}

/// The parts side by side, with the first `shared` vertices of each identified.
pub fn joined(parts: &[Mesh], shared: u32) -> Mesh {
    let mut positions = parts[0].positions()[..shared as usize].to_vec();
    let mut triangles = Vec::new();
    for part in parts {
        let offset = positions.len() as u32 - shared;
        positions.extend(&part.positions()[shared as usize..]);
        let renumber = |vertex: u32| if vertex < shared { vertex } else { vertex + offset };
        triangles.extend(part.triangles().iter().map(|triangle| triangle.map(renumber)));
    }
    Mesh::new(positions, triangles).unwrap()
}

pub fn assert_close(actual: &[f64], expected: &[f64], tolerance: f64) {
    assert_eq!(actual.len(), expected.len());
    let floor = 1e-12 * expected[expected.len() - 1];
    for (index, (actual, expected)) in actual.iter().zip(expected).enumerate() {
        let error = (actual - expected).abs();
        assert!(error <= tolerance * expected.abs() + floor, "{index}: {actual} is not {expected}");
    }
}

/// `K` and `M` as `(row, column, stiffness, mass)`, from positions rather than lengths.
pub struct Reference {
    size: usize,
    entries: Vec<(usize, usize, f64, f64)>,
}

impl Reference {
    /// `Kᵢⱼ = eᵢ · eⱼ / 4A`, where `eᵢ` is the edge opposite corner `i`.
    pub fn new(mesh: &Mesh, mass: Mass) -> Self {
        let mut entries = Vec::new();
        for triangle in mesh.triangles() {
            let point = |corner: usize| mesh.positions()[triangle[corner % 3] as usize];
            let edges = [0, 1, 2].map(|i| [0, 1, 2].map(|k| point(i + 2)[k] - point(i + 1)[k]));
            let minor = |i: usize, j: usize| edges[0][i] * edges[1][j] - edges[0][j] * edges[1][i];
            let area = minor(0, 1).hypot(minor(1, 2)).hypot(minor(2, 0)) / 2.0;
            for (i, j) in (0..9).map(|entry| (entry / 3, entry % 3)) {
                let dot: f64 = edges[i].iter().zip(edges[j]).map(|(a, b)| a * b).sum();
                let share = match mass {
                    Mass::Consistent => (1.0 + f64::from(i == j)) / 12.0,
                    Mass::Lumped => f64::from(i == j) / 3.0,
                };
                let (row, column) = (triangle[i] as usize, triangle[j] as usize);
                entries.push((row, column, dot / (4.0 * area), share * area));
            }
        }
        Self { size: mesh.vertex_count(), entries }
    }

    /// Every eigenvalue, from the dense `L⁻¹ K L⁻ᵀ` with `M = L Lᵀ`.
    pub fn eigenvalues(&self) -> Vec<f64> {
        let [mut stiffness, mut mass] = [(); 2].map(|()| Mat::<f64>::zeros(self.size, self.size));
        for &(row, column, stiff, heavy) in &self.entries {
            stiffness[(row, column)] += stiff;
            mass[(row, column)] += heavy;
        }
        let factor = mass.llt(Side::Lower).unwrap();
        factor.L().solve_lower_triangular_in_place(stiffness.as_mut());
        factor.L().solve_lower_triangular_in_place(stiffness.as_mut().transpose_mut());
        stiffness.self_adjoint_eigenvalues(Side::Lower).unwrap()
    }

    /// `K x` and `M x`.
    fn products(&self, vector: &[f64]) -> [Vec<f64>; 2] {
        let mut products = [vec![0.0; self.size], vec![0.0; self.size]];
        for &(row, column, stiffness, mass) in &self.entries {
            products[0][row] += stiffness * vector[column];
            products[1][row] += mass * vector[column];
        }
        products
    }

    pub fn assert_orthonormal(&self, pairs: &Eigenpairs) {
        for rank in 0..pairs.values().len() {
            let [_, weighted] = self.products(pairs.vector(rank));
            for other in 0..=rank {
                let dot: f64 = weighted.iter().zip(pairs.vector(other)).map(|(a, b)| a * b).sum();
                assert!((dot - f64::from(other == rank)).abs() < 1e-8, "{other} · {rank} = {dot}");
            }
        }
    }

    /// Ascending, orthonormal, and with relative residuals below `1e-6`.
    pub fn assert_solved_by(&self, pairs: &Eigenpairs) {
        assert!(pairs.values().is_sorted());
        assert!(pairs.worst_residual() < 1e-6);
        self.assert_orthonormal(pairs);
        for (rank, &value) in pairs.values().iter().enumerate().filter(|(_, value)| **value > 0.0) {
            let [stiff, heavy] = self.products(pairs.vector(rank));
            let error: f64 = stiff.iter().zip(&heavy).map(|(k, m)| (k / value - m).powi(2)).sum();
            let residual = (error / heavy.iter().map(|m| m * m).sum::<f64>()).sqrt();
            assert!(residual < 1e-6, "pair {rank} has the residual {residual:e}");
        }
    }
}

/// Solves for each count, and compares with the dense reference.
pub fn assert_matches_brute_force(mesh: &Mesh, mass: Mass, counts: &[usize]) {
    let reference = Reference::new(mesh, mass);
    let expected = reference.eigenvalues();
    for &count in counts {
        let pairs = solve(mesh, mass, count);
        reference.assert_solved_by(&pairs);
        let zeros = pairs.values().iter().take_while(|&&value| value == 0.0).count();
        assert!(expected[zeros - 1].abs() < 1e-12 * expected[expected.len() - 1]);
        if zeros < count {
            assert_close(&pairs.values()[zeros..], &expected[zeros..count], 1e-8);
        }
    }
}
