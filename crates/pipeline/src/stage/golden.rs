//! The same key must give the same output, or old caches would be misread.
//!
//! `golden.json` holds a key and a fingerprint for each stage of a small experiment. When an output
//! changes, raise that stage's version and run this test with `UPDATE_GOLDEN=1`. The update refuses
//! an output that has changed under its old key.

use std::collections::BTreeMap;
use std::path::Path;

use mesh::Mesh;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::execute::Executor;
use crate::{Experiment, Overrides, Run, Workspace};

const EXPERIMENT: &str = r#"
datasets.files.path = "."
datasets.figures.figures = { lizard = "lizard" }
split = { train = "a", train_negatives = "figure", test = "b" }
spectrum.eigenpairs = 24
sampler = { triplets = 4000, references = 50, near_negatives = 0.3 }
evaluation = { triplets = 8000, references = 50, queries = 50, match_radius = 0.04 }
report.distance_maps.descriptors = "hks"

[sets]
a = { dataset = "files", classes = "a" }
figure = { dataset = "figures", strengths = [1] }
b = { dataset = "files", classes = "b", strengths = [1], transformations = ["sampling", "scale", "localscale", "holes", "microholes", "noise", "shotnoise"] }

[descriptors]
hks.kind = "hks"
gps = { kind = "gps", dimensions = 4 }
si_hks = { kind = "si_hks", dimensions = 4, spectrum.mass = "lumped" }
wks = { kind = "wks", transform = "log", spectrum = { scale = "weyl", denoise = true, fill_holes = true, refine = true, intrinsic_delaunay = true } }
chosen = { kind = "closed_form", basis_size = 6, dimensions = 2, alphas = [0.2, 0.5] }
fixed = { like = "chosen", alpha = 0.3 }
lda = { kind = "lda", basis_size = 6, dimensions = 2, ridge = 0.1, basis = "sqrt", transform = "unit_length" }
network = { kind = "network", basis_size = 6, dimensions = 3, hidden = [8], steps = 5, matches = 60, curvature = true, slopes = true, spectrum.intrinsic_delaunay = true }
"#;

/// Processors round differently, which can move a sample or a count by one.
const TOLERANCE: f64 = 2e-3;

#[derive(Debug, Serialize, Deserialize)]
struct Golden {
    key: String,
    /// The count of the output's numbers, and the means of their moduli, plain and weighted by place.
    fingerprint: [f64; 3],
}

fn fingerprint(output: &Value) -> [f64; 3] {
    fn visit(value: &Value, sums: &mut [f64; 3]) {
        match value {
            Value::Array(items) => items.iter().for_each(|item| visit(item, sums)),
            Value::Object(fields) => fields.values().for_each(|field| visit(field, sums)),
            Value::Number(number) => {
                // The logarithm keeps one large number, such as a seed, from hiding the rest.
                let size = number.as_f64().unwrap().abs().ln_1p();
                *sums = [sums[0] + 1.0, sums[1] + size, sums[2] + size * (sums[0] % 7.0)];
            }
            _ => {}
        }
    }
    let mut sums = [0.0; 3];
    visit(output, &mut sums);
    [sums[0], sums[1] / sums[0], sums[2] / sums[0]]
        .map(|value| format!("{value:.5e}").parse().unwrap())
}

/// Coordinates are rounded, so that the files, and with them the keys, are the same everywhere.
fn write_meshes(folder: &Path) {
    let mut manifest = String::new();
    for (class, length) in [("a", 2.0), ("b", 2.6)] {
        for (pose, bend) in [(0, 0.0), (1, 0.05)] {
            let (points, triangles) = mesh::primitives::icosphere(3).into_parts();
            let place = |[x, y, z]: [f64; 3]| {
                [
                    length * x + 0.3 * y * y,
                    y + 0.4 * x * y + 0.2 * x * z + bend * x * x,
                    0.7 * z + 0.2 * y * z + 0.1 * x * y,
                ]
            };
            let points = points
                .into_iter()
                .map(|point| place(point).map(|x| (x * 1e4).round() + 0.0))
                .collect();
            let file = std::fs::File::create(folder.join(format!("{class}{pose}.off"))).unwrap();
            mesh_io::write_off(file, &Mesh::new(points, triangles).unwrap()).unwrap();
        }
        manifest += &format!(
            "[classes.{class}]\nnull = '{class}0.off'\ntruth = 'same-order'\nshapes = [{{ files = '{class}1.off' }}]\n"
        );
    }
    std::fs::write(folder.join("dataset.toml"), manifest).unwrap();
}

/// Every stage of the experiment, by name.
fn current() -> BTreeMap<String, Golden> {
    let folder = tempfile::tempdir().unwrap();
    write_meshes(folder.path());
    let path = folder.path().join("golden.toml");
    std::fs::write(&path, EXPERIMENT).unwrap();
    let experiment = Experiment::load(&path, &Overrides::default()).unwrap();
    let run = Run::plan(
        experiment,
        Workspace::new(folder.path().join("out"), folder.path().join("cache")),
    )
    .unwrap();
    let graph = &run.plan.graph;
    let executor = Executor::new(graph, &run.store, 1 << 30);
    let mut found = BTreeMap::new();
    for id in graph.ids() {
        let node = &graph[id];
        let fingerprint = fingerprint(&executor.compute(id).unwrap().numbers());
        let mut name = format!("{} of {}", node.kind().name, node.label);
        while found.contains_key(&name) {
            name.push('\'');
        }
        found.insert(name, Golden { key: format!("{:.12}", node.key), fingerprint });
    }
    found
}

#[test]
fn no_stage_changes_its_output_without_changing_its_key() {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("src/stage/golden.json");
    let stored: BTreeMap<String, Golden> =
        serde_json::from_slice(&std::fs::read(&path).unwrap()).unwrap();
    let current = current();
    let differs = |old: &Golden, new: &Golden| {
        old.fingerprint
            .iter()
            .zip(new.fingerprint)
            .any(|(old, new)| (old - new).abs() > TOLERANCE * old.abs())
    };
    let stale = current.iter().filter(|(name, new)| {
        stored.get(*name).is_some_and(|old| old.key == new.key && differs(old, new))
    });
    let stale: Vec<&String> = stale.map(|(name, _)| name).collect();
    assert!(
        stale.is_empty(),
        "outputs changed under their old keys; raise the version of the earliest of these stages: {stale:#?}"
    );

    if std::env::var_os("UPDATE_GOLDEN").is_some() {
        let lines: Vec<String> = current
            .iter()
            .map(|(name, golden)| {
                format!("{}: {}", Value::from(name.as_str()), serde_json::json!(golden))
            })
            .collect();
        return std::fs::write(path, format!("{{\n{}\n}}\n", lines.join(",\n"))).unwrap();
    }
    let keys = |goldens: &BTreeMap<String, Golden>| {
        goldens.values().map(|golden| golden.key.clone()).collect::<Vec<_>>()
    };
    assert!(
        keys(&stored) == keys(&current),
        "keys have changed; if that is meant, run this test with UPDATE_GOLDEN=1"
    );
}
