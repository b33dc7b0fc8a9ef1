//! The cold path: elimination with pivots that do not depend on units, a certificate that the
//! matrix is not close to singular, and one step of refinement.

use super::extended::Extended;
use super::matching::{self, Slot};
use crate::Scalar;
use crate::routines::Generic;
use core::ops::{Index, IndexMut, Range};
use num_traits::{Inv, Zero};

/// A square array whose size is not in its type.
pub struct Grid<'a, T> {
    size: usize,
    pub entries: &'a mut [T],
}

impl<'a, T> Grid<'a, T> {
    pub fn new<const N: usize>(array: &'a mut [[T; N]; N]) -> Self {
        Self { size: N, entries: array.as_flattened_mut() }
    }

    /// Brings entry (row, column) to (k, k).
    fn swap(&mut self, k: usize, row: usize, column: usize) {
        let size = self.size;
        (0..size).for_each(|j| self.entries.swap(k * size + j, row * size + j));
        (0..size).for_each(|i| self.entries.swap(i * size + k, i * size + column));
    }
}

impl<T> Index<(usize, usize)> for Grid<'_, T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, (row, column): (usize, usize)) -> &T {
        &self.entries[row * self.size + column]
    }
}

impl<T> IndexMut<(usize, usize)> for Grid<'_, T> {
    #[inline(always)]
    fn index_mut(&mut self, (row, column): (usize, usize)) -> &mut T {
        &mut self.entries[row * self.size + column]
    }
}

/// What moves with a row (side 0) and a column (side 1) when they are swapped.
#[derive(Clone, Copy, Default)]
pub struct Line {
    origin: [usize; 2],
    /// From the pairing of the whole matrix.
    potential: [i64; 2],
}

/// `matrix` holds the matrix at the start, and its inverse at the end.
pub struct Workspace<'a, T> {
    pub matrix: Grid<'a, T>,
    pub factors: Grid<'a, T>,
    pub inverse: Grid<'a, T>,
    pub sizes: Grid<'a, Extended>,
    pub lines: &'a mut [Line],
    pub matching: &'a mut [Slot],
}

/// `size` gives a magnitude, and `epsilon` is that of the type in which the entries were given.
pub fn invert<T: Scalar>(work: &mut Workspace<'_, T>, size: impl Fn(&T) -> Extended, epsilon: f64) -> Option<()> {
    if work.matrix.entries.iter().any(|entry| size(entry).is_nan()) {
        return None;
    }
    work.factors.entries.clone_from_slice(work.matrix.entries);
    work.factor(&size)?;
    work.solve_rows();
    work.measure_residual(&size, epsilon);
    has_small_spectral_radius(&mut work.sizes).then(|| work.refine())
}

/// Row `i` of `a` times column `j` of `b`, over part of their length.
#[inline(always)]
fn dot<T: Scalar>(a: &Grid<'_, T>, i: usize, b: &Grid<'_, T>, j: usize, part: Range<usize>) -> T {
    part.fold(T::zero(), |sum, k| sum + a[(i, k)].clone() * b[(k, j)].clone())
}

fn identity<T: Scalar>(i: usize, j: usize) -> T {
    if i == j { T::one() } else { T::zero() }
}

