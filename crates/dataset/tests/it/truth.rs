use dataset::{IndexBase, SymmetrySource, TruthSource};
use mesh::primitives::{icosphere, rectangle};
use mesh::{Mesh, PointIndex};

use crate::support::{Folder, assert_error, moved, scatter};

const BASE: IndexBase = IndexBase::One;

fn through_template(null: &Mesh, shape: &Mesh, points: &[(u32, u32)]) -> Vec<u32> {
    let folder = Folder::with("");
    let source = TruthSource::Template {
        null: folder.list("null.vts", points.iter().map(|point| point.0)),
        shape: folder.list("shape.vts", points.iter().map(|point| point.1)),
        base: BASE,
    };
    source.load(null, shape).unwrap()
}

fn identity(mesh: &Mesh) -> Vec<u32> {
    (0..mesh.vertex_count() as u32).collect()
}

/// Half of the vertices, each matched to itself.
fn half_of(mesh: &Mesh) -> Vec<(u32, u32)> {
    identity(mesh).into_iter().filter(|&v| scatter(v) < 0.5).map(|v| (v, v)).collect()
}

#[test]
fn same_order_needs_equal_counts() {
    let sphere = icosphere(0);
    assert_eq!(TruthSource::SameOrder.load(&sphere, &sphere).unwrap(), identity(&sphere));
    assert_error(TruthSource::SameOrder.load(&sphere, &icosphere(1)), ["42 vertices", "has 12"]);
}

#[test]
fn labels_have_the_length_of_the_shape_and_the_range_of_the_null() {
    let (null, shape, folder) = (icosphere(1), icosphere(0), Folder::with(""));
    let source = TruthSource::Labels { file: folder.list("a.labels", 30..42), base: BASE };
    assert_eq!(source.load(&null, &shape).unwrap(), Vec::from_iter(30..42));
    assert_error(source.load(&null, &null), ["a.labels:12: ", "12 indices for the 42 vertices"]);
    assert_error(source.load(&shape, &shape), ["a.labels:12: ", "index 42 is out of range"]);
}

#[test]
fn vertices_between_template_points_are_placed_exactly_under_a_similarity() {
    let null = icosphere(3);
    let shape = moved(&null, |[x, y, z]| [100.0 * y + 7.0, 100.0 * z, 100.0 * x]);
    assert_eq!(through_template(&null, &shape, &half_of(&null)), identity(&null));
}

#[test]
fn a_coarse_template_places_a_differently_meshed_sphere_within_an_edge() {
    let null = icosphere(3);
    let shape = moved(&icosphere(4), |[x, y, z]| [0.6 * x - 0.8 * y, 0.8 * x + 0.6 * y, z]);
    let on_shape = PointIndex::new(shape.positions());
    let points: Vec<_> =
        (0..).zip(null.positions()).map(|(v, &p)| (v, on_shape.nearest(p))).collect();
    for (point, image) in shape.positions().iter().zip(through_template(&null, &shape, &points)) {
        let cosine: f64 = (0..3).map(|i| point[i] * null.positions()[image as usize][i]).sum();
        assert!(cosine.min(1.0).acos() < 0.14, "the null's edges span 0.14 to 0.17");
    }
}

#[test]
fn an_interpolated_vertex_stays_on_its_own_sheet_where_two_nearly_touch() {
    // The second sphere lies a thousandth of the radius inside the first, where chords run.
    let outer = icosphere(3);
    let count = outer.vertex_count() as u32;
    let (mut positions, mut triangles) = outer.clone().into_parts();
    positions.extend(outer.positions().iter().map(|point| point.map(|x| 0.999 * x)));
    triangles.extend(outer.triangles().iter().map(|face| face.map(|v| v + count)));
    let null = Mesh::new(positions, triangles).unwrap();
    assert_eq!(through_template(&null, &outer, &half_of(&outer)), identity(&outer));
}

#[test]
fn a_template_point_on_the_wrong_side_is_overruled() {
    let sphere = icosphere(3);
    let opposite = PointIndex::new(sphere.positions()).nearest(sphere.positions()[100].map(|x| -x));
    let mut points = half_of(&sphere);
    points.retain(|point| point.1 != 100);
    points.push((opposite, 100));
    assert_eq!(through_template(&sphere, &sphere, &points), identity(&sphere));
}

#[test]
fn unreferenced_vertices_and_flat_faces_still_get_a_label() {
    let null = icosphere(2);
    let (mut positions, mut triangles) = null.clone().into_parts();
    positions.extend([positions[5].map(|x| 1.01 * x), positions[9]]);
    triangles.extend([[9, 163, 163], [9, 9, 9]]);
    let shape = Mesh::new(positions, triangles).unwrap();
    let points: Vec<_> = identity(&null).into_iter().map(|v| (v, v)).collect();
    assert_eq!(through_template(&null, &shape, &points)[162..], [5, 9]);
}

#[test]
fn template_files_must_be_equally_long_and_dense() {
    let (sphere, folder) = (icosphere(3), Folder::with(""));
    let load = |null_points, shape_points| {
        let (null, shape) =
            (folder.list("a.vts", 0..null_points), folder.list("b.vts", 0..shape_points));
        TruthSource::Template { null, shape, base: BASE }.load(&sphere, &sphere)
    };
    assert_error(load(600, 500), ["b.vts:500: ", "600 template points"]);
    assert_error(load(10, 10), ["b.vts: ", "only 10 of the mesh's 642"]);
}

#[test]
fn a_symmetric_template_gives_the_whole_antipodal_map() {
    let (sphere, folder) = (icosphere(3), Folder::with(""));
    let index = PointIndex::new(sphere.positions());
    let mirror: Vec<u32> =
        sphere.positions().iter().map(|point| index.nearest(point.map(|x| -x))).collect();
    let source = SymmetrySource::Template {
        points: folder.list("a.vts", half_of(&sphere).iter().map(|point| point.0)),
        mirrored: folder
            .list("a.sym.vts", half_of(&sphere).iter().map(|point| mirror[point.0 as usize])),
        base: BASE,
    };
    assert_eq!(source.load(&sphere).unwrap(), Some(mirror));
}

#[test]
fn barycentric_rows_in_any_order_give_the_nearest_corner() {
    let (grid, folder) = (rectangle(1.0, 1.0, 3, 3), Folder::with(""));
    // The shape's vertex v is the null's vertex 15 - v, and its corners are listed backwards.
    let positions = grid.positions().iter().rev().copied().collect();
    let triangles = grid.triangles().iter().map(|&[a, b, c]| [15 - c, 15 - b, 15 - a]).collect();
    let shape = Mesh::new(positions, triangles).unwrap();
    let rows: String = (1..=18)
        .rev()
        .map(|t| format!("{t} .8 .1 .1 {t} 0 0 1\n{t} .1 .8 .1 {t} 0 1 0\n{t} 0 0 1 {t} 1 0 0\n"))
        .collect();
    let load = |text: &str| {
        TruthSource::Barycentric { file: folder.file("a.corr", text) }.load(&grid, &shape)
    };
    assert_eq!(load(&rows).unwrap(), Vec::from_iter((0..16).rev()));
    assert_error(load(&format!("{rows}19 1 0 0 1 1 0 0")), ["a.corr:55: ", "triangle 19"]);
    assert_error(load("1 5 0 0 1 1 0 0"), ["a.corr:1: ", "not barycentric"]);
    assert_error(load("1 1 0 0 1 1 0 0"), ["a.corr: ", "only 1 of"]);
    assert_error(load(""), ["a.corr: ", "only 0 of"]);
}
