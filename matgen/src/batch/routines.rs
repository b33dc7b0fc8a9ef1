//! The routines, in lanes. Each has the bits of the one that the single call uses.

use super::{Calls, Group};
use crate::checked::definite::{self, guard::accepts_lanes};
use crate::checked::guard::{Limits, crude_bounds};
use crate::checked::packed;
use crate::routines::large::elimination::in_lanes;
use crate::routines::{expand_first_row, four_by_four, resized};
use crate::scalar::float::Float;
use crate::simd::Vector;
use crate::simd::tile::Four;

type Square<V, const N: usize> = [[V; N]; N];

impl<V: Vector, Call: Calls<V::Scalar>> Group<V, Call> {
    #[inline(always)]
    fn unless_doubtful<A>(&mut self, active: V::Mask, (result, doubtful): (A, V::Mask)) -> A {
        self.doubt(active & doubtful);
        result
    }

    #[inline(always)]
    pub fn determinant<const N: usize>(&mut self, active: V::Mask, m: &mut Square<V, N>) -> V {
        if const { N == 4 } {
            return four_by_four::determinant::<Four<V>>(&resized(m));
        }
        self.unless_doubtful(active, in_lanes::determinant(m))
    }

    #[inline(always)]
    pub fn adjugate(&mut self, _: V::Mask, m: &Square<V, 4>) -> Square<V, 4> {
        four_by_four::adjugate::<Four<V>>(m)
    }

    #[inline(always)]
    pub fn inverse<const N: usize>(&mut self, active: V::Mask, m: &mut Square<V, N>) -> Square<V, N> {
        if const { N == 4 } {
            return resized(&four_by_four::inverse::<Four<V>>(&resized(m)));
        }
        let mut inverse = [[self.zero; N]; N];
        let doubtful = in_lanes::invert(m, |lane, i, j, entry| *inverse[i][j].lane_mut(lane) = entry);
        self.unless_doubtful(active, (inverse, doubtful))
    }

    #[inline(always)]
    pub fn solve<const N: usize>(&mut self, active: V::Mask, m: &mut Square<V, N>, b: &[V; N]) -> [V; N] {
        let [x] = if const { N == 4 } {
            let [b] = resized(&[*b]);
            resized(&[four_by_four::solve::<Four<V>>(&four_by_four::transpose::<Four<V>>(&resized(m)), &b)])
        } else {
            resized(&self.solve_columns::<N, 1>(active, m, &mut resized(&[*b])))
        };
        x
    }

    #[inline(always)]
    pub fn solve_columns<const N: usize, const C: usize>(
        &mut self,
        active: V::Mask,
        m: &mut Square<V, N>,
        b: &mut [[V; C]; N],
    ) -> [[V; C]; N] {
        self.unless_doubtful(active, in_lanes::solve(m, b))
    }

    /// Each sum starts from `zero`, whose sign differs between the scalar loops and `simd`.
    #[inline(always)]
    pub fn product<const R: usize, const K: usize, const C: usize>(
        &mut self,
        _: V::Mask,
        a: &[[V; K]; R],
        b: &[[V; C]; K],
        zero: V::Scalar,
    ) -> [[V; C]; R] {
        let mut result = [[self.constant(zero); C]; R];
        for i in 0..R {
            for j in 0..C {
                for k in 0..K {
                    result[i][j] = result[i][j] + a[i][k] * b[k][j];
                }
            }
        }
        result
    }

    #[inline(always)]
    pub fn transposed_product<const R: usize, const K: usize, const C: usize>(
        &mut self,
        active: V::Mask,
        a: &[[V; R]; K],
        b: &[[V; C]; K],
        zero: V::Scalar,
    ) -> [[V; C]; R] {
        let mut rows = [[self.zero; K]; R];
        for k in 0..R * K {
            rows[k / K][k % K] = a[k % K][k / K];
        }
        self.product(active, &rows, b, zero)
    }

    /// It succeeds in every lane that it does not doubt.
    #[inline(always)]
    pub fn guarded_try_inverse<const N: usize>(
        &mut self,
        active: V::Mask,
        m: &Square<V, N>,
        adjugate: &Square<V, N>,
        bounds: impl FnOnce(&Square<V, N>) -> (V, V),
    ) -> (V::Mask, Square<V, N>) {
        let (mut magnitudes, mut inverse, determinant) = (*m, *adjugate, expand_first_row(m, adjugate));
        let scale = determinant.filled(1.0) / determinant;
        for i in 0..N {
            for j in 0..N {
                (magnitudes[i][j], inverse[i][j]) = (m[i][j].abs(), adjugate[i][j] * scale);
            }
        }
        let (limits, (permanent, total)) = (const { Limits::new(V::Scalar::PRECISION, N) }, bounds(&magnitudes));
        let mut accepted = limits.accept_lanes(determinant.abs(), permanent, total);
        if N > 4 {
            let (crude, _) = crude_bounds(&magnitudes);
            accepted = accepted & (crude * crude.filled(limits.steepness)).less_or_equal(determinant.abs());
        }
        self.unless_doubtful(active, ((self.truth(true), inverse), !accepted))
    }

    /// The result of a positive definite matrix's factors, in each lane where the guard accepts them.
    #[inline(always)]
    pub fn factored<A, const N: usize, const C: usize>(
        &mut self,
        active: V::Mask,
        result: A,
        growth: V,
        reciprocals: [V; N],
        sides: [[V; N]; C],
    ) -> (V::Mask, A) {
        self.unless_doubtful(active, ((self.truth(true), result), !accepts_lanes(growth, &reciprocals, &sides)))
    }

    #[inline(always)]
    pub fn rooted<const N: usize>(&self, factors: Square<V, N>) -> Square<V, N> {
        definite::rooted(
            factors,
            #[inline(always)]
            |pivot| pivot.sqrt(),
        )
    }

    #[inline(always)]
    pub fn dense_try_inverse(&mut self, active: V::Mask, m: &Square<V, 4>) -> (V::Mask, Square<V, 4>) {
        let (permanent, total) = packed::bounds::<Four<V>>(m);
        let (adjugate, determinant) = four_by_four::adjugate_and_determinant::<Four<V>>(m);
        let accepted = const { Limits::new(V::Scalar::PRECISION, 4) }.accept_lanes(determinant.abs(), permanent, total);
        let inverse = four_by_four::store(four_by_four::divided(adjugate, determinant));
        self.unless_doubtful(active, ((self.truth(true), inverse), !accepted))
    }
}
