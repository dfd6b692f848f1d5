//! Shared shapes and measurements.

use std::collections::HashSet;
use std::sync::LazyLock;

use glam::DVec3;
use mesh::{Components, Defects, Mesh, Surface};
use synthetic::{Figure, Species, Transformation};

pub static FIGURES: LazyLock<[(Species, Figure); 8]> =
    LazyLock::new(|| Species::ALL.map(|species| (species, Figure::new(species, 0))));

pub fn human() -> &'static Mesh {
    FIGURES[0].1.rest()
}

/// Those that need no skeleton.
pub fn generic() -> impl Iterator<Item = Transformation> {
    Transformation::ALL.into_iter().filter(|&kind| kind != Transformation::Isometry)
}

pub fn points(mesh: &Mesh) -> Vec<DVec3> {
    mesh.positions().iter().map(|&point| point.into()).collect()
}

pub fn mapped(mesh: &Mesh, map: impl Fn(DVec3) -> DVec3) -> Mesh {
    let positions = points(mesh).into_iter().map(|point| map(point).to_array()).collect();
    Mesh::new(positions, mesh.triangles().to_vec()).unwrap()
}

pub fn defects(mesh: &Mesh) -> Defects {
    Surface::new(mesh, Components::All).unwrap().defects().clone()
}

pub fn euler_characteristic(mesh: &Mesh) -> i64 {
    let sides = mesh.triangles().iter().flat_map(|&[a, b, c]| [(a, b), (b, c), (c, a)]);
    let edges: HashSet<_> = sides.map(|(a, b)| (a.min(b), a.max(b))).collect();
    (mesh.vertex_count() + mesh.triangles().len()) as i64 - edges.len() as i64
}

/// Panics unless the mesh is one closed, oriented manifold.
#[track_caller]
pub fn genus(mesh: &Mesh) -> i64 {
    let mut flawless = Defects::default();
    flawless.components = 1;
    assert_eq!(defects(mesh), flawless);
    1 - euler_characteristic(mesh) / 2
}

pub fn volume(mesh: &Mesh) -> f64 {
    let points = points(mesh);
    let corners = mesh.triangles().iter().map(|face| face.map(|vertex| points[vertex as usize]));
    corners.map(|[a, b, c]| a.cross(b).dot(c) / 6.0).sum()
}

/// In degrees.
pub fn smallest_angle(mesh: &Mesh) -> f64 {
    let angles = mesh.edge_lengths().into_iter().map(|mut sides| {
        sides.sort_by(f64::total_cmp);
        let [a, b, c] = sides;
        ((b * b + c * c - a * a) / (2.0 * b * c)).acos().to_degrees()
    });
    angles.fold(60.0, f64::min)
}

pub fn displacements(from: &Mesh, to: &Mesh) -> Vec<DVec3> {
    assert_eq!(from.vertex_count(), to.vertex_count());
    std::iter::zip(points(from), points(to)).map(|(a, b)| b - a).collect()
}

pub fn rms_displacement(from: &Mesh, to: &Mesh) -> f64 {
    let squares: f64 = displacements(from, to).iter().map(|step| step.length_squared()).sum();
    (squares / from.vertex_count() as f64).sqrt()
}

/// The relative change in length of every side of every triangle, ascending.
pub fn strains(from: &Mesh, to: &Mesh) -> Vec<f64> {
    assert_eq!(from.triangles(), to.triangles());
    let sides = |mesh: &Mesh| mesh.edge_lengths().into_flattened();
    let mut strains: Vec<_> =
        std::iter::zip(sides(from), sides(to)).map(|(a, b)| (b / a - 1.0).abs()).collect();
    strains.sort_by(f64::total_cmp);
    strains
}
