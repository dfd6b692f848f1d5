//! The commands that work on meshes: `spectrum`, `describe`, `match` and `info`.

use std::fs::File;

use mesh::Mesh;
use mesh::primitives::icosphere;

use crate::study::{Study, pebble};

/// An array's shape, and its values row after row.
fn array<T: npyz::Deserialize + Copy>(bytes: impl std::io::Read) -> (Vec<u64>, Vec<T>) {
    let file = npyz::NpyFile::new(bytes).unwrap();
    let (shape, strides) = (file.shape().to_vec(), file.strides().to_vec());
    let values: Vec<T> = file.into_vec().unwrap();
    let columns = shape.get(1).copied().unwrap_or(1);
    let place =
        |index: u64| index / columns * strides[0] + index % columns * strides[strides.len() - 1];
    (shape, (0..values.len() as u64).map(|index| values[place(index) as usize]).collect())
}

/// `mesh` after an unreferenced vertex, with its own in reverse order.
fn renumbered(mesh: &Mesh) -> Mesh {
    let count = mesh.vertex_count() as u32;
    let positions = [[50.0; 3]].into_iter().chain(mesh.positions().iter().rev().copied()).collect();
    Mesh::new(
        positions,
        mesh.triangles().iter().map(|face| face.map(|vertex| count - vertex)).collect(),
    )
    .unwrap()
}

#[test]
fn spectrum_writes_the_spheres_eigenpairs_in_the_files_units_and_order() {
    let study = Study::empty();
    let (points, triangles) = icosphere(4).into_parts();
    let sphere = renumbered(
        &Mesh::new(points.into_iter().map(|point| point.map(|x| 10.0 * x)).collect(), triangles)
            .unwrap(),
    );
    study.write_mesh("sphere.OFF", &sphere);
    assert!(study.run("spectrum sphere.OFF -k 9 -o out/sphere.npz").contains("1 unreferenced"));
    let mut archive =
        zip::ZipArchive::new(File::open(study.path("out/sphere.npz")).unwrap()).unwrap();
    let (_, values) = array::<f64>(archive.by_name("eigenvalues.npy").unwrap());
    let truth = [0.0, 2.0, 2.0, 2.0, 6.0, 6.0, 6.0, 6.0, 6.0];
    assert!(
        values.len() == 9
            && values
                .iter()
                .zip(truth)
                .all(|(value, truth)| (100.0 * value - truth).abs() <= 0.01 * truth)
    );
    let (shape, vectors) = array::<f64>(archive.by_name("eigenvectors.npy").unwrap());
    assert_eq!((shape, &vectors[..9]), (vec![2563, 9], &[0.0; 9][..]));
    // The addition theorem: the squares of one degree's harmonics sum to (2l + 1) / area everywhere.
    for row in vectors.chunks(9).skip(1) {
        assert!(
            (row[1..4].iter().map(|x| x * x).sum::<f64>() * sphere.area() / 3.0 - 1.0).abs() < 0.01
        );
    }
    study.refuse(
        "spectrum sphere.OFF -k 5000 -o out.npz",
        &["k = 5000", "sphere.OFF", "2562 usable"],
    );
}

#[test]
fn a_k_too_large_for_memory_is_refused_before_any_is_taken() {
    let study = Study::empty();
    study.write_mesh("sheet.off", &mesh::primitives::rectangle(1.0, 1.0, 700, 700));
    study.refuse(
        "spectrum sheet.off -k 490000 -o out.npz",
        &["sheet.off", "GB", "fewer eigenpairs"],
    );
}

#[test]
fn describe_writes_the_librarys_descriptor_in_every_format() {
    let (study, mesh) = (Study::empty(), renumbered(&pebble(0.0, 0.0)));
    study.write_mesh("pebble.off", &mesh);
    ["npy", "parquet", "PLY"]
        .iter()
        .for_each(|format| drop(study.run(&format!("describe pebble.off -o tables/out.{format}"))));
    let truth = descriptor::Model::best().describe(&mesh).unwrap().features;
    assert_eq!(
        array::<f32>(File::open(study.path("tables/out.npy")).unwrap()),
        (vec![643, 12], truth.values().to_vec())
    );
    let rows = study.rows(".", "out");
    assert_eq!((rows.len(), rows[5]["d11"].as_f64()), (643, Some(truth.row(5)[11].into())));
    assert_eq!(
        mesh_io::read_mesh(&study.path("tables/out.PLY")).unwrap().triangles(),
        mesh.triangles()
    );
    study.refuse("describe tables/out.PLY -o tables/out.PLY", &["being read"]);
    study.refuse("describe pebble.off -o out.csv", &["unknown format"]);
    study.refuse("describe pebble.off -o out.npy --descriptor hsk", &["`hks`"]);
}

#[test]
fn one_bad_file_does_not_stop_a_folder_and_no_output_overwrites_another() {
    let study = Study::empty();
    study.write_mesh("in/a.off", &icosphere(1));
    study.write("in/a.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n");
    study.write("in/bad.off", "OFF\n3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 7\n");
    study.write_mesh("in/deeper/a.off", &icosphere(0));
    study.refuse("describe in -o out --descriptor hks", &["1 of 4", "bad.off:6"]);
    for (name, vertices) in [("a.off.npy", 42), ("a.obj.npy", 3), ("deeper/a.npy", 12)] {
        assert_eq!(
            array::<f32>(File::open(study.path("out").join(name)).unwrap()).0,
            [vertices, 12]
        );
    }
    study.refuse("describe in/a.off in/deeper/a.off -o flat", &["would both be written"]);
}

#[test]
fn match_recovers_a_renumbering() {
    let study = Study::empty();
    study.write_mesh("a.off", &pebble(0.0, 0.0));
    study.write_mesh("b.off", &renumbered(&pebble(0.0, 0.0)));
    study.run("match a.off b.off -o map.txt");
    assert_eq!(
        study.read("map.txt"),
        (1..=642).rev().map(|vertex| format!("{vertex}\n")).collect::<String>()
    );
    assert!(std::fs::read(study.path("map.png")).unwrap().starts_with(b"\x89PNG"));
}

#[test]
fn info_counts_what_is_there() {
    let study = Study::empty();
    study.write_mesh("sheet.off", &renumbered(&mesh::primitives::rectangle(3.0, 2.0, 3, 2)));
    let said = study.run("info sheet.off").split_whitespace().collect::<Vec<_>>().join(" ");
    for fact in [
        "vertices 13 (12 usable)",
        "area 6 ",
        "extent 3 x 2 x 0",
        "boundaries 1 (10 edges)",
        "1 unreferenced",
    ] {
        assert!(said.contains(fact), "{fact} in {said}");
    }
    study.refuse("info sheet.off missing.off", &["missing.off", "1 of 2"]);
}
