//! What expressions evaluate to, how values are written, and how they take a type.

mod conform;
mod constructors;
mod literals;
mod term;

pub use term::{Form, Opaque, Operand, Origin, Term};
