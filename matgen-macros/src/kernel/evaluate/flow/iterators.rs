//! Iterators, which are evaluated at once, and the methods of arrays and `Option`s that take closures.

use crate::kernel::evaluate::mathematics::Arguments;
use crate::kernel::evaluate::places::columns_of;
use crate::kernel::evaluate::places::{Place, Selector};
use crate::kernel::evaluate::values::Term;
use crate::kernel::evaluate::{At, Evaluator, Outcome, Stop, fail};
use crate::kernel::types::{Family, Ty};
use std::rc::Rc;

impl Evaluator<'_> {
    /// What iterating over a term yields.
    pub fn items(&mut self, term: Term, at: At) -> Outcome<Vec<Term>> {
        let whole = self.referent(term.clone(), at)?;
        self.require_rows(&whole, at)?;
        match (&term, &whole) {
            (Term::Mutable(place), Term::Array(items, _)) => {
                let item =
                    |index| Place { slot: place.slot, path: [&place.path[..], &[Selector::Item(index)]].concat() };
                Ok((0..items.len()).map(|index| Term::Mutable(Rc::new(item(index)))).collect())
            }
            (_, Term::Array(items, _) | Term::Sequence(items)) => Ok(items.to_vec()),
            (_, &Term::Range(Some(start), Some(end))) => {
                self.spend(end.saturating_sub(start).clamp(0, 1 << 30) as usize, at)?;
                Ok((start..end).map(Term::Integer).collect())
            }
            _ => fail(
                at,
                format!(
                    "a kernel loops over a range with both ends, or an array, and this is {}{}",
                    whole.describe(),
                    self.advice_for(&whole)
                ),
            ),
        }
    }

    pub fn sequence(&mut self, args: &Arguments, index: usize) -> Outcome<Vec<Term>> {
        self.items(args.terms[index].clone(), args.exprs[index])
    }

    pub fn count(&mut self, args: &Arguments, index: usize, least: usize) -> Outcome<usize> {
        let count = self
            .as_integer(&args.terms[index])
            .and_then(|count| usize::try_from(count).ok())
            .filter(|&count| count >= least);
        count.map_or_else(|| fail(args.exprs[index], format!("write a constant whole number, from {least} up")), Ok)
    }

    /// Calls the last argument.
    fn call_last(&mut self, args: &Arguments, terms: Vec<Term>, hint: &Ty) -> Outcome {
        let last = args.terms.len() - 1;
        self.spend(1, args.call)?;
        self.apply_function(&args.terms[last], terms, hint, args.exprs[last])
    }

    pub fn map(&mut self, args: &Arguments) -> Outcome {
        let (whole, hint) = (&args.terms[0], args.hint.item(0));
        let mut each = |items: &[Term]| {
            items.iter().map(|item| self.call_last(args, vec![item.clone()], &hint)).collect::<Outcome<Vec<_>>>()
        };
        match whole {
            Term::Option(is_some, contents) => {
                self.choose(*is_some, args.name, |e, truth| match contents.as_deref().filter(|_| truth) {
                    Some(contents) => e.call_last(args, vec![contents.clone()], &hint).map(|mapped| e.some(mapped)),
                    None => Ok(e.none()),
                })
            }
            // nalgebra maps each entry.
            Term::Array(rows, Some(origin)) if origin.family == Family::Nalgebra && columns_of(whole) > 0 => {
                Ok(whole.with_parts(rows.iter().map(|row| each(row.parts()).map(Term::array)).collect::<Outcome<_>>()?))
            }
            Term::Array(items, _) if whole.family() != Some(Family::Glam) || columns_of(whole) == 0 => {
                let mapped = each(items)?;
                let origin = whole.origin().filter(|_| columns_of(whole) == 0 && matches!(mapped[0], Term::Scalar(_)));
                Ok(Term::array(mapped).with_origin(origin))
            }
            _ => {
                let items = self.sequence(args, 0)?.into_iter();
                items
                    .map(|item| self.call_last(args, vec![item], &Ty::Any))
                    .collect::<Outcome<Vec<_>>>()
                    .map(Term::sequence)
            }
        }
    }

    pub fn array_from_fn(&mut self, args: &Arguments) -> Outcome {
        let Ty::Array(item, length) = args.hint else {
            return fail(args.call, "state this array's type, like `let v: [f32; 3] = from_fn(...);`");
        };
        (0..*length)
            .map(|index| self.call_last(args, vec![Term::Integer(index as i128)], item))
            .collect::<Outcome<Vec<_>>>()
            .map(Term::array)
    }

    pub fn fold(&mut self, args: &Arguments) -> Outcome {
        self.sequence(args, 0)?
            .into_iter()
            .try_fold(args.terms[1].clone(), |total, item| self.call_last(args, vec![total, item], &Ty::Any))
    }

    pub fn reduce(&mut self, args: &Arguments, operator: &syn::BinOp) -> Outcome {
        let items = self.sequence(args, 0)?;
        let items = items.into_iter().map(|item| self.referent(item, args.call)).collect::<Outcome<Vec<_>>>()?;
        self.total(&items, operator, args.call)
    }

    /// The contents of an `Option`, or else the second argument, which `is_lazy` if it is a closure.
    pub fn unwrap_or(&mut self, args: &Arguments, is_lazy: bool) -> Outcome {
        let (is_some, contents) = self.as_option(args.terms[0].clone(), args.hint, args.exprs[0])?;
        self.choose(is_some, args.name, |e, truth| match truth {
            true => contents.clone().ok_or(Stop::Reported),
            false if is_lazy => e.call_last(args, Vec::new(), args.hint),
            false => Ok(args.terms[1].clone()),
        })
    }

    /// `Some` of the second argument if the first holds.
    pub fn then(&mut self, args: &Arguments, is_lazy: bool) -> Outcome {
        let Term::Bool(condition) = args.terms[0] else {
            return fail(args.exprs[0], format!("expected a `bool`, found {}", args.terms[0].describe()));
        };
        self.choose(condition, args.name, |e, truth| match truth {
            true if is_lazy => e.call_last(args, Vec::new(), &args.hint.item(0)).map(|contents| e.some(contents)),
            true => Ok(e.some(args.terms[1].clone())),
            false => Ok(e.none()),
        })
    }
}
