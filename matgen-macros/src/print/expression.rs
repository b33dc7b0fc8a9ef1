//! Prints one step as an expression.

use super::homes::Home;
use super::{Argument, Dialect, Printer, Runtime, sign};
use crate::graph::{Comparison, External, Gives, Operation, Operator, Position, Routine};
use crate::program::{MIN_CHOSEN, Program, Step, StepId};
use crate::scalar::{Kind, Scalar};
use crate::syntax::local;
use crate::tree::{Group, Tree};
use proc_macro2::{Literal, TokenStream};
use quote::{ToTokens, format_ident, quote};
use std::collections::BTreeSet;

const BORROWING_PRODUCT: &str = "product";

pub const SLOTS: &str = "values";

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Precedence {
    Comparison,
    Sum,
    Product,
    Prefix,
    Atom,
}

pub struct Writer<'a> {
    pub printer: &'a Printer<'a>,
    pub dialect: Dialect<'a>,
    pub program: &'a Program,
    pub homes: &'a [Home],
}

impl Writer<'_> {
    /// What the expressions expect to be in scope.
    pub fn preamble(&self) -> TokenStream {
        if !self.dialect.clones() {
            return TokenStream::new();
        }
        let used: BTreeSet<&str> = (0..self.homes.len()).filter_map(|id| self.function(id)).collect();
        let (names, aliases) = (used.iter().map(|name| format_ident!("{name}")), used.iter().map(|name| local(name)));
        let private = self.dialect.runtime().private();
        quote!(use ::core::clone::Clone as _; #(use #private::operators::#names as #aliases;)*)
    }

    /// The run-time crate's function for an operator, which a scalar that is not a primitive goes through.
    fn function(&self, id: StepId) -> Option<&'static str> {
        match self.program.steps[id] {
            _ if !self.dialect.clones() && !matches!(self.dialect, Dialect::Arrays) => None,
            Step::Binary(Operator::Add, ..) => Some("add"),
            Step::Binary(Operator::Sub, ..) => Some("sub"),
            Step::Binary(Operator::Mul, a, b) if self.dialect.clones() && self.is_place(a) && self.is_place(b) => {
                Some(BORROWING_PRODUCT)
            }
            Step::Binary(Operator::Mul, ..) => Some("mul"),
            Step::Binary(Operator::Div, ..) => Some("div"),
            Step::Negation(_) => Some("neg"),
            Step::Reciprocal(_) => Some("inv"),
            _ => None,
        }
    }

    /// The value of a step that has a home, and the type to state for it, if any.
    pub fn definition(&self, id: StepId) -> (TokenStream, Option<TokenStream>) {
        let (routine, args) = match &self.program.steps[id] {
            Step::Call(routine, args) => (routine, args),
            Step::Input(_) | Step::Element(..) => {
                let source = self.source(id);
                let value = if self.is_reference(id) {
                    quote!(&#source)
                } else {
                    self.read(source, self.is_reference_parameter(id)).0
                };
                return (value, None);
            }
            _ => return (self.compute(id).0, None),
        };
        let dialect = self.dialect;
        let (runtime, private) = (dialect.runtime(), dialect.runtime().private());
        let (function, last) = match routine {
            Routine::External(external) => return self.external(*external, args),
            Routine::Sign(polynomial) => return (sign::call(polynomial, runtime, &self.reference(&args[0])), None),
            Routine::Loops(loops) | Routine::Factored(loops) if loops.is_definite => (runtime.definite(loops), None),
            Routine::Loops(loops) if loops.operation.is_checked() => (runtime.checked(loops.function()), None),
            Routine::Loops(loops) | Routine::Factored(loops) => {
                let (routines, name) =
                    (runtime.routines_of(loops.operation, loops.in_vectors), format_ident!("{}", loops.function()));
                let patterns = loops.patterns.as_deref().map(|[left, right]| quote!((&[#(#left),*], &[#(#right),*])));
                if loops.is_product_in_vectors() {
                    let operands = Vec::from_iter(args.iter().map(|arg| self.reference(arg)));
                    return (
                        runtime.product_in_vectors(&quote!(#routines::#name), &operands, loops.terms() >= MIN_CHOSEN),
                        None,
                    );
                }
                (quote!(#routines::#name), patterns)
            }
            Routine::Guarded(operation, guard) => {
                (runtime.checked(&guard.function(*operation)), Some(dialect.bounds_closure(&guard.bounds)))
            }
        };
        let (operands, factored) =
            args.split_at(args.len() - if matches!(routine, Routine::Factored(_)) { 4 } else { 0 });
        let whole = routine.is_definite().then(|| self.whole_of_upper(&operands[0])).flatten().map(Tree::Leaf);
        let operands = whole.iter().chain(&operands[whole.iter().len()..]).map(|arg| self.reference(arg)).chain(last);
        let call = quote!(#function(#(#operands),*));
        let call = match routine {
            _ if !routine.operation().is_some_and(Operation::is_checked) => call,
            Routine::Loops(loops) | Routine::Factored(loops) if loops.columns > 1 => {
                quote!(#private::flagged_matrix(#call))
            }
            _ if routine.operation() == Some(Operation::TrySolve) => quote!(#private::flagged_vector(#call)),
            _ => quote!(#private::flagged_matrix(#call)),
        };
        let Some((result, evidence)) = factored.split_first() else {
            return (call, None);
        };
        let (mut result, evidence) = (self.tree(result), evidence.iter().map(|arg| self.tree(arg)));
        if routine.operation() == Some(Operation::Cholesky) {
            let krate = &runtime.krate;
            result = quote!(#private::definite::rooted(#result, #krate::traits::SquareRoot::square_root));
        }
        (quote!(if #private::definite::accepts(#(&(#evidence)),*) { (true, #result) } else { #call }), None)
    }

    /// The stored matrix that has this upper triangle. Lending that saves a copy, and keeping the entries for one.
    fn whole_of_upper(&self, m: &Tree<StepId>) -> Option<StepId> {
        let Tree::Branch(_, rows) = m else { return None };
        let parent = |id: StepId, index: usize| match self.program.steps[id] {
            Step::Element(whole, at) if at == (Position { group: Group::Array, index, length: rows.len() }) => {
                Some(whole)
            }
            _ => None,
        };
        let parents = rows.iter().enumerate().flat_map(|(i, row)| match row {
            Tree::Leaf(id) => vec![parent(*id, i)],
            _ => row.leaves().into_iter().enumerate().skip(i).map(|(j, id)| parent(parent(id, j)?, i)).collect(),
        });
        parents.reduce(|first, next| first.filter(|_| first == next))?
    }

    /// An expression of the user's, and the type to state for it, if any.
    pub fn external(&self, external: External, args: &[Tree<StepId>]) -> (TokenStream, Option<TokenStream>) {
        let argument = |arg: &Tree<StepId>| match arg {
            Tree::Leaf(id) => Argument { alone: self.tree(arg), as_operand: self.operand(*id, Precedence::Atom) },
            _ => Argument::atom(self.tree(arg)),
        };
        let externals = self.printer.externals.expect("only kernels pass expressions through");
        externals.print(external, args.iter().map(argument).collect())
    }

    fn reference(&self, tree: &Tree<StepId>) -> TokenStream {
        let referent = match tree {
            Tree::Leaf(id) if self.is_reference(*id) => return self.place(*id),
            Tree::Leaf(id) => self.place(*id),
            _ => self.tree(tree),
        };
        quote!(&#referent)
    }

    pub fn tree(&self, tree: &Tree<StepId>) -> TokenStream {
        match tree {
            Tree::Leaf(id) => self.operand(*id, Precedence::Comparison),
            Tree::Branch(group, items) => {
                let items = items.iter().map(|item| self.tree(item));
                match group {
                    Group::Array => quote!([#(#items),*]),
                    Group::Tuple => quote!((#(#items,)*)),
                }
            }
        }
    }

    fn is_reference_parameter(&self, id: StepId) -> bool {
        matches!(self.program.steps[id], Step::Input(index) if self.printer.inputs[index].by_reference)
    }

    /// Whether the step's place holds a reference. A named entry does, unless it is `Copy`.
    fn is_reference(&self, id: StepId) -> bool {
        match self.homes[id] {
            Home::Inline => self.is_reference_parameter(id),
            Home::Local(_) => self.dialect.clones() && matches!(self.program.steps[id], Step::Element(..)),
            Home::Slot(_) | Home::Nowhere => false,
        }
    }

    fn is_place(&self, id: StepId) -> bool {
        !matches!(self.homes[id], Home::Inline)
            || matches!(self.program.steps[id], Step::Input(_) | Step::Element(..) | Step::Place(_))
    }

    /// A variable, or an element of one.
    pub fn place(&self, id: StepId) -> TokenStream {
        match &self.homes[id] {
            Home::Inline | Home::Nowhere => self.source(id),
            Home::Local(name) => name.to_token_stream(),
            Home::Slot(index) => {
                let (slots, index) = (local(SLOTS), Literal::usize_unsuffixed(*index));
                quote!(#slots[#index])
            }
        }
    }

    /// Where a parameter or an element is first found.
    fn source(&self, id: StepId) -> TokenStream {
        match self.program.steps[id] {
            Step::Input(index) => self.printer.inputs[index].place.clone(),
            Step::Place(held) => self.place(held),
            Step::Element(whole, position) => {
                let (whole, index) = (self.place(whole), Literal::usize_unsuffixed(position.index));
                match position.group {
                    Group::Array => quote!(#whole[#index]),
                    Group::Tuple => quote!(#whole.#index),
                }
            }
            _ => unreachable!("any other step is computed, or has a home"),
        }
    }

    fn read(&self, place: TokenStream, is_reference: bool) -> (TokenStream, Precedence) {
        if self.dialect.clones() {
            (quote!(#place.clone()), Precedence::Atom)
        } else if is_reference {
            (quote!(*#place), Precedence::Prefix)
        } else {
            (place, Precedence::Atom)
        }
    }

    /// A step's value, in parentheses if it binds more loosely than `context`.
    fn operand(&self, id: StepId, context: Precedence) -> TokenStream {
        let step = &self.program.steps[id];
        if matches!(step, Step::Place(_)) || step.gives() == Some(Gives::Owner) {
            return self.place(id);
        }
        let (tokens, precedence) =
            if self.is_place(id) { self.read(self.place(id), self.is_reference(id)) } else { self.compute(id) };
        if precedence < context { quote!((#tokens)) } else { tokens }
    }

    fn compute(&self, id: StepId) -> (TokenStream, Precedence) {
        let dialect = self.dialect;
        if let Some(function) = self.function(id) {
            let args = self.program.steps[id].operands().into_iter().map(Tree::Leaf);
            let args =
                args.map(|arg| if function == BORROWING_PRODUCT { self.reference(&arg) } else { self.tree(&arg) });
            let function = match (dialect, format_ident!("{function}")) {
                (Dialect::Arrays, own) => quote!(Self::#own),
                _ => local(function).into_token_stream(),
            };
            return (quote!(#function(#(#args),*)), Precedence::Atom);
        }
        // Clippy would object to 0.0 / 0.0, in the user's crate.
        if let Step::Binary(Operator::Div, a, b) = self.program.steps[id]
            && [a, b].iter().all(|&it| matches!(self.program.steps[it], Step::Constant(0)))
            && let Dialect::Scalar(Runtime { scalar: Scalar { kind: Kind::Float, ty, .. }, .. }) = dialect
        {
            return (quote!(<#ty>::NAN), Precedence::Atom);
        }
        match self.program.steps[id] {
            Step::Constant(value) => {
                (dialect.constant(value), if value < 0 { Precedence::Prefix } else { Precedence::Atom })
            }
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
            Step::Reciprocal(a) => {
                let (one, a) = (dialect.constant(1), self.operand(a, Precedence::Atom));
                (quote!(#one / #a), Precedence::Product)
            }
            Step::Swap(a, mask) => {
                let (a, mask) = (self.operand(a, Precedence::Atom), Literal::usize_unsuffixed(mask));
                let is_array = matches!(dialect, Dialect::Arrays);
                (
                    if is_array { quote!(Self::swap::<#mask>(#a)) } else { quote!(#a.swap_lanes::<#mask>()) },
                    Precedence::Atom,
                )
            }
            Step::Truth(truth) => (quote!(#truth), Precedence::Atom),
            Step::Not(a) => {
                let a = self.operand(a, Precedence::Atom);
                (quote!(!#a), Precedence::Prefix)
            }
            Step::Compare(comparison, a, b) => {
                let (a, b) = (self.operand(a, Precedence::Sum), self.operand(b, Precedence::Sum));
                let tokens = match comparison {
                    Comparison::Less => quote!(#a < #b),
                    Comparison::LessOrEqual => quote!(#a <= #b),
                    Comparison::Equal => quote!(#a == #b),
                };
                (tokens, Precedence::Comparison)
            }
            _ => unreachable!("a place is read, not computed"),
        }
    }
}
