use dataset::scan_manifest;

use crate::support::{Folder, assert_error, outline};

/// The example of docs/datasets.md.
fn documented_manifest() -> &'static str {
    let page = include_str!("../../../../docs/datasets.md");
    let mut blocks = page.split("```toml\n").filter_map(|rest| Some(rest.split_once("```")?.0));
    blocks.find(|block| block.starts_with("[classes.")).unwrap()
}

#[test]
fn the_documented_manifest_works_as_saved_on_any_system() {
    let folder = Folder::with(
        "hand/rest.ply hand/pose10.ply hand/pose2.ply hand/old/pose1.ply hand/scan.ply \
         truth/scan.txt teapot.obj",
    );
    let windows = format!("\u{feff}{}", documented_manifest().replace('\n', "\r\n"));
    let utf16: Vec<u8> = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [documented_manifest().as_bytes(), windows.as_bytes(), &utf16] {
        let manifest = folder.file("dataset.toml", bytes);
        let collection = scan_manifest(folder.path()).unwrap();
        let expected = [
            "hand/rest hand null 0 -",
            "hand/pose2 hand isometry 1 same-order",
            "hand/pose10 hand isometry 2 same-order",
            "hand/scan hand noise 3 labels base=Zero",
            "teapot teapot null 0 mirror axis=Z",
        ];
        assert_eq!(outline(&collection), expected);
        assert!(collection.notes[0].ends_with("does not list them: hand/old/pose1.ply"));
        assert_eq!(scan_manifest(&manifest).unwrap(), collection);
    }
}

#[test]
fn companion_files_are_beside_the_mesh_unless_a_pattern_says_otherwise() {
    let folder =
        Folder::with("a0.off a1.off c/a0.vts c/a1.vts a0.sym.vts b0.off b1.off b1.labels m.mat");
    let manifest = r#"
        [classes.a]
        null = "./a0.off"
        truth = "vts"
        truth_file = 'c\{name}.vts'
        symmetry = "vts"
        shapes = [{ files = "a?.off" }]
        [classes.b]
        null = "b0.off"
        symmetry = "labels"
        symmetry_file = "m.mat"
        shapes = [{ files = "b*", truth = "labels" }]"#;
    let collection = scan_manifest(&folder.file("mine.toml", manifest)).unwrap();
    let paths =
        |names: &str| names.split(' ').map(|name| folder.path().join(name)).collect::<Vec<_>>();
    let [a0, a1, b0, b1] = &collection.shapes[..] else { panic!("{collection:?}") };
    assert_eq!(a0.symmetry.as_ref().unwrap().files(), paths("c/a0.vts a0.sym.vts"));
    assert_eq!(a1.truth.as_ref().unwrap().files(), paths("c/a0.vts c/a1.vts"));
    assert_eq!(b0.symmetry.as_ref().unwrap().files(), paths("m.mat"));
    assert_eq!(b1.truth.as_ref().unwrap().files(), paths("b1.labels"));
    assert!(collection.notes.is_empty(), "{:?}", collection.notes);
}

#[test]
fn a_mistake_is_reported_with_its_line() {
    let folder = Folder::with("a.off b.off");
    for (line, cause) in [
        (r#"symetry = "mirror-x""#, "unknown field `symetry`"),
        (r#"truth = "label""#, "unknown variant `label`"),
        ("base = 2", "must be 0 or 1"),
        (r#"symmetry_file = "a.off""#, "is not used"),
        (r#"shapes = [{ files = "b.off", truth_file = "a.off" }]"#, "is not used"),
        (r#"shapes = [{ files = "c*.off" }]"#, "no mesh fits"),
        (r#"shapes = [{ files = "c.off" }]"#, "there is no file"),
        (r#"shapes = [{ files = "b.off", truth = "labels" }]"#, "b.labels"),
        (r#"shapes = [{ files = "b.off", truth = "vts", truth_file = "a.off" }]"#, "{name}"),
        (r#"shapes = [{ files = "b.off", strength = 0 }]"#, "nonzero"),
        (r#"shapes = [{ files = "b.off", transformation = "null" }]"#, "cannot name"),
        (r#"shapes = [{ files = "b.off" }, { files = "*.off" }]"#, "listed twice"),
    ] {
        folder.file("dataset.toml", format!("[classes.a]\nnull = \"a.off\"\n{line}\n"));
        assert_error(scan_manifest(folder.path()), ["dataset.toml:3: ", cause]);
    }
}

#[test]
fn a_name_never_climbs_out_of_a_folder() {
    let folder = Folder::with("meshes/a.off");
    let manifest = folder.file("config/dataset.toml", "classes.a.null = \"../meshes/a.off\"");
    assert_eq!(scan_manifest(&manifest).unwrap().shapes[0].name, "meshes/a");
}

#[test]
fn without_a_manifest_each_mesh_is_its_own_class() {
    let collection = scan_manifest(Folder::with("b/x.off a/x.stl").path()).unwrap();
    assert_eq!(outline(&collection), ["a/x a/x null 0 -", "b/x b/x null 0 -"]);
    assert!(collection.notes[0].contains("no dataset.toml"));
}
