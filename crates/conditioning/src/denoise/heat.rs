//! Diffusion that does not draw a rim inwards, and can go by distances in space.

use glam::DVec3;
use mesh::Triangle;

use super::graph::{Averaging, Filter, Graph, Signal};
use super::quantile;
use crate::shape::area_vector;

/// The quickest vertices are slowed to this quantile of all rates, which bounds the number of steps.
const QUICKEST: f64 = 0.9;

/// A heat kernel for one time. A vertex on a rim takes heat only from its neighbours on the rim.
pub(super) struct Heat<'a> {
    graph: &'a Graph<'a>,
    /// For each vertex, the share of each neighbour's value that it takes in one step.
    shares: Vec<Vec<f64>>,
    kernel: Filter,
}

impl<'a> Heat<'a> {
    /// That of the graph, in which a unit of `time` is one step to the neighbours.
    pub(super) fn by_edges(graph: &'a Graph<'a>, vertices: usize, time: f64) -> Self {
        let valences = (0..vertices).map(|vertex| graph.neighbours(vertex).len());
        let (weights, areas) = valences.map(|valence| (vec![1.0; valence], valence as f64)).unzip();
        Self::new(graph, weights, areas, time)
    }

    /// That of the cotangent Laplacian of the faces `triangles` over `points`.
    pub(super) fn by_distance(
        graph: &'a Graph<'a>,
        points: &[DVec3],
        triangles: &[Triangle],
        time: f64,
    ) -> Self {
        let mut weights: Vec<Vec<f64>> =
            (0..points.len()).map(|vertex| vec![0.0; graph.neighbours(vertex).len()]).collect();
        let mut areas = vec![f64::MIN_POSITIVE; points.len()];
        for face in triangles {
            let [a, b, c] = face.map(|vertex| vertex as usize);
            let area = area_vector([points[a], points[b], points[c]]).length();
            if area == 0.0 {
                continue;
            }
            for [apex, left, right] in [[a, b, c], [b, c, a], [c, a, b]] {
                let dot = (points[left] - points[apex]).dot(points[right] - points[apex]);
                areas[apex] += area / 3.0;
                for [from, to] in [[left, right], [right, left]] {
                    if let Some(place) = graph.neighbours(from).position(|other| other == to) {
                        weights[from][place] += dot / (4.0 * area);
                    }
                }
            }
        }
        Self::new(graph, weights, areas, time)
    }

    /// From the weight of each vertex's edges, and the area that it stands for.
    fn new(graph: &'a Graph<'a>, mut weights: Vec<Vec<f64>>, areas: Vec<f64>, time: f64) -> Self {
        for (vertex, weights) in weights.iter_mut().enumerate() {
            for (other, weight) in graph.neighbours(vertex).zip(weights) {
                let leaves_rim = graph.is_on_rim(vertex) && !graph.is_on_rim(other);
                // Without negative weights, diffusion takes true averages.
                *weight = if leaves_rim { 0.0 } else { weight.max(0.0) };
            }
        }
        let totals: Vec<f64> = weights.iter().map(|weights| weights.iter().sum()).collect();
        let rate = quantile(totals.iter().zip(&areas).map(|(sum, a)| sum / a).collect(), QUICKEST);
        for ((weights, total), area) in weights.iter_mut().zip(totals).zip(areas) {
            let divisor = total.max(rate * area).max(f64::MIN_POSITIVE);
            weights.iter_mut().for_each(|weight| *weight /= divisor);
        }
        Self { graph, shares: weights, kernel: Filter::heat(time * rate, 3.5) }
    }

    pub(super) fn spread<T: Signal>(&self, signal: &[T]) -> Vec<T> {
        self.filter(signal, std::slice::from_ref(&self.kernel)).remove(0)
    }
}

impl Averaging for Heat<'_> {
    fn mean<T: Signal>(&self, signal: &[T], vertex: usize) -> T {
        let ring = self.graph.neighbours(vertex).zip(&self.shares[vertex]);
        ring.fold(signal[vertex], |sum, (other, &share)| {
            sum + (signal[other] - signal[vertex]) * share
        })
    }
}
