//! What the tests and benchmarks share: an exact oracle, and matrices that are hard to invert.

pub mod agreement;
mod backward;
pub mod contract;
pub mod families;
pub mod oracle;
pub mod points;
pub mod scenes;
pub mod subjects;

use std::array;

/// A square matrix as rows, of a size that is chosen at run time.
pub type Rows<T> = Vec<Vec<T>>;

/// The `size` by `size` matrix with these entries.
pub fn build<T>(size: usize, mut entry: impl FnMut(usize, usize) -> T) -> Rows<T> {
    (0..size).map(|i| (0..size).map(|j| entry(i, j)).collect()).collect()
}

/// Converts each entry, into an array.
pub fn to_array<T, U, const N: usize>(rows: &Rows<T>, convert: impl Fn(&T) -> U) -> [[U; N]; N] {
    assert_eq!(rows.len(), N);
    array::from_fn(|i| array::from_fn(|j| convert(&rows[i][j])))
}

/// Converts each entry, out of an array.
pub fn to_rows<T, U, const N: usize>(array: &[[T; N]; N], convert: impl Fn(&T) -> U) -> Rows<U> {
    build(N, |i, j| convert(&array[i][j]))
}

/// The transpose.
pub fn transposed<T: Clone>(rows: &Rows<T>) -> Rows<T> {
    build(rows.len(), |i, j| rows[j][i].clone())
}

/// The matrix that a structure's name means, given entries that may lie outside it.
pub fn with_structure<T: Clone + From<i8>>(structure: &str, m: &Rows<T>) -> Rows<T> {
    build(m.len(), |i, j| match structure {
        "symmetric" => m[i.min(j)][i.max(j)].clone(),
        "affine" if i + 1 == m.len() => i8::from(i == j).into(),
        "upper_triangular" if i > j => 0.into(),
        "lower_triangular" if i < j => 0.into(),
        _ => m[i][j].clone(),
    })
}

/// The code in the README and the manual.
#[cfg(doctest)]
#[doc = include_str!("../../README.md")]
#[doc = include_str!("../../CHANGELOG.md")]
#[doc = include_str!("../../docs/accuracy.md")]
#[doc = include_str!("../../docs/architecture.md")]
#[doc = include_str!("../../docs/derivatives.md")]
#[doc = include_str!("../../docs/derive.md")]
#[doc = include_str!("../../docs/kernels.md")]
#[doc = include_str!("../../docs/libraries.md")]
#[doc = include_str!("../../docs/performance.md")]
#[doc = include_str!("../../docs/signs.md")]
#[doc = include_str!("../../docs/switching.md")]
struct Manual;
