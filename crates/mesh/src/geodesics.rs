//! Geodesic distance by fast marching.
//!
//! A vertex is updated from two settled ones by unfolding their triangle into the plane and
//! placing a virtual point source there, which is exact on flat surfaces. Obtuse corners, where
//! the front would arrive out of order, are split by unfolding further triangles.

use glam::{DVec2, DVec3};
use pulp::{Scalar, Simd};

use crate::heap::Heap;
use crate::{Adjacency, Lists, Mesh};

/// How many triangles are unfolded in search of a vertex that splits an obtuse corner.
const MOST_UNFOLDINGS: usize = 8;

/// The stencils that are sifted together; few vertices own more.
const BATCH: usize = 32;

/// How the distances at an owner vertex, at the origin, and at `partner`, at `(base, 0)`, give
/// the distance at `target`, at `(x, y)` with `y > 0`.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Stencil {
    pub(crate) partner: u32,
    pub(crate) target: u32,
    pub(crate) base: f32,
    pub(crate) x: f32,
    pub(crate) y: f32,
    pub(crate) edge: f32,
}

impl Stencil {
    #[inline(always)]
    fn distance(&self, at_owner: f32, at_partner: f32) -> f32 {
        Self::distances(Scalar::new(), [self.base, self.x, self.y, self.edge], at_owner, at_partner)
    }

    /// The distance at the target in each lane, from a stencil's lengths there.
    #[inline(always)]
    pub(crate) fn distances<S: Simd>(
        simd: S,
        [base, x, y, edge]: [S::f32s; 4],
        at_owner: S::f32s,
        at_partner: S::f32s,
    ) -> S::f32s {
        let along_edge = simd.add_f32s(at_owner, edge);
        let shift = simd.div_f32s(difference_of_squares(simd, at_owner, at_partner), base);
        let source_x = simd.mul_f32s(simd.splat_f32s(0.5), simd.add_f32s(shift, base));
        // Where no source fits both distances this is NaN, which fails every comparison below.
        let depth = simd.sqrt_f32s(difference_of_squares(simd, at_owner, source_x));
        let (run, rise) = (simd.sub_f32s(x, source_x), simd.add_f32s(y, depth));
        let straight =
            simd.sqrt_f32s(simd.add_f32s(simd.mul_f32s(run, run), simd.mul_f32s(rise, rise)));
        // The straight path counts only if it enters the triangle through its base.
        let crossing = simd.add_f32s(simd.mul_f32s(source_x, y), simd.mul_f32s(x, depth));
        let enters = simd.and_m32s(
            simd.less_than_or_equal_f32s(simd.splat_f32s(0.0), crossing),
            simd.less_than_or_equal_f32s(crossing, simd.mul_f32s(base, rise)),
        );
        let is_shorter = simd.and_m32s(enters, simd.less_than_f32s(straight, along_edge));
        simd.select_f32s(is_shorter, straight, along_edge)
    }
}

#[inline(always)]
fn difference_of_squares<S: Simd>(simd: S, a: S::f32s, b: S::f32s) -> S::f32s {
    simd.mul_f32s(simd.sub_f32s(a, b), simd.add_f32s(a, b))
}

/// A mesh prepared for any number of distance queries.
#[derive(Debug, Clone)]
pub struct Geodesics {
    pub(crate) stencils: Lists<Stencil>,
    pub(crate) vertices: usize,
    /// Stencils are in units of this length, so single precision suits a mesh of any size.
    pub(crate) unit: f64,
}

impl Geodesics {
    /// Prepares `mesh`, which should be that of a [`Surface`](crate::Surface).
    pub fn new(mesh: &Mesh) -> Self {
        let unit = mesh.area().sqrt().max(f64::MIN_POSITIVE);
        let mut stencils = Vec::with_capacity(8 * mesh.triangles().len());
        for_each_wedge(mesh, unit, |[first, second]| {
            stencils.extend([(second.partner, first), (first.partner, second)]);
        });
        let vertices = mesh.vertex_count();
        Self { stencils: Lists::group(vertices, stencils.iter().copied()), vertices, unit }
    }

