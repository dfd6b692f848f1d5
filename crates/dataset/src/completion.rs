//! A map for every vertex of a mesh, from a map for some of them.

use glam::DVec3;
use mesh::{Adjacency, Mesh, PointIndex};

/// Gauss-Seidel closes gaps a few edges wide in tens of sweeps. This bounds the time for wide ones.
const MOST_SWEEPS: usize = 500;

/// Sweeps stop when no target moves by this fraction of the root of the target mesh's area.
const SETTLED: f64 = 1e-6;

/// A vertex whose image is known.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Anchor {
    pub vertex: u32,
    /// Its image, on the target mesh.
    pub target: DVec3,
    /// A vertex of the target mesh at or next to that.
    pub near: u32,
}

impl Anchor {
    pub(crate) fn on_vertex(vertex: u32, to: &Mesh, near: u32) -> Self {
        Self { vertex, target: position(to, near), near }
    }
}

pub(crate) fn position(mesh: &Mesh, vertex: u32) -> DVec3 {
    mesh.positions()[vertex as usize].into()
}

/// For each vertex of `from`, a vertex of `to`. There must be an anchor.
///
/// The image `t` of a vertex with anchors is their mean. Elsewhere `tᵢ = Σⱼ wᵢⱼ tⱼ / Σⱼ wᵢⱼ` over
/// its neighbours, with mean value weights, which reproduce a locally affine map exactly. Each image
/// is then snapped to a vertex by walking along edges, so it cannot jump to a limb that merely
/// touches. A component without anchors copies the nearest placed vertex in space.
pub(crate) fn complete(from: &Mesh, to: &Mesh, anchors: &[Anchor]) -> Vec<u32> {
    let adjacency = Adjacency::new(from);
    let mut images = anchored_images(from, anchors);
    let free = spread(&adjacency, &mut images);
    relax(from, &adjacency, &free, &mut images, SETTLED * to.area().sqrt());

    let edges = Adjacency::new(to);
    let snap = |image: Anchor| descend(to, &edges, image.near, image.target).1;
    let mut map: Vec<Option<u32>> = images.iter().map(|image| image.map(snap)).collect();
    for &vertex in &free {
        // From each neighbour's vertex in turn, since one walk may stop at a local minimum.
        let Some(image) = images[vertex as usize] else { continue };
        let starts = adjacency.neighbours(vertex).iter().filter_map(|&other| map[other as usize]);
        let ends = starts.map(|start| descend(to, &edges, start, image.target));
        map[vertex as usize] = ends.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, end)| end);
    }
    fill_from_nearest(from, &map)
}

fn anchored_images(from: &Mesh, anchors: &[Anchor]) -> Vec<Option<Anchor>> {
    let mut sorted = anchors.to_vec();
    sorted.sort_by_key(|anchor| anchor.vertex);
    let mut images = vec![None; from.vertex_count()];
    for group in sorted.chunk_by(|a, b| a.vertex == b.vertex) {
        let target = group.iter().map(|anchor| anchor.target).sum::<DVec3>() / group.len() as f64;
        let gap = |anchor: &&Anchor| anchor.target.distance_squared(target);
        let central = group.iter().min_by(|a, b| gap(a).total_cmp(&gap(b)));
        images[group[0].vertex as usize] = central.map(|&anchor| Anchor { target, ..anchor });
    }
    images
}

/// Gives each vertex the image of the anchor fewest edges away. Returns them, nearest first.
fn spread(adjacency: &Adjacency, images: &mut [Option<Anchor>]) -> Vec<u32> {
    let mut queue: Vec<u32> = images.iter().flatten().map(|image| image.vertex).collect();
    let anchored = queue.len();
    let mut next = 0;
    while let Some(&vertex) = queue.get(next) {
        next += 1;
        for &other in adjacency.neighbours(vertex) {
            if images[other as usize].is_none() {
                images[other as usize] = images[vertex as usize];
                queue.push(other);
            }
        }
    }
    queue.split_off(anchored)
}

fn relax(
    from: &Mesh,
    adjacency: &Adjacency,
    free: &[u32],
    images: &mut [Option<Anchor>],
    settled: f64,
) {
    let stencils: Vec<_> = free.iter().map(|&v| mean_value_weights(from, adjacency, v)).collect();
    let mut targets: Vec<DVec3> =
        images.iter().map(|image| image.map_or(DVec3::ZERO, |image| image.target)).collect();
    for _ in 0..MOST_SWEEPS {
        let mut largest_step: f64 = 0.0;
        for (&vertex, stencil) in free.iter().zip(&stencils) {
            let own = targets[vertex as usize];
            let step: DVec3 = stencil.iter().map(|&(v, w)| w * (targets[v as usize] - own)).sum();
            targets[vertex as usize] += step;
            largest_step = largest_step.max(step.length_squared());
        }
        if largest_step.sqrt() <= settled {
            break;
        }
    }
    for (image, target) in images.iter_mut().zip(targets) {
        *image = image.map(|image| Anchor { target, ..image });
    }
}

/// `wⱼ = (tan(α/2) + tan(β/2)) / |xⱼ − x|` for the angles beside edge `j`, scaled to sum to 1.
fn mean_value_weights(mesh: &Mesh, adjacency: &Adjacency, vertex: u32) -> Vec<(u32, f64)> {
    let neighbours = adjacency.neighbours(vertex);
    let mut weights: Vec<(u32, f64)> = neighbours.iter().map(|&other| (other, 0.0)).collect();
    for &face in adjacency.faces(vertex) {
        let mut others = mesh.triangles()[face as usize].into_iter().filter(|&v| v != vertex);
        let (Some(first), Some(second)) = (others.next(), others.next()) else { continue };
        let [a, b] = [first, second].map(|other| position(mesh, other) - position(mesh, vertex));
        let half_tangent = a.cross(b).length() / (a.length() * b.length() + a.dot(b));
        for (other, edge) in [(first, a), (second, b)] {
            let slot = neighbours.partition_point(|&neighbour| neighbour < other);
            weights[slot].1 += half_tangent / edge.length();
        }
    }
    let total: f64 = weights.iter().map(|&(_, weight)| weight).sum();
    // Flat faces have no usable angles.
    let usable = total.is_normal() && weights.iter().all(|&(_, weight)| weight >= 0.0);
    for (_, weight) in &mut weights {
        *weight = if usable { *weight / total } else { 1.0 / neighbours.len() as f64 };
    }
    weights
}

/// Walks from `start` while a neighbour is nearer to `target`. Returns the squared gap and the end.
fn descend(mesh: &Mesh, adjacency: &Adjacency, start: u32, target: DVec3) -> (f64, u32) {
    let measure = |vertex| (position(mesh, vertex).distance_squared(target), vertex);
    let mut best = measure(start);
    loop {
        let around = adjacency.neighbours(best.1).iter().map(|&vertex| measure(vertex));
        match around.min_by(|a, b| a.0.total_cmp(&b.0)) {
            Some(nearer) if nearer.0 < best.0 => best = nearer,
            _ => return best,
        }
    }
}

fn fill_from_nearest(from: &Mesh, map: &[Option<u32>]) -> Vec<u32> {
    let placed = std::iter::zip(from.positions(), map).filter_map(|(&p, &image)| Some((p, image?)));
    let (points, images): (Vec<_>, Vec<_>) = placed.unzip();
    let index = std::cell::LazyCell::new(|| PointIndex::new(&points));
    std::iter::zip(from.positions(), map)
        .map(|(&point, image)| image.unwrap_or_else(|| images[index.nearest(point) as usize]))
        .collect()
}
