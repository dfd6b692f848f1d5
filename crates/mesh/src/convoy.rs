//! Fast marching from several nearby sources at once, one in each lane of a vector.
//!
//! A march's result is a fixed point. Let `τ(v)` be the distance that the front has reached when `v`
//! is settled. An owner `o` offers its target `t` a distance, and the offer that `t` takes is the one
//! with the least `τ(t) = max(offer, just after τ(o))`. Nearby sources settle the vertices in nearly
//! one order, so all lanes are updated in that order, and a vertex again if it came too early for some.
//!
//! The distances are those of [`Front`] to rounding, but for a few vertices in a million, at which
//! offers arrive out of order and the two settle a tie differently.

use pulp::{Arch, Simd, WithSimd};

use crate::arrivals::{Arrivals, LANES};
use crate::geodesics::{Stencil, for_each_wedge, prefetch};
use crate::{Front, Geodesics, Lists, Mesh};

/// Sources farther apart than this fraction of `√area` order the vertices too differently to share a march.
const WIDEST_GROUP: f64 = 0.25;

/// Where a march steps back at more than this share of the vertices, as on a noisy mesh, the fixed
/// point is often not its result, and the sources march one by one.
const MOST_SETBACKS: f64 = 0.015;

/// The horizon advances by this many times the root of the number of vertices: a few rings of them.
const STRIDE: usize = 2;

/// Sweeps stop at this many times the number that takes the horizon to the end. Vertices that rest on
/// one another's outdated offers can put off their times for very long.
const PATIENCE: usize = 3;

/// How many ranks ahead a vertex's wedges start loading.
const LEAD: usize = 8;

/// A mesh prepared for the distances from many sources to every vertex.
#[derive(Debug)]
pub struct Convoys<'a> {
    geodesics: &'a Geodesics,
    /// For each target, pairs of stencils that are each other's partners, by ascending partner.
    wedges: Lists<[Stencil; 2]>,
    /// For each owner, its targets.
    targets: Lists<u32>,
}

impl<'a> Convoys<'a> {
    /// Takes `mesh` and its `geodesics`.
    pub fn new(mesh: &Mesh, geodesics: &'a Geodesics) -> Self {
        let mut wedges = Vec::with_capacity(4 * mesh.triangles().len());
        for_each_wedge(mesh, geodesics.unit, |mut wedge| {
            wedge.sort_by_key(|stencil| stencil.partner);
            wedges.push((wedge[0].target, wedge));
        });
        let wedges = Lists::group(geodesics.vertices, wedges.iter().copied());
        let mut ring = Vec::new();
        let targets = Lists::in_turn(geodesics.vertices, 0, |owner, targets| {
            ring.clear();
            ring.extend(geodesics.stencils.of(owner).iter().map(|stencil| stencil.target));
            ring.sort_unstable();
            ring.dedup();
            targets.extend_from_slice(&ring);
        });
        Self { geodesics, wedges, targets }
    }

    /// Cuts `sources` into groups that lie close together, and gives each group's places in `sources`.
    pub fn groups(&self, sources: &[u32]) -> Vec<Vec<usize>> {
        let mut front = self.geodesics.front();
        let places = Lists::group(self.geodesics.vertices, sources.iter().copied().zip(0..));
        let mut is_free = vec![true; sources.len()];
        let mut groups = Vec::new();
        for start in 0..sources.len() {
            if !is_free[start] {
                continue;
            }
            // Groups are peeled off from the far ends, which leaves no scattered remainder.
            let component = front.ball(sources[start], f64::INFINITY);
            for &seed in component.iter().rev().flat_map(|&(vertex, _)| places.of(vertex)) {
                if !is_free[seed] {
                    continue;
                }
                let mut group = Vec::new();
                front.march(sources[seed], WIDEST_GROUP * self.geodesics.unit, |vertex| {
                    group.extend(places.of(vertex).iter().copied().filter(|&place| is_free[place]));
                    group.len() < LANES
                });
                group.truncate(LANES);
                group.iter().for_each(|&place| is_free[place] = false);
                groups.push(group);
            }
        }
        groups
    }

    /// Working memory, to be reused by one thread.
    pub fn convoy(&self) -> Convoy<'_> {
        let vertices = self.geodesics.vertices;
        Convoy {
            convoys: self,
            front: self.geodesics.front(),
            arrivals: vec![Arrivals::NONE; vertices],
            order: Vec::new(),
            ranks: vec![0; vertices],
            stale: vec![false; vertices],
        }
    }
}

