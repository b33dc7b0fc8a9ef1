//! Runs a program in exact arithmetic.

use super::dual::Dual;
use super::plain::{self, Plain, number};
use crate::graph::{Comparison, Operation, Operator, Routine};
use crate::program::{Program, Scopes, Step, StepId};
use crate::tree::Tree;

/// `None` where it divided by zero, as a float would be NaN.
type Outcome = Option<Tree<Dual>>;

/// Every result. With `can_panic`, no step that the printed code would run may fail.
pub fn run(program: &Program, inputs: &[Dual], can_panic: bool) -> Vec<Dual> {
    let mut values: Vec<Outcome> = Vec::new();
    for step in &program.steps {
        values.push(compute(step, &values, inputs));
    }
    let scopes = Scopes::new(program);
    let mut is_taken = vec![true; scopes.count()];
    for (id, step) in program.steps.iter().enumerate().rev() {
        if let (Step::Select { condition, .. }, Some((members, sides))) = (step, scopes.forks.get(&id)) {
            let holds = scalar(&values, *condition).is_some_and(|it| !it.is_zero());
            (is_taken[sides[0]], is_taken[sides[1]]) =
                (is_taken[scopes.of[id]] && holds, is_taken[scopes.of[id]] && !holds);
            let is_early = |step: &Step| step.operands().iter().any(|operand| members.contains(operand));
            assert!(!program.steps[members[0]..id].iter().any(is_early), "a choice is used before its branch ends");
        }
        assert!(!can_panic || !is_taken[scopes.of[id]] || values[id].is_some(), "{step:?} would panic");
    }
    let mut results = Vec::new();
    program
        .result
        .map(&mut |&id| values[id].as_ref().expect("no result is NaN").map(&mut |it| results.push(it.clone())));
    results
}

fn scalar(values: &[Outcome], id: StepId) -> Option<&Dual> {
    match values[id].as_ref()? {
        Tree::Leaf(value) => Some(value),
        Tree::Branch(..) => panic!("arithmetic on an array"),
    }
}

fn truth(holds: bool) -> Dual {
    number(holds.into())
}

fn compute(step: &Step, values: &[Outcome], inputs: &[Dual]) -> Outcome {
    let scalar = |id: StepId| scalar(values, id);
    let divisor = |id: StepId| scalar(id).filter(|value| !value.is_zero());
    Some(Tree::Leaf(match *step {
        Step::Input(_) => return Some(Tree::vector(inputs.to_vec())),
        Step::Element(whole, position) => match values[whole].as_ref()? {
            Tree::Branch(_, items) => return Some(items[position.index].clone()),
            Tree::Leaf(_) => panic!("an element of a scalar"),
        },
        Step::Constant(value) => number(value as i64),
        Step::Binary(Operator::Add, a, b) => scalar(a)? + scalar(b)?,
        Step::Binary(Operator::Sub, a, b) => scalar(a)? - scalar(b)?,
        Step::Binary(Operator::Mul, a, b) => scalar(a)? * scalar(b)?,
        Step::Binary(Operator::Div, a, b) => scalar(a)? / divisor(b)?,
        Step::Negation(a) => -scalar(a)?.clone(),
        Step::Reciprocal(a) => divisor(a)?.recip(),
        Step::Truth(value) => truth(value),
        Step::Not(a) => truth(scalar(a)?.is_zero()),
        Step::Compare(Comparison::Less, a, b) => truth(scalar(a)? < scalar(b)?),
        Step::Compare(Comparison::LessOrEqual, a, b) => truth(scalar(a)? <= scalar(b)?),
        Step::Compare(Comparison::Equal, a, b) => truth(scalar(a)? == scalar(b)?),
        Step::Select { condition, sides, .. } => {
            return values[sides[usize::from(scalar(condition)?.is_zero())]].clone();
        }
        Step::Call(ref routine, ref args) => {
            return call(routine, &args.iter().map(|arg| rows(arg, values)).collect::<Option<Vec<_>>>()?);
        }
        _ => panic!("no random formula has one"),
    }))
}

/// An argument as a matrix. A vector is a column.
fn rows(arg: &Tree<StepId>, values: &[Outcome]) -> Option<Plain> {
    fn join(arg: &Tree<StepId>, values: &[Outcome]) -> Outcome {
        match arg {
            Tree::Leaf(id) => values[*id].clone(),
            Tree::Branch(_, items) => {
                items.iter().map(|item| join(item, values)).collect::<Option<Vec<_>>>().map(Tree::array)
            }
        }
    }
    let row = |row: &Tree<Dual>| {
        let mut entries = Vec::new();
        row.map(&mut |entry| entries.push(entry.clone()));
        entries
    };
    Some(match join(arg, values)? {
        Tree::Branch(_, rows) => rows.iter().map(row).collect(),
        leaf => vec![row(&leaf)],
    })
}

fn call(routine: &Routine, args: &[Plain]) -> Outcome {
    let (m, operation) = match routine {
        Routine::External(external) => {
            return plain::function(external.function?, &args.concat().concat()).map(Tree::Leaf);
        }
        Routine::Loops(loops) if loops.is_transposed => (plain::transpose(&args[0]), loops.operation),
        _ => (args[0].clone(), routine.operation()?),
    };
    let result = match operation {
        Operation::Determinant => return Some(Tree::Leaf(plain::determinant(&m))),
        Operation::Adjugate => Some(plain::adjugate(&m)),
        Operation::Product => Some(plain::product(&m, &args[1])),
        Operation::Inverse | Operation::TryInverse => plain::inverse(&m),
        Operation::Solve | Operation::TrySolve => plain::inverse(&m).map(|inverse| plain::product(&inverse, &args[1])),
        Operation::Cholesky => panic!("a square root is not rational"),
    };
    let result = match routine {
        Routine::Factored(_) => result.map(|_| args[args.len() - 4].clone()),
        _ => result,
    };
    let tree = |result: Plain| match operation.solves() && args[1][0].len() == 1 {
        true => Tree::vector(result.concat()),
        false => Tree::array(result.into_iter().map(Tree::vector)),
    };
    if !operation.is_checked() {
        return result.map(tree);
    }
    let zeros = plain::map(&args[usize::from(operation.solves())], |_, _| number(0));
    Some(Tree::tuple([Tree::Leaf(truth(result.is_some())), tree(result.unwrap_or(zeros))]))
}
