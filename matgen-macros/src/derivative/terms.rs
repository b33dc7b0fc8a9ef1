//! Slopes in a form where like terms collect: a coefficient times powers of nodes and of sums.

use super::fingerprint::{Fingerprint, Summaries};
use super::known::{self, Sums};
use crate::graph::Graph;
use std::collections::HashMap;

/// A node of the graph, or from `FIRST_SUM` on a sum of terms.
pub type Factor = usize;

const FIRST_SUM: Factor = 1 << 30;

/// The most factors in one term. A longer product keeps a part whole, so that a chain of them stays linear.
const MAX_DEGREE: u32 = 12;

/// The largest constant that a sum is recognised to be.
const MAX_RECOGNISED: i64 = 64;

/// In lowest terms, with a positive denominator.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Ratio(pub i64, pub i64);

fn gcd(a: i64, b: i64) -> i64 {
    if b == 0 { a.abs() } else { gcd(b, a % b) }
}

impl Ratio {
    const ONE: Self = Self(1, 1);

    fn new(numerator: i64, denominator: i64) -> Self {
        let divisor = gcd(numerator, denominator) * denominator.signum();
        Self(numerator / divisor, denominator / divisor)
    }

    fn within(self, limit: i64) -> Option<Self> {
        (self.0.abs() <= limit && self.1 <= limit).then_some(self)
    }

    pub fn is_unit(self) -> bool {
        self.0.abs() == 1 && self.1 == 1
    }

    pub fn is_negative(self) -> bool {
        self.0 < 0
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Term {
    pub coefficient: Ratio,
    /// In the order of the factors. No exponent is zero.
    pub powers: Vec<(Factor, i32)>,
}

impl Term {
    pub const ONE: Self = Self { coefficient: Ratio::ONE, powers: Vec::new() };

    pub fn of(factor: Factor) -> Self {
        Self { coefficient: Ratio::ONE, powers: vec![(factor, 1)] }
    }

    pub fn constant(numerator: i64, denominator: i64) -> Self {
        Self { coefficient: Ratio::new(numerator, denominator), powers: Vec::new() }
    }

    pub fn negated_if(mut self, condition: bool) -> Self {
        self.coefficient.0 *= if condition { -1 } else { 1 };
        self
    }

    pub fn inverse(&self) -> Self {
        let powers = self.powers.iter().map(|&(factor, exponent)| (factor, -exponent)).collect();
        Self { coefficient: Ratio::new(self.coefficient.1, self.coefficient.0), powers }
    }

    pub fn degree(&self) -> u32 {
        self.powers.iter().map(|(_, exponent)| exponent.unsigned_abs()).sum()
    }

    /// Its factors, with a coefficient as one more.
    pub fn size(&self) -> u32 {
        self.degree() + u32::from(!self.coefficient.is_unit())
    }

    /// Zero only for a lone factor with no coefficient.
    fn weight(&self) -> u32 {
        self.degree().saturating_sub(1) + u32::from(!self.coefficient.is_unit())
    }

    pub fn exponent(&self, factor: Factor) -> i32 {
        self.powers.iter().find(|power| power.0 == factor).map_or(0, |power| power.1)
    }

    /// `None` if the coefficient would pass `limit`.
    pub fn times(&self, other: &Self, limit: i64) -> Option<Self> {
        let (Ratio(a, b), Ratio(c, d), mut powers) = (self.coefficient, other.coefficient, self.powers.clone());
        for &(factor, exponent) in &other.powers {
            match powers.iter().position(|power| power.0 >= factor) {
                Some(at) if powers[at] == (factor, -exponent) => _ = powers.remove(at),
                Some(at) if powers[at].0 == factor => powers[at].1 += exponent,
                at => powers.insert(at.unwrap_or(powers.len()), (factor, exponent)),
            }
        }
        Some(Self { coefficient: Ratio::new(a * c, b * d).within(limit)?, powers })
    }
}

/// What is taken out of a sum if its terms have it in common.
#[derive(Clone, Copy, PartialEq)]
pub enum Pull {
    Nothing,
    Constants,
    Factors,
}

struct Sum {
    terms: Vec<Term>,
    fingerprint: Fingerprint,
    unknowns: u64,
}

/// The terms of each factor that is a sum.
pub struct Brackets(Vec<Sum>);

impl Brackets {
    pub fn inside(&self, factor: Factor) -> Option<&[Term]> {
        Some(&self.0[factor.checked_sub(FIRST_SUM)?].terms)
    }
}

/// The sums of one elimination.
pub struct Terms<'a> {
    graph: &'a Graph,
    summaries: &'a mut Summaries,
    free_sums: &'a Sums,
    pull: Pull,
    limit: i64,
    pub sums: Brackets,
    by_fingerprint: HashMap<Fingerprint, Term>,
    inverses: HashMap<Fingerprint, Fingerprint>,
    pub work: usize,
}

impl<'a> Terms<'a> {
    pub fn new(graph: &'a Graph, summaries: &'a mut Summaries, free_sums: &'a Sums, pull: Pull) -> Self {
        let (sums, (by_fingerprint, inverses)) = (Brackets(Vec::new()), Default::default());
        Self { graph, summaries, free_sums, pull, limit: known::limit(graph), sums, by_fingerprint, inverses, work: 0 }
    }

