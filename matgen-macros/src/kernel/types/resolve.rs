//! Reads a written type.

use super::known::{self, Family};
use super::{Layout, Shaped, Struct, Ty, prefix_of};
use crate::algebra::MAX_DIMENSION;
use crate::integer::{Integer, integer_type};
use crate::kernel::declarations::{Declarations, TypeItem};
use crate::kernel::options::Libraries;
use crate::syntax::{bare_type, error, same_type, substitute, text};
use quote::ToTokens;
use std::cell::Cell;
use std::rc::Rc;
use syn::{Expr, GenericArgument, Generics, PathArguments, Result, Type, TypeArray};

/// The most types within one type. An alias that names itself would go on for ever.
const MAX_PARTS: usize = 4096;
const MAX_DEPTH: usize = 64;

pub struct Resolver<'a> {
    pub module: &'a Declarations,
    pub shapes: &'a [(Type, Type)],
    /// While this is unknown, every other name is opaque.
    pub scalar: Option<&'a Type>,
    /// Whether the names of vectors and matrices mean their shapes.
    pub knows_names: bool,
    /// The libraries whose other types are known too.
    pub libraries: Libraries,
    /// Looks up a constant of the function's own.
    pub local: &'a dyn Fn(&str) -> Option<Integer>,
}

/// Checks a number of rows, columns or entries.
pub fn dimension(value: Option<i128>, at: &dyn ToTokens) -> Result<usize> {
    match value.map(usize::try_from) {
        Some(Ok(length @ 1..=MAX_DIMENSION)) => Ok(length),
        Some(_) => error(
            at,
            format!("a kernel's arrays have 1 to {MAX_DIMENSION} entries a side; call it on parts of a longer one"),
        ),
        None => error(
            at,
            "a macro cannot see this value; write it as a number, list a const parameter's like `sizes(N = [2, 3])`, or put a constant and the kernel in a module with `#[kernel]`",
        ),
    }
}

