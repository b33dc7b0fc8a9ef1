//! The operators and functions of the kernel language.

mod definite;
mod derivatives;
mod functions;
mod matrices;
mod operators;
mod products;
mod signs;

pub use definite::Role;
pub use functions::{Arguments, FUNCTIONS, Function, Kind, OF_FACTORISATION, function_named, method_named};

use crate::derivative::Memory;
use crate::graph::NodeId;
use std::collections::HashSet;

/// What is known of some values, beyond their terms.
#[derive(Default)]
pub struct Facts {
    /// Arithmetic that is left to Rust, because the macro cannot see its types.
    rounded: HashSet<NodeId>,
    /// Named constants, whose arithmetic has been rounded.
    constants: HashSet<NodeId>,
    roles: definite::Roles,
    derivatives: Memory,
}

impl Facts {
    pub fn note_rounded(&mut self, node: NodeId) {
        self.rounded.insert(node);
    }

    pub fn is_rounded(&self, node: NodeId) -> bool {
        self.rounded.contains(&node)
    }
}
