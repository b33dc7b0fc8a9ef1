//! Works out a struct's size, scalar and storage from its fields and options.

mod packed;

use super::options::Options;
use crate::integer::literal_length;
use crate::scalar::Scalar;
use crate::syntax::{Errors, bare_expr, bare_type, error, same_type, text};
use proc_macro2::{Literal, TokenStream, TokenTree};
use quote::ToTokens;
use syn::{BinOp, Data, DeriveInput, Expr, Member, Meta, Result, Type, TypeArray};

pub enum Size {
    Known(usize),
    /// A constant or const parameter, whose value only rustc knows.
    Named(Box<Expr>),
}

impl ToTokens for Size {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        match self {
            Self::Known(size) => Literal::usize_unsuffixed(*size).to_tokens(tokens),
            Self::Named(name) => name.to_tokens(tokens),
        }
    }
}

/// How the fields hold the lines, which are the rows or the columns.
#[derive(Clone, Copy, PartialEq)]
pub enum Storage {
    NestedArray,
    FlatArray,
    VectorArray,
    /// One field whose type names a nested or flat array.
    Alias,
    ScalarFields,
    ArrayFields,
    VectorFields,
    /// One triangle, in an array or in fields. Each line starts on the diagonal, or else ends there.
    Packed {
        is_array: bool,
        starts_on_diagonal: bool,
    },
}

pub struct Layout {
    pub fields: Vec<(Member, Type)>,
    /// The `PhantomData` fields.
    pub markers: Vec<Member>,
    pub storage: Storage,
    pub size: Size,
    pub scalar: Scalar,
    /// Whether it has `#[repr(packed)]`.
    pub is_unaligned: bool,
}

impl Layout {
    pub fn new(input: &DeriveInput, options: &Options) -> Result<Self> {
        let message = "`Matrix` is derived on a struct, like `struct M([[f32; 4]; 4]);`";
        let data = match &input.data {
            Data::Struct(data) => data,
            Data::Enum(data) => return error(data.enum_token, message),
            Data::Union(data) => return error(data.union_token, message),
        };
        let mut attributes = data.fields.iter().flat_map(|field| &field.attrs);
        if let Some(attribute) = attributes.find(|attribute| attribute.path().is_ident("matrix")) {
            return error(attribute, "`#[matrix(...)]` goes on the struct, not on a field");
        }
        let all = data.fields.members().zip(data.fields.iter().map(|field| bare_type(&field.ty).clone()));
        let (markers, fields): (Vec<_>, Vec<_>) = all.partition(|(_, ty)| is_marker(ty));
        let types: Vec<&Type> = fields.iter().map(|(_, ty)| ty).collect();
        let reader = Reader { input, options };
        let (storage, size, entry) = match types[..] {
            [] => return error(&input.ident, "a matrix needs entries; add a field like `[[f32; 4]; 4]`"),
            _ if options.packed.is_some() => reader.packed(&types)?,
            [Type::Array(array)] => reader.array(array)?,
            [other] => reader.lone_field(other)?,
            _ => reader.fields(&types)?,
        };
        let scalar = reader.scalar(entry)?;
        let markers = markers.into_iter().map(|(member, _)| member).collect();
        Ok(Self { fields, markers, storage, size, scalar, is_unaligned: is_unaligned(input) })
    }
}

fn is_marker(ty: &Type) -> bool {
    matches!(ty, Type::Path(path) if path.path.segments.last().is_some_and(|last| last.ident == "PhantomData"))
}

fn is_unaligned(input: &DeriveInput) -> bool {
    input.attrs.iter().any(|attribute| match &attribute.meta {
        Meta::List(list) if list.path.is_ident("repr") => list.tokens.clone().into_iter().any(|token| match token {
            TokenTree::Group(group) => group.stream().to_string().starts_with("packed"),
            other => other.to_string() == "packed",
        }),
        _ => false,
    })
}

