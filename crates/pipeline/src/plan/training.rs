//! The stages that lead to each kind of model.

use std::sync::Arc;

use descriptor::Step;
use learner::{Penalty, Schedule};
use sampler::{Fraction, Purpose, TripletPlan};

use super::Planner;
use super::graph::{Label, NodeId, Operation};
use super::spectra::Request;
use super::split::{Fold, Role};
use crate::config::{Alpha, Descriptor, EvaluationConfig, Kind, Transform};
use crate::stage::{BankSpec, Family, Stage};

/// Validation draws this many times fewer triplets than training.
const VALIDATION_SHARE: usize = 5;

/// Shares `triplets` among the cases of `role`, rounding up.
fn sizes(triplets: usize, references: usize, role: &Role) -> (usize, usize) {
    let each = triplets.div_ceil(role.side.cases.len()).max(1);
    (references.min(each), each.div_ceil(references.min(each)))
}

/// The triplets of the protocol, which no descriptor's own settings can change.
pub(super) fn protocol(
    evaluation: &EvaluationConfig,
    triplets: usize,
    purpose: Purpose,
    seed: u64,
    role: &Role,
) -> TripletPlan {
    let (references, per_reference) = sizes(triplets, evaluation.references, role);
    TripletPlan {
        seed,
        purpose,
        references,
        per_reference,
        positive_radius: evaluation.positive_radius,
        negative_radius: evaluation.negative_radius,
        exact_positives: evaluation.exact_positives,
        other_class_negatives: evaluation.other_class_negatives,
        near_negatives: Fraction::of(0.0),
        near_radius: Fraction::of(0.0),
    }
}

/// One descriptor on one fold.
pub(super) struct Job<'a> {
    pub descriptor: &'a Descriptor,
    pub name: Arc<str>,
    pub request: Request,
    pub evaluation: &'a EvaluationConfig,
    pub fold: &'a Fold,
    /// Added to every seed.
    pub repeat: u64,
}

impl Job<'_> {
    pub fn label(&self, shape: Option<&Arc<str>>) -> Label {
        Label { descriptor: Some(self.name.clone()), shape: shape.cloned() }
    }
}

