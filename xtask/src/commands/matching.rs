//! `match`: a map between two meshes, and a picture of it.

use std::io::Write;
use std::path::Path;

use anyhow::{Result, bail};
use evaluator::{DescriptorIndex, Distance};
use mesh::Mesh;
use rayon::prelude::*;
use report::{Gallery, Paint, ShapeView};

use super::files::{self, at};
use super::{colours, describe, npy};
use crate::arguments::MatchOptions;
use crate::tell;

pub fn run(options: &MatchOptions) -> Result<()> {
    let model = pipeline::load_model(&options.descriptor.name)?;
    let picture = options.picture.clone().unwrap_or_else(|| options.output.with_extension("png"));
    if picture == options.output {
        bail!("{}: the map and the picture need different names", picture.display());
    }
    files::check_outputs([&options.a, &options.b], [&options.output, &picture])?;
    let (a, b) = (mesh_io::read_mesh(&options.a)?, mesh_io::read_mesh(&options.b)?);
    let (from, to) = (
        describe::with_notes(&model, &a, &options.a)?,
        describe::with_notes(&model, &b, &options.b)?,
    );

    // Unusable vertices only borrow their descriptors, and are no answer.

    let candidates = to.features.select(&to.usable_vertices);
    let index = DescriptorIndex::new(&candidates, Distance::L2);
    let nearest = |vertex| to.usable_vertices[index.nearest(from.features.row(vertex)) as usize];
    let map: Vec<u32> = (0..a.vertex_count() as u32).into_par_iter().map(nearest).collect();
    files::write(&options.output, |out| match files::has_extension(&options.output, "npy") {
        true => npy::write(
            out,
            &[map.len()],
            &Vec::from_iter(map.iter().map(|&vertex| i64::from(vertex))),
        ),
        false => map.iter().try_for_each(|vertex| writeln!(out, "{vertex}")),
    })?;

    let on_b = colours::principal(&to.features);
    let on_a = map.iter().map(|&vertex| on_b[vertex as usize]).collect();
    let name = |path: &Path| path.file_name().unwrap_or_default().display().to_string();
    let gallery = Gallery {
        title: "Each vertex of A has the colour of its match on B".to_owned(),
        note: None,
        row_labels: Vec::new(),
        column_labels: vec![format!("A: {}", name(&options.a)), format!("B: {}", name(&options.b))],
        scale_label: None,
        cells: vec![vec![view(&a, on_a), view(&b, on_b)]],
    };
    let png = gallery.to_png().map_err(at(&picture))?;
    files::write(&picture, |out| out.write_all(&png))?;
    tell(format!("wrote {} and {}", options.output.display(), picture.display()));
    Ok(())
}

fn view(mesh: &Mesh, colours: Vec<[u8; 3]>) -> ShapeView<'_> {
    ShapeView {
        positions: mesh.positions(),
        triangles: mesh.triangles(),
        paint: Paint::Rgb(colours),
        marker: None,
    }
}
