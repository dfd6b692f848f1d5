//! Triangles that cover a polygon once, also where it is concave.

use glam::DVec3;
use mesh::{Point, Triangle};

use crate::error::{Parsed, Problem};
use crate::limits;

/// Replaces a fan that folds over itself by as many triangles, found by ear clipping.
///
/// A polygon that crosses itself may run out of ears. What is left of it stays a fan.
pub(crate) fn retriangulate(fan: &mut [Triangle], positions: &[Point]) -> Parsed<()> {
    let area_vector = |triangle: Triangle| {
        let [a, b, c] = triangle.map(|vertex| DVec3::from(positions[vertex as usize]));
        (b - a).cross(c - a)
    };
    let normal: DVec3 = fan.iter().map(|&triangle| area_vector(triangle)).sum();
    let turn = |triangle: Triangle| area_vector(triangle).dot(normal);
    if fan.iter().all(|&triangle| turn(triangle) > 0.0) {
        return Ok(());
    }
    let mut ring = vec![fan[0][0], fan[0][1]];
    ring.extend(fan.iter().map(|triangle| triangle[2]));
    if ring.len() > limits::CONCAVE_CORNERS {
        let (corners, limit) = (ring.len(), limits::CONCAVE_CORNERS);
        let cause = format!("a concave face has {corners} corners, above the limit of {limit}");
        return Err(Problem::new(cause, "triangulate the mesh when you export it"));
    }

    let is_ear = |[a, b, c]: Triangle, ring: &[u32]| {
        let covers =
            |p| [[a, b, p], [b, c, p], [c, a, p]].into_iter().all(|part| turn(part) >= 0.0);
        turn([a, b, c]) > 0.0 && !ring.iter().any(|&p| ![a, b, c].contains(&p) && covers(p))
    };
    let mut clipped = Vec::with_capacity(fan.len());
    let mut start = 0;
    while ring.len() > 3 {
        let size = ring.len();
        let triangle_from = |first: usize| [0, 1, 2].map(|step| ring[(first + step) % size]);
        let Some(first) = (start..start + size).find(|&first| is_ear(triangle_from(first), &ring))
        else {
            break;
        };
        clipped.push(triangle_from(first));
        start = first % size;
        ring.remove((first + 1) % size);
    }
    clipped.extend(ring[1..].windows(2).map(|side| [ring[0], side[0], side[1]]));
    fan.copy_from_slice(&clipped);
    Ok(())
}
