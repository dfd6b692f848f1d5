//! `info`: what a mesh holds and what would be repaired.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use descriptor::Model;
use mesh::{Components, Surface};

use super::files::at;
use crate::{show, tell};

pub fn run(meshes: &[PathBuf]) -> Result<()> {
    if let [mesh] = meshes {
        return report(mesh).map(show);
    }
    let failures = meshes.iter().filter_map(|mesh| report(mesh).map(show).err());
    match failures.inspect(|error| tell(format!("error: {error}"))).count() {
        0 => Ok(()),
        failed => bail!("{failed} of {} meshes could not be read", meshes.len()),
    }
}

fn report(path: &Path) -> Result<String> {
    let mesh = mesh_io::read_mesh(path)?;
    let surface = Surface::new(&mesh, Components::Main).map_err(at(path))?;
    let (usable, defects) = (surface.mesh(), surface.defects());
    let extent = [0, 1, 2].map(|axis| {
        let values = || usable.positions().iter().map(|point| point[axis]);
        number(values().fold(f64::NEG_INFINITY, f64::max) - values().fold(f64::INFINITY, f64::min))
    });
    let rows = [
        ("vertices", format!("{} ({} usable)", mesh.vertex_count(), usable.vertex_count())),
        ("triangles", format!("{} ({} usable)", mesh.triangles().len(), usable.triangles().len())),
        ("area", number(usable.area())),
        ("extent", extent.join(" x ")),
        ("components", format!("{} ({} stray)", defects.components, defects.stray_components)),
        ("boundaries", format!("{} ({} edges)", defects.boundaries, defects.boundary_edges)),
        ("unreferenced vertices", defects.unreferenced_vertices.to_string()),
        ("faces of zero area", defects.flat_faces.to_string()),
        ("repeated faces", defects.repeated_faces.to_string()),
        ("non-manifold edges", defects.non_manifold_edges.to_string()),
        ("edges of mixed winding", defects.miswound_edges.to_string()),
    ];
    let mut text = format!("{}\n", path.display());
    for (name, value) in rows {
        text += &format!("  {name:<24}{value}\n");
    }
    let steps = Model::best().preparation().conditioning;
    let conditioning = steps.apply(&steps.surface(&mesh).map_err(at(path))?).actions;
    for (heading, items) in
        [("repairs", defects.repairs()), ("conditioning by the descriptor `best`", conditioning)]
    {
        text += &format!("  {heading}:{}\n", if items.is_empty() { " none" } else { "" });
        text.extend(items.iter().map(|item| format!("    {item}\n")));
    }
    Ok(text)
}

/// Five significant digits.
fn number(value: f64) -> String {
    format!("{value:.4e}").parse().unwrap_or(value).to_string()
}
