//! Sets of shapes as nodes of the graph.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use dataset::TruthSource;

use super::Planner;
use super::catalogue::{Catalogue, Class, Entry, Source};
use super::graph::{Label, NodeId, Operation};
use super::selection::{Pick, select};
use crate::config::{Config, Mistake, SetConfig};
use crate::error::abridged;
use crate::stage::{InputFile, Stage, Tag};

/// A shape that an experiment uses.
#[derive(Debug)]
pub(crate) struct Subject {
    /// `dataset/shape`.
    pub name: Arc<str>,

    pub tag: Tag,
    pub shape: NodeId,
}

impl Subject {
    pub(super) fn label(&self) -> Label {
        Label { descriptor: None, shape: Some(self.name.clone()) }
    }

    /// Its name, marked if it is generated.
    pub fn marked_name(&self) -> String {
        format!("{}{}", self.name, if self.tag.generated { " (generated)" } else { "" })
    }
}

/// A transformed shape with its null shape and ground truth.
#[derive(Debug, Clone)]
pub(crate) struct Case {
    pub subject: Arc<Subject>,
    pub null: Arc<Subject>,
    pub frame: NodeId,
    pub placement: NodeId,
}

/// A shape that a set picked, with the null shape of its class.
#[derive(Debug, Clone)]
pub(crate) struct Member {
    pub subject: Arc<Subject>,
    pub null: NodeId,
}

/// The union of some sets: one role in a split.
#[derive(Debug, Default)]
pub(crate) struct Side {
    /// Tells sides apart when work on them is remembered.
    pub id: usize,
    pub members: Vec<Member>,
    /// The members that can be trained or tested on.
    pub cases: Vec<Case>,
}

impl Side {
    /// The cases' shapes and their nulls, each once.
    pub fn subjects(&self) -> impl Iterator<Item = &Arc<Subject>> {
        let mut seen = HashSet::new();
        self.cases
            .iter()
            .flat_map(|case| [&case.null, &case.subject])
            .filter(move |subject| seen.insert(subject.shape))
    }
}

