//! Small matrices.

#![no_std]

#[cfg(feature = "std")]
extern crate std;

#[cfg(feature = "mat4")]
#[allow(missing_docs, reason = "only generated code calls it")]
mod batch;
#[allow(missing_docs, reason = "only generated code calls it")]
mod checked;
mod float;
mod interop;
#[cfg(feature = "mat4")]
mod mat4;
#[allow(missing_docs, reason = "only generated code calls it")]
mod routines;
mod scalar;
#[cfg(feature = "mat4")]
mod simd;

#[doc(hidden)]
#[path = "private.rs"]
pub mod __private;

#[cfg(feature = "mat4")]
pub use mat4::{DMat4, Mat4};
pub use matgen_macros::{Matrix, kernel};
pub use scalar::{Arithmetic, Scalar};
