//! What only kernels call.

mod float;
mod layouts;
mod passing;
pub mod probes;

pub use crate::__lower_exponent as lower_exponent;
pub use float::Float;
pub use layouts::{AnyLayout, Indexed, Own, Shaped};
pub use passing::{Fallible, Guess, Index, Large, Number, passed};

use crate::routines::integer;
use core::any::Any;
use core::array;
use core::marker::PhantomData;
use core::ops::{Add, Deref, Sub};
use num_traits::{Inv, One, Zero};

/// Whether a checked operation succeeded, and its result or zeros.
#[inline(always)]
pub fn flagged_matrix<T: Zero, const R: usize, const C: usize>(result: Option<[[T; C]; R]>) -> (bool, [[T; C]; R]) {
    match result {
        Some(result) => (true, result),
        None => (false, array::from_fn(|_| array::from_fn(|_| T::zero()))),
    }
}

#[inline(always)]
pub fn flagged_vector<T: Zero, const N: usize>(result: Option<[T; N]>) -> (bool, [T; N]) {
    match result {
        Some(result) => (true, result),
        None => (false, array::from_fn(|_| T::zero())),
    }
}

/// Stands for a value in code that is only there to be checked.
pub const fn never<T>() -> T {
    panic!("this code is never run")
}

/// A function under another name for its own type. Where a kernel's size is 4, `[T; N]` is `[T; 4]`.
#[inline(always)]
pub fn resized<From: Any, To: Any + Copy>(function: From) -> To {
    *(&function as &dyn Any).downcast_ref().expect("the sizes have been compared")
}

/// Calls a closure, which only as an argument can be marked to inline.
#[inline(always)]
pub fn run<A>(body: impl FnOnce() -> A) -> A {
    body()
}

/// Fails to compile for a scalar whose division truncates, and so has no derivative.
pub fn require_fractions<T: Inv>() {}

/// The exponent of a `powi`, as a scalar.
#[inline]
pub fn exponent<T: Clone + Zero + One + Sub<Output = T>>(exponent: i32) -> T {
    match exponent {
        0 => T::zero(),
        1.. => integer(exponent as u64),
        _ => T::zero() - integer(exponent.unsigned_abs().into()),
    }
}

/// The exponent in a power's slope. Zero stays, or the slope at zero would be zero times infinity.
#[doc(hidden)]
#[macro_export]
macro_rules! __lower_exponent {
    ($exponent:expr) => {
        match $exponent {
            0 => 0,
            exponent => exponent - 1,
        }
    };
}

/// A whole number beside a vector or matrix that serves as the scalar: one of that type if it has
/// a `One`, and otherwise a plain float.
pub struct Whole<T>(PhantomData<T>);

pub struct PlainFloat;

impl<T> Whole<T> {
    pub const NEW: Self = Self(PhantomData);
}

impl<T: Clone + One + Add<Output = T>> Whole<T> {
    #[inline(always)]
    pub fn number<F>(&self, value: u64, _: F) -> T {
        integer(value)
    }
}

impl<T> Deref for Whole<T> {
    type Target = PlainFloat;

    #[inline(always)]
    fn deref(&self) -> &PlainFloat {
        &PlainFloat
    }
}

impl PlainFloat {
    #[inline(always)]
    pub fn number<F>(&self, _: u64, float: F) -> F {
        float
    }
}
