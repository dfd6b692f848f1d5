//! Descriptors and signatures.

use std::sync::Arc;

use numpy::IntoPyArray;
use pyo3::prelude::*;
use specdesc::Switches;

use crate::arrays::{Matrix, Remarks, Vector, features};
use crate::errors::{refusal, unloadable};
use crate::shapes::{Shape, mesh_of, seams};
use crate::threads::compute;

/// `weld`, `denoise`, `fill_holes`, `refine` and `intrinsic_delaunay`.
pub type Steps = (bool, Option<bool>, Option<bool>, Option<bool>, Option<bool>);

pub fn switches(steps: Steps) -> Switches {
    let (mut to, weld) = (Switches::default(), steps.0);
    (_, to.denoise, to.fill_holes, to.refine, to.intrinsic_delaunay) = steps;
    to.seams = seams(weld);
    to
}

/// A recipe from a shape to its descriptor.
#[pyclass(frozen, module = "specdesc._native")]
pub struct Model(pub Arc<specdesc::Model>);

#[pymethods]
impl Model {
    /// A built-in one by its name, or the one in a file.
    #[staticmethod]
    fn load(py: Python<'_>, name: String) -> PyResult<Self> {
        let load = move || pipeline::load_model(&name).map_err(|error| unloadable(&name, error));
        Ok(Self(compute(py, load)?.into()))
    }

    #[staticmethod]
    fn from_json(py: Python<'_>, text: String) -> PyResult<Self> {
        Ok(Self(compute(py, move || specdesc::Model::from_json(&text).map_err(refusal))?.into()))
    }

    fn to_json(&self) -> String {
        self.0.to_json()
    }

    #[getter]
    fn dimensions(&self) -> usize {
        self.0.dimensions()
    }

    #[getter]
    fn trained_on(&self) -> Vec<String> {
        self.0.trained_on().to_vec()
    }
}

#[pyfunction]
pub fn describe<'py>(
    py: Python<'py>,
    shape: &Shape,
    model: &Model,
    steps: Steps,
) -> PyResult<(Matrix<'py, f32>, Remarks)> {
    let (shape, model) = (shape.0.clone(), model.0.clone());
    let found =
        compute(py, move || specdesc::describe(&shape, &model, switches(steps)).map_err(refusal))?;
    Ok((features(py, found.features)?, (found.notes, found.warnings)))
}

#[pyfunction]
pub fn shot<'py>(py: Python<'py>, shape: &Shape) -> PyResult<Matrix<'py, f32>> {
    let shape = shape.0.clone();
    features(py, compute(py, move || specdesc::shot(mesh_of(&shape, "shot")?).map_err(refusal))?)
}

#[pyfunction]
pub fn signature<'py>(
    py: Python<'py>,
    shape: &Shape,
    name: String,
    refine: bool,
) -> PyResult<(Vector<'py, f32>, Remarks)> {
    let shape = shape.0.clone();
    let found = compute(py, move || {
        let model = pipeline::load_signature(&name).map_err(|error| unloadable(&name, error))?;
        let model = if refine { model.refined() } else { model };
        specdesc::signature(&shape, &model).map_err(refusal)
    })?;
    Ok((found.values.into_pyarray(py), (found.notes, found.warnings)))
}
