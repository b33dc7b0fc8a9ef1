//! Determinants, inverses and products of matrices that are too large to expand: from 7x7 on, if dense.

#[macro_use]
mod division_free;
#[macro_use]
pub mod elimination;
pub mod modular;
