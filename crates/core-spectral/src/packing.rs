//! Rounding squared eigenfunctions to a grid, so that they can be stored in few bits without loss.
//!
//! A value on the grid `g` is `(code / g)⁴` for a whole `code`. The fourth root keeps precision near
//! zero, where an eigenfunction that lives on one limb spends most of its vertices.
//!
//! A field is packed in blocks. Each has a word `least code · 256 + width`, and then its codes less
//! the least, in `width` bits each. A block that is off the grid has its values' own 32 bits.

use bytemuck::{bytes_of, cast_slice, pod_read_unaligned};
use pulp::{Arch, Simd, WithSimd};

use crate::eigen::ask_for_huge_pages;
use crate::{Eigenvalues, Local, Spectrum, parallel};

/// Values that are shifted side by side, as one vector.
const LANES: usize = 4;
type Lanes = [u32; LANES];
/// Values a block. With 32 in each lane, codes of any width fill whole words.
const BLOCK: usize = 32 * LANES;
/// The width that marks a block off the grid.
const RAW: u32 = 32;
/// 2²³. Adding it rounds a smaller number to a whole one, which the sum has in its low bits.
const ROUNDER: f32 = 8_388_608.0;

/// The steps that the fourth root of one mode's squares takes from 0 to 1.
#[derive(Clone, Copy)]
struct Grid(f32);

impl Grid {
    /// A filter may single out a low mode, but it averages the errors of many high ones.
    fn of_mode(mode: usize) -> Self {
        Self(match mode {
            0..16 => 65_536.0,
            16..64 => 6_144.0,
            64.. => 2_560.0,
        })
    }

    /// `round(g · square^¼)`, which is always below 2²³.
    #[inline(always)]
    fn code(self, square: f32) -> u32 {
        (self.0 * square.sqrt().sqrt() + ROUNDER).to_bits() & 0x7f_ffff
    }

    /// `(code / g)⁴`.
    #[inline(always)]
    fn value(self, code: u32) -> f32 {
        // Every processor converts signed integers by the vector.
        let root = code as i32 as f32 * self.0.recip();
        (root * root) * (root * root)
    }

    /// The nearest value on the grid, or `square` itself if it is too large for a code.
    #[inline(always)]
    fn round(self, square: f32) -> f32 {
        let rounded = self.value(self.code(square));
        if square < self.value(1 << 20) { rounded } else { square }
    }
}

impl Spectrum {
    /// This spectrum with its squared eigenfunctions on the grids that [`pack`](Self::pack) needs.
    #[doc(hidden)]
    pub fn rounded(mut self) -> Self {
        let (modes, vertices) = (self.eigenvalues().values.len(), self.parts().1);
        parallel::for_each(self.fields.chunks_mut(vertices).take(modes), |mode, field| {
            Arch::new().dispatch(Round { field, grid: Grid::of_mode(mode) });
        });
        self
    }

    /// Appends the fields of [`parts`](Self::parts) to `bytes`. No bit is lost, but only a
    /// [`rounded`](Self::rounded) spectrum becomes smaller.
    #[doc(hidden)]
    pub fn pack(&self, bytes: &mut Vec<u8>) {
        let (eigenvalues, vertices, fields) = self.parts();
        bytes.reserve(size_of_val(fields) / 2);
        ask_for_huge_pages(bytes.spare_capacity_mut());
        bytes.push(u8::from(fields.len() > vertices * eigenvalues.values.len()));
        for (mode, field) in fields.chunks(vertices).enumerate() {
            Arch::new().dispatch(Pack { field, grid: Grid::of_mode(mode), bytes });
        }
    }

