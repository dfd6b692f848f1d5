//! A mesh whose edges can be collapsed and flipped.

use glam::DVec3;
use mesh::Triangle;

/// Triangles with the faces around each vertex. Needs no manifold: edits that would change the
/// topology are declined.
pub(crate) struct Editable {
    pub(crate) positions: Vec<DVec3>,
    triangles: Vec<Triangle>,
    alive: Vec<bool>,
    stars: Vec<Vec<u32>>,
}

/// What a collapse must leave of each triangle that it stretches.
#[derive(Clone, Copy)]
pub(crate) struct Tolerance {
    /// The least [`quality`], unless the triangles were worse before.
    pub(crate) quality: f64,
    /// The least cosine between the old normal and the new.
    pub(crate) alignment: f64,
}

/// The normal, with twice the triangle's area as its length.
pub(crate) fn area_normal([a, b, c]: [DVec3; 3]) -> DVec3 {
    (b - a).cross(c - a)
}

/// `4√3 · area / Σ side²`: 1 for an equilateral triangle, 0 for a flat one.
pub(crate) fn quality([a, b, c]: [DVec3; 3]) -> f64 {
    let sides = a.distance_squared(b) + b.distance_squared(c) + c.distance_squared(a);
    12f64.sqrt() * area_normal([a, b, c]).length() / sides.max(f64::MIN_POSITIVE)
}

/// The three directed sides.
pub(crate) fn sides([a, b, c]: Triangle) -> [[u32; 2]; 3] {
    [[a, b], [b, c], [c, a]]
}

impl Editable {
    pub(crate) fn new(positions: Vec<DVec3>, triangles: Vec<Triangle>) -> Self {
        let mut stars: Vec<_> = positions.iter().map(|_| Vec::with_capacity(8)).collect();
        for (face, triangle) in (0..).zip(&triangles) {
            for &vertex in triangle {
                stars[vertex as usize].push(face);
            }
        }
        Self { positions, alive: vec![true; triangles.len()], triangles, stars }
    }

    /// The triangles that remain.
    pub(crate) fn triangles(&self) -> impl Iterator<Item = Triangle> {
        std::iter::zip(&self.triangles, &self.alive)
            .filter_map(|(&face, &alive)| alive.then_some(face))
    }

    pub(crate) fn corners(&self, triangle: Triangle) -> [DVec3; 3] {
        triangle.map(|vertex| self.positions[vertex as usize])
    }

    /// The triangles around `vertex`.
    pub(crate) fn star(&self, vertex: u32) -> impl Iterator<Item = Triangle> {
        self.stars[vertex as usize].iter().map(|&face| self.triangles[face as usize])
    }

    /// The third corner of each triangle on the edge `a`–`b`.
    pub(crate) fn apexes(&self, a: u32, b: u32) -> impl Iterator<Item = u32> {
        self.star(a).filter(move |face| face.contains(&b)).map(move |[i, j, k]| i ^ j ^ k ^ a ^ b)
    }

    /// Whether the faces around `vertex` fail to close up, as on a boundary.
    pub(crate) fn is_open(&self, vertex: u32) -> bool {
        // In a closed fan each neighbour occurs twice, so a sum of hashes over GF(2) cancels.
        let hash = |other: u32| {
            (u64::from(other) + 1)
                .wrapping_mul(0x9E37_79B9_7F4A_7C15)
                .rotate_left(29)
                .wrapping_mul(0xBF58_476D_1CE4_E5B9)
        };
        self.star(vertex)
            .flatten()
            .filter(|&other| other != vertex)
            .fold(0, |sum, other| sum ^ hash(other))
            != 0
    }

    /// Merges `from` into `to`, which stays where it is, if topology and `tolerance` allow.
    fn collapse(&mut self, from: u32, to: u32, tolerance: Tolerance) -> bool {
        if !self.keeps_topology(from, to) || !self.keeps_shape(from, to, tolerance) {
            return false;
        }
        for face in std::mem::take(&mut self.stars[from as usize]) {
            let triangle = &mut self.triangles[face as usize];
            if triangle.contains(&to) {
                self.alive[face as usize] = false;
                for vertex in *triangle {
                    self.stars[vertex as usize].retain(|&other| other != face);
                }
            } else {
                *triangle = triangle.map(|vertex| if vertex == from { to } else { vertex });
                self.stars[to as usize].push(face);
            }
        }
        true
    }

