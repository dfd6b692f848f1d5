//! The faces that close one hole, and their remeshing.

use std::collections::HashSet;

use glam::DVec3;
use mesh::Triangle;

use super::span::span;
use crate::delaunay::cosine;
use crate::shape::{area_vector, vertex_normals};
use crate::triangulation::Triangulation;

/// A loop of at most this many edges is closed by a fan around one new vertex.
const LONGEST_FAN: usize = 8;

/// How fast the wanted edge length grows with the distance from the rim.
const GRADING: f64 = 0.6;

/// Each pass halves the long edges, so this spans any ratio of hole to edge that a mesh can have.
const MOST_SPLIT_PASSES: usize = 20;

/// Which way vertices may move to even out the faces.
#[derive(Clone, Copy)]
pub(super) enum Relaxation {
    /// Any way, which untangles the patch and flattens it.
    Free,
    /// Along the patch, which keeps its shape.
    Tangential,
}

/// A disc with its own numbering: the vertices of the rim in order, then the new ones.
///
/// No edge but the rim's own joins two rim vertices. The patch therefore never repeats an edge of
/// the surface, and the rim may pass through a vertex of the surface twice.
pub(super) struct Patch {
    pub(super) points: Vec<DVec3>,
    /// The number of rim vertices.
    pub(super) rim: usize,
    /// For each edge of the rim, a point just past it in the plane of the face that it bounds.
    beyond: Vec<DVec3>,
    glued: Triangulation,
    edges: HashSet<[u32; 2]>,
    /// The edge length wanted at each vertex, which grows away from the rim.
    spacing: Vec<f64>,
}

impl Patch {
    /// Spans the polygon `rim`, with faces wound as it is. `headings` cross its edges into the
    /// hole, tangent to the surface and as long as the edges.
    pub(super) fn spanning(rim: &[DVec3], headings: &[DVec3]) -> Self {
        let count = rim.len();
        let after = |index: usize| (index + 1) % count;
        let beyond: Vec<DVec3> =
            (0..count).map(|i| rim[i].midpoint(rim[after(i)]) + 0.7 * headings[i]).collect();
        let mut points = rim.to_vec();
        let mut faces = Vec::new();
        let mut spacing: Vec<f64> = (0..count).map(|i| rim[i].distance(rim[after(i)])).collect();
        for _ in 0..2 {
            spacing = (0..count)
                .map(|i| (spacing[(i + count - 1) % count] + spacing[i] + spacing[after(i)]) / 3.0)
                .collect();
        }
        if count <= LONGEST_FAN {
            points.push(rim.iter().sum::<DVec3>() / count as f64);
            spacing.push(spacing.iter().sum::<f64>() / count as f64);
            faces.extend((0..count).map(|i| [i, after(i), count]));
        } else {
            // A collar of new vertices, one to every two edges, runs smoothly past the rim's teeth.
            let studs = count / 2;
            let mut normals = Vec::new();
            let stud = |edge: usize| count + edge * studs / count;
            for index in 0..studs {
                let centre = (2 * index + 1) * count / (2 * studs);
                let window = (0..5).map(|step| rim[(centre + count + step - 2) % count]);
                points.push(window.sum::<DVec3>() / 5.0);
                let outward =
                    |edge: usize| area_vector([rim[edge], rim[after(edge)], beyond[edge]]);
                let window = (0..6).map(|step| outward((centre + count + step - 3) % count));
                normals.push(window.sum::<DVec3>().normalize_or_zero());
                spacing.push(1.5 * spacing[centre]);
            }
            for edge in 0..count {
                faces.push([edge, after(edge), stud(edge)]);
                if stud(edge) != stud(after(edge)) {
                    faces.push([after(edge), stud(after(edge)), stud(edge)]);
                }
            }
            faces.extend(
                span(&points[count..], &normals).into_iter().map(|face| face.map(|i| count + i)),
            );
        }
        let glued =
            Triangulation::new(faces.into_iter().map(|face| face.map(|v| v as u32)).collect());
        let edges = glued.sides().map(|side| sorted(glued.ends(side))).collect();
        Self { points, rim: count, beyond, glued, edges, spacing }
    }

    pub(super) fn triangles(&self) -> &[Triangle] {
        &self.glued.triangles
    }

