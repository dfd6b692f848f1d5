//! Smooths the steps of a surface that was extracted from labelled voxels.
//!
//! Each vertex says that the true surface passes within a known leeway of it. We start from a
//! surface that is too smooth, and repeatedly move it by a smooth field towards the vertices. Those
//! with little leeway, and those that it misses by most of theirs, count the most.

use std::iter::zip;

use glam::{DVec3, DVec4};

use super::graph::Graph;
use super::grid::Grid;
use super::heat::Heat;
use super::hinges::{Hinge, hinges};
use crate::shape::{Shape, vertex_normals};
use crate::verdict::Degree;

/// An edge is a crease when its faces bend by more than this, in radians.
const CREASE: f64 = 0.15;

/// The fraction of edges that are valleys next to a ridge: at most the first on a machined part,
/// at least the second on a staircase.
const STEP_SHARE: [f64; 2] = [0.02, 0.05];

/// A surface that is fewer cells thick than these is a pattern, not a sampled body.
const THICKNESS: [f64; 2] = [3.0, 5.0];

/// The root of the smoothing's diffusion time, in edges of a cube as large as a cell.
const WIDTH: f64 = 1.8;

/// The number of moves in the rough fit, and in the final one.
const ROUNDS: [usize; 2] = [2, 14];

/// The share of a vertex's pull along the surface that is followed. It keeps vertices from
/// drifting, and more would bring the steps back as ripples.
const ALONG_SHARE: f64 = 0.1;

/// The square of the least leeway, over that of the longest axis. Normals are not exact.
const LEAST_LEEWAY: f64 = 0.0005;

/// The weight of a vertex that the surface passes through, beside one that it misses by its leeway.
const LEAST_WEIGHT: f64 = 0.05;

/// The grid of `shape`, if it has one, and how surely its steps are artefacts.
pub(super) fn detect(shape: &Shape, graph: &Graph) -> Option<(Grid, Degree)> {
    let hinges = hinges(shape, graph.glued);
    let steps = [1.0, -1.0].map(|sign| steps(&hinges, shape.points.len(), sign));
    let stepped = Degree::ramp(steps[0].min(steps[1]) as f64 / hinges.len() as f64, STEP_SHARE);
    if stepped == Degree::NONE {
        return None;
    }
    let grid = Grid::of(&shape.points, &hinges)?;
    let degree = stepped.and(Degree::ramp(grid.thickness(&shape.points), THICKNESS));
    Some((grid, degree))
}

/// How many creases of the given sign are one face away from a crease of the other.
fn steps(hinges: &[Hinge], vertices: usize, sign: f64) -> usize {
    let mut on_opposite = vec![false; vertices];
    for hinge in hinges.iter().filter(|hinge| sign * hinge.angle < -CREASE) {
        hinge.ends.iter().for_each(|&end| on_opposite[end as usize] = true);
    }
    let creases = hinges.iter().filter(|hinge| sign * hinge.angle > CREASE);
    creases.filter(|hinge| hinge.wings.iter().any(|&wing| on_opposite[wing as usize])).count()
}

/// The positions of `shape` on the smooth surface that `grid` sampled.
pub(super) fn smooth(shape: &Shape, graph: &Graph, grid: &Grid) -> Vec<DVec3> {
    let lengths = grid.axes.map(DVec3::length);
    let time = (WIDTH * lengths.iter().product::<f64>().cbrt()).powi(2);
    let floor = LEAST_LEEWAY * lengths.into_iter().fold(0.0, f64::max).powi(2);
    // Distances along the steps are too long, so they are measured on a rough fit first.
    let mut points = Heat::by_edges(graph, shape.points.len(), 4.0).spread(&shape.points);
    for rounds in ROUNDS {
        let heat = Heat::by_distance(graph, &points, &shape.triangles, time);
        points = heat.spread(&points);
        for _ in 0..rounds {
            let normals = vertex_normals(&points, &shape.triangles);
            let pull = |(&vertex, (&point, &normal)): (&DVec3, (&DVec3, &DVec3))| {
                let leeway = grid.leeway(vertex, normal).powi(2) + floor;
                let across = (vertex - point).dot(normal);
                let weight = (LEAST_WEIGHT + (across * across / leeway).min(2.0)) / leeway;
                (across * normal).lerp(vertex - point, ALONG_SHARE).extend(1.0) * weight
            };
            let pulls: Vec<DVec4> = zip(&shape.points, zip(&points, &normals)).map(pull).collect();
            let mean = |sum: DVec4| if sum.w > 0.0 { sum.truncate() / sum.w } else { DVec3::ZERO };
            let steps: Vec<DVec3> = heat.spread(&pulls).into_iter().map(mean).collect();
            zip(&mut points, heat.spread(&steps)).for_each(|(point, step)| *point += step);
        }
    }
    points
}
