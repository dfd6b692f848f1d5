//! The separate objects of one file.

use mesh::{Components, DisjointSets, Mesh, MeshError, Point, PointCloud, PointIndex, Seams};
use mesh::{Surface, Triangle};

use crate::cloud::Cloud;
use crate::log::counted;
use crate::refine::LONGEST_EDGE;
use crate::shape::Shape;
use crate::{Conditioning, Treated, holes, treated};

/// A part with this fraction of the largest one's area is always a body.
const LARGE_PART: f64 = 0.1;

/// A smaller part is a body too, down to this fraction, if it is closed or lies apart. Otherwise it
/// is a scrap of its neighbour.
const SMALL_PART: f64 = 0.01;

/// A part lies apart when no large one is nearer than this fraction of the largest one's `√area`.
const APART: f64 = 0.12;

/// The objects that a file holds, each of which gets a spectrum of its own.
///
/// A body is a connected surface, together with the pieces that holes have cut off from it.
#[derive(Debug, Clone)]
pub struct Bodies {
    bodies: Vec<Body>,
    file_vertices: Vec<u32>,
    rows: Vec<u32>,
    notes: Vec<String>,
}

/// One object, with a numbering of its own.
#[derive(Debug, Clone)]
pub struct Body(Geometry);

#[derive(Debug, Clone)]
enum Geometry {
    Mesh(Mesh),
    Cloud(Cloud),
}

/// A body, and the file's number for each of its vertices.
type Part = (Body, Vec<u32>);

impl Bodies {
    /// Finds the bodies of a mesh. Pieces are tied to their body if `steps` will fill the gaps.
    pub fn of_mesh(file: &Mesh, steps: Conditioning, seams: Seams) -> Result<Self, MeshError> {
        let whole = Surface::with_seams(file, Components::All, seams)?;
        let mut parts = Vec::new();
        if whole.defects().components == 1 {
            parts
                .push((Body(Geometry::Mesh(whole.mesh().clone())), whole.file_vertices().to_vec()));
        } else {
            let (own, bridges) = (whole.mesh().triangles(), holes::bridges(whole.mesh()));
            let tied = [own, &bridges].concat();
            let groups = DisjointSets::connected(whole.mesh().vertex_count(), &tied);
            let faces = if steps.fill_holes { &tied } else { own };
            for (vertices, faces) in split(groups, faces) {
                let positions = vertices.iter().map(|&v| whole.mesh().positions()[v as usize]);
                let group = Mesh::new(positions.collect(), faces)?;
                let main = Surface::with_seams(&group, Components::Main, Seams::Keep)?;
                let in_file = |&v: &u32| whole.file_vertices()[vertices[v as usize] as usize];
                let file_vertices = main.file_vertices().iter().map(in_file).collect();
                parts.push((Body(Geometry::Mesh(main.mesh().clone())), file_vertices));
            }
        }
        let host = |vertex: u32| whole.file_vertices()[whole.rows()[vertex as usize] as usize];
        let welds = whole.welded_vertices().iter().map(|&vertex| [vertex, host(vertex)]);
        let (usable, notes) = (whole.mesh().vertex_count(), whole.defects().repairs());
        Ok(Self::choose(file.positions(), parts, welds, usable, notes))
    }

    /// Triangulates a point cloud, and finds its bodies.
    pub fn of_cloud(file: &PointCloud) -> Result<Self, MeshError> {
        let (cloud, in_file, notes) = Cloud::new(file)?;
        let groups = DisjointSets::connected(in_file.len(), cloud.triangles());
        let part = |(points, faces): (Vec<u32>, _)| {
            let file_vertices = points.iter().map(|&point| in_file[point as usize]).collect();
            (Body(Geometry::Cloud(cloud.part(&points, faces))), file_vertices)
        };
        let parts = split(groups, cloud.triangles()).into_iter().map(part).collect();
        Ok(Self::choose(file.positions(), parts, std::iter::empty(), in_file.len(), notes))
    }

