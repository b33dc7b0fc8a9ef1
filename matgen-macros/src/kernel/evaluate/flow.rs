//! Branches and early returns.
//!
//! Both sides of a branch are evaluated from the same variables, and what they leave is joined by
//! choices. After a return that may or may not happen, the rest of the function is one more side.

use super::term::{Opaque, Term};
use super::variables::{Checkpoint, Selector, Slot};
use super::{At, Evaluator, Outcome, Stop, fail};
use crate::graph::{Branch, NodeId, Value};
use crate::kernel::limits::MAX_FRAMES;
use crate::kernel::types::{Signature, Ty};
use quote::quote;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;
use syn::Type;

/// What an inlined call, a branch and an exit cost the macro and rustc, in steps of arithmetic.
const CALL_WORK: usize = 20;
const BRANCH_WORK: usize = 80;
const EXIT_WORK: usize = 400;

/// A function, a closure, or one side of a branch in either.
pub struct Frame {
    pub result: Ty,
    pub shapes: Rc<[(Type, Type)]>,
    /// How many frames enclose it. The outermost returns by leaving the generated function.
    pub depth: usize,
    returns: Vec<EarlyReturn>,
}

/// A return under a condition. What follows it is the other side.
struct EarlyReturn {
    fork: Fork,
    result: Term,
    rest: Checkpoint,
}

#[derive(Clone, Copy)]
struct Fork {
    branch: Branch,
    /// The first node of either side.
    start: NodeId,
}

#[derive(Default)]
struct Ending {
    /// `None` if it always returns.
    value: Option<Term>,
    /// When it returns, and what.
    returned: Option<(Value, Term)>,
    changes: BTreeMap<Slot, Term>,
}

impl Frame {
    pub fn outermost(signature: &Signature) -> Self {
        Self {
            result: signature.result.clone(),
            shapes: signature.shapes.clone().into(),
            depth: 0,
            returns: Vec::new(),
        }
    }

    pub fn inner(&self) -> Self {
        Self { result: self.result.clone(), shapes: self.shapes.clone(), depth: self.depth + 1, returns: Vec::new() }
    }
}

