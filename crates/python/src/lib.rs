//! `specdesc._native`: the library and the pipeline, as flat arrays for the Python package.
//!
//! The Python side checks and converts what users pass, and gives results their shapes and names.
//! `python/specdesc/_native.pyi` lists the signatures.

#![cfg(feature = "python")]

mod arrays;
mod errors;
mod experiments;
mod maps;
mod models;
mod shapes;
mod spectra;
mod threads;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::experiments::{Experiment, command_line};
    #[pymodule_export]
    use crate::maps::{correspond, match_vertices};
    #[pymodule_export]
    use crate::models::{Model, describe, shot, signature};
    #[pymodule_export]
    use crate::shapes::{Shape, geodesics};
    #[pymodule_export]
    use crate::spectra::{eigenpairs, laplacian, spectrum};
    #[pymodule_export]
    use crate::threads::set_threads;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
