//! Evaluates a kernel's statements and expressions on the graph.

use super::external::Externals;
use super::limits::MAX_NESTING;
use super::scope::Scope;
use super::signature::{Signature, describe, dimension, read_shape};
use crate::algebra::Policy;
use crate::graph::{Graph, Laws, MAX_OPERATIONS, TooLarge, Value};
use crate::syntax::{Errors, bare_expr, text};
use crate::tree::{Shape, Tree};
use quote::ToTokens;
use syn::{Block, Error, Expr, Local, Pat, Stmt, UnOp};

pub enum Failure {
    New(Error),
    /// A consequence of a mistake that already has its error.
    Reported,
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::New(error)
    }
}

pub type Outcome<T = Tree<Value>> = Result<T, Failure>;

pub fn fail<T>(at: impl ToTokens, message: impl std::fmt::Display) -> Outcome<T> {
    Err(Error::new_spanned(at, message).into())
}

pub struct Evaluator<'a> {
    pub graph: Graph,
    pub signature: &'a Signature,
    pub policy: Policy,
    pub scope: Scope,
    pub externals: Externals,
    pub errors: Errors,
    exhausted: bool,
}

impl<'a> Evaluator<'a> {
    pub fn new(signature: &'a Signature, policy: Policy, laws: Laws) -> Self {
        Self {
            graph: Graph::new(laws),
            signature,
            policy,
            scope: Scope::default(),
            externals: Externals::default(),
            errors: Errors::default(),
            exhausted: false,
        }
    }

    /// The kernel's result, or `None` with the reasons in `errors`.
    pub fn run(&mut self, body: &Block) -> Option<Tree<Value>> {
        for (index, parameter) in self.signature.parameters.iter().enumerate() {
            let value = self.spend(0, &parameter.pattern).map(|()| self.graph.input(index, &parameter.shape));
            self.define(&parameter.pattern, value);
        }
        let result = self.block(body, Self::result);
        self.report(result)
    }

    fn report<T>(&mut self, outcome: Outcome<T>) -> Option<T> {
        if let Err(Failure::New(error)) = &outcome {
            self.errors.push(error.clone());
        }
        outcome.ok()
    }

    /// Turns a passed limit into an error, once.
    pub fn within_limits<T>(&mut self, result: Result<T, TooLarge>, at: &dyn ToTokens) -> Outcome<T> {
        let advice = if self.policy == Policy::Expand { "remove `expand` to get loops, or split" } else { "split" };
        match result {
            Ok(value) => Ok(value),
            Err(TooLarge) if std::mem::replace(&mut self.exhausted, true) => Err(Failure::Reported),
            Err(TooLarge) => fail(
                at,
                format!(
                    "here the kernel passes its limit of {MAX_OPERATIONS} operations, or the work of deriving them; \
                 {advice} it into smaller kernels"
                ),
            ),
        }
    }

    fn spend(&mut self, work: usize, at: &dyn ToTokens) -> Outcome<()> {
        let result = if self.exhausted { Err(TooLarge) } else { self.graph.spend(work) };
        self.within_limits(result, at)
    }

    fn define(&mut self, pattern: &Pat, value: Outcome) {
        let bound = value.and_then(|value| Ok(self.scope.bind(pattern, value)?));
        if self.report(bound).is_none() {
            self.scope.poison(pattern);
        }
    }

    fn block(&mut self, block: &Block, finish: fn(&mut Self, &Expr) -> Outcome) -> Outcome {
        let mark = self.scope.mark();
        let mut result = fail(
            quote::quote_spanned!(block.brace_token.span.close()=> ;),
            "this block needs a result; end it with an expression and no `;`",
        );
        for (index, statement) in block.stmts.iter().enumerate() {
            let is_last = index + 1 == block.stmts.len();
            let outcome = match statement {
                Stmt::Local(local) => {
                    self.local(local);
                    continue;
                }
                Stmt::Expr(expr, None) if is_last => finish(self, expr),
                Stmt::Expr(expr, Some(semicolon)) if is_last && !matches!(expr, Expr::Return(_)) => {
                    fail(semicolon, "this `;` throws the result away; remove it")
                }
                _ => fail(statement, "a kernel is `let` statements and a final expression; do this outside it"),
            };
            if is_last {
                result = outcome;
            } else {
                self.report(outcome);
            }
        }
        self.scope.restore(mark);
        result
    }

    fn local(&mut self, local: &Local) {
        let (pattern, annotation) = match &local.pat {
            Pat::Type(typed) => (&*typed.pat, Some(&*typed.ty)),
            pattern => (pattern, None),
        };
        let mut value = || {
            let Some(init) = local.init.as_ref().filter(|init| init.diverge.is_none()) else {
                return fail(local, "write `let name = value;`");
            };
            let Some(annotation) = annotation else {
                return self.expr(&init.expr, &pattern_shape(pattern));
            };
            let shape = read_shape(annotation, &mut Some(self.signature.scalar.clone()))?;
            self.shaped(&init.expr, &shape)
        };
        let value = value();
        self.define(pattern, value);
    }

