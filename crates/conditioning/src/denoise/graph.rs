//! Filters on the spectrum of the mesh's graph, which noise in the positions cannot disturb.
//!
//! The frequency `μ ∈ [0, 2]` is an eigenvalue of `I − A`, where `A` averages over neighbours.

use std::f64::consts::PI;
use std::ops::{Add, Mul, Sub};

use mesh::{Adjacency, Mesh};
use rayon::prelude::*;

use super::PIECE;
use crate::triangulation::Triangulation;

/// A value at a vertex.
pub(super) trait Signal:
    Copy + Default + Send + Sync + Add<Output = Self> + Sub<Output = Self> + Mul<f64, Output = Self>
{
}

impl<T> Signal for T where
    T: Copy + Default + Send + Sync + Add<Output = T> + Sub<Output = T> + Mul<f64, Output = T>
{
}

/// A frequency response as a Chebyshev series, `Σ cₖ Tₖ(1 − μ)`.
pub(super) struct Filter(Vec<f64>);

impl Filter {
    /// Approximates `response` by a polynomial of the given degree that passes constants exactly.
    pub(super) fn low_pass(degree: usize, response: impl Fn(f64) -> f64) -> Self {
        let nodes = 4 * (degree + 1);
        let angles = (0..nodes).map(|node| PI * (node as f64 + 0.5) / nodes as f64);
        let samples: Vec<_> = angles.map(|angle| (angle, response(1.0 - angle.cos()))).collect();
        let moment = |k: usize| -> f64 {
            samples.iter().map(|(angle, value)| value * (k as f64 * angle).cos()).sum()
        };
        let mut series: Vec<f64> = (0..=degree).map(moment).collect();
        series[0] *= 0.5;
        let at_zero: f64 = series.iter().sum();
        Self(series.into_iter().map(|coefficient| coefficient / at_zero).collect())
    }

    /// `exp(−time · μ)`, with `terms` terms for each root of `time`.
    pub(super) fn heat(time: f64, terms: f64) -> Self {
        Self::low_pass((terms * time.sqrt()).ceil() as usize + 1, |mu| (-time * mu).exp())
    }
}

/// The operator `A`.
pub(super) trait Averaging: Sync {
    /// A mean of `signal` around `vertex`.
    fn mean<T: Signal>(&self, signal: &[T], vertex: usize) -> T;

    /// Applies each filter to `signal`, sharing the recurrence `Tₖ₊₁ = 2 A Tₖ − Tₖ₋₁`.
    fn filter<T: Signal>(&self, signal: &[T], filters: &[Filter]) -> Vec<Vec<T>> {
        let terms = filters.iter().map(|filter| filter.0.len()).max().unwrap_or(0);
        let mut outputs = vec![vec![T::default(); signal.len()]; filters.len()];
        let mut current = signal.to_vec();
        let mut previous = vec![T::default(); signal.len()];
        for term in 0..terms {
            interrupt::point();
            if term > 0 {
                let factor = if term == 1 { 1.0 } else { 2.0 };
                previous.par_chunks_mut(PIECE).enumerate().for_each(|(piece, values)| {
                    for (vertex, value) in (piece * PIECE..).zip(values) {
                        *value = self.mean(&current, vertex) * factor - *value;
                    }
                });
                std::mem::swap(&mut current, &mut previous);
            }
            for (filter, output) in filters.iter().zip(&mut outputs) {
                let Some(&coefficient) = filter.0.get(term) else { continue };
                for (sum, &value) in output.iter_mut().zip(&current) {
                    *sum = *sum + value * coefficient;
                }
            }
        }
        outputs
    }
}

/// The connectivity of a shape.
pub(super) struct Graph<'a> {
    adjacency: Adjacency,
    pub(super) glued: &'a Triangulation,
}

impl<'a> Graph<'a> {
    /// Takes a mesh, and the gluing of its faces once they are oriented.
    pub(super) fn new(mesh: &Mesh, glued: &'a Triangulation) -> Self {
        Self { adjacency: Adjacency::new(mesh), glued }
    }

    #[inline]
    pub(super) fn neighbours(&self, vertex: usize) -> impl ExactSizeIterator<Item = usize> {
        self.adjacency.neighbours(vertex as u32).iter().map(|&other| other as usize)
    }

    /// Whether the faces around `vertex` form a closed fan, judging by their number.
    pub(super) fn is_interior(&self, vertex: usize) -> bool {
        self.adjacency.faces(vertex as u32).len() == self.neighbours(vertex).len()
    }

    /// Whether they leave a gap. A vertex on a non-manifold edge is neither interior nor on a rim.
    pub(super) fn is_on_rim(&self, vertex: usize) -> bool {
        self.adjacency.faces(vertex as u32).len() < self.neighbours(vertex).len()
    }

    /// `(I − A) signal`: how far each value is from the mean of its neighbours.
    pub(super) fn offsets<T: Signal>(&self, signal: &[T]) -> Vec<T> {
        (0..signal.len()).map(|vertex| signal[vertex] - self.mean(signal, vertex)).collect()
    }

    /// Local averages of `signal`, by the heat kernel `exp(−time · μ)`.
    pub(super) fn blur<T: Signal>(&self, signal: &[T], time: f64) -> Vec<T> {
        self.filter(signal, &[Filter::heat(time, 2.8)]).remove(0)
    }
}

impl Averaging for Graph<'_> {
    #[inline]
    fn mean<T: Signal>(&self, signal: &[T], vertex: usize) -> T {
        let ring = self.neighbours(vertex);
        let weight = 1.0 / ring.len() as f64;
        ring.fold(T::default(), |sum, other| sum + signal[other]) * weight
    }
}
