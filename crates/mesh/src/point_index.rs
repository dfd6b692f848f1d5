//! The nearest of a fixed set of points.

use glam::DVec3;

use crate::Point;

const LEAF: usize = 8;

/// An implicit k-d tree. It takes any number of coincident or coplanar points, as meshes have.
#[derive(Debug, Clone)]
pub struct PointIndex {
    entries: Vec<Entry>,
}

#[derive(Debug, Clone, Copy)]
struct Entry {
    point: DVec3,
    index: u32,
    /// For the median of a range, the axis along which the range is split.
    axis: u8,
}

impl PointIndex {
    /// Indexes `points`.
    pub fn new(points: &[Point]) -> Self {
        let mut entries: Vec<Entry> = (0..)
            .zip(points)
            .map(|(index, &point)| Entry { point: point.into(), index, axis: 0 })
            .collect();
        split(&mut entries);
        Self { entries }
    }

    /// The index of a point nearest to `query`; 0 if there are no points.
    pub fn nearest(&self, query: Point) -> u32 {
        let mut best = (f64::INFINITY, 0);
        search(&self.entries, query.into(), &mut best);
        best.1
    }
}

fn split(entries: &mut [Entry]) {
    if entries.len() <= LEAF {
        return;
    }
    let (low, high) =
        entries.iter().fold((DVec3::INFINITY, DVec3::NEG_INFINITY), |(low, high), e| {
            (low.min(e.point), high.max(e.point))
        });
    let axis = (high - low).max_position();
    let (left, median, right) = entries
        .select_nth_unstable_by(entries.len() / 2, |a, b| a.point[axis].total_cmp(&b.point[axis]));
    median.axis = axis as u8;
    split(left);
    split(right);
}

fn search(entries: &[Entry], query: DVec3, best: &mut (f64, u32)) {
    let mut offer = |entry: &Entry| {
        let candidate = (entry.point.distance_squared(query), entry.index);
        if candidate < *best {
            *best = candidate;
        }
    };
    if entries.len() <= LEAF {
        entries.iter().for_each(offer);
        return;
    }
    let middle = entries.len() / 2;
    let median = &entries[middle];
    offer(median);
    let gap = query[median.axis as usize] - median.point[median.axis as usize];
    let (left, right) = (&entries[..middle], &entries[middle + 1..]);
    let (near, far) = if gap < 0.0 { (left, right) } else { (right, left) };
    search(near, query, best);
    if gap * gap < best.0 {
        search(far, query, best);
    }
}
