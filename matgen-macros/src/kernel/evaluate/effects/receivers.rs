//! What a method that passes through is called on. A macro cannot see how the method takes it.

use super::Action;
use super::passing::is_listed;
use crate::kernel::evaluate::places::{Located, Place, is_place};
use crate::kernel::evaluate::values::{Storage, Term};
use crate::kernel::evaluate::{Evaluator, Outcome, fail, span};
use crate::kernel::purity;
use crate::kernel::types::Ty;
use crate::kernel::whole_numbers::lists;
use crate::syntax::bare_place;
use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::ExprMethodCall;

/// The methods by which a cell or a lock is changed through `&`.
const THROUGH_CELLS: &str = "set replace swap update store borrow_mut try_borrow_mut lock write";

pub struct Receiver {
    /// Its value before the arguments.
    pub value: Term,
    place: Option<Place>,
    /// The real place, wherever the method may change that.
    real: Option<TokenStream>,
    /// If the arguments may have effects: the graph's moment and the count of changes before them, and a `&` to the real place.
    watch: Option<(usize, usize, Term)>,
}

/// Whether a method is taken to leave its receiver as it is, which rustc then checks.
fn only_reads(method: &str) -> bool {
    is_listed(method) || purity::is_of_numbers(method) || purity::is_view(method) || method.starts_with("is_")
}

impl Evaluator<'_> {
    /// This comes before the arguments.
    pub(super) fn receiver(
        &mut self,
        call: &ExprMethodCall,
        located: Located,
        value: Term,
        hint: &Ty,
    ) -> Outcome<Receiver> {
        let (name, at) = (call.method.to_string(), &*call.receiver);
        if self.frame.is_differentiated && lists(THROUGH_CELLS, &name) && matches!(value, Term::Opaque(_)) {
            return fail(&call.method, "a derivative cannot follow what this changes; keep the value in a variable");
        }
        let is_guess = matches!(value, Term::Scalar(value, _) if self.graph.is_guess(value));
        // A scalar that is not `Copy` has to be cloned for a method that takes it, so there only the name can tell.
        let is_cloned = !self.kernel.signature.scalar.is_primitive() && !hint.is_unit() && !sounds_like_change(&name);
        let stays = match &value {
            Term::Integer(_) | Term::Bool(_) => true,
            Term::Opaque(it) => matches!(it.ty, Ty::Integer(_)) || it.is_reference,
            _ if is_guess => purity::is_of_numbers(&name),
            _ => self.frame.is_differentiated || ((only_reads(&name) || is_cloned) && !value.ty().has_opaque()),
        };
        let located = if is_guess && !stays { self.in_own_variable(located, true, at)? } else { located };
        let real = match (&located.term, &located.place) {
            _ if stays => None,
            (Term::Lent(lent), _) => Some(lent.tokens.clone()),
            (_, Some(place)) if !self.frame.is_differentiated => Some(self.lend(place, at)?),
            (Term::Opaque(it), _) if it.may_change() || located.place.is_some() => Some(self.emit(&located.term, at)?),
            _ => None,
        };
        let value = if is_guess { located.term } else { value };
        let Some(place) =
            real.as_ref().filter(|_| call.args.iter().any(|it| self.has_effects(it) && !self.is_independent(it)))
        else {
            return Ok(Receiver { value, place: located.place, real, watch: None });
        };
        let place = self.effects.templates.located(place, span(at));
        let (value, borrow) =
            (self.loaded(value, at)?, self.untyped(&quote_spanned!(span(at)=> &#place), Action::Read));
        Ok(Receiver {
            value,
            place: located.place,
            real,
            watch: Some((self.graph.moment(), self.places.change_count(), borrow)),
        })
    }

    /// This comes after them.
    pub(super) fn emit_receiver(
        &mut self,
        Receiver { value, place, real, watch }: Receiver,
        call: &ExprMethodCall,
    ) -> Outcome<TokenStream> {
        let (name, at) = (call.method.to_string(), &*call.receiver);
        // Rust lets the arguments change a receiver only if it has been copied already.
        let is_copied =
            place.as_ref().zip(watch.as_ref()).is_some_and(|(place, watch)| self.places.has_changed(place, watch.1));
        if let Some(tokens) = real.filter(|_| !is_copied) {
            if let Some((_, _, borrow)) = watch.filter(|watch| watch.0 != self.graph.moment()) {
                // So rustc refuses a change that the macro could not see.
                self.emit(&borrow, at).map(|borrow| self.hold(&borrow, Action::Check))?;
            }
            let tokens = self.effects.templates.located(&tokens, span(at));
            // What a call left in its receiver would be lost to the derivative.
            return Ok(if self.frame.is_differentiated { quote!((*&#tokens)) } else { tokens });
        }
        match &value {
            Term::Opaque(it) if it.storage == Storage::Held && (it.is_guess || purity::is_of_numbers(&name)) => {
                self.emit_moved(value, at)
            }
            Term::Opaque(_) | Term::Integer(_) => self.emit_typed(&value, at),
            Term::Scalar(..) if place.is_none() => self.emit(&value, at),
            _ if (place.is_none() && is_listed(&name)) || self.places.parameter_of(&value).is_some() => {
                self.emit(&value, at)
            }
            // A view needs a variable to borrow, and rustc refuses a method that would change this one.
            _ => {
                let is_fixed = place.is_some()
                    || purity::is_view(&name)
                    || (self.is_library_struct(&value) && is_place(bare_place(at)));
                let copy = self
                    .emit(&value, at)
                    .map(|it| self.untyped(&it, if is_fixed { Action::Read } else { Action::Build }))?;
                self.emit(&copy, at)
            }
        }
    }
}

fn sounds_like_change(method: &str) -> bool {
    method.contains("mut") || method.contains("assign") || method.starts_with("set")
}
