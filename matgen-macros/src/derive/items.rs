//! The derived functions: their signatures, bounds and documentation.

use super::bodies::Bodies;
use super::layout::Size;
use super::method::Method;
use super::plan::Plan;
use crate::algebra::Policy;
use crate::graph::Operation;
use crate::print::{Bound, Bounds};
use crate::scalar::Kind;
use crate::scalar::RealFor;
use crate::syntax::{local, mentions};
use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, format_ident, quote};
use syn::DeriveInput;

/// The type of one matrix's result. `line` is the type of a vector.
fn result(method: Method, scalar: &impl ToTokens, line: &impl ToTokens, size: &impl ToTokens) -> TokenStream {
    let option = |inner: TokenStream| quote!(::core::option::Option<#inner>);
    match method.single() {
        Method::Determinant => quote!(#scalar),
        Method::CheckedDeterminant => option(quote!(#scalar)),
        Method::DeterminantSign => option(quote!(::core::cmp::Ordering)),
        Method::TryInverse => option(quote!(Self)),
        Method::Solve => quote!(#line),
        Method::TrySolve => option(quote!(#line)),
        Method::Cholesky => option(quote!([#line; #size])),
        _ => quote!(Self),
    }
}

/// A method's parameters and result.
pub fn signature(method: Method, scalar: &impl ToTokens, line: &impl ToTokens, size: &impl ToTokens) -> TokenStream {
    let result = result(method, scalar, line, size);
    let [b, input, output] = ["b", "input", "output"].map(local);
    match method {
        Method::Batch(_) => quote!((#input: &[Self], #output: &mut [#result])),
        Method::Solve | Method::TrySolve => quote!((&self, #b: &#line) -> #result),
        _ => quote!((&self) -> #result),
    }
}

/// In a debug build it would only make its caller's frame larger.
fn always_inline() -> TokenStream {
    quote!(#[cfg_attr(debug_assertions, inline)] #[cfg_attr(not(debug_assertions), inline(always))])
}

pub struct Items<'a> {
    pub input: &'a DeriveInput,
    pub bodies: Bodies<'a>,
}

impl Items<'_> {
    pub fn method(&self, method: Method, plan: Option<&Plan>) -> TokenStream {
        let layout = self.bodies.layout;
        let (visibility, name) = (&self.input.vis, format_ident!("{}", method.name()));
        let signature = signature(method, &layout.scalar.ty, &layout.line_type(), &layout.size);
        let mut bounds = plan.map(Plan::bounds).unwrap_or_default();
        if method == Method::CheckedDeterminant {
            bounds.add_signed_integer();
        }
        let (docs, clause) = (self.docs(method, plan), self.where_clause(&bounds));
        if let (Method::Batch(_), Some(plan)) = (method, plan) {
            let bodies = Bodies { runtime: self.bodies.runtime.for_batch(), ..self.bodies.clone() };
            let body = bodies.batch(plan, result(method, &layout.scalar.ty, &layout.line_type(), &layout.size));
            let body = self.bodies.runtime.with_simd("batch", body);
            return quote! {
                #[doc = #docs]
                #[inline]
                #[track_caller]
                #visibility fn #name #signature #clause { #body }
            };
        }
        let is_const = layout.allows_const() && !method.operation().is_some_and(Operation::is_checked);
        let (constness, body) = self.constness(is_const, self.bodies.single(method, plan, &quote!(self)));
        // An `Option` that comes back through memory stalls its reader, which takes as long as a small inverse.
        let is_small = layout.scalar.kind == Kind::Float && matches!(layout.size, Size::Known(..=4));
        let inline = if method == Method::TryInverse && is_small { always_inline() } else { quote!(#[inline]) };
        quote! {
            #[doc = #docs]
            #inline
            #[must_use]
            #visibility #constness fn #name #signature #clause { #body }
        }
    }

    pub fn determinant_sign(&self, at: &dyn ToTokens) -> syn::Result<TokenStream> {
        let (method, (body, cost)) = (Method::DeterminantSign, self.bodies.determinant_sign(at)?);
        let (visibility, layout, docs) =
            (&self.input.vis, self.bodies.layout, format!("{}\n\n{cost}", method.summary()));
        let signature = signature(method, &layout.scalar.ty, &layout.line_type(), &layout.size);
        let clause = self.where_clause(&Bounds::default());
        Ok(quote!(#[doc = #docs] #[inline] #[must_use] #visibility fn determinant_sign #signature #clause { #body }))
    }

    /// `simd` gives up `const`.
    fn constness(&self, is_const: bool, body: TokenStream) -> (Option<TokenStream>, TokenStream) {
        match self.bodies.policy {
            Policy::Vectors => (None, self.bodies.runtime.with_simd("simd", body)),
            _ => (is_const.then(|| quote!(const)), body),
        }
    }

    /// Several methods start from the adjugate. One copy of its formula keeps their compile time down.
    pub fn shared_adjugate(&self, plan: &Plan) -> TokenStream {
        let layout = self.bodies.layout;
        let (m, lines, body) = (local("m"), layout.lines_type(), self.bodies.unchecked(plan));
        let (constness, body) = self.constness(layout.scalar.is_primitive(), body);
        let clause = self.where_clause(&plan.bounds());
        let inline = always_inline();
        quote!(#inline #constness fn __matgen_adjugate(#m: &#lines) -> #lines #clause { #body })
    }

    /// Every method starts with this, so that a complex scalar is one error, at `span`.
    pub fn require_real(&self, span: Span) -> Option<TokenStream> {
        let Bodies { layout, runtime, .. } = &self.bodies;
        let (inline, check) = (always_inline(), layout.scalar.require_real(&runtime.krate, span, RealFor::Definite));
        self.bodies.check_real().map(|_| quote!(#inline fn __matgen_require_real() { #check }))
    }

    /// The trait through which a kernel reads and writes the struct. Its bounds have binders, so
    /// that a struct which cannot meet them only lacks it.
    pub fn shaped(&self) -> TokenStream {
        let Bodies { layout, runtime, structure, .. } = &self.bodies;
        let (private, routines, scalar, size) =
            (runtime.private(), runtime.routines(), &layout.scalar.ty, &layout.size);
        let (mut generics, name, lines, columns) =
            (self.input.generics.clone(), &self.input.ident, layout.lines_type(), local("columns"));
        let mut bounds = Bounds::default();
        if structure.is_some_and(|structure| !structure.is_symmetric()) {
            bounds.add(Bound::Scalar);
        }
        for (ty, bounds) in [(quote!(#scalar), bounds.print(runtime))].into_iter().chain(layout.requirements()) {
            generics.make_where_clause().predicates.push(syn::parse_quote!(for<'__matgen> #ty: #bounds));
        }
        let transposed = |rows: TokenStream| quote!(#routines::transpose(#rows));
        let (read, filled) = (self.bodies.read(&quote!(self)), self.bodies.filled());
        let (to_columns, rows) = match self.bodies.holds_transpose() {
            true => (quote!(::core::clone::Clone::clone(#filled)), quote!(::core::clone::Clone::clone(#columns))),
            false => (transposed(filled), transposed(quote!(#columns))),
        };
        let (write, (parameters, arguments, clause)) =
            (self.bodies.write(&self.bodies.with_structure(rows, quote!(&))), generics.split_for_impl());
        let write = self.bodies.check_real().map_or(write.clone(), |check| quote!({ #check #write }));
        quote! {
            #[doc(hidden)]
            impl #parameters #private::Shaped<#scalar, { #size }, { #size }, #private::Own> for #name #arguments #clause {
                #[inline]
                fn to_columns(&self) -> #lines { #read #to_columns }
                #[inline]
                fn from_columns(#columns: &#lines) -> Self #write
            }
        }
    }

    fn where_clause(&self, bounds: &Bounds) -> TokenStream {
        let layout = self.bodies.layout;
        let generics = &self.input.generics;
        let parameters: Vec<_> = generics
            .type_params()
            .map(|param| &param.ident)
            .chain(generics.const_params().map(|param| &param.ident))
            .collect();
        let is_generic = |tokens: &TokenStream| mentions(tokens.clone(), &parameters);
        let mut predicates: Vec<TokenStream> = Vec::new();
        if !layout.scalar.is_primitive() {
            let (ty, bounds) = (layout.scalar.ty.to_token_stream(), bounds.print(&self.bodies.runtime));
            // rustc rejects a false bound on a concrete type unless it has a binder. With one,
            // a ring simply lacks `inverse`.
            let binder = (!is_generic(&ty)).then(|| quote!(for<'__matgen>));
            predicates.push(quote!(#binder #ty: #bounds));
        }
        for (ty, bounds) in layout.requirements() {
            let predicate = quote!(#ty: #bounds);
            if is_generic(&predicate) && !predicates.iter().any(|known| known.to_string() == predicate.to_string()) {
                predicates.push(predicate);
            }
        }
        quote!(where #(#predicates),*)
    }

    fn docs(&self, method: Method, plan: Option<&Plan>) -> String {
        let scalar = &self.bodies.layout.scalar;
        let mut docs = String::from(method.summary());
        if method == Method::Determinant && scalar.kind == Kind::Float {
            docs += " It is unchecked: it can overflow or underflow, and rounding can hide a zero. \
                     `try_inverse` is the reliable test of whether a matrix is singular.";
        } else if method == Method::Determinant && scalar.kind == Kind::Other {
            docs += " It is unchecked. `checked_determinant` guards integers against overflow, and \
                     `try_inverse` is the reliable test of whether a matrix of floats is singular.";
        }
        if scalar.is_integer() && plan.is_some() && method != Method::CheckedDeterminant {
            docs += " Overflow panics in a debug build. In a release build it wraps, so the result is \
                     still exact if it fits. `checked_determinant` does neither.";
        }
        match plan.filter(|plan| plan.is_definite && method != Method::Cholesky) {
            Some(plan) if plan.operation.is_checked() => {
                docs += " It is also `None` unless the matrix is positive definite."
            }
            Some(_) => docs += " It takes the matrix to be positive definite, and does not pivot.",
            None => {}
        }
        docs += "\n\n";
        docs += &plan.map_or("Copies entries: no arithmetic.".into(), Plan::describe);
        if plan.is_some_and(|plan| plan.expansions.iter().any(|it| self.bodies.is_packed(plan.operation, it.size))) {
            docs += "\n\nAt 4x4 that formula is packed, with four entries to a vector.";
        }
        if let (Method::Batch(_), Some(plan)) = (method, plan) {
            if !plan.operation.is_checked() || !plan.expansions.is_empty() {
                docs += " Where that is faster, it runs on one matrix in each lane of the processor's widest vectors.";
            }
            docs += "\n\n# Panics\n\nIf the two lengths differ, before anything is written.";
        }
        docs
    }
}
