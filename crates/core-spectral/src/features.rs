//! A vector for each vertex.

use serde::{Deserialize, Serialize};

/// Geometry vectors or descriptors: one row a vertex, stored row after row.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Features {
    dimensions: usize,
    values: Vec<f32>,
}

impl Features {
    /// Wraps rows of `dimensions` values each.
    ///
    /// # Panics
    /// If `dimensions` is zero or does not divide the number of values.
    pub fn new(dimensions: usize, values: Vec<f32>) -> Self {
        assert!(dimensions > 0 && values.len().is_multiple_of(dimensions), "rows must be whole");
        Self { dimensions, values }
    }

    /// The length of a row.
    pub fn dimensions(&self) -> usize {
        self.dimensions
    }

    /// The number of rows.
    pub fn row_count(&self) -> usize {
        self.values.len() / self.dimensions
    }

    /// The row of one vertex.
    #[inline]
    pub fn row(&self, vertex: u32) -> &[f32] {
        &self.values[vertex as usize * self.dimensions..][..self.dimensions]
    }

    /// Every row in order.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = &[f32]> {
        self.values.chunks_exact(self.dimensions)
    }

    /// All values, row after row.
    pub fn values(&self) -> &[f32] {
        &self.values
    }

    /// All values, row after row, for changing in place.
    pub fn values_mut(&mut self) -> &mut [f32] {
        &mut self.values
    }

    /// The rows of `vertices`, in that order.
    pub fn select(&self, vertices: &[u32]) -> Self {
        let mut values = Vec::with_capacity(vertices.len() * self.dimensions);
        for &vertex in vertices {
            values.extend_from_slice(self.row(vertex));
        }
        Self::new(self.dimensions, values)
    }
}

/// The rows of several shapes, numbered as if they followed one another.
#[derive(Debug, Clone)]
pub struct Stack<'a> {
    shapes: &'a [&'a Features],
    starts: Vec<u32>,
}

impl<'a> Stack<'a> {
    /// Numbers the rows of `shapes` in order.
    pub fn new(shapes: &'a [&'a Features]) -> Self {
        let mut starts = vec![0];
        for shape in shapes {
            starts.push(starts[starts.len() - 1] + shape.row_count() as u32);
        }
        Self { shapes, starts }
    }

    /// The number of rows of all shapes.
    pub fn row_count(&self) -> usize {
        self.starts[self.shapes.len()] as usize
    }

    /// One row.
    #[inline]
    pub fn row(&self, index: u32) -> &'a [f32] {
        let shape = self.starts.partition_point(|&start| start <= index) - 1;
        self.shapes[shape].row(index - self.starts[shape])
    }
}
