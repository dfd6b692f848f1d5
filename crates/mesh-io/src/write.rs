//! Writers. Both keep every bit of every coordinate.

use std::io::{self, BufWriter, Write};

use mesh::Mesh;

/// Writes binary PLY, with a colour for each vertex if `colours` is given.
pub fn write_ply(out: impl Write, mesh: &Mesh, colours: Option<&[[u8; 3]]>) -> io::Result<()> {
    let vertices = mesh.vertex_count();
    if let Some(colours) = colours.filter(|colours| colours.len() != vertices) {
        let cause = format!("{} colours were given for {vertices} vertices", colours.len());
        return Err(io::Error::new(io::ErrorKind::InvalidInput, cause));
    }
    let mut out = BufWriter::new(out);
    writeln!(out, "ply\nformat binary_little_endian 1.0\nelement vertex {vertices}")?;
    writeln!(out, "property double x\nproperty double y\nproperty double z")?;
    if colours.is_some() {
        writeln!(out, "property uchar red\nproperty uchar green\nproperty uchar blue")?;
    }
    writeln!(out, "element face {}", mesh.triangles().len())?;
    writeln!(out, "property list uchar int vertex_indices\nend_header")?;
    for (vertex, position) in mesh.positions().iter().enumerate() {
        out.write_all(position.map(f64::to_le_bytes).as_flattened())?;
        if let Some(colours) = colours {
            out.write_all(&colours[vertex])?;
        }
    }
    for triangle in mesh.triangles() {
        out.write_all(&[3])?;
        out.write_all(triangle.map(u32::to_le_bytes).as_flattened())?;
    }
    out.flush()
}

/// Writes standard OFF.
pub fn write_off(out: impl Write, mesh: &Mesh) -> io::Result<()> {
    let mut out = BufWriter::new(out);
    writeln!(out, "OFF\n{} {} 0", mesh.vertex_count(), mesh.triangles().len())?;
    for [x, y, z] in mesh.positions() {
        writeln!(out, "{x:?} {y:?} {z:?}")?;
    }
    for [a, b, c] in mesh.triangles() {
        writeln!(out, "3 {a} {b} {c}")?;
    }
    out.flush()
}
