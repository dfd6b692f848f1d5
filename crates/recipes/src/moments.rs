//! The covariances of triplets, from which the linear learners are fitted.

use corpus::Planner;
use engine::{Context, Cost, Node, Result, Sizes, Stage, Turn};
use layered_config::Mistake;
use learner::{Moments, Penalty};
use sampler::{Purpose, Triplets};
use serde::{Deserialize, Serialize};

use super::basis::Learner;
use super::fitted::Fitted;
use super::job::{Job, OnCase};
use super::keys::{Group, Keys};
use super::samples::DrawTriplets;
use crate::turns::{FITS, MOMENTS};

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct Penalties {
    ridge: f64,
    smoothness: f64,
}

impl Group for Penalties {
    fn check(&self) -> Result<(), Mistake> {
        Mistake::unless_within("ridge", self.ridge, 0.0..=1e6)?;
        Mistake::unless_within("smoothness", self.smoothness, 0.0..=1e6)
    }
}

pub(crate) fn read_penalty(keys: &mut Keys<'_>) -> Result<Penalty, Mistake> {
    keys.group().map(|Penalties { ridge, smoothness }| Penalty { ridge, smoothness })
}

engine::inputs! {
    /// What a linear learner is fitted to.
    pub(crate) struct Problem {
        basis: Node<Fitted>,
        covariances: Node<Moments>,
    }
}

impl Problem {
    pub fn plan(learner: &Learner, job: &Job<'_>, planner: &mut Planner<'_>) -> Self {
        let (basis, role) = (learner.plan_basis(job, planner), &job.fold.train);
        let draw =
            DrawTriplets::as_trained(&learner.sampler, Purpose::Training, learner.seed(job), role);
        let moments = job.on_each_case(planner, role, basis, draw, MeasureMoments);
        Self { basis, covariances: job.add(planner, SumMoments, moments) }
    }

    /// That of solving it.
    pub fn cost(&self, sizes: &Sizes<'_>) -> Cost {
        sizes.cost(0.05, 0).about(self.covariances)
    }
}

#[derive(Serialize, Deserialize)]
pub(crate) struct MeasureMoments;

impl Stage for MeasureMoments {
    const NAME: &str = "moments";
    const TURN: Turn = MOMENTS.turn(0);
    type Inputs = OnCase<Fitted, Triplets>;
    type Output = Moments;

    fn cost(&self, inputs: &Self::Inputs, sizes: &Sizes<'_>) -> Cost {
        inputs.cost(sizes, 2e-8)
    }

    fn run(&self, inputs: Self::Inputs, context: &Context<'_>) -> Result<Moments> {
        let (basis, (triplets, spectra)) = (context.get(inputs.model)?, inputs.sampled(context)?);
        let vectors: Vec<_> =
            spectra.into_iter().map(|spectrum| basis.apply(&spectrum)).collect::<Result<_>>()?;
        Ok(Moments::of(&triplets, &vectors[0], &Vec::from_iter(&vectors[1..])))
    }
}

#[derive(Serialize, Deserialize)]
pub(crate) struct SumMoments;

impl Stage for SumMoments {
    const NAME: &str = "covariances";
    const TURN: Turn = FITS.turn(0);
    type Inputs = Vec<Node<Moments>>;
    type Output = Moments;

    fn cost(&self, shapes: &Self::Inputs, sizes: &Sizes<'_>) -> Cost {
        sizes.cost(0.001 * shapes.len() as f64, 0)
    }

    fn run(&self, shapes: Self::Inputs, context: &Context<'_>) -> Result<Moments> {
        let mut total = Moments::clone(&*context.get(shapes[0])?);
        for &moments in &shapes[1..] {
            total.add(&*context.get(moments)?);
        }
        Ok(total)
    }
}
