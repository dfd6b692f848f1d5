//! Triplets of a reference point, a positive and a negative.

use rand::Rng;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::null_shape::Surveyor;
use crate::random::{Stream, generator};
use crate::{AreaTable, Fraction, NullShape, Placement, Preimages};

/// Draws before rejection sampling gives up.
const MOST_DRAWS: usize = 10_000;

/// One null vertex in this many is kept from training, as a reference point for validation.
const HELD_OUT: u32 = 5;

/// What a sample is for. Training and validation never share a reference point.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Purpose {
    /// Fitting.
    Training,
    /// Choosing among fitted descriptors.
    Validation,
    /// Reporting.
    Test,
}

/// How the triplets of one transformed shape are drawn.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct TripletPlan {
    /// The seed.
    pub seed: u64,
    /// What the sample is for.
    pub purpose: Purpose,
    /// The number of reference points.
    pub references: usize,
    /// Triplets for each reference point.
    pub per_reference: usize,
    /// Positives lie within this radius, `r`.
    pub positive_radius: Fraction,
    /// Negatives on the same class lie beyond this radius, `R`.
    pub negative_radius: Fraction,
    /// The share of positives that are the exact correspondence (invariance pairs); the rest lie
    /// anywhere within `r` (localisation pairs).
    pub exact_positives: Fraction,
    /// The share of negatives on shapes of other classes (discriminativity pairs), if any are given.
    pub other_class_negatives: Fraction,
    /// The share of the remaining negatives that lie between `R` and `near_radius`.
    pub near_negatives: Fraction,
    /// The outer radius for near negatives.
    pub near_radius: Fraction,
}

/// Why a sample cannot be drawn.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum SampleError {
    /// The ball of radius `R` covers the whole shape.
    #[error(
        "almost no point lies beyond the negative radius ({0} of the diameter) from a reference \
         point; lower the radius, or check that the ground truth covers the shape"
    )]
    NoNegatives(f64),
}

/// Vertex indices of triplets, grouped by reference point.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Triplets {
    references: Vec<u32>,
    positives: Vec<u32>,
    negatives: Vec<u32>,
}

impl Triplets {
    /// Draws reference points uniformly by area, and positives and negatives for each.
    pub fn draw(
        plan: &TripletPlan,
        null: &NullShape,
        shape: &Placement,
        other_classes: &[AreaTable],
    ) -> Result<Self, SampleError> {
        Self::draw_at(plan, null, shape, other_classes, &[], || ())
    }

    /// The same with the `landmarks` of the transformed shape as reference points, each in turn.
    /// It calls `advance` after each reference point.
    #[doc(hidden)]
    pub fn draw_at(
        plan: &TripletPlan,
        null: &NullShape,
        shape: &Placement,
        other_classes: &[AreaTable],
        landmarks: &[u32],
        advance: impl Fn() + Sync,
    ) -> Result<Self, SampleError> {
        let preimages = shape.preimages();
        let scene = Scene { plan, null, shape, other_classes, landmarks, preimages };
        let groups: Vec<Self> = (0..plan.references)
            .into_par_iter()
            .map_init(|| null.surveyor(), |surveyor, index| scene.group(surveyor, index))
            .inspect(|_| advance())
            .collect::<Result<_, _>>()?;
        let join = |part: fn(&Self) -> &[u32]| Vec::from_iter(groups.iter().map(part)).concat();
        Ok(Self {
            references: join(|group| &group.references),
            positives: join(|group| &group.positives),
            negatives: join(|group| &group.negatives),
        })
    }

    /// Each reference point, on the null shape, with its positives, on the transformed shape, and
    /// its negatives. Negatives number the transformed shape's vertices first and then those of
    /// each other class in turn.
    pub fn groups(&self) -> impl ExactSizeIterator<Item = (u32, &[u32], &[u32])> {
        let size = self.positives.len() / self.references.len().max(1);
        self.references.iter().enumerate().map(move |(index, &reference)| {
            (
                reference,
                &self.positives[index * size..][..size],
                &self.negatives[index * size..][..size],
            )
        })
    }

    /// The vertices that the triplets touch on each shape, ascending, and the triplets as numbered
    /// among those. `sizes` count the vertices of the null shape, the transformed one, and each
    /// other class. Every shape keeps its first vertex, so that none is left empty.
    #[doc(hidden)]
    pub fn compacted(&self, sizes: &[usize]) -> (Vec<Vec<u32>>, Self) {
        let (mut touched, on_null) = renumber(&sizes[..1], &[&self.references]);
        let (others, on_others) = renumber(&sizes[1..], &[&self.positives, &self.negatives]);
        touched.extend(others);
        let at = |places: &[u32], old: &[u32]| old.iter().map(|&v| places[v as usize]).collect();
        let compact = Self {
            references: at(&on_null, &self.references),
            positives: at(&on_others, &self.positives),
            negatives: at(&on_others, &self.negatives),
        };
        (touched, compact)
    }
}

