//! Eigenpairs as descriptors use them, and their normalisation for scale.

use std::f64::consts::PI;
use std::ops::Range;

use faer::{Accum, Mat, MatMut, MatRef};
use serde::{Deserialize, Serialize};

use crate::{Eigenpairs, Features, Laplacian, Local, SolveError, fem, local, parallel};

/// The vertices that one thread filters at a time.
const BLOCK: usize = 1024;
/// The modes that are read side by side: as many streams as a processor's prefetcher follows.
const STREAMS: usize = 32;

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

/// Eigenvalues with squared eigenfunctions in single precision, at unit area, and perhaps the
/// surface's [`Local`] geometry.
#[derive(Debug, Clone, PartialEq)]
pub struct Spectrum {
    eigenvalues: Eigenvalues,
    vertices: usize,
    /// One field after another: the squared eigenfunctions, then any local geometry.
    pub(crate) fields: Vec<f32>,
    /// The other objects of a file that has several: the rows that belong to each, and its own
    /// spectrum there. Those rows of `fields` mean nothing.
    guests: Vec<(Vec<u32>, Self)>,
}

impl Spectrum {
    /// Keeps the first `vertices` rows of `pairs`, which belong to a surface of the given area.
    pub fn new(pairs: &Eigenpairs, vertices: usize, area: f64) -> Self {
        let mut fields = Vec::with_capacity(vertices * (pairs.values().len() + Local::TOTAL));
        for index in 0..pairs.values().len() {
            fields.extend(pairs.vector(index)[..vertices].iter().map(|x| (x * x * area) as f32));
        }
        Self {
            eigenvalues: Eigenvalues { values: pairs.values().to_vec(), area },
            vertices,
            fields,
            guests: Vec::new(),
        }
    }

    /// The same from [`Laplacian::single_eigenpairs`], in their memory. With `angle_defects`, it
    /// includes the local geometry.
    #[doc(hidden)]
    pub fn of_single(
        laplacian: &Laplacian,
        pairs: Eigenpairs<f32>,
        vertices: usize,
        angle_defects: Option<Vec<f64>>,
    ) -> Result<Self, SolveError> {
        let local =
            angle_defects.map(|defects| local::measure(laplacian, defects, &pairs, vertices));
        let (local, all) = (local.transpose()?.unwrap_or_default(), pairs.vertices());
        let (values, mut fields) = pairs.into_parts();
        if vertices < all {
            for index in 1..values.len() {
                fields.copy_within(index * all..index * all + vertices, index * vertices);
            }
            fields.truncate(values.len() * vertices);
        }
        parallel::for_each(fields.chunks_mut(vertices), |_, field| {
            field.iter_mut().for_each(|x| *x *= *x)
        });
        fields.reserve_exact(local.len());
        fields.extend(local);
        let eigenvalues = Eigenvalues { values, area: laplacian.area() };
        Ok(Self { eigenvalues, vertices, fields, guests: Vec::new() })
    }

    /// Adds the local geometry. The arguments are what this spectrum was made from, and the
    /// triangulation should be Delaunay.
    pub fn with_local(
        mut self,
        laplacian: &Laplacian,
        triangles: &[[u32; 3]],
        lengths: &[[f64; 3]],
        pairs: &Eigenpairs,
    ) -> Result<Self, SolveError> {
        let defects = fem::angle_defects(pairs.vertices(), triangles, lengths);
        self.fields.truncate(self.vertices * self.eigenvalues.values.len());
        self.fields.extend(local::measure(laplacian, defects, pairs, self.vertices)?);
        Ok(self)
    }

    /// The inverse of [`parts`](Self::parts), if the sizes agree.
    pub fn from_parts(eigenvalues: Eigenvalues, vertices: usize, fields: Vec<f32>) -> Option<Self> {
        let count = eigenvalues.values.len();
        let fits = |columns: usize| vertices.checked_mul(columns) == Some(fields.len());
        (vertices > 0 && count > 0 && (fits(count) || fits(count + Local::TOTAL))).then_some(Self {
            eigenvalues,
            vertices,
            fields,
            guests: Vec::new(),
        })
    }

    /// The eigenvalues, the number of vertices, and one field after another: each `area · φₖ(x)²`,
    /// then any local geometry.
    pub fn parts(&self) -> (&Eigenvalues, usize, &[f32]) {
        (&self.eigenvalues, self.vertices, &self.fields)
    }

