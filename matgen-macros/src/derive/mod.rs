//! `#[derive(Matrix)]`.

mod access;
mod ambiguity;
mod batch;
mod bodies;
mod items;
mod layout;
mod method;
mod options;
mod plan;
mod sign;
mod stubs;

use crate::algebra::{MAX_DIMENSION, Policy, Structure};
use crate::graph::{MAX_OPERATIONS, Operation, TooLarge};
use crate::print::Runtime;
use crate::scalar::Kind;
use crate::syntax::{Errors, error, identifiers};
use bodies::Bodies;
use items::Items;
use layout::{Layout, Size};
use method::Method;
use options::Options;
use plan::Plan;
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::spanned::Spanned;
use syn::{DeriveInput, Result};

pub fn expand(input: &DeriveInput) -> TokenStream {
    let (options, errors) = Options::read(&input.attrs);
    let generated = errors.finish().and_then(|()| {
        let layout = Layout::new(input, &options)?;
        let warning = ambiguity::warn(input, &layout, &options);
        let (items, for_kernels) = items(input, &layout, &options)?;
        Ok((items, quote!(#warning #for_kernels)))
    });
    let (items, beside) = match generated {
        Ok(generated) => generated,
        Err(errors) => (stubs::stubs(input, &options), errors.into_compile_error()),
    };
    let name = &input.ident;
    let (parameters, arguments, clause) = input.generics.split_for_impl();
    quote!(#beside impl #parameters #name #arguments #clause { #items })
}

fn is_requested(method: Method, options: &Options) -> bool {
    let is_listed = |method| options.only.as_ref().is_none_or(|only| only.iter().any(|(listed, _)| *listed == method));
    match method {
        Method::Batch(_) if options.batch.is_none() => options.only.is_some() && is_listed(method),
        Method::DeterminantSign => options.exact_sign.is_some() || (options.only.is_some() && is_listed(method)),
        _ => is_listed(method) || is_listed(method.single()),
    }
}

/// The array type that a struct's matrix would be, if it derives one of a known size.
pub fn shape_of(item: &syn::ItemStruct) -> Option<syn::Type> {
    let derives = |attribute: &syn::Attribute| {
        attribute.path().is_ident("derive")
            && identifiers(attribute.meta.to_token_stream()).iter().any(|name| name == "Matrix")
    };
    let input = DeriveInput::from(item.clone());
    let layout = Layout::new(&input, &Options::read(&input.attrs).0).ok().filter(|_| item.attrs.iter().any(derives))?;
    syn::parse2(layout.lines_type()).ok()
}

/// Whether a struct says that its matrix is positive definite.
pub fn is_definite(item: &syn::ItemStruct) -> bool {
    Options::read(&item.attrs).0.structure == Some(Structure::PositiveDefinite)
}

/// The methods, and the trait through which kernels read the struct.
fn items(input: &DeriveInput, layout: &Layout, options: &Options) -> Result<(TokenStream, TokenStream)> {
    check(layout, options)?;
    let methods: Vec<Method> = Method::ALL
        .into_iter()
        .filter(|&method| {
            is_requested(method, options) && method.objection(&layout.scalar, options.structure).is_none()
        })
        .collect();

    let runtime = Runtime::new(layout.scalar.clone(), &options.krate);
    let policy = Policy::new(options.expand.is_some(), options.simd.is_some(), layout.scalar.kind == Kind::Float);
    let bodies =
        Bodies { layout, runtime, policy, structure: options.structure, column_major: options.is_column_major() };

    let mut plans: Vec<Plan> = Vec::new();
    for operation in methods.iter().filter_map(|method| method.operation()) {
        add_plan(&mut plans, operation, &bodies, options)?;
    }
    let calls_adjugate = |plan: &Plan| match plan.operation {
        Operation::Inverse => bodies.inverts_by_adjugate(),
        _ => plan.expansions.iter().any(|expansion| expansion.guard.is_some()),
    };
    if plans.iter().any(calls_adjugate) {
        add_plan(&mut plans, Operation::Adjugate, &bodies, options)?;
    }
    let plan = |operation| plans.iter().find(|plan| Some(plan.operation) == operation);

    let items = Items { input, bodies };
    let adjugate = plan(Some(Operation::Adjugate)).map(|plan| items.shared_adjugate(plan));
    let listed =
        options.only.iter().flatten().find(|(method, _)| *method == Method::DeterminantSign).map(|(_, name)| name);
    let method = |&method: &Method| match method {
        Method::DeterminantSign => {
            items.determinant_sign(options.exact_sign.as_ref().map_or(&listed as &dyn ToTokens, |it| it))
        }
        _ => Ok(items.method(method, plan(method.operation()))),
    };
    let real = options.positive_definite.as_ref().and_then(|option| items.require_real(option.span()));
    Ok((
        methods.iter().map(method).chain(adjugate.into_iter().chain(real).map(Ok)).collect::<Result<_>>()?,
        items.shaped(),
    ))
}

fn add_plan(plans: &mut Vec<Plan>, operation: Operation, bodies: &Bodies, options: &Options) -> Result<()> {
    if plans.iter().any(|plan| plan.operation == operation) {
        return Ok(());
    }
    match Plan::new(operation, bodies.layout, bodies.structure, bodies.policy) {
        Ok(plan) => plans.push(plan),
        Err(TooLarge) => {
            let advice = if plans.is_empty() { "" } else { ", or leave it out with `only(...)`" };
            return error(
                &options.expand,
                format!(
                    "`{}` would pass the limits of {MAX_OPERATIONS} operations and {MAX_DIMENSION} rows; \
                 remove `expand` to get loops{advice}",
                    operation.name()
                ),
            );
        }
    }
    Ok(())
}

/// Rejects options that do not suit this matrix.
fn check(layout: &Layout, options: &Options) -> Result<()> {
    let mut errors = Errors::default();
    let not_float =
        "batches are for `f32` and `f64`; remove this, or name the float with `scalar = ...` if it has an alias";
    if options.batch.is_some() && layout.scalar.kind != Kind::Float {
        errors.keep::<()>(error(&options.batch, not_float));
    }
    if options.simd.is_some() && layout.scalar.kind != Kind::Float {
        errors.keep::<()>(error(&options.simd, not_float.replace("batches are", "`simd` is")));
    }
    if options.simd.is_some() && options.expand.is_some() {
        errors.keep::<()>(error(&options.simd, "`simd` conflicts with `expand`; keep one"));
    }
    if options.expand.is_some() && matches!(layout.size, Size::Named(_)) {
        errors.keep::<()>(error(&options.expand, "`expand` needs the size as a number; add `size = 8` or the like"));
    }
    if options.structure == Some(Structure::PositiveDefinite) && layout.scalar.is_integer() {
        return error(&layout.scalar.ty, layout.scalar.cannot_factor());
    }
    for (method, name) in options.only.iter().flatten() {
        let objection = match method {
            Method::Batch(_) if layout.scalar.kind == Kind::Float || options.batch.is_some() => None,
            Method::Batch(_) => Some(not_float.into()),
            _ => method.objection(&layout.scalar, options.structure),
        };
        if let Some(objection) = objection {
            errors.keep::<()>(error(name, objection));
        }
    }
    errors.finish()
}

#[cfg(test)]
mod tests {
    use quote::ToTokens;
    use syn::{ImplItem, Item};

    /// The documentation of each public method.
    fn docs(source: &str) -> Vec<(String, String)> {
        let file: syn::File = syn::parse2(super::expand(&syn::parse_str(source).unwrap())).unwrap();
        let Some(Item::Impl(block)) = file.items.last() else { panic!("the methods come last") };
        let methods = block.items.iter().filter_map(|item| match item {
            ImplItem::Fn(method) if matches!(method.vis, syn::Visibility::Public(_)) => Some(method),
            _ => None,
        });
        methods.map(|method| (method.sig.ident.to_string(), method.attrs[0].to_token_stream().to_string())).collect()
    }

    #[test]
    fn every_method_states_how_it_works() {
        for (size, method) in [(5, "Straight-line code: "), (9, "Loops: ")] {
            let docs = docs(&format!("#[matrix(batch)] pub struct M([[f64; {size}]; {size}]);"));
            assert_eq!(docs.len(), 11);
            for (name, text) in docs {
                assert!(text.contains(if name == "transpose" { "no arithmetic" } else { method }), "{name}: {text}");
                assert!(!text.contains("unchecked") || text.contains("`try_"), "{name} does not name its checked twin");
            }
        }
    }

    #[test]
    fn a_named_size_lists_the_counts_at_each_size() {
        let (_, text) = &docs("#[matrix(only(inverse))] pub struct M<T, const N: usize>([[T; N]; N]);")[0];
        assert!(text.contains("- 4x4: 92 products, 47 sums, 1 reciprocal") && text.contains("Loops: "), "{text}");
    }

    #[test]
    fn a_method_that_would_leave_the_structure_is_left_out() {
        let names = |source| docs(source).into_iter().map(|(name, _)| name).collect::<Vec<_>>().join(" ");
        assert_eq!(
            names("#[matrix(affine)] pub struct M([f32; 9]);"),
            "determinant inverse try_inverse solve try_solve"
        );
        assert_eq!(
            names("#[matrix(lower_triangular)] pub struct M([i8; 9]);"),
            "determinant checked_determinant adjugate"
        );
    }
}
