//! The optional features that connect the 4x4 types to other crates.

mod approx;
mod bytemuck;
mod glam;
mod mint;
mod nalgebra;
mod serde;

use matgen::{DMat4, Mat4};

/// The entry in row r and column c is 10 r + c.
macro_rules! sample {
    ($M:ident) => {
        $M::from_rows([
            [0.0, 1.0, 2.0, 3.0],
            [10.0, 11.0, 12.0, 13.0],
            [20.0, 21.0, 22.0, 23.0],
            [30.0, 31.0, 32.0, 33.0],
        ])
    };
}

const SINGLE: Mat4 = sample!(Mat4);
const DOUBLE: DMat4 = sample!(DMat4);
