//! What the checked inverse measures before it trusts an expanded adjugate.

use super::Matrix;
use super::minors::Minors;
use crate::graph::{Graph, Laws, TooLarge, Value};
use crate::program::Program;
use crate::tree::{Shape, Tree};

#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Guard {
    pub size: usize,
    /// From the magnitudes of the entries to their permanent, which bounds the determinant's
    /// rounding, and their total, which bounds every intermediate.
    pub bounds: Program,
}

impl Guard {
    pub fn new(m: &Matrix) -> Result<Self, TooLarge> {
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
        let bounds = Program::new(&graph, &Tree::tuple([permanent, total].map(Tree::Leaf)));
        Ok(Self { size: m.rows, bounds })
    }
}
