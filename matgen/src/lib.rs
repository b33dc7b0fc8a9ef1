//! Matrix formulas of any fixed size, with their derivatives and batches, generated at compile time.
//!
// The tests crate runs the manual's examples, which use other crates.
#![cfg_attr(all(doc, not(doctest)), doc = matgen_macros::manual_page!("README.md"))]
#![no_std]

#[cfg(feature = "std")]
extern crate std;

#[macro_use]
mod scalar;

#[cfg(feature = "mat4")]
#[allow(missing_docs, reason = "only generated code calls it")]
mod batch;
#[allow(missing_docs, reason = "only generated code calls it")]
mod checked;
mod interop;
#[allow(missing_docs, reason = "only generated code calls it")]
mod kernels;
#[cfg(feature = "mat4")]
mod mat4;
#[allow(missing_docs, reason = "only generated code calls it")]
mod operators;
#[allow(missing_docs, reason = "only generated code calls it")]
mod routines;
#[allow(missing_docs, reason = "only generated code calls it")]
mod sign;
#[cfg(feature = "mat4")]
#[allow(missing_docs, reason = "only generated code calls it")]
mod simd;

#[cfg(all(doc, not(doctest)))]
pub mod manual;

#[doc(hidden)]
#[path = "private.rs"]
pub mod __private;

#[cfg(feature = "mat4")]
pub use mat4::{DMat4, Mat4};
pub use scalar::{Arithmetic, Scalar};

/// The traits that generated generic code may ask of a scalar, for use in your own bounds.
///
/// ```
/// use matgen::traits::Inv;
///
/// #[derive(matgen::Matrix)]
/// struct M<T>([[T; 2]; 2]);
///
/// fn corner<T: num_traits::float::FloatCore + Inv<Output = T>>(m: &M<T>) -> T {
///     m.inverse().0[0][0]
/// }
///
/// assert_eq!(corner(&M([[2.0, 0.0], [0.0, 1.0]])), 0.5);
/// ```
pub mod traits {
    pub use crate::scalar::root::SquareRoot;
    pub use num_traits::{Inv, One, Zero};
}

/// Adds matrix methods to a struct.
///
/// ```
/// #[derive(matgen::Matrix)]
/// #[matrix(column_major)]
/// struct Shear([i32; 4]);
///
/// const AREA: i32 = Shear([2, 0, 5, 3]).determinant();
/// assert_eq!(AREA, 6);
/// ```
///
/// The fields may be one nested or flat array, N² scalars, N arrays, or N vectors that convert to
/// and from arrays. The methods are `determinant`, `cofactors`, `adjugate`, `transpose`, `inverse`,
/// `solve`, `try_inverse`, `try_solve` and, for signed integers, `checked_determinant`. The
/// documentation of each says how it is computed and what it costs.
///
/// | `#[matrix(...)]` | Meaning |
/// | --- | --- |
/// | `row_major` (default), `column_major` | what each array or vector is |
/// | `size = N`, `scalar = T` | for aliases and vectors, which a macro cannot see into |
/// | `only(determinant, inverse)` | generate just these |
/// | `symmetric`, `affine`, `upper_triangular`, `lower_triangular` | known structure; other entries are not read |
/// | `positive_definite` | symmetric and factored as L D Lᵀ, which is faster and more accurate; adds `cholesky` |
/// | `packed` | the fields hold only the triangle that the structure reads |
/// | `exact_sign` | adds `determinant_sign`, which no rounding can make wrong |
/// | `expand` | straight-line code at any size, up to 60,000 operations a method |
/// | `simd` | explicit vectors in place of `const`: faster at 4x4, and from 7x7 to 32x32 |
/// | `batch` | `determinant_batch`, `inverse_batch` and `try_inverse_batch` on slices |
/// | `crate = path` | where `matgen` is, if it was renamed |
///
/// [The manual](manual::derive) has the details.
///
pub use matgen_macros::Matrix;

/// Compiles a function of matrix algebra.
///
/// ```
/// #[matgen::kernel(listing = CODE)]
/// fn translate(m: [[f32; 3]; 3], x: f32, y: f32) -> [[f32; 3]; 3] {
///     m * [[1, 0, x], [0, 1, y], [0, 0, 1]]
/// }
///
/// assert_eq!(translate([[1.0, 2.0, 3.0]; 3], 10.0, 100.0), [[1.0, 2.0, 213.0]; 3]);
/// assert!(CODE.starts_with("// Straight-line code: 6 products, 6 sums."));
/// ```
///
/// Values are scalars of one type, vectors `[T; N]`, matrices `[[T; C]; R]`, and the fixed-size
/// types of glam and nalgebra. The body is Rust: `for` is unrolled, closures are inlined, and `if`
/// picks between values. Constants, other types and other calls pass through, and happen as they would in Rust.
///
/// The functions, which are methods too, are `det`, `cofactors`, `adjugate`, `inverse`, `solve`,
/// `try_inverse`, `try_solve`, `minor`, `transpose`, `trace`, `dot`, `cross`, `norm`, `normalize`,
/// `skew`, `identity`, `diagonal`, `blocks`, `block`, `column`, `concat`, `flatten`, `cholesky`,
/// `positive_definite`, `symmetric`, `affine`, `upper_triangular` and `lower_triangular`. `jacobian(f, x)`, `gradient(f, x)` and
/// `hessian(f, x)` differentiate a closure at compile time, and `exact_sign(x)` gives the sign
/// of a polynomial with no rounding.
///
/// A literal zero is structural: `0 * x` is dropped even if `x` is NaN.
///
/// On a module, every function is a kernel, and sees the module's constants, types and functions.
///
/// | `#[kernel(...)]` | Meaning |
/// | --- | --- |
/// | `shapes(Name = [[f32; 3]; 3])` | what an alias or a derived struct holds |
/// | `scalar = T` | the scalar, where nothing else shows it |
/// | `listing = NAME` | defines a constant that holds the generated code |
/// | `batch`, `batch(a, b)` | defines `NAME_batch`, with a slice for each parameter or for those listed, and one for the results |
/// | `sum`, `sum(a, b)` | defines `NAME_sum`, which takes such slices and gives the total of the results |
/// | `skip` | in a module, leaves this function as plain Rust |
/// | `expand`, `simd`, `crate = path` | as for the derive |
///
/// The manual has [the whole language](manual::kernels), [derivatives](manual::derivatives) and [exact signs](manual::signs).
///
pub use self::entry::kernel;

mod entry {
    #[cfg(not(feature = "mat4"))]
    pub use matgen_macros::kernel;
    #[cfg(feature = "mat4")]
    pub use matgen_macros::kernel_with_vectors as kernel;
}
