//! Union and find.

/// A partition of `0..size`. Each set is known by its smallest member.
#[derive(Debug, Clone)]
pub struct DisjointSets {
    parents: Vec<u32>,
}

impl DisjointSets {
    /// Every item in a set of its own.
    pub fn new(size: usize) -> Self {
        Self { parents: (0..size as u32).collect() }
    }

    /// The vertices that `triangles` connect.
    pub fn connected(vertices: usize, triangles: &[[u32; 3]]) -> Self {
        let mut sets = Self::new(vertices);
        for &[a, b, c] in triangles {
            sets.join(a, b);
            sets.join(a, c);
        }
        sets
    }

    /// The smallest member of the set that holds `item`.
    #[inline]
    pub fn root(&mut self, mut item: u32) -> u32 {
        while self.parents[item as usize] != item {
            let grandparent = self.parents[self.parents[item as usize] as usize];
            self.parents[item as usize] = grandparent;
            item = grandparent;
        }
        item
    }

    /// Makes one set of those that hold `a` and `b`.
    #[inline]
    pub fn join(&mut self, a: u32, b: u32) {
        let (a, b) = (self.root(a), self.root(b));
        self.parents[a.max(b) as usize] = a.min(b);
    }

    /// The root of each item.
    pub fn roots(&mut self) -> Vec<u32> {
        (0..self.parents.len() as u32).map(|item| self.root(item)).collect()
    }
}
