//! Branches and early returns.
//!
//! Both sides of a branch are evaluated from the same variables, and what they leave is joined by
//! choices. After a return that may or may not happen, the rest of the function is one more side.

use crate::graph::{Branch, NodeId, Value};
use crate::kernel::evaluate::places::{Checkpoint, Slot};
use crate::kernel::evaluate::values::Term;
use crate::kernel::evaluate::{At, Evaluator, Outcome, Stop, fail};
use crate::kernel::limits::MAX_FRAMES;
use crate::kernel::types::{Signature, Ty};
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
    /// Whether it is within a function whose derivative is being taken.
    pub is_differentiated: bool,
    returns: Vec<EarlyReturn>,
}

/// A return under a condition. What follows it is the other side.
struct EarlyReturn {
    fork: Fork,
    result: Term,
    rest: Checkpoint,
}

#[derive(Clone, Copy)]
pub struct Fork {
    pub branch: Branch,
    /// The first node of either side.
    pub start: NodeId,
    /// The chain of effects before either side.
    effects: Value,
}

/// A branch whose sides have ended. Making one value of theirs may add a read to either.
pub struct Join {
    pub fork: Fork,
    pub effects: [Value; 2],
    /// The values that have to outlast it, although nothing can use them.
    pub lasting: Vec<NodeId>,
}

struct Ending {
    /// `None` if it always returns or panics.
    value: Option<Term>,
    /// When it returns, and what.
    returned: Option<(Value, Term)>,
    changes: BTreeMap<Slot, Term>,
    effects: Value,
}

impl Frame {
    pub fn outermost(signature: &Signature) -> Self {
        Self {
            result: signature.result.clone(),
            shapes: signature.shapes.clone().into(),
            depth: 0,
            is_differentiated: false,
            returns: Vec::new(),
        }
    }

    pub fn inner(&self) -> Self {
        Self {
            result: self.result.clone(),
            shapes: self.shapes.clone(),
            depth: self.depth + 1,
            returns: Vec::new(),
            ..*self
        }
    }

    pub fn return_count(&self) -> usize {
        self.returns.len()
    }
}

