//! A graph with a slope on each edge. A derivative is the sum, over all paths, of the product of their slopes.

use super::identities::Identity;
use super::ranges::Factor;
use crate::graph::Value;
use std::ops::Range;

/// A product of powers, which is not multiplied out yet.
#[derive(Clone)]
pub struct Slope {
    pub powers: Vec<(Value, i32)>,
    pub negated: bool,
}

impl Slope {
    pub const ONE: Self = Self { powers: Vec::new(), negated: false };

    pub fn of(powers: impl Into<Vec<(Value, i32)>>) -> Self {
        Self { powers: powers.into(), negated: false }
    }

    pub fn negated_if(self, condition: bool) -> Self {
        Self { negated: self.negated != condition, ..self }
    }

    pub fn is_zero(&self) -> bool {
        self.powers.iter().any(|(base, _)| base.is_zero())
    }

    pub fn is_singular(&self) -> bool {
        self.powers.iter().any(|&(base, exponent)| base.is_zero() && exponent < 0)
    }

    /// Each base as often as it occurs.
    pub fn factors(&self) -> impl Iterator<Item = Factor> {
        let repeated = |&(base, exponent): &(Value, i32)| vec![(base, exponent < 0); exponent.unsigned_abs() as usize];
        self.powers.iter().flat_map(repeated).chain(self.negated.then_some((-Value::ONE, false)))
    }
}

/// Vertices whose paths go through a matrix identity. Its outputs follow its inputs.
pub struct Block {
    pub identity: Identity,
    pub inputs: Range<usize>,
    pub outputs: Range<usize>,
}

/// The variables are its first vertices, and the results its last.
pub struct Linear {
    pub variable_count: usize,
    pub result_count: usize,
    /// For each vertex, the earlier ones that it depends on.
    pub edges: Vec<Vec<(usize, Slope)>>,
    pub blocks: Vec<Block>,
    /// What the function itself computes on the way.
    pub values: Vec<Value>,
    /// Whether derivatives are wanted only from the diagonal on.
    is_upper: bool,
}

impl Linear {
    pub fn new(variable_count: usize, is_upper: bool) -> Self {
        let edges = vec![Vec::new(); variable_count];
        Self { variable_count, result_count: 0, edges, blocks: Vec::new(), values: Vec::new(), is_upper }
    }

    pub fn inner_vertices(&self) -> Range<usize> {
        self.variable_count..self.edges.len() - self.result_count
    }

    /// The derivatives, row after row, from each one's variable and result as vertices.
    pub fn entries<T>(&self, mut entry: impl FnMut(usize, usize) -> Option<T>) -> Vec<Option<T>> {
        let (count, first) = (self.variable_count, self.inner_vertices().end);
        let positions = (0..self.result_count * count).map(|k| (k / count, k % count));
        positions.map(|(i, j)| if self.is_upper && j < i { None } else { entry(j, first + i) }).collect()
    }
}
