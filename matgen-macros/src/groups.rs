//! Makes the invisible groups that `macro_rules!` puts around an expression visible.
//!
//! rustc ignores them in a procedural macro's output, so `$e * 2` would come back as `1 + 1 * 2`.

use proc_macro2::{Delimiter, Group, Span, TokenStream, TokenTree};
use syn::Expr;

pub fn reveal(tokens: TokenStream) -> TokenStream {
    if !has_invisible_group(&tokens) {
        return tokens;
    }
    let tokens: Vec<TokenTree> = tokens.into_iter().collect();
    let punctuation = |index: usize| match tokens.get(index) {
        Some(TokenTree::Punct(punct)) => punct.as_char(),
        _ => ' ',
    };
    let reveal_token = |(index, token): (usize, &TokenTree)| {
        let TokenTree::Group(group) = token else {
            return token.clone();
        };
        if group.delimiter() != Delimiter::None && !has_invisible_group(&group.stream()) {
            return token.clone();
        }
        let inner = reveal(group.stream());
        let (delimiter, span) = match group.delimiter() {
            // In this macro's context, the brackets draw no lint for being needless.
            Delimiter::None => (
                brackets(inner.clone(), punctuation(index.wrapping_sub(1)), punctuation(index + 1)),
                group.span().resolved_at(Span::mixed_site()),
            ),
            visible => (visible, group.span()),
        };
        let mut revealed = Group::new(delimiter, inner);
        revealed.set_span(span);
        revealed.into()
    };
    tokens.iter().enumerate().map(reveal_token).collect()
}

fn has_invisible_group(tokens: &TokenStream) -> bool {
    tokens.clone().into_iter().any(|token| {
        matches!(token, TokenTree::Group(group)
            if group.delimiter() == Delimiter::None || has_invisible_group(&group.stream()))
    })
}

/// What keeps `inner` together between this punctuation.
fn brackets(inner: TokenStream, before: char, after: char) -> Delimiter {
    match syn::parse2(inner) {
        // As a generic argument, `-1` may not have parentheses.
        Ok(Expr::Unary(_)) if "<,".contains(before) && ">,".contains(after) => Delimiter::None,
        Ok(Expr::Binary(_) | Expr::Cast(_) | Expr::Unary(_) | Expr::Reference(_)) => Delimiter::Parenthesis,
        Ok(Expr::Range(_) | Expr::Closure(_)) if after != ';' => Delimiter::Parenthesis,
        Ok(Expr::If(_) | Expr::Match(_) | Expr::Block(_)) if "+-*/%.".contains(after) => Delimiter::Parenthesis,
        _ => Delimiter::None,
    }
}