    /// The link condition: the ends share no neighbour but the apexes, and no apex is stranded.
    fn keeps_topology(&self, from: u32, to: u32) -> bool {
        let apexes: Vec<u32> = self.apexes(from, to).collect();
        let expected = if self.is_open(from) { 1 } else { 2 };
        let survives = |&apex: &u32| match self.stars[apex as usize].len() {
            0 | 1 => false,
            2 | 3 => self.is_open(apex),
            _ => true,
        };
        // An inner edge between boundary vertices would be doubled when the mesh is mirrored.
        let reaches_boundary = expected == 2 && self.is_open(to);
        let pinches = |other: u32| {
            other != from
                && other != to
                && !apexes.contains(&other)
                && (self.apexes(to, other).next().is_some()
                    || (reaches_boundary && self.is_open(other)))
        };
        apexes.len() == expected
            && apexes.iter().all(survives)
            && !self.star(from).flatten().any(pinches)
    }

    fn keeps_shape(&self, from: u32, to: u32, tolerance: Tolerance) -> bool {
        let mut worst = f64::INFINITY;
        for triangle in self.star(from).filter(|triangle| !triangle.contains(&to)) {
            let moved =
                self.corners(triangle.map(|vertex| if vertex == from { to } else { vertex }));
            let (before, after) = (area_normal(self.corners(triangle)), area_normal(moved));
            if before.dot(after)
                <= tolerance.alignment * (before.length_squared() * after.length_squared()).sqrt()
            {
                return false;
            }
            worst = worst.min(quality(moved));
        }
        worst >= tolerance.quality
            || self.star(from).any(|face| quality(self.corners(face)) <= worst)
    }

    /// Makes up to `most` collapses `from → to` with no end in common, cheapest first, and returns
    /// them. Only the cheapest `share` of the candidates are tried.
    pub(crate) fn collapse_cheapest(
        &mut self,
        most: usize,
        share: f64,
        tolerance: Tolerance,
        cost: impl Fn(&Self, u32, u32) -> f64,
    ) -> Vec<[u32; 2]> {
        // Single precision makes the order the same for a mesh in any units.
        let mut candidates: Vec<(u32, [u32; 2])> = self
            .triangles()
            .flat_map(sides)
            .map(|[from, to]| ((cost(self, from, to) as f32).abs().to_bits(), [from, to]))
            .collect();
        let tried = (candidates.len() as f64 * share) as usize;
        if tried < candidates.len() {
            candidates.select_nth_unstable(tried);
            candidates.truncate(tried);
        }
        candidates.sort_unstable();
        let mut touched = vec![false; self.positions.len()];
        let mut made = Vec::new();
        for (_, [from, to]) in candidates {
            if made.len() == most {
                break;
            }
            if !touched[from as usize]
                && !touched[to as usize]
                && self.collapse(from, to, tolerance)
            {
                (touched[from as usize], touched[to as usize]) = (true, true);
                made.push([from, to]);
            }
        }
        made
    }

    /// Flips each edge of an oriented mesh whose two triangles gain in quality without folding.
    pub(crate) fn flip_edges(&mut self) {
        for face in 0..self.triangles.len() {
            if self.alive[face] {
                let [a, b, c] = self.triangles[face];
                [[a, b, c], [b, c, a], [c, a, b]]
                    .into_iter()
                    .any(|turn| self.flip(face as u32, turn));
            }
        }
    }

    fn flip(&mut self, face: u32, [a, b, c]: Triangle) -> bool {
        let across = |&&other: &&u32| other != face && self.triangles[other as usize].contains(&b);
        if a > b {
            return false;
        }
        let Some(&other) = self.stars[a as usize].iter().find(across) else { return false };
        let d =
            self.triangles[other as usize].into_iter().fold(a ^ b, |rest, vertex| rest ^ vertex);
        let flipped = [[c, a, d], [d, b, c]];
        let [old, new] =
            [[[a, b, c], [b, a, d]], flipped].map(|pair| pair.map(|face| self.corners(face)));
        let worst = |[first, second]: [[DVec3; 3]; 2]| quality(first).min(quality(second));
        let flatness = |pair: [[DVec3; 3]; 2]| {
            let [first, second] = pair.map(|corners| area_normal(corners).normalize_or_zero());
            first.dot(second)
        };
        if worst(new) <= worst(old)
            || flatness(new) < flatness(old).min(0.7)
            || self.apexes(c, d).next().is_some()
            || (self.is_open(c) && self.is_open(d))
        {
            return false;
        }
        [self.triangles[face as usize], self.triangles[other as usize]] = flipped;
        self.stars[a as usize].retain(|&kept| kept != other);
        self.stars[b as usize].retain(|&kept| kept != face);
        self.stars[c as usize].push(other);
        self.stars[d as usize].push(face);
        true
    }
}

/// Renumbers `triangles` over the vertices that they use, which are returned in ascending order.
pub(crate) fn compact(triangles: &mut [Triangle]) -> Vec<u32> {
    let mut kept = triangles.as_flattened().to_vec();
    kept.sort_unstable();
    kept.dedup();
    for vertex in triangles.as_flattened_mut() {
        *vertex = kept.partition_point(|other| other < vertex) as u32;
    }
    kept
}
