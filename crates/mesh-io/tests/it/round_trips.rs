use mesh::Mesh;
use mesh_io::read_mesh;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;

use crate::geometry::polygon;
use crate::support::{
    Folder, all_files, binary_stl, face_lines, pyramid, read, soup, text_stl, vertex_lines,
};

/// Any triangles over any positions, so most are defective in every way at once.
fn meshes(coordinate: impl Strategy<Value = f64> + Clone) -> impl Strategy<Value = Mesh> {
    let positions = vec([coordinate.clone(), coordinate.clone(), coordinate], 1..30);
    (positions, vec(any::<[Index; 3]>(), 1..40)).prop_map(|(positions, faces)| {
        let triangles = faces.iter().map(|face| face.map(|i| i.index(positions.len()) as u32));
        Mesh::new(positions.clone(), triangles.collect()).unwrap()
    })
}

fn doubles() -> impl Strategy<Value = f64> + Clone {
    (-1.0..1.0, -320..59)
        .prop_map(|(mantissa, exponent): (f64, i32)| mantissa * 10f64.powi(exponent))
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 128,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn every_format_returns_exactly_what_was_written(mesh in meshes(doubles())) {
        for (name, bytes) in all_files(&mesh) {
            prop_assert_eq!(&read(name, bytes).unwrap(), &mesh, "{}", name);
        }
        let folder = Folder::new();
        folder.file("a.tri", face_lines(&mesh, "", 1));
        prop_assert_eq!(read_mesh(&folder.file("a.vert", vertex_lines(&mesh, ""))).unwrap(), mesh);
    }

    #[test]
    fn stl_returns_the_same_corners_with_one_vertex_a_position(
        mesh in meshes((-2..3).prop_map(|quarters| f64::from(quarters) / 4.0)),
    ) {
        let facets = soup(&mesh);
        let mut distinct = facets.as_flattened().to_vec();
        distinct.sort_by(|a, b| a.partial_cmp(b).unwrap());
        distinct.dedup();
        for bytes in [text_stl(&facets).into_bytes(), binary_stl("solid", &facets)] {
            let found = read("a.stl", bytes).unwrap();
            prop_assert_eq!((&soup(&found), found.vertex_count()), (&facets, distinct.len()));
        }
    }

    #[test]
    fn a_star_shaped_polygon_has_the_area_of_the_shoelace_formula(radii in vec(0.1..1.0f64, 4..40)) {
        let step = std::f64::consts::TAU / radii.len() as f64;
        let corner = |(i, radius): (usize, &f64)| {
            let (sin, cos) = (step * i as f64).sin_cos();
            [radius * cos, radius * sin, 0.0]
        };
        let corners: Vec<_> = radii.iter().enumerate().map(corner).collect();
        let next = corners.iter().cycle().skip(1);
        let area: f64 = corners.iter().zip(next).map(|(a, b)| (a[0] * b[1] - a[1] * b[0]) / 2.0).sum();
        prop_assert!((read("a.obj", polygon(&corners)).unwrap().area() - area).abs() < 1e-12);
    }
}

#[test]
fn a_file_that_states_its_size_is_refused_wherever_it_is_cut() {
    let mut files = all_files(&pyramid());
    files.retain(|(name, _)| !name.ends_with(".obj"));
    files.push(("a.stl", binary_stl("solid", &soup(&pyramid()))));
    let folder = Folder::new();
    for (name, bytes) in files {
        // The last byte of a text file is a line break, which may be absent.
        for length in 0..bytes.len() - 1 {
            let found = read_mesh(&folder.file(name, &bytes[..length]));
            assert!(found.is_err(), "{name} cut to {length} bytes");
        }
    }
}