    /// Working memory for queries, to be reused among them.
    pub fn front(&self) -> Front<'_> {
        Front {
            geodesics: self,
            distances: vec![f32::INFINITY; self.vertices],
            settled: vec![false; self.vertices],
            heap: Heap::new(self.vertices),
        }
    }

    /// The longest geodesic in the component of `start`, by repeated farthest-point search.
    pub fn diameter(&self, start: u32) -> f64 {
        let mut front = self.front();
        let (mut source, mut diameter) = (start, 0.0);
        for _ in 0..4 {
            if let Some(&(farthest, distance)) = front.ball(source, f64::INFINITY).last() {
                (source, diameter) = (farthest, distance.max(diameter));
            }
        }
        diameter
    }
}

/// Visits each pair of stencils that have one target, and of which each is owned by the other's
/// partner. Lengths are in `unit`s.
pub(crate) fn for_each_wedge(mesh: &Mesh, unit: f64, mut visit: impl FnMut([Stencil; 2])) {
    let adjacency = Adjacency::new(mesh);
    let stencil = |target: u32, origin: DVec2, (partner, end): (u32, DVec2)| {
        let base = origin.distance(end);
        let axis = (end - origin) / base;
        let [base, x, y, edge] =
            [base, -axis.dot(origin), axis.perp_dot(origin).abs(), origin.length()]
                .map(|length| (length / unit) as f32);
        Stencil { partner, target, base, x, y, edge }
    };
    let mut add = |target: u32, first: (u32, DVec2), second: (u32, DVec2)| {
        visit([stencil(target, first.1, second), stencil(target, second.1, first)]);
    };
    for (face, &[i, j, k]) in (0..).zip(mesh.triangles()) {
        for [target, a, b] in [[i, j, k], [j, k, i], [k, i, j]] {
            // The target sits at the origin of the plane.
            let first = (a, DVec2::new(span(mesh, target, a), 0.0));
            let second = (b, unfold(mesh, (target, DVec2::ZERO), first, b));
            add(target, first, second);
            if first.1.dot(second.1) < 0.0
                && let Some(split) = split_corner(mesh, &adjacency, face, first, second)
                && split.0 != target
            {
                add(target, first, split);
                add(target, split, second);
            }
        }
    }
}

fn span(mesh: &Mesh, a: u32, b: u32) -> f64 {
    DVec3::from(mesh.positions()[a as usize]).distance(mesh.positions()[b as usize].into())
}

/// Places `apex` to the left of the line `from → to`, at its true distance from both.
fn unfold(mesh: &Mesh, from: (u32, DVec2), to: (u32, DVec2), apex: u32) -> DVec2 {
    let base = from.1.distance(to.1);
    let axis = (to.1 - from.1) / base;
    let (near, far) = (span(mesh, from.0, apex), span(mesh, to.0, apex));
    let x = (near * near - far * far + base * base) / (2.0 * base);
    from.1 + axis * x + axis.perp() * (near * near - x * x).max(0.0).sqrt()
}

/// Finds a vertex beyond the edge `first`–`second` that is within 90° of both, seen from the origin.
fn split_corner(
    mesh: &Mesh,
    adjacency: &Adjacency,
    mut face: u32,
    first: (u32, DVec2),
    second: (u32, DVec2),
) -> Option<(u32, DVec2)> {
    let (mut right, mut left) = (first, second);
    for _ in 0..MOST_UNFOLDINGS {
        let across =
            |&&other: &&u32| other != face && mesh.triangles()[other as usize].contains(&left.0);
        face = *adjacency.faces(right.0).iter().find(across)?;
        let apex =
            *mesh.triangles()[face as usize].iter().find(|&&v| v != left.0 && v != right.0)?;
        let placed = (apex, unfold(mesh, left, right, apex));
        if placed.1.dot(second.1) < 0.0 {
            right = placed;
        } else if placed.1.dot(first.1) < 0.0 {
            left = placed;
        } else {
            return Some(placed);
        }
    }
    None
}

