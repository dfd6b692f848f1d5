//! The graph of a pencil's pattern, and its parts.

use super::Pencil;

/// A part of the pattern.
pub(super) struct Graph {
    /// Each vertex's index in the pencil.
    pub(super) names: Vec<u32>,
    starts: Vec<u32>,
    neighbours: Vec<u32>,
}

/// The outcome of a breadth-first search.
pub(super) struct Search {
    pub(super) levels: Vec<u32>,
    pub(super) visits: Vec<u32>,
}

impl Graph {
    pub(super) fn of(pencil: &Pencil) -> Self {
        Self {
            names: (0..pencil.size() as u32).collect(),
            starts: pencil.starts.iter().map(|&start| start as u32).collect(),
            neighbours: pencil.columns.clone(),
        }
    }

    pub(super) fn len(&self) -> usize {
        self.names.len()
    }

    pub(super) fn around(&self, vertex: u32) -> &[u32] {
        &self.neighbours
            [self.starts[vertex as usize] as usize..self.starts[vertex as usize + 1] as usize]
    }

    pub(super) fn induced(&self, members: &[u32]) -> Self {
        let mut places = vec![u32::MAX; self.len()];
        (0..).zip(members).for_each(|(place, &member)| places[member as usize] = place);
        let most: usize = members.iter().map(|&member| self.around(member).len()).sum();
        let (mut starts, mut neighbours) = (vec![0; members.len() + 1], vec![0; most + 1]);
        let mut kept = 0;
        for (end, &member) in starts[1..].iter_mut().zip(members) {
            for &other in self.around(member) {
                neighbours[kept] = places[other as usize];
                kept += usize::from((places[other as usize] != u32::MAX) & (other != member));
            }
            *end = kept as u32;
        }
        let names = members.iter().map(|&member| self.names[member as usize]).collect();
        Self { names, starts, neighbours }
    }

    pub(super) fn search(&self, seed: u32) -> Search {
        let (mut levels, mut visits) = (vec![u32::MAX; self.len()], vec![seed; self.len() + 1]);
        levels[seed as usize] = 0;
        let (mut done, mut seen) = (0, 1);
        while done < seen {
            let next = levels[visits[done] as usize] + 1;
            // Without branches: whether a neighbour is new cannot be predicted.
            for &other in self.around(visits[done]) {
                let level = levels[other as usize];
                visits[seen] = other;
                seen += usize::from(level == u32::MAX);
                levels[other as usize] = level.min(next);
            }
            done += 1;
        }
        visits.truncate(seen);
        Search { levels, visits }
    }
}
