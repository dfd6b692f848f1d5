//! Which stored or planned spectrum serves a request.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use descriptor::Preparation;
use stage_cache::Key;

use super::graph::{Family, Graph, NodeId, Operation, split_spectrum_key};
use super::sides::Subject;
use crate::stage::Stage;

/// The spectrum that a descriptor needs of every shape.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Request {
    pub preparation: Preparation,
    pub eigenpairs: usize,
    /// Whether a larger spectrum would not do, since its local geometry differs.
    pub exact: bool,
}

pub(super) struct Spectra {
    stored: HashMap<Family, Vec<usize>>,
    /// The most eigenpairs that any point of the experiment needs of each Laplacian.
    largest: HashMap<Preparation, usize>,
    operations: HashMap<Request, Arc<Operation>>,
    nodes: HashMap<(NodeId, Request), NodeId>,
}

impl Spectra {
    pub fn new(keys: &HashSet<Key>, requests: impl Iterator<Item = Request>) -> Self {
        let (mut stored, mut largest): (HashMap<_, Vec<_>>, _) = (HashMap::new(), HashMap::new());
        for (family, size) in keys.iter().copied().map(split_spectrum_key) {
            stored.entry(family).or_default().push(size);
        }
        for Request { preparation, eigenpairs, .. } in requests {
            let most = largest.entry(preparation).or_insert(0);
            *most = eigenpairs.max(*most);
        }
        Self { stored, largest, operations: HashMap::new(), nodes: HashMap::new() }
    }

    /// The smallest stored spectrum that is large enough, or else the one that serves the whole
    /// experiment. What reads it is keyed by the spectrum that it really read.
    pub fn node(&mut self, graph: &mut Graph, subject: &Subject, request: Request) -> NodeId {
        let mut operation = |eigenpairs| {
            let new =
                || Operation::new(Stage::Spectrum { preparation: request.preparation, eigenpairs });
            self.operations.entry(Request { eigenpairs, ..request }).or_insert_with(new).clone()
        };
        *self.nodes.entry((subject.shape, request)).or_insert_with(|| {
            let (family, _) =
                split_spectrum_key(graph.key(&operation(request.eigenpairs), &[subject.shape]));
            let sizes = self.stored.get(&family).into_iter().flatten().copied();
            let stored = sizes.filter(|&size| size >= request.eigenpairs).min();
            let size = match request.exact {
                true => request.eigenpairs,
                false => stored.unwrap_or(self.largest[&request.preparation]),
            };
            graph.add(&operation(size), &[subject.shape], subject.label())
        })
    }
}
