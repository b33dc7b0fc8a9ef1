//! Which variable each name stands for.

use crate::kernel::evaluate::places::Slot;
use crate::syntax::error;
use std::collections::HashMap;
use syn::ext::IdentExt;
use syn::{Ident, Result};

#[derive(Clone)]
pub struct Binding {
    pub name: Ident,
    /// `None` if the definition had an error, which is not reported again at each use.
    pub slot: Option<Slot>,
    pub is_mutable: bool,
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

    fn bindings(&self, name: &str) -> &[Binding] {
        self.by_name.get(name.strip_prefix("r#").unwrap_or(name)).map_or(&[], Vec::as_slice)
    }

    pub fn latest(&self, name: &str) -> Option<&Binding> {
        self.bindings(name).last()
    }

    pub fn contains(&self, name: &Ident) -> bool {
        self.latest(&name.to_string()).is_some()
    }

    pub fn get(&self, name: &Ident) -> Result<Option<&Binding>> {
        let Some((latest, earlier)) = self.bindings(&name.to_string()).split_last() else {
            return Ok(None);
        };
        let is_sibling = |binding: &Binding| origin(&binding.name) == origin(name);
        if !earlier.is_empty() && !is_sibling(latest) && earlier.iter().any(is_sibling) {
            return error(name, format!("a macro and its caller each define `{name}` in this kernel; rename one"));
        }
        Ok(Some(latest))
    }

    pub fn insert(&mut self, binding: Binding) {
        let key = binding.name.unraw().to_string();
        self.by_name.entry(key.clone()).or_default().push(binding);
        self.order.push(key);
    }
}

/// Which macro expansion a name was written in. Only a span's debug form shows that.
fn origin(name: &Ident) -> String {
    let span = format!("{:?}", name.span());
    span.strip_prefix('#').and_then(|rest| rest.split(' ').next()).unwrap_or_default().into()
}
