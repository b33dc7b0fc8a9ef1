//! Adds up a linear graph's paths vertex by vertex, as dual numbers or backpropagation would.

use super::identities::Directions;
use super::linear::{Block, Linear, Slope};
use super::ranges::{Factor, Ranges};
use crate::algebra::Policy;
use crate::graph::{Graph, TooLarge, Value};
use std::collections::BTreeMap;

/// The most factors that wait at one vertex.
const MAX_WAITING: usize = 8;

#[derive(Clone, Copy)]
pub struct Sweep {
    /// Whether it goes from each variable to the results.
    pub is_forward: bool,
    /// Whether it spends operations to keep within the range.
    pub is_careful: bool,
}

/// A vertex's slope in each direction where it has one.
type Reached = BTreeMap<usize, Value>;

/// What comes into a vertex along one edge: the slopes of its source, and their factors.
type Arrival<'r> = (&'r Reached, Vec<Factor>);

impl Sweep {
    pub fn run(
        self,
        graph: &mut Graph,
        ranges: &mut Ranges,
        policy: Policy,
        linear: &Linear,
    ) -> Result<Vec<Value>, TooLarge> {
        let (count, is_forward, inner) = (linear.edges.len(), self.is_forward, linear.inner_vertices());
        let mut sources: Vec<Vec<(usize, &Slope)>> = vec![Vec::new(); count];
        for (to, edges) in linear.edges.iter().enumerate() {
            for (from, slope) in edges {
                if is_forward { sources[to].push((*from, slope)) } else { sources[*from].push((to, slope)) }
            }
        }
        // A factor that would take a vertex's slopes out of range waits for the next edge.
        let (mut reached, mut waiting) = (vec![Reached::new(); count], vec![Vec::new(); count]);
        for seed in if is_forward { 0..linear.variable_count } else { inner.end..count } {
            reached[seed].insert(seed, Value::ONE);
        }
        let entrance = |block: &Block| if is_forward { block.outputs.start } else { block.inputs.end - 1 };
        let blocks: BTreeMap<usize, &Block> = linear.blocks.iter().map(|block| (entrance(block), block)).collect();
        for vertex in (0..count).map(|step| if is_forward { step } else { count - 1 - step }) {
            if let Some(block) = blocks.get(&vertex) {
                block.cross(Directions { graph, policy }, is_forward, &mut reached)?;
            }
            let arrival = |&(source, slope): &(usize, &Slope)| {
                (&reached[source], slope.factors().chain(waiting[source].iter().copied()).collect())
            };
            let mut arrivals: Vec<Arrival> =
                sources[vertex].iter().map(arrival).filter(|it| !it.0.is_empty()).collect();
            let is_in_block = || linear.blocks.iter().any(|it| (it.inputs.start..it.outputs.end).contains(&vertex));
            if self.is_careful && inner.contains(&vertex) && leaves_range(graph, ranges, &arrivals) && !is_in_block() {
                waiting[vertex] = take_common(&mut arrivals);
            }
            let sums = self.add_up(graph, ranges, &arrivals)?;
            reached[vertex].extend(sums);
        }
        let entry = |variable: usize, result: usize| {
            if is_forward { reached[result].get(&variable) } else { reached[variable].get(&result) }
        };
        graph.spend(0).map(|()| linear.entries(entry).into_iter().map(|entry| *entry.unwrap_or(&Value::ZERO)).collect())
    }

    fn add_up(self, graph: &mut Graph, ranges: &mut Ranges, arrivals: &[Arrival]) -> Result<Reached, TooLarge> {
        let mut terms: BTreeMap<usize, Vec<Value>> = BTreeMap::new();
        for (slopes, factors) in arrivals {
            let whole = match self.is_careful {
                true => ranges.size_of(graph, factors).is_within(ranges.limit).then(|| ranges.product(graph, factors)),
                false => Some(plain_product(graph, factors)),
            };
            for (&direction, &value) in *slopes {
                terms.entry(direction).or_default().push(match whole {
                    Some(whole) => graph.mul(whole, value),
                    None => ranges.product(graph, &[&[(value, false)], &factors[..]].concat()),
                });
            }
            graph.spend(slopes.len())?;
        }
        let sums = terms.into_iter().map(|(direction, terms)| (direction, graph.sum(&terms)));
        Ok(sums.filter(|(_, sum)| !sum.is_zero()).collect())
    }
}

fn plain_product(graph: &mut Graph, factors: &[Factor]) -> Value {
    factors.iter().fold(Value::ONE, |product, &(value, divides)| {
        let factor = if divides { graph.shared_reciprocal(value) } else { value };
        graph.mul(product, factor)
    })
}

fn leaves_range(graph: &Graph, ranges: &mut Ranges, arrivals: &[Arrival]) -> bool {
    let mut sums = BTreeMap::new();
    for (slopes, factors) in arrivals {
        let factor = ranges.size_of(graph, factors);
        for (&direction, &value) in *slopes {
            let term = factor + ranges.size(graph, value);
            sums.entry(direction).and_modify(|sum| *sum = term.larger(*sum)).or_insert(term);
        }
    }
    sums.values().any(|sum| !sum.is_within(ranges.limit))
}

/// Takes out the factors that every arrival has.
fn take_common(arrivals: &mut [Arrival]) -> Vec<Factor> {
    let mut common = Vec::new();
    for factor in arrivals[0].1.clone() {
        let places: Option<Vec<usize>> = arrivals.iter().map(|it| it.1.iter().position(|it| *it == factor)).collect();
        if let Some(places) = places.filter(|_| common.len() < MAX_WAITING) {
            arrivals.iter_mut().zip(places).for_each(|(arrival, place)| _ = arrival.1.remove(place));
            common.push(factor);
        }
    }
    common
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
