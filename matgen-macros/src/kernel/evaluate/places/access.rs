//! Finds the variable, or the part of one, that an expression names.

use super::{Place, Selector, columns_of};
use crate::graph::{Gives, Value};
use crate::kernel::evaluate::values::{Opaque, Storage, Term};
use crate::kernel::evaluate::{At, Evaluator, Outcome, Stop, fail};
use crate::kernel::types::Ty;
use crate::syntax::{bare_place, text};
use quote::quote;
use syn::{Expr, ExprReference, Ident, UnOp};

/// What is at a place, before it is read.
#[derive(Clone)]
pub struct Located {
    pub term: Term,
    /// Where it is among the kernel's variables, if it may be changed there.
    pub place: Option<Place>,
    /// The variable that it is part of, if that is not `mut`.
    fixed_in: Option<Ident>,
    /// Whether the expression is a `&mut` to it.
    pub is_referent: bool,
}

impl From<Term> for Located {
    fn from(term: Term) -> Self {
        Self { term, place: None, fixed_in: None, is_referent: false }
    }
}

impl Evaluator<'_> {
    /// Evaluates an expression as far as its place. Only that part is paid for, so indexing a large matrix is cheap.
    /// If it `may_change`, an opaque value is in a real variable of its own afterwards.
    pub fn locate(&mut self, expr: &Expr, may_change: bool) -> Outcome<Located> {
        let inner = bare_place(expr);
        self.spend(1, expr)?;
        match inner {
            _ if self.is_foreign(inner) => match self.constructor(inner, &Ty::Any)? {
                Some(term) => Ok(term.into()),
                None if !self.has_effects(inner) || !is_place(inner) => Ok(self.plain_operand(inner, &Ty::Any).into()),
                None => self.locate_part(inner, may_change),
            },
            _ if is_place(inner) => self.locate_part(inner, may_change),
            _ => {
                let start = self.graph.mark();
                let term = self.expr(inner, &Ty::Any)?;
                let term = self.committed(term);
                let owners = self.owners_in(&term);
                let is_new = |&owner: &usize| {
                    owner >= start && matches!(self.graph.node(owner).gives(), Some(Gives::Owner | Gives::Guess))
                };
                // A temporary is not the variable that it was copied from.
                let is_copy = may_change
                    && matches!(&term, Term::Opaque(it) if it.storage == Storage::Held)
                    && !owners.iter().all(is_new);
                Ok(if is_copy { self.owned(term, expr)? } else { term }.into())
            }
        }
    }

    fn locate_part(&mut self, expr: &Expr, may_change: bool) -> Outcome<Located> {
        let (base, path) = match expr {
            Expr::Path(path) => {
                let Some(binding) = path.path.get_ident().map(|name| self.names.scope.get(name)).transpose()?.flatten()
                else {
                    return self.module_item(path).map(Located::from);
                };
                let slot = binding.slot.ok_or(Stop::Reported)?;
                if matches!(self.places.slots.get(slot), Term::Unset(_)) {
                    return fail(
                        path,
                        format!("`{}` may have no value here; assign it on every path before this", text(path)),
                    );
                }
                let place = binding.is_mutable.then(|| Place { slot, path: Vec::new() });
                let fixed_in = path.path.get_ident().filter(|_| !binding.is_mutable).cloned();
                return Ok(Located { term: self.places.slots.get(slot).clone(), place, fixed_in, is_referent: false });
            }
            Expr::Index(index) => {
                let mut base = self.locate_whole(&index.expr, may_change)?;
                let path = self.index_path(&base.term, &index.index)?;
                // The index may have changed it.
                if let Some(place) =
                    base.place.as_ref().filter(|_| !matches!(bare_place(&index.index), Expr::Lit(_) | Expr::Path(_)))
                {
                    base.term = self.peek(place, expr)?;
                }
                (base, path)
            }
            Expr::Field(field) => {
                let mut base = self.locate_whole(&field.base, may_change)?;
                if let (Some(place), Ty::Scalar, true) = (&base.place, base.term.ty(), may_change)
                    && !self.kernel.signature.scalar.is_primitive()
                    && !self.frame.is_differentiated
                    && !matches!(base.term, Term::Opaque(_))
                {
                    // It may be a struct that was only taken for the scalar.
                    (self.needs.entries, self.needs.fields) = (true, true);
                    base = Term::from(Opaque::new(self.lend(place, expr)?, Ty::Any, Storage::Place)).into();
                } else if matches!(base.term, Term::Scalar(..)) {
                    // A scalar has no fields that the macro knows, so rustc is to judge this one.
                    self.needs.entries = true;
                    base = Term::opaque(self.emit(&base.term, expr)?, Ty::Any).into();
                }
                let path = self.field_path(&base.term, &field.member)?;
                (base, path)
            }
            Expr::Unary(unary) => return self.dereference(&unary.expr, may_change),
            _ => return Err(Stop::Reported),
        };
        let term = self.select(&base.term, &path, expr)?;
        Ok(Located {
            term: unborrowed(term),
            place: base.place.map(|place| place.joined(path)),
            is_referent: false,
            ..base
        })
    }

    /// The same, but through any `&mut`.
    pub fn locate_referent(&mut self, expr: &Expr, may_change: bool) -> Outcome<Located> {
        let mut located = self.locate(expr, may_change)?;
        while let Term::Mutable(place) = &located.term {
            located = Located { is_referent: true, ..self.located_at(place, expr)? };
        }
        Ok(located)
    }

    pub fn located_at(&mut self, place: &Place, at: At) -> Outcome<Located> {
        Ok(Located { place: Some(place.clone()), ..self.peek(place, at)?.into() })
    }

    /// The same, for something that has parts, and so is no scalar.
    fn locate_whole(&mut self, expr: &Expr, may_change: bool) -> Outcome<Located> {
        let located = self.locate_referent(expr, may_change)?;
        self.needs.entries |= matches!(located.term, Term::Scalar(..));
        let located = self.in_own_variable(located, may_change, expr)?;
        Ok(Located { term: self.opened(located.term, expr)?, ..located })
    }

    fn dereference(&mut self, operand: &Expr, may_change: bool) -> Outcome<Located> {
        let located = self.locate(operand, false)?;
        if let Term::Mutable(place) = &located.term {
            return self.located_at(place, operand);
        }
        // A variable may be a `&`, which a kernel holds as its value.
        let is_variable = matches!(bare_place(operand), Expr::Path(_));
        let may_be_reference = is_variable
            && (self.names_reference(operand) || !(located.term.is_wrapped_matrix() || self.names_value(operand)));
        if let Some(inner) = self.inside_unit(&located.term).filter(|_| !may_be_reference && !self.is_in_library()) {
            return Ok(inner.into());
        }
        let scalar = text(&self.kernel.signature.scalar.ty);
        if matches!(located.term, Term::Scalar(..))
            && self.names_value(operand)
            && scalar.split("::").any(|it| it.starts_with("Unit"))
        {
            // The scalar is one of nalgebra's `Unit`s, whose methods are not those of what it holds.
            let unit = self.emit(&located.term, operand)?;
            return Ok(Term::opaque(quote!((*#unit)), Ty::Any).into());
        }
        let referent = |it: &Opaque| {
            let (tokens, ty) = (&it.tokens, if it.ty.as_reference().is_some() { Ty::Any } else { it.ty.clone() });
            it.part(if it.is_reference { tokens.clone() } else { quote!((*#tokens)) }, ty)
        };
        Ok(match self.in_own_variable(located, may_change, operand)?.term {
            // A `&` to an integer has been read already.
            term @ Term::Opaque(_) if matches!(term.ty(), Ty::Integer(_)) => term,
            Term::Opaque(opaque) if opaque.assigned.is_empty() => referent(&opaque).into(),
            term => unborrowed(term),
        }
        .into())
    }

    /// The value of a variable, or of a part of one.
    pub fn part(&mut self, expr: &Expr) -> Outcome {
        let term = self.locate(expr, false)?.term;
        self.loaded(term, expr)
    }

    /// What a function of the language is applied to. It need not be a scalar if it passes through.
    pub fn base(&mut self, expr: &Expr) -> Outcome {
        let term = self.locate_referent(expr, false)?.term;
        self.recalled(term, expr)
    }

    /// What is at a place, before it is read.
    pub fn peek(&mut self, place: &Place, at: At) -> Outcome {
        self.select(&self.places.slots.get(place.slot).clone(), &place.path, at)
    }

    /// The value that a `&mut` refers to. Any other term is its own.
    pub fn referent(&mut self, term: Term, at: At) -> Outcome {
        let Term::Mutable(place) = term else {
            return Ok(term);
        };
        match self.peek(&place, at)? {
            // A copy would have a state of its own.
            closure @ Term::Closure(..) => Ok(closure),
            term => self.loaded(term, at).and_then(|term| self.referent(term, at)),
        }
    }

    pub fn reference(&mut self, reference: &ExprReference, hint: &Ty) -> Outcome {
        let referent = bare_place(&reference.expr);
        // What passes through takes the type that is asked of it.
        let is_own = !self.is_foreign(referent);
        let is_located =
            is_own || matches!(hint, Ty::Opaque(_)) || (matches!(hint, Ty::Any) && self.has_effects(referent));
        match reference.mutability {
            Some(_) if is_place(referent) => self.place(referent).map(Term::mutable),
            Some(_) => match self.expr(referent, hint)? {
                // A view, or a `&mut` that a call gave, still reaches what it refers to.
                reference @ Term::Mutable(_) => Ok(reference),
                term => self.owned(term, referent).map(|term| Term::mutable(self.temporary(term))),
            },
            None if is_located && is_place(referent) => {
                let term = self.locate_referent(referent, true)?.term;
                self.borrowed(term, referent)
            }
            None => {
                let term = self.value_as(referent, hint).map(|term| self.committed(term))?;
                self.borrowed(term, referent)
            }
        }
    }

    /// A place that no variable names.
    pub fn temporary(&mut self, term: Term) -> Place {
        Place { slot: self.places.slots.add(term), path: Vec::new() }
    }

    /// Where an expression can be changed. A variable that holds a `&mut` stands for its referent.
    pub fn place(&mut self, expr: &Expr) -> Outcome<Place> {
        if let Expr::Call(call) = bare_place(expr)
            && let name @ ("block" | "column") = text(&call.func).as_str()
            && call.args.len() == if name == "block" { 3 } else { 2 }
        {
            let (args, place) = (&call.args, self.place(&call.args[0])?);
            let whole = self.referent(Term::mutable(place.clone()), &args[0])?;
            let selector = if name == "block" {
                let [rows, columns] = [self.value(&args[1])?, self.value(&args[2])?];
                self.block_selector(&whole, [(&rows, &args[1]), (&columns, &args[2])])?
            } else {
                let column = self.index_term(&args[1])?;
                Selector::Column(self.position(&column, columns_of(&whole), &whole, &args[1])?)
            };
            return Ok(place.joined(vec![selector]));
        }
        if let Expr::Index(syn::ExprIndex { expr: base, .. }) | Expr::Field(syn::ExprField { base, .. }) =
            bare_place(expr)
            && matches!(bare_place(base), Expr::Call(call) if ["block", "column"].contains(&text(&call.func).as_str()))
        {
            let place = self.place(base)?;
            let whole = self.referent(Term::mutable(place.clone()), base)?;
            return Ok(place.joined(match bare_place(expr) {
                Expr::Index(it) => self.index_path(&whole, &it.index)?,
                Expr::Field(it) => self.field_path(&whole, &it.member)?,
                _ => Vec::new(),
            }));
        }
        let located = if matches!(bare_place(expr), Expr::Path(_)) {
            self.locate_referent(expr, true)?
        } else {
            self.locate(expr, true)?
        };
        self.changeable(located, expr)
    }

    pub fn changeable(&mut self, located: Located, expr: &Expr) -> Outcome<Place> {
        match located {
            Located { place: Some(place), .. } => Ok(place),

            Located { term: Term::Opaque(it), .. } if it.storage == Storage::Place => {
                Ok(self.temporary(Term::Opaque(it)))
            }
            Located { term: Term::Lent(it), .. } if it.is_shared => Ok(self.temporary(Term::Lent(it))),
            Located { fixed_in: Some(name), .. } if name == "self" => {
                fail(name, "this method only reads `self`; take `&mut self`")
            }
            Located { fixed_in: Some(name), .. } => {
                fail(&name, format!("`{name}` cannot change; declare it `mut {name}`, or take it as `&mut`"))
            }
            _ if matches!(bare_place(expr), Expr::Unary(_)) => {
                fail(expr, "this is not behind a `&mut`, so it cannot be assigned")
            }
            Located { term: Term::Opaque(_), .. } if self.graph.has_guess() => {
                fail(expr, format!("this cannot be assigned{}", self.advice_for(&Term::scalar(Value::ZERO))))
            }
            _ => fail(expr, "a kernel assigns to a variable, or to a field, an entry, a `block` or a `column` of one"),
        }
    }
}

pub fn is_place(expr: &Expr) -> bool {
    match expr {
        Expr::Unary(unary) => matches!(unary.op, UnOp::Deref(_)),
        _ => matches!(expr, Expr::Path(_) | Expr::Index(_) | Expr::Field(_)),
    }
}

/// What a `&` refers to may change once that has ended, so a value that is taken from it needs a copy.
fn unborrowed(term: Term) -> Term {
    let is_borrowed =
        |term: &Term| matches!(term, Term::Opaque(it) if it.storage == Storage::Borrowed && !it.is_reference);
    match &term {
        Term::Opaque(it) if is_borrowed(&term) => Opaque { storage: Storage::Place, ..(**it).clone() }.into(),
        _ if term.any(&is_borrowed) => term.with_parts(term.parts().iter().cloned().map(unborrowed).collect()),
        _ => term,
    }
}
