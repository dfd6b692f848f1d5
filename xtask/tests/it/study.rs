//! A folder with a few small meshes and an experiment on them.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use mesh::Mesh;
use mesh::primitives::icosphere;
use report::Table;
use serde_json::Value;

pub const EXPERIMENT: &str = r#"
evaluate = ["hks", "learned"]

[datasets.mine]
path = "meshes"

[sets]
a = { dataset = "mine", classes = "a" }
b = { dataset = "mine", classes = "b" }
c = { dataset = "mine", classes = "c" }

[split]
train = "a"
test = "b"
test_negatives = "c"

[spectrum]
eigenpairs = 40

[sampler]
triplets = 6000
references = 100

[evaluation]
triplets = 6000
references = 60
queries = 100
match_radius = 0.04

[descriptors.hks]
kind = "hks"

[descriptors.learned]
kind = "closed_form"
basis_size = 12
dimensions = 4
alphas = [0.1, 0.3, 0.6]
"#;

/// A smooth shape without symmetry; `kind` sets its proportions and `bend` its pose.
pub fn pebble(kind: f64, bend: f64) -> Mesh {
    let (points, triangles) = icosphere(3).into_parts();
    let place = |[x, y, z]: [f64; 3]| {
        let long = (2.0 + kind) * x + 0.3 * y * y;
        [
            long,
            y + 0.2 * x * z + 0.4 * x * y + bend * long * long,
            (0.8 - 0.1 * kind) * z + 0.15 * x * y + 0.2 * y * z,
        ]
    };
    Mesh::new(points.into_iter().map(place).collect(), triangles).unwrap()
}

pub struct Study {
    folder: tempfile::TempDir,
}

impl Study {
    pub fn empty() -> Self {
        Self { folder: tempfile::Builder::new().prefix("a study é").tempdir().unwrap() }
    }

    /// Three classes of a null shape and two poses, and `study.toml`.
    pub fn new() -> Self {
        let (study, mut manifest) = (Self::empty(), String::new());
        for (kind, class) in [(0.0, "a"), (0.5, "b"), (1.0, "c")] {
            for pose in 0..3 {
                study.write_mesh(
                    &format!("meshes/{class}{pose}.off"),
                    &pebble(kind, 0.03 * f64::from(pose)),
                );
            }
            manifest += &format!(
                "[classes.{class}]\nnull = '{class}0.off'\ntruth = 'same-order'\nshapes = [{{ files = '{class}?.off' }}]\n"
            );
        }
        study.write("meshes/dataset.toml", manifest);
        study.write("study.toml", EXPERIMENT);
        study
    }

    pub fn path(&self, relative: &str) -> PathBuf {
        self.folder.path().join(relative)
    }

    pub fn write(&self, relative: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(relative).parent().unwrap()).unwrap();
        fs::write(self.path(relative), content).unwrap();
    }

    pub fn write_mesh(&self, relative: &str, mesh: &Mesh) {
        let mut bytes = Vec::new();
        mesh_io::write_off(&mut bytes, mesh).unwrap();
        self.write(relative, bytes);
    }

    /// Writes `name.toml`: the study's experiment with `more` on top.
    pub fn variant(&self, name: &str, more: &str) {
        self.write(&format!("{name}.toml"), format!("include = 'study.toml'\n{more}"));
    }

    pub fn read(&self, relative: &str) -> String {
        fs::read_to_string(self.path(relative)).unwrap()
    }

    /// `specdesc` with the words of `line`.
    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_specdesc"));
        command
            .args(line.split_whitespace())
            .current_dir(self.folder.path())
            .env_remove("SPECDESC_CACHE");
        command
    }

    /// Runs a command that must succeed, and returns all that it printed.
    pub fn run(&self, line: &str) -> String {
        let output = self.command(line).output().unwrap();
        assert!(output.status.success(), "{line}\n{}", printed(&output));
        printed(&output)
    }

    /// Runs a command that must fail in an orderly way, with a message that holds each of `words`.
    pub fn refuse(&self, line: &str, words: &[&str]) {
        let output = self.command(line).output().unwrap();
        let message = printed(&output);
        assert!(
            output.status.code() == Some(1) && !message.contains("panicked"),
            "{line}\n{message}"
        );
        assert!(
            words.iter().all(|word| message.contains(word)),
            "{line}\nexpected {words:?} in\n{message}"
        );
    }

    pub fn record(&self, results: &str) -> Value {
        serde_json::from_str(&self.read(&format!("{results}/run.json"))).unwrap()
    }

    /// How many stages of each kind the run computed; kinds with none are left out.
    pub fn computed(&self, results: &str) -> BTreeMap<String, u64> {
        let record = self.record(results);
        let counts = record["stages"]
            .as_object()
            .unwrap()
            .iter()
            .map(|(kind, count)| (kind.clone(), count["computed"].as_u64().unwrap()));
        counts.filter(|&(_, computed)| computed > 0).collect()
    }

    /// The bytes of every table, model and figure.
    pub fn products(&self, results: &str) -> BTreeMap<PathBuf, Vec<u8>> {
        let root = self.path(results);
        let files =
            ["tables", "models", "figures"].into_iter().flat_map(|part| files(&root.join(part)));
        files
            .map(|file| (file.strip_prefix(&root).unwrap().to_owned(), fs::read(&file).unwrap()))
            .collect()
    }

    /// A table's rows, each cell by its column's name.
    pub fn rows(&self, results: &str, table: &str) -> Vec<BTreeMap<String, report::Cell>> {
        let table = Table::from_parquet(
            &fs::read(self.path(&format!("{results}/tables/{table}.parquet"))).unwrap(),
        )
        .unwrap();
        table
            .rows()
            .iter()
            .map(|row| table.columns().iter().cloned().zip(row.iter().cloned()).collect())
            .collect()
    }

    /// The `value` of each row of `table` whose cells hold the given texts.
    pub fn values(&self, results: &str, table: &str, cells: &[(&str, &str)]) -> Vec<f64> {
        let rows = self
            .rows(results, table)
            .into_iter()
            .filter(|row| cells.iter().all(|(column, text)| row[*column].to_string() == *text));
        rows.map(|row| row["value"].as_f64().unwrap()).collect()
    }
}

pub fn printed(output: &Output) -> String {
    String::from_utf8_lossy(&[output.stdout.as_slice(), &output.stderr].concat()).into_owned()
}

/// Every file below `folder`, sorted.
pub fn files(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let mut found: Vec<PathBuf> =
        paths.flat_map(|path| if path.is_dir() { files(&path) } else { vec![path] }).collect();
    found.sort();
    found
}
