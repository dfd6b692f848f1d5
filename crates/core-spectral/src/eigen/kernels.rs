//! Products of blocks of eight vectors with each other and with tiles.
//!
//! A block's length is a multiple of 8, with zeros below the pencil's rows.
#![allow(clippy::needless_range_loop, reason = "fixed-length index loops unroll into registers")]

use std::ops::Range;

use super::precision::Precision;
use super::simd::{Lanes, prefetch, prefetch_early, vectorised};
use super::tile::{Row, Tile, WIDTH};
use crate::parallel;

/// The rows that a kernel handles at once, so that they stay in the first-level cache.
pub(super) const CHUNK: usize = 128;

/// The rows that one thread takes at a time. It depends on the length alone, and so do all sums.
pub(super) fn piece(length: usize) -> usize {
    const LEAST: usize = 3000;
    let pieces = (length / LEAST).clamp(1, 16);
    length.div_ceil(1 << pieces.ilog2()).next_multiple_of(CHUNK)
}

/// `Sᵀ V` for each source `S` and each target `V`.
pub(super) fn overlaps<const N: usize>(sources: &[&[Row]], targets: [&[Row]; N]) -> Vec<[Tile; N]> {
    let (length, piece) = (targets[0].len(), piece(targets[0].len()));
    let partial = |_, start| overlaps_within(sources, targets, start..length.min(start + piece));
    let mut partials = parallel::map((0..length).step_by(piece), partial);
    let mut sums = partials.swap_remove(0);
    for partial in partials {
        let terms = sums.as_flattened_mut().iter_mut().zip(partial.as_flattened());
        terms.for_each(|(sum, &term)| *sum = *sum + term);
    }
    sums
}

fn overlaps_within<const N: usize>(
    sources: &[&[Row]],
    targets: [&[Row]; N],
    piece: Range<usize>,
) -> Vec<[Tile; N]> {
    let mut sums = vec![[Tile::default(); N]; sources.len()];
    for start in piece.clone().step_by(CHUNK) {
        let rows = start..piece.end.min(start + CHUNK);
        let targets = targets.map(|target| &target[rows.clone()]);
        vectorised!(|lanes| for (index, sums) in sums.iter_mut().enumerate() {
            let upcoming = sources.get(index + 1).map_or(&sources[0][rows.end..], |s| &s[start..]);
            add_overlaps(lanes, &sources[index][rows.clone()], targets, sums, upcoming);
        });
    }
    sums
}

#[inline(always)]
pub(super) fn add_overlaps<L: Lanes, const N: usize>(
    lanes: L,
    source: &[Row],
    targets: [&[Row]; N],
    sums: &mut [Tile; N],
    upcoming: &[Row],
) {
    let span = L::span(N);
    assert!(targets.iter().all(|target| target.len() == source.len()));
    // The upcoming rows are fetched at an even pace over all passes.
    let pace = size_of::<Row>() * span / WIDTH;
    for pass in 0..WIDTH / span {
        let (first, mut partial) = (pass * span, [[lanes.zero(); WIDTH]; N]);
        for (row, weights) in source.iter().enumerate() {
            prefetch(upcoming, (pass * source.len() + row) * pace);
            for target in 0..N {
                let vector = lanes.load(&targets[target][row]);
                for lane in 0..span {
                    let sum = &mut partial[target][lane];
                    *sum = lanes.add_scaled(*sum, weights[first + lane], vector);
                }
            }
        }
        for target in 0..N {
            for lane in 0..span {
                let sum = &mut sums[target].0[first + lane];
                *sum = lanes.store(lanes.add_scaled(lanes.load(sum), 1.0, partial[target][lane]));
            }
        }
    }
}

/// Adds `Σₛ sources[s] · weights[s][t]` to each target `t`.
pub(super) fn add_combinations<const N: usize>(
    sources: &[&[Row]],
    weights: &[[Tile; N]],
    targets: [&mut [Row]; N],
) {
    let (length, piece) = (targets[0].len(), piece(targets[0].len()));
    let mut chunks = targets.map(|target| target.chunks_mut(piece));
    let pieces = (0..length).step_by(piece).map(|start| {
        (start, chunks.each_mut().map(|chunks| chunks.next().expect("targets have one length")))
    });
    parallel::for_each(pieces, |_, (start, targets)| {
        let sources = Vec::from_iter(sources.iter().map(|source| &source[start..]));
        combine_within(&sources, weights, targets);
    });
}

