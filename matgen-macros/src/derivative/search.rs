//! Tries several ways to add up a linear graph's paths, and keeps the shortest of those that keep the range best.

use super::elimination::{Elimination, Order};
use super::fingerprint::Summaries;
use super::known::{self, Known, Sums};
use super::linear::Linear;
use super::pairs::Sharing;
use super::plan::Plan;
use super::ranges::Ranges;
use super::sizes::Size;
use super::sweep::Sweep;
use super::terms::{Pull, Term, Terms};
use crate::algebra::Policy;
use crate::graph::{Graph, MAX_OPERATIONS, NodeId, TooLarge, Value};
use std::collections::BTreeSet;

/// The effort that one derivative may take, and all those of a kernel.
const MAX_EFFORT: usize = 70_000;
const MAX_TOTAL_EFFORT: usize = 250_000;

/// Past this many operations, the first sweep's are kept.
const MAX_SEARCHED: usize = 12_000;

/// Code that goes a quarter beyond the range, under just one scaling, must have under half the operations to be chosen.
const WORTH_OF_RANGE: f32 = 4.0;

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

/// How far some code goes out of range, and its operations.
#[derive(Clone, Copy)]
struct Price {
    excess: f32,
    operations: usize,
}

impl Price {
    const UNKNOWN: Self = Self { excess: f32::INFINITY, operations: MAX_OPERATIONS };

    fn of(
        graph: &mut Graph,
        ranges: &mut Ranges,
        most: usize,
        build: impl FnOnce(&mut Graph, &mut Ranges) -> Result<Vec<Value>, TooLarge>,
    ) -> Self {
        let mut excess = 0.0;
        let operations =
            graph.price(most, |graph| build(graph, ranges).inspect(|it| excess = ranges.excess(graph, it)));
        ranges.forget(graph.mark());
        operations.map_or(Self::UNKNOWN, |operations| Self { excess, operations })
    }

    fn is_below(self, other: Self) -> bool {
        let weighed = |it: Self| (it.operations + 1) as f32 * (1.0 + WORTH_OF_RANGE * it.excess);
        weighed(self) < weighed(other)
    }

    fn is_unbeatable(self) -> bool {
        self.excess == 0.0 && self.operations <= 1
    }
}

pub fn cheapest(
    graph: &mut Graph,
    ranges: &mut Ranges,
    policy: Policy,
    linear: &Linear,
) -> Result<Vec<Value>, TooLarge> {
    let (effort, is_forward) = (graph.effort, linear.result_count >= linear.variable_count);
    let mut best = (Price::UNKNOWN, Sweep { is_forward, is_careful: true });
    for (is_forward, is_careful) in [(is_forward, false), (!is_forward, false), (is_forward, true), (!is_forward, true)]
    {
        let (sweep, is_in_range) = (Sweep { is_forward, is_careful }, best.0.excess == 0.0);
        if graph.effort < MAX_TOTAL_EFFORT && !best.0.is_unbeatable() && !(is_careful && is_in_range) {
            let most = if is_in_range { 2 * best.0.operations } else { MAX_SEARCHED };
            let price = Price::of(graph, ranges, most, |graph, ranges| sweep.run(graph, ranges, policy, linear));
            best = if price.is_below(best.0) { (price, sweep) } else { best };
        }
    }
    let searches = !best.0.is_unbeatable() && linear.blocks.is_empty() && graph.effort <= MAX_TOTAL_EFFORT;
    let plan = searches.then(|| Search::new(graph, ranges, linear, best.0).run()).flatten();
    // The search may not use up the limit, but brings a refusal nearer.
    graph.spend((graph.effort - effort) / 2)?;
    match plan {
        Some(plan) => plan.build(graph, ranges),
        None => best.1.run(graph, ranges, policy, linear),
    }
}

/// What the graph has, and each edge's factors, as one reading of products sees them.
struct Reading {
    known: Known,
    edges: Vec<Vec<(usize, Vec<Term>)>>,
}

struct Search<'a> {
    graph: &'a mut Graph,
    ranges: &'a mut Ranges,
    linear: &'a Linear,
    summaries: Summaries,
    sums: Sums,
    readings: [Reading; 2],
    /// The effort at which it stops.
    end: usize,
    best: (Price, Option<Plan>),
}

impl<'a> Search<'a> {
    fn new(graph: &'a mut Graph, ranges: &'a mut Ranges, linear: &'a Linear, to_beat: Price) -> Self {
        let recent = (graph.mark().saturating_sub(RECENT.min(50 * to_beat.operations))..graph.mark())
            .filter(|&id| graph.is_shared(id));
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
        Self { graph, ranges, linear, summaries, sums, readings, end, best: (to_beat, None) }
    }

    fn run(mut self) -> Option<Plan> {
        for style in STYLES {
            if self.graph.effort < self.end && self.best.0.operations > 0 {
                self.attempt(style);
            }
        }
        self.best.1
    }

    fn attempt(&mut self, style: Style) {
        let Reading { known, edges } = &self.readings[usize::from(style.opens_products)];
        let mut terms = Terms::new(self.graph, &mut self.summaries, &self.sums, style.pull);
        let most = (20 * (self.best.0.operations + edges.len())).min(MAX_TOTAL_EFFORT / 2);
        let results = Elimination::new(&mut terms, edges, style.spreads).run(self.linear, style.order, most);
        let Terms { sums: brackets, work, .. } = terms;
        self.graph.effort += work;
        let Some(results) = results else { return };
        for limit in [Size::ANY, self.ranges.limit] {
            let plan = Plan::new(self.graph, self.ranges, &brackets, known, &results, (style.eager, limit));
            self.graph.effort += plan.work;
            let price = Price::of(self.graph, self.ranges, MAX_OPERATIONS, |graph, ranges| plan.build(graph, ranges));
            if price.is_below(self.best.0) {
                self.best = (price, Some(plan));
            }
            // A limit rarely saves an operation.
            if price.excess == 0.0 || !(Price { excess: 0.0, ..price }).is_below(self.best.0) {
                break;
            }
        }
    }
}
