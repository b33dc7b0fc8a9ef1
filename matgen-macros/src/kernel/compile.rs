//! Chooses the laws under which a kernel is evaluated.

use super::evaluate::Evaluator;
use super::external::Externals;
use super::signature::Signature;
use crate::algebra::Policy;
use crate::graph::Laws;
use crate::print::{Bound, Bounds};
use crate::program::Program;
use crate::syntax::identifiers;
use quote::quote;
use syn::{Error, Generics, ItemFn, Result};

pub struct Compiled {
    pub program: Program,
    pub externals: Externals,
}

pub fn under(function: &ItemFn, signature: &Signature, policy: Policy, laws: Laws) -> Result<Compiled> {
    let mut evaluator = Evaluator::new(signature, policy, laws);
    let result = evaluator.run(&function.block);
    evaluator.errors.finish()?;
    let result = result.ok_or_else(|| Error::new_spanned(&function.sig.ident, "this kernel has no result"))?;
    Ok(Compiled { program: Program::new(&evaluator.graph.finish(result)), externals: evaluator.externals })
}

/// A scalar that is not a primitive is only asked for the traits that the simplified formula needs:
/// `c + -a * b` needs no `Neg`. This finds the form within them that is closest to what was written.
pub fn compile(function: &ItemFn, signature: &Signature, policy: Policy) -> Result<Compiled> {
    if signature.scalar.is_primitive() {
        return under(function, signature, policy, signature.scalar.laws());
    }
    let mut available = Bounds::of(&under(function, signature, policy, Laws::FIELD)?.program);
    // Products that do not commute share less, which must not send them to loops.
    let policy = if available.implies(Bound::Scalar) { policy } else { Policy::Expand };
    add_declared(&mut available, &function.sig.generics);
    let is_available = |compiled: &Compiled| available.covers(&Bounds::of(&compiled.program));
    let as_written = under(function, signature, policy, Laws::UNKNOWN)?;
    if !is_available(&as_written) {
        for laws in [Laws { avoids_subtraction: true, ..Laws::UNKNOWN }, Laws::RING] {
            let compiled = under(function, signature, policy, laws)?;
            if is_available(&compiled) {
                return Ok(compiled);
            }
        }
    }
    Ok(as_written)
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
