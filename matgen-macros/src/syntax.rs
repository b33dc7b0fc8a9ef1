//! Reading what both macros have in common: types, lengths and option lists.

use proc_macro2::{Group, Ident, Span, TokenStream, TokenTree};
use quote::ToTokens;
use syn::meta::ParseNestedMeta;
use syn::{Error, Expr, Path, Result, Stmt, Token, Type};

/// Collects mistakes, so that one compile reports them all.
#[derive(Default)]
pub struct Errors(Option<Error>);

impl Errors {
    pub fn push(&mut self, error: Error) {
        match &mut self.0 {
            Some(errors) => errors.combine(error),
            None => self.0 = Some(error),
        }
    }

    pub fn keep<T>(&mut self, result: Result<T>) -> Option<T> {
        result.map_err(|error| self.push(error)).ok()
    }

    pub fn finish(self) -> Result<()> {
        self.0.map_or(Ok(()), Err)
    }
}

pub fn error<T>(tokens: impl ToTokens, message: impl std::fmt::Display) -> Result<T> {
    Err(Error::new_spanned(tokens, message))
}

/// Ends every generated variable's name. Hygiene keeps the user's variables apart, but not their
/// constants, statics and unit structs, which would turn `let m` into a pattern.
pub const LOCAL_SUFFIX: &str = "__";

/// A local variable that the user's own names cannot collide with.
pub fn local(name: &str) -> Ident {
    Ident::new(&format!("{name}{LOCAL_SUFFIX}"), Span::mixed_site())
}

/// An item that makes rustc print a warning at `span`. Deprecation is the only way on stable Rust.
pub fn warning(span: Span, message: &str) -> TokenStream {
    let name = Ident::new("MATGEN_WARNING", span);
    quote::quote!(const _: () = {
        #[deprecated(note = #message)]
        const #name: () = ();
        #name
    };)
}

/// Tokens as a message quotes them.
pub fn text(tokens: &impl ToTokens) -> String {
    let spaced = tokens.to_token_stream().to_string();
    [" ::", ":: ", " <", "< ", " >", " ;", " ,", "& "]
        .iter()
        .fold(spaced, |text, pattern| text.replace(pattern, pattern.trim()))
}

/// Looks through parentheses and the invisible groups that `macro_rules!` leaves.
pub fn bare_type(ty: &Type) -> &Type {
    match ty {
        Type::Group(group) => bare_type(&group.elem),
        Type::Paren(paren) => bare_type(&paren.elem),
        _ => ty,
    }
}

pub fn bare_expr(expr: &Expr) -> &Expr {
    match expr {
        Expr::Group(group) => bare_expr(&group.expr),
        Expr::Paren(paren) => bare_expr(&paren.expr),
        Expr::Block(block) => match block.block.stmts.as_slice() {
            [Stmt::Expr(only, None)] => bare_expr(only),
            _ => expr,
        },
        _ => expr,
    }
}

/// Looks through parentheses, but not through a block, which makes a copy.
pub fn bare_place(expr: &Expr) -> &Expr {
    match expr {
        Expr::Paren(inner) => bare_place(&inner.expr),
        Expr::Group(inner) => bare_place(&inner.expr),
        _ => expr,
    }
}

pub fn same_type(a: &Type, b: &Type) -> bool {
    text(bare_type(a)) == text(bare_type(b))
}

/// `tokens`, with each of the named identifiers replaced.
pub fn substitute(tokens: TokenStream, pairs: &[(String, TokenStream)]) -> TokenStream {
    map_identifiers(tokens, &mut |name| pairs.iter().find(|(from, _)| name == from).map(|(_, to)| to.clone()))
}

/// `tokens`, with each identifier for which `replace` has something replaced by that.
pub fn map_identifiers(tokens: TokenStream, replace: &mut dyn FnMut(&Ident) -> Option<TokenStream>) -> TokenStream {
    let map = |token| match token {
        TokenTree::Ident(name) => replace(&name).unwrap_or_else(|| name.into_token_stream()),
        TokenTree::Group(group) => {
            let mut mapped = Group::new(group.delimiter(), map_identifiers(group.stream(), replace));
            mapped.set_span(group.span());
            mapped.into_token_stream()
        }
        other => other.into(),
    };
    tokens.into_iter().map(map).collect()
}

/// Reads an option list. It reports a repeated option itself, and goes on after a mistake.
#[derive(Default)]
pub struct OptionReader {
    seen: Vec<String>,
    pub errors: Errors,
}

