//! The roles of shapes in an experiment, and the rule that none plays on both sides.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use super::Planner;
use super::graph::NodeId;
use super::sides::{Case, Side, Subject};
use crate::config::{Config, Mistake, SplitConfig};
use crate::error::abridged;

/// The most shapes of other classes that one case is paired with.
const MOST_STRANGERS: usize = 16;

/// Cases and the shapes of other classes that they are told apart from.
#[derive(Debug, Clone)]
pub(crate) struct Role {
    pub side: Arc<Side>,
    pub negatives: Arc<Side>,
}

impl Role {
    pub(super) fn id(&self) -> (usize, usize) {
        (self.side.id, self.negatives.id)
    }

    /// Each case with its share of the negatives, which are dealt out in turn so that a stage
    /// reads few spectra however many there are.
    pub fn cases(&self) -> impl Iterator<Item = (&Case, Vec<&Arc<Subject>>)> {
        let negatives = &self.negatives.members;
        let each = negatives.len().div_ceil(self.side.cases.len().max(1)).min(MOST_STRANGERS);
        self.side.cases.iter().enumerate().map(move |(index, case)| {
            let (before, after) = negatives.split_at(index * each % negatives.len().max(1));
            let others = after.iter().chain(before).filter(|member| member.null != case.null.shape);
            (case, others.take(each).map(|member| &member.subject).collect())
        })
    }
}

/// One training and the test that goes with it.
#[derive(Debug, Clone)]
pub(crate) struct Fold {
    /// The class that is left out, if classes are left out in turn.
    pub held_out: Option<String>,
    pub train: Role,
    /// The training shapes, unless there are shapes for validation.
    pub validation: Role,
    pub test: Role,
}

impl Planner<'_> {
    /// The checked folds of `split`.
    pub(super) fn folds(
        &mut self,
        split: &SplitConfig,
        config: &Config,
    ) -> Result<Arc<[Fold]>, Mistake> {
        let train = self.cases("train", &split.train, config)?;
        let validation = self.cases("validation", &split.validation, config)?;
        let test = self.cases("test", &split.test, config)?;
        let train_negatives = self.side(&split.train_negatives, config)?;
        let test_negatives = self.side(&split.test_negatives, config)?;
        let identity = (
            [&train, &validation, &test, &train_negatives, &test_negatives].map(|side| side.id),
            split.leave_one_class_out,
        );
        if let Some(folds) = self.folds.get(&identity) {
            return Ok(folds.clone());
        }
        let fold = |held_out, [train, validation, train_negatives, test]: [Arc<Side>; 4]| {
            let validation = if validation.cases.is_empty() { train.clone() } else { validation };
            Fold {
                held_out,
                train: Role { side: train, negatives: train_negatives.clone() },
                validation: Role { side: validation, negatives: train_negatives },
                test: Role { side: test, negatives: test_negatives.clone() },
            }
        };
        let mut folds = Vec::new();
        if split.leave_one_class_out {
            let mut seen = HashSet::new();
            for null in
                test.cases.iter().map(|case| &case.null).filter(|null| seen.insert(null.shape))
            {
                let [rest, checks, negatives] = [&train, &validation, &train_negatives]
                    .map(|side| self.part_of(side, |other| other != null.shape));
                if rest.cases.is_empty() && !train.cases.is_empty() {
                    let message = format!(
                        "leaves nothing to train on when {} is left out; add classes to `train`",
                        null.tag.class
                    );
                    return Err(Mistake::new(&["split", "leave_one_class_out"], message));
                }
                let own = self.part_of(&test, |other| other == null.shape);
                folds.push(fold(Some(null.tag.class.clone()), [rest, checks, negatives, own]));
            }
        } else {
            folds.push(fold(None, [train, validation, train_negatives, test]));
        }
        folds.iter().try_for_each(|fold| self.check_apart(fold))?;
        Ok(self.folds.entry(identity).or_insert(folds.into()).clone())
    }

    fn cases(
        &mut self,
        role: &str,
        names: &[String],
        config: &Config,
    ) -> Result<Arc<Side>, Mistake> {
        let side = self.side(names, config)?;
        if side.cases.is_empty() && !names.is_empty() {
            let message = "holds no transformed shape with ground truth; describe the ground truth in the folder's \
                dataset.toml, or give the set `transformations = [\"noise\", \"holes\"]` to have some generated";
            return Err(Mistake::new(&["split", role], message));
        }
        Ok(side)
    }

    /// Shapes are compared by content, so a copy under another name or in another dataset is found.
    fn check_apart(&mut self, fold: &Fold) -> Result<(), Mistake> {
        let validation = Some(&fold.validation).filter(|role| role.side.id != fold.train.side.id);
        let roles = [
            ("train", Some(&fold.train), true),
            ("validation", validation, false),
            ("test", Some(&fold.test), true),
        ];
        // Each shape seen so far, its role, and whether it served only as its class's null shape.
        let mut earlier: HashMap<NodeId, (&str, bool)> = HashMap::new();
        for (name, role, with_negatives) in roles {
            let Some(role) = role else { continue };
            let negatives = role
                .negatives
                .members
                .iter()
                .filter(|_| with_negatives)
                .map(|member| (&member.subject, false));
            let cases = role
                .side
                .cases
                .iter()
                .flat_map(|case| [(&case.null, true), (&case.subject, false)]);
            let uses: Vec<(&Arc<Subject>, bool)> = cases.chain(negatives).collect();
            let (mut clashes, mut shared, mut other_role) = (Vec::new(), Vec::new(), "");
            for &(subject, as_null) in &uses {
                match earlier.get(&subject.shape) {
                    Some(&(_, true)) if as_null => shared.push(subject.name.clone()),
                    Some(&(role, _)) => {
                        other_role = role;
                        clashes.push(subject.name.clone());
                    }
                    None => {}
                }
            }
            clashes.dedup();
            shared.dedup();
            if !clashes.is_empty() {
                let message = format!(
                    "shapes are on both sides of the split, `{other_role}` and `{name}`: {}; narrow one of the sets",
                    abridged(&clashes, 4)
                );
                return Err(Mistake::new(&["split", name], message));
            }
            if !shared.is_empty() {
                let nulls = abridged(&shared, 4);
                self.note(format!("a class is split between `{name}` and training, so its null shape is the reference on both sides: {nulls}"));
            }
            for (subject, as_null) in uses {
                earlier.entry(subject.shape).or_insert((name, as_null)).1 &= as_null;
            }
        }
        Ok(())
    }
}