/// The same on one thread, and as far as there are weights.
pub(super) fn combine_within<const N: usize>(
    sources: &[&[Row]],
    weights: &[[Tile; N]],
    mut targets: [&mut [Row]; N],
) {
    // The tiles of so many sources stay in the first-level cache, and these rows in the second.
    const SOURCES: usize = 8;
    const ROWS: usize = 1024;
    let length = targets[0].len();
    vectorised!(|lanes| for start in (0..length).step_by(ROWS) {
        for (sources, weights) in sources.chunks(SOURCES).zip(weights.chunks(SOURCES)) {
            combine(lanes, sources, weights, &mut targets, start..length.min(start + ROWS));
        }
    });
}

#[inline(always)]
fn combine<L: Lanes, const N: usize>(
    lanes: L,
    sources: &[&[Row]],
    weights: &[[Tile; N]],
    targets: &mut [&mut [Row]; N],
    rows: Range<usize>,
) {
    let span = L::span(N);
    let ahead = if sources.len() > 4 { 1024 } else { 3072 };
    let sources = &sources[..weights.len()];
    for first in rows.step_by(span) {
        let mut sums = [[lanes.zero(); WIDTH]; N];
        for (index, (source, weights)) in sources.iter().zip(weights).enumerate() {
            let rows = &source[first..][..span];
            // So many streams overflow the first-level cache, so each is fetched in two stages.
            let (next, start) =
                sources.get(index + 1).map_or((sources[0], first + span), |next| (next, first));
            for line in 0..span {
                prefetch(next, (start + line) * size_of::<Row>());
                prefetch_early(rows, ahead + line * size_of::<Row>());
            }
            for lane in 0..WIDTH {
                for target in 0..N {
                    let vector = lanes.load(&weights[target].0[lane]);
                    for row in 0..span {
                        let sum = &mut sums[target][row];
                        *sum = lanes.add_scaled(*sum, rows[row][lane], vector);
                    }
                }
            }
        }
        for target in 0..N {
            let rows = &mut targets[target][first..][..span];
            for line in 0..span {
                prefetch(rows, ahead + line * size_of::<Row>());
            }
            for row in 0..span {
                rows[row] =
                    lanes.store(lanes.add_scaled(lanes.load(&rows[row]), 1.0, sums[target][row]));
            }
        }
    }
}

/// Adds `Σⱼ vector(j) weights[j]ᵀ` to a block, for vectors that are stored on their own.
pub(super) fn add_mixture<'a, P: Precision>(
    vector: impl Fn(usize) -> &'a [P],
    weights: &[Row],
    block: &mut [Row],
) {
    for (group, weights) in weights.chunks(WIDTH).enumerate() {
        let mut tile = Tile::default();
        tile.0[..weights.len()].copy_from_slice(weights);
        let vectors: [_; WIDTH] = std::array::from_fn(|lane| {
            &vector(group * WIDTH + lane % weights.len())[..block.len()]
        });
        vectorised!(|lanes| for (index, row) in block.iter_mut().enumerate() {
            let mut sum = lanes.load(row);
            for lane in 0..WIDTH {
                sum = lanes.add_scaled(sum, vectors[lane][index].into(), lanes.load(&tile.0[lane]));
            }
            *row = lanes.store(sum);
        });
    }
}

/// Sets `target = source · tile`, or without a source `target = target · tile`.
pub(super) fn transform(source: Option<&[Row]>, tile: &Tile, target: &mut [Row]) {
    let piece = piece(target.len());
    parallel::for_each(target.chunks_mut(piece), |number, target| {
        let source = source.map(|source| &source[number * piece..]);
        vectorised!(|lanes| {
            let tile = *tile;
            for index in 0..target.len() {
                let row = &source.unwrap_or(target)[index];
                prefetch(row, 4096);
                let mut sum = lanes.zero();
                for lane in 0..WIDTH {
                    sum = lanes.add_scaled(sum, row[lane], lanes.load(&tile.0[lane]));
                }
                prefetch(&target[index], 4096);
                target[index] = lanes.store(sum);
            }
        });
    });
}