    pub(super) fn new_points(&mut self) -> &mut [DVec3] {
        &mut self.points[self.rim..]
    }

    pub(super) fn area(&self) -> f64 {
        let area = |face: &Triangle| area_vector(face.map(|v| self.points[v as usize])).length();
        self.triangles().iter().map(area).sum()
    }

    /// Makes the faces well shaped, with edges of about `longest` or, near the rim, of its own.
    pub(super) fn remesh(&mut self, longest: f64, relaxation: Relaxation) {
        self.flip();
        for _ in 0..MOST_SPLIT_PASSES {
            if !self.split(longest) {
                break;
            }
            self.flip();
        }
        for _ in 0..2 {
            for _ in 0..3 {
                self.relax(relaxation);
            }
            self.flip();
        }
    }

    fn distance(&self, a: u32, b: u32) -> f64 {
        self.points[a as usize].distance(self.points[b as usize])
    }

    /// Halves the edges that are too long, and says whether there were any.
    fn split(&mut self, longest: f64) -> bool {
        let before = self.points.len();
        for side in self.glued.sides() {
            let Some(diamond) = self.glued.diamond(side) else { continue };
            let [a, b, c, d] = diamond.vertices;
            let length = self.distance(a, b);
            let near = self.spacing[a as usize].min(self.spacing[b as usize]);
            let wanted = (near + GRADING * 0.5 * length).min(longest).max(0.5 * near);
            // Beside a long rim edge, which cannot be split, splitting shorter sides would never end.
            let rivals = [[b, c], [c, a], [a, d], [d, b]].map(|[from, to]| self.distance(from, to));
            if length <= 1.5 * wanted || rivals.iter().any(|&rival| rival > 1.2 * length) {
                continue;
            }
            let middle = self.points.len() as u32;
            self.points.push(self.points[a as usize].midpoint(self.points[b as usize]));
            self.spacing.push(wanted);
            self.glued.split(diamond, middle);
            self.edges.remove(&sorted([a, b]));
            self.edges.extend(diamond.vertices.map(|vertex| [vertex, middle]));
        }
        self.points.len() > before
    }

    /// Flips the edges whose opposite angles sum to more than π.
    fn flip(&mut self) {
        let mut pending: Vec<_> = self.glued.sides().collect();
        // Flips in space change the surface, and so need not come to an end.
        let mut budget = 4 * pending.len();
        while let Some(side) = pending.pop()
            && budget > 0
        {
            let Some(diamond) = self.glued.diamond(side) else { continue };
            let [a, b, c, d] = diamond.vertices;
            let at =
                |apex| cosine(self.distance(a, b), self.distance(a, apex), self.distance(b, apex));
            if c.max(d) as usize >= self.rim
                && at(c) + at(d) < -1e-6
                && self.edges.insert(sorted([c, d]))
            {
                self.edges.remove(&sorted([a, b]));
                pending.extend(self.glued.flip(diamond));
                budget -= 1;
            }
        }
    }

    /// Moves each new vertex towards the mean of its neighbours.
    fn relax(&mut self, relaxation: Relaxation) {
        let normals = vertex_normals(&self.points, self.triangles());
        let mut sums = vec![(DVec3::ZERO, 0.0); self.points.len()];
        for side in self.glued.sides() {
            let [from, to] = self.glued.ends(side).map(|vertex| vertex as usize);
            sums[from] = (sums[from].0 + self.points[to], sums[from].1 + 1.0);
            // Without this pull, a tooth of the rim pokes past its neighbours and folds a face.
            if from.max(to) < self.rim {
                let (sum, weight) = &mut sums[self.glued.apex(side) as usize];
                *sum += 2.0 * self.beyond[from];
                *weight += 2.0;
            }
        }
        for ((point, (sum, weight)), normal) in
            self.points.iter_mut().zip(sums).zip(normals).skip(self.rim)
        {
            let step = 0.7 * (sum / weight - *point);
            *point += match relaxation {
                Relaxation::Free => step,
                Relaxation::Tangential => step - step.dot(normal) * normal,
            };
        }
    }
}

fn sorted([a, b]: [u32; 2]) -> [u32; 2] {
    [a.min(b), a.max(b)]
}
