//! Decides whether a matrix of floats is positive definite, in twice the precision.
//!
//! It factors the matrix with an eighth of ε taken off each diagonal entry. That is far above this
//! arithmetic's rounding, so success is a proof. A positive definite matrix that fails has ρε near 8 or more.

use super::double::Double;
use super::extended::Extended;
use crate::checked::Square;
use crate::scalar::float::Float;
use num_traits::Inv;

/// Writes the Cholesky factor to `lower`, if that is given.
#[inline(never)]
pub fn factor<T: Float, const N: usize>(m: &Square<T, N>, lower: Option<&mut Square<T, N>>) -> Option<()> {
    let mut rows = [Extended::blank_row::<N>(); N];
    eliminate(rows.as_flattened_mut(), &|i, j| m[i][j].to_f64(), T::PRECISION.epsilon)?;
    for (k, entry) in lower.into_iter().flat_map(|lower| lower.as_flattened_mut().iter_mut().enumerate()) {
        *entry = if k % N > k / N { T::zero() } else { T::from_f64(factor_entry(&rows[k % N], k % N, k / N)) };
    }
    Some(())
}

/// Leaves D Lᵀ in the upper triangle.
#[inline(never)]
fn eliminate(rows: &mut [Extended<Double>], entry: &dyn Fn(usize, usize) -> f64, epsilon: f64) -> Option<()> {
    let n = rows.len().isqrt();
    for i in 0..n {
        (i..n).for_each(|j| rows[i * n + j] = Extended::new(entry(i, j)));
        rows[i * n + i] = rows[i * n + i] - rows[i * n + i] * Extended::new(epsilon / 8.0);
    }
    for k in 0..n {
        let reciprocal = Some(rows[k * n + k]).filter(|pivot| pivot.rounded().is_positive())?.inv();
        for i in k + 1..n {
            let multiplier = rows[k * n + i] * reciprocal;
            (i..n).for_each(|j| rows[i * n + j] = rows[i * n + j] - multiplier * rows[k * n + j]);
        }
    }
    Some(())
}

#[inline(never)]
fn factor_entry(row: &[Extended<Double>], pivot: usize, index: usize) -> f64 {
    (row[index].rounded() * row[pivot].rounded().square_root().inv()).to_f64()
}
