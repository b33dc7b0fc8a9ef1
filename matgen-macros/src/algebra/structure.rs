//! Known structure. A view only rewrites entries; the formulas then recognise the pattern, so a
//! matrix that is typed out with the same zeros gets the same code.

use super::Matrix;
use crate::graph::Value;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Structure {
    Symmetric,
    /// No pattern shows it, so a front end has to remember it.
    PositiveDefinite,
    Affine,
    UpperTriangular,
    LowerTriangular,
}

impl Structure {
    pub const ALL: [Self; 5] =
        [Self::Symmetric, Self::PositiveDefinite, Self::Affine, Self::UpperTriangular, Self::LowerTriangular];

    pub fn name(self) -> &'static str {
        match self {
            Self::Symmetric => "symmetric",
            Self::PositiveDefinite => "positive_definite",
            Self::Affine => "affine",
            Self::UpperTriangular => "upper_triangular",
            Self::LowerTriangular => "lower_triangular",
        }
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|structure| structure.name() == name)
    }

    pub fn is_symmetric(self) -> bool {
        matches!(self, Self::Symmetric | Self::PositiveDefinite)
    }

    fn entry(self, m: &Matrix, i: usize, j: usize) -> Value {
        match self {
            Self::Symmetric | Self::PositiveDefinite if i > j => m[(j, i)],
            Self::Affine if i + 1 == m.rows && i == j => Value::ONE,
            Self::Affine if i + 1 == m.rows => Value::ZERO,
            Self::UpperTriangular if i > j => Value::ZERO,
            Self::LowerTriangular if i < j => Value::ZERO,
            _ => m[(i, j)],
        }
    }

    pub fn view(self, m: &Matrix) -> Matrix {
        Matrix::from_fn(m.rows, m.columns, |i, j| self.entry(m, i, j))
    }

    pub fn holds(self, m: &Matrix) -> bool {
        m.rows == m.columns && (0..m.rows).all(|i| (0..m.rows).all(|j| self.entry(m, i, j) == m[(i, j)]))
    }

    /// Gives an inverse or adjugate that was found at run time the structure of its matrix, exactly.
    pub fn inherit(result: Matrix, m: &Matrix, is_inverse: bool) -> Matrix {
        Self::ALL
            .into_iter()
            .filter(|&structure| structure.holds(m) && (is_inverse || structure != Self::Affine))
            .fold(result, |result, structure| structure.view(&result))
    }
}
