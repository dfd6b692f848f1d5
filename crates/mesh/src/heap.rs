//! A priority queue of vertices whose distances can be lowered in place.

/// Children a node. Eight entries fill a cache line, but four are quicker to compare.
const ARITY: usize = 4;

/// Each vertex is in the queue at most once, so a march pops each vertex once.
#[derive(Debug)]
pub(crate) struct Heap {
    /// Distance bits above the vertex index: non-negative floats order as their bits do.
    entries: Vec<u64>,
    /// Where each queued vertex is.
    places: Vec<u32>,
}

impl Heap {
    pub(crate) fn new(vertices: usize) -> Self {
        Self { entries: Vec::new(), places: vec![0; vertices] }
    }

    /// Lowers the distance of `vertex` if it is `queued`, and adds it otherwise.
    #[inline]
    pub(crate) fn offer(&mut self, vertex: u32, distance: f32, queued: bool) {
        let entry = u64::from(distance.to_bits()) << 32 | u64::from(vertex);
        let place = if queued { self.places[vertex as usize] as usize } else { self.entries.len() };
        if !queued {
            self.entries.push(entry);
        }
        self.rise(place, entry);
    }

    /// Removes the nearest vertex, if it is within `limit`.
    #[inline]
    pub(crate) fn pop_within(&mut self, limit: f32) -> Option<(u32, f32)> {
        let nearest =
            self.entries.first().map(|&entry| (entry as u32, f32::from_bits((entry >> 32) as u32)));
        let nearest = nearest.filter(|&(_, distance)| distance <= limit)?;
        let last = self.entries.pop()?;
        if !self.entries.is_empty() {
            // The gap sinks to the bottom without a comparison that could be mispredicted.
            let mut gap = 0;
            while let Some(children) =
                self.entries.get(ARITY * gap + 1..).filter(|rest| !rest.is_empty())
            {
                let least = match children.first_chunk::<ARITY>() {
                    Some(&[a, b, c, d]) => a.min(b).min(c.min(d)),
                    None => children.iter().copied().fold(u64::MAX, u64::min),
                };
                let child = self.places[least as u32 as usize] as usize;
                self.put(gap, least);
                gap = child;
            }
            self.rise(gap, last);
        }
        Some(nearest)
    }

    /// Empties the queue, giving the vertices that were in it.
    pub(crate) fn drain(&mut self) -> impl Iterator<Item = u32> {
        self.entries.drain(..).map(|entry| entry as u32)
    }

    #[inline]
    fn rise(&mut self, mut place: usize, entry: u64) {
        while place > 0 && self.entries[(place - 1) / ARITY] > entry {
            self.put(place, self.entries[(place - 1) / ARITY]);
            place = (place - 1) / ARITY;
        }
        self.put(place, entry);
    }

    #[inline]
    fn put(&mut self, place: usize, entry: u64) {
        self.entries[place] = entry;
        self.places[entry as u32 as usize] = place as u32;
    }
}
