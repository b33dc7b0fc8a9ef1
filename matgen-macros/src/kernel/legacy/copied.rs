//! In 0.1.1 an array of `&mut`s held their values. It still does where Rust would refuse the borrows.

use super::unmoved::MAX_SEARCHED;
use crate::syntax::{bare_expr, identifiers, text};
use quote::ToTokens;
use syn::visit::{self, Visit};
use syn::{Block, Expr, Ident, Pat, Stmt};

/// Whether `let m = [a, b];` is followed by a use of `a`, and then one of `m`.
pub fn copies_references(pattern: &Pat, value: &Expr, rest: &[Stmt]) -> bool {
    fn names(expr: &Expr) -> Vec<Ident> {
        match bare_expr(expr) {
            Expr::Array(it) => it.elems.iter().flat_map(names).collect(),
            Expr::Call(it) if text(&it.func) == "Some" => it.args.iter().flat_map(names).collect(),
            Expr::Path(it) => identifiers(it.to_token_stream()),
            _ => Vec::new(),
        }
    }
    let Pat::Ident(syn::PatIdent { ident: whole, by_ref: None, .. }) = pattern else { return false };
    let parts = if matches!(bare_expr(value), Expr::Path(_)) { Vec::new() } else { names(value) };
    let mut search = Conflict { whole, parts, hidden: Vec::new(), has_used_part: false, found: false };
    search.parts.retain(|part| part != whole);
    if !search.parts.is_empty() {
        rest.iter().take(MAX_SEARCHED).for_each(|statement| search.visit_stmt(statement));
    }
    search.found
}

/// Follows the code in the order in which it runs.
struct Conflict<'a> {
    whole: &'a Ident,
    parts: Vec<Ident>,
    /// The names that later patterns have bound.
    hidden: Vec<Ident>,
    has_used_part: bool,
    found: bool,
}

impl Conflict<'_> {
    fn note_use(&mut self, name: &Ident) {
        if !self.hidden.contains(name) {
            self.found |= self.has_used_part && name == self.whole;
            self.has_used_part |= self.parts.contains(name);
        }
    }

    fn in_scope(&mut self, visit: impl FnOnce(&mut Self)) {
        let outer = self.hidden.len();
        visit(self);
        self.hidden.truncate(outer);
    }

    /// Only one of the sides runs.
    fn either<A>(&mut self, sides: impl IntoIterator<Item = A>, mut visit: impl FnMut(&mut Self, A)) {
        let (before, mut after) = (self.has_used_part, false);
        for side in sides {
            self.has_used_part = before;
            self.in_scope(|search| visit(search, side));
            after |= self.has_used_part;
        }
        self.has_used_part = after;
    }
}

impl Visit<'_> for Conflict<'_> {
    fn visit_expr(&mut self, expr: &Expr) {
        match expr {
            Expr::Path(it) => it.path.get_ident().into_iter().for_each(|name| self.note_use(name)),
            Expr::Assign(it) => [&it.right, &it.left].into_iter().for_each(|side| self.visit_expr(side)),
            Expr::Let(it) => {
                self.visit_expr(&it.expr);
                self.visit_pat(&it.pat);
            }
            Expr::If(it) => self.either([true, false], |search, is_first| match (is_first, &it.else_branch) {
                (true, _) => {
                    search.visit_expr(&it.cond);
                    search.visit_block(&it.then_branch);
                }
                (false, other) => {
                    search.in_scope(|search| search.visit_expr(&it.cond));
                    other.iter().for_each(|(_, side)| search.visit_expr(side));
                }
            }),
            Expr::Match(it) => {
                self.visit_expr(&it.expr);
                self.either(&it.arms, |search, arm| search.visit_arm(arm));
            }
            Expr::ForLoop(it) => {
                let before = self.has_used_part;
                self.visit_expr(&it.expr);
                self.in_scope(|search| {
                    search.visit_pat(&it.pat);
                    search.visit_block(&it.body);
                });
                // The next turn comes after this one's uses.
                if self.has_used_part != before {
                    self.visit_expr(expr);
                }
            }
            Expr::Return(_) => {
                visit::visit_expr(self, expr);
                self.has_used_part = false;
            }
            _ => self.in_scope(|search| visit::visit_expr(search, expr)),
        }
    }

    fn visit_block(&mut self, block: &Block) {
        self.in_scope(|search| visit::visit_block(search, block));
    }

    fn visit_local(&mut self, local: &syn::Local) {
        local.init.iter().for_each(|init| self.visit_local_init(init));
        self.visit_pat(&local.pat);
    }

    fn visit_pat_ident(&mut self, pattern: &syn::PatIdent) {
        self.hidden.push(pattern.ident.clone());
    }
}
