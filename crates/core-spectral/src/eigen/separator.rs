//! A small separator of a graph: a level set of graph distances, moved to the narrowest place nearby.

use std::ops::RangeInclusive;

use super::flow;
use super::graph::{Graph, Search};

/// In a graph no larger than this, a level set is kept as it is.
const SMALL: usize = 500;
/// The share of each side within which a narrower place is sought.
const BAND: f64 = 0.3;

/// Each list is in an order that keeps neighbours close.
#[derive(Default)]
pub(super) struct Bisection {
    pub(super) sides: [Vec<u32>; 2],
    pub(super) separator: Vec<u32>,
}

/// A cut that leaves each side about the share `least` of the vertices or more, if there is one.
pub(super) fn bisect(graph: &Graph, least: f64) -> Option<Bisection> {
    let farthest = |search: &Search| search.visits[search.visits.len() - 1];
    let first = graph.search(graph.len() as u32 - 1);
    if first.visits.len() < graph.len() {
        return Some(split_components(graph));
    }
    let second = graph.search(farthest(&first));
    // Half the difference of the two distances, whose level sets are straighter than theirs.
    let offset = first.levels[farthest(&first) as usize];
    let between =
        second.levels.iter().zip(&first.levels).map(|(a, b)| (a + offset - b) / 2).collect();
    let cuts = [second.levels, between, first.levels]
        .into_iter()
        .filter_map(|field| Cut::best(field, least));
    let cut = cuts.min_by(|a, b| a.cost.total_cmp(&b.cost))?;
    let band = if graph.len() > SMALL { cut.band(least) } else { None };
    let levels = band.clone().unwrap_or(cut.level..=cut.level);
    let mut is_far = Vec::from_iter(cut.field.iter().map(|own| own > levels.end()));
    if band.is_some() {
        let mut parts = [const { Vec::new() }; 3];
        for &vertex in &second.visits {
            let own = &cut.field[vertex as usize];
            if levels.contains(own) {
                parts[usize::from(own > levels.start()) + usize::from(own == levels.end())]
                    .push(vertex);
            }
        }
        let members = parts.concat();
        let beyond = flow::beyond_cut(&graph.induced(&members), parts[0].len(), parts[2].len());
        members.iter().zip(beyond).for_each(|(&vertex, beyond)| is_far[vertex as usize] = beyond);
    }
    let mut lists = [(); 3].map(|()| Vec::with_capacity(graph.len()));
    for vertex in second.visits {
        let is_between = !is_far[vertex as usize]
            && levels.contains(&cut.field[vertex as usize])
            && graph.around(vertex).iter().any(|&other| is_far[other as usize]);
        lists[usize::from(is_far[vertex as usize]) + 2 * usize::from(is_between)].push(vertex);
    }
    let [near, far, separator] = lists;
    Some(Bisection { sides: [near, far], separator })
}

/// Shares the connected components between two sides, with no separator.
fn split_components(graph: &Graph) -> Bisection {
    let (mut seen, mut halves) = (vec![false; graph.len()], Bisection::default());
    for seed in 0..graph.len() {
        if std::mem::replace(&mut seen[seed], true) {
            continue;
        }
        let smaller = usize::from(halves.sides[1].len() < halves.sides[0].len());
        let side = &mut halves.sides[smaller];
        let mut done = side.len();
        side.push(seed as u32);
        while let Some(&vertex) = side.get(done) {
            let is_new = |&&other: &&u32| !std::mem::replace(&mut seen[other as usize], true);
            side.extend(graph.around(vertex).iter().filter(is_new));
            done += 1;
        }
    }
    halves
}

/// The separator made of the vertices at one `level` of a `field` that have a higher neighbour.
struct Cut {
    field: Vec<u32>,
    level: u32,
    /// Of each level.
    sizes: Vec<u32>,
    cost: f64,
}

impl Cut {
    /// The level with the least `|level| / (|below| |above|)`, of a field that changes by at most 1
    /// along an edge. Each side must keep the share `least` of what is not on the level.
    fn best(field: Vec<u32>, least: f64) -> Option<Self> {
        let mut sizes = vec![0u32; *field.iter().max()? as usize + 1];
        field.iter().for_each(|&level| sizes[level as usize] += 1);
        let (mut best, mut below, all) = (None, 0.0, field.len() as f64);
        for (level, size) in (0..).zip(sizes.iter().copied().map(f64::from)) {
            let above = all - below - size;
            let cost = size / (below * above);
            let is_fair = below.min(above) > least * (all - size);
            if is_fair && best.is_none_or(|(lowest, _)| cost < lowest) {
                best = Some((cost, level));
            }
            below += size;
        }
        best.map(|(cost, level)| Self { field, level, sizes, cost })
    }

    /// The levels around this one, if there are several, that leave each side the share `least`.
    fn band(&self, least: f64) -> Option<RangeInclusive<u32>> {
        let least = least * self.field.len() as f64;
        let (below, above) =
            (&self.sizes[..self.level as usize], &self.sizes[self.level as usize + 1..]);
        let depth = |sizes: &mut dyn Iterator<Item = &u32>, total: u32| {
            let spare = f64::from(total) - ((1.0 - BAND) * f64::from(total)).max(least);
            let sums = sizes.scan(0, |sum, size| {
                *sum += size;
                Some(f64::from(*sum))
            });
            sums.take_while(|&sum| sum <= spare).count() as u32
        };
        let low = self.level - depth(&mut below.iter().rev(), below.iter().sum());
        let high = self.level + depth(&mut above.iter(), above.iter().sum());
        (low < high).then_some(low..=high)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::eigen::{Entry, Pencil};

    /// The cells of a `width` by `height` grid that `keeps` accepts, each joined to its neighbours.
    fn grid(width: i32, height: i32, keeps: impl Fn(i32, i32) -> bool) -> Graph {
        let all = (0..width).flat_map(|x| (0..height).map(move |y| (x, y)));
        let cells = Vec::from_iter(all.filter(|&(x, y)| keeps(x, y)));
        let fill = |row: usize, entries: &mut Vec<Entry>| {
            let (x, y) = cells[row];
            let around = [(x, y), (x - 1, y), (x + 1, y), (x, y - 1), (x, y + 1)];
            let columns = around.into_iter().filter_map(|cell| cells.binary_search(&cell).ok());
            entries.extend(columns.map(|at| Entry {
                column: at as u32,
                stiffness: 1.0,
                mass: 1.0,
            }));
        };
        Graph::of(&Pencil::from_rows(cells.len(), |_| 5, fill))
    }

    #[test]
    fn a_wall_is_cut_at_its_doors_although_they_lie_on_different_levels() {
        for wall in [44, 50, 55] {
            let graph = grid(100, 20, |x, y| x != wall || [0, 7, 8, 19].contains(&y));
            let Bisection { sides: [near, far], separator } = bisect(&graph, 0.25).unwrap();
            assert_eq!(separator.len(), 4, "the wall at {wall}");
            assert_eq!(near.len() + far.len() + separator.len(), graph.len());
            assert!(near.iter().flat_map(|&at| graph.around(at)).all(|other| !far.contains(other)));
        }
    }
}
