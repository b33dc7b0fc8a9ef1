//! The loops that generated code calls for matrices that are too large to expand.
//!
//! A `const fn` cannot call trait methods. So each algorithm is a macro, written once against a
//! few arithmetic functions, and stamped out for each primitive and for a generic scalar.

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
mod division_free;
#[macro_use]
mod full_pivoting;
#[macro_use]
mod partial_pivoting;
#[macro_use]
mod shapes;

mod generic;
mod modular;
mod primitive;
mod storage;

pub use generic::{Generic, integer};
pub use primitive::{Primitive, SignedInteger};
pub use storage::{Entries, from_vectors};
