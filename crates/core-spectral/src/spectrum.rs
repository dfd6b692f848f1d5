//! Eigenpairs as descriptors use them, and their normalisation for scale.

use std::f64::consts::PI;

use faer::{Accum, Mat, MatMut, MatRef};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::{Eigenpairs, Features};

/// Vertices a block: the squared eigenfunctions of a block stay in the second-level cache.
const BLOCK: usize = 256;

/// How a spectrum is made independent of the mesh's units.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Scale {
    /// The file's units.
    None,
    /// As if the surface had unit area.
    #[default]
    Area,
    /// Eigenvalues scaled so that their least-squares slope over their index is `4π`, as Weyl's law
    /// gives at unit area; eigenfunctions as at unit area.
    Weyl,
}

/// Ascending eigenvalues in the file's units, with the area of the surface that they came from.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Eigenvalues {
    /// The eigenvalues; exactly 0 once for each component.
    pub values: Vec<f64>,
    /// The surface's area.
    pub area: f64,
}

impl Eigenvalues {
    /// The first `count` eigenvalues, or all if there are fewer, under `scale`.
    pub fn normalised(&self, count: usize, scale: Scale) -> Vec<f64> {
        let values = &self.values[..count.min(self.values.len())];
        let factor = match scale {
            Scale::None => 1.0,
            Scale::Area => self.area,
            Scale::Weyl => slope(values).map_or(self.area, |slope| 4.0 * PI / slope),
        };
        values.iter().map(|value| value * factor).collect()
    }
}

/// The least-squares slope of `values` over their index, if it is positive.
fn slope(values: &[f64]) -> Option<f64> {
    let middle = (values.len() as f64 - 1.0) / 2.0;
    let (mut covariance, mut variance) = (0.0, 0.0);
    for (index, value) in values.iter().enumerate() {
        let offset = index as f64 - middle;
        covariance += offset * value;
        variance += offset * offset;
    }
    Some(covariance / variance).filter(|&slope| slope > 0.0)
}

/// Eigenvalues with squared eigenfunctions in single precision, at unit area.
#[derive(Debug, Clone, PartialEq)]
pub struct Spectrum {
    eigenvalues: Eigenvalues,
    squares: Vec<f32>,
}

impl Spectrum {
    /// Keeps the first `vertices` rows of `pairs`, which belong to a surface of the given area.
    pub fn new(pairs: &Eigenpairs, vertices: usize, area: f64) -> Self {
        let mut squares = Vec::with_capacity(vertices * pairs.values().len());
        for index in 0..pairs.values().len() {
            squares.extend(pairs.vector(index)[..vertices].iter().map(|x| (x * x * area) as f32));
        }
        Self { eigenvalues: Eigenvalues { values: pairs.values().to_vec(), area }, squares }
    }

    /// The inverse of [`eigenvalues`](Self::eigenvalues) and [`squares`](Self::squares), if the
    /// sizes agree.
    pub fn from_parts(eigenvalues: Eigenvalues, squares: Vec<f32>) -> Option<Self> {
        (!squares.is_empty() && squares.len().is_multiple_of(eigenvalues.values.len()))
            .then_some(Self { eigenvalues, squares })
    }

    /// The same spectrum at `vertices` alone, in that order.
    pub fn select(&self, vertices: &[u32]) -> Self {
        let functions = self.squares.chunks(self.squares.len() / self.eigenvalues.values.len());
        let squares =
            functions.flat_map(|function| vertices.iter().map(|&vertex| function[vertex as usize]));
        Self { eigenvalues: self.eigenvalues.clone(), squares: squares.collect() }
    }

    /// The eigenvalues.
    pub fn eigenvalues(&self) -> &Eigenvalues {
        &self.eigenvalues
    }

    /// `area · φₖ(x)²`, one eigenfunction after another.
    pub fn squares(&self) -> &[f32] {
        &self.squares
    }

    /// The first `count` eigenpairs, or all if there are fewer, under `scale`.
    pub fn modes(&self, count: usize, scale: Scale) -> Modes<'_> {
        let values = self.eigenvalues.normalised(count, scale);
        let vertices = self.squares.len() / self.eigenvalues.values.len();
        let squares = &self.squares[..vertices * values.len()];
        Modes {
            squares: MatRef::from_column_major_slice(squares, vertices, values.len()),
            values,
            density: if scale == Scale::None { 1.0 / self.eigenvalues.area } else { 1.0 },
        }
    }
}

/// A truncated, normalised view of a [`Spectrum`].
#[derive(Debug, Clone)]
pub struct Modes<'a> {
    values: Vec<f64>,
    squares: MatRef<'a, f32>,
    density: f64,
}

impl Modes<'_> {
    /// The normalised eigenvalues.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// `Σₖ fⱼ(νₖ) φₖ(x)²` for every vertex `x`, where `responses[j][k] = fⱼ(νₖ)`.
    pub fn filter(&self, responses: &[Vec<f64>]) -> Features {
        let filters = responses.len();
        let weights = Mat::from_fn(self.values.len(), filters, |k, j| {
            // Subnormal weights change nothing and slow the product many times over.
            Some((responses[j][k] * self.density) as f32).filter(|w| w.abs() > 1e-30).unwrap_or(0.0)
        });
        let mut values = vec![0.0; self.squares.nrows() * filters];
        values.par_chunks_mut(BLOCK * filters).enumerate().for_each(|(block, out)| {
            let rows = out.len() / filters;
            let out = MatMut::from_row_major_slice_mut(out, rows, filters);
            crate::multiply(
                out,
                Accum::Replace,
                self.squares.subrows(block * BLOCK, rows),
                weights.as_ref(),
                1.0,
            );
        });
        Features::new(filters, values)
    }

    /// The mean of [`filter`](Self::filter)'s output over the surface and the filters.
    pub fn mean_output(&self, responses: &[Vec<f64>]) -> f64 {
        self.density * responses.iter().flatten().sum::<f64>() / responses.len() as f64
    }
}