impl Evaluator<'_> {
    /// Runs `run` in a frame of its own, and joins its early returns.
    fn in_frame(&mut self, frame: Frame, at: At, run: impl FnOnce(&mut Self) -> Outcome) -> Outcome<Ending> {
        if frame.depth > MAX_FRAMES {
            return fail(at, format!("a kernel nests at most {MAX_FRAMES} calls, branches and early returns"));
        }
        let outer = std::mem::replace(&mut self.frame, frame);
        let mut ending = match run(self) {
            Ok(value) => Ok(Ending { value: Some(value), ..Ending::default() }),
            Err(Stop::Return(result)) => Ok(self.returning(result)),
            Err(Stop::Jump { at, .. }) => fail(
                at,
                "a kernel's loops are unrolled, so they end only on a constant condition; put the rest of the body in an `if`",
            ),
            Err(stop) => Err(stop),
        };
        let inner = std::mem::replace(&mut self.frame, outer);
        for EarlyReturn { fork, result, rest } in inner.returns.into_iter().rev() {
            let (changes, returned) = (self.slots.roll_back(rest), self.returning(result));
            self.graph.leave_side(fork.start);
            ending = ending.and_then(|ending| self.join(fork, [returned, Ending { changes, ..ending }], at));
        }
        ending
    }

    fn returning(&mut self, result: Term) -> Ending {
        Ending { returned: Some((self.graph.truth(true), result)), ..Ending::default() }
    }

    /// The body of an inlined function or closure.
    pub fn body(&mut self, frame: Frame, at: At, run: impl FnOnce(&mut Self) -> Outcome) -> Outcome {
        self.spend(CALL_WORK, at)?;
        let ending = self.in_frame(frame, at, |e| run(e).and_then(|result| Err(Stop::Return(result))))?;
        ending.returned.map(|(_, result)| result).ok_or(Stop::Reported)
    }

    fn fork(&mut self, condition: Value) -> Fork {
        Fork { branch: self.graph.branch(condition), start: self.graph.mark() }
    }

    /// `side` is called with `true` and with `false`, unless the condition is a constant.
    pub fn choose(&mut self, condition: Value, at: At, mut side: impl FnMut(&mut Self, bool) -> Outcome) -> Outcome {
        if let Some(truth) = self.graph.as_truth(condition) {
            return side(self, truth);
        }
        self.spend(BRANCH_WORK, at)?;
        let fork = self.fork(condition);
        let endings = self.each([true, false], |e, truth| {
            let (checkpoint, start) = (e.slots.checkpoint(), e.graph.mark());
            let ending = e.in_frame(e.frame.inner(), at, |e| side(e, truth));
            let changes = e.slots.roll_back(checkpoint);
            e.graph.leave_side(start);
            Ok(Ending { changes, ..ending? })
        })?;
        let Ending { value, returned, .. } = self.join(fork, endings.try_into().map_err(|_| Stop::Reported)?, at)?;
        if let Some((condition, result)) = returned {
            self.return_if(condition, result, at)?;
        }
        value.ok_or(Stop::Reported)
    }

    pub fn return_if(&mut self, condition: Value, result: Term, at: At) -> Outcome<()> {
        match self.graph.as_truth(condition) {
            Some(true) => return Err(Stop::Return(result)),
            Some(false) => {}
            None if self.frame.depth == 0 => {
                self.spend(EXIT_WORK, at)?;
                let start = self.graph.mark();
                let (finish, args) = self.finish(result, at)?;
                self.graph.leave_side(start);
                self.graph.exit(condition, finish, args);
            }
            None => {
                let (fork, rest) = (self.fork(condition), self.slots.checkpoint());
                self.frame.returns.push(EarlyReturn { fork, result, rest });
                self.frame.depth += 1;
                if self.frame.depth > MAX_FRAMES {
                    return fail(at, format!("a kernel nests at most {MAX_FRAMES} calls, branches and early returns"));
                }
            }
        }
        Ok(())
    }

    /// Makes the choices, and writes the variables that either side changed.
    fn join(&mut self, fork: Fork, [mut first, mut second]: [Ending; 2], at: At) -> Outcome<Ending> {
        let slots: BTreeSet<Slot> = first.changes.keys().chain(second.changes.keys()).copied().collect();
        for slot in slots {
            let sides = [&mut first, &mut second]
                .map(|it| it.changes.remove(&slot).unwrap_or_else(|| self.slots.get(slot).clone()));
            let merged = self.merge(fork, sides, at)?;
            self.slots.set(slot, merged);
        }
        let never = self.graph.truth(false);
        let conditions = [&first, &second].map(|it| it.returned.as_ref().map_or(never, |(condition, _)| *condition));
        let condition = self.graph.select(fork.branch, false, conditions);
        let result = self.merge_partial(fork, [first.returned, second.returned].map(|it| Some(it?.1)), at)?;
        let value = self.merge_partial(fork, [first.value, second.value], at)?;
        Ok(Ending { value, returned: result.map(|result| (condition, result)), changes: BTreeMap::new() })
    }

    /// A side with no value is one on which the value is never used.
    fn merge_partial(&mut self, fork: Fork, sides: [Option<Term>; 2], at: At) -> Outcome<Option<Term>> {
        let sides = match sides {
            [Some(first), Some(second)] => [first, second],
            [Some(first), None] => [first.clone(), self.placeholder(&first, fork.start, at)?],
            [None, Some(second)] => [self.placeholder(&second, fork.start, at)?, second],
            [None, None] => return Ok(None),
        };
        self.merge(fork, sides, at).map(Some)
    }

    /// The term, with a constant for each value that was computed from `start` on.
    fn placeholder(&mut self, term: &Term, start: NodeId, at: At) -> Outcome {
        let is_constant =
            |value: Value| self.graph.as_constant(value).is_some() || self.graph.as_truth(value).is_some();
        let is_inner = |value: &Value| value.node >= start && !is_constant(*value);
        let whole = match term {
            Term::Scalar(value) if is_inner(value) => Term::Scalar(Value::ZERO),
            Term::Bool(value) if is_inner(value) => Term::Bool(self.graph.truth(false)),
            Term::Option(value, inner) if is_inner(value) => Term::Option(self.graph.truth(false), inner.clone()),
            Term::Opaque(it) if it.ty.is_ordering() => {
                Term::opaque(quote!(::core::cmp::Ordering::Equal), it.ty.clone())
            }
            Term::Opaque(it)
                if self.templates.arguments(&it.tokens).iter().flat_map(|it| it.leaves()).any(|it| is_inner(&it)) =>
            {
                return fail(
                    at,
                    "only one side gives this value, and a macro cannot see its type; state that with `let`, or return before computing it",
                );
            }
            _ => term.clone(),
        };
        let parts = term.parts().iter().map(|part| self.placeholder(part, start, at)).collect::<Outcome<_>>()?;
        Ok(self.definite_if(self.is_definite(term), whole.with_parts(parts)))
    }

    fn merge(&mut self, fork: Fork, [first, second]: [Term; 2], at: At) -> Outcome {
        self.spend(1, at)?;
        let (a, b) = (first.parts(), second.parts());
        Ok(match (&first, &second) {
            (&Term::Scalar(a), &Term::Scalar(b)) => Term::Scalar(self.graph.select(fork.branch, true, [a, b])),
            (&Term::Bool(a), &Term::Bool(b)) => Term::Bool(self.graph.select(fork.branch, false, [a, b])),
            (Term::Option(a, first), Term::Option(b, second)) => {
                let inner = self.merge_partial(fork, [first, second].map(|it| it.as_deref().cloned()), at)?;
                Term::Option(self.graph.select(fork.branch, false, [*a, *b]), inner.map(Rc::new))
            }
            (Term::Array(x, _), Term::Array(y, _)) | (Term::Struct(_, x), Term::Struct(_, y)) if Rc::ptr_eq(x, y) => {
                first
            }
            (Term::Array(..), Term::Array(..))
            | (Term::Tuple(_), Term::Tuple(_))
            | (Term::Struct(..), Term::Struct(..))
                if a.len() == b.len() =>
            {
                let parts = a
                    .iter()
                    .zip(b)
                    .map(|(a, b)| self.merge(fork, [a.clone(), b.clone()], at))
                    .collect::<Outcome<_>>()?;
                let merged = if first.origin().is_none() { &second } else { &first }.with_parts(parts);
                self.definite_if(self.is_definite(&first) && self.is_definite(&second), merged)
            }
            (Term::Opaque(a), Term::Opaque(b)) => self.merge_opaque(fork, [a, b], at)?,
            (Term::Integer(_), _) | (_, Term::Integer(_)) => match self.as_integer(&first) {
                Some(same) if self.as_integer(&second) == Some(same) => Term::Integer(same),
                _ => {
                    return fail(
                        at,
                        "an index or a count cannot depend on a condition that is not constant; choose between the values that it selects",
                    );
                }
            },
            (Term::Opaque(_), known) | (known, Term::Opaque(_)) if !matches!(known.ty(), Ty::Any) => {
                let sides =
                    [self.conform_like(first.clone(), known, at)?, self.conform_like(second.clone(), known, at)?];
                self.merge(fork, sides, at)?
            }
            (Term::Closure(..) | Term::Function(_) | Term::Mutable(_) | Term::Range(..) | Term::Sequence(_), _) => {
                return fail(
                    at,
                    format!("a condition that is not constant cannot choose {}; use it on each side", first.describe()),
                );
            }
            _ => return fail(at, format!("one side gives {}, and the other {}", first.describe(), second.describe())),
        })
    }

    fn merge_opaque(&mut self, fork: Fork, [a, b]: [&Rc<Opaque>; 2], at: At) -> Outcome {
        let sides = [a, b].map(|it| Term::Opaque(it.clone()));
        if a.tokens.to_string() != b.tokens.to_string() {
            let values = [self.computed(&sides[0], at)?, self.computed(&sides[1], at)?];
            let chosen = self.graph.select(fork.branch, false, values);
            return Ok(self.opaque_value(chosen, a.ty.clone()));
        }
        let mut merged = Opaque { assigned: Vec::new(), ..(**a).clone() };
        for (key, _) in a.assigned.iter().chain(&b.assigned) {
            if self.assigned_part(&merged, key, at)?.is_none() {
                let path = [Selector::Foreign(key.clone())];
                let parts = [self.select(&sides[0], &path, at)?, self.select(&sides[1], &path, at)?];
                merged.assigned.push((key.clone(), self.merge(fork, parts, at)?));
            }
        }
        Ok(Term::Opaque(Rc::new(merged)))
    }
}
