//! Reads `#[kernel(...)]`.

use crate::syntax::{Errors, OptionReader, default_crate, error, option_value, text};
use proc_macro2::TokenStream;
use syn::ext::IdentExt;
use syn::meta::ParseNestedMeta;
use syn::parse::{ParseStream, Parser};
use syn::{Ident, LitInt, Path, Result, Token, Type};

const KNOWN: &str = "`glam`, `nalgebra`, `listing = NAME`, `shapes(Name = [[f32; 3]; 3])`, `sizes(N = [2, 3])`, `scalar = T`, `expand`, `simd`, `batch`, `sum`, `jacobian = g`, `skip` or `crate = path`";

/// The libraries whose names a kernel says that it uses.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Libraries {
    pub glam: bool,
    pub nalgebra: bool,
}

impl Libraries {
    pub fn any(self) -> bool {
        self.glam || self.nalgebra
    }
}

/// The option `batch` or `sum`.
#[derive(Clone)]
pub struct Slicing {
    pub option: Path,
    /// The parameters that become slices, unless all do.
    pub listed: Option<Vec<Ident>>,
}

impl Slicing {
    pub fn is_sum(&self) -> bool {
        self.option.is_ident("sum")
    }

    /// The name of the function that it defines.
    pub fn name(&self, kernel: &Ident) -> Ident {
        quote::format_ident!("{}_{}", kernel, text(&self.option))
    }
}

#[derive(Clone)]
pub struct Options {
    pub expand: bool,
    /// Whether the run-time crate has the routines of `simd`.
    pub may_use_vectors: bool,
    pub simd: Option<Path>,
    /// Whether `simd` is the module's, and so for only those kernels that can have it.
    pub inherits_simd: bool,
    pub batch: Option<Slicing>,
    pub sum: Option<Slicing>,
    /// The function of the module that gives this one's Jacobian.
    pub jacobian: Option<Path>,
    pub krate: Path,
    pub libraries: Libraries,
    pub listing: Option<Ident>,
    pub scalar: Option<Type>,
    /// Each type, and the array or scalar that it stands for.
    pub shapes: Vec<(Type, Type)>,
    /// Each const parameter, and the values that it may have.
    pub sizes: Vec<(Ident, Vec<LitInt>)>,
    pub skip: Option<Path>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            expand: false,
            may_use_vectors: false,
            simd: None,
            inherits_simd: false,
            batch: None,
            sum: None,
            jacobian: None,
            krate: default_crate(),
            libraries: Libraries::default(),
            listing: None,
            scalar: None,
            shapes: Vec::new(),
            sizes: Vec::new(),
            skip: None,
        }
    }
}

impl Options {
    pub fn slicings(&self) -> impl Iterator<Item = &Slicing> {
        self.batch.iter().chain(&self.sum)
    }

    pub fn has_lanes(&self) -> bool {
        self.slicings().next().is_some()
    }

    /// Adds to these options, as a function's add to its module's.
    pub fn read(&mut self, tokens: TokenStream) -> Errors {
        let mut reader = OptionReader::default();
        reader.read(tokens, |name, meta| {
            match name {
                "glam" => self.libraries.glam = true,
                "nalgebra" => self.libraries.nalgebra = true,
                "expand" => self.expand = true,
                "simd" => (self.simd, self.inherits_simd) = (Some(meta.path.clone()), false),
                "batch" => self.batch = Some(read_slicing(meta)?),
                "sum" => self.sum = Some(read_slicing(meta)?),
                "crate" => self.krate = option_value(meta, "crate = ::matgen")?,
                "jacobian" => self.jacobian = Some(option_value(meta, "jacobian = its_slopes")?),
                "listing" => self.listing = Some(option_value(meta, "listing = NAME")?),
                "scalar" => self.scalar = Some(option_value(meta, "scalar = f32")?),
                "shapes" => self.shapes.extend(read_shapes(meta)?),
                "sizes" => {
                    let own = read_sizes(meta)?;
                    self.sizes.retain(|(name, _)| own.iter().all(|(other, _)| name != other));
                    self.sizes.extend(own);
                }
                "skip" => self.skip = Some(meta.path.clone()),
                _ => return error(&meta.path, format!("unknown option `{name}`; expected {KNOWN}")),
            }
            Ok(())
        });
        reader.errors
    }
}

fn read_slicing(meta: &ParseNestedMeta) -> Result<Slicing> {
    let option = meta.path.clone();
    if !meta.input.peek(syn::token::Paren) {
        return Ok(Slicing { option, listed: None });
    }
    match read_list(meta, Ident::parse_any) {
        Some(names) if !names.is_empty() => Ok(Slicing { option, listed: Some(names) }),
        _ => error(&option, format!("name the parameters that become slices, like `{}(point, normal)`", text(&option))),
    }
}

/// The items between an option's brackets.
fn read_list<T>(meta: &ParseNestedMeta, item: fn(ParseStream) -> Result<T>) -> Option<Vec<T>> {
    let group = meta
        .input
        .parse::<proc_macro2::Group>()
        .ok()
        .filter(|it| it.delimiter() == proc_macro2::Delimiter::Parenthesis)?;
    let list = Parser::parse2(|input: ParseStream| input.parse_terminated(item, Token![,]), group.stream());
    list.ok().map(Vec::from_iter)
}

fn read_shapes(meta: &ParseNestedMeta) -> Result<Vec<(Type, Type)>> {
    let pair = |input: ParseStream| {
        let (name, _, shape): (Type, Token![=], Type) = (input.parse()?, input.parse()?, input.parse()?);
        Ok((name, shape))
    };
    let usage = "write this option like `shapes(Inertia = [[f32; 3]; 3], Force = [f32; 3])`";
    read_list(meta, pair).map_or_else(|| error(&meta.path, usage), Ok)
}

fn read_sizes(meta: &ParseNestedMeta) -> Result<Vec<(Ident, Vec<LitInt>)>> {
    let size = |input: ParseStream| {
        let (name, _, list): (Ident, Token![=], syn::ExprArray) = (input.parse()?, input.parse()?, input.parse()?);
        let values = list.elems.iter().map(|value| syn::parse2(quote::ToTokens::to_token_stream(value)));
        Ok((name, values.collect::<Result<Vec<LitInt>>>()?))
    };
    let Some(sizes) = read_list(meta, size).filter(|sizes| sizes.iter().all(|(_, values)| !values.is_empty())) else {
        return error(&meta.path, "write this option like `sizes(N = [2, 3], M = [1, 2])`");
    };
    for (index, (name, values)) in sizes.iter().enumerate() {
        let is_repeated =
            |&(k, value): &(usize, &LitInt)| values[..k].iter().any(|it| it.base10_digits() == value.base10_digits());
        if let Some((_, value)) = values.iter().enumerate().find(is_repeated) {
            return error(value, "this size is listed twice; remove one");
        } else if sizes[..index].iter().any(|(other, _)| other == name) {
            return error(name, format!("`{name}` is listed twice; give its sizes in one list"));
        }
    }
    Ok(sizes)
}
