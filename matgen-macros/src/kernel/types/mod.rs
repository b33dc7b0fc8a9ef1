//! What a kernel knows of the types that it meets.

mod keys;
mod known;
mod resolve;
mod signature;

pub use keys::{Key, Stem, prefix_of};
pub use known::Family;
pub use resolve::{Resolver, arguments, dimension};
pub use signature::{Parameter, Passing, Signature, Written, receiver_type};

use crate::integer::{IntegerType, integer_type};
use crate::tree::{Shape, Tree};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;
use std::rc::Rc;
use syn::{Member, Type};

#[derive(Clone)]
pub enum Ty {
    /// Not stated. An expression that passes through is then a scalar.
    Any,
    Scalar,
    Bool,
    Array(Rc<Ty>, usize),
    Tuple(Rc<[Ty]>),
    Option(Rc<Ty>),
    Shaped(Rc<Shaped>),
    Struct(Rc<Struct>),
    /// An integer type that is not the scalar.
    Integer(Rc<Type>),
    Opaque(Rc<Type>),
}

/// A vector or matrix type whose entries are reached through its own methods or traits.
pub struct Shaped {
    pub ty: Type,
    pub family: Family,
    pub rows: usize,
    /// `None` for a vector.
    pub columns: Option<usize>,
    pub scalar: Type,
    /// Whether it is `Vec3A` or `Mat3A`.
    pub is_padded: bool,
    /// Whether the kernel does not write this type, so that its name may not be in scope.
    pub is_made_up: bool,
}

/// How a value's parts are reached in the generated code.
#[derive(Clone, Copy, PartialEq)]
pub enum Layout {
    /// It is a struct of the kernel's module.
    Fields,
    /// Its parts are two `Option`s, of which one is `Some`.
    Result,
    /// It is one of glam's or nalgebra's, and is read and written whole.
    Library { key: Key, is_made_up: bool },
}

/// A type whose values a kernel takes apart.
pub struct Struct {
    pub layout: Layout,
    pub name: Ident,
    pub ty: Type,
    pub fields: Vec<(Member, Ty)>,
    /// Its matrix, if it derives `Matrix`.
    pub matrix: Option<Rc<Shaped>>,
    pub is_definite: bool,
    /// Whether rustc chooses the order of its fields in memory.
    pub is_reordered: bool,
}

impl Ty {
    pub fn array(item: Self, length: usize) -> Self {
        Self::Array(Rc::new(item), length)
    }

    /// Whether it is opaque, and only rustc knows its name.
    pub fn is_unnamed(&self) -> bool {
        matches!(self, Self::Opaque(it) if matches!(**it, Type::Infer(_)))
    }

    pub fn unit() -> Self {
        Self::Tuple(Rc::new([]))
    }

    /// With no type, it is left to rustc.
    pub fn integer(ty: Option<IntegerType>) -> Self {
        Self::Integer(Rc::new(syn::parse_str(ty.unwrap_or("_")).expect("each is a type")))
    }

    pub fn as_integer_type(&self) -> Option<IntegerType> {
        if let Self::Integer(ty) = self { integer_type(&crate::syntax::text(&**ty)) } else { None }
    }

    pub fn is_unit(&self) -> bool {
        matches!(self, Self::Tuple(items) if items.is_empty())
    }

    /// Whether a value of it has a part that the macro cannot see into, other than an integer.
    pub fn has_opaque(&self) -> bool {
        match self {
            Self::Array(item, _) | Self::Option(item) => item.has_opaque(),
            Self::Tuple(items) => items.iter().any(Self::has_opaque),
            Self::Struct(it) => it.fields.iter().any(|(_, ty)| ty.has_opaque()),
            _ => matches!(self, Self::Opaque(_)),
        }
    }

    /// Whether it is a slice, a `Vec` or an opaque array.
    pub fn is_slice(&self) -> bool {
        matches!(self, Self::Opaque(ty) if ["[", "Vec<"].iter().any(|start| crate::syntax::text(&**ty).starts_with(start)))
    }

    /// For an opaque type, whether it is a reference, and then whether it is `&mut`.
    pub fn as_reference(&self) -> Option<bool> {
        let Self::Opaque(ty) = self else { return None };
        if let Type::Reference(it) = &**ty { Some(it.mutability.is_some()) } else { None }
    }

    /// The shape, if this is nothing but scalars in arrays and tuples.
    pub fn shape(&self) -> Option<Shape> {
        match self {
            Self::Any | Self::Scalar => Some(Tree::Leaf(())),
            Self::Array(item, length) => Some(Tree::array(vec![item.shape()?; *length])),
            Self::Tuple(items) => items.iter().map(Self::shape).collect::<Option<Vec<_>>>().map(Tree::tuple),
            _ => None,
        }
    }

