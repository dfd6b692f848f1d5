//! Removes what sampling added to a surface: voxel steps, then spikes, then dense noise.

mod graph;
mod grid;
mod heat;
mod hinges;
mod noise_level;
mod spikes;
mod staircase;
mod wiener;

use std::cell::LazyCell;

use glam::DVec3;
use mesh::Mesh;

use self::graph::Graph;
use crate::log::{Log, counted};
use crate::shape::Shape;
use crate::triangulation::Triangulation;
use crate::verdict::Degree;

/// With fewer vertices than these, the statistics cannot tell noise from shape.
const VERTICES: [f64; 2] = [200.0, 400.0];

/// The fewest vertices or edges that are worth handing to another thread.
const PIECE: usize = 1 << 15;

/// Moves the points of `shape`, which has the connectivity of `mesh` and the gluing `glued`.
/// Borderline decisions are shared with `partner`.
pub(crate) fn denoise(
    shape: &mut Shape,
    glued: &Triangulation,
    mesh: &Mesh,
    partner: Option<&Mesh>,
    log: &mut Log,
) {
    let size = |shape: &Shape| Degree::ramp(shape.points.len() as f64, VERTICES);
    let enough = size(shape);
    if enough == Degree::NONE {
        return;
    }
    let (graph, area) = (Graph::new(mesh, glued), shape.area());
    let oriented = LazyCell::new(|| partner.map(Shape::oriented));
    let partner = LazyCell::new(|| {
        let (shape, glued) = oriented.as_ref()?;
        Some((shape, Graph::new(partner?, glued)))
    });
    // The degree of a step whose evidence is `own` here, and is found on the partner by `judge`.
    let shared = |own: Degree, judge: fn(&Shape, &Graph) -> Option<Degree>| {
        own.and(enough).alike(|| {
            let (shape, graph) = partner.as_ref()?;
            Some(judge(shape, graph)?.and(size(shape)))
        })
    };

    if let Some((grid, own)) = staircase::detect(shape, &graph) {
        let degree = shared(own, |shape, graph| Some(staircase::detect(shape, graph)?.1));
        if degree > Degree::NONE {
            shape.points = blend(&shape.points, staircase::smooth(shape, &graph, &grid), degree);
            let [x, y, z] = grid.axes.map(DVec3::length);
            let partly = partly(degree);
            log.actions
                .push(format!("{partly}smoothed the steps of {x:.2e} x {y:.2e} x {z:.2e} voxels"));
        }
    }
    let degree = shared(spikes::detect(shape, &graph), |s, g| Some(spikes::detect(s, g)));
    if degree > Degree::NONE {
        let before = shape.points.clone();
        let spikes = counted(spikes::flatten(shape, &graph), "spike", "spikes");
        shape.points = blend(&before, std::mem::take(&mut shape.points), degree);
        log.actions.push(format!("{}flattened {spikes}", partly(degree)));
    }
    if let Some((noise, own)) = noise_level::estimate(shape, &graph) {
        let degree = shared(own, |shape, graph| Some(noise_level::estimate(shape, graph)?.1));
        let before = shape.area();
        shape.points = blend(&shape.points, wiener::restore(shape, &graph, noise), degree);
        log.actions.push(format!(
            "{}removed noise of RMS {:.2e}, leaving {:.1}% of the area",
            partly(degree),
            noise.variance.sqrt(),
            100.0 * shape.area() / before
        ));
    }
    let doubt = "the roughness belongs to the shape";
    log.weigh("denoising", [area, shape.area()], doubt, "--no-denoise");
}

/// The points at the given `degree` of the way from `from` to `to`.
fn blend(from: &[DVec3], mut to: Vec<DVec3>, degree: Degree) -> Vec<DVec3> {
    to.iter_mut().zip(from).for_each(|(to, from)| *to += (1.0 - degree.get()) * (*from - *to));
    to
}

fn partly(degree: Degree) -> &'static str {
    if degree < Degree::FULL { "partly " } else { "" }
}

/// The value below which the given fraction of `values` lies, or zero if there are none.
fn quantile(mut values: Vec<f64>, fraction: f64) -> f64 {
    if values.is_empty() {
        return 0.0;
    }
    let rank = (fraction * (values.len() - 1) as f64) as usize;
    *values.select_nth_unstable_by(rank, f64::total_cmp).1
}
