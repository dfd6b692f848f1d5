use dataset::{Axis, SymmetrySource};
use mesh::primitives::icosphere;
use mesh::{Mesh, Point};

use crate::support::{moved, scatter};

/// Vertices run from -SIDE to SIDE across the sheet, and from 0 to ROWS along it.
const SIDE: u32 = 30;
const ROWS: u32 = 30;
const WIDTH: u32 = 2 * SIDE + 1;

/// An uneven sheet whose vertices mirror in x. So do its diagonals, but in the columns `differing`.
fn sheet(differing: std::ops::Range<u32>) -> Mesh {
    let position = |vertex: u32| {
        let (column, row) = (vertex % WIDTH, vertex / WIDTH);
        let (across, key) = (column.abs_diff(SIDE), column.abs_diff(SIDE) + WIDTH * row);
        let x = (f64::from(across) + 0.2 * scatter(key))
            * f64::from((column as i32 - SIDE as i32).signum());
        [x, f64::from(row) + 0.2 * scatter(key + 9999), 0.0]
    };
    let mut triangles = Vec::new();
    for (row, column) in (0..ROWS).flat_map(|row| (0..2 * SIDE).map(move |column| (row, column))) {
        let a = row * WIDTH + column;
        let [b, c, d] = [a + 1, a + 1 + WIDTH, a + WIDTH];
        let rising = scatter(column.min(2 * SIDE - 1 - column) + WIDTH * row + 5000) < 0.5;
        triangles.extend(match rising ^ (column < SIDE) ^ differing.contains(&column) {
            true => [[a, b, c], [a, c, d]],
            false => [[a, b, d], [b, c, d]],
        });
    }
    Mesh::new((0..WIDTH * (ROWS + 1)).map(position).collect(), triangles).unwrap()
}

fn true_mirror() -> Vec<u32> {
    (0..WIDTH * (ROWS + 1)).map(|v| v - v % WIDTH + (WIDTH - 1 - v % WIDTH)).collect()
}

/// Rolls up the right half of the sheet without stretching it.
fn curl([x, y, z]: Point) -> Point {
    if x > 0.0 { [12.0 * (x / 12.0).sin(), y, 12.0 * (1.0 - (x / 12.0).cos())] } else { [x, y, z] }
}

fn mirror(mesh: &Mesh, axis: Axis) -> Option<Vec<u32>> {
    SymmetrySource::MirrorPlane(axis).load(mesh).unwrap()
}

#[test]
fn a_mirror_image_is_matched_about_its_own_mid_plane_on_any_axis() {
    let flat = sheet(0..SIDE);
    assert_eq!(mirror(&moved(&flat, |[x, y, z]| [x + 1e4, y, z]), Axis::X), Some(true_mirror()));
    assert_eq!(mirror(&moved(&flat, |[x, y, z]| [z, y, 1e-4 * x]), Axis::Z), Some(true_mirror()));
}

#[test]
fn a_posed_shape_is_matched_by_its_triangles_across_a_band_where_they_differ() {
    for differing in [0..0, 14..17] {
        let found = mirror(&moved(&sheet(differing.clone()), curl), Axis::X).unwrap();
        let wrong: Vec<_> = found.into_iter().zip(true_mirror()).filter(|(a, b)| a != b).collect();
        assert_eq!(wrong, [], "{differing:?}");
    }
}

#[test]
fn symmetric_triangles_on_an_unsymmetric_shape_are_no_mirror_image() {
    let stretch = |[x, y, z]: Point| curl([if x > 0.0 { 1.6 * x } else { x }, y, z]);
    assert_eq!(mirror(&moved(&sheet(0..0), stretch), Axis::X), None);
    let egg = moved(&icosphere(3), |[x, y, z]| [x + 0.8 * y, y, z]);
    assert_eq!(mirror(&egg, Axis::X), None);
}

#[test]
fn a_symmetric_surface_is_matched_even_if_its_sides_are_meshed_differently() {
    let turned = moved(&icosphere(3), |[x, y, z]| [0.6 * x - 0.8 * y, 0.8 * x + 0.6 * y, z]);
    let map = mirror(&turned, Axis::X).unwrap();
    for (&[x, y, z], image) in turned.positions().iter().zip(map) {
        let [u, v, w] = turned.positions()[image as usize];
        assert!((x + u).hypot(y - v).hypot(z - w) < 0.1);
    }
}
