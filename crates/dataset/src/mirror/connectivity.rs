//! The mirror map of a mesh whose two halves were modelled as copies, in any pose.
//!
//! Two vertices are taken for mirror points when they alone share the pattern of valences around
//! them. The match then grows: the ring of neighbours of one, read clockwise, is the ring of the
//! other, read anticlockwise. It grows around places where the halves differ, as where a quad was
//! cut along its other diagonal, and those are interpolated.

use std::collections::VecDeque;

use mesh::{Adjacency, Mesh};

use crate::completion::{Anchor, complete, position};

/// The pattern of a vertex takes in the valences up to this many edges away.
const PATTERN_RADIUS: usize = 5;

/// How many pairs are tried as the start, spread over all that there are.
const SEEDS: usize = 64;

/// The fraction of the vertices that must be matched by their triangles alone.
const LEAST_MATCHED: f64 = 0.9;

/// A pose changes lengths little. This bounds the median of `|ln(length / mirrored length)|`.
const MOST_STRETCH: f64 = 0.1;

pub(super) fn find(mesh: &Mesh) -> Option<Vec<u32>> {
    let adjacency = Adjacency::new(mesh);
    let vertices = 0..mesh.vertex_count() as u32;
    let rings: Vec<Vec<u32>> =
        vertices.clone().map(|v| ring(mesh, &adjacency, v).unwrap_or_default()).collect();
    let used = vertices.filter(|&vertex| !adjacency.neighbours(vertex).is_empty()).count();
    let twins = twins(&adjacency, mesh.vertex_count());
    let mut matching = Matching { rings: &rings, mirror: vec![None; rings.len()], matched: vec![] };
    for &(a, b) in twins.iter().step_by(twins.len().div_ceil(SEEDS).max(1)) {
        let Some(&first) = rings[a as usize].first() else { continue };
        for &partner in &rings[b as usize] {
            matching.grow((a, b), (first, partner));
            let is_whole = matching.matched.len() as f64 >= LEAST_MATCHED * used as f64;
            if is_whole && matching.stretch(mesh) <= MOST_STRETCH {
                let anchor = |(vertex, image)| Anchor::on_vertex(vertex, mesh, image);
                return Some(complete(
                    mesh,
                    mesh,
                    &matching.pairs().map(anchor).collect::<Vec<_>>(),
                ));
            }
        }
    }
    None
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

/// A partial involution of the vertices.
struct Matching<'a> {
    rings: &'a [Vec<u32>],
    mirror: Vec<Option<u32>>,
    matched: Vec<u32>,
}

impl Matching<'_> {
    /// Starts afresh from a pair of vertices and a pair of their neighbours.
    fn grow(&mut self, seed: (u32, u32), beside: (u32, u32)) {
        for vertex in self.matched.drain(..) {
            self.mirror[vertex as usize] = None;
        }
        self.join(seed);
        let mut queue = VecDeque::from([(seed, beside)]);
        while let Some((centres, beside)) = queue.pop_front() {
            for pair in self.align(centres, beside).unwrap_or_default() {
                if self.join(pair) {
                    queue.push_back((pair, centres));
                }
            }
        }
    }

    /// Pairs the two rings in opposite senses, if that agrees in every valence and with all that is
    /// matched already. A flipped edge changes four valences, so no ring that it touches passes.
    fn align(&self, centres: (u32, u32), beside: (u32, u32)) -> Option<Vec<(u32, u32)>> {
        let ring = |vertex: u32| &self.rings[vertex as usize];
        let (left, right) = (ring(centres.0), ring(centres.1));
        let size = Some(left.len()).filter(|&size| size == right.len())?;
        let first = left.iter().position(|&vertex| vertex == beside.0)?;
        let second = right.iter().position(|&vertex| vertex == beside.1)?;
        let may_map = |from: u32, to| self.mirror[from as usize].is_none_or(|image| image == to);
        (0..size)
            .map(|step| (left[(first + step) % size], right[(second + size - step) % size]))
            .map(|(a, b)| {
                (ring(a).len() == ring(b).len() && may_map(a, b) && may_map(b, a)).then_some((a, b))
            })
            .collect()
    }

    /// Matches two vertices if both are free.
    fn join(&mut self, (a, b): (u32, u32)) -> bool {
        if self.mirror[a as usize].or(self.mirror[b as usize]).is_some() {
            return false;
        }
        (self.mirror[a as usize], self.mirror[b as usize]) = (Some(b), Some(a));
        self.matched.push(a);
        self.matched.extend((a != b).then_some(b));
        true
    }

    fn pairs(&self) -> impl Iterator<Item = (u32, u32)> {
        self.matched.iter().filter_map(|&vertex| Some((vertex, self.mirror[vertex as usize]?)))
    }

    fn stretch(&self, mesh: &Mesh) -> f64 {
        let length = |a, b| position(mesh, a).distance(position(mesh, b));
        let mut stretches = Vec::new();
        for (vertex, image) in self.pairs() {
            for &other in &self.rings[vertex as usize] {
                let mirrored = self.mirror[other as usize].map(|end| length(image, end));
                stretches
                    .extend(mirrored.map(|mirrored| (length(vertex, other) / mirrored).ln().abs()));
            }
        }
        stretches.sort_unstable_by(f64::total_cmp);
        stretches.get(stretches.len() / 2).copied().unwrap_or(f64::INFINITY)
    }
}
