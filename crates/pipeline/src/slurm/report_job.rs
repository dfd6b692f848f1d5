//! The last job: it writes the result folder from whatever the tasks have left in the cache.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::time::Instant;

use stage_cache::{Key, Store};

use super::folder::{self, Folder, Manifest, REPORT, Receipt, task_name};
use super::slice::Slice;
use crate::config::{Experiment, Overrides};
use crate::error::{Error, Result};
use crate::execute::{self, Executor, Work};
use crate::output::{self, Outcome};
use crate::plan::graph::{Graph, NodeId};
use crate::run::{Run, Workspace};

/// Equal for plans with the same stages in the same places.
pub(super) fn fingerprint(graph: &Graph) -> Key {
    Key::of(&Vec::from_iter(graph.ids().flat_map(|id| *graph[id].key.as_bytes())))
}

/// The submitted plan, made again from the config and the choice of spectra that were kept with it.
fn submitted_run(folder: &Folder, manifest: &Manifest, memory: u64) -> Result<Run> {
    let experiment = Experiment::load(&folder.experiment(), &Overrides::default())?;
    let workspace = Workspace { out: manifest.out.clone(), cache: manifest.cache.clone(), memory };
    let run = Run::plan_with(experiment, workspace, Some(folder::read_json(&folder.spectra())?))?;
    if fingerprint(&run.plan.graph) != manifest.plan {
        return Err(Error::new(
            "a dataset, a model file or specdesc itself has changed since the submission; submit again",
        ));
    }
    Ok(run)
}

/// What all tasks did.
#[derive(Default)]
struct Account {
    computed: HashSet<NodeId>,
    seconds: BTreeMap<String, f64>,
    /// Why a node would be absent.
    causes: HashMap<NodeId, Error>,
    damaged: HashSet<Key>,
}

impl Account {
    fn gather(folder: &Folder, manifest: &Manifest, present: &[bool]) -> Result<Self> {
        let (mut account, endings) = (Self::default(), folder.endings()?);
        let jobs = manifest.jobs.iter().filter(|job| job.name != REPORT);
        for task in jobs.flat_map(|job| (0..job.tasks).map(|index| task_name(&job.name, index))) {
            let log = folder.log(&task);
            let Some(&ending) = endings.get(&task) else {
                // It was killed or never ran. What it was to make and is now stored, it made.
                let slice = Slice::read(&folder.slice(&task))?;
                let cause = Error::new(format!("task {task} did not finish ({})", log.display()));
                for id in slice.own().map(|id| slice.in_plan(id)) {
                    if present[id.index()] {
                        account.computed.insert(id);
                    } else {
                        account.causes.entry(id).or_insert_with(|| cause.clone());
                    }
                }
                continue;
            };
            let receipt: Receipt = folder::read_json(&folder.receipt(&task, ending))?;
            account.computed.extend(receipt.computed);
            account.damaged.extend(receipt.damaged);
            for (stage, seconds) in receipt.seconds {
                *account.seconds.entry(stage).or_default() += seconds;
            }
            for (id, cause) in receipt.failures {
                account.causes.insert(id, Error::new(format!("{cause} (task {task})")));
            }
        }
        Ok(account)
    }

    /// The first cause of each of `absent`, which comes inputs first.
    fn failures(&self, graph: &Graph, absent: &[NodeId]) -> HashMap<NodeId, Error> {
        let mut failures: HashMap<NodeId, Error> = HashMap::new();
        for &id in absent {
            let node = &graph[id];
            let inherited = node.inputs.iter().find_map(|input| failures.get(input));
            let cause = inherited.or(self.causes.get(&id)).cloned().unwrap_or_else(|| {
                let (stage, label) = (node.kind().name, &node.label);
                Error::new(format!("{stage} of {label} is not in the cache; submit again"))
            });
            failures.insert(id, cause);
        }
        failures
    }

    fn into_work(self, graph: &Graph) -> Work {
        let kinds: HashSet<_> = graph.ids().map(|id| graph[id].kind()).collect();
        let seconds = kinds.into_iter().filter_map(|k| Some((k, *self.seconds.get(k.name)?)));
        Work { seconds: seconds.collect(), computed: self.computed }
    }
}

/// A task cannot make another task's result again, so the next submission must find it missing.
fn remove(store: &Store, damaged: &HashSet<Key>) -> Result<()> {
    if damaged.is_empty() {
        return Ok(());
    }
    let entries = store.entries().map_err(Error::new)?;
    let mut entries = entries.iter().filter(|entry| damaged.contains(&entry.key));
    entries.try_for_each(|entry| store.remove(entry).map_err(Error::new))
}

pub(super) fn write(folder: &Folder, manifest: &Manifest, memory: u64) -> Result<Outcome> {
    let since_submission = manifest.submitted.elapsed().unwrap_or_default();
    let start = Instant::now().checked_sub(since_submission).unwrap_or_else(Instant::now);
    let run = submitted_run(folder, manifest, memory)?;
    let graph = &run.plan.graph;
    let present = execute::cached(graph, &run.store)?;
    let account = Account::gather(folder, manifest, &present)?;
    remove(&run.store, &account.damaged)?;
    let failures = account.failures(graph, &execute::missing(graph, &run.plan.roots(), &present));
    let executor = Executor::new(graph, &run.store, memory).after(account.into_work(graph));
    output::write(&run, &executor, &failures, &present, start)
}
