//! What expressions evaluate to, how values are written, and how they take a type.

mod conform;
mod constructors;
mod integers;
mod literals;
mod opaque;
mod term;

pub use opaque::{Lent, Opaque, Presence, Storage};
pub use term::{Form, Operand, Origin, Pending, Seen, Term, Whole};
