//! Chooses how a kernel's types are read, and the laws under which it is evaluated.

use super::compiled::Compiled;
use super::evaluate::Evaluator;
use super::items::{Function, Module};
use super::types::{Family, Signature};
use crate::algebra::Policy;
use crate::graph::Laws;
use crate::print::{Bound, Bounds};
use crate::scalar::Kind;
use crate::syntax::{error, identifiers};
use quote::quote;
use syn::{Generics, Result};

/// `None` if nothing shows a scalar.
///
/// Where a signature has one vector or matrix type throughout, that type is the scalar for as long
/// as the body makes sense so: `a * b` on two `Vec3` is then their own product.
pub fn compile(function: &Function, module: &Module) -> Result<Option<(Signature, Compiled)>> {
    let Function { item, owner, options } = function;
    let by_entries = || match Signature::read(&item.sig, owner.as_ref(), options, &module.declarations)? {
        Some(signature) => within_bounds(function, &signature, module).map(|compiled| Some((signature, compiled))),
        None => Ok(None),
    };
    let Some((signature, shaped)) = Signature::read_whole(&item.sig, options, &module.declarations) else {
        return by_entries();
    };
    let Ok(compiled) = within_bounds(function, &signature, module) else {
        return by_entries();
    };
    let lacks_division = shaped.family == Family::Nalgebra && compiled.bounds().implies(Bound::Div);
    let preferred = (compiled.needs_entries || lacks_division).then(by_entries).and_then(Result::ok);
    Ok(preferred.unwrap_or(Some((signature, compiled))))
}

/// A scalar that is not a primitive is only asked for the traits that the simplified formula needs:
/// `c + -a * b` needs no `Neg`. This finds the form within them that is closest to what was written.
fn within_bounds(function: &Function, signature: &Signature, module: &Module) -> Result<Compiled> {
    let under = |policy, laws| Evaluator::run(function, signature, module, policy, laws);
    let policy =
        Policy::new(function.options.expand, has_vectors(function, signature)?, signature.scalar.kind == Kind::Float);
    if signature.scalar.is_primitive() {
        return under(policy, signature.scalar.laws());
    }
    let simplified = under(policy, Laws::FIELD)?;
    if simplified.differentiates {
        return Ok(simplified);
    }
    let mut available = simplified.bounds();
    // Products that do not commute share less, which must not send them to loops.
    let policy = if available.implies(Bound::Scalar) { policy } else { Policy::Expand };
    add_declared(&mut available, &function.item.sig.generics);
    let is_available = |compiled: &Compiled| available.covers(&compiled.bounds());
    let as_written = under(policy, Laws::UNKNOWN)?;
    if !is_available(&as_written) {
        for laws in [Laws { avoids_subtraction: true, ..Laws::UNKNOWN }, Laws::RING] {
            let compiled = under(policy, laws)?;
            if is_available(&compiled) {
                return Ok(compiled);
            }
        }
    }
    Ok(as_written)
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

/// Adds the operators that the function's own bounds give.
fn add_declared(available: &mut Bounds, generics: &Generics) {
    let clause = &generics.where_clause;
    for name in identifiers(quote!(#generics #clause)) {
        let bounds: &[Bound] = match name.to_string().as_str() {
            "Add" => &[Bound::Add],
            "Sub" => &[Bound::Sub],
            "Neg" => &[Bound::Neg],
            "Num" | "PrimInt" => &[Bound::Add, Bound::Sub],
            "Float" | "Signed" | "RealField" => &[Bound::Add, Bound::Sub, Bound::Neg],
            _ => &[],
        };
        bounds.iter().for_each(|&bound| available.add(bound));
    }
}
