//! Prints a polynomial for the run-time crate's exact sign.

use super::{Dialect, Input, Printer, Runtime};
use crate::graph::{Formula, Operator, Polynomial};
use crate::program::{Program, Step};
use crate::syntax::local;
use crate::tree::Tree;
use proc_macro2::{Literal, TokenStream};
use quote::quote;

/// The most steps that are also written out in twice the precision, where each is some twenty operations.
const MAX_REFINED: usize = 200;

/// The call on `inputs`, a reference to their array.
pub fn call(polynomial: &Polynomial, runtime: &Runtime, inputs: &TokenStream) -> TokenStream {
    let Polynomial { formula, input_count: count, bases, magnitude, roundings, degree } = polynomial;
    let ([x, tiny, value, sizes], private, ty) =
        (["x", "tiny", "value", "sizes"].map(local), runtime.private(), &runtime.scalar.ty);
    // Plain operators serve both kinds of number, and no program here has a constant.
    let block = |formula: &Formula, first: &str| {
        let inputs = [Input::reference(first), Input { place: quote!(#tiny), by_reference: false }];
        Printer::new(Dialect::Lanes(&quote!()), &inputs).block(&Program::entry_by_entry(formula))
    };
    let with_bases = Formula {
        result: Tree::tuple([formula.result.clone(), Tree::vector(bases.iter().map(|base| base.0))]),
        ..formula.clone()
    };
    let (estimate, magnitude) = (block(&with_bases, "x"), block(magnitude, "sizes"));
    let size = |(k, &(_, is_positive)): (usize, &(_, bool))| {
        if is_positive { quote!(#sizes[#k]) } else { quote!(#sizes[#k].abs()) }
    };
    let each_size = bases.iter().enumerate().map(size);
    let steps = steps(&Program::entry_by_entry(formula), *count);
    let refined = if steps.len() <= MAX_REFINED {
        let refined = block(formula, "x");
        quote!(let #value = #refined; ::core::option::Option::Some(#value))
    } else {
        quote!(let _ = #x; ::core::option::Option::None)
    };
    let (f64, slots, degree) = (quote!(::core::primitive::f64), count + steps.len(), *degree as i32);
    quote!({
        use #private::sign::{Compensated as __Compensated, Step as __Step};
        struct __Polynomial;
        impl #private::sign::Polynomial<#count> for __Polynomial {
            const ROUNDINGS: ::core::primitive::u32 = #roundings;
            const DEGREE: ::core::primitive::i32 = #degree;
            const STEPS: &[__Step] = &[#(#steps),*];

            #[inline(always)]
            fn estimate(#x: &[#f64; #count], #tiny: #f64) -> (#f64, #f64) {
                let (#value, #sizes) = #estimate;
                let #sizes = [#(#each_size),*];
                (#value, #magnitude)
            }

            #[inline(always)]
            fn refine(#x: &[__Compensated; #count]) -> ::core::option::Option<__Compensated> {
                #refined
            }
        }
        #private::sign::exact_sign::<__Polynomial, #ty, #count, #slots>(#inputs)
    })
}

/// The program as a table. Its last step gives its result.
fn steps(program: &Program, inputs: usize) -> Vec<TokenStream> {
    let (mut slots, mut steps) = (Vec::new(), Vec::new());
    for step in &program.steps {
        let operands = step.operands().into_iter().map(|operand| Literal::usize_unsuffixed(slots[operand]));
        let name = match step {
            Step::Binary(Operator::Add, ..) => quote!(Add),
            Step::Binary(Operator::Sub, ..) => quote!(Sub),
            Step::Binary(..) => quote!(Mul),
            Step::Negation(_) => quote!(Neg),
            _ => {
                slots.push(if let Step::Element(_, position) = step { position.index } else { 0 });
                continue;
            }
        };
        steps.push(quote!(__Step::#name(#(#operands),*)));
        slots.push(inputs + steps.len() - 1);
    }
    steps
}
