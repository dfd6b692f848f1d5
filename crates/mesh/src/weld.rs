//! Closes the seams that exporters leave: along texture borders, between CAD faces, or around
//! every triangle.

use std::collections::HashMap;

use crate::edges::Edges;
use crate::solids::{Owner, owners};
use crate::{DisjointSets, Mesh, PointIndex, Triangle};

/// The widest gap that is welded, as a fraction of `√area`.
const WIDEST_GAP: f64 = 3e-4;

/// A vertex reaches no farther than this fraction of its shortest edge, so fine detail survives.
const EDGE_SHARE: f64 = 0.05;

/// For each vertex of `file`, the lowest-numbered one that it is welded to, or itself. `None` if
/// nothing is welded. Only vertices on the boundary of `faces` take part.
pub(crate) fn representatives(file: &Mesh, faces: &[Triangle], edges: &Edges) -> Option<Vec<u32>> {
    let mut places = DisjointSets::new(file.vertex_count());
    // Exact copies come first. What they close, however thin, is then out of the tolerance's reach.
    let mut known = HashMap::new();
    for vertex in edges.boundary_vertices() {
        // Adding zero turns -0.0 into 0.0, so that equal positions have equal bits.
        let bits = file.positions()[vertex as usize].map(|x| (x + 0.0).to_bits());
        places.join(vertex, *known.entry(bits).or_insert(vertex));
    }
    join_near(file, &renamed(faces, &places.roots()), &mut places);
    let places = places.roots();
    (0..).zip(&places).any(|(vertex, &place)| vertex != place).then(|| {
        let owners = owners(file.positions(), &renamed(faces, &places));
        within_owners(faces, &places, &owners)
    })
}

/// `faces` with each vertex `v` replaced by `names[v]`.
pub(crate) fn renamed(faces: &[Triangle], names: &[u32]) -> Vec<Triangle> {
    let name = |vertex: u32| names[vertex as usize];
    faces.iter().map(|&[a, b, c]| [name(a), name(b), name(c)]).collect()
}

fn join_near(file: &Mesh, faces: &[Triangle], places: &mut DisjointSets) {
    let loose = Edges::new(faces).boundary_vertices();
    let mut reaches = vec![WIDEST_GAP * file.area().sqrt(); file.vertex_count()];
    for &face in faces {
        let sides = file.sides(face);
        for (corner, vertex) in face.into_iter().enumerate() {
            let shortest = sides[(corner + 1) % 3].min(sides[(corner + 2) % 3]);
            reaches[vertex as usize] = reaches[vertex as usize].min(EDGE_SHARE * shortest);
        }
    }
    let points: Vec<_> = loose.iter().map(|&vertex| file.positions()[vertex as usize]).collect();
    let index = PointIndex::new(&points);
    for (&vertex, &point) in loose.iter().zip(&points) {
        index.for_each_within(point, reaches[vertex as usize], |other| {
            places.join(vertex, loose[other as usize]);
        });
    }
}

/// Joins the vertices at one place whose faces have one owner.
fn within_owners(faces: &[Triangle], places: &[u32], owners: &[Option<Owner>]) -> Vec<u32> {
    let mut welded = DisjointSets::new(places.len());
    // The first vertex at each place, with its owner. Only the few other owners need a table.
    let (mut hosts, mut guests) = (vec![None; places.len()], HashMap::new());
    let mut owned = vec![false; places.len()];
    for (face, owner) in faces.iter().zip(owners) {
        let Some(owner) = owner else { continue };
        for &vertex in face {
            let place = places[vertex as usize];
            let (host, of_host) = *hosts[place as usize].get_or_insert((vertex, owner));
            let first = if of_host == owner {
                host
            } else {
                *guests.entry((place, owner)).or_insert(vertex)
            };
            welded.join(vertex, first);
            owned[vertex as usize] = true;
        }
    }
    for (vertex, &place) in (0..).zip(places).filter(|&(vertex, _)| !owned[vertex as usize]) {
        welded.join(vertex, hosts[place as usize].map_or(place, |(host, _)| host));
    }
    welded.roots()
}
