//! Missing stages as a few layers of independent tasks.
//!
//! A task waits only for earlier layers. Where stages of one layer read each other, as a spectrum
//! reads its mesh, a task holds the whole chain, so a small shared stage may be in several tasks.

use super::estimate::{self, Cost, NODE_BYTES, PROCESS_BYTES};
use super::queue::Limits;
use super::settings::Settings;
use crate::error::{Error, Result};
use crate::plan::graph::{Graph, NodeId};
use crate::stage::{SPECTRUM, Stage};

/// The layers, in order.
const NAMES: [&str; 8] =
    ["shapes", "filters", "moments", "fits", "validation", "selection", "scores", "summaries"];

/// Layers that gather many small results into few. Where that is quick, each task of the next
/// layer does it again, which saves a wait in the queue.
const FOLDABLE: [usize; 2] = [1, 5];

/// The most CPU time that a task spends on a folded layer.
const MOST_FOLDED_SECONDS: f64 = 30.0;

/// A layer's small tasks get an array of their own once there are this many.
const LEAST_SMALL_TASKS: usize = 8;

fn layer_of(stage: &Stage) -> usize {
    use Stage::*;
    match stage {
        Mesh { .. } | Figure { .. } | Transform { .. } | Inspect | Frame { .. } => 0,
        Placement { .. } | DerivedPlacement | Spectrum { .. } | Eigenvalues => 0,
        Triplets(_) | Matches { .. } | Queries { .. } | Geodesics => 0,
        Filters(_) | Given(_) => 1,
        Moments | Examples { .. } => 2,
        Covariances | Fit { .. } | Lda { .. } | Candidates { .. } | Train(_) => 3,
        Validate { .. } => 4,
        Select { .. } => 5,
        Describe | Farthest { .. } | Score { .. } => 6,
        Summary { .. } | Gallery(_) => 7,
    }
}

/// What a stage is chiefly about: its shape, or the covariances that it is fitted to. Stages with
/// one subject share a task, so a sweep reads each spectrum once.
fn subject(graph: &Graph, id: NodeId) -> NodeId {
    use Stage::*;
    let inputs = &graph[id].inputs;
    match graph[id].operation.stage {
        Inspect | Frame { .. } | Spectrum { .. } | Queries { .. } => subject(graph, inputs[0]),
        DerivedPlacement | Geodesics => subject(graph, inputs[0]),
        Placement { .. } | Triplets(_) | Matches { .. } => subject(graph, inputs[1]),
        Fit { .. } | Lda { .. } | Candidates { .. } => inputs[1],
        _ => {
            // Of two or more spectra, the first is the null shape's.
            let spectra = inputs.iter().filter(|&&input| graph[input].kind() == SPECTRUM);
            spectra.take(2).last().map_or(id, |&spectrum| subject(graph, spectrum))
        }
    }
}

#[derive(Debug, Default)]
pub(super) struct Task {
    /// Inputs first.
    pub nodes: Vec<NodeId>,
    pub cpu_seconds: f64,
    pub bytes: u64,
}

/// Tasks that make one request for resources.
#[derive(Debug)]
pub(super) struct Array {
    pub name: String,
    /// It waits for every array of a lower layer.
    pub layer: usize,
    pub tasks: Vec<Task>,
}

impl Array {
    pub fn bytes(&self) -> u64 {
        self.tasks.iter().map(|task| task.bytes).max().unwrap_or(0)
    }

    pub fn stages(&self) -> usize {
        let mut nodes: Vec<_> = self.tasks.iter().flat_map(|task| &task.nodes).collect();
        nodes.sort_unstable();
        nodes.dedup();
        nodes.len()
    }
}

struct Layering<'a> {
    graph: &'a Graph,
    /// For each node that is missing, its layer.
    layers: Vec<Option<u8>>,
    costs: Vec<Cost>,
    cpus: usize,
}

