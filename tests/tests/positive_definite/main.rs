//! `positive_definite` and `cholesky`, against exact arithmetic and nalgebra.

mod complex;
mod contract;
mod kernels;
mod unchecked;

use fastrand::Rng;
use matgen_tests::families::unit;
use nalgebra::SMatrix;

/// A well-conditioned one.
fn covariance<const N: usize>(rng: &mut Rng) -> SMatrix<f64, N, N> {
    let root = SMatrix::<f64, N, N>::from_fn(|_, _| unit(rng));
    root * root.transpose() + SMatrix::identity()
}

/// Its rows, with NaN below the diagonal, where nothing may be read.
fn upper<const N: usize>(m: &SMatrix<f64, N, N>) -> [[f64; N]; N] {
    std::array::from_fn(|i| std::array::from_fn(|j| if j < i { f64::NAN } else { m[(i, j)] }))
}

#[track_caller]
fn assert_near<const R: usize, const C: usize>(rows: [[f64; C]; R], expected: SMatrix<f64, R, C>) {
    let error = (SMatrix::<f64, C, R>::from(rows).transpose() - expected).norm();
    assert!(error <= 1e-12 * expected.norm(), "{rows:?} is not {expected}");
}
