//! Exact searches among the descriptors of one shape.
//!
//! Rows are cut into leaves by median splits. A query bounds its cost to all leaves in one
//! vectorised pass and scans only those that can matter. Unlike a tree's descent, this degrades to
//! a fast brute-force scan where the bounds are weak, as they are in many dimensions.

use core_spectral::Features;
use pulp::{Arch, Simd, WithSimd};

use crate::Distance;

const LEAF: usize = 64;

/// Keeps bounds below the true cost in spite of rounding.
const SLACK: f32 = 1.0 - 1e-5;

type Lanes = [f32; LEAF];

/// One shape's descriptors, arranged for nearest-neighbour work.
#[derive(Debug)]
pub struct DescriptorIndex<'a> {
    features: &'a Features,
    distance: Distance,
    /// Vertices in leaf order. Only the last leaf may be short.
    order: Vec<u32>,
    /// For each leaf, each dimension's values.
    leaves: Vec<Lanes>,
    /// For each run of `LEAF` leaves, each dimension's least and greatest values.
    boxes: Vec<(Lanes, Lanes)>,
    arch: Arch,
}

impl<'a> DescriptorIndex<'a> {
    /// Indexes `features`, which must be finite.
    pub fn new(features: &'a Features, distance: Distance) -> Self {
        let dimensions = features.dimensions();
        let mut keyed: Vec<(f32, u32)> =
            (0..features.row_count() as u32).map(|v| (0.0, v)).collect();
        split(features, &mut keyed);
        let order: Vec<u32> = keyed.into_iter().map(|(_, vertex)| vertex).collect();
        let leaf_count = order.len().div_ceil(LEAF);
        let mut leaves = vec![[0.0; LEAF]; leaf_count * dimensions];
        let empty = ([f32::INFINITY; LEAF], [f32::NEG_INFINITY; LEAF]);
        let mut boxes = vec![empty; leaf_count.div_ceil(LEAF) * dimensions];
        for (place, &vertex) in order.iter().enumerate() {
            let leaf = place / LEAF;
            for (dimension, &value) in features.row(vertex).iter().enumerate() {
                leaves[leaf * dimensions + dimension][place % LEAF] = value;
                let (low, high) = &mut boxes[leaf / LEAF * dimensions + dimension];
                low[leaf % LEAF] = low[leaf % LEAF].min(value);
                high[leaf % LEAF] = high[leaf % LEAF].max(value);
            }
        }
        Self { features, distance, order, leaves, boxes, arch: Arch::new() }
    }

    /// The vertex whose descriptor is nearest to `query`; the lowest-numbered among equals.
    pub fn nearest(&self, query: &[f32]) -> u32 {
        let bounds = self.bounds(query);
        let likeliest = (0..bounds.len()).min_by(|&a, &b| bounds[a].total_cmp(&bounds[b]));
        let mut best = (f32::INFINITY, 0);
        for leaf in likeliest.into_iter().chain(0..bounds.len()) {
            if bounds[leaf] <= best.0 {
                let (costs, within) = self.scan(leaf, query, best.0);
                if within > 0 {
                    for (&cost, &vertex) in costs.iter().zip(self.vertices(leaf)) {
                        if (cost, vertex) < best {
                            best = (cost, vertex);
                        }
                    }
                }
            }
        }
        best.1
    }

    /// How many wrong vertices are at least as near to `query` as the best of `correct`, which must
    /// be distinct. Ties count against the descriptor. `None` if there are `limit` or more, or if
    /// nothing is correct.
    pub fn rank(
        &self,
        query: &[f32],
        correct: impl Iterator<Item = u32>,
        limit: usize,
    ) -> Option<usize> {
        let mut vertices = Vec::new();
        correct.for_each(|vertex| vertices.push(vertex));
        let mut costs = Vec::with_capacity(vertices.len());
        self.distance.costs(query, &vertices, |vertex| self.features.row(vertex), &mut costs);
        let best = costs.iter().copied().reduce(f32::min)?;
        let tied = costs.iter().filter(|&&cost| cost == best).count();
        let mut within = 0;
        for (leaf, bound) in self.bounds(query).into_iter().enumerate() {
            if bound <= best {
                within += self.scan(leaf, query, best).1;
                if within >= limit + tied {
                    return None;
                }
            }
        }
        Some(within.saturating_sub(tied))
    }