/// Arrays that compute `missing`, which comes inputs first, within the site's limits.
pub(super) fn arrays(
    graph: &Graph,
    missing: &[NodeId],
    settings: &Settings,
    limits: Limits,
) -> Result<Vec<Array>> {
    let layering = Layering::new(graph, missing, settings.cpus);
    let ends = layering.ends(missing);
    // Other users need room in the queue too, and the report is a job.
    let most_tasks = settings.max_tasks.min(limits.jobs / 2).saturating_sub(1);
    if ends.len() > most_tasks {
        return Err(Error::new(format!("MaxJobCount = {} leaves too few jobs", limits.jobs)));
    }
    let total: f64 = missing.iter().map(|id| layering.costs[id.index()].cpu_seconds).sum();
    let mut batch = (settings.task_seconds * settings.cpus as f64).max(total / most_tasks as f64);
    loop {
        let pack = |(layer, ends): &(usize, Vec<_>)| {
            split(*layer, layering.pack_within(ends, batch, limits.array_tasks.max(1)))
        };
        let arrays: Vec<Array> = ends.iter().flat_map(pack).collect();
        if arrays.iter().map(|array| array.tasks.len()).sum::<usize>() <= most_tasks {
            return Ok(arrays);
        }
        batch *= 1.25;
    }
}

/// One array for a layer, or two where a few large meshes would inflate every task's request.
fn split(layer: usize, tasks: Vec<Task>) -> Vec<Array> {
    let array = |suffix, tasks| Array { name: format!("{}{suffix}", NAMES[layer]), layer, tasks };
    let most = tasks.iter().map(|task| task.bytes).max().unwrap_or(0);
    let is_small = |task: &Task| task.bytes <= most / 3;
    if tasks.iter().filter(|task| is_small(task)).count() < LEAST_SMALL_TASKS {
        return vec![array("", tasks)];
    }
    let (small, large) = tasks.into_iter().partition(is_small);
    vec![array("_large", large), array("", small)]
}

/// A stage that nothing in its layer reads, after its subject.
type End = (NodeId, NodeId);

impl<'a> Layering<'a> {
    fn new(graph: &'a Graph, missing: &[NodeId], cpus: usize) -> Self {
        let mut costs = vec![Cost::default(); graph.len()];
        let mut seconds = [0.0; NAMES.len()];
        for &id in missing {
            costs[id.index()] = estimate::cost(graph, id);
            seconds[layer_of(&graph[id].operation.stage)] += costs[id.index()].cpu_seconds;
        }
        let mut homes: [usize; NAMES.len()] = std::array::from_fn(|layer| layer);
        for layer in FOLDABLE.into_iter().rev().filter(|&l| seconds[l] <= MOST_FOLDED_SECONDS) {
            let next = (layer + 1..NAMES.len()).find(|&next| seconds[next] > 0.0);
            homes[layer] = homes[next.unwrap_or(layer)];
        }
        let mut layers = vec![None; graph.len()];
        for &id in missing {
            let own = Some(homes[layer_of(&graph[id].operation.stage)] as u8);
            let inputs = graph[id].inputs.iter().map(|input| layers[input.index()]);
            layers[id.index()] = inputs.fold(own, Option::max);
        }
        Self { graph, layers, costs, cpus }
    }

    fn inputs_in_layer(&self, id: NodeId) -> impl Iterator<Item = NodeId> {
        let inputs = self.graph[id].inputs.iter().copied();
        inputs.filter(move |input| self.layers[input.index()] == self.layers[id.index()])
    }

    /// The ends of each layer that has any: large subjects first, and otherwise in the plan's
    /// order, which keeps a class together.
    fn ends(&self, missing: &[NodeId]) -> Vec<(usize, Vec<End>)> {
        let mut is_read = vec![false; self.graph.len()];
        for input in missing.iter().flat_map(|&id| self.inputs_in_layer(id)) {
            is_read[input.index()] = true;
        }
        let mut ends = vec![Vec::new(); NAMES.len()];
        for &id in missing.iter().filter(|id| !is_read[id.index()]) {
            ends[self.layers[id.index()].map_or(0, usize::from)]
                .push((subject(self.graph, id), id));
        }
        for layer in &mut ends {
            layer.sort_by_cached_key(|&(subject, id)| {
                (self.graph[subject].vertices.leading_zeros() / 2, subject, id)
            });
        }
        ends.into_iter().enumerate().filter(|(_, ends)| !ends.is_empty()).collect()
    }

    fn pack_within(&self, ends: &[End], mut batch: f64, most_tasks: usize) -> Vec<Task> {
        loop {
            let tasks = self.pack(ends, batch);
            if tasks.len() <= most_tasks {
                return tasks;
            }
            batch *= (tasks.len() as f64 / most_tasks as f64).max(1.1);
        }
    }

