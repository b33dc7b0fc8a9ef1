//! Readings that exist only so that programs written against earlier releases keep their meaning.

mod copied;
mod guessed_bounds;
mod one_type;
mod shared_names;
mod unmoved;

pub use copied::copies_references;
pub use guessed_bounds::within_guessed_bounds;
pub use one_type::with_one_type;
pub use shared_names::SharedNames;
pub use unmoved::may_stay_in_place;
