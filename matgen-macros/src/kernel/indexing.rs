//! Variables, and the parts that indexes and tuple fields select.

use super::evaluate::{Evaluator, Failure, Outcome, fail};
use super::signature::describe;
use crate::syntax::{bare_expr, text};
use crate::tree::{Group, Tree};
use syn::{Expr, ExprLit, Lit, Member};

impl Evaluator<'_> {
    /// An index or length, if the expression folds to one.
    pub fn number(&mut self, expr: &Expr) -> Outcome<Option<usize>> {
        if let Expr::Lit(ExprLit { lit: Lit::Int(integer), .. }) = bare_expr(expr) {
            return Ok(Some(integer.base10_parse().unwrap_or(usize::MAX)));
        }
        let Tree::Leaf(value) = self.value(expr)? else {
            return Ok(None);
        };
        Ok(self.graph.as_constant(value).map(|constant| constant.try_into().unwrap_or(usize::MAX)))
    }

    pub fn index(&mut self, expr: &Expr, length: usize, within: &str) -> Outcome<usize> {
        match self.number(expr)? {
            Some(index) if index < length => Ok(index),
            Some(_) => {
                fail(expr, format!("index {} is out of range for {within}; use 0 to {}", text(expr), length - 1))
            }
            None => fail(expr, "a kernel's indexes are known at compile time; write a number"),
        }
    }

    /// A variable, or part of a value. Only the part is copied, so indexing a large matrix is cheap.
    pub fn place(&mut self, expr: &Expr) -> Outcome {
        let (mut root, mut selectors) = (expr, Vec::new());
        while let Expr::Index(syn::ExprIndex { expr: base, .. }) | Expr::Field(syn::ExprField { base, .. }) = root {
            selectors.push(root);
            root = bare_expr(base);
        }
        let name = if let Expr::Path(path) = root { path.path.get_ident() } else { None };
        let whole = match name.map(|name| self.scope.get(name)).transpose()?.flatten() {
            Some(binding) => binding.value.clone().ok_or(Failure::Reported)?,
            None if selectors.is_empty() || self.is_foreign(root) => {
                return fail(root, "a macro cannot see this shape; bind it first, like `let m: [[f32; 2]; 2] = ...;`");
            }
            None => std::rc::Rc::new(self.value(root)?),
        };
        let mut part = &*whole;
        for selector in selectors.into_iter().rev() {
            part = match (selector, part) {
                (Expr::Index(index), Tree::Branch(Group::Array, items)) => {
                    &items[self.index(&index.index, items.len(), &describe(part))?]
                }
                (Expr::Field(field), Tree::Branch(Group::Tuple, items)) => match &field.member {
                    Member::Unnamed(at) if (at.index as usize) < items.len() => &items[at.index as usize],
                    member => return fail(member, format!("{} has no field `{}`", describe(part), text(member))),
                },
                (Expr::Field(field), _) => {
                    return fail(&field.member, format!("{} has no fields; index arrays like `v[0]`", describe(part)));
                }
                _ => return fail(selector, format!("{} cannot be indexed", describe(part))),
            };
        }
        Ok(part.clone())
    }
}
