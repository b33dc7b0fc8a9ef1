//! The fast step for matrices that are too large to expand: eliminate in `f64`, and accept the
//! result if an error bound is small. For a balanced matrix the usual bound in norms will do. Any
//! other is rescaled first, and checked by its residual, entry by entry.
//!
//! The helpers take rows as slices and are not inlined, so that only one row's work is unrolled.

use super::Square;
use crate::routines::Primitive;
use crate::scalar::float::{Float, narrow, power_of_two, widen};

/// Enough for units that differ by a factor of 2^1000, as each sweep halves an exponent.
const MAX_SWEEPS: usize = 12;

/// Keeps scaled entries of the inverse, and their rounding errors, in the normal range.
const MAX_SCALE: f64 = power_of_two(300);

pub fn inverse<T: Float, const N: usize>(m: &Square<T, N>, result: &mut Square<T, N>) -> Option<()> {
    let mut wide = [[0.0; N]; N];
    let mut inverse = [[0.0; N]; N];
    widen(m.as_flattened(), wide.as_flattened_mut());
    let maxima = Maxima::of(&wide);
    if maxima.is_balanced() {
        by_norms::<T, N>(&wide, &maxima, &mut inverse)?;
    } else {
        rescaled::<T, N>(&mut wide, maxima, &mut inverse)?;
    }
    narrow(inverse.as_flattened(), result.as_flattened_mut())
}

/// Returns the largest magnitude in any pivot row.
#[inline(never)]
fn invert<const N: usize>(m: &Square<f64, N>, inverse: &mut Square<f64, N>) -> f64 {
    #[cfg(feature = "mat4")]
    if const { N <= crate::routines::large::elimination::float::MAX_SIZE } {
        return crate::routines::Vectors::invert(m, inverse);
    }
    Primitive::<f64>::invert(m, inverse)
}

/// The largest magnitude in each row and column.
struct Maxima<const N: usize> {
    rows: [f64; N],
    columns: [f64; N],
}

// These drop a NaN, unlike the sums in `norm`, but compile to one instruction.
#[inline(always)]
fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

