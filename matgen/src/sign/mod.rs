//! The exact sign of a polynomial in floats, by three steps that are each dearer and surer than the last.
//!
//! The polynomial's magnitude is its value with every term made positive. With k roundings on the way
//! to the value, each of at most u = ε/2, the error is below k u times that. `Compensated` squares the factor.

mod compensated;
mod modular;
mod primes;

pub use compensated::Compensated;
pub use modular::Step;

use crate::scalar::float::{Float, power_of_two};
use core::cmp::Ordering;

/// Added to the magnitude of what could have underflowed, so that its error is relative too. It is
/// far larger than that needs, so that its own products are seldom subnormal, which is slow.
const TINY: f64 = power_of_two(-400);

/// A polynomial in `K` inputs.
pub trait Polynomial<const K: usize> {
    const ROUNDINGS: u32;
    const DEGREE: i32;
    const STEPS: &[Step];

    /// The value and the magnitude.
    fn estimate(x: &[f64; K], tiny: f64) -> (f64, f64);

    /// `None` for a polynomial that is too long to be written out twice.
    fn refine(x: &[Compensated; K]) -> Option<Compensated>;
}

/// Whether every input is finite, and the sign. `S` is `K` and the number of steps together.
#[inline(always)]
pub fn exact_sign<P: Polynomial<K>, T: Float, const K: usize, const S: usize>(inputs: &[T; K]) -> (bool, Ordering) {
    let mut x = [0.0; K];
    for k in 0..K {
        x[k] = inputs[k].to_f64();
    }
    let (value, magnitude) = P::estimate(&x, TINY);
    // An input that is not finite, or an overflow, leaves no finite magnitude.
    if value.abs() > error::<P, K>() * magnitude {
        return (true, of_nonzero(value));
    }
    // A copy that is made here keeps the inputs out of memory on the path above.
    let mut copy = [0.0; K];
    #[allow(clippy::manual_memcpy, reason = "a copy of the whole array needs it in memory")]
    for k in 0..K {
        copy[k] = x[k];
    }
    in_doubt::<P, K, S>(&copy, magnitude).map_or((false, Ordering::Equal), |sign| (true, sign))
}

/// One rounding more covers those of the magnitude itself.
#[inline(always)]
fn error<P: Polynomial<K>, const K: usize>() -> f64 {
    f64::from(P::ROUNDINGS + 1) * (f64::EPSILON / 2.0)
}

#[inline(always)]
fn of_nonzero(value: f64) -> Ordering {
    if value.is_sign_negative() { Ordering::Less } else { Ordering::Greater }
}

#[cold]
#[inline(never)]
fn in_doubt<P: Polynomial<K>, const K: usize, const S: usize>(x: &[f64; K], magnitude: f64) -> Option<Ordering> {
    let mut bound = error::<P, K>() * magnitude;
    if let Some(value) = P::refine(&x.map(Compensated::new)).map(Compensated::rounded)
        && value.is_finite()
    {
        bound *= 4.0 * error::<P, K>();
        if value.abs() > bound {
            return Some(of_nonzero(value));
        }
    }
    // The value and its error are each within the bound.
    exactly::<P, K, S>(x, 2.0 * bound)
}

#[inline(never)]
fn exactly<P: Polynomial<K>, const K: usize, const S: usize>(x: &[f64; K], bound: f64) -> Option<Ordering> {
    if !x.iter().all(|input| input.is_finite()) {
        return None;
    }
    // The value is a multiple of this power of two, so if it is smaller it is zero.
    let grain = P::DEGREE * x.iter().fold(0, |least, &input| modular::decode(input).1.min(least));
    let top = modular::bits_above(bound);
    Some(if top <= grain { Ordering::Equal } else { modular::sign(x, P::STEPS, top, &mut [modular::Slot::BLANK; S]) })
}
