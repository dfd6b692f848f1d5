//! Shapes from files and from arrays, and distances on them.

use std::path::PathBuf;
use std::sync::Arc;

use numpy::{IntoPyArray, PyArray1, PyArrayMethods, PyReadonlyArray1};
use pyo3::prelude::*;
use specdesc::{Mesh, PointCloud, Seams};

use crate::arrays::{Vector, indices};
use crate::errors::{refusal, unreadable};
use crate::threads::compute;

/// A checked mesh or point cloud.
#[pyclass(frozen, module = "specdesc._native")]
pub struct Shape(pub Arc<specdesc::Shape>);

#[pymethods]
impl Shape {
    /// From three coordinates a vertex and three vertices a face. With no faces, it is a cloud.
    #[new]
    fn new(
        coordinates: PyReadonlyArray1<'_, f64>,
        corners: PyReadonlyArray1<'_, u32>,
    ) -> PyResult<Self> {
        let positions = coordinates.as_slice()?.as_chunks().0.to_vec();
        let shape = match corners.as_slice()?.as_chunks().0 {
            [] => PointCloud::new(positions).map(specdesc::Shape::Points),
            triangles => Mesh::new(positions, triangles.to_vec()).map(specdesc::Shape::Mesh),
        };
        Ok(Self(shape.map_err(refusal)?.into()))
    }

    #[staticmethod]
    fn read(py: Python<'_>, path: PathBuf) -> PyResult<Self> {
        let read = move || specdesc::read(&path).map_err(|error| unreadable(&path, error));
        Ok(Self(compute(py, read)?.into()))
    }

    fn arrays<'py>(&self, py: Python<'py>) -> (Vector<'py, f64>, Vector<'py, i64>) {
        let coordinates = PyArray1::from_slice(py, self.0.positions().as_flattened());
        (coordinates, indices(py, self.0.triangles().as_flattened()))
    }

    #[getter]
    fn vertex_count(&self) -> usize {
        self.0.vertex_count()
    }
}

/// The mesh that `shape` must be for `purpose`.
pub fn mesh_of<'a>(shape: &'a specdesc::Shape, purpose: &str) -> PyResult<&'a Mesh> {
    match shape {
        specdesc::Shape::Mesh(mesh) => Ok(mesh),
        specdesc::Shape::Points(_) => {
            Err(refusal(format!("{purpose} needs faces, and this is a point cloud")))
        }
    }
}

pub fn seams(weld: bool) -> Seams {
    if weld { Seams::Weld } else { Seams::Keep }
}

#[pyfunction]
pub fn geodesics<'py>(
    py: Python<'py>,
    shape: &Shape,
    sources: PyReadonlyArray1<'py, u32>,
    weld: bool,
) -> PyResult<(Vector<'py, f64>, Vec<String>)> {
    let (shape, sources) = (shape.0.clone(), sources.to_vec()?);
    let found = compute(py, move || {
        let mesh = mesh_of(&shape, "geodesic distance")?;
        specdesc::geodesics(mesh, &sources, seams(weld)).map_err(refusal)
    })?;
    Ok((found.values.into_pyarray(py), found.notes))
}
