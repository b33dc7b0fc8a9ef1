//! Rust refuses a write to a variable that a lazy `map` still reads. In 0.1.1 the items had the old value, and they keep it.

use crate::kernel::evaluate::values::{Seen, Term};
use crate::kernel::evaluate::{Evaluator, Outcome};
use std::cell::RefCell;
use std::rc::Rc;

impl Evaluator<'_> {
    pub(super) fn seen_by(&self, function: &Term) -> Seen {
        let captured = if let Term::Closure(_, captured, _) = function { &captured[..] } else { &[] };
        let slots = captured.iter().filter_map(|binding| binding.slot).map(|slot| match self.places.slots.get(slot) {
            Term::Mutable(place) => place.slot,
            _ => slot,
        });
        let terms = slots.map(|slot| (slot, self.places.slots.get(slot).clone()));
        Rc::new(RefCell::new(terms.filter(|(_, term)| term.to_tree().is_some()).collect()))
    }

    pub(super) fn as_when_mapped(&mut self, seen: &Seen, call: impl FnOnce(&mut Self) -> Outcome) -> Outcome {
        let (then, mut later) = (seen.borrow().clone(), Vec::new());
        for (slot, old) in &then {
            let now = self.places.slots.get(*slot).clone();
            if now.to_tree().is_some_and(|now| Some(now) != old.to_tree()) {
                self.places.slots.set(*slot, old.clone());
                later.push((*slot, now));
            }
        }
        let result = call(self);
        if then.iter().any(|(slot, old)| self.places.slots.get(*slot).to_tree() != old.to_tree()) {
            seen.borrow_mut().clear();
        }
        later.into_iter().for_each(|(slot, now)| self.places.slots.set(slot, now));
        result
    }
}
