//! Where a signature has one vector or matrix type throughout, that type is the scalar for as long
//! as the body makes sense so: `a * b` on two `Vec3` is then their own product.

use crate::kernel::compiled::Compiled;
use crate::kernel::declarations::Declarations;
use crate::kernel::items::Function;
use crate::kernel::types::{Family, Resolver, Signature, Written};
use crate::print::Bound;
use crate::scalar::Scalar;
use syn::Result;

type Reading = (Signature, Compiled);

/// That reading where it applies, and otherwise the one `by_entries`.
pub fn with_one_type(
    function: &Function,
    module: &Declarations,
    evaluate: &dyn Fn(Signature) -> Result<Reading>,
    by_entries: &dyn Fn() -> Result<Option<Reading>>,
) -> Result<Option<Reading>> {
    let Some((signature, family)) = read_whole(function, module) else {
        return by_entries();
    };
    let Ok((signature, compiled)) = evaluate(signature) else {
        return by_entries();
    };
    let lacks_division = family == Family::Nalgebra && compiled.bounds().implies(Bound::Div);
    let preferred = (compiled.needs.entries || lacks_division).then(by_entries).and_then(Result::ok);
    Ok(preferred.unwrap_or(Some((signature, compiled))))
}

/// A signature like `(a: Vec3, b: Vec3) -> Vec3`, with the vector as the scalar.
fn read_whole(Function { item, options, .. }: &Function, module: &Declarations) -> Option<(Signature, Family)> {
    let written = Written::new(&item.sig, None).ok()?;
    // These options need a float.
    let has_vectors = options.has_lanes() || options.simd.is_some();
    let leaf = written.only_leaf(options, module).filter(|_| !has_vectors)?;
    let resolver = Resolver {
        module,
        shapes: &[],
        scalar: None,
        knows_names: true,
        libraries: options.libraries,
        local: &|_| None,
    };
    let shaped = resolver.known(leaf, None).ok()??;
    let entry =
        Scalar::new(&shaped.scalar).ok().filter(Scalar::is_primitive).map(|it| quote::format_ident!("{}", it.suffix));
    let scalar = Scalar { entry, ..Scalar::new(leaf).ok()? };
    let signature = written.read(scalar, &Resolver { knows_names: false, ..resolver }, options).ok()?;
    Some((Signature { is_uniform: true, ..signature }, shaped.family))
}
