//! Evenly spread samples of a surface, each with the vertices nearest to it.

use std::collections::BinaryHeap;

use crate::Paths;

/// A division of a mesh's vertices among some of them, by distance along edges.
#[derive(Debug, Clone)]
pub struct Cells {
    /// The vertex at the centre of each cell.
    pub centres: Vec<u32>,
    /// The cell of each vertex.
    pub owners: Vec<u32>,
}

impl Cells {
    /// Cells around the distinct vertices `first`, and then around whichever vertex is farthest
    /// from all so far, until there are `count` or every vertex is a centre.
    pub fn farthest(paths: &Paths, first: &[u32], count: usize) -> Self {
        Self::farthest_among(paths, first, count, |_| true)
    }

    /// The same, adding only centres that are `allowed`.
    pub fn farthest_among(
        paths: &Paths,
        first: &[u32],
        count: usize,
        allowed: impl Fn(u32) -> bool,
    ) -> Self {
        let [cells] = Self::nested(paths, first, [count], allowed);
        cells
    }

    /// The same for each of the ascending `counts`, at the cost of the last.
    pub fn nested<const N: usize>(
        paths: &Paths,
        first: &[u32],
        counts: [usize; N],
        allowed: impl Fn(u32) -> bool,
    ) -> [Self; N] {
        let vertices = paths.vertex_count();
        let mut distances = vec![f32::INFINITY; vertices];
        let mut cells = Self { centres: Vec::new(), owners: vec![0; vertices] };
        first.iter().for_each(|&centre| cells.add(paths, centre, &mut distances));
        // Distances only fall, so an entry is an upper bound, and is corrected when it comes up.
        let entry = |vertex: u32| (distances[vertex as usize].to_bits(), vertex);
        let mut farthest: BinaryHeap<_> =
            (0..vertices as u32).filter(|&vertex| allowed(vertex)).map(entry).collect();
        counts.map(|count| {
            while cells.centres.len() < count
                && let Some((bound, vertex)) = farthest.pop().filter(|&(bound, _)| bound > 0)
            {
                match distances[vertex as usize].to_bits() {
                    distance if distance == bound => cells.add(paths, vertex, &mut distances),
                    distance => farthest.push((distance, vertex)),
                }
            }
            cells.clone()
        })
    }

    fn add(&mut self, paths: &Paths, centre: u32, distances: &mut [f32]) {
        paths.spread(centre, distances, |vertex| {
            self.owners[vertex as usize] = self.centres.len() as u32;
        });
        self.centres.push(centre);
    }

    /// For each cell, the sum of `values` over its vertices.
    pub fn totals(&self, values: &[f32]) -> Vec<f32> {
        let mut totals = vec![0.0; self.centres.len()];
        self.owners.iter().zip(values).for_each(|(&cell, value)| totals[cell as usize] += value);
        totals
    }
}