impl OptionReader {
    pub fn read(&mut self, tokens: TokenStream, mut option: impl FnMut(&str, &ParseNestedMeta) -> Result<()>) {
        let parser = syn::meta::parser(|meta| {
            let name = text(&meta.path);
            let result = if self.seen.contains(&name) {
                error(&meta.path, format!("`{name}` is given twice; remove one"))
            } else {
                option(&name, &meta)
            };
            let finished = || meta.input.is_empty() || meta.input.peek(Token![,]);
            if self.errors.keep(result).is_some() {
                if !finished() {
                    self.errors.push(meta.input.error(format!("expected `,` after the `{name}` option")));
                }
                self.seen.push(name);
            }
            while !finished() {
                meta.input.parse::<TokenTree>()?;
            }
            Ok(())
        });
        let result = syn::parse::Parser::parse2(parser, tokens);
        self.errors.keep(result);
    }
}

/// The value of `name = value`. `example` shows the right form if it is missing or malformed.
pub fn option_value<T: syn::parse::Parse>(meta: &ParseNestedMeta, example: &str) -> Result<T> {
    let message = format!("write this option like `{example}`");
    let value = meta.value().map_err(|_| Error::new_spanned(&meta.path, &message))?;
    value.parse().map_err(|cause| Error::new(cause.span(), &message))
}

pub fn default_crate() -> Path {
    syn::parse_quote!(::matgen)
}

/// Every identifier in `tokens`, at any depth.
pub fn identifiers(tokens: TokenStream) -> Vec<Ident> {
    let of_token = |token| match token {
        TokenTree::Group(group) => identifiers(group.stream()),
        TokenTree::Ident(ident) => vec![ident],
        _ => Vec::new(),
    };
    tokens.into_iter().flat_map(of_token).collect()
}

/// The names that the strings in `tokens` would show, if they are formats.
pub fn named_by_formats(tokens: TokenStream) -> Vec<String> {
    let of_token = |token| match token {
        TokenTree::Group(group) => named_by_formats(group.stream()),
        TokenTree::Literal(literal) => named_by_format(&literal.to_string()),
        _ => Vec::new(),
    };
    tokens.into_iter().flat_map(of_token).collect()
}

/// As `mentions`, but a field or a method of that name does not count.
pub fn names_variable(tokens: TokenStream, names: &[&Ident]) -> bool {
    let mut dots = 0;
    tokens.into_iter().any(|token| {
        let is_member = dots == 1;
        dots = if matches!(&token, TokenTree::Punct(it) if it.as_char() == '.') { dots + 1 } else { 0 };
        match token {
            TokenTree::Group(group) => names_variable(group.stream(), names),
            TokenTree::Ident(name) => !is_member && names.contains(&&name),
            _ => false,
        }
    })
}

pub fn mentions(tokens: TokenStream, names: &[&Ident]) -> bool {
    identifiers(tokens).iter().any(|ident| names.contains(&ident))
}

/// The names that a format string takes from its surroundings.
pub fn named_by_format(format: &str) -> Vec<String> {
    let format = format.replace("{{", "");
    let fields = format.split('{').skip(1).filter_map(|rest| rest.split('}').next());
    let widths = |field: &'_ str| {
        let is_word = |letter: char| letter.is_alphanumeric() || letter == '_';
        let mut parts =
            field.split('$').map(|part| part.rsplit(|it| !is_word(it)).next().unwrap_or_default().to_owned());
        parts.next_back();
        parts.chain(field.split(':').next().map(str::to_owned)).collect::<Vec<_>>()
    };
    let mut names: Vec<String> = fields.flat_map(widths).collect();
    names.sort();
    names.dedup();
    names
}

/// Renames the user's `self`, but not the path `self::`.
pub fn without_self(tokens: TokenStream) -> TokenStream {
    let tokens: Vec<TokenTree> = tokens.into_iter().collect();
    let is_colon = |index: usize| matches!(tokens.get(index), Some(TokenTree::Punct(it)) if it.as_char() == ':');
    let rename = |(index, token): (usize, &TokenTree)| match token {
        TokenTree::Ident(name) if name == "self" && !(is_colon(index + 1) && is_colon(index + 2)) => {
            local("this").into()
        }
        TokenTree::Group(group) => {
            let mut renamed = Group::new(group.delimiter(), without_self(group.stream()));
            renamed.set_span(group.span());
            renamed.into()
        }
        _ => token.clone(),
    };
    tokens.iter().enumerate().map(rename).collect::<TokenStream>()
}
