//! Tries several ways to add up a linear graph's paths, and keeps the one with the fewest operations.

use super::elimination::{Elimination, Order};
use super::fingerprint::Summaries;
use super::known::{self, Known, Sums};
use super::linear::{Linear, Sweep};
use super::pairs::Sharing;
use super::plan::Plan;
use super::terms::{Pull, Term, Terms};
use crate::algebra::Policy;
use crate::graph::{Graph, MAX_OPERATIONS, NodeId, TooLarge, Value};
use std::collections::BTreeSet;

/// The effort that one derivative may take, and all those of a kernel.
const MAX_EFFORT: usize = 70_000;
const MAX_TOTAL_EFFORT: usize = 250_000;

/// Past this many operations, the first sweep's are kept.
const MAX_SEARCHED: usize = 12_000;

/// How many of the latest nodes are looked through for work that is already done.
const RECENT: usize = 1500;

#[derive(Clone, Copy)]
struct Style {
    order: Order,
    opens_products: bool,
    spreads: bool,
    pull: Pull,
    /// The pairs that products share before factors leave their sums.
    eager: &'static [Sharing],
}

/// Each wins on some kind of formula, and those that win most often come first.
const STYLES: [Style; 11] = {
    let plain = Style {
        order: Order::FewestPaths,
        opens_products: true,
        spreads: false,
        pull: Pull::Nothing,
        eager: &[Sharing::Among(3)],
    };
    let factored = Style { pull: Pull::Factors, eager: &[], ..plain };
    let forward = Style { order: Order::Forward, ..plain };
    [
        plain,
        Style { order: Order::Forward, spreads: true, ..factored },
        Style { opens_products: false, ..factored },
        Style { spreads: true, pull: Pull::Constants, ..forward },
        forward,
        Style { eager: &[Sharing::Wholes, Sharing::Among(3)], ..plain },
        Style { order: Order::FewestEdges, ..plain },
        Style { opens_products: false, pull: Pull::Constants, ..forward },
        Style { order: Order::Reverse, ..plain },
        Style { order: Order::FewestEdges, spreads: true, ..factored },
        Style { order: Order::Reverse, opens_products: false, ..factored },
    ]
};

pub fn cheapest(graph: &mut Graph, policy: Policy, linear: &Linear) -> Result<Vec<Value>, TooLarge> {
    let effort = graph.effort;
    let mut sweeps = [Sweep::Forward, Sweep::Reverse];
    sweeps.rotate_left(usize::from(linear.result_count < linear.variable_count));
    let price = |graph: &mut Graph, sweep, most: usize| {
        (graph.effort < MAX_TOTAL_EFFORT).then(|| graph.price(most, |graph| linear.sweep(graph, policy, sweep)))?
    };
    let first = price(graph, sweeps[0], MAX_SEARCHED);
    let second = first
        .is_none_or(|price| price > 1)
        .then(|| price(graph, sweeps[1], first.map_or(MAX_SEARCHED, |it| 2 * it)))
        .flatten();
    let is_second = second.is_some_and(|second| first.is_none_or(|first| second < first));
    let (sweep, price) = if is_second { (sweeps[1], second) } else { (sweeps[0], first) };
    let plan = match price {
        Some(0 | 1) => None,
        _ if !linear.blocks.is_empty() || graph.effort > MAX_TOTAL_EFFORT => None,
        _ => Search::new(graph, linear, price.unwrap_or(MAX_OPERATIONS)).run(),
    };
    // The search may not use up the limit, but brings a refusal nearer.
    graph.spend((graph.effort - effort) / 2)?;
    match plan {
        Some(plan) => plan.build(graph),
        None => linear.sweep(graph, policy, sweep),
    }
}

/// What the graph has, and each edge's factors, as one reading of products sees them.
struct Reading {
    known: Known,
    edges: Vec<Vec<(usize, Vec<Term>)>>,
}

struct Search<'a> {
    graph: &'a mut Graph,
    linear: &'a Linear,
    summaries: Summaries,
    sums: Sums,
    readings: [Reading; 2],
    /// The effort at which it stops.
    end: usize,
    best: (usize, Option<Plan>),
}

impl<'a> Search<'a> {
    fn new(graph: &'a mut Graph, linear: &'a Linear, to_beat: usize) -> Self {
        let recent =
            (graph.mark().saturating_sub(RECENT.min(50 * to_beat))..graph.mark()).filter(|&id| graph.is_shared(id));
        let nodes = linear.values.iter().map(|value| value.node).chain(recent);
        let free: BTreeSet<NodeId> = nodes.filter(|&id| graph.node(id).is_arithmetic()).collect();
        let mut summaries = Summaries::default();
        let sums = known::sums(graph, &free, &mut summaries);
        let readings = [false, true].map(|opens_products| {
            let mut known = Known::new(graph, &free, opens_products);
            let mut of_vertex =
                |edges: &Vec<_>| edges.iter().map(|(from, slope)| (*from, known.slope(graph, slope))).collect();
            Reading { edges: linear.edges.iter().map(&mut of_vertex).collect(), known }
        });
        let end = (graph.effort + MAX_EFFORT).min(MAX_TOTAL_EFFORT);
        graph.effort += 4 * (free.len() + linear.edges.len());
        Self { graph, linear, summaries, sums, readings, end, best: (to_beat, None) }
    }

    fn run(mut self) -> Option<Plan> {
        for style in STYLES {
            if self.graph.effort < self.end && self.best.0 > 0 {
                self.attempt(style);
            }
        }
        self.best.1
    }

    fn attempt(&mut self, style: Style) {
        let Reading { known, edges } = &self.readings[usize::from(style.opens_products)];
        let mut terms = Terms::new(self.graph, &mut self.summaries, &self.sums, style.pull);
        let most = (20 * (self.best.0 + edges.len())).min(MAX_TOTAL_EFFORT / 2);
        let results = Elimination::new(&mut terms, edges, style.spreads).run(self.linear, style.order, most);
        let plan = results.map(|results| Plan::new(self.graph, &terms, known, &results, style.eager));
        self.graph.effort += terms.work + plan.as_ref().map_or(0, |plan| plan.work);
        let price = plan.as_ref().and_then(|plan| self.graph.price(MAX_OPERATIONS, |graph| plan.build(graph)));
        if let Some(price) = price.filter(|&price| price < self.best.0) {
            self.best = (price, plan);
        }
    }
}
