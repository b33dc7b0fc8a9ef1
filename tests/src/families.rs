//! Seeded matrices that are made to break an inverse.

use crate::contract::Format;
use crate::{Rows, build, scenes, transposed};
use fastrand::Rng;

/// Builds a matrix of the given size, before any scaling or rounding.
pub type Family = fn(&mut Rng, usize, Format) -> Rows<f64>;

/// Every family, with its name.
pub const FAMILIES: [(&str, Family); 17] = [
    ("dense", |rng, n, _| dense(rng, n)),
    ("permutation", |rng, n, _| {
        let diagonal = build(n, |i, j| if i == j { 0.5 + rng.f64() } else { 0.0 });
        shuffled(rng, &diagonal)
    }),
    ("sparse", |rng, n, _| {
        let share = rng.f64() * 0.6;
        let m = build(n, |i, j| if i == j || rng.f64() < share { unit(rng) } else { 0.0 });
        shuffled(rng, &m)
    }),
    ("sparse integers", |rng, n, _| build(n, |_, _| if rng.bool() { rng.i32(-3..=3).into() } else { 0.0 })),
    ("graded covariance", |rng, n, _| {
        let (factor, spread) = (dense(rng, n), rng.f64() * 20.0);
        let units: Vec<f64> = (0..n).map(|_| (unit(rng) * spread).exp2()).collect();
        let covariance = product(&factor, &transposed(&factor), n);
        build(n, |i, j| (covariance[i][j] + f64::from(u8::from(i == j)) * 0.01) * (units[i] * units[j]))
    }),
    ("nearly rank one", |rng, n, format| nearly_low_rank(rng, n, 1, format)),
    ("nearly low rank", |rng, n, format| {
        let rank = rng.usize(1..n.max(2));
        nearly_low_rank(rng, n, rank, format)
    }),
    ("barely invertible", |rng, n, format| {
        let noise = format.epsilon * (rng.f64() * 14.0 - 2.0).exp2();
        perturbed(rng, n, n - 1, noise)
    }),
    ("singular integers", |rng, n, _| singular(rng, n, 1.0)),
    ("singular decimals", |rng, n, _| singular(rng, n, 10.0)),
    ("repeated row", |rng, n, _| {
        let mut m = build(n, |_, _| if rng.u8(..4) > 0 { unit(rng) } else { 0.0 });
        m[0] = m[n - 1].clone();
        shuffled(rng, &m)
    }),
    ("ill-conditioned blocks", ill_conditioned_blocks),
    ("cancelling cofactors", cancelling_cofactors),
    ("pivot growth", |rng, n, _| {
        build(n, |i, j| match () {
            () if j + 1 == n => 0.5 + rng.f64() / 2.0,
            () if i > j => rng.f64() / 100.0 - 1.0,
            () => f64::from(u8::from(i == j)),
        })
    }),
    ("scattered exponents", |rng, n, format| {
        let spread = format.max.log2() * rng.f64().powi(3);
        build(n, |_, _| if rng.u8(..5) > 0 { unit(rng) * (unit(rng) * spread).exp2() } else { 0.0 })
    }),
    ("subnormal entries", |rng, n, format| {
        let other = if rng.bool() { 1.0 } else { format.least / format.epsilon * 64.0 };
        build(n, |_, _| {
            unit(rng) * if rng.u8(..3) == 0 { format.least / format.epsilon.powf(rng.f64()) } else { other }
        })
    }),
    ("scene transform", |rng, n, _| {
        let scene = [scenes::model, scenes::view, scenes::view_projection][rng.usize(..3)](rng).to_cols_array_2d();
        build(n, |i, j| if i.max(j) < 4 { scene[j][i] } else { f64::from(u8::from(i == j)) })
    }),
];

/// A member of a family. Two in three have their units changed, often to the ends of the range.
pub fn sample(family: Family, rng: &mut Rng, n: usize, format: Format) -> Rows<f64> {
    let m = family(rng, n, format);
    let reach = format.max.log2() * rng.f64().powi(2);
    let (whole, by_row, by_column) = match rng.u8(..9) {
        0 => (reach * 1.1, 0.0, 0.0),
        // Where a determinant leaves the range, and the entries do not.
        1 => (format.max.log2() * 1.3 / n as f64, 0.0, 0.0),
        2 => (0.0, reach, 0.0),
        3 => (0.0, 0.0, reach),
        4 | 5 => (0.0, reach / 2.0, reach / 2.0),
        _ => (0.0, 0.0, 0.0),
    };
    // Whole exponents keep a singular matrix singular.
    let mut factor = |reach: f64| (unit(rng) * reach).round().exp2();
    let (whole, factors) =
        (factor(whole), [by_row, by_column].map(|reach| (0..n).map(|_| factor(reach)).collect::<Vec<_>>()));
    build(n, |i, j| format.round(m[i][j] * whole * factors[0][i] * factors[1][j]))
}

