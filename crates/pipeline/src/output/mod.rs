//! The result folder: tables, figures, models, the page and the record of the run.

mod claims;
pub(crate) mod figures;
pub(crate) mod folder;
mod page;
mod record;
mod results;
mod sweep_figures;
mod tables;

use std::collections::HashMap;
use std::path::PathBuf;
use std::time::Instant;

use rayon::prelude::*;
use report::Table;

pub(crate) use folder::check_destination;
pub(crate) use tables::HEADLINE;

use crate::error::{Error, Result};
use crate::execute::Executor;
use crate::plan::graph::NodeId;
use crate::run::Run;
use crate::stage::Png;
use figures::Plot;
use folder::Folder;
use results::Results;

/// What a run produced.
#[derive(Debug, Clone, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub struct Outcome {
    /// The result folder.
    pub folder: PathBuf,
    /// The headline table, laid out for a terminal.
    pub summary: String,
    /// What the run found that the user should know, such as a descriptor that came out short.
    pub notes: Vec<String>,
    /// Each part of the experiment that failed, and why. The rest is in the folder.
    pub failures: Vec<String>,
}

/// A finished picture.
pub(crate) struct Picture {
    pub name: String,
    pub caption: String,
    pub png: Vec<u8>,
    pub svg: Option<String>,
}

impl Picture {
    pub fn of(Plot { name, caption, figure }: Plot) -> Result<Self> {
        let failed = |error| Error::new(format!("figure {name}: {error}"));
        Ok(Self {
            png: figure.to_png().map_err(failed)?,
            svg: Some(figure.to_svg().map_err(failed)?),
            name,
            caption,
        })
    }
}

pub(crate) fn write(
    run: &Run,
    executor: &Executor<'_>,
    failed: &HashMap<NodeId, Error>,
    cached: &[bool],
    start: Instant,
) -> Result<Outcome> {
    let results = Results::gather(run, executor, failed)?;
    let plots = match run.experiment.axes.is_empty() {
        true => figures::plots(&results),
        false => sweep_figures::plots(&results),
    };
    let mut pictures: Vec<Picture> =
        plots.into_par_iter().map(Picture::of).collect::<Result<_>>()?;
    for &(name, node) in run.plan.galleries.iter().filter(|(_, node)| !failed.contains_key(node)) {
        let caption = "Distance between the descriptor at the white dot and at every other point: blue is near, red is far. \
            Each row has one scale. A good descriptor is blue only at the dot and its mirror image.";
        pictures.push(Picture {
            name: name.to_owned(),
            caption: caption.to_owned(),
            png: executor.fetch::<Png>(node)?.0.clone(),
            svg: None,
        });
    }
    let tables: Vec<(&str, Table)> = tables::all(&results);

    let mut folder = Folder::default();
    folder.add_tables(&tables)?;
    folder.add_pictures(&pictures);
    for (path, model) in results.model_files() {
        folder.add(path, model.to_json());
    }
    let config = run.experiment.resolved_toml()?;
    folder.add("report.html", page::html(&results, &tables, &pictures, &config));
    folder.add("summary.md", page::markdown(&results, &tables, &pictures));
    folder.add("config.toml", config);
    let record = record::of(&results, &executor.work(), cached, start.elapsed().as_secs_f64());
    let path = folder.publish(
        &run.workspace.out,
        &run.experiment.name,
        record,
        results.failures.is_empty(),
    )?;
    Ok(Outcome {
        folder: path,
        summary: tables::for_terminal(&results),
        notes: results.notes,
        failures: results.failures,
    })
}
