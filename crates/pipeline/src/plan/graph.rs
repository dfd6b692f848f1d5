//! The graph of stages, and their keys.

use std::collections::HashMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use serde_json::Value;
use stage_cache::{Key, Recipe};

use crate::stage::{Stage, StageKind};

/// A recipe lists this many inputs by name, and the rest as one hash.
const NAMED_INPUTS: usize = 256;

/// A node's place in its graph. Inputs always come before what reads them.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) struct NodeId(pub u32);

impl NodeId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A stage with the hash of its name, version, parameters and files. Many nodes share one.
#[derive(Debug)]
pub(crate) struct Operation {
    pub stage: Stage,
    pub kind: StageKind,
    pub parameters: Value,
    digest: Key,
}

impl Operation {
    pub fn new(stage: Stage) -> Arc<Self> {
        let (kind, parameters) = (stage.kind(), stage.parameters());
        // A spectrum's size goes into its key's last bytes instead; see `Family`.
        let hashed = match &stage {
            Stage::Spectrum { preparation, .. } => serde_json::json!(preparation),
            _ => parameters.clone(),
        };
        let mut hasher = blake3::Hasher::new();
        hasher.update(format!("{} {} {hashed}", kind.name, kind.version).as_bytes());
        for file in stage.files() {
            hasher.update(file.hash.as_bytes());
        }
        Arc::new(Self {
            stage,
            kind,
            parameters,
            digest: Key::from_bytes(hasher.finalize().into()),
        })
    }
}

/// What the spectra of one mesh and one Laplacian share: all of the key but its last four bytes,
/// which hold the number of eigenpairs. A listing of the cache therefore shows the sizes stored.
pub(crate) type Family = [u8; 28];

pub(crate) fn split_spectrum_key(key: Key) -> (Family, usize) {
    let (mut family, mut size) = ([0; 28], [0; 4]);
    family.copy_from_slice(&key.as_bytes()[..28]);
    size.copy_from_slice(&key.as_bytes()[28..]);
    (family, u32::from_be_bytes(size) as usize)
}

/// What a node is about, for people. It is no part of the key.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct Label {
    pub descriptor: Option<Arc<str>>,
    pub shape: Option<Arc<str>>,
}

impl std::fmt::Display for Label {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match (&self.descriptor, &self.shape) {
            (Some(descriptor), Some(shape)) => write!(out, "{descriptor} on {shape}"),
            (Some(name), None) | (None, Some(name)) => out.write_str(name),
            (None, None) => Ok(()),
        }
    }
}

#[derive(Debug)]
pub(crate) struct Node {
    pub operation: Arc<Operation>,
    pub inputs: Box<[NodeId]>,
    pub key: Key,
    pub label: Label,
    /// An estimate of the largest mesh behind it, from file sizes.
    pub vertices: u32,
}

impl Node {
    pub fn kind(&self) -> StageKind {
        self.operation.kind
    }
}

/// Stages, each present once however many sweep points need it.
#[derive(Debug, Default)]
pub(crate) struct Graph {
    nodes: Vec<Node>,
    by_key: HashMap<Key, NodeId>,
    /// How many of the first nodes are known only by their keys.
    borrowed: usize,
}

impl std::ops::Index<NodeId> for Graph {
    type Output = Node;

    fn index(&self, id: NodeId) -> &Node {
        &self.nodes[id.index()]
    }
}

impl Graph {
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn ids(&self) -> impl DoubleEndedIterator<Item = NodeId> + use<> {
        (0..self.nodes.len() as u32).map(NodeId)
    }

    pub fn key(&self, operation: &Operation, inputs: &[NodeId]) -> Key {
        let mut hasher = blake3::Hasher::new();
        hasher.update(operation.digest.as_bytes());
        for &input in inputs {
            hasher.update(self[input].key.as_bytes());
        }
        let mut bytes: [u8; 32] = hasher.finalize().into();
        if let Stage::Spectrum { eigenpairs, .. } = operation.stage {
            bytes[28..].copy_from_slice(&(eigenpairs as u32).to_be_bytes());
        }
        Key::from_bytes(bytes)
    }

    /// The node that applies `operation` to `inputs`, added unless it is there.
    pub fn add(&mut self, operation: &Arc<Operation>, inputs: &[NodeId], label: Label) -> NodeId {
        let key = self.key(operation, inputs);
        let id = *self.by_key.entry(key).or_insert(NodeId(self.nodes.len() as u32));
        if id.index() == self.nodes.len() {
            let largest = inputs.iter().map(|&input| self[input].vertices).max().unwrap_or(0);
            let vertices = match &operation.stage {
                Stage::Mesh { files, .. } => {
                    files.iter().map(|file| estimated_vertices(&file.path)).max().unwrap_or(0)
                }
                Stage::Figure { .. } => 10_000,
                Stage::Transform { subdivide, .. } => largest.saturating_mul(4u32.pow(*subdivide)),
                _ => largest,
            };
            self.nodes.push(Node {
                operation: operation.clone(),
                inputs: inputs.into(),
                key,
                label,
                vertices,
            });
        }
        id
    }

    /// Adds a result that another process makes, without its inputs. These come before all else.
    pub fn borrow(&mut self, operation: &Arc<Operation>, key: Key, label: Label, vertices: u32) {
        assert_eq!(self.borrowed, self.nodes.len());
        self.nodes.push(Node {
            operation: operation.clone(),
            inputs: [].into(),
            key,
            label,
            vertices,
        });
        self.borrowed += 1;
    }

    /// Whether the node can only be read from the cache.
    pub fn is_borrowed(&self, id: NodeId) -> bool {
        id.index() < self.borrowed
    }

    /// What is stored with a node's result, so that a later plan can say how it differs.
    pub fn recipe(&self, id: NodeId) -> Recipe {
        let node = &self[id];
        let files = node.operation.stage.files().iter().map(|file| {
            (format!("file {}", file.path.file_name().unwrap_or_default().display()), file.hash)
        });
        let (named, rest) = node.inputs.split_at(node.inputs.len().min(NAMED_INPUTS));
        let named =
            named.iter().map(|&input| (self[input].kind().name.to_owned(), self[input].key));
        let rest = rest.first().map(|&input| {
            let keys: Vec<u8> =
                rest.iter().flat_map(|&input| *self[input].key.as_bytes()).collect();
            (self[input].kind().name.to_owned(), Key::of(&keys))
        });
        Recipe {
            label: node.label.to_string(),
            version: node.kind().version,
            parameters: node.operation.parameters.clone(),
            inputs: files.chain(named).chain(rest).collect(),
        }
    }
}

/// From the bytes that a vertex and its two faces take in each format, erring towards more.
fn estimated_vertices(path: &std::path::Path) -> u32 {
    let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
    let bytes_a_vertex = match extension.to_str() {
        Some("mat") => 15,
        Some("vert" | "tri") => 22,
        Some("ply") => 36,
        Some("stl") => 100,
        _ => 50,
    };
    path.metadata().map_or(0, |file| (file.len() / bytes_a_vertex).try_into().unwrap_or(u32::MAX))
}