/// The marches from one group of sources.
#[derive(Debug)]
pub struct Convoy<'a> {
    convoys: &'a Convoys<'a>,
    front: Front<'a>,
    arrivals: Vec<Arrivals>,
    /// The vertices as the march from one of the sources reaches them, and each one's place there.
    order: Vec<u32>,
    ranks: Vec<u32>,
    /// By rank, whether an owner has changed since the last update.
    stale: Vec<bool>,
}

impl Convoy<'_> {
    /// Marches from the `sources` of one of the [groups](Convoys::groups).
    pub fn march(&mut self, sources: &[u32]) {
        let leader = self.front.ball(sources[sources.len() / 2], f64::INFINITY);
        let setbacks = leader.windows(2).filter(|pair| pair[1].1 < pair[0].1).count();
        self.order.clear();
        self.order.extend(leader.iter().map(|&(vertex, _)| vertex));
        self.arrivals.fill(Arrivals::NONE);
        if setbacks as f64 > MOST_SETBACKS * leader.len() as f64 || !self.march_together(sources) {
            let unit = self.convoys.geodesics.unit;
            for (lane, &source) in sources.iter().enumerate() {
                for (vertex, distance) in self.front.ball(source, f64::INFINITY) {
                    self.arrivals[vertex as usize].distances[lane] = (distance / unit) as f32;
                }
            }
        }
    }

    /// Returns whether the fixed point was reached.
    fn march_together(&mut self, sources: &[u32]) -> bool {
        (0..).zip(&self.order).for_each(|(rank, &vertex)| self.ranks[vertex as usize] = rank);
        self.stale.fill(false);
        for (lane, &source) in sources.iter().enumerate() {
            self.arrivals[source as usize].start(lane);
            for &target in self.convoys.targets.of(source) {
                self.stale[self.ranks[target as usize] as usize] = true;
            }
        }
        Arch::new().dispatch(Sweeps(self))
    }

    /// The distance from each source to `vertex`, in their order; infinite on another component.
    #[inline]
    pub fn distances(&self, vertex: u32) -> impl Iterator<Item = f64> {
        let unit = self.convoys.geodesics.unit;
        self.arrivals[vertex as usize]
            .distances
            .iter()
            .map(move |&distance| f64::from(distance) * unit)
    }

    /// Starts loading what the updates after that at `rank` will read.
    #[inline(always)]
    fn prefetch(&self, rank: usize, stride: usize) {
        if let Some(&soon) = self.order.get(rank + LEAD) {
            prefetch(self.convoys.wedges.of(soon));
            prefetch(self.convoys.targets.of(soon));
        }
        if let Some(&later) = self.order.get(rank + stride) {
            prefetch(std::slice::from_ref(&self.arrivals[later as usize]));
        }
    }

    /// Considers every offer to the vertex at `rank`, and passes on what changes.
    #[inline(always)]
    fn update<S: Simd>(&mut self, simd: S, rank: usize) {
        let (Convoys { wedges, targets, .. }, vertex) = (self.convoys, self.order[rank]);
        self.stale[rank] = false;
        let old = &self.arrivals[vertex as usize];
        let Some((new, changes)) = old.renewed(simd, wedges.of(vertex), &self.arrivals) else {
            return;
        };
        self.arrivals[vertex as usize] = new;
        for &target in targets.of(vertex) {
            let follows = changes.any_before(simd, &self.arrivals[target as usize].times);
            self.stale[self.ranks[target as usize] as usize] |= follows;
        }
    }
}

/// Sweeps back and forth over the stale vertices up to a horizon, which advances with each sweep.
struct Sweeps<'a, 'b>(&'a mut Convoy<'b>);

impl WithSimd for Sweeps<'_, '_> {
    /// Whether every vertex has come to rest.
    type Output = bool;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> bool {
        let (convoy, mut horizon) = (self.0, 0);
        let count = convoy.order.len();
        let stride = STRIDE * count.isqrt();
        for _ in 0..PATIENCE * count.div_ceil(stride) {
            let Some(first) = convoy.stale.iter().position(|&is_stale| is_stale) else {
                return true;
            };
            horizon = count.min(horizon + stride);
            for rank in first..horizon {
                if convoy.stale[rank] {
                    convoy.prefetch(rank, stride);
                    convoy.update(simd, rank);
                }
            }
            for rank in (first.saturating_sub(4 * stride)..horizon).rev() {
                if convoy.stale[rank] {
                    convoy.update(simd, rank);
                }
            }
        }
        false
    }
}
