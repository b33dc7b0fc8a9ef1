//! Constants and calls on scalars, which pass through to the generated code.

use super::evaluate::{Evaluator, Outcome, fail};
use super::functions::{FUNCTIONS, builtin};
use super::scope::Scope;
use super::signature::{describe, shape_type};
use super::whole_numbers::{has_whole_number, takes_scalars, warn_of_truncation};
use crate::graph::{Routine, Value};
use crate::print::External;
use crate::scalar::Kind;
use crate::syntax::{bare_expr, identifiers, text};
use crate::tree::{Shape, Tree};
use proc_macro2::{Group, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use std::collections::HashMap;
use syn::visit::{self, Visit};
use syn::{Expr, ExprCall, ExprMethodCall, ExprPath, Macro};

/// Stands for an argument in a stored expression.
const HOLE: &str = "__matgen_argument";

/// The expressions that pass through, each with its type. Equal text is one entry.
#[derive(Default)]
pub struct Externals {
    templates: Vec<(TokenStream, TokenStream)>,
    ids: HashMap<String, usize>,
    pub warnings: TokenStream,
}

impl Externals {
    /// The names that the expressions refer to.
    pub fn names(&self) -> impl Iterator<Item = String> {
        self.templates.iter().flat_map(|(template, _)| identifiers(template.clone())).map(|name| name.to_string())
    }

    fn intern(&mut self, template: TokenStream, ty: TokenStream) -> usize {
        *self.ids.entry(format!("{template}: {ty}")).or_insert_with(|| {
            self.templates.push((template, ty));
            self.templates.len() - 1
        })
    }
}

impl External for Externals {
    fn print(&self, id: usize, args: Vec<TokenStream>) -> (TokenStream, TokenStream) {
        let (template, ty) = self.templates[id].clone();
        (fill(template, &mut args.into_iter()), ty)
    }
}

fn fill(template: TokenStream, args: &mut std::vec::IntoIter<TokenStream>) -> TokenStream {
    let fill_token = |token| match token {
        TokenTree::Ident(ident) if ident == HOLE => args.next().unwrap_or_default(),
        TokenTree::Group(group) if args.len() > 0 => {
            let mut filled = Group::new(group.delimiter(), fill(group.stream(), args));
            filled.set_span(group.span());
            filled.into_token_stream()
        }
        other => other.into(),
    };
    template.into_iter().map(fill_token).collect()
}

/// Looks for a kernel variable or function in an expression.
struct Search<'a> {
    scope: &'a Scope,
    found: bool,
}

impl Visit<'_> for Search<'_> {
    fn visit_expr_path(&mut self, path: &ExprPath) {
        self.found |= path.path.get_ident().is_some_and(|name| self.scope.contains(name));
    }

    fn visit_expr_call(&mut self, call: &ExprCall) {
        self.found |= builtin(call).is_some();
        visit::visit_expr_call(self, call);
    }

    fn visit_macro(&mut self, invocation: &Macro) {
        self.found |= identifiers(invocation.tokens.clone()).iter().any(|name| self.scope.contains(name));
    }
}

