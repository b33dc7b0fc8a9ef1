//! The functions of glam and nalgebra. They are written in the kernel language, and inlined as a module's are.

mod calls;
mod macros;
mod methods;
mod overloads;
mod patterns;
mod spellings;
mod structs;

pub use calls::owner_in;
pub use patterns::name_of;

use super::{At, Evaluator, Outcome};
use crate::kernel::types::{Family, Key, Ty};
use overloads::Definition;
use proc_macro2::TokenStream;
use std::collections::HashMap;
use std::rc::Rc;
use syn::{Error, Type};

/// What the names in one call of a library's function stand for.
#[derive(Clone, Default)]
pub struct Instance {
    /// `Self`, in terms of the sizes.
    owner: Option<Rc<Type>>,
    sizes: Vec<(String, usize)>,
}

/// Code of a library's that is being evaluated, and the user's token that led there.
#[derive(Clone)]
pub struct Home {
    instance: Rc<Instance>,
    site: Rc<TokenStream>,
}

#[derive(Default)]
pub struct Library {
    /// `None` in the user's own code.
    pub home: Option<Home>,
    /// What has been parsed, by the address of its text.
    definitions: HashMap<*const u8, Rc<Definition>>,
    owners: HashMap<&'static str, Rc<Type>>,
    /// The types that the kernel writes, in order.
    written: Vec<(Key, Type)>,
    made_up: HashMap<Key, Ty>,
}

impl Evaluator<'_> {
    pub fn is_in_library(&self) -> bool {
        self.library.home.is_some()
    }

    /// Whether an option says that this family's names are the library's.
    pub fn knows(&self, family: Family) -> bool {
        self.kernel.signature.libraries.has(family)
    }

    /// Runs code of a library's, or with `None` of the user's. Neither sees the other's names.
    pub fn at_home(&mut self, home: Option<Home>, run: impl FnOnce(&mut Self) -> Outcome) -> Outcome {
        if home.is_none() && !self.is_in_library() {
            return run(self);
        }
        let module = self.kernel.modules[usize::from(home.is_some())];
        let outer =
            (std::mem::replace(&mut self.library.home, home), std::mem::replace(&mut self.kernel.module, module));
        let outcome = run(self);
        let outcome = self.report(outcome);
        (self.library.home, self.kernel.module) = outer;
        outcome
    }

    fn home(&self, instance: Instance, at: At) -> Home {
        let site = self.library.home.as_ref().map_or_else(|| Rc::new(at.to_token_stream()), |outer| outer.site.clone());
        Home { instance: Rc::new(instance), site }
    }

    /// An error, at a token that the user has written.
    pub fn at_users_token(&self, error: Error) -> Error {
        self.library.home.as_ref().map_or(error.clone(), |home| Error::new_spanned(&*home.site, error))
    }
}
