//! Evens out a rim that was cut along the edges of the mesh.
//!
//! Its saw teeth belong to the meshing and not to the shape, but they hold heat as any tip does, and
//! so change the descriptor all along the rim.

use glam::DVec3;
use mesh::Triangle;

use super::loops::boundary_loops;
use crate::log::{Log, counted};
use crate::shape::Shape;
use crate::triangulation::{Side, Triangulation};
use crate::verdict::Degree;

/// A rim has a notch where it turns away from the surface by more than this, in radians, and the
/// turn before or after it is at least half as sharp the other way.
const NOTCH: f64 = 0.7;

/// The fraction of a rim's vertices that are notches: on a drawn outline, and on a saw.
const NOTCH_SHARE: [f64; 2] = [0.05, 0.1];

/// Notches that would add the first fraction of the area are part of the shape.
const NOTCH_AREA: [f64; 2] = [0.05, 0.025];

/// Closing a notch can leave a wider one.
const ROUNDS: usize = 3;

/// Closes the notches of saw-toothed rims with one face each.
pub(crate) fn even_rims(shape: &mut Shape, glued: &mut Triangulation, log: &mut Log) {
    let (faces, area) = (shape.triangles.len(), shape.area());
    for _ in 0..ROUNDS {
        glued.follow(&shape.triangles);
        let before = shape.triangles.len();
        for sides in boundary_loops(shape, glued) {
            let mut notches = notches(shape, glued, &sides);
            let size = |&face: &Triangle| shape.area_vector(face).length();
            let degree = Degree::ramp(notches.len() as f64 / sides.len() as f64, NOTCH_SHARE)
                .and(Degree::ramp(notches.iter().map(size).sum::<f64>() / area, NOTCH_AREA));
            notches.sort_by(|first, second| size(first).total_cmp(&size(second)));
            notches.truncate((degree.get() * notches.len() as f64) as usize);
            shape.triangles.extend(notches);
        }
        if shape.triangles.len() == before {
            break;
        }
    }
    if shape.triangles.len() > faces {
        let added = counted(shape.triangles.len() - faces, "face", "faces");
        log.actions.push(format!("evened out a jagged rim with {added}"));
    }
}

/// The face that would close each notch of the loop `sides`. Of two neighbours, the sharper counts.
fn notches(shape: &Shape, glued: &Triangulation, sides: &[Side]) -> Vec<Triangle> {
    let count = sides.len();
    let corner = |at: usize| {
        let ([a, b], [_, c]) = (glued.ends(sides[at]), glued.ends(sides[(at + 1) % count]));
        [c, b, a]
    };
    let turn = |at: usize| {
        let [c, b, a] = shape.corners(corner(at));
        let faces = [sides[at], sides[(at + 1) % count]].map(|side| glued.triangles[side.face()]);
        let normals = faces.map(|face| shape.area_vector(face).normalize_or_zero());
        let normal = normals.into_iter().sum::<DVec3>().normalize_or_zero();
        (c - b).cross(b - a).dot(normal).atan2((c - b).dot(b - a))
    };
    let turns: Vec<f64> = (0..count).map(turn).collect();
    let is_notch = |&at: &usize| {
        let [before, after] = [count - 1, 1].map(|step| turns[(at + step) % count]);
        let [c, _, a] = corner(at);
        a != c && turns[at] > NOTCH.max(before).max(after) && before.min(after) < -0.5 * NOTCH
    };
    (0..count).filter(is_notch).map(corner).collect()
}
