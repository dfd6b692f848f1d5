//! Eigenpairs of shapes and of matrices.

use numpy::IntoPyArray;
use pyo3::prelude::*;
use specdesc::{Boundary, Mass, SpectrumOptions};

use crate::arrays::{Remarks, SparseIn, SparseOut, Vector, sparse_in, sparse_out};
use crate::errors::refusal;
use crate::shapes::{Shape, seams};
use crate::threads::compute;

/// The eigenvalues, and one eigenvector after another.
type Pairs<'py> = (Vector<'py, f64>, Vector<'py, f64>);

fn pairs(py: Python<'_>, (values, vectors): (Vec<f64>, Vec<f64>)) -> Pairs<'_> {
    (values.into_pyarray(py), vectors.into_pyarray(py))
}

fn options(lumped: bool, weld: bool) -> SpectrumOptions {
    let mut options = SpectrumOptions::default();
    options.mass = if lumped { Mass::Lumped } else { Mass::Consistent };
    options.seams = seams(weld);
    options
}

#[pyfunction]
pub fn spectrum<'py>(
    py: Python<'py>,
    shape: &Shape,
    count: usize,
    lumped: bool,
    dirichlet: bool,
    refine: bool,
    weld: bool,
) -> PyResult<(Pairs<'py>, SparseOut<'py>, Remarks)> {
    let (shape, mut options) = (shape.0.clone(), options(lumped, weld));
    options.boundary = if dirichlet { Boundary::Dirichlet } else { Boundary::Neumann };
    options.refine = refine;
    let (mass, remarks, parts) = compute(py, move || {
        let found = specdesc::spectrum(&shape, count, options).map_err(refusal)?;
        Ok((found.mass.clone(), (found.notes.clone(), found.warnings.clone()), found.into_parts()))
    })?;
    Ok((pairs(py, parts), sparse_out(py, mass), remarks))
}

#[pyfunction]
pub fn laplacian<'py>(
    py: Python<'py>,
    shape: &Shape,
    lumped: bool,
    weld: bool,
) -> PyResult<(SparseOut<'py>, SparseOut<'py>, Vec<String>)> {
    let (shape, options) = (shape.0.clone(), options(lumped, weld));
    let found = compute(py, move || specdesc::laplacian(&shape, options).map_err(refusal))?;
    Ok((sparse_out(py, found.stiffness), sparse_out(py, found.mass), found.notes))
}

#[pyfunction]
pub fn eigenpairs<'py>(
    py: Python<'py>,
    stiffness: SparseIn<'py>,
    mass: Option<SparseIn<'py>>,
    count: usize,
) -> PyResult<Pairs<'py>> {
    let (stiffness, mass) = (sparse_in(stiffness)?, mass.map(sparse_in).transpose()?);
    let solve = move || specdesc::eigenpairs(&stiffness, mass.as_ref(), count).map_err(refusal);
    Ok(pairs(py, compute(py, solve)?.into_parts()))
}
