//! Sends each kind of expression to the part that evaluates it.

use super::values::Term;
use super::{Evaluator, Outcome, fail};
use crate::integer::literal_value;
use crate::kernel::limits::MAX_NESTING;
use crate::kernel::types::{Ty, dimension};
use crate::kernel::whole_numbers::is_of_decimals;
use crate::syntax::bare_expr;
use quote::{ToTokens, quote};
use syn::{Expr, UnOp};

impl Evaluator<'_> {
    /// The value, and not a `&mut` to it.
    pub fn value(&mut self, expr: &Expr) -> Outcome {
        self.value_as(expr, &Ty::Any)
    }

    /// `hint` is the type of an expression that passes through, which has none of its own.
    pub fn value_as(&mut self, expr: &Expr, hint: &Ty) -> Outcome {
        let term = self.expr(expr, hint)?;
        self.referent(term, expr)
    }

    /// An item of an array, or the contents of an `Option`. A `&mut` stays one, except for a bare name of a scalar,
    /// which a kernel may write for its value.
    pub fn item(&mut self, expr: &Expr, hint: &Ty) -> Outcome {
        let term = self.expr(expr, hint)?;
        let is_value = match &term {
            Term::Mutable(place) if matches!(bare_expr(expr), Expr::Path(_)) => {
                matches!(self.peek(place, expr)?, Term::Scalar(..))
            }
            _ => false,
        };
        if is_value { self.referent(term, expr) } else { Ok(term) }
    }

    pub fn typed(&mut self, expr: &Expr, ty: &Ty) -> Outcome {
        let term = self.value_as(expr, ty)?;
        self.conform(term, ty, expr)
    }

    pub fn expr(&mut self, expr: &Expr, hint: &Ty) -> Outcome {
        let term = self.at_site(expr, |e| e.unchecked_expr(expr, hint))?;
        let (size, depth) = term.measure();
        if depth > MAX_NESTING {
            return fail(expr, format!("a value nests at most {MAX_NESTING} deep; return its parts side by side"));
        }
        self.spend(size / 2, expr)?;
        self.require_fit(expr)?;
        Ok(term)
    }

    fn unchecked_expr(&mut self, expr: &Expr, hint: &Ty) -> Outcome {
        match expr {
            Expr::Paren(inner) => self.expr(&inner.expr, hint),
            Expr::Group(inner) => self.expr(&inner.expr, hint),
            Expr::Reference(it) => self.reference(it, hint),
            Expr::Block(it) if it.label.is_none() => self.block(&it.block, hint),
            Expr::Lit(_) | Expr::Unary(_) if matches!(hint, Ty::Integer(_)) && literal_value(expr).is_some() => {
                self.index_term(expr)
            }
            _ if self.is_other_float(hint) && is_of_decimals(expr) => {
                let ty = hint.tokens(&self.kernel.signature.scalar.ty);
                Ok(Term::opaque(quote!(::core::convert::identity::<#ty>(#expr)), hint.clone()))
            }
            Expr::Lit(literal) => self.literal(literal, false),
            Expr::Binary(binary) => self.binary(binary, hint),
            Expr::Unary(unary) if matches!(unary.op, UnOp::Neg(_)) => match bare_expr(&unary.expr) {
                Expr::Lit(literal) => self.literal(literal, true),
                _ => self.negation(unary, hint),
            },
            Expr::Unary(unary) if matches!(unary.op, UnOp::Not(_)) => self.complement(unary, false),
            Expr::Tuple(it) => {
                Ok(Term::tuple(self.each(it.elems.iter().enumerate(), |e, (k, item)| e.expr(item, &hint.item(k)))?))
            }
            Expr::Array(array) => self.array(array, hint),
            Expr::Repeat(repeat) => self.repeat(repeat, hint),
            Expr::Range(range) => self.range(range),
            Expr::Try(attempt) => self.attempt(attempt, hint),
            Expr::If(it) => self.if_else(it, hint),
            Expr::Match(it) => self.matching(it, hint),
            Expr::Macro(it) => self.invocation(&it.mac),
            Expr::ForLoop(it) => self.for_loop(it),
            Expr::Return(_) | Expr::Break(_) | Expr::Continue(_) => self.jump(expr),
            Expr::Assign(it) => self.assignment(it),
            Expr::Closure(closure) => self.closure(closure),
            Expr::While(_) | Expr::Loop(_) => fail(
                first_token(expr),
                "a kernel's loops are unrolled; write `for` over a constant range, or loop in a plain function, which in a module says `#[kernel(skip)]`",
            ),
            _ => self.named(expr, hint),
        }
    }

    /// An expression that may name something of the kernel's, of its module's, or of the user's.
    fn named(&mut self, expr: &Expr, hint: &Ty) -> Outcome {
        if let Some(term) = self.constructor(expr, hint)? {
            return Ok(term);
        }
        match expr {
            _ if self.is_foreign(expr) => self.pass_through(expr, hint),
            Expr::Path(_) | Expr::Index(_) | Expr::Field(_) | Expr::Unary(_) => self.part(expr),
            Expr::Call(call) => self.call(call, hint),
            Expr::MethodCall(call) => self.method_call(call, hint),
            Expr::Cast(cast) => self.cast(cast),
            Expr::Struct(literal) => self.struct_literal(literal, hint),
            _ => fail(expr, "a kernel cannot evaluate this; do it outside, or in a function that the kernel calls"),
        }
    }

    fn array(&mut self, array: &syn::ExprArray, hint: &Ty) -> Outcome {
        dimension(Some(array.elems.len() as i128), array)?;
        Ok(Term::array(self.each(&array.elems, |e, item| e.item(item, &hint.item(0)))?))
    }

    fn repeat(&mut self, repeat: &syn::ExprRepeat, hint: &Ty) -> Outcome {
        let item = self.value_as(&repeat.expr, &hint.item(0)).map(|item| self.settled_for_binding(item))?;
        let length = dimension(self.integer(&repeat.len)?.map(|it| it.value), &repeat.len)?;
        self.spend(item.measure().0 * length, repeat)?;
        Ok(Term::array(vec![item; length]))
    }
}

fn first_token(expr: &Expr) -> Option<proc_macro2::TokenTree> {
    expr.to_token_stream().into_iter().next()
}
