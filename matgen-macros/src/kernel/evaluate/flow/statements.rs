//! Blocks, `let`, assignment and `for`.

use crate::kernel::evaluate::names::{implied_type, some_pattern};
use crate::kernel::evaluate::values::Term;
use crate::kernel::evaluate::{Evaluator, Outcome, Stop, fail};
use crate::kernel::types::Ty;
use crate::syntax::{bare_expr, bare_type};
use quote::{quote, quote_spanned};
use syn::{Block, Expr, ExprAssign, ExprForLoop, Item, ItemConst, Local, Pat, Stmt, Type};

impl Evaluator<'_> {
    pub fn block(&mut self, block: &Block, hint: &Ty) -> Outcome {
        let mark = self.names.scope.mark();
        let outcome = self.statements(block, hint);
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
                _ => fail(statement, "a kernel has no effects but its assignments; do this outside it"),
            };
            match self.report(outcome) {
                Ok(()) | Err(Stop::Reported) => {}
                Err(stop) => return Err(stop),
            }
        }
        match hint {
            _ if self.report.count() > errors => Err(Stop::Reported),
            Ty::Any => Ok(Term::unit()),
            Ty::Tuple(items) if items.is_empty() => Ok(Term::unit()),
            _ => fail(
                quote_spanned!(block.brace_token.span.close()=> ;),
                "this block needs a result; end it with an expression and no `;`",
            ),
        }
    }

    /// An expression as a statement. `semicolon` is its own, if it ends the block.
    fn effect(&mut self, expr: &Expr, semicolon: Option<&syn::token::Semi>) -> Outcome<()> {
        let term = self.expr(expr, &Ty::Any)?;
        match (bare_expr(expr), semicolon) {
            (Expr::Try(_), _) => Ok(()),
            _ if matches!(&term, Term::Tuple(items) if items.is_empty()) => Ok(()),
            (Expr::Call(_) | Expr::MethodCall(_), _) if semicolon.is_none() || matches!(term, Term::Opaque(_)) => fail(
                expr,
                "a kernel's calls are pure, so this one does nothing; bind its result, or make the call outside",
            ),
            (_, Some(semicolon)) => fail(semicolon, "this `;` throws the result away; remove it"),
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
            ty => self.typed(expr, &ty),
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
        let mut value = match annotation {
            Some(annotation) => self.initialiser(&init.expr, annotation),
            None => self.expr(&init.expr, &implied_type(pattern)),
        };
        if let (Ok(Term::Opaque(place)), Expr::Field(_)) = (&value, bare_expr(&init.expr)) {
            self.effects.templates.check_place(&place.tokens);
        }
        if let (Some((_, otherwise)), Some(inner)) = (&init.diverge, some_pattern(pattern)) {
            value = value.and_then(|option| self.unwrap_or_leave(&option, otherwise, &init.expr));
            return self.define(inner, value);
        }
        self.define(pattern, value)
    }

    fn initialiser(&mut self, expr: &Expr, annotation: &Type) -> Outcome {
        let ty = self.resolve(if let Type::Reference(it) = bare_type(annotation) { &it.elem } else { annotation })?;
        let term = if matches!(ty, Ty::Integer(_)) && crate::syntax::integer_value(expr, &|_| None).is_some() {
            self.index_term(expr)?
        } else {
            self.expr(expr, &ty)?
        };
        self.annotated(term, annotation, expr)
    }

    pub fn assignment(&mut self, assignment: &ExprAssign) -> Outcome {
        let is_whole = !matches!(bare_expr(&assignment.left), Expr::Tuple(_) | Expr::Array(_) | Expr::Infer(_));
        let old = if is_whole { Some(self.target(&assignment.left)?) } else { None };
        let term = match old.map(|place| self.referent(Term::Mutable(place.into()), &assignment.left)).transpose()? {
            // The macro cannot see the type, and the value owes nothing to the kernel.
            Some(Term::Opaque(_))
                if self.is_independent(&assignment.right)
                    && !matches!(*assignment.right, Expr::Array(_) | Expr::Repeat(_)) =>
            {
                let tokens = self.plain_rust(&assignment.right);
                Term::opaque(quote!((#tokens)), Ty::Any)
            }
            old => self.value_as(&assignment.right, &old.map_or(Ty::Any, |old| old.ty()))?,
        };
        self.assign_to(&assignment.left, term, &assignment.right).map(|()| Term::unit())
    }

    /// The place on the left of `=`. A `&mut` variable there needs its `*`, as in Rust.
    pub fn target(&mut self, expr: &Expr) -> Outcome<crate::kernel::evaluate::places::Place> {
        if let Expr::Path(path) = bare_expr(expr)
            && let Some(name) = path.path.get_ident().filter(|name| self.names.scope.contains(name))
            && matches!(self.part(bare_expr(expr))?, Term::Mutable(_))
        {
            return fail(expr, format!("`{name}` is a `&mut`; write `*{name}`"));
        }
        self.place(expr)
    }

    fn assign_to(&mut self, left: &Expr, term: Term, at: &Expr) -> Outcome<()> {
        match (bare_expr(left), &term) {
            (Expr::Infer(_), _) => Ok(()),
            (Expr::Tuple(syn::ExprTuple { elems, .. }), Term::Tuple(parts))
            | (Expr::Array(syn::ExprArray { elems, .. }), Term::Array(parts, _))
                if elems.len() == parts.len() =>
            {
                self.require_rows(&term, left)?;
                elems.iter().zip(parts.iter()).try_for_each(|(left, part)| self.assign_to(left, part.clone(), at))
            }
            (Expr::Tuple(_) | Expr::Array(_), _) => {
                fail(left, format!("this pattern does not fit {}", term.describe()))
            }
            _ => self.target(left).and_then(|place| self.assign(&place, term, at)),
        }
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
            let outcome = self.bind(&it.pat, item).and_then(|()| self.block(&it.body, &Ty::Any));
            self.names.scope.restore(mark);
            match outcome {
                // One mistake would be repeated at each turn.
                Ok(_) if self.report.count() > errors => return Err(Stop::Reported),
                Ok(term) if !matches!(&term, Term::Tuple(items) if items.is_empty()) => {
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
