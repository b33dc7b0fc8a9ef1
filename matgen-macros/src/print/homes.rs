//! Decides where each step's value is kept.

use crate::graph::Gives;
use crate::program::{Program, Step};
use crate::syntax::local;
use proc_macro2::Ident;
use std::collections::HashSet;

/// The most operations in one expression. It bounds rustc's recursion, and a listing's width.
pub const MAX_INLINED: usize = 48;

/// Past this many steps, entries are named: rustc checks a name twice as fast as an index.
const MAX_STEPS_INDEXED: usize = 200;

/// The most operations and calls in one function. Past it LLVM's vectoriser takes minutes, and
/// soon rustc overflows its stack on the debug information of so many nested `let`s.
const MAX_UNDIVIDED: usize = 2500;

pub enum Home {
    /// Written out where it is used.
    Inline,
    Local(Ident),
    /// An element of the one array that the parts of a divided program share.
    Slot(usize),
    /// A statement with no value.
    Nowhere,
}

pub fn is_long(program: &Program) -> bool {
    let is_work = |step: &&Step| step.is_arithmetic() || matches!(step, Step::Call(..) | Step::Select { .. });
    program.steps.iter().filter(is_work).count() > MAX_UNDIVIDED
}

/// `reserved` are names that would mislead a listing's reader if a temporary took them.
pub fn assign(program: &Program, may_divide: bool, reserved: &HashSet<String>) -> Vec<Home> {
    let steps = &program.steps;
    let is_divided = may_divide && is_long(program);
    let usage = Usage::of(program);
    let mut names = Names { taken: reserved.clone(), count: 0 };
    let (mut sizes, mut slots) = (vec![0; steps.len()], 0..);
    let home = |(id, step): (usize, &Step)| {
        let Usage { count, as_scalar, leaves_arithmetic } = usage[id];
        if step.is_arithmetic() {
            sizes[id] = 1 + step.operands().into_iter().map(|operand| sizes[operand]).sum::<usize>();
        }
        let is_kept = match step {
            Step::Drop(..) | Step::Exit { .. } => return Home::Nowhere,
            _ if step.gives() == Some(Gives::Nothing) => return Home::Nowhere,
            Step::Constant(_) | Step::Truth(_) | Step::Place(_) | Step::Start | Step::Then(..) => false,
            Step::Call(..) | Step::Select { .. } => true,
            Step::Not(_) | Step::Compare(..) => count > 1,
            Step::Input(_) | Step::Element(..) if is_divided => as_scalar,
            Step::Input(_) => false,
            Step::Element(..) => as_scalar && count > 1 && steps.len() > MAX_STEPS_INDEXED,
            _ => count > 1 || sizes[id] > MAX_INLINED || (is_divided && leaves_arithmetic),
        };
        if !is_kept {
            return Home::Inline;
        }
        sizes[id] = 0;
        let is_scalar = step.gives().map_or(as_scalar || step.is_arithmetic(), |gives| gives == Gives::Scalar);
        if is_divided && is_scalar {
            Home::Slot(slots.next().unwrap_or_default())
        } else {
            Home::Local(names.fresh(program.names[id].as_deref()))
        }
    };
    steps.iter().enumerate().map(home).collect()
}

#[derive(Clone, Copy, Default)]
struct Usage {
    count: usize,
    /// Whether some use shows that it is a scalar.
    as_scalar: bool,
    /// Whether a call or the result uses it.
    leaves_arithmetic: bool,
}

impl Usage {
    fn of(program: &Program) -> Vec<Self> {
        let mut usage = vec![Self::default(); program.steps.len()];
        let mut record = |id: usize, by_arithmetic: bool| {
            usage[id].count += 1;
            usage[id].as_scalar |= by_arithmetic;
            usage[id].leaves_arithmetic |= !by_arithmetic;
        };
        let mut branches = HashSet::new();
        for step in &program.steps {
            // A branch tests its condition once, however many choices it makes.
            let is_tested = matches!(step, Step::Select { branch, .. } if !branches.insert(branch));
            step.operands().into_iter().skip(is_tested.into()).for_each(|id| record(id, step.is_arithmetic()));
        }
        program.result.leaves().into_iter().for_each(|id| record(id, false));
        usage
    }
}

struct Names {
    taken: HashSet<String>,
    count: usize,
}

impl Names {
    fn fresh(&mut self, label: Option<&str>) -> Ident {
        if let Some(label) = label.filter(|&label| self.taken.insert(label.into())) {
            return local(label);
        }
        loop {
            let name = label.map_or(format!("t{}", self.count), |label| format!("{label}_v{}", self.count));
            self.count += 1;
            if self.taken.insert(name.clone()) {
                return local(&name);
            }
        }
    }
}
