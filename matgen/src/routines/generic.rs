//! The routines on a scalar that is known only through its traits.

use super::SignedInteger;
use super::full_pivoting::Tableau;
use crate::{Scalar, operators};
use core::array;
use core::marker::PhantomData;
use core::ops::Add;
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

    /// Only fields are asked.
    pub(crate) fn reciprocal(value: &T) -> T {
        T::ARITHMETIC.reciprocal.map_or_else(T::zero, |reciprocal| reciprocal(value.clone()))
    }

    /// Without rounding, any entry but zero is as good a pivot as another.
    pub(crate) fn magnitude(value: &T) -> f64 {
        match T::ARITHMETIC.rounding {
            Some(rounding) => (rounding.magnitude)(value).abs(),
            None => f64::from(u8::from(!value.is_zero())),
        }
    }

    /// As bits, a NaN outweighs every number, so it reaches the result.
    fn pivot_weight(value: &T) -> u64 {
        Self::magnitude(value).to_bits()
    }

    views_and_products!(T, cloned_grid);
    division_free!(T, cloned_grid);
    full_pivoting!(T, cloned_grid);

    const IS_FIELD: bool = T::ARITHMETIC.reciprocal.is_some();

    /// Whether a lack of pivots proves a low rank. It does not for dual numbers, which can have no
    /// magnitude and still not be zero.
    const IS_EXACT: bool = T::ARITHMETIC.rounding.is_none();

    pub(crate) fn any_determinant<const N: usize>(m: &[[T; N]; N]) -> T {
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

    pub(crate) fn any_adjugate<const N: usize>(m: &[[T; N]; N]) -> [[T; N]; N] {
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

    pub fn determinant<const N: usize>(m: &[[T; N]; N]) -> T {
        T::__determinant(m)
    }

    pub fn adjugate<const N: usize>(m: &[[T; N]; N]) -> [[T; N]; N] {
        T::__adjugate(m)
    }
}

impl<T: Scalar + Inv<Output = T>> Generic<T> {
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
    pub(crate) fn any_inverse<const N: usize>(m: &[[T; N]; N]) -> [[T; N]; N] {
        if !Self::IS_FIELD {
            return Self::scaled(&Self::ring_adjugate(m), &operators::inv(Self::ring_determinant(m)));
        }
        Self::exact_inverse(m).unwrap_or_else(|| cloned_grid!(N, N, |_i, _j| operators::inv(T::zero())))
    }

    #[inline(always)]
    pub fn inverse_by_adjugate<const N: usize>(m: &[[T; N]; N], adjugate: &[[T; N]; N]) -> [[T; N]; N] {
        Self::scaled(adjugate, &operators::inv(crate::checked::expand_first_row(m, adjugate)))
    }

    pub fn inverse<const N: usize>(m: &[[T; N]; N]) -> [[T; N]; N] {
        T::__inverse(m)
    }

    pub fn solve<const N: usize>(m: &[[T; N]; N], b: &[T; N]) -> [T; N] {
        T::__solve(m, &b.clone().map(|entry| [entry])).map(|[entry]| entry)
    }

    pub fn solve_columns<const N: usize, const C: usize>(m: &[[T; N]; N], b: &[[T; C]; N]) -> [[T; C]; N] {
        T::__solve(m, b)
    }

    /// With rounding, elimination leaves a smaller residual than a product with the inverse.
    pub(crate) fn any_solve<const N: usize, const C: usize>(m: &[[T; N]; N], b: &[[T; C]; N]) -> [[T; C]; N] {
        if Self::IS_EXACT {
            return Self::product(&Self::any_inverse(m), b);
        }
        let (mut m, mut x) = (m.clone(), b.clone());
        for k in 0..N {
            let row = (k..N).max_by_key(|&i| Self::pivot_weight(&m[i][k])).unwrap_or(k);
            m.swap(k, row);
            x.swap(k, row);
            m[k][k] = Self::reciprocal(&m[k][k]);
            for i in k + 1..N {
                let factor = Self::mul(&m[i][k], &m[k][k]);
                (k + 1..N).for_each(|j| m[i][j] = Self::sub(&m[i][j], &Self::mul(&factor, &m[k][j])));
                (0..C).for_each(|j| x[i][j] = Self::sub(&x[i][j], &Self::mul(&factor, &x[k][j])));
            }
        }
        for (k, j) in (0..N).rev().flat_map(|k| (0..C).map(move |j| (k, j))) {
            let rest = (k + 1..N).fold(x[k][j].clone(), |rest, i| Self::sub(&rest, &Self::mul(&m[k][i], &x[i][j])));
            x[k][j] = Self::mul(&rest, &m[k][k]);
        }
        x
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