/// A reusable marching front. A query costs in proportion to the ball that it covers.
#[derive(Debug)]
pub struct Front<'a> {
    geodesics: &'a Geodesics,
    distances: Vec<f32>,
    settled: Vec<bool>,
    heap: Heap,
}

impl Front<'_> {
    /// Every vertex within `radius` of `source`, with its distance, in the order reached.
    pub fn ball(&mut self, source: u32, radius: f64) -> Vec<(u32, f64)> {
        self.march(source, radius, |_| true)
    }

    /// The same, up to the first vertex for which `goes_on` is false.
    pub(crate) fn march(
        &mut self,
        source: u32,
        radius: f64,
        mut goes_on: impl FnMut(u32) -> bool,
    ) -> Vec<(u32, f64)> {
        let unit = self.geodesics.unit;
        let limit = (radius / unit) as f32;
        let mut ball = Vec::new();
        self.offer(source, 0.0);
        while let Some((vertex, distance)) = self.heap.pop_within(limit) {
            self.settled[vertex as usize] = true;
            ball.push((vertex, f64::from(distance) * unit));
            if !goes_on(vertex) {
                break;
            }
            for stencils in self.geodesics.stencils.of(vertex).chunks(BATCH) {
                self.relax(distance, stencils);
            }
        }

        for vertex in self.heap.drain().chain(ball.iter().map(|&(vertex, _)| vertex)) {
            self.distances[vertex as usize] = f32::INFINITY;
            self.settled[vertex as usize] = false;
        }
        ball
    }

    /// Makes the offers of an owner at `distance`. Which of them count cannot be predicted, so they
    /// are sifted without branches.
    #[inline(always)]
    fn relax(&mut self, distance: f32, stencils: &[Stencil]) {
        let (distances, settled) = (&self.distances[..], &self.settled[..]);
        let (mut paired, mut pairs) = ([0u8; BATCH], 0);
        let (mut offers, mut count) = ([(0, 0.0); BATCH], 0);
        for (index, stencil) in (0..).zip(stencils) {
            let is_open = !settled[stencil.target as usize];
            let is_paired = settled[stencil.partner as usize];
            paired[pairs % BATCH] = index;
            pairs += usize::from(is_open & is_paired);
            let offer = distance + stencil.edge;
            offers[count % BATCH] = (stencil.target, offer);
            count +=
                usize::from(is_open & !is_paired & (offer < distances[stencil.target as usize]));
        }
        for &index in &paired[..pairs] {
            let stencil = &stencils[usize::from(index)];
            let offer = stencil.distance(distance, distances[stencil.partner as usize]);
            offers[count % BATCH] = (stencil.target, offer);
            count += usize::from(offer < distances[stencil.target as usize]);
        }
        for &(target, offer) in offers[..count].iter().rev() {
            self.offer(target, offer);
        }
    }

    #[inline(always)]
    fn offer(&mut self, vertex: u32, distance: f32) {
        let known = &mut self.distances[vertex as usize];
        if distance < *known {
            let queued = known.is_finite();
            self.heap.offer(vertex, distance, queued);
            *known = distance;
            if !queued {
                prefetch(self.geodesics.stencils.of(vertex));
            }
        }
    }
}

/// Starts loading `items`; a large mesh's stencils do not fit in cache.
#[inline(always)]
pub(crate) fn prefetch<T>(items: &[T]) {
    #[cfg(target_arch = "x86_64")]
    for offset in (0..size_of_val(items)).step_by(64) {
        use std::arch::x86_64::{_MM_HINT_T1, _mm_prefetch};
        // SAFETY: every x86-64 processor has SSE, and a prefetch reads and writes nothing.
        unsafe { _mm_prefetch::<_MM_HINT_T1>(items.as_ptr().cast::<i8>().wrapping_add(offset)) };
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = items;
}