    /// Keeps the `parts` that are bodies, and finds a row for every vertex at `positions`.
    fn choose(
        positions: &[Point],
        parts: Vec<Part>,
        welds: impl Iterator<Item = [u32; 2]>,
        usable: usize,
        mut notes: Vec<String>,
    ) -> Self {
        let (bodies, file_vertices): (Vec<Body>, Vec<Vec<u32>>) =
            without_scraps(positions, parts).into_iter().unzip();
        let file_vertices = file_vertices.concat();
        let mut own_rows = vec![None; positions.len()];
        (0..).zip(&file_vertices).for_each(|(row, &vertex)| own_rows[vertex as usize] = Some(row));
        welds.for_each(|[vertex, host]| own_rows[vertex as usize] = own_rows[host as usize]);
        let index = std::cell::LazyCell::new(|| index_of(positions, &file_vertices));
        let rows = std::iter::zip(own_rows, positions)
            .map(|(row, &position)| row.unwrap_or_else(|| index.nearest(position)))
            .collect();
        if usable > file_vertices.len() {
            let stray = counted(usable - file_vertices.len(), "vertex", "vertices");
            notes.push(format!(
                "stray components ({stray}) are set aside and take the descriptor of the nearest \
                 usable vertex"
            ));
        }
        if bodies.len() > 1 {
            notes.push(format!("{} separate parts are described each on its own", bodies.len()));
        }
        Self { bodies, file_vertices, rows, notes }
    }

    /// The bodies, by falling area. There is at least one.
    pub fn all(&self) -> &[Body] {
        &self.bodies
    }

    /// For the vertices of all bodies in turn, the index in the file.
    pub fn file_vertices(&self) -> &[u32] {
        &self.file_vertices
    }

    /// For each vertex of the file, the place in [`file_vertices`](Self::file_vertices) of the one
    /// that stands for it: itself, the one that it was welded to, or else the nearest in space.
    pub fn rows(&self) -> &[u32] {
        &self.rows
    }

    /// `remark` on the body of the given `rank`, which it names if there are several.
    pub fn about(&self, rank: usize, remark: String) -> String {
        if self.bodies.len() > 1 { format!("part {}: {remark}", rank + 1) } else { remark }
    }

    /// What was repaired or set aside.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }
}

impl Body {
    /// All of a surface as one body.
    pub fn of_surface(surface: &Surface) -> Self {
        Self(Geometry::Mesh(surface.mesh().clone()))
    }

    /// All of a point cloud as one body, the file's number for each of its points, and notes. It
    /// lacks the points that have no faces.
    pub fn of_cloud(file: &PointCloud) -> Result<(Self, Vec<u32>, Vec<String>), MeshError> {
        let (cloud, in_file, notes) = Cloud::new(file)?;
        Ok((Self(Geometry::Cloud(cloud)), in_file, notes))
    }

    /// The number of vertices.
    pub fn vertex_count(&self) -> usize {
        match &self.0 {
            Geometry::Mesh(mesh) => mesh.vertex_count(),
            Geometry::Cloud(cloud) => cloud.point_count(),
        }
    }

    /// Its faces; for a point cloud, those of its local triangulations.
    pub fn triangles(&self) -> &[Triangle] {
        match &self.0 {
            Geometry::Mesh(mesh) => mesh.triangles(),
            Geometry::Cloud(cloud) => cloud.triangles(),
        }
    }

    /// Takes `steps`. A borderline decision is shared with `partner`, the body that this one will be
    /// matched to. Of the steps, only `refine` concerns a point cloud.
    pub fn treat(&self, steps: Conditioning, partner: Option<&Self>) -> Treated {
        match &self.0 {
            Geometry::Mesh(mesh) => {
                treated::mesh(steps, mesh, partner.and_then(Self::mesh), LONGEST_EDGE).0
            }
            Geometry::Cloud(cloud) => cloud.treat(steps.refine.then(|| self.fine_edge(0))).0,
        }
    }

