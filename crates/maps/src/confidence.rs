//! How well a fit holds, judged without any ground truth.

use crate::couple::Matches;
use crate::figure::{Figure, Level};
use crate::fit::Fit;
use crate::search::{Embedded, square_distance};

/// A whole map with less confidence than this should not be used unseen.
pub const DOUBTFUL: f32 = 0.8;

/// A point's twin is at least this far from it, and has a descriptor nearer than that.
const TWIN_DISTANCE: f32 = 0.15;
const TWIN_UNLIKENESS: f32 = 0.1;

/// Signs of a wrong match, as means over the nodes of both figures.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Symptoms {
    /// How far from the node one ends by following its match and coming back.
    trip: f32,
    /// The distance from the bent node to its match.
    gap: f32,
    /// The same between their unit normals.
    tilt: f32,
    /// The same between their descriptors.
    pub unlikeness: f32,
    strain: f32,
}

impl Symptoms {
    /// Each symptom at every node of figure `side`.
    fn fields(fit: &Fit<'_>, matches: &Matches, side: usize) -> [Vec<f32>; 5] {
        let (own, other) = (&fit.couple.figures[side], &fit.couple.figures[1 - side]);
        let pairs = || own.net(fit.level).centres.iter().zip(&matches[side]);
        let bent = |vertex| fit.bendings[side].carry(own, vertex);
        let unlike = |a, b| square_distance(own.descriptor.row(a), other.descriptor.row(b)).sqrt();
        [
            fit.couple.round_trips(matches, fit.level, side),
            pairs()
                .map(|(&vertex, spot)| bent(vertex).0.distance(spot.of(&other.points)))
                .collect(),
            pairs()
                .map(|(&vertex, spot)| bent(vertex).1.distance(spot.of(&other.normals)))
                .collect(),
            pairs().map(|(&vertex, spot)| unlike(vertex, spot.vertex())).collect(),
            fit.bendings[side].strains(),
        ]
    }

    /// The means over both figures.
    pub(crate) fn overall(fit: &Fit<'_>, matches: &Matches) -> Self {
        Self::of_fields(fit, &[0, 1].map(|side| Self::fields(fit, matches, side)))
    }

    fn of_fields(fit: &Fit<'_>, fields: &[[Vec<f32>; 5]; 2]) -> Self {
        let [first, second] = [0, 1].map(|side| {
            let net = fit.couple.figures[side].net(fit.level);
            fields[side].each_ref().map(|field| net.mean(field.iter().copied()))
        });
        let [trip, gap, tilt, unlikeness, strain] =
            std::array::from_fn(|index| 0.5 * (first[index] + second[index]));
        Self { trip, gap, tilt, unlikeness, strain }
    }

    /// One number by which starts are compared. It is about 0.3 for a good fit of two people.
    pub(crate) fn badness(&self) -> f32 {
        4.0 * self.trip + 40.0 * self.gap + self.tilt + 0.15 * self.unlikeness + 1.5 * self.strain
    }
}

/// For each node of the first figure, an estimate of the chance that its match is right.
///
/// The weights are those of a logistic regression on validation pairs, with `handed` as the
/// descriptor, of whether a match is within 0.05 of the truth. Other symptoms added nothing.
pub(crate) fn of_nodes(fit: &Fit<'_>, matches: &Matches) -> Vec<f32> {
    let net = fit.couple.figures[0].net(fit.level);
    let fields = [0, 1].map(|side| Symptoms::fields(fit, matches, side));
    let Symptoms { gap, unlikeness, strain, .. } = Symptoms::of_fields(fit, &fields);
    let [[trips, _, _, unlikenesses, _], _] = fields;
    let overall = 6.5
        + 0.25 * (gap + 0.001).ln()
        + 0.3 * (unlikeness + 0.05).ln()
        + 0.7 * (strain + 0.03).ln();
    let chance = |(trip, unlikeness): (f32, f32)| {
        let local = 0.4 * (trip + 0.005).ln() + 3.3 * (unlikeness + 0.05).ln();
        1.0 / (1.0 + (overall + local).exp())
    };
    std::iter::zip(net.smoothed(trips, 2), net.smoothed(unlikenesses, 2)).map(chance).collect()
}

/// For each coarse node of `figure`: 1, or down to a half if it has a twin. On a ball or a box, a
/// map can fit perfectly and still be the wrong one of several.
pub(crate) fn uniqueness(figure: &Figure<'_>) -> Vec<f32> {
    let (centres, rows) = (&figure.net(Level::Coarse).centres, &figure.descriptor);
    let embedded = Embedded { frame: figure.frame, rows };
    let of = |&vertex: &u32| {
        let (own, place) = (rows.row(vertex), figure.points[vertex as usize]);
        let is_far = |other: &u32| figure.points[*other as usize].distance(place) > TWIN_DISTANCE;
        let twin = embedded.descend(own, centres.iter().copied().filter(is_far));
        let mix = |column: usize| {
            (0..3).map(|i| twin.weights[i] * rows.row(twin.corners[i])[column]).sum::<f32>()
        };
        let square = square_distance(own, &Vec::from_iter((0..own.len()).map(mix)));
        match is_far(&twin.vertex()) {
            true => 0.5 + 0.5 * (square / TWIN_UNLIKENESS.powi(2)).min(1.0),
            false => 1.0,
        }
    };
    centres.iter().map(of).collect()
}
