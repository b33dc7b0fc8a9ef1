//! Reads a kernel's parameters, and writes its result and what it has changed.

use super::{Place, Selector};
use crate::graph::{External, Value};
use crate::kernel::evaluate::values::Term;
use crate::kernel::evaluate::{At, Evaluator, Outcome, Stop, fail};
use crate::kernel::types::{Parameter, Passing, Ty};
use crate::print::Input;
use crate::syntax::local;
use crate::tree::Tree;
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use std::rc::Rc;
use syn::{Index, ItemFn, Pat};

impl Evaluator<'_> {
    /// The expression that ends the generated function, and its arguments.
    pub fn outermost(&mut self, function: &ItemFn) -> Outcome<(External, Vec<Tree<Value>>)> {
        for parameter in &self.kernel.signature.parameters {
            let term = self.parameter(parameter);
            self.define(&parameter.pattern, term)?;
        }
        self.effects.templates.end_parameters();
        let at = function.block.stmts.last().map_or(&function.sig.ident as At, |last| last);
        let result = match self.block(&function.block, &self.kernel.signature.result) {
            Ok(result) | Err(Stop::Return(result)) => result,
            Err(Stop::Jump { at, .. }) => return fail(at, "this is not inside a `for`"),
            Err(stop) => return Err(stop),
        };
        self.finish(result, at)
    }

    fn parameter(&mut self, Parameter { pattern, name, ty, passing }: &Parameter) -> Outcome {
        self.spend(ty.size(), pattern as &Pat)?;
        // A call that passes through is taken to be pure, so it may not change its receiver.
        let place = match (passing, ty) {
            (Passing::Mutable, Ty::Opaque(_)) => quote!((*&*#name)),
            _ => quote!(#name),
        };
        let term = self.read_place(&place, ty, *passing != Passing::Value, pattern)?;
        if *passing != Passing::Mutable {
            return Ok(term);
        }
        let slot = self.places.slots.add(term.clone());
        self.places.borrowed.push((quote!((*#name)), slot, term));
        Ok(Term::Mutable(Rc::new(Place { slot, path: Vec::new() })))
    }

    /// The value at a place whose type is known, so that nothing needs copying or checking.
    fn read_place(&mut self, place: &TokenStream, ty: &Ty, by_reference: bool, at: At) -> Outcome {
        if let Some(shape) = ty.shape() {
            self.places.inputs.push(Input { place: place.clone(), by_reference });
            return Ok(Term::from_tree(&self.graph.input(self.places.inputs.len() - 1, &shape)));
        }
        match self.parts_of(place, ty) {
            Some((whole, parts)) => {
                let parts =
                    parts.iter().map(|(place, ty)| self.read_place(place, ty, false, at)).collect::<Outcome<_>>()?;
                Ok(whole.with_parts(parts))
            }
            None if matches!(ty, Ty::Opaque(_)) || !by_reference && matches!(ty, Ty::Integer(_)) => {
                Ok(Term::opaque(place.clone(), ty.clone()))
            }
            None => self.read(&if by_reference { quote!((*#place)) } else { place.clone() }, ty, false, at),
        }
    }

    /// The function's last expression: its writes through `&mut` parameters, and its result.
    pub fn finish(&mut self, result: Term, at: At) -> Outcome<(External, Vec<Tree<Value>>)> {
        let result =
            self.referent(result, at).and_then(|result| self.conform(result, &self.kernel.signature.result, at))?;
        let (mut tokens, mut writes) = (self.emit(&result, at)?, Vec::new());
        for (place, slot, first) in self.places.borrowed.clone() {
            self.collect_writes(&place, &first, &self.places.slots.get(slot).clone(), &mut writes, at)?;
        }
        if !writes.is_empty() {
            // Every value is read before any is written.
            let (all, count) = (local("results"), Index::from(writes.len()));
            let (places, values): (Vec<_>, Vec<_>) = writes.into_iter().unzip();
            let numbers = (0..places.len()).map(Index::from);
            tokens = quote!({ let #all = (#(#values,)* #tokens); #(#places = #all.#numbers;)* #all.#count });
        }
        let (id, args) = self.effects.templates.intern(&without_parentheses(tokens), None, false);
        Ok((External::plain(id), args))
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
            (Term::Opaque(first), Term::Opaque(last)) if first.tokens.to_string() == last.tokens.to_string() => {
                for (key, new) in &last.assigned {
                    let old = self.select(old, &[Selector::Foreign(key.clone())], at)?;
                    self.collect_writes(&quote!(#place #key), &old, new, writes, at)?;
                }
            }
            (Term::Struct(..) | Term::Tuple(_) | Term::Array(_, None), _)
                if changed < old.parts().len() || matches!(old, Term::Struct(..)) =>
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

fn is_same(old: &Term, new: &Term) -> bool {
    let parts_are_same =
        || old.parts().len() == new.parts().len() && old.parts().iter().zip(new.parts()).all(|(a, b)| is_same(a, b));
    match (old, new) {
        (Term::Scalar(a), Term::Scalar(b)) | (Term::Bool(a), Term::Bool(b)) => a == b,
        (Term::Option(a, _), Term::Option(b, _)) => a == b && parts_are_same(),
        (Term::Opaque(a), Term::Opaque(b)) => b.assigned.is_empty() && a.tokens.to_string() == b.tokens.to_string(),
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