impl<T: Scalar> Workspace<'_, T> {
    /// LU factors, with each pivot's reciprocal on the diagonal.
    ///
    /// Each pivot is from the best pairing of what is left. That is full pivoting in the best
    /// scaling for that step, and it never fills in a block of zeros. Of the paired entries it
    /// takes the one that has grown most, which holds growth down.
    fn factor(&mut self, size: &impl Fn(&T) -> Extended) -> Option<()> {
        let n = self.matrix.size;
        for k in 0..n {
            let (factors, slots) = (&self.factors, &mut self.matching[k..]);
            let weight = |i: usize, j: usize| size(&factors[(k + i, k + j)]).logarithm();
            matching::pair(slots, weight)?;
            if k == 0 {
                for (i, slot) in slots.iter().enumerate() {
                    self.lines[i] = Line { origin: [i; 2], potential: [slot.row_potential, slot.column_potential] };
                }
            }
            let lines = &self.lines[k..];
            let growth = |&(i, j): &(usize, usize)| Some(weight(i, j)? - lines[i].potential[0] - lines[j].potential[1]);
            let (i, j) = slots.iter().enumerate().filter_map(|(j, slot)| Some((slot.row?, j))).max_by_key(growth)?;
            self.swap(k, [k + i, k + j]);

            let factors = &mut self.factors;
            factors[(k, k)] = Generic::reciprocal(&factors[(k, k)]);
            for i in k + 1..n {
                let multiplier = factors[(i, k)].clone() * factors[(k, k)].clone();
                for j in k + 1..n {
                    factors[(i, j)] = factors[(i, j)].clone() - multiplier.clone() * factors[(k, j)].clone();
                }
                factors[(i, k)] = multiplier;
            }
        }
        Some(())
    }

    fn swap(&mut self, k: usize, pivot: [usize; 2]) {
        self.matrix.swap(k, pivot[0], pivot[1]);
        self.factors.swap(k, pivot[0], pivot[1]);
        for (side, other) in pivot.into_iter().enumerate() {
            let (a, b) = (self.lines[k], self.lines[other]);
            (self.lines[k].origin[side], self.lines[other].origin[side]) = (b.origin[side], a.origin[side]);
            (self.lines[k].potential[side], self.lines[other].potential[side]) = (b.potential[side], a.potential[side]);
        }
    }

    /// Solves `X L U = I` a row at a time, which makes `I - X A` the small residual.
    fn solve_rows(&mut self) {
        let (n, x, factors) = (self.matrix.size, &mut self.inverse, &self.factors);
        x.entries.fill(T::zero());
        for i in 0..n {
            for j in i..n {
                x[(i, j)] = (identity::<T>(i, j) - dot(x, i, factors, j, i..j)) * factors[(j, j)].clone();
            }
            for j in (0..n).rev() {
                x[(i, j)] = x[(i, j)].clone() - dot(x, i, factors, j, j + 1..n);
            }
        }
    }

    /// Puts `R = I - X A` in `factors`, and `|R| + N ε |X| |A|` in `sizes`. The second term covers
    /// the rounding of `R`, and measures how close to singular the matrix is.
    fn measure_residual(&mut self, size: &impl Fn(&T) -> Extended, epsilon: f64) {
        let n = self.matrix.size;
        let rounding = Extended::new(n as f64 * epsilon);
        for i in 0..n {
            for j in 0..n {
                let (mut sum, mut bound) = (T::zero(), Extended::zero());
                for k in 0..n {
                    let term = self.inverse[(i, k)].clone() * self.matrix[(k, j)].clone();
                    bound = bound + size(&term);
                    sum = sum + term;
                }
                self.factors[(i, j)] = identity::<T>(i, j) - sum;
                self.sizes[(i, j)] = size(&self.factors[(i, j)]) + rounding * bound;
            }
        }
    }

    /// Writes `X + R X` to `matrix`, in the original order.
    fn refine(&mut self) {
        let n = self.matrix.size;
        for i in 0..n {
            for j in 0..n {
                let correction = dot(&self.factors, i, &self.inverse, j, 0..n);
                self.matrix[(self.lines[i].origin[1], self.lines[j].origin[0])] =
                    self.inverse[(i, j)].clone() + correction;
            }
        }
    }
}

/// Whether a non-negative `G` has a spectral radius below 1/2. That is so exactly when
/// eliminating `I/2 - G` in order meets only positive pivots.
fn has_small_spectral_radius(g: &mut Grid<'_, Extended>) -> bool {
    if g.entries.iter().any(|entry| entry.is_nan()) {
        return false;
    }
    let half = Extended::new(0.5);
    for k in 0..g.size {
        let pivot = half - g[(k, k)];
        if !pivot.is_positive() {
            return false;
        }
        let reciprocal = pivot.inv();
        for i in k + 1..g.size {
            let multiplier = g[(i, k)] * reciprocal;
            for j in k + 1..g.size {
                g[(i, j)] = g[(i, j)] + multiplier * g[(k, j)];
            }
        }
    }
    true
}
