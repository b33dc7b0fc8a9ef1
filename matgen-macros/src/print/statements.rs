//! Prints the steps that have a home, in their scopes.

use super::expression::{SLOTS, Writer};
use super::homes::Home;
use super::{Bounds, Dialect, Runtime};
use crate::program::{ScopeId, Scopes, Step, StepId};
use crate::scalar::Scalar;
use crate::syntax::local;
use crate::tree::Tree;
use proc_macro2::TokenStream;
use quote::quote;

/// The most values that one part of a divided program computes.
const PART_LENGTH: usize = 32;

pub struct Statements<'a> {
    writer: &'a Writer<'a>,
    scopes: Scopes,
    /// For each scope, its steps that have a home.
    kept: Vec<Vec<StepId>>,
    slot_count: usize,
    bounds: Bounds,
    /// Whether the first slot's value fills the array, for want of a zero.
    fills_from_first: bool,
}

impl<'a> Statements<'a> {
    pub fn new(writer: &'a Writer<'a>) -> Self {
        let (homes, steps, scopes) = (writer.homes, &writer.program.steps, Scopes::new(writer.program));
        let mut kept = vec![Vec::new(); scopes.count()];
        (0..homes.len()).filter(|&id| !matches!(homes[id], Home::Inline)).for_each(|id| kept[scopes.of[id]].push(id));
        let slot_count = homes.iter().filter(|home| matches!(home, Home::Slot(_))).count();
        let is_first_outside =
            |id: usize| matches!(homes[id], Home::Slot(0)) && !matches!(steps[id], Step::Select { .. });
        let fills_from_first = kept[Scopes::ROOT].iter().copied().any(is_first_outside);
        Self { writer, scopes, kept, slot_count, bounds: Bounds::of(writer.program), fills_from_first }
    }

    pub fn print(&self) -> TokenStream {
        let zeros =
            (self.slot_count > 0 && !self.fills_from_first).then(|| self.slots(&self.writer.dialect.constant(0)));
        let (preamble, statements) = (self.writer.preamble(), self.scope(Scopes::ROOT));
        quote!(#preamble #zeros #statements)
    }

    fn fills_slots(&self, id: StepId) -> bool {
        self.fills_from_first && matches!(self.writer.homes[id], Home::Slot(0))
    }

    fn scope(&self, scope: ScopeId) -> TokenStream {
        let Writer { homes, program, .. } = self.writer;
        let goes_in_part = |id: StepId| {
            matches!(homes[id], Home::Slot(_)) && program.steps[id].is_arithmetic() && !self.fills_slots(id)
        };
        let runs = self.kept[scope]
            .chunk_by(|&a, &b| goes_in_part(a) && goes_in_part(b))
            .flat_map(|run| run.chunks(PART_LENGTH));
        runs.map(|run| if goes_in_part(run[0]) { self.part(run) } else { self.statement(self.writer, run[0]) })
            .collect()
    }

    /// Declares the array of a divided program.
    fn slots(&self, filling: &TokenStream) -> TokenStream {
        let (dialect, count) = (self.writer.dialect, self.slot_count);
        let (slots, first, ty) = (local(SLOTS), local("first"), &dialect.runtime().scalar.ty);
        let array = if dialect.clones() {
            quote!(::core::array::from_fn(|_| #first.clone()))
        } else {
            quote!([#first; #count])
        };
        quote!(let #first: #ty = #filling; let #slots: &mut [#ty; #count] = &mut #array;)
    }

    fn statement(&self, writer: &Writer, id: StepId) -> TokenStream {
        match (&writer.program.steps[id], self.scopes.forks.get(&id)) {
            (Step::Select { condition, .. }, Some((members, sides))) => {
                return self.branch(*condition, members, *sides);
            }
            (Step::Select { .. }, None) => return TokenStream::new(),
            (Step::Exit(condition, result, args), Some((_, [side, _]))) => {
                let (condition, side, (result, _)) =
                    (writer.tree(&Tree::Leaf(*condition)), self.scope(*side), writer.external(*result, args));
                return quote!(if #condition { #side return #result; });
            }
            _ => {}
        }
        let (place, (value, ty)) = (writer.place(id), writer.definition(id));
        match writer.homes[id] {
            _ if self.fills_slots(id) => self.slots(&value),
            Home::Slot(_) => quote!(#place = #value;),
            _ => {
                let ty = ty.into_iter();
                quote!(let #place #(: #ty)* = #value;)
            }
        }
    }

    fn branch(&self, condition: StepId, members: &[StepId], sides: [ScopeId; 2]) -> TokenStream {
        let writer = self.writer;
        let together =
            |parts: Vec<TokenStream>| if parts.len() == 1 { quote!(#(#parts)*) } else { quote!((#(#parts),*)) };
        let [first, second] = [0, 1].map(|side| {
            let value = |&member: &StepId| writer.tree(&Tree::Leaf(writer.program.steps[member].operands()[1 + side]));
            let (statements, values) = (self.scope(sides[side]), together(members.iter().map(value).collect()));
            quote!({ #statements #values })
        });
        let (condition, places) = (writer.tree(&Tree::Leaf(condition)), members.iter().map(|&id| writer.place(id)));
        let (choice, places) = (quote!(if #condition #first else #second), together(places.collect()));
        let locals: Vec<_> = members
            .iter()
            .filter(|&&id| matches!(writer.homes[id], Home::Local(_)))
            .map(|&id| writer.place(id))
            .collect();
        if locals.len() == members.len() {
            quote!(let #places = #choice;)
        } else {
            quote!(#(let #locals;)* #places = #choice;)
        }
    }

    /// A function that fills some slots, and the call to it.
    fn part(&self, steps: &[StepId]) -> TokenStream {
        let (outer, count) = (self.writer.dialect.runtime(), self.slot_count);
        // An inner function cannot name the outer one's type parameters, so it takes its own.
        let generic = Runtime::new(Scalar::parameter(), &outer.krate);
        let (runtime, header) = if self.writer.dialect.clones() {
            let (ty, bounds) = (&generic.scalar.ty, self.bounds.print(&generic));
            (&generic, quote!(fn __part<#ty: #bounds>))
        } else {
            (outer, quote!(const fn __part))
        };
        let writer = Writer { dialect: Dialect::Scalar(runtime), ..*self.writer };
        let (slots, ty) = (local(SLOTS), &runtime.scalar.ty);
        let statements = steps.iter().map(|&id| self.statement(&writer, id));
        quote!({
            #[inline(never)]
            #header(#slots: &mut [#ty; #count]) { #(#statements)* }
            __part(#slots);
        })
    }
}
