//! `batch` and `sum`: the function on slices.

use super::compiled::Compiled;
use super::options::Slicing;
use super::resizing::Generated;
use super::totals::{Total, total_type};
use super::types::{Parameter, Passing, Signature, Ty};
use crate::graph::{External, Function, Routine};
use crate::print::{Argument, Batch, Binding, Externals, Row, Runtime};
use crate::program::Step;
use crate::program::lanes::Sources;
use crate::scalar::Kind;
use crate::syntax::{Errors, LOCAL_SUFFIX, bare_type, error, local, mentions, names_variable, text, without_self};
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{FnArg, ItemFn, Result, ReturnType, Type, parse_quote};

/// A kernel, with the names of the parameters that differ from item to item.
struct Sliced<'a> {
    compiled: &'a Compiled,
    names: Vec<&'a Ident>,
    mutable: Vec<&'a Ident>,
    scalars: Vec<&'a Ident>,
}

impl Sliced<'_> {
    fn parameter_in(&self, tokens: &TokenStream) -> Option<usize> {
        self.names.iter().position(|name| names_variable(tokens.clone(), &[name]))
    }
}

impl Sources for Sliced<'_> {
    fn input_count(&self) -> usize {
        self.compiled.inputs.len()
    }

    fn parameter_of_input(&self, input: usize) -> Option<usize> {
        self.parameter_in(&self.compiled.inputs[input].place)
    }

    fn is_scalar(&self, parameter: usize) -> bool {
        self.scalars.contains(&self.names[parameter])
    }

    fn parameter_of_external(&self, external: External) -> Option<usize> {
        self.parameter_in(self.compiled.templates.tokens(external.id))
    }

    fn names_mutable(&self, external: External) -> bool {
        names_variable(self.compiled.templates.tokens(external.id).clone(), &self.mutable)
    }

    fn is_total(&self, external: External) -> bool {
        self.compiled.templates.is_total(external.id)
    }
}

impl Externals for Sliced<'_> {
    fn print(&self, external: External, args: Vec<Argument>) -> (TokenStream, Option<TokenStream>) {
        self.compiled.templates.print(external, args)
    }
}

/// Whether each parameter becomes a slice.
pub fn sliced(slicing @ Slicing { option, listed }: &Slicing, signature: &Signature) -> Result<Vec<bool>> {
    let (parameters, listed, name, mut errors) =
        (&signature.parameters, listed.as_deref(), text(option), Errors::default());
    if signature.scalar.kind != Kind::Float {
        return error(
            option,
            format!(
                "a {name} is for a kernel on `f32` or `f64`; remove this, or name the float, like `scalar = f32` or for an alias `shapes(Real = f32)`"
            ),
        );
    }
    if parameters.is_empty() {
        return error(option, format!("a {name} needs a parameter to make a slice of; add one, or remove this"));
    }
    for (index, name) in listed.unwrap_or_default().iter().enumerate() {
        if !parameters.iter().any(|parameter| parameter.name == *name) {
            errors.keep::<()>(error(name, format!("there is no parameter `{name}`; list those that become slices")));
        } else if listed.unwrap_or_default()[..index].contains(name) {
            errors.keep::<()>(error(name, format!("`{name}` is listed twice; remove one")));
        }
    }
    let is_sliced = |parameter: &Parameter| listed.is_none_or(|listed| listed.contains(&parameter.name));
    let is_slice = |it: &Parameter| matches!(&it.ty, Ty::Opaque(ty) if matches!(bare_type(ty), Type::Slice(_)));
    for parameter in parameters.iter().filter(|it| is_sliced(it) && is_slice(it)) {
        let message =
            format!("this is a slice already; for the items to share it, list only the others in `{name}(...)`");
        errors.keep::<()>(error(&parameter.pattern, message));
    }
    for parameter in parameters.iter().filter(|it| it.passing == Passing::Mutable) {
        let message = match () {
            _ if slicing.is_sum() => {
                "a sum changes none of its items; take this by `&` and return what is to be added, or use `batch`"
            }
            _ if is_sliced(parameter) => continue,
            _ => "if the items shared a `&mut` parameter, one would affect the next; list it in `batch(...)`",
        };
        errors.keep::<()>(error(&parameter.pattern, message));
    }
    errors.finish().map(|()| parameters.iter().map(is_sliced).collect())
}