    /// Takes from the start of `bytes` what [`pack`](Self::pack) wrote, if it is all there.
    #[doc(hidden)]
    pub fn unpack(eigenvalues: Eigenvalues, vertices: usize, bytes: &mut &[u8]) -> Option<Self> {
        let count = match bytes.split_off_first()? {
            0 => eigenvalues.values.len(),
            1 => eigenvalues.values.len() + Local::TOTAL,
            2.. => return None,
        };
        // Before allocating, since `vertices` may be damaged: a block takes at least one word.
        if vertices.div_ceil(BLOCK).checked_mul(count.max(1))? > bytes.len() / size_of::<u32>() {
            return None;
        }
        let mut fields = Vec::with_capacity(vertices * count);
        ask_for_huge_pages(fields.spare_capacity_mut());
        for grid in (0..count).map(Grid::of_mode) {
            for start in (0..vertices).step_by(BLOCK) {
                fields.extend(&unpack_block(bytes, grid)?[..BLOCK.min(vertices - start)]);
            }
        }
        Self::from_parts(eigenvalues, vertices, fields)
    }
}

// Kernels are types, since a closure may be left out of line, and compiled without wide vectors.
struct Round<'a> {
    field: &'a mut [f32],
    grid: Grid,
}

impl WithSimd for Round<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) {
        for square in self.field {
            *square = self.grid.round(*square);
        }
    }
}

struct Pack<'a> {
    field: &'a [f32],
    grid: Grid,
    bytes: &'a mut Vec<u8>,
}

impl WithSimd for Pack<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) {
        let (blocks, rest) = self.field.as_chunks();
        let last = rest
            .first()
            .map(|&filler| std::array::from_fn(|place| rest.get(place).copied().unwrap_or(filler)));
        for block in blocks.iter().chain(&last) {
            pack_block(block, self.grid, self.bytes);
        }
    }
}

#[inline(always)]
fn pack_block(values: &[f32; BLOCK], grid: Grid, bytes: &mut Vec<u8>) {
    let mut codes = [0; BLOCK];
    let (mut least, mut greatest, mut lost_bits) = (u32::MAX, 0, 0);
    for (code, &value) in codes.iter_mut().zip(values) {
        *code = grid.code(value);
        (least, greatest) = (least.min(*code), greatest.max(*code));
        lost_bits |= grid.value(*code).to_bits() ^ value.to_bits();
    }
    if lost_bits != 0 {
        bytes.extend(RAW.to_le_bytes());
        bytes.extend_from_slice(bytes_of(values));
        return;
    }
    let width = u32::BITS - (greatest - least).leading_zeros();
    let mut words = [Lanes::default(); 32];
    let mut word = Lanes::default();
    for (row, codes) in (0..).zip(codes.as_chunks::<LANES>().0) {
        let (index, shift) = ((row * width / 32) as usize, row * width % 32);
        let offsets = codes.map(|code| code - least);
        word = std::array::from_fn(|lane| word[lane] | offsets[lane] << shift);
        words[index] = word;
        if shift + width >= 32 {
            word = offsets.map(|offset| offset >> (32 - shift));
        }
    }
    bytes.extend((least << 8 | width).to_le_bytes());
    bytes.extend_from_slice(cast_slice(&words[..width as usize]));
}

fn unpack_block(bytes: &mut &[u8], grid: Grid) -> Option<[f32; BLOCK]> {
    let header: u32 = pod_read_unaligned(bytes.split_off(..size_of::<u32>())?);
    let (least, width) = (header >> 8, header & 0xff);
    let packed = bytes.split_off(..width as usize * size_of::<Lanes>())?;
    if width >= RAW {
        return bytemuck::try_pod_read_unaligned(packed).ok();
    }
    let mut words = [Lanes::default(); 33];
    bytemuck::cast_slice_mut(&mut words[..width as usize]).copy_from_slice(packed);
    let mut codes = [Lanes::default(); 32];
    for (row, codes) in (0..).zip(&mut codes) {
        let (index, shift) = ((row * width / 32) as usize, row * width % 32);
        let (low, high) = (words[index], words[index + 1]);
        // In two steps, since no word can be shifted by 32.
        *codes = std::array::from_fn(|lane| low[lane] >> shift | high[lane] << 1 << (31 - shift));
    }
    let mut values = [0.0; BLOCK];
    for (value, code) in values.iter_mut().zip(codes.as_flattened()) {
        *value = grid.value(least + (code & ((1 << width) - 1)));
    }
    Some(values)
}