    /// Cuts `ends` into tasks of about `batch` CPU seconds, between subjects where it can.
    fn pack(&self, ends: &[End], batch: f64) -> Vec<Task> {
        let mut tasks: Vec<Task> = Vec::new();
        // For each node, the number of tasks when it was last added to one.
        let mut added = vec![0; self.graph.len()];
        let mut task = Task::default();
        for group in ends.chunk_by(|a, b| a.0 == b.0) {
            // What the first end brings along is shared, so it is no reason to cut the group.
            let mut shared = None;
            for (place, &(_, end)) in group.iter().enumerate() {
                let own = task.cpu_seconds - shared.unwrap_or(0.0);
                if own >= batch && (place == 0 || group.len() - place >= self.cpus) {
                    tasks.push(self.finish(std::mem::take(&mut task)));
                    shared = None;
                }
                let mut wanted = vec![end];
                while let Some(id) = wanted.pop() {
                    if std::mem::replace(&mut added[id.index()], tasks.len() + 1) <= tasks.len() {
                        task.nodes.push(id);
                        task.cpu_seconds += self.costs[id.index()].cpu_seconds;
                        wanted.extend(self.inputs_in_layer(id));
                    }
                }
                shared.get_or_insert(task.cpu_seconds);
            }
        }
        tasks.push(self.finish(task));
        tasks
    }

    fn finish(&self, mut task: Task) -> Task {
        task.nodes.sort_unstable();
        let mut sizes: Vec<u64> =
            task.nodes.iter().map(|id| self.costs[id.index()].bytes).collect();
        sizes.sort_unstable();
        let working: u64 = sizes.iter().rev().take(self.cpus).sum();
        let edges: usize = task.nodes.iter().map(|&id| 1 + self.graph[id].inputs.len()).sum();
        let slice = NODE_BYTES * edges.min(self.graph.len()) as u64;
        // A quarter of a budget holds recent outputs, and vertex counts are guessed from file sizes.
        task.bytes = PROCESS_BYTES + slice + working / 3 * 5;
        task
    }
}

#[cfg(test)]
mod tests {
    use stage_cache::Key;

    use super::*;
    use crate::config::SpectrumConfig;
    use crate::plan::graph::{Label, Operation};

    /// The spectra and eigenvalues of cached meshes with these vertex counts.
    fn spectra(sizes: &[u32]) -> (Graph, Vec<NodeId>) {
        let mut graph = Graph::default();
        let mesh = Operation::new(Stage::Mesh { path: "a.off".into(), files: Vec::new() });
        for (place, &vertices) in sizes.iter().enumerate() {
            graph.borrow(&mesh, Key::of(&place.to_le_bytes()), Label::default(), vertices);
        }
        let preparation = SpectrumConfig::default().preparation();
        let [spectrum, eigenvalues] =
            [Stage::Spectrum { preparation, eigenpairs: 300 }, Stage::Eigenvalues]
                .map(Operation::new);
        for mesh in graph.ids() {
            let spectrum = graph.add(&spectrum, &[mesh], Label::default());
            graph.add(&eigenvalues, &[spectrum], Label::default());
        }
        let missing = graph.ids().skip(sizes.len()).collect();
        (graph, missing)
    }

    fn brief_tasks() -> Settings {
        Settings { task_seconds: 0.01, ..Settings::load(None).unwrap() }
    }

    #[test]
    fn every_limit_holds_and_each_spectrum_is_computed_once() {
        let (graph, missing) = spectra(&[5000; 2000]);
        for (array_tasks, jobs, most) in
            [(1001, 10_000, 899), (7, 10_000, 7), (1001, 100, 49), (0, 100, 1)]
        {
            let arrays = arrays(&graph, &missing, &brief_tasks(), Limits { array_tasks, jobs });
            let tasks = &arrays.unwrap()[0].tasks;
            assert!((most / 2..=most).contains(&tasks.len()), "{} of {most}", tasks.len());
            let mut computed: Vec<_> = tasks.iter().flat_map(|task| task.nodes.clone()).collect();
            computed.sort_unstable();
            assert_eq!(computed, missing);
        }
    }

    #[test]
    fn one_large_mesh_does_not_raise_the_request_of_the_small_ones() {
        let mut sizes = [5000; 100];
        sizes[40] = 1_000_000;
        let (graph, missing) = spectra(&sizes);
        let arrays = arrays(&graph, &missing, &brief_tasks(), Limits::USUAL).unwrap();
        let [large, small] = &arrays[..] else { panic!("{} arrays", arrays.len()) };
        assert_eq!(large.tasks.len(), 1);
        assert!(large.bytes() > core_spectral::peak_memory(1_000_000, 300));
        assert!(small.bytes() < 1 << 30);
    }
}
