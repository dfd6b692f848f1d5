//! Implicit steps of the heat equation, on the eigensolver's factorisation.

use rayon::prelude::*;

use super::buffer::Buffer;
use super::factor::{Combination, Factoriser};
use super::substitution::Factor;
use super::tile::{Row, WIDTH};
use super::{Pencil, SolveError};

/// Steps `u ← (M + t K)⁻¹ M u` with the mass lumped, which keeps a positive `u` positive on a
/// Delaunay triangulation.
pub(crate) struct Diffusion<'a> {
    factor: Factor<'a>,
    /// The area of each vertex, in the factor's numbering.
    areas: &'a [f64],
    block: Buffer<Row>,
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

    /// Replaces the amounts that each vertex starts with by the densities after one step.
    pub(crate) fn spread(&mut self, fields: &mut [Vec<f64>]) {
        let places = &self.factor.analysis.places;
        for group in fields.chunks_mut(WIDTH) {
            for (vertex, &place) in places.iter().enumerate() {
                let row = &mut self.block[place as usize];
                *row = [0.0; WIDTH];
                row.iter_mut().zip(&*group).for_each(|(entry, field)| *entry = field[vertex]);
            }
            self.factor.solve(&mut self.block);
            for (vertex, &place) in places.iter().enumerate() {
                let row = self.block[place as usize];
                group.iter_mut().zip(row).for_each(|(field, entry)| field[vertex] = entry);
            }
        }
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
                densities.push(places.par_iter().map(|&place| block[place as usize][0]).collect());
            }
            block.par_iter_mut().zip(self.areas).for_each(|(row, area)| row[0] *= area);
        }
        densities
    }
}
