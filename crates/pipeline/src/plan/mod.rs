//! From a checked experiment to a graph of stages, before any work is done.
//!
//! Every key follows from file hashes and parameters, so the whole plan is known in advance.

mod catalogue;
pub(crate) mod graph;
mod selection;
mod sides;
mod spectra;
mod split;
mod testing;
mod training;

use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use descriptor::Model;
use stage_cache::{FileHashes, Key};

pub(crate) use sides::{Side, Subject};
pub(crate) use split::Fold;

use crate::config::{DatasetConfig, Descriptor, Experiment, Kind, Mistake, Point, SetConfig};
use crate::error::{Error, Result};
use crate::stage::Stage;
use catalogue::Catalogue;
use graph::{Graph, Label, NodeId, Operation};
use spectra::{Request, Spectra};
use testing::Row;
use training::Job;

/// The most stages that a plan may have; they take about 6 GB.
const MOST_STAGES: usize = 20_000_000;

/// One descriptor at one point of the sweep.
#[derive(Debug)]
pub(crate) struct Evaluation {
    pub point: usize,
    /// Its place among the point's descriptors.
    pub descriptor: usize,
    pub folds: Arc<[Fold]>,
    /// The model of each fold, for each repeat in turn.
    pub models: Vec<NodeId>,
    pub summary: NodeId,
}

/// A shape, the roles that it plays, and the node that describes its mesh.
#[derive(Debug)]
pub(crate) struct Listed {
    pub subject: Arc<Subject>,
    pub roles: Vec<&'static str>,
    pub facts: NodeId,
    /// For a null shape, its diameter and mirror map.
    pub frame: Option<NodeId>,
}

#[derive(Debug)]
pub(crate) struct Plan {
    pub graph: Graph,
    pub evaluations: Vec<Evaluation>,
    pub shapes: Vec<Listed>,
    pub galleries: Vec<(&'static str, NodeId)>,
    pub files: BTreeMap<PathBuf, Key>,
    /// What could not be done as asked.
    pub notes: Vec<String>,
}

struct Planner<'a> {
    graph: Graph,
    hashes: &'a mut FileHashes,
    files: HashMap<PathBuf, Key>,
    notes: Vec<String>,
    spectra: Spectra,
    given: HashMap<String, (Request, Arc<Operation>)>,
    catalogues: HashMap<(String, DatasetConfig), Arc<Catalogue>>,
    sides: HashMap<Vec<(SetConfig, DatasetConfig)>, Arc<Side>>,
    side_count: usize,
    folds: HashMap<([usize; 5], bool), Arc<[Fold]>>,
    /// Lists of nodes by a description of all that they depend on. A sweep point then costs time
    /// only for the stages that it does not share.
    remembered: HashMap<String, Arc<[NodeId]>>,
}

impl Plan {
    /// Plans `experiment`. `spectra` are the keys of the spectra that are already stored.
    pub fn new(
        experiment: &Experiment,
        spectra: &HashSet<Key>,
        hashes: &mut FileHashes,
    ) -> Result<Self> {
        let explain = |point: &Point, mistake: Mistake| {
            experiment.layers.at(&experiment.axes, &point.places).explain(&mistake)
        };
        let mut given = HashMap::new();
        for point in &experiment.points {
            for Descriptor { name, settings, .. } in
                point.descriptors.iter().filter(|descriptor| descriptor.kind == Kind::Model)
            {
                if !given.contains_key(&settings.model) {
                    let wrong = |error| {
                        explain(point, Mistake::new(&["descriptors", name, "model"], error))
                    };
                    let model = load_model(&settings.model).map_err(wrong)?;
                    let request = Request {
                        preparation: model.preparation(),
                        eigenpairs: model.sampling().eigenpairs,
                        exact: model.reads_local_geometry(),
                    };
                    given.insert(
                        settings.model.clone(),
                        (request, Operation::new(Stage::Given(model.into()))),
                    );
                }
            }
        }
        let requests = experiment
            .points
            .iter()
            .flat_map(|point| &point.descriptors)
            .map(|descriptor| request(descriptor, &given));
        let mut planner = Planner {
            graph: Graph::default(),
            hashes,
            files: HashMap::new(),
            notes: Vec::new(),
            spectra: Spectra::new(spectra, requests),
            given,
            catalogues: HashMap::new(),
            sides: HashMap::new(),
            side_count: 0,
            folds: HashMap::new(),
            remembered: HashMap::new(),
        };
        let mut evaluations = Vec::new();
        for (index, point) in experiment.points.iter().enumerate() {
            for descriptor in 0..point.descriptors.len() {
                evaluations.push(
                    planner
                        .evaluation(point, index, descriptor)
                        .map_err(|mistake| explain(point, mistake))?,
                );
            }
        }
        let galleries = planner.galleries(&experiment.points[0], &evaluations);
        let shapes = planner.listing(&evaluations);
        let Planner { graph, files, notes, .. } = planner;
        Ok(Self {
            graph,
            evaluations,
            shapes,
            galleries,
            files: files.into_iter().collect(),
            notes,
        })
    }

