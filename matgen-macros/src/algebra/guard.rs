//! The formula of the checked inverse's guard.

use super::Matrix;
use super::minors::Minors;
use crate::graph::{Graph, Guard, Laws, TooLarge, Value};
use crate::tree::{Shape, Tree};

pub fn guard(m: &Matrix) -> Result<Guard, TooLarge> {
    let mut graph = Graph::new(Laws::FIELD);
    let magnitudes = graph.input(0, &Shape::matrix(m.rows, m.rows)).leaves();
    let magnitudes = Matrix::from_fn(m.rows, m.rows, |i, j| {
        let node = m[(i, j)].node;
        if node <= Value::ONE.node {
            return Value::of(node);
        }
        // Equal entries get one magnitude, so that symmetry still shares minors.
        magnitudes[m.entries().iter().position(|entry| entry.node == node).unwrap_or_default()]
    });
    let permanent = Minors::new(&mut graph, &magnitudes).unsigned().determinant()?;
    let column_totals: Vec<Value> = (0..m.rows).map(|j| graph.sum(&magnitudes.column(j))).collect();
    let total = graph.sum(&column_totals);
    Ok(Guard {
        size: m.rows,
        is_dense: !m.has_zeros(),
        bounds: graph.finish(Tree::tuple([permanent, total].map(Tree::Leaf))),
    })
}
