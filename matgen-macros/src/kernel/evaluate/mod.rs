//! Evaluates a kernel on the graph. Loops are unrolled, calls inlined, and constant conditions folded.

mod boundary;
mod calls;
mod conditions;
mod conform;
mod constructors;
mod definite;
mod derivatives;
mod external;
mod flow;
mod functions;
mod inlining;
mod iterators;
mod literals;
mod matrices;
mod operators;
mod patterns;
mod places;
mod products;
mod scalar_functions;
mod selectors;
mod signs;
mod sites;
mod statements;
mod term;
mod variables;

use super::compiled::Compiled;
use super::items::{Callee, Function, Module};
use super::limits::{MAX_DEPTH, MAX_NESTING};
use super::spelling::Spellings;
use super::templates::Templates;
use super::types::{Resolver, Signature, Ty, dimension};
use crate::algebra::Policy;
use crate::graph::{External, Graph, Laws, MAX_OPERATIONS, NodeId, TooLarge, Value};
use crate::print::Input;
use crate::program::Program;
use crate::syntax::{Errors, bare_expr};
use crate::tree::Tree;
use flow::Frame;
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use std::collections::{HashMap, HashSet};
use std::rc::Rc;
use syn::{Error, Expr, UnOp};
use term::Term;
use variables::{Scope, Slots};

/// Why an expression has no value.
pub enum Stop {
    Error(Error),
    /// A consequence of a mistake that already has its error.
    Reported,
    Return(Term),
    /// `break` or `continue`, with the keyword.
    Jump {
        leaves: bool,
        at: TokenStream,
    },
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}

pub type Outcome<T = Term> = Result<T, Stop>;

/// The tokens that an error points at.
pub type At<'t> = &'t dyn ToTokens;

pub fn fail<T>(at: impl ToTokens, message: impl std::fmt::Display) -> Outcome<T> {
    Err(Error::new_spanned(at, message).into())
}

pub struct Evaluator<'a> {
    graph: Graph,
    signature: &'a Signature,
    module: &'a Module,
    private: TokenStream,
    policy: Policy,
    scope: Scope,
    slots: Slots,
    /// The function or closure that is being evaluated.
    frame: Frame,
    /// The names of the module's functions and constants that are being evaluated.
    callers: Vec<String>,
    instances: HashMap<String, Rc<Callee>>,
    /// Each `&mut` parameter's place in the generated code, its slot, and its first value.
    borrowed: Vec<(TokenStream, variables::Slot, Term)>,
    inputs: Vec<Input>,
    templates: Templates,
    errors: Errors,
    error_count: usize,
    depth: usize,
    is_exhausted: bool,
    has_batch: bool,
    /// Whether it has met a derivative that it was not set up for.
    wants_derivatives: bool,
    spellings: Spellings,
    sites: sites::Sites,
    /// Arithmetic that is left to Rust, because the macro cannot see its types.
    rounded: HashSet<NodeId>,
    definite: definite::Views,
    /// Whether something that passes through has been taken for a scalar, for want of a type.
    has_guessed: bool,
    has_fraction: bool,
    needs_entries: bool,
}

impl<'a> Evaluator<'a> {
    pub fn run(
        function: &Function,
        signature: &'a Signature,
        module: &'a Module,
        policy: Policy,
        laws: Laws,
    ) -> syn::Result<Compiled> {
        let mut evaluator = Self::new(function, signature, module, policy, laws);
        let mut outcome = evaluator.kernel(&function.item);
        if evaluator.wants_derivatives {
            let laws = if signature.scalar.is_primitive() { laws } else { Laws { commutes: true, ..Laws::RING } };
            evaluator = Self::new(function, signature, module, policy, laws);
            evaluator.graph.differentiates = true;
            outcome = evaluator.kernel(&function.item);
            evaluator.require_fractions();
        }
        evaluator.compiled(outcome, function)
    }

