//! The order of work, and the threads that do it.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};
use std::sync::Mutex;
use std::sync::atomic::Ordering;

use super::memory::lock;
use super::{Executor, help_others};
use crate::error::Error;
use crate::plan::graph::{Graph, NodeId};
use crate::stage::SPECTRUM;

/// By rank; then large meshes first, so that no thread is left alone with one at the end; then
/// by the spectrum read, so that a sweep loads each once for all its points.
type Priority = Reverse<(u8, Reverse<u32>, Option<NodeId>, NodeId)>;

fn priority(graph: &Graph, id: NodeId) -> Priority {
    let node = &graph[id];
    let spectrum =
        node.inputs.iter().copied().filter(|&input| graph[input].kind() == SPECTRUM).take(2).last();
    Reverse((node.kind().rank, Reverse(node.vertices), spectrum, id))
}

struct Queue<'a> {
    graph: &'a Graph,
    ready: BinaryHeap<Priority>,
    /// For each node, how many of its inputs have yet to finish.
    waiting: Vec<u32>,
    readers: Vec<Vec<NodeId>>,
    running: usize,
    failures: HashMap<NodeId, Error>,
    /// Why the rest is not worth running.
    abandoned: Option<Error>,
}

impl<'a> Queue<'a> {
    fn new(graph: &'a Graph, nodes: &[NodeId]) -> Self {
        let (mut pending, mut waiting) = (vec![false; graph.len()], vec![0; graph.len()]);
        let (mut readers, mut ready) = (vec![Vec::new(); graph.len()], BinaryHeap::new());
        for &id in nodes {
            pending[id.index()] = true;
            for input in graph[id].inputs.iter().filter(|input| pending[input.index()]) {
                waiting[id.index()] += 1;
                readers[input.index()].push(id);
            }
            if waiting[id.index()] == 0 {
                ready.push(priority(graph, id));
            }
        }
        Self {
            graph,
            ready,
            waiting,
            readers,
            running: 0,
            failures: HashMap::new(),
            abandoned: None,
        }
    }

    fn succeed(&mut self, id: NodeId) {
        for reader in std::mem::take(&mut self.readers[id.index()]) {
            self.waiting[reader.index()] -= 1;
            if self.waiting[reader.index()] == 0 {
                self.ready.push(priority(self.graph, reader));
            }
        }
    }

    /// Fails `id` and everything that depends on it.
    fn fail(&mut self, id: NodeId, error: &Error) {
        let mut doomed = vec![id];
        while let Some(id) = doomed.pop() {
            self.failures.entry(id).or_insert_with(|| error.clone());
            doomed.append(&mut self.readers[id.index()]);
        }
    }
}

impl Executor<'_> {
    /// Computes `nodes`, which come inputs first, on the threads of the current rayon pool, and
    /// returns the error of each that failed or depends on one that did.
    ///
    /// Each thread runs one stage at a time; one with nothing to run joins the others' parallel
    /// loops. The run stops early, with an error, if the cache cannot be written or if everything
    /// `essential` has failed.
    pub fn run(
        &self,
        nodes: &[NodeId],
        essential: &[NodeId],
    ) -> Result<HashMap<NodeId, Error>, Error> {
        self.progress.start(nodes.iter().map(|&id| self.graph[id].kind()));
        let queue = Mutex::new(Queue::new(self.graph, nodes));
        rayon::broadcast(|_| {
            loop {
                let mut state = lock(&queue);
                if state.abandoned.is_some() || (state.ready.is_empty() && state.running == 0) {
                    break;
                }
                let Some(Reverse((.., id))) = state.ready.pop() else {
                    drop(state);
                    help_others();
                    continue;
                };
                state.running += 1;
                drop(state);

                let node = &self.graph[id];
                self.progress.begin(|| self.name(id));
                // Another process on the same cache may have got there first.
                let result = match self.store.contains(node.kind().name, node.key) {
                    true => Ok(()),
                    false => self.compute(id).map(drop),
                };
                self.progress.end(node.kind());

                let mut state = lock(&queue);
                state.running -= 1;
                match result {
                    Ok(()) => state.succeed(id),
                    Err(error) => {
                        state.fail(id, &error);
                        let hopeless = !essential.is_empty()
                            && essential.iter().all(|id| state.failures.contains_key(id));
                        if hopeless || self.unwritable.load(Ordering::Relaxed) {
                            state.abandoned.get_or_insert(error);
                        } else {
                            self.progress.say(&format!("failed: {error}"));
                        }
                    }
                }
            }
        });
        self.progress.finish();
        let mut state = lock(&queue);
        state.abandoned.take().map_or_else(|| Ok(std::mem::take(&mut state.failures)), Err)
    }
}
