//! When an expanded formula can be trusted.

use super::{Square, size};
use crate::routines::{Generic, expand_first_row};
use crate::scalar::float::{Float, Precision, map, power_of_two};
use crate::{Scalar, scalar};
#[cfg(feature = "mat4")]
use crate::{routines::resized, simd::SimdScalar, simd::Vector, simd::tile::Tile};
use core::ops::{Add, Mul};

#[derive(Clone, Copy)]
pub struct Limits {
    /// The largest permanent of the magnitudes, as a multiple of the determinant.
    pub cancellation: f64,
    /// The largest sum of all magnitudes.
    pub total: f64,
    /// The smallest determinant.
    pub determinant: f64,
    /// The smallest determinant times a right-hand side, such that underflow does a solve no harm.
    pub right_side: f64,
    /// From 5x5 on, the smallest determinant, as a share of the product of the column sums.
    pub steepness: f64,
    /// That of the arithmetic.
    pub epsilon: f64,
}

impl Limits {
    /// A minor of order k is at most `total^k`. So nothing overflows, a cofactor over the
    /// determinant stays in range, and what underflows is far below the determinant's rounding.
    pub const fn new(precision: Precision, size: usize) -> Self {
        let (range, size) = (precision.range, size as i32);
        let total = range / (size + 1);
        Self {
            cancellation: precision.cancellation,
            total: power_of_two(total),
            determinant: power_of_two((size - 1) * total - range),
            right_side: power_of_two(total - range) / precision.epsilon,
            steepness: precision.epsilon,
            epsilon: precision.epsilon,
        }
    }

    /// `None` for a scalar that does not round.
    pub const fn of<T: Scalar>(size: usize) -> Option<Self> {
        match T::ARITHMETIC.rounding {
            Some(rounding) => Some(Self::new(rounding.precision, size)),
            None => None,
        }
    }

    /// For `f32` entries in an `f64` formula. Rounding is then no concern, and the limit only has
    /// to rule out matrices within `f32` rounding of singular: ρ is below 6 N² times the cancellation.
    pub const fn widened(size: usize) -> Self {
        let cancellation = 2.0 / f32::PRECISION.epsilon / (6 * size * size) as f64;
        Self { cancellation, ..Self::new(f64::PRECISION, size) }
    }

    /// A NaN fails each comparison.
    #[inline(always)]
    pub fn accept<T: Float>(self, determinant: T, permanent: T, total: T) -> bool {
        (permanent <= determinant * T::from_f64(self.cancellation))
            & (total <= T::from_f64(self.total))
            & (determinant >= T::from_f64(self.determinant))
    }

    /// As `accept`, in each lane.
    #[cfg(feature = "mat4")]
    #[inline(always)]
    pub fn accept_lanes<V: Vector>(self, determinant: V, permanent: V, total: V) -> V::Mask {
        permanent.less_or_equal(determinant * determinant.filled(self.cancellation))
            & total.less_or_equal(total.filled(self.total))
            & determinant.filled(self.determinant).less_or_equal(determinant)
    }
}

/// The determinant, if the guard accepts an expanded adjugate. `M` is the type of magnitudes.
#[inline(always)]
pub fn accept<T: Scalar, M: Float, const N: usize>(
    m: &Square<T, N>,
    adjugate: &Square<T, N>,
    limits: Limits,
    bounds: impl FnOnce(&Square<M, N>) -> (M, M),
) -> Option<T> {
    let determinant = expand_first_row(m, adjugate);
    let magnitudes = map(m, size::<T, M>);
    let passes = |(permanent, total)| limits.accept(size(&determinant), permanent, total);
    // The permanent is dear. A cruder bound is tried first wherever the limit leaves room for it.
    let tries_crude = N == 3 || (N > 3 && limits.cancellation >= f64::PRECISION.cancellation);
    let crude = crude_bounds(&magnitudes);
    let is_accepted = (tries_crude && passes(crude)) || passes(bounds(&magnitudes));
    // From 5x5 on, a cofactor opposite a zero can cancel to noise that still dwarfs every other
    // entry. That takes a determinant far below the product of the column sums.
    let is_steep = N > 4 && crude.0 * M::from_f64(limits.steepness) > size(&determinant);
    (is_accepted && !is_steep).then_some(determinant)
}

/// As `accept`, for an inverse. A solve may have a transposed copy, from which vectors are slow to load.
#[inline(always)]
pub fn accept_inverse<T: Scalar, M: Float, const N: usize>(
    m: &Square<T, N>,
    adjugate: &Square<T, N>,
    limits: Limits,
    bounds: impl FnOnce(&Square<M, N>) -> (M, M),
) -> Option<T> {
    #[cfg(feature = "mat4")]
    if const { N == 3 } {
        let determinant = expand_first_row(m, adjugate);
        if is_balanced_and_regular(m, &determinant, limits) {
            return Some(determinant);
        }
        unlikely();
    }
    accept(m, adjugate, limits, bounds)
}

/// A first test for 3x3 floats, in a few vector instructions. The permanent is at most the cube of
/// a third of the total. If that cube is finite, nothing else has overflowed.
#[cfg(feature = "mat4")]
#[inline(always)]
fn is_balanced_and_regular<T: Scalar, const N: usize>(m: &Square<T, N>, determinant: &T, limits: Limits) -> bool {
    if_primitive!(floats, |same| {
        let [a, b, c, d, e, f, g, h, last] = resized::<_, N, N, 1, 9>(same.grid(m))[0];
        let eight = <P as SimdScalar>::Quad::of([a, b, c, d]).magnitudes()
            + <P as SimdScalar>::Quad::of([e, f, g, h]).magnitudes();
        let [even, odd, ..] = (eight + eight.swap_lanes::<2>()).entries();
        let total = even + last.abs() + odd;
        let least = total * total * total * (1.0 / 27.0 / limits.cancellation) as P + limits.determinant as P;
        least < size(determinant)
    });
    false
}

#[cfg(feature = "mat4")]
#[cold]
#[inline(always)]
fn unlikely() {}

#[inline(always)]
pub fn divided<T: Scalar, const N: usize>(adjugate: &Square<T, N>, determinant: &T) -> Square<T, N> {
    Generic::scaled(adjugate, &scalar::reciprocal(determinant))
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
