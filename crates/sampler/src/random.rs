//! Seeded streams and area-uniform draws.

use std::sync::OnceLock;

use mesh::Mesh;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde::{Deserialize, Serialize};

/// What a stream is for, so that no two uses of one seed share numbers.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Stream {
    Training,
    Validation,
    Test,
    Queries,
    Matches,
}

/// The generator of one item. Items do not share state, so the order of work cannot matter.
pub(crate) fn generator(seed: u64, stream: Stream, shape: u64, item: usize) -> ChaCha8Rng {
    let words = [seed, stream as u64, shape, item as u64].map(u64::to_le_bytes);
    let mut key = [0; 32];
    key.copy_from_slice(words.as_flattened());
    ChaCha8Rng::from_seed(key)
}

/// Draws vertices with probability proportional to their area.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct AreaTable {
    cumulative: Vec<f64>,
    /// Where the search starts, for each of some equal parts of the total area.
    #[serde(skip)]
    guide: OnceLock<Vec<u32>>,
}

impl AreaTable {
    /// The table of a surface's mesh.
    pub fn new(mesh: &Mesh) -> Self {
        Self::from_weights(mesh.vertex_areas())
    }

    pub(crate) fn from_weights(mut weights: Vec<f64>) -> Self {
        let mut total = 0.0;
        for weight in &mut weights {
            total += *weight;
            *weight = total;
        }
        Self { cumulative: weights, guide: OnceLock::new() }
    }

    pub(crate) fn len(&self) -> usize {
        self.cumulative.len()
    }

    pub(crate) fn area(&self, vertex: u32) -> f64 {
        let before =
            vertex.checked_sub(1).map_or(0.0, |previous| self.cumulative[previous as usize]);
        self.cumulative[vertex as usize] - before
    }

    pub(crate) fn draw(&self, rng: &mut impl Rng) -> u32 {
        let (guide, share) = (self.guide.get_or_init(|| self.guide()), rng.random::<f64>());
        self.locate(share, guide[(share * guide.len() as f64) as usize])
    }

    /// The number of parts is a power of two, so that a share's part is found without rounding.
    fn guide(&self) -> Vec<u32> {
        let (parts, mut vertex) = (self.len().next_power_of_two(), 0);
        let start = |part: usize| {
            vertex = self.locate(part as f64 / parts as f64, vertex);
            vertex
        };
        (0..parts).map(start).collect()
    }

    /// The vertex that holds `share` of the way through the area, which is `from` or a later one.
    #[inline]
    fn locate(&self, share: f64, from: u32) -> u32 {
        let last = self.len() - 1;
        let point = share * self.cumulative[last];
        from + self.cumulative[from as usize..last].iter().take_while(|&&sum| sum <= point).count()
            as u32
    }
}
