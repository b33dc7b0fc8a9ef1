//! In 0.1.1 nothing in a kernel was moved, so some that Rust's borrow checker refuses had a plain meaning.
//! These tests tell such a `let` by what follows it, and never change what valid Rust does.

use crate::syntax::{mentions, named_by_formats};
use quote::ToTokens;
use syn::visit::{self, Visit};
use syn::{BinOp, Expr, Ident, Pat, Stmt};

/// The statements up to the last one that uses a variable, if the pattern is just its name.
fn while_used<'s>(pattern: &Pat, rest: &'s [Stmt]) -> Option<&'s [Stmt]> {
    let Pat::Ident(syn::PatIdent { ident, by_ref: None, .. }) = pattern else { return None };
    let uses = |it: &Stmt| {
        mentions(it.to_token_stream(), &[ident]) || named_by_formats(it.to_token_stream()).contains(&ident.to_string())
    };
    Some(&rest[..=rest.iter().rposition(uses)?])
}

pub(super) const MAX_SEARCHED: usize = 100;

/// Whether nothing can change `a.b` while the variable of `let v = a.b;` lasts, so that it needs no copy.
/// Only for a parameter `a` is it sure that no other name reaches the place.
pub fn may_stay_in_place(pattern: &Pat, value: &Expr, rest: &[Stmt], is_parameter: &dyn Fn(&Ident) -> bool) -> bool {
    let is_fixed = matches!(pattern, Pat::Ident(it) if it.mutability.is_none()) && rest.len() <= MAX_SEARCHED;
    let Some(root) =
        root_of_fields(value).filter(|root| is_fixed && is_parameter(root) && matches!(value, Expr::Field(_)))
    else {
        return false;
    };
    let Some((last, earlier)) = while_used(pattern, rest).and_then(<[Stmt]>::split_last) else { return false };
    let mut search = Changes { root, found: false };
    earlier.iter().for_each(|statement| search.visit_stmt(statement));
    match last {
        // Its value is found before anything is written.
        Stmt::Expr(Expr::Assign(it), _) if root_of_fields(&it.left).is_some() => search.visit_expr(&it.right),
        _ => search.visit_stmt(last),
    }
    !search.found
}

fn root_of_fields(expr: &Expr) -> Option<&Ident> {
    match expr {
        Expr::Field(field) => root_of_fields(&field.base),
        Expr::Path(path) => path.path.get_ident(),
        _ => None,
    }
}

/// Looks for any use of a variable but as an operand of arithmetic, and for anything that could delay a use.
struct Changes<'r> {
    root: &'r Ident,
    found: bool,
}

impl Visit<'_> for Changes<'_> {
    fn visit_expr(&mut self, expr: &Expr) {
        match expr {
            Expr::Binary(it) if matches!(it.op, BinOp::Add(_) | BinOp::Sub(_) | BinOp::Mul(_) | BinOp::Div(_)) => {
                let operands = [&*it.left, &*it.right].into_iter();
                operands
                    .filter(|it| !matches!(it, Expr::Field(_)) || root_of_fields(it).is_none())
                    .for_each(|it| self.visit_expr(it));
            }
            Expr::Path(path) => self.found |= path.path.is_ident(self.root),
            Expr::Closure(_) | Expr::Reference(_) => self.found = true,
            _ => visit::visit_expr(self, expr),
        }
    }

    fn visit_macro(&mut self, _: &syn::Macro) {
        self.found = true;
    }
}
