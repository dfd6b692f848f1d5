//! The mirror map of a mesh whose two halves were modelled as copies, in any pose.
//!
//! Two vertices are taken for mirror points when they alone share the pattern of valences around
//! them. The match then grows: the ring of neighbours of one, read clockwise, is the ring of the
//! other, read anticlockwise. Where the halves differ, as where a quad was cut along its other
//! diagonal, it goes on by the distances to the matched vertices nearby.

use mesh::{Adjacency, Mesh};

use super::matching::Matching;
use crate::completion::{Anchor, complete};

/// The pattern of a vertex takes in the valences up to this many edges away.
const PATTERN_RADIUS: usize = 5;

/// How many pairs are tried as the start, spread over all that there are.
const SEEDS: usize = 64;

/// A start is true if this fraction of the vertices follows from it by the triangles alone.
const LEAST_GROWN: f64 = 0.02;

/// The fraction of the vertices that must be matched in the end. The rest are interpolated.
const LEAST_MATCHED: f64 = 0.98;

/// A pose changes lengths little. This bounds the median of `|ln(length / mirrored length)|`.
const MOST_STRETCH: f64 = 0.1;

pub(super) fn find(mesh: &Mesh) -> Option<Vec<u32>> {
    let adjacency = Adjacency::new(mesh);
    let vertices = 0..mesh.vertex_count() as u32;
    let rings: Vec<Vec<u32>> =
        vertices.clone().map(|v| ring(mesh, &adjacency, v).unwrap_or_default()).collect();
    let used = vertices.filter(|&vertex| !adjacency.neighbours(vertex).is_empty()).count();
    let twins = twins(&adjacency, mesh.vertex_count());
    let mut matching = Matching::new(mesh, &adjacency, &rings);
    let mut starts =
        twins.iter().step_by(twins.len().div_ceil(SEEDS).max(1)).flat_map(|&(a, b)| {
            let first = rings[a as usize].first();
            rings[b as usize].iter().filter_map(move |&partner| Some(((a, b), (*first?, partner))))
        });
    starts.find(|&(seed, beside)| {
        matching.restart(seed, beside);
        matching.len() as f64 >= LEAST_GROWN * used as f64 && matching.stretch() <= MOST_STRETCH
    })?;
    matching.bridge_gaps();
    (matching.len() as f64 >= LEAST_MATCHED * used as f64).then(|| {
        let anchor = |(vertex, image)| Anchor::on_vertex(vertex, mesh, image);
        complete(mesh, mesh, &matching.pairs().map(anchor).collect::<Vec<_>>())
    })
}

/// The neighbours of `vertex` in winding order, if its faces make one closed, evenly wound fan.
fn ring(mesh: &Mesh, adjacency: &Adjacency, vertex: u32) -> Option<Vec<u32>> {
    let far_side = |&face: &u32| match mesh.triangles()[face as usize] {
        [own, from, to] | [to, own, from] | [from, to, own] if own == vertex => Some((from, to)),
        _ => None,
    };
    let mut sides: Vec<_> = adjacency.faces(vertex).iter().filter_map(far_side).collect();
    sides.sort_unstable();
    let start = sides.first()?.0;
    let mut ring = vec![start];
    while ring.len() <= sides.len() {
        let side = sides.binary_search_by_key(ring.last()?, |side| side.0).ok()?;
        match sides[side].1 {
            next if next == start => return (ring.len() == sides.len()).then_some(ring),
            next => ring.push(next),
        }
    }
    None
}

/// The pairs of vertices that share a pattern with each other and with no third.
fn twins(adjacency: &Adjacency, vertices: usize) -> Vec<(u32, u32)> {
    // SplitMix64's finaliser. Summing mixed values hashes the neighbours whatever their order.
    let mix = |value: u64| {
        let value = (value ^ (value >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let value = (value ^ (value >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        value ^ (value >> 31)
    };
    let mut patterns = vec![1u64; vertices];
    for _ in 0..=PATTERN_RADIUS {
        let refine = |vertex: u32| {
            let around = adjacency.neighbours(vertex).iter().map(|&v| mix(patterns[v as usize]));
            mix(around.fold(patterns[vertex as usize], u64::wrapping_add))
        };
        patterns = (0..vertices as u32).map(refine).collect();
    }
    let mut sorted: Vec<(u64, u32)> = patterns.into_iter().zip(0..).collect();
    sorted.sort_unstable();
    let groups = sorted.chunk_by(|a, b| a.0 == b.0);
    groups.filter(|group| group.len() == 2).map(|pair| (pair[0].1, pair[1].1)).collect()
}
