//! Elimination with each column in vectors.
//!
//! No row moves: one that has been a pivot only loses its tag. Each step is a chain from the search
//! through a division to the next search, so the next column is updated and searched before the rest.
//! Vectors past 256 bits only lengthen that chain.

#[macro_use]
mod columns;
pub mod definite;

use super::float::{MAX_SIZE, Pivoting};
use super::{tag, tag_mask};
use crate::routines::Generic;
use crate::scalar::float::Float;
use crate::simd::{Task, Vector};
use columns::{Column, Columns, MAX_VECTORS, load, reduced, store};
use num_traits::{One, Zero};

/// The most vectors whose division is hidden behind a search.
const MAX_DIVIDED: usize = 2;

/// The choice of pivots among `N` rows.
struct Search<V, const N: usize, const W: usize> {
    /// What an entry is masked with to make its key. It is zero for padding, and for a used row.
    tags: Column<V>,
    /// A bit for each used row.
    used: u32,
}

impl<V: Vector<Scalar: Pivoting>, const N: usize, const W: usize> Search<V, N, W> {
    #[inline(always)]
    fn new(level: V::Level) -> Self {
        let mut tags = [V::splat(level, Zero::zero()); MAX_VECTORS];
        each_vector!(|index, row| {
            let tagged = |i: usize| Float::from_top_word(if i < N { tag(i) } else { 0 });
            tags[index] = V::from_fn(
                level,
                #[inline(always)]
                |lane| tagged(row + lane),
            )
        });
        Self { tags, used: 0 }
    }

    /// The row of the pivot in column `k`.
    #[inline(always)]
    fn best(&self, column: &Column<V>, k: usize) -> usize {
        let row = if k + 1 == N {
            self.used.trailing_ones()
        } else {
            let level = column[0].level();
            let (spare, mut keys) = (V::splat(level, Float::from_top_word(tag_mask(N))), V::splat(level, Zero::zero()));
            each_vector!(|index, _| keys = keys.larger_words(column[index].or(spare).and(self.tags[index])));
            !keys.largest_word() & tag_mask(N)
        };
        assert!((row as usize) < N);
        row as usize
    }

    /// Uses up a row, and gives a mask of all the others.
    #[inline(always)]
    fn take(&mut self, pivot: usize) -> Column<V> {
        let mut others = self.tags;
        each_vector!(|index, row| {
            others[index] = V::load(others[0].level(), &V::Scalar::HOLES[MAX_SIZE - pivot + row..]);
            self.tags[index] = self.tags[index].and(others[index])
        });
        self.used |= 1 << pivot;
        others
    }
}

/// Eliminates below each pivot, in `m` and `b`, and tells `visit` its column and row. The rows that
/// were pivots keep their entries if `C` is not zero.
#[inline(always)]
fn triangulate<V: Vector<Scalar: Pivoting>, const N: usize, const W: usize, const C: usize>(
    level: V::Level,
    Columns(m): &mut Columns<V::Scalar, W, N>,
    Columns(b): &mut Columns<V::Scalar, W, C>,
    mut visit: impl FnMut(usize, usize, V::Scalar),
) {
    let (mut search, mut column) = (Search::<V, N, W>::new(level), load::<V, W>(level, &m[0]));
    let (mut pivot, mut unused) = (search.best(&column, 0), [V::splat(level, V::Scalar::HOLES[0]); MAX_VECTORS]);
    for k in 0..N - 1 {
        visit(k, pivot, m[k][pivot]);
        let (others, divisor, mut factors) = (search.take(pivot), V::splat(level, m[k][pivot]), column);
        each_vector!(|index, _| {
            unused[index] = unused[index].and(others[index]);
            factors[index] = if C > 0 { column[index].and(unused[index]) } else { column[index] } / divisor
        });
        column = reduced(&m[k + 1], &factors, pivot);
        store(column, &mut m[k + 1]);
        let next = search.best(&column, k + 1);
        for j in k + 2..N {
            store(reduced(&m[j], &factors, pivot), &mut m[j]);
        }
        for j in 0..C {
            store(reduced(&b[j], &factors, pivot), &mut b[j]);
        }
        pivot = next;
    }
    visit(N - 1, pivot, m[N - 1][pivot]);
}

