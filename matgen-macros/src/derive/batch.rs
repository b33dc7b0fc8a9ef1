//! The bodies of the slice functions: the same programs, printed for one matrix in each lane.

use super::bodies::Bodies;
use super::layout::Storage;
use super::method::Method;
use super::plan::{Expansion, Plan};
use crate::graph::Operation;
use crate::print::{Dialect, Input, Printer};
use crate::program::Program;
use crate::syntax::local;
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

/// Larger matrices would take too much stack as vectors, and go one at a time.
pub const MAX_IN_LANES: usize = 8;

impl Bodies<'_> {
    pub fn batch(&self, plan: &Plan) -> TokenStream {
        let (private, this, input, output) = (self.runtime.private(), local("this"), local("input"), local("output"));
        let single = self.single(Method::Batch(plan.operation).single(), Some(plan), &quote!(#this));
        self.by_size(
            plan.expansions.iter().filter(|expansion| expansion.size <= MAX_IN_LANES),
            |expansion| self.in_lanes(plan.operation, expansion, &single),
            quote!(#private::batch::each(#input, #output, |#this: &Self| { #single })),
        )
    }

    fn in_lanes(&self, operation: Operation, expansion: &Expansion, single: &TokenStream) -> TokenStream {
        let (private, size) = (self.runtime.private(), expansion.size);
        let [this, input, output, m] = ["this", "input", "output", "m"].map(local);
        let (witness, inputs) = (quote!(#m[0][0]), [Input::reference("m")]);
        let square = quote!([[__Lanes; #size]; #size]);
        let function = |name: &str, result: &TokenStream, program: &Program| {
            let (name, body) =
                (format_ident!("{name}"), Printer::new(Dialect::Lanes(&witness), &inputs).block(program));
            quote!(#[inline(always)] fn #name<__Simd, __Lanes: #private::batch::Lanes<__Simd>>(#m: &#square) -> #result #body)
        };
        let (formula, functions, job) = match &expansion.guard {
            Some(guard) => {
                let adjugate = function("formula", &square, &expansion.program);
                let bounds = function("bounds", &quote!((__Lanes, __Lanes)), &Program::new(&guard.bounds));
                (
                    quote!(Guarded),
                    quote!(#adjugate #bounds),
                    quote!(CheckedInverses(__Formula, |#this: &Self| { #single })),
                )
            }
            None if operation == Operation::Determinant => {
                let determinant = function("formula", &quote!(__Lanes), &expansion.program);
                (quote!(Determinant), determinant, quote!(Determinants(__Formula)))
            }
            None => (quote!(Inverse), function("formula", &square, &expansion.program), quote!(Inverses(__Formula))),
        };
        let storage = self.storage(size);
        quote!({
            struct __Formula;
            impl #private::batch::#formula<#size> for __Formula { #functions }
            #private::batch::in_lanes(#private::batch::#job, #storage, #input, #output);
        })
    }

    /// The closures through which a batch reads and writes one struct.
    fn storage(&self, size: usize) -> TokenStream {
        let (private, scalar) = (self.runtime.private(), &self.layout.scalar.ty);
        let [this, m, rows] = ["this", "m", "rows"].map(local);
        let (lines, sized_rows) = if self.is_named() {
            (self.resized("resize", quote!(#m), Some(size)), self.resized("resize", quote!(&#rows), None))
        } else {
            (quote!(*#m), quote!(#rows))
        };
        // Entry by entry, because whole rows would be copied through the stack and stall there.
        let entries = (0..size).map(|i| {
            let row = (0..size).map(|j| local(&format!("m{i}_{j}")));
            quote!([#(#row),*])
        });
        let entries = quote!([#(#entries),*]);
        let (read, write) = (self.read(&quote!(#this)), self.write(&self.with_structure(sized_rows, quote!(&))));
        let member = &self.layout.fields[0].0;
        let in_order = !self.layout.is_unaligned && !self.transposes_lines();
        let field = match self.layout.storage {
            Storage::NestedArray if in_order => {
                quote!(|#this| #this.#member.as_flattened(), |#this| #this.#member.as_flattened_mut())
            }
            Storage::FlatArray if in_order => quote!(|#this| &#this.#member, |#this| &mut #this.#member),
            _ => quote!(|_| &[], |_| &mut []),
        };
        quote!(#private::batch::storage::<Self, #scalar, #size>(
            #[inline(always)] |#this| { #read let #entries = #lines; #entries },
            #[inline(always)] |#entries| { let #rows = #entries; #write },
            #field,
        ))
    }
}
