//! The ordering and the pattern of the factor, which every shift shares.
//!
//! Rows are numbered: first half, separator, second half. A block has a spare copy of the
//! separator's rows after those. Each half thus has the separator right behind it, and is
//! factorised and solved in its own slice of memory.

use std::ops::Range;

use faer::Side;
use faer::sparse::SymbolicSparseColMatRef;
use faer::sparse::linalg::cholesky::{
    CholeskySymbolicParams, SymbolicCholesky, SymbolicCholeskyRaw, SymmetricOrdering,
    factorize_symbolic_cholesky,
};
use faer::sparse::linalg::{SupernodalThreshold, SymbolicSupernodalParams};

use super::ordering::Order;
use super::tile::WIDTH;
use super::{Pencil, SolveError, dissection};
use crate::parallel;

/// Up to eight neighbouring columns of the factor that have the same rows below the diagonal.
///
/// Its values are stored by rows: the square on the diagonal, then the rows below.
#[derive(Clone, Copy)]
pub(super) struct Panel {
    pub(super) first: u32,
    pub(super) width: u32,
    height: u32,
    rows_start: u32,
    values_start: usize,
}

impl Panel {
    #[inline(always)]
    pub(super) fn columns(&self) -> Range<usize> {
        self.first as usize..(self.first + self.width) as usize
    }

    /// Whether the panel is as wide as can be, and tall: part of a large supernode.
    pub(super) fn is_full(&self) -> bool {
        self.width as usize == WIDTH && self.height >= 128
    }

    /// Where the panel's values are in the factor.
    #[inline(always)]
    pub(super) fn values(&self) -> Range<usize> {
        let length = (self.width + self.height) as usize * self.width as usize;
        self.values_start..self.values_start + length
    }
}

/// The pattern of one half of the factor, or of its separator, with rows counted from `start`.
#[derive(Default)]
pub(super) struct Section {
    /// Its first row in the whole.
    pub(super) start: usize,
    /// The number of its own columns. In a half, those of the separator follow.
    pub(super) own: usize,
    pub(super) panels: Vec<Panel>,
    /// How many of the panels are its own.
    pub(super) own_panels: usize,
    /// The panel of each column.
    pub(super) owners: Vec<u32>,
    rows: Vec<u32>,
}

impl Section {
    /// A half whose columns, with the separator's after them, have the pattern `symbolic`.
    fn half(start: usize, own: usize, symbolic: &SymbolicCholesky<u32>) -> Self {
        let mut section = Self { start, own, ..Self::default() };
        if let SymbolicCholeskyRaw::Supernodal(nodes) = symbolic.raw() {
            let own = own as u32;
            let ranges = nodes.supernode_begin().iter().zip(nodes.supernode_end()).enumerate();
            for (node, (&begin, &end)) in ranges.take_while(|&(_, (&begin, _))| begin < own) {
                section.push(begin..end, own, nodes.supernode(node).pattern());
            }
        }
        section.own_panels = section.panels.len();
        let end = symbolic.nrows() as u32;
        section.push(own as u32..end, end, &[]);
        section
    }

    /// A separator is dense once the halves are eliminated.
    fn separator(start: usize, own: usize) -> Self {
        let mut section = Self { start, own, ..Self::default() };
        section.push(0..own as u32, own as u32, &[]);
        Self { own_panels: section.panels.len(), ..section }
    }

    /// Adds the columns before `limit` of a supernode, which has the rows `below` its square.
    fn push(&mut self, columns: Range<u32>, limit: u32, below: &[u32]) {
        let last = columns.end.min(limit);
        self.rows.extend(last.min(columns.start + WIDTH as u32)..columns.end);
        self.rows.extend(below);
        for first in (columns.start..last).step_by(WIDTH) {
            let width = (last - first).min(WIDTH as u32);
            let height = columns.end - (first + width) + below.len() as u32;
            let (rows_start, values_start) = (self.rows.len() as u32 - height, self.length());
            self.owners.resize((first + width) as usize, self.panels.len() as u32);
            self.panels.push(Panel { first, width, height, rows_start, values_start });
        }
    }

    /// The rows of a panel below its square, ascending.
    #[inline(always)]
    pub(super) fn rows(&self, panel: &Panel) -> &[u32] {
        &self.rows[panel.rows_start as usize..][..panel.height as usize]
    }

    /// The number of values in its panels.
    pub(super) fn length(&self) -> usize {
        self.panels.last().map_or(0, |panel| panel.values().end)
    }
}

/// What an ordering is for. Minimum degree leaves less fill on a limbed or unevenly meshed surface,
/// but nested dissection is found sooner, on two threads, and is better on a very large one.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Purpose {
    FewSolves,
    ManySolves,
}

impl Purpose {
    pub(super) fn of(eigenpairs: usize) -> Self {
        if eigenpairs <= 64 { Self::FewSolves } else { Self::ManySolves }
    }
}

