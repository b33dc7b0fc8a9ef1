//! Readings that exist only so that programs written against earlier releases keep their meaning.

mod guessed_bounds;
mod one_type;
mod shared_names;
mod unmoved;

pub use guessed_bounds::within_guessed_bounds;
pub use one_type::with_one_type;
pub use shared_names::SharedNames;
pub use unmoved::{copies_references, may_stay_in_place};