    /// The same, refining to edges of `longest_edge · √area`, and with the treated surface in space.
    /// Its vertices are the first of the triangulation's, and neighbouring faces are wound alike.
    pub fn embed(
        &self,
        steps: Conditioning,
        partner: Option<&Self>,
        longest_edge: f64,
    ) -> Result<(Treated, Mesh), MeshError> {
        let (treated, shape) = match &self.0 {
            Geometry::Mesh(mesh) => {
                let partner = partner.and_then(Self::mesh);
                let (treated, shape) = treated::mesh(steps, mesh, partner, longest_edge);
                (treated, shape.unwrap_or_else(|| Shape::oriented(mesh).0))
            }
            Geometry::Cloud(cloud) => {
                cloud.embed(steps.refine.then(|| longest_edge * self.area().sqrt()))
            }
        };
        let positions = shape.points.iter().map(|point| point.to_array()).collect();
        Ok((treated, Mesh::new(positions, shape.triangles)?))
    }

    /// The body as it is, and its boundary vertices. With `longest`, longer edges are split, which
    /// leaves the geometry of a mesh unchanged.
    pub fn exact(&self, longest: Option<f64>) -> (Treated, Vec<u32>) {
        match &self.0 {
            Geometry::Mesh(mesh) => treated::exact(mesh, longest),
            Geometry::Cloud(cloud) => cloud.treat(longest),
        }
    }

    /// The longest edge that refinement should leave for `eigenpairs`. It is the same for up to 300.
    pub fn fine_edge(&self, eigenpairs: usize) -> f64 {
        LONGEST_EDGE * (self.area() * 300.0 / eigenpairs.max(300) as f64).sqrt()
    }

    fn mesh(&self) -> Option<&Mesh> {
        match &self.0 {
            Geometry::Mesh(mesh) => Some(mesh),
            Geometry::Cloud(_) => None,
        }
    }

    fn area(&self) -> f64 {
        match &self.0 {
            Geometry::Mesh(mesh) => mesh.area(),
            Geometry::Cloud(cloud) => cloud.area(),
        }
    }

    fn is_closed(&self) -> bool {
        self.exact(None).1.is_empty()
    }
}

/// The vertices of each group, ascending, and its `faces` numbered by their places among those.
fn split(mut groups: DisjointSets, faces: &[Triangle]) -> Vec<(Vec<u32>, Vec<Triangle>)> {
    let mut parts: Vec<(Vec<u32>, Vec<Triangle>)> = Vec::new();
    // For each vertex, its part and its place there. A root is the first vertex of its group.
    let mut places: Vec<(usize, u32)> = Vec::new();
    for (vertex, root) in (0..).zip(groups.roots()) {
        let part = places.get(root as usize).map_or(parts.len(), |&(part, _)| part);
        parts.resize_with(parts.len().max(part + 1), Default::default);
        places.push((part, parts[part].0.len() as u32));
        parts[part].0.push(vertex);
    }
    for face in faces {
        parts[places[face[0] as usize].0].1.push(face.map(|vertex| places[vertex as usize].1));
    }
    parts
}

/// The `parts` that are bodies, by falling area.
fn without_scraps(positions: &[Point], parts: Vec<Part>) -> Vec<Part> {
    let mut parts: Vec<(f64, Part)> = parts.into_iter().map(|part| (part.0.area(), part)).collect();
    parts.sort_by(|first, second| second.0.total_cmp(&first.0));
    let largest = parts[0].0;
    parts.retain(|&(area, _)| area >= SMALL_PART * largest);
    let small = parts.split_off(parts.partition_point(|&(area, _)| area >= LARGE_PART * largest));
    if !small.is_empty() {
        let large: Vec<u32> = parts.iter().flat_map(|(_, part)| part.1.clone()).collect();
        let index = index_of(positions, &large);
        let is_far = |&vertex: &u32| {
            let own = positions[vertex as usize];
            let nearest = positions[large[index.nearest(own) as usize] as usize];
            glam::DVec3::from(own).distance(nearest.into()) > APART * largest.sqrt()
        };
        let is_body = |(body, vertices): &Part| body.is_closed() || vertices.iter().all(is_far);
        parts.extend(small.into_iter().filter(|(_, part)| is_body(part)));
    }
    parts.into_iter().map(|(_, part)| part).collect()
}

fn index_of(positions: &[Point], vertices: &[u32]) -> PointIndex {
    PointIndex::new(&vertices.iter().map(|&vertex| positions[vertex as usize]).collect::<Vec<_>>())
}
