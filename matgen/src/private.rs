//! What generated code calls. It is not public API, and changes with the macros.

pub use crate::__require_real as require_real;
pub use crate::__with_simd as with_simd;
pub use crate::kernels::*;
pub use crate::routines::{Entries, Generic, Packed, Primitive, SignedInteger, from_vectors, integer};

#[cfg(feature = "mat4")]
pub use crate::{routines::Vectors, simd::at_each_level};

/// Whether a float's `sqrt` is surely its own, and not some trait's estimate.
pub const HAS_STD: bool = cfg!(feature = "std");

pub mod checked {
    pub use crate::checked::{dense_try_inverse, guarded_try_inverse, guarded_try_solve, try_inverse, try_solve};
}

pub mod definite {
    pub use crate::checked::definite::guard::accepts;
    pub use crate::checked::definite::{cholesky, rooted, try_inverse, try_solve, try_solve_columns};
}

pub mod real {
    pub use crate::scalar::real::*;
}

pub mod sign {
    pub use crate::sign::{Compensated, Polynomial, Step, exact_sign};
}

pub mod operators {
    pub use crate::operators::{add, div, inv, mul, neg, product, sub};
}

#[cfg(feature = "mat4")]
pub mod units {
    pub use crate::__in_vectors as in_vectors;
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    pub use crate::simd::current_level;
    pub use crate::simd::unit::{Narrow, Widest, apart};
    pub use fearless_simd::Simd;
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
    ($option:literal, $($code:tt)*) => {
        { $($code)* }
    };
}

#[cfg(not(feature = "mat4"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __with_simd {
    ($option:literal, $($code:tt)*) => {
        ::core::compile_error!(::core::concat!("`", $option, "` needs SIMD; turn on matgen's `mat4` feature"))
    };
}
