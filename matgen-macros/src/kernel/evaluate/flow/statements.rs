//! Blocks, `let` and `for`.

use crate::integer::literal_value;
use crate::kernel::evaluate::effects::Action;
use crate::kernel::evaluate::names::{implied_type, some_pattern};
use crate::kernel::evaluate::values::Term;
use crate::kernel::evaluate::{Evaluator, Outcome, Stop, fail};
use crate::kernel::purity;
use crate::kernel::types::Ty;
use crate::syntax::{bare_expr, bare_type};
use proc_macro2::TokenStream;
use quote::{ToTokens, quote, quote_spanned};
use syn::{Block, Expr, ExprForLoop, Item, ItemConst, Local, Pat, Stmt, Type};

impl Evaluator<'_> {
    pub fn block(&mut self, block: &Block, hint: &Ty) -> Outcome {
        let mark = self.names.scope.mark();
        let outcome = self.dropping(&Closing(block), |e| e.statements(block, hint));
        self.names.scope.restore(mark);
        outcome
    }

    fn statements(&mut self, block: &Block, hint: &Ty) -> Outcome {
        // As in Rust, a constant is known throughout its block.
        let constants =
            block.stmts.iter().filter_map(|it| if let Stmt::Item(Item::Const(it)) = it { Some(it) } else { None });
        self.constants(constants.collect())?;
        let errors = self.report.count();
        for (index, statement) in block.stmts.iter().enumerate() {
            let is_last = index + 1 == block.stmts.len();
            let outcome = match statement {
                Stmt::Local(local) => self.local(local),
                Stmt::Item(Item::Const(_)) => Ok(()),
                Stmt::Expr(expr, None) if is_last => return self.expr(expr, hint),
                Stmt::Expr(expr, semicolon) => self.effect(expr, semicolon.as_ref().filter(|_| is_last)),
                Stmt::Item(Item::Fn(it)) => {
                    fail(it.sig.fn_token, "write a closure, or put both functions in a module with `#[kernel]`")
                }
                _ => fail(
                    statement,
                    "a kernel cannot evaluate this; do it outside, or in a function that the kernel calls",
                ),
            };
            match self.report(outcome) {
                Ok(()) | Err(Stop::Reported) => {}
                Err(stop) => return Err(stop),
            }
        }
        match hint {
            _ if self.report.count() > errors => Err(Stop::Reported),
            _ if matches!(hint, Ty::Any) || hint.is_unit() => Ok(Term::unit()),
            _ => fail(Closing(block), "this block needs a result; end it with an expression and no `;`"),
        }
    }

    /// An expression as a statement. `semicolon` is its own, if it ends the block.
    fn effect(&mut self, expr: &Expr, semicolon: Option<&syn::token::Semi>) -> Outcome<()> {
        let (moment, writes) = (self.graph.moment(), self.places.slots.write_count());
        let mut is_unit = false;
        self.dropping(expr, |e| {
            is_unit = e.expr(expr, &Ty::unit())?.is_unit();
            Ok(Term::unit())
        })?;
        match (bare_expr(expr), semicolon) {
            (Expr::Try(_), _) => Ok(()),
            _ if is_unit || moment != self.graph.moment() || writes != self.places.slots.write_count() => Ok(()),
            (_, Some(semicolon)) => fail(semicolon, "this `;` throws the result away; remove it"),
            (Expr::Call(_) | Expr::MethodCall(_), _) => {
                fail(expr, "this call only gives its result; bind that with `let`, or assign it")
            }
            _ => fail(expr, "nothing uses this value; bind it with `let`, or assign it"),
        }
    }

    /// Declares each constant once those that it names are known.
    fn constants(&mut self, mut waiting: Vec<&ItemConst>) -> Outcome<()> {
        while !waiting.is_empty() {
            let names: Vec<_> = waiting.iter().map(|it| &it.ident).collect();
            let is_ready =
                |ItemConst { ty, expr, .. }: &&ItemConst| !crate::syntax::mentions(quote!(#ty #expr), &names);
            let Some(next) = waiting.iter().position(is_ready) else {
                return fail(&waiting[0].ident, "this constant is defined by itself");
            };
            let ItemConst { ident, ty, expr, .. } = waiting.remove(next);
            self.names.constants.push(ident.to_string());
            let term = self.constant(ty, expr);
            self.define(&syn::parse_quote!(#ident), term)?;
        }
        Ok(())
    }

    pub fn constant(&mut self, written: &Type, expr: &Expr) -> Outcome {
        match self.resolve(written)? {
            Ty::Integer(_) if !self.is_foreign(expr) => {
                let term = self.index_term(expr)?;
                self.annotated(term, written, expr)
            }
            ty @ Ty::Opaque(_) if self.is_independent(expr) => {
                Ok(Term::opaque(quote!((const { let value: #written = #expr; value })), ty))
            }
            ty => self.typed(expr, &ty).and_then(|term| self.rounded_constant(term.stated(), expr)),
        }
    }

    fn local(&mut self, local: &Local) -> Outcome<()> {
        let (pattern, annotation) = match &local.pat {
            Pat::Type(typed) => (&*typed.pat, Some(&*typed.ty)),
            pattern => (pattern, None),
        };
        let Some(init) = &local.init else {
            return self.define(pattern, fail(local, "write `let name = value;`"));
        };
        if init.diverge.is_some() {
            self.require_new_names(pattern)?;
        }
        let initialise = |e: &mut Self| {
            let term = match annotation {
                Some(annotation) => e.initialiser(&init.expr, annotation)?,
                None => e.expr(&init.expr, &implied_type(pattern))?,
            };
            Ok(if matches!(pattern, Pat::Wild(_)) { Term::unit() } else { term })
        };
        let mut value =
            if keeps_temporaries(&init.expr) { initialise(self) } else { self.dropping(&init.expr, initialise) };
        if let (Ok(Term::Opaque(place)), Expr::Field(_)) = (&value, bare_expr(&init.expr)) {
            // This has rustc check a place that may never be used.
            self.hold(&place.tokens, Action::Read);
        }
        if let (Some((_, otherwise)), Some(inner)) = (&init.diverge, some_pattern(pattern)) {
            value = value.and_then(|option| self.unwrap_or_leave(&option, otherwise, &init.expr));
            return self.define(inner, value);
        }
        self.define(pattern, value)
    }

    fn initialiser(&mut self, expr: &Expr, annotation: &Type) -> Outcome {
        let ty = self.resolve(if let Type::Reference(it) = bare_type(annotation) { &it.elem } else { annotation })?;
        let term = if matches!(ty, Ty::Integer(_)) && literal_value(expr).is_some() {
            self.index_term(expr)?
        } else {
            self.expr(expr, &ty)?
        };
        self.annotated(term, annotation, expr)
    }

    pub fn for_loop(&mut self, it: &ExprForLoop) -> Outcome {
        if let Some(label) = &it.label {
            return fail(
                label,
                "a kernel's loops have no labels; put the inner one in a closure, and `return` from that",
            );
        }
        let source = if self.is_foreign(&it.expr) { self.base(&it.expr)? } else { self.expr(&it.expr, &Ty::Any)? };
        let (mark, errors) = (self.names.scope.mark(), self.report.count());
        for item in self.items(source, &it.expr)? {
            let outcome = self.dropping(&it.for_token, |e| {
                let item = e.next_item(item)?;
                e.bind(&it.pat, item).and_then(|()| e.block(&it.body, &Ty::unit()))
            });
            self.names.scope.restore(mark);
            match outcome {
                // One mistake would be repeated at each turn.
                Ok(_) if self.report.count() > errors => return Err(Stop::Reported),
                Ok(term) if !term.is_unit() => {
                    return fail(it.body.stmts.last(), "nothing uses this value; assign it, like `sum += ...;`");
                }
                Ok(_) | Err(Stop::Jump { leaves: false, .. }) => self.spend(1, &it.for_token)?,
                Err(Stop::Jump { .. }) => break,
                Err(stop) => return Err(stop),
            }
        }
        Ok(Term::unit())
    }
}

/// A block's closing brace, for a message to point at.
struct Closing<'b>(&'b Block);

impl ToTokens for Closing<'_> {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        tokens.extend(quote_spanned!(self.0.brace_token.span.close()=> ;));
    }
}

/// Whether a `let` of this keeps its temporaries until its block ends. Rust does that for a borrow. A view
/// of a temporary would not compile otherwise.
fn keeps_temporaries(expr: &Expr) -> bool {
    match bare_expr(expr) {
        Expr::MethodCall(call) => purity::is_view(&call.method.to_string()),
        Expr::Struct(literal) => literal.fields.iter().any(|field| keeps_temporaries(&field.expr)),
        Expr::Tuple(syn::ExprTuple { elems, .. }) | Expr::Array(syn::ExprArray { elems, .. }) => {
            elems.iter().any(keeps_temporaries)
        }
        other => matches!(other, Expr::Reference(_)),
    }
}
