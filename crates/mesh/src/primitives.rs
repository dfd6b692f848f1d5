//! Shapes whose spectra and geodesics are known in closed form.

use std::collections::HashMap;

use glam::DVec3;

use crate::{Mesh, Triangle};

/// The unit sphere: an icosahedron subdivided `level` times, with `10 · 4^level + 2` vertices.
pub fn icosphere(level: u32) -> Mesh {
    // Two poles and two staggered rings of five, at latitudes ±atan(1/2).
    let mut points = vec![DVec3::Z, DVec3::NEG_Z];
    let mut triangles: Vec<Triangle> = Vec::new();
    for step in 0..10 {
        let longitude = f64::from(step) * std::f64::consts::PI / 5.0;
        let height = if step % 2 == 0 { 0.5 } else { -0.5 };
        points.push(DVec3::new(longitude.cos(), longitude.sin(), height).normalize());
        let [a, b, c] = [0, 1, 2].map(|ahead| 2 + (step + ahead) % 10);
        triangles.extend(if step % 2 == 0 {
            [[a, b, c], [0, a, c]]
        } else {
            [[a, c, b], [1, c, a]]
        });
    }
    for _ in 0..level {
        let mut midpoints = HashMap::new();
        let mut midpoint = |a: u32, b: u32| {
            *midpoints.entry((a.min(b), a.max(b))).or_insert_with(|| {
                points.push((points[a as usize] + points[b as usize]).normalize());
                points.len() as u32 - 1
            })
        };
        triangles = triangles
            .into_iter()
            .flat_map(|[a, b, c]| {
                let (ab, bc, ca) = (midpoint(a, b), midpoint(b, c), midpoint(c, a));
                [[a, ab, ca], [b, bc, ab], [c, ca, bc], [ab, bc, ca]]
            })
            .collect();
    }
    Mesh::new(points.into_iter().map(Into::into).collect(), triangles)
        .expect("an icosphere is a valid mesh")
}

/// The flat rectangle `[0, width] × [0, height]`, cut into `columns × rows` cells of two triangles.
///
/// # Panics
/// If there are no cells or a side is not finite.
pub fn rectangle(width: f64, height: f64, columns: u32, rows: u32) -> Mesh {
    let mut positions = Vec::new();
    let mut triangles = Vec::new();
    for row in 0..=rows {
        for column in 0..=columns {
            let x = width * f64::from(column) / f64::from(columns);
            positions.push([x, height * f64::from(row) / f64::from(rows), 0.0]);
            if row < rows && column < columns {
                let here = row * (columns + 1) + column;
                let above = here + columns + 1;
                triangles.extend([[here, here + 1, above + 1], [here, above + 1, above]]);
            }
        }
    }
    Mesh::new(positions, triangles).expect("a rectangle has finite sides and at least one cell")
}
