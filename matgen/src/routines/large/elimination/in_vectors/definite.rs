//! The inverse of a positive definite matrix, by Gauss-Jordan elimination with each row in vectors.
//!
//! It needs no search, and its steps keep the matrix symmetric, so a pivot's row stands in for its column.
//! An entry below the diagonal is then overwritten before it is used. They leave the inverse negated.

use super::columns::{Column, Columns, load, store};
use crate::routines::large::elimination::float::{MAX_SIZE, Pivoting};
use crate::simd::{Task, Vector};
use num_traits::One;

struct Pivot<V: Vector, const W: usize> {
    row: [V::Scalar; W],
    /// That row, with -1 for the pivot, over the pivot.
    scaled: Column<V>,
    /// A mask of the other columns.
    others: Column<V>,
}

// With no optimisation, inlined calls share none of their stack.
impl<V: Vector<Scalar: Pivoting>, const W: usize> Pivot<V, W> {
    #[cfg_attr(debug_assertions, inline)]
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn new(level: V::Level, row: &[V::Scalar; W], k: usize) -> Self {
        let (mut scaled, mut others) = (load::<V, W>(level, row), load::<V, W>(level, row));
        let (minus_one, reciprocal) = (scaled[0].filled(-1.0), V::splat(level, V::Scalar::one() / row[k]));
        each_vector!(|index, start| {
            others[index] = V::load(level, &V::Scalar::HOLES[MAX_SIZE - k + start..]);
            scaled[index] = scaled[index].xor(minus_one).and(others[index]).xor(minus_one) * reciprocal
        });
        Self { row: *row, scaled, others }
    }

    #[cfg_attr(debug_assertions, inline)]
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn subtract(&self, mut row: Column<V>, i: usize) -> Column<V> {
        let factor = V::splat(row[0].level(), self.row[i]);
        each_vector!(|index, _| row[index] = row[index] - factor * self.scaled[index]);
        row
    }

    /// Row `i` after this step.
    #[cfg_attr(debug_assertions, inline)]
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn apply(&self, mut row: Column<V>, i: usize) -> Column<V> {
        each_vector!(|index, _| row[index] = row[index].and(self.others[index]));
        self.subtract(row, i)
    }
}

pub struct DefiniteInverse<'a, T, const N: usize>(pub &'a [[T; N]; N]);

impl<T: Pivoting, const N: usize> DefiniteInverse<'_, T, N> {
    #[inline(always)]
    fn padded<V: Vector<Scalar = T>, const W: usize>(self, level: V::Level) -> [[T; N]; N] {
        let Columns(m) = &mut Columns::<T, W, N>::of_columns::<V, N>(level, self.0);
        for k in (0..N - 1).step_by(2) {
            let (first, second) = (Pivot::<V, W>::new(level, &m[k], k), &mut m[k + 1]);
            store(first.apply(load(level, second), k + 1), second);
            let second = Pivot::<V, W>::new(level, second, k + 1);
            let (mut others, mut earlier) = (first.others, first.scaled);
            each_vector!(|index, _| {
                (others[index], earlier[index]) =
                    (others[index].and(second.others[index]), earlier[index].and(second.others[index]))
            });
            let first_both = Pivot { others, scaled: earlier, row: first.row };
            // The next pivots' rows go first, so that their divisions run beside the rest.
            for i in k + 2..N {
                store(second.subtract(first_both.apply(load(level, &m[i]), i), i), &mut m[i]);
            }
            for i in 0..k {
                store(second.subtract(first_both.apply(load(level, &m[i]), i), i), &mut m[i]);
            }
            store(second.apply(first.scaled, k), &mut m[k]);
            store(second.scaled, &mut m[k + 1]);
        }
        if const { N % 2 == 1 } {
            let last = Pivot::<V, W>::new(level, &m[N - 1], N - 1);
            for i in 0..N - 1 {
                store(last.apply(load(level, &m[i]), i), &mut m[i]);
            }
            store(last.scaled, &mut m[N - 1]);
        }
        let (Columns(transposed), mut inverse) = (Columns::<T, W, W>::of_rows::<V, N>(level, m), [[T::zero(); N]; N]);
        for i in 0..N {
            each_vector!(|_, start| {
                let [upper, lower] = [V::load(level, &m[i][start..]), V::load(level, &transposed[i][start..])];
                let entries = V::select(V::mask(level, u64::MAX << i >> start), upper, lower);
                store!(entries.filled(0.0) - entries, inverse[i], start, N - start)
            });
        }
        inverse
    }
}

impl<T: Pivoting, const N: usize> Task<T> for DefiniteInverse<'_, T, N> {
    type Output = [[T; N]; N];

    #[inline(always)]
    fn run<V: Vector<Scalar = T>>(self, level: V::Level) -> [[T; N]; N] {
        macro_rules! at_widths {
            ($($width:literal)+) => {$(
                if const { N.next_multiple_of(V::LEN) == $width } {
                    return self.padded::<V, $width>(level);
                }
            )+};
        }
        at_widths!(2 4 6 8 10 12 14 16 18 20 22 24 26 28 30 32);
        unreachable!("larger matrices go by L D Lᵀ")
    }
}
