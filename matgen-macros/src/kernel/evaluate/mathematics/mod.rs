//! The operators and functions of the kernel language.

mod definite;
mod derivatives;
mod foreign;
mod functions;
mod matrices;
mod operators;
mod products;
mod signs;
mod stated;

pub use definite::Role;
pub use derivatives::{entries, with_entries};
pub use functions::{Arguments, FUNCTIONS, Function, Kind, OF_FACTORISATION, function_named, method_named};

use super::values::Term;
use crate::derivative::Memory;
use crate::graph::{NodeId, Value};
use std::collections::HashSet;

type Call = (Option<String>, Vec<Value>);

/// What is known of some values, beyond their terms.
#[derive(Default)]
pub struct Facts {
    /// Arithmetic that is left to Rust, because the macro cannot see its types.
    rounded: HashSet<NodeId>,
    /// Named constants, whose arithmetic has been rounded.
    constants: HashSet<NodeId>,
    roles: definite::Roles,
    derivatives: Memory,
    /// How many times the expression that is being evaluated will be differentiated.
    order: usize,
    /// The calls whose stated Jacobians are being evaluated, by function and point, with their values and orders.
    stating: Vec<(Call, Term, usize)>,
}

impl Facts {
    pub fn note_rounded(&mut self, node: NodeId) {
        self.rounded.insert(node);
    }

    pub fn is_rounded(&self, node: NodeId) -> bool {
        self.rounded.contains(&node)
    }
}