    /// The same spectrum at `vertices` alone, in that order.
    pub fn select(&self, vertices: &[u32]) -> Self {
        let mut fields = Vec::with_capacity(self.fields.len() / self.vertices * vertices.len());
        for field in self.fields.chunks(self.vertices) {
            fields.extend(vertices.iter().map(|&vertex| field[vertex as usize]));
        }
        let guest = |(rows, guest): &(Vec<u32>, Self)| {
            let place = |(row, vertex)| Some((row, rows.binary_search(vertex).ok()? as u32));
            let (rows, places): (Vec<u32>, Vec<u32>) =
                (0..).zip(vertices).filter_map(place).unzip();
            (!rows.is_empty()).then(|| (rows, guest.select(&places)))
        };
        let guests = self.guests.iter().filter_map(guest).collect();
        Self { eigenvalues: self.eigenvalues.clone(), vertices: vertices.len(), fields, guests }
    }

    /// This spectrum followed by the rows of `other`, which belongs to a separate object.
    #[doc(hidden)]
    pub fn followed_by(self, other: Self) -> Self {
        let (own, all) = (self.vertices as u32, (self.vertices + other.vertices) as u32);
        let longer = self.select(&Vec::from_iter((0..all).map(|row| row.min(own - 1))));
        Self { guests: self.guests, ..longer }.with_guest((own..all).collect(), other)
    }

    /// This spectrum, in which the ascending `rows` belong to a separate object with spectrum `own`.
    #[doc(hidden)]
    pub fn with_guest(mut self, rows: Vec<u32>, own: Self) -> Self {
        self.guests.push((rows, own));
        self
    }

    /// The rows and the spectrum of each object but the first, to which all other methods refer.
    #[doc(hidden)]
    pub fn guests(&self) -> &[(Vec<u32>, Self)] {
        &self.guests
    }

    /// The same eigenfunctions, after `change` has been made to the eigenvalues of each object.
    #[doc(hidden)]
    pub fn with_changed_eigenvalues(mut self, change: impl Fn(&mut Eigenvalues)) -> Self {
        change(&mut self.eigenvalues);
        self.guests.iter_mut().for_each(|(_, guest)| change(&mut guest.eigenvalues));
        self
    }

    /// The eigenvalues.
    pub fn eigenvalues(&self) -> &Eigenvalues {
        &self.eigenvalues
    }

    /// One group of the local geometry, if the spectrum has it.
    pub fn local(&self, group: Local) -> Option<Features> {
        self.local_at(group, 0..self.vertices)
    }

    /// The same at some of the vertices.
    #[doc(hidden)]
    pub fn local_at(&self, group: Local, vertices: Range<usize>) -> Option<Features> {
        let start = self.vertices * (self.eigenvalues.values.len() + group.start());
        let fields = self.fields.get(start..start + self.vertices * group.count())?;
        let mut rows = Vec::with_capacity(vertices.len() * group.count());
        for vertex in vertices {
            rows.extend(fields[vertex..].iter().step_by(self.vertices));
        }
        Some(Features::new(group.count(), rows))
    }

    /// The first `count` eigenpairs, or all if there are fewer, under `scale`.
    pub fn modes(&self, count: usize, scale: Scale) -> Modes<'_> {
        let values = self.eigenvalues.normalised(count, scale);
        let squares = &self.fields[..self.vertices * values.len()];
        Modes {
            squares: MatRef::from_column_major_slice(squares, self.vertices, values.len()),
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
        self.filtering(responses)(0..self.squares.nrows())
    }

    /// The same as a function of some of the vertices.
    #[doc(hidden)]
    pub fn filtering(&self, responses: &[Vec<f64>]) -> impl Fn(Range<usize>) -> Features + Sync {
        let filters = responses.len();
        let weights = Mat::from_fn(self.values.len(), filters, |k, j| {
            // Subnormal weights change nothing and slow the product many times over.
            Some((responses[j][k] * self.density) as f32).filter(|w| w.abs() > 1e-30).unwrap_or(0.0)
        });
        move |vertices| {
            let mut values = vec![0.0; vertices.len() * filters];
            parallel::for_each(values.chunks_mut(BLOCK * filters), |block, out| {
                let rows = out.len() / filters;
                let mut out = MatMut::from_row_major_slice_mut(out, rows, filters);
                let squares = self.squares.subrows(vertices.start + block * BLOCK, rows);
                for first in (0..squares.ncols()).step_by(STREAMS) {
                    let count = STREAMS.min(squares.ncols() - first);
                    let (left, right) =
                        (squares.subcols(first, count), weights.subrows(first, count));
                    crate::multiply(out.as_mut(), Accum::Add, left, right, 1.0);
                }
            });
            Features::new(filters, values)
        }
    }

    /// The mean of [`filter`](Self::filter)'s output over the surface and the filters.
    pub fn mean_output(&self, responses: &[Vec<f64>]) -> f64 {
        self.density * responses.iter().flatten().sum::<f64>() / responses.len() as f64
    }
}
