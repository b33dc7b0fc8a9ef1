//! `positive_definite` and `cholesky`.
//!
//! A role is remembered by the identity of its array. Any arithmetic or assignment makes another
//! array, so nothing that has changed is still taken to have it.

use super::Arguments;
use crate::algebra::{Matrix, Structure};
use crate::graph::{Operation, Value};
use crate::kernel::evaluate::values::{Form, Term};
use crate::kernel::evaluate::{At, Evaluator, Outcome, span};
use crate::kernel::types::Family;
use crate::scalar::RealFor;
use std::collections::HashMap;
use std::rc::Rc;

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Definite,
    /// It is what nalgebra's `cholesky` gives: L in a formula, and L Lᵀ to that type's own methods.
    Factorisation,
}

/// The rows of each matrix with a role. Holding them keeps their addresses from being used again.
pub type Roles = HashMap<*const Vec<Term>, (Rc<Vec<Term>>, Role)>;

impl Evaluator<'_> {
    pub fn role(&self, term: &Term) -> Option<Role> {
        match term {
            Term::Array(rows, _) => self.facts.roles.get(&Rc::as_ptr(rows)).map(|(_, role)| *role),
            Term::Struct(ty, _) => ty.is_definite.then_some(Role::Definite),
            _ => None,
        }
    }

    pub fn is_definite(&self, term: &Term) -> bool {
        self.role(term) == Some(Role::Definite)
    }

    pub fn with_role(&mut self, role: Option<Role>, term: Term) -> Term {
        if let (Term::Array(rows, _), Some(role)) = (&term, role) {
            self.facts.roles.insert(Rc::as_ptr(rows), (rows.clone(), role));
        }
        term
    }

    /// Has rustc refuse a complex scalar, once for each purpose.
    pub fn require_real(&mut self, purpose: RealFor, at: At) {
        let check = self.kernel.signature.scalar.require_real(self.kernel.krate, span(at), purpose);
        self.effects.templates.add_statement(check);
    }

    pub fn definite_view(&mut self, args: &Arguments) -> Outcome {
        self.require_real(RealFor::Definite, args.name);
        self.view(Structure::PositiveDefinite, args).map(|view| self.with_role(Some(Role::Definite), view))
    }

    pub fn cholesky(&mut self, args: &Arguments) -> Outcome {
        // nalgebra's method reads the lower triangle.
        let is_nalgebras = args.is_method && args.terms[0].family() == Some(Family::Nalgebra);
        let m =
            if is_nalgebras { self.transposed(args.terms[0].clone(), args.exprs[0])? } else { args.terms[0].clone() };
        let terms = vec![self.definite_view(&Arguments { terms: vec![m], ..*args })?];
        let factor = self.on_square(Operation::Cholesky, &Arguments { terms, ..*args })?;
        if is_nalgebras {
            self.with_role(Some(Role::Factorisation), factor.parts()[0].clone());
        }
        Ok(factor)
    }

    /// The factor of a factorisation, as a plain matrix.
    pub fn factor(&mut self, args: &Arguments) -> Outcome {
        self.square(args).map(|l| l.term())
    }

    pub fn factored_determinant(&mut self, args: &Arguments) -> Outcome {
        let diagonal = self.square(args)?.matrix.diagonal();
        let root = diagonal.into_iter().fold(Value::ONE, |product, entry| self.graph.mul(product, entry));
        Ok(Term::scalar(self.graph.mul(root, root)))
    }

    pub fn factored_inverse(&mut self, args: &Arguments) -> Outcome {
        let l = self.square(args)?;
        let (inverse, _) = self.apply(Operation::Inverse, std::slice::from_ref(&l.matrix), args.call)?;
        let (product, _) = self.apply(Operation::Product, &[inverse.transpose(), inverse], args.call)?;
        Ok(l.like(Form::Matrix, &product))
    }

    /// By substitution, forwards and then backwards.
    pub fn factored_solve(&mut self, args: &Arguments) -> Outcome {
        let (l, b) = (self.square(args)?.matrix, self.right_side(args)?);
        let size = l.rows;
        self.spend(size * size * b.matrix.columns, args.call)?;
        let mut solve = |j: usize| {
            let mut x = b.matrix.column(j);
            for (l, rows) in [(&l, (0..size).collect::<Vec<_>>()), (&l.transpose(), (0..size).rev().collect())] {
                for (done, &i) in rows.iter().enumerate() {
                    let (row, known): (Vec<_>, Vec<_>) = rows[..done].iter().map(|&k| (l[(i, k)], x[k])).unzip();
                    let (sum, scale) = (self.graph.dot(&row, &known), self.graph.shared_reciprocal(l[(i, i)]));
                    let rest = self.graph.sub(x[i], sum);
                    x[i] = self.graph.mul(rest, scale);
                }
            }
            x
        };
        let columns: Vec<_> = (0..b.matrix.columns).map(&mut solve).collect();
        Ok(b.like(b.form, &Matrix::from_fn(size, columns.len(), |i, j| columns[j][i])))
    }
}
