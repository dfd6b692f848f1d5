//! Folders that vanish, and small meshes.

use std::path::{Path, PathBuf};

use dataset::{Collection, DatasetError};
use mesh::{Mesh, Point};
use tempfile::TempDir;

pub struct Folder(TempDir);

impl Folder {
    /// Holds an empty file for each name, which a scan must not parse.
    pub fn with(names: &str) -> Self {
        let folder = Self(TempDir::new().unwrap());
        names.split_whitespace().for_each(|name| drop(folder.file(name, "")));
        folder
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn file(&self, name: &str, content: impl AsRef<[u8]>) -> PathBuf {
        let path = self.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(&path, content).unwrap();
        path
    }

    /// Writes `indices` counted from 1.
    pub fn list(&self, name: &str, indices: impl IntoIterator<Item = u32>) -> PathBuf {
        self.file(name, indices.into_iter().map(|i| format!("{}\n", i + 1)).collect::<String>())
    }
}

/// A line for each shape: name, class, transformation, strength and any source's recipe.
pub fn outline(collection: &Collection) -> Vec<String> {
    let lines = collection.shapes.iter().map(|shape| {
        let truth = shape.truth.as_ref().map(|source| source.recipe());
        let recipe = truth.or(shape.symmetry.as_ref().map(|source| source.recipe()));
        let dataset::Shape { name, class, transformation, strength, .. } = shape;
        format!("{name} {class} {transformation} {strength} {}", recipe.as_deref().unwrap_or("-"))
    });
    lines.collect()
}

#[track_caller]
pub fn assert_error<T: std::fmt::Debug>(result: Result<T, DatasetError>, parts: [&str; 2]) {
    let message = result.unwrap_err().to_string();
    assert!(parts.iter().all(|part| message.contains(part)), "{message}");
}

pub fn moved(mesh: &Mesh, motion: impl Fn(Point) -> Point) -> Mesh {
    let positions = mesh.positions().iter().copied().map(motion).collect();
    Mesh::new(positions, mesh.triangles().to_vec()).unwrap()
}

/// A fixed scramble of `value`, from 0 to 1.
pub fn scatter(value: u32) -> f64 {
    (f64::from(value).mul_add(12.9898, 1.0).sin() * 43_758.545_3).rem_euclid(1.0)
}