/// A parameter's type, and that type without its reference.
fn types(input: &FnArg, passing: Passing) -> (Type, Type) {
    let whole: Type = match (input, passing) {
        (FnArg::Typed(typed), _) => (*typed.ty).clone(),
        (FnArg::Receiver(syn::Receiver { kind: syn::ReceiverKind::Typed(_, ty), .. }), _) => (**ty).clone(),
        (_, Passing::Value) => parse_quote!(Self),
        (_, Passing::Shared) => parse_quote!(&Self),
        (_, Passing::Mutable) => parse_quote!(&mut Self),
    };
    match bare_type(&whole) {
        Type::Reference(reference) => (whole.clone(), (*reference.elem).clone()),
        _ => (whole.clone(), whole),
    }
}

/// `written` has a plain name for each parameter, and `single` is its body. The body is repeated, and not
/// called, because a macro cannot tell whether a function is in an `impl`.
pub fn generate(
    (slicing, is_sliced): (&Slicing, Vec<bool>),
    written: &ItemFn,
    (signature, compiled): (&Signature, &Compiled),
    runtime: &Runtime,
    single: &TokenStream,
) -> Result<Generated> {
    let result = match &written.sig.output {
        ReturnType::Type(_, ty) if text(ty) != "()" && !slicing.is_sum() => Some(ty),
        _ => None,
    };
    let count = is_sliced.iter().filter(|&&it| it).count() + usize::from(result.is_some());
    let (private, output) = (runtime.private(), local("output"));
    let (mut parameters, mut bindings, mut names) = (Vec::new(), Vec::new(), Vec::new());
    // A `self` that is one item of many is a plain variable.
    let mut renames_self = false;
    for ((input, Parameter { name, passing, .. }), is_sliced) in
        written.sig.inputs.iter().zip(&signature.parameters).zip(is_sliced)
    {
        let ((whole, ty), item) = (types(input, *passing), Batch::item(names.len(), count));
        let owned = |reference| quote_spanned!(ty.span()=> <_ as #private::batch::Owned>::owned(#reference));
        let (to_read, to_write) = match (is_sliced, passing) {
            (false, _) if name == "self" => {
                parameters.push(input.to_token_stream());
                continue;
            }
            (false, Passing::Value) => (owned(quote!(&#name)), None),
            (false, _) => (quote!(#name), None),
            (true, Passing::Value) => (owned(quote!(&#item)), None),
            (true, Passing::Shared) => (quote!(&#item), None),
            (true, Passing::Mutable) => (quote!(&#item), Some(quote!(&mut #item))),
        };
        renames_self |= name == "self";
        let mutability = to_write.is_some().then(|| quote!(mut));
        parameters.push(if is_sliced { quote!(#name: &#mutability [#ty]) } else { quote!(#name: #whole) });
        let to_write = to_write.unwrap_or_else(|| to_read.clone());
        bindings.push(Binding {
            name: name.clone(),
            to_read: quote!(let #name = #to_read;),
            to_write: quote!(let #name = #to_write;),
        });
        names.extend(is_sliced.then_some(name));
    }
    let all: Vec<&Ident> = names.iter().copied().chain(result.map(|_| &output)).collect();
    parameters.extend(result.map(|ty| quote!(#output: &mut [#ty])));
    let scalar = &runtime.scalar.ty;
    let result = match (result, &compiled.total) {
        (Some(ty), _) => (Some(Batch::item(count - 1, count)), ty.to_token_stream()),
        (None, Some(Total { count, .. })) => (None, quote!([#scalar; #count])),
        (None, None) => (None, quote!(())),
    };
    let those = |test: fn(&Parameter) -> bool| {
        Vec::from_iter(signature.parameters.iter().filter(|it| test(it)).map(|it| &it.name))
    };
    let (mutable, scalars) = (those(|it| it.passing == Passing::Mutable), those(|it| matches!(it.ty, Ty::Scalar)));
    let row = |parameter: &Option<Ident>| {
        let slice = match parameter {
            Some(name) => names.iter().position(|it| *it == name && scalars.contains(it))?,
            None => matches!(signature.result, Ty::Scalar).then_some(count - 1)?,
        };
        Some(Row { slice, parameter: parameter.clone() })
    };
    let (rows, is_summed) = (compiled.destinations.iter().map(row).collect(), slicing.is_sum());
    let batch = Batch { runtime, bindings, result, single: single.clone(), is_summed, slice_count: count, rows };
    let sources = Sliced { compiled, names, mutable, scalars };
    let in_lanes = batch.split(&compiled.formula, &compiled.inputs, &sources, compiled.finish);
    let docs = docs(&written.sig.ident, slicing, in_lanes.is_some());
    let run = match (in_lanes, batch.one_at_a_time()) {
        (Some(in_lanes), alone) if has_doubtful_root(compiled) => {
            quote!(if const { #private::HAS_STD } #in_lanes else { #alone })
        }
        (in_lanes, alone) => in_lanes.unwrap_or(alone),
    };
    let labels = all.iter().map(|name| name.to_string().trim_end_matches(LOCAL_SUFFIX).to_owned());
    let slices = Batch::slices(&all);
    let totals = local("totals");
    let total = compiled.total.as_ref().map(|it| it.print(&compiled.templates, &totals, &quote!(0.0)));
    let body =
        quote!(#private::batch::require_one_length([#((#labels, #all.len())),*]); #slices let #totals = #run; #total);
    let (ItemFn { attrs, vis, sig, .. }, body) = (written, runtime.with_simd(&text(&slicing.option), body));
    let (name, generics, clause, safety) =
        (slicing.name(&sig.ident), &sig.generics, &sig.generics.where_clause, &sig.safety);
    let kept = attrs
        .iter()
        .filter(|it| ["cfg", "allow", "deprecated"].iter().any(|name| it.path().is_ident(name)))
        .map(|it| &it.meta);
    let before = quote!(#(#[#kept])* #[doc = #docs] #[allow(unused_variables, clippy::too_many_arguments)] #[inline] #[track_caller] #vis);
    let total =
        compiled.total.iter().map(|it| it.ty.clone().unwrap_or_else(|| total_type(&sig.output).into_token_stream()));
    let signature = quote!(#safety fn #name #generics(#(#parameters),*) #(-> #total)* #clause);
    let [signature, body] = [signature, body].map(|it| if renames_self { without_self(it) } else { it });
    Ok(Generated { before, signature: syn::parse2(signature)?, body })
}

fn docs(kernel: &Ident, slicing: &Slicing, is_in_lanes: bool) -> String {
    let method = match is_in_lanes {
        true => "Where that is faster, it runs on one item in each lane of the processor's widest vectors.",
        false => {
            "It takes one item at a time: the kernel is too long for lanes, has too little arithmetic beside its calls, \
             or has calls that lanes cannot keep in order."
        }
    };
    let (job, moment) = match slicing.is_sum() {
        true => {
            (format!("Adds up `{kernel}` over the items, in an order that is the same on every processor."), "called")
        }
        false => (format!("Does `{kernel}` for each item, with the bits of the single call."), "written"),
    };
    format!("{job} {method}\n\n# Panics\n\nIf the slices differ in length, before anything is {moment}.")
}

/// Without `std`, a `sqrt` that the user wrote is some trait's, and may be an estimate.
fn has_doubtful_root(Compiled { program, templates, .. }: &Compiled) -> bool {
    program.steps.iter().any(|step| match step {
        Step::Call(Routine::External(External { id, function: Some(Function::Sqrt), .. }), _) => {
            !mentions(templates.tokens(*id).clone(), &[&format_ident!("__private"), &format_ident!("libm")])
        }
        _ => false,
    })
}
