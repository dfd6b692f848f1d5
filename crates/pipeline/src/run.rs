//! An experiment from its plan to its result folder.

use std::collections::HashSet;
use std::path::PathBuf;
use std::time::Instant;

use stage_cache::{FileHashes, Key, Store};

use crate::config::Experiment;
use crate::error::{Error, Result};
use crate::execute::{self, Executor};
use crate::output::{self, Outcome};
use crate::plan::Plan;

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
    pub(crate) experiment: Experiment,
    pub(crate) workspace: Workspace,
    pub(crate) store: Store,
    pub(crate) plan: Plan,
    hashes: FileHashes,
    pub(crate) planning_seconds: f64,
}

impl Run {
    /// Scans the datasets, hashes their files and builds the graph of stages.
    pub fn plan(experiment: Experiment, workspace: Workspace) -> Result<Self> {
        Self::plan_with(experiment, workspace, None)
    }

    /// Plans as if the cache held just `spectra`, if they are given.
    pub(crate) fn plan_with(
        experiment: Experiment,
        workspace: Workspace,
        spectra: Option<HashSet<Key>>,
    ) -> Result<Self> {
        let start = Instant::now();
        let store = Store::open(&workspace.cache).map_err(Error::new)?;
        output::check_destination(&workspace.out, &experiment.name)?;
        let mut hashes = FileHashes::open(&store);
        let stored = || store.keys(crate::stage::SPECTRUM.name).map_err(Error::new);
        let plan = Plan::new(&experiment, &spectra.map_or_else(stored, Ok)?, &mut hashes)?;
        Ok(Self {
            experiment,
            workspace,
            store,
            plan,
            hashes,
            planning_seconds: start.elapsed().as_secs_f64(),
        })
    }

    /// The experiment.
    pub fn experiment(&self) -> &Experiment {
        &self.experiment
    }

    /// What cannot be done as asked, and what stands in for it.
    pub fn notes(&self) -> &[String] {
        &self.plan.notes
    }

    /// What is cached, what would run, and why. Writes nothing.
    pub fn explain(&self) -> Result<String> {
        let graph = &self.plan.graph;
        let cached = execute::cached(graph, &self.store)?;
        crate::explain::dry_run(
            graph,
            &self.store,
            &cached,
            &execute::missing(graph, &self.plan.roots(), &cached),
        )
    }

    /// Records the use of the cache, and tells which nodes it holds.
    pub(crate) fn begin(&self) -> Result<Vec<bool>> {
        let graph = &self.plan.graph;
        self.hashes.save();
        let cached = execute::cached(graph, &self.store)?;
        // Spectra cost the most to lose, so they count as used even when nothing needs to read them.
        for node in
            graph.ids().map(|id| &graph[id]).filter(|node| node.kind() == crate::stage::SPECTRUM)
        {
            self.store.touch(node.kind().name, node.key);
        }
        Ok(cached)
    }

    /// Runs what is missing and writes the result folder. A failed sweep point is no error here,
    /// unless all fail: see [`Outcome::failures`].
    pub fn execute(&self) -> Result<Outcome> {
        let (start, graph) = (Instant::now(), &self.plan.graph);
        let cached = self.begin()?;
        let executor = Executor::new(graph, &self.store, self.workspace.memory);
        let summaries: Vec<_> =
            self.plan.evaluations.iter().map(|evaluation| evaluation.summary).collect();
        let failures =
            executor.run(&execute::missing(graph, &self.plan.roots(), &cached), &summaries)?;
        output::write(self, &executor, &failures, &cached, start)
    }
}
