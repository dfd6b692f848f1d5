//! Collects the vertices and faces of any format, checking each as it arrives.

use std::ops::Range;

use mesh::{Mesh, Point, Triangle};

use crate::error::{CUT_OFF, EXPORT_AGAIN, Parsed, Problem};
use crate::{limits, polygon};

/// [`Mesh::new`] has the same bound. Checking it here lets the error name the line.
const LARGEST_COORDINATE: f64 = 1e60;

/// No format stores a vertex or a face in fewer bytes.
const SMALLEST_RECORD: usize = 3;

#[derive(Debug, Default)]
pub(crate) struct MeshBuilder {
    positions: Vec<Point>,
    triangles: Vec<Triangle>,
    /// The triangles of each face with more than three corners. They are a fan until every
    /// position is known.
    fans: Vec<Range<usize>>,
}

impl MeshBuilder {
    /// Makes room for what a header claims, as far as `bytes` of input could hold it.
    pub(crate) fn expecting(vertices: usize, faces: usize, bytes: usize) -> Parsed<Self> {
        let room = bytes / SMALLEST_RECORD;
        let vertices = limits::check(vertices, limits::VERTICES, "vertices")?.min(room);
        let faces = limits::check(faces, limits::TRIANGLES, "faces")?.min(room);
        Ok(Self {
            positions: Vec::with_capacity(vertices),
            triangles: Vec::with_capacity(faces),
            fans: Vec::new(),
        })
    }

    pub(crate) fn vertex_count(&self) -> usize {
        self.positions.len()
    }

    #[inline]
    pub(crate) fn vertex(&mut self, position: Point) -> Parsed<()> {
        if let Some(bad) = position.iter().find(|x| x.is_nan() || x.abs() >= LARGEST_COORDINATE) {
            let cause = format!("the coordinate {bad:e} is not a finite number below 1e60");
            return Err(Problem::new(cause, "remove or correct this vertex"));
        }
        limits::check(self.positions.len() + 1, limits::VERTICES, "vertices")?;
        self.positions.push(position);
        Ok(())
    }

    /// Adds a face whose indices the caller checks against the vertex count before `finish`.
    #[inline]
    pub(crate) fn face(&mut self, corners: &[u32]) -> Parsed<()> {
        if corners.len() < 3 {
            let cause = format!("a face has {} corners and needs at least 3", corners.len());
            return Err(Problem::new(cause, CUT_OFF));
        }
        let start = self.triangles.len();
        let end = limits::check(start + corners.len() - 2, limits::TRIANGLES, "triangles")?;
        self.triangles.extend(corners[1..].windows(2).map(|side| [corners[0], side[0], side[1]]));
        if corners.len() > 3 {
            self.fans.push(start..end);
        }
        Ok(())
    }

    pub(crate) fn finish(mut self) -> Parsed<Mesh> {
        if self.triangles.is_empty() {
            return Err(no_faces());
        }
        for fan in self.fans {
            polygon::retriangulate(&mut self.triangles[fan], &self.positions)?;
        }
        Mesh::new(self.positions, self.triangles)
            .map_err(|error| Problem::new(error.to_string(), EXPORT_AGAIN))
    }
}

pub(crate) fn no_faces() -> Problem {
    Problem::new(
        "the file has no faces",
        "point clouds are not supported, so export a surface mesh",
    )
}

/// An index of a format that counts from 0.
#[inline]
pub(crate) fn corner(index: i64, vertices: usize) -> Parsed<u32> {
    if (0..vertices as i64).contains(&index) {
        return Ok(index as u32);
    }
    let cause = format!("index {index} is out of range for {vertices} vertices counted from 0");
    let one_based = "if the file counts from 1, subtract 1 from every index";
    Err(Problem::new(cause, if index == vertices as i64 { one_based } else { EXPORT_AGAIN }))
}
