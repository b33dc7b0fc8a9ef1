//! The first step for a float whose factors are found in loops. Each function tells whether its result stands.

use super::guard::accepts;
use super::root_columns;
use crate::checked::Square;
use crate::routines::Primitive;
use crate::routines::large::definite::Factors;
use crate::scalar::float::Float;
use core::array;

/// The loops of `Primitive`, for code that is generic over the two floats.
pub trait Factoring: Float {
    fn factor<const N: usize>(m: &Square<Self, N>, factors: &mut Factors<Self, N>);
    fn invert<const N: usize>(factors: &Factors<Self, N>, inverse: &mut Square<Self, N>);
    fn substitute<const N: usize, const C: usize>(factors: &Factors<Self, N>, b: &[[Self; C]; N]) -> [[Self; C]; N];
}

macro_rules! floats {
    ($($T:ty),+) => {$(
        impl Factoring for $T {
            fn factor<const N: usize>(m: &Square<Self, N>, factors: &mut Factors<Self, N>) {
                Primitive::<Self>::factor(m, factors, false);
            }

            fn invert<const N: usize>(factors: &Factors<Self, N>, inverse: &mut Square<Self, N>) {
                Primitive::<Self>::invert_factors(factors, inverse);
            }

            fn substitute<const N: usize, const C: usize>(factors: &Factors<Self, N>, b: &[[Self; C]; N]) -> [[Self; C]; N] {
                Primitive::<Self>::substitute(factors, b)
            }
        }
    )+};
}

floats!(f32, f64);

#[inline(always)]
fn with_factors<T: Factoring, const N: usize>(m: &Square<T, N>, then: impl FnOnce(&Factors<T, N>) -> bool) -> bool {
    let factors = &mut Factors { entries: [[T::zero(); N]; N], reciprocals: [T::zero(); N] };
    T::factor(m, factors);
    then(factors)
}

#[inline]
fn invert<T: Factoring, const N: usize>(m: &Square<T, N>, factors: &Factors<T, N>, inverse: &mut Square<T, N>) -> bool {
    T::invert(factors, inverse);
    accepts(&(0..N).fold(T::zero(), |sum, i| sum + m[i][i] * inverse[i][i]), &factors.reciprocals, &[])
}

/// The determinant's bound costs little, and the trace's is sharp.
#[inline]
fn are_trusted<T: Factoring, const N: usize, const C: usize>(
    m: &Square<T, N>,
    factors: &Factors<T, N>,
    sides: &[[T; N]; C],
) -> bool {
    let reciprocals = &factors.reciprocals;
    let growth = (0..N).fold(T::one(), |product, i| product * (m[i][i] * reciprocals[i]));
    accepts(&growth, reciprocals, sides)
        || (accepts(&T::one(), reciprocals, sides) && invert(m, factors, &mut [[T::zero(); N]; N]))
}

#[inline]
pub fn inverse<T: Factoring, const N: usize>(m: &Square<T, N>, inverse: &mut Square<T, N>) -> bool {
    with_factors(m, |factors| invert(m, factors, inverse))
}

/// `x` holds the right-hand sides at first.
#[inline]
pub fn solve<T: Factoring, const N: usize, const C: usize>(m: &Square<T, N>, x: &mut [[T; C]; N]) -> bool {
    let sides: [[T; N]; C] = array::from_fn(|j| array::from_fn(|i| x[i][j]));
    with_factors(m, |factors| are_trusted(m, factors, &sides).then(|| *x = T::substitute(factors, x)).is_some())
}

#[inline]
pub fn cholesky<T: Factoring, const N: usize>(m: &Square<T, N>, lower: &mut Square<T, N>) -> bool {
    with_factors(m, |factors| {
        for i in 0..N {
            lower[i] = array::from_fn(|j| if j <= i { factors.entries[i][j] } else { T::zero() });
        }
        root_columns(lower, T::square_root);
        are_trusted(m, factors, &[])
    })
}
