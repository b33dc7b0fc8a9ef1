//! Errors: where they point, how several are collected, and the limits that end in one.

use super::values::Term;
use super::{Evaluator, Mode};
use crate::algebra::Policy;
use crate::graph::{MAX_OPERATIONS, NodeId, TooLarge};
use crate::kernel::limits::MAX_DEPTH;
use crate::syntax::Errors;
use proc_macro2::{Span, TokenStream};
use quote::ToTokens;
use std::ops::Range;
use syn::spanned::Spanned;
use syn::{BinOp, Error, Expr};

/// Why an expression has no value.
pub enum Stop {
    Error(Error),
    /// A consequence of a mistake that already has its error.
    Reported,
    /// The kernel has to be evaluated again, in this mode.
    Restart(Mode),
    Return(Term),
    /// It always panics.
    Diverge,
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

/// Where generated tokens stand in messages. They stay the macro's own, so that they draw no lints.
pub fn span(at: At) -> Span {
    Span::call_site().located_at(at.to_token_stream().span())
}

pub fn fail<T>(at: impl ToTokens, message: impl std::fmt::Display) -> Outcome<T> {
    Err(Error::new_spanned(at, message).into())
}

#[derive(Default)]
pub struct Report {
    errors: Errors,
    count: usize,
    /// How many expressions enclose the one that is being evaluated.
    depth: usize,
    /// Whether a limit has been passed, which is said once.
    is_exhausted: bool,
    /// The nodes that each call, conversion or division has made, inner ones first, and the token to blame for them.
    sites: Vec<(Range<NodeId>, TokenStream)>,
}

impl Report {
    pub fn count(&self) -> usize {
        self.count
    }

    pub fn finish(self) -> syn::Result<()> {
        self.errors.finish()
    }
}

impl Evaluator<'_> {
    /// Records an error, so that evaluation can go on and find the next.
    pub fn report<T>(&mut self, outcome: Outcome<T>) -> Outcome<T> {
        let error = match outcome {
            Err(Stop::Error(error)) => error,
            other => return other,
        };
        self.report.errors.push(self.at_users_token(error));
        self.report.count += 1;
        Err(Stop::Reported)
    }

    /// Turns a passed limit into an error, once.
    pub fn within_limits<T>(&mut self, result: Result<T, TooLarge>, at: At) -> Outcome<T> {
        let advice =
            if self.kernel.policy == Policy::Expand { "remove `expand` to get loops, or split" } else { "split" };
        match result {
            Ok(value) => Ok(value),
            Err(TooLarge) if std::mem::replace(&mut self.report.is_exhausted, true) => Err(Stop::Reported),
            Err(TooLarge) => fail(
                at,
                format!(
                    "here the kernel passes its limit of {MAX_OPERATIONS} operations, or the work of deriving them; \
                     {advice} it into smaller kernels"
                ),
            ),
        }
    }

    pub fn spend(&mut self, work: usize, at: At) -> Outcome<()> {
        let result = if self.report.is_exhausted { Err(TooLarge) } else { self.graph.spend(work.min(1 << 30)) };
        self.within_limits(result, at)
    }

    /// Evaluates each expression, so that every mistake among them is reported.
    pub fn each<I, T>(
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

    /// Evaluates `expr` by `run`, within the limit on nesting, and remembers it as the source of its nodes.
    pub fn at_site(&mut self, expr: &Expr, run: impl FnOnce(&mut Self) -> Outcome) -> Outcome {
        self.spend(1, expr)?;
        if self.report.depth == MAX_DEPTH {
            return fail(
                expr,
                "with its calls inlined, this expression nests too deep; name the inner parts with `let`",
            );
        }
        self.report.depth += 1;
        let start = self.graph.mark();
        let outcome = run(self);
        self.note_site(start, expr);
        self.report.depth -= 1;
        outcome
    }

    fn note_site(&mut self, start: NodeId, expr: &Expr) {
        let token = match expr {
            _ if start == self.graph.mark()
                || self.is_in_library()
                || !(self.graph.differentiates || self.kernel.mode.has_signs) =>
            {
                return;
            }
            Expr::Call(call) => call.func.to_token_stream(),
            Expr::MethodCall(call) => call.method.to_token_stream(),
            Expr::Cast(cast) => cast.as_token.to_token_stream(),
            Expr::Binary(binary)
                if matches!(binary.op, BinOp::Div(_) | BinOp::DivAssign(_))
                    || (start..self.graph.mark()).rev().take(4).any(|node| self.facts.is_rounded(node)) =>
            {
                binary.op.to_token_stream()
            }
            _ => return,
        };
        self.report.sites.push((start..self.graph.mark(), token));
    }

    pub fn site_of(&self, node: NodeId) -> Option<&TokenStream> {
        let own = self.report.sites.iter().find(|(nodes, _)| nodes.contains(&node)).map(|(_, token)| token);
        // It may only read the result of the call that is meant.
        let operands = || self.graph.node(node).operands_and_arguments().into_iter();
        own.or_else(|| self.site_of(operands().find(|&it| self.graph.has_variables(&[it]))?.node))
    }
}
