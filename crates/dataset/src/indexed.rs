//! TOSCA's layout: numbered poses of each class that share their vertex order.

use std::path::Path;

use crate::names::without_number;
use crate::{Axis, Collection, DatasetError, Listing, Shape, SymmetrySource, TruthSource};

/// Scans a folder of meshes such as `cat0`, `cat1`, `wolf0`.
///
/// The class is the name less its number, and the lowest number is its null shape.
pub fn scan_indexed(folder: &Path) -> Result<Collection, DatasetError> {
    let listing = Listing::by_stem(folder)?;
    let mut shapes = Vec::new();
    for (class, poses) in listing.classes(without_number) {
        for (strength, (name, mesh)) in (0..).zip(poses) {
            let shape = Shape::null(name, &class, mesh.clone());
            shapes.push(match strength {
                0 => Shape { symmetry: Some(SymmetrySource::MirrorPlane(Axis::X)), ..shape },
                _ => pose(shape, strength, Some(TruthSource::SameOrder)),
            });
        }
    }
    Ok(Collection::new(shapes, listing.notes))
}

/// `shape` as the `strength`-th pose of its class.
pub(crate) fn pose(shape: Shape, strength: u32, truth: Option<TruthSource>) -> Shape {
    Shape { transformation: "isometry".to_owned(), strength, truth, ..shape }
}
