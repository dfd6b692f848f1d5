//! The order within a small part of a dissection, by minimum degree on sets of bits.

use super::Pencil;

/// The most vertices of a part: one for each bit.
pub(super) const LEAF: usize = 64;

/// Reorders at most [`LEAF`] `members`. Their neighbours outside are eliminated later, and count
/// towards their degrees.
pub(super) fn order(pencil: &Pencil, members: &mut [u32]) {
    let (inner, outer) = neighbours(pencil, members);
    let (eliminated, parents) = pulp::Arch::new().dispatch(
        #[inline(always)]
        || eliminate(members.len(), inner, outer),
    );
    // Each subtree of the elimination tree becomes one run, so that its columns can share rows.
    let (mut sizes, mut ends) = ([1; LEAF + 1], [members.len(); LEAF + 1]);
    eliminated.iter().for_each(|&vertex| sizes[parents[vertex]] += sizes[vertex]);
    let mut names = [0; LEAF];
    names[..members.len()].copy_from_slice(members);
    for &vertex in eliminated.iter().rev() {
        ends[vertex] = ends[parents[vertex]] - 1;
        ends[parents[vertex]] -= sizes[vertex];
        members[ends[vertex]] = names[vertex];
    }
}

/// For each member, its neighbours among the members and those outside. Beyond 64, some of the
/// latter share a bit.
fn neighbours(pencil: &Pencil, members: &[u32]) -> ([u64; LEAF], [u64; LEAF]) {
    const SLOTS: usize = 512;
    let (mut table, mut known) = ([(u32::MAX, 0); SLOTS], 0u16);
    let mut number = |name: u32| {
        let mut slot = (name.wrapping_mul(0x9e37_79b9) >> (32 - SLOTS.ilog2())) as usize;
        while table[slot].0 != name {
            if table[slot].0 != u32::MAX {
                slot = (slot + 1) % SLOTS;
            } else if usize::from(known) < SLOTS / 2 {
                table[slot] = (name, known);
                known += 1;
            } else {
                return SLOTS + slot;
            }
        }
        usize::from(table[slot].1)
    };
    members.iter().for_each(|&member| _ = number(member));
    let (mut inner, mut outer) = ([0; LEAF], [0; LEAF]);
    for (vertex, &member) in members.iter().enumerate() {
        for &column in &pencil.columns[pencil.row(member as usize)] {
            let other = number(column);
            let is_inner = other < members.len();
            inner[vertex] |= u64::from(is_inner) << (other % 64);
            outer[vertex] |= u64::from(!is_inner) << (other % 64);
        }
    }
    (inner, outer)
}

/// The order of elimination, and each vertex's parent in its tree: [`LEAF`] for a root.
#[inline(always)]
fn eliminate(
    count: usize,
    mut inner: [u64; LEAF],
    mut outer: [u64; LEAF],
) -> (Vec<usize>, [usize; LEAF]) {
    let key = |vertex: usize, inner: u64, outer: u64| {
        ((inner.count_ones() + outer.count_ones()) as usize * LEAF + vertex) as u16
    };
    let mut keys = [u16::MAX; LEAF];
    for vertex in 0..count {
        keys[vertex] = key(vertex, inner[vertex], outer[vertex]);
    }
    let (mut eliminated, mut turns) = (Vec::with_capacity(count), [0; LEAF]);
    for turn in 0..count {
        let vertex = usize::from(keys.iter().fold(u16::MAX, |least, &key| least.min(key))) % LEAF;
        (keys[vertex], turns[vertex]) = (u16::MAX, turn);
        inner[vertex] &= !(1 << vertex);
        for other in bits(inner[vertex]) {
            inner[other] = (inner[other] | inner[vertex]) & !(1 << vertex);
            outer[other] |= outer[vertex];
            keys[other] = key(other, inner[other], outer[other]);
        }
        eliminated.push(vertex);
    }
    (eliminated, inner.map(|later| bits(later).min_by_key(|&other| turns[other]).unwrap_or(LEAF)))
}

#[inline(always)]
fn bits(mut set: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (set != 0).then(|| set.trailing_zeros() as usize);
        set &= set.wrapping_sub(1);
        lowest
    })
}
