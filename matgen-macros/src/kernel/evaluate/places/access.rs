//! Variables and their parts, as values and as places to assign.

use super::columns_of;
use super::{Place, Selector};
use crate::kernel::declarations;
use crate::kernel::evaluate::values::Term;
use crate::kernel::evaluate::{At, Evaluator, Outcome, Stop, fail};
use crate::kernel::types::Ty;
use crate::syntax::text;
use quote::quote;
use std::rc::Rc;
use syn::{Expr, ExprReference, UnOp};

/// Looks through parentheses, but not through a block, which makes a copy.
fn bare_place(expr: &Expr) -> &Expr {
    match expr {
        Expr::Paren(inner) => bare_place(&inner.expr),
        Expr::Group(inner) => bare_place(&inner.expr),
        _ => expr,
    }
}

impl Evaluator<'_> {
    /// A variable, or part of a value. Only the part is paid for, so indexing a large matrix is cheap.
    pub fn part(&mut self, expr: &Expr) -> Outcome {
        match expr {
            Expr::Path(path) => {
                match path.path.get_ident().map(|name| self.names.scope.get(name)).transpose()?.flatten() {
                    Some(binding) => Ok(self.places.slots.get(binding.slot.ok_or(Stop::Reported)?).clone()),
                    None => self.module_item(&declarations::key(&path.path), expr),
                }
            }
            Expr::Index(index) => {
                let whole = self.base(&index.expr)?;
                let path = self.index_path(&whole, &index.index)?;
                self.select(&whole, &path, expr)
            }
            Expr::Field(field) => {
                let whole = self.base(&field.base)?;
                let whole = if matches!(whole, Term::Scalar(_)) { self.scalar_as_opaque(&whole, expr)? } else { whole };
                let path = self.field_path(&whole, &field.member)?;
                self.select(&whole, &path, expr)
            }
            Expr::Unary(dereference) => match self.expr(&dereference.expr, &Ty::Any)? {
                Term::Opaque(opaque) if opaque.assigned.is_empty() => {
                    let tokens = &opaque.tokens;
                    Ok(Term::opaque(quote!((*#tokens)), opaque.ty.clone()))
                }
                term => self.referent(term, expr),
            },
            _ => self.expr(expr, &Ty::Any),
        }
    }

    /// A scalar has no fields that the macro knows, so rustc is to judge this one.
    fn scalar_as_opaque(&mut self, scalar: &Term, at: At) -> Outcome {
        self.needs.entries = true;
        Ok(Term::opaque(self.emit(scalar, at)?, Ty::Any))
    }

    /// What a field, an index or a method is applied to. It need not be a scalar if it passes through.
    pub fn base(&mut self, expr: &Expr) -> Outcome {
        let inner = bare_place(expr);
        let term = match inner {
            _ if self.is_foreign(inner) => match self.constructor(inner, &Ty::Any)? {
                Some(term) => term,
                None => Term::opaque(self.plain_rust(expr), Ty::Any),
            },
            Expr::Path(path) if self.names_variable(path) => self.part(inner)?,
            Expr::Index(_) | Expr::Field(_) => self.spend(1, expr).and_then(|()| self.part(inner))?,
            _ => self.expr(expr, &Ty::Any)?,
        };
        self.referent(term, expr)
    }

    fn names_variable(&self, path: &syn::ExprPath) -> bool {
        path.path.get_ident().is_some_and(|name| self.names.scope.contains(name))
    }

    /// What a `&mut` refers to. Any other term is its own.
    pub fn referent(&mut self, term: Term, at: At) -> Outcome {
        match term {
            Term::Mutable(place) => self.select(&self.places.slots.get(place.slot).clone(), &place.path, at),
            term => Ok(term),
        }
    }

    pub fn reference(&mut self, reference: &ExprReference, hint: &Ty) -> Outcome {
        match (&reference.mutability, bare_place(&reference.expr)) {
            (Some(_), Expr::Path(_) | Expr::Index(_) | Expr::Field(_) | Expr::Unary(_)) => {
                Ok(Term::Mutable(Rc::new(self.place(&reference.expr)?)))
            }
            (Some(_), temporary) => {
                let term = self.value_as(temporary, hint)?;
                Ok(Term::Mutable(Rc::new(Place { slot: self.places.slots.add(term), path: Vec::new() })))
            }
            (None, referent) => self.value_as(referent, hint),
        }
    }

    /// Where an expression can be assigned.
    pub fn place(&mut self, expr: &Expr) -> Outcome<Place> {
        type Selectors<'s, E> = &'s dyn Fn(&mut E, &Term) -> Outcome<Vec<Selector>>;
        let (base, selectors): (&Expr, Selectors<Self>) = match bare_place(expr) {
            Expr::Path(path) if self.names_variable(path) => {
                return self.variable_place(&path.path.segments[0].ident, true);
            }
            Expr::Unary(it) if matches!(it.op, UnOp::Deref(_)) => match self.expr(&it.expr, &Ty::Any)? {
                Term::Mutable(place) => return Ok((*place).clone()),
                _ => return fail(expr, "this is not behind a `&mut`, so it cannot be assigned"),
            },
            Expr::Index(it) => (&it.expr, &|e, whole| e.index_path(whole, &it.index)),
            Expr::Field(it) => (&it.base, &|e, whole| e.field_path(whole, &it.member)),
            Expr::Call(it) if text(&it.func) == "block" && it.args.len() == 3 => (&it.args[0], &|e, whole| {
                let [rows, columns] = [e.value(&it.args[1])?, e.value(&it.args[2])?];
                Ok(vec![e.block_selector(whole, [(&rows, &it.args[1]), (&columns, &it.args[2])])?])
            }),
            Expr::Call(it) if text(&it.func) == "column" && it.args.len() == 2 => (&it.args[0], &|e, whole| {
                let column = e.index_term(&it.args[1])?;
                Ok(vec![Selector::Column(e.position(&column, columns_of(whole), whole, &it.args[1])?)])
            }),
            _ => {
                return fail(
                    expr,
                    "a kernel assigns to a variable, or to a field, an entry, a `block` or a `column` of one",
                );
            }
        };
        let mut place = self.place(base)?;
        let whole = self.referent(Term::Mutable(Rc::new(place.clone())), base)?;
        place.path.extend(selectors(self, &whole)?);
        Ok(place)
    }

    /// With `follows`, a variable that holds a `&mut` stands for its referent.
    pub fn variable_place(&mut self, name: &syn::Ident, follows: bool) -> Outcome<Place> {
        let binding = self.names.scope.get(name)?.ok_or(Stop::Reported)?;
        let slot = binding.slot.ok_or(Stop::Reported)?;
        match self.places.slots.get(slot) {
            Term::Mutable(place) if follows => Ok((**place).clone()),
            _ if binding.is_mutable => Ok(Place { slot, path: Vec::new() }),
            _ if name == "self" => fail(name, "this method only reads `self`; take `&mut self`"),
            _ => fail(name, format!("`{name}` cannot change; declare it `mut {name}`, or take it as `&mut`")),
        }
    }
}
