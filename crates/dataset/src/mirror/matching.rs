//! A partial mirror map that grows over the surface.

use std::collections::VecDeque;

use mesh::{Adjacency, Mesh};

use crate::completion::position;

/// The misfits allowed in turn, so that sure matches are made before they are needed as references.
const MISFITS: [f64; 6] = [0.02, 0.04, 0.07, 0.1, 0.15, 0.25];

/// The best candidate must have less than this fraction of the misfit of the second best.
const MARGIN: f64 = 0.6;

type Pair = (u32, u32);

/// A partial involution of the vertices.
pub(super) struct Matching<'a> {
    mesh: &'a Mesh,
    adjacency: &'a Adjacency,
    /// The neighbours of each vertex in winding order, or none where there is no such order.
    rings: &'a [Vec<u32>],
    mirror: Vec<Option<u32>>,
    matched: Vec<u32>,
}

impl<'a> Matching<'a> {
    pub(super) fn new(mesh: &'a Mesh, adjacency: &'a Adjacency, rings: &'a [Vec<u32>]) -> Self {
        Self { mesh, adjacency, rings, mirror: vec![None; rings.len()], matched: Vec::new() }
    }

    pub(super) fn len(&self) -> usize {
        self.matched.len()
    }

    pub(super) fn pairs(&self) -> impl Iterator<Item = Pair> {
        self.matched.iter().filter_map(|&vertex| self.pair_of(vertex))
    }

    /// Forgets every match, and grows from a pair of vertices and a pair of their neighbours.
    pub(super) fn restart(&mut self, seed: Pair, beside: Pair) {
        for vertex in self.matched.drain(..) {
            self.mirror[vertex as usize] = None;
        }
        self.grow(seed, beside, MISFITS[1]);
    }

    /// Matches by distances where the triangles differ, and grows again from each such match.
    pub(super) fn bridge_gaps(&mut self) {
        let mut free: Vec<u32> = (0..self.rings.len() as u32).collect();
        for allowed in MISFITS {
            loop {
                free.retain(|&vertex| self.pair_of(vertex).is_none());
                let before = self.len();
                for &vertex in &free {
                    if let Some((image, beside)) = self.by_distances(vertex, allowed) {
                        self.grow((vertex, image), beside, allowed.max(MISFITS[1]));
                    }
                }
                if self.len() == before {
                    break;
                }
            }
        }
    }

    /// The median over matched edges of `|ln(length / mirrored length)|`.
    pub(super) fn stretch(&self) -> f64 {
        let mut stretches = Vec::new();
        for (vertex, image) in self.pairs() {
            stretches.extend(self.matched_around(vertex).map(|(end, mirrored_end)| {
                (self.distance(vertex, end) / self.distance(image, mirrored_end)).ln().abs()
            }));
        }
        stretches.sort_unstable_by(f64::total_cmp);
        stretches.get(stretches.len() / 2).copied().unwrap_or(f64::INFINITY)
    }

    fn grow(&mut self, seed: Pair, beside: Pair, allowed: f64) {
        self.join(seed);
        let mut queue = VecDeque::from([(seed, beside)]);
        while let Some((centres, beside)) = queue.pop_front() {
            // Where every diagonal is flipped, rings that are shifted by a vertex align too.
            let fits = |ring: &Vec<Pair>| self.misfit(centres, ring) <= allowed;
            for pair in self.align(centres, beside).filter(fits).unwrap_or_default() {
                if self.join(pair) {
                    queue.push_back((pair, centres));
                }
            }
        }
    }

    /// Pairs the two rings in opposite senses, if that agrees in every valence and with all that is
    /// matched already. A flipped edge changes four valences, so no ring that it touches passes.
    fn align(&self, centres: Pair, beside: Pair) -> Option<Vec<Pair>> {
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
    fn join(&mut self, (a, b): Pair) -> bool {
        if self.mirror[a as usize].or(self.mirror[b as usize]).is_some() {
            return false;
        }
        (self.mirror[a as usize], self.mirror[b as usize]) = (Some(b), Some(a));
        self.matched.push(a);
        self.matched.extend((a != b).then_some(b));
        true
    }

    /// `Σ|d′ − d| / Σd` over the distances from each side of `pair` to that side of the `references`.
    fn misfit(&self, pair: Pair, references: &[Pair]) -> f64 {
        let distances = references
            .iter()
            .map(|&(own, image)| (self.distance(pair.0, own), self.distance(pair.1, image)));
        let (gap, total) = distances.fold((0.0, 0.0), |(gap, total), (own, mirrored)| {
            (gap + (mirrored - own).abs(), total + own)
        });
        gap / total
    }

    /// The free vertex that best fits as the image of `vertex`, going by the matched vertices within
    /// two edges, and a matched neighbour to grow from.
    fn by_distances(&self, vertex: u32, allowed: f64) -> Option<(u32, Pair)> {
        let (None, Some(beside)) = (self.pair_of(vertex), self.matched_around(vertex).nth(1))
        else {
            return None;
        };
        let around = |centre| self.adjacency.neighbours(centre).iter().copied();
        let references = distinct(around(vertex).flat_map(|near| self.matched_around(near)));
        let free_around = |(_, image)| around(image).filter(|&v| self.pair_of(v).is_none());
        let candidates = distinct(self.matched_around(vertex).flat_map(free_around));

        let misfit = |candidate| self.misfit((vertex, candidate), &references);
        let mut ranked: Vec<(f64, u32)> = candidates.into_iter().map(|v| (misfit(v), v)).collect();
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        let &(best, image) = ranked.first()?;
        let is_clear = ranked.get(1).is_none_or(|&(second, _)| best < MARGIN * second);
        (best <= allowed && is_clear).then_some((image, beside))
    }

    fn pair_of(&self, vertex: u32) -> Option<Pair> {
        Some((vertex, self.mirror[vertex as usize]?))
    }

    fn matched_around(&self, vertex: u32) -> impl Iterator<Item = Pair> {
        self.adjacency.neighbours(vertex).iter().filter_map(|&other| self.pair_of(other))
    }

    fn distance(&self, a: u32, b: u32) -> f64 {
        position(self.mesh, a).distance(position(self.mesh, b))
    }
}

fn distinct<T: Ord>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut items: Vec<T> = items.collect();
    items.sort_unstable();
    items.dedup();
    items
}
