//! TOSCA's pair of text files: positions in `.vert`, and triangles counted from 1 in `.tri`.

use mesh::Mesh;

use crate::builder::MeshBuilder;
use crate::error::{CUT_OFF, Parsed, Problem};
use crate::indices::IndexList;
use crate::{numbers, table, text};

pub(crate) fn parse_vertices(bytes: &[u8]) -> Parsed<MeshBuilder> {
    let mut mesh = MeshBuilder::default();
    table::for_each_row(&text::decode(bytes)?, |row| mesh.vertex(row.values))?;
    if mesh.vertex_count() == 0 {
        return Err(Problem::new("the file has no vertices", CUT_OFF));
    }
    Ok(mesh)
}

pub(crate) fn parse_triangles(bytes: &[u8], mut mesh: MeshBuilder) -> Parsed<Mesh> {
    let mut corners = IndexList::default();
    table::for_each_row::<3>(&text::decode(bytes)?, |row| {
        row.values
            .iter()
            .try_for_each(|&value| corners.push(numbers::whole(value)?, Some(row.line)))
    })?;
    corners.add_as_triangles(&mut mesh)?;
    mesh.finish()
}
