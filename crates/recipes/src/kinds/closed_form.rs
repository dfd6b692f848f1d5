//! The paper's learner, at a fixed `α` or at one that is chosen on validation shapes.

use core_spectral::Features;
use corpus::{Planner, Request};
use engine::{Context, Cost, Error, Node, Result, Sizes, Stage, Turn};
use evaluator::{Distance, Roc};
use layered_config::Mistake;
use learner::{FitError, Penalty, Weighting};
use sampler::{Fraction, Purpose, Triplets};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::basis::Learner;
use crate::fitted::{AlphaPoint, Fitted};
use crate::job::{Job, OnCase};
use crate::keys::{Group, Keys};
use crate::kind::{Kind, Profile};
use crate::moments::{Problem, read_penalty};
use crate::samples::DrawTriplets;
use crate::turns::{FITS, SELECTION, VALIDATION};

/// The error rate that is held fixed while `α` is chosen to lower the other.
const WORKING_POINT: f64 = 0.01;

/// Validation draws this many times fewer triplets than training.
const VALIDATION_SHARE: usize = 5;

const ALPHAS: [f64; 22] = [
    0.005, 0.007, 0.01, 0.015, 0.02, 0.03, 0.04, 0.05, 0.07, 0.09, 0.12, 0.15, 0.2, 0.25, 0.3,
    0.35, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9,
];

/// Which end of the ROC a chosen `α` serves.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Goal {
    /// The fewest false negatives at 1% false positives.
    Sensitive,
    /// The fewest false positives at 1% false negatives.
    Specific,
}

#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
#[serde(untagged, expecting = "expected a number from 0 to 1, \"sensitive\" or \"specific\"")]
enum Alpha {
    Fixed(Fraction),
    Chosen(Goal),
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(default)]
struct TradeOff {
    alpha: Alpha,
    alphas: Vec<Fraction>,
    weighting: Weighting,
    regularisation: f64,
}

impl Default for TradeOff {
    fn default() -> Self {
        Self {
            alpha: Alpha::Chosen(Goal::Sensitive),
            alphas: ALPHAS.map(Fraction::of).to_vec(),
            weighting: Weighting::Equal,
            regularisation: 0.0,
        }
    }
}

impl Group for TradeOff {
    fn check(&self) -> Result<(), Mistake> {
        if !(1..=1000).contains(&self.alphas.len()) {
            return Err(Mistake::new(&["alphas"], "needs from 1 to 1000 values"));
        }
        Mistake::unless_within("regularisation", self.regularisation, 0.0..=1.0)
    }
}

#[derive(Debug)]
pub(crate) struct ClosedForm {
    learner: Learner,
    penalty: Penalty,
    trade_off: TradeOff,
}

impl Kind for ClosedForm {
    fn read(keys: &mut Keys<'_>) -> Result<Self, Mistake> {
        let learner = Learner::read_linear(keys)?;
        Ok(Self { learner, penalty: read_penalty(keys)?, trade_off: keys.group()? })
    }

    fn profile(&self) -> Profile {
        self.learner.profile()
    }

    fn request(&self, _: &mut Planner<'_>) -> Result<Request, Mistake> {
        Ok(self.learner.basis.bank.request())
    }

    fn plan(&self, job: &Job<'_>, planner: &mut Planner<'_>) -> Result<Node<Fitted>, Mistake> {
        let Self {
            learner,
            penalty,
            trade_off: TradeOff { alpha, alphas, weighting, regularisation },
        } = self;
        let problem = Problem::plan(learner, job, planner);
        let fit = |alphas| FitEach {
            alphas,
            dimensions: learner.length.dimensions,
            weighting: *weighting,
            penalty: *penalty,
            regularisation: *regularisation,
        };
        let goal = match *alpha {
            Alpha::Fixed(alpha) => return Ok(job.add(planner, Fit(fit(vec![alpha])), problem)),
            Alpha::Chosen(goal) => goal,
        };
        let candidates = job.add(planner, fit(alphas.clone()), problem);
        let (role, triplets) = (&job.fold.validation, learner.sampler.triplets / VALIDATION_SHARE);
        let draw = DrawTriplets::of_protocol(
            job.evaluation,
            triplets,
            Purpose::Validation,
            learner.seed(job),
            role,
        );
        let validate = Validate { distance: job.evaluation.distance };
        let validations = job.on_each_case(planner, role, candidates, draw, validate);
        Ok(job.add(planner, Select { goal }, Validated { candidates, validations }))
    }
}

/// A fit for each `α` that has one.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Candidates(Vec<Fitted>);

#[derive(Serialize, Deserialize)]
pub(crate) struct FitEach {
    alphas: Vec<Fraction>,
    dimensions: usize,
    weighting: Weighting,
    penalty: Penalty,
    regularisation: f64,
}

impl Stage for FitEach {
    const NAME: &str = "candidates";
    const TURN: Turn = FITS.turn(1);
    type Inputs = Problem;
    type Output = Candidates;

