//! Arrays across the border. Those that go out hand their memory to NumPy.

use numpy::{IntoPyArray, PyArray1, PyArray2, PyArrayMethods, PyReadonlyArray1};
use pyo3::prelude::*;
use specdesc::{Features, SparseMatrix};

pub type Vector<'py, T> = Bound<'py, PyArray1<T>>;
pub type Matrix<'py, T> = Bound<'py, PyArray2<T>>;

/// The `data`, `indices` and `indptr` of SciPy's compressed rows.
pub type SparseIn<'py> =
    (PyReadonlyArray1<'py, f64>, PyReadonlyArray1<'py, u32>, PyReadonlyArray1<'py, usize>);
pub type SparseOut<'py> = (Vector<'py, f64>, Vector<'py, i64>, Vector<'py, i64>);

/// Notes, and then warnings.
pub type Remarks = (Vec<String>, Vec<String>);

/// A copy, since Python may change or free its own while we work.
pub fn sparse_in((values, columns, row_starts): SparseIn<'_>) -> PyResult<SparseMatrix> {
    Ok(SparseMatrix::new(row_starts.to_vec()?, columns.to_vec()?, values.to_vec()?))
}

pub fn sparse_out(py: Python<'_>, matrix: SparseMatrix) -> SparseOut<'_> {
    let row_starts = Vec::from_iter(matrix.row_starts.iter().map(|&start| start as i64));
    (matrix.values.into_pyarray(py), indices(py, &matrix.columns), row_starts.into_pyarray(py))
}

pub fn indices<'py>(py: Python<'py>, vertices: &[u32]) -> Vector<'py, i64> {
    Vec::from_iter(vertices.iter().map(|&vertex| i64::from(vertex))).into_pyarray(py)
}

pub fn features(py: Python<'_>, features: Features) -> PyResult<Matrix<'_, f32>> {
    let shape = [features.row_count(), features.dimensions()];
    PyArray1::from_slice(py, features.values()).reshape(shape)
}
