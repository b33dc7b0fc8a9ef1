//! Iterators, whose items are known at once but mapped only when they are taken, and the methods of arrays and `Option`s that take closures.

use crate::integer::Integer;
use crate::kernel::evaluate::mathematics::Arguments;
use crate::kernel::evaluate::places::Selector;
use crate::kernel::evaluate::places::columns_of;
use crate::kernel::evaluate::values::{Pending, Term};
use crate::kernel::evaluate::{At, Evaluator, Outcome, Stop, fail};
use crate::kernel::types::{Family, Ty};
use quote::ToTokens;
use std::rc::Rc;

impl Evaluator<'_> {
    /// What iterating over a term yields.
    pub fn items(&mut self, term: Term, at: At) -> Outcome<Vec<Term>> {
        let whole = self.referent(term.clone(), at)?;
        self.require_rows(&whole, at)?;
        match (&term, &whole) {
            (Term::Mutable(place), Term::Array(items, _)) => {
                Ok((0..items.len()).map(|index| Term::mutable(place.joined(vec![Selector::Item(index)]))).collect())
            }
            (Term::Mutable(_), Term::Sequence(..) | Term::Range(..)) => fail(
                at,
                "a kernel cannot take part of an iterator; write one chain for each part, with `take` and `skip`",
            ),
            (_, Term::Array(..)) => Ok(self.committed(whole.clone()).parts().to_vec()),
            (_, Term::Sequence(items, _)) => Ok(items.to_vec()),
            (_, &Term::Range(Some(start), Some(end))) => {
                self.spend(end.value.saturating_sub(start.value).clamp(0, 1 << 30) as usize, at)?;
                Ok((start.value..end.value)
                    .map(|value| Term::Integer(Integer { value, ty: start.ty.or(end.ty) }))
                    .collect())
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

    /// An item, once the closures that map it have been called.
    pub fn next_item(&mut self, item: Term) -> Outcome {
        match &item {
            Term::Pending(pending) => {
                let item = self.next_item(pending.item.clone())?;
                self.spend(1, &pending.at)?;
                self.as_when_mapped(&pending.seen, |e| {
                    e.apply_function(&pending.function, vec![item], &Ty::Any, &pending.at).map(|term| e.committed(term))
                })
            }
            Term::Tuple(parts) if item.any(&|it| matches!(it, Term::Pending(_))) => {
                parts.iter().map(|part| self.next_item(part.clone())).collect::<Outcome<Vec<_>>>().map(Term::tuple)
            }
            _ => Ok(item),
        }
    }

    /// The first argument's items that `picks` chooses, by their positions. Whether Rust maps an item that it
    /// passes over depends on the iterator's type, so that must make no difference.
    pub fn pick(&mut self, args: &Arguments, picks: &dyn Fn(usize) -> bool) -> Outcome {
        let (mut kept, items) = (Vec::new(), self.sequence(args, 0)?);
        for (position, item) in items.into_iter().enumerate() {
            if picks(position) { kept.push(item) } else { self.pass_over(item, args)? }
        }
        Ok(Term::Sequence(Rc::new(kept), cut_from(&args.terms[0])))
    }

    fn pass_over(&mut self, item: Term, args: &Arguments) -> Outcome<()> {
        let before = (self.graph.moment(), self.places.slots.checkpoint());
        let outcome = self.next_item(item);
        if !self.places.slots.roll_back(before.1).is_empty() || self.graph.moment() != before.0 {
            return fail(args.name, "this passes over an item whose `map` may have effects; write a `for` loop");
        }
        outcome.map(|_| ())
    }

    pub fn take(&mut self, args: &Arguments) -> Outcome {
        let (mut items, count) = (self.sequence(args, 0)?, self.count(args, 1, 0)?);
        let cut = [items.split_off(count.min(items.len())), cut_from(&args.terms[0]).to_vec()].concat();
        Ok(Term::Sequence(Rc::new(items), Rc::new(cut)))
    }

    pub fn reversed(&mut self, args: &Arguments) -> Outcome {
        cut_from(&args.terms[0]).iter().try_for_each(|item| self.pass_over(item.clone(), args))?;
        Ok(Term::sequence(self.sequence(args, 0)?.into_iter().rev()))
    }

    pub fn zipped(&mut self, args: &Arguments) -> Outcome {
        let (mut first, mut second) = (self.sequence(args, 0)?, self.sequence(args, 1)?);
        let length = first.len().min(second.len());
        first.get(length).cloned().map_or(Ok(()), |item| self.pass_over(item, args))?;
        let cut = [
            first.split_off(length),
            second.split_off(length),
            cut_from(&args.terms[0]).to_vec(),
            cut_from(&args.terms[1]).to_vec(),
        ];
        Ok(Term::Sequence(
            Rc::new(first.into_iter().zip(second).map(|(a, b)| Term::tuple([a, b])).collect()),
            Rc::new(cut.concat()),
        ))
    }

    pub fn enumerated(&mut self, args: &Arguments) -> Outcome {
        let items = (0..)
            .zip(self.sequence(args, 0)?)
            .map(|(index, item)| Term::tuple([Term::Integer(Integer::index(index)), item]));
        Ok(Term::Sequence(Rc::new(items.collect()), cut_from(&args.terms[0])))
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
        self.apply_function(&args.terms[last], terms, hint, args.exprs[last]).map(|term| self.committed(term))
    }

    pub fn map(&mut self, args: &Arguments) -> Outcome {
        let (whole, hint) = (&self.committed(args.terms[0].clone()), args.hint.item(0));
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
            // nalgebra maps each entry, column by column.
            Term::Array(rows, Some(origin)) if origin.family == Family::Nalgebra && columns_of(whole) > 0 => {
                let column = |j: usize| rows.iter().map(|row| row.parts()[j].clone()).collect::<Vec<_>>();
                let columns = (0..columns_of(whole)).map(|j| each(&column(j))).collect::<Outcome<Vec<_>>>()?;
                Ok(whole
                    .with_parts((0..rows.len()).map(|i| Term::array(columns.iter().map(|it| it[i].clone()))).collect()))
            }
            Term::Array(items, _) if whole.family() != Some(Family::Glam) || columns_of(whole) == 0 => {
                let mapped = each(items)?;
                let origin = whole.origin().filter(|_| columns_of(whole) == 0 && matches!(mapped[0], Term::Scalar(..)));
                Ok(Term::array(mapped).with_origin(origin))
            }
            _ => {
                let (at, seen) = (args.exprs[1].to_token_stream(), self.seen_by(&args.terms[1]));
                let map = |item: Term| {
                    Term::Pending(Rc::new(Pending {
                        function: args.terms[1].clone(),
                        item,
                        at: at.clone(),
                        seen: seen.clone(),
                    }))
                };
                let cut = cut_from(whole).iter().cloned().map(map).collect();
                Ok(Term::Sequence(Rc::new(self.sequence(args, 0)?.into_iter().map(map).collect()), Rc::new(cut)))
            }
        }
    }

    pub fn array_from_fn(&mut self, args: &Arguments) -> Outcome {
        let Ty::Array(item, length) = args.hint else {
            return fail(args.call, "state this array's type, like `let v: [f32; 3] = from_fn(...);`");
        };
        (0..*length)
            .map(|index| self.call_last(args, vec![Term::Integer(Integer::index(index))], item))
            .collect::<Outcome<Vec<_>>>()
            .map(Term::array)
    }

    pub fn fold(&mut self, args: &Arguments) -> Outcome {
        self.sequence(args, 0)?.into_iter().try_fold(args.terms[1].clone(), |total, item| {
            let item = self.next_item(item)?;
            self.call_last(args, vec![total, item], &Ty::Any)
        })
    }

    /// `any` if `sought` is true, and otherwise `all`. It stops at the first item for which the test gives that.
    pub fn search(&mut self, args: &Arguments, sought: bool) -> Outcome {
        let mut result = self.graph.truth(!sought);
        for item in self.sequence(args, 0)? {
            let next = self.choose(result, args.name, |e, truth| match truth == sought {
                true => Ok(Term::Bool(e.graph.truth(sought))),
                false => {
                    let passes = e.next_item(item.clone()).and_then(|item| e.call_last(args, vec![item], &Ty::Bool))?;
                    e.conform(passes, &Ty::Bool, args.exprs[1])
                }
            })?;
            let Term::Bool(next) = next else { return Err(Stop::Reported) };
            result = next;
        }
        Ok(Term::Bool(result))
    }

    pub fn reduce(&mut self, args: &Arguments, operator: &syn::BinOp) -> Outcome {
        let items = self.sequence(args, 0)?;
        let items = items.into_iter().map(|item| {
            let item = self.next_item(item).and_then(|item| self.referent(item, args.call))?;
            Ok(self.committed(item))
        });
        let items = items.collect::<Outcome<Vec<_>>>()?;
        self.total(&items, operator, args.call)
    }

    /// The contents of an `Option`, or else the second argument, which `is_lazy` if it is a closure.
    pub fn unwrap_or(&mut self, args: &Arguments, is_lazy: bool) -> Outcome {
        let (is_some, contents) = self.as_option(args.terms[0].clone(), args.hint, args.exprs[0])?;
        self.choose(is_some, args.name, |e, truth| match truth {
            true => contents.clone().map(|contents| e.settled_for_binding(contents)).ok_or(Stop::Reported),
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

/// The items that were cut from the end of an iterator.
fn cut_from(term: &Term) -> Rc<Vec<Term>> {
    if let Term::Sequence(_, cut) = term { cut.clone() } else { Rc::default() }
}
