//! PLY: text, and binary in both byte orders.

mod header;
mod values;

use encoding_rs::UTF_8;
use mesh::Mesh;

use self::header::{Element, Header, Role, Storage};
use self::values::{Binary, CHECK_HEADER, Text, Values};
use crate::builder::{self, MeshBuilder};
use crate::error::{Parsed, Problem};
use crate::numbers;
use crate::text::{self, Lines};

/// The index that ends one triangle strip and starts the next.
const STRIP_END: i64 = -1;

pub(crate) fn parse(bytes: &[u8]) -> Parsed<Mesh> {
    let (encoding, mark) = text::encoding_of(bytes);
    if encoding == UTF_8 {
        parse_utf8(&bytes[mark..])
    } else {
        parse_utf8(text::decode(bytes)?.as_bytes())
    }
}

fn parse_utf8(bytes: &[u8]) -> Parsed<Mesh> {
    let header = Header::parse(bytes)?;
    let (storage, mut reader) = prepare(&header, bytes.len()).map_err(|p| p.at(header.lines))?;
    match storage {
        Storage::Binary(order) => {
            reader.body(&header, Binary { rest: &bytes[header.bytes..], order })?;
        }
        Storage::Text => Lines::parse(&text::decode(bytes)?, |lines| {
            lines.find(|&line| line == "end_header");
            reader.body(&header, Text { lines, tokens: "".split_ascii_whitespace() })
        })?,
    }
    reader.mesh.finish()
}

/// Checks that the header describes a mesh.
fn prepare(header: &Header, bytes: usize) -> Parsed<(Storage, Reader)> {
    let lacks = |what: &str| Problem::new(format!("the header declares no {what}"), CHECK_HEADER);
    let storage = header.storage.ok_or_else(|| lacks("`format`"))?;
    let vertices = header
        .element("vertex")
        .filter(|element| (0..3).all(|axis| element.has(Role::Coordinate(axis))))
        .ok_or_else(|| lacks("`vertex` element with x, y and z"))?
        .count;
    let faces = header.element("face").filter(|element| element.count > 0);
    match faces {
        Some(faces) if !faces.has(Role::Polygon) => return Err(lacks("`vertex_indices` list")),
        None if header.element("tristrips").is_none() => return Err(builder::no_faces()),
        _ => {}
    }
    let mesh = MeshBuilder::expecting(vertices, faces.map_or(0, |faces| faces.count), bytes)?;
    Ok((storage, Reader { mesh, vertices, corners: Vec::new() }))
}

struct Reader {
    mesh: MeshBuilder,
    /// The declared count, since faces may come before vertices.
    vertices: usize,
    corners: Vec<u32>,
}

impl Reader {
    fn body(&mut self, header: &Header, mut values: impl Values) -> Parsed<()> {
        // Records without properties take no input, so nothing would bound their number.
        for element in header.elements.iter().filter(|element| !element.properties.is_empty()) {
            for number in 1..=element.count {
                self.record(element, &mut values).map_err(|problem| {
                    let name: String = element.name.escape_debug().take(40).collect();
                    problem.within(format_args!("{name} {number} of {}", element.count))
                })?;
            }
        }
        if !values.is_exhausted() {
            return Err(Problem::new("the file goes on after its last element", CHECK_HEADER));
        }
        Ok(())
    }

    fn record(&mut self, element: &Element, values: &mut impl Values) -> Parsed<()> {
        values.start_record()?;
        let mut position = None;
        for property in &element.properties {
            let length = match property.length {
                Some(kind) => numbers::count(numbers::whole(values.next(kind)?)?)?,
                None => 1,
            };
            self.corners.clear();
            for _ in 0..length {
                let value = values.next(property.value)?;
                match property.role {
                    Role::Coordinate(axis) => position.get_or_insert([0.0; 3])[axis] = value,
                    Role::Polygon => self.add_corner(numbers::whole(value)?)?,
                    Role::Strips => self.extend_strip(numbers::whole(value)?)?,
                    Role::Ignored => {}
                }
            }
            if property.role == Role::Polygon {
                self.mesh.face(&self.corners)?;
            }
        }
        values.end_record()?;
        position.map_or(Ok(()), |position| self.mesh.vertex(position))
    }

    fn add_corner(&mut self, index: i64) -> Parsed<()> {
        self.corners.push(builder::corner(index, self.vertices)?);
        Ok(())
    }

    fn extend_strip(&mut self, index: i64) -> Parsed<()> {
        if index == STRIP_END {
            self.corners.clear();
            return Ok(());
        }
        self.add_corner(index)?;
        match self.corners[..] {
            // A repeated index only turns the strip, and every second triangle is wound backwards.
            [.., a, b, c] if a != b && b != c && a != c => {
                self.mesh.face(&if self.corners.len() % 2 == 1 { [a, b, c] } else { [b, a, c] })
            }
            _ => Ok(()),
        }
    }
}
