//! Minors by Laplace expansion, each computed once.
//!
//! In a dense matrix the minors of the top rows grow downwards and those of the bottom rows grow
//! upwards, a row at a time. A cofactor joins the two families across its deleted row, so all N²
//! cofactors cost about three determinants.

use super::blocks::{self, Set, first, is_odd, members};
use super::{Matrix, Structure};
use crate::graph::{Graph, TooLarge, Value};
use std::collections::HashMap;

pub struct Minors<'a> {
    graph: &'a mut Graph,
    matrix: &'a Matrix,
    pattern: Vec<Set>,
    known: HashMap<(Set, Set), Value>,
    signed: bool,
    symmetric: bool,
    sparse: bool,
}

impl<'a> Minors<'a> {
    pub fn new(graph: &'a mut Graph, matrix: &'a Matrix) -> Self {
        let pattern = matrix.pattern();
        let size = matrix.rows;
        let entries: u32 = pattern.iter().map(|row| (row & first(size)).count_ones()).sum();
        Self {
            graph,
            matrix,
            pattern,
            known: HashMap::new(),
            signed: true,
            symmetric: Structure::Symmetric.holds(matrix),
            sparse: 3 * entries as usize <= 2 * size * size,
        }
    }

    /// The same expansion with every sign positive, which gives permanents.
    pub fn unsigned(self) -> Self {
        Self { signed: false, ..self }
    }

    /// On packed lanes: records that a minor is `value` with its lanes swapped.
    pub fn assume_swapped(&mut self, rows: Set, columns: Set, value: Value, mask: usize) {
        self.known.insert((rows, columns), self.graph.swap(value, mask));
    }

    pub fn determinant(&mut self) -> Result<Value, TooLarge> {
        let all = first(self.matrix.rows);
        self.minor(all, all)
    }

    pub fn cofactor(&mut self, row: usize, column: usize) -> Result<Value, TooLarge> {
        let all = first(self.matrix.rows);
        let minor = self.minor(all & !(1 << row), all & !(1 << column))?;
        Ok(minor.negated_if(self.signed && (row + column) % 2 == 1))
    }

    pub fn minor(&mut self, rows: Set, columns: Set) -> Result<Value, TooLarge> {
        match rows.count_ones() {
            0 => return Ok(Value::ONE),
            1 => {
                let position = (rows.trailing_zeros() as usize, columns.trailing_zeros() as usize);
                return Ok(self.matrix[position]);
            }
            _ => self.graph.spend(1)?,
        }
        if let Some(&known) = self.known.get(&(rows, columns)) {
            return Ok(known);
        }
        let value = if self.sparse {
            self.by_blocks(rows, columns)?
        } else {
            self.laplace(self.dense_part(rows), rows, columns)?
        };
        self.known.insert((rows, columns), value);
        if self.symmetric {
            self.known.insert((columns, rows), value);
        }
        let (whole, signed) = (first(self.matrix.rows), self.signed);
        self.graph.name(value, || match (signed, rows == whole && columns == whole) {
            (true, true) => "det".into(),
            (true, false) => format!("m{}_{}", digits(rows), digits(columns)),
            (false, _) => format!("p{}_{}", digits(rows), digits(columns)),
        });
        Ok(value)
    }

    /// The rows to expand along, chosen so that both they and the rest are shared.
    fn dense_part(&self, rows: Set) -> Set {
        let top_row = rows & rows.wrapping_neg();
        let above_gap = rows & !rows.wrapping_add(top_row);
        let below_gap = rows & !above_gap;
        if below_gap != 0 {
            if above_gap.count_ones() <= below_gap.count_ones() { above_gap } else { below_gap }
        } else if rows >> (self.matrix.rows - 1) != 0 {
            top_row
        } else {
            1 << rows.ilog2()
        }
    }

    fn by_blocks(&mut self, rows: Set, columns: Set) -> Result<Value, TooLarge> {
        self.graph.spend(2 * rows.count_ones() as usize)?;
        let Some(blocks) = blocks::split(&self.pattern, rows, columns) else {
            return Ok(Value::ZERO);
        };
        if blocks.len() == 1 {
            let entries = |&row: &usize| (self.pattern[row] & columns).count_ones();
            let sparsest = members(rows).into_iter().min_by_key(entries).unwrap_or_default();
            return self.laplace(1 << sparsest, rows, columns);
        }
        let (mut product, mut rows, mut columns) = (Value::ONE, rows, columns);
        for (block_rows, block_columns) in blocks {
            let block = self.signed_minor(block_rows, block_columns, rows, columns)?;
            product = self.graph.mul(product, block);
            rows &= !block_rows;
            columns &= !block_columns;
        }
        Ok(product)
    }

    /// A minor with the sign that it carries in the expansion of a larger one.
    fn signed_minor(
        &mut self,
        rows: Set,
        columns: Set,
        outer_rows: Set,
        outer_columns: Set,
    ) -> Result<Value, TooLarge> {
        let odd = is_odd(rows, outer_rows) != is_odd(columns, outer_columns);
        Ok(self.minor(rows, columns)?.negated_if(self.signed && odd))
    }

    fn laplace(&mut self, part: Set, rows: Set, columns: Set) -> Result<Value, TooLarge> {
        let occupied = members(part).into_iter().fold(0, |set, row| set | self.pattern[row]);
        let mut choices = Vec::new();
        self.choose(part.count_ones(), columns & occupied, 0, &mut choices)?;
        // Packed lanes meet a cofactor's terms in this order, so scalar code rounds as they do.
        let deleted = columns.trailing_ones();
        if (deleted as usize) < self.matrix.rows {
            choices.sort_by_key(|chosen| chosen.trailing_zeros() ^ deleted);
        }
        let mut terms = Vec::new();
        for chosen in choices {
            let factor = self.signed_minor(part, chosen, rows, columns)?;
            if !factor.is_zero() {
                let rest = self.minor(rows & !part, columns & !chosen)?;
                terms.push(self.graph.mul(factor, rest));
            }
        }
        Ok(self.graph.sum(&terms))
    }

    fn choose(&mut self, count: u32, mut from: Set, chosen: Set, choices: &mut Vec<Set>) -> Result<(), TooLarge> {
        if count == 0 {
            choices.push(chosen);
            return self.graph.spend(1);
        }
        while from.count_ones() >= count {
            let next = from & from.wrapping_neg();
            from &= !next;
            self.choose(count - 1, from, chosen | next, choices)?;
        }
        Ok(())
    }
}

fn digits(set: Set) -> String {
    let digit = |member| char::from_digit(member as u32, 36).unwrap_or('z');
    members(set).into_iter().map(digit).collect()
}
