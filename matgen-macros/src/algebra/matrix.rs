//! A matrix of graph values.

use super::blocks::{self, Set};
use crate::graph::Value;
use crate::tree::{Group, Tree};
use std::ops::Index;

#[derive(Clone, PartialEq)]
pub struct Matrix {
    pub rows: usize,
    pub columns: usize,
    entries: Vec<Value>,
}

impl Matrix {
    pub fn from_fn(rows: usize, columns: usize, mut entry: impl FnMut(usize, usize) -> Value) -> Self {
        let entries = (0..rows * columns).map(|k| entry(k / columns, k % columns)).collect();
        Self { rows, columns, entries }
    }

    pub fn from_column(entries: Vec<Value>) -> Self {
        Self { rows: entries.len(), columns: 1, entries }
    }

    pub fn identity(size: usize) -> Self {
        Self::from_fn(size, size, |i, j| if i == j { Value::ONE } else { Value::ZERO })
    }

    /// Reads a scalar as 1x1, a vector as a column, and rows of one length as they stand.
    pub fn from_tree(tree: &Tree<Value>) -> Option<Self> {
        let is_scalar = |tree: &Tree<Value>| matches!(tree, Tree::Leaf(_));
        let width = |row: &Tree<Value>| match row {
            Tree::Branch(Group::Array, items) if items.iter().all(is_scalar) => Some(items.len()),
            _ => None,
        };
        if is_scalar(tree) || width(tree).is_some() {
            return Some(Self::from_column(tree.leaves()));
        }
        let Tree::Branch(Group::Array, rows) = tree else {
            return None;
        };
        let columns = width(rows.first()?)?;
        rows.iter().all(|row| width(row) == Some(columns)).then(|| Self {
            rows: rows.len(),
            columns,
            entries: tree.leaves(),
        })
    }

    pub fn to_tree(&self) -> Tree<Value> {
        Tree::array((0..self.rows).map(|i| Tree::vector(self.row(i).iter().copied())))
    }

    pub fn to_vector(&self) -> Tree<Value> {
        Tree::vector(self.entries.iter().copied())
    }

    pub fn entries(&self) -> &[Value] {
        &self.entries
    }

    pub fn row(&self, i: usize) -> &[Value] {
        &self.entries[i * self.columns..][..self.columns]
    }

    pub fn column(&self, j: usize) -> Vec<Value> {
        (0..self.rows).map(|i| self[(i, j)]).collect()
    }

    pub fn diagonal(&self) -> Vec<Value> {
        (0..self.rows).map(|i| self[(i, i)]).collect()
    }

    pub fn map(&self, mut convert: impl FnMut(Value) -> Value) -> Self {
        Self::from_fn(self.rows, self.columns, |i, j| convert(self[(i, j)]))
    }

    pub fn transpose(&self) -> Self {
        Self::from_fn(self.columns, self.rows, |i, j| self[(j, i)])
    }

    /// For each row, the columns where it is not zero.
    pub fn pattern(&self) -> Vec<Set> {
        let occupied = |i| (0..self.columns).filter(|&j| !self[(i, j)].is_zero()).map(|j| 1 << j).sum::<Set>();
        (0..self.rows).map(occupied).collect()
    }

    pub fn has_zeros(&self) -> bool {
        self.entries.iter().any(|entry| entry.is_zero())
    }

    pub fn is_singular_by_zeros(&self) -> bool {
        let all = blocks::first(self.rows);
        blocks::split(&self.pattern(), all, all).is_none()
    }

    pub fn without(&self, row: usize, column: usize) -> Self {
        Self::from_fn(self.rows - 1, self.columns - 1, |i, j| {
            self[(i + usize::from(i >= row), j + usize::from(j >= column))]
        })
    }
}

impl Index<(usize, usize)> for Matrix {
    type Output = Value;

    fn index(&self, (row, column): (usize, usize)) -> &Value {
        &self.entries[row * self.columns + column]
    }
}
