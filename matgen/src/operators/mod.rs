//! The operators that generated code applies to a scalar that is not a primitive.
//!
//! They are the scalar's own, except for the types of `mended`, whose own can be silently wrong.
//! Generated code may not ask for another bound, so those are told apart by their type's identity.

#[cfg(any(feature = "num-complex", feature = "num-rational"))]
mod mended;

#[cfg(any(feature = "num-complex", feature = "num-rational"))]
pub(crate) use mended::{Mended, fitting};

use core::ops::{Add, Div, Mul, Neg, Sub};
use num_traits::Inv;

// The operands may differ in type, as a point and the difference of two points do.
macro_rules! operators {
    ($($Trait:ident::$name:ident($($b:ident: $B:ident)?)),+) => {$(
        #[inline(always)]
        pub fn $name<A: $Trait $(<$B>, $B)?>(a: A $(, $b: $B)?) -> A::Output {
            #[cfg(any(feature = "num-complex", feature = "num-rational"))]
            if const { mended::may_include::<A>() } {
                return mended::$name(a $(, $b)?);
            }
            a.$name($($b)?)
        }
    )+};
}

operators!(Add::add(b: B), Sub::sub(b: B), Mul::mul(b: B), Div::div(b: B), Neg::neg());

/// rustc checks this faster than two clones and a product.
#[inline(always)]
pub fn product<T: Clone + Mul<Output = T>>(a: &T, b: &T) -> T {
    mul(a.clone(), b.clone())
}

/// `None` if the type is known to hold no reciprocal of this value.
#[inline(always)]
pub fn try_inv<T: Inv<Output = T>>(value: T) -> Option<T> {
    #[cfg(any(feature = "num-complex", feature = "num-rational"))]
    if const { mended::may_include::<T>() } {
        return mended::try_inv(value);
    }
    Some(value.inv())
}

#[inline(always)]
pub fn inv<T: Inv<Output = T>>(value: T) -> T {
    try_inv(value).expect("this scalar cannot hold the inverse; use `try_inverse`, or a rational or float scalar")
}
