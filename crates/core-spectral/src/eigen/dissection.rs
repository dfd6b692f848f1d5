//! Nested dissection, with separators taken from the level sets of graph distances.

use super::Pencil;
use super::minimum_degree::{self, LEAF};
use super::ordering::{Order, SHARED};

/// Parts larger than this are worth a task of their own, and too large to leave uncut.
const LARGE: usize = 2000;
/// The least share of each side in the first cut, which two threads divide, and in the others.
const EVEN: f64 = 0.46;
const FAIR: f64 = 1.0 / 16.0;

/// `None` if some large part has no fair cut, as around a vertex with very many neighbours.
pub(super) fn order(pencil: &Pencil) -> Option<Order> {
    let graph = Graph {
        names: (0..pencil.size() as u32).collect(),
        starts: pencil.starts.iter().map(|&start| start as u32).collect(),
        neighbours: pencil.columns.clone(),
    };
    let even = (graph.len() > SHARED).then(|| graph.bisect(EVEN)).flatten();
    let Some(Bisection { sides, separator }) = even else {
        let mut members = graph.names.clone();
        return dissect(pencil, graph, &mut members).then(|| Order::whole(members));
    };
    let half = |side: &[u32]| {
        let mut members = vec![0; side.len()];
        dissect(pencil, graph.induced(side), &mut members).then_some(members)
    };
    let (near, far) = rayon::join(|| half(&sides[0]), || half(&sides[1]));
    Some(Order { halves: [near?, far?], separator })
}

fn dissect(pencil: &Pencil, graph: Graph, order: &mut [u32]) -> bool {
    let cut = (graph.len() > LEAF).then(|| graph.bisect(FAIR)).flatten();
    let Some(Bisection { sides: [near, far], separator }) = cut else {
        order.copy_from_slice(&graph.names);
        return graph.len() <= LARGE;
    };
    let name = |members: &[u32], order: &mut [u32]| {
        order.iter_mut().zip(members).for_each(|(name, &at)| *name = graph.names[at as usize]);
    };
    let (near_order, rest) = order.split_at_mut(near.len());
    let (far_order, last) = rest.split_at_mut(far.len());
    name(&separator, last);
    let side = |members: &[u32], order: &mut [u32]| {
        if members.len() > LEAF {
            return dissect(pencil, graph.induced(members), order);
        }
        name(members, order);
        minimum_degree::order(pencil, order);
        true
    };
    if near.len().min(far.len()) > LARGE {
        interrupt::point();
        rayon::join(|| side(&near, near_order), || side(&far, far_order)) == (true, true)
    } else {
        side(&near, near_order) && side(&far, far_order)
    }
}

/// Each list is in an order that keeps neighbours close.
#[derive(Default)]
struct Bisection {
    sides: [Vec<u32>; 2],
    separator: Vec<u32>,
}

/// A part of the pattern.
struct Graph {
    /// Each vertex's index in the pencil.
    names: Vec<u32>,
    starts: Vec<u32>,
    neighbours: Vec<u32>,
}

/// The outcome of a breadth-first search.
struct Search {
    levels: Vec<u32>,
    visits: Vec<u32>,
}

impl Graph {
    fn len(&self) -> usize {
        self.names.len()
    }

    fn around(&self, vertex: u32) -> &[u32] {
        &self.neighbours
            [self.starts[vertex as usize] as usize..self.starts[vertex as usize + 1] as usize]
    }

    fn induced(&self, members: &[u32]) -> Self {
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

    fn search(&self, seed: u32) -> Search {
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

    /// A cut that leaves each side at least the share `least` of the vertices, if there is one.
    fn bisect(&self, least: f64) -> Option<Bisection> {
        let farthest = |search: &Search| search.visits[search.visits.len() - 1];
        let first = self.search(self.len() as u32 - 1);
        if first.visits.len() < self.len() {
            return Some(self.split_components());
        }
        let second = self.search(farthest(&first));
        // Half the difference of the two distances, whose level sets are straighter than theirs.
        let offset = first.levels[farthest(&first) as usize];
        let between =
            second.levels.iter().zip(&first.levels).map(|(a, b)| (a + offset - b) / 2).collect();
        let cuts = [second.levels, between, first.levels]
            .into_iter()
            .filter_map(|field| Cut::best(field, least));
        let Cut { field, level, .. } = cuts.min_by(|a, b| a.cost.total_cmp(&b.cost))?;
        let mut lists = [(); 3].map(|()| Vec::with_capacity(self.len()));
        for vertex in second.visits {
            let own = field[vertex as usize];
            let is_between = own == level
                && self.around(vertex).iter().any(|&other| field[other as usize] > level);
            lists[usize::from(own > level) + 2 * usize::from(is_between)].push(vertex);
        }
        let [near, far, separator] = lists;
        Some(Bisection { sides: [near, far], separator })
    }

    /// Shares the connected components between two sides, with no separator.
    fn split_components(&self) -> Bisection {
        let (mut seen, mut halves) = (vec![false; self.len()], Bisection::default());
        for seed in 0..self.len() {
            if std::mem::replace(&mut seen[seed], true) {
                continue;
            }
            let smaller = usize::from(halves.sides[1].len() < halves.sides[0].len());
            let side = &mut halves.sides[smaller];
            let mut done = side.len();
            side.push(seed as u32);
            while let Some(&vertex) = side.get(done) {
                let is_new = |&&other: &&u32| !std::mem::replace(&mut seen[other as usize], true);
                side.extend(self.around(vertex).iter().filter(is_new));
                done += 1;
            }
        }
        halves
    }
}

/// The separator made of the vertices at one `level` of a `field` that have a higher neighbour.
struct Cut {
    field: Vec<u32>,
    level: u32,
    cost: f64,
}

impl Cut {
    /// The level with the least `|level| / (|below| |above|)`, of a field that changes by at most 1
    /// along an edge. Each side must keep the share `least` of what is not on the level.
    fn best(field: Vec<u32>, least: f64) -> Option<Self> {
        let mut sizes = vec![0u32; *field.iter().max()? as usize + 1];
        field.iter().for_each(|&level| sizes[level as usize] += 1);
        let (mut best, mut below, all) = (None, 0.0, field.len() as f64);
        for (level, size) in (0..).zip(sizes.into_iter().map(f64::from)) {
            let above = all - below - size;
            let cost = size / (below * above);
            let is_fair = below.min(above) > least * (all - size);
            if is_fair && best.is_none_or(|(lowest, _)| cost < lowest) {
                best = Some((cost, level));
            }
            below += size;
        }
        best.map(|(cost, level)| Self { field, level, cost })
    }
}
