//! Implicit steps of the heat equation, on the eigensolver's factorisation.

use super::analysis::Analysis;
use super::buffer::Buffer;
use super::factor::Factor;
use super::tile::WIDTH;
use super::{Pencil, SolveError};

/// Steps `u ← (M + t K)⁻¹ M u` with the mass lumped, which keeps a positive `u` positive on a
/// Delaunay triangulation.
pub(crate) struct Diffusion<'a> {
    factor: Factor<'a>,
    /// The area of each vertex.
    areas: &'a [f64],
}

impl Diffusion<'_> {
    /// Lends `work` a diffusion whose steps last `time`.
    pub(crate) fn with<T>(
        pencil: &Pencil,
        time: f64,
        work: impl FnOnce(&Diffusion<'_>) -> T,
    ) -> Result<T, SolveError> {
        let areas: Vec<f64> =
            (0..pencil.size()).map(|row| pencil.mass[pencil.row(row)].iter().sum()).collect();
        let mut analysis = Analysis::new(pencil)?;
        analysis.pencil.mass.fill(0.0);
        for (&place, &area) in analysis.places.iter().zip(&areas) {
            let diagonal = analysis.pencil.diagonal(place as usize);
            analysis.pencil.mass[diagonal] = area;
        }
        let mut values = Buffer::zeros(analysis.factor_length())?;
        // At this shift, `K/σ − M` is `−(M + t K)`.
        let factor = Factor::new(&analysis, -time.recip(), &mut values)?;
        Ok(work(&Diffusion { factor, areas: &areas }))
    }

    /// The densities that result from one step, when each vertex starts with the given amounts.
    pub(crate) fn spread(&self, amounts: &[Vec<f64>]) -> Vec<Vec<f64>> {
        let places = &self.factor.analysis.places;
        let (mut block, mut densities) = (vec![[0.0; WIDTH]; places.len()], Vec::new());
        for group in amounts.chunks(WIDTH) {
            for (vertex, &place) in places.iter().enumerate() {
                let row = &mut block[place as usize];
                *row = [0.0; WIDTH];
                row.iter_mut().zip(group).for_each(|(entry, field)| *entry = -field[vertex]);
            }
            self.factor.solve(&mut block);
            let lane = |lane: usize| places.iter().map(|&at| block[at as usize][lane]).collect();
            densities.extend((0..group.len()).map(lane));
        }
        densities
    }

    /// `density` one step later.
    pub(crate) fn step(&self, density: &[f64]) -> Vec<f64> {
        let amounts = density.iter().zip(self.areas).map(|(density, area)| density * area);
        self.spread(&[amounts.collect()]).swap_remove(0)
    }
}