pub trait Method<T, const N: usize>: Sized {
    type Output;

    fn in_vectors<V: Vector<Scalar = T>, const W: usize>(self, level: V::Level) -> Self::Output;
    fn in_scalars(self) -> Self::Output;

    #[inline(always)]
    fn eliminate(self) -> Self::Output
    where
        T: Pivoting,
    {
        if const { N <= MAX_SIZE } { Padded(self).dispatch() } else { self.in_scalars() }
    }
}

struct Padded<M, const N: usize>(M);

impl<T, M: Method<T, N>, const N: usize> Task<T> for Padded<M, N> {
    type Output = M::Output;

    const WIDEST: usize = 32;

    #[inline(always)]
    fn run<V: Vector<Scalar = T>>(self, level: V::Level) -> M::Output {
        macro_rules! at_widths {
            ($($width:literal)+) => {$(
                if const { size_of::<V>() > 16 && N.next_multiple_of(V::LEN) == $width } {
                    return self.0.in_vectors::<V, $width>(level);
                }
            )+};
        }
        at_widths!(4 8 12 16 20 24 28 32);
        // On 128 bits the scalar form is as fast.
        self.0.in_scalars()
    }
}

#[inline(always)]
fn is_finite<T: Float>(value: T) -> bool {
    value.abs() < T::from_f64(f64::INFINITY)
}

pub struct Determinant<'a, T, const N: usize>(pub &'a [[T; N]; N]);

impl<T: Pivoting, const N: usize> Method<T, N> for Determinant<'_, T, N> {
    type Output = T;

    #[inline(always)]
    fn in_vectors<V: Vector<Scalar = T>, const W: usize>(self, level: V::Level) -> T {
        let (mut product, mut used, mut swaps) = (T::one(), 0u32, 0);
        let m = &mut Columns::of_rows::<V, N>(level, self.0);
        triangulate::<V, N, W, 0>(
            level,
            m,
            &mut Columns([]),
            #[inline(always)]
            |_, row, pivot| {
                (product, swaps, used) = (product * pivot, swaps + (used >> row).count_ones(), used | 1 << row);
            },
        );
        if is_finite(product) { product * [T::one(), -T::one()][swaps as usize % 2] } else { self.in_scalars() }
    }

    #[inline(never)]
    fn in_scalars(self) -> T {
        T::determinant(self.0)
    }
}

/// `m` holds the matrix's columns if `BY_COLUMNS`.
pub struct Solve<'a, T, const N: usize, const C: usize, const BY_COLUMNS: bool> {
    pub m: &'a [[T; N]; N],
    pub b: &'a [[T; C]; N],
}

impl<T: Pivoting, const N: usize, const C: usize, const BY_COLUMNS: bool> Method<T, N>
    for Solve<'_, T, N, C, BY_COLUMNS>
{
    type Output = [[T; C]; N];

    #[inline(always)]
    fn in_vectors<V: Vector<Scalar = T>, const W: usize>(self, level: V::Level) -> [[T; C]; N] {
        let mut m = if const { BY_COLUMNS } {
            Columns::of_columns::<V, N>(level, self.m)
        } else {
            Columns::of_rows::<V, N>(level, self.m)
        };
        let (mut b, mut rows, mut all_finite) = (Columns::of_rows::<V, N>(level, self.b), [0; N], true);
        triangulate::<V, N, W, C>(
            level,
            &mut m,
            &mut b,
            #[inline(always)]
            |k, row, _| rows[k] = row,
        );
        let mut solution = [[T::zero(); C]; N];
        for k in 0..N {
            for j in 0..C {
                solution[k][j] = b.0[j][rows[k]];
            }
        }
        for k in (0..N).rev() {
            let (mut x, reciprocal) = (solution[k], T::one() / m.0[k][rows[k]]);
            for j in 0..C {
                x[j] *= reciprocal;
                solution[k][j] = x[j] + T::zero();
                all_finite &= is_finite(x[j]);
            }
            for i in 0..k {
                for j in 0..C {
                    solution[i][j] -= m.0[k][rows[i]] * x[j];
                }
            }
        }
        if !all_finite {
            solution = self.in_scalars();
        }
        solution
    }

    #[inline(never)]
    fn in_scalars(self) -> [[T; C]; N] {
        if const { BY_COLUMNS } { T::solve(&Generic::transpose(self.m), self.b) } else { T::solve(self.m, self.b) }
    }
}

