//! Faces glued along their sides. Needs no manifold and no orientation.

use glam::DVec3;
use mesh::{Lists, Triangle};

/// The side of a face that lies opposite one of its corners.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Side(u32);

impl Side {
    #[inline]
    pub(crate) fn new(face: usize, corner: usize) -> Self {
        Self((3 * face + corner % 3) as u32)
    }

    #[inline]
    pub(crate) fn face(self) -> usize {
        self.0 as usize / 3
    }

    #[inline]
    pub(crate) fn corner(self) -> usize {
        self.0 as usize % 3
    }

    /// The side of the same face that starts where this one ends.
    #[inline]
    pub(crate) fn next(self) -> Self {
        Self::new(self.face(), self.corner() + 1)
    }
}

/// What lies across a side.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Across {
    Boundary,
    Twin(Side),
    /// Two or more other faces.
    Junction,
}

/// An [`Across`] in half the space: the number of a twin, or one of two that no side has.
#[derive(Debug, Clone, Copy, PartialEq)]
struct Packed(u32);

impl Packed {
    const BOUNDARY: Self = Self(u32::MAX);
    const JUNCTION: Self = Self(u32::MAX - 1);
}

/// The two faces on an edge `a b`, whose other vertices are `c` and `d`.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Diamond {
    /// `[a, b, c, d]`, where `a b c` is the winding of the first face.
    pub(crate) vertices: [u32; 4],
    /// The outer sides `[b c, c a, a d, d b]`.
    pub(crate) rim: [Side; 4],
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Triangulation {
    pub(crate) triangles: Vec<Triangle>,
    across: Vec<Packed>,
}

impl Triangulation {
    /// Glues the sides that have the same ends.
    pub(crate) fn new(triangles: Vec<Triangle>) -> Self {
        Self::glued_by(triangles, |glued, sides| match *sides {
            [_] => {}
            [first, second] => glued.glue(first, Across::Twin(second)),
            _ => sides.iter().for_each(|&side| glued.glue(side, Across::Junction)),
        })
    }

    /// Becomes the gluing of `triangles`, which costs little if it is that already.
    pub(crate) fn follow(&mut self, triangles: &[Triangle]) {
        if self.triangles != triangles {
            *self = Self::new(triangles.to_vec());
        }
    }

    /// Glues faces that cover a surface several times: each to one that lies across the edge in
    /// space, while there are any.
    pub(crate) fn layered(triangles: Vec<Triangle>, points: &[DVec3]) -> Self {
        Self::glued_by(triangles, |glued, sides| {
            let [from, to] = glued.ends(sides[0]).map(|vertex| points[vertex as usize]);
            let wing = |side: Side| (points[glued.apex(side) as usize] - from).cross(to - from);
            let (near, far): (Vec<Side>, Vec<Side>) =
                sides.iter().partition(|&&side| wing(side).dot(wing(sides[0])) >= 0.0);
            near.into_iter().zip(far).for_each(|(side, twin)| glued.glue(side, Across::Twin(twin)));
        })
    }

    /// Calls `glue` with the sides on each edge.
    fn glued_by(triangles: Vec<Triangle>, glue: impl Fn(&mut Self, &[Side])) -> Self {
        let mut glued = Self { across: vec![Packed::BOUNDARY; 3 * triangles.len()], triangles };
        let corners = glued.triangles.as_flattened();
        let vertices = corners.iter().max().map_or(0, |&last| last as usize + 1);
        // Each side goes to its lower end, with its higher end above its own number.
        let keyed = (0..).step_by(3).zip(&glued.triangles).flat_map(|(first, &[a, b, c])| {
            let key = |from: u32, to: u32, side: u64| {
                (from.min(to), u64::from(from.max(to)) << 32 | side)
            };
            [key(b, c, first), key(c, a, first + 1), key(a, b, first + 2)]
        });
        let (mut keys, mut sides) = (Vec::new(), Vec::new());
        for star in Lists::group(vertices, keyed).iter() {
            star.clone_into(&mut keys);
            keys.sort_unstable();
            for edge in keys.chunk_by(|first, second| first >> 32 == second >> 32) {
                sides.clear();
                sides.extend(edge.iter().map(|&key| Side(key as u32)));
                glue(&mut glued, &sides);
            }
        }
        glued
    }

    /// The ends of the sides with nothing across them, ascending.
    pub(crate) fn boundary_vertices(&self) -> Vec<u32> {
        let boundary = self.sides().filter(|&side| self.across(side) == Across::Boundary);
        let mut vertices: Vec<u32> = boundary.flat_map(|side| self.ends(side)).collect();
        vertices.sort_unstable();
        vertices.dedup();
        vertices
    }

    pub(crate) fn sides(&self) -> impl Iterator<Item = Side> + use<> {
        (0..self.across.len() as u32).map(Side)
    }

    #[inline]
    pub(crate) fn across(&self, side: Side) -> Across {
        match self.across[side.0 as usize] {
            Packed::BOUNDARY => Across::Boundary,
            Packed::JUNCTION => Across::Junction,
            Packed(twin) => Across::Twin(Side(twin)),
        }
    }

