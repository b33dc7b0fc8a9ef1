//! Keeps a slope that a choice has made zero from meeting an infinite one.
//!
//! The replay follows, for each variable, the condition under which the choices so far hold a node still. A step
//! that may be infinitely steep then becomes a choice itself: its slope is zero under that condition. A slope
//! that is zero for another reason still gives NaN there, because its limit may be anything.

use super::Memory;
use super::choices::Choice;
use super::forms::Form;
use super::identities::Applied;
use super::replay::Replay;
use super::survey::{Survey, operands};
use crate::graph::{Branch, Comparison, Function, Graph, Node, NodeId, Operator, TooLarge, Value};
use std::collections::{HashMap, HashSet};

/// How far before the tape a choice is looked for.
const MAX_STEPS_BACK: usize = 32;

/// What the choices so far do to a node.
pub struct Held {
    /// For each variable, the condition under which they keep the node from changing with it.
    stillness: Vec<Value>,
    pub forms: Vec<Form>,
}

#[derive(Clone, Copy, Default)]
struct Course {
    /// Whether a choice comes before it.
    is_chosen: bool,
    /// Whether a choice may make it zero.
    can_vanish: bool,
    /// Whether it is a choice that may give a number, which a sum may then cancel.
    can_be_number: bool,
    /// Whether its slope may be infinite where its value is not.
    is_steep: bool,
}

#[derive(Default)]
pub struct Zeros {
    /// The operands that a choice comes before.
    chosen: HashSet<NodeId>,
    /// The steps that become choices.
    guarded: HashSet<NodeId>,
    /// Those, and the steps that lead to them.
    watched: HashSet<NodeId>,
}

fn function_of(node: &Node) -> Option<Function> {
    node.external()?.function
}

fn is_choice(node: &Node) -> bool {
    matches!(node, Node::Select { .. }) || function_of(node).is_some_and(Function::is_choice)
}

/// A step's course from those of its operands, and whether it needs a guard.
fn course_of(graph: &Graph, id: NodeId, of: &[Course], is_written: bool) -> (Course, bool) {
    use Function::*;
    let (node, any) = (graph.node(id), |test: fn(&Course) -> bool| of.iter().any(test));
    let (function, is_stated) = (function_of(node), is_written && matches!(node, Node::Stated(..)));
    let is_root = matches!(function, Some(Sqrt | Cbrt | Powf | Hypot | Asin | Acos | Acosh | Atan2)) || is_stated;
    let is_step = function.is_some_and(|it| it.is_flat_in(0)) || graph.is_whole(id);
    let is_number = |value: &Value| graph.as_number(*value).is_some();
    let can_be_number =
        is_choice(node) && is_written && (operands(node).1.iter().any(is_number) || any(|it| it.can_be_number));
    let (can_vanish, is_steep, needs_guard) = match (node.as_binary(), of) {
        (Some((Operator::Mul, ..)), [a, b]) => (
            a.can_vanish || b.can_vanish,
            a.is_steep || b.is_steep,
            (a.can_vanish && b.is_steep) || (b.can_vanish && a.is_steep),
        ),
        (Some((Operator::Div, ..)), [a, b]) => (a.can_vanish, a.is_steep, b.can_vanish),
        (Some((_, x, y)), [a, b]) => (
            (a.can_vanish && b.can_vanish) || (a.can_be_number && is_number(&y)) || (b.can_be_number && is_number(&x)),
            a.is_steep || b.is_steep,
            false,
        ),
        _ => {
            let is_zero = |side: &Value| graph.as_number(*side) == Some(0.0);
            let has_zero = is_step || (is_choice(node) && is_written && operands(node).1.iter().any(is_zero));
            let has_pole = matches!(function, Some(Recip | Ln | Log | Log2 | Log10 | Powi(None | Some(..0))));
            (has_zero || any(|it| it.can_vanish), is_root || any(|it| it.is_steep), has_pole && any(|it| it.can_vanish))
        }
    };
    let is_chosen = is_choice(node) || is_step || function == Some(Abs) || any(|it| it.is_chosen);
    (Course { is_chosen, can_vanish, can_be_number, is_steep }, (is_root && is_chosen) || (needs_guard && is_written))
}

