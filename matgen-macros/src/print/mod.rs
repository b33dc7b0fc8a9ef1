//! Prints a program as Rust. It knows operators and calls, and nothing of matrices.

mod bounds;
mod dialect;
mod expression;
mod homes;

pub use bounds::{Bound, Bounds};
pub use dialect::{Dialect, Runtime};

use crate::program::{Program, StepId};
use crate::scalar::Scalar;
use crate::syntax::local;
use expression::{SLOTS, Writer};
use homes::Home;
use proc_macro2::{Ident, TokenStream};
use quote::quote;
use std::collections::HashSet;

/// The most values that one part of a divided program computes.
const PART_LENGTH: usize = 32;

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
        let homes = homes::assign(program, matches!(self.dialect, Dialect::Scalar(_)), &self.reserved);
        let writer = Writer { printer: self, dialect: self.dialect, program, homes: &homes };
        let slot_count = homes.iter().filter(|home| matches!(home, Home::Slot(_))).count();
        let kept: Vec<StepId> = (0..homes.len()).filter(|&id| !matches!(homes[id], Home::Inline)).collect();
        // The first slot's value fills the array, so it is computed outside the parts.
        let goes_in_part = |id: StepId| matches!(homes[id], Home::Slot(1..)) && program.steps[id].is_arithmetic();
        let mut statements = writer.preamble();
        for run in kept.chunk_by(|&a, &b| goes_in_part(a) && goes_in_part(b)).flat_map(|run| run.chunks(PART_LENGTH)) {
            statements.extend(match goes_in_part(run[0]) {
                true => self.part(&writer, run, slot_count),
                false => self.statement(&writer, run[0], slot_count),
            });
        }
        (statements, writer.tree(&program.result))
    }

    fn statement(&self, writer: &Writer, id: StepId, slot_count: usize) -> TokenStream {
        let (place, (value, ty)) = (writer.place(id), writer.definition(id));
        match writer.homes[id] {
            Home::Slot(0) => {
                let (slots, first, ty) = (local(SLOTS), local("first"), &self.dialect.runtime().scalar.ty);
                let array = match self.dialect.clones() {
                    true => quote!(::core::array::from_fn(|_| #first.clone())),
                    false => quote!([#first; #slot_count]),
                };
                quote!(let #first: #ty = #value; let #slots: &mut [#ty; #slot_count] = &mut #array;)
            }
            Home::Slot(_) => quote!(#place = #value;),
            _ => {
                let ty = ty.into_iter();
                quote!(let #place #(: #ty)* = #value;)
            }
        }
    }

    /// A function that fills some slots, and the call to it.
    fn part(&self, writer: &Writer, steps: &[StepId], slot_count: usize) -> TokenStream {
        let outer = self.dialect.runtime();
        // An inner function cannot name the outer one's type parameters, so it takes its own.
        let generic = Runtime { scalar: Scalar::parameter(), krate: outer.krate.clone() };
        let (runtime, header) = if self.dialect.clones() {
            let (ty, bounds) = (&generic.scalar.ty, Bounds::of(writer.program).print(&generic));
            (&generic, quote!(fn __part<#ty: #bounds>))
        } else {
            (outer, quote!(const fn __part))
        };
        let writer = Writer { dialect: Dialect::Scalar(runtime), ..*writer };
        let (slots, ty, preamble) = (local(SLOTS), &runtime.scalar.ty, writer.preamble());
        let statements = steps.iter().map(|&id| self.statement(&writer, id, slot_count));
        quote!({
            #[inline(never)]
            #header(#slots: &mut [#ty; #slot_count]) { #preamble #(#statements)* }
            __part(#slots);
        })
    }
}
