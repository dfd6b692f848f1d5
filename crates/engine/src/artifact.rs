//! The bytes of a stage's result.

use std::any::Any;

use serde::Serialize;
use serde::de::DeserializeOwned;

// Bulk arrays are stored as they lie in memory, and a cache may be shared between machines.
const _: () = assert!(cfg!(target_endian = "little"), "the cache's arrays are little-endian");

/// What a stage gives. A run always computes from the same values that a later run reads back.
///
/// Whatever serde can write and read is one. A type with a large array implements this itself, so
/// that the array is not copied.
pub trait Artifact: Any + Send + Sync {
    /// The serialised fields, and a bulk array that follows them.
    fn encode(&self) -> postcard::Result<(Vec<u8>, &[u8])>;

    /// Reads the two parts, joined.
    fn decode(bytes: &[u8]) -> Option<Self>
    where
        Self: Sized;

    /// Roughly the bytes that it takes in memory, given those that it takes in the cache.
    fn memory(&self, stored: usize) -> usize {
        stored
    }
}

impl<T: Serialize + DeserializeOwned + Any + Send + Sync> Artifact for T {
    fn encode(&self) -> postcard::Result<(Vec<u8>, &[u8])> {
        Ok((postcard::to_stdvec(self)?, &[]))
    }

    fn decode(bytes: &[u8]) -> Option<Self> {
        let (value, rest) = postcard::take_from_bytes(bytes).ok()?;
        rest.is_empty().then_some(value)
    }
}