/// Gauss-Jordan elimination in place. If `MEASURES`, it also writes the largest magnitude in any pivot row.
pub struct Invert<'a, T, const N: usize, const MEASURES: bool>(pub &'a [[T; N]; N], pub &'a mut T);

impl<T: Pivoting, const N: usize, const MEASURES: bool> Method<T, N> for Invert<'_, T, N, MEASURES> {
    type Output = [[T; N]; N];

    #[inline(always)]
    fn in_vectors<V: Vector<Scalar = T>, const W: usize>(self, level: V::Level) -> [[T; N]; N] {
        let Columns(m) = &mut Columns::<T, W, N>::of_rows::<V, N>(level, self.0);
        let (mut search, mut column) = (Search::<V, N, W>::new(level), load::<V, W>(level, &m[0]));
        let (zero, one) = (V::splat(level, T::zero()), V::splat(level, One::one()));
        let (mut pivot, mut peak) = (search.best(&column, 0), T::zero());
        let (mut rows, mut steps, mut reciprocals) = ([0; N], [0; N], [T::zero(); N]);
        for k in 0..N {
            let reciprocal = if const { W <= MAX_DIVIDED * V::LEN } {
                // Dividing every candidate need not wait for the search.
                let Columns([all]) = &mut Columns([[T::zero(); W]]);
                each_vector!(|index, row| (one / column[index]).store(&mut all[row..]));
                V::splat(level, all[pivot])
            } else {
                one / V::splat(level, m[k][pivot])
            };
            (rows[k], reciprocals[k]) = (pivot, reciprocal.lane(0));
            if MEASURES {
                peak = m[k..].iter().map(|column| column[pivot].abs()).fold(peak, |a, b| if a > b { a } else { b });
            }
            let (others, mut factors, mut unit) = (search.take(pivot), column, column);
            each_vector!(|index, _| {
                factors[index] = column[index].and(others[index]) * reciprocal;
                unit[index] = one.and(others[index]).xor(one)
            });
            store(unit, &mut m[k]);
            let mut next = 0;
            if k + 1 < N {
                column = reduced(&m[k + 1], &factors, pivot);
                next = search.best(&column, k + 1);
            }
            for j in 0..N {
                store(reduced(&m[j], &factors, pivot), &mut m[j]);
            }
            pivot = next;
        }
        for k in 0..N {
            steps[rows[k]] = k;
        }
        // A product with zero is NaN exactly for what is not finite.
        let (mut inverse, mut doubt) = ([[T::zero(); N]; N], zero);
        for k in 0..N {
            each_vector!(|_, start| {
                let start = start.min(N.saturating_sub(V::LEN));
                let entry = |j: usize| m[steps[j.min(N - 1)]][rows[k]];
                let entries = V::from_fn(
                    level,
                    #[inline(always)]
                    |lane| entry(start + lane),
                ) * V::splat(level, reciprocals[k])
                    + zero;
                doubt = doubt.or(entries * zero);
                store!(entries, inverse[k], start, N)
            });
        }
        *self.1 = peak;
        if V::bits(!doubt.equal(zero)) != 0 {
            inverse = self.in_scalars();
        }
        inverse
    }

    #[inline(never)]
    fn in_scalars(self) -> [[T; N]; N] {
        let mut inverse = [[T::zero(); N]; N];
        *self.1 = T::invert(self.0, &mut inverse);
        inverse
    }
}
