//! Articulated figures, generated in code.
//!
//! An anatomy describes the half `x ≥ 0` as solids on bones. Their smooth union is polygonised,
//! remeshed, mirrored and bound to the skeleton.

mod anatomy;
mod body;
mod field;
mod polygonise;
mod remesh;
mod skin;

use glam::DVec3;
use mesh::{Components, Mesh, Surface, Triangle};

use crate::{Species, Strength, random};
use body::Body;
use field::Field;
use skin::Skin;

/// Every figure has this area, about that of a person in square centimetres, so that size alone
/// tells no two apart.
const AREA: f64 = 20_000.0;

/// How far a variant strays from the standard proportions. If parts fuse into a handle, the next
/// is tried; the last is the standard body, which has none.
const VARIATIONS: [f64; 5] = [1.0, 0.8, 0.6, 0.3, 0.0];

/// Tags that keep the figures' random streams apart from the transformations'.
const PROPORTIONS: u64 = 1;
const POSES: u64 = 2;

/// A closed surface of genus 0 on a skeleton: mirror-symmetric in x, z up, facing −y.
#[derive(Debug, Clone)]
pub struct Figure {
    species: Species,
    rest: Mesh,
    symmetry: Vec<u32>,
    skin: Skin,
}

impl Figure {
    /// Variant 0 is the standard figure. Any other is an individual with proportions and a
    /// triangulation of its own.
    pub fn new(species: Species, variant: u32) -> Self {
        let standard = anatomy::of(species);
        if variant == 0 {
            return Self::build(species, &standard).expect("every standard body is a sphere");
        }
        let mut random = random::stream([variant.into(), species as u64, 0, PROPORTIONS]);
        VARIATIONS
            .into_iter()
            .find_map(|amount| Self::build(species, &standard.varied(amount, &mut random)))
            .expect("every standard body is a sphere")
    }

    /// The figure in its symmetric rest pose.
    pub fn rest(&self) -> &Mesh {
        &self.rest
    }

    /// For each vertex, the one at its exact mirror image in the rest pose.
    pub fn symmetry(&self) -> &[u32] {
        &self.symmetry
    }

    /// A random, asymmetric, nearly isometric pose, with the vertices and faces of
    /// [`rest`](Self::rest). Joint angles grow with `strength`.
    pub fn pose(&self, strength: Strength, seed: u64) -> Mesh {
        let mut random = random::stream([seed, self.species as u64, strength.get().into(), POSES]);
        let reach = strength.pick([0.3, 0.475, 0.65, 0.825, 1.0]);
        let positions = self.skin.pose(self.rest.positions(), reach, &mut random);
        Mesh::new(positions, self.rest.triangles().to_vec())
            .expect("rigid motions keep positions finite")
    }

    /// `None` if the body's surface is not a topological sphere.
    fn build(species: Species, body: &Body) -> Option<Self> {
        let field = Field::new(body);
        let (mut positions, mut triangles) =
            remesh::remesh(polygonise::half(&field, body.cell)?, &field);
        let symmetry = mirror(&mut positions, &mut triangles);
        let unscaled =
            Mesh::new(positions.iter().map(DVec3::to_array).collect(), triangles).ok()?;
        if !is_sphere(&unscaled) {
            return None;
        }
        let scale = (AREA / unscaled.area()).sqrt();
        let skin = Skin::bind(body, &field, &unscaled, scale);
        let points = positions.iter().map(|&point| (scale * point).to_array()).collect();
        let rest = Mesh::new(points, unscaled.into_parts().1).ok()?;
        Some(Self { species, rest, symmetry, skin })
    }
}

/// Adds the half `x < 0`, sharing the vertices on the plane, and returns the involution.
fn mirror(positions: &mut Vec<DVec3>, triangles: &mut Vec<Triangle>) -> Vec<u32> {
    let mut symmetry: Vec<u32> = (0..positions.len() as u32).collect();
    for vertex in 0..positions.len() {
        let point = positions[vertex];
        if point.x != 0.0 {
            symmetry[vertex] = positions.len() as u32;
            symmetry.push(vertex as u32);
            positions.push(point.with_x(-point.x));
        }
    }
    let images: Vec<_> =
        triangles.iter().map(|&[a, b, c]| [a, c, b].map(|v| symmetry[v as usize])).collect();
    triangles.extend(images);
    symmetry
}

fn is_sphere(mesh: &Mesh) -> bool {
    mesh.triangles().len() + 4 == 2 * mesh.vertex_count()
        && Surface::new(mesh, Components::All).is_ok_and(|surface| {
            let found = surface.defects();
            found.components == 1 && found.boundary_edges == 0 && found.repairs().is_empty()
        })
}
