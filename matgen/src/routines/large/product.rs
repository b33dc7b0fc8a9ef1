//! A product with each row of the result in vectors.
//!
//! A row's last vector is padded with zeros. One that overlapped the one before would span two stores of an earlier
//! product, and have to wait for them. It has only 128 bits where those are enough.

use crate::simd::transpose::unrolled;
use crate::simd::{SimdScalar, Task, Vector, baseline};

/// The most rows, and the most vectors of each, that are summed together.
const MAX_TILE: (usize, usize) = (12, 4);

/// The most tiles that are written out. Their results then stay in registers, and go straight to where they are used.
const MAX_UNROLLED: usize = 4;

/// The size of the fewest parts, as even as can be, of which none is above `most`.
const fn part(whole: usize, most: usize) -> usize {
    whole.div_ceil(whole.div_ceil(most))
}

/// Its rows and vectors. A tile's sums fill three quarters of the registers.
const fn tile<V: Vector>(rows: usize, columns: usize) -> (usize, usize) {
    let width = part(columns.div_ceil(V::LEN), MAX_TILE.1);
    let most = if size_of::<V>() == 64 { 24 } else { 12 } / width;
    (part(rows, if most < MAX_TILE.0 { most } else { MAX_TILE.0 }), width)
}

/// How many tiles there are down, and across.
const fn tiles<V: Vector>(rows: usize, columns: usize) -> (usize, usize) {
    let (height, width) = tile::<V>(rows, columns);
    (rows.div_ceil(height), columns.div_ceil(V::LEN).div_ceil(width))
}

/// A first factor, as its rows.
impl<T: Copy, const R: usize, const K: usize> Factor<T, R, K> for &[[T; K]; R] {
    #[inline(always)]
    fn at(self, row: usize, column: usize) -> T {
        self[row][column]
    }
}

/// A first factor, as its columns.
#[derive(Clone, Copy)]
pub struct Columns<'a, T, const R: usize, const K: usize>(pub &'a [[T; R]; K]);

impl<T: Copy, const R: usize, const K: usize> Factor<T, R, K> for Columns<'_, T, R, K> {
    #[inline(always)]
    fn at(self, row: usize, column: usize) -> T {
        self.0[column][row]
    }
}

pub trait Factor<T, const R: usize, const K: usize>: Copy {
    fn at(self, row: usize, column: usize) -> T;
}

pub struct Product<'a, A, T, const R: usize, const K: usize, const C: usize>(pub A, pub &'a [[T; C]; K]);

impl<A: Factor<T, R, K>, T: SimdScalar, const R: usize, const K: usize, const C: usize> Product<'_, A, T, R, K, C> {
    /// Fills the tiles that start at a vector.
    #[inline(always)]
    fn fill_columns<V: Vector<Scalar = T>>(&self, level: V::Level, across: usize, result: &mut [[T; C]; R]) {
        if const { tiles::<V>(R, C).0 * tiles::<V>(R, C).1 <= MAX_UNROLLED } {
            unrolled!(down < tiles::<V>(R, C).0 => self.fill::<V>(level, (down, across), result));
        } else {
            for down in 0..const { tiles::<V>(R, C).0 } {
                self.fill::<V>(level, (down, across), result);
            }
        }
    }

    /// The last tile in either direction may overlap the one before it.
    #[inline(always)]
    fn fill<V: Vector<Scalar = T>>(&self, level: V::Level, (down, across): (usize, usize), result: &mut [[T; C]; R]) {
        let (Self(a, b), (height, width)) = (self, const { tile::<V>(R, C) });
        let (top, left) = ((down * height).min(R - height), (across * width).min(C.div_ceil(V::LEN) - width) * V::LEN);
        // Adding to a negative zero changes nothing.
        let mut sums = [[V::splat(level, -T::zero()); MAX_TILE.1]; MAX_TILE.0];
        let ends_narrowly = V::LEN > T::Narrow::LEN && C - (left + (width - 1) * V::LEN) <= T::Narrow::LEN;
        let width = width - usize::from(ends_narrowly);
        let (end, mut ends) = (left + width * V::LEN, [T::Narrow::splat(baseline(), -T::zero()); MAX_TILE.0]);
        for k in 0..K {
            let mut row = [sums[0][0]; MAX_TILE.1];
            for j in 0..width {
                row[j] = V::load_padded(level, &b[k][left + j * V::LEN..]);
            }
            unrolled!(i < tile::<V>(R, C).0 => {
                let (factor, sums, last) = (a.at(top + i, k), &mut sums[i % MAX_TILE.0], &mut ends[i % MAX_TILE.0]);
                for j in 0..width {
                    sums[j] = sums[j] + V::splat(level, factor) * row[j];
                }
                if ends_narrowly {
                    *last = *last + T::Narrow::splat(baseline(), factor) * T::Narrow::load_padded(baseline(), &b[k][end..]);
                }
            });
        }
        unrolled!(i < tile::<V>(R, C).0 => {
            for j in 0..width {
                store!(sums[i % MAX_TILE.0][j], result[top + i], left + j * V::LEN, C - left - j * V::LEN);
            }
            if ends_narrowly {
                store!(ends[i % MAX_TILE.0], result[top + i], end, C - end);
            }
        });
    }
}

impl<A: Factor<T, R, K>, T: SimdScalar, const R: usize, const K: usize, const C: usize> Task<T>
    for Product<'_, A, T, R, K, C>
{
    type Output = [[T; C]; R];

    const WIDEST: usize = (C * size_of::<T>()).next_power_of_two();

    #[inline(always)]
    fn run<V: Vector<Scalar = T>>(self, level: V::Level) -> [[T; C]; R] {
        let mut result = [[T::zero(); C]; R];
        // Only the last vector is padded, which the compiler has to see.
        unrolled!(across < tiles::<V>(R, C).1 => self.fill_columns::<V>(level, across, &mut result));
        result
    }
}
