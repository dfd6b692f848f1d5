//! Experiments, and the command line.

use std::ffi::OsString;
use std::path::PathBuf;

use pipeline::{Layout, Overrides, Run, Workspace};
use pyo3::prelude::*;

use crate::errors::{refusal, unreadable};
use crate::threads::compute;

/// `--set`, `--data`, and each further descriptor's name and pattern of files.
type Changes = (Vec<String>, Vec<(String, PathBuf)>, Vec<(String, String)>);

/// `--out`, `--cache` and `--memory`.
type Places = (PathBuf, PathBuf, Option<u64>);

fn overrides(changes: Changes) -> Overrides {
    let mut overrides = Overrides::default();
    (overrides.set, overrides.data, overrides.files) = changes;
    overrides
}

fn workspace((out, cache, memory): Places) -> Workspace {
    let mut workspace = Workspace::new(out, cache);
    workspace.memory = memory.unwrap_or(workspace.memory);
    workspace
}

/// A checked experiment.
#[pyclass(frozen, module = "specdesc._native")]
pub struct Experiment {
    checked: pipeline::Experiment,
    /// What was decided in making it.
    notes: Vec<String>,
}

#[pymethods]
impl Experiment {
    #[staticmethod]
    fn load(py: Python<'_>, path: PathBuf, changes: Changes) -> PyResult<Self> {
        compute(py, move || match pipeline::Experiment::load(&path, &overrides(changes)) {
            Ok(checked) => Ok(Self { checked, notes: Vec::new() }),
            Err(error) if path.to_string_lossy().starts_with("builtin:") => Err(refusal(error)),
            Err(error) => Err(unreadable(&path, error)),
        })
    }

    #[staticmethod]
    fn of_folder(
        py: Python<'_>,
        folder: PathBuf,
        layout: Option<&str>,
        methods: Vec<String>,
        changes: Changes,
    ) -> PyResult<Self> {
        let named = |name: &str| {
            Layout::ALL.into_iter().find(|layout| layout.name() == name).ok_or_else(|| {
                let known = Layout::ALL.map(Layout::name).join(", ");
                refusal(format!("there is no layout `{name}`; use one of {known}"))
            })
        };
        let layout = layout.map(named).transpose()?;
        let (checked, notes) = compute(py, move || {
            pipeline::Experiment::of_folder(&folder, layout, &methods, &overrides(changes))
                .map_err(refusal)
        })?;
        Ok(Self { checked, notes })
    }

    #[getter]
    fn name(&self) -> &str {
        self.checked.name()
    }

    /// Writes its shapes to `folder`, and returns the files and the pattern of their names.
    fn export(
        &self,
        py: Python<'_>,
        places: Places,
        folder: PathBuf,
    ) -> PyResult<(Vec<PathBuf>, &'static str)> {
        let experiment = self.checked.clone();
        let exported = compute(py, move || {
            pipeline::export(&experiment, &workspace(places), &folder).map_err(refusal)
        })?;
        Ok((exported.files.into_iter().map(|(path, _)| path).collect(), exported.pattern))
    }

    /// Returns the result folder, the summary, the notes and the failures.
    fn run(
        &self,
        py: Python<'_>,
        places: Places,
    ) -> PyResult<(PathBuf, String, Vec<String>, Vec<String>)> {
        let (experiment, notes) = (self.checked.clone(), self.notes.clone());
        compute(py, move || {
            core_spectral::check_processor().map_err(refusal)?;
            let run = Run::plan(experiment, workspace(places)).map_err(refusal)?;
            let outcome = run.execute().map_err(refusal)?;
            let notes = [&notes, run.notes(), &outcome.notes].concat();
            Ok((outcome.folder, outcome.summary, notes, outcome.failures))
        })
    }
}

/// Runs the command line as the script `program`, and returns its exit status.
#[pyfunction]
pub fn command_line(py: Python<'_>, program: PathBuf, arguments: Vec<OsString>) -> u8 {
    pipeline::set_own_program(program);
    py.detach(|| ::command_line::main(std::iter::once("specdesc".into()).chain(arguments)))
}
