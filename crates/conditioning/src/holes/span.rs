//! Triangulates a closed polygon in space.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use glam::DVec3;

use crate::shape::area_vector;

/// The exact search is cubic, so a longer polygon is first cut down to this many corners.
const MOST_CORNERS: usize = 120;

/// A triangle square to the surface at its corners costs this many times its area more. By area
/// alone, a limb with a band missing would get two caps instead of a sleeve.
const TILT_COST: f64 = 20.0;

/// Small triangles that span `polygon` and agree with the surface's `normals` at its corners.
/// They are wound as the polygon is, and index into it.
pub(super) fn span(polygon: &[DVec3], normals: &[DVec3]) -> Vec<[usize; 3]> {
    let mut triangles = Vec::with_capacity(polygon.len());
    let corners = clip_ears(polygon, &mut triangles);
    let count = corners.len();
    // `best[i][k]`: the least cost of spanning corners `i..=k`, and the apex over the chord `i k`.
    let mut best = vec![vec![(0.0, 0); count]; count];
    for width in 2..count {
        for first in 0..count - width {
            let last = first + width;
            let cost = |apex: usize| {
                let [a, b, c] = [first, apex, last].map(|corner| polygon[corners[corner]]);
                // All triangulations of a flat polygon have one area: prefer short chords.
                let sides = a.distance_squared(b) + b.distance_squared(c) + c.distance_squared(a);
                let vector = area_vector([a, b, c]);
                let (area, normal) = (vector.length(), vector.normalize_or_zero());
                let tilt =
                    [first, apex, last].map(|corner| 1.0 - normal.dot(normals[corners[corner]]));
                let own =
                    (area + 0.02 * sides) * (1.0 + TILT_COST * tilt.iter().sum::<f64>() / 3.0);
                (best[first][apex].0 + best[apex][last].0 + own, apex)
            };
            let cheapest = (first + 1..last).map(cost).min_by(|a, b| a.0.total_cmp(&b.0));
            best[first][last] = cheapest.expect("a chord spans at least one corner");
        }
    }
    let mut chords = vec![(0, count - 1)];
    while let Some((first, last)) = chords.pop() {
        if last - first > 1 {
            let apex = best[first][last].1;
            triangles.push([first, apex, last].map(|corner| corners[corner]));
            chords.extend([(first, apex), (apex, last)]);
        }
    }
    triangles
}

/// Cuts off the corners with the shortest chords, and returns those that remain.
fn clip_ears(polygon: &[DVec3], triangles: &mut Vec<[usize; 3]>) -> Vec<usize> {
    let count = polygon.len();
    let mut links: Vec<_> =
        (0..count).map(|i| Some([(i + count - 1) % count, (i + 1) % count])).collect();
    // Non-negative floats are ordered as their bits are.
    let ear = |corner: usize, ends: [usize; 2]| {
        Reverse((polygon[ends[0]].distance(polygon[ends[1]]).to_bits(), corner, ends))
    };
    let mut ears: BinaryHeap<_> = (0..count).filter_map(|i| Some(ear(i, links[i]?))).collect();
    let mut remaining = count;
    while remaining > MOST_CORNERS
        && let Some(Reverse((_, corner, ends))) = ears.pop()
    {
        if links[corner].take_if(|current| *current == ends).is_none() {
            continue;
        }
        triangles.push([ends[0], corner, ends[1]]);
        remaining -= 1;
        for (end, other) in [(0, 1), (1, 0)] {
            if let Some(link) = &mut links[ends[end]] {
                link[other] = ends[other];
                ears.push(ear(ends[end], *link));
            }
        }
    }
    (0..count).filter(|&corner| links[corner].is_some()).collect()
}
