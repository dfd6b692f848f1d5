//! Stages that measure models.

use std::collections::HashMap;

use core_spectral::Features;
use evaluator::{DescriptorIndex, Distance, Metric, Score, Summary, Trial};
use rayon::prelude::*;
use sampler::{DistanceFields, Fraction, NullShape, Placement, Queries, Triplets};
use serde::{Deserialize, Serialize};

use super::Fitted;
use crate::error::{Error, Result};
use crate::execute::Inputs;

/// What a test shape is, as far as averages go.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Tag {
    pub class: String,
    pub transformation: String,
    pub strength: u32,
    pub generated: bool,
}

/// Some of the test shapes.
#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Subset {
    All,
    /// The shapes that were not generated, where only some were.
    Real,
    Transformation(String),
    Strength(String, u32),
    Class(String),
}

impl Subset {
    /// Its name in the `transformation` column of the summary, if it belongs there.
    pub fn transformation(&self) -> Option<&str> {
        match self {
            Self::All => Some("all"),
            Self::Real => Some("all_real"),
            Self::Transformation(name) => Some(name),
            Self::Strength(..) | Self::Class(_) => None,
        }
    }
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct SubsetSummary {
    pub subset: Subset,
    pub shapes: usize,
    pub generated_shapes: usize,
    pub summary: Summary,
}

/// Everything that the tables say about one descriptor at one point of a sweep.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Summaries {
    /// [`Subset::All`] comes first.
    pub subsets: Vec<SubsetSummary>,
    /// For each shape and then each repeat, the values of [`Metric::ALL`].
    pub by_shape: Vec<Vec<Option<f64>>>,
}

impl Summaries {
    pub fn of(&self, subset: &Subset) -> Option<&SubsetSummary> {
        self.subsets.iter().find(|row| row.subset == *subset)
    }

    pub fn all(&self) -> &Summary {
        &self.subsets[0].summary
    }
}

pub(super) fn uniform(
    inputs: &mut Inputs<'_>,
    seed: u64,
    count: usize,
    radius: Fraction,
) -> Result<Queries> {
    Ok(Queries::uniform(&*inputs.take()?, count, radius, seed))
}

pub(super) fn geodesics(inputs: &mut Inputs<'_>) -> Result<DistanceFields> {
    let (null, queries) = (inputs.take::<NullShape>()?, inputs.take::<Queries>()?);
    // Two bytes a distance, held twice while they are read back.
    let bytes = 4 * null.mesh().vertex_count() as u64 * queries.iter().len() as u64;
    if bytes > descriptor::installed_memory() {
        let advice = "lower evaluation.queries, or set evaluation.geodesic_error = false";
        return Err(Error::new(format!(
            "the distances need {:.0} GB of memory; {advice}",
            bytes as f64 / 1e9
        )));
    }
    let _reserved = inputs.reserve(bytes);
    Ok(DistanceFields::new(&null, &queries))
}

pub(super) fn describe(inputs: &mut Inputs<'_>) -> Result<Features> {
    inputs.take::<Fitted>()?.apply(&*inputs.take()?)
}

pub(super) fn farthest(
    inputs: &mut Inputs<'_>,
    count: usize,
    radius: Fraction,
    distance: Distance,
) -> Result<Queries> {
    let (null, features) = (inputs.take::<NullShape>()?, inputs.take::<Features>()?);
    Ok(Queries::at(&null, DescriptorIndex::new(&features, distance).farthest_points(count), radius))
}

/// The transformed shape's descriptor is computed here and never stored: it costs less than a read.
pub(super) fn score(
    inputs: &mut Inputs<'_>,
    distance: Distance,
    geodesic_error: bool,
) -> Result<Score> {
    let shape = describe(inputs)?;
    let (placement, triplets, uniform) =
        (inputs.take::<Placement>()?, inputs.take::<Triplets>()?, inputs.take::<Queries>()?);
    let fields = geodesic_error.then(|| inputs.take::<DistanceFields>()).transpose()?;
    let (null, farthest, others) =
        (inputs.take::<Features>()?, inputs.take::<Queries>()?, inputs.all::<Features>()?);
    Ok(Score::of(&Trial {
        distance,
        null: &null,
        shape: &shape,
        other_classes: &others.iter().map(AsRef::as_ref).collect::<Vec<_>>(),
        placement: &placement,
        triplets: &triplets,
        farthest: &farthest,
        uniform: &uniform,
        fields: fields.as_deref(),
    }))
}

/// The items that share each key, in the order in which keys first appear.
fn grouped<K: Eq + std::hash::Hash + Clone, T>(
    pairs: impl Iterator<Item = (K, T)>,
) -> Vec<(K, Vec<T>)> {
    let (mut groups, mut places) = (Vec::new(), HashMap::new());
    for (key, item) in pairs {
        let place = *places.entry(key.clone()).or_insert_with(|| {
            groups.push((key, Vec::new()));
            groups.len() - 1
        });
        groups[place].1.push(item);
    }
    groups
}

pub(super) fn summary(inputs: &mut Inputs<'_>, tags: &[Tag], repeats: usize) -> Result<Summaries> {
    let scores = inputs.all::<Score>()?;
    let scores: Vec<&Score> = scores.iter().map(AsRef::as_ref).collect();
    let mixed = tags.iter().any(|tag| tag.generated);
    type Partition<'a> = &'a dyn Fn(&Tag) -> Option<Subset>;
    let partitions: [Partition<'_>; 5] = [
        &|_| Some(Subset::All),
        &|tag| (mixed && !tag.generated).then_some(Subset::Real),
        &|tag| Some(Subset::Transformation(tag.transformation.clone())),
        &|tag| Some(Subset::Strength(tag.transformation.clone(), tag.strength)),
        &|tag| Some(Subset::Class(tag.class.clone())),
    ];
    let shapes = || tags.iter().zip(scores.chunks(repeats));
    let members = partitions
        .iter()
        .flat_map(|subset| shapes().filter_map(move |shape| Some((subset(shape.0)?, shape))));
    let summarise = |(subset, shapes): (Subset, Vec<(&Tag, &[&Score])>)| {
        let groups = grouped(shapes.iter().map(|&(tag, scores)| (&tag.transformation, scores)));
        SubsetSummary {
            subset,
            shapes: shapes.len(),
            generated_shapes: shapes.iter().filter(|(tag, _)| tag.generated).count(),
            summary: Summary::of(&groups.into_iter().map(|(_, scores)| scores).collect::<Vec<_>>()),
        }
    };
    Ok(Summaries {
        subsets: grouped(members).into_par_iter().map(summarise).collect(),
        by_shape: scores
            .iter()
            .map(|score| Metric::ALL.iter().map(|&metric| score.value(metric)).collect())
            .collect(),
    })
}
