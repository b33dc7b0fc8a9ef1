//! What the macros can tell about a scalar from its type's name.

use crate::graph::Laws;
use crate::syntax::{bare_type, error, text};
use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use syn::{Ident, Path, Result, Type};

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Float,
    Integer {
        max: u64,
    },
    /// Known only through its traits: a type parameter, an alias, or another crate's type.
    Other,
}

/// What would have to conjugate a complex scalar.
#[derive(Clone, Copy, PartialEq)]
pub enum RealFor {
    Definite,
    Norm,
}

#[derive(Clone)]
pub struct Scalar {
    pub ty: Type,
    pub kind: Kind,
    /// The primitive's name, which is also its literal suffix.
    pub suffix: String,
    /// If the scalar has the name of a vector or matrix, the float that its entries would be.
    pub entry: Option<Ident>,
}

impl Scalar {
    pub fn new(ty: &Type) -> Result<Self> {
        let ty = bare_type(ty);
        let written = text(ty);
        let name = ["::core::primitive::", "core::primitive::", "::std::primitive::", "std::primitive::"]
            .iter()
            .find_map(|path| written.strip_prefix(path))
            .unwrap_or(&written);
        let kind = match name {
            "f32" | "f64" => Kind::Float,
            "i8" => Kind::Integer { max: i8::MAX as u64 },
            "i16" => Kind::Integer { max: i16::MAX as u64 },
            "i32" | "isize" => Kind::Integer { max: i32::MAX as u64 },
            "i64" => Kind::Integer { max: i64::MAX as u64 },
            "i128" => Kind::Integer { max: u64::MAX },
            "u8" | "u16" | "u32" | "u64" | "u128" | "usize" => {
                let signed = match name {
                    "u8" => "i16",
                    "u16" => "i32",
                    "u32" => "i64",
                    _ => "i128",
                };
                return error(
                    ty,
                    format!(
                        "determinants can be negative, so `{name}` cannot hold them; use `{signed}`, \
                     or `core::num::Wrapping<{name}>` for modular arithmetic"
                    ),
                );
            }
            _ if matches!(name, "bool" | "char" | "str" | "String")
                || !matches!(ty, Type::Path(_) | Type::Macro(_)) =>
            {
                return error(
                    ty,
                    format!("`{written}` is not a scalar; use a float, a signed integer or another number type"),
                );
            }
            _ => Kind::Other,
        };
        Ok(Self { ty: ty.clone(), kind, suffix: name.into(), entry: None })
    }

    pub fn f64() -> Self {
        Self { ty: syn::parse_quote!(::core::primitive::f64), kind: Kind::Float, suffix: "f64".into(), entry: None }
    }

    pub fn parameter() -> Self {
        Self { ty: syn::parse_quote!(__Scalar), kind: Kind::Other, suffix: String::new(), entry: None }
    }

    pub fn laws(&self) -> Laws {
        match self.kind {
            Kind::Float if self.suffix == "f32" => Laws::float(f32::MANTISSA_DIGITS),
            Kind::Float => Laws::float(f64::MANTISSA_DIGITS),
            Kind::Integer { max } => Laws::integer(max),
            Kind::Other => Laws::UNKNOWN,
        }
    }

    pub fn is_primitive(&self) -> bool {
        self.kind != Kind::Other
    }

    pub fn is_integer(&self) -> bool {
        matches!(self.kind, Kind::Integer { .. })
    }

    /// A statement that refuses this scalar, at `span`, if it is complex. That is a compile error where
    /// rustc can see the type, and otherwise a panic. For a primitive it is empty. It is not `const`.
    pub fn require_real(&self, krate: &Path, span: Span, purpose: RealFor) -> TokenStream {
        if self.is_primitive() {
            return TokenStream::new();
        }
        // The error covers the whole call, so its first token must be there too.
        let krate = krate.to_token_stream().into_iter().map(|mut token| {
            token.set_span(token.span().located_at(span));
            token
        });
        let (ty, purpose) = (&self.ty, if purpose == RealFor::Norm { quote!(Norm) } else { quote!(Definite) });
        quote_spanned!(Span::call_site().located_at(span)=> #(#krate)*::__private::require_real!(#ty, #purpose);)
    }

    pub fn cannot_factor(&self) -> String {
        format!(
            "`positive_definite` divides, which `{}` cannot do exactly; use `symmetric`, or a float or rational scalar",
            self.suffix
        )
    }

    /// The message for an operation that divides, asked of an integer.
    pub fn cannot_divide(&self, operation: &str) -> String {
        format!(
            "`{operation}` divides, which `{}` cannot do exactly; use `adjugate` and the \
             determinant, or a float or rational scalar",
            self.suffix
        )
    }
}
