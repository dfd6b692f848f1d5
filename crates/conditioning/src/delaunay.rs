//! Mollification and intrinsic edge flips.

use crate::intrinsic::Intrinsic;
use crate::log::counted;
use crate::triangulation::Side;

/// The least `a + b − c` of a mollified triangle, as a fraction of the mean edge.
const LEAST_SLACK: f64 = 1e-6;

/// Keeps rounding from flipping the diagonal of a cyclic quadrilateral back and forth.
const COSINE_TOLERANCE: f64 = 1e-9;

/// Lengthens every edge by the least amount that gives each triangle inequality some slack.
pub(crate) fn mollify(lengths: &mut [[f64; 3]]) -> Option<String> {
    let mean = lengths.as_flattened().iter().sum::<f64>() / (3 * lengths.len()) as f64;
    let tightest = lengths.iter().copied().map(slack).fold(f64::INFINITY, f64::min);
    let margin = LEAST_SLACK * mean - tightest;
    (margin > 0.0).then(|| {
        lengths.as_flattened_mut().iter_mut().for_each(|length| *length += margin);
        format!("lengthened every edge by {margin:.1e} to open flat triangles")
    })
}

/// Flips edges until the angles opposite each sum to at most π.
///
/// Boundary and non-manifold edges stay, as does one whose flip would join a vertex to itself.
pub(crate) fn flip(surface: &mut Intrinsic) -> Option<String> {
    let flips = flip_from(surface, surface.glued.sides().collect());
    (flips > 0).then(|| format!("made {}", counted(flips, "Delaunay flip", "Delaunay flips")))
}

/// The same where only the sides `pending` are in doubt. Returns the number of flips.
pub(crate) fn flip_from(surface: &mut Intrinsic, mut pending: Vec<Side>) -> usize {
    let Intrinsic { glued, lengths, .. } = surface;
    let mut flips = 0;
    // The algorithm ends in exact arithmetic. The limit is for rounding.
    let limit = 300 * lengths.len();
    while let Some(side) = pending.pop()
        && flips < limit
    {
        let Some(diamond) = glued.diamond(side) else { continue };
        let length = |side: Side| lengths[side.face()][side.corner()];
        let [bc, ca, ad, db] = diamond.rim;
        let [ab, bc, ca, ad, db] = [length(side), length(bc), length(ca), length(ad), length(db)];
        if cosine(ab, bc, ca) + cosine(ab, ad, db) > -COSINE_TOLERANCE {
            continue;
        }
        // The law of cosines, in a form that does not cancel for a small angle at `a`.
        let at_a = angle(bc, ab, ca) + angle(db, ab, ad);
        let cd = ((ca - ad).powi(2) + 4.0 * ca * ad * (0.5 * at_a).sin().powi(2)).sqrt();
        if slack([cd, ca, ad]).min(slack([cd, bc, db])) <= 1e-12 * cd {
            continue;
        }
        for (moved, length) in glued.flip(diamond).into_iter().zip([bc, ca, ad, db]) {
            lengths[moved.face()][moved.corner()] = length;
            lengths[moved.face()][0] = cd;
            pending.push(moved);
        }
        flips += 1;
    }
    flips
}

fn slack([a, b, c]: [f64; 3]) -> f64 {
    (a + b - c).min(b + c - a).min(c + a - b)
}

/// The cosine of the angle between the sides `b` and `c`.
pub(crate) fn cosine(opposite: f64, b: f64, c: f64) -> f64 {
    (b * b + c * c - opposite * opposite) / (2.0 * b * c)
}

/// The angle between the sides `b` and `c`, by the half-angle formula.
fn angle(opposite: f64, b: f64, c: f64) -> f64 {
    let rise = (opposite + b - c) * (opposite + c - b);
    let run = (b + c + opposite) * (b + c - opposite);
    2.0 * rise.max(0.0).sqrt().atan2(run.max(0.0).sqrt())
}
