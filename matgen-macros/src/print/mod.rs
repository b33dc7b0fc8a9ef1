//! Prints a program as Rust. It knows operators and calls, and nothing of matrices.

mod bounds;
mod dialect;

pub use bounds::Bounds;
pub use dialect::{Dialect, Runtime};

use crate::graph::Routine;
use crate::program::{Operator, Program, Step, StepId};
use crate::syntax::local;
use crate::tree::{Group, Tree};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{ToTokens, format_ident, quote};
use std::collections::HashSet;

/// Each `let` opens a scope, and rustc overflows its stack on the debug information of a few
/// thousand nested ones. Past this many, one `let` declares every name and assignments follow.
const MAX_LETS: usize = 256;

/// Bounds rustc's recursion, and the width of a listing.
const MAX_INLINE_DEPTH: usize = 16;

/// Past this many steps, entries are named: rustc checks a name faster than an index.
const MAX_STEPS_INDEXED: usize = 200;

/// A variable that the program reads.
pub struct Input {
    pub name: Ident,
    pub by_reference: bool,
}

impl Input {
    pub fn reference(name: &str) -> Self {
        Self { name: local(name), by_reference: true }
    }
}

/// The user's own expressions, which the program refers to by number.
pub trait External {
    /// The expression with these arguments, and its type.
    fn print(&self, id: usize, args: Vec<TokenStream>) -> (TokenStream, TokenStream);
}

pub struct Printer<'a> {
    pub dialect: Dialect<'a>,
    pub inputs: &'a [Input],
    pub external: Option<&'a dyn External>,
    /// Names that would mislead a listing's reader if a temporary took them.
    pub reserved: HashSet<String>,
}

impl<'a> Printer<'a> {
    pub fn new(dialect: Dialect<'a>, inputs: &'a [Input]) -> Self {
        Self { dialect, inputs, external: None, reserved: HashSet::new() }
    }

