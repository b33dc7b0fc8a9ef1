//! Quick proofs that the answer is `None`. The careful path would refuse each such matrix too.

use super::Square;
use crate::scalar::float::{Float, power_of_two, widen};

/// Whether a row or column is all zeros, or an entry is not finite.
#[inline(always)]
pub fn is_plainly_singular<T: Float, const N: usize>(m: &Square<T, N>) -> bool {
    let (mut columns, mut poison, mut has_zero_row) = ([T::zero(); N], [T::zero(); N], false);
    for row in m {
        for j in 0..N {
            columns[j] = columns[j] + row[j].abs();
            poison[j] = poison[j] + row[j] * T::zero();
        }
        has_zero_row |= row.iter().fold(true, |is_zero, entry| is_zero & entry.is_zero());
    }
    (0..N).fold(has_zero_row, |is_singular, j| is_singular | columns[j].is_zero() | !poison[j].is_zero())
}

/// Whether there is an `x` with `|A x| <= δ |A| |x|` in every row. Then `|x| <= δ |A⁻¹| |A| |x|`, so
/// ρ is at least 1/δ, whatever the rank and the units.
#[inline(never)]
pub fn has_null_vector<T: Float, const N: usize>(m: &Square<T, N>) -> bool {
    let (mut factors, mut x) = ([[0.0; N]; N], [0.0; N]);
    widen(m.as_flattened(), factors.as_flattened_mut());
    // With the residual's own rounding δ is 2Nε, and the careful path accepts only ρ below 1/δ.
    let allowed = N as f64 * (2.0 * T::PRECISION.epsilon - 0.51 * f64::EPSILON);
    let dependent = eliminate(factors.as_flattened_mut(), &mut x);
    null_vector(factors.as_flattened(), dependent, allowed, &mut x);
    m.iter().all(|row| cancels(&row.map(T::to_f64), &x, allowed))
}

/// Triangulates with partial pivoting, with each row in units of its largest entry. Returns the
/// column that has cancelled most, which is the nearest to a combination of those before it.
fn eliminate(m: &mut [f64], sizes: &mut [f64]) -> usize {
    let n = sizes.len();
    sizes.fill(0.0);
    for row in m.chunks_exact_mut(n) {
        let largest = row.iter().fold(f64::MIN_POSITIVE, |largest, entry| entry.abs().max(largest));
        // A power of two does not round.
        let scale = 1.0 / f64::from_bits(largest.to_bits() >> 52 << 52);
        for (entry, size) in row.iter_mut().zip(&mut *sizes) {
            *entry *= scale;
            *size += entry.abs();
        }
    }
    let (mut dependent, mut least) = (0, f64::INFINITY);
    for k in 0..n {
        let best = (k..n).max_by_key(|&i| m[i * n + k].abs().to_bits()).unwrap_or(k);
        (k..n).for_each(|j| m.swap(k * n + j, best * n + j));
        let (pivot_row, below) = m[k * n..].split_at_mut(n);
        let share = pivot_row[k].abs() / sizes[k];
        if share <= f64::EPSILON {
            return k;
        } else if share < least {
            (dependent, least) = (k, share);
        }
        for row in below.chunks_exact_mut(n) {
            let factor = row[k] / pivot_row[k];
            row[k + 1..].iter_mut().zip(&pivot_row[k + 1..]).for_each(|(entry, above)| *entry -= factor * above);
        }
    }
    dependent
}

/// The combination that cancels column `dependent`. What is only rounding is taken for zero, or it
/// could be all of some row's terms.
fn null_vector(factors: &[f64], dependent: usize, rounding: f64, x: &mut [f64]) {
    x.fill(0.0);
    x[dependent] = 1.0;
    for (k, row) in factors.chunks_exact(x.len()).enumerate().take(dependent).rev() {
        let (sum, size) = sum_and_size(&row[k + 1..], &x[k + 1..]);
        x[k] = if sum.abs() <= rounding * size { 0.0 } else { -sum / row[k] };
    }
}

fn sum_and_size(a: &[f64], b: &[f64]) -> (f64, f64) {
    a.iter().zip(b).fold((0.0, 0.0), |(sum, size), (a, b)| (sum + a * b, size + (a * b).abs()))
}

/// Terms that overflow or underflow prove nothing.
fn cancels(row: &[f64], x: &[f64], allowed: f64) -> bool {
    let (sum, size) = sum_and_size(row, x);
    match (power_of_two(-900)..f64::MAX).contains(&size) {
        true => sum.abs() <= allowed * size,
        false => row.iter().zip(x).all(|(&entry, &x)| x.is_finite() && (entry == 0.0 || x == 0.0)),
    }
}