/// A pencil in a fill-reducing order, with the pattern of `L` in `K − σ M = L D Lᵀ`.
pub(super) struct Analysis {
    pub(super) pencil: Pencil,
    /// The new index of each original one.
    pub(super) places: Vec<u32>,
    pub(super) halves: [Section; 2],
    pub(super) separator: Section,
}

impl std::fmt::Debug for Analysis {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Analysis").finish_non_exhaustive()
    }
}

impl Analysis {
    /// The first ordering that suits the `purpose` is kept, unless it leaves more fill than a
    /// surface would. The other is then tried too.
    pub(super) fn new(pencil: &Pencil, purpose: Purpose) -> Result<Self, SolveError> {
        const VERY_LARGE: usize = 100_000;
        if u32::try_from(pencil.columns.len()).is_err() {
            return Err(too_large(&pencil.columns));
        }
        let mut methods = [Order::by_minimum_degree, dissection::order];
        if purpose == Purpose::FewSolves || pencil.size() > VERY_LARGE {
            methods.reverse();
        }
        let usual = 5 * pencil.size() * pencil.size().ilog2() as usize;
        let mut best: Option<Self> = None;
        for order in methods.into_iter().filter_map(|method| method(pencil)) {
            let analysis = Self::in_order(pencil, &order)?;
            if analysis.factor_length() <= usual {
                return Ok(analysis);
            }
            best = best.into_iter().chain([analysis]).min_by_key(Self::factor_length);
        }
        best.ok_or_else(|| too_large(&pencil.columns))
    }

    fn in_order(pencil: &Pencil, order: &Order) -> Result<Self, SolveError> {
        let Order { halves: [near, far], separator } = order;
        let members = [&near[..], separator, far].concat();
        let mut places = vec![0; members.len()];
        (0..).zip(&members).for_each(|(place, &member)| places[member as usize] = place);
        let pencil = pencil.select(&members, &places);
        let separator = Section::separator(near.len(), separator.len());
        let half = |start: usize, own: usize| {
            if own == 0 {
                return Ok(Section::default());
            }
            let (starts, rows) = upper_pattern(&pencil, start..start + own, &separator);
            let symbolic = symbolic_factor(&starts, &rows)?;
            Ok(Section::half(start, own, &symbolic))
        };
        let (near, far) =
            parallel::join(|| half(0, near.len()), || half(members.len() - far.len(), far.len()));
        Ok(Self { halves: [near?, far?], separator, pencil, places })
    }

    /// The number of values in a factor.
    pub(super) fn factor_length(&self) -> usize {
        self.halves[0].length() + self.halves[1].length() + self.separator.length()
    }

    /// The length of a block: an odd multiple of 8, so that the same row of different blocks falls
    /// in different cache sets.
    pub(super) fn block_length(&self) -> usize {
        ((self.pencil.size() + self.separator.own).div_ceil(WIDTH) | 1) * WIDTH
    }
}

/// The upper triangle on the rows `own` followed by the separator's, in compressed columns.
fn upper_pattern(pencil: &Pencil, own: Range<usize>, separator: &Section) -> (Vec<u32>, Vec<u32>) {
    let (mut starts, mut rows) = (vec![0], Vec::with_capacity(4 * own.len()));
    for column in own.clone().chain(separator.start..separator.start + separator.own) {
        let end = if own.contains(&column) { column } else { own.end };
        let above = pencil.columns[pencil.row(column)].iter();
        let above = above.filter(|&&row| (own.start..end).contains(&(row as usize)));
        rows.extend(above.map(|&row| row - own.start as u32));
        rows.push(starts.len() as u32 - 1);
        starts.push(rows.len() as u32);
    }
    (starts, rows)
}

fn symbolic_factor(starts: &[u32], rows: &[u32]) -> Result<SymbolicCholesky<u32>, SolveError> {
    // Merge supernodes of up to so many columns where up to this share of entries is padding.
    let relax = [(2, 0.5), (4, 0.4), (8, 0.25), (usize::MAX, 0.03)];
    let size = starts.len() - 1;
    let pattern = SymbolicSparseColMatRef::new_checked(size, size, starts, None, rows);
    let parameters = CholeskySymbolicParams {
        supernodal_flop_ratio_threshold: SupernodalThreshold::FORCE_SUPERNODAL,
        supernodal_params: SymbolicSupernodalParams { relax: Some(&relax) },
        ..Default::default()
    };
    factorize_symbolic_cholesky(pattern, Side::Upper, SymmetricOrdering::Identity, parameters)
        .map_err(|_| too_large(rows))
}

fn too_large(pattern: &[u32]) -> SolveError {
    SolveError::OutOfMemory { bytes: (80 * pattern.len()).max(8 << 32) }
}
