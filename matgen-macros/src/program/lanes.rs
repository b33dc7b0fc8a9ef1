//! Divides a program between the lanes of a batch and code for one item.
//!
//! Arithmetic, conditions and a few functions go in lanes. The rest is in regions: one for what all
//! items share, one that reads an item, one for each other call, and one that writes its result.

use super::order::{self, Sequence};
use super::region::{Whole, reach};
use super::{Program, Region, Scopes, Step, StepId};
use crate::graph::{External, Function, Gives, Loops, Operation, PACKED_SIZE, Routine};
use crate::tree::{Group, Tree};
use std::collections::BTreeMap;
use std::ops::Range;

/// The most rows of a matrix that a routine takes in lanes. Larger ones would not stay in cache.
const MAX_ROWS: usize = 16;

/// What only a front end knows.
pub trait Sources {
    fn input_count(&self) -> usize;

    /// The parameter that an input is part of, if that differs from item to item.
    fn parameter_of_input(&self, input: usize) -> Option<usize>;

    /// Whether such a parameter is one scalar.
    fn is_scalar(&self, parameter: usize) -> bool;

    /// Such a parameter that an expression names.
    fn parameter_of_external(&self, external: External) -> Option<usize>;

    /// Whether an expression names a `&mut` parameter.
    fn names_mutable(&self, external: External) -> bool;

    /// Whether an expression cannot fail, and so may run where the single call would not reach it.
    fn is_total(&self, external: External) -> bool;
}

#[derive(Clone, Copy, PartialEq)]
pub enum Place {
    /// Computed once for the batch.
    Shared,
    /// Computed as this parameter of an item is read.
    Read(usize),
    Lanes,
    /// Computed for one item at a time, where it is needed.
    Item,
}

/// Numbers in the order in which they cross into or out of the lanes.
pub struct Crossing {
    pub steps: Vec<StepId>,
    /// The parts of `steps` that are likely to be consecutive in memory.
    pub runs: Vec<Range<usize>>,
}

pub struct Split {
    pub program: Program,
    pub scopes: Scopes,
    pub places: Vec<Place>,
    pub is_condition: Vec<bool>,
    pub shared: (Vec<StepId>, Region),
    pub read: (Crossing, Region),
    /// The inputs that enter the lanes as whole vectors, after those that `read` gives, and their parameters.
    pub read_rows: Vec<(StepId, usize)>,
    /// For the step of each call that is made lane by lane: its results, and its region.
    pub calls: BTreeMap<StepId, (Vec<StepId>, Region)>,
    pub write: (Crossing, Region),
    /// The results that leave the lanes as whole vectors, after those that `write` takes.
    pub written_rows: Vec<StepId>,
}

impl Split {
    /// `program` is entry by entry. `None` if the regions would not keep its effects in order.
    /// The parts of the result that `are_rows` reach the last region as zeros.
    pub fn new(mut program: Program, sources: &dyn Sources, are_rows: &[bool]) -> Option<Self> {
        let (rows, written) = take_rows(&mut program, are_rows);
        let (steps, scopes, is_condition) = (&program.steps, Scopes::new(&program), conditions(&program));
        let sequence = Sequence::new(&program, &|external| sources.names_mutable(external));
        let places = places(&program, &scopes, &is_condition, &sequence, sources);
        let mut wanted = wanted(&program, &places, &rows);
        let (unused, late) = hasten(&program, &places, &sequence, &mut wanted);
        let whole = Whole {
            program: &program,
            sequence: &sequence,
            is_condition: &is_condition,
            input_count: sources.input_count(),
        };
        // What a call has put in the lanes is taken from there, so that the call is made once.
        let is_made_once = |id: StepId| is_call(&steps[id]) || sequence.has(id);
        let is_given = |id: StepId| places[id] == Place::Lanes || (wanted[id] && is_made_once(root(steps, id).0));

        let (mut shared, mut read, mut results) = (Vec::new(), BTreeMap::new(), BTreeMap::new());
        let mut read_rows = Vec::new();
        for id in (0..steps.len()).filter(|&id| wanted[id]) {
            match places[id] {
                Place::Read(parameter) if matches!(steps[id], Step::Input(_)) && sources.is_scalar(parameter) => {
                    read_rows.push((id, parameter));
                }
                Place::Shared if !matches!(steps[id], Step::Constant(_) | Step::Truth(_)) => shared.push(id),
                Place::Read(parameter) => read.entry(parameter).or_insert_with(Vec::new).push(id),
                Place::Item => results.entry(root(steps, id).0).or_insert_with(Vec::new).push(id),
                _ => {}
            }
        }
        read.values_mut().for_each(|run| run.sort_by_key(|&id| root(steps, id)));
        let (apart, first): (Vec<StepId>, Vec<StepId>) = unused.iter().partition(|&&id| places[id] == Place::Item);
        results.extend(apart.into_iter().map(|id| (id, Vec::new())));
        let call = |(call, results): (StepId, Vec<StepId>)| {
            let region = whole.numbers(&results, &[call], &|id| !results.contains(&id) && is_given(id));
            (call, (results, region))
        };
        let calls: BTreeMap<_, _> = results.into_iter().map(call).collect();

        let exits: Vec<StepId> = (0..steps.len()).filter(|&id| matches!(steps[id], Step::Exit { .. })).collect();
        let write_region =
            whole.region(&written, &[&exits, late].concat(), &|id| !exits.contains(&id) && is_given(id), true);
        let (flags, numbers) = write_region.given.iter().partition::<Vec<StepId>, _>(|&&id| is_condition[id]);
        let outputs = Crossing::new([numbers].into_iter().chain(flags.into_iter().map(|flag| vec![flag])));
        let inputs = Crossing::new(read.into_values());
        let (shared_region, read_region) =
            (whole.numbers(&shared, &[], &|_| false), whole.numbers(&inputs.steps, &first, &|_| false));

        let regions = [&read_region].into_iter().chain(calls.values().map(|(_, region)| region)).chain([&write_region]);
        // Only the last region may write to a parameter.
        let mut early =
            sequence.effects().iter().filter(|id| !late.contains(id)).filter_map(|&id| steps[id].external());
        let is_in_order = sequence.is_kept_by(regions.map(|region| &region.own[..]))
            && calls.iter().all(|(&call, (_, region))| sequence.is_reached_with(&region.own, call, &program, &scopes))
            && !early.any(|external| sources.names_mutable(external))
            && (sequence.effects().is_empty() || !order::has_guard(&program));
        is_in_order.then_some(Self {
            shared: (shared, shared_region),
            read: (inputs, read_region),
            calls,
            write: (outputs, write_region),
            written_rows: rows,
            read_rows,
            program,
            scopes,
            places,
            is_condition,
        })
    }
}

