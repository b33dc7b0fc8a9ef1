//! What the kernel leaves to Rust: the user's own calls and values, and the order in which they happen.

mod boundary;
mod external;
mod scalar_functions;

use super::Context;
use crate::kernel::spelling::{Speller, Spellings};
use crate::kernel::templates::Templates;

#[derive(Default)]
pub struct Effects {
    pub templates: Templates,
    spellings: Spellings,
    /// Whether something that passes through has been taken for a scalar, for want of a type.
    pub has_guessed: bool,
}

impl Effects {
    pub fn speller<'e>(&'e mut self, kernel: &'e Context) -> Speller<'e> {
        let Self { templates, spellings, .. } = self;
        Speller { templates, spellings, scalar: &kernel.signature.scalar, private: &kernel.private }
    }
}
