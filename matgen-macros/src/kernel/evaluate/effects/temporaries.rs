//! Drops the user's values where Rust would: a temporary with its statement, and a variable with its block.

use super::Action;
use crate::graph::{Gives, Node, NodeId, Order, Value};
use crate::kernel::evaluate::values::{Opaque, Presence, Storage, Term};
use crate::kernel::evaluate::{At, Evaluator, Outcome, Stop};
use crate::kernel::types::Ty;
use crate::tree::Tree;
use syn::Pat;

impl Evaluator<'_> {
    /// Runs `run`, and drops what it has made, apart from its result.
    pub fn dropping(&mut self, at: At, run: impl FnOnce(&mut Self) -> Outcome) -> Outcome {
        let (mark, returns) = (self.effects.owners.len(), self.frame.return_count());
        let outcome = run(self);
        if self.effects.owners.len() <= mark
            || matches!(outcome, Err(Stop::Error(_) | Stop::Reported | Stop::Restart(_)))
        {
            return outcome;
        }
        let outcome = outcome.map(|term| self.committed(term));
        self.with_returns_joined(returns, outcome, at, |e, results| {
            let mut dying = e.effects.owners.split_off(mark);
            let kept: Vec<NodeId> = results.iter().flat_map(|term| e.owners_in(term)).collect();
            e.effects.owners.extend(dying.extract_if(.., |owner| kept.contains(owner)));
            e.graph.drop_values(dying);
        })
    }

    /// Runs one side of a branch, whose own end drops what it has made.
    pub fn on_own_side<T>(&mut self, run: impl FnOnce(&mut Self) -> T) -> T {
        let mark = self.effects.owners.len();
        let outcome = run(self);
        self.effects.owners.truncate(mark);
        outcome
    }

    /// Takes charge of the values that choices since `start` have given to a term. They are made even if nothing uses them.
    pub fn adopt_choices(&mut self, term: &Term, start: NodeId) {
        for owner in self.owners_in(term) {
            if owner >= start
                && matches!(self.graph.node(owner), Node::Select { gives: Gives::Owner | Gives::Guess, .. })
            {
                self.effects.owners.push(owner);
                self.graph.keep(Value::of(owner));
            }
        }
    }

    /// Whether a guess came from a call with effects. A scalar that is not a primitive is cloned, so none is taken for one.
    pub fn may_be_guard(&self, value: Value) -> bool {
        let has_effects = self.graph.node(value.node).external().is_none_or(|it| it.order >= Order::Checked);
        self.graph.is_guess(value) && has_effects && self.kernel.signature.scalar.is_primitive()
    }

    /// The term for a pattern that takes it by value, and so decides when it is dropped.
    pub fn moved(&mut self, term: Term, pattern: &Pat) -> Outcome {
        // Only a name like `_guard` shows that a value of no known type is no scalar.
        let is_unused = match pattern {
            Pat::Ident(it) if it.by_ref.is_none() => it.ident.to_string().starts_with('_'),
            Pat::Type(it) if !matches!(*it.ty, syn::Type::Reference(_)) => {
                let term = self.annotated(term, &it.ty, pattern)?;
                return self.moved(term, &it.pat);
            }
            _ => return Ok(term),
        };
        let is_owned = |it: &Opaque| {
            matches!(it.storage, Storage::Held | Storage::Variable) && !it.is_reference && it.assigned.is_empty()
        };
        let moves = match &term {
            _ if self.frame.is_differentiated || !self.kernel.signature.scalar.is_primitive() => false,
            Term::Scalar(value, _) => is_unused && self.may_be_guard(*value),
            Term::Opaque(it) if is_owned(it) && it.ty.as_reference().is_none() => {
                // In a batch, moving a parameter would keep the arithmetic out of the lanes.
                let is_local = self.owners_in(&term).iter().any(|owner| self.effects.owners.contains(owner));
                (is_unused || (!it.is_guess && it.presence == Presence::Always))
                    && (is_local || is_unused || !self.kernel.has_batch)
            }
            _ => false,
        };
        if !moves {
            return Ok(term);
        }
        let ty = if matches!(term, Term::Opaque(_)) { term.ty() } else { Ty::Any };
        let value = self.emit_moved(term, pattern).map(|tokens| self.hold(&tokens, Action::Move))?;
        Ok(self.opaque_value(value, ty))
    }

    /// Drops what an assignment has replaced, unless something still uses it.
    pub fn drop_replaced(&mut self, old: &Term) {
        if matches!(old, Term::Option(..)) && !self.effects.owners.is_empty() {
            let owners = self.owners_in(old).into_iter().filter(|owner| self.effects.owners.contains(owner));
            let owners: Vec<NodeId> = owners.collect();
            if !owners.is_empty() {
                self.graph.drop_values(owners);
            }
        }
    }

    /// Lets what a term holds outlast the statements and blocks around the expression.
    pub fn prolong(&mut self, term: &Term) {
        let kept = if self.effects.owners.is_empty() { return } else { self.owners_in(term) };
        // Marks count the entries, so one is struck out and not removed.
        self.effects.owners.iter_mut().filter(|owner| kept.contains(owner)).for_each(|owner| *owner = 0);
    }

    /// The variables that a term names.
    pub fn owners_in(&self, term: &Term) -> Vec<NodeId> {
        let in_holes = |tokens| {
            let values = self.effects.templates.arguments(tokens);
            let held = |node: NodeId| if let Node::Place(held) = *self.graph.node(node) { held } else { node };
            values.iter().flat_map(Tree::leaves).map(|value| held(value.node)).collect::<Vec<_>>()
        };
        let in_slot = |slot| self.owners_in(self.places.slots.get(slot));
        match term {
            &Term::Scalar(value, _) if self.graph.is_guess(value) => vec![value.node],
            Term::Opaque(it) => [in_holes(&it.tokens), it.cloned.iter().map(|it| it.node).collect()].concat(),
            Term::Lent(it) => in_holes(&it.tokens),
            Term::Mutable(place) => in_slot(place.slot),
            Term::Closure(closure, captured, _) if closure.capture.is_some() => {
                captured.iter().filter_map(|it| it.slot).flat_map(in_slot).collect()
            }
            _ => term.parts().iter().flat_map(|part| self.owners_in(part)).collect(),
        }
    }
}