#[inline(always)]
fn smaller(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

impl<const N: usize> Maxima<N> {
    #[inline(never)]
    fn of(m: &[[f64; N]]) -> Self {
        let (mut rows, mut columns) = ([0.0; N], [0.0; N]);
        for (row, largest) in m.iter().zip(&mut rows) {
            for j in 0..N {
                *largest = larger(*largest, row[j].abs());
                columns[j] = larger(columns[j], row[j].abs());
            }
        }
        Self { rows, columns }
    }

    fn largest(&self) -> f64 {
        self.rows.into_iter().fold(0.0, larger)
    }

    /// How far any further balancing could move one entry against another.
    fn spread(&self) -> f64 {
        let [row, column] = [self.rows, self.columns].map(|maxima| maxima.into_iter().fold(f64::MAX, smaller));
        self.largest() * self.largest() / (row * column)
    }

    fn is_balanced(&self) -> bool {
        (0.25..=4.0).contains(&self.largest()) && self.spread() <= 16.0
    }
}

/// The largest column sum of magnitudes, or NaN if an entry is not finite.
#[inline(never)]
fn norm<const N: usize>(m: &[[f64; N]]) -> f64 {
    let mut columns = [0.0; N];
    for row in m {
        for j in 0..N {
            columns[j] += row[j].abs();
        }
    }
    columns.into_iter().fold(0.0, larger) + 0.0 * columns.into_iter().sum::<f64>()
}

fn by_norms<T: Float, const N: usize>(
    m: &Square<f64, N>,
    maxima: &Maxima<N>,
    inverse: &mut Square<f64, N>,
) -> Option<()> {
    let peak = invert(m, inverse);
    let (growth, spread) = (larger(1.0, peak / maxima.largest()), maxima.spread());
    let condition = norm(m) * norm(inverse);
    // The error is about `growth * condition` roundings of an `f64`. The tolerance has a floor,
    // and above it grows with the condition number.
    let precision = T::PRECISION;
    let within_floor = growth * spread * condition * f64::EPSILON <= precision.cancellation * precision.epsilon;
    let within_slope = growth * spread * spread <= 4.0 * N as f64;
    let far_from_singular = growth * condition * precision.epsilon * N as f64 <= 1.0 / 8.0;
    ((within_floor || within_slope) && far_from_singular).then_some(())
}

/// With `|I - X A| <= c |X| |A|` in every entry, the error is about `c |X| |A| |X|` in any units.
fn by_residual<T: Float, const N: usize>(m: &Square<f64, N>, inverse: &mut Square<f64, N>) -> Option<()> {
    let allowed = 4.0 * N as f64 * T::PRECISION.epsilon;
    let mut residual = [[0.0; N]; N];
    for _ in 0..2 {
        let mut is_small = true;
        for i in 0..N {
            let (product, magnitudes) = row_product(&inverse[i], m);
            for j in 0..N {
                residual[i][j] = f64::from(u8::from(i == j)) - product[j];
                is_small &= residual[i][j].abs() <= allowed * magnitudes[j];
            }
        }
        if is_small {
            return (norm(m) * norm(inverse) * allowed <= 1.0 / 8.0).then_some(());
        }
        for row in &mut residual {
            *row = row_product(row, inverse).0;
        }
        for (entry, correction) in inverse.as_flattened_mut().iter_mut().zip(residual.as_flattened()) {
            *entry += correction;
        }
    }
    None
}

/// `row` times `m`, and the same on magnitudes.
#[inline(never)]
fn row_product<const N: usize>(row: &[f64], m: &[[f64; N]]) -> ([f64; N], [f64; N]) {
    let (mut product, mut magnitudes) = ([0.0; N], [0.0; N]);
    for (factor, other) in row.iter().zip(m) {
        for j in 0..N {
            product[j] += factor * other[j];
            magnitudes[j] += (factor * other[j]).abs();
        }
    }
    (product, magnitudes)
}

/// Scales rows and columns by about the inverse square roots of their maxima until those are near 1.
#[inline(never)]
fn rescaled<T: Float, const N: usize>(
    m: &mut Square<f64, N>,
    mut maxima: Maxima<N>,
    inverse: &mut Square<f64, N>,
) -> Option<()> {
    let scale = |m: &mut Square<f64, N>, rows: &[f64; N], columns: &[f64; N]| {
        for i in 0..N {
            m[i] = core::array::from_fn(|j| m[i][j] * (rows[i] * columns[j]));
        }
    };
    // Halving the bits halves the logarithm, to within 7%.
    let inverse_root = |value: f64| f64::from_bits((1f64.to_bits() / 2 * 3) - value.to_bits() / 2);
    let (mut rows, mut columns) = ([1.0; N], [1.0; N]);
    for _ in 0..MAX_SWEEPS {
        for i in 0..N {
            rows[i] *= inverse_root(maxima.rows[i]);
            columns[i] *= inverse_root(maxima.columns[i]);
        }
        if !rows.iter().chain(&columns).all(|factor| (1.0 / MAX_SCALE..=MAX_SCALE).contains(factor)) {
            return None;
        }
        inverse.copy_from_slice(m);
        scale(inverse, &rows, &columns);
        maxima = Maxima::of(inverse);
        if maxima.spread() <= 4.0 {
            break;
        }
    }
    // Powers of two scale without rounding.
    let nearest_power = |factor: f64| f64::from_bits((factor.to_bits() + (1 << 51)) >> 52 << 52);
    let (rows, columns) = (rows.map(nearest_power), columns.map(nearest_power));
    scale(m, &rows, &columns);
    invert(m, inverse);
    by_residual::<T, N>(m, inverse).map(|()| scale(inverse, &columns, &rows))
}
