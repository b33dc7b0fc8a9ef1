//! Reads a kernel's parameters and result as shapes of one scalar.

use crate::algebra::MAX_DIMENSION;
use crate::scalar::Scalar;
use crate::syntax::{bare_type, error, literal_length, same_type, text};
use crate::tree::{Group, Shape, Tree};
use proc_macro2::TokenStream;
use quote::quote;
use syn::{Expr, FnArg, GenericArgument, Pat, PathArguments, Result, ReturnType, Type};

pub struct Parameter {
    pub pattern: Pat,
    pub shape: Shape,
    pub by_reference: bool,
}

pub struct Signature {
    pub scalar: Scalar,
    pub is_generic: bool,
    pub is_const: bool,
    pub parameters: Vec<Parameter>,
    pub result: Shape,
    pub returns_option: bool,
}

impl Signature {
    pub fn read(signature: &syn::Signature) -> Result<Self> {
        if let Some(keyword) = &signature.asyncness {
            return error(keyword, "a kernel never waits; remove `async`");
        }
        let ReturnType::Type(_, declared) = &signature.output else {
            return error(&signature.ident, "a kernel returns its result; add a return type");
        };
        let (mut scalar, mut parameters) = (None, Vec::new());
        for input in &signature.inputs {
            let FnArg::Typed(typed) = input else {
                return error(input, "a kernel takes scalars and arrays, not `self`; call it from the method");
            };
            let (ty, by_reference) = match bare_type(&typed.ty) {
                Type::Reference(reference) if reference.mutability.is_none() => (&*reference.elem, true),
                ty => (ty, false),
            };
            parameters.push(Parameter {
                pattern: (*typed.pat).clone(),
                shape: read_shape(ty, &mut scalar)?,
                by_reference,
            });
        }
        let inside_option = option_argument(declared);
        let result = read_shape(inside_option.unwrap_or(declared), &mut scalar)?;
        let Some(scalar) = scalar else {
            return error(declared, "a kernel returns scalars, vectors or matrices");
        };
        if let (Some(keyword), false) = (&signature.constness, scalar.is_primitive()) {
            return error(
                keyword,
                "only a kernel on a primitive, such as `f32` or `i64`, can be `const`; remove `const`",
            );
        }
        Ok(Self {
            is_generic: signature
                .generics
                .type_params()
                .any(|param| crate::syntax::mentions(quote::ToTokens::to_token_stream(&scalar.ty), &[&param.ident])),
            is_const: signature.constness.is_some(),
            scalar,
            parameters,
            result,
            returns_option: inside_option.is_some(),
        })
    }
}

fn option_argument(ty: &Type) -> Option<&Type> {
    let Type::Path(path) = bare_type(ty) else {
        return None;
    };
    let last = path.path.segments.last().filter(|last| last.ident == "Option")?;
    let PathArguments::AngleBracketed(arguments) = &last.arguments else {
        return None;
    };
    match arguments.args.first()? {
        GenericArgument::Type(inner) => Some(inner),
        _ => None,
    }
}

/// Checks a number of rows, columns or entries.
pub fn dimension(value: Option<usize>, at: &Expr) -> Result<usize> {
    match value {
        Some(length @ 1..=MAX_DIMENSION) => Ok(length),
        Some(_) => error(
            at,
            format!(
                "a kernel's arrays have 1 to {MAX_DIMENSION} entries a side; for larger matrices use `#[derive(Matrix)]`"
            ),
        ),
        None => error(at, "a macro cannot see this value; write it as a number"),
    }
}

/// The shape of a type. The first scalar that is met goes in `scalar`, and later ones must match it.
pub fn read_shape(ty: &Type, scalar: &mut Option<Scalar>) -> Result<Shape> {
    match bare_type(ty) {
        Type::Array(array) => {
            let item = read_shape(&array.elem, scalar)?;
            if item.depth() > 1 {
                return error(array, "a kernel's arrays are vectors and matrices; pass each matrix by itself");
            }
            Ok(Tree::array(vec![item; dimension(literal_length(&array.len), &array.len)?]))
        }
        Type::Tuple(tuple) => {
            tuple.elems.iter().map(|item| read_shape(item, scalar)).collect::<Result<Vec<_>>>().map(Tree::tuple)
        }
        Type::Reference(reference) => {
            error(reference, "a kernel only reads; pass `&` a whole parameter, and return results by value")
        }
        Type::Slice(slice) => error(slice, "a kernel needs the length; use an array like `[f32; 4]`"),
        Type::Infer(_) if scalar.is_some() => Ok(Tree::Leaf(())),
        leaf => {
            match scalar {
                Some(first) if !same_type(&first.ty, leaf) => {
                    return error(leaf, format!("a kernel has one scalar type; write `{}` here too", text(&first.ty)));
                }
                Some(_) => {}
                None => *scalar = Some(Scalar::new(leaf)?),
            }
            Ok(Tree::Leaf(()))
        }
    }
}

pub fn shape_type(shape: &Shape, scalar: &Type) -> TokenStream {
    match shape {
        Tree::Leaf(()) => quote!(#scalar),
        Tree::Branch(Group::Array, items) => {
            let (item, length) = (shape_type(&items[0], scalar), proc_macro2::Literal::usize_unsuffixed(items.len()));
            quote!([#item; #length])
        }
        Tree::Branch(Group::Tuple, items) => {
            let items = items.iter().map(|item| shape_type(item, scalar));
            quote!((#(#items,)*))
        }
    }
}

/// A shape as a message names it.
pub fn describe<T>(tree: &Tree<T>) -> String {
    match tree {
        Tree::Leaf(_) => "a scalar".into(),
        Tree::Branch(Group::Tuple, items) if items.len() > 8 => format!("a tuple of {}", items.len()),
        Tree::Branch(Group::Tuple, items) => {
            format!("a tuple ({})", items.iter().map(describe).collect::<Vec<_>>().join(", "))
        }
        Tree::Branch(Group::Array, items) => match &items[0] {
            Tree::Leaf(_) => format!("a vector of {}", items.len()),
            Tree::Branch(Group::Array, row) => format!("a {}x{} matrix", items.len(), row.len()),
            Tree::Branch(Group::Tuple, _) => format!("an array of {} tuples", items.len()),
        },
    }
}
