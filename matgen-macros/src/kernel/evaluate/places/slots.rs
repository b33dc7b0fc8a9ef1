//! The values of a kernel's variables, and the record that takes back a branch's side.

use crate::kernel::evaluate::values::Term;
use proc_macro2::TokenStream;
use std::collections::BTreeMap;
use std::ops::Range;

pub type Slot = usize;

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

impl Place {
    /// Whether one surely holds the other.
    pub fn overlaps(&self, other: &Self) -> bool {
        let is_same = |pair: (&Selector, &Selector)| match pair {
            (Selector::Item(a), Selector::Item(b)) | (Selector::Column(a), Selector::Column(b)) => a == b,
            (Selector::Foreign(a), Selector::Foreign(b)) => a.to_string() == b.to_string(),
            _ => false,
        };
        self.slot == other.slot && self.path.iter().zip(&other.path).all(is_same)
    }

    pub fn joined(&self, path: Vec<Selector>) -> Self {
        Self { slot: self.slot, path: [self.path.clone(), path].concat() }
    }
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