impl Planner<'_> {
    /// The node whose output is the job's model.
    pub(super) fn model(&mut self, job: &Job<'_>) -> NodeId {
        let Descriptor { kind, settings, sampler, .. } = job.descriptor;
        if *kind == Kind::Model {
            return self.graph.add(&self.given[&settings.model].1, &[], job.label(None));
        }
        let basis = self.filters(job);
        let seed = sampler.seed.wrapping_add(job.repeat);
        let (dimensions, weighting) = (settings.dimensions, settings.weighting);
        let penalty = Penalty { ridge: settings.ridge, smoothness: settings.smoothness };
        let stage = match (kind, settings.alpha) {
            (Kind::Network, _) => return self.network(job, basis, seed),
            (Kind::Lda, _) => Stage::Lda { dimensions, penalty },
            (Kind::ClosedForm, Alpha::Fixed(alpha)) => {
                Stage::Fit { alpha, dimensions, weighting, penalty }
            }
            (Kind::ClosedForm, Alpha::Chosen(_)) => Stage::Candidates {
                alphas: settings.alphas.clone(),
                dimensions,
                weighting,
                penalty,
            },
            _ => return basis,
        };
        let (references, per_reference) =
            sizes(sampler.triplets, sampler.references, &job.fold.train);
        let plan = TripletPlan {
            seed,
            purpose: Purpose::Training,
            references,
            per_reference,
            positive_radius: sampler.positive_radius,
            negative_radius: sampler.negative_radius,
            exact_positives: sampler.exact_positives,
            other_class_negatives: sampler.other_class_negatives,
            near_negatives: sampler.near_negatives,
            near_radius: sampler.near_radius,
        };
        let moments =
            self.on_each_case(job, &job.fold.train, basis, Stage::Triplets(plan), Stage::Moments);
        let covariances =
            self.graph.add(&Operation::new(Stage::Covariances), &moments, job.label(None));
        let fitted = self.graph.add(&Operation::new(stage), &[basis, covariances], job.label(None));
        let (Kind::ClosedForm, Alpha::Chosen(goal)) = (kind, settings.alpha) else { return fitted };

        let role = &job.fold.validation;
        let plan = protocol(
            job.evaluation,
            sampler.triplets / VALIDATION_SHARE,
            Purpose::Validation,
            seed,
            role,
        );
        let validate = Stage::Validate { distance: job.evaluation.distance };
        let validations = self.on_each_case(job, role, fitted, Stage::Triplets(plan), validate);
        self.graph.add(
            &Operation::new(Stage::Select { goal }),
            &[&[fitted], &validations[..]].concat(),
            job.label(None),
        )
    }

    fn filters(&mut self, job: &Job<'_>) -> NodeId {
        let Descriptor { kind, settings, spectrum, .. } = job.descriptor;
        let family = match kind {
            Kind::Hks => Family::Hks,
            Kind::Wks => Family::Wks { width: settings.width, margin: settings.margin },
            Kind::SiHks => Family::SiHks,
            Kind::Gps => Family::Gps,
            _ => Family::Splines { basis: settings.basis, unit_sum: settings.unit_sum },
        };
        let transform = match settings.transform {
            _ if matches!(kind, Kind::SiHks | Kind::Gps) => None,
            Transform::None => None,
            Transform::Log => Some(Step::Logarithm { floor: settings.log_floor }),
            Transform::UnitLength => Some(Step::UnitLength),
        };
        let spec = BankSpec {
            preparation: spectrum.preparation(),
            spectrum: spectrum.sampling(),
            family,
            filters: if kind.is_learned() { settings.basis_size } else { settings.dimensions },
            nu_max_percentile: settings.nu_max_percentile,
            steps: transform.into_iter().chain(job.descriptor.local_steps()).collect(),
        };
        let side = &job.fold.train.side;
        let eigenvalues = match kind {
            Kind::Gps => Arc::default(),
            _ => self.remembered(format!("eigenvalues {} {:?}", side.id, job.request), |planner| {
                let operation = Operation::new(Stage::Eigenvalues);
                let node = |subject: &Arc<super::Subject>| {
                    let spectrum = planner.spectrum(subject, job.request);
                    planner.graph.add(&operation, &[spectrum], subject.label())
                };
                side.subjects().map(node).collect()
            }),
        };
        self.graph.add(&Operation::new(Stage::Filters(spec)), &eigenvalues, job.label(None))
    }

    fn network(&mut self, job: &Job<'_>, basis: NodeId, seed: u64) -> NodeId {
        let Descriptor { settings, sampler, .. } = job.descriptor;
        let matches = Stage::Matches {
            seed,
            matches: settings.matches,
            negative_radius: sampler.negative_radius,
            by_vertex: settings.by_vertex,
        };
        let examples = Stage::Examples { frequency_jitter: settings.frequency_jitter };
        let examples = self.on_each_case(job, &job.fold.train, basis, matches, examples);
        let schedule = Schedule {
            seed,
            dimensions: settings.dimensions,
            hidden: settings.hidden.clone(),
            steps: settings.steps,
            batch: settings.batch,
            salience_reach: settings.salience_reach,
            salience: settings.salience,
            local: settings.local,
            learning_rate: settings.learning_rate,
            weight_decay: settings.weight_decay,
            verification: settings.verification,
            threshold: settings.threshold,
            match_radius: settings.match_radius,
            positive_radius: sampler.positive_radius,
            strangers: sampler.other_class_negatives,
        };
        self.graph.add(
            &Operation::new(Stage::Train(schedule)),
            &[&[basis], &examples[..]].concat(),
            job.label(None),
        )
    }

    /// Draws `sample` on each case of `role`.
    pub(super) fn samples(&mut self, role: &Role, sample: Stage) -> Arc<[NodeId]> {
        self.remembered(format!("samples {:?} {sample:?}", role.id()), |planner| {
            let operation = Operation::new(sample);
            let nodes = role.cases().map(|(case, strangers)| {
                let inputs: Vec<_> = [case.frame, case.placement]
                    .into_iter()
                    .chain(strangers.iter().map(|other| other.shape))
                    .collect();
                planner.graph.add(&operation, &inputs, case.subject.label())
            });
            nodes.collect()
        })
    }

    /// Runs `stage` on `model`, each case's `sample`, and the spectra that the sample touches.
    fn on_each_case(
        &mut self,
        job: &Job<'_>,
        role: &Role,
        model: NodeId,
        sample: Stage,
        stage: Stage,
    ) -> Arc<[NodeId]> {
        self.remembered(
            format!("cases {:?} {model:?} {sample:?} {stage:?}", role.id()),
            |planner| {
                let (samples, operation) = (planner.samples(role, sample), Operation::new(stage));
                let nodes = role.cases().zip(samples.iter()).map(|((case, strangers), &sample)| {
                    let subjects = [&case.null, &case.subject].into_iter().chain(strangers);
                    let spectra = subjects.map(|subject| planner.spectrum(subject, job.request));
                    let inputs: Vec<_> = [model, sample].into_iter().chain(spectra).collect();
                    planner.graph.add(&operation, &inputs, job.label(Some(&case.subject.name)))
                });
                nodes.collect()
            },
        )
    }
}
