//! The stage that paints descriptor distances on shapes.

use core_spectral::Features;
use evaluator::Distance;
use report::{Gallery, Paint, ShapeView};
use sampler::Placement;
use serde::{Deserialize, Serialize};

use super::shapes::Shape;
use crate::error::{Error, Result};
use crate::execute::Inputs;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct GallerySpec {
    /// The descriptors' labels.
    pub rows: Vec<String>,
    /// Each shape's label and whether it has a placement. The first is the null shape.
    pub columns: Vec<(String, bool)>,
    /// The reference point is the null shape's farthest vertex in this direction.
    pub direction: [f64; 3],
    /// Or this share of the shape's extent short of it.
    pub inset: f64,
    pub distance: Distance,
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Png(pub Vec<u8>);

pub(super) fn gallery(inputs: &mut Inputs<'_>, spec: &GallerySpec) -> Result<Png> {
    let mut columns = Vec::new();
    for &(_, placed) in &spec.columns {
        columns.push((
            inputs.take::<Shape>()?,
            placed.then(|| inputs.take::<Placement>()).transpose()?,
        ));
    }
    let null = columns[0].0.surface.mesh();
    let height = |point: &[f64; 3]| point.iter().zip(spec.direction).map(|(x, d)| x * d).sum();
    let heights: Vec<f64> = null.positions().iter().map(height).collect();
    let (low, high) =
        heights.iter().fold((f64::MAX, f64::MIN), |(low, high), &x| (low.min(x), high.max(x)));
    let miss = |vertex: &usize| (heights[*vertex] - high + spec.inset * (high - low)).abs();
    let reference =
        (0..heights.len()).min_by(|a, b| miss(a).total_cmp(&miss(b))).unwrap_or(0) as u32;
    let from_reference = |vertex: u32| {
        let [a, b] = [vertex, reference].map(|vertex| null.positions()[vertex as usize]);
        std::iter::zip(a, b).map(|(a, b)| (a - b).powi(2)).sum::<f64>()
    };
    let marker =
        |(shape, placement): &(std::sync::Arc<Shape>, Option<std::sync::Arc<Placement>>)| {
            let gap = |vertex: &u32| {
                placement.as_ref().map(|placement| from_reference(placement.on_null(*vertex)))
            };
            let vertices = (0..shape.surface.mesh().vertex_count() as u32)
                .filter_map(|vertex| Some((vertex, gap(&vertex)?)));
            vertices.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(vertex, _)| vertex)
        };
    let markers: Vec<_> =
        [Some(reference)].into_iter().chain(columns[1..].iter().map(marker)).collect();

    let features = inputs.all::<Features>()?;
    let cells = features.chunks(columns.len()).map(|row| {
        let distances = |features: &Features| -> Vec<f32> {
            features
                .rows()
                .map(|values| spec.distance.between(row[0].row(reference), values))
                .collect()
        };
        let mut on_null = distances(&row[0]);
        on_null.sort_by(f32::total_cmp);
        let unit = on_null[on_null.len() * 3 / 4].max(f32::MIN_POSITIVE);
        let views =
            columns.iter().zip(row).zip(&markers).map(|(((shape, _), features), &marker)| {
                ShapeView {
                    positions: shape.surface.mesh().positions(),
                    triangles: shape.surface.mesh().triangles(),
                    paint: Paint::Scalar(
                        distances(features).into_iter().map(|distance| distance / unit).collect(),
                    ),
                    marker,
                }
            });
        views.collect()
    });
    let gallery = Gallery {
        title: "Descriptor distance from the marked point".to_owned(),
        note: None,
        row_labels: spec.rows.clone(),
        column_labels: spec.columns.iter().map(|(label, _)| label.clone()).collect(),
        scale_label: Some("distance / its upper quartile on the null shape".to_owned()),
        cells: cells.collect(),
    };
    gallery.to_png().map(Png).map_err(Error::new)
}
