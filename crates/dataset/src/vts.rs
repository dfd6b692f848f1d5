//! The layout of remeshed FAUST and its kin: each mesh has a `.vts` file of template points.

use std::path::{Path, PathBuf};

use crate::indexed::pose;
use crate::names::without_number;
use crate::{Collection, DatasetError, IndexBase, Listing, Shape, SymmetrySource, TruthSource};

const FAUST_POSES: u32 = 10;

/// Scans `off/` with `corres/`, or one folder that holds both the meshes and their `.vts` files.
///
/// FAUST's `tr_reg_NNN` is of the class `person{NNN / 10}`, and any other mesh of its name less
/// its number. The first of a class that has a `.vts` file is its null shape.
pub fn scan_vts(folder: &Path) -> Result<Collection, DatasetError> {
    let off = folder.join("off");
    let listing = Listing::by_stem(if off.is_dir() { &off } else { folder })?;
    let base = IndexBase::One;
    let mut shapes = Vec::new();
    for (class, mut poses) in listing.classes(class_of) {
        let first_matched = poses.iter().position(|(name, mesh)| find(mesh, name, "vts").is_some());
        let (name, mesh) = poses.remove(first_matched.unwrap_or(0));
        let null_points = find(mesh, name, "vts");
        let symmetry = null_points
            .clone()
            .zip(find(mesh, name, "sym.vts"))
            .map(|(points, mirrored)| SymmetrySource::Template { points, mirrored, base });
        shapes.push(Shape { symmetry, ..Shape::null(name, &class, mesh.clone()) });
        for (strength, (name, mesh)) in (1..).zip(poses) {
            let truth = null_points
                .clone()
                .zip(find(mesh, name, "vts"))
                .map(|(null, shape)| TruthSource::Template { null, shape, base });
            shapes.push(pose(Shape::null(name, &class, mesh.clone()), strength, truth));
        }
    }
    Ok(Collection::new(shapes, listing.notes))
}

fn class_of(name: &str) -> String {
    match name.strip_prefix("tr_reg_").and_then(|number| number.parse::<u32>().ok()) {
        Some(number) => format!("person{}", number / FAUST_POSES),
        None => without_number(name),
    }
}

/// Looks beside the mesh, then in a `corres` folder beside it or beside its folder.
fn find(mesh: &Path, name: &str, extension: &str) -> Option<PathBuf> {
    let folder = mesh.parent()?;
    let above = folder.parent().filter(|_| folder.file_name().is_some());
    let above = above.map_or_else(|| folder.join(".."), Path::to_owned);
    Listing::companion(&[folder, &folder.join("corres"), &above.join("corres")], name, extension)
}