    pub fn is_ordering(&self) -> bool {
        matches!(self, Self::Opaque(ty) if crate::syntax::text(&**ty).rsplit("::").next() == Some("Ordering"))
    }

    /// The number of parts in a value of this type.
    pub fn size(&self) -> usize {
        let sum = |sizes: &mut dyn Iterator<Item = usize>| sizes.fold(1, usize::saturating_add);
        match self {
            Self::Array(item, length) => item.size().saturating_mul(*length),
            Self::Tuple(items) => sum(&mut items.iter().map(Self::size)),
            Self::Option(inner) => inner.size(),
            Self::Shaped(shaped) => shaped.rows * shaped.columns.unwrap_or(1),
            Self::Struct(it) => sum(&mut it.fields.iter().map(|(_, ty)| ty.size())),
            _ => 1,
        }
    }

    /// Whether its vectors and matrices have the sizes of the other's.
    pub fn has_sizes_of(&self, other: &Self) -> bool {
        let sides = |ty: &Self| match ty {
            Self::Shaped(it) => [it.rows, it.columns.unwrap_or(1)],
            Self::Array(item, length) => [*length, item.size()],
            _ => [ty.size(), 1],
        };
        sides(self) == sides(other) || matches!(other, Self::Scalar | Self::Integer(_))
    }

    /// The type of an array's or tuple's part, where that is stated.
    pub fn item(&self, index: usize) -> Self {
        match self {
            Self::Array(item, _) | Self::Option(item) => (**item).clone(),
            Self::Tuple(items) => items.get(index).cloned().unwrap_or(Self::Any),
            _ => Self::Any,
        }
    }

    pub fn tokens(&self, scalar: &Type) -> TokenStream {
        match self {
            Self::Any | Self::Scalar => quote!(#scalar),
            Self::Bool => quote!(::core::primitive::bool),
            Self::Array(item, length) => {
                let (item, length) = (item.tokens(scalar), Literal::usize_unsuffixed(*length));
                quote!([#item; #length])
            }
            Self::Tuple(items) => {
                let items = items.iter().map(|item| item.tokens(scalar));
                quote!((#(#items,)*))
            }
            Self::Option(inner) if matches!(**inner, Self::Any) => quote!(::core::option::Option<_>),
            Self::Option(inner) => {
                let inner = inner.tokens(scalar);
                quote!(::core::option::Option<#inner>)
            }
            Self::Shaped(shaped) => quote::ToTokens::to_token_stream(&shaped.ty),
            Self::Struct(it) => quote::ToTokens::to_token_stream(&it.ty),
            Self::Integer(ty) | Self::Opaque(ty) => quote!(#ty),
        }
    }

    /// As a message names it.
    pub fn describe(&self) -> String {
        match self {
            Self::Any | Self::Scalar => "a scalar".into(),
            Self::Bool => "a `bool`".into(),
            Self::Array(item, length) => match &**item {
                Self::Any | Self::Scalar => format!("a vector of {length}"),
                Self::Shaped(shaped) => Self::array(shaped.plain(), *length).describe(),
                Self::Array(entry, columns) if entry.size() == 1 => format!("a {length}x{columns} matrix"),
                Self::Array(..) => format!("an array of {length} matrices or rows of blocks"),
                Self::Tuple(_) => format!("an array of {length} tuples"),
                item => format!("an array of {length}, each {}", item.describe()),
            },
            Self::Tuple(items) if items.is_empty() => "no value".into(),
            Self::Tuple(items) if items.len() > 8 => format!("a tuple of {}", items.len()),
            Self::Tuple(items) => {
                format!("a tuple ({})", items.iter().map(Self::describe).collect::<Vec<_>>().join(", "))
            }
            Self::Option(_) => "an `Option`".into(),
            Self::Shaped(shaped) => shaped.plain().describe(),
            Self::Struct(it) => format!("`{}`", it.name),
            Self::Integer(_) => "an integer".into(),
            Self::Opaque(ty) => format!("`{}`", crate::syntax::text(&**ty)),
        }
    }
}

impl Shaped {
    /// The same shape as arrays, row after row.
    pub fn plain(&self) -> Ty {
        Ty::array(self.columns.map_or(Ty::Scalar, |columns| Ty::array(Ty::Scalar, columns)), self.rows)
    }

    /// The array that its methods exchange: a vector's entries, or a matrix's columns.
    pub fn exchanged(&self) -> Ty {
        let column = Ty::array(Ty::Scalar, self.rows);
        self.columns.map_or(column.clone(), |columns| Ty::array(column, columns))
    }
}
