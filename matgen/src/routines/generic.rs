//! The routines on a scalar that is known only through its traits.

use super::large::definite::Factors;
use super::large::elimination::any_field;
use super::large::elimination::full_pivoting::Tableau;
use super::{Primitive, SignedInteger};
use crate::{Scalar, operators, scalar};
use core::marker::PhantomData;
use core::ops::{Add, Mul};
use core::{array, slice};
use num_traits::{Inv, One};

pub struct Generic<T>(PhantomData<T>);

macro_rules! cloned_grid {
    ($rows:expr, $columns:expr, |$i:ident, $j:ident| $entry:expr) => {
        array::from_fn::<_, { $rows }, _>(|$i| array::from_fn::<_, { $columns }, _>(|$j| $entry))
    };
}

impl<T: Clone> Generic<T> {
    #[inline(always)]
    fn copy(value: &T) -> T {
        value.clone()
    }

    rearrangements!(T, cloned_grid);
}

impl<T: Scalar> Generic<T> {
    fn zero() -> T {
        T::zero()
    }

    fn one() -> T {
        T::one()
    }

    fn add(a: &T, b: &T) -> T {
        operators::add(a.clone(), b.clone())
    }

    fn sub(a: &T, b: &T) -> T {
        operators::sub(a.clone(), b.clone())
    }

    fn mul(a: &T, b: &T) -> T {
        operators::product(a, b)
    }

    #[inline(always)]
    fn add_product(sum: &T, a: &T, b: &T) -> T {
        Self::add(sum, &Self::mul(a, b))
    }

    fn reciprocal(value: &T) -> T {
        scalar::reciprocal(value)
    }

    /// As bits, a NaN outweighs every number, so it reaches the result.
    fn pivot_weight(value: &T) -> u64 {
        scalar::magnitude(value).to_bits()
    }

    views_and_products!(T, cloned_grid);
    division_free!(T, cloned_grid);
    full_pivoting!(T, cloned_grid);

    const IS_FIELD: bool = T::ARITHMETIC.reciprocal.is_some();

    /// Whether a lack of pivots proves a low rank. It does not for dual numbers, which can have no
    /// magnitude and still not be zero.
    const IS_EXACT: bool = T::ARITHMETIC.rounding.is_none();

    pub fn determinant<const N: usize>(m: &[[T; N]; N]) -> T {
        if_primitive!(all, |same| {
            let mut determinant = T::zero();
            (same.slice_mut)(slice::from_mut(&mut determinant))[0] = Primitive::<P>::determinant(same.grid(m));
            determinant
        });
        if Self::IS_FIELD && N > 0 {
            let mut tableau = Self::tableau(m.clone());
            if Self::reduce(&mut tableau, false) {
                return Self::mul(&tableau.scale, &tableau.entries[N - 1][N - 1]);
            } else if Self::IS_EXACT {
                return T::zero();
            }
        }
        Self::ring_determinant(m)
    }

    pub fn adjugate<const N: usize>(m: &[[T; N]; N]) -> [[T; N]; N] {
        if_primitive!(all, |same| written(m, |result| *same.grid_mut(result) = Primitive::<P>::adjugate(same.grid(m))));
        if Self::IS_FIELD {
            let mut tableau = Self::tableau(m.clone());
            if Self::reduce(&mut tableau, true) {
                Self::finish_adjugate(&mut tableau);
                return tableau.entries;
            } else if Self::IS_EXACT {
                tableau.entries.as_flattened_mut().fill(T::zero());
                return tableau.entries;
            }
        }
        Self::ring_adjugate(m)
    }

    #[inline(always)]
    pub(crate) fn scaled<const N: usize>(m: &[[T; N]; N], factor: &T) -> [[T; N]; N] {
        let mut result = m.clone();
        for entry in result.as_flattened_mut() {
            *entry = Self::mul(entry, factor);
        }
        result
    }

    #[inline(always)]
    pub(crate) fn apply<const N: usize>(m: &[[T; N]; N], v: &[T; N]) -> [T; N] {
        let mut result = v.clone();
        for i in 0..N {
            result[i] = Self::mul(&m[i][0], &v[0]);
        }
        for j in 1..N {
            for i in 0..N {
                result[i] = Self::add_product(&result[i], &m[i][j], &v[j]);
            }
        }
        result
    }
}

impl<T: Scalar + Inv<Output = T>> Generic<T> {
    fn is_zero(value: &T) -> bool {
        value.is_zero()
    }

    /// Unlike `reciprocal`, it serves a ring too, such as SIMD lanes.
    #[inline(always)]
    fn inverted(value: &T) -> T {
        operators::inv(value.clone())
    }

    definite!(T, cloned_grid, 1);

