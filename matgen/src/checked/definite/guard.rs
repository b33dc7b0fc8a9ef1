//! When a float's L D Lᵀ can be trusted.
//!
//! Let H be the matrix scaled to a unit diagonal. The factors are exact for a matrix within N²ε of H,
//! so they prove it positive definite, and far from singular, if its least eigenvalue is well above that.
//! `growth` bounds that eigenvalue's reciprocal: it is the trace of H⁻¹, or to a factor e, 1 / det H.

use crate::scalar::float::{Float, Precision, power_of_two};
#[cfg(feature = "mat4")]
use crate::simd::Vector;

pub struct Limits {
    growth: f64,
    /// Of a pivot, its reciprocal, and the sum of a right-hand side's magnitudes. Nothing then overflows.
    largest: f64,
    /// Of that sum, unless it is zero. What underflows is then far below the solution's rounding.
    least_side: f64,
}

impl Limits {
    pub const fn new(precision: Precision, size: usize) -> Self {
        Self {
            growth: 1.0 / (32.0 * (size * size) as f64 * precision.epsilon),
            largest: power_of_two(precision.range / 3),
            least_side: power_of_two(-precision.range / 2),
        }
    }
}

/// `reciprocals` are those of the pivots. A NaN anywhere in the matrix reaches `growth`.
#[inline(always)]
pub fn accepts<T: Float, const N: usize, const C: usize>(
    growth: &T,
    reciprocals: &[T; N],
    sides: &[[T; N]; C],
) -> bool {
    let limits = const { Limits::new(T::PRECISION, N) };
    let (largest, mut least, mut most) = (T::from_f64(limits.largest), T::one(), T::one());
    for &reciprocal in reciprocals {
        least = if least < reciprocal { least } else { reciprocal };
        most = if most > reciprocal { most } else { reciprocal };
    }
    let mut accepted =
        (*growth <= T::from_f64(limits.growth)) & (least >= T::from_f64(1.0 / limits.largest)) & (most <= largest);
    for side in sides {
        let total = side.iter().fold(-T::zero(), |total, entry| total + entry.abs());
        accepted = accepted && total <= largest && (total >= T::from_f64(limits.least_side) || total.is_zero());
    }
    accepted
}

/// As `accepts`, in each lane.
#[cfg(feature = "mat4")]
#[inline(always)]
pub fn accepts_lanes<V: Vector, const N: usize, const C: usize>(
    growth: V,
    reciprocals: &[V; N],
    sides: &[[V; N]; C],
) -> V::Mask {
    let limits = const { Limits::new(V::Scalar::PRECISION, N) };
    let (largest, least, zero) =
        (growth.filled(limits.largest), growth.filled(1.0 / limits.largest), growth.filled(0.0));
    let mut accepted = growth.less_or_equal(growth.filled(limits.growth));
    for &reciprocal in reciprocals {
        accepted = accepted & least.less_or_equal(reciprocal) & reciprocal.less_or_equal(largest);
    }
    for side in sides {
        let mut total = zero;
        for entry in side {
            total = total + entry.abs();
        }
        let is_above = zero.filled(limits.least_side).less_or_equal(total) | total.equal(zero);
        accepted = accepted & total.less_or_equal(largest) & is_above;
    }
    accepted
}
