//! Rejoins the parts of a surface that holes have cut off.

use glam::DVec3;
use mesh::{Adjacency, Mesh, Point, PointIndex, Triangle};

use super::{is_border, loops::boundary_loops, outward};
use crate::shape::Shape;
use crate::triangulation::{Side, Triangulation};

/// The widest gap that is bridged, as a fraction of `√area`.
const WIDEST_GAP: f64 = 0.12;

/// Parts with less than this fraction of the area are not worth a bridge.
const SMALLEST_PART: f64 = 2e-4;

/// How many parts may lie in a row between the largest one and the farthest.
const LONGEST_CHAIN: usize = 4;

/// The least cosine between a bridge and the two faces that it continues, and between their planes.
const LEAST_ALIGNMENT: f64 = 0.3;

/// A boundary edge.
struct Ledge {
    ends: [u32; 2],
    middle: DVec3,
    /// Away from its face, in the face's plane.
    heading: DVec3,
    normal: DVec3,
    component: usize,
}

/// Two faces for each component that faces a hole of the largest, joining it to the hole's rim.
/// The gap around the bridge is then one hole, to be filled like any other.
pub(crate) fn bridges(mesh: &Mesh) -> Vec<Triangle> {
    let (components, areas) = components(mesh);
    let largest = (0..areas.len()).max_by(|&a, &b| areas[a].total_cmp(&areas[b])).unwrap_or(0);
    let total: f64 = areas.iter().sum();
    // Without a dominant part this is a soup of faces or a scene, not one damaged surface.
    if areas.len() == 1 || areas[largest] < 0.3 * total {
        return Vec::new();
    }
    let shape = Shape::oriented(mesh);
    let glued = Triangulation::new(shape.triangles.clone());
    let mut ledges = Vec::new();
    for sides in boundary_loops(&shape, &glued) {
        let component = components[glued.apex(sides[0]) as usize];
        let usable = if component == largest {
            !is_border(&shape, &glued, &sides, areas[largest])
        } else {
            areas[component] > SMALLEST_PART * total
        };
        if usable {
            ledges
                .extend(sides.into_iter().map(|side| Ledge::new(&shape, &glued, side, component)));
        }
    }

    let mut joined: Vec<bool> = (0..areas.len()).map(|component| component == largest).collect();
    let mut taken = vec![false; shape.points.len()];
    let mut faces = Vec::new();
    // Narrow gaps first, so that a part is joined through its neighbour and not past it.
    for reach in [0.25, 0.5].into_iter().chain([1.0; LONGEST_CHAIN]) {
        let (near, far): (Vec<&Ledge>, Vec<&Ledge>) =
            ledges.iter().partition(|ledge| joined[ledge.component]);
        if near.is_empty() || far.is_empty() {
            break;
        }
        let index =
            PointIndex::new(&near.iter().map(|ledge| ledge.middle.into()).collect::<Vec<Point>>());
        let widest = reach * WIDEST_GAP * total.sqrt();
        let offer = |&from: &&Ledge| {
            let to = near[index.nearest(from.middle.into()) as usize];
            Some((from.cost(to, widest)?, from.component, from.ends, to.ends))
        };
        let mut offers: Vec<_> = far.iter().filter_map(offer).collect();
        offers.sort_by(|first, second| first.0.total_cmp(&second.0));
        for (_, component, [a, b], [c, d]) in offers {
            if joined[component] || [a, b, c, d].iter().any(|&vertex| taken[vertex as usize]) {
                continue;
            }
            joined[component] = true;
            [a, b, c, d].into_iter().for_each(|vertex| taken[vertex as usize] = true);
            let edge = |from: u32, to: u32| shape.points[to as usize] - shape.points[from as usize];
            let [c, d] = if edge(a, b).dot(edge(c, d)) > 0.0 { [d, c] } else { [c, d] };
            faces.extend([[b, a, d], [b, d, c]]);
        }
    }
    faces
}

impl Ledge {
    fn new(shape: &Shape, glued: &Triangulation, side: Side, component: usize) -> Self {
        let ends = glued.ends(side);
        Self {
            ends,
            middle: shape.points[ends[0] as usize].midpoint(shape.points[ends[1] as usize]),
            heading: outward(shape, glued, side).normalize_or_zero(),
            normal: shape.area_vector(glued.triangles[side.face()]).normalize_or_zero(),
            component,
        }
    }

    /// The length of a bridge to `other`, counted the more the less straight it is.
    fn cost(&self, other: &Self, widest: f64) -> Option<f64> {
        let (direction, gap) = (other.middle - self.middle).normalize_and_length();
        let facing = self.heading.dot(direction).min(-other.heading.dot(direction));
        let alignment = facing.min(self.normal.dot(other.normal).abs());
        (gap > 0.0 && gap < widest && alignment > LEAST_ALIGNMENT).then(|| gap / alignment.powi(4))
    }
}

/// The component of each vertex, and the area of each component.
fn components(mesh: &Mesh) -> (Vec<usize>, Vec<f64>) {
    let (adjacency, vertex_areas) = (Adjacency::new(mesh), mesh.vertex_areas());
    let mut labels = vec![usize::MAX; mesh.vertex_count()];
    let mut areas = Vec::new();
    for seed in 0..labels.len() {
        if labels[seed] != usize::MAX {
            continue;
        }
        let (mut pending, mut area) = (vec![seed as u32], 0.0);
        while let Some(vertex) = pending.pop() {
            if std::mem::replace(&mut labels[vertex as usize], areas.len()) == usize::MAX {
                area += vertex_areas[vertex as usize];
                pending.extend(adjacency.neighbours(vertex));
            }
        }
        areas.push(area);
    }
    (labels, areas)
}
