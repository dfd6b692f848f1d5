//! Removes independent displacements of the vertices: spikes first, then dense noise.

mod graph;
mod noise_level;
mod spikes;
mod wiener;

use mesh::Mesh;

use self::graph::Graph;
use crate::counted;
use crate::shape::Shape;

/// With fewer vertices, the statistics cannot tell noise from shape.
const FEWEST_VERTICES: usize = 200;

/// Moves the points of `shape`, which has the connectivity of `mesh`, and says what was done.
pub(crate) fn denoise(shape: &mut Shape, mesh: &Mesh) -> Vec<String> {
    let mut actions = Vec::new();
    if shape.points.len() < FEWEST_VERTICES {
        return actions;
    }
    let graph = Graph::new(mesh);
    let spikes = spikes::flatten(shape, &graph);
    if spikes > 0 {
        actions.push(format!("flattened {}", counted(spikes, "spike", "spikes")));
    }
    if let Some(noise) = noise_level::estimate(shape, &graph) {
        let before = shape.area();
        shape.points = wiener::restore(shape, &graph, noise);
        actions.push(format!(
            "removed noise of RMS {:.2e}, leaving {:.1}% of the area",
            noise.variance.sqrt(),
            100.0 * shape.area() / before
        ));
    }
    actions
}

/// The value below which the given fraction of `values` lies, or zero if there are none.
fn quantile(mut values: Vec<f64>, fraction: f64) -> f64 {
    if values.is_empty() {
        return 0.0;
    }
    let rank = (fraction * (values.len() - 1) as f64) as usize;
    *values.select_nth_unstable_by(rank, f64::total_cmp).1
}
