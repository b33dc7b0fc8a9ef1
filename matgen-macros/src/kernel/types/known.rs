//! The vectors and matrices that are known by name. A name gives only the shape.

use super::{Key, Shaped, Stem, arguments};
use crate::syntax::{bare_type, text};
use proc_macro2::{Literal, Span};
use quote::format_ident;
use syn::{Expr, GenericArgument, PathArguments, Result, Type, parse_quote};

/// Whose conventions a value follows, where libraries differ.
#[derive(Clone, Copy, PartialEq)]
pub enum Family {
    Glam,
    Nalgebra,
    /// Named in `shapes(...)`, or derived in the module.
    Stated,
}

/// `length` evaluates a number of rows or columns. A constructor's path may omit the scalar,
/// which is then `default_scalar`.
pub fn recognise(
    ty: &Type,
    default_scalar: Option<&Type>,
    length: &dyn Fn(&Expr) -> Result<usize>,
) -> Result<Option<Shaped>> {
    let Type::Path(path) = bare_type(ty) else {
        return Ok(None);
    };
    let mut path = path.clone();
    let Some(last) = path.path.segments.last_mut().filter(|_| path.qself.is_none()) else {
        return Ok(None);
    };
    let name = last.ident.to_string();
    if let (Some((scalar, rows, columns)), PathArguments::None) = (glam(&name), &last.arguments) {
        let scalar = format_ident!("{scalar}", span = Span::call_site());
        return Ok(Some(Shaped {
            ty: Type::Path(path),
            family: Family::Glam,
            rows,
            columns,
            scalar: parse_quote!(#scalar),
            is_padded: name.ends_with('A'),
            is_made_up: false,
        }));
    }
    if let (Some(scalar), PathArguments::None) = (default_scalar, &last.arguments) {
        last.arguments = PathArguments::AngleBracketed(parse_quote!(<#scalar>));
    }
    let PathArguments::AngleBracketed(arguments) = &mut last.arguments else {
        return Ok(None);
    };
    let mut arguments = arguments.args.iter_mut();
    let Some(GenericArgument::Type(scalar)) = arguments.next() else {
        return Ok(None);
    };
    if let (Type::Infer(_), Some(default)) = (&scalar, default_scalar) {
        *scalar = default.clone();
    }
    let (scalar, mut sizes) = (scalar.clone(), Vec::new());
    if matches!(name.as_str(), "SMatrix" | "SVector" | "RowSVector") {
        for argument in arguments {
            // A local constant does not reach the generated code, so its value stands in for it.
            let size = length(&syn::parse2(quote::ToTokens::to_token_stream(argument))?)?;
            let literal = Literal::usize_unsuffixed(size);
            *argument = parse_quote!(#literal);
            sizes.push(size);
        }
    }
    Ok(nalgebra(&name, &sizes).map(|(rows, columns)| Shaped {
        ty: Type::Path(path),
        family: Family::Nalgebra,
        rows,
        columns: Some(columns).filter(|&it| it > 1),
        scalar,
        is_padded: false,
        is_made_up: false,
    }))
}

/// A quaternion, a pose or the like: its key, its scalar, and its type with that filled in.
pub fn recognise_struct(
    ty: &Type,
    default_scalar: Option<&Type>,
    length: &dyn Fn(&Expr) -> Result<usize>,
) -> Result<Option<(Key, Type, Type)>> {
    let Type::Path(mut path @ syn::TypePath { qself: None, .. }) = bare_type(ty).clone() else { return Ok(None) };
    let Some(last) = path.path.segments.last_mut() else { return Ok(None) };
    let (name, given) = (last.ident.to_string(), arguments(ty));
    if let ("Unit", [GenericArgument::Type(inner)]) = (name.as_str(), &given[..]) {
        let key = match (
            recognise(inner, None, length)?,
            text(inner).split('<').next().and_then(|it| it.rsplit("::").next()),
        ) {
            (Some(Shaped { family: Family::Nalgebra, rows: rows @ ..=6, columns: None, .. }), _) => {
                Key::new(Stem::UnitVector, rows)
            }
            (_, Some("Quaternion")) => Key::new(Stem::Turn, 3),
            (_, Some("Complex")) => Key::new(Stem::Turn, 2),
            _ => return Ok(None),
        };
        let Some(GenericArgument::Type(scalar)) = arguments(inner).first().copied() else { return Ok(None) };
        return Ok(Some((key, scalar.clone(), ty.clone())));
    }
    let Some((stem, [size, _])) = Stem::named(name.strip_prefix('D').unwrap_or(&name)) else { return Ok(None) };
    let (scalar, rest): (Type, _) = match (stem.family(), &given[..], default_scalar) {
        (Family::Glam, [], _) => (if name.starts_with('D') { parse_quote!(f64) } else { parse_quote!(f32) }, &[][..]),
        (Family::Nalgebra, [] | [GenericArgument::Type(Type::Infer(_))], Some(scalar)) => {
            last.arguments = PathArguments::AngleBracketed(parse_quote!(<#scalar>));
            (scalar.clone(), &[])
        }
        (Family::Nalgebra, [GenericArgument::Type(scalar), rest @ ..], _) => (scalar.clone(), rest),
        _ => return Ok(None),
    };
    let size = match (size, rest) {
        _ if stem.is_array() => return Ok(None),
        (Some(size), []) => size,
        (None, [size]) if matches!(stem, Stem::Point | Stem::Translation | Stem::Rotation) => {
            let size = length(&syn::parse2(quote::ToTokens::to_token_stream(size))?)?;
            let literal = Literal::usize_unsuffixed(size);
            last.arguments = PathArguments::AngleBracketed(parse_quote!(<#scalar, #literal>));
            size
        }
        _ => return Ok(None),
    };
    let exists = (2..=3).contains(&size) || matches!(stem, Stem::Point | Stem::UnitVector);
    Ok(exists.then(|| (Key::new(stem, size), scalar, Type::Path(path))))
}

/// The scalar, the rows and the columns. matgen's own 4x4 types have glam's names.
fn glam(name: &str) -> Option<(&'static str, usize, Option<usize>)> {
    let prefixes = [("D", "f64"), ("I64", "i64"), ("I16", "i16"), ("I8", "i8"), ("I", "i32"), ("", "f32")];
    let (scalar, rest) =
        prefixes.into_iter().find_map(|(prefix, scalar)| Some((scalar, name.strip_prefix(prefix)?)))?;
    let (kind, size) = rest.split_at_checked(3)?;
    let size = match size {
        "2" => 2,
        "3" | "3A" => 3,
        "4" => 4,
        _ => return None,
    };
    match kind {
        "Vec" => Some((scalar, size, None)),
        "Mat" => Some((scalar, size, Some(size))),
        _ => None,
    }
}

fn nalgebra(name: &str, sizes: &[usize]) -> Option<(usize, usize)> {
    let size = |digit: &str| digit.parse().ok().filter(|size| (1..=6).contains(size));
    match (name, sizes) {
        ("SMatrix", &[rows, columns]) => Some((rows, columns)),
        ("SVector", &[rows]) => Some((rows, 1)),
        ("RowSVector", &[columns]) => Some((1, columns)),
        _ if name.starts_with("Vector") => Some((size(&name["Vector".len()..])?, 1)),
        _ if name.starts_with("RowVector") => Some((1, size(&name["RowVector".len()..])?)),
        _ => {
            let sizes = name.strip_prefix("Matrix")?;
            let (rows, columns) = sizes.split_once('x').unwrap_or((sizes, sizes));
            Some((size(rows)?, size(columns)?))
        }
    }
}
