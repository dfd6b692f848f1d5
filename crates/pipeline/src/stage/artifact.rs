//! The bytes of each stage's output.

use std::any::Any;

use bytemuck::{cast_slice, pod_collect_to_vec};
use core_spectral::{Eigenvalues, Features, Spectrum};
use evaluator::Score;
use learner::{Examples, Moments};
use sampler::{DistanceFields, Matches, NullShape, Placement, Queries, Triplets};
use serde::Serialize;

use super::learn::{Candidates, Validation};
use super::paint::Png;
use super::shapes::Shape;
use super::{Facts, Fitted, Summaries};

// Bulk arrays are stored as they lie in memory, and a cache may be shared between machines.
const _: () = assert!(cfg!(target_endian = "little"), "the cache's arrays are little-endian");

/// What a stage gives. A run always computes from the same values that a later run reads back.
pub(crate) trait Artifact: Any + Send + Sync {
    /// The serialised fields, and a bulk array that follows them without being copied.
    fn encode(&self) -> (Vec<u8>, &[u8]);

    fn decode(bytes: &[u8]) -> Option<Self>
    where
        Self: Sized;

    /// Every number in it, for the golden test.
    #[cfg(test)]
    fn numbers(&self) -> serde_json::Value;
}

fn serialise(value: &impl Serialize) -> Vec<u8> {
    postcard::to_stdvec(value).expect("artifacts hold only what postcard can write")
}

macro_rules! serialised_whole {
    ($($artifact:ty),+) => {$(
        impl Artifact for $artifact {
            fn encode(&self) -> (Vec<u8>, &[u8]) {
                (serialise(self), &[])
            }

            fn decode(bytes: &[u8]) -> Option<Self> {
                postcard::take_from_bytes(bytes).ok().and_then(|(value, rest)| rest.is_empty().then_some(value))
            }

            #[cfg(test)]
            fn numbers(&self) -> serde_json::Value {
                serde_json::json!(self)
            }
        }
    )+};
}

serialised_whole!(
    Shape,
    Facts,
    NullShape,
    Placement,
    Eigenvalues,
    Triplets,
    Matches,
    Queries,
    Fitted,
    Moments,
    Candidates,
    Validation,
    Examples,
    Features,
    Score,
    Summaries,
    Png
);

impl Artifact for Spectrum {
    fn encode(&self) -> (Vec<u8>, &[u8]) {
        let (eigenvalues, vertices, fields) = self.parts();
        (serialise(&(eigenvalues, vertices)), cast_slice(fields))
    }

    fn decode(bytes: &[u8]) -> Option<Self> {
        let ((eigenvalues, vertices), fields) = postcard::take_from_bytes(bytes).ok()?;
        Self::from_parts(eigenvalues, vertices, pod_collect_to_vec(fields))
    }

    #[cfg(test)]
    fn numbers(&self) -> serde_json::Value {
        serde_json::json!(self.parts())
    }
}

impl Artifact for DistanceFields {
    fn encode(&self) -> (Vec<u8>, &[u8]) {
        (serialise(&(self.vertices, self.step)), cast_slice(&self.steps))
    }

    fn decode(bytes: &[u8]) -> Option<Self> {
        let ((vertices, step), steps) = postcard::take_from_bytes(bytes).ok()?;
        Some(Self { vertices, step, steps: pod_collect_to_vec(steps) })
    }

    #[cfg(test)]
    fn numbers(&self) -> serde_json::Value {
        serde_json::json!((self.step, &self.steps))
    }
}
