//! Loads every mesh, ground truth and mirror map of a dataset, and prints a line for each shape.
//!
//! Usage: `check_dataset shrec10|vts|indexed|manifest PATH`
//!
//! A map's stretch is the length of the image of an edge over the length of the edge, each relative
//! to the size of its mesh. A wrong index base or a wrong file raises the median from 1 to tens.

use std::error::Error;
use std::path::Path;
use std::process::ExitCode;

use mesh::Mesh;

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let outcome = match &arguments[..] {
        [layout, path] => check(layout, path.as_ref()),
        _ => Err("usage: check_dataset shrec10|vts|indexed|manifest PATH".into()),
    };
    outcome
        .inspect_err(|error| eprintln!("{error}"))
        .map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}

fn check(layout: &str, path: &Path) -> Result<(), Box<dyn Error>> {
    let collection = match layout {
        "shrec10" => dataset_shrec10::scan(path)?,
        "vts" => dataset::scan_vts(path)?,
        "indexed" => dataset::scan_indexed(path)?,
        "manifest" => dataset::scan_manifest(path)?,
        _ => return Err(format!("there is no layout {layout:?}").into()),
    };
    for class in collection.shapes.chunk_by(|a, b| a.class == b.class) {
        let null = mesh_io::read_mesh(&class[0].mesh)?;
        for shape in class {
            let mesh = mesh_io::read_mesh(&shape.mesh)?;
            let (role, map) = match (&shape.symmetry, &shape.truth) {
                (Some(symmetry), _) => ("symmetry", symmetry.load(&null)?),
                (_, Some(truth)) => ("truth", Some(truth.load(&null, &mesh)?)),
                _ => (if shape.is_null() { "symmetry" } else { "truth" }, None),
            };
            let found = map.map_or("none".to_owned(), |map| stretch(&mesh, &null, &map));
            let dataset::Shape { name, class, transformation, strength, .. } = shape;
            let vertices = mesh.vertex_count();
            println!(
                "{name}: {class}, {transformation} {strength}, {vertices} vertices, {role} {found}"
            );
        }
    }
    collection.notes.iter().for_each(|note| println!("note: {note}"));
    Ok(())
}

fn stretch(from: &Mesh, to: &Mesh, map: &[u32]) -> String {
    let length = |mesh: &Mesh, a: u32, b: u32| {
        let [a, b] = [a, b].map(|vertex| mesh.positions()[vertex as usize]);
        (0..3).map(|axis| (a[axis] - b[axis]).powi(2)).sum::<f64>().sqrt()
    };
    let scale = (from.area() / to.area()).sqrt();
    let edges = from.triangles().iter().filter(|&&[a, b, _]| length(from, a, b) > 0.0);
    let mut ratios: Vec<f64> = edges
        .map(|&[a, b, _]| scale * length(to, map[a as usize], map[b as usize]) / length(from, a, b))
        .collect();
    ratios.sort_by(f64::total_cmp);
    let [median, high] =
        [500, 999].map(|share| ratios.get(ratios.len() * share / 1000).unwrap_or(&0.0));
    format!("stretches edges by {median:.2} (median) and {high:.2} (99.9th percentile)")
}
