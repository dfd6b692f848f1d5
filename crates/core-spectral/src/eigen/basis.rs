//! Storage for a growing sequence of blocks.

use super::SolveError;
use super::buffer::stripes;
use super::kernels::{combine_within, piece};
use super::recycling::Scratch;
use super::tile::{Row, Tile, WIDTH};
use crate::parallel;

/// Blocks of equal length, one after another.
pub(super) struct Basis {
    buffer: Scratch,
    rows: usize,
    capacity: usize,
    blocks: usize,
}

impl Basis {
    /// No blocks yet, for blocks of `rows`. Unused `capacity` costs only address space.
    pub(super) fn new(rows: usize, capacity: usize) -> Self {
        Self { buffer: Scratch::default(), rows, capacity, blocks: 0 }
    }

    pub(super) fn len(&self) -> usize {
        self.blocks
    }

    /// Forgets the blocks, and keeps their memory.
    pub(super) fn clear(&mut self) {
        self.blocks = 0;
    }

    /// Adds a block, which the caller must overwrite.
    pub(super) fn grow(&mut self) -> Result<&mut [Row], SolveError> {
        let used = self.blocks * self.rows;
        if used + self.rows > self.buffer.len() {
            let mut larger = Scratch::at_least((self.capacity * self.rows).max(2 * used))?;
            larger[..used].copy_from_slice(&self.buffer[..used]);
            self.buffer = larger;
        }
        self.blocks += 1;
        Ok(&mut self.buffer[used..][..self.rows])
    }

    /// The blocks before the last `N`, and those.
    pub(super) fn split_last<const N: usize>(&mut self) -> (Vec<&[Row]>, [&mut [Row]; N]) {
        let (earlier, last) = self.buffer.split_at_mut((self.blocks - N) * self.rows);
        let mut last = last.chunks_exact_mut(self.rows);
        let last = std::array::from_fn(|_| last.next().expect("N blocks follow the split"));
        (earlier.chunks_exact(self.rows).collect(), last)
    }

    pub(super) fn blocks(&self) -> impl Iterator<Item = &[Row]> {
        self.buffer.chunks_exact(self.rows).take(self.blocks)
    }

    /// Replaces the blocks `V` by `Σₛ Vₛ · weights[t][s]` for each `t`, in place. Lists of weights
    /// may end early. Returns the number of products of a block with a tile.
    pub(super) fn rotate(&mut self, weights: &[Vec<Tile>]) -> usize {
        let tile = |tiles: &[Tile], at: usize| tiles.get(at).copied().unwrap_or_default();
        let (even, odd) = weights.as_chunks::<2>();
        let pair = |both: &[Vec<Tile>; 2]| {
            let sources = 0..both[0].len().max(both[1].len());
            sources.map(|at| both.each_ref().map(|tiles| tile(tiles, at))).collect()
        };
        let pairs: Vec<Vec<[Tile; 2]>> = even.iter().map(pair).collect();
        let odd: Vec<[Tile; 1]> = odd.iter().flatten().map(|&tile| [tile]).collect();

        let blocks = self.buffer.chunks_exact_mut(self.rows).take(self.blocks);
        let pieces = stripes(blocks, piece(self.rows));
        self.blocks = weights.len();
        parallel::for_each(pieces, |_, blocks| rotate_within(blocks, &pairs, &odd, self.blocks));
        2 * pairs.iter().map(Vec::len).sum::<usize>() + odd.len()
    }
}

fn rotate_within(
    mut blocks: Vec<&mut [Row]>,
    pairs: &[Vec<[Tile; 2]>],
    odd: &[[Tile; 1]],
    targets: usize,
) {
    // Few enough rows of every block to stay in the second-level cache.
    const CHUNK: usize = 96;
    let mut rotated = vec![Tile::default(); targets * CHUNK / WIDTH];
    let rotated: &mut [Row] = bytemuck::cast_slice_mut(&mut rotated);
    for start in (0..blocks[0].len()).step_by(CHUNK) {
        let length = CHUNK.min(blocks[0].len() - start);
        let chunks = Vec::from_iter(blocks.iter().map(|block| &block[start..][..length]));
        let rotated = &mut rotated[..targets * length];
        bytemuck::fill_zeroes(rotated);
        for (weights, both) in pairs.iter().zip(rotated.chunks_exact_mut(2 * length)) {
            combine_within(&chunks, weights, both.split_at_mut(length).into());
        }
        if targets % 2 == 1 {
            combine_within(&chunks, odd, [&mut rotated[(targets - 1) * length..]]);
        }
        for (block, chunk) in blocks.iter_mut().zip(rotated.chunks_exact(length)) {
            block[start..][..length].copy_from_slice(chunk);
        }
    }
}
