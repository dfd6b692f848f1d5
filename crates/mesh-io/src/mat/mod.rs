//! Meshes and index vectors in MATLAB's MAT files, versions 5 to 7.

mod arrays;
mod elements;

use mesh::Mesh;

use self::arrays::{Array, Fields, Matrix};
use self::elements::File;
use crate::builder::{self, MeshBuilder};
use crate::error::{EXPORT_AGAIN, Parsed, Problem, quoted};
use crate::indices::IndexList;
use crate::{limits, numbers};

const TRIANGLE_NAMES: &[&str] = &["TRIV", "faces", "triangles"];
const POSITION_NAMES: &[&str] = &["VERT", "vertices"];
const EXPECTED: &str = "save one struct with the fields TRIV and either X, Y, Z or VERT";

pub(crate) fn parse_mesh(bytes: &[u8]) -> Parsed<Mesh> {
    let file = File::parse(bytes)?;
    let mut groups = vec![(&b"the top level"[..], top_level(&file)?)];
    for variable in &file.variables {
        if let Some(array) = Array::parse(variable, file.order)? {
            groups.push((array.name, array.fields()?));
        }
    }
    let mut meshes = groups
        .iter()
        .filter_map(|(name, fields)| Some((name, fields, field(fields, TRIANGLE_NAMES)?)));
    match (meshes.next(), meshes.next()) {
        (Some((_, fields, triangles)), None) => build(fields, triangles),
        (Some((first, ..)), Some((second, ..))) => {
            let [first, second] =
                [first, second].map(|name| quoted(&String::from_utf8_lossy(name)));
            Err(Problem::new(format!("both {first} and {second} hold a mesh"), EXPECTED))
        }
        _ => Err(Problem::new("no variable holds a mesh", EXPECTED)),
    }
}

pub(crate) fn parse_indices(bytes: &[u8]) -> Parsed<IndexList> {
    let file = File::parse(bytes)?;
    let mut vectors = top_level(&file)?;
    vectors.retain(|(_, matrix)| matrix.is_vector() && matrix.len() > 1);
    let vector = match (field(&vectors, &["isym"]), &vectors[..]) {
        (Some(vector), _) | (None, &[(_, vector)]) => vector,
        _ => {
            let cause = format!("the file holds {} vectors and none is `isym`", vectors.len());
            return Err(Problem::new(cause, "save the vector of indices alone"));
        }
    };
    let mut list = IndexList::default();
    for entry in 0..limits::check(vector.len(), limits::VERTICES, "indices")? {
        list.push(numbers::whole(vector.entry(entry))?, None)?;
    }
    Ok(list)
}

fn top_level<'a>(file: &'a File) -> Parsed<Fields<'a>> {
    let mut matrices = Vec::new();
    for variable in &file.variables {
        // The nameless variable is MATLAB's own store for objects.
        let array = Array::parse(variable, file.order)?.filter(|array| !array.name.is_empty());
        if let Some(array) = array {
            matrices.extend(array.matrix()?.map(|matrix| (array.name, matrix)));
        }
    }
    Ok(matrices)
}

/// The first of `names` that is present, in the given spelling or else in any case.
fn field<'a>(fields: &Fields<'a>, names: &[&str]) -> Option<Matrix<'a>> {
    names.iter().map(|name| name.as_bytes()).find_map(|name| {
        let exact = fields.iter().find(|(own, _)| *own == name);
        let found = exact.or_else(|| fields.iter().find(|(own, _)| own.eq_ignore_ascii_case(name)));
        found.map(|&(_, matrix)| matrix)
    })
}

fn build(fields: &Fields, triangles: Matrix) -> Parsed<Mesh> {
    if triangles.len() == 0 {
        return Err(builder::no_faces());
    }
    let triples = triangles.triples().ok_or_else(|| not_triples("triangles", triangles))?;
    limits::check(triples.len(), limits::TRIANGLES, "triangles")?;
    let mut mesh =
        match (["X", "Y", "Z"].map(|n| field(fields, &[n])), field(fields, POSITION_NAMES)) {
            ([Some(x), Some(y), Some(z)], _) => {
                let lengths = [x.len(), y.len(), z.len()];
                if lengths != [x.len(); 3] {
                    let cause = format!("X, Y and Z have the different lengths {lengths:?}");
                    return Err(Problem::new(cause, EXPORT_AGAIN));
                }
                vertices((0..x.len()).map(|i| [x.entry(i), y.entry(i), z.entry(i)]))?
            }
            (_, Some(matrix)) => {
                vertices(matrix.triples().ok_or_else(|| not_triples("vertices", matrix))?)?
            }
            _ => return Err(Problem::new("the mesh has triangles and no positions", EXPECTED)),
        };
    let mut corners = IndexList::default();
    for value in triples.flatten() {
        corners.push(numbers::whole(value)?, None)?;
    }
    corners.add_as_triangles(&mut mesh)?;
    mesh.finish()
}

fn vertices(positions: impl ExactSizeIterator<Item = [f64; 3]>) -> Parsed<MeshBuilder> {
    let mut mesh = MeshBuilder::default();
    limits::check(positions.len(), limits::VERTICES, "vertices")?;
    for (number, position) in (1..).zip(positions) {
        mesh.vertex(position).map_err(|problem| problem.within(format_args!("vertex {number}")))?;
    }
    Ok(mesh)
}

fn not_triples(things: &str, matrix: Matrix) -> Problem {
    let cause = format!("the {things} are a {} x {} matrix", matrix.rows, matrix.columns);
    Problem::new(cause, "save them as an n x 3 matrix")
}