    /// Where `side` starts and ends, following its face's winding.
    #[inline]
    pub(crate) fn ends(&self, side: Side) -> [u32; 2] {
        [self.apex(side.next()), self.apex(side.next().next())]
    }

    /// The vertex opposite `side`.
    #[inline]
    pub(crate) fn apex(&self, side: Side) -> u32 {
        self.triangles.as_flattened()[side.0 as usize]
    }

    /// The two faces on `side`, if there are exactly two and they span four vertices.
    #[inline]
    pub(crate) fn diamond(&self, side: Side) -> Option<Diamond> {
        let Across::Twin(twin) = self.across(side) else { return None };
        let ([a, b], c, d) = (self.ends(side), self.apex(side), self.apex(twin));
        let mut far = [twin.next(), twin.next().next()];
        if self.apex(far[0]) != b {
            far.reverse();
        }
        let rim = [side.next(), side.next().next(), far[0], far[1]];
        (c != d).then_some(Diamond { vertices: [a, b, c, d], rim })
    }

    /// Replaces the edge `a b` by `c d`, and returns where each side of the rim now is. The new
    /// edge lies opposite corner 0 of both faces.
    pub(crate) fn flip(&mut self, diamond: Diamond) -> [Side; 4] {
        let Diamond { vertices: [a, b, c, d], rim } = diamond;
        let (near, far) = (rim[0].face(), rim[2].face());
        let outside = rim.map(|side| self.across(side));
        self.triangles[near] = [a, d, c];
        self.triangles[far] = [b, c, d];
        let moved = [Side::new(far, 2), Side::new(near, 1), Side::new(near, 2), Side::new(far, 1)];
        for (side, outside) in moved.into_iter().zip(outside) {
            self.glue(side, outside);
        }
        self.glue(Side::new(near, 0), Across::Twin(Side::new(far, 0)));
        moved
    }

    /// Puts the vertex `middle` on the edge `a b`, making four faces of two.
    pub(crate) fn split(&mut self, diamond: Diamond, middle: u32) {
        let Diamond { vertices: [a, b, c, d], rim } = diamond;
        let outside = rim.map(|side| self.across(side));
        let count = self.triangles.len();
        let faces = [rim[0].face(), count, rim[2].face(), count + 1];
        self.triangles.resize(count + 2, [0; 3]);
        self.across.resize(3 * (count + 2), Packed::BOUNDARY);
        let ring = [b, c, a, d, b];
        for (step, face) in faces.into_iter().enumerate() {
            self.triangles[face] = [middle, ring[step], ring[step + 1]];
            self.glue(Side::new(face, 0), outside[step]);
            self.glue(Side::new(face, 1), Across::Twin(Side::new(faces[(step + 1) % 4], 2)));
        }
    }

    /// Cuts the face `c a b` on `side` into `c a middle`, which takes its place, and `c middle b`,
    /// which is added. Returns the halves of `side`. If it had a twin, they are not yet glued.
    pub(crate) fn split_face(&mut self, side: Side, middle: u32) -> [Side; 2] {
        let ([a, b], c) = (self.ends(side), self.apex(side));
        let [ab, bc, ca] = [side, side.next(), side.next().next()].map(|side| self.across(side));
        let (old, new) = (side.face(), self.triangles.len());
        self.triangles[old] = [c, a, middle];
        self.triangles.push([c, middle, b]);
        self.across.extend([Packed::BOUNDARY; 3]);
        let halves = [Side::new(old, 0), Side::new(new, 0)];
        let beyond = if ab == Across::Junction { ab } else { Across::Boundary };
        halves.into_iter().for_each(|half| self.glue(half, beyond));
        self.glue(Side::new(old, 2), ca);
        self.glue(Side::new(new, 1), bc);
        self.glue(Side::new(old, 1), Across::Twin(Side::new(new, 2)));
        halves
    }

    /// The sets of faces joined by twin sides. Each face comes with whether it must be reversed
    /// to agree with the first of its set.
    pub(crate) fn pieces(&self) -> Vec<Vec<(u32, bool)>> {
        let mut seen = vec![false; self.triangles.len()];
        let mut pieces = Vec::new();
        for seed in 0..seen.len() {
            if std::mem::replace(&mut seen[seed], true) {
                continue;
            }
            let mut piece = vec![(seed as u32, false)];
            let mut visited = 0;
            while let Some(&(face, reversed)) = piece.get(visited) {
                visited += 1;
                for side in (0..3).map(|corner| Side::new(face as usize, corner)) {
                    if let Across::Twin(twin) = self.across(side)
                        && !std::mem::replace(&mut seen[twin.face()], true)
                    {
                        piece.push((
                            twin.face() as u32,
                            reversed != (self.ends(side) == self.ends(twin)),
                        ));
                    }
                }
            }
            pieces.push(piece);
        }
        pieces
    }

    #[inline]
    pub(crate) fn glue(&mut self, side: Side, across: Across) {
        self.across[side.0 as usize] = match across {
            Across::Boundary => Packed::BOUNDARY,
            Across::Junction => Packed::JUNCTION,
            Across::Twin(twin) => {
                self.across[twin.0 as usize] = Packed(side.0);
                Packed(twin.0)
            }
        };
    }
}