impl Crossing {
    fn new(runs: impl IntoIterator<Item = Vec<StepId>>) -> Self {
        let mut crossing = Self { steps: Vec::new(), runs: Vec::new() };
        for run in runs.into_iter().filter(|run| !run.is_empty()) {
            crossing.runs.push(crossing.steps.len()..crossing.steps.len() + run.len());
            crossing.steps.extend(run);
        }
        crossing
    }
}

/// The rows, and the result with a zero for each.
fn take_rows(program: &mut Program, are_rows: &[bool]) -> (Vec<StepId>, Tree<StepId>) {
    let (zero, mut rows, mut written) = (program.steps.len(), Vec::new(), program.result.clone());
    if let (Tree::Branch(_, parts), true) = (&mut written, are_rows.contains(&true)) {
        for (part, _) in parts.iter_mut().zip(are_rows).filter(|(_, is_row)| **is_row) {
            rows.extend(part.leaves());
            *part = part.map(&mut |_| zero);
        }
        program.steps.push(Step::Constant(0));
        program.names.push(None);
        program.result = Tree::tuple([program.result.clone(), Tree::Leaf(zero)]);
    }
    (rows, written)
}

pub(super) fn is_call(step: &Step) -> bool {
    matches!(step, Step::Call(routine, _) if !matches!(routine, Routine::External(External { is_call: false, .. })))
}

/// The step that an element is part of, and the way from there to it.
fn root(steps: &[Step], mut id: StepId) -> (StepId, Vec<usize>) {
    let mut path = Vec::new();
    while let Step::Element(whole, position) = steps[id] {
        path.insert(0, position.index);
        id = whole;
    }
    (id, path)
}

/// Which steps are known to be a `bool`.
fn conditions(Program { steps, .. }: &Program) -> Vec<bool> {
    let mut is_condition = vec![false; steps.len()];
    for (id, step) in steps.iter().enumerate() {
        is_condition[id] = match *step {
            Step::Truth(_) | Step::Not(_) | Step::Compare(..) => true,
            Step::Select { sides, .. } => sides.iter().any(|&side| is_condition[side]),
            Step::Call(Routine::External(external), _) => external.function.is_some_and(Function::is_test),
            Step::Element(whole, position) if (position.group, position.index) == (Group::Tuple, 0) => {
                matches!(&steps[whole], Step::Call(routine, _) if routine.operation().is_some_and(Operation::is_checked))
            }
            _ => false,
        };
    }
    for (id, step) in steps.iter().enumerate().rev() {
        if let Step::Not(condition) | Step::Select { condition, .. } | Step::Exit { condition, .. } = *step {
            is_condition[condition] = true;
        }
        if let (Step::Select { sides, .. }, true) = (step, is_condition[id]) {
            sides.iter().for_each(|&side| is_condition[side] = true);
        }
    }
    is_condition
}

fn runs_in_lanes(routine: &Routine) -> bool {
    match routine {
        Routine::External(external) => external.is_in_lanes,
        Routine::Guarded(operation, _) => *operation == Operation::TryInverse,
        Routine::Factored(_) => true,
        Routine::Sign(_) => false,
        Routine::Loops(Loops { is_definite: true, .. }) => false,
        Routine::Loops(loops @ Loops { operation, rows, inner, columns, patterns, .. }) => {
            let has_form = match operation {
                Operation::Determinant | Operation::Inverse | Operation::Solve => *rows != PACKED_SIZE,
                operation => *operation == Operation::Product && patterns.is_none(),
            };
            (has_form || loops.is_packed()) && *rows.max(inner).max(columns) <= MAX_ROWS
        }
    }
}

