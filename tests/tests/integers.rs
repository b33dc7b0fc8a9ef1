//! Signed integers: overflow, `checked_determinant`, and `const`.

use fastrand::Rng;
use matgen::Matrix;
use matgen_tests::families::shuffled;
use matgen_tests::{Rows, build, oracle, to_array};
use num_bigint::BigInt;
use std::array;

#[derive(Matrix)]
struct Square<T, const N: usize>([[T; N]; N]);

#[test]
fn products_may_overflow_on_the_way() {
    #[derive(Matrix)]
    struct M([[i32; 2]; 2]);

    const ONE: Option<i32> = M([[100_000, 99_999], [100_001, 100_000]]).checked_determinant();
    assert_eq!(ONE, Some(1));
    assert_eq!(M([[i32::MIN, 0], [0, 1]]).checked_determinant(), Some(i32::MIN));
    assert_eq!(M([[i32::MIN, 0], [0, -1]]).checked_determinant(), None);
}

#[test]
fn a_determinant_that_wraps_to_a_small_number_is_refused() {
    assert_eq!(Square([[1i128 << 64, 0], [0, 1 << 64]]).checked_determinant(), None);
    assert_eq!(Square([[1i64 << 43, 0, 0], [0, 1 << 43, 0], [0, 0, 1 << 43]]).checked_determinant(), None);
    // A multiple of 2^128 and of the first modulus.
    assert_eq!(Square([[1i128 << 64, 0], [0, i128::from(i32::MAX) << 64]]).checked_determinant(), None);
}

/// A determinant near the type's limits, hidden behind entries that are near them too.
fn disguised(rng: &mut Rng, n: usize, bits: u64) -> Rows<BigInt> {
    let mut m = build(n, |i, j| BigInt::from(u8::from(i == j)));
    for k in 0..n.min(2) {
        let size = if rng.bool() { bits / 2 } else { rng.u64(1..bits) };
        m[k][k] = BigInt::from(rng.i128(..) >> (128 - size - rng.u64(0..2)));
    }
    for _ in 0..if n > 1 { 8 * n } else { 0 } {
        let (i, factor) = (rng.usize(..n), BigInt::from(rng.i128(..) >> (128 - rng.u64(1..bits / 2))));
        let other = (i + rng.usize(1..n)) % n;
        let row: Vec<BigInt> = (0..n).map(|j| &m[i][j] + &factor * &m[other][j]).collect();
        if row.iter().all(|entry| entry.bits() < bits) {
            m[i] = row;
        }
    }
    shuffled(rng, &m)
}

macro_rules! agrees_with_the_oracle {
    ($($T:ident)+) => {$(
        #[test]
        fn $T() {
            let mut outcomes = [0; 2];
            agrees_with_the_oracle!(@ $T, outcomes, 1 2 3 4 6 9);
            assert!(outcomes.iter().all(|&count| count > 20), "{outcomes:?}");
        }
    )+};
    (@ $T:ident, $outcomes:ident, $($n:literal)+) => {$({
        #[derive(Matrix)]
        #[matrix(only(checked_determinant))]
        struct M([[$T; $n]; $n]);

        let rng = &mut Rng::with_seed($n);
        for _ in 0..60 {
            let m = disguised(rng, $n, $T::BITS.into());
            let (entries, expected) = (to_array(&m, |entry| $T::try_from(entry).unwrap()), $T::try_from(oracle::determinant(&m)).ok());
            assert_eq!(M(entries).checked_determinant(), expected, "{entries:?}");
            assert_eq!(Square(entries).checked_determinant(), expected);
            // The loops are exact whenever the result fits, in every build.
            if $n > 7 && let Some(expected) = expected {
                assert_eq!(Square(entries).determinant(), expected);
            }
            $outcomes[usize::from(expected.is_some())] += 1;
        }
    })+};
}

agrees_with_the_oracle!(i8 i16 i32 i64 i128 isize);

fn diagonal<const N: usize>(entry: impl Fn(usize) -> i32) -> Square<i32, N> {
    Square(array::from_fn(|i| array::from_fn(|j| if i == j { entry(i) } else { 0 })))
}

#[test]
#[cfg_attr(debug_assertions, should_panic = "overflow")]
fn an_expanded_determinant_panics_in_debug_and_wraps_in_release() {
    assert_eq!(diagonal::<4>(|_| 1000).determinant(), 1000i32.wrapping_pow(4));
}

#[test]
#[cfg_attr(debug_assertions, should_panic = "the determinant overflows")]
fn so_does_a_large_determinant() {
    assert_eq!(diagonal::<10>(|_| 1000).determinant(), 1000i32.wrapping_pow(10));
}

#[test]
#[cfg_attr(debug_assertions, should_panic = "the adjugate overflows")]
fn so_does_a_large_singular_adjugate() {
    assert_eq!(diagonal::<10>(|i| if i == 0 { 0 } else { 1000 }).adjugate().0[0][0], 1000i32.wrapping_pow(9));
}

#[test]
fn loops_run_in_a_const() {
    const fn shifted<T: Copy>(zero: T, value: T) -> [[T; 8]; 8] {
        let (mut m, mut i) = ([[zero; 8]; 8], 0);
        while i < 8 {
            m[i][(i + 1) % 8] = value;
            i += 1;
        }
        m
    }
    #[derive(Matrix)]
    struct Integers([[i64; 8]; 8]);
    #[derive(Matrix)]
    struct Floats<const N: usize>([[f64; N]; N]);

    const EXACT: (i64, i64) = (Integers(shifted(0, 2)).determinant(), Integers(shifted(0, 2)).adjugate().0[1][0]);
    const M: Floats<8> = Floats(shifted(0.0, 2.0));
    const ROUNDED: [f64; 4] = [M.determinant(), M.inverse().0[1][0], M.cofactors().0[0][1], M.solve(&[1.0; 8])[0]];
    assert_eq!(EXACT, (-256, -128));
    assert_eq!(ROUNDED, [-256.0, 0.5, -128.0, 0.5]);
}
