//! Moves values between the graph and the user's types.

use crate::algebra::Matrix;
use crate::graph::{External, Function, Gives, Routine, Value};
use crate::kernel::evaluate::values::{Operand, Origin, Term};
use crate::kernel::evaluate::{At, Evaluator, Outcome, fail};
use crate::kernel::types::{Shaped, Ty};
use crate::scalar::Kind;
use crate::syntax::local;
use crate::tree::Tree;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;
use std::rc::Rc;
use syn::spanned::Spanned;

impl Evaluator<'_> {
    /// An empty term of a compound type, and the place and type of each part.
    pub fn parts_of(&self, place: &TokenStream, ty: &Ty) -> Option<(Term, Vec<(TokenStream, Ty)>)> {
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
        let (id, args) =
            self.effects.templates.intern(tokens, ty.map(|ty| ty.tokens(&self.kernel.signature.scalar.ty)), true);
        let is_in_lanes = function.is_some() && self.kernel.signature.scalar.kind == Kind::Float;
        let external = External {
            gives: if is_scalar { Gives::Scalar } else { Gives::Plain },
            is_call,
            function,
            is_in_lanes,
            ..External::plain(id)
        };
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
        Term::opaque(self.effects.templates.hole(Tree::Leaf(value), None), ty)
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
        let whole = self.effects.templates.hole(Tree::Leaf(value), None);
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
        let (private, ty, value, method) =
            (&self.kernel.private, &shaped.ty, local("value"), Self::conversion(shaped, "to"));
        quote!({ use #private::AnyLayout as _; let #value: &#ty = &(#tokens); (*#value).#method() })
    }

    /// Has rustc check each vector and matrix type, although no value may ever take it.
    pub fn check_type(&mut self, ty: &Ty) {
        match ty {
            Ty::Array(item, _) | Ty::Option(item) => self.check_type(item),
            Ty::Tuple(items) => items.iter().for_each(|item| self.check_type(item)),
            Ty::Shaped(shaped) => {
                let (private, written) = (&self.kernel.private, &shaped.ty);
                let entries = self.shaped_reader(shaped, &quote!(#private::never::<#written>()));
                let exchanged = shaped.exchanged().tokens(&self.kernel.signature.scalar.ty);
                self.effects.templates.add_check(&quote!(let _: #exchanged = #entries;));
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
            let (private, scalar) = (&self.kernel.private, &shaped.scalar);
            self.effects.templates.add_check(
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
        let (private, ty) = (&self.kernel.private, ty.tokens(&self.kernel.signature.scalar.ty));
        self.effects.templates.hole(tree, Some(quote!(#private::never::<#ty>())))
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
        let (private, ty, function) = (&self.kernel.private, &shaped.ty, Self::conversion(shaped, "from"));
        Ok(quote!(({ use #private::AnyLayout as _; <#ty>::#function(#borrow #entries) })))
    }
}
