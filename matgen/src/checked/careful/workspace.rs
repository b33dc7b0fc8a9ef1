//! The steps of the cold path, on arrays whose size is not in their type.

use super::extended::Extended;
use super::matching::{self, Slot};
use crate::{Scalar, scalar};
use core::mem;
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

/// The arrays that a matrix of `T` is inverted in. Two squares of them keep the stack small.
pub struct Workspace<'a, T> {
    /// The factors, and then the inverse `X` of the reordered matrix `A`.
    pub x: Grid<'a, T>,
    pub sizes: Grid<'a, Extended>,
    pub line: &'a mut [T],
    pub lines: &'a mut [Line],
    pub matching: &'a mut [Slot],
}

/// A matrix, and how its numbers are measured.
pub trait Given<T> {
    fn entry(&self, row: usize, column: usize) -> T;
    fn size(number: &T) -> Extended;
    /// That of the type in which the entries were given.
    fn epsilon(&self) -> f64;
}

fn identity<T: Scalar>(i: usize, j: usize) -> T {
    if i == j { T::one() } else { T::zero() }
}

impl<T: Scalar> Workspace<'_, T> {
    /// Finds `X`, or `None` unless `|R| + N ε |X| |A|` is small.
    pub fn invert<G: Given<T>>(&mut self, given: &G) -> Option<()> {
        let n = self.x.size;
        for (k, entry) in self.x.entries.iter_mut().enumerate() {
            *entry = given.entry(k / n, k % n);
        }
        if self.x.entries.iter().any(|entry| G::size(entry).is_nan()) {
            return None;
        }
        self.factor(G::size)?;
        self.invert_factors();
        // The second term covers the rounding of `R`, and measures how close to singular the matrix is.
        for i in 0..n {
            self.measure_residual(given, i, given.epsilon());
            (0..n).for_each(|j| self.sizes[(i, j)] = G::size(&self.line[j]) + self.sizes[(i, j)]);
        }
        has_small_spectral_radius(&mut self.sizes).then_some(())
    }

    /// LU factors, with each pivot's reciprocal on the diagonal.
    ///
    /// Each pivot is from the best pairing of what is left. That is full pivoting in the best
    /// scaling for that step, and it never fills in a block of zeros. Of the paired entries it
    /// takes the one that has grown most, which holds growth down.
    fn factor(&mut self, size: impl Fn(&T) -> Extended) -> Option<()> {
        let n = self.x.size;
        for k in 0..n {
            let (factors, slots) = (&self.x, &mut self.matching[k..]);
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

            let factors = &mut self.x;
            factors[(k, k)] = scalar::reciprocal(&factors[(k, k)]);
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
        self.x.swap(k, pivot[0], pivot[1]);
        for (side, other) in pivot.into_iter().enumerate() {
            let (a, b) = (self.lines[k], self.lines[other]);
            (self.lines[k].origin[side], self.lines[other].origin[side]) = (b.origin[side], a.origin[side]);
            (self.lines[k].potential[side], self.lines[other].potential[side]) = (b.potential[side], a.potential[side]);
        }
    }

    /// Solves `X L U = I` in place, as each row would be solved alone. That makes `I - X A` the
    /// small residual.
    fn invert_factors(&mut self) {
        let (n, x, line) = (self.x.size, &mut self.x, &mut *self.line);
        for i in 0..n {
            for j in i..n {
                line[j] =
                    (identity::<T>(i, j) - dot(i..j, |k| (line[k].clone(), x[(k, j)].clone()))) * x[(j, j)].clone();
            }
            (i..n).for_each(|j| x[(i, j)] = line[j].clone());
        }
        for j in (0..n).rev() {
            (j + 1..n).for_each(|k| line[k] = mem::replace(&mut x[(k, j)], T::zero()));
            for i in 0..n {
                x[(i, j)] = x[(i, j)].clone() - dot(j + 1..n, |k| (x[(i, k)].clone(), line[k].clone()));
            }
        }
    }

    /// The original number of a row (side 0) or column (side 1) of `A`.
    #[inline(always)]
    pub fn origin(&self, index: usize, side: usize) -> usize {
        self.lines[index].origin[side]
    }

    /// Puts row `i` of `R = I - X A` in `line`, and that of `N ε |X| |A|` in `sizes`.
    fn measure_residual<G: Given<T>>(&mut self, given: &G, i: usize, epsilon: f64) {
        let n = self.x.size;
        let rounding = Extended::new(n as f64 * epsilon);
        for j in 0..n {
            let terms = (0..n).map(|k| self.x[(i, k)].clone() * given.entry(self.origin(k, 0), self.origin(j, 1)));
            let (sum, bound) = sum_and_bound(terms, G::size);
            (self.line[j], self.sizes[(i, j)]) = (identity::<T>(i, j) - sum, rounding * bound);
        }
    }

    /// Gives `store` each entry of `X + R X`, with its original row and column. `epsilon` is that of `T`.
    pub fn refine<G: Given<T>>(&mut self, given: &G, epsilon: f64, mut store: impl FnMut(usize, usize, Estimate<T>)) {
        let n = self.x.size;
        for i in 0..n {
            self.measure_residual(given, i, epsilon);
            for j in 0..n {
                let correction = dot(0..n, |k| (self.line[k].clone(), self.x[(k, j)].clone()));
                let noise = dot(0..n, |k| (self.sizes[(i, k)], G::size(&self.x[(k, j)])));
                store(
                    self.origin(i, 1),
                    self.origin(j, 0),
                    Estimate { value: self.x[(i, j)].clone() + correction, noise },
                );
            }
        }
    }

    /// Adds `X (b - A x)` to `x`, and returns whether `x` was left as it was. A row whose residual
    /// is within `allowed` of the size of its terms takes no part, as it would only add rounding.
    pub fn improve<G: Given<T>>(
        &mut self,
        given: &G,
        b: &impl Fn(usize) -> T,
        x: &mut [T],
        allowed: Option<f64>,
    ) -> bool {
        let n = x.len();
        for i in 0..n {
            let row = self.origin(i, 0);
            let terms = (0..n).map(|j| -given.entry(row, j) * x[j].clone()).chain([b(row)]);
            let (residual, bound) = sum_and_bound(terms, G::size);
            let is_small = |allowed| !(G::size(&residual) - Extended::new(allowed) * bound).is_positive();
            (self.line[i], self.sizes[(0, i)]) =
                (if allowed.is_some_and(is_small) { T::zero() } else { residual }, bound);
        }
        for i in 0..n {
            let correction = dot(0..n, |k| (self.x[(i, k)].clone(), self.line[k].clone()));
            x[self.origin(i, 1)] = x[self.origin(i, 1)].clone() + correction;
        }
        self.line.iter().all(T::is_zero)
    }

    /// Each entry of `x`, with its noise as of the last `improve`.
    pub fn estimates<G: Given<T>>(&self, x: &[T], epsilon: f64) -> impl Iterator<Item = Estimate<T>> {
        let n = x.len();
        (0..n).map(move |i| {
            let terms = dot(0..n, |k| (G::size(&self.x[(i, k)]), self.sizes[(0, k)]));
            Estimate { value: x[self.origin(i, 1)].clone(), noise: Extended::new(n as f64 * epsilon) * terms }
        })
    }
}

