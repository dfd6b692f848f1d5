//! The order of work, and the threads that do it.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};
use std::sync::Mutex;
use std::sync::atomic::Ordering;

use super::executor::Executor;
use crate::error::Error;
use crate::graph::Graph;
use crate::memory::{help_others, lock};
use crate::node::NodeId;

/// By layer and rank; then large inputs first, so that no thread is left alone with one at the
/// end; then by subject, so that a sweep loads each once for all its points.
type Priority = Reverse<([u8; 2], Reverse<u32>, Option<NodeId>, NodeId)>;

fn priority(graph: &Graph, id: NodeId) -> Priority {
    let (turn, cost) = (graph.entry(id).operation.of.turn, graph.cost(id));
    Reverse(([turn.layer.order, turn.rank], Reverse(cost.rows), cost.subject, id))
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
        let (mut pending, mut waiting) =
            (vec![false; graph.node_count()], vec![0; graph.node_count()]);
        let (mut readers, mut ready) = (vec![Vec::new(); graph.node_count()], BinaryHeap::new());
        for &id in nodes {
            pending[id.index()] = true;
            for input in graph.entry(id).inputs().iter().filter(|input| pending[input.index()]) {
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
        self.progress.start(nodes.iter().map(|&id| self.graph.entry(id).stage()));
        let queue = Mutex::new(Queue::new(self.graph, nodes));
        rayon::broadcast(|_| {
            loop {
                interrupt::point();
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

                let node = self.graph.entry(id);
                self.progress.begin(|| node.name());
                // Another process on the same cache may have got there first.
                let result = match self.store.contains(node.stage(), node.key) {
                    true => Ok(()),
                    false => self.compute(id).map(drop),
                };
                self.progress.end(node.stage());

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
