//! Turns terms into few operations: it uses the products that the graph has, shares common pairs, and
//! takes common factors out of sums.

use super::known::{self, Known};
use super::pairs::{Operand, Pairs, Sharing};
use super::ranges::Ranges;
use super::sizes::Size;
use super::terms::{Brackets, Factor, Ratio, Term};
use crate::graph::{Graph, Value};
use std::collections::HashMap;

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Item {
    Node(Value),
    Constant(Ratio),
    /// One over a node.
    Inverse(Value),
    Square(usize),
    Product(Vec<Operand>),
    Sum(Vec<Operand>),
}

#[derive(Default)]
pub struct Plan {
    pub items: Vec<Item>,
    sizes: Vec<Size>,
    /// How far an item may go.
    limit: Size,
    pub results: Vec<Option<Operand>>,
    pub work: usize,
}

struct Reader<'a> {
    graph: &'a Graph,
    ranges: &'a mut Ranges,
    brackets: &'a Brackets,
    known: &'a Known,
    limit: i64,
    plan: Plan,
    leaves: HashMap<Item, usize>,
    products: HashMap<Term, Operand>,
    sums: HashMap<Factor, usize>,
}

impl Reader<'_> {
    fn leaf(&mut self, item: Item) -> usize {
        *self.leaves.entry(item).or_insert_with_key(|item| {
            let leaf = self.plan.push(item.clone());
            match *item {
                Item::Node(value) => self.plan.sizes[leaf] = self.ranges.size(self.graph, value),
                Item::Inverse(value) => self.plan.sizes[leaf] = -self.ranges.size(self.graph, value),
                _ => {}
            }
            leaf
        })
    }

    fn term(&mut self, term: &Term) -> Operand {
        let is_negative = term.coefficient.is_negative();
        let term = term.clone().negated_if(is_negative);
        let (item, is_negated) = self.products.get(&term).copied().unwrap_or_else(|| {
            let product = self.product(term.clone());
            self.products.insert(term, product);
            product
        });
        (item, is_negated != is_negative)
    }

    fn product(&mut self, mut term: Term) -> Operand {
        let mut factors = Vec::new();
        self.plan.work += 4;
        while let Some((rest, value)) = self.largest_known(&term) {
            factors.push(self.leaf(Item::Node(Value::of(value.node))));
            term = rest.negated_if(value.negated);
        }
        match Ratio(term.coefficient.0.abs(), term.coefficient.1) {
            Ratio(1, 1) if !factors.is_empty() || !term.powers.is_empty() => {}
            // Squares make twos and fours side by side.
            Ratio(4, 1) => factors.extend([self.leaf(Item::Constant(Ratio(2, 1))); 2]),
            coefficient => factors.push(self.leaf(Item::Constant(coefficient))),
        }
        let mut is_negated = term.coefficient.is_negative();
        for &(factor, exponent) in &term.powers {
            let reciprocal = self.known.reciprocals.get(&factor).filter(|_| exponent < 0);
            is_negated ^= reciprocal.is_some_and(|value| value.negated) && exponent % 2 != 0;
            let item = match (self.brackets.inside(factor), reciprocal) {
                (Some(terms), _) => self.sum(factor, terms),
                (_, Some(value)) => self.leaf(Item::Node(Value::of(value.node))),
                _ if exponent < 0 => self.leaf(Item::Inverse(Value::of(factor))),
                _ => self.leaf(Item::Node(Value::of(factor))),
            };
            let mut count = exponent.unsigned_abs() as usize;
            // One division by a square does for two.
            let may_square = || (self.plan.sizes[item] * 2.0).is_within(self.plan.limit);
            if count > 1 && matches!(self.plan.items[item], Item::Inverse(_)) && may_square() {
                factors.push(self.leaf(Item::Square(item)));
                count -= 2;
            }
            factors.extend(vec![item; count]);
        }
        let item = match factors[..] {
            [only] => only,
            _ => self.plan.push(Item::Product(factors.into_iter().map(|item| (item, false)).collect())),
        };
        (item, is_negated)
    }

    fn sum(&mut self, factor: Factor, terms: &[Term]) -> usize {
        self.sums.get(&factor).copied().unwrap_or_else(|| {
            let sum = Item::Sum(terms.iter().map(|term| self.term(term)).collect());
            let item = self.plan.push(sum);
            self.sums.insert(factor, item);
            item
        })
    }

    /// The product of the graph's that saves the most of `term`, and what is left beside it.
    fn largest_known(&mut self, term: &Term) -> Option<(Term, Value)> {
        let is_within = |&(factor, exponent): &(Factor, i32)| term.exponent(factor) / exponent >= 1;
        let candidates = term.powers.iter().filter_map(|(factor, _)| self.known.products.get(factor)).flatten();
        let mut best: Option<(Term, Value)> = None;
        for (product, value) in candidates.take_while(|_| term.size() > 1) {
            self.plan.work += 1;
            let rest =
                product.powers.iter().all(is_within).then(|| term.times(&product.inverse(), self.limit)).flatten();
            let to_beat = best.as_ref().map_or(term.size() - 1, |(rest, _)| rest.size());
            // An integer has no fractions, so the coefficient must divide.
            let fits = |rest: &Term| rest.coefficient.1 == 1 || term.coefficient.1 != 1 || product.coefficient.1 != 1;
            let rest = rest.filter(|rest| rest.size() < to_beat && fits(rest));
            let rest = rest.filter(|_| self.ranges.size(self.graph, *value).is_within(self.plan.limit));
            best = rest.map(|rest| (rest, *value)).or(best);
        }
        best
    }
}

