//! How constants and calls are spelled for each kind of value.

use super::{Input, Printer};
use crate::graph::{Formula, Loops, Operation};
use crate::program::Program;
use crate::scalar::{Kind, Scalar};
use crate::syntax::local;
use proc_macro2::{Literal, Span, TokenStream};
use quote::{ToTokens, format_ident, quote};
use syn::{LitFloat, LitInt, Path};

/// A scalar, and the path to the run-time crate that serves it.
#[derive(Clone)]
pub struct Runtime {
    pub scalar: Scalar,
    pub krate: Path,
    /// Whether elimination is in vectors unasked, as a batch has it. The bits are the same.
    pivots_in_vectors: bool,
    /// Whether the code is one function in vectors, which has chosen its instruction set.
    is_fused: bool,
}

impl Runtime {
    pub fn new(scalar: Scalar, krate: &Path) -> Self {
        Self { scalar, krate: krate.clone(), pivots_in_vectors: false, is_fused: false }
    }

    pub fn for_batch(&self) -> Self {
        Self { pivots_in_vectors: true, ..self.clone() }
    }

    pub fn fused(&self) -> Self {
        Self { is_fused: true, ..self.clone() }
    }

    /// Runs a body that was printed for `fused`.
    pub fn in_vectors(&self, body: &TokenStream, result: &TokenStream) -> TokenStream {
        let (private, unit) = (self.private(), local("unit"));
        quote!(#private::units::in_vectors!(|#unit| -> #result { #body }))
    }

    /// A call of a product in vectors, which takes the instruction set last.
    pub fn product_in_vectors(&self, function: &TokenStream, operands: &[TokenStream], is_large: bool) -> TokenStream {
        let (private, unit) = (self.private(), local("unit"));
        let call = |unit: &dyn ToTokens| quote!(#function(#(#operands,)* #unit));
        match (self.is_fused, is_large) {
            (true, _) => call(&unit),
            (_, true) => call(&quote!(#private::units::Widest)),
            _ => call(&quote!(#private::units::Narrow)),
        }
    }

    pub fn private(&self) -> TokenStream {
        let krate = &self.krate;
        quote!(#krate::__private)
    }

    /// The type whose functions are the run-time routines. A primitive's are `const`.
    pub fn routines(&self) -> TokenStream {
        let (private, ty) = (self.private(), &self.scalar.ty);
        if self.scalar.is_primitive() { quote!(#private::Primitive::<#ty>) } else { quote!(#private::Generic::<#ty>) }
    }

    /// The type whose functions are the routines of `simd`, or else the plain ones.
    pub fn routines_of(&self, operation: Operation, in_vectors: bool) -> TokenStream {
        let eliminates = matches!(operation, Operation::Determinant | Operation::Inverse | Operation::Solve);
        let (private, ty) = (self.private(), &self.scalar.ty);
        if in_vectors || (eliminates && self.pivots_in_vectors) {
            quote!(#private::Vectors::<#ty>)
        } else {
            self.routines()
        }
    }

    /// The function that does a positive definite matrix's operation in loops.
    pub fn definite(&self, loops: &Loops) -> TokenStream {
        let (module, name) = match (loops.operation.is_checked(), self.private()) {
            (true, private) => (quote!(#private::definite), format_ident!("{}", loops.function())),
            (false, _) if loops.in_vectors => {
                (self.routines_of(loops.operation, true), format_ident!("definite_inverse"))
            }
            (false, _) => (self.routines(), format_ident!("definite_{}", loops.function())),
        };
        quote!(#module::#name)
    }

    /// Code that an option has asked for, which is an error without vectors.
    pub fn with_simd(&self, option: &str, code: TokenStream) -> TokenStream {
        let private = self.private();
        quote!(#private::with_simd! { #option, #code })
    }

    /// A function of the checked inverse.
    pub fn checked(&self, name: &str) -> TokenStream {
        let (private, name, ty, measure) =
            (self.private(), format_ident!("{name}"), &self.scalar.ty, self.magnitudes().scalar.ty);
        quote!(#private::checked::#name::<#ty, #measure, _>)
    }

    /// The type in which the guard measures this scalar.
    pub fn magnitudes(&self) -> Self {
        let scalar = if self.scalar.kind == Kind::Float { self.scalar.clone() } else { Scalar::f64() };
        Self::new(scalar, &self.krate)
    }
}

#[derive(Clone, Copy)]
pub enum Dialect<'a> {
    Scalar(&'a Runtime),
    /// SIMD vectors. They carry a proof of their instruction set, so a constant is made from
    /// this expression, which is any one of them.
    Lanes(&'a TokenStream),
    /// Arrays in a `const fn`, whose operators are functions of `Self`. There are no constants.
    Arrays,
}

impl<'a> Dialect<'a> {
    pub fn clones(self) -> bool {
        matches!(self, Self::Scalar(runtime) if !runtime.scalar.is_primitive())
    }

    pub fn runtime(self) -> &'a Runtime {
        match self {
            Self::Scalar(runtime) => runtime,
            Self::Lanes(_) | Self::Arrays => unreachable!("programs on lanes make no calls"),
        }
    }

    pub fn constant(self, value: i128) -> TokenStream {
        if let Self::Lanes(witness) = self {
            let value = Literal::f64_unsuffixed(value as f64);
            return quote!(#witness.filled(#value));
        }
        let runtime = self.runtime();
        let (Scalar { ty, kind, suffix, entry }, krate) = (&runtime.scalar, &runtime.krate);
        let (private, sign, magnitude) =
            (runtime.private(), (value < 0).then(|| quote!(-)), value.unsigned_abs() as u64);
        match (kind, magnitude) {
            (Kind::Float, _) => {
                let literal = LitFloat::new(&format!("{magnitude}.0{suffix}"), Span::call_site());
                quote!(#literal)
            }
            (Kind::Integer { .. }, _) => {
                let literal = LitInt::new(&format!("{magnitude}{suffix}"), Span::call_site());
                quote!(#sign #literal)
            }
            (Kind::Other, 0) => quote!(<#ty as #krate::traits::Zero>::zero()),
            (Kind::Other, _) if entry.is_some() => {
                quote!(#private::Whole::<#ty>::NEW.number(#magnitude, #magnitude as #entry))
            }
            (Kind::Other, 1) => quote!(<#ty as #krate::traits::One>::one()),
            (Kind::Other, _) => quote!(#private::integer::<#ty>(#magnitude)),
        }
    }

    /// The guard's program, as a closure over the magnitudes of the entries.
    pub fn bounds_closure(self, bounds: &Formula) -> TokenStream {
        let (magnitudes, inputs) = (self.runtime().magnitudes(), [Input::reference("abs")]);
        let (name, body) =
            (&inputs[0].place, Printer::new(Dialect::Scalar(&magnitudes), &inputs).block(&Program::new(bounds)));
        quote!(|#name| #body)
    }
}
