//! A surface at a coarser resolution.

use glam::Vec3A;
use shell::{Cells, Paths, Shell};

/// Evenly spread vertices of a surface, the nodes, linked where their cells touch.
#[derive(Debug, Clone)]
pub(crate) struct Net {
    /// The vertex of each node.
    pub centres: Vec<u32>,
    /// The node of each vertex.
    pub owners: Vec<u32>,
    /// The area of each node's cell.
    pub areas: Vec<f32>,
    pub links: Paths,
    /// For each vertex, the nodes that it follows when the net bends, and how much.
    pub skin: Vec<[(u32, f32); 4]>,
}

impl Net {
    pub(crate) fn new(shell: &Shell, cells: Cells) -> Self {
        let points = Vec::from_iter(cells.centres.iter().map(|&v| shell.points[v as usize]));
        let owner = |vertex: u32| cells.owners[vertex as usize];
        let sides = shell.triangles.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]);
        let links = Paths::of_edges(&points, sides.map(|[a, b]| [owner(a), owner(b)]));

        let mut near = Vec::new();
        let skin_of = |(&point, &own): (&glam::Vec3, &u32)| {
            let around = links.around(own).iter().map(|link| link.0).chain([own]);
            near.clear();
            near.extend(
                around.map(|node| (Vec3A::from(points[node as usize] - point).length(), node)),
            );
            near.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
            let limit = 1.01 * near[near.len().min(5) - 1].0 + 1e-6;
            let weight = |rank: usize| {
                near.get(rank).map_or((own, 0.0), |&(d, node)| (node, (1.0 - d / limit).powi(2)))
            };
            let skin = [0, 1, 2, 3].map(weight);
            let total: f32 = skin.iter().map(|follow| follow.1).sum();
            skin.map(|(node, weight)| (node, weight / total))
        };
        let skin = shell.points.iter().zip(&cells.owners).map(skin_of).collect();
        Self {
            areas: cells.totals(&shell.areas),
            centres: cells.centres,
            owners: cells.owners,
            links,
            skin,
        }
    }

    /// The mean of `values`, one for each node, over the surface.
    pub(crate) fn mean(&self, values: impl IntoIterator<Item = f32>) -> f32 {
        self.areas.iter().zip(values).map(|(area, value)| area * value).sum()
    }

    /// `values`, one for each node, averaged with their neighbours' `rounds` times.
    pub(crate) fn smoothed(&self, mut values: Vec<f32>, rounds: usize) -> Vec<f32> {
        for _ in 0..rounds {
            let average = |node: u32| {
                let around = self.links.around(node);
                let sum: f32 = around.iter().map(|link| values[link.0 as usize]).sum();
                (sum + values[node as usize]) / (around.len() + 1) as f32
            };
            values = (0..values.len() as u32).map(average).collect();
        }
        values
    }

    /// `values`, one for each node, at every vertex.
    pub(crate) fn at_vertices(&self, values: &[f32]) -> Vec<f32> {
        let blend =
            |skin: &[(u32, f32); 4]| skin.iter().map(|&(node, w)| w * values[node as usize]).sum();
        self.skin.iter().map(blend).collect()
    }
}
