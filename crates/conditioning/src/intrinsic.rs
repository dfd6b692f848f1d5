//! A triangulation known by its edge lengths alone, and its subdivision, which leaves the geometry
//! exactly as it is.

use std::collections::HashMap;

use crate::delaunay;
use crate::log::counted;
use crate::triangulation::{Across, Side, Triangulation};

/// About the most vertices that subdivision adds. Only a hair-thin surface would take more.
const MOST_ADDED: usize = 2_000_000;

pub(crate) struct Intrinsic {
    pub(crate) vertices: usize,
    pub(crate) glued: Triangulation,
    /// For each face, the side opposite each corner.
    pub(crate) lengths: Vec<[f64; 3]>,
}

impl Intrinsic {
    pub(crate) fn length(&self, side: Side) -> f64 {
        self.lengths[side.face()][side.corner()]
    }

    /// Halves edges until none is longer than `longest`, and says what was done.
    ///
    /// Flips follow each split. One new vertex then shortens a whole bundle of slivers, where
    /// halving each of them would multiply their number.
    pub(crate) fn subdivide(&mut self, longest: f64) -> Option<String> {
        let before = self.vertices;
        // An edge that is not between two faces never flips, so its ends name it.
        let mut middles = HashMap::new();
        loop {
            let widest = self.lengths.as_flattened().iter().copied().fold(0.0, f64::max);
            if widest <= longest || self.vertices - before > MOST_ADDED {
                break;
            }
            interrupt::point();
            // The longest edges go first, which spaces the new vertices evenly.
            let limit = longest.max(0.7 * widest);
            for side in self.glued.sides() {
                if self.length(side) > limit {
                    let around = self.split(side, &mut middles);
                    delaunay::flip_from(self, around);
                }
            }
        }
        let added = self.vertices - before;
        (added > 0).then(|| format!("subdivided with {}", counted(added, "vertex", "vertices")))
    }

    /// Puts a vertex in the middle of `side`, and returns the sides of the faces around it.
    fn split(&mut self, side: Side, middles: &mut HashMap<[u32; 2], u32>) -> Vec<Side> {
        let ([a, b], across) = (self.glued.ends(side), self.glued.across(side));
        let fresh = self.vertices as u32;
        let middle = match across {
            Across::Twin(_) => fresh,
            Across::Boundary | Across::Junction => {
                *middles.entry([a.min(b), a.max(b)]).or_insert(fresh)
            }
        };
        self.vertices += usize::from(middle == fresh);
        let mut halves = self.split_face(side, middle).to_vec();
        if let Across::Twin(twin) = across {
            let same_way = self.glued.ends(twin)[0] == a;
            let [first, second] = self.split_face(twin, middle);
            let facing = if same_way { [first, second] } else { [second, first] };
            for (&half, other) in halves.iter().zip(facing) {
                self.glued.glue(half, Across::Twin(other));
            }
            halves.extend(facing);
        }
        halves.into_iter().flat_map(|half| [half, half.next(), half.next().next()]).collect()
    }

    /// [`Triangulation::split_face`], with the lengths.
    fn split_face(&mut self, side: Side, middle: u32) -> [Side; 2] {
        let [ab, bc, ca] = [side, side.next(), side.next().next()].map(|side| self.length(side));
        // Apollonius' theorem, 4 m² = 2 b² + 2 c² − a², in a form that does not cancel on a sliver.
        let median = 0.5 * ((bc + ca - ab) * (bc + ca + ab) + (bc - ca).powi(2)).max(0.0).sqrt();
        self.lengths[side.face()] = [0.5 * ab, median, ca];
        self.lengths.push([0.5 * ab, bc, median]);
        self.glued.split_face(side, middle)
    }
}