impl Evaluator<'_> {
    /// Runs `run` in a frame of its own, and joins its early returns.
    fn in_frame(&mut self, frame: Frame, at: At, run: impl FnOnce(&mut Self) -> Outcome) -> Outcome<Ending> {
        if frame.depth > MAX_FRAMES {
            return fail(at, format!("a kernel nests at most {MAX_FRAMES} calls, branches and early returns"));
        }
        let outer = std::mem::replace(&mut self.frame, frame);
        let outcome = match run(self) {
            Err(Stop::Jump { at, .. }) => fail(
                at,
                "a kernel's loops are unrolled, so they end only on a constant condition; put the rest of the body in an `if`",
            ),
            outcome => outcome,
        };
        let ending = self.join_returns(0, outcome, at);
        self.frame = outer;
        ending
    }

    /// Ends the sides that follow the frame's early returns, all but the first `count`.
    fn join_returns(&mut self, count: usize, outcome: Outcome, at: At) -> Outcome<Ending> {
        let mut ending = match outcome {
            Ok(value) => Ok((Some(self.committed(value)), None)),
            Err(Stop::Return(result)) => Ok((None, Some((self.graph.truth(true), self.committed(result))))),
            Err(Stop::Diverge) => Ok((None, None)),
            Err(stop) => Err(stop),
        }
        .map(|(value, returned)| Ending {
            value,
            returned,
            changes: BTreeMap::new(),
            effects: self.graph.last_effect(),
        });
        for EarlyReturn { fork, result, rest } in self.frame.returns.split_off(count).into_iter().rev() {
            let (changes, returned) = (self.places.slots.roll_back(rest), Some((self.graph.truth(true), result)));
            self.frame.depth -= 1;
            self.graph.leave_side(fork.start);
            let first = Ending { value: None, returned, changes: BTreeMap::new(), effects: fork.effects };
            ending = ending.and_then(|ending| self.join(fork, [first, Ending { changes, ..ending }], at));
        }
        ending
    }

    /// Calls `end` where it is reached whether or not one of the later early returns is taken. It is given what lives on.
    pub fn with_returns_joined(
        &mut self,
        count: usize,
        outcome: Outcome,
        at: At,
        end: impl FnOnce(&mut Self, &[Term]),
    ) -> Outcome {
        let has_returns = self.frame.returns.len() > count;
        let (outcome, jump) = match outcome {
            Err(jump @ Stop::Jump { .. }) => (Ok(Term::unit()), Some(jump)),
            // No choice could be made of these.
            Ok(term) if has_returns && term.any(&Term::is_only_in_macro) => return Ok(term),
            outcome => (outcome, None),
        };
        let Ending { value, returned, .. } = self.join_returns(count, outcome, at)?;
        end(self, &value.iter().chain(returned.iter().map(|(_, result)| result)).cloned().collect::<Vec<_>>());
        let value = self.go_on(value, returned, at)?;
        jump.map_or(Ok(value), Err)
    }

    /// Takes an ending's return, and gives its value otherwise.
    fn go_on(&mut self, value: Option<Term>, returned: Option<(Value, Term)>, at: At) -> Outcome {
        match (value, returned) {
            (Some(value), Some((condition, result))) => self.return_if(condition, result, at).map(|()| value),
            (Some(value), None) => Ok(value),
            (None, returned) => Err(returned.map_or(Stop::Diverge, |(_, result)| Stop::Return(result))),
        }
    }

    /// The body of an inlined function or closure.
    pub fn body(&mut self, frame: Frame, at: At, run: impl FnOnce(&mut Self) -> Outcome) -> Outcome {
        self.spend(CALL_WORK, at)?;
        let ending = self.in_frame(frame, at, |e| e.dropping(at, run).and_then(|result| Err(Stop::Return(result))))?;
        ending.returned.map(|(_, result)| result).ok_or(Stop::Diverge)
    }

    fn fork(&mut self, condition: Value) -> Fork {
        Fork { effects: self.graph.last_effect(), branch: self.graph.branch(condition), start: self.graph.mark() }
    }

    /// `side` is called with `true` and with `false`, unless the condition is a constant.
    pub fn choose(&mut self, condition: Value, at: At, mut side: impl FnMut(&mut Self, bool) -> Outcome) -> Outcome {
        if let Some(truth) = self.graph.as_truth(condition) {
            return side(self, truth);
        }
        self.spend(BRANCH_WORK, at)?;
        let fork = self.fork(condition);
        let endings = self.each([true, false], |e, truth| {
            let (checkpoint, start) = (e.places.slots.checkpoint(), e.graph.mark());
            e.graph.resume(fork.effects);
            let ending = e.on_own_side(|e| e.in_frame(e.frame.inner(), at, |e| side(e, truth)));
            let changes = e.places.slots.roll_back(checkpoint);
            e.graph.leave_side(start);
            Ok(Ending { changes, ..ending? })
        })?;
        let Ending { value, returned, .. } = self.join(fork, endings.try_into().map_err(|_| Stop::Reported)?, at)?;
        self.go_on(value, returned, at)
    }

    pub fn return_if(&mut self, condition: Value, result: Term, at: At) -> Outcome<()> {
        match self.graph.as_truth(condition) {
            Some(true) => return Err(Stop::Return(result)),
            Some(false) => {}
            None if self.frame.depth == 0 => {
                self.spend(EXIT_WORK, at)?;
                let (effects, start, checkpoint) =
                    (self.graph.last_effect(), self.graph.mark(), self.places.slots.checkpoint());
                let finished = self.on_own_side(|e| e.finish(result, at));
                self.places.slots.roll_back(checkpoint);
                let (finish, args) = finished?;
                self.graph.leave_side(start);
                self.graph.exit(condition, finish, args);
                self.graph.resume(effects);
            }
            None => {
                let (fork, rest) = (self.fork(condition), self.places.slots.checkpoint());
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
        let (join, start) =
            (&mut Join { fork, effects: [first.effects, second.effects], lasting: Vec::new() }, self.graph.mark());
        let slots: BTreeSet<Slot> = first.changes.keys().chain(second.changes.keys()).copied().collect();
        for slot in slots {
            let sides = [&mut first, &mut second]
                .map(|it| it.changes.remove(&slot).unwrap_or_else(|| self.places.slots.get(slot).clone()));
            let is_opaque = sides.iter().any(|side| matches!(side, Term::Opaque(it) if it.may_change()));
            let sides = sides.map(|side| self.places.spare(slot, &side).filter(|_| is_opaque).cloned().unwrap_or(side));
            let merged = match (sides, [first.value.is_some(), second.value.is_some()]) {
                (sides @ [Term::Unset(_), _], [true, _]) | (sides @ [_, Term::Unset(_)], [_, true]) => {
                    self.merge_unset(join, sides, at)?
                }
                (sides, _) => {
                    let given = sides.clone().map(|side| Some(side).filter(|it| !matches!(it, Term::Unset(_))));
                    self.merge_partial(join, given, at)?.unwrap_or_else(|| sides[0].clone())
                }
            };
            self.places.slots.set(slot, merged);
        }
        let never = self.graph.truth(false);
        let conditions = [&first, &second].map(|it| it.returned.as_ref().map_or(never, |(condition, _)| *condition));
        let condition = self.graph.select(fork.branch, false, conditions);
        let result = self.merge_partial(join, [first.returned, second.returned].map(|it| Some(it?.1)), at)?;
        let value = self.merge_partial(join, [first.value, second.value], at)?;
        self.graph.join_effects(fork.branch, join.effects);
        join.lasting.iter().for_each(|&owner| self.graph.keep(Value::of(owner)));
        value.iter().for_each(|value| self.adopt_choices(value, start));
        let (returned, effects) = (result.map(|result| (condition, result)), self.graph.last_effect());
        Ok(Ending { value, returned, changes: BTreeMap::new(), effects })
    }
}
