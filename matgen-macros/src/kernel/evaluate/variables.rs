//! A kernel's variables: their names, their values, and the record that takes back a branch's side.

use super::term::Term;
use crate::syntax::error;
use proc_macro2::TokenStream;
use std::collections::{BTreeMap, HashMap};
use std::ops::Range;
use syn::ext::IdentExt;
use syn::{Ident, Result};

pub type Slot = usize;

#[derive(Clone)]
pub struct Binding {
    pub name: Ident,
    /// `None` if the definition had an error, which is not reported again at each use.
    pub slot: Option<Slot>,
    pub is_mutable: bool,
}

/// A part of a value.
#[derive(Clone)]
pub enum Selector {
    Item(usize),
    Items(Range<usize>),
    Block(Range<usize>, Range<usize>),
    Column(usize),
    /// Of an opaque value: `.field` or `[index]`.
    Foreign(TokenStream),
}

/// What an assignment writes to.
#[derive(Clone)]
pub struct Place {
    pub slot: Slot,
    pub path: Vec<Selector>,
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

#[derive(Default)]
pub struct Slots {
    values: Vec<Term>,
    /// What each write replaced, while some checkpoint is open.
    journal: Vec<(Slot, Term)>,
    open_checkpoints: usize,
}

pub struct Checkpoint {
    slots: usize,
    journal: usize,
}

impl Slots {
    pub fn add(&mut self, term: Term) -> Slot {
        self.values.push(term);
        self.values.len() - 1
    }

    pub fn get(&self, slot: Slot) -> &Term {
        &self.values[slot]
    }

    pub fn set(&mut self, slot: Slot, term: Term) {
        let old = std::mem::replace(&mut self.values[slot], term);
        if self.open_checkpoints > 0 {
            self.journal.push((slot, old));
        }
    }

    pub fn checkpoint(&mut self) -> Checkpoint {
        self.open_checkpoints += 1;
        Checkpoint { slots: self.values.len(), journal: self.journal.len() }
    }

    /// Undoes the writes to the variables that were there at the checkpoint, and returns their last values.
    pub fn roll_back(&mut self, checkpoint: Checkpoint) -> BTreeMap<Slot, Term> {
        self.open_checkpoints -= 1;
        let mut changes = BTreeMap::new();
        for (slot, old) in self.journal.drain(checkpoint.journal..).rev().filter(|(slot, _)| *slot < checkpoint.slots) {
            changes.entry(slot).or_insert(std::mem::replace(&mut self.values[slot], old));
        }
        changes
    }
}
