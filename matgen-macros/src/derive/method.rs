//! The methods that the derive can generate, and which of them suit a given matrix.

use crate::algebra::Structure;
use crate::graph::Operation;
use crate::scalar::{Kind, Scalar};

#[derive(Clone, Copy, PartialEq)]
pub enum Method {
    Determinant,
    CheckedDeterminant,
    DeterminantSign,
    Cofactors,
    Adjugate,
    Transpose,
    Inverse,
    TryInverse,
    Solve,
    TrySolve,
    Cholesky,
    /// The slice form of the determinant, the inverse or the checked inverse.
    Batch(Operation),
}

impl Method {
    pub const ALL: [Self; 14] = [
        Self::Determinant,
        Self::CheckedDeterminant,
        Self::DeterminantSign,
        Self::Cofactors,
        Self::Adjugate,
        Self::Transpose,
        Self::Inverse,
        Self::TryInverse,
        Self::Solve,
        Self::TrySolve,
        Self::Cholesky,
        Self::Batch(Operation::Determinant),
        Self::Batch(Operation::Inverse),
        Self::Batch(Operation::TryInverse),
    ];

    pub fn operation(self) -> Option<Operation> {
        match self {
            Self::Determinant | Self::CheckedDeterminant => Some(Operation::Determinant),
            Self::Cofactors | Self::Adjugate => Some(Operation::Adjugate),
            Self::Transpose | Self::DeterminantSign => None,
            Self::Inverse => Some(Operation::Inverse),
            Self::TryInverse => Some(Operation::TryInverse),
            Self::Solve => Some(Operation::Solve),
            Self::TrySolve => Some(Operation::TrySolve),
            Self::Cholesky => Some(Operation::Cholesky),
            Self::Batch(operation) => Some(operation),
        }
    }

    /// The method that a batch applies to each matrix. Any other method is its own.
    pub fn single(self) -> Self {
        match self {
            Self::Batch(Operation::Determinant) => Self::Determinant,
            Self::Batch(Operation::Inverse) => Self::Inverse,
            Self::Batch(_) => Self::TryInverse,
            _ => self,
        }
    }

    pub fn name(self) -> String {
        match (self, self.operation()) {
            (Self::CheckedDeterminant, _) => "checked_determinant".into(),
            (Self::DeterminantSign, _) => "determinant_sign".into(),
            (Self::Cofactors, _) => "cofactors".into(),
            (Self::Batch(operation), _) => format!("{}_batch", operation.name()),
            (_, Some(operation)) => operation.name().into(),
            (_, None) => "transpose".into(),
        }
    }

    /// Why this matrix cannot have the method, if it cannot.
    pub fn objection(self, scalar: &Scalar, structure: Option<Structure>) -> Option<String> {
        let name = self.name();
        let is_definite = structure == Some(Structure::PositiveDefinite);
        if self == Self::Cholesky && !is_definite {
            return Some(format!("`{name}` needs `#[matrix(positive_definite)]`; add that, or remove this"));
        }
        if scalar.is_integer() && self.operation().is_some_and(Operation::divides) {
            return Some(scalar.cannot_divide(&name));
        }
        if self == Self::CheckedDeterminant && (scalar.kind == Kind::Float || is_definite) {
            return Some(format!("`{name}` is for signed integers; use `determinant` or `try_inverse`"));
        }
        let leaves = |structure: &Structure| match self {
            Self::Cofactors | Self::Transpose => !structure.is_symmetric(),
            Self::Adjugate => *structure == Structure::Affine,
            _ => false,
        };
        structure.filter(leaves).map(|structure| {
            format!("the result of `{name}` would not be `{}`; remove one of the two", structure.name())
        })
    }

    pub fn summary(self) -> &'static str {
        match self {
            Self::Determinant => "The determinant.",
            Self::CheckedDeterminant => {
                "The determinant of signed integers, or `None` if its true value does not fit. \
                 Overflow on the way does no harm: large entries take a slower, modular method."
            }
            Self::DeterminantSign => {
                "How the determinant compares with zero, as a real number: no rounding, overflow or underflow \
                 can change the answer. `None` if an entry is NaN or infinite."
            }
            Self::Cofactors => "The matrix of cofactors, which a singular matrix has too.",
            Self::Adjugate => "The transpose of the cofactor matrix, which a singular matrix has too.",
            Self::Transpose => "The transpose.",
            Self::Inverse => {
                "The inverse, unchecked: a singular, nearly singular or badly scaled matrix gives \
                 meaningless numbers. `try_inverse` is the checked form."
            }
            Self::TryInverse => {
                "The inverse, finite and accurate, or `None` if the matrix is singular to working \
                 precision, holds a NaN or an infinity, or has an inverse that overflows."
            }
            Self::Solve => {
                "The `x` with `self * x = b`, unchecked: a singular, nearly singular or badly scaled \
                 matrix gives meaningless numbers. `try_solve` is the checked form."
            }
            Self::TrySolve => {
                "The `x` with `self * x = b`, finite and accurate, or `None` if the matrix is singular \
                 to working precision, either input holds a NaN or an infinity, or `x` overflows."
            }
            Self::Cholesky => {
                "The rows of the lower triangle `L` with `L Lᵀ = self`, or `None` unless the matrix is finite \
                 and positive definite to working precision."
            }
            Self::Batch(Operation::Determinant) => {
                "Writes the determinant of each matrix, unchecked. `try_inverse_batch` is the \
                 reliable test of whether a matrix is singular."
            }
            Self::Batch(Operation::Inverse) => {
                "Writes the inverse of each matrix, unchecked. `try_inverse_batch` is the checked form."
            }
            Self::Batch(_) => "Writes what `try_inverse` gives for each matrix.",
        }
    }
}
