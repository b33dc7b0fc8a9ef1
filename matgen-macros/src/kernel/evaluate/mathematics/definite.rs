//! `positive_definite` and `cholesky`.
//!
//! The view is remembered by the identity of its array. Any arithmetic or assignment makes another
//! array, so nothing that has changed is still taken for positive definite.

use super::Arguments;
use crate::algebra::Structure;
use crate::graph::Operation;
use crate::kernel::evaluate::values::Term;
use crate::kernel::evaluate::{Evaluator, Outcome};
use std::rc::Rc;

/// The rows of each view. Holding them keeps their addresses from being used again.
pub type Views = std::collections::HashMap<*const Vec<Term>, Rc<Vec<Term>>>;

impl Evaluator<'_> {
    pub fn is_definite(&self, term: &Term) -> bool {
        match term {
            Term::Array(rows, _) => self.facts.definite.contains_key(&Rc::as_ptr(rows)),
            Term::Struct(ty, _) => ty.is_definite,
            _ => false,
        }
    }

    pub fn definite_if(&mut self, is_definite: bool, term: Term) -> Term {
        if let (Term::Array(rows, _), true) = (&term, is_definite) {
            self.facts.definite.insert(Rc::as_ptr(rows), rows.clone());
        }
        term
    }

    pub fn definite_view(&mut self, args: &Arguments) -> Outcome {
        self.view(Structure::PositiveDefinite, args).map(|view| self.definite_if(true, view))
    }

    pub fn cholesky(&mut self, args: &Arguments) -> Outcome {
        let terms = vec![self.definite_view(args)?];
        self.on_square(Operation::Cholesky, &Arguments { terms, ..*args })
    }
}