    /// The nodes that the report reads.
    pub fn roots(&self) -> Vec<NodeId> {
        let evaluations = self
            .evaluations
            .iter()
            .flat_map(|evaluation| evaluation.models.iter().copied().chain([evaluation.summary]));
        let shapes =
            self.shapes.iter().flat_map(|listed| [listed.facts].into_iter().chain(listed.frame));
        evaluations.chain(shapes).chain(self.galleries.iter().map(|&(_, node)| node)).collect()
    }
}

/// A built-in descriptor by name, or else the model in the file of that name.
pub fn load_model(name: &str) -> Result<Model> {
    if let Some(model) = Model::built_in(name) {
        return Ok(model);
    }
    let path = Path::new(name);
    if !path.exists() {
        let hint = crate::error::suggest(
            &path.file_name().unwrap_or_default().to_string_lossy(),
            Model::BUILT_IN,
        );
        return Err(Error::at(path)(format!(
            "neither a model file nor a built-in descriptor; {hint}"
        )));
    }
    Model::from_json(&mesh_io::read_text(path).map_err(Error::new)?).map_err(Error::at(path))
}

fn request(descriptor: &Descriptor, given: &HashMap<String, (Request, Arc<Operation>)>) -> Request {
    match descriptor.kind {
        Kind::Model => given[&descriptor.settings.model].0,
        _ => Request {
            preparation: descriptor.spectrum.preparation(),
            eigenpairs: descriptor.spectrum.eigenpairs,
            exact: descriptor.reads_local_geometry(),
        },
    }
}