/// A computed entry, and a bound on what rounding has done to it.
pub struct Estimate<T> {
    pub value: T,
    pub noise: Extended,
}

#[inline(always)]
fn dot<T: Scalar>(part: Range<usize>, factors: impl Fn(usize) -> (T, T)) -> T {
    part.map(factors).fold(T::zero(), |sum, (a, b)| sum + a * b)
}

/// The sum of some terms, and that of their sizes.
#[inline(always)]
fn sum_and_bound<T: Scalar>(terms: impl Iterator<Item = T>, size: impl Fn(&T) -> Extended) -> (T, Extended) {
    terms.fold((T::zero(), Extended::zero()), |(sum, bound), term| (sum + term.clone(), bound + size(&term)))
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

/// Lends `run` its arrays as slices, so that one copy of the algorithm serves every size.
pub fn with_workspace<T: Scalar, const N: usize>(
    square: &mut [[T; N]; N],
    line: &mut [T; N],
    run: impl FnOnce(&mut Workspace<'_, T>) -> Option<()>,
) -> Option<()> {
    run(&mut Workspace {
        x: Grid::new(square),
        sizes: Grid::new(&mut [Extended::blank_row::<N>(); N]),
        line,
        lines: &mut [Line::default(); N],
        matching: &mut [Default::default(); N],
    })
}
