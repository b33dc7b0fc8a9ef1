//! The `f64` formula as a second step: for a small `f32` matrix, which it relieves of rounding and
//! range, and for a steep one of either type.

use super::Square;
use super::guard::{Limits, accept, crude_bounds, divided};
use crate::Matrix;
use crate::routines::{Generic, Primitive, expand_first_row};
use crate::scalar::float::{Float, map, narrow, power_of_two};
use matgen_macros::formula;

/// With the product of the column sums at most this many determinants, the residual of Cramer's rule
/// in `f64` is far below the rounding of an `f32`.
const MAX_CANCELLATION: f64 = power_of_two(16);

/// Generic, because a primitive's guard against gathers would send this copy through memory.
#[derive(Matrix)]
#[matrix(crate = crate, only(adjugate))]
struct Wide<T, const N: usize>([[T; N]; N]);

pub const fn applies<T, const N: usize>() -> bool {
    2 <= N && N <= 6 && (size_of::<T>() < size_of::<f64>() || N > 4)
}

#[inline(always)]
pub fn inverse<T: Float, const N: usize>(m: &Square<T, N>) -> Option<Square<f64, N>> {
    let limits = if size_of::<T>() < size_of::<f64>() { Limits::widened(N) } else { Limits::new(f64::PRECISION, N) };
    let limits = Limits { steepness: 0.0, ..limits };
    macro_rules! at_sizes {
        ($($size:literal)+) => {$(
            if const { N == $size } {
                let wide = Wide::<f64, $size>(Primitive::<f64>::resize(&map(m, |entry| entry.to_f64())));
                let bounds = |abs: &Square<f64, $size>| formula!(bounds(abs, $size));
                let adjugate = wide.adjugate().0;
                let determinant = accept(&wide.0, &adjugate, limits, bounds)?;
                let inverse = divided(&adjugate, &determinant);
                return (N <= 4 || keeps_digits(&wide.0, &inverse, determinant)).then(|| Primitive::<f64>::resize(&inverse));
            }
        )+};
    }
    at_sizes!(2 3 4 5 6);
    None
}

/// Whether each entry of the inverse is well above its rounding, which is about ε `|X| |A| |X|`.
/// That matters only in a steep matrix.
#[inline(never)]
fn keeps_digits<const N: usize>(m: &Square<f64, N>, inverse: &Square<f64, N>, determinant: f64) -> bool {
    let [m, inverse] = [m, inverse].map(|m| map(m, |entry| entry.abs()));
    if crude_bounds(&m).0 * f64::EPSILON <= determinant.abs() {
        return true;
    }
    let terms = Generic::product(&Generic::product(&inverse, &m), &inverse);
    terms.as_flattened().iter().zip(inverse.as_flattened()).all(|(terms, &entry)| 64.0 * f64::EPSILON * terms <= entry)
}

/// The first step of an `f32` solve up to 4x4, where it costs less than a residual in `f32`.
#[inline(always)]
pub fn solve<T: Float, const N: usize>(m: &Square<T, N>, b: &[T; N], x: &mut [T; N]) -> Option<()> {
    let wide = Wide(map(m, |entry| entry.to_f64()));
    let adjugate = wide.adjugate().0;
    let determinant = expand_first_row(&wide.0, &adjugate);
    let (product, _) = crude_bounds(&map(&wide.0, |entry| entry.abs()));
    let (numerators, scale) = (Generic::apply(&adjugate, &core::array::from_fn(|i| b[i].to_f64())), 1.0 / determinant);
    narrow(&core::array::from_fn::<_, N, _>(|i| numerators[i] * scale), x)?;
    (product < determinant.abs() * MAX_CANCELLATION).then_some(())
}
