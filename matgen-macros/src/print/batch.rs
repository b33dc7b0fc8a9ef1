//! Prints the body of a slice function, for a kernel or a derived method.

use super::lanes::LanePrinter;
use super::{Dialect, Externals, Input, Printer, Runtime, homes};
use crate::graph::{External, Formula, Routine};
use crate::program::lanes::{Sources, Split};
use crate::program::{Program, Region, Step};
use crate::syntax::{local, names_variable};
use proc_macro2::{Ident, TokenStream};
use quote::quote;
use std::ops::Range;

/// The statements that give a name its value for one item, from `slices` and `item`.
#[derive(Clone)]
pub struct Binding {
    pub name: Ident,
    pub to_read: TokenStream,
    pub to_write: TokenStream,
}

#[derive(Clone)]
pub struct Batch<'a> {
    pub runtime: &'a Runtime,
    pub bindings: Vec<Binding>,
    /// The place of an item's result, if there is one, and its type.
    pub result: (Option<TokenStream>, TokenStream),
    /// The body of a single call.
    pub single: TokenStream,
    /// Whether the result is an array of terms, and the batch an expression that gives their totals.
    pub is_summed: bool,
    pub slice_count: usize,
    /// For each part of a formula's result, the slice of scalars that takes it, if one does.
    pub rows: Vec<Option<Row>>,
}

#[derive(Clone)]
pub struct Row {
    pub slice: usize,
    /// The results have none.
    pub parameter: Option<Ident>,
}

