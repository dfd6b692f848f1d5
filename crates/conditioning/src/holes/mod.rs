//! Closes holes with patches that continue the surface around them.

mod bridges;
mod fairing;
mod least_squares;
mod loops;
mod patch;
mod shore;
mod span;

use glam::DVec3;

pub(crate) use self::bridges::bridges;
use self::patch::{Patch, Relaxation};
use self::shore::Coast;
use crate::counted;
use crate::shape::Shape;
use crate::triangulation::{Side, Triangulation};

/// A loop is the border of an open sheet, not a hole, when the largest shadow that it encloses is
/// more than this fraction of the sheet's area. A hemisphere's is a half.
const LARGEST_SHADOW: f64 = 0.4;

/// It is a border too when spanning it takes more than this fraction of the sheet's area.
const LARGEST_PATCH: f64 = 0.8;

/// Away from their rims, patches are as dense as a mesh of the surface with this many vertices.
const DENSITY: f64 = 5000.0;

/// How many times a patch is remeshed and bent towards the curvature around it.
const FAIRING_ROUNDS: usize = 6;

/// Adds a patch to `shape` for each hole, and says what was done.
pub(crate) fn fill(shape: &mut Shape) -> Option<String> {
    let glued = Triangulation::new(shape.triangles.clone());
    let loops = loops::boundary_loops(shape, &glued);
    if loops.is_empty() {
        return None;
    }
    let (coast, sheets) = (Coast::new(shape.points.len(), &glued), sheet_areas(shape, &glued));
    let (area, vertices) = (shape.area(), shape.points.len());
    let spacing = (area / DENSITY).sqrt();
    let mut filled = 0;
    for mut sides in loops {
        let sheet = sides.iter().map(|side| sheets[side.face()]).fold(0.0, f64::max);
        if is_border(shape, &glued, &sides, sheet) {
            continue;
        }
        // A patch runs along each edge against the face that is already there.
        sides.reverse();
        let rim: Vec<u32> = sides.iter().map(|&side| glued.ends(side)[1]).collect();
        let corners: Vec<DVec3> = rim.iter().map(|&vertex| shape.points[vertex as usize]).collect();
        let headings: Vec<DVec3> = sides.iter().map(|&side| outward(shape, &glued, side)).collect();
        let mut patch = Patch::spanning(&corners, &headings);
        if patch.area() > LARGEST_PATCH * sheet {
            continue;
        }
        let shore = coast.shore(shape, &glued, &rim);
        patch.remesh(spacing, Relaxation::Free);
        fairing::thin_plate(&mut patch, &shore);
        for _ in 0..FAIRING_ROUNDS {
            patch.remesh(spacing, Relaxation::Tangential);
            fairing::match_curvature(&mut patch, &shore, spacing);
        }
        let added = (shape.points.len() as u32..).take(patch.new_points().len());
        let global: Vec<u32> = rim.into_iter().chain(added).collect();
        shape
            .triangles
            .extend(patch.triangles().iter().map(|face| face.map(|v| global[v as usize])));
        shape.points.extend_from_slice(patch.new_points());
        filled += 1;
    }
    (filled > 0).then(|| {
        format!(
            "filled {} with {}, adding {:.1}% to the area",
            counted(filled, "hole", "holes"),
            counted(shape.points.len() - vertices, "vertex", "vertices"),
            100.0 * (shape.area() / area - 1.0)
        )
    })
}

/// Whether the loop `sides` is plainly the outer border of a sheet of the given area.
fn is_border(shape: &Shape, glued: &Triangulation, sides: &[Side], sheet: f64) -> bool {
    let hub = glued.ends(sides[0])[0];
    let sector = |&side: &Side| {
        let [from, to] = glued.ends(side);
        shape.area_vector([hub, from, to])
    };
    sides.iter().map(sector).sum::<DVec3>().length() > LARGEST_SHADOW * sheet
}

/// `side` turned by a right angle, to point away from its face in the face's plane.
fn outward(shape: &Shape, glued: &Triangulation, side: Side) -> DVec3 {
    let [from, to] = glued.ends(side).map(|vertex| shape.points[vertex as usize]);
    (to - from).cross(shape.area_vector(glued.triangles[side.face()]).normalize_or_zero())
}

/// For each face, the area of all those joined to it by edges.
fn sheet_areas(shape: &Shape, glued: &Triangulation) -> Vec<f64> {
    let mut areas = vec![0.0; glued.triangles.len()];
    for piece in glued.pieces() {
        let area =
            piece.iter().map(|&(face, _)| shape.area_vector(glued.triangles[face]).length()).sum();
        piece.iter().for_each(|&(face, _)| areas[face] = area);
    }
    areas
}
