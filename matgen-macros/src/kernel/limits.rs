//! Limits on a kernel's syntax.

use crate::syntax::{Errors, error};
use proc_macro2::{Delimiter, TokenStream, TokenTree};
use syn::visit::Visit;
use syn::{Attribute, Error, ItemFn, Result};

/// The deepest nesting of brackets, and of arrays and tuples in a value.
pub const MAX_NESTING: usize = 64;

/// The most calls and branches within one another.
pub const MAX_FRAMES: usize = 48;

/// The most expressions within one another, through every call.
pub const MAX_DEPTH: usize = MAX_CHAIN + 2 * MAX_NESTING;

/// The most operators and brackets in a row in one expression, with those of the ones around it.
const MAX_CHAIN: usize = 512;

/// Works on raw tokens, because parsing recurses.
pub fn check(tokens: TokenStream) -> Result<()> {
    check_within(tokens, 0, 0)
}

fn check_within(tokens: TokenStream, depth: usize, outer_chain: usize) -> Result<()> {
    let mut chain = outer_chain;
    let mut follows_block = false;
    for token in tokens {
        // A word after a block begins another statement or item.
        if follows_block && matches!(&token, TokenTree::Ident(word) if word != "else" && word != "as") {
            chain = outer_chain;
        }
        follows_block = matches!(&token, TokenTree::Group(group) if group.delimiter() == Delimiter::Brace);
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

/// An attribute macro gets its function before `cfg` is applied, and would keep what that removes.
pub fn reject_conditions(function: &ItemFn) -> Result<()> {
    struct Search(Errors);

    impl Visit<'_> for Search {
        fn visit_attribute(&mut self, attribute: &Attribute) {
            if attribute.path().is_ident("cfg") || attribute.path().is_ident("cfg_attr") {
                self.0.keep::<()>(error(attribute, "a kernel cannot see `cfg` inside it; put it on the function"));
            }
        }
    }

    let mut search = Search(Errors::default());
    search.visit_signature(&function.sig);
    search.visit_block(&function.block);
    search.0.finish()
}
