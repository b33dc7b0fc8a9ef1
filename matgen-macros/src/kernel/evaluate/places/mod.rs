//! Where values are kept: variables, their parts, and what `&mut` parameters refer to.

mod access;
mod parameters;
mod selectors;
mod slots;

pub use selectors::columns_of;
pub use slots::{Checkpoint, Place, Selector, Slot};

use super::values::Term;
use crate::print::Input;
use proc_macro2::TokenStream;
use slots::Slots;

#[derive(Default)]
pub struct Places {
    pub slots: Slots,
    /// Each `&mut` parameter's place in the generated code, its slot, and its first value.
    borrowed: Vec<(TokenStream, Slot, Term)>,
    inputs: Vec<Input>,
}

impl Places {
    pub fn into_inputs(self) -> Vec<Input> {
        self.inputs
    }
}
