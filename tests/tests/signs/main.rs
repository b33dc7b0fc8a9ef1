//! `exact_sign` and `determinant_sign`, against exact arithmetic.
//!
//! `MATGEN_CASES=1000000 cargo test --release --test signs` is the long run.

mod derives;
mod exact;
mod kernels;
mod polynomials;
mod predicates;

use fastrand::Rng;
use matgen_tests::contract::Format;
use std::cmp::Ordering;

/// How many cases a test runs, if it has this share of the long run.
fn cases(share: u64) -> u64 {
    std::env::var("MATGEN_CASES").map_or(12_000, |cases| cases.parse().unwrap()) / share
}

/// Leaves numbers as they are, or moves them a rounding or to other parts of the range, together or apart.
fn disturb(rng: &mut Rng, numbers: &mut [f64], format: Format) {
    let (least, most) = (format.least.log2() as i32, format.max.log2() as i32);
    let scaled = |x: f64, exponent: i32| x * 2f64.powi(exponent / 2) * 2f64.powi(exponent - exponent / 2);
    let common = match rng.u8(..8) {
        0 => least + rng.i32(..70),
        1 => most - rng.i32(14..40),
        2 => rng.i32(least..most - 14),
        // Where products of a few factors leave the range.
        3 => [least, most][rng.usize(..2)] / rng.i32(2..=6) + rng.i32(-12..12),
        _ => 0,
    };
    numbers.iter_mut().for_each(|x| *x = format.round(scaled(*x, common).clamp(-format.max, format.max)));
    for _ in 0..[0, 0, 1, 1, 2, numbers.len()][rng.usize(..6)] {
        let x = &mut numbers[rng.usize(..numbers.len())];
        let moved = match rng.u8(..6) {
            0 => 0.0,
            1 => scaled(rng.f64() - 0.5, rng.i32(least..most)),
            2 => *x + format.least,
            _ => *x * (1.0 + format.epsilon * f64::from(rng.i8(-1..=1))),
        };
        *x = format.round(moved.clamp(-format.max, format.max));
    }
}

/// Counts each answer, so that a test can tell that it met them all.
#[derive(Default)]
struct Tally([u64; 3]);

impl Tally {
    #[track_caller]
    fn check(&mut self, found: Option<Ordering>, expected: Ordering, inputs: &[f64]) {
        assert_eq!(found, Some(expected), "{inputs:?}");
        self.0[(expected as i8 + 1) as usize] += 1;
    }

    #[track_caller]
    fn require_each(&self) {
        assert!(self.0.iter().all(|count| 30 * count > self.0.iter().sum()), "{:?}", self.0);
    }
}
