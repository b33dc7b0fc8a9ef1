//! Functions as the evaluator reads them, and the module in which they call each other.

use super::declarations::{Declarations, key};
use super::options::Options;
use super::types::Signature;
use crate::syntax::{substitute, text};
use proc_macro2::TokenStream;
use quote::ToTokens;
use std::collections::HashMap;
use syn::{ItemFn, Path, Type};

#[derive(Clone)]
pub struct Function {
    pub item: ItemFn,
    /// The type of `self`, in a module.
    pub owner: Option<Type>,
    pub options: Options,
}

/// A function that kernels may call.
#[derive(Clone)]
pub struct Callee {
    pub function: Function,
    /// `None` if it has an error, or shows no scalar.
    pub signature: Option<Signature>,
}

/// A lone kernel has an empty one.
#[derive(Default)]
pub struct Module {
    pub declarations: Declarations,
    /// By their paths from inside the module, like `State::new`.
    pub callees: HashMap<String, Callee>,
}

impl Module {
    pub fn callee(&self, key: &str) -> Option<&Callee> {
        self.callees.get(key)
    }

    /// The key of the function that a path names.
    pub fn callee_key(&self, path: &Path) -> Option<String> {
        let is_known = |key: &String| self.callees.contains_key(key);
        let with_arguments = || {
            let mut path = path.clone();
            path.segments.last_mut()?.arguments = syn::PathArguments::None;
            Some(text(&path).trim_start_matches("self::").to_owned()).filter(is_known)
        };
        (!self.callees.is_empty()).then(|| Some(key(path)).filter(is_known).or_else(with_arguments))?
    }

    /// Whether a path in an expression names something that a kernel evaluates.
    pub fn defines(&self, path: &Path) -> bool {
        self.declarations.defines(path) || self.callee_key(path).is_some()
    }

    /// A generic callee with these arguments in place of its parameters.
    pub fn instantiate(&self, callee: &Callee, pairs: &[(String, TokenStream)]) -> Option<Callee> {
        let Function { item, owner, options } = &callee.function;
        let item = ItemFn { sig: syn::Signature { generics: Default::default(), ..item.sig.clone() }, ..item.clone() };
        let item: ItemFn = syn::parse2(substitute(item.to_token_stream(), pairs)).ok()?;
        let retype = |ty: &Type| syn::parse2(substitute(ty.to_token_stream(), pairs)).unwrap_or_else(|_| ty.clone());
        let shapes = options.shapes.iter().map(|(name, shape)| (retype(name), retype(shape))).collect();
        let scalar = Some(retype(&callee.signature.as_ref()?.scalar.ty));
        let (owner, options) =
            (owner.as_ref().map(retype), Options { scalar, shapes, sizes: Vec::new(), ..options.clone() });
        let signature = Signature::read(&item.sig, owner.as_ref(), &options, &self.declarations).ok()?;
        Some(Callee { function: Function { item, owner, options }, signature })
    }
}
