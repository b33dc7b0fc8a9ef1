//! The names in `shapes` that stand for a scalar or a known type.

use super::items::Function;
use super::options::Options;
use super::templates::relocated;
use crate::syntax::{bare_type, text};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, quote_spanned};
use syn::spanned::Spanned;
use syn::visit_mut::{self, VisitMut};
use syn::{Block, ExprPath, Type};

/// Rewrites `Real::sqrt(x)` as `f64::sqrt(x)`, which a kernel knows.
pub fn resolve_in_paths(body: &mut Block, options: &Options) {
    struct Paths<'o>(&'o [(Type, Type)]);

    impl VisitMut for Paths<'_> {
        fn visit_expr_path_mut(&mut self, it: &mut ExprPath) {
            let float =
                |name: &Ident| self.0.iter().rev().find(|(alias, _)| *name == text(alias)).map(|(_, ty)| text(ty));
            if let (2, Some(first)) = (it.path.segments.len(), it.path.segments.first_mut())
                && let Some(float @ ("f32" | "f64")) = float(&first.ident).as_deref()
            {
                first.ident = Ident::new(float, first.ident.span());
            }
            visit_mut::visit_expr_path_mut(self, it);
        }
    }

    if !options.shapes.is_empty() {
        Paths(&options.shapes).visit_block_mut(body);
    }
}

/// Has rustc check each alias that the function writes, which also counts as a use of its import.
pub fn checks(Function { options, .. }: &Function, written: &syn::ItemFn) -> TokenStream {
    let aliases = Vec::from_iter(options.shapes.iter().filter(|(_, ty)| !matches!(bare_type(ty), Type::Array(_))));
    let (source, krate) = (if aliases.is_empty() { String::new() } else { text(written) }, &options.krate);
    let is_word = |letter: char| letter.is_alphanumeric() || letter == '_';
    let is_written = |name: &str| {
        source
            .match_indices(name)
            .any(|(at, _)| !source[..at].ends_with(is_word) && !source[at + name.len()..].starts_with(is_word))
    };
    let check = |(alias, ty): &(Type, Type)| {
        let at = Span::call_site().located_at(alias.span());
        let krate = krate.to_token_stream().into_iter().map(|token| relocated(token, at));
        quote_spanned!(at=> if false { let _: &#ty = #(#krate)*::__private::never::<&#alias>(); })
    };
    aliases.into_iter().filter(|(alias, _)| is_written(&text(alias))).map(check).collect()
}
