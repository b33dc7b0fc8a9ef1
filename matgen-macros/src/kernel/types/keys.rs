//! The types of glam and nalgebra, whatever their scalar and however they are spelled.

use super::{Family, Layout, Shaped, Struct, Ty};
use crate::kernel::options::Libraries;
use crate::syntax::text;
use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};
use std::rc::Rc;
use syn::{Member, Type, parse_quote};

/// Those that end in `A` are glam's padded forms.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Stem {
    Vec,
    VecA,
    Mat,
    MatA,
    Quat,
    Affine,
    AffineA,
    Matrix,
    Quaternion,
    /// `UnitComplex` or `UnitQuaternion`.
    Turn,
    Rotation,
    Translation,
    Isometry,
    Point,
    UnitVector,
}

/// Only a `Matrix` has a second size other than 1.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Key {
    pub stem: Stem,
    pub sizes: [usize; 2],
}

/// A part of a type that is no vector or matrix.
pub struct Field {
    pub name: &'static str,
    /// A scalar has none.
    pub key: Option<Key>,
    /// The ways to it from the whole, to read and to write.
    pub paths: [TokenStream; 2],
}

impl Libraries {
    pub fn has(self, family: Family) -> bool {
        (self.glam && family == Family::Glam) || (self.nalgebra && family == Family::Nalgebra)
    }
}

impl Stem {
    /// What a name stands for, and the sizes that it states. Generic arguments give the others.
    pub fn named(name: &str) -> Option<(Self, [Option<usize>; 2])> {
        let (word, end) = name.split_at(name.find(|it: char| it.is_ascii_digit()).unwrap_or(name.len()));
        let size = if end == "3A" { Some(3) } else { end.parse().ok() };
        let (stem, rows) = match (word, end) {
            _ if size.is_none() != end.is_empty() => return None,
            ("Matrix" | "SMatrix" | "View", _) => return Some((Self::Matrix, [size; 2])),
            ("RowVector" | "RowSVector", _) => return Some((Self::Matrix, [Some(1), size])),
            ("Vector" | "SVector", _) => (Self::Matrix, size),
            ("Vec", "3A") => (Self::VecA, size),
            ("Mat", "3A") => (Self::MatA, size),
            ("Affine", "3A") => (Self::AffineA, size),
            ("Vec", _) => (Self::Vec, size),
            ("Mat", _) => (Self::Mat, size),
            ("Affine", _) => (Self::Affine, size),
            ("Quat", "") => (Self::Quat, Some(3)),
            ("Quaternion", "") => (Self::Quaternion, Some(3)),
            ("UnitQuaternion", "") => (Self::Turn, Some(3)),
            ("UnitComplex", "") => (Self::Turn, Some(2)),
            ("Turn", "") => (Self::Turn, None),
            ("Rotation", _) => (Self::Rotation, size),
            ("Translation", _) => (Self::Translation, size),
            ("Isometry", _) => (Self::Isometry, size),
            ("Point", _) => (Self::Point, size),
            ("UnitVector", _) => (Self::UnitVector, size),
            _ => return None,
        };
        Some((stem, [rows, Some(1)]))
    }

    pub fn family(self) -> Family {
        if (self as u8) < Self::Matrix as u8 { Family::Glam } else { Family::Nalgebra }
    }

    /// Whether a kernel holds it as a vector or a matrix, and not as a struct.
    pub fn is_array(self) -> bool {
        matches!(self, Self::Vec | Self::VecA | Self::Mat | Self::MatA | Self::Matrix)
    }

    /// An inherent item that only the library's type has.
    pub fn landmark(self) -> &'static str {
        match self {
            Self::Vec | Self::VecA => "AXES",
            Self::Mat | Self::MatA | Self::Affine | Self::AffineA => "write_cols_to_slice",
            Self::Quat => "from_rotation_arc_colinear",
            Self::Matrix => "shape_generic",
            Self::Quaternion => "as_vector_mut",
            Self::Turn | Self::UnitVector => "as_mut_unchecked",
            Self::Rotation => "matrix_mut_unchecked",
            Self::Translation => "inverse_mut",
            Self::Isometry => "append_translation_mut",
            Self::Point => "inf_sup",
        }
    }
}

