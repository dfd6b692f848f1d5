//! The eigensolver as a worker of `bench/run`; `bench/worker.py` describes the commands.

use std::error::Error;
use std::io::{Write, stdin, stdout};

use bytemuck::{cast_slice, pod_collect_to_vec};
use core_spectral::{Eigenpairs, Laplacian, Mass};
use mesh::Mesh;

fn load(path: &str) -> Result<Mesh, Box<dyn Error>> {
    let bytes = std::fs::read(path)?;
    let (counts, rest) = bytes.split_at_checked(16).ok_or("the mesh has no header")?;
    let vertices = pod_collect_to_vec::<u8, u64>(counts)[0] as usize;
    let (positions, triangles) =
        rest.split_at_checked(24 * vertices).ok_or("the mesh is cut short")?;
    Ok(Mesh::new(pod_collect_to_vec(positions), pod_collect_to_vec(triangles))?)
}

fn main() -> Result<(), Box<dyn Error>> {
    let (mut mesh, mut output) = (None, stdout().lock());
    let mut pairs: Option<Eigenpairs> = None;
    for line in stdin().lines() {
        let line = line?;
        match line.split_once(' ') {
            Some(("load", path)) => (mesh, pairs) = (Some(load(path)?), None),
            Some(("solve", count)) => {
                let mesh = mesh.as_ref().ok_or("no mesh is loaded")?;
                let (vertices, triangles) = (mesh.vertex_count(), mesh.triangles());
                let laplacian = Laplacian::assemble(
                    vertices,
                    triangles,
                    &mesh.edge_lengths(),
                    Mass::Consistent,
                )?;
                pairs = Some(laplacian.eigenpairs(count.parse()?)?);
            }
            _ if line == "effort" => {
                let effort = pairs.as_ref().ok_or("nothing is solved")?.effort();
                output.write_all(cast_slice(&[effort.operations as f64, effort.bytes as f64]))?;
            }
            _ => {
                let pairs = pairs.as_ref().ok_or("nothing is solved")?;
                output.write_all(cast_slice(pairs.values()))?;
                for index in 0..pairs.values().len() {
                    output.write_all(cast_slice(pairs.vector(index)))?;
                }
            }
        }
        writeln!(output)?;
        output.flush()?;
    }
    Ok(())
}
