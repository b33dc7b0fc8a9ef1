//! The slice functions and `simd`, at every instruction level that this machine has.

mod derives;
mod kernels;
mod simd;
mod sums;

use fastrand::Rng;
use matgen_tests::contract::Format;
use matgen_tests::families::{self, FAMILIES};
use matgen_tests::{Rows, build};
use std::sync::{Mutex, PoisonError};

const COUNT: usize = 71;

/// Starts and lengths that put each item in several lanes, and past the last whole vector.
const WINDOWS: [(usize, usize); 9] = [(0, COUNT), (5, 0), (1, 3), (2, 8), (7, 15), (3, 16), (9, 17), (11, 33), (6, 64)];

/// The level is one setting for the whole process.
fn at_each_level(run: impl FnMut(&'static str)) {
    static LEVEL: Mutex<()> = Mutex::new(());
    let _exclusive = LEVEL.lock().unwrap_or_else(PoisonError::into_inner);
    matgen::__private::at_each_level(run);
}

/// Ordinary matrices with hard, singular and NaN ones among them, and some whose pivots tie.
fn inputs(n: usize, format: Format) -> Vec<Rows<f64>> {
    let rng = &mut Rng::with_seed(n as u64);
    let matrix = |index: usize| match index % 8 {
        1 | 4 | 6 => families::sample(FAMILIES[index % FAMILIES.len()].1, rng, n, format),
        3 if index % 16 == 3 => build(n, |_, _| f64::NAN),
        3 => build(n, |i, j| f64::from(u8::from(i == j))),
        5 => build(n, |_, _| [-3.0, -0.0, 0.0, 1.0, 3.0][rng.usize(..5)]),
        _ => build(n, |_, _| format.round(families::unit(rng))),
    };
    (0..COUNT).map(matrix).collect()
}

fn format_of<T>() -> Format {
    if size_of::<T>() == 4 { Format::F32 } else { Format::F64 }
}

/// A float's `Debug` form shows every bit, the sign of a zero too, but those of a NaN, which Rust leaves open.
fn bits(value: &impl std::fmt::Debug) -> String {
    format!("{value:?}")
}

#[test]
#[cfg(target_arch = "x86_64")]
fn the_levels_are_the_ones_that_the_machine_has() {
    let mut levels = Vec::new();
    at_each_level(|level| levels.push(level));
    assert!(levels.contains(&"SSE2"));
    assert_eq!(levels.contains(&"AVX2"), is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma"));
}