/// The course of a value that does not vary. It may have been computed before the tape, as part of the function's value.
fn constant_course(graph: &Graph, id: NodeId, known: &mut HashMap<NodeId, Course>, steps: usize) -> Course {
    if let Some(&course) = known.get(&id).or((steps == 0).then_some(&Course::default())) {
        return course;
    }
    let of = operands(graph.node(id)).1.into_iter().map(|it| constant_course(graph, it.node, known, steps - 1));
    let can_vanish = course_of(graph, id, &Vec::from_iter(of), true).0.can_vanish;
    *known.entry(id).or_insert(Course { is_chosen: can_vanish, can_vanish, ..Course::default() })
}

impl Zeros {
    pub fn new(graph: &Graph, survey: &Survey, memory: &Memory) -> Self {
        let (mut zeros, mut courses, steps) = (Self::default(), HashMap::<NodeId, Course>::new(), survey.steps());
        for &id in &steps {
            let (values, uses) = (operands(graph.node(id)).1, survey.of(Value::of(id)));
            let of =
                Vec::from_iter(values.iter().map(|it| constant_course(graph, it.node, &mut courses, MAX_STEPS_BACK)));
            // A derivative's own zeros and quotients are behind its guards already.
            let (mut course, needs_guard) = course_of(graph, id, &of, !memory.is_derived(id));
            if let (&Node::Stated(value, _), false) = (graph.node(id), memory.is_derived(id)) {
                let inner = constant_course(graph, value.node, &mut courses, MAX_STEPS_BACK);
                course.can_vanish |= inner.can_vanish;
                course.is_chosen |= inner.can_vanish;
            }
            if uses.is_carried && uses.may_vary && needs_guard {
                zeros.guarded.insert(id);
            }
            zeros.chosen.extend(values.iter().zip(&of).filter(|(_, it)| it.is_chosen).map(|(it, _)| it.node));
            courses.insert(id, Course { is_steep: course.is_steep && uses.may_vary, ..course });
        }
        zeros.watched.clone_from(&zeros.guarded);
        for &id in steps.iter().rev() {
            if zeros.is_watched(id) {
                zeros.watched.extend(operands(graph.node(id)).1.iter().map(|it| it.node));
            }
        }
        zeros
    }

    pub fn is_watched(&self, id: NodeId) -> bool {
        self.watched.contains(&id)
    }
}

/// The conditions that have been joined, as most variables share theirs.
type Joined = HashMap<(Value, Value, bool), Value>;

fn join(graph: &mut Graph, joined: &mut Joined, (a, b): (Value, Value), is_and: bool) -> Value {
    *joined.entry((a, b, is_and)).or_insert_with(|| if is_and { graph.and(a, b) } else { graph.or(a, b) })
}

