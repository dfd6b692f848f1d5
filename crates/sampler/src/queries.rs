//! Query points of the matching test, and what counts as a correct answer.

use std::mem::take;

use mesh::Convoys;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::random::{Stream, generator};
use crate::{AreaTable, Fraction, NullShape};

/// Vertices of the null shape, each with the null vertices that count as a match for it.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Queries {
    vertices: Vec<u32>,
    balls: Vec<Vec<u32>>,
}

impl Queries {
    /// The given vertices; a match lies within `radius` of one or of its mirror image.
    pub fn at(null: &NullShape, vertices: Vec<u32>, radius: Fraction) -> Self {
        let balls = vertices
            .par_iter()
            .map_init(
                || null.surveyor(),
                |surveyor, &vertex| {
                    surveyor.survey(vertex, radius);
                    surveyor.reached().to_vec()
                },
            )
            .collect();
        Self { vertices, balls }
    }

    /// `count` vertices drawn uniformly by area.
    pub fn uniform(null: &NullShape, count: usize, radius: Fraction, seed: u64) -> Self {
        let areas = AreaTable::new(null.mesh());
        let draw = |index| areas.draw(&mut generator(seed, Stream::Queries, 0, index));
        Self::at(null, (0..count).map(draw).collect(), radius)
    }

    /// Each query with the null vertices that match it.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (u32, &[u32])> {
        self.vertices.iter().copied().zip(self.balls.iter().map(Vec::as_slice))
    }
}

/// The distance from each query to every vertex of the null shape, or to its mirror image if that
/// is nearer, to 1/65,535 of the diameter. Other components count as one diameter away.
#[derive(Debug, Clone, PartialEq)]
pub struct DistanceFields {
    /// The number of vertices of the null shape.
    pub vertices: usize,
    /// The length of one step, over the square root of the shape's area.
    pub step: f64,
    /// Distances in steps, one query after another.
    pub steps: Vec<u16>,
}

impl DistanceFields {
    /// Marches from every query over the whole shape.
    pub fn new(null: &NullShape, queries: &Queries) -> Self {
        let vertices = null.mesh().vertex_count();
        let step = null.diameter() / f64::from(u16::MAX);
        let mut steps = vec![0; vertices * queries.vertices.len()];
        let convoys = Convoys::new(null.mesh(), null.geodesics());
        let mut fields: Vec<&mut [u16]> = steps.chunks_mut(vertices).collect();
        let with_fields = |group: Vec<usize>| -> (Vec<u32>, Vec<&mut [u16]>) {
            group
                .into_iter()
                .map(|place| (queries.vertices[place], take(&mut fields[place])))
                .unzip()
        };
        let groups: Vec<_> =
            convoys.groups(&queries.vertices).into_iter().map(with_fields).collect();
        groups.into_par_iter().for_each_init(
            || convoys.convoy(),
            |convoy, (sources, mut fields)| {
                convoy.march(&sources);
                for vertex in 0..vertices as u32 {
                    let both = convoy.distances(vertex).zip(convoy.distances(null.mirror(vertex)));
                    for (field, (direct, mirrored)) in fields.iter_mut().zip(both) {
                        field[vertex as usize] = (direct.min(mirrored) / step + 0.5) as u16;
                    }
                }
            },
        );
        Self { vertices, step: step / null.mesh().area().sqrt(), steps }
    }

    /// The distance from the query numbered `query` to `vertex`, over the square root of the area.
    pub fn error(&self, query: usize, vertex: u32) -> f64 {
        f64::from(self.steps[query * self.vertices + vertex as usize]) * self.step
    }
}
