//! Limits on a kernel's syntax. They are checked on raw tokens, because parsing recurses.

use proc_macro2::{TokenStream, TokenTree};
use syn::{Error, Result};

/// The deepest nesting of brackets, and of arrays and tuples in a value.
pub const MAX_NESTING: usize = 64;

/// The most operators and brackets in a row in one expression, with those of the ones around it.
const MAX_CHAIN: usize = 512;

pub fn check(tokens: TokenStream) -> Result<()> {
    check_within(tokens, 0, 0)
}

fn check_within(tokens: TokenStream, depth: usize, outer_chain: usize) -> Result<()> {
    let mut chain = outer_chain;
    for token in tokens {
        match &token {
            TokenTree::Punct(punct) if matches!(punct.as_char(), ',' | ';' | '#') => chain = outer_chain,
            TokenTree::Punct(_) => chain += 1,
            TokenTree::Ident(word) if word == "as" || word == "return" => chain += 1,
            TokenTree::Group(group) if depth == MAX_NESTING => {
                let message = format!("a kernel nests at most {MAX_NESTING} deep; name the inner parts with `let`");
                return Err(Error::new(group.span_open(), message));
            }
            TokenTree::Group(group) => {
                chain += 1;
                check_within(group.stream(), depth + 1, chain)?;
            }
            _ => {}
        }
        if chain > MAX_CHAIN {
            let message =
                format!("an expression chains at most {MAX_CHAIN} operators and brackets; split it with `let`");
            return Err(Error::new(token.span(), message));
        }
    }
    Ok(())
}