fn places(
    Program { steps, .. }: &Program,
    scopes: &Scopes,
    is_condition: &[bool],
    sequence: &Sequence,
    sources: &dyn Sources,
) -> Vec<Place> {
    let (mut places, mut has_exited): (Vec<Place>, _) = (Vec::new(), false);
    let mut has_waited = false;
    for (id, step) in steps.iter().enumerate() {
        has_exited |= matches!(step, Step::Exit { .. });
        let is_reached = scopes.of[id] == Scopes::ROOT && !has_exited;
        // Where it could be computed if it came before the lanes.
        let (named, is_safe) = match step {
            Step::Input(input) => (sources.parameter_of_input(*input), true),
            Step::Call(Routine::External(external), _) => {
                (sources.parameter_of_external(*external), is_reached || sources.is_total(*external))
            }
            Step::Call(..) => (None, is_reached),
            _ => (None, true),
        };
        let operands = step.operands().into_iter().map(|operand| places[operand]);
        let early = operands.fold(named.map_or(Place::Shared, Place::Read), |early, place| match (early, place) {
            (_, Place::Lanes | Place::Item) => Place::Item,
            (Place::Shared, _) => place,
            _ => early,
        });
        places.push(match step {
            Step::Exit { .. } => Place::Lanes,
            _ if step.is_chain() => Place::Item,
            _ if sequence.has(id) && (!is_reached || has_waited) => Place::Item,
            _ if sequence.has(id) && early == Place::Shared => Place::Read(0),
            _ if sequence.has(id) && step.external().is_some() => early,
            Step::Place(_) => early,
            _ if early == Place::Shared && is_safe => Place::Shared,
            Step::Element(whole, _) => places[*whole],
            Step::Call(routine, _) if runs_in_lanes(routine) => Place::Lanes,
            Step::Input(_) | Step::Call(..) if is_safe => early,
            Step::Call(..) => Place::Item,
            Step::Select { gives, .. } if *gives != Gives::Scalar && !is_condition[id] => Place::Item,
            _ => Place::Lanes,
        });
        has_waited |= places[id] == Place::Item && sequence.effects().contains(&id);
    }
    places
}

/// Which steps must have their value in the lanes.
fn wanted(Program { steps, .. }: &Program, places: &[Place], rows: &[StepId]) -> Vec<bool> {
    let (mut wanted, mut is_whole) = (vec![false; steps.len()], vec![false; steps.len()]);
    rows.iter().for_each(|&id| wanted[id] = true);
    for (step, &place) in steps.iter().zip(places) {
        match *step {
            Step::Element(whole, _) => is_whole[whole] = true,
            Step::Exit { condition, .. } => wanted[condition] = true,
            _ if place == Place::Lanes => step.operands().into_iter().for_each(|operand| wanted[operand] = true),
            Step::Select { condition, .. } if place == Place::Item => wanted[condition] = true,
            _ => {}
        }
    }
    // A call that gives the lanes one of its results gives them all.
    let mut gives = vec![false; steps.len()];
    (0..steps.len()).filter(|&id| wanted[id]).for_each(|id| gives[root(steps, id).0] = true);
    for id in (0..steps.len()).filter(|&id| !is_whole[id]) {
        let (call, _) = root(steps, id);
        wanted[id] |= gives[call] && is_call(&steps[call]);
    }
    wanted
}

/// Brings forward what comes before an effect that the lanes wait for. Returns the early effects that give
/// the lanes nothing, and the late ones.
fn hasten<'s>(
    program: &Program,
    places: &[Place],
    sequence: &'s Sequence,
    wanted: &mut [bool],
) -> (Vec<StepId>, &'s [StepId]) {
    let (steps, effects) = (&program.steps, sequence.effects());
    let needed = |roots: &[StepId]| reach(program, roots, &|id| places[id] == Place::Lanes, false);
    let roots = |wanted: &[bool]| (0..steps.len()).filter(|&id| wanted[id]).collect::<Vec<_>>();
    let last = needed(&roots(wanted)).into_iter().filter(|&id| sequence.has(id)).max();
    let (early, late) = effects.split_at(effects.partition_point(|&id| Some(id) <= last));
    let is_whole = |id: StepId| steps.iter().any(|step| matches!(step, Step::Element(whole, _) if *whole == id));
    for (id, step) in steps.iter().enumerate().filter(|_| !early.is_empty()) {
        let is_number = step.gives() == Some(Gives::Scalar) || (matches!(step, Step::Element(..)) && !is_whole(id));
        let (source, _) = root(steps, id);
        wanted[id] |= is_number && sequence.has(source) && Some(&source) <= early.last();
    }
    let (mut made, mut unused) = (needed(&roots(wanted)), Vec::new());
    for &id in early.iter().rev() {
        if !made.contains(&id) {
            made.extend(needed(&[id]));
            unused.push(id);
        }
    }
    (unused, late)
}
