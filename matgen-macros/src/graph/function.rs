//! A scalar's own functions, where the graph is told which one a call is.

use super::{External, Graph, Routine, Value};
use crate::tree::{Shape, Tree};
use std::cmp::Ordering;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Function {
    Sqrt,
    Recip,
    /// With its exponent, if the macro can see that.
    Powi(Option<i32>),
    Powf,
    Exp,
    Ln,
    Sin,
    Cos,
    SinCos,
    Tan,
    Asin,
    Acos,
    Atan,
    Atan2,
    Tanh,
    Hypot,
    Abs,
    Min,
    Max,
    Clamp,
    MulAdd,
    IsFinite,
    IsNan,
}

/// Each one's name as a method, its name in libm, and its number of scalar arguments.
const NAMES: [(Function, &str, Option<&str>, usize); 23] = [
    (Function::Sqrt, "sqrt", Some("sqrt"), 1),
    (Function::Recip, "recip", None, 1),
    (Function::Powi(None), "powi", None, 1),
    (Function::Powf, "powf", Some("pow"), 2),
    (Function::Exp, "exp", Some("exp"), 1),
    (Function::Ln, "ln", Some("log"), 1),
    (Function::Sin, "sin", Some("sin"), 1),
    (Function::Cos, "cos", Some("cos"), 1),
    (Function::SinCos, "sin_cos", Some("sincos"), 1),
    (Function::Tan, "tan", Some("tan"), 1),
    (Function::Asin, "asin", Some("asin"), 1),
    (Function::Acos, "acos", Some("acos"), 1),
    (Function::Atan, "atan", Some("atan"), 1),
    (Function::Atan2, "atan2", Some("atan2"), 2),
    (Function::Tanh, "tanh", Some("tanh"), 1),
    (Function::Hypot, "hypot", Some("hypot"), 2),
    (Function::Abs, "abs", Some("fabs"), 1),
    (Function::Min, "min", Some("fmin"), 2),
    (Function::Max, "max", Some("fmax"), 2),
    (Function::Clamp, "clamp", None, 3),
    (Function::MulAdd, "mul_add", Some("fma"), 3),
    (Function::IsFinite, "is_finite", None, 1),
    (Function::IsNan, "is_nan", None, 1),
];

impl Function {
    pub fn all() -> impl Iterator<Item = Self> {
        NAMES.iter().map(|entry| entry.0)
    }

    fn entry(self) -> (Self, &'static str, Option<&'static str>, usize) {
        let is_own = |entry: &&(Self, _, _, _)| std::mem::discriminant(&entry.0) == std::mem::discriminant(&self);
        *NAMES.iter().find(is_own).expect("every function has an entry")
    }

    pub fn name(self) -> &'static str {
        self.entry().1
    }

    pub fn name_in_libm(self) -> Option<&'static str> {
        self.entry().2
    }

    pub fn arity(self) -> usize {
        self.entry().3
    }

    /// Whether it gives a `bool`.
    pub fn is_test(self) -> bool {
        matches!(self, Self::IsFinite | Self::IsNan)
    }

    /// Its name in a batch's lanes. Only one whose arguments decide every bit of its result has one.
    pub fn name_in_lanes(self) -> Option<&'static str> {
        match self {
            Self::Powi(Some(2)) => Some("square"),
            Self::Sqrt | Self::Recip | Self::Abs | Self::Min | Self::Max | Self::Clamp => Some(self.name()),
            _ => self.is_test().then(|| self.name()),
        }
    }

    pub fn can_panic(self) -> bool {
        matches!(self, Self::Clamp | Self::Powi(None))
    }
}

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
