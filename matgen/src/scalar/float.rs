//! What `f32` and `f64` have in common, so that one source serves both.

use super::Scalar;
use super::root::SquareRoot;
use core::ops::Div;
use num_traits::Inv;

/// The facts about a floating-point format that the checked inverse relies on.
#[derive(Clone, Copy, Debug)]
pub struct Precision {
    pub epsilon: f64,
    /// 2 to this power, and its reciprocal, are normal numbers.
    pub range: i32,
    /// How much larger than a result the terms that cancel in it may be.
    pub cancellation: f64,
}

/// 2 to a power in the normal range.
pub const fn power_of_two(exponent: i32) -> f64 {
    f64::from_bits(((exponent + 1023) as u64) << 52)
}

pub trait Float: Scalar + Copy + PartialOrd + Div<Output = Self> + Inv<Output = Self> + SquareRoot {
    const PRECISION: Precision;

    fn from_f64(value: f64) -> Self;
    fn to_f64(self) -> f64;
    fn abs(self) -> Self;
    /// The number whose top 32 bits are these, and whose others are clear.
    fn from_top_word(word: u32) -> Self;
    fn top_word(self) -> u32;
}

macro_rules! float {
    ($T:ty, $Bits:ty, cancellation = 2^$cancellation:literal) => {
        impl Float for $T {
            const PRECISION: Precision = Precision {
                epsilon: <$T>::EPSILON as f64,
                range: <$T>::MAX_EXP - 2,
                cancellation: power_of_two($cancellation),
            };

            #[inline(always)]
            fn from_f64(value: f64) -> Self {
                value as Self
            }

            #[inline(always)]
            fn to_f64(self) -> f64 {
                self.into()
            }

            #[inline(always)]
            fn abs(self) -> Self {
                self.abs()
            }

            #[inline(always)]
            fn from_top_word(word: u32) -> Self {
                Self::from_bits((word as $Bits) << (<$Bits>::BITS - 32))
            }

            #[inline(always)]
            fn top_word(self) -> u32 {
                (self.to_bits() >> (<$Bits>::BITS - 32)) as u32
            }
        }
    };
}

float!(f32, u32, cancellation = 2 ^ 10);
float!(f64, u64, cancellation = 2 ^ 18);

/// A matrix with `convert` applied to each entry. Plain loops, unlike `array::map`, always inline.
#[inline(always)]
pub fn map<T, U: Float, const N: usize>(m: &[[T; N]; N], convert: impl Fn(&T) -> U) -> [[U; N]; N] {
    let mut result = [[U::zero(); N]; N];
    for i in 0..N {
        for j in 0..N {
            result[i][j] = convert(&m[i][j]);
        }
    }
    result
}

/// Rounds to `T`, unless that overflows.
#[inline(always)]
pub fn narrow<T: Float>(wide: &[f64], narrow: &mut [T]) -> Option<()> {
    let mut is_finite = true;
    for (narrow, &wide) in narrow.iter_mut().zip(wide) {
        *narrow = T::from_f64(wide);
        is_finite &= narrow.abs() < T::from_f64(f64::INFINITY);
    }
    is_finite.then_some(())
}

#[inline(always)]
pub fn widen<T: Float>(narrow: &[T], wide: &mut [f64]) {
    for (wide, narrow) in wide.iter_mut().zip(narrow) {
        *wide = narrow.to_f64();
    }
}
