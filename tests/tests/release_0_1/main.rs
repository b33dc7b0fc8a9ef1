//! A program written against release 0.1. Every later release has to compile and pass it.
//!
//! **Never edit this folder.** If it fails, the library broke its promise. A later release gets a
//! folder of its own. It shares no code with the other tests, so that they can change freely.

// A later release may warn of something here, or suggest a neater way, without breaking it.
#![allow(warnings, clippy::all)]

mod bounds;
mod derive;
mod four_by_four;
mod growth;
mod kernels;
mod scalars;

/// The last bits of a float may change between releases.
#[track_caller]
fn assert_close<T: Copy + Into<f64>>(found: &[T], expected: &[f64]) {
    let found: Vec<f64> = found.iter().map(|&entry| entry.into()).collect();
    assert_eq!(found.len(), expected.len());
    let is_close = found.iter().zip(expected).all(|(a, b)| (a - b).abs() <= 1e-4 * b.abs().max(1.0));
    assert!(is_close, "{found:?} is not {expected:?}");
}

/// `diagonal` on the diagonal and `zero` elsewhere.
const fn scaling<T: Copy, const N: usize>(diagonal: T, zero: T) -> [[T; N]; N] {
    let (mut m, mut i) = ([[zero; N]; N], 0);
    while i < N {
        m[i][i] = diagonal;
        i += 1;
    }
    m
}
