//! The ordering and the pattern of the factor, which every shift shares.

use std::ops::Range;

use faer::Side;
use faer::perm::PermRef;
use faer::sparse::SymbolicSparseColMatRef;
use faer::sparse::linalg::cholesky::{
    CholeskySymbolicParams, SymbolicCholesky, SymbolicCholeskyRaw, SymmetricOrdering,
    factorize_symbolic_cholesky,
};
use faer::sparse::linalg::{SupernodalThreshold, SymbolicSupernodalParams};

use super::tile::WIDTH;
use super::{Pencil, SolveError, dissection};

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

/// A pencil in a fill-reducing order, with the pattern of `L` in `K − σ M = L D Lᵀ`.
pub(super) struct Analysis {
    pub(super) pencil: Pencil,
    /// The new index of each original one.
    pub(super) places: Vec<u32>,
    pub(super) panels: Vec<Panel>,
    /// The panel of each column.
    pub(super) owners: Vec<u32>,
    rows: Vec<u32>,
}

impl Analysis {
    pub(super) fn new(pencil: &Pencil) -> Result<Self, SolveError> {
        let (size, symbolic) = (pencil.size(), sparsest_factor(pencil)?);
        let (SymbolicCholeskyRaw::Supernodal(supernodes), Some(order)) =
            (symbolic.raw(), symbolic.perm())
        else {
            return Err(SolveError::Breakdown);
        };
        let (members, places) = order.arrays();
        let (mut panels, mut rows) = (Vec::new(), Vec::new());
        let (mut owners, mut values_start) = (Vec::with_capacity(size), 0);
        for node in 0..supernodes.n_supernodes() {
            let (begin, end) =
                (supernodes.supernode_begin()[node], supernodes.supernode_end()[node]);
            let below = supernodes.supernode(node).pattern();
            rows.extend(end.min(begin + WIDTH as u32)..end);
            rows.extend(below);
            for first in (begin..end).step_by(WIDTH) {
                let width = (end - first).min(WIDTH as u32);
                let height = end - (first + width) + below.len() as u32;
                let rows_start = rows.len() as u32 - height;
                let panel = Panel { first, width, height, rows_start, values_start };
                values_start = panel.values().end;
                owners.resize((first + width) as usize, panels.len() as u32);
                panels.push(panel);
            }
        }
        Ok(Self {
            pencil: pencil.select(members, places),
            places: places.to_vec(),
            panels,
            owners,
            rows,
        })
    }

    /// The rows of a panel below its square, ascending.
    #[inline(always)]
    pub(super) fn rows(&self, panel: &Panel) -> &[u32] {
        &self.rows[panel.rows_start as usize..][..panel.height as usize]
    }

    /// The number of values in a factor.
    pub(super) fn factor_length(&self) -> usize {
        self.panels.last().map_or(0, |panel| panel.values().end)
    }
}

/// Minimum degree suits small or limbed surfaces, and nested dissection large or round ones.
fn sparsest_factor(pencil: &Pencil) -> Result<SymbolicCholesky<u32>, SolveError> {
    const ALWAYS_DISSECT_ABOVE: usize = 200_000;
    /// The values for each row of the factor below which dissection does not repay its cost.
    const THIN: usize = 50;
    let size = pencil.size();
    let mut best = None;
    if size <= ALWAYS_DISSECT_ABOVE {
        let symbolic = symbolic_factor(pencil, SymmetricOrdering::Amd)?;
        if symbolic.len_val() <= THIN * size {
            return Ok(symbolic);
        }
        best = Some(symbolic);
    }
    let Some(members) = dissection::order(pencil) else {
        return best.map_or_else(|| symbolic_factor(pencil, SymmetricOrdering::Amd), Ok);
    };
    let mut places = vec![0; size];
    (0..).zip(&members).for_each(|(place, &member)| places[member as usize] = place);
    let order = PermRef::new_checked(&members, &places, size);
    let dissected = symbolic_factor(pencil, SymmetricOrdering::Custom(order))?;
    Ok(best.filter(|best| best.len_val() < dissected.len_val()).unwrap_or(dissected))
}

fn symbolic_factor(
    pencil: &Pencil,
    ordering: SymmetricOrdering<u32>,
) -> Result<SymbolicCholesky<u32>, SolveError> {
    // Merge supernodes of up to so many columns where up to this share of entries is padding.
    let relax = [(2, 0.5), (4, 0.4), (8, 0.25), (usize::MAX, 0.03)];
    let size = pencil.size();
    let too_large = || SolveError::OutOfMemory { bytes: 10 * size_of_val(&pencil.mass[..]) };
    let starts: Result<Vec<u32>, _> = pencil.starts.iter().map(|&at| at.try_into()).collect();
    let starts = starts.map_err(|_| too_large())?;
    let pattern = SymbolicSparseColMatRef::new_checked(size, size, &starts, None, &pencil.columns);
    let parameters = CholeskySymbolicParams {
        supernodal_flop_ratio_threshold: SupernodalThreshold::FORCE_SUPERNODAL,
        supernodal_params: SymbolicSupernodalParams { relax: Some(&relax) },
        ..Default::default()
    };
    factorize_symbolic_cholesky(pattern, Side::Upper, ordering, parameters).map_err(|_| too_large())
}
