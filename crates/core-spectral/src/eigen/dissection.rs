//! Nested dissection, with separators taken from the level sets of graph distances.

use super::Pencil;

/// Parts of at most this many vertices are not cut further.
const LEAF: usize = 6;
/// Parts larger than this are worth a task of their own, and too large to leave uncut.
const LARGE: usize = 2000;

/// An elimination order: each part's two halves, then the separator between them.
///
/// `None` if some large part has no fair cut, as around a vertex with very many neighbours.
pub(super) fn order(pencil: &Pencil) -> Option<Vec<u32>> {
    let mut graph = Graph::with_capacity(pencil.size(), pencil.columns.len());
    for row in 0..pencil.size() {
        let columns = pencil.columns[pencil.row(row)].iter().copied();
        graph.push(row as u32, columns.filter(|&column| column as usize != row));
    }
    let mut order = vec![0; pencil.size()];
    dissect(graph, &mut order).then_some(order)
}

fn dissect(graph: Graph, order: &mut [u32]) -> bool {
    let cut = (graph.len() > LEAF).then(|| graph.bisect()).flatten();
    let Some((sides, visits)) = cut else {
        order.copy_from_slice(&graph.names);
        return graph.len() <= LARGE;
    };
    let on =
        |side| visits.iter().copied().filter(|&v| sides[v as usize] == side).collect::<Vec<_>>();
    let [near, far] = [Side::Near, Side::Far].map(|side| graph.induced(&on(side)));
    let (near_order, rest) = order.split_at_mut(near.len());
    let (far_order, separator) = rest.split_at_mut(far.len());
    for (name, vertex) in separator.iter_mut().zip(on(Side::Separator)) {
        *name = graph.names[vertex as usize];
    }
    drop((graph, sides, visits));
    if near.len().min(far.len()) > LARGE {
        rayon::join(|| dissect(near, near_order), || dissect(far, far_order)) == (true, true)
    } else {
        dissect(near, near_order) && dissect(far, far_order)
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Side {
    Near,
    Separator,
    Far,
}

/// A part of the pattern, without its diagonal.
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
    fn with_capacity(vertices: usize, edges: usize) -> Self {
        let mut starts = Vec::with_capacity(vertices + 1);
        starts.push(0);
        Self { names: Vec::with_capacity(vertices), starts, neighbours: Vec::with_capacity(edges) }
    }

    fn push(&mut self, name: u32, neighbours: impl Iterator<Item = u32>) {
        self.names.push(name);
        self.neighbours.extend(neighbours);
        self.starts.push(self.neighbours.len() as u32);
    }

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
        let mut part = Self::with_capacity(members.len(), 6 * members.len());
        for &member in members {
            let neighbours = self.around(member).iter().map(|&other| places[other as usize]);
            part.push(self.names[member as usize], neighbours.filter(|&place| place != u32::MAX));
        }
        part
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

    /// Each vertex's side, and an order of the vertices that keeps neighbours close.
    /// `None` if there is no fair cut.
    fn bisect(&self) -> Option<(Vec<Side>, Vec<u32>)> {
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
            .filter_map(|field| self.best_cut(field));
        let best = cuts.min_by(|left, right| left.cost.total_cmp(&right.cost))?;
        let side = |vertex: u32| match best.field[vertex as usize] {
            level if level > best.level => Side::Far,
            level if level == best.level && self.ascends(&best.field, vertex) => Side::Separator,
            _ => Side::Near,
        };
        Some(((0..self.len() as u32).map(side).collect(), second.visits))
    }

    /// Shares the connected components between two sides, with no separator.
    fn split_components(&self) -> (Vec<Side>, Vec<u32>) {
        let (mut sides, mut visits) = (vec![Side::Separator; self.len()], Vec::new());
        let mut near = 0;
        for seed in 0..self.len() {
            if sides[seed] != Side::Separator {
                continue;
            }
            let start = visits.len();
            let side = if 2 * near <= start { Side::Near } else { Side::Far };
            sides[seed] = side;
            visits.push(seed as u32);
            let mut done = start;
            while let Some(&vertex) = visits.get(done) {
                for &other in self.around(vertex) {
                    if std::mem::replace(&mut sides[other as usize], side) == Side::Separator {
                        visits.push(other);
                    }
                }
                done += 1;
            }
            near += if side == Side::Near { done - start } else { 0 };
        }
        (sides, visits)
    }

    /// Whether a vertex has a neighbour on a higher level.
    fn ascends(&self, field: &[u32], vertex: u32) -> bool {
        let highest =
            self.around(vertex).iter().fold(0, |most, &other| field[other as usize].max(most));
        highest > field[vertex as usize]
    }

    /// The level with the least `|separator| / (|near| |far|)`, of a field that changes by at most 1
    /// along an edge. Each side must keep a sixteenth of the vertices.
    fn best_cut(&self, field: Vec<u32>) -> Option<Cut> {
        let levels = *field.iter().max()? as usize + 1;
        let (mut sizes, mut separators) = (vec![0; levels], vec![0; levels]);
        for (vertex, &level) in (0..).zip(&field) {
            sizes[level as usize] += 1;
            separators[level as usize] += usize::from(self.ascends(&field, vertex));
        }
        let (mut best, mut far) = (None, self.len());
        for (level, (size, separator)) in (0..).zip(sizes.into_iter().zip(separators)) {
            far -= size;
            let near = self.len() - far - separator;
            let cost = separator as f64 / (near as f64 * far as f64);
            if 16 * near.min(far) >= self.len() && best.is_none_or(|(least, _)| cost < least) {
                best = Some((cost, level));
            }
        }
        best.map(|(cost, level)| Cut { field, level, cost })
    }
}

/// The separator made of the vertices at one `level` of a `field` that have a higher neighbour.
struct Cut {
    field: Vec<u32>,
    level: u32,
    cost: f64,
}
