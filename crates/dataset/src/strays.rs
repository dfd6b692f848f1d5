//! Template points that landed on the wrong limb.
//!
//! A `.vts` file gives the vertex nearest in space, so where a hand rests on a thigh a few points of
//! the hand are given a vertex of the thigh. Each would spoil the interpolation around it.

use mesh::{Adjacency, Mesh};

use crate::completion::{Anchor, position};

/// Two anchors agree if their images are no further apart than this many times their own distance
/// plus an edge length, which allows for the rounding to vertices.
const MOST_STRETCH: f64 = 3.0;

/// An anchor is stray if, of at least `LEAST_WITNESSES` others within two edges, under a third agree.
const LEAST_WITNESSES: usize = 4;

/// Drops the anchors that their surroundings contradict, unless those are too many to be accidents.
pub(crate) fn without_strays(from: &Mesh, to: &Mesh, anchors: Vec<Anchor>) -> Vec<Anchor> {
    let adjacency = Adjacency::new(from);
    let scale = (to.area() / from.area()).sqrt();
    let edge = mean_edge(to).max(scale * mean_edge(from));
    let mut at_vertex = vec![Vec::new(); from.vertex_count()];
    for anchor in &anchors {
        at_vertex[anchor.vertex as usize].push(anchor);
    }
    let is_supported = |anchor: &Anchor| {
        let ring = adjacency.neighbours(anchor.vertex);
        let mut near: Vec<u32> =
            ring.iter().flat_map(|&v| adjacency.neighbours(v)).copied().collect();
        near.sort_unstable();
        near.dedup();
        let others = near.iter().filter(|&&vertex| vertex != anchor.vertex);
        let witnesses = others.flat_map(|&vertex| &at_vertex[vertex as usize]);
        let agrees = |other: &&&Anchor| {
            let apart = position(from, anchor.vertex).distance(position(from, other.vertex));
            anchor.target.distance(other.target) <= MOST_STRETCH * (scale * apart + edge)
        };
        let count = witnesses.clone().count();
        count < LEAST_WITNESSES || 3 * witnesses.filter(agrees).count() >= count
    };
    let kept: Vec<Anchor> = anchors.iter().copied().filter(is_supported).collect();
    if 10 * kept.len() >= 9 * anchors.len() { kept } else { anchors }
}

fn mean_edge(mesh: &Mesh) -> f64 {
    let lengths = mesh.edge_lengths();
    lengths.as_flattened().iter().sum::<f64>() / (3 * lengths.len()) as f64
}
