//! Rough costs of stages. Time decides only how they are batched; memory errs towards more.

use core_spectral::peak_memory;

use crate::plan::graph::{Graph, Node, NodeId};
use crate::stage::Stage;

/// Opening or writing one cache entry on a network file system.
const SECONDS_AN_ENTRY: f64 = 0.001;

/// The program, its threads' stacks and the allocator's slack.
pub(super) const PROCESS_BYTES: u64 = 256 << 20;

/// One node of a graph in memory, with its key, label and queue entry.
pub(super) const NODE_BYTES: u64 = 500;

/// A score in memory, or its rows in the tables.
const SCORE_BYTES: u64 = 8 << 10;

/// A mesh with its adjacency and search trees.
const BYTES_A_VERTEX: u64 = 1000;

/// Filter responses of one vertex, for a basis of up to 256 filters.
const RESPONSE_BYTES: u64 = 1024;

/// What one stage needs.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Cost {
    pub cpu_seconds: f64,
    pub bytes: u64,
}

/// The vertices and eigenpairs of a spectrum.
fn spectrum_size(node: &Node) -> Option<(u64, u64)> {
    let Stage::Spectrum { eigenpairs, .. } = node.operation.stage else { return None };
    Some((node.vertices.into(), eigenpairs.min(node.vertices as usize) as u64))
}

pub(super) fn cost(graph: &Graph, id: NodeId) -> Cost {
    let node = &graph[id];
    let (vertices, inputs) = (u64::from(node.vertices), node.inputs.len() as u64);
    let spectra = || node.inputs.iter().filter_map(|&input| spectrum_size(&graph[input]));
    let values: u64 = spectra().map(|(vertices, eigenpairs)| vertices * eigenpairs).sum();
    let responses: u64 = spectra().map(|(vertices, _)| vertices * RESPONSE_BYTES).sum();
    // A spectrum is in memory twice while it is decoded.
    let reading = 8 * values + 2 * responses;
    let n = vertices as f64;
    let (seconds, bytes) = match &node.operation.stage {
        Stage::Spectrum { preparation, eigenpairs } => {
            let refined = vertices * if preparation.conditioning.refine { 2 } else { 1 };
            let bytes = peak_memory(refined as usize, *eigenpairs) + 8 * refined * 100;
            (2e-7 * n * (*eigenpairs as f64).min(n), bytes)
        }
        Stage::Figure { .. } | Stage::Transform { .. } | Stage::Frame { .. } => (2e-5 * n, 0),
        Stage::Mesh { .. } | Stage::Placement { .. } | Stage::DerivedPlacement => (2e-6 * n, 0),
        Stage::Triplets(plan) => {
            let triplets = plan.references * plan.per_reference;
            (2e-8 * n * plan.references as f64 + 2e-7 * triplets as f64, 32 * triplets as u64)
        }
        Stage::Matches { matches, .. } => (2e-8 * n * *matches as f64, 0),
        Stage::Queries { .. } | Stage::Farthest { .. } => (1e-5 * n, vertices * RESPONSE_BYTES),
        Stage::Geodesics => {
            let queries = match graph[node.inputs[1]].operation.stage {
                Stage::Queries { queries, .. } => queries as u64,
                _ => 0,
            };
            (4e-7 * n * queries as f64, 4 * vertices * queries)
        }
        Stage::Moments | Stage::Examples { .. } => (2e-8 * values as f64, reading),
        Stage::Validate { .. } => (2e-7 * values as f64, reading),
        Stage::Fit { .. } | Stage::Lda { .. } | Stage::Candidates { .. } => (0.05, 0),
        Stage::Covariances => (0.001 * inputs as f64, 0),
        Stage::Train(schedule) => {
            // Training holds the examples of every shape at once.
            let examples =
                node.inputs.iter().filter_map(|&input| graph[input].inputs.get(1)).map(|&drawn| {
                    match graph[drawn].operation.stage {
                        Stage::Matches { matches, .. } => 4 * RESPONSE_BYTES * matches as u64,
                        _ => 0,
                    }
                });
            (2e-5 * schedule.steps as f64 * schedule.batch as f64, examples.sum())
        }
        Stage::Score { .. } => {
            // Its samples and distance fields are no larger than they were when they were made.
            let samples = node.inputs.iter().filter(|&&input| {
                matches!(graph[input].operation.stage, Stage::Triplets(_) | Stage::Geodesics)
            });
            let samples: u64 = samples.map(|&input| cost(graph, input).bytes).sum();
            (4e-6 * n + 3e-9 * values as f64, reading + samples)
        }
        Stage::Summary { .. } => (0.002 * inputs as f64, inputs * SCORE_BYTES),
        Stage::Filters(_) | Stage::Select { .. } => (0.0, inputs * SCORE_BYTES),
        Stage::Gallery(_) => (1.0, inputs * vertices * 200),
        _ => (3e-9 * values as f64, reading),
    };
    Cost {
        cpu_seconds: seconds + SECONDS_AN_ENTRY * (1 + inputs) as f64,
        bytes: bytes + vertices * BYTES_A_VERTEX,
    }
}

/// The memory of the last job, which holds the whole plan and every table.
pub(super) fn report_bytes(graph: &Graph) -> u64 {
    let is_score = |&id: &NodeId| matches!(graph[id].operation.stage, Stage::Score { .. });
    let scores = graph.ids().filter(is_score).count() as u64;
    4 * PROCESS_BYTES + 2 * NODE_BYTES * graph.len() as u64 + SCORE_BYTES * scores
}
