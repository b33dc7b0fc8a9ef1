//! The bodies of the slice functions.

use super::bodies::Bodies;
use super::method::Method;
use super::plan::{self, Expansion, Plan};
use crate::graph::{External, Operation};
use crate::print::{Argument, Batch, Binding, Externals, Input};
use crate::program::lanes::Sources;
use crate::syntax::local;
use crate::tree::Tree;
use proc_macro2::TokenStream;
use quote::quote;

/// The one input is a struct's lines, and the one expression makes a result of the formula's.
struct Finish<F>(F);

impl<F> Sources for Finish<F> {
    fn input_count(&self) -> usize {
        1
    }

    fn parameter_of_input(&self, _: usize) -> Option<usize> {
        Some(0)
    }

    fn is_scalar(&self, _: usize) -> bool {
        false
    }

    fn parameter_of_external(&self, _: External) -> Option<usize> {
        None
    }

    fn names_mutable(&self, _: External) -> bool {
        false
    }

    fn is_total(&self, _: External) -> bool {
        true
    }
}

impl<F: Fn(&TokenStream) -> TokenStream> Externals for Finish<F> {
    fn print(&self, _: External, args: Vec<Argument>) -> (TokenStream, Option<TokenStream>) {
        (self.0(&args[0].alone), None)
    }
}

impl Bodies<'_> {
    pub fn batch(&self, plan: &Plan, result: TokenStream) -> TokenStream {
        let ([this, input, output], item) = (["this", "input", "output"].map(local), Batch::item(0, 2));
        let (private, binding) = (self.runtime.private(), quote!(let #this: &Self = &#item;));
        let batch = Batch {
            runtime: &self.runtime,
            single: self.single(Method::Batch(plan.operation).single(), Some(plan), &quote!(#this)),
            bindings: vec![Binding { name: this, to_read: binding.clone(), to_write: binding }],
            result: (Some(Batch::item(1, 2)), result),
            is_summed: false,
            slice_count: 2,
            rows: Vec::new(),
        };
        let expanded = |expansion: &Expansion| match self.is_packed(plan.operation, expansion.size) {
            true => self.by_routine(&batch, plan.operation, true),
            false => self.expanded(&batch, plan, expansion.size),
        };
        let loops =
            if plan.is_definite { batch.one_at_a_time() } else { self.by_routine(&batch, plan.operation, false) };
        let run = self.by_size(&plan.expansions, expanded, loops);
        let slices = Batch::slices(&[&input, &output]);
        quote!(#private::batch::require_room(#input.len(), #output.len()); #slices let [] = #run;)
    }

    /// The formula takes the lines in the order of the fields, as they are quickest to load.
    fn expanded(&self, batch: &Batch, &Plan { operation, is_definite, .. }: &Plan, size: usize) -> TokenStream {
        let mut graph = plan::graph(&self.layout.scalar);
        let m = plan::input(&mut graph, size, self.structure, self.transposes_lines());
        let Ok((result, _)) = operation.apply_as(is_definite, &mut graph, self.policy, &[m]) else {
            return batch.one_at_a_time();
        };
        let result = match operation {
            Operation::Determinant => Tree::Leaf(result[(0, 0)]),
            _ if self.transposes_lines() => result.transpose().to_tree(),
            _ => result.to_tree(),
        };
        let resized = |lines: TokenStream, size| {
            if self.is_named() { self.resized("resize", quote!(&#lines), size) } else { lines }
        };
        let finish = Finish(|result: &TokenStream| {
            let written = || self.layout.write(&resized(result.clone(), None), &self.runtime);
            match operation {
                Operation::Determinant => result.clone(),
                Operation::Inverse => written(),
                // A lane that the guard does not accept is not written.
                _ => {
                    let written = written();
                    quote!(::core::option::Option::Some(#written))
                }
            }
        });
        let (lines, this, ty) = (local("lines"), local("this"), self.layout.lines_type());
        let (fields, sized) = (self.layout.read(&quote!(#this), &self.runtime), resized(quote!(*#lines), Some(size)));
        let (mut batch, of_this) = (batch.clone(), &batch.bindings[0].to_read);
        let binding = quote!(#of_this let #lines: &#ty = #fields; let #lines = &#sized;);
        batch.bindings.push(Binding { name: lines, to_read: binding.clone(), to_write: binding });
        let external = External::plain(0);
        let formula = graph.finish(Tree::tuple([result]));
        batch.split(&formula, &[Input::reference("lines")], &finish, external).unwrap_or_else(|| batch.one_at_a_time())
    }

    fn by_routine(&self, batch: &Batch, operation: Operation, is_packed: bool) -> TokenStream {
        let ([numbers, this, slot], private, size) =
            (["numbers", "this", "slot"].map(local), self.runtime.private(), &self.layout.size);
        let (formula, size, write) = match operation {
            Operation::Determinant => (quote!(Determinants), quote!(1), quote!(#numbers[0][0])),
            Operation::Inverse => (
                if is_packed { quote!(PackedInverses) } else { quote!(Inverses) },
                quote!(#size),
                self.write(&self.after_elimination(operation, quote!(#numbers))),
            ),
            _ => return batch.one_at_a_time(),
        };
        let (read, m, named) = (self.read(&quote!(#this)), self.eliminated(operation), &self.layout.size);
        batch.in_lanes(
            quote!(|| #private::batch::#formula::<{ #named }>),
            [quote!(#read #slot.put(0, (#m).as_flattened());), quote!()],
            quote!(),
            [batch.storing(&quote!(let mut #numbers = [[0.0; #size]; #size]; #slot.get(0, #numbers.as_flattened_mut()); #write)), quote!()],
        )
    }
}
