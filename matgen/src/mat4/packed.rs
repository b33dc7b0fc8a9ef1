//! 4x4 operations with one column in each vector.
//!
//! The formulas take the columns as their lines, so they see the transpose. Determinants,
//! cofactors and inverses all commute with that.

use super::{Columns, kernels};
use crate::checked::guard::Limits;
use crate::checked::retry;
use crate::scalar::float::{map, narrow};
use crate::simd::{Lanes, SimdScalar, baseline};
use fearless_simd::prelude::*;
use matgen_macros::formula;

type Packed<T> = [<T as SimdScalar>::Quad; 4];

/// `array::map` for four items, in a form that always inlines.
#[inline(always)]
pub fn each<A: Copy, B>([a, b, c, d]: [A; 4], convert: impl Fn(A) -> B) -> [B; 4] {
    [convert(a), convert(b), convert(c), convert(d)]
}

#[inline(always)]
fn splat<T: SimdScalar>(value: T) -> T::Quad {
    T::Quad::splat(baseline(), value)
}

#[inline(always)]
fn load<T: SimdScalar>(m: &Columns<T>) -> Packed<T> {
    each(*m, |column| T::Quad::load_array(baseline(), column))
}

#[inline(always)]
fn store<T: SimdScalar>(m: Packed<T>) -> Columns<T> {
    each(m, SimdBase::to_array)
}

/// Takes columns to the tiles that the formulas work on, and tiles on to rows.
#[inline(always)]
pub fn half_transposed<S: Simd, V: SimdBase<S>>([a, b, c, d]: [V; 4]) -> [V; 4] {
    [a.zip_low(c), a.zip_high(c), b.zip_low(d), b.zip_high(d)]
}

#[inline(always)]
fn adjugate_and_determinant<T: SimdScalar>(m: &Columns<T>) -> (Packed<T>, T) {
    let tiles = half_transposed(load(m));
    let (cofactors, determinant) = formula!(tiled_cofactors(tiles));
    (half_transposed(cofactors), determinant[0])
}

#[inline(always)]
fn divided<T: SimdScalar>(adjugate: Packed<T>, determinant: T) -> Packed<T> {
    let scale = splat(T::one() / determinant);
    each(adjugate, |column| column * scale)
}

#[inline(always)]
pub fn determinant<T: SimdScalar>(m: &Columns<T>) -> T {
    // A column of `f64` takes two registers. Scalar code is then as quick, and quicker in a loop.
    if size_of::<T>() == size_of::<f64>() {
        return kernels::determinant(m);
    }
    let columns = load(m);
    let determinant = formula!(packed_determinant(columns));
    determinant[0]
}

#[inline(always)]
pub fn adjugate<T: SimdScalar>(m: &Columns<T>) -> Columns<T> {
    store(adjugate_and_determinant(m).0)
}

#[inline(always)]
pub fn transpose<T: SimdScalar>(m: &Columns<T>) -> Columns<T> {
    store(half_transposed(half_transposed(load(m))))
}

#[inline(always)]
pub fn inverse<T: SimdScalar>(m: &Columns<T>) -> Columns<T> {
    let (adjugate, determinant) = adjugate_and_determinant(m);
    store(divided(adjugate, determinant))
}

#[inline(always)]
fn guarded_inverse<T: SimdScalar>(m: &Columns<T>, limits: Limits) -> Option<Packed<T>> {
    let magnitudes = each(half_transposed(load(m)), SimdBase::abs);
    let (permanent, total) = formula!(tiled_bounds(magnitudes));
    let (adjugate, determinant) = adjugate_and_determinant(m);
    if limits.accept(determinant.abs(), permanent[0], total[0]) { Some(divided(adjugate, determinant)) } else { None }
}

#[inline(always)]
pub fn try_inverse<T: SimdScalar>(m: &Columns<T>) -> Option<Columns<T>> {
    // The two paths join in registers. Joined in memory, the fast one would pay for a copy.
    Some(store(match guarded_inverse(m, const { Limits::new(T::PRECISION, 4) }) {
        Some(inverse) => inverse,
        None => load(&retry_inverse(m)?),
    }))
}

/// As `retry::float_inverse`, with the second step for `f32` on vectors.
#[cold]
#[inline(never)]
fn retry_inverse<T: SimdScalar>(m: &Columns<T>) -> Option<Columns<T>> {
    let mut inverse = *m;
    if size_of::<T>() < size_of::<f64>()
        && let Some(wide) = guarded_inverse::<f64>(&map(m, |entry| entry.to_f64()), const { Limits::widened(4) })
    {
        narrow(store::<f64>(wide).as_flattened(), inverse.as_flattened_mut())?;
    } else {
        retry::careful_inverse(m, &mut inverse)?;
    }
    Some(inverse)
}

#[inline(always)]
pub fn apply<T: SimdScalar>(m: &Columns<T>, v: [T; 4]) -> [T; 4] {
    // Four copies of `v`, transposed, are its entries' splats from a single load.
    kernels::combine([load(m)], half_transposed(half_transposed(load(&[v; 4]))))[0].to_array()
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
    kernels::combine_three([load(m)], [splat(x), splat(y), splat(z)])[0].to_array()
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
    (T::Quad::load_array(baseline(), v) / splat(v[3])).to_array()
}