    pub fn product(&mut self, a: &Term, b: &Term) -> Term {
        self.work += 1;
        if let Some(product) = a.times(b, self.limit).filter(|it| it.degree() <= MAX_DEGREE) {
            return product;
        }
        let (long, short) = if a.weight() >= b.weight() { (a, b) } else { (b, a) };
        let whole = self.sum_of(vec![long.clone()]);
        self.product(&whole, short)
    }

    /// If the term has just one factor that is a sum, that sum's terms times the rest.
    pub fn spread(&self, term: &Term, most: usize) -> Option<Vec<Term>> {
        let (&(last, 1), rest) = term.powers.split_last()? else {
            return None;
        };
        let is_only = rest.last().is_none_or(|power| power.0 < FIRST_SUM);
        let inside = self.sums.inside(last).filter(|terms| is_only && (2..=most).contains(&terms.len()))?;
        let rest = Term { coefficient: term.coefficient, powers: rest.to_vec() };
        inside.iter().map(|inner| inner.times(&rest, self.limit).filter(|it| it.degree() <= MAX_DEGREE)).collect()
    }

    /// The sum as one term, or `None` if it is zero.
    pub fn sum(&mut self, terms: Vec<Term>) -> Option<Term> {
        let mut terms = self.collect(terms);
        if terms.len() <= 1 {
            return terms.pop();
        }
        self.work += 3 * terms.len();
        let common = common_factor(&terms);
        if let Some(rest) = self.divided(&terms, &common) {
            let (fingerprint, unknowns) = self.summarise(&rest);
            let (key, is_opposite) = fingerprint.unsigned();
            // A node with more unknowns may have cancelled them, and lost digits.
            let free = self.free_sums.get(&key).filter(|(_, theirs)| theirs & !unknowns == 0);
            let known = match fingerprint.integer() {
                0 => return None,
                constant if constant.abs() <= MAX_RECOGNISED => Some(Term::constant(constant, 1)),
                _ => free.map(|(value, _)| Term::of(value.node).negated_if(value.negated != is_opposite)),
            };
            if let Some(known) = known {
                return Some(self.product(&common, &known));
            }
        }
        let shared = |&(factor, least): &(Factor, i32)| {
            let most = terms.iter().map(|term| term.exponent(factor)).max()?;
            (least > 0 || most < 0).then_some((factor, if least > 0 { least } else { most }))
        };
        let powers = common.powers.iter().filter(|_| self.pull == Pull::Factors).filter_map(shared).collect();
        let pulled =
            Term { coefficient: if self.pull == Pull::Nothing { Ratio::ONE } else { common.coefficient }, powers };
        let (pulled, rest) = self.divided(&terms, &pulled).map_or((Term::ONE, terms), |rest| (pulled, rest));
        let rest = self.sum_of(rest);
        Some(self.product(&pulled, &rest))
    }

