use mesh::{Components, Mesh, Point, Surface};

use crate::support::{all_files, assert_refused, pyramid, read};

#[test]
fn tiny_huge_and_distant_coordinates_are_kept_exactly() {
    for (scale, offset) in [(1e-4, 0.0), (1e4, 0.0), (0.1, 1e7)] {
        let (positions, triangles) = pyramid().into_parts();
        let moved = positions.iter().map(|point| point.map(|x| scale * x + offset)).collect();
        let mesh = Mesh::new(moved, triangles).unwrap();
        for (name, bytes) in all_files(&mesh) {
            let found = read(name, bytes).unwrap();
            assert_eq!(Surface::new(&found, Components::Main).unwrap().mesh(), &mesh, "{name}");
        }
    }
}

#[test]
fn defects_are_read_as_they_are_and_repair_to_the_clean_mesh() {
    let (mut positions, mut triangles) = pyramid().into_parts();
    triangles[0].reverse();
    positions.extend([[0.5, 0.0, 0.0], [9.0, 9.0, 9.0]]);
    triangles.extend([[1, 2, 4], [4, 2, 1], [2, 2, 3], [0, 5, 1]]);
    let mesh = Mesh::new(positions, triangles).unwrap();
    for (name, bytes) in all_files(&mesh) {
        let found = read(name, bytes).unwrap();
        assert_eq!(found, mesh, "{name}");
        let surface = Surface::new(&found, Components::Main).unwrap();
        assert_eq!(surface.mesh().positions(), pyramid().positions());
        assert!((surface.mesh().area() - pyramid().area()).abs() < 1e-12);
        assert_eq!(surface.rows().len(), 7);
    }
}

pub fn polygon(corners: &[Point]) -> String {
    let vertices: String = corners.iter().map(|[x, y, z]| format!("v {x} {y} {z}\n")).collect();
    let indices: String = (1..=corners.len()).map(|index| format!(" {index}")).collect();
    format!("{vertices}f{indices}\n")
}

#[test]
fn a_concave_polygon_keeps_its_area_from_whichever_corner_it_starts() {
    let outline = [(0, 0), (3, 0), (3, 2), (2, 2), (2, 1), (1, 1), (1, 2), (0, 2), (0, 1)];
    let mut corners = outline.map(|(x, z)| [f64::from(x) + 1e6, 5.0, f64::from(z)]);
    for _ in 0..corners.len() {
        corners.rotate_left(1);
        let mesh = read("a.obj", polygon(&corners)).unwrap();
        assert_eq!((mesh.triangles().len(), mesh.area()), (7, 5.0));
    }
}

#[test]
fn only_concave_polygons_are_limited_in_size() {
    let star = |dent: f64| {
        let corner = |i: u32| {
            let (sin, cos) = (f64::from(i) * std::f64::consts::TAU / 600.0).sin_cos();
            [cos, sin, 0.0].map(|x| x * (1.0 - dent * f64::from(i % 2)))
        };
        polygon(&(0..600).map(corner).collect::<Vec<_>>())
    };
    assert_eq!(read("a.obj", star(0.0)).unwrap().triangles().len(), 598);
    assert_refused("a.obj", star(0.5), "600 corners, above the limit");
}
