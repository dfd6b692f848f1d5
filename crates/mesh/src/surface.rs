//! The usable part of a mesh.

use std::collections::HashSet;

use serde::{Deserialize, Serialize};

use crate::edges::{Edges, Side};
use crate::{Defects, DisjointSets, Lists, Mesh, MeshError, PointIndex, Triangle, weld};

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

/// What is done with boundary vertices that lie at one place, or very nearly.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Seams {
    /// They become one vertex, unless they belong to closed parts that merely touch.
    #[default]
    Weld,
    /// They stay as the file has them.
    Keep,
}

/// A mesh in which every face has area and occurs once, and every vertex is in a face.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Surface {
    mesh: Mesh,
    file_vertices: Vec<u32>,
    #[serde(default)]
    welded: Vec<u32>,
    rows: Vec<u32>,
    defects: Defects,
}

impl Surface {
    /// Welds seams, drops flat and repeated faces, and then drops unreferenced vertices and
    /// unwanted components.
    pub fn new(file: &Mesh, components: Components) -> Result<Self, MeshError> {
        Self::with_seams(file, components, Seams::Weld)
    }

    /// The same, with a choice about seams.
    pub fn with_seams(
        file: &Mesh,
        components: Components,
        seams: Seams,
    ) -> Result<Self, MeshError> {
        let vertices = file.vertex_count();
        let mut defects = Defects::default();
        let mut triangles = usable_faces(file, file.triangles(), &mut defects);
        let mut edges = Edges::new(&triangles);
        defects.unreferenced_vertices = vertices - used_vertices(vertices, &triangles).len();
        let is_open = || edges.iter().any(|sides| sides.len() == 1);
        let welds = match seams {
            Seams::Weld if is_open() => weld::representatives(file, &triangles, &edges),
            Seams::Weld | Seams::Keep => None,
        };
        if let Some(welds) = &welds {
            triangles = usable_faces(file, &weld::renamed(&triangles, welds), &mut defects);
            edges = Edges::new(&triangles);
            defects.welded_vertices = (0..).zip(welds).filter(|&(own, &to)| own != to).count();
        }
        if triangles.is_empty() {
            return Err(MeshError::NoArea);
        }
        count_edges(vertices, &edges, &mut defects);
        drop(edges);
        let used = used_vertices(vertices, &triangles).len();
        select_components(file, &mut triangles, components, &mut defects);

        let file_vertices = used_vertices(vertices, &triangles);
        defects.stray_vertices = used - file_vertices.len();
        let positions: Vec<_> =
            file_vertices.iter().map(|&v| file.positions()[v as usize]).collect();
        let mut own_rows = vec![None; vertices];
        for (row, &vertex) in (0..).zip(&file_vertices) {
            own_rows[vertex as usize] = Some(row);
        }
        let mut welded = Vec::new();
        for (vertex, &to) in (0..).zip(welds.iter().flatten()) {
            if to != vertex && own_rows[to as usize].is_some() {
                own_rows[vertex as usize] = own_rows[to as usize];
                welded.push(vertex);
            }
        }
        let index = std::cell::LazyCell::new(|| PointIndex::new(&positions));
        let rows: Vec<u32> = std::iter::zip(own_rows, file.positions())
            .map(|(row, &position)| row.unwrap_or_else(|| index.nearest(position)))
            .collect();
        triangles.as_flattened_mut().iter_mut().for_each(|vertex| *vertex = rows[*vertex as usize]);
        let mesh = Mesh::new(positions, triangles)?;
        Ok(Self { mesh, file_vertices, welded, rows, defects })
    }

    /// The usable vertices and faces, renumbered in their original order.
    pub fn mesh(&self) -> &Mesh {
        &self.mesh
    }

    /// For each vertex of [`mesh`](Self::mesh), its index in the file.
    pub fn file_vertices(&self) -> &[u32] {
        &self.file_vertices
    }

    /// The vertices of the file that were welded to one of [`file_vertices`](Self::file_vertices).
    pub fn welded_vertices(&self) -> &[u32] {
        &self.welded
    }

    /// For each vertex of the file, the vertex of [`mesh`](Self::mesh) that stands for it: itself
    /// if it is usable, the one that it was welded to, or else the nearest in space.
    pub fn rows(&self) -> &[u32] {
        &self.rows
    }

    /// What was found on the way.
    pub fn defects(&self) -> &Defects {
        &self.defects
    }
}

fn usable_faces(file: &Mesh, faces: &[Triangle], defects: &mut Defects) -> Vec<Triangle> {
    let has_area = |&&triangle: &&Triangle| {
        let longest = file.sides(triangle).into_iter().fold(0.0, f64::max);
        2.0 * file.triangle_area(triangle) > FLAT_HEIGHT * longest * longest
    };
    let mut usable = Vec::with_capacity(faces.len());
    usable.extend(faces.iter().filter(has_area));
    defects.flat_faces += faces.len() - usable.len();
    let mut repeats = repeats(file.vertex_count(), &usable).into_iter();
    let with_area = usable.len();
    usable.retain(|_| repeats.next() == Some(false));
    defects.repeated_faces += with_area - usable.len();
    usable
}

/// For each face, whether an earlier one has the same corners.
fn repeats(vertices: usize, faces: &[Triangle]) -> Vec<bool> {
    let lowest = (0u32..).zip(faces).map(|(face, &[a, b, c])| (a.min(b).min(c), face));
    let (mut repeats, mut keyed) = (vec![false; faces.len()], Vec::new());
    for fan in Lists::group(vertices, lowest).iter().filter(|fan| fan.len() > 1) {
        keyed.clear();
        keyed.extend(fan.iter().map(|&face| {
            let [a, b, c] = faces[face as usize];
            let (middle, highest) = (c.clamp(a.min(b), a.max(b)), a.max(b).max(c));
            (u64::from(middle) << 32 | u64::from(highest), face)
        }));
        keyed.sort_unstable();
        for pair in keyed.windows(2) {
            repeats[pair[1].1 as usize] = pair[0].0 == pair[1].0;
        }
    }
    repeats
}

fn used_vertices(vertices: usize, triangles: &[Triangle]) -> Vec<u32> {
    let mut used = vec![false; vertices];
    for &vertex in triangles.as_flattened() {
        used[vertex as usize] = true;
    }
    (0..).zip(used).filter_map(|(vertex, used)| used.then_some(vertex)).collect()
}

fn count_edges(vertices: usize, edges: &Edges, defects: &mut Defects) {
    let mut boundaries = DisjointSets::new(vertices);
    let mut on_boundary = Vec::new();
    for sides in edges.iter() {
        match *sides {
            [Side { ends: [a, b], .. }] => {
                boundaries.join(a, b);
                on_boundary.push(a);
            }
            [first, second] => {
                defects.miswound_edges += usize::from(first.ascending == second.ascending);
            }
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
    let mut sets = DisjointSets::connected(file.vertex_count(), triangles);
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