impl Replay<'_> {
    fn stillness_of(&mut self, value: Value) -> Vec<Value> {
        let [always, never] = [true, false].map(|truth| self.graph.truth(truth));
        let of_variable = |id: NodeId| if id == value.node { never } else { always };
        match self.holds.get(&value.node) {
            Some(known) if self.varies(value) => known.stillness.clone(),
            _ => self.study.survey.variables.clone().map(of_variable).collect(),
        }
    }

    pub fn held(&mut self, value: Value) -> Held {
        Held { stillness: self.stillness_of(value), forms: self.forms_of(value) }
    }

    pub fn choose_held(&mut self, branch: Branch, [first, second]: [Held; 2]) -> Held {
        let forms = self.choose_forms(branch, [first.forms, second.forms]);
        Held { stillness: self.choose_each(branch, false, [first.stillness, second.stillness]), forms }
    }

    /// For a step that is no choice.
    pub fn follow_stillness(&mut self, id: NodeId) -> Result<(), TooLarge> {
        if !self.study.zeros.is_watched(id) {
            return Ok(());
        }
        let (node, joined) = (self.graph.node(id).clone(), &mut Joined::new());
        let (mut stillness, values) = (vec![self.graph.truth(true); self.variable_count], operands(&node).1);
        self.graph.spend(values.len() * self.variable_count / 8)?;
        for &operand in &values {
            let of_operand = self.stillness_of(operand);
            stillness =
                stillness.into_iter().zip(of_operand).map(|pair| join(self.graph, joined, pair, true)).collect();
        }
        if let (Some(Function::MulAdd), &[a, b, added]) = (function_of(&node), &values[..]) {
            let [a, b] = [a, b].map(|factor| self.stays_at(factor, Value::ZERO));
            let vanishes = self.graph.or(a, b);
            for (still, of_added) in stillness.iter_mut().zip(self.stillness_of(added)) {
                let by_zero = join(self.graph, joined, (vanishes, of_added), true);
                *still = join(self.graph, joined, (*still, by_zero), false);
            }
        }
        let forms = self.forms_in(&node);
        let vanishes = [self.fixing_conditions(&node, &values), self.where_constant(&forms)].concat();
        for vanishes in vanishes {
            stillness.iter_mut().for_each(|it| *it = join(self.graph, joined, (*it, vanishes), false));
        }
        if stillness.iter().all(|&it| self.graph.as_truth(it) == Some(true)) {
            self.states[id - self.start].varies = false;
        } else if self.study.zeros.guarded.contains(&id)
            && stillness.iter().any(|&it| self.graph.as_truth(it).is_none())
        {
            self.guard(id, &stillness);
        }
        self.holds.insert(id, Held { stillness, forms });
        Ok(())
    }

    /// The conditions under which a step is constant, whatever its other operands do.
    fn fixing_conditions(&mut self, node: &Node, values: &[Value]) -> Vec<Value> {
        let mut are_zero = |values: &[Value]| {
            let always = self.graph.truth(true);
            values.iter().filter(|it| !it.is_zero()).fold(always, |all, &value| {
                let is_zero = self.stays_at(value, Value::ZERO);
                self.graph.and(all, is_zero)
            })
        };
        match (node.as_binary(), function_of(node), node) {
            (Some((Operator::Mul, a, b)), ..) if a.node != b.node => vec![are_zero(&[a]), are_zero(&[b])],
            (Some((Operator::Div, a, _)), ..) => vec![are_zero(&[a])],
            (_, Some(Function::Powf), _) => {
                vec![are_zero(&values[..1]), are_zero(&values[1..]), self.stays_at(values[0], Value::ONE)]
            }
            (_, Some(Function::Atan2), _) => vec![are_zero(&values[..1]), are_zero(&values[1..])],
            (_, Some(Function::Rem | Function::RemEuclid), _) => vec![are_zero(&values[..1])],
            (.., Node::Call(routine, args)) => {
                Applied::factors(routine, args).iter().map(|it| are_zero(it.entries())).collect()
            }
            _ => Vec::new(),
        }
    }

    /// Whether a value that a choice has a part in is this constant, and held still in every variable.
    fn stays_at(&mut self, value: Value, constant: Value) -> Value {
        if !self.study.zeros.chosen.contains(&value.node) {
            return self.graph.truth(false);
        }
        let mut conditions = self.stillness_of(value);
        conditions.sort_by_key(|it| it.node);
        conditions.dedup();
        conditions.push(match self.is_float || self.graph.has_comparison() {
            true => self.graph.compare(Comparison::Equal, self.image(value), constant),
            false => self.graph.truth(false),
        });
        conditions.into_iter().reduce(|all, next| self.graph.and(all, next)).expect("one has been added")
    }

    fn guard(&mut self, id: NodeId, stillness: &[Value]) {
        let slopes = self.on_side(&[Value::of(id)]).map(|mut slopes| {
            let (mark, mut variables) = (self.graph.mark(), Vec::from_iter(0..stillness.len()));
            variables.sort_by_key(|&k| stillness[k].node);
            for group in variables.chunk_by(|&a, &b| stillness[a] == stillness[b]) {
                let (condition, branch) = (stillness[group[0]], self.graph.branch(stillness[group[0]]));
                for &k in group {
                    slopes[k] = match self.graph.as_truth(condition) {
                        Some(is_still) => [slopes[k], Value::ZERO][usize::from(is_still)],
                        None => self.graph.select(branch, true, [Value::ZERO, slopes[k]]),
                    };
                }
            }
            self.note_derived(mark, &slopes);
            slopes
        });
        self.choices.insert(id, Choice::Slopes(slopes));
    }
}
