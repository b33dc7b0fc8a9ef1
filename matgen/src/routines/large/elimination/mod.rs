//! Elimination, for scalars that divide.

pub mod any_field;
#[macro_use]
pub mod full_pivoting;
#[macro_use]
pub mod partial_pivoting;
