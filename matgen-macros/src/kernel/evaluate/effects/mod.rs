//! What the kernel leaves to Rust: the user's own calls and values, and the order in which they happen.

mod arguments;
mod emit;
mod folded;
mod independence;
mod passing;
mod read;
mod receivers;
mod scalar_functions;
mod temporaries;

use super::Context;
use crate::graph::{NodeId, Order};
use crate::kernel::spelling::{Speller, Spellings};
use crate::kernel::templates::Templates;

/// What an expression of the user's does.
#[derive(Clone, Copy, PartialEq)]
pub enum Action {
    /// It reads or converts values.
    Read,
    /// It does so with an index or an operator, which may panic.
    Check,
    /// It moves values into a new one.
    Build,
    /// It gives a value a new owner, even if nothing uses that.
    Move,
    /// It makes a copy that is rarely used, and that need not compile otherwise.
    Spare,
    /// It calls a function that is known to do nothing but give its result.
    KnownCall,
    Call,
    Write,
}

impl Action {
    fn order(self) -> Order {
        match self {
            Self::Read | Self::Build | Self::Spare | Self::KnownCall => Order::Free,
            Self::Check | Self::Move => Order::Checked,
            Self::Call | Self::Write => Order::Effect,
        }
    }

    fn is_call(self) -> bool {
        matches!(self, Self::KnownCall | Self::Call)
    }

    fn gives_owner(self) -> bool {
        matches!(self, Self::Build | Self::Move | Self::Spare | Self::Call)
    }
}

#[derive(Default)]
pub struct Effects {
    pub templates: Templates,
    spellings: Spellings,
    /// The values that the statements and blocks around the expression have yet to drop.
    owners: Vec<NodeId>,
    /// Whether something that passes through has been taken for a scalar, for want of a type.
    pub has_guessed: bool,
    pub folded: folded::Folded,
}

impl Effects {
    pub fn speller<'e>(&'e mut self, kernel: &'e Context) -> Speller<'e> {
        let Self { templates, spellings, .. } = self;
        Speller { templates, spellings, scalar: &kernel.signature.scalar, private: &kernel.private }
    }
}