    fn new(function: &Function, signature: &'a Signature, module: &'a Module, policy: Policy, laws: Laws) -> Self {
        let krate = &function.options.krate;
        Self {
            graph: Graph::new(laws),
            signature,
            module,
            private: quote!(#krate::__private),
            policy,
            scope: Scope::default(),
            slots: Slots::default(),
            frame: Frame::outermost(signature),
            callers: Vec::new(),
            instances: HashMap::new(),
            borrowed: Vec::new(),
            inputs: Vec::new(),
            templates: Templates::default(),
            errors: Errors::default(),
            error_count: 0,
            depth: 0,
            is_exhausted: false,
            has_batch: function.options.batch.is_some(),
            wants_derivatives: false,
            spellings: Spellings::new(),
            sites: Vec::new(),
            rounded: HashSet::new(),
            definite: HashMap::new(),
            has_guessed: false,
            has_fraction: false,
            needs_entries: false,
        }
    }

    fn compiled(
        mut self,
        outcome: Outcome<(External, Vec<Tree<Value>>)>,
        function: &Function,
    ) -> syn::Result<Compiled> {
        let finish = self.report(outcome).ok();
        let Self { graph, policy, templates, inputs, errors, has_fraction, needs_entries, .. } = self;
        errors.finish()?;
        let (finish, args) =
            finish.ok_or_else(|| Error::new_spanned(&function.item.sig.ident, "this kernel has no result"))?;
        // The empty part keeps the arguments from being taken for one whole tuple.
        let result = Tree::tuple(args.into_iter().chain([Tree::tuple([])]));
        let (differentiates, formula) = (graph.differentiates, graph.finish(result));
        Ok(Compiled {
            program: Program::new(&formula),
            formula,
            policy,
            templates,
            inputs,
            finish,
            has_fraction,
            needs_entries,
            differentiates,
        })
    }

    /// Records an error, so that evaluation can go on and find the next.
    fn report<T>(&mut self, outcome: Outcome<T>) -> Outcome<T> {
        let error = match outcome {
            Err(Stop::Error(error)) => error,
            other => return other,
        };
        self.errors.push(error);
        self.error_count += 1;
        Err(Stop::Reported)
    }

    /// Turns a passed limit into an error, once.
    fn within_limits<T>(&mut self, result: Result<T, TooLarge>, at: At) -> Outcome<T> {
        let advice = if self.policy == Policy::Expand { "remove `expand` to get loops, or split" } else { "split" };
        match result {
            Ok(value) => Ok(value),
            Err(TooLarge) if std::mem::replace(&mut self.is_exhausted, true) => Err(Stop::Reported),
            Err(TooLarge) => fail(
                at,
                format!(
                    "here the kernel passes its limit of {MAX_OPERATIONS} operations, or the work of deriving them; \
                     {advice} it into smaller kernels"
                ),
            ),
        }
    }

    fn spend(&mut self, work: usize, at: At) -> Outcome<()> {
        let result = if self.is_exhausted { Err(TooLarge) } else { self.graph.spend(work.min(1 << 30)) };
        self.within_limits(result, at)
    }

    fn with_resolver<T>(&self, resolve: impl FnOnce(&Resolver) -> T) -> T {
        let local = |name: &str| match self.slots.get(self.scope.latest(name)?.slot?) {
            Term::Integer(value) => Some(*value),
            _ => None,
        };
        let Signature { scalar, knows_names, .. } = self.signature;
        resolve(&Resolver {
            module: &self.module.declarations,
            shapes: &self.frame.shapes,
            scalar: Some(&scalar.ty),
            knows_names: *knows_names,
            local: &local,
        })
    }

    /// A type in the body. A vector of another scalar is opaque there.
    fn resolve(&mut self, ty: &syn::Type) -> Outcome<Ty> {
        let resolved = self.with_resolver(|resolver| {
            resolver
                .resolve(ty)
                .map(|it| if resolver.has_one_scalar(&it) { it } else { Ty::Opaque(Rc::new(ty.clone())) })
        })?;
        self.spend(8 + resolved.size() / 2, ty)?;
        self.check_type(&resolved);
        Ok(resolved)
    }

    /// The value, and not a `&mut` to it.
    fn value(&mut self, expr: &Expr) -> Outcome {
        self.value_as(expr, &Ty::Any)
    }

    /// `hint` is the type of an expression that passes through, which has none of its own.
    fn value_as(&mut self, expr: &Expr, hint: &Ty) -> Outcome {
        let term = self.expr(expr, hint)?;
        self.referent(term, expr)
    }

    fn typed(&mut self, expr: &Expr, ty: &Ty) -> Outcome {
        let term = self.value_as(expr, ty)?;
        self.conform(term, ty, expr)
    }

    /// Evaluates each expression, so that every mistake among them is reported.
    fn each<I, T>(
        &mut self,
        items: impl IntoIterator<Item = I>,
        mut evaluate: impl FnMut(&mut Self, I) -> Outcome<T>,
    ) -> Outcome<Vec<T>> {
        let (mut results, mut is_complete) = (Vec::new(), true);
        for item in items {
            let outcome = evaluate(self, item);
            match self.report(outcome) {
                Ok(result) => results.push(result),
                Err(Stop::Reported) => is_complete = false,
                Err(other) => return Err(other),
            }
        }
        if is_complete { Ok(results) } else { Err(Stop::Reported) }
    }

    fn expr(&mut self, expr: &Expr, hint: &Ty) -> Outcome {
        self.spend(1, expr)?;
        if self.depth == MAX_DEPTH {
            return fail(
                expr,
                "with its calls inlined, this expression nests too deep; name the inner parts with `let`",
            );
        }
        self.depth += 1;
        let start = self.graph.mark();
        let outcome = self.unchecked_expr(expr, hint);
        self.note_site(start, expr);
        self.depth -= 1;
        let term = outcome?;
        let (size, depth) = term.measure();
        if depth > MAX_NESTING {
            return fail(expr, format!("a value nests at most {MAX_NESTING} deep; return its parts side by side"));
        }
        self.spend(size / 2, expr)?;
        self.require_fit(expr)?;
        Ok(term)
    }

    fn unchecked_expr(&mut self, expr: &Expr, hint: &Ty) -> Outcome {
        match expr {
            Expr::Paren(inner) => self.expr(&inner.expr, hint),
            Expr::Group(inner) => self.expr(&inner.expr, hint),
            Expr::Reference(it) => self.reference(it, hint),
            Expr::Block(it) if it.label.is_none() => self.block(&it.block, hint),
            Expr::Lit(literal) => self.literal(literal, false),
            Expr::Binary(binary) => self.binary(binary, hint),
            Expr::Unary(unary) if matches!(unary.op, UnOp::Neg(_)) => match bare_expr(&unary.expr) {
                Expr::Lit(literal) => self.literal(literal, true),
                _ => self.negation(unary, hint),
            },
            Expr::Unary(unary) if matches!(unary.op, UnOp::Not(_)) => {
                let condition = self.condition(&unary.expr)?;
                Ok(Term::Bool(self.graph.not(condition)))
            }
            Expr::Tuple(it) => {
                Ok(Term::tuple(self.each(it.elems.iter().enumerate(), |e, (k, item)| e.expr(item, &hint.item(k)))?))
            }
            Expr::Array(array) => self.array(array, hint),
            Expr::Repeat(repeat) => self.repeat(repeat, hint),
            Expr::Range(range) => self.range(range),
            Expr::Try(attempt) => self.attempt(attempt, hint),
            Expr::If(it) => self.if_else(it, hint),
            Expr::Match(it) => self.match_option(it, hint),
            Expr::ForLoop(it) => self.for_loop(it),
            Expr::Return(_) | Expr::Break(_) | Expr::Continue(_) => self.jump(expr),
            Expr::Assign(it) => self.assignment(it),
            Expr::Closure(closure) => self.closure(closure),
            Expr::While(_) | Expr::Loop(_) => fail(
                first_token(expr),
                "a kernel's loops are unrolled; write `for` over a constant range, or loop outside it",
            ),
            _ => self.named(expr, hint),
        }
    }

    /// An expression that may name something of the kernel's, of its module's, or of the user's.
    fn named(&mut self, expr: &Expr, hint: &Ty) -> Outcome {
        if let Some(term) = self.constructor(expr, hint)? {
            return Ok(term);
        }
        match expr {
            _ if self.is_foreign(expr) => self.pass_through(expr, hint),
            Expr::Path(_) | Expr::Index(_) | Expr::Field(_) | Expr::Unary(_) => self.part(expr),
            Expr::Call(call) => self.call(call, hint),
            Expr::MethodCall(call) => self.method_call(call, hint),
            Expr::Cast(cast) => self.cast(cast),
            Expr::Struct(literal) => self.struct_literal(literal, hint),
            _ => fail(expr, "a kernel cannot evaluate this; do it outside, or in a function that the kernel calls"),
        }
    }

    fn array(&mut self, array: &syn::ExprArray, hint: &Ty) -> Outcome {
        dimension(Some(array.elems.len() as i128), array)?;
        Ok(Term::array(self.each(&array.elems, |e, item| e.value_as(item, &hint.item(0)))?))
    }

    fn repeat(&mut self, repeat: &syn::ExprRepeat, hint: &Ty) -> Outcome {
        let item = self.value_as(&repeat.expr, &hint.item(0))?;
        let length = dimension(self.integer(&repeat.len)?, &repeat.len)?;
        self.spend(item.measure().0 * length, repeat)?;
        Ok(Term::array(vec![item; length]))
    }
}

fn first_token(expr: &Expr) -> Option<proc_macro2::TokenTree> {
    expr.to_token_stream().into_iter().next()
}
