//! Blocks, `let` and `for`.

use crate::integer::literal_value;
use crate::kernel::evaluate::effects::Action;
use crate::kernel::evaluate::names::{implied_type, variant_pattern};
use crate::kernel::evaluate::places::is_place;
use crate::kernel::evaluate::values::{Opaque, Presence, Storage, Term};
use crate::kernel::evaluate::{Evaluator, Outcome, Stop, fail};
use crate::kernel::types::Ty;
use crate::kernel::{legacy, purity};
use crate::syntax::{bare_expr, bare_place, bare_type, warning};
use proc_macro2::TokenStream;
use quote::{ToTokens, quote, quote_spanned};
use std::rc::Rc;
use syn::spanned::Spanned;
use syn::{Block, Expr, ExprForLoop, Ident, Item, ItemConst, Local, LocalInit, Pat, Stmt, Type};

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
                Stmt::Local(local) => self.local(local, &block.stmts[index + 1..]),
                Stmt::Item(Item::Const(_)) => Ok(()),
                Stmt::Expr(expr, None) if is_last => return self.expr(expr, hint),
                Stmt::Expr(expr, semicolon) => self.effect(expr, semicolon.as_ref().filter(|_| is_last)),
                Stmt::Macro(it) if is_last && it.semi_token.is_none() => return self.invocation(&it.mac),
                Stmt::Macro(it) => self.invocation(&it.mac).map(|_| ()),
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
        let (moment, writes) = (self.graph.moment(), self.places.change_count());
        let mut is_unit = false;
        self.dropping(expr, |e| {
            is_unit = e.expr(expr, &Ty::unit())?.is_unit();
            Ok(Term::unit())
        })?;
        match (bare_expr(expr), semicolon) {
            _ if is_unit || moment != self.graph.moment() || writes != self.places.change_count() => Ok(()),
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

    /// `rest` is what follows it in its block.
    fn local(&mut self, local: &Local, rest: &[Stmt]) -> Outcome<()> {
        let (pattern, annotation) = match &local.pat {
            Pat::Type(typed) => (&*typed.pat, Some(&*typed.ty)),
            pattern => (pattern, None),
        };
        let Some(LocalInit { expr, diverge, .. }) = &local.init else {
            let ty = annotation.map_or(Ok(Ty::Any), |it| self.resolve(it));
            return ty.and_then(|ty| self.declare(pattern, &ty)).or_else(|stop| self.define(pattern, Err(stop)));
        };
        if diverge.is_some() {
            let Some((_, inner)) = variant_pattern(pattern) else {
                return self.define(pattern, fail(pattern, "a kernel's `let ... else` takes `Some(name)`, `Ok(name)` or `Err(name)`; match other patterns in a function that it calls"));
            };
            self.require_new_names(inner)?;
        }
        let initialise = |e: &mut Self| match annotation {
            Some(annotation) => e.initialiser(expr, annotation),
            None => e.untyped_initialiser(expr, pattern, rest),
        };
        let keep = |term: Term| if matches!(pattern, Pat::Wild(_)) { Term::unit() } else { term };
        let value =
            if keeps_temporaries(expr) { initialise(self) } else { self.dropping(expr, |e| initialise(e).map(keep)) };
        let value = value.and_then(|term| self.pinned(term, expr));
        let is_moved =
            matches!(bare_expr(expr), Expr::Path(_)) && !self.is_foreign(expr) && !self.names_reference(expr);
        let value = value.and_then(|term| if is_moved { self.moved(term, pattern) } else { Ok(term) });
        match (&value, bare_expr(expr)) {
            // This has rustc check a place that may never be used.
            (Ok(Term::Opaque(place)), Expr::Field(_)) => _ = self.hold(&place.tokens, Action::Read),
            (Ok(Term::Struct(ty, _)), Expr::Struct(_) | Expr::Call(_) | Expr::MethodCall(_))
                if self.kernel.module.declarations.has_member(&format!("{}::drop", ty.name)) =>
            {
                let message =
                    "a kernel takes this struct apart, so its `drop` never runs here; define it outside the module";
                self.effects.templates.add_warning(warning(pattern.span(), message));
            }
            _ => {}
        }
        if let (Some((_, otherwise)), Some((variant, inner))) = (diverge, variant_pattern(pattern)) {
            let option = value.and_then(|term| self.as_variant(term, variant, expr));
            let value = option.and_then(|option| self.unwrap_or_leave(&option, otherwise, expr));
            let value = value.and_then(|term| self.checked_for(inner, term));
            return self.define(inner, value);
        }
        let is_value =
            annotation.map_or_else(|| self.gives_value(expr), |it| !matches!(bare_type(it), Type::Reference(_)));
        let value = value.map(|term| self.as_view(term, expr));
        let is_reference = value.as_ref().is_ok_and(|term| self.is_librarys_reference(expr, term));
        self.define(pattern, value)?;
        if is_reference || matches!(bare_expr(expr), Expr::Reference(_)) {
            self.note_reference(pattern);
        } else if is_value {
            self.note_value(pattern);
        }
        Ok(())
    }

    fn untyped_initialiser(&mut self, expr: &Expr, pattern: &Pat, rest: &[Stmt]) -> Outcome {
        let is_parameter = |name: &Ident| {
            self.names
                .scope
                .latest(&name.to_string())
                .and_then(|it| it.slot)
                .is_some_and(|it| self.places.is_parameter(it))
        };
        // A struct's pattern takes its fields one by one.
        let is_taken_apart =
            matches!(pattern, Pat::Struct(_) | Pat::TupleStruct(_)) && variant_pattern(pattern).is_none();
        if is_place(bare_place(expr))
            && !self.is_foreign(expr)
            && (is_taken_apart || legacy::may_stay_in_place(pattern, expr, rest, &is_parameter))
        {
            let term = self.locate(expr, false)?.term;
            return match &term {
                Term::Opaque(it)
                    if !it.can_fail && (is_taken_apart || matches!(it.ty, Ty::Any)) && self.places.is_plain(it) =>
                {
                    Ok(term)
                }
                _ => self.loaded(term, expr),
            };
        }
        let term = self.expr(expr, &implied_type(pattern))?;
        if legacy::copies_references(pattern, expr, rest) { self.with_referents(term, expr) } else { Ok(term) }
    }

    fn with_referents(&mut self, term: Term, at: &Expr) -> Outcome {
        if !term.any(&|it| matches!(it, Term::Mutable(_))) {
            return Ok(term);
        }
        let term = self.referent(term, at)?;
        let parts = term.parts().iter().map(|part| self.with_referents(part.clone(), at));
        Ok(term.with_parts(parts.collect::<Outcome<_>>()?))
    }

    fn initialiser(&mut self, expr: &Expr, annotation: &Type) -> Outcome {
        let ty = self.resolve(if let Type::Reference(it) = bare_type(annotation) { &it.elem } else { annotation })?;
        let term = if matches!(ty, Ty::Integer(_)) && literal_value(expr).is_some() {
            self.index_term(expr)?
        } else if matches!(
            (bare_type(annotation), bare_expr(expr)),
            (Type::Reference(syn::TypeReference { mutability: None, .. }), Expr::MethodCall(_))
        ) && !ty.has_opaque()
        {
            match self.expr(expr, &Ty::Opaque(Rc::new(annotation.clone())))? {
                Term::Opaque(it) if it.ty.as_reference().is_some() => {
                    let reference = self.emit(&Term::Opaque(it), expr)?;
                    self.read(&quote!((*#reference)), &ty, Action::Read, expr)?
                }
                term => term,
            }
        } else {
            self.expr(expr, &ty)?
        };
        Ok(match (self.annotated(term, annotation, expr)?, ty.item(0)) {
            // A `None` keeps its type for what is assigned later.
            (Term::Option(is_some, None), contents @ Ty::Opaque(_)) => {
                let private = &self.kernel.private;
                let absent = Opaque::new(quote!(#private::never()), contents, Storage::Fixed);
                Term::Option(is_some, Some(Rc::new(Opaque { presence: Presence::Never, ..absent }.into())))
            }
            (term, _) => term,
        })
    }

    pub fn for_loop(&mut self, it: &ExprForLoop) -> Outcome {
        if let Some(label) = &it.label {
            return fail(
                label,
                "a kernel's loops have no labels; put the inner one in a closure, and `return` from that",
            );
        }
        let source = match bare_expr(&it.expr) {
            _ if self.is_foreign(&it.expr) => self.base(&it.expr)?,
            Expr::Array(items) if !items.elems.is_empty() => {
                Term::array(self.each(&items.elems, |e, item| e.expr(item, &Ty::Any))?)
            }
            _ => self.expr(&it.expr, &Ty::Any)?,
        };
        let (mark, errors) = (self.names.scope.mark(), self.report.count());
        for item in self.items(source, &it.expr)? {
            let outcome = self.dropping(&it.for_token, |e| {
                let item = e.next_item(item)?;
                e.bind(&it.pat, item)?;
                if yields_references(&it.expr) || e.names_reference(&it.expr) {
                    e.note_reference(&it.pat);
                }
                e.block(&it.body, &Ty::unit())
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

/// Whether an iterator's items, or parts of them, are written as references.
fn yields_references(source: &Expr) -> bool {
    match bare_expr(source) {
        Expr::MethodCall(call) if ["copied", "cloned", "map"].iter().any(|name| call.method == name) => false,
        Expr::MethodCall(call) => {
            call.method == "iter" || yields_references(&call.receiver) || call.args.iter().any(yields_references)
        }
        other => matches!(other, Expr::Reference(_)),
    }
}
