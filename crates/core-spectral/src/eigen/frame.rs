//! A growing basis that is orthonormal in the inner product of `M`, and the operator `Θ` on it.
//!
//! `Θ = u (K − σ M)⁻¹ M` has the pencil's eigenvectors, with eigenvalues `θ = u / (λ − σ)`. The
//! unit `u` keeps them near 1.

use rand::Rng;

use super::analysis::Analysis;
use super::basis::Basis;
use super::buffer::Buffer;
use super::factor::{Combination, Factoriser};
use super::kernels::{add_combinations, overlaps, transform};
use super::products::Weighing;
use super::substitution::Factor;
use super::tile::{Row, Tile, WIDTH, random_row};
use super::{Effort, SolveError};

/// All that one window needs. Fresh memory is slow, so a worker keeps it between windows.
pub(super) struct Workspace<'a> {
    pub(super) factoriser: Factoriser<'a>,
    pub(super) weighing: &'a Weighing,
    pub(super) basis: Basis,
    spare: [Buffer<Row>; 4],
}

impl<'a> Workspace<'a> {
    /// The basis has room for `vectors` before it must be moved.
    pub(super) fn new(
        analysis: &'a Analysis,
        weighing: &'a Weighing,
        vectors: usize,
    ) -> Result<Self, SolveError> {
        let rows = analysis.block_length();
        let block = || Buffer::zeros(rows);
        Ok(Self {
            factoriser: Factoriser::new(analysis)?,
            weighing,
            basis: Basis::new(rows, vectors.div_ceil(WIDTH)),
            spare: [block()?, block()?, block()?, block()?],
        })
    }

    /// Frees all but the basis.
    pub(super) fn into_basis(self) -> Basis {
        self.basis
    }

    /// An empty frame for `Θ` at `shift`.
    pub(super) fn frame(&mut self, shift: f64, unit: f64) -> Result<Frame<'_>, SolveError> {
        let Self { factoriser, weighing, basis, spare: [newest, previous, watched, its_weighted] } =
            self;
        let factor = factoriser.factorise(Combination::shifted(shift, unit))?;
        basis.clear();
        let (scales, effort) = (Vec::new(), Effort::default());
        let watched = Watched { block: watched, weighted: its_weighted, is_set: false };
        Ok(Frame { factor, weighing, basis, scales, newest, previous, watched, effort })
    }
}

/// Block `j` is `Vⱼ = Wⱼ Sⱼ`. Only `Wⱼ` is stored, which saves a pass over memory.
pub(super) struct Frame<'a> {
    factor: Factor<'a>,
    weighing: &'a Weighing,
    basis: &'a mut Basis,
    /// Each `Sⱼ`.
    scales: Vec<Tile>,
    /// `M W` for the last block, and for the one before.
    newest: &'a mut [Row],
    previous: &'a mut [Row],
    watched: Watched<'a>,
    effort: Effort,
}

/// Orthonormal vectors `Y` in the span of the basis, which are projected out of every new block.
struct Watched<'a> {
    block: &'a mut [Row],
    /// `M Y`.
    weighted: &'a mut [Row],
    is_set: bool,
}

