//! Gives rustc's lint for unused variables the truth, since the variables themselves are gone.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};
use std::collections::HashMap;
use syn::visit::{self, Visit};
use syn::{Attribute, Block, ItemFn, Pat};

struct Variable {
    name: Ident,
    attributes: Vec<Attribute>,
    is_used: bool,
}

#[derive(Default)]
struct Search {
    variables: Vec<Variable>,
    visible: HashMap<String, Vec<usize>>,
    /// The visible variables, in order.
    stack: Vec<usize>,
    attributes: Vec<Attribute>,
}

impl Search {
    fn scoped(&mut self, visit: impl FnOnce(&mut Self)) {
        let length = self.stack.len();
        visit(self);
        for index in self.stack.drain(length..) {
            self.visible.get_mut(&self.variables[index].name.to_string()).and_then(Vec::pop);
        }
    }

    fn mention(&mut self, name: &dyn ToString) {
        if let Some(&index) = self.visible.get(&name.to_string()).and_then(|found| found.last()) {
            self.variables[index].is_used = true;
        }
    }
}

impl Visit<'_> for Search {
    fn visit_pat_ident(&mut self, pattern: &syn::PatIdent) {
        self.visible.entry(pattern.ident.to_string()).or_default().push(self.variables.len());
        self.stack.push(self.variables.len());
        // It may be a constant or a variant.
        let is_used = pattern.ident.to_string().starts_with(char::is_uppercase);
        self.variables.push(Variable { name: pattern.ident.clone(), attributes: self.attributes.clone(), is_used });
    }

    fn visit_expr_path(&mut self, path: &syn::ExprPath) {
        path.path.get_ident().into_iter().for_each(|name| self.mention(name));
    }

    fn visit_macro(&mut self, invocation: &syn::Macro) {
        crate::syntax::identifiers(invocation.tokens.to_token_stream()).iter().for_each(|name| self.mention(name));
        crate::syntax::named_by_format(&invocation.tokens.to_string()).iter().for_each(|name| self.mention(name));
    }

    fn visit_local(&mut self, local: &syn::Local) {
        local.init.iter().for_each(|init| self.visit_local_init(init));
        self.attributes.clone_from(&local.attrs);
        self.visit_pat(&local.pat);
        self.attributes.clear();
    }

    fn visit_block(&mut self, block: &Block) {
        self.scoped(|search| visit::visit_block(search, block));
    }

    fn visit_expr_closure(&mut self, closure: &syn::ExprClosure) {
        self.scoped(|search| visit::visit_expr_closure(search, closure));
    }

    fn visit_expr_for_loop(&mut self, it: &syn::ExprForLoop) {
        self.visit_expr(&it.expr);
        self.scoped(|search| {
            search.visit_pat(&it.pat);
            search.visit_block(&it.body);
        });
    }

    fn visit_expr_let(&mut self, it: &syn::ExprLet) {
        self.visit_expr(&it.expr);
        self.visit_pat(&it.pat);
    }

    fn visit_expr_if(&mut self, it: &syn::ExprIf) {
        self.scoped(|search| {
            search.visit_expr(&it.cond);
            search.visit_block(&it.then_branch);
        });
        it.else_branch.iter().for_each(|(_, other)| self.visit_expr(other));
    }

    fn visit_arm(&mut self, arm: &syn::Arm) {
        self.scoped(|search| visit::visit_arm(search, arm));
    }
}

/// Uses each parameter that the source uses, even if it folded away, and declares each variable
/// that the source does not.
pub fn mentions(function: &ItemFn) -> TokenStream {
    let (mut search, mut parameters) = (Search::default(), Vec::new());
    for input in &function.sig.inputs {
        if let syn::FnArg::Typed(typed) = input {
            if matches!(&*typed.pat, Pat::Ident(plain) if plain.by_ref.is_none() && plain.subpat.is_none()) {
                parameters.push(search.variables.len());
            }
            search.visit_pat(&typed.pat);
        }
    }
    search.visit_block(&function.block);
    let mention = |(index, Variable { name, attributes, is_used }): (usize, &Variable)| match (
        parameters.contains(&index),
        is_used,
    ) {
        (true, true) => Some(quote!(let _ = &#name;)),
        (false, false) => Some(quote!({ #(#attributes)* let #name = (); })),
        _ => None,
    };
    search.variables.iter().enumerate().filter_map(mention).collect()
}
