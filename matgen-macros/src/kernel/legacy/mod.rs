//! Readings that exist only so that programs written against 0.1.0 keep their meaning.

mod guessed_bounds;
mod one_type;
mod shared_names;

pub use guessed_bounds::within_guessed_bounds;
pub use one_type::with_one_type;
pub use shared_names::SharedNames;
