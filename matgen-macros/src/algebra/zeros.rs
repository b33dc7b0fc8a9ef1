//! What a matrix's literal zeros decide by themselves, so that loops keep them as formulas do.

use super::Matrix;
use super::blocks::{self, Set, first};
use crate::graph::Value;

/// For a triangle with its rows and columns in any order, each pivot's row and column, in an order
/// in which they can be solved.
pub fn forced_pivots(m: &Matrix) -> Option<Vec<(usize, usize)>> {
    let (pattern, mut unsolved) = (m.pattern(), first(m.rows));
    let next = |_| {
        let row = pattern.iter().position(|row| (row & unsolved).is_power_of_two())?;
        let column = (pattern[row] & unsolved).trailing_zeros() as usize;
        unsolved &= !(1 << column);
        Some((row, column))
    };
    (0..m.rows).map(next).collect()
}

/// `result` with a zero wherever a matrix of this pattern times `b` has no term.
pub fn of_product(result: &Matrix, pattern: &[Set], b: &Matrix) -> Matrix {
    let columns = b.transpose().pattern();
    Matrix::from_fn(result.rows, result.columns, |i, j| match pattern[i] & columns[j] {
        0 => Value::ZERO,
        _ => result[(i, j)],
    })
}

/// The solution `x` of `m x = b`, with a zero wherever no entry of `b` reaches it.
pub fn of_solution(x: Matrix, m: &Matrix, b: &Matrix) -> Matrix {
    blocks::inverse_pattern(&m.pattern()).map(|inverse| of_product(&x, &inverse, b)).unwrap_or(x)
}
