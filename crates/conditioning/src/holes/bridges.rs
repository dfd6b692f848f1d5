//! Rejoins the parts of a surface that holes have cut off.

use std::collections::HashMap;

use glam::DVec3;
use mesh::{DisjointSets, Mesh, Point, PointIndex, Triangle};

use super::{Opening, component_areas, openings, outward};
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

/// A loop that is wider than this is the border of a sheet. It takes a bridge only from a loop
/// that faces it with the second fraction of its edges, as the other half of a cut body does.
const BORDER_WIDTH: f64 = 0.4;
const FACING_SHARE: f64 = 0.6;

/// Only this many of the largest open parts gather pieces, which bounds the work on a heap of faces.
const MOST_HOSTS: usize = 64;

/// A boundary edge.
struct Ledge {
    ends: [u32; 2],
    middle: DVec3,
    /// Away from its face, in the face's plane.
    heading: DVec3,
    normal: DVec3,
    /// The first vertex of its component.
    component: usize,
    /// The index of its loop.
    opening: usize,
}

/// Two faces for each component that faces a hole of a larger one, joining it to the hole's rim.
/// The gap around the bridge is then one hole, to be filled like any other.
///
/// Every size is relative to the body being gathered, so other objects in the file change nothing.
pub(crate) fn bridges(mesh: &Mesh) -> Vec<Triangle> {
    let components = DisjointSets::connected(mesh.vertex_count(), mesh.triangles()).roots();
    let (shape, glued) = Shape::oriented(mesh);
    let areas = component_areas(&shape);
    let openings = openings(&shape, &glued);
    let mut ledges = Vec::new();
    for (opening, Opening { sides, .. }) in openings.iter().enumerate() {
        let component = components[glued.apex(sides[0]) as usize] as usize;
        ledges
            .extend(sides.iter().map(|&side| Ledge::new(&shape, &glued, side, component, opening)));
    }
    let mut hosts: Vec<usize> = ledges.iter().map(|ledge| ledge.component).collect();
    hosts.sort_by(|&a, &b| areas[b].total_cmp(&areas[a]).then(a.cmp(&b)));
    hosts.dedup();
    let mut site = Site {
        body_of: vec![None; areas.len()],
        taken: vec![false; areas.len()],
        faces: Vec::new(),
        points: &shape.points,
        openings: &openings,
        ledges: &ledges,
        areas: &areas,
    };
    for host in hosts.into_iter().take(MOST_HOSTS) {
        if site.body_of[host].is_none() {
            site.gather(host);
        }
    }
    site.faces
}

/// The bridges so far, and what they are built from.
struct Site<'a> {
    /// For each component, the host that it has been joined to.
    body_of: Vec<Option<usize>>,
    /// Whether each vertex holds a bridge.
    taken: Vec<bool>,
    faces: Vec<Triangle>,
    points: &'a [DVec3],
    openings: &'a [Opening],
    ledges: &'a [Ledge],
    areas: &'a [f64],
}

impl Site<'_> {
    /// Joins to `host` the free components that face it, or face one that is joined to it.
    fn gather(&mut self, host: usize) {
        self.body_of[host] = Some(host);
        let mut area = self.areas[host];
        // Narrow gaps first, so that a part is joined through its neighbour and not past it.
        for reach in [0.25, 0.5].into_iter().chain([1.0; LONGEST_CHAIN]) {
            for (component, [a, b], [c, d]) in self.offers(host, area, reach) {
                let is_taken = [a, b, c, d].iter().any(|&vertex| self.taken[vertex as usize]);
                if is_taken || self.body_of[component].is_some() {
                    continue;
                }
                self.body_of[component] = Some(host);
                area += self.areas[component];
                [a, b, c, d].into_iter().for_each(|vertex| self.taken[vertex as usize] = true);
                let edge =
                    |from: u32, to: u32| self.points[to as usize] - self.points[from as usize];
                let [c, d] = if edge(a, b).dot(edge(c, d)) > 0.0 { [d, c] } else { [c, d] };
                self.faces.extend([[b, a, d], [b, d, c]]);
            }
        }
    }

    /// The possible bridges to the body of `host`, which has the given `area`, the cheapest first:
    /// a free component, the ends of its ledge, and those of the body's.
    fn offers(&self, host: usize, area: f64, reach: f64) -> Vec<(usize, [u32; 2], [u32; 2])> {
        let is_near = |ledge: &&Ledge| self.body_of[ledge.component] == Some(host);
        let near: Vec<&Ledge> = self.ledges.iter().filter(is_near).collect();
        let index =
            PointIndex::new(&near.iter().map(|ledge| ledge.middle.into()).collect::<Vec<Point>>());
        let (mut offers, mut facing) = (Vec::new(), HashMap::<_, f64>::new());
        for from in self.ledges.iter().filter(|ledge| self.body_of[ledge.component].is_none()) {
            if self.areas[from.component] > SMALLEST_PART * area
                && let to = near[index.nearest(from.middle.into()) as usize]
                && let Some(cost) = from.cost(to, reach * WIDEST_GAP * area.sqrt())
            {
                *facing.entry((from.opening, to.opening)).or_default() += 1.0;
                offers.push((cost, from, to));
            }
        }
        offers.retain(|(_, from, to)| {
            let edges = self.openings[from.opening].sides.len() as f64;
            to.component != host
                || self.openings[to.opening].width <= BORDER_WIDTH
                || facing[&(from.opening, to.opening)] >= FACING_SHARE * edges
        });
        offers.sort_by(|first, second| first.0.total_cmp(&second.0));
        offers.into_iter().map(|(_, from, to)| (from.component, from.ends, to.ends)).collect()
    }
}

impl Ledge {
    fn new(
        shape: &Shape,
        glued: &Triangulation,
        side: Side,
        component: usize,
        opening: usize,
    ) -> Self {
        let ends = glued.ends(side);
        Self {
            ends,
            middle: shape.points[ends[0] as usize].midpoint(shape.points[ends[1] as usize]),
            heading: outward(shape, glued, side).normalize_or_zero(),
            normal: shape.area_vector(glued.triangles[side.face()]).normalize_or_zero(),
            component,
            opening,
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
