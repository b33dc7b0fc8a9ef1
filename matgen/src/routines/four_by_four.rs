//! The packed 4x4 formulas, on one line of the matrix in each tile.
//!
//! The lines may be rows or columns: determinants, cofactors and inverses all commute with a transpose.

use crate::kernel;
use crate::simd::tile::{Tile, each};
use matgen_macros::formula;

pub type Lines<Q> = [[<Q as Tile>::Entry; 4]; 4];

#[inline(always)]
pub fn load<Q: Tile>(m: &Lines<Q>) -> [Q; 4] {
    each(
        *m,
        #[inline(always)]
        |line| Q::of(line),
    )
}

#[inline(always)]
pub fn store<Q: Tile>(m: [Q; 4]) -> Lines<Q> {
    each(
        m,
        #[inline(always)]
        |line| line.entries(),
    )
}

/// Takes lines to the tiles that the formulas work on, and tiles on to the other lines.
#[inline(always)]
pub fn half_transposed<Q: Tile>([a, b, c, d]: [Q; 4]) -> [Q; 4] {
    let ([first, second], [third, fourth]) = (a.zip(c), b.zip(d));
    [first, second, third, fourth]
}

#[inline(always)]
pub fn adjugate_and_determinant<Q: Tile>(m: &Lines<Q>) -> ([Q; 4], Q::Entry) {
    let tiles = half_transposed(load::<Q>(m));
    let (cofactors, determinant) = formula!(tiled_cofactors(tiles));
    (half_transposed(cofactors), determinant.entries()[0])
}

#[inline(always)]
pub fn divided<Q: Tile>(adjugate: [Q; 4], determinant: Q::Entry) -> [Q; 4] {
    let scale = Q::reciprocal(determinant);
    each(
        adjugate,
        #[inline(always)]
        |line| line * scale,
    )
}

#[kernel(crate = crate)]
#[inline(always)]
fn entry_by_entry<T>(m: &[[T; 4]; 4]) -> T {
    det(m)
}

#[inline(always)]
pub fn determinant<Q: Tile>(m: &Lines<Q>) -> Q::Entry {
    // A line of `f64` takes two registers. Scalar code is then as quick, and quicker in a loop.
    if const { Q::FLOAT_SIZE == size_of::<f64>() } {
        return entry_by_entry(m);
    }
    let lines = load::<Q>(m);
    formula!(packed_determinant(lines)).entries()[0]
}

#[inline(always)]
pub fn adjugate<Q: Tile>(m: &Lines<Q>) -> Lines<Q> {
    store(adjugate_and_determinant::<Q>(m).0)
}

#[inline(always)]
pub fn transpose<Q: Tile>(m: &Lines<Q>) -> Lines<Q> {
    store(half_transposed(half_transposed(load::<Q>(m))))
}

#[inline(always)]
pub fn inverse<Q: Tile>(m: &Lines<Q>) -> Lines<Q> {
    let (adjugate, determinant) = adjugate_and_determinant::<Q>(m);
    store(divided(adjugate, determinant))
}

/// The `x` with `m x = b`, where the lines of `m` are its columns.
#[inline(always)]
pub fn solve<Q: Tile>(columns: &Lines<Q>, b: &[Q::Entry; 4]) -> [Q::Entry; 4] {
    let (adjugate, determinant) = adjugate_and_determinant::<Q>(columns);
    let [p, q, r, s] = each(
        [0, 1, 2, 3],
        #[inline(always)]
        |j| adjugate[j] * Q::of([b[j]; 4]),
    );
    (((p + q) + (r + s)) * Q::reciprocal(determinant)).entries()
}
