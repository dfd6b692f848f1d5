//! Quantities computed from a conditioned surface's lengths alone.

use std::collections::BTreeMap;

use conditioning::{Conditioned, Conditioning};
use mesh::{Components, Mesh, Surface};

pub const NOTHING: Conditioning =
    Conditioning { denoise: false, fill_holes: false, refine: false, intrinsic_delaunay: false };
pub const EVERYTHING: Conditioning =
    Conditioning { denoise: true, fill_holes: true, refine: true, intrinsic_delaunay: true };

/// Conditions `mesh`, and checks what every result promises.
pub fn apply(steps: Conditioning, mesh: &Mesh) -> Conditioned {
    let surface = Surface::new(mesh, Components::All).unwrap();
    let result = steps.apply(&surface);
    assert!(result.vertices >= surface.mesh().vertex_count());
    assert_eq!(result.triangles.len(), result.lengths.len());
    for (&[i, j, k], &[a, b, c]) in result.triangles.iter().zip(&result.lengths) {
        assert!(i != j && j != k && k != i);
        assert!(a + b > c && b + c > a && c + a > b, "{a} {b} {c}");
    }
    assert!(cone_angles(&result).iter().all(|&angle| angle > 0.0), "a vertex is in no face");
    result
}

pub fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!((found / expected - 1.0).abs() <= tolerance, "{found} is not near {expected}");
}

pub fn area(surface: &Conditioned) -> f64 {
    let heron =
        |&[a, b, c]: &[f64; 3]| ((a + b + c) * (a + b - c) * (b + c - a) * (c + a - b)).sqrt();
    surface.lengths.iter().map(heron).sum::<f64>() / 4.0
}

fn angles([a, b, c]: [f64; 3]) -> [f64; 3] {
    [[a, b, c], [b, c, a], [c, a, b]]
        .map(|[a, b, c]| ((b * b + c * c - a * a) / (2.0 * b * c)).clamp(-1.0, 1.0).acos())
}

pub fn cone_angles(surface: &Conditioned) -> Vec<f64> {
    let mut sums = vec![0.0; surface.vertices];
    for (face, &sides) in surface.triangles.iter().zip(&surface.lengths) {
        for (&vertex, angle) in face.iter().zip(angles(sides)) {
            sums[vertex as usize] += angle;
        }
    }
    sums
}

/// For each edge, known by its ends and its length, the angles opposite it.
pub fn opposite_angles(surface: &Conditioned) -> Vec<Vec<f64>> {
    let mut edges = BTreeMap::<_, Vec<f64>>::new();
    for (face, &sides) in surface.triangles.iter().zip(&surface.lengths) {
        for (corner, angle) in angles(sides).into_iter().enumerate() {
            let (a, b) = (face[(corner + 1) % 3], face[(corner + 2) % 3]);
            edges.entry((a.min(b), a.max(b), sides[corner].to_bits())).or_default().push(angle);
        }
    }
    edges.into_values().collect()
}

pub fn boundary_edges(surface: &Conditioned) -> usize {
    opposite_angles(surface).iter().filter(|angles| angles.len() == 1).count()
}

/// `V − E + F` of a surface in which every edge must have two faces.
pub fn closed_euler_characteristic(surface: &Conditioned) -> i64 {
    let edges = opposite_angles(surface);
    assert!(edges.iter().all(|angles| angles.len() == 2), "the surface is not closed");
    (surface.vertices + surface.triangles.len()) as i64 - edges.len() as i64
}
