//! The usable part of a mesh.

use std::collections::HashSet;

use serde::{Deserialize, Serialize};

use crate::{Defects, Mesh, MeshError, PointIndex, Triangle};

/// A face is flat when its height is below this fraction of its longest side. Its cotangents
/// would exceed the inverse, and its area could no longer be recovered from its side lengths.
const FLAT_HEIGHT: f64 = 1e-7;

/// A component is stray when it has less than this fraction of the largest component's area.
const STRAY_AREA: f64 = 0.1;

/// Which connected components a [`Surface`] keeps.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Components {
    /// Every one.
    All,
    /// Those with at least a tenth of the largest one's area. Each scrap would otherwise spend an
    /// eigenpair on a constant of huge amplitude.
    Main,
}

/// A mesh in which every face has area and occurs once, and every vertex is in a face.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Surface {
    mesh: Mesh,
    file_vertices: Vec<u32>,
    rows: Vec<u32>,
    defects: Defects,
}

impl Surface {
    /// Drops flat and repeated faces, then unreferenced vertices and unwanted components.
    pub fn new(file: &Mesh, components: Components) -> Result<Self, MeshError> {
        let mut defects = Defects::default();
        let mut triangles = usable_faces(file, &mut defects);
        if triangles.is_empty() {
            return Err(MeshError::NoArea);
        }
        let vertices = file.vertex_count();
        count_edges(vertices, &triangles, &mut defects);
        defects.unreferenced_vertices = vertices - used_vertices(vertices, &triangles).len();
        select_components(file, &mut triangles, components, &mut defects);

        let file_vertices = used_vertices(vertices, &triangles);
        defects.stray_vertices = vertices - defects.unreferenced_vertices - file_vertices.len();
        let positions: Vec<_> =
            file_vertices.iter().map(|&v| file.positions()[v as usize]).collect();
        let mut own_rows = vec![None; vertices];
        for (row, &vertex) in (0..).zip(&file_vertices) {
            own_rows[vertex as usize] = Some(row);
        }
        let index = std::cell::LazyCell::new(|| PointIndex::new(&positions));
        let rows: Vec<u32> = std::iter::zip(own_rows, file.positions())
            .map(|(row, &position)| row.unwrap_or_else(|| index.nearest(position)))
            .collect();
        let triangles = triangles.iter().map(|face| face.map(|v| rows[v as usize])).collect();
        Ok(Self { mesh: Mesh::new(positions, triangles)?, file_vertices, rows, defects })
    }

    /// The usable vertices and faces, renumbered in their original order.
    pub fn mesh(&self) -> &Mesh {
        &self.mesh
    }

    /// For each vertex of [`mesh`](Self::mesh), its index in the file.
    pub fn file_vertices(&self) -> &[u32] {
        &self.file_vertices
    }

    /// For each vertex of the file, the vertex of [`mesh`](Self::mesh) that stands for it: itself
    /// if it is usable, otherwise the nearest in space.
    pub fn rows(&self) -> &[u32] {
        &self.rows
    }

    /// What was found on the way.
    pub fn defects(&self) -> &Defects {
        &self.defects
    }
}

fn usable_faces(file: &Mesh, defects: &mut Defects) -> Vec<Triangle> {
    let mut seen = HashSet::with_capacity(file.triangles().len());
    let mut usable = Vec::with_capacity(file.triangles().len());
    for &triangle in file.triangles() {
        let longest = file.sides(triangle).into_iter().fold(0.0, f64::max);
        let mut sorted = triangle;
        sorted.sort_unstable();
        if 2.0 * file.triangle_area(triangle) <= FLAT_HEIGHT * longest * longest {
            defects.flat_faces += 1;
        } else if seen.insert(sorted) {
            usable.push(triangle);
        } else {
            defects.repeated_faces += 1;
        }
    }
    usable
}

fn used_vertices(vertices: usize, triangles: &[Triangle]) -> Vec<u32> {
    let mut used = vec![false; vertices];
    for &vertex in triangles.as_flattened() {
        used[vertex as usize] = true;
    }
    (0..).zip(used).filter_map(|(vertex, used)| used.then_some(vertex)).collect()
}

fn count_edges(vertices: usize, triangles: &[Triangle], defects: &mut Defects) {
    let mut halves: Vec<(u32, u32, bool)> = triangles
        .iter()
        .flat_map(|&[a, b, c]| [(a, b), (b, c), (c, a)])
        .map(|(from, to)| (from.min(to), from.max(to), from < to))
        .collect();
    halves.sort_unstable();
    let mut boundaries = DisjointSets::new(vertices);
    let mut on_boundary = Vec::new();
    for edge in halves.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
        match *edge {
            [(a, b, _)] => {
                boundaries.join(a, b);
                on_boundary.push(a);
            }
            [first, second] => defects.miswound_edges += usize::from(first.2 == second.2),
            _ => defects.non_manifold_edges += 1,
        }
    }
    defects.boundary_edges = on_boundary.len();
    let roots: HashSet<u32> = on_boundary.into_iter().map(|v| boundaries.root(v)).collect();
    defects.boundaries = roots.len();
}

fn select_components(
    file: &Mesh,
    triangles: &mut Vec<Triangle>,
    components: Components,
    defects: &mut Defects,
) {
    let mut sets = DisjointSets::new(file.vertex_count());
    for &[a, b, c] in triangles.iter() {
        sets.join(a, b);
        sets.join(a, c);
    }
    let mut areas = vec![0.0; file.vertex_count()];
    for &triangle in triangles.iter() {
        areas[sets.root(triangle[0]) as usize] += file.triangle_area(triangle);
    }
    defects.components = areas.iter().filter(|&&area| area > 0.0).count();
    if components == Components::Main {
        let least = STRAY_AREA * areas.iter().copied().fold(0.0, f64::max);
        defects.stray_components = areas.iter().filter(|&&area| area > 0.0 && area < least).count();
        triangles.retain(|triangle| areas[sets.root(triangle[0]) as usize] >= least);
    }
}

struct DisjointSets {
    parents: Vec<u32>,
}

impl DisjointSets {
    fn new(size: usize) -> Self {
        Self { parents: (0..size as u32).collect() }
    }

    fn root(&mut self, mut item: u32) -> u32 {
        while self.parents[item as usize] != item {
            let grandparent = self.parents[self.parents[item as usize] as usize];
            self.parents[item as usize] = grandparent;
            item = grandparent;
        }
        item
    }

    fn join(&mut self, a: u32, b: u32) {
        let (a, b) = (self.root(a), self.root(b));
        self.parents[a.max(b) as usize] = a.min(b);
    }
}
