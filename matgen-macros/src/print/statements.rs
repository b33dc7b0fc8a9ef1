//! Prints the steps that have a home, in their scopes.

use super::drops::Blocks;
use super::expression::{SLOTS, Writer};
use super::homes::Home;
use super::{Bounds, Dialect, Runtime};
use crate::graph::Gives;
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
    blocks: Blocks,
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
        let filler = kept[Scopes::ROOT].iter().copied().find(|&id| is_first_outside(id));
        let (blocks, bounds) = (Blocks::new(writer.program, homes, &scopes, &kept, filler), Bounds::of(writer.program));
        Self { writer, scopes, kept, blocks, slot_count, bounds, fills_from_first: filler.is_some() }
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
        self.with_blocks(&self.kept[scope])
    }

    fn with_blocks(&self, mut steps: &[StepId]) -> TokenStream {
        let (mut tokens, last) = (TokenStream::new(), steps.last().copied().unwrap_or_default());
        let block = |(index, &id): (usize, &StepId)| Some((index, self.blocks.beginning(id, last)?));
        while let Some((first, end)) = steps.iter().enumerate().find_map(block) {
            let (before, after) = (&steps[..first], steps.partition_point(|&id| id <= end));
            let declarations = self.blocks.declared_before(end).map(|id| {
                let is_typed = self.writer.program.steps[id].external().is_some();
                self.declaration(id, is_typed.then(|| self.writer.definition(id).1).flatten())
            });
            let (before, inner) = (self.in_sequence(before), self.with_blocks(&steps[first..after - 1]));
            tokens.extend(quote!(#before #(#declarations;)* { #inner }));
            steps = &steps[after..];
        }
        tokens.extend(self.in_sequence(steps));
        tokens
    }

    fn declaration(&self, id: StepId, ty: Option<TokenStream>) -> TokenStream {
        let (pattern, ty) = (self.pattern(id), ty.into_iter());
        quote!(let #pattern #(: #ty)*)
    }

    fn pattern(&self, id: StepId) -> TokenStream {
        let mutability = (self.writer.program.steps[id].gives() == Some(Gives::Owner)).then(|| quote!(mut));
        let place = self.writer.place(id);
        quote!(#mutability #place)
    }

    fn in_sequence(&self, steps: &[StepId]) -> TokenStream {
        let Writer { homes, program, .. } = self.writer;
        let goes_in_part = |id: StepId| {
            matches!(homes[id], Home::Slot(_)) && program.steps[id].is_arithmetic() && !self.fills_slots(id)
        };
        let runs = steps.chunk_by(|&a, &b| goes_in_part(a) && goes_in_part(b)).flat_map(|run| run.chunks(PART_LENGTH));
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
            (Step::Select { .. } | Step::Drop(..), None) => return TokenStream::new(),
            (Step::Exit { condition, result, args, .. }, Some((_, [side, _]))) => {
                let (condition, side, (result, _)) =
                    (writer.tree(&Tree::Leaf(*condition)), self.scope(*side), writer.external(*result, args));
                return quote!(if #condition { #side return #result; });
            }
            _ => {}
        }
        let (value, ty) = writer.definition(id);
        let target = match writer.homes[id] {
            _ if self.fills_slots(id) => return self.slots(&value),
            Home::Nowhere => return quote!(#value;),
            Home::Local(_) if !self.blocks.is_declared(id) => self.declaration(id, ty),
            _ => writer.place(id),
        };
        quote!(#target = #value;)
    }

    fn branch(&self, condition: StepId, members: &[StepId], sides: [ScopeId; 2]) -> TokenStream {
        let (writer, steps) = (self.writer, &self.writer.program.steps);
        let members: Vec<StepId> = members.iter().copied().filter(|&id| !steps[id].is_chain()).collect();
        let together = |part: &dyn Fn(StepId) -> TokenStream| match (members.len(), members.iter().map(|&id| part(id)))
        {
            (0 | 1, parts) => quote!(#(#parts)*),
            (_, parts) => quote!((#(#parts),*)),
        };
        let [first, second] = [0, 1].map(|side| {
            let values = together(&|member| writer.tree(&Tree::Leaf(steps[member].operands()[1 + side])));
            let statements = self.scope(sides[side]);
            quote!({ #statements #values })
        });
        let condition = writer.tree(&Tree::Leaf(condition));
        let choice = quote!(if #condition #first else #second);
        let is_new = |id: &&StepId| matches!(writer.homes[**id], Home::Local(_)) && !self.blocks.is_declared(**id);
        let locals: Vec<_> = members.iter().filter(is_new).map(|&id| self.pattern(id)).collect();
        if members.is_empty() {
            quote!(#choice;)
        } else if locals.len() == members.len() {
            let patterns = together(&|id| self.pattern(id));
            quote!(let #patterns = #choice;)
        } else {
            let places = together(&|id| writer.place(id));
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
