//! The stages that measure a model and show it on shapes.

use std::collections::HashMap;
use std::sync::Arc;

use sampler::Purpose;
use synthetic::Transformation;

use super::Planner;
use super::graph::{Label, NodeId, Operation};
use super::sides::{Case, Subject};
use super::spectra::Request;
use super::split::Role;
use super::training::{Job, protocol};
use crate::config::{EvaluationConfig, GalleryConfig};
use crate::stage::{GallerySpec, Stage};

/// The most shapes side by side in a gallery.
const MOST_COLUMNS: usize = 6;

/// A descriptor's row in a gallery.
pub(super) struct Row<'a> {
    pub name: Arc<str>,
    pub label: &'a str,
    pub model: NodeId,
    pub request: Request,
}

impl Planner<'_> {
    /// The model's score on each test case. Every descriptor meets the same samples, from `seed`.
    pub(super) fn scores(&mut self, job: &Job<'_>, model: NodeId, seed: u64) -> Arc<[NodeId]> {
        let (role, evaluation) = (&job.fold.test, job.evaluation);
        self.remembered(
            format!("scores {:?} {model:?} {seed} {evaluation:?}", role.id()),
            |planner| {
                let EvaluationConfig { queries, match_radius, distance, geodesic_error, .. } =
                    *evaluation;
                let triplets = planner.samples(
                    role,
                    Stage::Triplets(protocol(
                        evaluation,
                        evaluation.triplets,
                        Purpose::Test,
                        seed,
                        role,
                    )),
                );
                let [uniform, geodesics, describe, farthest, score] = [
                    Stage::Queries { seed, queries, match_radius },
                    Stage::Geodesics,
                    Stage::Describe,
                    Stage::Farthest { queries, match_radius, distance },
                    Stage::Score { distance, geodesic_error },
                ]
                .map(Operation::new);
                let mut described: HashMap<NodeId, NodeId> = HashMap::new();
                let mut descriptor = |planner: &mut Self, subject: &Subject| {
                    *described.entry(subject.shape).or_insert_with(|| {
                        let spectrum = planner.spectrum(subject, job.request);
                        planner.graph.add(
                            &describe,
                            &[model, spectrum],
                            job.label(Some(&subject.name)),
                        )
                    })
                };
                let mut by_class: HashMap<NodeId, Vec<NodeId>> = HashMap::new();
                let nodes =
                    role.cases().zip(triplets.iter()).map(|((case, strangers), &triplets)| {
                        let mut inputs = vec![
                            model,
                            planner.spectrum(&case.subject, job.request),
                            case.placement,
                            triplets,
                        ];
                        inputs.extend(&*by_class.entry(case.frame).or_insert_with(|| {
                            let null = descriptor(planner, &case.null);
                            let graph = &mut planner.graph;
                            let uniform = graph.add(&uniform, &[case.frame], case.null.label());
                            let fields = geodesic_error.then(|| {
                                graph.add(&geodesics, &[case.frame, uniform], case.null.label())
                            });
                            let farthest = graph.add(
                                &farthest,
                                &[case.frame, null],
                                job.label(Some(&case.null.name)),
                            );
                            [uniform].into_iter().chain(fields).chain([null, farthest]).collect()
                        }));
                        inputs
                            .extend(strangers.into_iter().map(|other| descriptor(planner, other)));
                        planner.graph.add(&score, &inputs, job.label(Some(&case.subject.name)))
                    });
                nodes.collect()
            },
        )
    }

    /// A picture of the first test class: its null shape beside either a pose and another class, or
    /// each of its other transformations.
    pub(super) fn gallery(
        &mut self,
        config: &GalleryConfig,
        rows: &[Row<'_>],
        role: &Role,
        evaluation: &EvaluationConfig,
        of_poses: bool,
    ) -> Option<NodeId> {
        let (first, strangers) = role.cases().next().filter(|_| !rows.is_empty())?;
        let mut cases: Vec<&Case> =
            role.side.cases.iter().filter(|case| case.frame == first.frame).collect();
        cases.sort_by_key(|case| case.subject.tag.strength.abs_diff(config.strength));
        let mut shown: Vec<&Case> = Vec::new();
        for case in cases {
            let transformation = &case.subject.tag.transformation;
            if (transformation == Transformation::Isometry.name()) == of_poses
                && shown.iter().all(|other| other.subject.tag.transformation != *transformation)
            {
                shown.push(case);
            }
        }
        let caption = |text: String, subject: &Subject| {
            text + if subject.tag.generated { " (generated)" } else { "" }
        };
        let mut columns = vec![(
            caption(format!("{}, null", first.null.tag.class), &first.null),
            &first.null,
            None,
        )];
        for Case { subject, placement, .. } in shown.into_iter().take(MOST_COLUMNS - 1) {
            let text = format!("{} {}", subject.tag.transformation, subject.tag.strength);
            columns.push((caption(text, subject), subject, Some(*placement)));
        }
        let stranger = strangers.into_iter().next().filter(|_| of_poses);
        columns
            .extend(stranger.map(|other| (caption(other.tag.class.clone(), other), other, None)));

        let mut inputs: Vec<NodeId> = columns
            .iter()
            .flat_map(|(_, subject, placement)| [subject.shape].into_iter().chain(*placement))
            .collect();
        let describe = Operation::new(Stage::Describe);
        for row in rows {
            for (_, subject, _) in &columns {
                let spectrum = self.spectrum(subject, row.request);
                inputs.push(self.graph.add(
                    &describe,
                    &[row.model, spectrum],
                    Label { descriptor: Some(row.name.clone()), ..subject.label() },
                ));
            }
        }
        let spec = GallerySpec {
            rows: rows.iter().map(|row| row.label.to_owned()).collect(),
            columns: columns
                .into_iter()
                .map(|(label, _, placement)| (label, placement.is_some()))
                .collect(),
            direction: config.direction,
            inset: config.inset.get(),
            distance: evaluation.distance,
        };
        Some(self.graph.add(&Operation::new(Stage::Gallery(spec)), &inputs, first.null.label()))
    }
}