    fn collect(&self, mut terms: Vec<Term>) -> Vec<Term> {
        if terms.len() > 1 {
            terms.sort_by(|a, b| a.powers.cmp(&b.powers));
            terms.dedup_by(|term, kept| {
                let (Ratio(a, b), Ratio(c, d)) = (term.coefficient, kept.coefficient);
                let sum = Ratio::new(a * d + b * c, b * d).within(self.limit).filter(|_| term.powers == kept.powers);
                sum.map(|sum| kept.coefficient = sum).is_some()
            });
            terms.retain(|term| term.coefficient.0 != 0);
        }
        terms
    }

    fn divided(&self, terms: &[Term], divisor: &Term) -> Option<Vec<Term>> {
        let inverse = divisor.inverse();
        terms.iter().map(|term| term.times(&inverse, self.limit)).collect()
    }

    /// The factor that stands for these terms, or for an earlier sum that equals them.
    fn sum_of(&mut self, terms: Vec<Term>) -> Term {
        let (key, is_opposite) = self.summarise(&terms).0.unsigned();
        let known = self.by_fingerprint.get(&key).cloned();
        let term = known.unwrap_or_else(|| self.add_sum(terms).negated_if(is_opposite));
        self.by_fingerprint.insert(key, term.clone());
        term.negated_if(is_opposite)
    }

    fn add_sum(&mut self, terms: Vec<Term>) -> Term {
        let (fingerprint, unknowns) = self.summarise(&terms);
        self.sums.0.push(Sum { terms, fingerprint, unknowns });
        Term::of(FIRST_SUM + self.sums.0.len() - 1)
    }

    fn summarise(&mut self, terms: &[Term]) -> (Fingerprint, u64) {
        let (mut total, mut all) = (Fingerprint::ZERO, 0);
        for Term { coefficient: Ratio(numerator, denominator), powers } in terms {
            let mut product =
                Fingerprint::of((*numerator).into()) * self.inverse(Fingerprint::of((*denominator).into()));
            for &(factor, exponent) in powers {
                let (base, unknowns) = match factor.checked_sub(FIRST_SUM) {
                    Some(index) => (self.sums.0[index].fingerprint, self.sums.0[index].unknowns),
                    None => {
                        let summary = self.summaries.of(self.graph, factor);
                        (summary.fingerprint, summary.unknowns)
                    }
                };
                let base = if exponent < 0 { self.inverse(base) } else { base };
                (product, all) = ((0..exponent.abs()).fold(product, |product, _| product * base), all | unknowns);
            }
            total = total + product;
        }
        (total, all)
    }

    fn inverse(&mut self, value: Fingerprint) -> Fingerprint {
        if value == Fingerprint::ONE { value } else { *self.inverses.entry(value).or_insert_with(|| value.inverse()) }
    }
}

/// What leaves the terms with no common factor, and with nothing to divide by.
fn common_factor(terms: &[Term]) -> Term {
    let part = |part: fn(Ratio) -> i64| terms.iter().fold(0, |divisor, term| gcd(divisor, part(term.coefficient)));
    let divisors = terms.iter().flat_map(|term| &term.powers).filter(|power| power.1 < 0);
    let mut factors: Vec<Factor> = terms[0].powers.iter().chain(divisors).map(|power| power.0).collect();
    factors.sort_unstable();
    factors.dedup();
    let least =
        |factor: Factor| Some((factor, terms.iter().map(|term| term.exponent(factor)).min().filter(|&it| it != 0)?));
    Term {
        coefficient: Ratio(part(|it| it.0), part(|it| it.1)),
        powers: factors.into_iter().filter_map(least).collect(),
    }
}
