//! Expressions that owe nothing to the kernel, and so stay as they are written.

use super::Action;
use crate::kernel::evaluate::mathematics::Kind;
use crate::kernel::evaluate::values::Term;
use crate::kernel::evaluate::{Evaluator, Outcome};
use crate::kernel::legacy::SharedNames;
use crate::kernel::purity;
use crate::kernel::types::Ty;
use crate::kernel::whole_numbers::warn_of_truncation;
use crate::syntax::{bare_expr, bare_place, identifiers, named_by_format, text};
use proc_macro2::TokenStream;
use quote::quote;
use syn::visit::{self, Visit};
use syn::{Expr, ExprCall, ExprPath, ExprStruct, Macro};

/// Looks for something in an expression that the kernel defines.
struct Search<'a> {
    evaluator: &'a Evaluator<'a>,
    shared: SharedNames,
    found: bool,
}

impl Visit<'_> for Search<'_> {
    fn visit_expr(&mut self, expr: &Expr) {
        if !self.found {
            self.found = match expr {
                // A library leaves only its scalar's constants to Rust.
                Expr::Path(it) if self.evaluator.is_in_library() => {
                    !text(it).starts_with(&format!("{}::", text(&self.evaluator.kernel.signature.scalar.ty)))
                }
                Expr::Struct(_) => self.evaluator.is_in_library(),
                _ => matches!(expr, Expr::Try(_) | Expr::Return(_)),
            };
            visit::visit_expr(self, expr);
        }
    }

    fn visit_expr_path(&mut self, path: &ExprPath) {
        self.found |= path.path.get_ident().is_some_and(|name| self.evaluator.names.scope.contains(name))
            || self.evaluator.kernel.module.defines(&path.path);
        visit::visit_expr_path(self, path);
    }

    fn visit_expr_struct(&mut self, literal: &ExprStruct) {
        self.found |= self.evaluator.kernel.module.defines(&literal.path);
        visit::visit_expr_struct(self, literal);
    }

    fn visit_type_path(&mut self, ty: &syn::TypePath) {
        self.found |= ty.path.get_ident().is_some_and(|name| self.evaluator.names.scope.contains(name));
        visit::visit_type_path(self, ty);
    }

    fn visit_expr_call(&mut self, call: &ExprCall) {
        self.found |= self.evaluator.function_named(&call.func).is_some_and(|(_, kind)| {
            kind == Kind::Reserved
                || (kind == Kind::Sign && self.shared.has_signs)
                || call.args.iter().any(|argument| self.shared.is_claimed_by(argument))
        });
        visit::visit_expr_call(self, call);
    }

    fn visit_macro(&mut self, invocation: &Macro) {
        let scope = &self.evaluator.names.scope;
        self.found |= identifiers(invocation.tokens.clone()).iter().any(|name| scope.contains(name));
        // A format string can name a variable too. Of those, the generated code has only the unchanged parameters.
        let names = named_by_format(&invocation.tokens.to_string());
        self.found |= names.iter().any(|name| scope.latest(name).is_some() && !self.evaluator.is_first_value(name));
    }
}

impl Evaluator<'_> {
    pub fn is_independent(&self, expr: &Expr) -> bool {
        let mut search = Search { evaluator: self, shared: self.shared_names(), found: false };
        search.visit_expr(expr);
        !search.found
    }

    /// Whether the expression is a constant or call that owes nothing to the kernel.
    pub fn is_foreign(&self, expr: &Expr) -> bool {
        match bare_expr(expr) {
            Expr::Unary(unary) if !matches!(unary.op, syn::UnOp::Deref(_)) => false,
            Expr::MethodCall(_) | Expr::Field(_) | Expr::Unary(_) if self.is_of_library(expr) => false,
            Expr::MethodCall(call) if self.shared_names().evaluates(call) => false,
            Expr::Path(_)
            | Expr::Index(_)
            | Expr::Field(_)
            | Expr::Call(_)
            | Expr::MethodCall(_)
            | Expr::Cast(_)
            | Expr::Unary(_)
            | Expr::Struct(_)
            | Expr::Const(_) => self.is_independent(expr),
            _ => false,
        }
    }

    pub fn plain_rust(&mut self, expr: &Expr) -> TokenStream {
        if !self.kernel.signature.scalar.is_integer() {
            self.effects.templates.add_warning(warn_of_truncation(expr));
        }
        self.qualified(expr)
    }

    pub fn shared_names(&self) -> SharedNames {
        SharedNames::new(self.kernel.signature, &self.frame.result)
    }

    pub fn has_effects(&self, expr: &Expr) -> bool {
        purity::has_effects(expr, &self.kernel.signature.scalar)
    }

    pub fn pass_through(&mut self, expr: &Expr, hint: &Ty) -> Outcome {
        let action = match bare_expr(expr) {
            _ if self.has_effects(expr) => Action::Call,
            Expr::Call(_) | Expr::MethodCall(_) => Action::KnownCall,
            _ => Action::Read,
        };
        let tokens = self.with_temporaries_held(expr);
        let result = self.result(&tokens, hint, action, false, expr)?;
        // A derivative has to know the generic spellings of these two, to see a tie or a chosen zero.
        if let (true, Term::Scalar(value, _), Expr::Call(call)) = (self.graph.differentiates, &result, bare_expr(expr))
            && purity::is_known_function(&call.func, &self.kernel.signature.scalar)
            && let Some(number) = ["::zero", "::one"].iter().position(|name| text(&call.func).ends_with(name))
        {
            self.graph.note_decimal(*value, number as f64);
        }
        Ok(result)
    }

    /// Such an expression as an opaque value. It is evaluated here if it has effects.
    pub fn plain_operand(&mut self, expr: &Expr, ty: &Ty) -> Term {
        let tokens = self.with_temporaries_held(expr);
        if self.has_effects(expr) {
            let value = self.hold(&tokens, Action::Call);
            return self.opaque_value(value, ty.clone());
        }
        Term::opaque(if is_atom(expr) { tokens } else { quote!((#tokens)) }, ty.clone())
    }

    /// Its tokens. In `lock().get()`, the guard gets a variable, so that it lasts until its statement ends.
    fn with_temporaries_held(&mut self, expr: &Expr) -> TokenStream {
        let mut outer = bare_place(expr).clone();
        let mut operands = purity::operands(&mut outer);
        let scalar = &self.kernel.signature.scalar;
        let Some(last) =
            operands.iter_mut().rposition(|(operand, is_place)| purity::leaves_temporary(operand, *is_place, scalar))
        else {
            return self.plain_rust(expr);
        };
        // What comes before it has to stay before it.
        for (operand, is_place) in operands.drain(..=last).filter(|(operand, _)| purity::has_effects(operand, scalar)) {
            let mut tokens = self.with_temporaries_held(operand);
            let stays = match bare_place(operand) {
                Expr::Field(_) | Expr::Index(_) | Expr::Unary(_) => is_place,
                other => matches!(other, Expr::Reference(_)),
            };
            if !stays {
                let value = self.hold(&tokens, Action::Call);
                tokens = self.variable_of(value, Ty::Any).tokens;
            }
            *operand = Expr::Verbatim(tokens);
        }
        let tokens = self.plain_rust(&outer);
        if is_atom(&outer) { tokens } else { quote!((#tokens)) }
    }
}

/// Whether it can be an operand with no brackets around it.
fn is_atom(expr: &Expr) -> bool {
    matches!(
        expr,
        Expr::Path(_) | Expr::Field(_) | Expr::Index(_) | Expr::Call(_) | Expr::MethodCall(_) | Expr::Paren(_)
    )
}
