//! Seeded inputs. Every library gets the same numbers.

use crate::harness::COUNT;
use fastrand::Rng;
use std::array;

/// Entries uniform in (-1, 1), as columns.
pub fn random<const N: usize>(seed: u64, count: usize) -> Vec<[[f64; N]; N]> {
    let mut rng = Rng::with_seed(seed);
    (0..count).map(|_| array::from_fn(|_| array::from_fn(|_| rng.f64() * 2.0 - 1.0))).collect()
}

/// Random matrices, each changed at one of its columns.
pub fn spoiled(spoil: fn(&mut [[f64; 4]; 4], usize)) -> Vec<[[f64; 4]; 4]> {
    let mut matrices = random(1, COUNT);
    matrices.iter_mut().enumerate().for_each(|(index, m)| spoil(m, index % 4));
    matrices
}

/// Of rank N - 1 exactly.
pub fn singular<const N: usize>() -> Vec<[[f64; N]; N]> {
    let mut matrices = random::<N>(1, COUNT);
    for m in &mut matrices {
        *m = m.map(|column| column.map(|entry| (entry * 1000.0).round()));
        m[N - 1] = array::from_fn(|i| m[0][i] + m[1][i]);
    }
    matrices
}

/// Random matrices with rows and columns in units from 1e-4 to 1e4.
pub fn mixed_units<const N: usize>() -> Vec<[[f64; N]; N]> {
    let mut rng = Rng::with_seed(2);
    let mut rescale = |m: [[f64; N]; N]| {
        let [rows, columns]: [[f64; N]; 2] = array::from_fn(|_| array::from_fn(|_| 10f64.powf(rng.f64() * 8.0 - 4.0)));
        array::from_fn(|j| array::from_fn(|i| m[j][i] * rows[i] * columns[j]))
    };
    random::<N>(1, COUNT).into_iter().map(&mut rescale).collect()
}

pub fn convert<A: Copy, B>(items: &[A], convert: impl Fn(A) -> B) -> Vec<B> {
    items.iter().copied().map(convert).collect()
}

pub fn pair<A: Copy, B: Copy>(a: &[A], b: &[B]) -> Vec<(A, B)> {
    a.iter().copied().zip(b.iter().copied()).collect()
}