impl Key {
    pub fn new(stem: Stem, size: usize) -> Self {
        Self { stem, sizes: [size, 1] }
    }

    /// That of a vector or matrix of this shape, if the library has one.
    pub fn of_array(family: Family, rows: usize, columns: Option<usize>, is_padded: bool) -> Option<Self> {
        let stems = match (family, columns) {
            (Family::Nalgebra, _) => return Some(Self { stem: Stem::Matrix, sizes: [rows, columns.unwrap_or(1)] }),
            (Family::Glam, None) => [Stem::Vec, Stem::VecA],
            (Family::Glam, Some(columns)) if columns == rows => [Stem::Mat, Stem::MatA],
            _ => return None,
        };
        (2..=4).contains(&rows).then(|| Self::new(stems[usize::from(is_padded)], rows))
    }

    /// The rows and columns of a vector or matrix.
    pub fn shape(self) -> [usize; 2] {
        if matches!(self.stem, Stem::Mat | Stem::MatA) { [self.sizes[0]; 2] } else { self.sizes }
    }

    pub fn fields(self) -> Vec<Field> {
        let (size, unchecked) = (self.sizes[0], quote!(.as_mut_unchecked()));
        let part = |stem| Some(Self::new(stem, size));
        let field = |name: &'static str, key, before_writing: &TokenStream| {
            let member = format_ident!("{name}");
            Field { name, key, paths: [quote!(.#member), quote!(#before_writing.#member)] }
        };
        let public = |name, key| field(name, key, &quote!());
        let (matrix, square) =
            (if size == 2 { "matrix2" } else { "matrix3" }, Self { stem: Stem::Matrix, sizes: [size; 2] });
        match self.stem {
            Stem::Quat => ["x", "y", "z", "w"].map(|name| public(name, None)).into(),
            Stem::Affine => vec![public(matrix, part(Stem::Mat)), public("translation", part(Stem::Vec))],
            Stem::AffineA => vec![public(matrix, part(Stem::MatA)), public("translation", part(Stem::VecA))],
            Stem::Quaternion => vec![public("coords", Some(Self::new(Stem::Matrix, 4)))],
            Stem::Turn if size == 2 => ["re", "im"].map(|name| field(name, None, &unchecked)).into(),
            Stem::Turn => vec![field("coords", Some(Self::new(Stem::Matrix, 4)), &unchecked)],
            Stem::Rotation => vec![Field {
                name: "matrix",
                key: Some(square),
                paths: [quote!(.matrix()), quote!(.matrix_mut_unchecked())],
            }],
            Stem::Translation => vec![public("vector", part(Stem::Matrix))],
            Stem::Isometry => {
                vec![public("translation", part(Stem::Translation)), public("rotation", part(Stem::Turn))]
            }
            Stem::Point => vec![public("coords", part(Stem::Matrix))],
            Stem::UnitVector => {
                vec![Field { name: "value", key: part(Stem::Matrix), paths: [quote!(.as_ref()), unchecked] }]
            }
            Stem::Vec | Stem::VecA | Stem::Mat | Stem::MatA | Stem::Matrix => Vec::new(),
        }
    }

    /// Its name in the library, and the sizes that follow the scalar there.
    fn name(self, scalar: &Type) -> (String, &'static [usize]) {
        let (size, precision) = (self.sizes[0], if text(scalar).ends_with("f64") { "D" } else { "" });
        let name = match self.stem {
            Stem::Matrix => return ("SMatrix".into(), &[0, 1]),
            Stem::Point if size > 6 => return ("Point".into(), &[0]),
            Stem::Vec => format!("{precision}Vec{size}"),
            Stem::VecA => "Vec3A".into(),
            Stem::Mat => format!("{precision}Mat{size}"),
            Stem::MatA => "Mat3A".into(),
            Stem::Quat => format!("{precision}Quat"),
            Stem::Affine => format!("{precision}Affine{size}"),
            Stem::AffineA => "Affine3A".into(),
            Stem::Quaternion => "Quaternion".into(),
            Stem::Turn => if size == 2 { "UnitComplex" } else { "UnitQuaternion" }.into(),
            Stem::Rotation => format!("Rotation{size}"),
            Stem::Translation => format!("Translation{size}"),
            Stem::Isometry => format!("Isometry{size}"),
            Stem::Point => format!("Point{size}"),
            Stem::UnitVector => format!("UnitVector{size}"),
        };
        (name, &[])
    }

    /// A spelling for a type that the kernel does not write. Bevy's users have glam's names, but not glam.
    fn made_up(self, prefix: &TokenStream, scalar: &Type) -> Type {
        let (name, sizes) = self.name(scalar);
        let (name, sizes) = (format_ident!("{name}"), sizes.iter().map(|&k| Literal::usize_unsuffixed(self.sizes[k])));
        match self.stem.family() {
            Family::Glam => parse_quote!(#prefix #name),
            _ if prefix.is_empty() => parse_quote!(nalgebra::#name<#scalar #(, #sizes)*>),
            _ => parse_quote!(#prefix #name<#scalar #(, #sizes)*>),
        }
    }

    /// `prefix` is the path before the library's names, and `entry` the type of a lone scalar.
    pub fn ty(self, written: Option<&Type>, prefix: &TokenStream, scalar: &Type, entry: &Ty) -> Ty {
        let (ty, is_made_up) = (written.cloned().unwrap_or_else(|| self.made_up(prefix, scalar)), written.is_none());
        if self.stem.is_array() {
            let ([rows, columns], is_padded) = (self.shape(), matches!(self.stem, Stem::VecA | Stem::MatA));
            let (family, columns, scalar) = (self.stem.family(), Some(columns).filter(|&it| it > 1), scalar.clone());
            return Ty::Shaped(Rc::new(Shaped { ty, family, rows, columns, scalar, is_padded, is_made_up }));
        }
        let field = |Field { name, key, .. }| {
            (
                Member::Named(format_ident!("{name}")),
                key.map_or(entry.clone(), |key| key.ty(None, prefix, scalar, entry)),
            )
        };
        Ty::Struct(Rc::new(Struct {
            layout: Layout::Library { key: self, is_made_up },
            name: format_ident!("{}", self.name(scalar).0),
            ty,
            fields: self.fields().into_iter().map(field).collect(),
            matrix: None,
            is_definite: false,
            is_reordered: false,
        }))
    }
}

/// The path before a type's name, with its last `::`.
pub fn prefix_of(ty: &Type) -> TokenStream {
    let Type::Path(syn::TypePath { path, .. }) = ty else { return quote!() };
    let (start, before) = (&path.leading_colon, path.segments.iter().take(path.segments.len() - 1));
    quote!(#start #(#before::)*)
}

impl Ty {
    pub fn key(&self) -> Option<Key> {
        match self {
            Self::Shaped(it) => Key::of_array(it.family, it.rows, it.columns, it.is_padded),
            Self::Struct(it) => it.key(),
            _ => None,
        }
    }
}

impl Struct {
    pub fn key(&self) -> Option<Key> {
        if let Layout::Library { key, .. } = self.layout { Some(key) } else { None }
    }

    /// The libraries' own source reaches a field by its number too.
    pub fn position(&self, member: &Member) -> Option<usize> {
        let is_it = |(index, (name, _)): &(usize, &(Member, Ty))| {
            name == member || (self.key().is_some() && Member::from(*index) == *member)
        };
        self.fields.iter().enumerate().find(is_it).map(|(index, _)| index)
    }
}
