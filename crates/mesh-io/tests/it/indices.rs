use mesh_io::{IndexBase, ReadError, read_indices, read_table};

use crate::mat_writer::MatWriter;
use crate::support::{Folder, assert_error};

/// Three labels on a mesh of four vertices.
fn labels(name: &str, content: impl AsRef<[u8]>, base: IndexBase) -> Result<Vec<u32>, ReadError> {
    read_indices(&Folder::new().file(name, content))?.one_for_each(3, "vertices")?.resolve(base, 4)
}

#[test]
fn a_column_a_row_and_matlabs_notation_give_the_same_labels() {
    let matlab = "   4.0000000e+00\n   1.0000000e+00\n   2.0000000e+00\n";
    for text in ["4\n1\n2", "# map\n4\n\n1\n2\n", "4 1 2\n", "4,1,2\n", "4, 1, 2", matlab] {
        assert_eq!(labels("a.labels", text, IndexBase::One).unwrap(), [3, 0, 1], "{text}");
    }
}

#[test]
fn a_mat_file_gives_isym_or_its_only_vector() {
    let writer = MatWriter { big_endian: false, compressed: true };
    let load = |names: &[&str]| {
        let vector = |name: &&str| writer.matrix(name, [1, 3], &[name.len() as f64, 1.0, 2.0]);
        labels("a.mat", writer.file(&names.iter().map(vector).collect::<Vec<_>>()), IndexBase::One)
    };
    assert_eq!(load(&["a", "isym"]).unwrap(), [3, 0, 1]);
    assert_eq!(load(&["map"]).unwrap(), [2, 0, 1]);
    assert_error(load(&["a", "b"]), "a.mat", "2 vectors");
}

#[test]
fn the_base_is_detected_only_where_one_alone_fits() {
    assert_eq!(labels("a", "0\n1\n3", IndexBase::Detect).unwrap(), [0, 1, 3]);
    assert_eq!(labels("a", "1\n2\n4", IndexBase::Detect).unwrap(), [0, 1, 3]);
    assert_error(labels("a", "1\n2\n3", IndexBase::Detect), "a", "from 0 or from 1");
    assert_error(labels("a", "1\n0\n4", IndexBase::Detect), "a:2", "index 0");
    assert_error(labels("a", "1\n0\n3", IndexBase::One), "a:2", "counts from 0");
    assert_error(labels("a", "1\n2\n4", IndexBase::Zero), "a:3", "count from 1");
}

#[test]
fn bad_labels_are_refused_with_their_line() {
    for (text, place, cause) in [
        ("1\n2\n", "a:2", "2 indices for the 3 vertices"),
        ("1\n2\n3\n4\n", "a:4", "4 indices for the 3 vertices"),
        ("1\n5\n2\n", "a:2", "index 5 is out of range"),
        ("1\n-1\n2\n", "a:2", "index -1 is out of range"),
        ("1\n2.5\n2\n", "a:2", "2.5 cannot be an index"),
        ("1\nNaN\n2\n", "a:2", "not a finite number"),
        ("1,0\n2,0\n3,0\n", "a:1", "decimal comma"),
        ("1 1\n2 2\n3 3\n", "a:1", "2 numbers instead of 1"),
        ("", "a:1", "empty"),
    ] {
        assert_error(labels("a", text, IndexBase::One), place, cause);
    }
}

#[test]
fn commas_separate_columns_only_where_they_cannot_be_decimal() {
    let table = |text| read_table::<3>(&Folder::new().file("a", text));
    let rows = table("1.5,2,3\n\n4, 5, 6\n").unwrap();
    assert_eq!((rows[0].values, rows[1].line), ([1.5, 2.0, 3.0], 3));
    assert_error(table("1,5 2,5 3\n"), "a:1", "decimal comma");
}
