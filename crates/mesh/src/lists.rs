//! Items grouped by vertex, in linear time.

/// One list for each vertex, stored back to back.
#[derive(Debug, Clone)]
pub struct Lists<T> {
    starts: Vec<usize>,
    items: Vec<T>,
}

impl<T: Copy + Default> Lists<T> {
    /// Groups `(vertex, item)` pairs by vertex, keeping their order. It goes through them twice.
    pub fn group(vertices: usize, pairs: impl Iterator<Item = (u32, T)> + Clone) -> Self {
        // While items are placed, `starts[v + 1]` moves from the start of list `v` to its end.
        let mut starts = vec![0; vertices + 2];
        pairs.clone().for_each(|(vertex, _)| starts[vertex as usize + 2] += 1);
        for vertex in 1..starts.len() {
            starts[vertex] += starts[vertex - 1];
        }
        let mut items = vec![T::default(); starts.pop().unwrap_or(0)];
        pairs.for_each(|(vertex, item)| {
            let next = &mut starts[vertex as usize + 1];
            items[*next] = item;
            *next += 1;
        });
        Self { starts, items }
    }

    /// The lists to which `append` adds the items of each vertex in turn.
    pub fn in_turn(
        vertices: usize,
        capacity: usize,
        mut append: impl FnMut(u32, &mut Vec<T>),
    ) -> Self {
        let mut items = Vec::with_capacity(capacity);
        let ends = (0..vertices as u32).map(|vertex| {
            append(vertex, &mut items);
            items.len()
        });
        Self { starts: std::iter::once(0).chain(ends).collect(), items }
    }

    /// The list of `vertex`.
    #[inline]
    pub fn of(&self, vertex: u32) -> &[T] {
        &self.items[self.starts[vertex as usize]..self.starts[vertex as usize + 1]]
    }

    /// The number of lists.
    pub fn vertex_count(&self) -> usize {
        self.starts.len() - 1
    }

    /// Every list in turn.
    pub fn iter(&self) -> impl Iterator<Item = &[T]> {
        self.starts.windows(2).map(|ends| &self.items[ends[0]..ends[1]])
    }

    /// The lists end to end, each in ascending order.
    pub(crate) fn into_sorted(mut self) -> Vec<T>
    where
        T: Ord,
    {
        self.starts.windows(2).for_each(|ends| self.items[ends[0]..ends[1]].sort_unstable());
        self.items
    }
}
