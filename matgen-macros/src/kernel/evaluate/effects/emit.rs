//! Writes terms as expressions, for the user's code to take.

use crate::graph::Value;
use crate::integer::{Integer, fits};
use crate::kernel::evaluate::values::{Opaque, Operand, Origin, Storage, Term};
use crate::kernel::evaluate::{At, Evaluator, Outcome, fail, span};
use crate::kernel::types::Ty;
use crate::tree::Tree;
use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};

impl Evaluator<'_> {
    /// The term as an expression, with holes for its values.
    pub fn emit(&mut self, term: &Term, at: At) -> Outcome<TokenStream> {
        if let Some(tree) = term.to_tree().filter(|_| !term.is_unit() && !term.any(&|it| it.origin().is_some())) {
            return Ok(self.hole(tree, &term.ty(), at));
        }
        if let Term::Array(_, Some(origin)) = term {
            return self.emit_shaped(term, origin, at);
        }
        if let (Term::Struct(ty, _), true) = (term, self.is_library_struct(term)) {
            return self.emit_library_struct(term, ty, at);
        }
        if let Some(parameter) = self.places.parameter_of(term) {
            return Ok(self.effects.templates.located(parameter, span(at)));
        }
        if let (Term::Struct(ty, _), true) = (term, term.is_result()) {
            return self.emit_result(term, ty, at);
        }
        let parts = term.parts().iter().map(|part| self.emit(part, at)).collect::<Outcome<Vec<_>>>()?;
        Ok(match term {
            // A kernel may give an index to a function that takes another integer.
            Term::Integer(it) if it.ty == Some("usize") && fits(it.value, "i32") => {
                Integer::untyped(it.value).tokens(span(at))
            }
            Term::Integer(integer) => integer.tokens(span(at)),
            Term::Bool(condition) => self.hole(Tree::Leaf(*condition), &Ty::Bool, at),
            Term::Array(..) => quote_spanned!(span(at)=> [#(#parts),*]),
            Term::Tuple(_) if parts.is_empty() => quote!(()),
            Term::Tuple(_) => quote_spanned!(span(at)=> (#(#parts,)*)),
            Term::Struct(it, _) => {
                let (name, members) = (&it.name, it.fields.iter().map(|(member, _)| member));
                quote_spanned!(span(at)=> (#name { #(#members: #parts),* }))
            }
            Term::Option(is_some, _) => match self.graph.as_truth(*is_some) {
                Some(false) => quote!(::core::option::Option::None),
                Some(true) => quote!(::core::option::Option::Some(#(#parts)*)),
                None => {
                    let is_some = self.hole(Tree::Leaf(*is_some), &Ty::Bool, at);
                    quote!((if #is_some { ::core::option::Option::Some(#(#parts)*) } else { ::core::option::Option::None }))
                }
            },
            Term::Opaque(opaque) => {
                let referent = self.emit_opaque(opaque, at)?;
                if opaque.is_reference { quote_spanned!(span(at)=> (&#referent)) } else { referent }
            }
            Term::Mutable(place) => {
                let referent = self.lend(place, at)?;
                self.places.note_change(place);
                quote_spanned!(span(at)=> (&mut #referent))
            }
            _ => {
                return fail(
                    at,
                    format!(
                        "{} cannot leave the kernel; move the code that takes it into a function that the kernel calls",
                        term.describe()
                    ),
                );
            }
        })
    }

    /// The same, where nothing else shows an integer's type.
    pub fn emit_typed(&mut self, term: &Term, at: At) -> Outcome<TokenStream> {
        if let Term::Integer(integer) = term { Ok(integer.tokens(span(at))) } else { self.emit(term, at) }
    }

    /// The same, but for a reference, what it refers to.
    pub fn emit_referent(&mut self, term: &Term, at: At) -> Outcome<TokenStream> {
        if let Term::Opaque(opaque) = term { self.emit_opaque(opaque, at) } else { self.emit(term, at) }
    }

    /// The same, for an argument or an operand. A kernel may use a scalar twice although it is not `Copy`.
    pub fn emit_moved(&mut self, term: Term, at: At) -> Outcome<TokenStream> {
        let term = self.unguessed_by_value(term);
        let tokens = self.emit(&term, at)?;
        let may_be_scalar = |it: &Opaque| {
            matches!((it.storage, &it.ty), (Storage::Held, Ty::Any)) && !it.is_reference && it.cloned.is_none()
        };
        let clones =
            !self.kernel.signature.scalar.is_primitive() && matches!(&term, Term::Opaque(it) if may_be_scalar(it));
        Ok(if clones { quote!(#tokens.clone()) } else { tokens })
    }

    /// Whether its tokens still have the value that was read.
    pub fn is_current(&self, opaque: &Opaque) -> bool {
        opaque.reading.is_some_and(|(moment, _)| moment == self.graph.moment())
    }

    fn emit_opaque(&mut self, opaque: &Opaque, at: At) -> Outcome<TokenStream> {
        if !opaque.assigned.is_empty() {
            return fail(
                at,
                "a derivative cannot follow this value's assigned fields into the whole; use the fields alone",
            );
        }
        let tokens = match opaque.reading {
            Some((_, copy)) if !self.is_current(opaque) => self.variable_of(copy, Ty::Any).tokens,
            _ => opaque.tokens.clone(),
        };
        Ok(self.effects.templates.located(&tokens, span(at)))
    }

    pub fn hole(&mut self, tree: Tree<Value>, ty: &Ty, at: At) -> TokenStream {
        let (private, ty) = (&self.kernel.private, ty.tokens(&self.kernel.signature.scalar.ty));
        self.effects.templates.hole(tree, Some(quote!(#private::never::<#ty>())), span(at))
    }

    fn emit_shaped(&mut self, term: &Term, origin: &Origin, at: At) -> Outcome<TokenStream> {
        let shaped = origin.shaped.clone().map(Ty::Shaped).or_else(|| self.key_of(term).map(|key| self.type_of(key)));
        let (Some(whole @ Ty::Shaped(shaped)), Some(Operand { matrix, .. })) = (&shaped, Operand::new(term)) else {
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
        let entries = self.hole(tree, &shaped.exchanged(), at);
        let (ty, private, function) = (self.spelled(whole, at), &self.kernel.private, Self::conversion(shaped, "from"));
        Ok(quote_spanned!(span(at)=> ({ use #private::AnyLayout as _; <#ty>::#function(#borrow #entries) })))
    }
}