    /// `None` for zero, and in a ring for whatever else has no reciprocal.
    pub(crate) fn exact_reciprocal(value: T) -> Option<T> {
        if value.is_zero() {
            return None;
        }
        let estimate = operators::try_inv(value.clone())?;
        if Self::IS_FIELD {
            return Some(estimate);
        }
        // A ring's `inv` may truncate. Lanes of floats are rings too, and their error's square rounds away.
        let error = T::one() - value * estimate.clone();
        let is_reciprocal = (T::one() + Self::mul(&error, &error) - T::one()).is_zero();
        is_reciprocal.then(|| estimate.clone() + estimate * error)
    }

    /// `None` if the determinant has no reciprocal.
    pub(crate) fn exact_inverse<const N: usize>(m: &[[T; N]; N]) -> Option<[[T; N]; N]> {
        if const { N == 0 || !Self::IS_FIELD } {
            let scale = Self::exact_reciprocal(Self::ring_determinant(m))?;
            return Some(Self::scaled(&Self::ring_adjugate(m), &scale));
        }
        let mut tableau = Self::tableau(m.clone());
        if !Self::reduce(&mut tableau, true) || tableau.entries[N - 1][N - 1].is_zero() {
            return None;
        }
        Self::exchange(&mut tableau.entries, N - 1, 0);
        Self::unscramble(&mut tableau);
        Some(tableau.entries)
    }

    /// A singular matrix gets whatever the scalar makes of `1 / 0`, as in straight-line code.
    pub fn inverse<const N: usize>(m: &[[T; N]; N]) -> [[T; N]; N] {
        if_primitive!(floats, |same| written(m, |result| _ =
            Primitive::<P>::invert(same.grid(m), same.grid_mut(result))));
        if !Self::IS_FIELD {
            return Self::scaled(&Self::ring_adjugate(m), &operators::inv(Self::ring_determinant(m)));
        }
        Self::exact_inverse(m).unwrap_or_else(|| cloned_grid!(N, N, |_i, _j| operators::inv(T::zero())))
    }

    #[inline(always)]
    pub fn inverse_by_adjugate<const N: usize>(m: &[[T; N]; N], adjugate: &[[T; N]; N]) -> [[T; N]; N] {
        Self::scaled(adjugate, &operators::inv(expand_first_row(m, adjugate)))
    }

    pub fn solve<const N: usize>(m: &[[T; N]; N], b: &[T; N]) -> [T; N] {
        Self::solve_columns(m, &b.clone().map(|entry| [entry])).map(|[entry]| entry)
    }

    /// With rounding, elimination leaves a smaller residual than a product with the inverse.
    pub fn solve_columns<const N: usize, const C: usize>(m: &[[T; N]; N], b: &[[T; C]; N]) -> [[T; C]; N] {
        if_primitive!(floats, |same| {
            written(b, |x| *same.grid_mut(x) = Primitive::<P>::solve_columns(same.grid(m), same.grid(b)))
        });
        if Self::IS_EXACT { Self::product(&Self::inverse(m), b) } else { any_field::solve(m, b) }
    }
}

impl<T: SignedInteger> Generic<T> {
    #[inline]
    pub fn minors_fit<const N: usize>(m: &[[T; N]; N]) -> bool {
        T::minors_fit(m)
    }

    pub fn checked_determinant<const N: usize>(m: &[[T; N]; N]) -> Option<T> {
        T::checked_determinant(m)
    }
}

/// A whole number from 1 up, built by doubling.
#[inline]
pub fn integer<T: Clone + One + Add<Output = T>>(value: u64) -> T {
    (0..value.ilog2()).rev().fold(T::one(), |half, bit| {
        let even = operators::add(half.clone(), half);
        if value >> bit & 1 == 1 { operators::add(even, T::one()) } else { even }
    })
}

/// What `write` makes of a copy of `like`.
#[inline(always)]
fn written<A: Clone>(like: &A, write: impl FnOnce(&mut A)) -> A {
    let mut result = like.clone();
    write(&mut result);
    result
}

/// The first row times its cofactors, for up to six of them, summed in the generator's order.
#[inline(always)]
pub fn expand_first_row<T, const N: usize>(m: &[[T; N]; N], adjugate: &[[T; N]; N]) -> T
where
    T: Clone + Add<Output = T> + Mul<Output = T>,
{
    let mut terms = m[0].clone();
    for j in 0..N {
        terms[j] = operators::product(&m[0][j], &adjugate[j][0]);
    }
    let pairs: &[(usize, usize)] =
        if N <= 4 { &[(0, 2), (1, 3), (0, 1)] } else { &[(0, 1), (2, 3), (4, 5), (0, 4), (0, 2)] };
    for &(to, from) in pairs {
        if from < N {
            terms[to] = operators::add(terms[to].clone(), terms[from].clone());
        }
    }
    terms[0].clone()
}
