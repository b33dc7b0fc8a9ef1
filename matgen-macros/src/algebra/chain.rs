//! The cheapest order in which to multiply a chain of factors.

use super::Matrix;
use super::blocks::{Set, members};
use crate::graph::Value;

/// Ordering takes the cube of the length.
pub const MAX_LENGTH: usize = 12;

/// A factor by its number, or the product of two parts.
pub enum Order {
    Factor(usize),
    Product(Box<Order>, Box<Order>),
}

/// Where a factor's entries are not zero, and where they are not ±1 either. `None` is a scalar.
type Pattern = Option<Vec<(Set, Set)>>;

fn pattern(m: &Matrix) -> Vec<(Set, Set)> {
    let costly = m.map(|entry| if entry.node == Value::ONE.node { Value::ZERO } else { entry });
    m.pattern().into_iter().zip(costly.pattern()).collect()
}

/// The product's pattern, and its number of operations.
fn multiply(a: &Pattern, b: &Pattern) -> (Pattern, u32) {
    match (a, b) {
        (None, None) => (None, 1),
        (Some(m), None) | (None, Some(m)) => (
            Some(m.iter().map(|&(row, _)| (row, row)).collect()),
            m.iter().map(|(_, costly)| costly.count_ones()).sum(),
        ),
        (Some(a), Some(b)) => {
            let mut cost = 0;
            let row = |&(entries, costly): &(Set, Set)| {
                let mut row: Set = 0;
                for k in members(entries) {
                    cost += (row & b[k].0).count_ones() + if costly >> k & 1 == 1 { b[k].1.count_ones() } else { 0 };
                    row |= b[k].0;
                }
                (row, row)
            };
            (Some(a.iter().map(row).collect()), cost)
        }
    }
}

/// `None` stands for a scalar. Among equals it multiplies from the left, as Rust does.
pub fn order(factors: &[Option<&Matrix>]) -> Order {
    let count = factors.len();
    // For each run from `start` to `end`: its pattern, its cost, and where its right part begins.
    let mut best: Vec<Vec<(Pattern, u32, usize)>> =
        factors.iter().map(|&it| vec![(it.map(pattern), 0, 0); count]).collect();
    for (start, end) in (1..count).flat_map(|length| (0..count - length).map(move |start| (start, start + length))) {
        let split = |at: usize| {
            let (left, right) = (&best[start][at - 1], &best[at][end]);
            let (pattern, cost) = multiply(&left.0, &right.0);
            (pattern, left.1 + right.1 + cost, at)
        };
        best[start][end] = (start + 1..=end).rev().map(split).min_by_key(|(_, cost, _)| *cost).unwrap_or_default();
    }
    fn read(best: &[Vec<(Pattern, u32, usize)>], start: usize, end: usize) -> Order {
        match best[start][end].2 {
            _ if start == end => Order::Factor(start),
            at => Order::Product(Box::new(read(best, start, at - 1)), Box::new(read(best, at, end))),
        }
    }
    read(&best, 0, count - 1)
}