impl Frame<'_> {
    /// The number of eigenvalues below the shift.
    pub(super) fn eigenvalues_below(&self) -> usize {
        self.factor.negatives
    }

    pub(super) fn blocks(&self) -> usize {
        self.basis.len()
    }

    /// Adds `Θ` of white noise. The solve keeps rough vectors, whose errors `K` would magnify, out
    /// of the basis.
    pub(super) fn push_random(&mut self, random: &mut impl Rng) -> Result<(), SolveError> {
        let (pencil, block) = (&self.factor.analysis.pencil, self.basis.grow()?);
        for (index, row) in block[..pencil.size()].iter_mut().enumerate() {
            // White in the inner product of M, however uneven the areas.
            let scale = pencil.mass[pencil.diagonal(index)].sqrt();
            *row = random_row(random).map(|entry| entry * scale);
        }
        block[pencil.size()..].fill([0.0; WIDTH]);
        self.scales.push(Tile::identity());
        self.solve();
        self.normalise();
        self.orthonormalise().map(drop)
    }

    /// Replaces the last block by `Θ` of it, made orthonormal to the others.
    pub(super) fn iterate(&mut self) -> Result<(), SolveError> {
        let (_, [last]) = self.basis.split_last();
        transform(Some(self.newest), &self.scales[self.scales.len() - 1], last);
        self.solve();
        self.normalise();
        self.orthonormalise().map(drop)
    }

    /// Adds `Θ Vⱼ − Vⱼ A − Vⱼ₋₁ Bᵀ` for the last block `Vⱼ`, and returns `A = Vⱼᵀ M Θ Vⱼ`. The new
    /// block must then be normalised.
    pub(super) fn push_image(&mut self, coupling: Option<Tile>) -> Result<Tile, SolveError> {
        let last = self.scales.len() - 1;
        transform(Some(self.newest), &self.scales[last], self.basis.grow()?);
        self.solve();
        let (earlier, [next]) = self.basis.split_last();
        let probes = [&*self.newest, &*self.watched.weighted];
        let overlaps = overlaps(&probes[..1 + usize::from(self.watched.is_set)], [next]);
        let diagonal = self.scales[last].transpose() * overlaps[0][0];
        let mut terms = vec![(earlier[last], [-(self.scales[last] * diagonal)])];
        let before = |b: Tile| (earlier[last - 1], [-(self.scales[last - 1] * b.transpose())]);
        terms.extend(coupling.map(before));
        terms.extend(overlaps.get(1).map(|&[overlap]| (&*self.watched.block, [-overlap])));
        let (sources, weights): (Vec<_>, Vec<_>) = terms.into_iter().unzip();
        add_combinations(&sources, &weights, [next]);
        self.scales.push(Tile::identity());
        std::mem::swap(&mut self.newest, &mut self.previous);
        self.tally(1 + overlaps.len() + weights.len(), 5 + overlaps.len() + weights.len());
        Ok(diagonal)
    }

    /// Projects `Y = Σₛ Vₛ · coordinates[s]` out of every later image. It must be orthonormal, and
    /// have no part in the last two blocks.
    pub(super) fn watch(&mut self, coordinates: &[Tile]) {
        let weights = Vec::from_iter(coordinates.iter().zip(&self.scales).map(|(&c, &s)| [s * c]));
        let Watched { block, weighted, is_set } = &mut self.watched;
        bytemuck::fill_zeroes(block);
        add_combinations(
            &Vec::from_iter(self.basis.blocks().take(weights.len())),
            &weights,
            [block],
        );
        self.weighing.apply(block, weighted);
        *is_set = true;
        self.tally_entries(self.weighing.entries(), size_of::<u32>());
        self.tally(weights.len() + 1, weights.len() + 4);
    }

    fn solve(&mut self) {
        interrupt::point();
        let (_, [last]) = self.basis.split_last();
        self.factor.solve(last);
        self.tally_entries(2 * self.factor.analysis.factor_length(), 0);
        self.tally(0, 4);
    }

    /// Sets `newest` for the last block, and returns `Wᵀ M W`.
    fn weigh(&mut self) -> Tile {
        self.tally_entries(self.weighing.entries(), size_of::<u32>());
        self.tally(1, 2);
        let (_, [last]) = self.basis.split_last();
        self.weighing.apply(last, self.newest)
    }

    /// Cholesky QR of the last block as it is stored; returns what [`Tile::cholesky`] does.
    pub(super) fn normalise(&mut self) -> (Tile, f64) {
        let (upper, independence) = self.weigh().cholesky();
        self.scales[self.basis.len() - 1] = upper.upper_inverse();
        (upper, independence)
    }

    /// Makes the last block orthonormal to the whole basis, and returns the `R` divided out of it.
    ///
    /// Where the Krylov space is exhausted, this magnifies rounding errors into new directions.
    pub(super) fn orthonormalise(&mut self) -> Result<Tile, SolveError> {
        let mut total = Tile::identity();
        for _ in 0..6 {
            let (earlier, [last]) = self.basis.split_last();
            let scale = self.scales[earlier.len()];
            let mut weights = removal(&earlier, &self.scales, [self.newest]);
            weights.iter_mut().for_each(|[weight]| *weight = *weight * scale);
            transform(None, &scale, last);
            add_combinations(&earlier, &weights, [last]);
            self.tally(2 * weights.len() + 1, 2 * weights.len() + 5);
            let (upper, _) = self.normalise();
            total = upper * total;
            if (upper - Tile::identity()).norm() < 0.3 {
                return Ok(total);
            }
        }
        Err(SolveError::Breakdown)
    }

    /// Projects the first `blocks` out of the last two. The overlaps must be small. The last block is
    /// normalised again, and the `R` divided out of it is returned.
    pub(super) fn project(&mut self, blocks: usize) -> Tile {
        let (earlier, last) = self.basis.split_last();
        let weights = removal(&earlier[..blocks], &self.scales, [self.previous, self.newest]);
        add_combinations(&earlier[..blocks], &weights, last);
        self.tally(4 * blocks, 2 * blocks + 6);
        let scale = self.scales[self.scales.len() - 1];
        self.normalise().0 * scale
    }

    /// Leaves `Σₛ Vₛ · weights[t][s]` as block `t` of the basis, and returns the work of this frame.
    pub(super) fn rotate(mut self, mut weights: Vec<Vec<Tile>>) -> Effort {
        for (weight, &scale) in
            weights.iter_mut().flat_map(|tiles| tiles.iter_mut().zip(&self.scales))
        {
            *weight = scale * *weight;
        }
        let products = self.basis.rotate(&weights);
        self.tally(products, self.scales.len() + weights.len());
        self.effort
    }

    /// Counts products of a block with a tile, and passes over a block.
    fn tally(&mut self, products: usize, passes: usize) {
        self.effort.operations += (2 * WIDTH * WIDTH * products * self.newest.len()) as u64;
        self.effort.bytes += (passes * size_of_val(self.newest)) as u64;
    }

    /// Counts entries of a sparse matrix that each scale a row of a block.
    fn tally_entries(&mut self, entries: usize, index_bytes: usize) {
        self.effort.operations += (2 * WIDTH * entries) as u64;
        self.effort.bytes += (entries * (size_of::<f64>() + index_bytes)) as u64;
    }
}

/// `−S Sᵀ Wᵀ M X` for each source `W` and each `M X`: the weights that project the sources out.
fn removal<const N: usize>(
    sources: &[&[Row]],
    scales: &[Tile],
    weighted: [&[Row]; N],
) -> Vec<[Tile; N]> {
    let weigh = |(tiles, &scale): ([Tile; N], &Tile)| {
        tiles.map(|overlap| -(scale * (scale.transpose() * overlap)))
    };
    overlaps(sources, weighted).into_iter().zip(scales).map(weigh).collect()
}
