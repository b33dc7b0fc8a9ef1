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
mod residual;
pub mod retry;
mod widened;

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

/// The determinant, if the guard accepts an expanded adjugate. `M` is the type of magnitudes.
#[inline(always)]
fn accept<T: Scalar, M: Float, const N: usize>(
    m: &Square<T, N>,
    adjugate: &Square<T, N>,
    limits: Limits,
    magnitude: impl Fn(&T) -> M,
    bounds: impl FnOnce(&Square<M, N>) -> (M, M),
) -> Option<T> {
    let determinant = expand_first_row(m, adjugate);
    let magnitudes = map(m, &magnitude);
    let passes = |(permanent, total)| limits.accept(magnitude(&determinant), permanent, total);
    // The permanent is dear. A cruder bound is tried first wherever the limit leaves room for it.
    let tries_crude = N == 3 || (N > 3 && limits.cancellation >= f64::PRECISION.cancellation);
    let crude = crude_bounds(&magnitudes);
    let is_accepted = (tries_crude && passes(crude)) || passes(bounds(&magnitudes));
    // From 5x5 on, a cofactor opposite a zero can cancel to noise that still dwarfs every other
    // entry. That takes a determinant far below the product of the column sums.
    let is_steep = N > 4 && crude.0 * M::from_f64(limits.steepness) > magnitude(&determinant);
    (is_accepted && !is_steep).then_some(determinant)
}

#[inline(always)]
fn divided<T: Scalar, const N: usize>(adjugate: &Square<T, N>, determinant: &T) -> Square<T, N> {
    Generic::scaled(adjugate, &Generic::reciprocal(determinant))
}

/// The product of the column sums, which is at least the permanent, and their total.
#[inline(always)]
pub fn crude_bounds<M, const N: usize>(magnitudes: &Square<M, N>) -> (M, M)
where
    M: Copy + Add<Output = M> + Mul<Output = M>,
{
    let mut sums = magnitudes[0];
    for i in 1..N {
        for j in 0..N {
            sums[j] = sums[j] + magnitudes[i][j];
        }
    }
    let (mut product, mut total) = (sums[0], sums[0]);
    for j in 1..N {
        (product, total) = (product * sums[j], total + sums[j]);
    }
    (product, total)
}

#[cold]
#[inline(never)]
fn retry_inverse<T: Scalar, const N: usize>(m: &Square<T, N>) -> Option<Square<T, N>> {
    let mut inverse = m.clone();
    T::__retry_inverse(m, &mut inverse)?;
    Some(inverse)
}

/// The inverse of an exact scalar's matrix from its adjugate.
#[inline(always)]
fn exactly<T: Scalar + Inv<Output = T>, const N: usize>(
    m: &Square<T, N>,
    adjugate: &Square<T, N>,
) -> Option<Square<T, N>> {
    Some(Generic::scaled(adjugate, &Generic::exact_reciprocal(expand_first_row(m, adjugate))?))
}

/// What generated code calls. The guard measures entries by `$magnitude`, as a `$M`.
macro_rules! entry_points {
    ($M:ty, $magnitude:expr) => {
        #[inline(always)]
        pub fn guarded_try_inverse<const N: usize>(
            m: &Square<T, N>,
            adjugate: &Square<T, N>,
            bounds: impl FnOnce(&Square<$M, N>) -> ($M, $M),
        ) -> Option<Square<T, N>> {
            let Some(limits) = (const { Limits::of::<T>(N) }) else {
                return exactly(m, adjugate);
            };
            Some(match accept(m, adjugate, limits, $magnitude, bounds) {
                Some(determinant) => divided(adjugate, &determinant),
                // Copying entry by entry keeps the fast path's result out of the cold path's buffer.
                None => Generic::scaled(&retry_inverse(m)?, &T::one()),
            })
        }

        #[inline(always)]
        fn solve_by_adjugate<const N: usize>(
            m: &Square<T, N>,
            b: &[T; N],
            adjugate: &Square<T, N>,
            bounds: impl FnOnce(&Square<$M, N>) -> ($M, $M),
        ) -> Option<[T; N]> {
            let Some(limits) = (const { Limits::of::<T>(N) }) else {
                return Some(Generic::apply(&exactly(m, adjugate)?, b));
            };
            if let Some(determinant) = accept(m, adjugate, limits, $magnitude, bounds)
                && let Some(x) = residual::by_adjugate(m, adjugate, &determinant, b, limits, $magnitude)
            {
                return Some(x);
            }
            T::__retry_solve(m, b)
        }

        pub fn try_inverse<const N: usize>(m: &Square<T, N>) -> Option<Square<T, N>> {
            if const { T::ARITHMETIC.rounding.is_none() } {
                return Generic::exact_inverse(m);
            }
            let mut inverse = m.clone();
            T::__pivoted_inverse(m, &mut inverse).or_else(|| T::__retry_inverse(m, &mut inverse))?;
            Some(inverse)
        }

        pub fn try_solve<const N: usize>(m: &Square<T, N>, b: &[T; N]) -> Option<[T; N]> {
            if const { T::ARITHMETIC.rounding.is_none() } {
                return Some(Generic::apply(&Generic::exact_inverse(m)?, b));
            }
            let (epsilon, mut inverse) = (T::ARITHMETIC.rounding?.precision.epsilon, m.clone());
            T::__pivoted_inverse(m, &mut inverse)
                .and_then(|()| residual::by_inverse(m, &inverse, b, residual::allowance::<N>(epsilon), $magnitude))
                .or_else(|| T::__retry_solve(m, b))
        }
    };
}

impl<T: Float> Primitive<T> {
    entry_points!(T, |entry: &T| entry.abs());

    #[inline(always)]
    pub fn guarded_try_solve<const N: usize>(
        m: &Square<T, N>,
        b: &[T; N],
        adjugate: &Square<T, N>,
        bounds: impl FnOnce(&Square<T, N>) -> (T, T),
    ) -> Option<[T; N]> {
        if const { widened::applies::<T, N>() && N <= 4 } {
            return widened::solve(m, b).or_else(|| T::__retry_solve(m, b));
        }
        Self::solve_by_adjugate(m, b, adjugate, bounds)
    }
}

impl<T: Scalar + Inv<Output = T>> Generic<T> {
    entry_points!(f64, Self::magnitude);

    #[inline(always)]
    pub fn guarded_try_solve<const N: usize>(
        m: &Square<T, N>,
        b: &[T; N],
        adjugate: &Square<T, N>,
        bounds: impl FnOnce(&Square<f64, N>) -> (f64, f64),
    ) -> Option<[T; N]> {
        Self::solve_by_adjugate(m, b, adjugate, bounds)
    }
}
