//! Prints the part of a batch that runs in lanes.
//!
//! Both sides of a branch are computed, and a mask picks between them. Each scope has the mask of
//! the lanes whose single call would be in it.

use super::{Dialect, Input, Printer, Runtime};
use crate::graph::{Comparison, Function, Operation, Operator, Routine};
use crate::program::lane_costs::cost;
use crate::program::lanes::{Place, Split};
use crate::program::{Program, ScopeId, Scopes, Step, StepId};
use crate::syntax::local;
use crate::tree::{Group, Tree};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

/// The least work that is skipped when no lane needs it.
const MIN_SKIPPED: usize = 40;

pub struct LanePrinter<'a> {
    split: &'a Split,
    runtime: &'a Runtime,
    /// For each scope, its steps.
    steps: Vec<Vec<StepId>>,
    /// Whether a step is written out in its one use. rustc is slow on thousands of `let`s.
    is_inlined: Vec<bool>,
}

fn variable(id: StepId) -> Ident {
    local(&format!("v{id}"))
}

fn active(scope: ScopeId) -> Ident {
    local(&format!("active{scope}"))
}

impl<'a> LanePrinter<'a> {
    pub fn new(split: &'a Split, runtime: &'a Runtime) -> Self {
        let all = &split.program.steps;
        let (mut steps, mut uses) = (vec![Vec::new(); split.scopes.count()], vec![0; all.len()]);
        for (id, step) in all.iter().enumerate() {
            steps[split.scopes.of[id]].push(id);
            let weight = if step.is_arithmetic() { 1 } else { 2 };
            step.operands().into_iter().for_each(|operand| uses[operand] += weight);
        }
        split.program.result.leaves().into_iter().for_each(|id| uses[id] += 2);
        let (mut is_inlined, mut sizes) = (vec![false; all.len()], vec![0; all.len()]);
        for (id, step) in all.iter().enumerate() {
            let size = 1 + step.operands().into_iter().map(|operand| sizes[operand]).sum::<usize>();
            is_inlined[id] = split.places[id] == Place::Lanes && step.is_arithmetic() && uses[id] == 1;
            is_inlined[id] &= size <= super::homes::MAX_INLINED;
            sizes[id] = if is_inlined[id] { size } else { 0 };
        }
        Self { split, runtime, steps, is_inlined }
    }

