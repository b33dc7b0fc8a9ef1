//! Takes the inner vertices out of a linear graph one by one, and joins their edges.

use super::linear::Linear;
use super::terms::{Term, Terms};
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

/// The most terms of a sum that is multiplied out.
const MAX_SPREAD: usize = 8;

/// Which vertex goes next. No one order is best for every formula.
#[derive(Clone, Copy)]
pub enum Order {
    Forward,
    Reverse,
    /// The one with the fewest paths through it, and of those the latest.
    FewestPaths,
    /// The one that adds the fewest edges, and of those the earliest.
    FewestEdges,
}

pub struct Elimination<'a, 'b> {
    terms: &'a mut Terms<'b>,
    /// For each vertex, the terms on the edge from each earlier one.
    sources: Vec<BTreeMap<usize, Vec<Term>>>,
    targets: Vec<BTreeSet<usize>>,
    /// Whether a sum that is multiplied only once is multiplied out, so that its terms can meet their like.
    spreads: bool,
}

impl<'a, 'b> Elimination<'a, 'b> {
    /// `edges` has the factors of each of the graph's slopes.
    pub fn new(terms: &'a mut Terms<'b>, edges: &[Vec<(usize, Vec<Term>)>], spreads: bool) -> Self {
        let (sources, targets) = (vec![BTreeMap::new(); edges.len()], vec![BTreeSet::new(); edges.len()]);
        let mut elimination = Self { terms, sources, targets, spreads };
        for (to, edges) in edges.iter().enumerate() {
            for (from, factors) in edges {
                let slope = factors[1..].iter().fold(factors[0].clone(), |a, b| elimination.terms.product(&a, b));
                elimination.add(*from, to, slope);
            }
        }
        elimination
    }

    fn add(&mut self, from: usize, to: usize, term: Term) {
        self.sources[to].entry(from).or_default().push(term);
        self.targets[from].insert(to);
    }

    /// The derivatives, or `None` once the work passes `most`.
    pub fn run(mut self, linear: &Linear, order: Order, most: usize) -> Option<Vec<Option<Term>>> {
        let inner = linear.inner_vertices();
        let mut queue: BinaryHeap<_> =
            inner.clone().map(|vertex| Reverse((self.rank(order, vertex), vertex))).collect();
        let mut is_gone = vec![false; self.sources.len()];
        while let Some(Reverse((rank, vertex))) = queue.pop() {
            if is_gone[vertex] || rank != self.rank(order, vertex) {
                continue;
            }
            if self.terms.work + self.sources[vertex].len() * self.targets[vertex].len() > most {
                return None;
            }
            is_gone[vertex] = true;
            let neighbours = self.eliminate(vertex);
            if !matches!(order, Order::Forward | Order::Reverse) {
                let inner = neighbours.into_iter().filter(|neighbour| inner.contains(neighbour));
                queue.extend(inner.map(|neighbour| Reverse((self.rank(order, neighbour), neighbour))));
            }
        }
        Some(linear.entries(|variable, result| self.terms.sum(self.sources[result].remove(&variable)?)))
    }

    fn rank(&self, order: Order, vertex: usize) -> (i64, i64) {
        let (sources, targets, place) =
            (self.sources[vertex].len() as i64, self.targets[vertex].len() as i64, vertex as i64);
        match order {
            Order::Forward => (0, place),
            Order::Reverse => (0, -place),
            Order::FewestPaths => (sources * targets, -place),
            Order::FewestEdges => (sources * targets - sources - targets, place),
        }
    }

    /// Returns the vertices whose edges have changed.
    fn eliminate(&mut self, vertex: usize) -> Vec<usize> {
        let (sources, targets) = (std::mem::take(&mut self.sources[vertex]), std::mem::take(&mut self.targets[vertex]));
        let neighbours: Vec<usize> = sources.keys().chain(&targets).copied().collect();
        self.terms.work += 2 * neighbours.len();
        sources.keys().for_each(|&source| _ = self.targets[source].remove(&vertex));
        let outgoing = |to: usize| Some((to, self.terms.sum(self.sources[to].remove(&vertex)?)?));
        let outgoing: Vec<(usize, Term)> = targets.into_iter().filter_map(outgoing).collect();
        let incoming: Vec<(usize, Term)> =
            sources.into_iter().filter_map(|(from, terms)| Some((from, self.terms.sum(terms)?))).collect();
        for (from, a) in &incoming {
            for (to, b) in &outgoing {
                let spread = |sum: &Term, other: &Term, uses: usize| {
                    let is_free = other.size() == 0 && sum.size() == 1;
                    let terms =
                        (uses == 1 && (self.spreads || is_free)).then(|| self.terms.spread(sum, MAX_SPREAD))??;
                    Some((terms, other.clone()))
                };
                let (terms, other) = spread(a, b, outgoing.len())
                    .or_else(|| spread(b, a, incoming.len()))
                    .unwrap_or_else(|| (vec![a.clone()], b.clone()));
                for term in terms {
                    let product = self.terms.product(&term, &other);
                    self.add(*from, *to, product);
                }
            }
        }
        neighbours
    }
}
