//! The unchecked routines that generated code calls.
//!
//! `primitive.rs` and `generic.rs` each hold every function of one type, and the algorithms are in
//! the other files. A `const fn` cannot call trait methods, so an algorithm that both need is a
//! macro, written once against a few arithmetic functions.

/// A `for` loop that works in a `const fn`.
macro_rules! repeat {
    ($index:ident in $start:expr, $end:expr => $body:block) => {
        let mut $index = $start;
        while $index < $end {
            $body
            $index += 1;
        }
    };
}

/// A loop over the positions of the bits that are set.
macro_rules! each_bit {
    ($index:ident in $bits:expr => $body:block) => {
        let mut bits: u64 = $bits;
        while bits != 0 {
            let $index = bits.trailing_zeros() as usize;
            $body
            bits &= bits - 1;
        }
    };
}

#[macro_use]
pub mod large;
#[macro_use]
mod shapes;

#[cfg(feature = "mat4")]
pub mod four_by_four;
mod generic;
mod packed;
mod primitive;
mod storage;
#[cfg(feature = "mat4")]
mod vectors;

pub use generic::{Generic, expand_first_row, integer};
pub use packed::Packed;
pub use primitive::{Primitive, SignedInteger};
pub use storage::{Entries, from_vectors};
#[cfg(feature = "mat4")]
pub use vectors::Vectors;

/// Completes a large matrix's stores so far, under the flags where LLVM would join them with later
/// ones into gathers or scatters.
#[inline(always)]
const fn forbid_gathers<T, const R: usize, const C: usize>(_m: &mut [[T; C]; R]) {
    if const { R > 4 && C > 4 } {
        matgen_macros::if_it_gathers!(core::hint::black_box(_m););
    }
}

/// For two names of one size. Unlike `Generic::resize`, it always inlines.
#[cfg(feature = "mat4")]
#[inline(always)]
pub fn resized<T: Copy, const R: usize, const C: usize, const S: usize, const D: usize>(
    m: &[[T; C]; R],
) -> [[T; D]; S] {
    *m.as_flattened().as_chunks().0.first_chunk().expect("the sizes are equal")
}
