//! Finds the closed chains of boundary edges.

use glam::DVec3;

use crate::shape::Shape;
use crate::triangulation::{Across, Side, Triangulation};

/// The boundary loops of `shape`, each as its sides in the order of their faces' winding.
///
/// Where several fans of faces meet at a vertex, a loop crosses the gap between two of them. So
/// holes that touch stay apart, and an island that hangs by a vertex is part of the shore.
pub(super) fn boundary_loops(shape: &Shape, glued: &Triangulation) -> Vec<Vec<Side>> {
    let boundary = glued.sides().filter(|&side| glued.across(side) == Across::Boundary);
    let mut fans: Vec<Fan> = boundary.filter_map(|side| Fan::after(side, shape, glued)).collect();
    fans.sort_by_key(|fan| fan.vertex);
    let mut successors = std::collections::BTreeMap::new();
    for around in fans.chunk_by_mut(|first, second| first.vertex == second.vertex) {
        let normal = around.iter().map(|fan| fan.normal).sum::<DVec3>().normalize_or_zero();
        let first = around[0].heading.reject_from_normalized(normal);
        let bearing =
            |fan: &Fan| fan.heading.dot(normal.cross(first)).atan2(fan.heading.dot(first));
        around.sort_by(|a, b| bearing(a).total_cmp(&bearing(b)));
        for (index, fan) in around.iter().enumerate() {
            successors.insert(fan.arriving, around[(index + 1) % around.len()].leaving);
        }
    }
    let mut loops = Vec::new();
    while let Some((start, mut side)) = successors.pop_first() {
        let mut chain = vec![start];
        while let Some(next) = successors.remove(&side) {
            chain.push(side);
            side = next;
        }
        if side == start {
            loops.push(chain);
        }
    }
    loops
}

/// The faces around a vertex from one boundary side to the next.
struct Fan {
    vertex: u32,
    arriving: Side,
    leaving: Side,
    normal: DVec3,
    /// From the vertex into the fan.
    heading: DVec3,
}

impl Fan {
    /// The fan at the end of `arriving`, unless it meets a junction or a change of winding.
    fn after(arriving: Side, shape: &Shape, glued: &Triangulation) -> Option<Self> {
        let vertex = glued.ends(arriving)[1];
        let point = |vertex: u32| shape.points[vertex as usize];
        let heading =
            point(glued.apex(arriving)) + point(glued.ends(arriving)[0]) - 2.0 * point(vertex);
        let mut leaving = arriving.next();
        let mut normal = DVec3::ZERO;
        loop {
            normal += shape.area_vector(glued.triangles[leaving.face()]);
            match glued.across(leaving) {
                Across::Boundary => {
                    return Some(Self { vertex, arriving, leaving, normal, heading });
                }
                Across::Twin(twin) if glued.ends(twin)[1] == vertex => leaving = twin.next(),
                _ => return None,
            }
        }
    }
}
