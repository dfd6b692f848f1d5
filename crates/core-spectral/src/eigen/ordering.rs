//! Orders of elimination that two threads can share.

use std::collections::BinaryHeap;

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::SymbolicSparseColMatRef;
use faer::sparse::linalg::amd;

use super::Pencil;

/// A pencil larger than this is cut into halves.
pub(super) const SHARED: usize = 8000;

/// An elimination order: two halves that do not touch, then the separator between them.
pub(super) struct Order {
    pub(super) halves: [Vec<u32>; 2],
    pub(super) separator: Vec<u32>,
}

impl Order {
    /// One in which everything is in the first half.
    pub(super) fn whole(members: Vec<u32>) -> Self {
        Self { halves: [members, Vec::new()], separator: Vec::new() }
    }

    /// Approximate minimum degree. `None` if the pattern is too large for its indices.
    pub(super) fn by_minimum_degree(pencil: &Pencil) -> Option<Self> {
        let (size, entries) = (pencil.size(), pencil.columns.len());
        let starts = Vec::from_iter(pencil.starts.iter().map(|&start| start as u32));
        let pattern =
            SymbolicSparseColMatRef::new_checked(size, size, &starts, None, &pencil.columns);
        let mut memory = MemBuffer::try_new(amd::order_scratch::<u32>(size, entries)).ok()?;
        let (mut members, mut places) = (vec![0; size], vec![0; size]);
        let stack = MemStack::new(&mut memory);
        amd::order(&mut members, &mut places, pattern, Default::default(), stack).ok()?;
        if size <= SHARED {
            return Some(Self::whole(members));
        }
        let sides = sides(&parents(pencil, &members, &places));
        let on = |side| members.iter().zip(&sides).filter(move |(_, own)| **own == side);
        let [near, far, separator] = [0, 1, 2].map(|side| on(side).map(|(&at, _)| at).collect());
        Some(Self { halves: [near, far], separator })
    }
}

/// The elimination tree, by Liu's algorithm. A root's parent is the number of members.
fn parents(pencil: &Pencil, members: &[u32], places: &[u32]) -> Vec<u32> {
    let size = members.len() as u32;
    let (mut parents, mut ancestors) = (vec![size; members.len()], vec![size; members.len()]);
    for (place, &member) in (0..).zip(members) {
        for &column in &pencil.columns[pencil.row(member as usize)] {
            let mut node = places[column as usize];
            while node < place {
                let next = std::mem::replace(&mut ancestors[node as usize], place);
                if next == size {
                    parents[node as usize] = place;
                }
                node = next;
            }
        }
    }
    parents
}

/// The half of each node of a tree, or 2 for the separator. That is a crown of the tree, which
/// grows into the largest subtree while the halves gain more in balance than its dense square costs.
fn sides(parents: &[u32]) -> Vec<u8> {
    /// About so many entries of the separator's square cost as much as one vertex.
    const ENTRIES: usize = 20;
    let size = parents.len();
    let (mut sizes, mut children, mut siblings) =
        (vec![1; size + 1], vec![None; size + 1], vec![None; size]);
    for (node, &parent) in parents.iter().enumerate() {
        sizes[parent as usize] += sizes[node];
        siblings[node] = children[parent as usize].replace(node as u32);
    }
    let below = |node: usize| {
        let nodes = std::iter::successors(children[node], |&child| siblings[child as usize]);
        nodes.map(|child| (sizes[child as usize], child as usize))
    };
    let (mut subtrees, mut crown, mut best) =
        (BinaryHeap::from_iter(below(size)), Vec::new(), (size, 0));
    while let Some((largest, root)) = subtrees.pop()
        && crown.len().pow(2) / ENTRIES + size / 2 < best.0
    {
        best = best.min((largest.max(size / 2) + crown.len().pow(2) / ENTRIES, crown.len()));
        crown.push(root);
        subtrees.extend(below(root));
    }
    let mut sides = vec![None; size];
    crown.truncate(best.1);
    crown.iter().for_each(|&node| sides[node] = Some(2));
    let mut roots = Vec::from_iter(crown.into_iter().chain([size]).flat_map(below));
    roots.retain(|&(_, root)| sides[root].is_none());
    roots.sort_unstable();
    let mut loads = [0, 0];
    for (load, root) in roots.into_iter().rev() {
        let lighter = u8::from(loads[1] < loads[0]);
        (sides[root], loads[usize::from(lighter)]) =
            (Some(lighter), loads[usize::from(lighter)] + load);
    }
    for node in (0..size).rev() {
        sides[node] = sides[node].or_else(|| sides[parents[node] as usize]);
    }
    sides.into_iter().flatten().collect()
}
