//! Storage for a growing sequence of blocks.

use super::SolveError;
use super::buffer::Buffer;
use super::kernels::add_combinations;
use super::tile::{Row, Tile, WIDTH};

/// Blocks of equal length, one after another.
pub(super) struct Basis {
    buffer: Buffer,
    /// An odd multiple of 8, so that the same row of different blocks falls in different cache sets.
    rows: usize,
    blocks: usize,
}

impl Basis {
    /// No blocks yet, for vectors of `size` entries. Unused `capacity` costs only address space.
    pub(super) fn new(size: usize, capacity: usize) -> Result<Self, SolveError> {
        let rows = Self::padded(size);
        Ok(Self { buffer: Buffer::zero_rows(rows * capacity)?, rows, blocks: 0 })
    }

    /// The length of a block, for vectors of `size` entries.
    pub(super) fn padded(size: usize) -> usize {
        (size.div_ceil(WIDTH) | 1) * WIDTH
    }

    pub(super) fn len(&self) -> usize {
        self.blocks
    }

    /// Has the system provide the memory of the first `blocks` now, for as long as `idle` holds.
    pub(super) fn page_in(&mut self, blocks: usize, idle: impl Fn() -> bool) {
        let pages =
            self.buffer.rows_mut()[..blocks * self.rows].chunks_mut(4096 / size_of::<Row>());
        pages.take_while(|_| idle()).for_each(|page| page[0] = [0.0; WIDTH]);
    }

    /// Gives back the unused memory beyond room for `blocks`.
    pub(super) fn release_beyond(&mut self, blocks: usize) {
        self.buffer.release_from(blocks.max(self.blocks) * self.rows * WIDTH);
    }

    /// Forgets the blocks, and keeps their memory.
    pub(super) fn clear(&mut self) {
        self.blocks = 0;
    }

    /// Adds a block, which the caller must overwrite.
    pub(super) fn grow(&mut self) -> Result<&mut [Row], SolveError> {
        let used = self.blocks * self.rows;
        if used == self.buffer.rows().len() {
            let mut larger = Buffer::zero_rows(2 * used)?;
            larger.rows_mut()[..used].copy_from_slice(self.buffer.rows());
            self.buffer = larger;
        }
        self.blocks += 1;
        Ok(&mut self.buffer.rows_mut()[used..][..self.rows])
    }

    /// The blocks before the last `N`, and those.
    pub(super) fn split_last<const N: usize>(&mut self) -> (Vec<&[Row]>, [&mut [Row]; N]) {
        let (earlier, last) = self.buffer.rows_mut().split_at_mut((self.blocks - N) * self.rows);
        let mut last = last.chunks_exact_mut(self.rows);
        let last = std::array::from_fn(|_| last.next().expect("N blocks follow the split"));
        (earlier.chunks_exact(self.rows).collect(), last)
    }

    pub(super) fn blocks(&self) -> impl Iterator<Item = &[Row]> {
        self.buffer.rows().chunks_exact(self.rows).take(self.blocks)
    }

    /// Replaces the basis `V` by the first `count` columns of `V S`, in place; `weight` gives `S`.
    pub(super) fn rotate(&mut self, count: usize, weight: impl Fn(usize, usize) -> f64) {
        // Few enough rows of every block to stay in the second-level cache.
        const CHUNK: usize = 192;
        let tile = |source: usize, target: usize| {
            Tile::from_fn(|row, column| match target * WIDTH + column {
                column if column < count => weight(source * WIDTH + row, column),
                _ => 0.0,
            })
        };
        let (sources, targets) = (0..self.blocks, count.div_ceil(WIDTH));
        let pairs: Vec<Vec<[Tile; 2]>> = (0..targets / 2)
            .map(|pair| {
                sources.clone().map(|s| [tile(s, 2 * pair), tile(s, 2 * pair + 1)]).collect()
            })
            .collect();
        let odd: Option<Vec<[Tile; 1]>> =
            (targets % 2 == 1).then(|| sources.map(|s| [tile(s, targets - 1)]).collect());
        let mut rotated = vec![Tile::default(); targets * CHUNK / WIDTH];
        let rotated: &mut [Row] = bytemuck::cast_slice_mut(&mut rotated);
        for start in (0..self.rows).step_by(CHUNK) {
            let length = CHUNK.min(self.rows - start);
            let chunks: Vec<&[Row]> =
                self.blocks().map(|block| &block[start..][..length]).collect();
            let rotated = &mut rotated[..targets * length];
            rotated.fill([0.0; WIDTH]);
            for (weights, both) in pairs.iter().zip(rotated.chunks_exact_mut(2 * length)) {
                add_combinations(&chunks, weights, both.split_at_mut(length).into());
            }
            if let Some(weights) = &odd {
                add_combinations(&chunks, weights, [&mut rotated[(targets - 1) * length..]]);
            }
            let blocks = self.buffer.rows_mut().chunks_exact_mut(self.rows);
            for (block, chunk) in blocks.zip(rotated.chunks_exact(length)) {
                block[start..][..length].copy_from_slice(chunk);
            }
        }
        self.blocks = targets;
    }
}