impl Planner<'_> {
    /// The shapes of the sets called `names`.
    pub(super) fn side(&mut self, names: &[String], config: &Config) -> Result<Arc<Side>, Mistake> {
        let sets = names.iter().map(|name| &config.sets[name]);
        let identity: Vec<_> =
            sets.map(|set| (set.clone(), config.datasets[&set.dataset].clone())).collect();
        if let Some(side) = self.sides.get(&identity) {
            return Ok(side.clone());
        }
        let mut side = Side { id: self.fresh_side_id(), ..Side::default() };
        for (name, (set, dataset)) in names.iter().zip(&identity) {
            let key = (set.dataset.clone(), dataset.clone());
            if !self.catalogues.contains_key(&key) {
                let catalogue = Catalogue::open(&set.dataset, dataset)?;
                catalogue
                    .notes
                    .iter()
                    .for_each(|note| self.note(format!("dataset {}: {note}", set.dataset)));
                self.catalogues.insert(key.clone(), Arc::new(catalogue));
            }
            let catalogue = self.catalogues[&key].clone();
            let (picks, notes) =
                select(set, &catalogue).map_err(|mistake| mistake.under(&["sets", name]))?;
            notes.iter().for_each(|note| self.note(format!("set {name}: {note}")));
            self.hash_files(&picks)
                .map_err(|message| Mistake::new(&["datasets", &set.dataset, "path"], message))?;
            self.add_picks(set, &picks, &mut side);
        }
        // Sets may overlap, and a shape counts once.
        let (mut members, mut cases) = (HashSet::new(), HashSet::new());
        side.members
            .retain(|member| members.insert((member.subject.name.clone(), member.subject.shape)));
        side.cases.retain(|case| cases.insert((case.subject.name.clone(), case.placement)));
        Ok(self.sides.entry(identity).or_insert(Arc::new(side)).clone())
    }

    /// The part of `side` whose classes' null shapes pass `keep`.
    pub(super) fn part_of(&mut self, side: &Side, keep: impl Fn(NodeId) -> bool) -> Arc<Side> {
        let members = side.members.iter().filter(|member| keep(member.null)).cloned().collect();
        let cases = side.cases.iter().filter(|case| keep(case.null.shape)).cloned().collect();
        Arc::new(Side { id: self.fresh_side_id(), members, cases })
    }

    fn fresh_side_id(&mut self) -> usize {
        self.side_count += 1;
        self.side_count
    }

    fn hash_files(&mut self, picks: &[Pick<'_>]) -> Result<(), String> {
        let mut paths = HashSet::new();
        for entry in picks.iter().flat_map(|pick| [&pick.class.null, pick.entry]) {
            if let Source::File(shape) = &entry.source
                && !paths.contains(&shape.mesh)
            {
                paths.extend(mesh_io::mesh_files(&shape.mesh));
                let truth = shape.truth.iter().flat_map(TruthSource::files);
                paths.extend(
                    truth
                        .chain(shape.symmetry.iter().flat_map(|source| source.files()))
                        .map(Path::to_owned),
                );
            }
        }
        let mut paths: Vec<PathBuf> =
            paths.into_iter().filter(|path| !self.files.contains_key(path)).collect();
        paths.sort_unstable();
        for (hash, path) in self.hashes.hash_all(&paths).into_iter().zip(paths) {
            self.files.insert(path, hash.map_err(|error| error.to_string())?);
        }
        Ok(())
    }

    fn input_files(&self, paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Vec<InputFile> {
        let file = |path: &Path| InputFile { path: path.to_owned(), hash: self.files[path] };
        paths.into_iter().map(|path| file(path.as_ref())).collect()
    }

    fn add_picks(&mut self, set: &SetConfig, picks: &[Pick<'_>], side: &mut Side) {
        let mut nulls: HashMap<&str, (Arc<Subject>, NodeId)> = HashMap::new();
        let mut unlabelled = Vec::new();
        for &Pick { class, entry, generated } in picks {
            let (null, frame) =
                nulls.entry(&class.name).or_insert_with(|| self.add_null(set, class)).clone();
            let mut subject = self.add_entry(set, class, entry);
            let mut placement = entry.truth().map(|truth| {
                let stage = Stage::Placement { files: self.input_files(truth.files()), truth };
                self.graph.add(
                    &Operation::new(stage),
                    &[null.shape, subject.shape],
                    subject.label(),
                )
            });
            if let Some((transformation, strength)) = generated {
                let name =
                    format!("{}/{}.{transformation}.{}", set.dataset, class.name, strength.get())
                        .into();
                let tag = Tag {
                    class: class.name.clone(),
                    transformation: transformation.to_string(),
                    strength: strength.get(),
                    generated: true,
                };
                let mut copy = Subject { name, tag, shape: subject.shape };
                let stage = Stage::Transform {
                    transformation,
                    strength,
                    seed: set.seed,
                    subdivide: set.subdivide,
                };
                copy.shape = self.graph.add(&Operation::new(stage), &[subject.shape], copy.label());
                let derived = Operation::new(Stage::DerivedPlacement);
                placement = placement
                    .map(|base| self.graph.add(&derived, &[copy.shape, base], copy.label()));
                subject = Arc::new(copy);
            }
            side.members.push(Member { subject: subject.clone(), null: null.shape });
            // The null shape is matched to itself only where that is asked for by name.
            let wanted = subject.tag.transformation != dataset::Shape::NULL
                || !set.transformations.is_empty();
            match placement {
                Some(placement) if wanted => {
                    side.cases.push(Case { subject, null, frame, placement })
                }
                Some(_) => {}
                None => unlabelled.push(entry.name.as_str()),
            }
        }
        if !unlabelled.is_empty() {
            self.note(format!(
                "dataset {}: without ground truth, so not trained or tested on: {}",
                set.dataset,
                abridged(&unlabelled, 5)
            ));
        }
    }

    fn add_null(&mut self, set: &SetConfig, class: &Class) -> (Arc<Subject>, NodeId) {
        let null = self.add_entry(set, class, &class.null);
        let symmetry = match &class.null.source {
            Source::File(shape) => shape.symmetry.clone(),
            Source::Figure { .. } => None,
        };
        let files = self.input_files(symmetry.iter().flat_map(|source| source.files()));
        let frame = self.graph.add(
            &Operation::new(Stage::Frame { symmetry, files }),
            &[null.shape],
            null.label(),
        );
        (null, frame)
    }

    fn add_entry(&mut self, set: &SetConfig, class: &Class, entry: &Entry) -> Arc<Subject> {
        let stage = match entry.source {
            Source::File(ref shape) => Stage::Mesh {
                path: shape.mesh.clone(),
                files: self.input_files(mesh_io::mesh_files(&shape.mesh)),
            },
            Source::Figure { species, variant, pose } => Stage::Figure { species, variant, pose },
        };
        let generated = matches!(stage, Stage::Figure { .. });
        let tag = Tag {
            class: class.name.clone(),
            transformation: entry.transformation.clone(),
            strength: entry.strength,
            generated,
        };
        let name: Arc<str> = format!("{}/{}", set.dataset, entry.name).into();
        let shape = self.graph.add(
            &Operation::new(stage),
            &[],
            Label { descriptor: None, shape: Some(name.clone()) },
        );
        Arc::new(Subject { name, tag, shape })
    }
}
