//! An experiment from its plan to its result folder.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::time::Instant;

use corpus::Planner;
use engine::{Error, Extents, Outcome, Plan, Result, ResultFolder, Results};
use serde_json::json;
use stage_cache::{FileHashes, Key, Store};

use crate::experiment::Experiment;
use crate::tasks::{self, Report, Task};

/// Where a run keeps things, and how much memory it may use. It uses the current rayon pool.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Workspace {
    /// The folder that holds each experiment's result folder.
    pub out: PathBuf,
    /// The stage cache.
    pub cache: PathBuf,
    /// Bytes; stages wait for one another rather than exceed it.
    pub memory: u64,
}

impl Workspace {
    /// A workspace that may use half of the machine's memory.
    pub fn new(out: PathBuf, cache: PathBuf) -> Self {
        Self { out, cache, memory: descriptor::installed_memory() / 2 }
    }
}

/// A planned experiment. Making one finds every mistake in the config, and does no other work.
pub struct Run {
    experiment: Experiment,
    pub(crate) workspace: Workspace,
    pub(crate) plan: Plan,
    pub(crate) task: Box<dyn Task>,
    pub(crate) hashes: FileHashes,
    files: BTreeMap<PathBuf, Key>,
    notes: Vec<String>,
    planning_seconds: f64,
}

impl Run {
    /// Scans the datasets, hashes their files and builds the graph of stages.
    pub fn plan(experiment: Experiment, workspace: Workspace) -> Result<Self> {
        Self::plan_with(experiment, workspace, None)
    }

    /// Chooses spectra by `extents` if they are given, and otherwise by what the cache holds.
    pub(crate) fn plan_with(
        experiment: Experiment,
        workspace: Workspace,
        extents: Option<Extents>,
    ) -> Result<Self> {
        let start = Instant::now();
        let store = Store::open(&workspace.cache).map_err(Error::new)?;
        ResultFolder::check_destination(&workspace.out, experiment.name())?;
        let mut hashes = FileHashes::open(&store);
        let mut planner =
            Planner::new(&mut hashes, extents.unwrap_or_else(|| Extents::new(&store)));
        for point in &experiment.points {
            for descriptor in &point.descriptors {
                descriptor.announce(&mut planner).map_err(experiment.blame(point))?;
            }
        }
        let task = tasks::plan(&experiment, &mut planner)?;
        let Planner { graph, files, notes, .. } = planner;
        let plan = Plan::new(graph, store, task.roots());
        let planning_seconds = start.elapsed().as_secs_f64();
        Ok(Self { experiment, workspace, plan, task, hashes, files, notes, planning_seconds })
    }

    /// The experiment.
    pub fn experiment(&self) -> &Experiment {
        &self.experiment
    }

    /// What cannot be done as asked, and what stands in for it.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// What is cached, what would run, and why. Writes nothing.
    pub fn explain(&self) -> Result<String> {
        self.plan.explain()
    }

    /// Runs what is missing and writes the result folder. A failed sweep point is no error here,
    /// unless all fail: see [`Outcome::failures`].
    pub fn execute(&self) -> Result<Outcome> {
        self.hashes.save();
        // This share of the memory passes from one eigenproblem to the next.
        let spare = self.workspace.memory / 8;
        let _recycling = core_spectral::Recycling::start(spare);
        self.write(&self.plan.execute(self.workspace.memory - spare, &self.task.essential())?)
    }

    pub(crate) fn write(&self, results: &Results<'_>) -> Result<Outcome> {
        let Self { experiment, planning_seconds, .. } = self;
        let Report { mut folder, summary, notes, failures } =
            self.task.report(experiment, &self.notes, results)?;
        folder.add("config.toml", experiment.resolved_toml()?);
        let configs = experiment.points.iter().map(|point| &point.config);
        let seeds = configs.flat_map(|config| {
            (0..config.repeats).map(|repeat| config.sampler.seed.wrapping_add(repeat.into()))
        });
        let inputs = self.files.iter().map(|(path, hash)| (path.to_string_lossy(), hash));
        let timings = json!({
            "total": planning_seconds + results.seconds(),
            "planning": planning_seconds,
            "stages": results.seconds_by_stage(),
        });
        let record = json!({
            "version": env!("CARGO_PKG_VERSION"),
            "experiment": experiment.name(),
            "inputs": BTreeMap::from_iter(inputs),
            "seeds": BTreeSet::from_iter(seeds),
            "threads": rayon::current_num_threads(),
            "timings": timings,
            "stages": results.counts(),
            "notes": Vec::from_iter(self.notes.iter().chain(&notes)),
            "failures": failures,
        });
        let path =
            folder.publish(&self.workspace.out, experiment.name(), record, failures.is_empty())?;
        Ok(Outcome::new(path, summary, notes, failures))
    }
}