impl Planner<'_> {
    fn note(&mut self, note: String) {
        if !self.notes.contains(&note) {
            self.notes.push(note);
        }
    }

    fn spectrum(&mut self, subject: &Subject, request: Request) -> NodeId {
        self.spectra.node(&mut self.graph, subject, request)
    }

    fn remembered(
        &mut self,
        description: String,
        plan: impl FnOnce(&mut Self) -> Arc<[NodeId]>,
    ) -> Arc<[NodeId]> {
        if let Some(nodes) = self.remembered.get(&description) {
            return nodes.clone();
        }
        let nodes = plan(self);
        self.remembered.entry(description).or_insert(nodes).clone()
    }

    fn evaluation(
        &mut self,
        point: &Point,
        index: usize,
        place: usize,
    ) -> Result<Evaluation, Mistake> {
        let (config, descriptor) = (&point.config, &point.descriptors[place]);
        let folds = self.folds(&descriptor.split, config)?;
        let (name, request): (Arc<str>, _) =
            (descriptor.name.as_str().into(), request(descriptor, &self.given));
        let (mut models, mut scores) = (Vec::new(), Vec::new());
        for fold in folds.iter() {
            let mut repeats = Vec::new();
            for repeat in 0..config.repeats.into() {
                if self.graph.len() > MOST_STAGES {
                    return Err(Mistake::new(
                        &["sweep"],
                        format!("the plan exceeds {MOST_STAGES} stages; split the sweep"),
                    ));
                }
                let job = Job {
                    descriptor,
                    name: name.clone(),
                    request,
                    evaluation: &config.evaluation,
                    fold,
                    repeat,
                };
                let model = self.model(&job);
                models.push(model);
                repeats.push(self.scores(&job, model, config.sampler.seed.wrapping_add(repeat)));
            }
            scores.extend(
                (0..fold.test.side.cases.len())
                    .flat_map(|case| repeats.iter().map(move |scores| scores[case])),
            );
        }
        let shapes = folds
            .iter()
            .flat_map(|fold| &fold.test.side.cases)
            .map(|case| case.subject.tag.clone())
            .collect();
        let summary = Operation::new(Stage::Summary { shapes, repeats: config.repeats as usize });
        let summary =
            self.graph.add(&summary, &scores, Label { descriptor: Some(name), shape: None });
        Ok(Evaluation { point: index, descriptor: place, folds, models, summary })
    }

    /// Pictures show the first point of a sweep, and its first fold and repeat.
    fn galleries(
        &mut self,
        point: &Point,
        evaluations: &[Evaluation],
    ) -> Vec<(&'static str, NodeId)> {
        let report = &point.config.report;
        let mut galleries = Vec::new();
        for (name, config, of_poses) in [
            ("distance_maps", &report.distance_maps, true),
            ("transformations", &report.transformations, false),
        ] {
            let row = |name: &String| {
                let (descriptor, evaluation) = point
                    .descriptors
                    .iter()
                    .zip(evaluations)
                    .find(|(descriptor, _)| descriptor.name == *name)?;
                Some(Row {
                    name: name.as_str().into(),
                    label: &descriptor.label,
                    model: evaluation.models[0],
                    request: request(descriptor, &self.given),
                })
            };
            let rows: Vec<Row<'_>> = config.descriptors.iter().filter_map(row).collect();
            let node = self.gallery(
                config,
                &rows,
                &evaluations[0].folds[0].test,
                &point.config.evaluation,
                of_poses,
            );
            galleries.extend(node.map(|node| (name, node)));
        }
        galleries
    }

    fn listing(&mut self, evaluations: &[Evaluation]) -> Vec<Listed> {
        let inspect = Operation::new(Stage::Inspect);
        let (mut listed, mut places, mut seen) =
            (Vec::<Listed>::new(), HashMap::new(), HashSet::new());
        for Fold { train, validation, test, .. } in
            evaluations.iter().flat_map(|evaluation| evaluation.folds.iter())
        {
            let own_validation = Some(("validation", &validation.side, false))
                .filter(|_| validation.side.id != train.side.id);
            let sides = [
                ("train", &train.side, false),
                ("train negative", &train.negatives, true),
                ("test", &test.side, false),
                ("test negative", &test.negatives, true),
            ];
            for (role, side, as_negatives) in sides
                .into_iter()
                .chain(own_validation)
                .filter(|(role, side, _)| seen.insert((*role, side.id)))
            {
                let uses: Vec<(&Arc<Subject>, Option<NodeId>)> = match as_negatives {
                    true => side.members.iter().map(|member| (&member.subject, None)).collect(),
                    false => side
                        .cases
                        .iter()
                        .flat_map(|case| [(&case.null, Some(case.frame)), (&case.subject, None)])
                        .collect(),
                };
                for (subject, frame) in uses {
                    let place =
                        *places.entry((subject.name.clone(), subject.shape)).or_insert_with(|| {
                            let facts = self.graph.add(&inspect, &[subject.shape], subject.label());
                            listed.push(Listed {
                                subject: subject.clone(),
                                roles: Vec::new(),
                                facts,
                                frame: None,
                            });
                            listed.len() - 1
                        });
                    let entry = &mut listed[place];
                    entry.frame = entry.frame.or(frame);
                    if !entry.roles.contains(&role) {
                        entry.roles.push(role);
                    }
                }
            }
        }
        listed
    }
}
