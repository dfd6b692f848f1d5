//! OFF: the standard form, and SHREC'10's, whose faces are three indices counted from 1.

use mesh::Mesh;

use crate::builder::{self, MeshBuilder};
use crate::error::{CUT_OFF, EXPORT_AGAIN, Parsed, Problem, quoted};
use crate::indices::IndexList;
use crate::numbers;
use crate::text::{self, Lines};

pub(crate) fn parse(bytes: &[u8]) -> Parsed<Mesh> {
    Lines::parse(&text::decode(bytes)?, |lines| {
        let (vertices, faces) = header(lines)?;
        let mut mesh = MeshBuilder::expecting(vertices, faces, lines.bytes_left())?;
        if faces == 0 {
            return Err(builder::no_faces());
        }
        for done in 0..vertices {
            let mut tokens = record(lines, done, vertices, "vertices")?.split_ascii_whitespace();
            mesh.vertex(numbers::point(&mut tokens)?)?;
            numbers::attributes(tokens)?;
        }
        // A standard face has a count and at least three indices.
        if lines.clone().next().is_some_and(|line| line.split_ascii_whitespace().count() == 3) {
            bare_triangles(lines, faces, &mut mesh)?;
        } else {
            polygons(lines, faces, &mut mesh)?;
        }
        if lines.next().is_some() {
            let cause = format!("the file goes on after its {vertices} vertices and {faces} faces");
            return Err(Problem::new(cause, "correct the counts in the header"));
        }
        Ok(mesh)
    })?
    .finish()
}

/// The vertex and face counts. The keyword is optional, and the counts may be glued to it.
fn header(lines: &mut Lines) -> Parsed<(usize, usize)> {
    let mut line = lines.next().ok_or_else(|| Problem::new("the file is empty", CUT_OFF))?;
    if let Some(keyword) = line.to_ascii_uppercase().find("OFF") {
        if !line[..keyword].chars().all(|flag| "STCNstc".contains(flag)) {
            let cause = format!("{} is not the header of a 3D OFF file", quoted(line));
            return Err(Problem::new(cause, "use OFF, COFF, NOFF or STOFF"));
        }
        line = line[keyword + "OFF".len()..].trim_ascii();
        if line.is_empty() {
            line = lines.next().ok_or_else(|| Problem::new("the counts are missing", CUT_OFF))?;
        }
    }
    let counts: Parsed<Vec<i64>> =
        line.split_ascii_whitespace().take(4).map(numbers::integer).collect();
    match counts.as_deref() {
        Ok(&[vertices, faces] | &[vertices, faces, _]) => {
            Ok((numbers::count(vertices)?, numbers::count(faces)?))
        }
        _ => Err(Problem::new(
            format!("expected OFF and the vertex, face and edge counts, found {}", quoted(line)),
            "check that this is a text OFF file",
        )),
    }
}

fn record<'a>(lines: &mut Lines<'a>, done: usize, total: usize, things: &str) -> Parsed<&'a str> {
    let ended = || Problem::new(format!("the file ends after {done} of {total} {things}"), CUT_OFF);
    lines.next().ok_or_else(ended)
}

fn polygons(lines: &mut Lines, faces: usize, mesh: &mut MeshBuilder) -> Parsed<()> {
    let mut corners = Vec::new();
    for done in 0..faces {
        let mut tokens = record(lines, done, faces, "faces")?.split_ascii_whitespace();
        let size = numbers::count(numbers::integer(tokens.next().unwrap_or_default())?)?;
        corners.clear();
        for token in tokens.take(size) {
            corners.push(builder::corner(numbers::integer(token)?, mesh.vertex_count())?);
        }
        if corners.len() < size {
            let cause = format!("a face has {} of its {size} indices", corners.len());
            return Err(Problem::new(cause, CUT_OFF));
        }
        mesh.face(&corners)?;
    }
    Ok(())
}

fn bare_triangles(lines: &mut Lines, faces: usize, mesh: &mut MeshBuilder) -> Parsed<()> {
    let mut corners = IndexList::default();
    for done in 0..faces {
        let mut found = 0;
        for token in record(lines, done, faces, "faces")?.split_ascii_whitespace().take(4) {
            corners.push(numbers::integer(token)?, Some(lines.number()))?;
            found += 1;
        }
        if found != 3 {
            let cause = "the first face is three indices with no count (SHREC'10's form) and this one is not";
            return Err(Problem::new(cause, if found < 3 { CUT_OFF } else { EXPORT_AGAIN }));
        }
    }
    corners.add_as_triangles(mesh)
}
