//! One task's part of the plan, so that no task loads all of it.

use std::collections::{BTreeSet, HashMap};
use std::path::Path;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use stage_cache::Key;

use crate::error::{Error, Result};
use crate::plan::graph::{Graph, Label, NodeId, Operation};

#[derive(Serialize, Deserialize)]
struct Entry {
    /// Its place in the whole plan.
    id: NodeId,
    key: [u8; 32],
    operation: u32,
    label: Label,
    vertices: u32,
    /// Places in the slice.
    inputs: Vec<NodeId>,
}

/// What a task computes, after the results of other tasks that it reads.
#[derive(Serialize, Deserialize)]
pub(super) struct Slice {
    /// Each stage as JSON, with the version of its code.
    operations: Vec<(String, u32)>,
    entries: Vec<Entry>,
    /// How many of the entries are only read.
    pub borrowed: usize,
}

impl Slice {
    /// The slice that computes `nodes`, which are sorted.
    pub fn of(graph: &Graph, nodes: &[NodeId]) -> Result<Self> {
        let inputs = nodes.iter().flat_map(|&id| &graph[id].inputs).copied();
        let borrowed: BTreeSet<_> = inputs.filter(|id| nodes.binary_search(id).is_err()).collect();
        let mut slice =
            Self { operations: Vec::new(), entries: Vec::new(), borrowed: borrowed.len() };
        let (mut places, mut operations) = (HashMap::new(), HashMap::new());
        for (place, &id) in borrowed.iter().chain(nodes).enumerate() {
            let node = &graph[id];
            let next = operations.len() as u32;
            let operation = *operations.entry(Arc::as_ptr(&node.operation)).or_insert(next);
            if operation == next {
                let stage = serde_json::to_string(&node.operation.stage).map_err(|error| {
                    Error::new(format!("{} cannot be sent to a cluster: {error}", node.label))
                })?;
                slice.operations.push((stage, node.kind().version));
            }
            let inputs = if place < slice.borrowed { &[] } else { &*node.inputs };
            slice.entries.push(Entry {
                id,
                key: *node.key.as_bytes(),
                operation,
                label: node.label.clone(),
                vertices: node.vertices,
                inputs: inputs.iter().map(|input| places[input]).collect(),
            });
            places.insert(id, NodeId(place as u32));
        }
        Ok(slice)
    }

    /// The file is a checksum and then the slice.
    pub fn write(&self, path: &Path) -> Result<()> {
        let body = postcard::to_stdvec(self).map_err(Error::at(path))?;
        let bytes = [Key::of(&body).as_bytes(), &body[..]].concat();
        stage_cache::write_atomically(path, &bytes).map_err(Error::at(path))
    }

    pub fn read(path: &Path) -> Result<Self> {
        let bytes = std::fs::read(path).map_err(Error::at(path))?;
        let parts = bytes.split_first_chunk::<32>();
        let sound = parts.filter(|(checksum, body)| Key::of(body).as_bytes() == *checksum);
        let slice = sound.and_then(|(_, body)| postcard::from_bytes(body).ok());
        slice.ok_or_else(|| Error::at(path)("the file is damaged; submit again"))
    }

    /// The place in the whole plan of a node of [`Self::graph`].
    pub fn in_plan(&self, id: NodeId) -> NodeId {
        self.entries[id.index()].id
    }

    /// The nodes of [`Self::graph`] that the task computes.
    pub fn own(&self) -> impl Iterator<Item = NodeId> + use<> {
        (self.borrowed as u32..self.entries.len() as u32).map(NodeId)
    }

    /// Its graph, or else how this program differs from the one that planned it. Every key is
    /// derived again, so no result is stored under a key that means something else here.
    pub fn graph(&self) -> Result<Graph, String> {
        let operation = |(stage, planned): &(String, u32)| {
            let stage = serde_json::from_str(stage).map_err(|error| error.to_string())?;
            let operation = Operation::new(stage);
            let (name, version) = (operation.kind.name, operation.kind.version);
            if version != *planned {
                return Err(format!("the stage `{name}` has version {version}, not {planned}"));
            }
            Ok(operation)
        };
        let operations: Vec<_> = self.operations.iter().map(operation).collect::<Result<_, _>>()?;
        let mut graph = Graph::default();
        for (place, entry) in self.entries.iter().enumerate() {
            let (operation, key) =
                (&operations[entry.operation as usize], Key::from_bytes(entry.key));
            if place < self.borrowed {
                graph.borrow(operation, key, entry.label.clone(), entry.vertices);
            } else if graph.key(operation, &entry.inputs) == key {
                graph.add(operation, &entry.inputs, entry.label.clone());
            } else {
                return Err(format!("the stage `{}` has other parameters", operation.kind.name));
            }
        }
        Ok(graph)
    }
}

#[cfg(test)]
mod tests {
    use synthetic::Species;

    use super::*;
    use crate::stage::Stage;

    fn inspection() -> (Graph, Slice) {
        let mut graph = Graph::default();
        let figure = Stage::Figure { species: Species::ALL[0], variant: 0, pose: None };
        let shape = graph.add(&Operation::new(figure), &[], Label::default());
        let facts = graph.add(&Operation::new(Stage::Inspect), &[shape], Label::default());
        let slice = Slice::of(&graph, &[facts]).unwrap();
        (graph, slice)
    }

    #[test]
    fn a_slice_keeps_its_keys_and_may_not_compute_what_it_borrows() {
        let (whole, slice) = inspection();
        let part = slice.graph().unwrap();
        assert!(part.ids().all(|id| part[id].key == whole[slice.in_plan(id)].key));
        assert_eq!(part.ids().map(|id| part.is_borrowed(id)).collect::<Vec<_>>(), [true, false]);
    }

    #[test]
    fn another_stage_version_or_key_is_refused() {
        let (_, mut slice) = inspection();
        slice.entries[1].key[0] ^= 1;
        assert!(slice.graph().unwrap_err().contains("`inspect` has other parameters"));
        slice.operations[0].1 += 1;
        assert!(slice.graph().unwrap_err().contains("`figure` has version"));
    }
}
