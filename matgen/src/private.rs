//! What generated code calls. It is not public API, and changes with the macros.

pub use crate::__with_simd as with_simd;
pub use crate::kernels::*;
pub use crate::routines::{Entries, Generic, Primitive, SignedInteger, from_vectors, integer};

pub mod checked {
    pub use crate::checked::{guarded_try_inverse, guarded_try_solve, try_inverse, try_solve};
}

pub mod operators {
    pub use crate::operators::{add, div, inv, mul, neg, product, sub};
}

#[cfg(feature = "mat4")]
pub mod batch {
    pub use crate::batch::*;
}

/// Calls a guard's closure, which learns its argument's type from this signature.
#[inline(always)]
pub fn apply<T, const N: usize>(bounds: impl FnOnce(&[[T; N]; N]) -> (T, T), magnitudes: &[[T; N]; N]) -> (T, T) {
    bounds(magnitudes)
}

#[cfg(feature = "mat4")]
#[doc(hidden)]
#[macro_export]
macro_rules! __with_simd {
    ($code:expr) => {
        $code
    };
}

#[cfg(not(feature = "mat4"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __with_simd {
    ($code:expr) => {
        ::core::compile_error!("`#[matrix(batch)]` needs SIMD; turn on matgen's `mat4` feature")
    };
}
