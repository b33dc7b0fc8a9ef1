//! A kernel's variables, and the patterns that bind them.

use super::signature::describe;
use crate::graph::Value;
use crate::syntax::{error, identifiers};
use crate::tree::{Group, Tree};
use quote::ToTokens;
use std::collections::HashMap;
use std::rc::Rc;
use syn::ext::IdentExt;
use syn::punctuated::Punctuated;
use syn::{Ident, Pat, Result, Token};

pub struct Binding {
    name: Ident,
    /// `None` if the definition had an error, which is not reported again at each use.
    pub value: Option<Rc<Tree<Value>>>,
}

#[derive(Default)]
pub struct Scope {
    by_name: HashMap<String, Vec<Binding>>,
    order: Vec<String>,
}

impl Scope {
    pub fn mark(&self) -> usize {
        self.order.len()
    }

    /// Ends the scope of everything that was bound since `mark`.
    pub fn restore(&mut self, mark: usize) {
        for name in self.order.drain(mark..) {
            self.by_name.get_mut(&name).and_then(Vec::pop);
        }
    }

    fn bindings(&self, name: &Ident) -> &[Binding] {
        self.by_name.get(&name.unraw().to_string()).map_or(&[], Vec::as_slice)
    }

    pub fn contains(&self, name: &Ident) -> bool {
        !self.bindings(name).is_empty()
    }

    pub fn get(&self, name: &Ident) -> Result<Option<&Binding>> {
        let Some((latest, earlier)) = self.bindings(name).split_last() else {
            return Ok(None);
        };
        let is_sibling = |binding: &Binding| origin(&binding.name) == origin(name);
        if !earlier.is_empty() && !is_sibling(latest) && earlier.iter().any(is_sibling) {
            return error(name, format!("a macro and its caller each define `{name}` in this kernel; rename one"));
        }
        Ok(Some(latest))
    }

    fn insert(&mut self, name: &Ident, value: Option<Tree<Value>>) {
        let key = name.unraw().to_string();
        self.by_name.entry(key.clone()).or_default().push(Binding { name: name.clone(), value: value.map(Rc::new) });
        self.order.push(key);
    }

    pub fn poison(&mut self, pattern: &Pat) {
        let pattern = if let Pat::Type(typed) = pattern { &typed.pat } else { pattern };
        identifiers(pattern.to_token_stream()).iter().for_each(|name| self.insert(name, None));
    }

    pub fn bind(&mut self, pattern: &Pat, value: Tree<Value>) -> Result<()> {
        match pattern {
            Pat::Wild(_) => Ok(()),
            Pat::Paren(inner) => self.bind(&inner.pat, value),
            Pat::Reference(inner) => self.bind(&inner.pat, value),
            Pat::Ident(name) if name.mutability.is_some() => {
                error(name.mutability, "a kernel's values never change; remove `mut` and shadow with another `let`")
            }
            Pat::Ident(name) if name.subpat.is_none() => {
                self.insert(&name.ident, Some(value));
                Ok(())
            }
            Pat::Slice(slice) => self.destructure(pattern, Group::Array, &slice.elems, value),
            Pat::Tuple(tuple) => self.destructure(pattern, Group::Tuple, &tuple.elems, value),
            _ => error(pattern, "a kernel's patterns are names, `_`, arrays and tuples"),
        }
    }

    fn destructure(
        &mut self,
        pattern: &Pat,
        group: Group,
        parts: &Punctuated<Pat, Token![,]>,
        value: Tree<Value>,
    ) -> Result<()> {
        let rest = parts.iter().position(|part| matches!(part, Pat::Rest(_)));
        let named = parts.len() - usize::from(rest.is_some());
        let mut items = match value {
            Tree::Branch(found, items)
                if found == group && (items.len() == named || (rest.is_some() && items.len() > named)) =>
            {
                items
            }
            _ => return error(pattern, format!("this pattern does not fit {}", describe(&value))),
        };
        if let Some(rest) = rest {
            items.drain(rest..rest + items.len() - named);
        }
        let parts = parts.iter().enumerate().filter(|&(index, _)| Some(index) != rest);
        parts.zip(items).try_for_each(|((_, part), item)| self.bind(part, item))
    }
}

/// Which macro expansion a name was written in. Only a span's debug form shows that.
fn origin(name: &Ident) -> String {
    let span = format!("{:?}", name.span());
    span.strip_prefix('#').and_then(|rest| rest.split(' ').next()).unwrap_or_default().into()
}
