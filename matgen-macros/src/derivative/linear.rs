//! A graph with a slope on each edge. A derivative is the sum, over all paths, of the product of their slopes.

use super::identities::{Directions, Identity};
use crate::algebra::Policy;
use crate::graph::{Graph, TooLarge, Value};
use std::collections::BTreeMap;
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

    fn value(&self, graph: &mut Graph) -> Value {
        let mut product = Value::ONE.negated_if(self.negated);
        for &(base, exponent) in &self.powers {
            let factor = if exponent < 0 { graph.shared_reciprocal(base) } else { base };
            (0..exponent.abs()).for_each(|_| product = graph.mul(product, factor));
        }
        product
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

#[derive(Clone, Copy, PartialEq)]
pub enum Sweep {
    /// From each variable to the results.
    Forward,
    Reverse,
}

/// A vertex's slope in each direction where it has one.
type Reached = BTreeMap<usize, Value>;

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

    pub fn sweep(&self, graph: &mut Graph, policy: Policy, sweep: Sweep) -> Result<Vec<Value>, TooLarge> {
        let (count, is_forward) = (self.edges.len(), sweep == Sweep::Forward);
        let mut sources: Vec<Vec<(usize, &Slope)>> = vec![Vec::new(); count];
        for (to, edges) in self.edges.iter().enumerate() {
            for (from, slope) in edges {
                if is_forward { sources[to].push((*from, slope)) } else { sources[*from].push((to, slope)) }
            }
        }
        let mut reached = vec![Reached::new(); count];
        for seed in if is_forward { 0..self.variable_count } else { self.inner_vertices().end..count } {
            reached[seed].insert(seed, Value::ONE);
        }
        let entrance = |block: &Block| if is_forward { block.outputs.start } else { block.inputs.end - 1 };
        let blocks: BTreeMap<usize, &Block> = self.blocks.iter().map(|block| (entrance(block), block)).collect();
        for vertex in (0..count).map(|step| if is_forward { step } else { count - 1 - step }) {
            if let Some(block) = blocks.get(&vertex) {
                block.cross(Directions { graph, policy }, is_forward, &mut reached)?;
            }
            let mut terms: BTreeMap<usize, Vec<Value>> = BTreeMap::new();
            for &(source, slope) in sources[vertex].iter().filter(|(source, _)| !reached[*source].is_empty()) {
                let slope = slope.value(graph);
                for (&direction, &value) in &reached[source] {
                    terms.entry(direction).or_default().push(graph.mul(slope, value));
                }
                graph.spend(reached[source].len())?;
            }
            let sums = terms.into_iter().map(|(direction, terms)| (direction, graph.sum(&terms)));
            reached[vertex].extend(sums.filter(|(_, sum)| !sum.is_zero()));
        }
        let entry = |variable: usize, result: usize| {
            if is_forward { reached[result].get(&variable) } else { reached[variable].get(&result) }
        };
        graph.spend(0).map(|()| self.entries(entry).into_iter().map(|entry| *entry.unwrap_or(&Value::ZERO)).collect())
    }
}

impl Block {
    fn cross(&self, mut algebra: Directions, is_forward: bool, reached: &mut [Reached]) -> Result<(), TooLarge> {
        let (from, to) = if is_forward { (&self.inputs, &self.outputs) } else { (&self.outputs, &self.inputs) };
        let mut given: BTreeMap<usize, Vec<Value>> = BTreeMap::new();
        for (index, vertex) in from.clone().enumerate() {
            for (&direction, &value) in &reached[vertex] {
                given.entry(direction).or_insert_with(|| vec![Value::ZERO; from.len()])[index] = value;
            }
            algebra.graph.spend(given.len() / 4)?;
        }
        let (directions, given): (Vec<usize>, Vec<Vec<Value>>) = given.into_iter().unzip();
        let found =
            if is_forward { algebra.forward(&self.identity, &given) } else { algebra.reverse(&self.identity, &given) };
        for (direction, entries) in directions.into_iter().zip(found?) {
            for (vertex, entry) in to.clone().zip(entries).filter(|(_, entry)| !entry.is_zero()) {
                reached[vertex].insert(direction, entry);
            }
        }
        Ok(())
    }
}
