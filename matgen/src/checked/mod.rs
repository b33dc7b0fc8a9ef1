//! The checked inverse. docs/accuracy.md gives the contract and the reasoning.
//!
//! A fast step accepts a matrix only when its result is sure to be good: `guard` for expanded
//! formulas, `pivoted` for larger sizes. Neither ever refuses one; `retry` decides the rest.
//!
//! `M` is the type in which entries are measured: a float's own, or else `f64`.

mod careful;
pub mod definite;
pub mod guard;
#[cfg(feature = "mat4")]
pub mod packed;
mod pivoted;
mod refusal;
mod residual;
mod retry;
mod widened;

#[cfg(feature = "mat4")]
use crate::routines::resized;
use crate::routines::{Generic, expand_first_row};
use crate::scalar::float::Float;
use crate::scalar::{Scalar, magnitude};
use guard::{Limits, accept, accept_inverse, divided};
use num_traits::Inv;

type Square<T, const N: usize> = [[T; N]; N];

#[inline(always)]
fn size<T: Scalar, M: Float>(value: &T) -> M {
    M::from_f64(magnitude(value))
}

/// The inverse of an exact scalar's matrix from its adjugate.
#[inline(always)]
fn exactly<T: Scalar + Inv<Output = T>, const N: usize>(
    m: &Square<T, N>,
    adjugate: &Square<T, N>,
) -> Option<Square<T, N>> {
    Some(Generic::scaled(adjugate, &Generic::exact_reciprocal(expand_first_row(m, adjugate))?))
}

#[inline(always)]
pub fn guarded_try_inverse<T: Scalar + Inv<Output = T>, M: Float, const N: usize>(
    m: &Square<T, N>,
    adjugate: &Square<T, N>,
    bounds: impl FnOnce(&Square<M, N>) -> (M, M),
) -> Option<Square<T, N>> {
    let Some(limits) = (const { Limits::of::<T>(N) }) else {
        return exactly(m, adjugate);
    };
    Some(match accept_inverse(m, adjugate, limits, bounds) {
        Some(determinant) => divided(adjugate, &determinant),
        // Copying entry by entry keeps the fast path's result out of the cold path's buffer.
        None => Generic::scaled(&retry::inverse(m)?, &T::one()),
    })
}

/// For a matrix with no literal zero. At 4x4 a float's adjugate is then left for the packed one.
#[inline(always)]
pub fn dense_try_inverse<T: Scalar + Inv<Output = T>, M: Float, const N: usize>(
    m: &Square<T, N>,
    adjugate: &Square<T, N>,
    bounds: impl FnOnce(&Square<M, N>) -> (M, M),
) -> Option<Square<T, N>> {
    #[cfg(feature = "mat4")]
    if const { N == 4 } {
        if_primitive!(floats, |same| {
            let (found, mut inverse) = (packed::try_inverse::<P>(&resized(same.grid(m)))?, m.clone());
            *same.grid_mut(&mut inverse) = resized(&found);
            Some(inverse)
        });
    }
    guarded_try_inverse(m, adjugate, bounds)
}

#[inline(always)]
pub fn guarded_try_solve<T: Scalar + Inv<Output = T>, M: Float, const N: usize>(
    m: &Square<T, N>,
    b: &[T; N],
    adjugate: &Square<T, N>,
    bounds: impl FnOnce(&Square<M, N>) -> (M, M),
) -> Option<[T; N]> {
    if const { widened::applies::<f32, N>() && N <= 4 } {
        if_primitive!([f32], |same| {
            let mut x = b.clone();
            match widened::solve::<P, N>(same.grid(m), same.line(b), same.line_mut(&mut x)) {
                Some(()) => Some(x),
                None => retry::solve(m, b),
            }
        });
    }
    let Some(limits) = (const { Limits::of::<T>(N) }) else {
        return Some(Generic::apply(&exactly(m, adjugate)?, b));
    };
    if let Some(determinant) = accept(m, adjugate, limits, bounds)
        && let Some(x) = residual::by_adjugate::<T, M, N>(m, adjugate, &determinant, b, limits)
    {
        return Some(x);
    }
    retry::solve(m, b)
}

/// Only floats have a fast step past the expanded sizes.
#[inline(always)]
fn by_pivots<T: Scalar, const N: usize>(m: &Square<T, N>, inverse: &mut Square<T, N>) -> Option<()> {
    if_primitive!(floats, |same| pivoted::inverse::<P, N>(same.grid(m), same.grid_mut(inverse)));
    None
}

pub fn try_inverse<T: Scalar + Inv<Output = T>, M: Float, const N: usize>(m: &Square<T, N>) -> Option<Square<T, N>> {
    if const { T::ARITHMETIC.rounding.is_none() } {
        return Generic::exact_inverse(m);
    }
    let mut inverse = m.clone();
    invert(m, &mut inverse)?;
    Some(inverse)
}

/// For a scalar that rounds.
#[inline(always)]
fn invert<T: Scalar, const N: usize>(m: &Square<T, N>, inverse: &mut Square<T, N>) -> Option<()> {
    by_pivots(m, inverse).or_else(|| retry::invert(m, inverse))
}

pub fn try_solve<T: Scalar + Inv<Output = T>, M: Float, const N: usize>(
    m: &Square<T, N>,
    b: &[T; N],
) -> Option<[T; N]> {
    if const { T::ARITHMETIC.rounding.is_none() } {
        return Some(Generic::apply(&Generic::exact_inverse(m)?, b));
    }
    let (epsilon, mut inverse) = (T::ARITHMETIC.rounding?.precision.epsilon, m.clone());
    by_pivots(m, &mut inverse)
        .and_then(|()| residual::by_inverse::<T, M, N>(m, &inverse, b, residual::allowance::<N>(epsilon)))
        .or_else(|| retry::solve(m, b))
}
