//! Where values are kept: variables, their parts, and what `&mut` parameters refer to.

mod access;
mod assignment;
mod lending;
mod parameters;
mod selectors;
mod slots;
mod values;

pub use access::{Located, is_place};
pub use assignment::CAPTURED;
pub use selectors::columns_of;
pub use slots::{Checkpoint, Place, Selector, Slot};

use super::values::{Opaque, Term};
use crate::graph::Value;
use crate::kernel::types::Ty;
use crate::print::Input;
use proc_macro2::{Ident, TokenStream};
use slots::Slots;
use std::collections::HashMap;
use std::rc::Rc;

#[derive(Default)]
pub struct Places {
    /// For each value that the kernel ends with, the parameter that takes it, or `None` for the result.
    pub destinations: Vec<Option<Ident>>,
    pub slots: Slots,
    /// Each `&mut` parameter's name, its slot, and its first value.
    borrowed: Vec<(Ident, Slot, Term)>,
    /// Each struct behind a `&` parameter that has opaque fields, and where it is.
    shared: Vec<(Term, TokenStream)>,
    inputs: Vec<Input>,
    /// For a `mut` variable that began as a guess: that, and the real variable to use if it turns out to be no scalar.
    spares: HashMap<Slot, (Value, Term)>,
    /// The types that assignments have shown opaque places to have, by the text of each. `Any` is a guess.
    assigned_types: HashMap<String, Ty>,
    has_lent: bool,
    /// Each place that has been assigned, or borrowed with `&mut`, in order.
    changes: Vec<Place>,
    /// The slots before this one are the parameters'.
    first_local: Slot,
}

impl Places {
    /// Where a struct is, if it is still a parameter's own. No copy could be made of its fields.
    pub fn parameter_of(&self, term: &Term) -> Option<&TokenStream> {
        let is_it =
            |known: &Term| matches!((known, term), (Term::Struct(_, a), Term::Struct(_, b)) if Rc::ptr_eq(a, b));
        self.shared.iter().find(|(known, _)| is_it(known)).map(|(_, place)| place)
    }

    /// The real variable of a slot, if `term` is the guess that it began with.
    pub fn spare(&self, slot: Slot, term: &Term) -> Option<&Term> {
        let (guess, variable) = self.spares.get(&slot)?;
        matches!(term, Term::Scalar(value, _) if value == guess).then_some(variable)
    }

    /// Whether no assignment has shown what a place holds.
    pub fn is_plain(&self, place: &Opaque) -> bool {
        self.assigned_types.is_empty() || !self.assigned_types.contains_key(&place.tokens.to_string())
    }

    pub fn note_change(&mut self, place: &Place) {
        self.changes.push(place.clone());
    }

    pub fn change_count(&self) -> usize {
        self.changes.len()
    }

    /// Whether one of the changes after the first `count` was to this place, to a part of it, or to what it is part of.
    pub fn has_changed(&self, place: &Place, count: usize) -> bool {
        self.changes[count..].iter().any(|other| other.overlaps(place))
    }

    pub fn is_parameter(&self, slot: Slot) -> bool {
        slot < self.first_local
    }

    pub fn into_inputs(self) -> Vec<Input> {
        self.inputs
    }
}
