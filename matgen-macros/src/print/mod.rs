//! Prints a program as Rust. It knows operators and calls, and nothing of matrices.

mod batch;
mod bounds;
mod dialect;
mod drops;
mod expression;
mod gathers;
mod homes;
mod lanes;
mod sign;
mod statements;

pub use batch::{Batch, Binding, Row};
pub use bounds::{Bound, Bounds};
pub use dialect::{Dialect, Runtime};
pub use gathers::{forbid_gathers, if_it_gathers, separate_rows};

use crate::graph::External;
use crate::program::Program;
use crate::syntax::local;
use crate::tree::Tree;
use expression::Writer;
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use statements::Statements;
use std::collections::HashSet;

/// A variable, or a field of one, that the program reads.
#[derive(Clone)]
pub struct Input {
    pub place: TokenStream,
    pub by_reference: bool,
}

impl Input {
    pub fn reference(name: &str) -> Self {
        Self { place: local(name).into_token_stream(), by_reference: true }
    }
}

/// A value for an expression of the user's, without parentheses and with any that it needs.
pub struct Argument {
    pub alone: TokenStream,
    pub as_operand: TokenStream,
}

impl Argument {
    pub fn atom(tokens: TokenStream) -> Self {
        Self { alone: tokens.clone(), as_operand: tokens }
    }
}

/// The user's own expressions, which the program refers to by number.
pub trait Externals {
    /// The expression with these arguments, and its type if that is known.
    fn print(&self, external: External, args: Vec<Argument>) -> (TokenStream, Option<TokenStream>);
}

pub struct Printer<'a> {
    pub dialect: Dialect<'a>,
    pub inputs: &'a [Input],
    pub externals: Option<&'a dyn Externals>,
    /// Names that would mislead a listing's reader if a temporary took them.
    pub reserved: HashSet<String>,
}

impl<'a> Printer<'a> {
    pub fn new(dialect: Dialect<'a>, inputs: &'a [Input]) -> Self {
        Self { dialect, inputs, externals: None, reserved: HashSet::new() }
    }

    pub fn block(&self, program: &Program) -> TokenStream {
        let body = self.body(program, None);
        quote!({ #body })
    }

    /// The statements and the result. With a `finish`, the result's parts are its arguments.
    pub fn body(&self, program: &Program, finish: Option<External>) -> TokenStream {
        let homes = homes::assign(program, matches!(self.dialect, Dialect::Scalar(_)), &self.reserved);
        let writer = Writer { printer: self, dialect: self.dialect, program, homes: &homes };
        let statements = Statements::new(&writer).print();
        let result = match (finish, &program.result) {
            (Some(finish), Tree::Branch(_, args)) => writer.external(finish, args).0,
            (_, result) => writer.tree(result),
        };
        // Clippy objects to a last `()`.
        if result.to_string() == "()" { statements } else { quote!(#statements #result) }
    }
}