    /// The body of `Formula::run`, whose parameters are `shared`, `group`, `input` and `stage`.
    pub fn body(&self) -> TokenStream {
        let ([values, group, input, output, stage], all) =
            (["shared", "group", "input", "output", "stage"].map(local), active(Scopes::ROOT));
        let (shared, read, written) = (&self.split.shared.0, &self.split.read.0, &self.split.write.0);
        let shared = shared.iter().enumerate().map(|(k, &id)| self.receive(id, quote!(#group.constant(#values[#k]))));
        let loads = read.runs.iter().map(|run| {
            let (start, length, numbers) = (run.start, run.len(), local("numbers"));
            let each = read.steps[run.clone()].iter().enumerate().map(|(k, &id)| self.receive(id, quote!(#numbers[0][#k])));
            quote!(let mut #numbers = [[#group.zero; #length]]; #input.load(#start, &mut #numbers, #group.zero); #(#each)*)
        });
        let read_rows = self.split.read_rows.iter().zip(read.steps.len()..);
        let read_rows =
            read_rows.map(|(&(id, _), start)| self.receive(id, quote!(#input.row(#group.zero.level(), #start))));
        let stores = written.runs.iter().map(|run| {
            let (start, places) = (run.start, run.clone());
            quote!(#stage.store(#start, &[[#(#output[#places]),*]], #group.zero);)
        });
        let (zero, count, statements) = (self.constant(0), written.steps.len(), self.scope(Scopes::ROOT));
        let rows = self.split.written_rows.iter().zip(count..).map(|(&id, start)| {
            let value = self.value(id);
            quote!(#stage.set_row(#start, #value);)
        });
        quote! {
            let (#all, mut #output) = (#group.truth(true), [#zero; #count]);
            #(#shared)* #(#loads)* #(#read_rows)*
            '__lanes: { #statements #(#rows)* }
            #(#stores)*
        }
    }

    fn constant(&self, value: i128) -> TokenStream {
        let (group, value) = (local("group"), Dialect::Scalar(self.runtime).constant(value));
        quote!(#group.constant(#value))
    }

    /// Takes a number from outside the lanes.
    fn receive(&self, id: StepId, number: TokenStream) -> TokenStream {
        let group = local("group");
        self.define(id, if self.split.is_condition[id] { quote!(#group.to_mask(#number)) } else { number })
    }

    fn send(&self, id: StepId) -> TokenStream {
        let (group, value) = (local("group"), self.value(id));
        if self.split.is_condition[id] { quote!(#group.to_number(#value)) } else { value }
    }

    /// An output is set as soon as it is known, so that the rest can be skipped.
    fn define(&self, id: StepId, value: TokenStream) -> TokenStream {
        let (name, output, group) = (variable(id), local("output"), local("group"));
        let number = if self.split.is_condition[id] { quote!(#group.decisive(#name)) } else { quote!(#name) };
        let places = self.split.write.0.steps.iter().enumerate().filter(|(_, it)| **it == id).map(|(k, _)| k);
        quote!(let #name = #value; #(#output[#places] = #number;)*)
    }

    fn value(&self, id: StepId) -> TokenStream {
        let (group, name) = (local("group"), variable(id));
        match self.split.program.steps[id] {
            Step::Constant(value) => self.constant(value),
            Step::Truth(truth) => quote!(#group.truth(#truth)),
            _ if self.is_inlined[id] => {
                let value = self.compute(id);
                quote!((#value))
            }
            _ => quote!(#name),
        }
    }

    fn tree(&self, tree: &Tree<StepId>) -> TokenStream {
        match tree {
            Tree::Leaf(id) => self.value(*id),
            Tree::Branch(_, items) => {
                let items = items.iter().map(|item| self.tree(item));
                quote!([#(#items),*])
            }
        }
    }

    fn scope(&self, scope: ScopeId) -> TokenStream {
        self.steps[scope].iter().map(|&id| self.statement(id, scope)).collect()
    }

    fn statement(&self, id: StepId, scope: ScopeId) -> TokenStream {
        let (Split { program, scopes, places, calls, .. }, group, mask) = (self.split, local("group"), active(scope));
        match (&program.steps[id], scopes.forks.get(&id)) {
            (Step::Select { condition, .. }, Some((members, sides))) => self.branch(*condition, members, *sides, scope),
            (Step::Select { .. }, None) => TokenStream::new(),
            (Step::Exit { condition, .. }, Some((_, [side, _]))) => self.exit(id, *condition, *side),
            _ if calls.contains_key(&id) => {
                let (results, region) = &calls[&id];
                let (args, count, all) =
                    (region.given.iter().map(|&id| self.send(id)), results.len(), local("results"));
                let results = results.iter().enumerate().map(|(k, &id)| self.receive(id, quote!(#all[#k])));
                quote!(let #all: [_; #count] = #group.call(#mask, #id, [#(#args),*]); #(#results)*)
            }
            _ if places[id] != Place::Lanes || self.is_inlined[id] => TokenStream::new(),
            (Step::Call(routine, args), _) => self.define(id, self.call(routine, args, &mask)),
            _ => self.define(id, self.compute(id)),
        }
    }

    /// What the lanes do in a scope, from a step on.
    fn work(&self, scope: ScopeId, from: StepId) -> usize {
        let of_step = |&id: &StepId| {
            let sides = self.split.scopes.forks.get(&id).into_iter().flat_map(|(_, sides)| sides);
            let own = if self.split.places[id] == Place::Lanes { cost(&self.split.program.steps[id]) } else { 0 };
            own + sides.map(|&side| self.work(side, 0)).sum::<usize>()
        };
        self.steps[scope].iter().filter(|&&id| id >= from).map(of_step).sum()
    }

    fn exit(&self, id: StepId, condition: StepId, side: ScopeId) -> TokenStream {
        let (all, leaving, condition) = (active(Scopes::ROOT), active(side), self.value(condition));
        let statements = self.scope(side);
        let skip = (self.work(Scopes::ROOT, id + 1) >= MIN_SKIPPED)
            .then(|| quote!(if __Lanes::bits(#all) == 0 { break '__lanes; }));
        quote!(let #leaving = #all & #condition; #statements let #all = #all & !#condition; #skip)
    }

    fn branch(&self, condition: StepId, members: &[StepId], sides: [ScopeId; 2], scope: ScopeId) -> TokenStream {
        let (Split { program, places, is_condition, .. }, group, outer) = (self.split, local("group"), active(scope));
        if members.iter().all(|&id| places[id] == Place::Shared) {
            return TokenStream::new();
        }
        // A choice that is made item by item needs the values on its sides afterwards.
        let may_skip = members.iter().all(|&id| places[id] != Place::Item || program.steps[id].is_chain());
        let members: Vec<StepId> = members.iter().copied().filter(|&id| places[id] == Place::Lanes).collect();
        let (condition, names) = (self.value(condition), sides.map(|side| local(&format!("side{side}"))));
        let mut tokens = TokenStream::new();
        for (index, negation) in [quote!(), quote!(!)].into_iter().enumerate() {
            let (mask, name, statements) = (active(sides[index]), &names[index], self.scope(sides[index]));
            let values = members.iter().map(|&id| self.value(program.steps[id].operands()[1 + index]));
            tokens.extend(quote!(let #mask = #outer & #negation #condition;));
            tokens.extend(if may_skip && self.work(sides[index], 0) >= MIN_SKIPPED {
                let blank =
                    |&id: &StepId| if is_condition[id] { quote!(#group.truth(false)) } else { self.constant(0) };
                let blanks = members.iter().map(blank);
                quote!(let #name = if __Lanes::bits(#mask) == 0 { (#(#blanks,)*) } else { #statements (#(#values,)*) };)
            } else {
                quote!(#statements let #name = (#(#values,)*);)
            });
        }
        for (index, &id) in members.iter().enumerate() {
            let ([first, second], index) = (&names, Literal::usize_unsuffixed(index));
            tokens.extend(self.define(
                id,
                match is_condition[id] {
                    true => quote!((#condition & #first.#index) | (!#condition & #second.#index)),
                    false => quote!(__Lanes::select(#condition, #first.#index, #second.#index)),
                },
            ));
        }
        tokens
    }

    fn call(&self, routine: &Routine, args: &[Tree<StepId>], mask: &Ident) -> TokenStream {
        let (group, mut args) = (local("group"), args.iter().map(|arg| self.tree(arg)).collect::<Vec<_>>());
        let (name, last) = match routine {
            Routine::External(external) => {
                let name = format_ident!("{}", external.function.and_then(Function::name_in_lanes).unwrap_or_default());
                return quote!(#group.#name(#mask, #(#args),*));
            }
            Routine::Loops(loops) => {
                let zero = if loops.in_vectors { quote!(-0.0) } else { quote!(0.0) };
                (loops.function().into(), (loops.operation == Operation::Product).then_some(zero))
            }
            Routine::Sign(_) => unreachable!("a program with an exact sign takes one item at a time"),
            Routine::Factored(loops) => {
                let (result, evidence) = (&args[args.len() - 4], &args[args.len() - 3..]);
                let result = if loops.operation == Operation::Cholesky {
                    quote!(#group.rooted(#result))
                } else {
                    result.clone()
                };
                return quote!(#group.factored(#mask, #result, #(#evidence),*));
            }
            Routine::Guarded(operation, guard) if guard.is_packed(*operation) => {
                args.truncate(1);
                (guard.function(*operation), None)
            }
            Routine::Guarded(operation, guard) => {
                let (inputs, abs) = ([Input::reference("abs")], local("abs"));
                let bounds =
                    Printer::new(Dialect::Lanes(&quote!(#abs[0][0])), &inputs).block(&Program::new(&guard.bounds));
                (guard.function(*operation), Some(quote!(#[inline(always)] |#abs| #bounds)))
            }
        };
        let name = format_ident!("{name}");
        quote!(#group.#name(#mask, #(&mut #args,)* #last))
    }

    fn compute(&self, id: StepId) -> TokenStream {
        let step = &self.split.program.steps[id];
        let operands: Vec<TokenStream> = step.operands().into_iter().map(|operand| self.value(operand)).collect();
        let (a, b) = (operands.first(), operands.get(1));
        match *step {
            Step::Binary(Operator::Add, ..) => quote!(#a + #b),
            Step::Binary(Operator::Sub, ..) => quote!(#a - #b),
            Step::Binary(Operator::Mul, ..) => quote!(#a * #b),
            Step::Binary(Operator::Div, ..) => quote!(#a / #b),
            Step::Negation(_) => quote!(-#a),
            Step::Reciprocal(_) => {
                let one = self.constant(1);
                quote!(#one / #a)
            }
            Step::Not(_) => quote!(!#a),
            Step::Compare(Comparison::Less, ..) => quote!(#a.less(#b)),
            Step::Compare(Comparison::LessOrEqual, ..) => quote!(#a.less_or_equal(#b)),
            Step::Compare(Comparison::Equal, ..) => quote!(#a.equal(#b)),
            Step::Element(_, position) => {
                let index = Literal::usize_unsuffixed(position.index);
                if position.group == Group::Array { quote!(#a[#index]) } else { quote!(#a.#index) }
            }
            _ => unreachable!("any other step is a statement, or is not in the lanes"),
        }
    }
}