impl Evaluator<'_> {
    fn is_independent(&self, expr: &Expr) -> bool {
        let mut search = Search { scope: &self.scope, found: false };
        search.visit_expr(expr);
        !search.found
    }

    /// Whether the expression is a constant or call that owes nothing to the kernel.
    pub fn is_foreign(&self, expr: &Expr) -> bool {
        match bare_expr(expr) {
            Expr::Call(call) if text(&call.func) == "Some" => false,
            Expr::Unary(unary) if !matches!(unary.op, syn::UnOp::Deref(_)) => false,
            Expr::Path(_)
            | Expr::Index(_)
            | Expr::Field(_)
            | Expr::Call(_)
            | Expr::MethodCall(_)
            | Expr::Cast(_)
            | Expr::Unary(_)
            | Expr::Const(_) => self.is_independent(expr),
            _ => false,
        }
    }

    pub fn pass_through(&mut self, expr: &Expr, shape: &Shape) -> Tree<Value> {
        let template = self.plain_rust(expr);
        self.external(template, Vec::new(), shape)
    }

    fn plain_rust(&mut self, expr: &Expr) -> TokenStream {
        if !self.signature.scalar.is_integer() {
            self.externals.warnings.extend(warn_of_truncation(expr));
        }
        expr.to_token_stream()
    }

    /// Whether whole numbers are scalars in a call of this name. Another crate's type may have a
    /// `clamp` that takes integers.
    fn is_scalar_function(&self, callee: &dyn ToTokens) -> bool {
        let (scalar, path) = (&self.signature.scalar, text(&callee.to_token_stream()));
        let name = path.strip_prefix(&format!("{}::", text(&scalar.ty))).unwrap_or(&path);
        (scalar.kind == Kind::Float || self.signature.is_generic) && takes_scalars(name)
    }

    fn external(&mut self, template: TokenStream, args: Vec<Tree<Value>>, shape: &Shape) -> Tree<Value> {
        let id = self.externals.intern(template, shape_type(shape, &self.signature.scalar.ty));
        self.graph.call(Routine::External(id), args, shape)
    }

    /// An argument's part of the template. One that owes nothing to the kernel stays as written,
    /// because it may have another type, as the 2 in `x.powi(2)` does.
    fn argument(
        &mut self,
        expr: &Expr,
        args: &mut Vec<Tree<Value>>,
        callee: &dyn ToTokens,
        takes_scalars: bool,
    ) -> Outcome<TokenStream> {
        if self.is_independent(expr) && !(takes_scalars && has_whole_number(expr)) {
            return Ok(self.plain_rust(expr));
        }
        let value = self.value(expr)?;
        if value.depth() > 0 {
            let name = text(&callee.to_token_stream());
            let advice =
                match FUNCTIONS.iter().find(|it| it.name == name || (it.name, name.as_str()) == ("det", "determinant"))
                {
                    Some(function) => format!("write `{}`", function.usage()),
                    None => format!(
                        "the matrix functions are {}",
                        FUNCTIONS.each_ref().map(|it| format!("`{}`", it.name)).join(", ")
                    ),
                };
            return fail(
                callee,
                format!("only calls on scalars pass through, and `{name}` is given {}; {advice}", describe(&value)),
            );
        }
        args.push(value);
        let hole = quote::format_ident!("{HOLE}");
        Ok(if matches!(bare_expr(expr), Expr::Reference(_)) { quote!((&#hole)) } else { quote!(#hole) })
    }

    fn arguments<'e>(
        &mut self,
        exprs: impl Iterator<Item = &'e Expr>,
        callee: &dyn ToTokens,
        is_method: bool,
    ) -> Outcome<(Vec<TokenStream>, Vec<Tree<Value>>)> {
        // A plain `max(x, 2)` is the user's own function.
        let is_scalars_own = is_method || text(&callee.to_token_stream()).contains("::");
        let (mut args, takes_scalars) = (Vec::new(), is_scalars_own && self.is_scalar_function(callee));
        let parts = exprs.map(|expr| self.argument(expr, &mut args, callee, takes_scalars)).collect::<Outcome<_>>()?;
        Ok((parts, args))
    }

    pub fn function_call(&mut self, call: &ExprCall, shape: &Shape) -> Outcome {
        let function = &call.func;
        if text(function) == "Some" {
            return fail(function, "`Some` goes only around the result of a kernel that returns an `Option`");
        }
        if !self.is_independent(function) {
            return fail(function, "this is a value, not a function; multiply with `*`");
        }
        let (parts, args) = self.arguments(call.args.iter(), function, false)?;
        Ok(self.external(quote!(#function(#(#parts),*)), args, shape))
    }

    pub fn method_call(&mut self, call: &ExprMethodCall, shape: &Shape) -> Outcome {
        let (method, generics) = (&call.method, &call.turbofish);
        if method == "clone" && call.args.is_empty() {
            return self.value(&call.receiver);
        }
        let (parts, args) = self.arguments([&*call.receiver].into_iter().chain(&call.args), method, true)?;
        let (receiver, parts) = (&parts[0], &parts[1..]);
        Ok(self.external(quote!(#receiver.#method #generics(#(#parts),*)), args, shape))
    }
}
