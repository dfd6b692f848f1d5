//! When, and with what distance, each of several marches reaches a vertex.
//!
//! The registers are explicit, since the compiler leaves half of such loops over lanes scalar.

use bytemuck::{cast_slice, cast_slice_mut};
use pulp::Simd;

use crate::geodesics::Stencil;

/// The number of marches.
pub(crate) const LANES: usize = 16;

/// The bits of a time, which order as it does.
type Time = i32;

const NEVER: Time = f32::INFINITY.to_bits().cast_signed();

/// A time for each march.
#[derive(Debug, Clone, Copy)]
#[repr(align(64))]
pub(crate) struct Times([Time; LANES]);

impl Times {
    /// Whether some march has its time here before its time in `other`.
    #[inline(always)]
    pub(crate) fn any_before<S: Simd>(&self, simd: S, other: &Self) -> bool {
        let (mut any, set) = (simd.splat_i32s(0), simd.splat_i32s(-1));
        for (&own, &other) in cast_slice(&self.0).iter().zip(cast_slice(&other.0)) {
            any = simd.select_i32s(simd.less_than_i32s(own, other), set, any);
        }
        cast_slice::<_, i32>(&[any]).iter().fold(0, |all, lane| all | lane) != 0
    }
}

/// What is known of one vertex in each march.
#[derive(Debug, Clone, Copy)]
#[repr(C)]
pub(crate) struct Arrivals {
    pub(crate) times: Times,
    pub(crate) distances: [f32; LANES],
}

/// As many lanes of [`Arrivals`] as fit in a register.
#[derive(Clone, Copy)]
struct Part<S: Simd> {
    times: S::i32s,
    distances: S::f32s,
}

impl Arrivals {
    pub(crate) const NONE: Self =
        Self { times: Times([NEVER; LANES]), distances: [f32::INFINITY; LANES] };

    /// Makes the vertex the source of one march.
    pub(crate) fn start(&mut self, lane: usize) {
        (self.times.0[lane], self.distances[lane]) = (0, 0.0);
    }

    /// What the offers through a vertex's `wedges` now give it, and the time from which each
    /// march has changed. `None` if none has.
    #[inline(always)]
    pub(crate) fn renewed<S: Simd>(
        &self,
        simd: S,
        wedges: &[[Stencil; 2]],
        all: &[Self],
    ) -> Option<(Self, Times)> {
        let (mut renewed, mut changes) = (Self::NONE, Self::NONE.times);
        for index in 0..LANES / S::F32_LANES {
            let (old, none) = (self.part::<S>(index), Self::NONE.part::<S>(index));
            let is_source = simd.equal_i32s(old.times, simd.splat_i32s(0));
            let mut new = Part {
                times: simd.select_i32s(is_source, old.times, none.times),
                distances: simd.select_f32s(is_source, old.distances, none.distances),
            };
            for wedge @ [of_high, of_low] in wedges {
                let (low, high) = (&all[of_high.partner as usize], &all[of_low.partner as usize]);
                new = new.lowered(simd, wedge, low.part(index), high.part(index));
            }
            let is_same = simd.and_m32s(
                simd.equal_i32s(new.times, old.times),
                simd.equal_f32s(new.distances, old.distances),
            );
            cast_slice_mut(&mut changes.0)[index] =
                simd.select_i32s(is_same, none.times, simd.min_i32s(new.times, old.times));
            cast_slice_mut(&mut renewed.times.0)[index] = new.times;
            cast_slice_mut(&mut renewed.distances)[index] = new.distances;
        }
        changes.any_before(simd, &Self::NONE.times).then_some((renewed, changes))
    }

    #[inline(always)]
    fn part<S: Simd>(&self, index: usize) -> Part<S> {
        Part {
            times: cast_slice(&self.times.0)[index],
            distances: cast_slice(&self.distances)[index],
        }
    }
}

impl<S: Simd> Part<S> {
    /// This, lowered by the offers of the two owners of a wedge.
    #[inline(always)]
    fn lowered(self, simd: S, [of_high, of_low]: &[Stencil; 2], low: Self, high: Self) -> Self {
        // The first of the two to be settled can only go along its edge.
        let high_is_first = simd.less_than_i32s(high.times, low.times);
        let at_first = simd.select_f32s(high_is_first, high.distances, low.distances);
        let at_second = simd.select_f32s(high_is_first, low.distances, high.distances);
        let first_edge = pick(simd, high_is_first, of_high.edge, of_low.edge);
        let second = [
            simd.splat_f32s(of_high.base),
            pick(simd, high_is_first, of_low.x, of_high.x),
            pick(simd, high_is_first, of_low.y, of_high.y),
            pick(simd, high_is_first, of_low.edge, of_high.edge),
        ];
        let across = Stencil::distances(simd, second, at_second, at_first);
        self.offered(
            simd,
            simd.add_f32s(at_first, first_edge),
            simd.min_i32s(low.times, high.times),
        )
        .offered(simd, across, simd.max_i32s(low.times, high.times))
    }

    /// Takes the offer of an owner that was settled at `settled`, if it is the first to be reached.
    #[inline(always)]
    fn offered(self, simd: S, offer: S::f32s, settled: S::i32s) -> Self {
        let time = simd.max_i32s(bytemuck::cast(offer), simd.add_i32s(settled, simd.splat_i32s(1)));
        let wins_tie = simd.and_m32s(
            simd.equal_i32s(time, self.times),
            simd.less_than_f32s(offer, self.distances),
        );
        let is_first = simd.or_m32s(simd.less_than_i32s(time, self.times), wins_tie);
        Self {
            times: simd.min_i32s(time, self.times),
            distances: simd.select_f32s(is_first, offer, self.distances),
        }
    }
}

#[inline(always)]
fn pick<S: Simd>(simd: S, mask: S::m32s, if_so: f32, if_not: f32) -> S::f32s {
    simd.select_f32s(mask, simd.splat_f32s(if_so), simd.splat_f32s(if_not))
}
