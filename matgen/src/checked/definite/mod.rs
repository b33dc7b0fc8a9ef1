//! The checked operations on a positive definite matrix, of which they read the upper triangle.
//!
//! A float's factors stand if `guard` accepts them. Otherwise `careful` decides whether the matrix is
//! positive definite, and the checked inverse of any matrix does the rest.

pub mod guard;
mod quick;

use super::{Square, careful};
use crate::routines::Generic;
use crate::routines::large::definite::Factors;
use crate::scalar::root::SquareRoot;
use crate::scalar::{Scalar, magnitude};
use core::array;
use core::ops::Mul;
use num_traits::Inv;

/// A field in which "positive" has a meaning.
pub trait Ordered: Scalar + Inv<Output = Self> + PartialOrd {}

impl<T: Scalar + Inv<Output = T> + PartialOrd> Ordered for T {}

/// Calls `then`, unless a pivot is not positive.
fn with_positive_factors<T: Ordered, const N: usize>(
    m: &Square<T, N>,
    then: impl FnOnce(&Factors<T, N>),
) -> Option<()> {
    let factors = &mut Generic::blank_factors();
    Generic::factor(m, factors, true);
    let is_positive = |pivot: &T| *pivot > T::zero() && magnitude(pivot).is_finite();
    (0..N).all(|i| is_positive(&factors.entries[i][i])).then(|| then(factors))
}

#[cold]
fn require_definite<T: Ordered, const N: usize>(m: &Square<T, N>) -> Option<()> {
    if_primitive!(floats, |same| careful::definite::factor::<P, N>(same.grid(m), None));
    with_positive_factors(m, |_| ())
}

fn mirror<T: Clone, const N: usize>(m: &mut Square<T, N>) {
    (0..N).for_each(|i| (0..i).for_each(|j| m[i][j] = m[j][i].clone()));
}

#[inline]
fn invert<T: Ordered, const N: usize>(m: &Square<T, N>, inverse: &mut Square<T, N>) -> Option<()> {
    if_primitive!(floats, |same| match quick::inverse::<P, N>(same.grid(m), same.grid_mut(inverse)) {
        true => Some(()),
        false => retry_inverse(m, inverse),
    });
    if const { T::ARITHMETIC.rounding.is_some() } {
        return retry_inverse(m, inverse);
    }
    with_positive_factors(m, |factors| Generic::invert_factors(factors, inverse))
}

#[cold]
#[inline(never)]
fn retry_inverse<T: Ordered, const N: usize>(m: &Square<T, N>, inverse: &mut Square<T, N>) -> Option<()> {
    require_definite(m)?;
    let whole = &mut m.clone();
    mirror(whole);
    super::invert(whole, inverse).map(|()| mirror(inverse))
}

#[inline(never)]
pub fn try_inverse<T: Ordered, const N: usize>(m: &Square<T, N>) -> Option<Square<T, N>> {
    let mut inverse = m.clone();
    invert(m, &mut inverse)?;
    Some(inverse)
}

#[inline]
fn solve<T: Ordered, const N: usize, const C: usize>(m: &Square<T, N>, x: &mut [[T; C]; N]) -> Option<()> {
    if_primitive!(floats, |same| match quick::solve::<P, N, C>(same.grid(m), same.grid_mut(x)) {
        true => Some(()),
        false => retry_solve(m, x),
    });
    if const { T::ARITHMETIC.rounding.is_some() } {
        return retry_solve(m, x);
    }
    with_positive_factors(m, |factors| *x = Generic::substitute(factors, x))
}

#[cold]
#[inline(never)]
fn retry_solve<T: Ordered, const N: usize, const C: usize>(m: &Square<T, N>, x: &mut [[T; C]; N]) -> Option<()> {
    require_definite(m)?;
    let whole = &mut m.clone();
    mirror(whole);
    for j in 0..C {
        let column = super::try_solve::<T, f64, N>(whole, &array::from_fn(|i| x[i][j].clone()))?;
        x.iter_mut().zip(column).for_each(|(row, entry)| row[j] = entry);
    }
    Some(())
}

#[inline(never)]
pub fn try_solve_columns<T: Ordered, const N: usize, const C: usize>(
    m: &Square<T, N>,
    b: &[[T; C]; N],
) -> Option<[[T; C]; N]> {
    let mut x = b.clone();
    solve(m, &mut x)?;
    Some(x)
}

#[inline(never)]
pub fn try_solve<T: Ordered, const N: usize>(m: &Square<T, N>, b: &[T; N]) -> Option<[T; N]> {
    Some(try_solve_columns(m, &b.clone().map(|entry| [entry]))?.map(|[entry]| entry))
}

#[inline]
fn factor<T: Ordered + SquareRoot, const N: usize>(m: &Square<T, N>, lower: &mut Square<T, N>) -> Option<()> {
    if_primitive!(floats, |same| match quick::cholesky::<P, N>(same.grid(m), same.grid_mut(lower)) {
        true => Some(()),
        false => careful::definite::factor::<P, N>(same.grid(m), Some(same.grid_mut(lower))),
    });
    with_positive_factors(m, |factors| {
        *lower = Generic::lower_triangular(&factors.entries);
        root_columns(lower, T::square_root);
    })
}

#[inline(never)]
pub fn cholesky<T: Ordered + SquareRoot, const N: usize>(m: &Square<T, N>) -> Option<Square<T, N>> {
    let mut lower = m.clone();
    factor(m, &mut lower)?;
    Some(lower)
}

/// Makes L √D of a triangle that has D on its diagonal.
#[inline(always)]
fn root_columns<T: Clone + Mul<Output = T>, const N: usize>(lower: &mut Square<T, N>, root: impl Fn(T) -> T) {
    for j in 0..N {
        lower[j][j] = root(lower[j][j].clone());
    }
    // Loops of a constant length unroll.
    for i in 0..N {
        for j in 0..N {
            if j < i {
                lower[i][j] = lower[i][j].clone() * lower[j][j].clone();
            }
        }
    }
}

#[inline(always)]
pub fn rooted<T: Clone + Mul<Output = T>, const N: usize>(
    mut lower: Square<T, N>,
    root: impl Fn(T) -> T,
) -> Square<T, N> {
    root_columns(&mut lower, root);
    lower
}