fn exact_root(count: usize) -> Option<usize> {
    Some(count.isqrt()).filter(|root| root * root == count)
}

/// The storage, the size, and the entries' type where the fields show it.
type Reading<'a> = (Storage, Size, Option<&'a Type>);

struct Reader<'a> {
    input: &'a DeriveInput,
    options: &'a Options,
}

impl Reader<'_> {
    fn is_surely_scalar(&self, ty: &Type) -> bool {
        match &self.options.scalar {
            Some(scalar) if same_type(scalar, ty) => true,
            None if self.input.generics.type_params().any(|param| param.ident == text(ty)) => true,
            _ => Scalar::new(ty).map_or(true, |scalar| scalar.is_primitive()),
        }
    }

    fn scalar(&self, entry: Option<&Type>) -> Result<Scalar> {
        let Some(stated) = &self.options.scalar else {
            return entry.map_or_else(
                || {
                    error(
                        &self.input.ident,
                        "the fields do not show the scalar; add `#[matrix(scalar = f32)]` or the like",
                    )
                },
                Scalar::new,
            );
        };
        let scalar = Scalar::new(stated)?;
        match entry.map(Scalar::new).transpose()? {
            Some(seen) if seen.is_primitive() && scalar.is_primitive() && seen.suffix != scalar.suffix => {
                error(stated, format!("the entries are `{0}`; write `scalar = {0}`, or remove the option", seen.suffix))
            }
            Some(seen) if seen.is_primitive() => Ok(seen),
            _ => Ok(scalar),
        }
    }

    /// Reconciles the size that the fields show, as a number or a name, with the option.
    fn size(&self, seen: Option<usize>, name: Option<&Expr>, at: &dyn ToTokens) -> Result<Size> {
        let stated = self.options.size.as_ref();
        match (seen, stated.and_then(literal_length)) {
            (Some(0), _) => error(at, "a matrix needs at least one row"),
            (_, Some(0)) => error(stated, "a matrix needs at least one row"),
            (Some(seen), Some(size)) if seen != size => error(
                stated,
                format!("the fields hold a {seen}x{seen} matrix; write `size = {seen}`, or remove the option"),
            ),
            (Some(size), _) | (_, Some(size)) => Ok(Size::Known(size)),
            (None, None) => match stated.or(name) {
                Some(name) => Ok(Size::Named(Box::new(name.clone()))),
                None => error(at, "the size cannot be seen here; add `#[matrix(size = N)]` with the number of rows"),
            },
        }
    }

    /// Whether `count` values of type `item` are lines, rather than entries.
    fn holds_vectors(&self, item: &Type, count: Option<usize>) -> Result<bool> {
        if self.is_surely_scalar(item) || count == Some(1) {
            return Ok(false);
        }
        let has_scalar = self.options.scalar.is_some();
        match (count, self.options.size.as_ref().and_then(literal_length)) {
            (Some(count), Some(size)) => Ok(count == size),
            (Some(count), None) if has_scalar && exact_root(count).is_some() => error(
                item,
                format!(
                    "these could be {count} vectors or {count} entries; add `size = {count}` or `size = {}`",
                    count.isqrt()
                ),
            ),
            _ => Ok(has_scalar),
        }
    }

    fn not_square<T>(&self, at: &dyn ToTokens, count: usize, item: &Type) -> Result<T> {
        let advice = if self.is_surely_scalar(item) && packed::size_of_triangle(count).is_some() {
            "an NxN matrix has N*N of them, and for one triangle add `#[matrix(symmetric, packed)]` or the like".into()
        } else if self.is_surely_scalar(item) {
            "an NxN matrix has N*N of them: 4, 9, 16, ...".into()
        } else {
            format!("if each is a vector, add `#[matrix(size = {count}, scalar = f32)]` or the like")
        };
        error(at, format!("{count} entries do not make a square matrix; {advice}"))
    }

    fn array<'t>(&self, array: &'t TypeArray) -> Result<Reading<'t>> {
        let (item, count) = (bare_type(&array.elem), literal_length(&array.len));
        if let Type::Array(line) = item {
            let width = literal_length(&line.len);
            let is_parameter = |length| self.input.generics.const_params().any(|param| param.ident == text(length));
            let differ = match (count, width) {
                (Some(count), Some(width)) => count != width,
                _ => text(&array.len) != text(&line.len) && (is_parameter(&array.len) || is_parameter(&line.len)),
            };
            if differ {
                let (count, width) = (text(&array.len), text(&line.len));
                return error(
                    array,
                    format!("a {count}x{width} array is not square; give both lengths the same value"),
                );
            }
            let size = self.size(count.or(width), Some(&array.len), array)?;
            return Ok((Storage::NestedArray, size, Some(&line.elem)));
        }
        if self.holds_vectors(item, count)? {
            return Ok((Storage::VectorArray, self.size(count, Some(&array.len), array)?, None));
        }
        let root = count.map(|count| exact_root(count).map_or_else(|| self.not_square(&array.len, count, item), Ok));
        let factor = match bare_expr(&array.len) {
            Expr::Binary(square) if matches!(square.op, BinOp::Mul(_)) && text(&square.left) == text(&square.right) => {
                Some(&*square.left)
            }
            _ => None,
        };
        Ok((Storage::FlatArray, self.size(root.transpose()?, factor, &array.len)?, Some(item)))
    }

    fn lone_field<'t>(&self, ty: &'t Type) -> Result<Reading<'t>> {
        let size = self.options.size.as_ref();
        if self.is_surely_scalar(ty) || (self.options.scalar.is_none() && size.and_then(literal_length) == Some(1)) {
            return Ok((Storage::ScalarFields, self.size(Some(1), None, ty)?, Some(ty)));
        }
        if size.is_none() || self.options.scalar.is_none() {
            return error(
                ty,
                format!(
                    "a macro cannot see inside `{}`; add `#[matrix(size = 4, scalar = f32)]` or the like",
                    text(ty)
                ),
            );
        }
        Ok((Storage::Alias, self.size(None, None, ty)?, None))
    }

    fn fields<'t>(&self, types: &[&'t Type]) -> Result<Reading<'t>> {
        let (first, count, name) = (types[0], types.len(), &self.input.ident);
        self.require_alike(types)?;
        if let Type::Array(line) = first {
            if let Some(width) = literal_length(&line.len).filter(|&width| width != count) {
                return error(
                    first,
                    format!("{count} fields of {width} entries are not square; use as many fields as each has entries"),
                );
            }
            return Ok((Storage::ArrayFields, self.size(Some(count), None, name)?, Some(&line.elem)));
        }
        if self.holds_vectors(first, Some(count))? {
            return Ok((Storage::VectorFields, self.size(Some(count), None, name)?, None));
        }
        let root = exact_root(count).map_or_else(|| self.not_square(name, count, first), Ok)?;
        Ok((Storage::ScalarFields, self.size(Some(root), None, name)?, Some(first)))
    }

    /// With `scalar` stated, different names may be aliases or different vectors; rustc judges those.
    fn require_alike(&self, types: &[&Type]) -> Result<()> {
        let is_name = |ty: &Type| Scalar::new(ty).is_ok_and(|scalar| !scalar.is_primitive());
        let copies = |ty: &&&Type| types.iter().filter(|other| same_type(ty, other)).count();
        if copies(&&types[0]) == types.len() {
            return Ok(());
        }
        let usual = types.iter().rev().max_by_key(copies).unwrap_or(&types[0]);
        let mut errors = Errors::default();
        for ty in types {
            if !same_type(ty, usual) && !(self.options.scalar.is_some() && (is_name(ty) || is_name(usual))) {
                let message = format!("the fields of a matrix have one type; write `{}` here too", text(usual));
                errors.keep::<()>(error(ty, message));
            }
        }
        errors.finish()
    }
}