/// Uniform in (-1, 1).
pub fn unit(rng: &mut Rng) -> f64 {
    rng.f64() * 2.0 - 1.0
}

/// Entries uniform in (-1, 1).
pub fn dense(rng: &mut Rng, n: usize) -> Rows<f64> {
    build(n, |_, _| unit(rng))
}

/// The same matrix with its rows and columns in a random order.
pub fn shuffled<T: Clone>(rng: &mut Rng, m: &Rows<T>) -> Rows<T> {
    let [rows, columns] = [(); 2].map(|()| {
        let mut order: Vec<usize> = (0..m.len()).collect();
        rng.shuffle(&mut order);
        order
    });
    build(m.len(), |i, j| m[rows[i]][columns[j]].clone())
}

/// The product, over the first `terms` columns of `a`.
fn product(a: &Rows<f64>, b: &Rows<f64>, terms: usize) -> Rows<f64> {
    build(a.len(), |i, j| (0..terms).map(|k| a[i][k] * b[k][j]).sum())
}

fn perturbed(rng: &mut Rng, n: usize, rank: usize, noise: f64) -> Rows<f64> {
    let m = product(&dense(rng, n), &dense(rng, n), rank);
    build(n, |i, j| m[i][j] + noise * unit(rng))
}

fn nearly_low_rank(rng: &mut Rng, n: usize, rank: usize, format: Format) -> Rows<f64> {
    let noise = format.epsilon.powf(rng.f64());
    perturbed(rng, n, rank, noise)
}

fn singular(rng: &mut Rng, n: usize, divisor: f64) -> Rows<f64> {
    let [a, b] = [(); 2].map(|()| build(n, |_, _| f64::from(rng.i32(-9..=9))));
    let m = product(&a, &b, n - 1);
    build(n, |i, j| m[i][j] / divisor)
}

/// Block triangular, or nearly. Each block's condition multiplies into the norm's, but not into ρ.
fn ill_conditioned_blocks(rng: &mut Rng, n: usize, format: Format) -> Rows<f64> {
    let leak = if rng.bool() { 0.0 } else { format.epsilon.powf(rng.f64() * 3.0) };
    let share = rng.f64();
    let mut m = build(n, |i, j| {
        unit(rng)
            * if rng.f64() > share {
                0.0
            } else if i > j {
                1.0
            } else {
                leak
            }
    });
    let mut start = 0;
    while start < n {
        let size = rng.usize(1..=3).min(n - start);
        let block = nearly_low_rank(rng, size, (size - 1).max(1), format);
        (0..size).for_each(|i| m[start + i][start..start + size].copy_from_slice(&block[i]));
        start += size;
    }
    shuffled(rng, &m)
}

/// The inverse of a sparse triangle. Nothing cancels in its determinant, and nearly everything
/// in its cofactors.
fn cancelling_cofactors(rng: &mut Rng, n: usize, _: Format) -> Rows<f64> {
    let size = (rng.f64() * 12.0).exp2();
    let sparse = build(n, |i, j| if j == i + 1 || (j > i && rng.u8(..4) == 0) { unit(rng) * size } else { 0.0 });
    let mut m = build(n, |i, j| f64::from(u8::from(i == j)));
    for i in (0..n).rev() {
        for j in i + 1..n {
            m[i][j] = -(i + 1..=j).map(|k| sparse[i][k] * m[k][j]).sum::<f64>();
        }
    }
    if rng.bool() { m } else { shuffled(rng, &m) }
}

/// A balanced triangle with tiny pivots, in which two paths between them cancel. The rounding of
/// that one cofactor can dwarf every other entry of the inverse.
pub fn cancelling_paths(rng: &mut Rng, n: usize, _: Format) -> Rows<f64> {
    let mut m = build(n, |i, j| if i == j || i + 1 == j { 0.5 + rng.f64() / 2.0 } else { 0.0 });
    if n >= 5 {
        if rng.bool() {
            // Few digits, so that the paths cancel exactly.
            m = build(n, |i, j| (m[i][j] * 16.0).round() / 16.0);
            m[2][2] = 1.0;
        }
        m[1][3] = m[1][2] * m[2][3] / m[2][2];
        // Pivots below 2^-100 are past the contract's stated limit on cancellation.
        for k in [1, 3] {
            m[k][k] *= (-80.0 * rng.f64()).exp2();
        }
    }
    shuffled(rng, &m)
}