impl Batch<'_> {
    /// Declares `slices`.
    pub fn slices(names: &[&Ident]) -> TokenStream {
        let pairs = names.iter().rev().map(|name| quote!(#name)).reduce(|rest, name| quote!((#name, #rest)));
        let slices = local("slices");
        quote!(let #slices = #pairs;)
    }

    /// One of `count` slices.
    fn slice(index: usize, count: usize) -> TokenStream {
        let (slices, path) = (
            local("slices"),
            std::iter::repeat_n(1, index).chain((index + 1 < count).then_some(0)).map(syn::Index::from),
        );
        quote!((*#slices)#(.#path)*)
    }

    /// The place of the item in that slice.
    pub fn item(index: usize, count: usize) -> TokenStream {
        let (slice, item) = (Self::slice(index, count), local("item"));
        quote!(#slice[#item])
    }

    /// The same batch, with an item's writes to these slices going nowhere.
    fn without_writes(&self, rows: &[&Row]) -> Self {
        let mut batch = self.clone();
        for Row { parameter, .. } in rows {
            batch.result.0.take_if(|_| parameter.is_none());
            for Binding { name, to_read, to_write } in
                batch.bindings.iter_mut().filter(|it| Some(&it.name) == parameter.as_ref())
            {
                *to_write = quote!(#to_read let #name = &mut { *#name };);
            }
        }
        batch
    }

    /// Declares the names that `code` uses.
    fn bind(&self, code: &TokenStream, writes: bool) -> TokenStream {
        let used = self.bindings.iter().filter(|binding| names_variable(code.clone(), &[&binding.name]));
        used.map(|binding| if writes { &binding.to_write } else { &binding.to_read }).cloned().collect()
    }

    /// Stores what `body` gives, which may be by `return`. With no place for it, that is the value.
    pub fn storing(&self, body: &TokenStream) -> TokenStream {
        let (private, bindings, (place, ty)) = (self.runtime.private(), self.bind(body, true), &self.result);
        let place = place.iter();
        quote!(#bindings #(#place =)* #private::run(#[inline(always)] || -> #ty { #body }))
    }

    fn single_closure(&self) -> TokenStream {
        let ([slices, item], single) = (["slices", "item"].map(local), self.storing(&self.single));
        let no_terms = (!self.is_summed).then(|| quote!(; []));
        quote!(#[inline(always)] |#slices, #item| { #single #no_terms })
    }

    /// A loop of single calls. Like the others, it expects `slices`.
    pub fn one_at_a_time(&self) -> TokenStream {
        let (private, slices, single) = (self.runtime.private(), local("slices"), self.single_closure());
        let ty = &self.runtime.scalar.ty;
        quote!(#private::batch::one_at_a_time::<#ty, _, _>(#slices, #single))
    }

    /// Runs `formula` in lanes. `read` and `write` have an item's part of the stage as `slot`. The code for rows has
    /// the first item's, and writes `lanes`.
    pub fn in_lanes(
        &self,
        formula: TokenStream,
        [read, read_rows]: [TokenStream; 2],
        calls: TokenStream,
        [write, write_rows]: [TokenStream; 2],
    ) -> TokenStream {
        let [slices, item, call, numbers, results, slot] =
            ["slices", "item", "call", "numbers", "results", "slot"].map(local);
        let (private, ty, single) = (self.runtime.private(), &self.runtime.scalar.ty, self.single_closure());
        let (bindings, lanes) = (self.bind(&read, false), local("lanes"));
        quote!(#private::batch::in_lanes::<#ty, _, _, _, _, _, _, _>(
            #slices,
            #formula,
            (#[inline(always)] |#slices, #item, mut #slot| { #bindings #read }, #[inline(always)] |#slices, mut #slot| { #read_rows }),
            #[inline(always)] |#slices, #item, #call, #numbers, #results| { #calls },
            (#[inline(always)] |#slices, #item, #slot| { #write; }, #[inline(always)] |#slices, #lanes, #slot| { #write_rows }),
            #single,
        ))
    }

    /// Runs a formula whose result is the arguments of `finish`. `None` if it is too long for lanes,
    /// has an `Ordering`, which no lane can hold, or has effects that lanes cannot keep in order.
    pub fn split<S: Sources + Externals>(
        &self,
        formula: &Formula,
        inputs: &[Input],
        sources: &S,
        finish: External,
    ) -> Option<TokenStream> {
        let has_sign =
            |program: &Program| program.steps.iter().any(|step| matches!(step, Step::Call(Routine::Sign(_), _)));
        let program = Some(Program::entry_by_entry(formula)).filter(|it| !homes::is_long(it) && !has_sign(it))?;
        let (private, scalar) = (self.runtime.private(), &self.runtime.scalar);
        // An early return or a panic has its own writes, or none.
        let is_straight =
            program.last_effect.is_none() && !program.steps.iter().any(|it| matches!(it, Step::Exit { .. }));
        let rows = if is_straight { &self.rows[..] } else { &[] };
        let are_rows = if self.is_summed { vec![true] } else { rows.iter().map(Option::is_some).collect() };
        let (split, rows) = (Split::new(program, sources, &are_rows)?, Vec::from_iter(rows.iter().flatten()));
        let (saved, pivots, waits, ty) = (
            split.saved() + if self.is_summed { split.written_rows.len() } else { 0 },
            split.pivots(),
            split.waits(),
            &scalar.ty,
        );
        if saved == 0 {
            return None;
        }
        let [call, numbers, results, group, input, values, slot, stage] =
            ["call", "numbers", "results", "group", "input", "shared", "slot", "stage"].map(local);
        let region = |region: &Region, given: TokenStream, finish: Option<External>| {
            let inputs: Vec<Input> =
                inputs.iter().cloned().chain([Input { place: given, by_reference: false }]).collect();
            Printer { externals: Some(sources), ..Printer::new(Dialect::Scalar(self.runtime), &inputs) }
                .body(&region.program, finish)
        };
        let (shared, read) = (region(&split.shared.1, quote!(), None), region(&split.read.1, quote!(), None));
        let calls = split.calls.iter().map(|(id, (_, body))| {
            let body = region(body, quote!(#numbers), None);
            let bindings = self.bind(&body, false);
            quote!(if #call == #id { #bindings #results.copy_from_slice(&{ #body }); })
        });
        let (bindings, write) = (self.bind(&shared, false), region(&split.write.1, quote!(#numbers), Some(finish)));
        let (count, inputs, outputs) = (split.shared.0.len(), split.read.0.steps.len(), split.write.0.steps.len());
        let (lanes, sums) = (local("lanes"), self.is_summed);
        let (loaded, staged) = (inputs + split.read_rows.len(), outputs + split.written_rows.len());
        let row_count = split.read_rows.len() + split.written_rows.len();
        let put_rows = split.read_rows.iter().zip(inputs..).map(|(&(_, index), start)| {
            let slice = Self::slice(index, self.slice_count);
            quote!(#slot.put_row(#start, &#slice[..]);)
        });
        let get_rows = rows.iter().zip(outputs..).map(|(row, start)| {
            let slice = Self::slice(row.slice, self.slice_count);
            quote!(#slice[#lanes.start..#lanes.end].copy_from_slice(&#slot.row(#start)[#lanes.start..#lanes.end]);)
        });
        let puts =
            split.read.0.runs.iter().map(|Range { start, end }| quote!(#slot.put(#start, &#numbers[#start..#end]);));
        let gets = split
            .write
            .0
            .runs
            .iter()
            .map(|Range { start, end }| quote!(#slot.get(#start, &mut #numbers[#start..#end]);));
        let run = self.in_lanes(
            quote!(|| __Formula({ #bindings #shared })),
            [quote!(let #numbers: [#ty; #inputs] = { #read }; #(#puts)*), put_rows.collect()],
            calls.collect(),
            [
                self.without_writes(&rows)
                    .storing(&quote!(let mut #numbers: [#ty; #outputs] = [0.0; #outputs]; #(#gets)* #write)),
                get_rows.collect(),
            ],
        );
        let branches = split.write.0.steps.iter().any(|&id| split.is_condition[id]);
        let body = LanePrinter::new(&split, self.runtime).body();
        Some(quote!({
            #[derive(::core::clone::Clone, ::core::marker::Copy)]
            struct __Formula([#ty; #count]);
            impl #private::batch::Formula<#ty, 1, #loaded, 1, #staged> for __Formula {
                const COST: #private::batch::Cost = #private::batch::Cost {
                    saved: #saved, read: #inputs, written: #outputs, rows: #row_count, pivots: #pivots, branches: #branches, sums: #sums, waits: #waits,
                };

                #[inline(always)]
                fn run<__Lanes: #private::batch::Vector<Scalar = #ty>>(
                    Self(#values): &Self,
                    #group: &mut #private::batch::Group<__Lanes, impl #private::batch::Calls<#ty>>,
                    #input: &#private::batch::Stage<__Lanes, 1, #loaded>,
                    #stage: &mut #private::batch::Stage<__Lanes, 1, #staged>,
                ) {
                    #body
                }
            }
            #run
        }))
    }
}
