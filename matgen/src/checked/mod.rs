//! The checked inverse. docs/accuracy.md gives the contract and the reasoning.
//!
//! A fast step accepts a matrix only when its result is sure to be good: `guard` for expanded
//! formulas, `pivoted` for larger sizes. Neither ever refuses one; `retry` decides the rest.

mod careful;
mod double;
mod extended;
pub mod guard;
mod matching;
pub mod pivoted;
pub mod retry;

use crate::float::{Float, map};
use crate::routines::{Generic, Primitive};
use crate::{Scalar, operators};
use core::ops::{Add, Mul};
use guard::Limits;
use num_traits::Inv;

type Square<T, const N: usize> = [[T; N]; N];

/// The first row times its cofactors, for up to six of them, summed in the generator's order.
#[inline(always)]
pub fn expand_first_row<T, const N: usize>(m: &Square<T, N>, adjugate: &Square<T, N>) -> T
where
    T: Clone + Add<Output = T> + Mul<Output = T>,
{
    let mut terms = m[0].clone();
    for j in 0..N {
        terms[j] = operators::product(&m[0][j], &adjugate[j][0]);
    }
    let pairs: &[(usize, usize)] =
        if N <= 4 { &[(0, 2), (1, 3), (0, 1)] } else { &[(0, 1), (2, 3), (4, 5), (0, 4), (0, 2)] };
    for &(to, from) in pairs {
        if from < N {
            terms[to] = operators::add(terms[to].clone(), terms[from].clone());
        }
    }
    terms[0].clone()
}

/// The inverse from an expanded adjugate, if the guard accepts it. `M` is the type of magnitudes.
#[inline(always)]
fn accept<T: Scalar, M: Float, const N: usize>(
    m: &Square<T, N>,
    adjugate: &Square<T, N>,
    limits: Limits,
    magnitude: impl Fn(&T) -> M,
    bounds: impl FnOnce(&Square<M, N>) -> (M, M),
) -> Option<Square<T, N>> {
    let determinant = expand_first_row(m, adjugate);
    let magnitudes = map(m, &magnitude);
    let passes = |(permanent, total)| limits.accept(magnitude(&determinant), permanent, total);
    // Above 4x4 the permanent is dear, and the limit for `f64` leaves room for a cruder bound.
    let tries_crude = N > 4 && limits.cancellation >= f64::PRECISION.cancellation;
    if (tries_crude && passes(crude_bounds(&magnitudes))) || passes(bounds(&magnitudes)) {
        Some(Generic::scaled(adjugate, &Generic::reciprocal(&determinant)))
    } else {
        None
    }
}

/// The product of the column sums, which is at least the permanent, and their total.
#[inline(always)]
fn crude_bounds<M: Float, const N: usize>(magnitudes: &Square<M, N>) -> (M, M) {
    let mut sums = magnitudes[0];
    for i in 1..N {
        for j in 0..N {
            sums[j] = sums[j] + magnitudes[i][j];
        }
    }
    sums.into_iter().fold((M::one(), M::zero()), |(product, total), sum| (product * sum, total + sum))
}

#[inline(always)]
pub fn finite_product<T: Scalar, const N: usize>(inverse: &Square<T, N>, b: &[T; N]) -> Option<[T; N]> {
    let x = Generic::apply(inverse, b);
    let is_finite = T::ARITHMETIC.rounding.is_none() || x.iter().all(|entry| Generic::magnitude(entry).is_finite());
    is_finite.then_some(x)
}

#[inline(always)]
fn finish_inverse<T: Scalar, const N: usize>(fast: Option<Square<T, N>>, m: &Square<T, N>) -> Option<Square<T, N>> {
    match fast {
        // Copying entry by entry keeps the fast path's result out of the cold path's buffer.
        None if const { T::ARITHMETIC.rounding.is_some() } => Some(Generic::scaled(&T::__retry_inverse(m)?, &T::one())),
        decided => decided,
    }
}

#[inline(always)]
fn finish_solve<T: Scalar, const N: usize>(fast: Option<Square<T, N>>, m: &Square<T, N>, b: &[T; N]) -> Option<[T; N]> {
    match fast.and_then(|inverse| finite_product(&inverse, b)) {
        None if const { T::ARITHMETIC.rounding.is_some() } => T::__retry_solve(m, b),
        decided => decided,
    }
}

impl<T: Float> Primitive<T> {
    #[inline(always)]
    fn from_adjugate<const N: usize>(
        m: &Square<T, N>,
        adjugate: &Square<T, N>,
        bounds: impl FnOnce(&Square<T, N>) -> (T, T),
    ) -> Option<Square<T, N>> {
        accept(m, adjugate, const { Limits::new(T::PRECISION, N) }, |entry| entry.abs(), bounds)
    }

    fn by_loops<const N: usize>(m: &Square<T, N>) -> Option<Square<T, N>> {
        T::__pivoted_inverse(m)
    }

    pub fn retry_inverse<const N: usize>(m: &Square<T, N>) -> Option<Square<T, N>> {
        T::__retry_inverse(m)
    }
}

impl<T: Scalar + Inv<Output = T>> Generic<T> {
    #[inline(always)]
    fn from_adjugate<const N: usize>(
        m: &Square<T, N>,
        adjugate: &Square<T, N>,
        bounds: impl FnOnce(&Square<f64, N>) -> (f64, f64),
    ) -> Option<Square<T, N>> {
        if let Some(rounding) = T::ARITHMETIC.rounding {
            return accept(m, adjugate, Limits::new(rounding.precision, N), Self::magnitude, bounds);
        }
        Some(Self::scaled(adjugate, &Self::exact_reciprocal(expand_first_row(m, adjugate))?))
    }

    fn by_loops<const N: usize>(m: &Square<T, N>) -> Option<Square<T, N>> {
        if const { T::ARITHMETIC.rounding.is_some() } { T::__pivoted_inverse(m) } else { Self::exact_inverse(m) }
    }
}

/// What generated code calls. `$M` is the type in which the guard measures entries.
macro_rules! entry_points {
    ($M:ty) => {
        #[inline(always)]
        pub fn guarded_try_inverse<const N: usize>(
            m: &Square<T, N>,
            adjugate: &Square<T, N>,
            bounds: impl FnOnce(&Square<$M, N>) -> ($M, $M),
        ) -> Option<Square<T, N>> {
            finish_inverse(Self::from_adjugate(m, adjugate, bounds), m)
        }

        #[inline(always)]
        pub fn guarded_try_solve<const N: usize>(
            m: &Square<T, N>,
            b: &[T; N],
            adjugate: &Square<T, N>,
            bounds: impl FnOnce(&Square<$M, N>) -> ($M, $M),
        ) -> Option<[T; N]> {
            finish_solve(Self::from_adjugate(m, adjugate, bounds), m, b)
        }

        pub fn try_inverse<const N: usize>(m: &Square<T, N>) -> Option<Square<T, N>> {
            Self::by_loops(m).or_else(|| T::ARITHMETIC.rounding.and_then(|_| T::__retry_inverse(m)))
        }

        pub fn try_solve<const N: usize>(m: &Square<T, N>, b: &[T; N]) -> Option<[T; N]> {
            finish_solve(Self::by_loops(m), m, b)
        }
    };
}

impl<T: Float> Primitive<T> {
    entry_points!(T);
}

impl<T: Scalar + Inv<Output = T>> Generic<T> {
    entry_points!(f64);
}
