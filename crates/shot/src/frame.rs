//! The local reference frame.

use faer::Mat;
use glam::{DMat3, DVec3};

use crate::support::Piece;

/// The rotation into the right-handed frame of `ball`.
///
/// Its x and z are the eigenvectors of the largest and the least eigenvalue of `Σ a (1 − d) p pᵀ`,
/// over pieces of area `a` at offset `p` and distance `d`. Each points to the side with more area.
pub(crate) fn of(ball: &[Piece]) -> DMat3 {
    let mut scatter = [DVec3::ZERO; 3];
    for Piece { offset, distance, area, .. } in ball {
        let weighted = area * (1.0 - distance) * offset;
        (0..3).for_each(|row| scatter[row] += offset[row] * weighted);
    }
    let matrix = Mat::from_fn(3, 3, |row, column| scatter[row][column]);
    let Some((_, axes)) = core_spectral::symmetric_eigen(matrix.as_ref()) else {
        return DMat3::IDENTITY;
    };
    let axis = |column: usize| {
        let axis = DVec3::from([0, 1, 2].map(|row| axes[(row, column)]));
        let ahead: f64 = ball.iter().map(|piece| piece.area.copysign(piece.offset.dot(axis))).sum();
        ahead.signum() * axis
    };
    let (x, z) = (axis(2), axis(0));
    DMat3::from_cols(x, z.cross(x), z).transpose()
}
