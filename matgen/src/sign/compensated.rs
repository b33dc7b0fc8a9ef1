//! A float that carries an estimate of its own rounding error.
//!
//! After k roundings, `error` is at most k u times the magnitude, and is itself out by at most 3 k² u² times that.

use crate::scalar::error_free::{exact_product, exact_sum};
use core::ops::{Add, Mul, Neg, Sub};

#[derive(Clone, Copy)]
pub struct Compensated {
    value: f64,
    error: f64,
}

impl Compensated {
    /// The compiler drops a sum with a negative zero.
    #[inline(always)]
    pub(super) fn new(value: f64) -> Self {
        Self { value, error: -0.0 }
    }

    #[inline(always)]
    pub(super) fn rounded(self) -> f64 {
        self.value + self.error
    }
}

impl Add for Compensated {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        let (value, error) = exact_sum(self.value, other.value);
        Self { value, error: error + (self.error + other.error) }
    }
}

impl Neg for Compensated {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self { value: -self.value, error: -self.error }
    }
}

impl Sub for Compensated {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Compensated {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        let (value, error) = exact_product(self.value, other.value);
        Self { value, error: error + (self.value * other.error + self.error * other.value) }
    }
}
