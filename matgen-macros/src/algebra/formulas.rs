//! The straight-line formulas.

use super::blocks::{Set, first};
use super::minors::Minors;
use super::{Matrix, Structure};
use crate::graph::{Graph, TooLarge, Value};

pub fn product(graph: &mut Graph, a: &Matrix, b: &Matrix) -> Result<Matrix, TooLarge> {
    let columns = b.transpose();
    let mut entries = Vec::new();
    for i in 0..a.rows {
        entries.extend((0..b.columns).map(|j| graph.dot(a.row(i), columns.row(j))));
        graph.spend(0)?;
    }
    Ok(Matrix::from_fn(a.rows, b.columns, |i, j| entries[i * b.columns + j]))
}

pub fn determinant(graph: &mut Graph, m: &Matrix) -> Result<Value, TooLarge> {
    Minors::new(graph, m).determinant()
}

pub fn adjugate(graph: &mut Graph, m: &Matrix) -> Result<Matrix, TooLarge> {
    let mut minors = Minors::new(graph, m);
    let mut cofactors = Vec::new();
    for k in 0..m.rows * m.rows {
        cofactors.push(minors.cofactor(k / m.rows, k % m.rows)?);
    }
    Ok(Matrix::from_fn(m.rows, m.rows, |i, j| cofactors[j * m.rows + i]))
}

pub fn inverse(graph: &mut Graph, m: &Matrix) -> Result<Matrix, TooLarge> {
    let identity = Matrix::identity(m.rows);
    if let Some(order) = substitution_order(m) {
        return substitute(graph, m, &identity, &order);
    }
    if Structure::Affine.holds(m) {
        let last = m.rows - 1;
        let linear = inverse(graph, &m.without(last, last))?;
        let shift = product(graph, &linear, &Matrix::from_fn(last, 1, |i, _| -m[(i, last)]))?;
        return Ok(Matrix::from_fn(m.rows, m.rows, |i, j| match (i == last, j == last) {
            (true, _) => identity[(i, j)],
            (false, true) => shift[(i, 0)],
            (false, false) => linear[(i, j)],
        }));
    }
    let (determinant, adjugate) = (determinant(graph, m)?, adjugate(graph, m)?);
    Ok(divide(graph, &adjugate, determinant))
}

/// Solves for one column `b`.
pub fn solve(graph: &mut Graph, m: &Matrix, b: &Matrix) -> Result<Matrix, TooLarge> {
    if let Some(order) = substitution_order(m) {
        return substitute(graph, m, b, &order);
    }
    if Structure::Affine.holds(m) {
        let last = m.rows - 1;
        let shifted = Matrix::from_fn(last, 1, |i, _| {
            let shift = graph.mul(m[(i, last)], b[(last, 0)]);
            graph.sub(b[(i, 0)], shift)
        });
        let mut x = solve(graph, &m.without(last, last), &shifted)?.column(0);
        x.push(b[(last, 0)]);
        return Ok(Matrix::from_column(x));
    }
    cramer(graph, m, b)
}

/// Cramer's rule. Its N + 1 determinants are minors of `[m | b]`, so they share their own.
fn cramer(graph: &mut Graph, m: &Matrix, b: &Matrix) -> Result<Matrix, TooLarge> {
    let size = m.rows;
    if size >= Set::BITS as usize {
        return Err(TooLarge);
    }
    let augmented = Matrix::from_fn(size, size + 1, |i, j| if j < size { m[(i, j)] } else { b[(i, 0)] });
    let mut minors = Minors::new(graph, &augmented);
    let determinant = minors.determinant()?;
    let mut numerators = Vec::new();
    for j in 0..size {
        let minor = minors.minor(first(size), first(size + 1) & !(1 << j))?;
        numerators.push(minor.negated_if((size - 1 - j) % 2 == 1));
    }
    Ok(divide(graph, &Matrix::from_column(numerators), determinant))
}

fn divide(graph: &mut Graph, m: &Matrix, determinant: Value) -> Matrix {
    let scale = graph.reciprocal(determinant);
    graph.name(scale, || "inv_det".into());
    m.map(|entry| graph.mul(entry, scale))
}

/// For a triangular matrix, its pivots in the order in which they can be solved.
fn substitution_order(m: &Matrix) -> Option<Vec<(usize, usize)>> {
    let diagonal = (0..m.rows).map(|i| (i, i));
    if Structure::UpperTriangular.holds(m) {
        Some(diagonal.rev().collect())
    } else {
        Structure::LowerTriangular.holds(m).then(|| diagonal.collect())
    }
}

pub fn substitute(graph: &mut Graph, m: &Matrix, b: &Matrix, pivots: &[(usize, usize)]) -> Result<Matrix, TooLarge> {
    let mut columns = vec![vec![Value::ZERO; m.rows]; b.columns];
    for &(i, unknown) in pivots {
        let scale = graph.reciprocal(m[(i, unknown)]);
        graph.name(scale, || format!("inv_diagonal{i}"));
        for (j, x) in columns.iter_mut().enumerate() {
            let known = graph.dot(m.row(i), x);
            let rest = graph.sub(b[(i, j)], known);
            x[unknown] = graph.mul(rest, scale);
        }
        graph.spend(0)?;
    }
    Ok(Matrix::from_fn(m.rows, b.columns, |i, j| columns[j][i]))
}
