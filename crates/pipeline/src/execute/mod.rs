//! Running stages on this machine, through the cache.

mod memory;
mod progress;
mod schedule;

use std::any::Any;
use std::collections::{BTreeMap, HashMap, HashSet};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use stage_cache::{Lookup, Store};

pub use memory::{MemoryBudget, Reservation};

use crate::error::{Error, Result};
use crate::plan::graph::{Graph, NodeId};
use crate::stage::StageKind;
use crate::stage::artifact::Artifact;
use memory::{Recent, lock};
use progress::Progress;

/// Recent outputs get a quarter of the memory budget, up to this.
const MOST_RECENT_BYTES: u64 = 1 << 30;

/// Takes a share of another thread's parallel loop, or else rests briefly.
fn help_others() {
    if rayon::yield_now() != Some(rayon::Yield::Executed) {
        std::thread::sleep(Duration::from_micros(100));
    }
}

/// For each node, whether the cache has it.
pub(crate) fn cached(graph: &Graph, store: &Store) -> Result<Vec<bool>> {
    let mut listings = HashMap::new();
    let is_cached = |id: NodeId| {
        let name = graph[id].kind().name;
        if !listings.contains_key(name) {
            listings.insert(name, store.keys(name).map_err(Error::new)?);
        }
        Ok(listings[name].contains(&graph[id].key))
    };
    graph.ids().map(is_cached).collect()
}

/// The nodes that must run for `roots` to be cached, inputs first.
pub(crate) fn missing(graph: &Graph, roots: &[NodeId], cached: &[bool]) -> Vec<NodeId> {
    let mut wanted = vec![false; graph.len()];
    roots.iter().for_each(|root| wanted[root.index()] = true);
    let mut missing = Vec::new();
    for id in graph.ids().rev() {
        if wanted[id.index()] && !cached[id.index()] {
            graph[id].inputs.iter().for_each(|input| wanted[input.index()] = true);
            missing.push(id);
        }
    }
    missing.reverse();
    missing
}

/// What this process has computed.
#[derive(Debug, Clone, Default)]
pub(crate) struct Work {
    pub computed: HashSet<NodeId>,
    pub seconds: BTreeMap<StageKind, f64>,
}

pub(crate) struct Executor<'a> {
    graph: &'a Graph,
    store: &'a Store,
    recent: Mutex<Recent>,
    budget: MemoryBudget,
    work: Mutex<Work>,
    progress: Progress,
    /// Once a write has failed, every other would too.
    unwritable: AtomicBool,
}

impl<'a> Executor<'a> {
    pub fn new(graph: &'a Graph, store: &'a Store, memory: u64) -> Self {
        let recent = (memory / 4).min(MOST_RECENT_BYTES);
        Self {
            graph,
            store,
            recent: Mutex::new(Recent::new(recent as usize)),
            budget: MemoryBudget::new(memory - recent),
            work: Mutex::default(),
            progress: Progress::new(),
            unwritable: AtomicBool::new(false),
        }
    }

    /// Counts what other processes did for this run as its own.
    pub fn after(self, work: Work) -> Self {
        Self { work: Mutex::new(work), ..self }
    }

    pub fn work(&self) -> Work {
        lock(&self.work).clone()
    }

    /// A node's output: from memory, from the cache, or computed again if it is lost or damaged.
    pub fn fetch<T: Artifact>(&self, id: NodeId) -> Result<Arc<T>> {
        let remembered = lock(&self.recent).get(id);
        let artifact = match remembered {
            Some(artifact) => artifact,
            None => self.load::<T>(id)?.map_or_else(|| self.compute(id), Ok)?,
        };
        let mismatch = |_| {
            Error::new(format!(
                "internal error: {} gave another type than was asked for",
                self.name(id)
            ))
        };
        (artifact as Arc<dyn Any + Send + Sync>).downcast().map_err(mismatch)
    }

    fn load<T: Artifact>(&self, id: NodeId) -> Result<Option<Arc<dyn Artifact>>> {
        let node = &self.graph[id];
        let damage = match self.store.get(node.kind().name, node.key).map_err(Error::new)? {
            Lookup::Missing => return Ok(None),
            Lookup::Damaged(reason) => reason,
            Lookup::Hit(bytes) => match T::decode(&bytes) {
                Some(artifact) => {
                    let artifact: Arc<dyn Artifact> = Arc::new(artifact);
                    lock(&self.recent).insert(id, artifact.clone(), bytes.len());
                    return Ok(Some(artifact));
                }
                None => "it does not decode".to_owned(),
            },
        };
        let remedy = if self.graph.is_borrowed(id) { "" } else { "; computing it again" };
        self.progress
            .say(&format!("warning: the cached {} is damaged ({damage}){remedy}", self.name(id)));
        Ok(None)
    }

    pub(crate) fn compute(&self, id: NodeId) -> Result<Arc<dyn Artifact>> {
        if self.graph.is_borrowed(id) {
            let name = self.name(id);
            return Err(Error::new(format!("the cached {name} is lost or damaged; submit again")));
        }
        let (node, start) = (&self.graph[id], Instant::now());
        let mut inputs = Inputs { executor: self, remaining: &node.inputs };
        let artifact = catch_unwind(AssertUnwindSafe(|| node.operation.stage.run(&mut inputs)))
            .unwrap_or_else(|_| {
                Err(Error::new("internal error; please report it with the message above"))
            })
            .map_err(|error| Error::new(format!("{}: {error}", self.name(id))))?;
        let (fields, bulk) = artifact.encode();
        self.store
            .put(node.kind().name, node.key, &self.graph.recipe(id), &[&fields, bulk])
            .map_err(|error| {
                self.unwritable.store(true, Ordering::Relaxed);
                Error::new(format!("{error}; make room or pass another --cache, and run again"))
            })?;
        lock(&self.recent).insert(id, artifact.clone(), fields.len() + bulk.len());
        let mut work = lock(&self.work);
        work.computed.insert(id);
        *work.seconds.entry(node.kind()).or_default() += start.elapsed().as_secs_f64();
        Ok(artifact.clone())
    }

    fn name(&self, id: NodeId) -> String {
        format!("{} of {}", self.graph[id].kind().name, self.graph[id].label)
    }
}

/// A running stage's inputs, loaded as it takes them.
pub(crate) struct Inputs<'a> {
    executor: &'a Executor<'a>,
    remaining: &'a [NodeId],
}

impl<'a> Inputs<'a> {
    pub fn take<T: Artifact>(&mut self) -> Result<Arc<T>> {
        let next = self
            .remaining
            .split_off_first()
            .ok_or_else(|| Error::new("internal error: an input is missing"))?;
        self.executor.fetch(*next)
    }

    /// Maps each remaining input, holding one at a time.
    pub fn rest<T: Artifact, U>(&mut self, mut map: impl FnMut(&T) -> Result<U>) -> Result<Vec<U>> {
        (0..self.remaining.len()).map(|_| map(&*self.take()?)).collect()
    }

    /// Every remaining input.
    pub fn all<T: Artifact>(&mut self) -> Result<Vec<Arc<T>>> {
        (0..self.remaining.len()).map(|_| self.take()).collect()
    }

    /// Claims working memory. No input may be taken while the claim is held.
    pub fn reserve(&self, bytes: u64) -> Reservation<'a> {
        self.executor.budget.reserve(bytes)
    }
}
