//! Kernels on the types that users hold, against those types' own arithmetic.

mod filters;
mod mechanics;
mod modules;
mod own_types;
mod quadric;
mod versions;

use fastrand::Rng;
use nalgebra::SMatrix;

fn unit(rng: &mut Rng) -> f64 {
    2.0 * rng.f64() - 1.0
}

fn random<const R: usize, const C: usize>(rng: &mut Rng) -> SMatrix<f64, R, C> {
    SMatrix::from_fn(|_, _| unit(rng))
}

fn covariance<const N: usize>(rng: &mut Rng) -> SMatrix<f64, N, N> {
    let root = random::<N, N>(rng);
    root * root.transpose() + SMatrix::identity()
}

fn rows<const R: usize, const C: usize>(m: &SMatrix<f64, R, C>) -> [[f64; C]; R] {
    m.transpose().into()
}

#[track_caller]
fn assert_close<const R: usize, const C: usize>(found: SMatrix<f64, R, C>, expected: SMatrix<f64, R, C>) {
    assert!((found - expected).norm() <= 1e-11 * expected.norm(), "{found} is not {expected}");
}

fn seeded(mut check: impl FnMut(&mut Rng)) {
    (0..100).for_each(|seed| check(&mut Rng::with_seed(seed)));
}
