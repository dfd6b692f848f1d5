//! The fewest vertices that separate the two ends of a band of a graph, by maximum flow.
//!
//! Paths that share no vertex are a matching of each vertex to its successor, or to itself if it is
//! on no path. That matching is found by pushing and relabelling (Goldberg and Kennedy).

use std::collections::VecDeque;

use super::graph::Graph;

const NONE: u32 = u32::MAX;

/// Whether each vertex of `band` lies beyond the smallest separator between its first `sources`
/// vertices and its last `sinks`. The separator is made of the other sinks, and of the other
/// vertices that have such a neighbour.
pub(super) fn beyond_cut(band: &Graph, sources: usize, sinks: usize) -> Vec<bool> {
    let inner = sources as u32..(band.len() - sinks) as u32;
    let own = |vertex: u32| if inner.contains(&vertex) { vertex } else { NONE };
    let unused = Vec::from_iter((0..band.len() as u32).map(own));
    let mut paths = Paths {
        band,
        inner_end: inner.end,
        predecessors: unused.clone(),
        successors: unused,
        distances: Vec::new(),
        queue: vec![0; band.len() + 1],
    };
    let mut heads = VecDeque::from_iter(0..sources as u32);
    loop {
        interrupt::point();
        paths.measure();
        heads.retain(|&head| paths.nearest(head).distance != NONE);
        if heads.is_empty() {
            return paths.distances.iter().map(|&distance| distance != NONE).collect();
        }
        // The distances go stale, and a path that cannot get through wanders until they are measured.
        for _ in 0..=band.len() / 2 {
            let Some(head) = heads.pop_front() else { break };
            heads.extend(paths.advance(head));
        }
    }
}

struct Paths<'a> {
    band: &'a Graph,
    /// Where the sinks start.
    inner_end: u32,
    predecessors: Vec<u32>,
    successors: Vec<u32>,
    /// At most the number of further pushes to a free sink, after a path has entered each vertex.
    distances: Vec<u32>,
    queue: Vec<u32>,
}

/// Of a vertex and its neighbours, the one with the least distance.
struct Nearest {
    vertex: u32,
    distance: u32,
    second_distance: u32,
}

impl Paths<'_> {
    /// Makes the distances exact, by a search back from the free sinks.
    fn measure(&mut self) {
        let Self { band, distances, queue, successors, .. } = self;
        let size = band.len() as u32;
        distances.clear();
        // The extra entry stands for no successor, and counts as seen.
        distances.resize(band.len(), NONE);
        distances.push(0);
        let (mut done, mut seen) = (0, 0);
        for sink in (self.inner_end..size).filter(|&sink| self.predecessors[sink as usize] == NONE)
        {
            (distances[sink as usize], queue[seen]) = (0, sink);
            seen += 1;
        }
        while done < seen {
            let (vertex, next) = (queue[done], distances[queue[done] as usize] + 1);
            let mut visit = |other: u32| {
                let entered = successors[other as usize].min(size);
                let distance = distances[entered as usize];
                queue[seen] = entered;
                seen += usize::from(distance == NONE);
                distances[entered as usize] = distance.min(next);
            };
            visit(vertex);
            band.around(vertex).iter().for_each(|&other| visit(other));
            done += 1;
        }
        distances.pop();
    }

    fn nearest(&self, head: u32) -> Nearest {
        let key =
            |vertex: u32| u64::from(self.distances[vertex as usize]) << 32 | u64::from(vertex);
        let (mut least, mut second) = (key(head), u64::MAX);
        for &other in self.band.around(head) {
            second = second.min(key(other).max(least));
            least = least.min(key(other));
        }
        Nearest {
            vertex: least as u32,
            distance: (least >> 32) as u32,
            second_distance: (second >> 32) as u32,
        }
    }

    /// Extends the path that ends at `head`. Returns the vertex that now lacks a successor.
    fn advance(&mut self, head: u32) -> Option<u32> {
        let Nearest { vertex, distance, second_distance } = self.nearest(head);
        if distance == NONE {
            return None;
        }
        self.distances[vertex as usize] = second_distance.saturating_add(1);
        self.successors[head as usize] = vertex;
        let displaced = std::mem::replace(&mut self.predecessors[vertex as usize], head);
        *self.successors.get_mut(displaced as usize)? = NONE;
        Some(displaced)
    }
}
