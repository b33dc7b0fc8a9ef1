//! A matrix's columns, padded to whole vectors, and the moves between them and registers.
//!
//! A debug build does not force them inline, where they would share none of their stack.

use crate::routines::large::elimination::float::MAX_SIZE;
use crate::simd::transpose::{square, square_start};
use crate::simd::{SimdScalar, Vector};
use num_traits::Zero;

/// The most vectors in a column.
pub const MAX_VECTORS: usize = MAX_SIZE / 2;

/// Only as many are used as `W` needs, and the compiler drops the rest.
pub type Column<V> = [V; MAX_VECTORS];

/// `C` columns, each padded to `W` entries.
#[repr(align(32))]
pub struct Columns<T, const W: usize, const C: usize>(pub [[T; W]; C]);

/// Runs `$body` on each vector of a column: its number, and its first row.
macro_rules! each_vector {
    (|$index:pat_param, $row:pat_param| $body:expr) => {
        for index in 0..W / V::LEN {
            let ($index, $row) = (index, index * V::LEN);
            $body;
        }
    };
}

impl<T: SimdScalar, const W: usize, const C: usize> Columns<T, W, C> {
    #[cfg_attr(debug_assertions, inline)]
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn of_columns<V: Vector<Scalar = T>, const N: usize>(level: V::Level, columns: &[[T; N]; C]) -> Self {
        let mut padded = Self([[T::zero(); W]; C]);
        for j in 0..C {
            each_vector!(|_, row| V::load_padded(level, &columns[j][row..]).store(&mut padded.0[j][row..]));
        }
        padded
    }

    /// The padding repeats the last row.
    #[cfg_attr(debug_assertions, inline)]
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn of_rows<V: Vector<Scalar = T>, const N: usize>(level: V::Level, rows: &[[T; C]; N]) -> Self {
        let mut padded = Self([[T::zero(); W]; C]);
        each_vector!(|_, row| {
            if const { C < V::BLOCK } {
                for j in 0..C {
                    V::from_fn(
                        level,
                        #[inline(always)]
                        |lane| rows[(row + lane).min(N - 1)][j],
                    )
                    .store(&mut padded.0[j][row..]);
                }
                continue;
            }
            for block in 0..C.div_ceil(V::BLOCK) {
                let j = square_start::<V>(block, C);
                let columns = square(
                    #[inline(always)]
                    |i| {
                        V::load_blocks(
                            level,
                            #[inline(always)]
                            |block| &rows[(row + block * V::BLOCK + i).min(N - 1)][j..],
                        )
                    },
                );
                for offset in 0..V::BLOCK {
                    columns[offset].store(&mut padded.0[j + offset][row..]);
                }
            }
        });
        padded
    }
}

/// Subtracts the multiple of `factors` that clears a column's entry in the pivot's row.
#[cfg_attr(debug_assertions, inline)]
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn reduced<V: Vector, const W: usize>(column: &[V::Scalar; W], factors: &Column<V>, pivot: usize) -> Column<V> {
    let level = factors[0].level();
    let mut result = [V::splat(level, column[pivot]); MAX_VECTORS];
    each_vector!(|index, row| result[index] = V::load(level, &column[row..]) - factors[index] * result[index]);
    result
}

#[cfg_attr(debug_assertions, inline)]
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn load<V: Vector, const W: usize>(level: V::Level, column: &[V::Scalar; W]) -> Column<V> {
    let mut vectors = [V::splat(level, Zero::zero()); MAX_VECTORS];
    each_vector!(|index, row| vectors[index] = V::load(level, &column[row..]));
    vectors
}

#[cfg_attr(debug_assertions, inline)]
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn store<V: Vector, const W: usize>(vectors: Column<V>, column: &mut [V::Scalar; W]) {
    each_vector!(|index, row| vectors[index].store(&mut column[row..]));
}
