//! Checks `#[kernel(jacobian = g)]` against the two functions' signatures.

use super::items::{Callee, Module};
use super::types::{Passing, Signature, Ty};
use crate::syntax::{error, same_type, text};
use syn::Result;

/// The number of scalars in a value of this type. `None` if that is not the same for every value.
fn entries(ty: &Ty) -> Option<usize> {
    match ty {
        Ty::Any | Ty::Scalar | Ty::Shaped(_) => Some(ty.size()),
        Ty::Array(item, length) => Some(entries(item)? * length),
        Ty::Tuple(items) => items.iter().map(entries).sum(),
        Ty::Struct(it) => it.fields.iter().map(|(_, ty)| entries(ty)).sum(),
        Ty::Option(contents) => entries(contents).filter(|&count| count == 0),
        Ty::Bool | Ty::Integer(_) | Ty::Opaque(_) => Some(0),
    }
}

/// Its result, or the contents if that is an `Option`.
fn contents(Signature { result, .. }: &Signature) -> &Ty {
    if let Ty::Option(contents) = result { contents } else { result }
}

pub fn check(Callee { function, signature }: &Callee, module: &Module) -> Result<()> {
    let (Some(path), name) = (&function.options.jacobian, &function.item.sig.ident) else {
        return Ok(());
    };
    let written = text(path);
    let Some(slopes) = module.callee_key(path).and_then(|key| module.callee(&key)?.signature.as_ref()) else {
        return error(
            path,
            format!(
                "this module has no function `{written}` on scalars; add it here, and name a method like `Self::slopes`"
            ),
        );
    };
    let Some(own) = signature.as_ref().filter(|it| it.parameters.iter().all(|it| it.passing != Passing::Mutable))
    else {
        return error(
            path,
            format!(
                "a Jacobian is of a function from scalars to scalars; have `{name}` take values, and return its result"
            ),
        );
    };
    let types = |it: &Signature| {
        Vec::from_iter(it.parameters.iter().map(|it| (it.ty.describe(), it.passing == Passing::Mutable)))
    };
    let has_one_scalar = same_type(&own.scalar.ty, &slopes.scalar.ty) || (own.is_generic && slopes.is_generic);
    if types(own) != types(slopes) || !has_one_scalar {
        return error(
            path,
            format!("`{written}` is called with the arguments of `{name}`; give it the same parameters"),
        );
    }
    let names = |it: &Signature| Vec::from_iter(it.parameters.iter().map(|it| it.name.to_string()));
    if names(own).iter().zip(names(slopes)).any(|(own_name, other)| *own_name != other && names(own).contains(&other)) {
        return error(
            path,
            format!("`{written}` is called with the arguments of `{name}`; put its parameters in the same order"),
        );
    }
    let columns: Option<usize> = own.parameters.iter().map(|it| entries(&it.ty)).sum();
    let Some((rows @ 1.., columns @ 1..)) = entries(contents(own)).filter(|_| !contents(own).has_opaque()).zip(columns)
    else {
        return error(
            path,
            format!(
                "a Jacobian needs scalars, vectors or matrices; have `{name}` take and return those, with no `Option` among its parameters"
            ),
        );
    };
    let (given, wanted) = (contents(slopes), Ty::array(Ty::array(Ty::Scalar, columns), rows));
    let is_line = rows.min(columns) == 1 && entries(given) == Some(rows * columns) && !given.has_opaque();
    if !is_line && given.describe() != wanted.describe() {
        let wanted = if rows * columns == 1 { Ty::Scalar } else { wanted };
        return error(
            path,
            format!(
                "`{written}` gives {}; have it give {}, with a row for each entry of the result of `{name}`, and a column for each entry of its parameters",
                given.describe(),
                wanted.describe()
            ),
        );
    }
    Ok(())
}
