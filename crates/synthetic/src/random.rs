//! Seeded random streams.

use rand::SeedableRng;
pub(crate) use rand_chacha::ChaCha8Rng as Random;

/// A stream that is independent of those with any other key.
pub(crate) fn stream(key: [u64; 4]) -> Random {
    let mut seed = [0; 32];
    seed.copy_from_slice(key.map(u64::to_le_bytes).as_flattened());
    Random::from_seed(seed)
}
