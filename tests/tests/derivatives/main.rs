//! `jacobian`, `gradient` and `hessian`, against num-dual and exact arithmetic.

mod budgets;
mod conditions;
mod formulas;
mod large;
mod rules;
mod scalars;
mod stated;
mod ties;

use num_dual::{Dual2_64, Dual64};

/// Each is within `tolerance` of the largest that is expected.
#[track_caller]
fn assert_near(found: &[f64], expected: &[f64], tolerance: f64) {
    let scale = expected.iter().fold(0.0, |largest: f64, entry| largest.max(entry.abs()));
    assert_eq!(found.len(), expected.len());
    let is_near = |(found, expected): (&f64, &f64)| (found - expected).abs() <= tolerance * scale;
    assert!(found.iter().zip(expected).all(is_near), "found {found:?}\nexpected {expected:?}");
}

fn random<const N: usize>(rng: &mut fastrand::Rng) -> [f64; N] {
    std::array::from_fn(|_| matgen_tests::families::unit(rng))
}

/// The Jacobian by dual numbers, row after row.
fn dual_jacobian<const N: usize, const M: usize>(f: impl Fn([Dual64; N]) -> [Dual64; M], x: [f64; N]) -> Vec<f64> {
    let columns: [_; N] = std::array::from_fn(|j| f(std::array::from_fn(|i| Dual64::new(x[i], f64::from(i == j)))));
    (0..M * N).map(|k| columns[k % N][k / N].eps).collect()
}

/// The Hessian, from second derivatives along each pair of axes.
fn dual_hessian<const N: usize>(f: impl Fn([Dual2_64; N]) -> Dual2_64, x: [f64; N]) -> Vec<f64> {
    let along = |a: usize, b: usize, sign: f64| {
        f(std::array::from_fn(|i| Dual2_64::new(x[i], f64::from(i == a) + sign * f64::from(i == b), 0.0))).v2
    };
    (0..N * N).map(|k| (along(k / N, k % N, 1.0) - along(k / N, k % N, -1.0)) / 4.0).collect()
}
