//! Welds between parts that are near in space but far apart on the surface.

use glam::DVec3;
use mesh::{Geodesics, Triangle};
use rand::Rng;

use super::subject::{Subject, bump};
use super::{TransformError, Transformed};
use crate::Strength;
use crate::editable::area_normal;
use crate::random::Random;

/// How many faces are considered as the ends of a weld.
const SITES: usize = 2500;
/// Each standard applies only if those before it leave too few welds, as on outspread limbs.
const STANDARDS: [Standard; 3] = [
    Standard { facing: 0.6, detour: 2.0, shortest_path: 0.15 },
    Standard { facing: 0.35, detour: 1.6, shortest_path: 0.1 },
    Standard { facing: 0.3, detour: 1.2, shortest_path: 0.05 },
];
/// The least distance between welds, over `√area`.
const SPACING: f64 = 0.05;
/// The widest gap, over `√area`.
const WIDEST_GAP: f64 = 0.35;
/// Each side is drawn this share of the way across. A long thin tube would carry next to no heat
/// and leave the spectrum as it was.
const PULL: f64 = 0.45;
/// How far around a face the surface is drawn along, over `√area`. More would bend the limb.
const PULL_RADIUS: f64 = 0.025;

/// What the two ends of a weld must satisfy.
#[derive(Clone, Copy)]
struct Standard {
    /// The least cosine between the weld and the outward normal at each end.
    facing: f64,
    /// The least ratio of the path along the surface to the gap.
    detour: f64,
    /// The least length of that path, over `√area`.
    shortest_path: f64,
}

#[derive(Clone, Copy)]
struct Site {
    face: usize,
    triangle: Triangle,
    centre: DVec3,
    outward: DVec3,
}

/// Makes one weld for each level of strength, or as many as there is room for. A weld draws two
/// faces together and replaces them by a tube of six triangles, which adds a handle.
pub(super) fn weld(
    subject: &Subject,
    strength: Strength,
    random: &mut Random,
) -> Result<Transformed, TransformError> {
    let geodesics = Geodesics::new(subject.mesh());
    let mut front = geodesics.front();
    let mut positions = subject.positions();
    let mut removed = vec![false; subject.mesh().triangles().len()];
    let mut tubes: Vec<[Site; 2]> = Vec::new();
    let mut refused: Vec<(usize, DVec3)> = Vec::new();
    let candidates = STANDARDS.into_iter().enumerate().flat_map(|(round, standard)| {
        facing_pairs(subject, standard.facing, random)
            .into_iter()
            .map(move |ends| (round, standard, ends))
    });
    for (round, standard, ends) in candidates {
        let gap = ends[0].centre.distance(ends[1].centre);
        let crowds = |taken: &Site| {
            ends.iter().any(|end| {
                end.centre.distance(taken.centre) < (SPACING * subject.size).max(0.3 * gap)
                    || end.triangle.iter().any(|vertex| taken.triangle.contains(vertex))
            })
        };
        // Next to a refused pair the answer would be the same, and a wide march is costly.
        let repeats = |&(when, place): &(usize, DVec3)| {
            when == round && place.distance(ends[0].centre) < 0.25 * gap
        };
        if tubes.as_flattened().iter().any(crowds) || refused.iter().any(repeats) {
            continue;
        }
        let reach = (standard.detour * gap).max(standard.shortest_path * subject.size);
        let nearby = front.ball(ends[0].triangle[0], reach);
        if nearby.iter().any(|(vertex, _)| ends[1].triangle.contains(vertex))
            || ends[0].triangle.iter().any(|vertex| ends[1].triangle.contains(vertex))
        {
            refused.push((round, ends[0].centre));
            continue;
        }
        let [start, end] = ends.map(|site| centroid(site.triangle.map(|v| positions[v as usize])));
        for (site, across) in [(ends[0], end - start), (ends[1], start - end)] {
            removed[site.face] = true;
            let radius = PULL_RADIUS * subject.size;
            // The face itself moves rigidly. Tilted, it would twist the tube.
            let [a, b, c] = subject.corners(site.triangle);
            let plateau = a.distance(b).max(a.distance(c));
            for (vertex, distance) in front.ball(site.triangle[0], plateau + radius) {
                positions[vertex as usize] +=
                    PULL * bump((distance - plateau).max(0.0), radius) * across;
            }
        }
        tubes.push(ends);
        if tubes.len() == strength.get() as usize {
            break;
        }
    }
    if tubes.is_empty() {
        return Err(TransformError::NothingToWeld);
    }
    let mut triangles = subject.faces_without(&removed);
    triangles.extend(tubes.iter().flat_map(|[a, b]| tube(a.triangle, b.triangle, &positions)));
    subject.with_all_vertices(&positions, Some(triangles))
}

fn centroid([a, b, c]: [DVec3; 3]) -> DVec3 {
    (a + b + c) / 3.0
}

/// Each random site with the nearest one that faces it, roughly in order of their gap.
fn facing_pairs(subject: &Subject, facing: f64, random: &mut Random) -> Vec<[Site; 2]> {
    let outward_sign = winding(subject);
    let sites: Vec<Site> = (0..SITES)
        .map(|_| {
            let (face, triangle) = subject.random_face(random);
            let corners = subject.corners(triangle);
            let outward = outward_sign * area_normal(corners).normalize_or_zero();
            Site { face, triangle, centre: centroid(corners), outward }
        })
        .collect();
    let mut pairs = Vec::new();
    for site in &sites {
        let (mut nearest, mut partner) = ((WIDEST_GAP * subject.size).powi(2), None);
        for other in &sites {
            let across = other.centre - site.centre;
            let squared = across.length_squared();
            if squared < nearest
                && site.outward.dot(across).min(-other.outward.dot(across))
                    > facing * squared.sqrt()
            {
                (nearest, partner) = (squared, Some(other));
            }
        }
        if let Some(&partner) = partner {
            pairs.push((nearest * random.random_range(1.0..2.0), [*site, partner]));
        }
    }
    pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
    pairs.into_iter().map(|(_, ends)| ends).collect()
}

/// The sign of the enclosed volume: 1 if the faces' normals point out, −1 if they point in.
fn winding(subject: &Subject) -> f64 {
    let positions = subject.positions();
    let middle = positions.iter().sum::<DVec3>() / positions.len() as f64;
    let cones = subject.mesh().triangles().iter().map(|&triangle| {
        let corners = subject.corners(triangle);
        area_normal(corners).dot(corners[0] - middle)
    });
    cones.sum::<f64>().signum()
}

/// The least twisted prism between two faces that look at each other, wound as they were.
fn tube(near: Triangle, [a, b, c]: Triangle, positions: &[DVec3]) -> [Triangle; 6] {
    let twist = |far: &Triangle| -> f64 {
        (0..3)
            .map(|i| positions[near[i] as usize].distance_squared(positions[far[i] as usize]))
            .sum()
    };
    let mut turns = [[c, b, a], [b, a, c], [a, c, b]];
    turns.sort_by(|a, b| twist(a).total_cmp(&twist(b)));
    let far = turns[0];
    std::array::from_fn(|wall| {
        let (i, j) = (wall / 2, (wall / 2 + 1) % 3);
        if wall % 2 == 0 { [near[i], near[j], far[j]] } else { [near[i], far[j], far[i]] }
    })
}
