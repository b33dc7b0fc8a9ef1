//! Takes a value from its place, so that nothing which happens later can change it.

use super::Selector;
use crate::kernel::evaluate::effects::Action;
use crate::kernel::evaluate::names::Binding;
use crate::kernel::evaluate::values::{Opaque, Presence, Storage, Term};
use crate::kernel::evaluate::{At, Evaluator, Outcome};
use crate::kernel::types::Ty;
use quote::quote;
use std::rc::Rc;
use syn::Pat;

type Change<'c, E> = &'c mut dyn FnMut(&mut E, &Opaque) -> Outcome<Option<Opaque>>;

impl Evaluator<'_> {
    /// The term with each opaque part changed, apart from an `Option`'s contents unless they are included.
    fn with_opaque_parts(&mut self, term: &Term, in_options: bool, change: Change<Self>) -> Outcome<Option<Term>> {
        match term {
            Term::Opaque(opaque) => return Ok(change(self, opaque)?.map(Term::from)),
            Term::Array(..) | Term::Tuple(_) | Term::Struct(..) => {}
            Term::Option(..) if in_options => {}
            _ => return Ok(None),
        }
        let mut changed: Option<Vec<Term>> = None;
        for (index, part) in term.parts().iter().enumerate() {
            if let Some(part) = self.with_opaque_parts(part, in_options, change)? {
                changed.get_or_insert_with(|| term.parts().to_vec())[index] = part;
            }
        }
        Ok(changed.map(|parts| term.with_parts(parts)))
    }

    /// The value that is at a place now.
    pub fn loaded(&mut self, term: Term, at: At) -> Outcome {
        let term = self.recalled(term, at)?;
        if let Term::Opaque(it) = &term
            && !self.places.is_plain(it)
            && !it.is_reference
        {
            return self.read_opaque(it, &Ty::Any, at);
        }
        if let Term::Closure(closure, captured, home) = &term
            && closure.capture.is_some()
        {
            return Ok(Term::Closure(closure.clone(), self.moved_in(captured, at)?, home.clone()));
        }
        Ok(self.with_opaque_parts(&term, true, &mut |e, opaque| e.load(opaque, at))?.unwrap_or(term))
    }

    /// The copy is made only if something happens before the value is used.
    fn load(&mut self, opaque: &Opaque, at: At) -> Outcome<Option<Opaque>> {
        if opaque.is_reference || !opaque.assigned.is_empty() || !(opaque.may_change() || opaque.can_fail) {
            return Ok(None);
        }
        let mut opaque = self.checked(opaque, at)?;
        if opaque.may_change() {
            let tokens = &opaque.tokens;
            let may_be_scalar = !self.kernel.signature.scalar.is_primitive() && matches!(opaque.ty, Ty::Any);
            opaque.cloned =
                may_be_scalar.then(|| self.hold(&quote!(::core::clone::Clone::clone(&#tokens)), Action::Spare));
            opaque.reading = Some((self.graph.moment(), self.hold(&opaque.tokens, Action::Build)));
        }
        Ok(Some(opaque))
    }

    /// The same place, with its index evaluated here.
    fn checked(&mut self, opaque: &Opaque, at: At) -> Outcome<Opaque> {
        if !opaque.can_fail {
            return Ok(opaque.clone());
        }
        let place = self.emit_referent(&opaque.clone().into(), at)?;
        let reference = self.hold(&quote!(&#place), Action::Check);
        let reference = self.variable_of(reference, Ty::Any).tokens;
        let storage = if opaque.may_change() { Storage::Place } else { Storage::Borrowed };
        Ok(Opaque { tokens: quote!((*#reference)), can_fail: false, storage, ..opaque.clone() })
    }

    /// The term as one that can be kept, and used at any later time.
    pub fn committed(&mut self, term: Term) -> Term {
        let commit = &mut |e: &mut Self, it: &Opaque| {
            Ok(it.reading.map(|(_, copy)| Opaque { cloned: it.cloned, ..e.variable_of(copy, it.ty.clone()) }))
        };
        self.with_opaque_parts(&term, true, commit).ok().flatten().unwrap_or(term)
    }

    /// The term as a variable is to hold it. Here it is certain to be present.
    pub fn settled_for_binding(&mut self, term: Term) -> Term {
        self.settled_at(term, None)
    }

    /// The same, with the token that has unwrapped it.
    pub fn settled_at(&mut self, term: Term, at: Option<At>) -> Term {
        let term = self.committed(term);
        if let Term::Opaque(it) = &term
            && matches!((it.presence, &it.ty), (Presence::Wrapped(_), Ty::Any))
            && it.is_guess
        {
            return self.guessed(&it.tokens, Action::Read, at.unwrap_or(&it.tokens));
        }
        let unwrap = &mut |e: &mut Self, it: &Opaque| {
            if it.is_reference && it.presence != Presence::Always {
                return Ok(Some(Opaque { presence: Presence::Always, ..it.clone() }));
            }
            let value = matches!(it.presence, Presence::Wrapped(_)).then(|| e.hold(&it.tokens, Action::Build));
            Ok(value.map(|value| e.variable_of(value, it.ty.clone())))
        };
        self.with_opaque_parts(&term, false, unwrap).ok().flatten().unwrap_or(term)
    }

    /// The term as a `mut` variable is to hold it: each opaque part is in a real one.
    pub fn owned(&mut self, term: Term, at: At) -> Outcome {
        let term = self.committed(term);
        // A scalar that is not `Copy` has to stay where it is, to be cloned.
        let clones = !self.kernel.signature.scalar.is_primitive();
        let own = &mut |e: &mut Self, it: &Opaque| {
            let may_be_scalar =
                clones && matches!(it.ty, Ty::Any) && (it.cloned.is_some() || it.storage != Storage::Held);
            let stays = may_be_scalar || it.is_reference || matches!(it.ty, Ty::Integer(_)) || !it.assigned.is_empty();
            (!stays).then(|| e.new_variable(it, at)).transpose()
        };
        Ok(self.with_opaque_parts(&term, false, own)?.unwrap_or(term))
    }

    pub(super) fn new_variable(&mut self, value: &Opaque, at: At) -> Outcome<Opaque> {
        let tokens = self.emit(&value.clone().into(), at)?;
        let variable = self.hold(&tokens, Action::Build);
        Ok(Opaque { storage: Storage::Variable, ..self.variable_of(variable, value.ty.clone()) })
    }

    /// A `&` to what is at a place.
    pub fn borrowed(&mut self, term: Term, at: At) -> Outcome {
        let term = self.recalled(term, at)?;
        let is_whole = matches!(term, Term::Opaque(_));
        let is_in_option = |it: &Opaque| it.storage == Storage::Fixed && it.presence != Presence::Always;
        let borrow = &mut |e: &mut Self, it: &Opaque| {
            let storage = if it.may_change() { Storage::Borrowed } else { it.storage };
            let is_reference = it.is_reference || ((is_whole || is_in_option(it)) && !matches!(it.ty, Ty::Integer(_)));
            let is_changed = storage != it.storage || is_reference != it.is_reference || it.can_fail;
            let borrowed = Opaque { storage, is_reference, reading: None, cloned: None, ..it.clone() };
            is_changed.then(|| e.checked(&borrowed, at)).transpose()
        };
        Ok(self.with_opaque_parts(&term, true, borrow)?.unwrap_or(term))
    }

    /// What `clone` gives.
    pub fn cloned(&mut self, term: Term, at: At) -> Outcome {
        if matches!(term, Term::Scalar(value, _) if self.graph.is_guess(value)) {
            let original = self.emit_moved(term, at)?;
            return Ok(self.guessed(&quote!(#original.clone()), Action::Read, at));
        }
        let clone = &mut |e: &mut Self, it: &Opaque| {
            if it.is_reference || matches!(it.ty, Ty::Integer(_)) {
                return Ok(None);
            }
            let (place, ty) = (e.emit(&it.clone().into(), at)?, it.ty.clone());
            let value = e.hold(&quote!(::core::clone::Clone::clone(&#place)), Action::Spare);
            Ok(Some(e.variable_of(value, ty)))
        };
        Ok(self.with_opaque_parts(&term, false, clone)?.unwrap_or(term))
    }

    /// The variables of a `move` closure, which are copies of these.
    pub fn moved_in(&mut self, captured: &[Binding], at: At) -> Outcome<Rc<[Binding]>> {
        let copy = |binding: &Binding| {
            let Some(slot) = binding.slot.filter(|_| binding.is_mutable) else {
                return Ok(binding.clone());
            };
            let term = self.loaded(self.places.slots.get(slot).clone(), at)?;
            Ok(Binding { slot: Some(self.add_variable(term, true, at)?), ..binding.clone() })
        };
        captured.iter().map(copy).collect()
    }

    pub fn add_variable(&mut self, term: Term, is_mutable: bool, at: At) -> Outcome<super::Slot> {
        let term = self.settled_for_binding(term);
        let term = if is_mutable { self.owned(term, at)? } else { term };
        let slot = self.places.slots.add(term.clone());
        if let (&Term::Scalar(guess, _), true) = (&term, is_mutable)
            && self.graph.is_guess(guess)
        {
            let tokens = self.emit_moved(term, at)?;
            let spare = self.hold(&tokens, Action::Spare);
            let spare = Opaque { storage: Storage::Variable, ..self.variable_of(spare, Ty::Any) };
            self.places.spares.insert(slot, (guess, spare.into()));
        }
        Ok(slot)
    }

    /// An argument that nothing can change during its call needs no copy, and so need not be `Copy`.
    pub fn left_in_place(&mut self, term: Term, pattern: &Pat) -> Term {
        let is_read_only = matches!((pattern, &term), (Pat::Ident(it), Term::Struct(..)) if it.mutability.is_none());
        let leave = &mut |e: &mut Self, it: &Opaque| {
            Ok((is_read_only && e.is_current(it)).then(|| Opaque { reading: None, cloned: None, ..it.clone() }))
        };
        self.with_opaque_parts(&term, false, leave).ok().flatten().unwrap_or(term)
    }

    /// The term with each reference to an opaque place taken here, so that it goes on referring to that place.
    pub fn pinned(&mut self, term: Term, at: At) -> Outcome {
        if let Term::Mutable(place) = &term
            && matches!(place.path.last(), Some(Selector::Foreign(_)))
            && matches!(self.places.slots.get(place.slot), Term::Opaque(it) if it.storage == Storage::Variable)
            && !self.frame.is_differentiated
        {
            let reference = self.emit(&term, at).map(|tokens| self.untyped(&tokens, Action::Check))?;
            return self.reborrowed(reference, &Ty::Any, at);
        }
        let pin = &mut |e: &mut Self, it: &Opaque| {
            let is_loose = it.is_reference && it.storage == Storage::Borrowed && it.assigned.is_empty();
            is_loose.then(|| e.checked(&Opaque { can_fail: true, ..it.clone() }, at)).transpose()
        };
        Ok(self.with_opaque_parts(&term, false, pin)?.unwrap_or(term))
    }
}
