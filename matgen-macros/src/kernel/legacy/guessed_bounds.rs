//! A scalar that is not a primitive is only asked for the traits that the simplified formula needs:
//! `c + -a * b` needs no `Neg`.

use crate::algebra::Policy;
use crate::graph::Laws;
use crate::kernel::compiled::Compiled;
use crate::print::{Bound, Bounds};
use crate::syntax::identifiers;
use quote::quote;
use syn::{Generics, Result};

/// The form within those traits that is closest to what was written. `under` evaluates the kernel.
pub fn within_guessed_bounds(
    generics: &Generics,
    policy: Policy,
    under: &dyn Fn(Policy, Laws) -> Result<Compiled>,
) -> Result<Compiled> {
    let simplified = under(policy, Laws::FIELD)?;
    if simplified.differentiates {
        return Ok(simplified);
    }
    let mut available = simplified.bounds();
    // Products that do not commute share less, which must not send them to loops.
    let policy = if available.implies(Bound::Scalar) { policy } else { Policy::Expand };
    add_declared(&mut available, generics);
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
