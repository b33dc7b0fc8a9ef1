//! Operators on what is not the kernel's scalar, which are left to Rust.

use crate::integer::Integer;
use crate::kernel::evaluate::effects::Action;
use crate::kernel::evaluate::values::{Term, Whole};
use crate::kernel::evaluate::{At, Evaluator, Outcome, Stop};
use crate::kernel::types::Ty;
use crate::kernel::whole_numbers::{has_whole_number, is_of_decimals};
use crate::scalar::Kind;
use crate::syntax::bare_expr;
use quote::quote;
use syn::{BinOp, Expr, ExprUnary, UnOp};

pub(super) fn is_bitwise(operator: &BinOp) -> bool {
    matches!(operator, BinOp::BitAnd(_) | BinOp::BitOr(_) | BinOp::BitXor(_))
}

impl Evaluator<'_> {
    /// An operand, where the other one shows that it need not be the kernel's scalar.
    pub(super) fn beside(&mut self, term: Term, expr: &Expr, (other, other_expr): (&Term, &Expr)) -> Term {
        match other.ty() {
            ty if self.is_other_float(&ty) && is_of_decimals(expr) => Term::opaque(quote!((#expr)), ty),
            _ if self.is_built(other, other_expr) => self.unguessed_by_value(term),
            _ => term,
        }
    }

    /// A guess, or a whole number that a condition has picked, takes the type of an integer beside it.
    pub fn beside_integer(&mut self, term: &Term, other: &Term, at: At) -> Outcome {
        match (term, other) {
            (_, Term::Opaque(_) | Term::Integer(_))
                if self.is_picked_count(term) && other.ty().as_integer_type().is_some() =>
            {
                self.conform(term.clone(), &other.ty(), at)
            }
            (&Term::Integer(Integer { value, ty: None }), _) if self.is_picked_count(other) => {
                Ok(Term::Scalar(self.graph.constant(value), Whole::Exact(None)))
            }
            _ if matches!(other.ty(), Ty::Integer(_)) && self.kernel.signature.scalar.kind == Kind::Float => {
                Ok(self.unguessed(term.clone()))
            }
            _ => Ok(term.clone()),
        }
    }

    /// `!`, of a condition or of an integer's bits. A value of no known type is a condition, unless it `may_be_bits`.
    pub fn complement(&mut self, unary: &ExprUnary, may_be_bits: bool) -> Outcome {
        let term = if self.is_independent(&unary.expr) && has_whole_number(&unary.expr) {
            self.index_term(&unary.expr)?
        } else {
            self.value_as(&unary.expr, &Ty::Bool)?
        };
        if matches!(term.ty(), Ty::Integer(_)) || (may_be_bits && matches!(term, Term::Opaque(_))) {
            let ty = term.ty();
            return self.emit_typed(&term, unary).map(|bits| self.plain_result(&quote!(!#bits), ty));
        }
        match self.conform(term, &Ty::Bool, &unary.expr)? {
            Term::Bool(condition) => Ok(Term::Bool(self.graph.not(condition))),
            _ => Err(Stop::Reported),
        }
    }

    /// An operand of `operator`. Beside `&`, `|` or `^`, a complement may be of any type.
    pub fn operand_of(&mut self, operator: &BinOp, expr: &Expr) -> Outcome {
        match bare_expr(expr) {
            Expr::Unary(unary) if is_bitwise(operator) && matches!(unary.op, UnOp::Not(_)) => {
                match self.is_independent(expr) {
                    true => Ok(self.plain_operand(expr, &Ty::Any)),
                    false => self.complement(unary, true),
                }
            }
            _ => self.value(expr),
        }
    }

    /// Whether a value is of one of the user's types, as `Quat::from_rotation_x(x)` is.
    pub fn is_built(&self, term: &Term, expr: &Expr) -> bool {
        let is_made = matches!(bare_expr(expr), Expr::Call(_) | Expr::Struct(_));
        matches!(term, Term::Opaque(it) if matches!(it.ty, Ty::Opaque(_)) || (is_made && matches!(it.ty, Ty::Any)))
            && !self.frame.is_differentiated
    }

    /// An operation on something opaque keeps its type only if that is a number.
    pub fn plain_result(&mut self, tokens: &proc_macro2::TokenStream, like: Ty) -> Term {
        let value = self.hold(tokens, Action::Check);
        self.facts.rounded.extend((!matches!(like, Ty::Integer(_))).then_some(value.node));
        let ty = Some(like).filter(|ty| matches!(ty, Ty::Integer(_)) || self.is_other_float(ty));
        self.opaque_value(value, ty.unwrap_or(Ty::Any))
    }

    /// Whether Rust is left to apply an operator, because neither side is for the kernel to compute.
    pub(super) fn is_plain(&self, [a, b]: [&Term; 2]) -> bool {
        let with = |opaque: &Term, other: &Term| match (opaque, opaque.ty()) {
            (Term::Opaque(_), Ty::Opaque(_)) => {
                matches!(other, Term::Scalar(..) | Term::Opaque(_) | Term::Array(_, Some(_)))
            }
            (Term::Opaque(_), Ty::Integer(_)) => matches!(other, Term::Opaque(_)) || self.as_integer(other).is_some(),
            (Term::Opaque(_), _) => matches!(other, Term::Opaque(_) | Term::Integer(_)),
            _ => false,
        };
        with(a, b) || with(b, a)
    }

    pub fn plain_operation(&mut self, operator: &BinOp, [(a, left), (b, right)]: [(&Term, At); 2]) -> Outcome {
        let is_integer = |it: &Term| matches!(it, Term::Opaque(it) if matches!(it.ty, Ty::Integer(_)));
        let like = match b.ty() {
            _ if is_integer(a) => a.ty(),
            ty if self.is_other_float(&ty) && !self.is_other_float(&a.ty()) => Ty::Any,
            ty => ty,
        };
        // A number takes the other side's type, unless it is shifted.
        let count = |it: &Term| if matches!(like, Ty::Integer(_)) { self.as_count(it) } else { it.clone() };
        let shifted = self.typed_integer(a).filter(|_| matches!(operator, BinOp::Shl(_) | BinOp::Shr(_)));
        let (first, second) = (shifted.map_or_else(|| count(a), Term::Integer), count(b));
        let like = if shifted.is_some() { first.ty() } else { like };
        let first = if shifted.is_some() { self.emit_typed(&first, left)? } else { self.emit_moved(first, left)? };
        let second = self.emit_moved(second, right)?;
        Ok(self.plain_result(&quote!(#first #operator #second), like))
    }
}
