//! Reads `#[kernel(...)]`.

use crate::syntax::{Errors, OptionReader, default_crate, error, option_value};
use proc_macro2::TokenStream;
use syn::ext::IdentExt;
use syn::meta::ParseNestedMeta;
use syn::{Ident, Path, Result, Token, Type};

const KNOWN: &str = "`listing = NAME`, `shapes(Name = [[f32; 3]; 3])`, `scalar = T`, `expand`, `simd`, `batch`, `jacobian = g`, `skip` or `crate = path`";

#[derive(Clone)]
pub struct Options {
    pub expand: bool,
    pub simd: Option<Path>,
    /// Whether `simd` is the module's, and so for only those kernels that can have it.
    pub inherits_simd: bool,
    /// The option, and the parameters that it lists.
    pub batch: Option<(Path, Option<Vec<Ident>>)>,
    /// The function of the module that gives this one's Jacobian.
    pub jacobian: Option<Path>,
    pub krate: Path,
    pub listing: Option<Ident>,
    pub scalar: Option<Type>,
    /// Each type, and the array or scalar that it stands for.
    pub shapes: Vec<(Type, Type)>,
    pub skip: Option<Path>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            expand: false,
            simd: None,
            inherits_simd: false,
            batch: None,
            jacobian: None,
            krate: default_crate(),
            listing: None,
            scalar: None,
            shapes: Vec::new(),
            skip: None,
        }
    }
}

impl Options {
    /// Adds to these options, as a function's add to its module's.
    pub fn read(&mut self, tokens: TokenStream) -> Errors {
        let mut reader = OptionReader::default();
        reader.read(tokens, |name, meta| {
            match name {
                "expand" => self.expand = true,
                "simd" => (self.simd, self.inherits_simd) = (Some(meta.path.clone()), false),
                "batch" => self.batch = Some((meta.path.clone(), read_sliced(meta)?)),
                "crate" => self.krate = option_value(meta, "crate = ::matgen")?,
                "jacobian" => self.jacobian = Some(option_value(meta, "jacobian = its_slopes")?),
                "listing" => self.listing = Some(option_value(meta, "listing = NAME")?),
                "scalar" => self.scalar = Some(option_value(meta, "scalar = f32")?),
                "shapes" => self.shapes.extend(read_shapes(meta)?),
                "skip" => self.skip = Some(meta.path.clone()),
                _ => return error(&meta.path, format!("unknown option `{name}`; expected {KNOWN}")),
            }
            Ok(())
        });
        reader.errors
    }
}

fn read_sliced(meta: &ParseNestedMeta) -> Result<Option<Vec<Ident>>> {
    if !meta.input.peek(syn::token::Paren) {
        return Ok(None);
    }
    let content;
    syn::parenthesized!(content in meta.input);
    let names = |input: syn::parse::ParseStream| input.parse_terminated(Ident::parse_any, Token![,]);
    match syn::parse::Parser::parse2(names, content.parse()?) {
        Ok(names) if !names.is_empty() => Ok(Some(names.into_iter().collect())),
        _ => error(&meta.path, "name the parameters that become slices, like `batch(point, normal)`"),
    }
}

fn read_shapes(meta: &ParseNestedMeta) -> Result<Vec<(Type, Type)>> {
    let read = || {
        let content;
        syn::parenthesized!(content in meta.input);
        let group: TokenStream = content.parse()?;
        let pair = |input: syn::parse::ParseStream| {
            let (name, _, shape): (Type, Token![=], Type) = (input.parse()?, input.parse()?, input.parse()?);
            Ok((name, shape))
        };
        syn::parse::Parser::parse2(|input: syn::parse::ParseStream| input.parse_terminated(pair, Token![,]), group)
    };
    match read() {
        Ok(pairs) => Ok(pairs.into_iter().collect()),
        Err(_) => error(&meta.path, "write this option like `shapes(Inertia = [[f32; 3]; 3], Force = [f32; 3])`"),
    }
}
