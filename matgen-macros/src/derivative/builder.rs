//! Makes a plan's nodes.

use super::pairs::Operand;
use super::plan::{Item, Plan};
use super::ranges::Ranges;
use super::terms::Ratio;
use crate::graph::{Graph, TooLarge, Value};

/// From this many divisions by one number on, its reciprocal is worth an operation.
const MIN_SHARED_DIVISIONS: usize = 3;

impl Plan {
    pub fn build(&self, graph: &mut Graph, ranges: &mut Ranges) -> Result<Vec<Value>, TooLarge> {
        let mut builder =
            Builder { items: &self.items, uses: self.uses(), built: vec![None; self.items.len()], graph, ranges };
        let results =
            self.results.iter().map(|result| result.map_or(Value::ZERO, |operand| builder.value(operand))).collect();
        graph.spend(0).map(|()| results)
    }
}

/// A value, or one over it.
#[derive(Clone, Copy)]
enum Built {
    Value(Value),
    Inverse(Value),
}

struct Builder<'a> {
    items: &'a [Item],
    uses: Vec<usize>,
    built: Vec<Option<Built>>,
    graph: &'a mut Graph,
    ranges: &'a mut Ranges,
}

impl Builder<'_> {
    fn value(&mut self, (item, is_negated): Operand) -> Value {
        let value = match self.item(item) {
            Built::Value(value) => value,
            Built::Inverse(divisor) => self.graph.shared_reciprocal(divisor),
        };
        self.built[item] = Some(Built::Value(value));
        value.negated_if(is_negated)
    }

    fn item(&mut self, item: usize) -> Built {
        if let Some(built) = self.built[item] {
            return built;
        }
        let built = match &self.items[item] {
            Item::Node(value) => Built::Value(*value),
            Item::Inverse(value) => Built::Inverse(*value),
            Item::Constant(Ratio(numerator, denominator)) => {
                let [numerator, denominator] = [numerator, denominator].map(|&part| self.graph.constant(part.into()));
                Built::Value(self.graph.div(numerator, denominator))
            }
            Item::Sum(terms) => {
                let terms: Vec<Value> = terms.iter().map(|&term| self.value(term)).collect();
                Built::Value(self.graph.sum(&terms))
            }
            &Item::Square(root) => self.product(&[(root, false); 2]),
            Item::Product(factors) => self.product(factors),
        };
        let built = match built {
            Built::Inverse(divisor) if self.uses[item] >= MIN_SHARED_DIVISIONS => {
                Built::Value(self.graph.shared_reciprocal(divisor))
            }
            _ => built,
        };
        self.built[item] = Some(built);
        built
    }

    fn product(&mut self, factors: &[Operand]) -> Built {
        let mut factors: Vec<usize> = factors.iter().map(|factor| factor.0).collect();
        factors.sort_by_key(|&factor| !matches!(self.items[factor], Item::Constant(_)));
        let built = |factor: usize| match self.item(factor) {
            Built::Value(value) => (value, false),
            Built::Inverse(value) => (value, true),
        };
        let factors: Vec<_> = factors.into_iter().map(built).collect();
        if !self.ranges.keeps_range(self.graph, &factors) {
            return Built::Value(self.ranges.product(self.graph, &factors));
        }
        let [numerator, denominator] = [false, true].map(|divides| {
            let part = factors.iter().filter(|it| it.1 == divides);
            part.fold(Value::ONE, |product, it| self.graph.mul(product, it.0))
        });
        if numerator == Value::ONE {
            Built::Inverse(denominator)
        } else {
            Built::Value(self.graph.div(numerator, denominator))
        }
    }
}
