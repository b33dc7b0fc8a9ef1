//! Decides the matrices that the fast step did not accept.
//!
//! A large matrix has to fit a thread's stack even in a debug build, where each array that is
//! returned or moved is another copy. So results are written through references.

use super::{Square, careful, refusal, residual, widened};
use crate::Scalar;
use crate::scalar::float::{Float, map, narrow};

#[cold]
#[inline(never)]
pub fn inverse<T: Scalar, const N: usize>(m: &Square<T, N>) -> Option<Square<T, N>> {
    let mut inverse = m.clone();
    invert(m, &mut inverse)?;
    Some(inverse)
}

#[cold]
pub fn invert<T: Scalar, const N: usize>(m: &Square<T, N>, inverse: &mut Square<T, N>) -> Option<()> {
    if_primitive!(floats, |same| invert_floats::<P, N>(same.grid(m), same.grid_mut(inverse)));
    careful::others::invert(m, inverse)
}

#[cold]
#[inline(never)]
pub fn solve<T: Scalar, const N: usize>(m: &Square<T, N>, b: &[T; N]) -> Option<[T; N]> {
    if_primitive!(floats, |same| {
        let mut x = b.clone();
        solve_floats::<P, N>(same.grid(m), same.line(b), same.line_mut(&mut x)).map(|()| x)
    });
    careful::others::solve(m, b)
}

fn invert_floats<T: Float, const N: usize>(m: &Square<T, N>, inverse: &mut Square<T, N>) -> Option<()> {
    if refusal::is_plainly_singular(m) {
        return None;
    }
    if const { widened::applies::<T, N>() }
        && let Some(wide) = widened::inverse(m)
    {
        return narrow(wide.as_flattened(), inverse.as_flattened_mut());
    }
    last_steps(m, None, inverse.as_flattened_mut())
}

/// Writes the inverse to `result`, or the solution for `b`.
pub fn last_steps<T: Float, const N: usize>(m: &Square<T, N>, b: Option<&[f64]>, result: &mut [T]) -> Option<()> {
    if refusal::has_null_vector(m) { None } else { careful::floats::decide(m, b, result) }
}

fn solve_floats<T: Float, const N: usize>(m: &Square<T, N>, b: &[T; N], x: &mut [T; N]) -> Option<()> {
    let (wide_b, mut wide_x) = (b.map(T::to_f64), None);
    if !wide_b.iter().all(|entry| entry.is_finite()) || refusal::is_plainly_singular(m) {
        return None;
    }
    if const { widened::applies::<T, N>() }
        && let Some(inverse) = widened::inverse(m)
    {
        let (wide, allowed) = (map(m, |entry| entry.to_f64()), residual::allowance::<N>(T::PRECISION.epsilon));
        wide_x = residual::by_inverse::<f64, f64, N>(&wide, &inverse, &wide_b, allowed);
    }
    // What overflows may be only noise, which the careful path can tell.
    wide_x.and_then(|wide_x| narrow(&wide_x, x)).or_else(|| last_steps(m, Some(&wide_b), x))
}
