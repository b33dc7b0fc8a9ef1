//! What each slice function does with one vector's worth of matrices.

use super::storage::{Storage, in_place_mut};
use super::transpose::{in_order, scatter};
use super::{Lanes, MAX_LANES, Square, convert};
use crate::checked::guard::{Limits, crude_bounds};
use crate::routines::expand_first_row;
use crate::simd::SimdScalar;
use fearless_simd::prelude::*;

pub trait Determinant<const N: usize> {
    fn formula<S, V: Lanes<S>>(m: &Square<V, N>) -> V;
}

pub trait Inverse<const N: usize> {
    fn formula<S, V: Lanes<S>>(m: &Square<V, N>) -> Square<V, N>;
}

/// The formula is the adjugate's.
pub trait Guarded<const N: usize> {
    fn formula<S, V: Lanes<S>>(m: &Square<V, N>) -> Square<V, N>;
    fn bounds<S, V: Lanes<S>>(magnitudes: &Square<V, N>) -> (V, V);
}

/// The matrices in the lanes, and the places for their results. There may be fewer than lanes.
pub struct Group<'a, M, Output, T, const N: usize> {
    pub input: &'a [M],
    pub output: &'a mut [Output],
    pub scratch: &'a mut [Square<T, N>; MAX_LANES],
}

/// A trait, because a closure cannot be generic over the vector.
pub trait Job<M, T: SimdScalar, const N: usize> {
    type Output;
    type Solved<V>;

    fn solve<S: Simd, V: SimdFloat<S, Element = T>>(&self, lanes: &Square<V, N>) -> Self::Solved<V>;

    fn store<S: Simd, V: SimdFloat<S, Element = T>>(
        &self,
        storage: &impl Storage<M, T, N>,
        solved: Self::Solved<V>,
        group: Group<'_, M, Self::Output, T, N>,
    );
}

pub struct Determinants<F>(pub F);

impl<F: Determinant<N>, M, T: SimdScalar, const N: usize> Job<M, T, N> for Determinants<F> {
    type Output = T;
    type Solved<V> = V;

    #[inline(always)]
    fn solve<S: Simd, V: SimdFloat<S, Element = T>>(&self, lanes: &Square<V, N>) -> V {
        in_order::<S, V, N>(F::formula(lanes))
    }

    #[inline(always)]
    fn store<S: Simd, V: SimdFloat<S, Element = T>>(
        &self,
        _: &impl Storage<M, T, N>,
        determinants: V,
        group: Group<'_, M, T, T, N>,
    ) {
        group.output.copy_from_slice(&determinants.as_slice()[..group.output.len()]);
    }
}

pub struct Inverses<F>(pub F);

impl<F: Inverse<N>, M, T: SimdScalar, const N: usize> Job<M, T, N> for Inverses<F> {
    type Output = M;
    type Solved<V> = Square<V, N>;

    #[inline(always)]
    fn solve<S: Simd, V: SimdFloat<S, Element = T>>(&self, lanes: &Square<V, N>) -> Square<V, N> {
        F::formula(lanes)
    }

    #[inline(always)]
    fn store<S: Simd, V: SimdFloat<S, Element = T>>(
        &self,
        storage: &impl Storage<M, T, N>,
        inverse: Square<V, N>,
        Group { output, scratch, .. }: Group<'_, M, M, T, N>,
    ) {
        if let Some(plain) = in_place_mut(output, |m| storage.field_mut(m)).filter(|plain| plain.len() == V::LEN) {
            return scatter(inverse, plain);
        }
        scatter(inverse, scratch);
        convert(scratch, output, |rows| storage.write(*rows));
    }
}

/// The second field decides each matrix that the guard does not accept.
pub struct CheckedInverses<F, Retry>(pub F, pub Retry);

impl<F: Guarded<N>, Retry: Fn(&M) -> Option<M>, M, T: SimdScalar, const N: usize> Job<M, T, N>
    for CheckedInverses<F, Retry>
{
    type Output = Option<M>;
    /// With a bit for each accepted lane.
    type Solved<V> = (Square<V, N>, u64);

    #[inline(always)]
    fn solve<S: Simd, V: SimdFloat<S, Element = T>>(&self, lanes: &Square<V, N>) -> (Square<V, N>, u64) {
        let (mut magnitudes, mut inverse) = (*lanes, F::formula(lanes));
        let determinant = expand_first_row(lanes, &inverse);
        let scale = determinant.filled(1.0) / determinant;
        for i in 0..N {
            for j in 0..N {
                magnitudes[i][j] = lanes[i][j].abs();
                inverse[i][j] *= scale;
            }
        }
        let (permanent, total) = F::bounds(&magnitudes);
        let (determinant, permanent, total) =
            (in_order::<S, V, N>(determinant), in_order::<S, V, N>(permanent), in_order::<S, V, N>(total));
        let limits = const { Limits::new(T::PRECISION, N) };
        let mut accepted = limits.accept_lanes(determinant.abs(), permanent, total);
        if N > 4 {
            let (crude, _) = crude_bounds(&magnitudes);
            accepted &= (in_order::<S, V, N>(crude) * total.filled(limits.steepness)).simd_le(determinant.abs());
        }
        (inverse, accepted.to_bitmask())
    }

    #[inline(always)]
    fn store<S: Simd, V: SimdFloat<S, Element = T>>(
        &self,
        storage: &impl Storage<M, T, N>,
        (inverse, accepted): (Square<V, N>, u64),
        Group { input, output, scratch }: Group<'_, M, Option<M>, T, N>,
    ) {
        scatter(inverse, scratch);
        convert(scratch, output, |rows| Some(storage.write(*rows)));
        let mut doubtful = !accepted & ((1 << output.len()) - 1);
        while doubtful != 0 {
            let lane = doubtful.trailing_zeros() as usize;
            output[lane] = self.1(&input[lane]);
            doubtful &= doubtful - 1;
        }
    }
}