    fn cost(&self, problem: &Self::Inputs, sizes: &Sizes<'_>) -> Cost {
        problem.cost(sizes)
    }

    fn run(&self, problem: Self::Inputs, context: &Context<'_>) -> Result<Candidates> {
        let (basis, moments) = (context.get(problem.basis)?, context.get(problem.covariances)?);
        let problem = learner::ClosedForm::regularised(&moments, self.penalty, self.regularisation)
            .map_err(Error::new)?;
        let (mut fits, mut refusal) = (Vec::new(), FitError::NoSignal);
        for &alpha in &self.alphas {
            match problem.fit(alpha, self.dimensions, self.weighting) {
                Ok(layer) => {
                    let mut eigenvalues = problem.eigenvalues(alpha).map_err(Error::new)?;
                    eigenvalues.truncate(layer.weights.len());
                    fits.push(Fitted { eigenvalues, ..basis.then([layer], Some(alpha))? });
                }
                Err(error) => refusal = error,
            }
        }
        if fits.is_empty() { Err(Error::new(refusal)) } else { Ok(Candidates(fits)) }
    }
}

/// The fit at the only `α`.
#[derive(Serialize, Deserialize)]
pub(crate) struct Fit(FitEach);

impl Stage for Fit {
    const NAME: &str = "fit";
    const TURN: Turn = FITS.turn(1);
    type Inputs = Problem;
    type Output = Fitted;

    fn cost(&self, problem: &Self::Inputs, sizes: &Sizes<'_>) -> Cost {
        problem.cost(sizes)
    }

    fn run(&self, problem: Self::Inputs, context: &Context<'_>) -> Result<Fitted> {
        Ok(self.0.run(problem, context)?.0.swap_remove(0))
    }
}

/// Each candidate's false negative and false positive rate on one shape.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Validation(Vec<[f64; 2]>);

#[derive(Serialize, Deserialize)]
pub(crate) struct Validate {
    distance: Distance,
}

impl Stage for Validate {
    const NAME: &str = "validate";
    const TURN: Turn = VALIDATION.turn(0);
    type Inputs = OnCase<Candidates, Triplets>;
    type Output = Validation;

    fn parameters(&self) -> Value {
        json!({ "evaluation": self })
    }

    fn cost(&self, inputs: &Self::Inputs, sizes: &Sizes<'_>) -> Cost {
        inputs.cost(sizes, 2e-7)
    }

    fn run(&self, inputs: Self::Inputs, context: &Context<'_>) -> Result<Validation> {
        let (candidates, (triplets, spectra)) =
            (context.get(inputs.model)?, inputs.sampled(context)?);
        let rates = |candidate: &Fitted| {
            let features: Vec<Features> =
                spectra.iter().map(|spectrum| candidate.apply(spectrum)).collect::<Result<_>>()?;
            let roc = Roc::of_triplets(
                &triplets,
                &features[0],
                &Vec::from_iter(&features[1..]),
                self.distance,
            );
            Ok([1.0 - roc.tpr_at_fpr(WORKING_POINT), 1.0 - roc.tnr_at_fnr(WORKING_POINT)])
        };
        candidates.0.iter().map(rates).collect::<Result<_>>().map(Validation)
    }
}

/// Chooses the candidate with the least error, however few dimensions it has, as the paper does.
#[derive(Serialize, Deserialize)]
pub(crate) struct Select {
    goal: Goal,
}

engine::inputs! {
    pub(crate) struct Validated {
        candidates: Node<Candidates>,
        validations: Vec<Node<Validation>>,
    }
}

impl Stage for Select {
    const NAME: &str = "select";
    const TURN: Turn = SELECTION.turn(0);
    type Inputs = Validated;
    type Output = Fitted;

    fn run(&self, inputs: Self::Inputs, context: &Context<'_>) -> Result<Fitted> {
        let (candidates, validations) =
            (context.get(inputs.candidates)?, context.all(&inputs.validations)?);
        let point = |(index, candidate): (usize, &Fitted)| {
            let mean = |rate: usize| {
                validations.iter().map(|shape| shape.0[index][rate]).sum::<f64>()
                    / validations.len() as f64
            };
            let (alpha, dimensions) =
                (candidate.alpha.unwrap_or_default(), candidate.model.dimensions());
            AlphaPoint { alpha, dimensions, false_negatives: mean(0), false_positives: mean(1) }
        };
        let curve: Vec<AlphaPoint> = candidates.0.iter().enumerate().map(point).collect();
        let error = |point: &AlphaPoint| match self.goal {
            Goal::Sensitive => point.false_negatives,
            Goal::Specific => point.false_positives,
        };
        let best = (0..curve.len()).min_by(|&a, &b| error(&curve[a]).total_cmp(&error(&curve[b])));
        Ok(Fitted { curve, ..candidates.0[best.unwrap_or(0)].clone() })
    }
}
