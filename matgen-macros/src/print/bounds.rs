//! The traits that printed code needs of a scalar that is not a primitive.

use super::{Runtime, homes};
use crate::graph::{Comparison, Operation, Operator};
use crate::program::{Program, Step};
use proc_macro2::TokenStream;
use quote::quote;
use std::collections::BTreeSet;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Bound {
    Add,
    Sub,
    Mul,
    Neg,
    Zero,
    One,
    /// Implies all of the above.
    Scalar,
    Div,
    Inv,
    PartialEq,
    PartialOrd,
    SquareRoot,
    SignedInteger,
}

#[derive(Clone, Default)]
pub struct Bounds(BTreeSet<Bound>);

impl Bounds {
    pub fn of(program: &Program) -> Self {
        let mut bounds = Self::default();
        bounds.add_program(program);
        bounds
    }

    pub fn add_program(&mut self, program: &Program) {
        let is_divided = homes::is_long(program);
        for step in &program.steps {
            let needs: &[Bound] = match step {
                Step::Constant(0) => &[Bound::Zero],
                Step::Constant(1) => &[Bound::One],
                Step::Constant(_) => &[Bound::One, Bound::Add],
                Step::Binary(Operator::Add, ..) => &[Bound::Add],
                Step::Binary(Operator::Sub, ..) => &[Bound::Sub],
                Step::Binary(Operator::Mul, ..) => &[Bound::Mul],
                Step::Binary(Operator::Div, ..) => &[Bound::Div],
                Step::Negation(_) => &[Bound::Neg],
                Step::Reciprocal(_) => &[Bound::Inv],
                Step::Compare(Comparison::Equal, ..) => &[Bound::PartialEq],
                Step::Compare(..) => &[Bound::PartialOrd],
                // A divided program with branches starts from an array of zeros.
                Step::Select { .. } if is_divided => &[Bound::Zero],
                Step::Call(routine, _) => {
                    routine
                        .operation()
                        .into_iter()
                        .for_each(|operation| self.add_routine(operation, routine.is_definite()));
                    &[]
                }
                _ => &[],
            };
            self.0.extend(needs);
        }
    }

    pub fn add_routine(&mut self, operation: Operation, is_definite: bool) {
        self.0.insert(Bound::Scalar);
        self.0.extend((operation.divides() || is_definite).then_some(Bound::Inv));
        self.0.extend((operation.is_checked() && is_definite).then_some(Bound::PartialOrd));
        self.0.extend((operation == Operation::Cholesky).then_some(Bound::SquareRoot));
    }

    pub fn add_signed_integer(&mut self) {
        self.0.extend([Bound::Scalar, Bound::SignedInteger]);
    }

    pub fn add(&mut self, bound: Bound) {
        self.0.insert(bound);
    }

    pub fn extend(&mut self, other: Self) {
        self.0.extend(other.0);
    }

    pub fn implies(&self, bound: Bound) -> bool {
        self.0.contains(&bound) || (bound < Bound::Scalar && self.0.contains(&Bound::Scalar))
    }

    pub fn covers(&self, other: &Self) -> bool {
        other.0.iter().all(|&bound| self.implies(bound))
    }

    /// The bounds, joined by `+`.
    pub fn print(&self, runtime: &Runtime) -> TokenStream {
        let (ty, krate, private) = (&runtime.scalar.ty, &runtime.krate, runtime.private());
        let implied = |bound: Bound| bound < Bound::Scalar && self.0.contains(&Bound::Scalar);
        let bounds = self.0.iter().filter(|&&bound| !implied(bound)).map(|bound| match bound {
            Bound::Add => quote!(::core::ops::Add<Output = #ty>),
            Bound::Sub => quote!(::core::ops::Sub<Output = #ty>),
            Bound::Mul => quote!(::core::ops::Mul<Output = #ty>),
            Bound::Div => quote!(::core::ops::Div<Output = #ty>),
            Bound::Neg => quote!(::core::ops::Neg<Output = #ty>),
            Bound::Zero => quote!(#krate::traits::Zero),
            Bound::One => quote!(#krate::traits::One),
            Bound::Inv => quote!(#krate::traits::Inv<Output = #ty>),
            Bound::PartialEq => quote!(::core::cmp::PartialEq),
            Bound::PartialOrd => quote!(::core::cmp::PartialOrd),
            Bound::SquareRoot => quote!(#krate::traits::SquareRoot),
            Bound::Scalar => quote!(#krate::Scalar),
            Bound::SignedInteger => quote!(#private::SignedInteger),
        });
        quote!(::core::clone::Clone #(+ #bounds)*)
    }
}
