//! A scalar's own functions at constant points.

use super::{External, Function, Graph, Routine, Value};
use crate::tree::{Shape, Tree};
use std::cmp::Ordering;

impl Graph {
    /// A call to one of them. In a kernel with derivatives it folds where its result is plain.
    pub fn function(&mut self, function: Function, external: External, args: Vec<Tree<Value>>) -> Tree<Value> {
        let scalars: Vec<Value> = args.iter().flat_map(Tree::leaves).collect();
        let folded = match function {
            _ if !self.differentiates => None,
            Function::SinCos => scalars[0].is_zero().then(|| Tree::tuple([Value::ZERO, Value::ONE].map(Tree::Leaf))),
            _ => self.fold_function(function, &scalars).map(Tree::Leaf),
        };
        let shape: Shape =
            if function == Function::SinCos { Tree::tuple(vec![Tree::Leaf(()); 2]) } else { Tree::Leaf(()) };
        folded.unwrap_or_else(|| self.call(Routine::External(external), args, &shape))
    }

    fn fold_function(&mut self, function: Function, args: &[Value]) -> Option<Value> {
        use Function::*;
        let (x, constant) = (args[0], self.as_exact_constant(args[0]));
        let order = |a: usize, b: usize| self.order_of_numbers(args[a], args[b]);
        let is_positive = |index: usize| self.order_of_numbers(args[index], Value::ZERO) == Some(Ordering::Greater);
        Some(match (function, constant) {
            (Powi(Some(0)), _) | (Exp | Cos, Some(0)) | (Recip | Powi(_) | Powf, Some(1)) => Value::ONE,
            (Sin | Tan | Asin | Atan | Tanh | Powi(Some(1..)), Some(0)) | (Ln | Acos, Some(1)) => Value::ZERO,
            (Exp2 | Exp10 | Cosh, Some(0)) | (Cbrt, Some(1)) => Value::ONE,
            (Cbrt | ExpM1 | Ln1p | Sinh | Asinh | Atanh | ToDegrees | ToRadians, Some(0))
            | (Log2 | Log10 | Acosh, Some(1)) => Value::ZERO,
            (Floor | Ceil | Round | RoundTiesEven | Rint | Trunc, Some(_)) => x,
            (Powf | Atan2, Some(0)) if is_positive(1) => Value::ZERO,
            (Sqrt, Some(square @ 0..)) if square.isqrt().pow(2) == square => self.constant(square.isqrt()),
            (Hypot, _) if x.is_zero() || args[1].is_zero() => {
                self.fold_function(Abs, &[args[usize::from(x.is_zero())]])?
            }
            (Abs, _) => x.negated_if(self.order_of_numbers(x, Value::ZERO)?.is_lt()),
            (Min, _) => args[usize::from(order(0, 1)?.is_gt())],
            (Max, _) => args[usize::from(order(0, 1)?.is_lt())],
            (Clamp, _) if order(1, 2)?.is_le() => match (order(0, 1)?, order(0, 2)?) {
                (Ordering::Less, _) => args[1],
                (_, Ordering::Greater) => args[2],
                _ => x,
            },
            (MulAdd, _) if x.is_zero() || args[1].is_zero() => args[2],
            _ => return None,
        })
    }
}