    pub fn block(&self, program: &Program) -> TokenStream {
        let (statements, result) = self.body(program);
        quote!({ #statements #result })
    }

    /// The statements, and the expression of the result.
    pub fn body(&self, program: &Program) -> (TokenStream, TokenStream) {
        let writer = Writer { printer: self, program, names: self.name_steps(program) };
        let names: Vec<&Ident> = writer.names.iter().flatten().collect();
        let declared = names.len() > MAX_LETS;
        let mut statements = TokenStream::new();
        if self.dialect.clones() {
            statements.extend(quote!(
                use ::core::clone::Clone as _;
            ));
        }
        if declared {
            statements.extend(quote!(let (#(#names),*);));
        }
        for (id, name) in writer.names.iter().enumerate() {
            let Some(name) = name else { continue };
            statements.extend(match (writer.definition(id), declared) {
                ((value, None), false) => quote!(let #name = #value;),
                ((value, None), true) => quote!(#name = #value;),
                ((value, Some(ty)), false) => quote!(let #name: #ty = #value;),
                ((value, Some(ty)), true) => quote!(#name = ::core::convert::identity::<#ty>(#value);),
            });
        }
        (statements, writer.tree(&program.result))
    }

    /// Names the steps that get a variable. The others are written where they are used.
    fn name_steps(&self, program: &Program) -> Vec<Option<Ident>> {
        let steps = &program.steps;
        let mut uses = vec![0; steps.len()];
        let mut is_indexed = vec![false; steps.len()];
        for id in steps.iter().flat_map(Step::operands).chain(program.result.leaves()) {
            uses[id] += 1;
        }
        for step in steps {
            if let Step::Element(whole, _) = step {
                is_indexed[*whole] = true;
            }
        }
        let names_entries = steps.len() > MAX_STEPS_INDEXED && !self.dialect.clones();
        let mut taken = self.reserved.clone();
        let mut depths = vec![0; steps.len()];
        let mut temporaries = 0;
        let name = |(id, step): (usize, &Step)| {
            depths[id] = 1 + step.operands().into_iter().map(|operand| depths[operand]).max().unwrap_or(0);
            let named = match step {
                Step::Input(_) | Step::Constant(_) => false,
                Step::Call(..) => true,
                Step::Element(..) => names_entries && uses[id] > 1 && !is_indexed[id],
                _ => uses[id] > 1 || depths[id] > MAX_INLINE_DEPTH,
            };
            named.then(|| {
                depths[id] = 0;
                let mut name = program.names[id].clone();
                while !name.as_ref().is_some_and(|name| taken.insert(name.clone())) {
                    name = Some(match &program.names[id] {
                        Some(label) => format!("{label}_v{temporaries}"),
                        None => format!("t{temporaries}"),
                    });
                    temporaries += 1;
                }
                local(&name.unwrap_or_default())
            })
        };
        steps.iter().enumerate().map(name).collect()
    }
}

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Precedence {
    Sum,
    Product,
    Prefix,
    Atom,
}

struct Writer<'a> {
    printer: &'a Printer<'a>,
    program: &'a Program,
    names: Vec<Option<Ident>>,
}

impl Writer<'_> {
    /// The right side of a named step's `let`, and the type to state, if any.
    fn definition(&self, id: StepId) -> (TokenStream, Option<TokenStream>) {
        let Step::Call(routine, args) = &self.program.steps[id] else {
            return (self.compute(id).0, None);
        };
        let dialect = self.printer.dialect;
        let (name, bounds) = match routine {
            Routine::External(external) => {
                let printer = self.printer.external.expect("only kernels pass expressions through");
                let args = args.iter().map(|arg| match arg {
                    Tree::Leaf(step) => self.operand(*step, Precedence::Atom),
                    _ => self.tree(arg),
                });
                let (value, ty) = printer.print(*external, args.collect());
                return (value, Some(ty));
            }
            Routine::Loops(operation) => (format_ident!("{}", operation.name()), None),
            Routine::Guarded(operation, guard) => {
                (format_ident!("guarded_{}", operation.name()), Some(dialect.bounds_closure(&guard.bounds)))
            }
        };
        let args = args.iter().map(|arg| self.reference(arg)).chain(bounds);
        let routines = dialect.routines();
        let question = routine.can_fail().then(|| quote!(?));
        (quote!(#routines::#name(#(#args),*)#question), None)
    }

    fn reference(&self, tree: &Tree<StepId>) -> TokenStream {
        let referent = match tree {
            Tree::Leaf(id) if self.is_reference(*id) => return self.place(*id),
            Tree::Leaf(id) => self.place(*id),
            _ => self.tree(tree),
        };
        quote!(&#referent)
    }

    fn tree(&self, tree: &Tree<StepId>) -> TokenStream {
        match tree {
            Tree::Leaf(id) => self.operand(*id, Precedence::Sum),
            Tree::Branch(group, items) => {
                let items = items.iter().map(|item| self.tree(item));
                match group {
                    Group::Array => quote!([#(#items),*]),
                    Group::Tuple => quote!((#(#items,)*)),
                }
            }
        }
    }

    fn is_reference(&self, id: StepId) -> bool {
        matches!(self.program.steps[id], Step::Input(index) if self.printer.inputs[index].by_reference)
    }

    /// A variable, or an element of one.
    fn place(&self, id: StepId) -> TokenStream {
        match (&self.names[id], &self.program.steps[id]) {
            (Some(name), _) => name.to_token_stream(),
            (None, Step::Input(index)) => self.printer.inputs[*index].name.to_token_stream(),
            (None, _) => self.element(id),
        }
    }

    fn element(&self, id: StepId) -> TokenStream {
        let Step::Element(whole, position) = self.program.steps[id] else {
            unreachable!("only inputs, calls and their elements are places")
        };
        let (whole, index) = (self.place(whole), Literal::usize_unsuffixed(position.index));
        match position.group {
            Group::Array => quote!(#whole[#index]),
            Group::Tuple => quote!(#whole.#index),
        }
    }

    /// A step's value, in parentheses if it binds more loosely than `context`.
    fn operand(&self, id: StepId, context: Precedence) -> TokenStream {
        let is_place = self.names[id].is_some() || matches!(self.program.steps[id], Step::Input(_) | Step::Element(..));
        let (tokens, precedence) = if !is_place {
            self.compute(id)
        } else if self.printer.dialect.clones() {
            let place = self.place(id);
            (quote!(#place.clone()), Precedence::Atom)
        } else if self.is_reference(id) {
            let place = self.place(id);
            (quote!(*#place), Precedence::Prefix)
        } else {
            (self.place(id), Precedence::Atom)
        };
        if precedence < context { quote!((#tokens)) } else { tokens }
    }

    fn compute(&self, id: StepId) -> (TokenStream, Precedence) {
        let dialect = self.printer.dialect;
        match self.program.steps[id] {
            Step::Constant(magnitude) => (dialect.constant(magnitude), Precedence::Atom),
            Step::Binary(operator, a, b) => {
                // Rounding depends on grouping, so an equal on the right keeps its parentheses.
                let (symbol, left, right) = match operator {
                    Operator::Add => (quote!(+), Precedence::Sum, Precedence::Product),
                    Operator::Sub => (quote!(-), Precedence::Sum, Precedence::Product),
                    Operator::Mul => (quote!(*), Precedence::Product, Precedence::Prefix),
                    Operator::Div => (quote!(/), Precedence::Product, Precedence::Prefix),
                };
                let mut tokens = self.operand(a, left);
                tokens.extend([symbol, self.operand(b, right)]);
                (tokens, left)
            }
            Step::Negation(a) => {
                let a = self.operand(a, Precedence::Atom);
                (quote!(-#a), Precedence::Prefix)
            }
            Step::Reciprocal(a) => (dialect.reciprocal(&self.operand(a, Precedence::Atom)), Precedence::Product),
            Step::Swap(a, mask) => {
                let (a, mask) = (self.operand(a, Precedence::Atom), Literal::usize_unsuffixed(mask));
                (quote!(#a.swap_lanes::<#mask>()), Precedence::Atom)
            }
            Step::Input(_) | Step::Call(..) | Step::Element(..) => (self.element(id), Precedence::Atom),
        }
    }
}