    fn result(&mut self, expr: &Expr) -> Outcome {
        let shape = &self.signature.result;
        if !self.signature.returns_option {
            return self.shaped(expr, shape);
        }
        match bare_expr(expr) {
            Expr::Call(call) if call.args.len() == 1 && text(&call.func).rsplit("::").next() == Some("Some") => {
                self.shaped(&call.args[0], shape)
            }
            Expr::Call(call) if self.is_checked_call(call) => {
                let value = self.call(call, true, shape)?;
                self.require_shape(value, shape, expr)
            }
            Expr::Block(inner) => self.block(&inner.block, Self::result),
            _ => fail(expr, "this kernel returns an `Option`; write `Some(...)` around its result"),
        }
    }

    fn shaped(&mut self, expr: &Expr, shape: &Shape) -> Outcome {
        let value = self.expr(expr, shape)?;
        self.require_shape(value, shape, expr)
    }

    fn require_shape(&self, value: Tree<Value>, shape: &Shape, at: &Expr) -> Outcome {
        if value.shape() != *shape {
            return fail(at, format!("expected {}, found {}", describe(shape), describe(&value)));
        }
        Ok(value)
    }

    pub fn value(&mut self, expr: &Expr) -> Outcome {
        self.expr(expr, &Tree::Leaf(()))
    }

    /// `expected` is the shape given to an expression that passes through, which has none of its own.
    fn expr(&mut self, expr: &Expr, expected: &Shape) -> Outcome {
        self.spend(1, expr)?;
        let value = match expr {
            Expr::Paren(inner) => return self.expr(&inner.expr, expected),
            Expr::Group(inner) => return self.expr(&inner.expr, expected),
            Expr::Reference(inner) if inner.mutability.is_none() => return self.expr(&inner.expr, expected),
            Expr::Block(inner) => return self.block(&inner.block, Self::value),
            Expr::Lit(literal) => self.literal(literal, false)?,
            Expr::Binary(binary) => self.binary(binary)?,
            Expr::Unary(unary) if matches!(unary.op, UnOp::Deref(_)) && !self.is_foreign(expr) => {
                self.value(&unary.expr)?
            }
            Expr::Unary(unary) if matches!(unary.op, UnOp::Neg(_)) => match bare_expr(&unary.expr) {
                Expr::Lit(literal) => self.literal(literal, true)?,
                _ => self.value(&unary.expr)?.map(&mut |&value| self.graph.neg(value)),
            },
            Expr::Tuple(tuple) => Tree::tuple(self.values(tuple.elems.iter())?),
            Expr::Array(array) => {
                dimension(Some(array.elems.len()), expr)?;
                let items = self.values(array.elems.iter())?;
                let first = items[0].shape();
                if let Some((item, at)) = items.iter().zip(&array.elems).find(|(item, _)| item.shape() != first) {
                    return fail(
                        at,
                        format!("expected {} like the first item, found {}", describe(&first), describe(item)),
                    );
                }
                Tree::array(items)
            }
            Expr::Repeat(repeat) => {
                let item = self.value(&repeat.expr)?;
                let length = dimension(self.number(&repeat.len)?, &repeat.len)?;
                self.spend(item.size() * length, expr)?;
                Tree::array(vec![item; length])
            }
            Expr::Try(attempt) => match bare_expr(&attempt.expr) {
                Expr::Call(call) if self.is_checked_call(call) && self.signature.returns_option => {
                    self.call(call, true, expected)?
                }
                Expr::Call(call) if self.is_checked_call(call) => {
                    return fail(
                        attempt.question_token,
                        "`?` needs a kernel that returns an `Option`; change the return type",
                    );
                }
                _ => return fail(attempt.question_token, "`?` follows only `try_inverse(...)` and `try_solve(...)`"),
            },
            _ if self.is_foreign(expr) => self.pass_through(expr, expected),
            Expr::Path(_) | Expr::Index(_) | Expr::Field(_) => self.place(expr)?,
            Expr::Call(call) => self.call(call, false, expected)?,
            Expr::MethodCall(call) => self.method_call(call, expected)?,
            Expr::Cast(cast) => return fail(cast.as_token, "a kernel has one scalar type; convert before the call"),
            _ => {
                return fail(
                    expr,
                    "a kernel is straight-line algebra: `+ - * /`, indexes, arrays, tuples and calls; do this outside it",
                );
            }
        };
        if value.depth() > MAX_NESTING {
            return fail(expr, format!("a value nests at most {MAX_NESTING} deep; return its parts side by side"));
        }
        self.spend(value.size() / 2, expr)?;
        self.require_fit(expr)?;
        Ok(value)
    }

    /// Evaluates each expression, so that every mistake among them is reported.
    pub fn values<'e>(&mut self, exprs: impl Iterator<Item = &'e Expr>) -> Outcome<Vec<Tree<Value>>> {
        let evaluate = |expr| {
            let value = self.value(expr);
            self.report(value)
        };
        let values: Vec<_> = exprs.map(evaluate).collect();
        values.into_iter().collect::<Option<_>>().ok_or(Failure::Reported)
    }
}

/// The shape that a pattern implies, if each name in it is a scalar.
fn pattern_shape(pattern: &Pat) -> Shape {
    let is_complete = |parts: &syn::punctuated::Punctuated<Pat, _>| {
        !parts.is_empty() && !parts.iter().any(|part| matches!(part, Pat::Rest(_)))
    };
    match pattern {
        Pat::Tuple(tuple) if is_complete(&tuple.elems) => Tree::tuple(tuple.elems.iter().map(pattern_shape)),
        Pat::Slice(slice) if is_complete(&slice.elems) => Tree::array(slice.elems.iter().map(pattern_shape)),
        _ => Tree::Leaf(()),
    }
}
