//! The guard on the packed 4x4 formula.

use super::guard::Limits;
use super::{Square, refusal, retry};
use crate::routines::four_by_four::{Lines, adjugate_and_determinant, divided, half_transposed, load, store};
use crate::scalar::float::{map, narrow};
use crate::simd::SimdScalar;
use crate::simd::tile::{Tile, each};
use matgen_macros::formula;

/// The permanent of the magnitudes, and their total.
#[inline(always)]
pub fn bounds<Q: Tile>(m: &Lines<Q>) -> (Q::Entry, Q::Entry) {
    let magnitudes = each(
        half_transposed(load::<Q>(m)),
        #[inline(always)]
        |tile| tile.magnitudes(),
    );
    let (permanent, total) = formula!(tiled_bounds(magnitudes));
    (permanent.entries()[0], total.entries()[0])
}

#[inline(always)]
fn guarded_inverse<T: SimdScalar>(m: &Square<T, 4>, limits: Limits) -> Option<[T::Quad; 4]> {
    let (permanent, total) = bounds::<T::Quad>(m);
    let (adjugate, determinant) = adjugate_and_determinant::<T::Quad>(m);
    if limits.accept(determinant.abs(), permanent, total) { Some(divided(adjugate, determinant)) } else { None }
}

#[inline(always)]
pub fn try_inverse<T: SimdScalar>(m: &Square<T, 4>) -> Option<Square<T, 4>> {
    // The two paths join in registers. Joined in memory, the fast one would pay for a copy.
    Some(store(match guarded_inverse(m, const { Limits::new(T::PRECISION, 4) }) {
        Some(inverse) => inverse,
        None => load(&retry_inverse(m)?),
    }))
}

/// As `retry::inverse`, with the second step for `f32` on vectors.
#[cold]
#[inline(never)]
fn retry_inverse<T: SimdScalar>(m: &Square<T, 4>) -> Option<Square<T, 4>> {
    let mut inverse = *m;
    if refusal::is_plainly_singular(m) {
        return None;
    } else if size_of::<T>() < size_of::<f64>()
        && let Some(wide) = guarded_inverse::<f64>(&map(m, |entry| entry.to_f64()), const { Limits::widened(4) })
    {
        narrow(store(wide).as_flattened(), inverse.as_flattened_mut())?;
    } else {
        retry::last_steps(m, None, inverse.as_flattened_mut())?;
    }
    Some(inverse)
}
