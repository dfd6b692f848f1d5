//! What a running stage may ask of the engine.

use std::any::Any;
use std::sync::Arc;

use crate::artifact::Artifact;
use crate::error::{Error, Result};
use crate::memory::{MemoryBudget, Reservation};
use crate::node::{Node, NodeId};

pub(crate) type Decoder = fn(&[u8]) -> Option<Arc<dyn Artifact>>;

/// Where results come from.
pub(crate) trait Source: Sync {
    fn fetch(&self, id: NodeId, decode: Decoder) -> Result<Arc<dyn Artifact>>;
    fn progress(&self, work: &str, done: usize, all: usize);
}

/// A running stage's access to its inputs and to memory.
pub struct Context<'a> {
    pub(crate) source: &'a dyn Source,
    pub(crate) budget: &'a MemoryBudget,
}

impl<'a> Context<'a> {
    /// An input's value. It is loaded now, so a stage with many inputs can hold one at a time.
    pub fn get<T: Artifact>(&self, input: Node<T>) -> Result<Arc<T>> {
        let artifact = self.source.fetch(input.id(), |bytes| Some(Arc::new(T::decode(bytes)?)))?;
        let artifact: Arc<dyn Any + Send + Sync> = artifact;
        artifact.downcast().map_err(|_| Error::new("internal error: a node of another graph"))
    }

    /// The values of several inputs.
    pub fn all<T: Artifact>(&self, inputs: &[Node<T>]) -> Result<Vec<Arc<T>>> {
        inputs.iter().map(|&input| self.get(input)).collect()
    }

    /// Tells the user, now and then, how far a long piece of `work` has come. An interrupted run
    /// stops here.
    pub fn progress(&self, work: &str, done: usize, all: usize) {
        interrupt::point();
        self.source.progress(work, done, all);
    }

    /// Claims working memory. No input may be loaded while the claim is held.
    pub fn reserve(&self, bytes: u64) -> Reservation<'a> {
        self.budget.reserve(bytes)
    }
}
