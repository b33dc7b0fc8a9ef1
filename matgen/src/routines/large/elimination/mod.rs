//! Elimination, for scalars that divide.
//!
//! Floats have three forms of it: `partial_pivoting` in a `const fn`, `in_vectors` with a column in
//! each vector, and `in_lanes` with a matrix in each lane. They give the same bits, because:
//!
//! - Each picks the pivot with the largest key. A key is the top 32 bits of the magnitude, with
//!   the row's tag in place of the lowest, so the upper of two nearly equal rows wins.
//! - Each rounds the same products and differences, and adds zero to clear the sign of a zero.
//! - Any result that is not finite is left to the first form.

pub mod any_field;
#[cfg(feature = "mat4")]
pub mod float;
#[macro_use]
pub mod full_pivoting;
#[cfg(feature = "mat4")]
pub mod in_lanes;
#[cfg(feature = "mat4")]
pub mod in_vectors;
#[macro_use]
pub mod partial_pivoting;

/// The bits of a key that hold its row's tag, which is the row's number with every bit flipped.
pub const fn tag_mask(size: usize) -> u32 {
    size.next_power_of_two() as u32 - 1
}

/// The top word that leaves a row's tag in a key, and clears the sign.
#[cfg(feature = "mat4")]
#[inline(always)]
const fn tag(row: usize) -> u32 {
    u32::MAX >> 1 ^ row as u32
}
