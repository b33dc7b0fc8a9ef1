//! A number held as the sum of two `f64`s, for twice the precision.

use super::extended::Mantissa;
use crate::scalar::error_free;
use core::ops::{Add, Mul, Neg};

/// `low` is below the last digit of `high`.
#[derive(Clone, Copy)]
pub struct Double {
    high: f64,
    low: f64,
}

#[inline(always)]
fn exact_sum(a: f64, b: f64) -> Double {
    let (high, low) = error_free::exact_sum(a, b);
    Double { high, low }
}

impl Add for Double {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        let (highs, lows) = (exact_sum(self.high, other.high), exact_sum(self.low, other.low));
        let partial = exact_sum(highs.high, highs.low + lows.high);
        exact_sum(partial.high, partial.low + lows.low)
    }
}

impl Mul for Double {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        let (product, error) = error_free::exact_product(self.high, other.high);
        exact_sum(product, error + (self.high * other.low + self.low * other.high))
    }
}

impl Neg for Double {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        self.scaled(-1.0)
    }
}

impl Mantissa for Double {
    const ZERO: Self = Self { high: 0.0, low: 0.0 };
    const EPSILON: f64 = f64::EPSILON * f64::EPSILON;

    fn new(value: f64) -> Self {
        Self { high: value, low: 0.0 }
    }

    #[inline(always)]
    fn rounded(self) -> f64 {
        self.high
    }

    #[inline(always)]
    fn scaled(self, factor: f64) -> Self {
        Self { high: self.high * factor, low: self.low * factor }
    }

    /// One Newton step from the `f64` reciprocal.
    fn reciprocal(self) -> Self {
        let estimate = Self::new(1.0 / self.high);
        estimate + estimate * (Self::new(1.0) + -(self * estimate))
    }
}
