//! One of the two surfaces, as the search and the fit read it.

use core_spectral::Features;
use glam::Vec3A;
use mesh::Lists;
use shell::{Cells, Paths, Shell};

use crate::net::Net;

/// The nodes of the net on which starts are compared, and of the one on which the best is refined.
const NODES: [usize; 2] = [450, 1500];

/// Which of the two nets.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Level {
    Coarse,
    Fine,
}

/// What a mirror leaves unchanged.
pub(crate) struct Frame<'a> {
    pub shell: &'a Shell,
    pub paths: &'a Paths,
    nets: [Net; 2],
    /// For each vertex, the other two corners of each of its faces.
    wedges: Lists<[u32; 2]>,
}

impl<'a> Frame<'a> {
    pub(crate) fn new(shell: &'a Shell, paths: &'a Paths) -> Self {
        let of_face = |&[a, b, c]: &[u32; 3]| [(a, [b, c]), (b, [c, a]), (c, [a, b])];
        let wedges = Lists::group(shell.vertex_count(), shell.triangles.iter().flat_map(of_face));
        // Starting from the outermost vertex makes the nets independent of the numbering.
        let reach = |vertex: &u32| shell.points[*vertex as usize].length_squared().to_bits();
        let outermost = (0..shell.vertex_count() as u32).max_by_key(reach).unwrap_or(0);
        let nets =
            Cells::nested(paths, &[outermost], NODES, |_| true).map(|cells| Net::new(shell, cells));
        Self { shell, paths, nets, wedges }
    }

    pub(crate) fn wedges(&self, vertex: u32) -> &[[u32; 2]] {
        self.wedges.of(vertex)
    }
}

/// A surface or its mirror image, with its descriptor.
pub(crate) struct Figure<'a> {
    pub frame: &'a Frame<'a>,
    pub points: Vec<Vec3A>,
    pub normals: Vec<Vec3A>,
    pub descriptor: Features,
}

impl<'a> Figure<'a> {
    pub(crate) fn new(frame: &'a Frame<'a>, descriptor: Features, mirrored: bool) -> Self {
        let signs = Vec3A::new(if mirrored { -1.0 } else { 1.0 }, 1.0, 1.0);
        let shell = frame.shell;
        let normal = |vertex: u32| {
            let around = frame.paths.around(vertex).iter().map(|edge| edge.0).chain([vertex]);
            let sum: glam::Vec3 = around.map(|v| shell.normals[v as usize]).sum();
            signs * Vec3A::from(sum.normalize_or(shell.normals[vertex as usize]))
        };
        Self {
            frame,
            points: shell.points.iter().map(|&point| signs * Vec3A::from(point)).collect(),
            normals: (0..shell.vertex_count() as u32).map(normal).collect(),
            descriptor,
        }
    }

    pub(crate) fn net(&self, level: Level) -> &'a Net {
        &self.frame.nets[level as usize]
    }
}
