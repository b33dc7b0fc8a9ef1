//! Reads `#[kernel(...)]`.

use crate::syntax::{Errors, OptionReader, default_crate, error, option_value};
use proc_macro2::TokenStream;
use syn::meta::ParseNestedMeta;
use syn::{Ident, Path, Result, Token, Type};

const KNOWN: &str =
    "`listing = NAME`, `shapes(Name = [[f32; 3]; 3])`, `scalar = T`, `expand`, `skip` or `crate = path`";

#[derive(Clone)]
pub struct Options {
    pub expand: bool,
    pub krate: Path,
    pub listing: Option<Ident>,
    pub scalar: Option<Type>,
    /// Each type, and the array or scalar that it stands for.
    pub shapes: Vec<(Type, Type)>,
    pub skip: Option<Path>,
}

impl Default for Options {
    fn default() -> Self {
        Self { expand: false, krate: default_crate(), listing: None, scalar: None, shapes: Vec::new(), skip: None }
    }
}

impl Options {
    /// Adds to these options, as a function's add to its module's.
    pub fn read(&mut self, tokens: TokenStream) -> Errors {
        let mut reader = OptionReader::default();
        reader.read(tokens, |name, meta| {
            match name {
                "expand" => self.expand = true,
                "crate" => self.krate = option_value(meta, "crate = ::matgen")?,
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
