//! The public trait that tells the loops and the checked inverse what kind of number they have.

pub mod error_free;
pub mod float;
#[macro_use]
pub mod identity;
#[allow(missing_docs, reason = "only generated code calls it")]
pub mod real;
pub mod root;

use crate::operators;
use core::fmt;
use core::num::Wrapping;
use core::ops::{Neg, Sub};
use float::{Float, Precision};
use identity::Identity;
use num_traits::{Inv, One, Zero};

/// A number type that works at every size, and in `try_inverse` and `try_solve`.
///
/// Straight-line code needs only the operators. This trait adds what depends on the kind of
/// number: whether to pivot, and how to tell that a matrix is singular. Determinants, inverses
/// and solves take multiplication to commute.
///
/// It is implemented for `f32`, `f64`, the signed integers and [`Wrapping`], and behind the
/// features of the same names for `num-bigint`, `num-complex` and `num-rational`.
///
/// ```
/// use core::ops::{Add, Mul, Neg, Sub};
/// use matgen::{Arithmetic, Matrix, Scalar};
/// use num_traits::{Inv, One, Zero};
///
/// /// The field with two elements.
/// #[derive(Clone, Copy, Debug, PartialEq)]
/// struct Bit(bool);
///
/// impl Scalar for Bit {
///     const ARITHMETIC: Arithmetic<Self> = Arithmetic::exact_field();
/// }
///
/// impl Add for Bit { type Output = Self; fn add(self, b: Self) -> Self { Bit(self.0 ^ b.0) } }
/// impl Sub for Bit { type Output = Self; fn sub(self, b: Self) -> Self { self + b } }
/// impl Mul for Bit { type Output = Self; fn mul(self, b: Self) -> Self { Bit(self.0 & b.0) } }
/// impl Neg for Bit { type Output = Self; fn neg(self) -> Self { self } }
/// impl Inv for Bit { type Output = Self; fn inv(self) -> Self { self } }
/// impl One for Bit { fn one() -> Self { Bit(true) } }
/// impl Zero for Bit { fn zero() -> Self { Bit(false) } fn is_zero(&self) -> bool { !self.0 } }
///
/// #[derive(Matrix)]
/// struct Code([[Bit; 20]; 20]);
///
/// assert!(Code([[Bit(true); 20]; 20]).try_inverse().is_none());
/// ```
pub trait Scalar: Clone + Zero + One + Sub<Output = Self> + Neg<Output = Self> {
    /// How this type divides and rounds.
    const ARITHMETIC: Arithmetic<Self>;
}

/// The kind of number that a [`Scalar`] is.
pub struct Arithmetic<T> {
    pub(crate) reciprocal: Option<fn(T) -> T>,
    pub(crate) rounding: Option<Rounding<T>>,
    pub(crate) identity: Identity<T>,
}

pub(crate) struct Rounding<T> {
    pub magnitude: fn(&T) -> f64,
    pub precision: Precision,
    /// Whether only zero has no magnitude. A dual number's derivative has none.
    pub measures_all: bool,
}

impl<T> Arithmetic<T> {
    /// Numbers that do not divide, such as integers and polynomials, or that cannot choose a
    /// pivot, such as SIMD lanes. Large matrices use a division-free method.
    #[must_use]
    pub const fn ring() -> Self {
        Self { reciprocal: None, rounding: None, identity: Identity::Other }
    }
}

impl<T: Inv<Output = T>> Arithmetic<T> {
    /// Numbers that divide without rounding, such as rationals and prime fields. A matrix is
    /// singular exactly when its determinant `is_zero`.
    #[must_use]
    pub const fn exact_field() -> Self {
        Self { reciprocal: Some(operators::inv), ..Self::ring() }
    }

    /// Numbers with at least the precision and range of `f32`, such as dual numbers built on it.
    ///
    /// `magnitude` gives the absolute value by which pivots are chosen. It must not be finite for
    /// a number that is not.
    #[must_use]
    pub const fn like_f32(magnitude: fn(&T) -> f64) -> Self {
        Self {
            reciprocal: Some(T::inv),
            rounding: Some(Rounding { magnitude, precision: f32::PRECISION, measures_all: false }),
            ..Self::ring()
        }
    }

    /// As [`like_f32`](Self::like_f32), with at least the precision and range of `f64`.
    #[must_use]
    pub const fn like_f64(magnitude: fn(&T) -> f64) -> Self {
        Self {
            reciprocal: Some(T::inv),
            rounding: Some(Rounding { magnitude, precision: f64::PRECISION, measures_all: false }),
            ..Self::ring()
        }
    }
}

impl<T> fmt::Debug for Arithmetic<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.reciprocal, &self.rounding) {
            (None, _) => f.write_str("Ring"),
            (_, None) => f.write_str("ExactField"),
            (_, Some(rounding)) => f.debug_struct("Rounded").field("epsilon", &rounding.precision.epsilon).finish(),
        }
    }
}

/// The absolute value by which pivots are chosen. Without rounding, any entry but zero is as good as another.
#[inline(always)]
pub(crate) fn magnitude<T: Scalar>(value: &T) -> f64 {
    match T::ARITHMETIC.rounding {
        Some(rounding) => (rounding.magnitude)(value).abs(),
        None => f64::from(u8::from(!value.is_zero())),
    }
}

/// Only fields are asked.
#[inline(always)]
pub(crate) fn reciprocal<T: Scalar>(value: &T) -> T {
    T::ARITHMETIC.reciprocal.map_or_else(T::zero, |reciprocal| reciprocal(value.clone()))
}

macro_rules! primitives {
    ($($T:ident),+ => $arithmetic:expr) => {$(
        impl Scalar for $T {
            const ARITHMETIC: Arithmetic<Self> = Arithmetic { identity: Identity::$T(identity::Same::NEW), ..$arithmetic };
        }
    )+};
}

primitives!(i8, i16, i32, i64, i128, isize => Arithmetic::ring());

primitives!(f32, f64 => Arithmetic {
    reciprocal: Some(Self::recip),
    rounding: Some(Rounding { magnitude: |value| value.to_f64(), precision: Self::PRECISION, measures_all: true }),
    ..Arithmetic::ring()
});

impl<T> Scalar for Wrapping<T>
where
    Self: Clone + Zero + One + Sub<Output = Self> + Neg<Output = Self>,
{
    const ARITHMETIC: Arithmetic<Self> = Arithmetic::ring();
}
