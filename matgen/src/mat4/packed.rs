//! The transforms, with one column in each vector.

use super::{Columns, kernels};
use crate::routines::four_by_four::{self, half_transposed, store};
use crate::simd::SimdScalar;
use crate::simd::tile::{Quad, Tile, each};

#[inline(always)]
pub fn splat<T: SimdScalar>(value: T) -> T::Quad {
    T::Quad::filled(value)
}

#[inline(always)]
fn load<T: SimdScalar>(m: &Columns<T>) -> [T::Quad; 4] {
    four_by_four::load(m)
}

#[inline(always)]
pub fn apply<T: SimdScalar>(m: &Columns<T>, v: [T; 4]) -> [T; 4] {
    // Four copies of `v`, transposed, are its entries' splats from a single load.
    kernels::combine([load(m)], half_transposed(half_transposed(load(&[v; 4]))))[0].entries()
}

#[inline(always)]
pub fn product<T: SimdScalar>(a: &Columns<T>, b: &Columns<T>) -> Columns<T> {
    each(
        *b,
        #[inline(always)]
        |column| apply(a, column),
    )
}

#[inline(always)]
pub fn apply_to_vector<T: SimdScalar>(m: &Columns<T>, [x, y, z]: [T; 3]) -> [T; 4] {
    kernels::combine_three([load(m)], [splat(x), splat(y), splat(z)])[0].entries()
}

#[inline(always)]
pub fn translate<T: SimdScalar>(m: &Columns<T>, [x, y, z]: [T; 3]) -> Columns<T> {
    store(kernels::translate([load(m)], splat(x), splat(y), splat(z))[0])
}

#[inline(always)]
pub fn scale<T: SimdScalar>(m: &Columns<T>, [x, y, z]: [T; 3]) -> Columns<T> {
    store(kernels::scale([load(m)], splat(x), splat(y), splat(z))[0])
}

#[inline(always)]
pub fn rotate<T: SimdScalar>(m: &Columns<T>, rows: [[T; 3]; 3]) -> Columns<T> {
    let row = |i: usize| [splat(rows[i][0]), splat(rows[i][1]), splat(rows[i][2])];
    store(kernels::rotate([load(m)], [row(0), row(1), row(2)])[0])
}

#[inline(always)]
pub fn entrywise<T: SimdScalar>(
    a: &Columns<T>,
    b: &Columns<T>,
    combine: impl Fn(T::Quad, T::Quad) -> T::Quad,
) -> Columns<T> {
    let (a, b) = (load(a), load(b));
    store(each([0, 1, 2, 3], |column| combine(a[column], b[column])))
}

#[inline(always)]
pub fn divide_by_last<T: SimdScalar>(v: [T; 4]) -> [T; 4] {
    (T::Quad::of(v) / splat(v[3])).entries()
}

#[inline(always)]
pub fn are_finite<T: SimdScalar, const N: usize>(lines: &[[T; 4]; N]) -> bool {
    // A product with zero is NaN exactly for what is not finite.
    let mut poison = splat(T::zero());
    for line in lines {
        poison = poison * T::Quad::of(*line);
    }
    poison.is_at_most(poison)
}
