//! A solution from an accepted inverse, kept only if its residual is small.
//!
//! The product with an inverse is accurate, but can leave a residual as large as the matrix is
//! ill-conditioned. Each row's residual is held to the size of its largest term, which no scaling
//! changes, and which bounds the backward error in every scaling.

use super::guard::Limits;
use super::{Square, size};
use crate::routines::Generic;
use crate::scalar::float::{Float, power_of_two};
use crate::scalar::magnitude;
use crate::{Scalar, scalar};

const REFINEMENTS: usize = 2;

/// Of the contract's 8Nε, this leaves room for the rounding of the residual and of `x`.
#[inline(always)]
pub fn allowance<const N: usize>(epsilon: f64) -> f64 {
    6.0 * N as f64 * epsilon
}

/// Tests `m (adjugate b) = determinant b`, so that the test need not wait for the division.
#[inline(always)]
pub fn by_adjugate<T: Scalar, M: Float, const N: usize>(
    m: &Square<T, N>,
    adjugate: &Square<T, N>,
    determinant: &T,
    b: &[T; N],
    limits: Limits,
) -> Option<[T; N]> {
    let (allowed, reciprocal) = (allowance::<N>(limits.epsilon), scalar::reciprocal(determinant));
    let (numerators, mut scaled, mut x) = (Generic::apply(adjugate, b), b.clone(), b.clone());
    for i in 0..N {
        (scaled[i], x[i]) = (b[i].clone() * determinant.clone(), numerators[i].clone() * reciprocal.clone());
    }
    // The second test keeps `x` finite, since the limit on the determinant does so for `b` = 1.
    let (total, divisor) =
        ((1..N).fold(size::<T, M>(&b[0]), |total, i| total + size::<T, M>(&b[i])), size::<T, M>(determinant));
    let is_in_range =
        (total * divisor >= M::from_f64(limits.right_side)) & (total * M::from_f64(limits.determinant) <= divisor);
    if is_in_range & residual::<T, M, N>(m, &scaled, &numerators, allowed).1 {
        return Some(x);
    }
    refined::<T, M, N>(m, &Generic::scaled(adjugate, &reciprocal), b, allowed)
}

/// `b - m x`, and whether it is small. It is not if anything overflows or is NaN.
#[inline(always)]
fn residual<T: Scalar, M: Float, const N: usize>(
    m: &Square<T, N>,
    b: &[T; N],
    x: &[T; N],
    allowed: f64,
) -> ([T; N], bool) {
    // Column by column, so that the rows go side by side in vectors.
    let (mut residual, mut bounds) = (b.clone(), [M::zero(); N]);
    for j in 0..N {
        for i in 0..N {
            let term = m[i][j].clone() * x[j].clone();
            let term_size = size::<T, M>(&term);
            bounds[i] = if j > 0 && bounds[i] > term_size { bounds[i] } else { term_size };
            residual[i] = residual[i].clone() - term;
        }
    }
    let mut is_small = true;
    for i in 0..N {
        // If a term is infinite, this difference is NaN.
        is_small &= bounds[i] * M::from_f64(allowed) - size::<T, M>(&residual[i]) >= M::zero();
    }
    (residual, is_small)
}

#[inline(always)]
pub fn by_inverse<T: Scalar, M: Float, const N: usize>(
    m: &Square<T, N>,
    inverse: &Square<T, N>,
    b: &[T; N],
    allowed: f64,
) -> Option<[T; N]> {
    let x = Generic::apply(inverse, b);
    if residual::<T, M, N>(m, b, &x, allowed).1 { Some(x) } else { refined::<T, M, N>(m, inverse, b, allowed) }
}

/// Whether all the terms of some row of `m x` are subnormal. Its residual is then mostly
/// rounding, which a correction would carry into an `x` that may be far larger.
pub fn underflows<T: Scalar, const N: usize>(m: &Square<T, N>, x: &[T; N]) -> bool {
    let least = T::ARITHMETIC.rounding.map_or(0.0, |rounding| power_of_two(-rounding.precision.range));
    m.iter().any(|row| {
        let terms = row.iter().zip(x).filter(|(a, x)| !a.is_zero() && !x.is_zero());
        terms.map(|(a, x)| magnitude(a) * magnitude(x)).reduce(f64::max).is_some_and(|largest| largest < least)
    })
}

#[cold]
#[inline(never)]
fn refined<T: Scalar, M: Float, const N: usize>(
    m: &Square<T, N>,
    inverse: &Square<T, N>,
    b: &[T; N],
    allowed: f64,
) -> Option<[T; N]> {
    let (mut x, mut corrected) = (Generic::apply(inverse, b), None);
    for _ in 0..=REFINEMENTS {
        let (rest, is_small) = residual::<T, M, N>(m, b, &x, allowed);
        if is_small {
            return Some(x);
        }
        if underflows(m, &x) {
            return None;
        }
        // An entry that should be zero never settles if it is all of some row's terms. It shows by
        // being no larger than the terms of its own correction.
        if let Some(corrected) = corrected.replace(rest.clone())
            && T::ARITHMETIC.rounding?.measures_all
        {
            let noise = |i: usize| {
                (0..N).fold(M::zero(), |sum, j| sum + size::<T, M>(&inverse[i][j]) * size::<T, M>(&corrected[j]))
            };
            let is_noise = |i: usize| size::<T, M>(&x[i]) <= noise(i) * M::from_f64(4.0);
            let cleaned = core::array::from_fn(|i| if is_noise(i) { T::zero() } else { x[i].clone() });
            if residual::<T, M, N>(m, b, &cleaned, allowed).1 {
                return Some(cleaned);
            }
        }
        let correction = Generic::apply(inverse, &rest);
        (0..N).for_each(|i| x[i] = x[i].clone() + correction[i].clone());
    }
    None
}