impl Resolver<'_> {
    pub fn resolve(&self, ty: &Type) -> Result<Ty> {
        self.resolve_within(ty, 0, &Cell::new(0))
    }

    fn integer(&self, expr: &Expr) -> Option<i128> {
        Integer::of(expr, &|name| (self.local)(name).or_else(|| self.module.integer(name))).map(|it| it.value)
    }

    fn length(&self, expr: &Expr) -> Result<usize> {
        dimension(self.integer(expr), expr)
    }

    fn resolve_within(&self, ty: &Type, depth: usize, parts: &Cell<usize>) -> Result<Ty> {
        if parts.replace(parts.get() + 1) > MAX_PARTS || depth > MAX_DEPTH {
            return error(ty, "this type has too many parts for a kernel, or contains itself");
        }
        let (ty, inner) = (bare_type(ty), |ty: &Type| self.resolve_within(ty, depth + 1, parts));
        if let Some((_, shape)) = self.shapes.iter().rev().find(|(name, _)| same_type(name, ty)) {
            return self.stated(ty, shape);
        }
        Ok(match ty {
            _ if self.scalar.is_some_and(|scalar| same_type(scalar, ty)) => Ty::Scalar,
            Type::Infer(_) => Ty::Any,
            Type::Array(array) => match inner(&array.elem)? {
                // Nothing in it could take part, so its length does not matter.
                Ty::Integer(_) | Ty::Opaque(_) if self.scalar.is_some() && self.length(&array.len).is_err() => {
                    opaque(ty)
                }
                item => Ty::array(item, self.array_length(array)?),
            },
            Type::Tuple(tuple) => Ty::Tuple(tuple.elems.iter().map(inner).collect::<Result<_>>()?),
            Type::Path(path) if path.qself.is_none() => match (self.module.type_named(&path.path), option_argument(ty))
            {
                (Some(TypeItem::Alias(alias)), _) => inner(&instantiate(&alias.ty, &alias.generics, ty)?)?,
                (Some(TypeItem::Struct(item, matrix)), _) => {
                    let field = |(member, field): (_, &syn::Field)| {
                        // A field that a kernel cannot hold is still there to pass through.
                        let ty = instantiate(&field.ty, &item.generics, ty)?;
                        Ok((
                            member,
                            inner(&ty).ok().filter(|it| self.has_one_scalar(it)).unwrap_or_else(|| opaque(&ty)),
                        ))
                    };
                    let matrix = matrix
                        .as_ref()
                        .and_then(|shape| self.stated(ty, &instantiate(shape, &item.generics, ty).ok()?).ok());
                    Ty::Struct(Rc::new(Struct {
                        layout: Layout::Fields,
                        name: item.ident.clone(),
                        ty: ty.clone(),
                        fields: item.fields.members().zip(&item.fields).map(field).collect::<Result<_>>()?,
                        matrix: if let Some(Ty::Shaped(shaped)) = matrix { Some(shaped) } else { None },
                        is_definite: crate::derive::is_definite(item),
                        is_reordered: !item.attrs.iter().any(|it| it.path().is_ident("repr")),
                    }))
                }
                (Some(TypeItem::Opaque), _) => opaque(ty),
                (None, Some(argument)) => Ty::Option(Rc::new(inner(argument)?)),
                (None, None) => match (text(ty).as_str(), self.known(ty, None)?) {
                    (_, Some(shaped)) => Ty::Shaped(Rc::new(shaped)),
                    ("bool", _) => Ty::Bool,
                    (name, _) if integer_type(name).is_some() => Ty::Integer(Rc::new(ty.clone())),
                    _ => self.known_struct(ty, None)?.unwrap_or_else(|| opaque(ty)),
                },
            },
            _ => opaque(ty),
        })
    }

    fn array_length(&self, array: &TypeArray) -> Result<usize> {
        let length = self.integer(&array.len);
        match bare_type(&array.elem) {
            Type::Array(row) if length > Some(MAX_DIMENSION as i128) && length == self.integer(&row.len) => error(
                &array.len,
                format!(
                    "a kernel's matrices have at most {MAX_DIMENSION} rows; for a larger square one use `#[derive(Matrix)]`"
                ),
            ),
            _ => dimension(length, &array.len),
        }
    }

    /// The vector or matrix that a type's name, or a constructor's path, stands for.
    pub fn known(&self, ty: &Type, default_scalar: Option<&Type>) -> Result<Option<Shaped>> {
        if !self.knows_names {
            return Ok(None);
        }
        let shaped = known::recognise(ty, default_scalar, &|length| self.length(length))?;
        Ok(shaped.map(|shaped| Shaped { scalar: self.unalias(&shaped.scalar), ..shaped }))
    }

    /// The same for a library's quaternion, pose or the like. One of another scalar is opaque.
    pub fn known_struct(&self, ty: &Type, default_scalar: Option<&Type>) -> Result<Option<Ty>> {
        if !self.knows_names || !self.libraries.any() {
            return Ok(None);
        }
        let found = known::recognise_struct(ty, default_scalar, &|length| self.length(length))?;
        Ok(found.filter(|(key, ..)| self.libraries.has(key.stem.family())).and_then(|(key, scalar, ty)| {
            let scalar = self.unalias(&scalar);
            let entry =
                self.scalar.map_or(Some(opaque(&scalar)), |own| same_type(own, &scalar).then_some(Ty::Scalar))?;
            Some(key.ty(Some(&ty), &prefix_of(&ty), &scalar, &entry))
        }))
    }

    /// What an alias of a scalar stands for.
    pub fn unalias(&self, ty: &Type) -> Type {
        match (Resolver { scalar: None, knows_names: false, ..*self }).resolve(ty) {
            Ok(Ty::Opaque(inner) | Ty::Integer(inner)) => (*inner).clone(),
            _ => ty.clone(),
        }
    }

    /// Whether every vector and matrix in it has the kernel's scalar.
    pub fn has_one_scalar(&self, ty: &Ty) -> bool {
        match ty {
            Ty::Shaped(shaped) => self.scalar.is_none_or(|scalar| same_type(scalar, &shaped.scalar)),
            Ty::Array(item, _) | Ty::Option(item) => self.has_one_scalar(item),
            Ty::Tuple(items) => items.iter().all(|item| self.has_one_scalar(item)),
            _ => true,
        }
    }

    /// `ty`, given the shape of an array. A shape that is no array makes it a plain alias.
    fn stated(&self, ty: &Type, shape: &Type) -> Result<Ty> {
        // A shape may name the others, but not itself.
        let others = Vec::from_iter(self.shapes.iter().filter(|(name, _)| !same_type(name, ty)).cloned());
        let plain = Resolver { shapes: &others, ..*self };
        let Type::Array(outer) = bare_type(shape) else {
            return plain.resolve(shape);
        };
        let (columns, entry) = match bare_type(&outer.elem) {
            Type::Array(row) => (Some(self.length(&row.len)?), &*row.elem),
            entry => (None, entry),
        };
        if !matches!(bare_type(entry), Type::Path(_)) {
            return error(shape, "a shape is a vector like `[f32; 3]`, or a matrix like `[[f32; 3]; 3]`");
        }
        let (rows, scalar) = (self.length(&outer.len)?, plain.unalias(entry));
        Ok(Ty::Shaped(Rc::new(Shaped {
            ty: ty.clone(),
            family: Family::Stated,
            rows,
            columns,
            scalar,
            is_padded: false,
            is_made_up: false,
        })))
    }
}

fn opaque(ty: &Type) -> Ty {
    Ty::Opaque(Rc::new(ty.clone()))
}

pub fn arguments(ty: &Type) -> Vec<&GenericArgument> {
    match bare_type(ty) {
        Type::Path(path) => match path.path.segments.last().map(|last| &last.arguments) {
            Some(PathArguments::AngleBracketed(arguments)) => arguments.args.iter().collect(),
            _ => Vec::new(),
        },
        _ => Vec::new(),
    }
}

pub fn option_argument(ty: &Type) -> Option<&Type> {
    match (bare_type(ty), arguments(ty).as_slice()) {
        (Type::Path(path), [GenericArgument::Type(inner)]) if path.path.segments.last()?.ident == "Option" => {
            Some(inner)
        }
        _ => None,
    }
}

/// `inner`, with an item's parameters replaced by the arguments in `used`.
fn instantiate(inner: &Type, generics: &Generics, used: &Type) -> Result<Type> {
    let names = generics.params.iter().filter_map(|parameter| match parameter {
        syn::GenericParam::Type(it) => Some(&it.ident),
        syn::GenericParam::Const(it) => Some(&it.ident),
        syn::GenericParam::Lifetime(_) => None,
    });
    let values = arguments(used).into_iter().filter(|argument| !matches!(argument, GenericArgument::Lifetime(_)));
    let pairs: Vec<_> = names.map(ToString::to_string).zip(values.map(ToTokens::to_token_stream)).collect();
    if pairs.is_empty() { Ok(inner.clone()) } else { syn::parse2(substitute(inner.to_token_stream(), &pairs)) }
}
