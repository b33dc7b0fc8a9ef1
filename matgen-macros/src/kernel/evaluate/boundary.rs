//! Moves values between the graph and the user's types: parameters, results, and what passes through.

use super::term::{Operand, Origin, Term};
use super::variables::{Place, Selector};
use super::{At, Evaluator, Outcome, Stop, fail};
use crate::algebra::Matrix;
use crate::graph::{External, Function, Routine, Value};
use crate::kernel::types::{Parameter, Passing, Shaped, Ty};
use crate::print::Input;
use crate::scalar::Kind;
use crate::syntax::local;
use crate::tree::Tree;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{ToTokens, quote};
use std::rc::Rc;
use syn::spanned::Spanned;
use syn::{Index, ItemFn, Pat};

impl Evaluator<'_> {
    /// The expression that ends the generated function, and its arguments.
    pub fn kernel(&mut self, function: &ItemFn) -> Outcome<(External, Vec<Tree<Value>>)> {
        for parameter in &self.signature.parameters {
            let term = self.parameter(parameter);
            self.define(&parameter.pattern, term)?;
        }
        self.templates.end_parameters();
        let at = function.block.stmts.last().map_or(&function.sig.ident as At, |last| last);
        let result = match self.block(&function.block, &self.signature.result) {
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
        let slot = self.slots.add(term.clone());
        self.borrowed.push((quote!((*#name)), slot, term));
        Ok(Term::Mutable(Rc::new(Place { slot, path: Vec::new() })))
    }

    /// The value at a place whose type is known, so that nothing needs copying or checking.
    fn read_place(&mut self, place: &TokenStream, ty: &Ty, by_reference: bool, at: At) -> Outcome {
        if let Some(shape) = ty.shape() {
            self.inputs.push(Input { place: place.clone(), by_reference });
            return Ok(Term::from_tree(&self.graph.input(self.inputs.len() - 1, &shape)));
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

    /// An empty term of a compound type, and the place and type of each part.
    fn parts_of(&self, place: &TokenStream, ty: &Ty) -> Option<(Term, Vec<(TokenStream, Ty)>)> {
        let numbered = |index: usize| (Literal::usize_unsuffixed(index), ty.item(index));
        Some(match ty {
            Ty::Array(_, length) => {
                (Term::array([]), (0..*length).map(numbered).map(|(index, ty)| (quote!(#place[#index]), ty)).collect())
            }
            Ty::Tuple(items) => {
                (Term::unit(), (0..items.len()).map(numbered).map(|(index, ty)| (quote!(#place.#index), ty)).collect())
            }
            Ty::Struct(it) => (
                Term::Struct(it.clone(), Rc::default()),
                it.fields.iter().map(|(member, ty)| (quote!(#place.#member), ty.clone())).collect(),
            ),
            _ => return None,
        })
    }

    /// Computes an expression of the user's. `shape` is how the graph is to take it apart.
    fn compute(&mut self, tokens: &TokenStream, ty: Option<&Ty>, is_call: bool) -> Tree<Value> {
        self.compute_as(None, tokens, ty, is_call)
    }

    /// `function` is the scalar's own function that the expression is known to be.
    pub fn compute_as(
        &mut self,
        function: Option<Function>,
        tokens: &TokenStream,
        ty: Option<&Ty>,
        is_call: bool,
    ) -> Tree<Value> {
        // Tokens are far slower to handle than nodes. The next expression reports a passed limit.
        let _ = self.graph.spend(40 + 4 * tokens.clone().into_iter().count());
        let shape = ty.and_then(Ty::shape);
        let is_scalar = shape == Some(Tree::Leaf(()));
        let (id, args) = self.templates.intern(tokens, ty.map(|ty| ty.tokens(&self.signature.scalar.ty)), true);
        let is_in_lanes = function.is_some() && self.signature.scalar.kind == Kind::Float;
        let external = External { id, is_scalar, is_call, function, is_in_lanes };
        match function {
            Some(function) => self.graph.function(function, external, args),
            None => self.graph.call(Routine::External(external), args, &shape.unwrap_or(Tree::Leaf(()))),
        }
    }

    pub fn scalar_from(&mut self, tokens: &TokenStream, is_call: bool) -> Value {
        self.compute(tokens, Some(&Ty::Scalar), is_call).leaves()[0]
    }

    /// An expression of the user's whose type is not known, computed once.
    pub fn untyped(&mut self, tokens: &TokenStream, is_call: bool) -> Term {
        let value = self.compute(tokens, None, is_call).leaves()[0];
        self.opaque_value(value, Ty::Any)
    }

    pub fn opaque_value(&mut self, value: Value, ty: Ty) -> Term {
        Term::opaque(self.templates.hole(Tree::Leaf(value), None), ty)
    }

    /// An opaque term as one value of the graph.
    pub fn computed(&mut self, term: &Term, at: At) -> Outcome<Value> {
        let tokens = self.emit(term, at)?;
        Ok(self.compute(&tokens, None, false).leaves()[0])
    }

    /// The value of an expression of the user's, which rustc checks to have the type `ty`.
    pub fn read(&mut self, tokens: &TokenStream, ty: &Ty, is_call: bool, at: At) -> Outcome {
        self.spend(ty.size() + tokens.clone().into_iter().count(), at)?;
        if ty.shape().is_some() {
            return Ok(Term::from_tree(&self.compute(tokens, Some(ty), is_call)));
        }
        if let Ty::Shaped(shaped) = ty {
            let entries =
                self.compute(&self.shaped_reader(shaped, tokens), Some(&shaped.exchanged()), is_call).leaves();
            let matrix = Matrix::from_fn(shaped.rows, shaped.columns.unwrap_or(1), |i, j| entries[j * shaped.rows + i]);
            return Ok(Self::shaped(shaped, &matrix));
        }
        let value = self.compute(tokens, Some(ty), is_call).leaves()[0];
        let whole = self.templates.hole(Tree::Leaf(value), None);
        match (ty, self.parts_of(&whole, ty)) {
            (_, Some((whole, parts))) => Ok(whole.with_parts(
                parts.iter().map(|(tokens, ty)| self.read(tokens, ty, false, at)).collect::<Outcome<_>>()?,
            )),
            (Ty::Bool, _) => Ok(Term::Bool(value)),
            (Ty::Option(inner), _) => {
                let is_some = self.compute(&quote!(#whole.is_some()), Some(&Ty::Bool), false).leaves()[0];
                self.choose(is_some, at, |e, truth| match truth {
                    true => e.read(&quote!(#whole.unwrap()), inner, false, at).map(|contents| e.some(contents)),
                    false => Ok(e.none()),
                })
            }
            _ => Ok(Term::opaque(whole, ty.clone())),
        }
    }

    pub fn shaped(shaped: &Rc<Shaped>, matrix: &Matrix) -> Term {
        let tree = if shaped.columns.is_some() { matrix.to_tree() } else { matrix.to_vector() };
        Term::from_tree(&tree).with_origin(Some(&Origin::of(shaped)))
    }

    /// An error in the conversion points at the type.
    fn conversion(shaped: &Shaped, direction: &str) -> Ident {
        let array = if shaped.columns.is_some() { "cols_array_2d" } else { "array" };
        Ident::new(&format!("{direction}_{array}"), shaped.ty.span())
    }

    fn shaped_reader(&self, shaped: &Shaped, tokens: &TokenStream) -> TokenStream {
        let (private, ty, value, method) = (&self.private, &shaped.ty, local("value"), Self::conversion(shaped, "to"));
        quote!({ use #private::AnyLayout as _; let #value: &#ty = &(#tokens); (*#value).#method() })
    }

    /// Has rustc check each vector and matrix type, although no value may ever take it.
    pub fn check_type(&mut self, ty: &Ty) {
        match ty {
            Ty::Array(item, _) | Ty::Option(item) => self.check_type(item),
            Ty::Tuple(items) => items.iter().for_each(|item| self.check_type(item)),
            Ty::Shaped(shaped) => {
                let (private, written) = (&self.private, &shaped.ty);
                let entries = self.shaped_reader(shaped, &quote!(#private::never::<#written>()));
                let exchanged = shaped.exchanged().tokens(&self.signature.scalar.ty);
                self.templates.add_check(&quote!(let _: #exchanged = #entries;));
            }
            _ => {}
        }
    }

    /// Has rustc check that a matrix with one of nalgebra's names is indexed as theirs are, before
    /// anything else is taken to follow their conventions.
    pub fn check_indexed(&mut self, term: &Term) {
        if let Some(shaped @ Shaped { ty, rows, columns: Some(columns), .. }) =
            term.origin().and_then(|it| it.shaped.as_deref())
        {
            let (private, scalar) = (&self.private, &shaped.scalar);
            self.templates.add_check(
                &quote!(let _ = <#ty as #private::Shaped<#scalar, #rows, #columns, #private::Indexed>>::to_columns;),
            );
        }
    }

    /// The term as an expression, with holes for its values.
    pub fn emit(&mut self, term: &Term, at: At) -> Outcome<TokenStream> {
        fn is_plain(term: &Term) -> bool {
            term.origin().is_none() && term.parts().iter().all(is_plain)
        }
        if let Some(tree) = term.to_tree().filter(|_| is_plain(term)) {
            return Ok(self.hole(tree, &term.ty()));
        }
        if let Term::Array(_, Some(origin)) = term {
            return self.emit_shaped(term, origin, at);
        }
        let parts = term.parts().iter().map(|part| self.emit(part, at)).collect::<Outcome<Vec<_>>>()?;
        Ok(match term {
            Term::Integer(value) => {
                let literal = Literal::i128_unsuffixed(*value);
                if *value < 0 { quote!((#literal)) } else { quote!(#literal) }
            }
            Term::Bool(condition) => self.hole(Tree::Leaf(*condition), &Ty::Bool),
            Term::Array(..) => quote!([#(#parts),*]),
            Term::Tuple(_) => quote!((#(#parts,)*)),
            Term::Struct(it, _) => {
                let (name, members) = (&it.name, it.fields.iter().map(|(member, _)| member));
                quote!((#name { #(#members: #parts),* }))
            }
            Term::Option(is_some, _) => match self.graph.as_truth(*is_some) {
                Some(false) => quote!(::core::option::Option::None),
                Some(true) => quote!(::core::option::Option::Some(#(#parts)*)),
                None => {
                    let is_some = self.hole(Tree::Leaf(*is_some), &Ty::Bool);
                    quote!((if #is_some { ::core::option::Option::Some(#(#parts)*) } else { ::core::option::Option::None }))
                }
            },
            Term::Opaque(opaque) if opaque.assigned.is_empty() => opaque.tokens.clone(),
            Term::Opaque(_) => {
                return fail(
                    at,
                    "a kernel makes its assignments at its end, so this would see the old fields; use it before assigning them",
                );
            }
            _ => return fail(at, format!("{} cannot leave the kernel", term.describe())),
        })
    }

    fn hole(&mut self, tree: Tree<Value>, ty: &Ty) -> TokenStream {
        let (private, ty) = (&self.private, ty.tokens(&self.signature.scalar.ty));
        self.templates.hole(tree, Some(quote!(#private::never::<#ty>())))
    }

    fn emit_shaped(&mut self, term: &Term, origin: &Origin, at: At) -> Outcome<TokenStream> {
        let (Some(shaped), Some(Operand { matrix, .. })) = (&origin.shaped, Operand::new(term)) else {
            // As an array it could be taken for its transpose.
            return fail(
                at,
                format!(
                    "a macro cannot tell which type holds {}; bind it first with `let` and a type",
                    term.describe()
                ),
            );
        };
        let (tree, borrow) = if shaped.columns.is_some() {
            (matrix.transpose().to_tree(), quote!(&))
        } else {
            (matrix.to_vector(), quote!())
        };
        let entries = self.hole(tree, &shaped.exchanged());
        let (private, ty, function) = (&self.private, &shaped.ty, Self::conversion(shaped, "from"));
        Ok(quote!(({ use #private::AnyLayout as _; <#ty>::#function(#borrow #entries) })))
    }

    /// The function's last expression: its writes through `&mut` parameters, and its result.
    pub fn finish(&mut self, result: Term, at: At) -> Outcome<(External, Vec<Tree<Value>>)> {
        let result = self.referent(result, at).and_then(|result| self.conform(result, &self.signature.result, at))?;
        let (mut tokens, mut writes) = (self.emit(&result, at)?, Vec::new());
        for (place, slot, first) in self.borrowed.clone() {
            self.collect_writes(&place, &first, &self.slots.get(slot).clone(), &mut writes, at)?;
        }
        if !writes.is_empty() {
            // Every value is read before any is written.
            let (all, count) = (local("results"), Index::from(writes.len()));
            let (places, values): (Vec<_>, Vec<_>) = writes.into_iter().unzip();
            let numbers = (0..places.len()).map(Index::from);
            tokens = quote!({ let #all = (#(#values,)* #tokens); #(#places = #all.#numbers;)* #all.#count });
        }
        let (id, args) = self.templates.intern(&without_parentheses(tokens), None, false);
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
