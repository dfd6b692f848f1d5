//! Second moments of geometry vectors and of their differences.

use core_spectral::{Features, Stack, multiply};

use faer::{Accum, Mat, MatRef};
use sampler::Triplets;
use serde::{Deserialize, Serialize};

/// Vectors gathered for one matrix product.
const BLOCK: usize = 512;

/// Sums over triplets `(g, g₊, g₋)` from which `C₊`, `C₋` and `C` follow.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Moments {
    dimensions: usize,
    triplets: u64,
    positive: Vec<f64>,
    negative: Vec<f64>,
    second: Vec<f64>,
}

impl Moments {
    /// Sums over `triplets`. `shapes` holds the transformed shape and then the other classes.
    ///
    /// No difference is ever formed: `Σ (g − h)(g − h)ᵀ = Σ g gᵀ + Σ h hᵀ − Σ (g hᵀ + h gᵀ)`, so each
    /// vertex costs one outer product however often it is drawn, and a triplet only an addition.
    pub fn of(triplets: &Triplets, null: &Features, shapes: &[&Features]) -> Self {
        let dimensions = null.dimensions();
        let shapes = Stack::new(shapes);
        let groups: Vec<_> = triplets.groups().collect();
        let weighted: Vec<_> = groups
            .iter()
            .map(|&(vertex, pairs, _)| (null.row(vertex), pairs.len() as f64))
            .collect();
        let references = outer_sum(dimensions, &weighted);
        let anchors =
            Mat::from_fn(dimensions, groups.len(), |i, group| f64::from(weighted[group].0[i]));
        let side = |partners: Vec<&[u32]>| {
            let mut draws = vec![0.0; shapes.row_count()];
            let mut sums = Mat::<f64>::zeros(dimensions, partners.len());
            for (group, vertices) in partners.into_iter().enumerate() {
                let sum = sums.col_as_slice_mut(group);
                for &vertex in vertices {
                    draws[vertex as usize] += 1.0;
                    sum.iter_mut()
                        .zip(shapes.row(vertex))
                        .for_each(|(sum, &x)| *sum += f64::from(x));
                }
            }
            let drawn: Vec<_> = (0..)
                .zip(draws)
                .filter(|&(_, n)| n > 0.0)
                .map(|(v, n)| (shapes.row(v), n))
                .collect();
            let own = outer_sum(dimensions, &drawn);
            let cross = product(anchors.as_ref(), sums.transpose());
            (&references + &own - &cross - cross.transpose(), own)
        };
        let (positive, positives) = side(groups.iter().map(|group| group.1).collect());
        let (negative, negatives) = side(groups.iter().map(|group| group.2).collect());
        let flat = |matrix: Mat<f64>| {
            (0..dimensions).flat_map(|j| matrix.col_as_slice(j)).copied().collect()
        };
        Self {
            dimensions,
            triplets: groups.iter().map(|group| group.1.len() as u64).sum(),
            positive: flat(positive),
            negative: flat(negative),
            second: flat(references + positives + negatives),
        }
    }

    /// Adds the triplets of another shape.
    ///
    /// # Panics
    /// If the dimensions differ.
    pub fn add(&mut self, other: &Self) {
        assert_eq!(self.dimensions, other.dimensions, "moments must share a basis");
        self.triplets += other.triplets;
        for (sums, more) in [
            (&mut self.positive, &other.positive),
            (&mut self.negative, &other.negative),
            (&mut self.second, &other.second),
        ] {
            sums.iter_mut().zip(more).for_each(|(sum, more)| *sum += more);
        }
    }

    /// `C₊ = E (g − g₊)(g − g₊)ᵀ`.
    pub(crate) fn positive_covariance(&self) -> Mat<f64> {
        self.mean(&self.positive, self.triplets)
    }

    /// `C₋ = E (g − g₋)(g − g₋)ᵀ`.
    pub(crate) fn negative_covariance(&self) -> Mat<f64> {
        self.mean(&self.negative, self.triplets)
    }

    /// `C = E g gᵀ` over all three members of the triplets, not centred.
    pub(crate) fn second_moment(&self) -> Mat<f64> {
        self.mean(&self.second, 3 * self.triplets)
    }

    fn mean(&self, sums: &[f64], count: u64) -> Mat<f64> {
        let size = self.dimensions;
        Mat::from_fn(size, size, |i, j| sums[j * size + i] / count.max(1) as f64)
    }
}

/// `left · right`.
pub(crate) fn product(left: MatRef<'_, f64>, right: MatRef<'_, f64>) -> Mat<f64> {
    let mut result = Mat::zeros(left.nrows(), right.ncols());
    multiply(result.as_mut(), Accum::Replace, left, right, 1.0);
    result
}

/// `Σ w v vᵀ` over the pairs `(v, w)`.
pub(crate) fn outer_sum(dimensions: usize, weighted: &[(&[f32], f64)]) -> Mat<f64> {
    let mut sum = Mat::zeros(dimensions, dimensions);
    for block in weighted.chunks(BLOCK) {
        let roots: Vec<f64> = block.iter().map(|(_, weight)| weight.sqrt()).collect();
        let columns =
            Mat::from_fn(dimensions, block.len(), |i, j| f64::from(block[j].0[i]) * roots[j]);
        multiply(sum.as_mut(), Accum::Add, columns.as_ref(), columns.transpose(), 1.0);
    }
    sum
}
