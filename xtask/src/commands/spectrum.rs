//! `spectrum`: eigenpairs as a NumPy archive.

use std::io::{self, Write};

use anyhow::{Result, bail};
use core_spectral::{Eigenpairs, Laplacian, Mass};
use mesh::{Components, Surface};
use zip::write::{SimpleFileOptions, ZipWriter};

use super::files::{self, at};
use super::npy;
use crate::arguments::SpectrumOptions;
use crate::tell;

pub fn run(options: &SpectrumOptions) -> Result<()> {
    let (path, count) = (&options.mesh, options.eigenpairs.get());
    files::check_outputs([path], [&options.output])?;
    let surface = Surface::new(&mesh_io::read_mesh(path)?, Components::All).map_err(at(path))?;
    let mesh = surface.mesh();
    let vertices = mesh.vertex_count();
    if count > vertices {
        bail!(
            "k = {count}, but {} has {vertices} usable vertices; pass -k {vertices} or less",
            path.display()
        );
    }
    descriptor::check_memory(vertices, count).map_err(at(path))?;
    for repair in surface.defects().repairs_with("are zero") {
        tell(format!("note: {}: {repair}", path.display()));
    }
    let mass = if options.lumped { Mass::Lumped } else { Mass::Consistent };
    let laplacian = Laplacian::assemble(vertices, mesh.triangles(), &mesh.edge_lengths(), mass)
        .map_err(at(path))?;
    let pairs = laplacian.eigenpairs(count).map_err(at(path))?;
    files::write(&options.output, |out| write_archive(out, &pairs, &surface))?;
    let (output, residual) = (options.output.display(), pairs.worst_residual());
    tell(format!("wrote {output}: {count} eigenpairs, largest relative residual {residual:.1e}"));
    Ok(())
}

fn write_archive(
    out: impl Write + io::Seek,
    pairs: &Eigenpairs,
    surface: &Surface,
) -> io::Result<()> {
    let count = pairs.values().len();
    let mut archive = ZipWriter::new(out);
    let stored = SimpleFileOptions::default()
        .compression_method(zip::CompressionMethod::Stored)
        .large_file(true);
    archive.start_file("eigenvalues.npy", stored)?;
    npy::write(&mut archive, &[count], pairs.values())?;

    archive.start_file("eigenvectors.npy", stored)?;
    let mut column = vec![0.0; surface.rows().len()];
    npy::write_header::<f64>(&mut archive, &[column.len(), count], true)?;
    for mut vector in (0..count).map(|index| pairs.vector(index)) {
        if vector.len() < column.len() {
            surface
                .file_vertices()
                .iter()
                .zip(vector)
                .for_each(|(&vertex, &value)| column[vertex as usize] = value);
            vector = &column;
        }
        archive.write_all(bytemuck::cast_slice(vector))?;
    }
    archive.finish()?;
    Ok(())
}
