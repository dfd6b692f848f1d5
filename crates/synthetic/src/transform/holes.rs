//! Transformations that remove faces.

use mesh::{Adjacency, Geodesics};
use rand::Rng;

use super::subject::Subject;
use super::{TransformError, Transformed};
use crate::random::Random;
use crate::{Strength, Transformation};

const AREA_LEFT: [f64; 5] = [0.92, 0.85, 0.78, 0.70, 0.63];
/// Many small holes, as in the benchmark. A few large ones would often cut the trunk in two.
const HOLES: [usize; 5] = [20, 40, 60, 80, 100];
/// How far the share of area left may miss its target before the mesh counts as too coarse.
const AREA_TOLERANCE: f64 = 0.03;

const MICRO_HOLES_PER_LEVEL: usize = 100;
/// A coarse mesh gets fewer micro-holes: for each level, one in this many faces.
const FACES_PER_MICRO_HOLE: usize = 100;
const DRAWS_PER_MICRO_HOLE: usize = 50;

/// Grows geodesic discs one after another, each until it has removed its share of the area.
pub(super) fn holes(
    subject: &Subject,
    strength: Strength,
    random: &mut Random,
) -> Result<Transformed, TransformError> {
    let mesh = subject.mesh();
    let (adjacency, geodesics) = (Adjacency::new(mesh), Geodesics::new(mesh));
    let mut front = geodesics.front();
    let area = subject.size.powi(2);
    let shares: Vec<f64> =
        (0..strength.pick(HOLES)).map(|_| random.random_range(0.4f64..1.0).powi(2)).collect();
    let area_per_share = (1.0 - strength.pick(AREA_LEFT)) * area / shares.iter().sum::<f64>();

    let mut removed = vec![false; mesh.triangles().len()];
    let mut owed = 0.0;
    for share in shares {
        owed += share * area_per_share;
        // A disc that exhausts a small component goes on from a new centre.
        while owed > 0.0 {
            let (face, [centre, ..]) = subject.random_face(random);
            if removed[face] {
                continue;
            }
            // Several times the radius of a flat disc, since on a thin limb area grows slowly.
            for (vertex, _) in front.ball(centre, 2.0 * owed.sqrt()) {
                for &face in adjacency.faces(vertex) {
                    if owed > 0.0 && !std::mem::replace(&mut removed[face as usize], true) {
                        owed -= subject.area(mesh.triangles()[face as usize]);
                    }
                }
            }
        }
    }
    if -owed > AREA_TOLERANCE * area {
        return Err(subject.too_coarse(Transformation::Holes));
    }
    subject.with_used_vertices(subject.faces_without(&removed))
}

/// Removes single triangles that touch neither each other nor a boundary, so no vertex is lost.
pub(super) fn micro_holes(
    subject: &Subject,
    strength: Strength,
    random: &mut Random,
) -> Result<Transformed, TransformError> {
    let editable = subject.editable();
    let faces = subject.mesh().triangles().len();
    let wanted =
        strength.get() as usize * MICRO_HOLES_PER_LEVEL.min(faces.div_ceil(FACES_PER_MICRO_HOLE));
    let mut removed = vec![false; faces];
    let mut on_rim = vec![false; editable.positions.len()];
    let mut made = 0;
    for _ in 0..DRAWS_PER_MICRO_HOLE * wanted {
        let (face, triangle) = subject.random_face(random);
        if triangle.iter().any(|&vertex| on_rim[vertex as usize] || editable.is_open(vertex)) {
            continue;
        }
        removed[face] = true;
        triangle.iter().for_each(|&vertex| on_rim[vertex as usize] = true);
        made += 1;
        if made == wanted {
            return subject
                .with_all_vertices(&editable.positions, Some(subject.faces_without(&removed)));
        }
    }
    Err(subject.too_coarse(Transformation::MicroHoles))
}
