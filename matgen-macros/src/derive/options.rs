//! Reads `#[matrix(...)]`.

use super::method::Method;
use crate::algebra::Structure;
use crate::syntax::{Errors, OptionReader, default_crate, error, option_value, text};
use syn::meta::ParseNestedMeta;
use syn::punctuated::Punctuated;
use syn::{Attribute, Expr, Ident, Meta, Path, Result, Token, Type};

const KNOWN: &str = "`row_major`, `column_major`, `size = N`, `scalar = T`, `only(...)`, `symmetric`, `positive_definite`, \
                     `affine`, `upper_triangular`, `lower_triangular`, `packed`, `exact_sign`, `expand`, `simd`, `batch` or `crate = path`";

/// Flags keep their token, for errors that are found later.
pub struct Options {
    order: Option<Path>,
    pub size: Option<Expr>,
    pub scalar: Option<Type>,
    pub only: Option<Vec<(Method, Ident)>>,
    pub structure: Option<Structure>,
    pub positive_definite: Option<Path>,
    pub packed: Option<Path>,
    pub exact_sign: Option<Path>,
    pub expand: Option<Path>,
    pub simd: Option<Path>,
    pub batch: Option<Path>,
    pub krate: Path,
}

impl Options {
    pub fn read(attributes: &[Attribute]) -> (Self, Errors) {
        let mut options = Self {
            order: None,
            size: None,
            scalar: None,
            only: None,
            structure: None,
            positive_definite: None,
            packed: None,
            exact_sign: None,
            expand: None,
            simd: None,
            batch: None,
            krate: default_crate(),
        };
        let mut reader = OptionReader::default();
        for attribute in attributes.iter().filter(|attribute| attribute.path().is_ident("matrix")) {
            if let Meta::List(list) = &attribute.meta {
                reader.read(list.tokens.clone(), |name, meta| options.set(name, meta));
            } else {
                reader.errors.keep::<()>(error(attribute, "write options like `#[matrix(column_major)]`"));
            }
        }
        (options, reader.errors)
    }

    pub fn is_column_major(&self) -> bool {
        self.order.as_ref().is_some_and(|order| order.is_ident("column_major"))
    }

    fn set(&mut self, name: &str, meta: &ParseNestedMeta) -> Result<()> {
        let conflict = |earlier: &str| error(&meta.path, format!("`{name}` conflicts with `{earlier}`; keep one"));
        match (name, Structure::named(name)) {
            ("row_major" | "column_major", _) => match &self.order {
                Some(earlier) => return conflict(&text(earlier)),
                None => self.order = Some(meta.path.clone()),
            },
            (_, Some(structure)) => match self.structure {
                Some(earlier) => return conflict(earlier.name()),
                None => {
                    self.structure = Some(structure);
                    self.positive_definite = (structure == Structure::PositiveDefinite).then(|| meta.path.clone());
                }
            },
            ("size", _) => self.size = Some(option_value(meta, "size = 3")?),
            ("scalar", _) => self.scalar = Some(option_value(meta, "scalar = f32")?),
            ("crate", _) => self.krate = option_value(meta, "crate = ::matgen")?,
            ("only", _) => self.only = Some(read_only(meta)?),
            ("packed", _) => self.packed = Some(meta.path.clone()),
            ("exact_sign", _) => self.exact_sign = Some(meta.path.clone()),
            ("expand", _) => self.expand = Some(meta.path.clone()),
            ("simd", _) => self.simd = Some(meta.path.clone()),
            ("batch", _) => self.batch = Some(meta.path.clone()),
            _ => return error(&meta.path, format!("unknown option `{name}`; expected {KNOWN}")),
        }
        Ok(())
    }
}

fn read_only(meta: &ParseNestedMeta) -> Result<Vec<(Method, Ident)>> {
    let usage = || error(&meta.path, "list the methods, like `only(determinant, inverse)`");
    if !meta.input.peek(syn::token::Paren) {
        return usage();
    }
    let content;
    syn::parenthesized!(content in meta.input);
    let names = Punctuated::<Ident, Token![,]>::parse_terminated(&content)?;
    let (mut methods, mut errors) = (Vec::new(), Errors::default());
    for name in names {
        let method = match Method::ALL.into_iter().find(|method| name == method.name()) {
            Some(method) if methods.iter().any(|(listed, _)| *listed == method) => {
                error(&name, format!("`{name}` is listed twice; remove one"))
            }
            Some(method) => Ok(method),
            None => {
                let known = Method::ALL.map(|method| format!("`{}`", method.name())).join(", ");
                error(&name, format!("unknown method `{name}`; expected one of {known}"))
            }
        };
        methods.extend(errors.keep(method).map(|method| (method, name)));
    }
    errors.finish()?;
    if methods.is_empty() { usage() } else { Ok(methods) }
}
