//! The parts that indexes and fields select.

use super::Selector;
use crate::algebra::Matrix;
use crate::kernel::evaluate::effects::Action;
use crate::kernel::evaluate::names::Meaning;
use crate::kernel::evaluate::values::{Form, Opaque, Storage, Term};
use crate::kernel::evaluate::{At, Evaluator, Outcome, fail};
use crate::kernel::types::{Family, Ty};
use crate::kernel::whole_numbers::is_arithmetic;
use crate::kernel::whole_numbers::lists;
use crate::syntax::{bare_expr, mentions, text};
use quote::quote;
use std::ops::Range;
use syn::{Expr, Member};

impl Evaluator<'_> {
    pub fn position(&self, index: &Term, length: usize, within: &Term, at: At) -> Outcome<usize> {
        match self.as_integer(index) {
            Some(index) if (0..length as i128).contains(&index) => Ok(index as usize),
            Some(_) if length == 0 => fail(at, format!("{} cannot be indexed so", within.describe())),
            Some(index) => {
                fail(at, format!("index {index} is out of range for {}; use 0 to {}", within.describe(), length - 1))
            }
            None => fail(
                at,
                "a kernel's indexes are known at compile time; write a whole number, or choose between the entries with `if`. A quotient needs an integer's type, like `let n: usize = 5;`",
            ),
        }
    }

    /// A range, or one position as a range.
    fn stretch(&self, index: &Term, length: usize, within: &Term, at: At) -> Outcome<Range<usize>> {
        let &Term::Range(start, end) = index else {
            return self.position(index, length, within, at).map(|position| position..position + 1);
        };
        match (start.map_or(0, |it| it.value), end.map_or(length as i128, |it| it.value)) {
            (start, end) if 0 <= start && start < end && end <= length as i128 => Ok(start as usize..end as usize),
            (start, end) => fail(
                at,
                format!("{start}..{end} is empty or out of range for {}; stay within 0..{length}", within.describe()),
            ),
        }
    }

    pub fn block_selector(&self, whole: &Term, [rows, columns]: [(&Term, At); 2]) -> Outcome<Selector> {
        if columns_of(whole) == 0 && whole.family() != Some(Family::Nalgebra) {
            return fail(
                rows.1,
                format!(
                    "only a matrix has blocks, and this is {}; take part of a vector with `v[0..3]`",
                    whole.describe()
                ),
            );
        }
        Ok(Selector::Block(
            self.stretch(rows.0, whole.parts().len(), whole, rows.1)?,
            self.stretch(columns.0, columns_of(whole).max(1), whole, columns.1)?,
        ))
    }

    /// In glam and nalgebra, one index does not select a row.
    pub fn require_rows(&self, whole: &Term, at: At) -> Outcome<()> {
        if columns_of(whole) > 0 && matches!(whole.family(), Some(Family::Glam | Family::Nalgebra)) {
            return fail(
                at,
                "this library's matrices are not arrays of rows; write `m[(row, column)]`, `m.row(i)` or `column(m, j)`",
            );
        }
        Ok(())
    }

    pub fn index_path(&mut self, whole: &Term, at: &Expr) -> Outcome<Vec<Selector>> {
        if matches!(whole, Term::Opaque(_)) {
            let index = self.foreign_index(at)?;
            return Ok(vec![Selector::Foreign(quote!([#index]))]);
        }
        if let Some(inner) = self.delegate(whole) {
            return Ok([vec![Selector::Item(0)], self.index_path(&inner, at)?].concat());
        }
        let (index, length) = (self.index_term(at)?, whole.parts().len());
        match (whole, &index) {
            (Term::Array(..), Term::Tuple(pair)) if pair.len() == 2 => {
                let [row, column] =
                    if let Expr::Tuple(it) = bare_expr(at) { [&it.elems[0], &it.elems[1]] } else { [at; 2] };
                if pair.iter().any(|index| matches!(index, Term::Range(..))) {
                    return Ok(vec![self.block_selector(whole, [(&pair[0], row), (&pair[1], column)])?]);
                }
                let (i, j) = (
                    self.position(&pair[0], length, whole, row)?,
                    self.position(&pair[1], columns_of(whole).max(1), whole, column)?,
                );
                Ok([i, j].into_iter().take(if columns_of(whole) == 0 { 1 } else { 2 }).map(Selector::Item).collect())
            }
            // nalgebra counts entries column by column.
            (Term::Array(..), _)
                if (length == 1 || self.knows(Family::Nalgebra))
                    && columns_of(whole) > 0
                    && whole.family() == Some(Family::Nalgebra) =>
            {
                let position = self.position(&index, length * columns_of(whole), whole, at)?;
                Ok(vec![Selector::Item(position % length), Selector::Item(position / length)])
            }
            (Term::Array(..), Term::Range(..)) => self
                .require_rows(whole, at)
                .and_then(|()| Ok(vec![Selector::Items(self.stretch(&index, length, whole, at)?)])),
            (Term::Array(..), _) => self
                .require_rows(whole, at)
                .and_then(|()| Ok(vec![Selector::Item(self.position(&index, length, whole, at)?)])),
            _ => fail(at, format!("{} cannot be indexed{}", whole.describe(), self.advice_for(whole))),
        }
    }

    /// The index into a value that passes through, as an expression that keeps its value.
    fn foreign_index(&mut self, expr: &Expr) -> Outcome<proc_macro2::TokenStream> {
        match bare_expr(expr) {
            _ if self.is_independent(expr) && !self.has_effects(expr) => return Ok(self.plain_rust(expr)),
            Expr::Tuple(tuple) => {
                let parts = self.each(&tuple.elems, |e, part| e.foreign_index(part))?;
                return Ok(quote!((#(#parts,)*)));
            }
            Expr::Range(range) => {
                let mut bound = |bound: &Option<Box<Expr>>| bound.as_ref().map(|it| self.foreign_index(it)).transpose();
                let (start, limits, end) = (bound(&range.start)?, range.limits, bound(&range.end)?);
                return Ok(quote!(#start #limits #end));
            }
            Expr::Binary(it) if self.counts_with_guess(expr) => {
                let (left, operator, right) = (self.foreign_index(&it.left)?, it.op, self.foreign_index(&it.right)?);
                let index = self.untyped(&quote!((#left) #operator (#right)), Action::Check);
                return self.emit(&index, expr);
            }
            // A map's key.
            Expr::Reference(it) if it.mutability.is_none() && !self.is_independent(expr) => {
                return self.foreign_index(&it.expr).map(|key| quote!(&#key));
            }
            _ => {}
        }
        let index = if self.is_independent(expr) { self.plain_operand(expr, &Ty::Any) } else { self.value(expr)? };
        let index =
            if self.is_picked_count(&index) { self.conform(index, &Ty::integer(Some("usize")), expr)? } else { index };
        let index = self.as_count(&index).with_parts(index.parts().iter().map(|part| self.as_count(part)).collect());
        let index = self.unguessed(index);
        let index = self.settled_for_binding(index);
        self.emit(&index, expr)
    }

    /// Whether an index is arithmetic on a variable of no known type, which is then no scalar.
    fn counts_with_guess(&self, expr: &Expr) -> bool {
        let slot = |name: &syn::Ident| self.names.scope.latest(&name.to_string())?.slot;
        match bare_expr(expr) {
            Expr::Binary(it) if is_arithmetic(&it.op) => {
                [&it.left, &it.right].iter().any(|it| self.counts_with_guess(it))
            }
            Expr::Path(it) => match it.path.get_ident().and_then(slot).map(|slot| self.places.slots.get(slot)) {
                Some(&Term::Scalar(value, _)) => self.graph.is_guess(value),
                Some(Term::Opaque(it)) => !matches!(it.ty, Ty::Integer(_)),
                _ => false,
            },
            _ => false,
        }
    }

    pub fn field_path(&mut self, whole: &Term, member: &Member) -> Outcome<Vec<Selector>> {
        let (length, columns) = (whole.parts().len(), columns_of(whole));
        let path = match (whole, member) {
            (Term::Opaque(_), _) => Some(vec![Selector::Foreign(quote!(.#member))]),
            (Term::Tuple(_), Member::Unnamed(at)) => {
                Some(at.index as usize).filter(|&at| at < length).map(|at| vec![Selector::Item(at)])
            }
            (Term::Struct(ty, _), _) => ty
                .position(member)
                .map(|at| vec![Selector::Item(at)])
                .or_else(|| self.borrowed_field(whole, &text(member))),
            (Term::Array(..), Member::Named(name)) => {
                let axis =
                    |letter: &str, count: usize| "xyzw".find(letter).filter(|&at| letter.len() == 1 && at < count);
                let digit =
                    |digit: u8, count: usize| usize::from(digit).checked_sub(b'1'.into()).filter(|&at| at < count);
                let name = name.to_string();
                if let Some(shaped) = whole.origin().and_then(|it| it.shaped.clone()).filter(|_| !name.starts_with('m'))
                {
                    self.warn_of_own_type(&shaped, Meaning::Entry, member);
                }
                match (name.strip_suffix("_axis"), name.as_bytes()) {
                    (Some(letter), _) => axis(letter, columns).map(|at| vec![Selector::Column(at)]),
                    // Other libraries' `m12` may be the transpose of nalgebra's.
                    (_, &[b'm', i, j]) if whole.family() == Some(Family::Nalgebra) => {
                        self.check_indexed(whole);
                        digit(i, length).zip(digit(j, columns)).map(|(i, j)| vec![Selector::Item(i), Selector::Item(j)])
                    }
                    _ if whole.measure().0 == 3 && columns == 1 => axis(&name, 1).map(|_| vec![Selector::Item(0); 2]),
                    _ => axis(&name, length).filter(|_| columns == 0).map(|at| vec![Selector::Item(at)]),
                }
            }
            _ => None,
        };
        path.map_or_else(|| fail(member, format!("{} has no field `{}`", whole.describe(), text(member))), Ok)
    }

    pub fn select(&mut self, whole: &Term, path: &[Selector], at: At) -> Outcome {
        path.iter().try_fold(whole.clone(), |whole, selector| {
            let is_part = matches!(selector, Selector::Item(_)) && !matches!(whole, Term::Lent(_));
            let whole = if is_part { whole } else { self.opened(whole, at)? };
            Ok(match (selector, &whole) {
                (Selector::Foreign(key), Term::Opaque(opaque)) => match self.assigned_part(opaque, key, at)? {
                    Some(index) => opaque.assigned[index].1.clone(),
                    None => self.opaque_part(opaque, key),
                },
                (Selector::Item(index), _) if *index < whole.parts().len() => whole.parts()[*index].clone(),
                (Selector::Items(range), Term::Array(items, _)) => {
                    Term::array(items[range.clone()].iter().cloned()).with_origin(whole.origin())
                }
                (Selector::Block(rows, columns), Term::Array(..)) => {
                    let m = self.operand(whole.clone(), at)?;
                    m.like(
                        Form::Matrix,
                        &Matrix::from_fn(rows.len(), columns.len(), |i, j| {
                            m.matrix[(rows.start + i, columns.start + j)]
                        }),
                    )
                }
                (Selector::Column(column), Term::Array(..)) => {
                    let m = self.operand(whole.clone(), at)?;
                    m.like(Form::Vector, &Matrix::from_column(m.matrix.column(*column)))
                }
                _ => return fail(at, "this reference was taken before its variable changed type"),
            })
        })
    }

    fn opaque_part(&mut self, whole: &Opaque, key: &proc_macro2::TokenStream) -> Term {
        let (tokens, templates) = (&whole.tokens, &self.effects.templates);
        let mut part = whole.part(quote!(#tokens #key), Ty::Any);
        // A constant's entry at a constant index is a constant.
        let is_constant = || templates.arguments(&part.tokens).is_empty() && !self.names_parameter(&part.tokens);
        part.can_fail |= !key.to_string().starts_with('.') && !is_constant();
        if templates.is_volatile(key) && part.storage == Storage::Fixed {
            part.storage = Storage::Borrowed;
        }
        match self.places.assigned_types.get(&part.tokens.to_string()).cloned() {
            None | Some(Ty::Any) => part.into(),
            Some(ty) => self.shared_place(part.tokens, ty),
        }
    }

    fn names_parameter(&self, tokens: &proc_macro2::TokenStream) -> bool {
        mentions(tokens.clone(), &self.kernel.signature.parameters.iter().map(|it| &it.name).collect::<Vec<_>>())
    }

    /// Which of an opaque value's assignments `key` names, if any.
    pub fn assigned_part(&self, opaque: &Opaque, key: &proc_macro2::TokenStream, at: At) -> Outcome<Option<usize>> {
        // Two fields are two places, unless one is nalgebra's name for them all. Two indexes are only if both are plain numbers.
        let kind = |key: &str| {
            (
                key.starts_with('.'),
                (key.starts_with('.') && !lists("coords vector", key[1..].trim()))
                    || key.bytes().all(|it| it.is_ascii_digit() || b"[](), ".contains(&it)),
                key.contains(','),
            )
        };
        let key = key.to_string();
        for (index, other) in opaque.assigned.iter().map(|(other, _)| other.to_string()).enumerate() {
            if other == key {
                return Ok(Some(index));
            } else if kind(&other) != kind(&key) || !kind(&key).1 {
                return fail(
                    at,
                    format!(
                        "this may be the `{other}` that was assigned earlier; spell the two alike, with constant indexes"
                    ),
                );
            }
        }
        Ok(None)
    }
}

/// A matrix's number of columns, and zero for anything else.
pub fn columns_of(term: &Term) -> usize {
    match (term, term.parts().first()) {
        (Term::Array(..), Some(Term::Array(row, _))) => row.len(),
        _ => 0,
    }
}
