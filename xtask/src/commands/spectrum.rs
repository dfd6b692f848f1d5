//! `spectrum`: eigenpairs as a NumPy archive.

use std::io::{self, BufWriter, Write};

use anyhow::{Result, bail};
use core_spectral::{Eigenpairs, Laplacian, Mass};
use mesh::{Components, Surface};
use zip::write::{SimpleFileOptions, ZipWriter};

use super::files::{self, at};
use crate::arguments::SpectrumOptions;
use crate::tell;

/// Vertices transposed at a time, few enough to stay in the processor's cache.
const BLOCK: usize = 128;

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
    let (count, rows) = (pairs.values().len(), surface.rows());
    let mut archive = ZipWriter::new(out);
    let stored = SimpleFileOptions::default()
        .compression_method(zip::CompressionMethod::Stored)
        .large_file(true);
    archive.start_file("eigenvalues.npy", stored)?;
    files::write_npy(&mut archive, &[count], pairs.values().iter().copied())?;

    archive.start_file("eigenvectors.npy", stored)?;
    let mut buffered = BufWriter::with_capacity(1 << 18, &mut archive);
    let values = rows.chunks(BLOCK).enumerate().flat_map(|(block, rows)| {
        let own = |&(offset, &row): &(usize, &u32)| {
            surface.file_vertices()[row as usize] as usize == block * BLOCK + offset
        };
        let usable: Vec<(usize, &u32)> = rows.iter().enumerate().filter(own).collect();
        let mut values = vec![0.0; rows.len() * count];
        for index in 0..count {
            let vector = pairs.vector(index);
            usable
                .iter()
                .for_each(|&(offset, &row)| values[offset * count + index] = vector[row as usize]);
        }
        values
    });
    files::write_npy(&mut buffered, &[rows.len(), count], values)?;
    buffered.into_inner()?;
    archive.finish()?;
    Ok(())
}
