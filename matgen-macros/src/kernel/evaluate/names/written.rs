//! Keeps the meaning of names that pass through, although the kernel's own variables and functions are gone.

use crate::integer::Integer;
use crate::kernel::evaluate::Evaluator;
use crate::kernel::evaluate::values::Term;
use crate::kernel::types::Passing;
use crate::syntax::{map_identifiers, mentions};
use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::visit::Visit;
use syn::visit_mut::{self, VisitMut};
use syn::{AngleBracketedGenericArguments, Expr, Ident, parse_quote};

impl Evaluator<'_> {
    /// An expression that owes nothing to the kernel. In an inlined function, it may name an item that one
    /// of the kernel's parameters would hide.
    pub fn qualified(&self, expr: &Expr) -> TokenStream {
        struct Hidden<'n>(Vec<&'n Ident>);

        impl Visit<'_> for Hidden<'_> {
            fn visit_pat_ident(&mut self, pattern: &syn::PatIdent) {
                self.0.retain(|name| **name != pattern.ident);
            }
        }

        impl VisitMut for Hidden<'_> {
            fn visit_expr_path_mut(&mut self, it: &mut syn::ExprPath) {
                if it.qself.is_none() && it.path.segments.len() == 1 && self.0.contains(&&it.path.segments[0].ident) {
                    it.path.segments.insert(0, parse_quote!(self));
                }
                visit_mut::visit_expr_path_mut(self, it);
            }
        }

        let names = self.kernel.signature.parameters.iter().map(|it| &it.name);
        let (mut hidden, tokens) = (Hidden(names.filter(|name| *name != "self").collect()), expr.to_token_stream());
        if !self.kernel.module.declarations.is_present || !mentions(tokens.clone(), &hidden.0) {
            return self.with_local_constants(expr, tokens);
        }
        let mut expr = expr.clone();
        hidden.visit_expr(&expr);
        hidden.visit_expr_mut(&mut expr);
        self.with_local_constants(&expr, expr.to_token_stream())
    }

    fn with_local_constants(&self, expr: &Expr, tokens: TokenStream) -> TokenStream {
        let Expr::Path(mut path) = expr.clone() else { return tokens };
        for segment in &mut path.path.segments {
            if let syn::PathArguments::AngleBracketed(arguments) = &mut segment.arguments {
                *arguments = syn::parse2(self.generic_arguments(&Some(arguments.clone()))).unwrap_or(arguments.clone());
            }
        }
        path.into_token_stream()
    }

    /// A turbofish, with the value of each of the kernel's own constants.
    pub fn generic_arguments(&self, written: &Option<AngleBracketedGenericArguments>) -> TokenStream {
        map_identifiers(written.to_token_stream(), &mut |name| match *self
            .places
            .slots
            .get(self.names.scope.latest(&name.to_string())?.slot?)
        {
            Term::Integer(Integer { value: value @ 0.., .. }) => Some(Integer::untyped(value).tokens(name.span())),
            Term::Bool(truth) => self.graph.as_truth(truth).map(|truth| truth.into_token_stream()),
            _ => None,
        })
    }

    /// Whether a name is still a parameter of the generated function, with the value that it came with.
    pub fn is_first_value(&self, name: &str) -> bool {
        let is_parameter =
            self.kernel.signature.parameters.iter().any(|it| it.name == name && it.passing != Passing::Mutable);
        let is_first =
            |it: &super::Binding| !it.is_mutable && it.slot.is_some_and(|slot| self.places.is_parameter(slot));
        is_parameter && self.names.scope.latest(name).is_some_and(is_first)
    }
}