/// Of shapes that are numbered in turn, each one's vertices that are in `lists` or first, and the
/// place of those among all that are kept.
fn renumber(sizes: &[usize], lists: &[&[u32]]) -> (Vec<Vec<u32>>, Vec<u32>) {
    let mut is_listed = vec![false; sizes.iter().sum()];
    lists.iter().copied().flatten().for_each(|&vertex| is_listed[vertex as usize] = true);
    let (mut places, mut count) = (Vec::with_capacity(is_listed.len()), 0);
    let shape = |&size: &usize| {
        let mut kept = Vec::new();
        for vertex in 0..size as u32 {
            let is_kept = vertex == 0 || is_listed[places.len()];
            places.push(count);
            count += u32::from(is_kept);
            kept.extend(is_kept.then_some(vertex));
        }
        kept
    };
    (sizes.iter().map(shape).collect(), places)
}

struct Scene<'a> {
    plan: &'a TripletPlan,
    null: &'a NullShape,
    shape: &'a Placement,
    other_classes: &'a [AreaTable],
    landmarks: &'a [u32],
    preimages: Preimages,
}

/// Some vertices of the transformed shape, to be drawn by area.
struct Region {
    vertices: Vec<u32>,
    areas: AreaTable,
}

impl Region {
    fn draw(&self, rng: &mut impl Rng) -> Option<u32> {
        (!self.vertices.is_empty()).then(|| self.vertices[self.areas.draw(rng) as usize])
    }
}

impl Scene<'_> {
    fn group(&self, surveyor: &mut Surveyor<'_>, index: usize) -> Result<Triplets, SampleError> {
        let plan = self.plan;
        let stream = match plan.purpose {
            Purpose::Training => Stream::Training,
            Purpose::Validation => Stream::Validation,
            Purpose::Test => Stream::Test,
        };
        let rng = &mut generator(plan.seed, stream, self.shape.salt, index);
        // Drawn on the transformed shape, a reference point always has a partner there.
        let partner = match self.landmarks {
            [] => (0..MOST_DRAWS)
                .map(|_| self.shape.areas.draw(rng))
                .find(|&vertex| self.may_refer_to(self.shape.on_null(vertex)))
                .unwrap_or(0),
            landmarks => landmarks[index % landmarks.len()],
        };
        let reference = self.shape.on_null(partner);
        let wants_near = plan.near_negatives.get() > 0.0 && plan.near_radius > plan.negative_radius;
        surveyor
            .survey(reference, if wants_near { plan.near_radius } else { plan.negative_radius });
        let ball = self.region(surveyor, |distance| distance <= plan.positive_radius.get());
        let ring = self.region(surveyor, |distance| distance > plan.negative_radius.get());

        let mut group =
            Triplets { references: vec![reference], positives: vec![], negatives: vec![] };
        for _ in 0..plan.per_reference {
            let exact = rng.random_bool(plan.exact_positives.get());
            group.positives.push(if exact { partner } else { ball.draw(rng).unwrap_or(partner) });
            group.negatives.push(self.negative(surveyor, &ring, rng)?);
        }
        Ok(group)
    }

    fn may_refer_to(&self, vertex: u32) -> bool {
        let pair = vertex.min(self.null.mirror(vertex));
        let held_out = (pair.wrapping_mul(0x9e37_79b9) >> 16).is_multiple_of(HELD_OUT);
        match self.plan.purpose {
            Purpose::Training => !held_out,
            Purpose::Validation => held_out,
            Purpose::Test => true,
        }
    }

    fn region(&self, surveyor: &Surveyor<'_>, includes: impl Fn(f64) -> bool) -> Region {
        let on_null =
            surveyor.reached().iter().filter(|&&vertex| includes(surveyor.distance(vertex)));
        let vertices: Vec<u32> =
            on_null.flat_map(|&vertex| self.preimages.at(vertex)).copied().collect();
        let areas = vertices.iter().map(|&vertex| self.shape.areas.area(vertex)).collect();
        Region { vertices, areas: AreaTable::from_weights(areas) }
    }

    fn negative(
        &self,
        surveyor: &Surveyor<'_>,
        ring: &Region,
        rng: &mut impl Rng,
    ) -> Result<u32, SampleError> {
        let others = self.other_classes;
        if !others.is_empty() && rng.random_bool(self.plan.other_class_negatives.get()) {
            let which = rng.random_range(0..others.len() as u32) as usize;
            let before =
                self.shape.areas.len() + others[..which].iter().map(AreaTable::len).sum::<usize>();
            return Ok(before as u32 + others[which].draw(rng));
        }
        if rng.random_bool(self.plan.near_negatives.get())
            && let Some(vertex) = ring.draw(rng)
        {
            return Ok(vertex);
        }
        let radius = self.plan.negative_radius.get();
        (0..MOST_DRAWS)
            .map(|_| self.shape.areas.draw(rng))
            .find(|&vertex| surveyor.distance(self.shape.on_null(vertex)) > radius)
            .ok_or(SampleError::NoNegatives(radius))
    }
}
