//! One node's result: from memory, from the cache, or computed.

use std::collections::{BTreeMap, HashSet};
use std::io::ErrorKind;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Instant;

use stage_cache::{CacheError, Lookup, Store};

use super::progress::Progress;
use super::recent::Recent;
use crate::artifact::Artifact;
use crate::context::{Context, Decoder, Source};
use crate::error::{Error, Result};
use crate::graph::Graph;
use crate::memory::{MemoryBudget, lock};
use crate::node::NodeId;

/// Recent outputs get a quarter of the memory budget, up to this.
const MOST_RECENT_BYTES: u64 = 1 << 30;

/// What this process has computed.
#[derive(Debug, Clone, Default)]
pub(crate) struct Work {
    pub computed: HashSet<NodeId>,
    /// By the name of the stage.
    pub seconds: BTreeMap<String, f64>,
}

pub(crate) struct Executor<'a> {
    pub(super) graph: &'a Graph,
    pub(super) store: &'a Store,
    recent: Mutex<Recent>,
    budget: MemoryBudget,
    work: Mutex<Work>,
    pub(super) progress: Progress,
    /// Once a write has failed, every other would too.
    pub(super) unwritable: AtomicBool,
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

    pub fn context(&self) -> Context<'_> {
        Context { source: self, budget: &self.budget }
    }

    fn load(&self, id: NodeId, decode: Decoder) -> Result<Option<Arc<dyn Artifact>>> {
        let node = self.graph.entry(id);
        let damage = match self.store.get(node.stage(), node.key).map_err(Error::new)? {
            Lookup::Missing => return Ok(None),
            Lookup::Damaged(reason) => reason,
            Lookup::Hit(bytes) => match decode(&bytes) {
                Some(artifact) => {
                    lock(&self.recent).insert(id, artifact.clone(), artifact.memory(bytes.len()));
                    return Ok(Some(artifact));
                }
                None => "it does not decode".to_owned(),
            },
        };
        let remedy = if self.graph.is_borrowed(id) { "" } else { "; computing it again" };
        self.progress.say(&format!(
            "warning: the cached {} is damaged ({damage}){remedy}",
            self.graph.entry(id).name()
        ));
        Ok(None)
    }

    pub(super) fn compute(&self, id: NodeId) -> Result<Arc<dyn Artifact>> {
        if self.graph.is_borrowed(id) {
            let name = self.graph.entry(id).name();
            return Err(Error::new(format!("the cached {name} is lost or damaged; submit again")));
        }
        let (node, start) = (self.graph.entry(id), Instant::now());
        let run = || node.operation.stage.run_on(&node.wiring, &self.context());
        let outcome = catch_unwind(AssertUnwindSafe(run));
        if outcome.is_err() {
            // An interruption is no failure of the stage, and goes on unwinding.
            interrupt::point();
        }
        let artifact = outcome
            .unwrap_or_else(|_| {
                Err(Error::new("internal error; please report it with the message above"))
            })
            .map_err(|error| Error::new(format!("{}: {error}", self.graph.entry(id).name())))?;
        let (fields, bulk) = artifact.encode().map_err(Error::new)?;
        self.store.put(node.stage(), node.key, &self.graph.recipe(id), &[&fields, bulk]).map_err(
            |error| {
                self.unwritable.store(true, Ordering::Relaxed);
                Error::new(format!(
                    "{error}; {} or pass another --cache, and run again",
                    remedy(&error)
                ))
            },
        )?;
        let memory = artifact.memory(fields.len() + bulk.len());
        lock(&self.recent).insert(id, artifact.clone(), memory);
        let mut work = lock(&self.work);
        work.computed.insert(id);
        *work.seconds.entry(node.stage().to_owned()).or_default() += start.elapsed().as_secs_f64();
        Ok(artifact.clone())
    }
}

/// What to do about a write that failed.
fn remedy(error: &CacheError) -> &'static str {
    let CacheError::Io { cause, .. } = error else { return "check the cache" };
    match cause.kind() {
        ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem => {
            "the cache is read-only, so make it writable"
        }
        ErrorKind::StorageFull | ErrorKind::QuotaExceeded | ErrorKind::FileTooLarge => "make room",
        _ => "check the cache's folder",
    }
}

impl Source for Executor<'_> {
    fn progress(&self, work: &str, done: usize, all: usize) {
        self.progress.within(|| format!("{work}: {}%", 100 * done / all.max(1)));
    }

    /// A result that is lost or damaged is computed again.
    fn fetch(&self, id: NodeId, decode: Decoder) -> Result<Arc<dyn Artifact>> {
        let remembered = lock(&self.recent).get(id);
        match remembered {
            Some(artifact) => Ok(artifact),
            None => self.load(id, decode)?.map_or_else(|| self.compute(id), Ok),
        }
    }
}
