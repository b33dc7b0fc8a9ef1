//! What a formula can do to the items in its lanes, beside arithmetic.
//!
//! `active` has the lanes whose single call would reach this point. Where the lanes cannot be sure
//! of that call's bits, they mark the item as doubtful, and it is done again alone.

use crate::simd::Vector;
use num_traits::Zero;

/// Takes a lane, the call's number, its arguments, and room for its results.
pub trait Calls<T>: Fn(usize, usize, &[T], &mut [T]) {}

impl<T, F: Fn(usize, usize, &[T], &mut [T])> Calls<T> for F {}

/// Tells a closure its signature.
#[inline(always)]
pub fn calls<T, F: Fn(usize, usize, &[T], &mut [T])>(calls: F) -> F {
    calls
}

pub struct Group<V: Vector, C> {
    /// Negative zero, as `Stage` needs it.
    pub zero: V,
    doubtful: V::Mask,
    unusual: V::Mask,
    calls: C,
}

impl<V: Vector, C: Calls<V::Scalar>> Group<V, C> {
    #[inline(always)]
    pub(super) fn new(zero: V, calls: C) -> Self {
        let none = V::truth(zero.level(), false);
        Self { zero, doubtful: none, unusual: none, calls }
    }

    #[inline(always)]
    pub(super) fn doubtful(&self) -> u64 {
        V::bits(self.doubtful)
    }

    #[inline(always)]
    pub(super) fn unusual(&self) -> u64 {
        V::bits(self.unusual)
    }

    #[inline(always)]
    pub(super) fn doubt(&mut self, lanes: V::Mask) {
        self.doubtful = self.doubtful | lanes;
    }

    /// A condition on which the writing of a result depends.
    #[inline(always)]
    pub fn decisive(&mut self, mask: V::Mask) -> V {
        self.unusual = self.unusual | mask;
        self.to_number(mask)
    }

    #[inline(always)]
    pub fn constant(&self, value: V::Scalar) -> V {
        V::splat(self.zero.level(), value)
    }

    #[inline(always)]
    pub fn truth(&self, truth: bool) -> V::Mask {
        V::truth(self.zero.level(), truth)
    }

    /// A condition enters and leaves the lanes as 0 or 1.
    #[inline(always)]
    pub fn to_mask(&self, number: V) -> V::Mask {
        number.filled(0.0).less(number)
    }

    #[inline(always)]
    pub fn to_number(&self, mask: V::Mask) -> V {
        V::keep(mask, self.constant(num_traits::One::one()))
    }

    /// A call of the user's, lane by lane. It must not see a lane that is not active, where it could panic.
    #[inline(always)]
    pub fn call<const K: usize, const N: usize>(&self, active: V::Mask, number: usize, args: [V; K]) -> [V; N] {
        let (mut results, mut lanes) = ([self.constant(Zero::zero()); N], V::bits(active & !self.doubtful));
        while lanes != 0 {
            let lane = lanes.trailing_zeros() as usize % V::LEN;
            let (mut given, mut found) = ([Zero::zero(); K], [Zero::zero(); N]);
            for k in 0..K {
                given[k] = args[k].lane(lane);
            }
            (self.calls)(lane, number, &given, &mut found);
            for k in 0..N {
                *results[k].lane_mut(lane) = found[k];
            }
            lanes &= lanes - 1;
        }
        results
    }
}

/// A float's own functions.
impl<V: Vector, C: Calls<V::Scalar>> Group<V, C> {
    #[inline(always)]
    pub fn sqrt(&self, _: V::Mask, x: V) -> V {
        x.sqrt()
    }

    #[inline(always)]
    pub fn abs(&self, _: V::Mask, x: V) -> V {
        x.abs()
    }

    #[inline(always)]
    pub fn recip(&self, _: V::Mask, x: V) -> V {
        x.filled(1.0) / x
    }

    #[inline(always)]
    pub fn square(&self, _: V::Mask, x: V) -> V {
        x * x
    }

    #[inline(always)]
    pub fn is_finite(&self, _: V::Mask, x: V) -> V::Mask {
        x.is_finite()
    }

    #[inline(always)]
    pub fn is_nan(&self, _: V::Mask, x: V) -> V::Mask {
        !x.equal(x)
    }

    #[inline(always)]
    pub fn min(&mut self, active: V::Mask, a: V, b: V) -> V {
        self.doubt_opposite_zeros(active, a, b);
        V::select(b.equal(b), V::select(a.less(b), a, b), a)
    }

    #[inline(always)]
    pub fn max(&mut self, active: V::Mask, a: V, b: V) -> V {
        self.doubt_opposite_zeros(active, a, b);
        V::select(b.equal(b), V::select(b.less(a), a, b), a)
    }

    /// Rust leaves open which of them `min` and `max` give.
    #[inline(always)]
    fn doubt_opposite_zeros(&mut self, active: V::Mask, a: V, b: V) {
        self.doubt(active & a.equal(b) & a.xor(b).or(a.filled(1.0)).less(a.filled(0.0)));
    }

    /// Limits that are not in order make the single call panic.
    #[inline(always)]
    pub fn clamp(&mut self, active: V::Mask, x: V, low: V, high: V) -> V {
        self.doubt(active & !low.less_or_equal(high));
        let raised = V::select(x.less(low), low, x);
        V::select(high.less(raised), high, raised)
    }
}
