//! Values that live in the generated code's own variables.

use super::Term;
use crate::graph::Value;
use crate::kernel::types::Ty;
use proc_macro2::TokenStream;
use std::rc::Rc;

/// What may happen to the value that an expression names.
#[derive(Clone, Copy, PartialEq)]
pub enum Storage {
    /// Nothing: it is a constant, an integer, or behind a `&` parameter.
    Fixed,
    /// It is in a variable that nothing assigns, although what that points to may change.
    Held,
    /// It cannot change while this reference to it lasts.
    Borrowed,
    /// It is one of the kernel's `mut` variables.
    Variable,
    /// Other names may reach it.
    Place,
}

/// A value that the macro cannot see into.
#[derive(Clone)]
pub struct Opaque {
    /// An expression for it, which may have holes.
    pub tokens: TokenStream,
    /// Its type, where that was written.
    pub ty: Ty,
    pub storage: Storage,
    /// Whether the term is a `&` to `tokens`.
    pub is_reference: bool,
    /// Whether it has an index that may be out of range.
    pub can_fail: bool,
    /// The graph's moment when it was read, and the copy to use if anything has happened since.
    pub reading: Option<(usize, Value)>,
    /// A clone from when it was read, in case it is a scalar that is not `Copy`.
    pub cloned: Option<Value>,
    pub presence: Presence,
    /// Whether it is likely to be a scalar, as the result of a vector's method or the contents of an `Option` is.
    pub is_guess: bool,
    /// In a function that is differentiated, the parts that have been assigned, each as `.field` or `[index]`.
    pub assigned: Vec<(TokenStream, Term)>,
}

/// A value that only one side of a branch gives has to cross it in an `Option`.
#[derive(Clone, Copy, PartialEq)]
pub enum Presence {
    Always,
    Never,
    /// This is the `Option`, which the tokens unwrap.
    Wrapped(Value),
}

/// A value of a known type that the user's code may change, so that it is read again at each use.
pub struct Lent {
    pub tokens: TokenStream,
    pub ty: Ty,
    /// Whether others see the place too, so that an assignment has to write there.
    pub is_shared: bool,
}

impl Opaque {
    pub fn new(tokens: TokenStream, ty: Ty, storage: Storage) -> Self {
        let (reading, cloned, presence, assigned) = (None, None, Presence::Always, Vec::new());
        Self {
            tokens,
            ty,
            storage,
            is_reference: false,
            can_fail: false,
            is_guess: false,
            reading,
            cloned,
            presence,
            assigned,
        }
    }

    /// A field, an item or the referent.
    pub fn part(&self, tokens: TokenStream, ty: Ty) -> Self {
        let storage = if self.storage == Storage::Fixed { Storage::Fixed } else { Storage::Place };
        Self { can_fail: self.can_fail, ..Self::new(tokens, ty, storage) }
    }

    pub fn may_change(&self) -> bool {
        matches!(self.storage, Storage::Variable | Storage::Place)
    }
}

impl From<Opaque> for Term {
    fn from(opaque: Opaque) -> Self {
        Self::Opaque(Rc::new(opaque))
    }
}

impl From<Lent> for Term {
    fn from(lent: Lent) -> Self {
        Self::Lent(Rc::new(lent))
    }
}
