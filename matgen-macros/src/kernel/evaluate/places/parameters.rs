//! Reads a kernel's parameters, and writes its result and what it has changed.

use crate::graph::{External, Value};
use crate::kernel::evaluate::effects::Action;
use crate::kernel::evaluate::values::{Opaque, Presence, Storage, Term};
use crate::kernel::evaluate::{At, Evaluator, Outcome, Stop, fail};
use crate::kernel::types::{Parameter, Passing, Ty};
use crate::print::Input;
use crate::syntax::local;
use crate::tree::Tree;
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use std::cmp::Reverse;
use std::rc::Rc;
use syn::{Index, ItemFn, Pat};

impl Evaluator<'_> {
    /// The expression that ends the generated function, and its arguments.
    pub fn outermost(&mut self, function: &ItemFn) -> Outcome<(External, Vec<Tree<Value>>)> {
        let signature = self.kernel.signature;
        if signature.libraries.any() {
            signature.parameters.iter().map(|it| &it.ty).chain([&signature.result]).for_each(|ty| self.check_type(ty));
        }
        for parameter in &signature.parameters {
            let term = self.parameter(parameter);
            self.define(&parameter.pattern, term)?;
            self.note_passing(parameter);
        }
        self.places.first_local = self.places.slots.add(Term::unit());
        let may_change = |it: &&Parameter| {
            it.passing != Passing::Shared && it.ty.has_opaque() || self.kernel.mode.lent.contains(&it.name)
        };
        let volatile = self.kernel.signature.parameters.iter().filter(may_change).map(|it| it.name.clone()).collect();
        self.effects.templates.end_parameters(volatile);
        let at = function.block.stmts.last().map_or(&function.sig.ident as At, |last| last);
        if self.kernel.mode.is_summed {
            return self.summed(function, at);
        }
        let result = match self.block(&function.block, &self.kernel.signature.result) {
            Ok(result) | Err(Stop::Return(result)) => result,
            Err(Stop::Diverge) => return Ok(self.ending(quote!(::core::unreachable!()))),
            Err(Stop::Jump { at, .. }) => return fail(at, "this is not inside a `for`"),
            Err(stop) => return Err(stop),
        };
        self.finish(result, at)
    }

    fn parameter(&mut self, Parameter { pattern, name, ty, passing }: &Parameter) -> Outcome {
        self.spend(ty.size(), pattern as &Pat)?;
        let term = match (passing, ty) {
            (Passing::Mutable, Ty::Opaque(_)) => Opaque::new(quote!((*#name)), ty.clone(), Storage::Place).into(),
            // It may come to refer to another value.
            (Passing::Shared, Ty::Opaque(ty)) if matches!(pattern, Pat::Ident(it) if it.mutability.is_some()) => {
                Term::opaque(quote!(#name), Ty::Opaque(Rc::new(syn::parse_quote!(&#ty))))
            }
            (Passing::Mutable, _) if self.kernel.mode.lent.contains(name) => {
                self.shared_place(quote!((*#name)), ty.clone())
            }
            _ => self.read_place(&quote!(#name), ty, *passing, *passing != Passing::Value, pattern)?,
        };
        if *passing != Passing::Mutable {
            return Ok(term);
        }
        let place = self.temporary(term.clone());
        self.places.borrowed.push((name.clone(), place.slot, term));
        Ok(Term::mutable(place))
    }

    /// The value at a place in a parameter, whose type is known, so that nothing needs copying or checking.
    fn read_place(&mut self, place: &TokenStream, ty: &Ty, passing: Passing, by_reference: bool, at: At) -> Outcome {
        if let Some(shape) = ty.shape() {
            self.places.inputs.push(Input { place: place.clone(), by_reference });
            return Ok(Term::from_tree(&self.graph.input(self.places.inputs.len() - 1, &shape)));
        }
        let value = if by_reference { quote!((*#place)) } else { place.clone() };
        match (self.parts_of(place, ty), ty) {
            (Some((whole, parts)), _) => {
                let mut terms = vec![Term::unit(); parts.len()];
                for index in likely_order(ty, &parts) {
                    terms[index] = self.read_place(&parts[index].0, &parts[index].1, passing, false, at)?;
                }
                let whole = whole.with_parts(terms);
                if passing == Passing::Shared && ty.has_opaque() {
                    self.places.shared.push((whole.clone(), value));
                }
                Ok(whole)
            }
            (None, Ty::Opaque(_)) => {
                let storage = match passing {
                    Passing::Value => Storage::Held,
                    Passing::Shared => Storage::Fixed,
                    Passing::Mutable => Storage::Place,
                };
                Ok(Opaque::new(place.clone(), ty.clone(), storage).into())
            }
            // Its contents need not be `Copy`, unless the kernel copies them.
            (None, Ty::Option(contents)) if passing != Passing::Value && matches!(**contents, Ty::Opaque(_)) => {
                if passing == Passing::Mutable && !by_reference {
                    return Ok(Opaque::new(place.clone(), ty.clone(), Storage::Place).into());
                }
                let presence = Presence::Wrapped(self.hold(&value, Action::Read));
                let contents = Opaque::new(quote!((*#place.as_ref().unwrap())), (**contents).clone(), Storage::Fixed);
                Ok(Term::Option(self.is_some(place), Some(Rc::new(Opaque { presence, ..contents }.into()))))
            }
            // An integer changes only in the graph, until the kernel ends.
            (None, Ty::Integer(_)) if !by_reference => Ok(Term::opaque(value, ty.clone())),
            (None, _) => self.read(&value, ty, Action::Read, at),
        }
    }

    /// The function's last expression: its writes through `&mut` parameters, and its result.
    pub fn finish(&mut self, result: Term, at: At) -> Outcome<(External, Vec<Tree<Value>>)> {
        if self.kernel.signature.returns_known_reference {
            return fail(
                &self.kernel.function.sig.output,
                "a kernel's values have no place to refer to; return a copy, or leave this function plain",
            );
        }
        let result = self.conform(result, &self.kernel.signature.result, at)?;
        let (mut tokens, mut writes, mut destinations) = (self.emit(&result, at)?, Vec::new(), Vec::new());
        for (name, slot, first) in
            self.places.borrowed.clone().into_iter().filter(|(.., first)| !matches!(first, Term::Lent(_)))
        {
            let last = self.recalled(self.places.slots.get(slot).clone(), at)?;
            let known = writes.len();
            self.collect_writes(&quote!((*#name)), &first, &last, &mut writes, at)?;
            let args = writes[known..].iter().flat_map(|(_, value)| self.effects.templates.arguments(value));
            destinations.extend(args.map(|_| Some(name.clone())));
        }
        destinations.extend(self.effects.templates.arguments(&tokens).iter().map(|_| None));
        self.places.destinations = destinations;
        if !writes.is_empty() {
            // Every value is read before any is written.
            let (all, count) = (local("results"), Index::from(writes.len()));
            let (places, values): (Vec<_>, Vec<_>) = writes.into_iter().unzip();
            let numbers = (0..places.len()).map(Index::from);
            tokens = quote!({ let #all = (#(#values,)* #tokens); #(#places = #all.#numbers;)* #all.#count });
        }
        Ok(self.ending(tokens))
    }

    /// An expression that no step computes, and its arguments.
    pub fn ending(&mut self, tokens: TokenStream) -> (External, Vec<Tree<Value>>) {
        let (id, args) = self.effects.templates.intern(&without_parentheses(tokens), None, false);
        (External::plain(id), args)
    }

    /// Adds each changed part of a `&mut` parameter, with its new value.
    fn collect_writes(
        &mut self,
        place: &TokenStream,
        old: &Term,
        new: &Term,
        writes: &mut Vec<(TokenStream, TokenStream)>,
        at: At,
    ) -> Outcome<()> {
        let changed = old.parts().iter().zip(new.parts()).filter(|(old, new)| !is_same(old, new)).count();
        match (old, new) {
            _ if is_same(old, new) => {}
            (Term::Struct(..) | Term::Tuple(_) | Term::Array(_, None), _)
                if (changed < old.parts().len() || matches!(old, Term::Struct(..)))
                    && self.parts_of(place, &old.ty()).is_some() =>
            {
                let places = self.parts_of(place, &old.ty()).map(|(_, parts)| parts).unwrap_or_default();
                for ((place, _), (old, new)) in places.iter().zip(old.parts().iter().zip(new.parts())) {
                    self.collect_writes(place, old, new, writes, at)?;
                }
            }
            _ => writes.push((place.clone(), self.emit(new, at)?)),
        }
        Ok(())
    }
}

/// The order of a value's parts in memory, in which a batch loads whole vectors. A wrong guess only costs time.
/// rustc puts first the fields whose sizes are multiples of the highest power of two.
fn likely_order(ty: &Ty, parts: &[(TokenStream, Ty)]) -> Vec<usize> {
    let mut order = Vec::from_iter(0..parts.len());
    if matches!(ty, Ty::Struct(it) if it.is_reordered) {
        order.sort_by_key(|&index| Reverse(scalar_count(&parts[index].1).trailing_zeros()));
    }
    order
}

fn scalar_count(ty: &Ty) -> usize {
    if let Ty::Struct(it) = ty { it.fields.iter().map(|(_, ty)| scalar_count(ty)).sum() } else { ty.size() }
}

fn is_same(old: &Term, new: &Term) -> bool {
    let parts_are_same =
        || old.parts().len() == new.parts().len() && old.parts().iter().zip(new.parts()).all(|(a, b)| is_same(a, b));
    match (old, new) {
        (Term::Scalar(a, _), Term::Scalar(b, _)) | (Term::Bool(a), Term::Bool(b)) => a == b,
        (Term::Option(a, _), Term::Option(b, _)) => a == b && parts_are_same(),
        (Term::Opaque(a), Term::Opaque(b)) => a.tokens.to_string() == b.tokens.to_string(),
        (Term::Array(..), Term::Array(..))
        | (Term::Tuple(_), Term::Tuple(_))
        | (Term::Struct(..), Term::Struct(..)) => parts_are_same(),
        _ => false,
    }
}

/// `emit` gives an operand, and a result need not be one.
fn without_parentheses(tokens: TokenStream) -> TokenStream {
    match syn::parse2(tokens.clone()) {
        Ok(syn::Expr::Paren(inner)) => inner.expr.into_token_stream(),
        _ => tokens,
    }
}