impl Plan {
    /// The `eager` pairs are shared before factors leave their sums. No item that it chooses to make goes beyond `limit`.
    pub fn new(
        graph: &Graph,
        ranges: &mut Ranges,
        brackets: &Brackets,
        known: &Known,
        results: &[Option<Term>],
        (eager, limit): (&[Sharing], Size),
    ) -> Self {
        let (plan, (leaves, products, sums)) = (Self { limit, ..Self::default() }, Default::default());
        let mut reader =
            Reader { graph, ranges, brackets, known, limit: known::limit(graph), plan, leaves, products, sums };
        let results: Vec<_> = results.iter().map(|result| Some(reader.term(result.as_ref()?))).collect();
        // What is out of range only where every result is does no harm.
        let nearest = results.iter().flatten().map(|it| reader.plan.sizes[it.0].distance()).reduce(Size::smaller);
        let mut plan = Self { results, limit: limit.larger(nearest.unwrap_or_default()), ..reader.plan };
        eager.iter().for_each(|&sharing| plan.share_pairs(true, sharing));
        plan.factor_sums();
        plan.share_pairs(true, Sharing::Among(2));
        plan.share_pairs(false, Sharing::Among(2));
        plan
    }

    fn push(&mut self, item: Item) -> usize {
        self.sizes.push(match &item {
            &Item::Square(root) => self.sizes[root] * 2.0,
            Item::Product(factors) => factors.iter().fold(Size::UNIT, |size, it| size + self.sizes[it.0]),
            Item::Sum(terms) => self.size_of_sum(terms.iter().map(|it| it.0)),
            _ => Size::UNIT,
        });
        self.items.push(item);
        self.items.len() - 1
    }

    fn size_of_sum(&self, terms: impl Iterator<Item = usize>) -> Size {
        terms.map(|term| self.sizes[term]).reduce(Size::larger).unwrap_or_default()
    }

    fn operands(&mut self, of_products: bool) -> impl Iterator<Item = &mut Vec<Operand>> {
        self.items.iter_mut().filter_map(move |item| match item {
            Item::Product(operands) if of_products => Some(operands),
            Item::Sum(operands) if !of_products => Some(operands),
            _ => None,
        })
    }