    /// Up to `count` vertices by farthest-point sampling in descriptor space, starting from the one
    /// farthest from the mean, so that vertex order plays no part.
    pub fn farthest_points(&self, count: usize) -> Vec<u32> {
        let mut sums = vec![0.0; self.features.dimensions()];
        for row in self.features.rows() {
            sums.iter_mut().zip(row).for_each(|(sum, &value)| *sum += f64::from(value));
        }
        let mean: Vec<f32> =
            sums.iter().map(|sum| (sum / self.order.len() as f64) as f32).collect();
        let leaf_count = self.order.len().div_ceil(LEAF);
        let fresh =
            || (vec![[f32::INFINITY; LEAF]; leaf_count], vec![(f32::INFINITY, 0); leaf_count]);
        // Brings each vertex's gap to the sample up to date, and returns the vertex of widest gap.
        let add = |(gaps, widest): &mut (Vec<Lanes>, Vec<(f32, u32)>), point: &[f32]| {
            for (leaf, bound) in self.bounds(point).into_iter().enumerate() {
                if bound < widest[leaf].0 {
                    let costs = self.scan(leaf, point, 0.0).0;
                    widest[leaf].0 = -1.0;
                    for ((gap, cost), &vertex) in
                        gaps[leaf].iter_mut().zip(costs).zip(self.vertices(leaf))
                    {
                        *gap = gap.min(cost);
                        if *gap > widest[leaf].0 {
                            widest[leaf] = (*gap, vertex);
                        }
                    }
                }
            }
            widest.iter().max_by(|a, b| a.0.total_cmp(&b.0)).map_or(0, |&(_, vertex)| vertex)
        };
        let first = add(&mut fresh(), &mean);
        let mut state = fresh();
        std::iter::successors(Some(first), |&last| Some(add(&mut state, self.features.row(last))))
            .take(count.min(self.order.len()))
            .collect()
    }

    fn vertices(&self, leaf: usize) -> &[u32] {
        &self.order[leaf * LEAF..self.order.len().min((leaf + 1) * LEAF)]
    }

    fn bounds(&self, query: &[f32]) -> Vec<f32> {
        let mut bounds =
            self.arch.dispatch(Bounds { boxes: &self.boxes, query, distance: self.distance });
        bounds.truncate(self.order.len().div_ceil(LEAF));
        bounds
    }

    /// The costs of a leaf's rows, and how many are at most `limit`.
    fn scan(&self, leaf: usize, query: &[f32], limit: f32) -> (Lanes, usize) {
        let columns = &self.leaves[leaf * query.len()..][..query.len()];
        let used = self.vertices(leaf).len();
        self.arch.dispatch(Scan { columns, used, query, limit, distance: self.distance })
    }
}

/// Orders `rows` so that each run of `LEAF` is compact.
fn split(features: &Features, rows: &mut [(f32, u32)]) {
    if rows.len() <= LEAF {
        return;
    }
    let mut ranges = vec![(f32::INFINITY, f32::NEG_INFINITY); features.dimensions()];
    for &(_, vertex) in rows.iter().step_by(rows.len() / 24) {
        for ((low, high), &value) in ranges.iter_mut().zip(features.row(vertex)) {
            (*low, *high) = (low.min(value), high.max(value));
        }
    }
    let extent = |dimension: usize| ranges[dimension].1 - ranges[dimension].0;
    let widest = (0..ranges.len()).max_by(|&a, &b| extent(a).total_cmp(&extent(b))).unwrap_or(0);
    for (key, vertex) in rows.iter_mut() {
        *key = features.row(*vertex)[widest];
    }
    let middle = rows.len().div_ceil(2 * LEAF) * LEAF;
    rows.select_nth_unstable_by(middle, |a, b| a.0.total_cmp(&b.0));
    let (left, right) = rows.split_at_mut(middle);
    split(features, left);
    split(features, right);
}

/// Adds one dimension's terms. Matching outside the loop leaves each loop free to vectorise.
#[inline(always)]
fn add_terms(distance: Distance, sums: &mut Lanes, query: f32, values: &Lanes) {
    let lanes = sums.iter_mut().zip(values);
    match distance {
        Distance::L2 => lanes.for_each(|(sum, &value)| *sum += Distance::L2.term(query, value)),
        Distance::NormalisedL1 => {
            lanes.for_each(|(sum, &value)| *sum += Distance::NormalisedL1.term(query, value));
        }
    }
}

struct Bounds<'a> {
    boxes: &'a [(Lanes, Lanes)],
    query: &'a [f32],
    distance: Distance,
}

impl WithSimd for Bounds<'_> {
    type Output = Vec<f32>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) -> Vec<f32> {
        let mut bounds = Vec::with_capacity(self.boxes.len() / self.query.len() * LEAF);
        for run in self.boxes.chunks_exact(self.query.len()) {
            let mut sums = [0.0; LEAF];
            for ((low, high), &query) in run.iter().zip(self.query) {
                let mut corner = [0.0; LEAF];
                for lane in 0..LEAF {
                    let above = if query > low[lane] { query } else { low[lane] };
                    corner[lane] = if above < high[lane] { above } else { high[lane] };
                }
                add_terms(self.distance, &mut sums, query, &corner);
            }
            bounds.extend(sums.iter().map(|sum| sum * SLACK));
        }
        bounds
    }
}

struct Scan<'a> {
    columns: &'a [Lanes],
    used: usize,
    query: &'a [f32],
    limit: f32,
    distance: Distance,
}

impl WithSimd for Scan<'_> {
    type Output = (Lanes, usize);

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) -> (Lanes, usize) {
        let mut costs = [0.0; LEAF];
        for (column, &query) in self.columns.iter().zip(self.query) {
            add_terms(self.distance, &mut costs, query, column);
        }
        let mut within = 0u32;
        for (lane, &cost) in (0u32..).zip(&costs) {
            within += u32::from((cost <= self.limit) & (lane < self.used as u32));
        }
        (costs, within as usize)
    }
}
