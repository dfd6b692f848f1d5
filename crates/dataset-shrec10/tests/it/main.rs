//! Each test makes its own small benchmark.

use dataset::{Collection, DatasetError};
use dataset_shrec10::scan;
use tempfile::TempDir;

fn scan_files(files: &[(&str, &str)]) -> (TempDir, Result<Collection, DatasetError>) {
    let folder = TempDir::new().unwrap();
    for subfolder in ["corr", "negatives"] {
        std::fs::create_dir(folder.path().join(subfolder)).unwrap();
    }
    for (name, content) in files {
        std::fs::write(folder.path().join(name), content).unwrap();
    }
    let collection = scan(folder.path());
    (folder, collection)
}

#[test]
fn names_give_the_class_the_transformation_and_the_strength() {
    let names = "0001.null.0.off 0001.null.0.sym.mat 0001.noise.3.OFF 0001.noise.3.LABELS \
                 0001.holes.1.off 0001.holes.2.off 0007.null.0.off 0002.scale.1.off preview.ply \
                 negatives/cat0.off";
    let files: Vec<_> = names.split_whitespace().map(|name| (name, "")).collect();
    let Collection { shapes, notes } = scan_files(&files).1.unwrap();
    let found: Vec<_> = shapes
        .iter()
        .map(|s| (&*s.name, &*s.class, &*s.transformation, s.strength, s.truth.is_some()))
        .collect();
    let expected = [
        ("0007.null.0", "0007", "null", 0, false),
        ("0001.null.0", "human", "null", 0, false),
        ("0001.holes.1", "human", "holes", 1, false),
        ("0001.holes.2", "human", "holes", 2, false),
        ("0001.noise.3", "human", "noise", 3, true),
        ("negatives/cat0", "negatives/cat0", "null", 0, false),
    ];
    assert_eq!(found, expected);
    assert!(shapes.iter().all(|shape| shape.symmetry.is_some() == (shape.name == "0001.null.0")));
    let subjects: Vec<_> = notes.iter().map(|note| note.rsplit(' ').next().unwrap()).collect();
    assert_eq!(subjects, ["preview", "0002.scale.1", "0001.holes.2"]);
}

#[test]
fn labels_and_corr_files_give_the_same_ground_truth() {
    let null = "OFF \n4 2 5\n0 0 0\n1 0 0\n1 1 0\n0 1 0\n1 2 3\n1 3 4\n";
    let shuffled = "OFF\r\n4 2 0\r\n1 1 0\r\n0 0 0\r\n0 1 0\r\n1 0 0\r\n3 1 0 2\r\n3 1 3 0\r\n";
    let corr = "2 0 0 1 1 0 0 1\n1 1 0 0 1 1 0 0\n1 0.1 0.9 0 2 0 1 0\n1 0 0 1 2 0 0 1\n";
    let (_folder, collection) = scan_files(&[
        ("0003.null.0.off", null),
        ("0003.isometry.1.off", shuffled),
        ("0003.isometry.1.labels", "3\n1\n4\n2\n"),
        ("0003.isometry.2.off", shuffled),
        ("corr/0003.isometry.2.corr", corr),
    ]);
    let shapes = collection.unwrap().shapes;
    let null = mesh_io::read_mesh(&shapes[0].mesh).unwrap();
    for shape in [&shapes[1], &shapes[2]] {
        let mesh = mesh_io::read_mesh(&shape.mesh).unwrap();
        assert_eq!(shape.truth.as_ref().unwrap().load(&null, &mesh).unwrap(), [2, 0, 3, 1]);
    }
}

#[test]
fn another_kind_of_folder_is_an_error() {
    let error = scan_files(&[("cat0.off", ""), ("negatives/wolf0.off", "")]).1.unwrap_err();
    assert!(error.to_string().contains("no null shape such as 0001.null.0.off"), "{error}");
}
