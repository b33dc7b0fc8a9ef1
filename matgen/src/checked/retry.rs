//! Decides the matrices that the fast step did not accept.

use super::careful::{Grid, Line, Workspace};
use super::extended::{Extended, Mantissa};
use super::guard::Limits;
use super::{Square, accept, careful, finite_product};
use crate::float::{Float, map};
use crate::routines::{Generic, Primitive};
use crate::{Matrix, Scalar};
use core::array;
use matgen_macros::formula;
use num_traits::Zero;

#[cold]
#[inline(never)]
pub fn float_inverse<T: Float, const N: usize>(m: &Square<T, N>) -> Option<Square<T, N>> {
    match widened_inverse(m) {
        Some(inverse) => narrow(&inverse),
        None => careful_inverse(m),
    }
}

#[cold]
#[inline(never)]
pub fn careful_inverse<T: Float, const N: usize>(m: &Square<T, N>) -> Option<Square<T, N>> {
    narrow(&map(&extended_inverse(m)?, |entry| entry.to_f64()))
}

#[cold]
#[inline(never)]
pub fn float_solve<T: Float, const N: usize>(m: &Square<T, N>, b: &[T; N]) -> Option<[T; N]> {
    let b = b.map(T::to_f64);
    let x = match widened_inverse(m) {
        Some(inverse) => Generic::apply(&inverse, &b),
        None => finite_product(&extended_inverse(m)?, &b.map(Extended::new))?.map(Extended::to_f64),
    };
    Some(x.map(T::from_f64)).filter(|x| x.iter().all(|entry| entry.to_f64().is_finite()))
}

/// For a rounded scalar that is not a primitive, in its own precision and range.
#[cold]
#[inline(never)]
pub fn rounded_inverse<T: Scalar, const N: usize>(m: &Square<T, N>) -> Option<Square<T, N>> {
    let epsilon = T::ARITHMETIC.rounding?.precision.epsilon;
    let size = |entry: &T| Extended::new(Generic::magnitude(entry));
    let mut matrix = m.clone();
    with_workspace(&mut matrix, |workspace| careful::invert(workspace, size, epsilon))?;
    Some(matrix)
}

/// Rounds to `T`, unless that overflows.
#[inline(always)]
pub fn narrow<T: Float, const N: usize>(wide: &Square<f64, N>) -> Option<Square<T, N>> {
    let narrow = map(wide, |&entry| T::from_f64(entry));
    let infinity = T::from_f64(f64::INFINITY);
    narrow.as_flattened().iter().fold(true, |finite, entry| finite & (entry.abs() < infinity)).then_some(narrow)
}

#[derive(Matrix)]
#[matrix(crate = crate, only(adjugate))]
struct Wide<const N: usize>([[f64; N]; N]);

/// The second step for a small `f32` matrix: the same formula and guard in `f64`.
#[inline(always)]
fn widened_inverse<T: Float, const N: usize>(m: &Square<T, N>) -> Option<Square<f64, N>> {
    macro_rules! at_sizes {
        ($($size:literal)+) => {$(
            if const { N == $size && size_of::<T>() < size_of::<f64>() } {
                let wide = Wide::<$size>(Primitive::<f64>::resize(&map(m, |entry| entry.to_f64())));
                let bounds = |abs: &Square<f64, $size>| formula!(bounds(abs, $size));
                let inverse = accept(&wide.0, &wide.adjugate().0, Limits::widened(N), |entry| entry.abs(), bounds)?;
                return Some(Primitive::<f64>::resize(&inverse));
            }
        )+};
    }
    at_sizes!(2 3 4 5 6);
    None
}

fn extended_inverse<T: Float, const N: usize>(m: &Square<T, N>) -> Option<Square<Extended, N>> {
    // Where large terms cancel, the best pairing of entries can be a poor choice of pivots, and
    // the certificate then fails for a matrix that is fine. Twice the precision covers that.
    at_precision(m, careful::invert_extended).or_else(|| at_precision(m, careful::invert_doubled))
}

#[inline(never)]
fn at_precision<T: Float, M: Mantissa, const N: usize>(
    m: &Square<T, N>,
    invert: fn(Workspace<'_, Extended<M>>, f64) -> Option<()>,
) -> Option<Square<Extended, N>> {
    let mut matrix = [[Extended::zero(); N]; N];
    for (entry, given) in matrix.as_flattened_mut().iter_mut().zip(m.as_flattened()) {
        *entry = Extended::new(given.to_f64());
    }
    with_workspace(&mut matrix, |workspace| invert(workspace, T::PRECISION.epsilon))?;
    Some(array::from_fn(|i| array::from_fn(|j| matrix[i][j].rounded())))
}

/// Lends `invert` its arrays as slices, so that one copy of it serves every size.
fn with_workspace<T: Scalar, const N: usize>(
    matrix: &mut Square<T, N>,
    invert: impl FnOnce(Workspace<'_, T>) -> Option<()>,
) -> Option<()> {
    let (mut factors, mut inverse) = (matrix.clone(), matrix.clone());
    invert(Workspace {
        matrix: Grid::new(matrix),
        factors: Grid::new(&mut factors),
        inverse: Grid::new(&mut inverse),
        sizes: Grid::new(&mut [[Extended::zero(); N]; N]),
        lines: &mut [Line::default(); N],
        matching: &mut [Default::default(); N],
    })
}
