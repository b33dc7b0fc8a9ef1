//! A float with an exponent that never runs out, so the careful path has no overflow or underflow
//! to reason about.

use crate::scalar::float::power_of_two;
use crate::scalar::root::SquareRoot;
use crate::{Arithmetic, Scalar};
use core::ops::{Add, Mul, Neg, Sub};
use num_traits::float::FloatCore;
use num_traits::{Inv, One, Zero};

const STEP: f64 = power_of_two(256);
const UPPER: f64 = power_of_two(128);

/// Zero lies below every other number's steps, and NaN above, so a sum needs no test for either.
const ZERO_STEPS: i32 = i32::MIN / 4;
const NAN_STEPS: i32 = i32::MAX / 4;

pub trait Mantissa: Copy + Add<Output = Self> + Mul<Output = Self> + Neg<Output = Self> {
    const ZERO: Self;
    const EPSILON: f64;

    fn new(value: f64) -> Self;
    fn rounded(self) -> f64;
    /// Times a power of two.
    fn scaled(self, factor: f64) -> Self;
    fn reciprocal(self) -> Self;
}

impl Mantissa for f64 {
    const ZERO: Self = 0.0;
    const EPSILON: f64 = f64::EPSILON;

    fn new(value: f64) -> Self {
        value
    }

    fn rounded(self) -> f64 {
        self
    }

    fn scaled(self, factor: f64) -> Self {
        self * factor
    }

    fn reciprocal(self) -> Self {
        1.0 / self
    }
}

/// `mantissa * STEP^steps`. The mantissa has a wide range, from `1 / UPPER` to `UPPER`, so that
/// ordinary numbers share `steps` and cost little more than the mantissa alone.
#[derive(Clone, Copy)]
pub struct Extended<M = f64> {
    mantissa: M,
    steps: i32,
}

impl<M: Mantissa> Extended<M> {
    /// Fills arrays that are yet to be written. Unlike zero it is all zero bits, so that is a `memset`.
    pub const BLANK: Self = Self { mantissa: M::ZERO, steps: 0 };

    /// The compiler would take seconds to write out each store of a square whose rows it can see.
    #[inline(always)]
    pub fn blank_row<const N: usize>() -> [Self; N] {
        core::hint::black_box([Self::BLANK; N])
    }

    /// An infinity becomes NaN, which every operation keeps.
    pub fn new(value: f64) -> Self {
        Self::normalised(M::new(value), 0)
    }

    #[inline(always)]
    fn normalised(mantissa: M, steps: i32) -> Self {
        match mantissa.rounded().abs() {
            size if (1.0 / UPPER..UPPER).contains(&size) => Self { mantissa, steps },
            0.0 => Self::zero(),
            _ => Self::stepped(mantissa, steps),
        }
    }

    #[cold]
    fn stepped(mantissa: M, steps: i32) -> Self {
        match mantissa.rounded().abs() {
            size if !size.is_finite() => Self { mantissa: M::new(f64::NAN), steps: NAN_STEPS },
            ..1.0 => Self::normalised(mantissa.scaled(STEP), steps - 1),
            _ => Self::normalised(mantissa.scaled(1.0 / STEP), steps + 1),
        }
    }

    pub fn to_f64(self) -> f64 {
        let factor = if self.steps < 0 { 1.0 / STEP } else { STEP };
        (0..self.steps.unsigned_abs().min(6)).fold(self.mantissa.rounded(), |value, _| value * factor)
    }

    pub fn rounded(self) -> Extended {
        Extended { mantissa: self.mantissa.rounded(), steps: self.steps }
    }

    #[inline(always)]
    pub fn magnitude(self) -> Extended {
        Extended { mantissa: self.mantissa.rounded().abs(), steps: self.steps }
    }
}

impl Extended {
    /// `value` times 2 to a power.
    pub fn from_parts(value: f64, exponent: i64) -> Self {
        Self::normalised(value * power_of_two(exponent.rem_euclid(256) as i32), exponent.div_euclid(256) as i32)
    }

    pub fn square_root(self) -> Self {
        Self::from_parts(self.mantissa.square_root(), 128 * i64::from(self.steps))
    }

    /// A whole number, and the power of two that it counts.
    pub fn to_integer(self) -> (i64, i64) {
        let (digits, exponent, sign) = FloatCore::integer_decode(self.mantissa);
        (digits as i64 * i64::from(sign), i64::from(exponent) + 256 * i64::from(self.steps))
    }

    pub fn is_positive(self) -> bool {
        self.mantissa > 0.0
    }

    pub fn is_nan(self) -> bool {
        self.mantissa.is_nan()
    }

    /// Roughly the logarithm of a magnitude, in 256ths of a bit. `None` for zero.
    #[inline(always)]
    pub fn logarithm(self) -> Option<i64> {
        let of_mantissa = (self.mantissa.abs().to_bits() >> 44) as i64;
        (self.mantissa != 0.0).then_some(of_mantissa + (i64::from(self.steps) << 16))
    }
}

impl<M: Mantissa> Add for Extended<M> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        if self.steps == other.steps {
            return Self::normalised(self.mantissa + other.mantissa, self.steps);
        }
        let (large, small) = if self.steps > other.steps { (self, other) } else { (other, self) };
        if large.steps - small.steps > 1 {
            return large;
        }
        Self::normalised(large.mantissa + small.mantissa.scaled(1.0 / STEP), large.steps)
    }
}

impl<M: Mantissa> Sub for Extended<M> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl<M: Mantissa> Neg for Extended<M> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self { mantissa: -self.mantissa, ..self }
    }
}

impl<M: Mantissa> Mul for Extended<M> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self::normalised(self.mantissa * other.mantissa, self.steps + other.steps)
    }
}

impl<M: Mantissa> Inv for Extended<M> {
    type Output = Self;

    fn inv(self) -> Self {
        Self::normalised(self.mantissa.reciprocal(), -self.steps)
    }
}

impl<M: Mantissa> Zero for Extended<M> {
    #[inline(always)]
    fn zero() -> Self {
        Self { mantissa: M::ZERO, steps: ZERO_STEPS }
    }

    fn is_zero(&self) -> bool {
        self.steps == ZERO_STEPS
    }
}

impl<M: Mantissa> One for Extended<M> {
    fn one() -> Self {
        Self { mantissa: M::new(1.0), steps: 0 }
    }
}

impl<M: Mantissa> Scalar for Extended<M> {
    const ARITHMETIC: Arithmetic<Self> = Arithmetic::like_f64(|number| number.to_f64());
}
