//! The graph under construction, and what planning it has found so far.

use std::any::Any;
use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};

use core_spectral::Eigenvalues;
use descriptor::Preparation;
use engine::{Extents, Graph, InputFile, Node, Operation};
use stage_cache::{FileHashes, Key};

use crate::inspect::{Facts, Inspect};
use crate::subject::{Side, Subject};
use crate::surface::{Shape, Solve, StoredSpectrum, TakeEigenvalues};

/// The spectrum that a descriptor needs of every shape.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Request {
    /// Which Laplacian.
    pub preparation: Preparation,
    /// How many of its eigenpairs.
    pub eigenpairs: usize,
    /// Whether local geometry is read. That of a larger spectrum differs, and would not do.
    pub exact: bool,
}

/// Adds shapes and their spectra to a graph.
pub struct Planner<'a> {
    /// A task adds its own stages here.
    pub graph: Graph,
    /// What cannot be done as asked, and what stands in for it.
    pub notes: Vec<String>,
    /// The user's files that the graph reads, with their hashes.
    pub files: BTreeMap<PathBuf, Key>,
    hashes: &'a mut FileHashes,
    extents: Extents,
    solvers: HashMap<Request, Operation<Solve>>,
    spectra: HashMap<(Node<Shape>, Request), Node<StoredSpectrum>>,
    pub(crate) side_count: usize,
    remembered: HashMap<String, Box<dyn Any>>,
}

impl<'a> Planner<'a> {
    /// A planner with an empty graph.
    pub fn new(hashes: &'a mut FileHashes, extents: Extents) -> Self {
        Self {
            graph: Graph::default(),
            notes: Vec::new(),
            files: BTreeMap::new(),
            hashes,
            extents,
            solvers: HashMap::new(),
            spectra: HashMap::new(),
            side_count: 0,
            remembered: HashMap::new(),
        }
    }

    /// Adds a note, unless it is there.
    pub fn note(&mut self, note: String) {
        if !self.notes.contains(&note) {
            self.notes.push(note);
        }
    }

    /// What `plan` gave when it was first called under this description, which must cover all that
    /// it depends on. A sweep point then costs time only for the stages that it does not share.
    pub fn remembered<T: Clone + 'static>(
        &mut self,
        description: String,
        plan: impl FnOnce(&mut Self) -> T,
    ) -> T {
        if let Some(known) = self.remembered.get(&description).and_then(|any| any.downcast_ref()) {
            return T::clone(known);
        }
        let planned = plan(self);
        self.remembered.insert(description, Box::new(planned.clone()));
        planned
    }

    /// Hashes those of `paths` that are new, side by side.
    pub fn hash_files(&mut self, paths: impl IntoIterator<Item = PathBuf>) -> Result<(), String> {
        let mut paths =
            Vec::from_iter(paths.into_iter().filter(|path| !self.files.contains_key(path)));
        paths.sort_unstable();
        for (hash, path) in self.hashes.hash_all(&paths).into_iter().zip(paths) {
            self.files.insert(path, hash.map_err(|error| error.to_string())?);
        }
        Ok(())
    }

    /// Files for a stage to read.
    ///
    /// # Panics
    /// Unless they have been through [`hash_files`](Self::hash_files).
    pub fn input_files(&self, paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Vec<InputFile> {
        let file = |path: &Path| InputFile { path: path.to_owned(), hash: self.files[path] };
        paths.into_iter().map(|path| file(path.as_ref())).collect()
    }

    fn solver(&mut self, request: Request) -> Operation<Solve> {
        let Request { preparation, eigenpairs, exact } = request;
        let local = exact && preparation.conditioning.intrinsic_delaunay;
        let solve = || Operation::new(Solve::new(preparation, eigenpairs, local));
        self.solvers.entry(request).or_insert_with(solve).clone()
    }

    /// Announces a request. Announce all before the first [`spectrum`](Self::spectrum), so that the
    /// largest serves them all.
    pub fn expect(&mut self, request: Request) -> engine::Result<()> {
        let solver = self.solver(request);
        self.extents.expect(&solver)
    }

    /// The spectrum of `subject` that serves `request`.
    pub fn spectrum(&mut self, subject: &Subject, request: Request) -> Node<StoredSpectrum> {
        if let Some(&known) = self.spectra.get(&(subject.shape, request)) {
            return known;
        }
        let (solver, label) = (self.solver(request), subject.label());
        let spectrum = match request.exact {
            true => self.graph.add(&solver, subject.shape, label),
            false => self.extents.at_least(&mut self.graph, &solver, subject.shape, label),
        };
        self.spectra.insert((subject.shape, request), spectrum);
        spectrum
    }

    /// The eigenvalues of the cases of `side` and of their null shapes.
    pub fn eigenvalues(&mut self, side: &Side, request: Request) -> Vec<Node<Eigenvalues>> {
        self.remembered(format!("eigenvalues {} {request:?}", side.id), |planner| {
            side.subjects().map(|subject| planner.eigenvalues_of(subject, request)).collect()
        })
    }

    /// The eigenvalues of one shape.
    pub fn eigenvalues_of(&mut self, subject: &Subject, request: Request) -> Node<Eigenvalues> {
        let spectrum = self.spectrum(subject, request);
        self.graph.add(&Operation::new(TakeEigenvalues), spectrum, subject.label())
    }

    /// The counts and the defects of one shape.
    pub fn facts(&mut self, subject: &Subject) -> Node<Facts> {
        self.graph.add(&Operation::new(Inspect), subject.shape, subject.label())
    }
}
