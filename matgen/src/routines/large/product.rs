//! A product with each row of the result in vectors.

use crate::simd::transpose::unrolled;
use crate::simd::{SimdScalar, Task, Vector};

/// The most rows, and the most vectors of each, that are summed together.
const MAX_TILE: (usize, usize) = (12, 4);

/// The size of the fewest parts, as even as can be, of which none is above `most`.
const fn part(whole: usize, most: usize) -> usize {
    whole.div_ceil(whole.div_ceil(most))
}

/// A tile's sums fill three quarters of the registers.
const fn tile<V: Vector>(rows: usize, columns: usize) -> (usize, usize) {
    let vectors = part(columns.div_ceil(V::LEN), MAX_TILE.1);
    let most = if size_of::<V>() == 64 { 24 } else { 12 } / vectors;
    (part(rows, if most < MAX_TILE.0 { most } else { MAX_TILE.0 }), vectors)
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

/// A row of the second factor must have at least 128 bits.
pub struct Product<'a, A, T, const R: usize, const K: usize, const C: usize>(pub A, pub &'a [[T; C]; K]);

impl<A: Factor<T, R, K>, T: SimdScalar, const R: usize, const K: usize, const C: usize> Task<T>
    for Product<'_, A, T, R, K, C>
{
    type Output = [[T; C]; R];

    /// A row's last vector may overlap the one before it, but none may pass its end.
    const WIDEST: usize = C * size_of::<T>();

    #[inline(always)]
    fn run<V: Vector<Scalar = T>>(self, level: V::Level) -> [[T; C]; R] {
        let (Self(a, b), mut result) = (self, [[T::zero(); C]; R]);
        let (height, width) = const { tile::<V>(R, C) };
        for across in 0..C.div_ceil(V::LEN).div_ceil(width) {
            let start = |index: usize| ((across * width + index) * V::LEN).min(C - V::LEN);
            for down in 0..R.div_ceil(height) {
                let top = (down * height).min(R - height);
                // Adding to a negative zero changes nothing.
                let mut sums = [[V::splat(level, -T::zero()); MAX_TILE.1]; MAX_TILE.0];
                for k in 0..K {
                    unrolled!(i < tile::<V>(R, C).0 => for index in 0..width {
                        let sum = &mut sums[i % MAX_TILE.0][index];
                        *sum = *sum + V::splat(level, a.at(top + i, k)) * V::load(level, &b[k][start(index)..]);
                    });
                }
                unrolled!(i < tile::<V>(R, C).0 => for index in 0..width {
                    store!(sums[i % MAX_TILE.0][index], result[top + i], start(index), C);
                });
            }
        }
        result
    }
}