    fn share_pairs(&mut self, of_products: bool, sharing: Sharing) {
        self.skip_aliases();
        let is_constant: Vec<bool> = self.items.iter().map(|item| matches!(item, Item::Constant(_))).collect();
        let mut lists: Vec<Vec<Operand>> = self.operands(of_products).map(std::mem::take).collect();
        lists.iter_mut().for_each(|list| list.sort_unstable());
        let is_costly = |a: usize, b: usize| b >= is_constant.len() || !(is_constant[a] && is_constant[b]);
        let mut pairs =
            Pairs { lists, is_costly, sizes: of_products.then(|| (self.sizes.clone(), self.limit)), work: 0 };
        let shared = pairs.share(sharing, self.items.len());
        self.work += pairs.work + self.items.len();
        self.operands(of_products).zip(pairs.lists).for_each(|(operands, list)| *operands = list);
        shared
            .into_iter()
            .for_each(|pair| _ = self.push(if of_products { Item::Product } else { Item::Sum }(pair.into())));
    }

    /// Puts a product's operand in its place, where it has only one.
    fn skip_aliases(&mut self) {
        let alias = |item: &Item| {
            if let Item::Product(only) = item
                && only.len() == 1
            {
                Some(only[0].0)
            } else {
                None
            }
        };
        let aliases: Vec<Option<usize>> = self.items.iter().map(alias).collect();
        for of_products in [true, false] {
            for (item, _) in self.operands(of_products).flatten() {
                *item = aliases[*item].unwrap_or(*item);
            }
        }
    }

    /// How often each item is an operand or a result.
    pub fn uses(&self) -> Vec<usize> {
        let mut uses = vec![0; self.items.len()];
        let mut waiting: Vec<Operand> = self.results.iter().flatten().copied().collect();
        while let Some((item, _)) = waiting.pop() {
            uses[item] += 1;
            match (uses[item], &self.items[item]) {
                (1, Item::Product(operands) | Item::Sum(operands)) => waiting.extend(operands),
                (1, &Item::Square(root)) => waiting.push((root, false)),
                _ => {}
            }
        }
        uses
    }

    /// `a x + a y` becomes `a (x + y)`, where nothing else uses the two products.
    fn factor_sums(&mut self) {
        self.skip_aliases();
        let (uses, mut next) = (self.uses(), 0);
        while next < self.items.len() {
            let Item::Sum(terms) = self.items[next].clone() else {
                next += 1;
                continue;
            };
            let mut factors: Vec<(usize, usize)> = Vec::new();
            for &(term, _) in terms.iter().filter(|(term, _)| uses.get(*term).is_none_or(|&count| count == 1)) {
                if let Item::Product(operands) = &self.items[term]
                    && operands.len() > 1
                {
                    factors.extend(operands.iter().map(|&(factor, _)| (factor, term)));
                }
            }
            self.work += factors.len();
            factors.sort_unstable();
            factors.dedup();
            let keeps_range = |common: &&[(usize, usize)]| {
                let whole = self.size_of_sum(common.iter().map(|it| it.1));
                (whole - self.sizes[common[0].0]).is_within(self.limit.larger(whole.distance()))
            };
            let candidates = factors.chunk_by(|a, b| a.0 == b.0).filter(|it| it.len() > 1);
            let Some(common) = candidates.filter(keeps_range).max_by_key(|it| it.len()) else {
                next += 1;
                continue;
            };
            for &(factor, term) in common {
                if let Item::Product(operands) = &mut self.items[term] {
                    operands.iter().position(|operand| operand.0 == factor).map(|at| operands.remove(at));
                    self.sizes[term] = self.sizes[term] - self.sizes[factor];
                }
            }
            let (inner, mut outer): (Vec<_>, Vec<_>) =
                terms.into_iter().partition(|term| common.iter().any(|it| it.1 == term.0));
            let inner = self.push(Item::Sum(inner));
            outer.push((self.push(Item::Product(vec![(common[0].0, false), (inner, false)])), false));
            self.items[next] = Item::Sum(outer);
        }
    }
}
