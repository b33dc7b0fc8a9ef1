//! Many inverses: the packed formula, with a matrix in every four lanes.
//!
//! One matrix a lane spends over half its instructions on transposes. Tiles need fewer, and so few registers
//! that three groups are in flight: one loaded, one solved and one stored.

use super::Columns;
use crate::simd::tile::each;
use crate::simd::{SimdScalar, Task, Vector};
use core::ops::{Add, Mul, Sub};
use matgen_macros::formula;

/// A 4x4 type.
pub trait Stored<T> {
    fn columns(&self) -> &Columns<T>;
    fn columns_mut(&mut self) -> &mut Columns<T>;
}

/// It gives the number of matrices that it has done, which with under eight lanes is none.
pub struct Inverses<'a, M>(pub &'a [M], pub &'a mut [M]);

impl<T: SimdScalar, M: Stored<T>> Task<T> for Inverses<'_, M> {
    type Output = usize;

    #[inline(always)]
    fn run<V: Vector<Scalar = T>>(self, level: V::Level) -> usize {
        if const { V::LEN >= 8 } {
            let (Self(input, output), width) = (self, V::LEN / 4);
            let (mut input, mut output) = (input.chunks_exact(width), output.chunks_exact_mut(width));
            let count = input.len() * width;
            let (Some(first), Some(second)) = (input.next(), input.next()) else { return 0 };
            let (mut solved, mut loaded) = (solve(load::<V, M>(level, first)), load(level, second));
            for (matrices, results) in input.zip(&mut output) {
                let next = (load(level, matrices), solve(loaded));
                store(solved, results);
                (loaded, solved) = next;
            }
            for (solved, results) in [solved, solve(loaded)].into_iter().zip(output) {
                store(solved, results);
            }
            return count;
        }
        0
    }
}

/// One tile of each matrix in a group.
#[derive(Clone, Copy)]
struct Tiles<V>(V);

macro_rules! operators {
    ($($Trait:ident::$name:ident),+) => {$(
        impl<V: Vector> $Trait for Tiles<V> {
            type Output = Self;

            #[inline(always)]
            fn $name(self, other: Self) -> Self {
                Self(self.0.$name(other.0))
            }
        }
    )+};
}

operators!(Add::add, Sub::sub, Mul::mul);

impl<V: Vector> Tiles<V> {
    #[inline(always)]
    fn swap_lanes<const MASK: usize>(self) -> Self {
        Self(self.0.permute_blocks(
            #[inline(always)]
            |lane| lane ^ MASK,
        ))
    }
}

/// Takes two vectors as one sequence, whose item `$to` becomes item `$from`.
macro_rules! shuffle {
    ($a:ident, $b:ident, |$to:ident| $from:expr) => {{
        let bytes = &const {
            let (mut bytes, mut byte, size) = ([0; 128], 0, size_of::<V::Scalar>());
            while byte < 2 * size_of::<V>() {
                let $to = byte / size;
                bytes[byte] = ($from * size + byte % size) as u8;
                byte += 1;
            }
            bytes
        };
        [$a.pick_bytes($b, bytes), $a.pick_bytes($b, &bytes[size_of::<V>()..])]
    }};
}

/// The even columns of those in `a` and `b`, and the odd ones.
#[inline(always)]
fn by_parity<V: Vector>(a: V, b: V) -> [V; 2] {
    shuffle!(a, b, |to| to % V::LEN / 4 * 8 + to / V::LEN * 4 + to % 4)
}

/// Interleaves each pair of columns, and gives the upper halves and the lower ones.
#[inline(always)]
fn to_tiles<V: Vector>(a: V, b: V) -> [V; 2] {
    shuffle!(a, b, |to| to % V::LEN / 4 * 8 + to % 2 * 4 + to / V::LEN * 2 + to / 2 % 2)
}

/// Takes two columns from `left` and two from `right` for each matrix.
#[inline(always)]
fn to_matrices<V: Vector>(left: V, right: V) -> [V; 2] {
    shuffle!(left, right, |to| to / 8 % 2 * V::LEN + to / 16 * 8 + to % 8)
}

#[inline(always)]
fn load<V: Vector, M: Stored<V::Scalar>>(level: V::Level, matrices: &[M]) -> [Tiles<V>; 4] {
    if const { V::BLOCK == 4 } {
        let [a, b, c, d] = each(
            [0, 1, 2, 3],
            #[inline(always)]
            |j| {
                V::load_blocks(
                    level,
                    #[inline(always)]
                    |block| &matrices[block].columns()[j],
                )
            },
        );
        let ([a, b], [c, d]) = (a.zip_blocks(c), b.zip_blocks(d));
        return [Tiles(a), Tiles(b), Tiles(c), Tiles(d)];
    }
    let [a, b, c, d] = each(
        [0, V::LEN, 2 * V::LEN, 3 * V::LEN],
        #[inline(always)]
        |start| V::load(level, &matrices[start / 16].columns().as_flattened()[start % 16..]),
    );
    let ([first_even, first_odd], [second_even, second_odd]) = (by_parity(a, b), by_parity(c, d));
    let ([a, b], [c, d]) = (to_tiles(first_even, second_even), to_tiles(first_odd, second_odd));
    [Tiles(a), Tiles(b), Tiles(c), Tiles(d)]
}

/// The cofactors, and the determinant's reciprocal in each matrix's first lane.
#[inline(always)]
fn solve<V: Vector>(tiles: [Tiles<V>; 4]) -> ([Tiles<V>; 4], V) {
    let (cofactors, Tiles(determinant)) = formula!(tiled_cofactors(tiles));
    (cofactors, determinant.filled(1.0) / determinant)
}

#[inline(always)]
fn store<V: Vector, M: Stored<V::Scalar>>((cofactors, reciprocal): ([Tiles<V>; 4], V), matrices: &mut [M]) {
    let scale = reciprocal.permute_blocks(
        #[inline(always)]
        |lane| lane / 4 * 4,
    );
    let [a, b, c, d] = each(
        cofactors,
        #[inline(always)]
        |Tiles(tile)| tile * scale,
    );
    let ([a, b], [c, d]) = (a.zip_blocks(c), b.zip_blocks(d));
    if const { V::BLOCK == 4 } {
        for (block, matrix) in matrices.iter_mut().enumerate().take(V::LEN / 4) {
            for (j, column) in [(0, a), (1, b), (2, c), (3, d)] {
                column.store_block(block, &mut matrix.columns_mut()[j]);
            }
        }
        return;
    }
    let ([a, b], [c, d]) = (to_matrices(a, c), to_matrices(b, d));
    for (start, vector) in [(0, a), (V::LEN, b), (2 * V::LEN, c), (3 * V::LEN, d)] {
        vector.store(&mut matrices[start / 16].columns_mut().as_flattened_mut()[start % 16..]);
    }
}
