//! Implicit steps of the heat equation, on the eigensolver's factorisation.

use super::analysis::Analysis;
use super::buffer::{Buffer, stripes};
use super::factor::{Combination, Factoriser};
use super::simd::{Lanes, vectorised};
use super::substitution::Factor;
use super::tile::{Row, Tile, WIDTH};
use super::{Pencil, SolveError};
use crate::parallel;

/// The rows that one thread takes at a time.
const STRIPE: usize = 2048;

/// Steps `u ← (M + t K)⁻¹ M u` with the mass lumped, which keeps a positive `u` positive on a
/// Delaunay triangulation.
pub(crate) struct Diffusion<'a> {
    factor: Factor<'a>,
    /// The area of each vertex, in the factor's numbering.
    areas: &'a [f64],
    block: Buffer<Row>,
}

/// Several densities over the vertices.
pub(crate) struct Densities<'a> {
    blocks: Vec<Buffer<Row>>,
    places: &'a [u32],
}

impl Densities<'_> {
    /// The first `N` at one vertex.
    pub(crate) fn at<const N: usize>(&self, vertex: usize) -> [f64; N] {
        let place = self.places[vertex] as usize;
        std::array::from_fn(|index| self.blocks[index / WIDTH][place][index % WIDTH])
    }
}

impl Diffusion<'_> {
    /// Lends `work` a diffusion whose steps last `time`. It shares the ordering of `eigenpairs`.
    pub(crate) fn with<T>(
        pencil: &Pencil,
        eigenpairs: usize,
        time: f64,
        work: impl FnOnce(&mut Diffusion<'_>) -> T,
    ) -> Result<T, SolveError> {
        let analysis = pencil.analysis(eigenpairs)?;
        let area = |row: usize| analysis.pencil.mass[analysis.pencil.row(row)].iter().sum();
        let areas: Vec<f64> = (0..pencil.size()).map(area).collect();
        let mut factoriser = Factoriser::new(analysis)?;
        let matrix = Combination { stiffness: time, mass: 0.0, diagonal: &areas };
        let block = Buffer::zeros(analysis.block_length())?;
        Ok(work(&mut Diffusion { factor: factoriser.factorise(matrix)?, areas: &areas, block }))
    }

    /// For each of some `pairs` among up to eight `fields`, the density of `⟨∇f, ∇g⟩` after one
    /// step. A vertex starts with half of what each of its edges adds to `fᵀ K g`.
    pub(crate) fn spread_energies(
        &mut self,
        fields: &[Vec<f64>],
        pairs: &[(usize, usize)],
    ) -> Result<Densities<'_>, SolveError> {
        let Analysis { pencil, places, .. } = self.factor.analysis;
        for (vertex, &place) in places.iter().enumerate() {
            let row = self.block[place as usize].iter_mut();
            row.zip(fields).for_each(|(entry, field)| *entry = field[vertex]);
        }
        let values = &self.block[..];
        let blocks = pairs.chunks(WIDTH).map(|_| Buffer::<Row>::zeros(values.len()));
        let mut blocks = blocks.collect::<Result<Vec<_>, _>>()?;
        let stripes = stripes(blocks.iter_mut().map(|block| &mut block[..pencil.size()]), STRIPE);
        parallel::for_each(stripes, |number, mut stripe| {
            vectorised!(|lanes| for offset in 0..stripe[0].len() {
                let shares = energy_shares(lanes, pencil, values, number * STRIPE + offset);
                for (block, pairs) in stripe.iter_mut().zip(pairs.chunks(WIDTH)) {
                    let entries = block[offset].iter_mut().zip(pairs);
                    entries.for_each(|(entry, &(i, j))| *entry = shares.0[i][j]);
                }
            })
        });
        blocks.iter_mut().for_each(|block| self.factor.solve(block));
        Ok(Densities { blocks, places })
    }

    /// The densities after each of the ascending numbers of `steps`, from the given `amounts`.
    pub(crate) fn follow(&mut self, amounts: &[f64], steps: &[usize]) -> Vec<Vec<f64>> {
        let (places, block) = (&self.factor.analysis.places, &mut self.block[..]);
        block.fill([0.0; WIDTH]);
        places.iter().zip(amounts).for_each(|(&place, &amount)| block[place as usize][0] = amount);
        let mut densities = Vec::new();
        for step in 1..=steps.last().copied().unwrap_or(0) {
            interrupt::point();
            self.factor.solve(block);
            if steps.contains(&step) {
                densities
                    .push(parallel::tabulate(places.len(), |at| block[places[at] as usize][0]));
            }
            parallel::for_each(
                block.chunks_mut(STRIPE).zip(self.areas.chunks(STRIPE)),
                |_, (rows, areas)| {
                    rows.iter_mut().zip(areas).for_each(|(row, area)| row[0] *= area);
                },
            );
        }
        densities
    }
}

/// One row's share of `Fᵀ K F`, for the eight fields of `block`.
#[inline(always)]
fn energy_shares<L: Lanes>(lanes: L, pencil: &Pencil, block: &[Row], row: usize) -> Tile {
    let (own, mut sums) = (lanes.load(&block[row]), [lanes.zero(); WIDTH]);
    for at in pencil.row(row) {
        let difference = lanes.sub(lanes.load(&block[pencil.columns[at] as usize]), own);
        let weighted = lanes.add_scaled(lanes.zero(), -0.5 * pencil.stiffness[at], difference);
        for (sum, factor) in sums.iter_mut().zip(lanes.store(difference)) {
            *sum = lanes.add_scaled(*sum, factor, weighted);
        }
    }
    Tile(sums.map(|sum| lanes.store(sum)))
}
