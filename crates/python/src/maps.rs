//! Maps between two shapes.

use numpy::{IntoPyArray, PyArrayMethods, PyReadonlyArray1};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use specdesc::{CorrespondOptions, Mirror};

use crate::arrays::{Remarks, Vector, features, indices};
use crate::errors::refusal;
use crate::models::{Model, Steps, switches};
use crate::shapes::Shape;
use crate::threads::compute;

/// The fields of Python's `Correspondence`, and the remarks on each shape and on the map.
/// A `mirror` of `None` tries both ways.
#[pyfunction]
pub fn correspond<'py>(
    py: Python<'py>,
    from: &Shape,
    to: &Shape,
    model: &Model,
    mirror: Option<bool>,
    landmarks: PyReadonlyArray1<'py, u32>,
    steps: Steps,
) -> PyResult<(Bound<'py, PyDict>, [Remarks; 3])> {
    let (from, to, mut options) = (from.0.clone(), to.0.clone(), CorrespondOptions::default());
    options.model = Some((*model.0).clone());
    options.landmarks = landmarks.as_slice()?.as_chunks().0.to_vec();
    options.switches = switches(steps);
    options.mirror = match mirror {
        Some(false) => Mirror::No,
        Some(true) => Mirror::Yes,
        None => Mirror::Auto,
    };
    let map = compute(py, move || specdesc::correspond(&from, &to, &options).map_err(refusal))?;

    let triples = [map.points.len(), 3];
    let corners = Vec::from_iter(map.points.iter().flat_map(|point| point.corners));
    let weights = Vec::from_iter(map.points.iter().flat_map(|point| point.weights));
    let [own, other] = map.eigenfunctions;
    let fields = PyDict::new(py);
    fields.set_item("vertex_map", indices(py, &map.vertex_map))?;
    fields.set_item("corners", indices(py, &corners).reshape(triples)?)?;
    fields.set_item("weights", weights.into_pyarray(py).reshape(triples)?)?;
    fields.set_item("confidence", map.confidence)?;
    fields.set_item("vertex_confidence", map.vertex_confidence.into_pyarray(py))?;
    fields.set_item("functional_map", features(py, map.functional_map)?)?;
    fields.set_item("eigenfunctions", (features(py, own)?, features(py, other)?))?;
    fields.set_item("mirrored", map.mirrored)?;
    let [first, second] = map.shape_remarks;
    Ok((fields, [first, second, map.remarks].map(|on| (on.notes, on.warnings))))
}

#[pyfunction]
pub fn match_vertices<'py>(
    py: Python<'py>,
    from: &Shape,
    to: &Shape,
    model: &Model,
    steps: Steps,
) -> PyResult<(Vector<'py, i64>, [Remarks; 2])> {
    let (from, to, model) = (from.0.clone(), to.0.clone(), model.0.clone());
    let found = compute(py, move || {
        specdesc::match_vertices(&from, &to, &model, switches(steps)).map_err(refusal)
    })?;
    Ok((indices(py, &found.vertex_map), found.descriptions.map(|of| (of.notes, of.warnings))))
}
