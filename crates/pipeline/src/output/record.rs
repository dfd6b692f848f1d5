//! `run.json`: what ran, on what, and for how long.

use std::collections::{BTreeMap, BTreeSet};

use serde::Serialize;
use serde_json::{Value, json};

use super::results::Results;
use crate::execute::Work;

#[derive(Default, Serialize)]
struct Count {
    computed: usize,
    cached: usize,
}

/// `cached` tells which nodes the cache held when the run began.
pub(super) fn of(results: &Results<'_>, work: &Work, cached: &[bool], seconds: f64) -> Value {
    let (run, graph) = (results.run, &results.run.plan.graph);
    let mut stages: BTreeMap<&str, Count> = BTreeMap::new();
    for id in graph.ids() {
        let count = stages.entry(graph[id].kind().name).or_default();
        let computed = work.computed.contains(&id);
        count.computed += usize::from(computed);
        count.cached += usize::from(!computed && cached[id.index()]);
    }
    let configs = run.experiment.points.iter().map(|point| &point.config);
    let seeds: BTreeSet<u64> = configs
        .flat_map(|config| {
            (0..config.repeats).map(|repeat| config.sampler.seed.wrapping_add(repeat.into()))
        })
        .collect();
    let inputs: BTreeMap<_, _> = run
        .plan
        .files
        .iter()
        .map(|(path, hash)| (path.to_string_lossy(), hash.to_string()))
        .collect();
    let by_stage: BTreeMap<_, _> =
        work.seconds.iter().map(|(kind, seconds)| (kind.name, seconds)).collect();
    json!({
        "version": env!("CARGO_PKG_VERSION"),
        "experiment": run.experiment.name,
        "inputs": inputs,
        "seeds": seeds,
        "threads": rayon::current_num_threads(),
        "timings": { "total": run.planning_seconds + seconds, "planning": run.planning_seconds, "stages": by_stage },
        "stages": stages,
        "notes": run.notes().iter().chain(&results.notes).collect::<Vec<_>>(),
        "failures": results.failures,
    })
}
