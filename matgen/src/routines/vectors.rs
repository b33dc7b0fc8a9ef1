//! The routines of `simd`, on explicit vectors.

use super::large::elimination::float::Pivoting;
use super::large::elimination::in_vectors::definite::DefiniteInverse;
use super::large::elimination::in_vectors::{Determinant, Invert, Method, Solve};
use super::large::product::{Columns, Product};
use super::{Generic, four_by_four, resized};
use crate::simd::Task;
use crate::simd::unit::Unit;
use core::marker::PhantomData;

pub struct Vectors<T>(PhantomData<T>);

impl<T: Pivoting> Vectors<T> {
    #[inline]
    pub fn determinant<const N: usize>(m: &[[T; N]; N]) -> T {
        if const { N == 4 } { four_by_four::determinant::<T::Quad>(&resized(m)) } else { Determinant(m).eliminate() }
    }

    /// Only the 4x4 adjugate has a form in vectors.
    #[inline]
    pub fn adjugate<const N: usize>(m: &[[T; N]; N]) -> [[T; N]; N] {
        if const { N == 4 } { resized(&four_by_four::adjugate::<T::Quad>(&resized(m))) } else { Generic::adjugate(m) }
    }

    #[inline]
    pub fn inverse<const N: usize>(m: &[[T; N]; N]) -> [[T; N]; N] {
        if const { N == 4 } {
            return resized(&four_by_four::inverse::<T::Quad>(&resized(m)));
        }
        Invert::<T, N, false>(m, &mut T::zero()).eliminate()
    }

    /// Only the upper triangle reaches the result. There are at most 32 rows.
    #[inline]
    pub fn definite_inverse<const N: usize>(m: &[[T; N]; N]) -> [[T; N]; N] {
        DefiniteInverse(m).dispatch()
    }

    /// Returns the largest magnitude in any pivot row.
    #[inline]
    pub(crate) fn invert<const N: usize>(m: &[[T; N]; N], inverse: &mut [[T; N]; N]) -> T {
        let mut peak = T::zero();
        *inverse = Invert::<T, N, true>(m, &mut peak).eliminate();
        peak
    }

    #[inline]
    pub fn solve<const N: usize>(m: &[[T; N]; N], b: &[T; N]) -> [T; N] {
        if const { N == 4 } {
            return Self::solve_transposed(&resized(&four_by_four::transpose::<T::Quad>(&resized(m))), b);
        }
        Self::solve_columns(m, as_column(b)).map(|[entry]| entry)
    }

    /// Solves with the transpose of `m`.
    #[inline]
    pub fn solve_transposed<const N: usize>(m: &[[T; N]; N], b: &[T; N]) -> [T; N] {
        if const { N == 4 } {
            let [x] = resized(&[four_by_four::solve::<T::Quad>(&resized(m), &resized::<_, 1, N, 1, 4>(&[*b])[0])]);
            return x;
        }
        Solve::<T, N, 1, true> { m, b: as_column(b) }.eliminate().map(|[entry]| entry)
    }

    #[inline]
    pub fn solve_columns<const N: usize, const C: usize>(m: &[[T; N]; N], b: &[[T; C]; N]) -> [[T; C]; N] {
        Solve::<T, N, C, false> { m, b }.eliminate()
    }

    #[inline(always)]
    pub fn product<const R: usize, const K: usize, const C: usize>(
        a: &[[T; K]; R],
        b: &[[T; C]; K],
        unit: impl Unit,
    ) -> [[T; C]; R] {
        run_in(unit, Product::<_, T, R, K, C>(a, b))
    }

    /// The transpose of `a`, times `b`.
    #[inline(always)]
    pub fn transposed_product<const R: usize, const K: usize, const C: usize>(
        a: &[[T; R]; K],
        b: &[[T; C]; K],
        unit: impl Unit,
    ) -> [[T; C]; R] {
        run_in(unit, Product::<_, T, R, K, C>(Columns(a), b))
    }
}

/// With no optimisation, inlined tasks share none of their stack, so in a debug build each has a frame of its own.
#[inline(always)]
fn run_in<T: Pivoting, Work: Task<T>>(unit: impl Unit, task: Work) -> Work::Output {
    if const { cfg!(debug_assertions) } { task.dispatch() } else { unit.run(task) }
}

#[inline(always)]
fn as_column<T, const N: usize>(v: &[T; N]) -> &[[T; 1]; N] {
    v.as_chunks().0.first_chunk().expect("each entry is a row")
}
