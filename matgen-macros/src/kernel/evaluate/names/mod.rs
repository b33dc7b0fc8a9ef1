//! What each name means: a variable, an item of the module, a function of the language, or the user's own.

mod calls;
mod inlining;
mod methods;
mod patterns;
mod probes;
mod refutable;
mod scope;
mod written;

pub use patterns::implied_type;
pub use probes::Meaning;
pub use refutable::{Contents, Variant, is_of_option, is_variable, variant_pattern};
pub use scope::{Binding, Scope};

use super::places::Slot;
use super::values::Term;
use super::{Evaluator, Outcome};
use crate::kernel::items::Callee;
use crate::kernel::types::{Resolver, Signature, Ty};
use std::collections::{HashMap, HashSet};
use std::rc::Rc;

#[derive(Default)]
pub struct Names {
    pub scope: Scope,
    /// The variables that Rust may take for a `&`, although they hold its value here.
    pub references: HashSet<Slot>,
    /// Those that are known to be no `&`.
    pub values: HashSet<Slot>,
    /// Those of a closure's parameters that may be either.
    untyped_parameters: HashSet<Slot>,
    /// The names of the kernel's own constants.
    pub constants: Vec<String>,
    /// The module's functions and constants that are being evaluated.
    callers: Vec<String>,
    /// The module's functions, on this kernel's scalar.
    instances: HashMap<String, Rc<Callee>>,
}

impl Evaluator<'_> {
    pub fn with_resolver<T>(&self, resolve: impl FnOnce(&Resolver) -> T) -> T {
        let local = |name: &str| match self.places.slots.get(self.names.scope.latest(name)?.slot?) {
            Term::Integer(value) => Some(*value),
            _ => None,
        };
        let Signature { scalar, knows_names, libraries, .. } = self.kernel.signature;
        resolve(&Resolver {
            module: &self.kernel.module.declarations,
            shapes: &self.frame.shapes,
            scalar: Some(&scalar.ty),
            knows_names: *knows_names,
            libraries: *libraries,
            local: &local,
        })
    }

    /// A type in the body. A vector of another scalar is opaque there.
    pub fn resolve(&mut self, ty: &syn::Type) -> Outcome<Ty> {
        if let Some(ty) = self.resolve_in_library(ty) {
            return Ok(ty);
        }
        let resolved = self.with_resolver(|resolver| {
            resolver
                .resolve(ty)
                .map(|it| if resolver.has_one_scalar(&it) { it } else { Ty::Opaque(Rc::new(ty.clone())) })
        })?;
        self.spend(8 + resolved.size() / 2, ty)?;
        self.check_type(&resolved);
        Ok(resolved)
    }
}
