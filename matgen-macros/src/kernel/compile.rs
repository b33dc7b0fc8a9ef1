//! Chooses how a kernel's types are read, and the laws under which it is evaluated.

use super::compiled::Compiled;
use super::evaluate::Evaluator;
use super::items::{Function, Module};
use super::legacy;
use super::options::{Libraries, Options};
use super::types::{Passing, Signature, Ty};
use crate::algebra::Policy;
use crate::scalar::Kind;
use crate::syntax::{error, text, warning};
use syn::{Error, Result};

/// `None` if nothing shows a scalar.
pub fn compile(function: &Function, module: &Module) -> Result<Option<(Signature, Compiled)>> {
    let cured = |error| {
        naming_cure(&error, function, module).or_else(|| scalar_cure(&error, function, module)).unwrap_or(error)
    };
    let mut reading = as_written(function, module).map_err(cured)?;
    if let Some((signature, compiled)) = &mut reading
        && let Some(changed) =
            signature.parameters.iter().find(|it| it.passing == Passing::Mutable && matches!(it.ty, Ty::Scalar))
        && signature.is_guessed(&function.options)
        && let Some(float) = ["f32", "f64"]
            .into_iter()
            .find(|it| text(&function.item.sig).contains(&format!("[{it}]")))
            .or((compiled.needs.fields && !text(&signature.scalar.ty).contains('<')).then_some("f32"))
    {
        let message = format!(
            "this kernel takes `{}` for its scalar; if it is none, add `#[kernel(scalar = {float})]`",
            text(&signature.scalar.ty)
        );
        compiled.templates.add_warning(warning(changed.name.span(), &message));
    }
    Ok(reading)
}

/// One error in place of all, if they come of taking a struct for the scalar.
fn scalar_cure(error: &Error, function: &Function, module: &Module) -> Option<Error> {
    let Function { item, owner, options } = function;
    let signature = Signature::read(&item.sig, owner.as_ref(), options, &module.declarations).ok()??;
    let (mut other, taken) = (function.clone(), text(&signature.scalar.ty));
    other.options.scalar = Some(syn::parse_quote!(f32));
    let changes_one =
        signature.parameters.iter().any(|it| it.passing == Passing::Mutable && matches!(it.ty, Ty::Scalar));
    (signature.is_guessed(options) && changes_one && as_written(&other, module).is_ok()).then(|| {
        let message = format!("nothing shows a float, so this kernel takes `{taken}` for its scalar; add `#[kernel(scalar = f32)]` or the like");
        Error::new_spanned(error.clone().into_iter().next().map(|first| first.to_compile_error()), message)
    })
}

/// The same kernel, giving the terms of a sum.
pub fn compile_sum(
    function: &Function,
    (signature, single): &(Signature, Compiled),
    module: &Module,
) -> Result<Compiled> {
    Evaluator::run(function, signature, module, single.policy, signature.scalar.laws(), true)
}

/// One error in place of all, if the option of a library would cure them.
fn naming_cure(error: &Error, function: &Function, module: &Module) -> Option<Error> {
    let own = function.options.libraries;
    let cures = |&(_, glam, nalgebra): &(&str, bool, bool)| {
        let (libraries, mut other) =
            (Libraries { glam: glam || own.glam, nalgebra: nalgebra || own.nalgebra }, function.clone());
        other.options.libraries = libraries;
        libraries != own
            && matches!(as_written(&other, module), Ok(Some((_, it))) if it.needs.libraries.glam >= glam && it.needs.libraries.nalgebra >= nalgebra)
    };
    let (options, ..) =
        [("glam", true, false), ("nalgebra", false, true), ("glam, nalgebra", true, true)].into_iter().find(cures)?;
    let (first, message) = (error.clone().into_iter().next()?, error.to_string());
    let fault = message.split(';').next()?;
    // Only its tokens have both ends of the span.
    let at = first.to_compile_error();
    Some(Error::new_spanned(
        at,
        format!("{fault}; with the option `#[kernel({options})]`, a kernel sees into the types of that library"),
    ))
}

fn as_written(function: &Function, module: &Module) -> Result<Option<(Signature, Compiled)>> {
    let Function { item, owner, options } = function;
    let evaluate = |signature: Signature| evaluate(function, &signature, module).map(|compiled| (signature, compiled));
    let by_entries =
        || Signature::read(&item.sig, owner.as_ref(), options, &module.declarations)?.map(evaluate).transpose();
    legacy::with_one_type(function, &module.declarations, &evaluate, &by_entries)
}

fn evaluate(function: &Function, signature: &Signature, module: &Module) -> Result<Compiled> {
    let under = |policy, laws| Evaluator::run(function, signature, module, policy, laws, false);
    let (Options { expand, may_use_vectors, .. }, scalar) = (function.options.clone(), &signature.scalar);
    let policy = Policy::new(expand, has_vectors(function, signature)?, scalar.kind == Kind::Float);
    if !scalar.is_primitive() {
        return legacy::within_guessed_bounds(&function.item.sig.generics, policy, &under);
    }
    let first = under(policy, scalar.laws())?;
    // A routine finds every entry, where straight-line code finds each that is used just once. So both are tried.
    let other = match policy {
        Policy::Stable if may_use_vectors && !signature.is_const && first.could_use_vectors => Policy::Vectors,
        Policy::Vectors if first.program.has_vectors() => Policy::Stable,
        _ => return Ok(first),
    };
    let is_faster = |it: &Compiled| 21 * it.program.cost() < 20 * first.program.cost();
    Ok(under(other, scalar.laws()).ok().filter(is_faster).unwrap_or(first))
}

fn has_vectors(Function { options, .. }: &Function, signature: &Signature) -> Result<bool> {
    let objection = match () {
        _ if options.simd.is_none() => return Ok(false),
        _ if signature.scalar.kind != Kind::Float => {
            "`simd` is for kernels on `f32` or `f64`; remove it, or name the float with `scalar = ...`"
        }
        _ if signature.is_const => "`simd` cannot run in a `const fn`; remove one of the two",
        _ if options.expand => "`simd` conflicts with `expand`; keep one",
        _ => return Ok(true),
    };
    if options.inherits_simd { Ok(false) } else { error(&options.simd, objection) }
}
