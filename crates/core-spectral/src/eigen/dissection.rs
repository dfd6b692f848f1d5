//! Nested dissection: the sides of a separator are ordered in turn, and the separator last.

use super::Pencil;
use super::graph::Graph;
use super::minimum_degree::{self, LEAF};
use super::ordering::{Order, SHARED};
use super::separator::{Bisection, bisect};
use crate::parallel;

/// Parts larger than this are worth a task of their own, and too large to leave uncut.
const LARGE: usize = 2000;
/// The least share of each side in the first cut, which two threads divide, and in the others.
const EVEN: f64 = 0.44;
const FAIR: f64 = 1.0 / 16.0;

/// `None` if some large part has no fair cut, as around a vertex with very many neighbours.
pub(super) fn order(pencil: &Pencil) -> Option<Order> {
    let graph = Graph::of(pencil);
    let even = (graph.len() > SHARED).then(|| bisect(&graph, EVEN)).flatten();
    let Some(Bisection { sides, separator }) = even else {
        let mut members = graph.names.clone();
        return dissect(pencil, graph, &mut members).then(|| Order::whole(members));
    };
    let half = |side: &[u32]| {
        let mut members = vec![0; side.len()];
        dissect(pencil, graph.induced(side), &mut members).then_some(members)
    };
    let (near, far) = parallel::join(|| half(&sides[0]), || half(&sides[1]));
    Some(Order { halves: [near?, far?], separator })
}

fn dissect(pencil: &Pencil, graph: Graph, order: &mut [u32]) -> bool {
    let cut = (graph.len() > LEAF).then(|| bisect(&graph, FAIR)).flatten();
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
        parallel::join(|| side(&near, near_order), || side(&far, far_order)) == (true, true)
    } else {
        side(&near, near_order) && side(&far, far_order)
    }
}
