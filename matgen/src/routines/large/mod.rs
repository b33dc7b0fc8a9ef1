//! Determinants, inverses and products of matrices that are too large to expand: from 7x7 on, if dense.

/// Stores a vector in a row of a function's result. A result that is never borrowed is built in
/// the caller's memory, where any other is copied there.
#[cfg(feature = "mat4")]
macro_rules! store {
    ($vector:expr, $row:expr, $start:expr, $length:expr) => {{
        let (vector, start) = ($vector, $start);
        for lane in 0..V::LEN.min($length) {
            $row[start + lane] = vector.lane(lane);
        }
    }};
}

#[macro_use]
pub mod definite;
#[macro_use]
mod division_free;
#[macro_use]
pub mod elimination;
pub mod modular;
#[cfg(feature = "mat4")]
pub mod product;
