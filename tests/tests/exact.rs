//! Every method against the exact oracle, at every size from 1 to 16 and at 32.

use approx::assert_abs_diff_eq;
use fastrand::Rng;
use matgen::Matrix;
use matgen_tests::families::shuffled;
use matgen_tests::oracle::{self, big};
use matgen_tests::{Rows, build, to_array, to_rows, transposed};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{ToPrimitive, Zero};
use std::array;

#[derive(Matrix)]
struct Square<T, const N: usize>([[T; N]; N]);

/// Unsymmetric integer matrices: dense, with a zero first entry, permutations, and singular ones
/// that lack one rank and two. Their cofactors fit an `i128`.
fn cases(n: usize) -> Vec<Rows<i64>> {
    let rng = &mut Rng::with_seed(n as u64);
    let reach = if n > 16 { 1 } else { 9 };
    let mut cases = Vec::new();
    for _ in 0..if n > 8 { 1 } else { 4 } {
        let mut m = build(n, |_, _| rng.i64(-reach..=reach));
        cases.push(m.clone());
        m[0][0] = 0;
        cases.push(m.clone());
        cases.push(shuffled(rng, &build(n, |i, j| i64::from(i == j))));
        for dependent in (2..n).rev().take(2) {
            m[dependent] = (0..n).map(|j| m[0][j] - (dependent as i64 % 2 + 1) * m[1][j]).collect();
            cases.push(shuffled(rng, &m));
        }
    }
    cases
}

/// One matrix's answers, converted exactly or rounded to `f64`.
struct Answers<T> {
    determinant: T,
    adjugate: Rows<T>,
    cofactors: Rows<T>,
}

fn check_ring(m: &Rows<i64>, found: Answers<BigInt>) {
    let (m, n) = (big(m), m.len());
    assert_eq!(found.determinant, oracle::determinant(&m));
    assert_eq!(found.adjugate, oracle::adjugate(&m));
    assert_eq!(found.cofactors, transposed(&found.adjugate));
    let product = build(n, |i, j| (0..n).map(|k| &m[i][k] * &found.adjugate[k][j]).sum::<BigInt>());
    assert_eq!(product, build(n, |i, j| &found.determinant * u8::from(i == j)));
}

macro_rules! answers {
    ($m:expr, $convert:expr) => {{
        let m = &$m;
        Answers {
            determinant: $convert(&m.determinant()),
            adjugate: to_rows(&m.adjugate().0, $convert),
            cofactors: to_rows(&m.cofactors().0, $convert),
        }
    }};
}

fn right_side(i: usize) -> i64 {
    (i * i % 7) as i64 - 2
}

fn solution(inverse: &Rows<BigRational>) -> Vec<BigRational> {
    let dot =
        |row: &Vec<BigRational>| row.iter().enumerate().map(|(j, entry)| entry * BigInt::from(right_side(j))).sum();
    inverse.iter().map(dot).collect()
}

fn check_rationals<const N: usize>(m: &Rows<i64>) {
    let ours = Square::<_, N>(to_array(m, |&entry| BigRational::from_integer(entry.into())));
    let whole = |entry: &BigRational| Some(entry).filter(|entry| entry.is_integer()).unwrap().to_integer();
    check_ring(m, answers!(ours, whole));
    let b = array::from_fn(|i| BigRational::from_integer(right_side(i).into()));
    let inverse = oracle::inverse(&big(m));
    assert_eq!(ours.try_inverse().map(|found| to_rows(&found.0, Clone::clone)), inverse);
    assert_eq!(ours.try_solve(&b).map(Vec::from), inverse.as_ref().map(solution));
    if let Some(inverse) = inverse {
        assert_eq!(ours.solve(&b).to_vec(), solution(&inverse));
        assert_eq!(to_rows(&ours.inverse().0, Clone::clone), inverse);
    }
}

/// Each entry within `tolerance` times the largest, or times `least_scale` if that is more.
#[track_caller]
fn assert_close<T: ToPrimitive>(found: &[f64], exact: &[T], tolerance: f64, least_scale: f64) {
    let exact: Vec<f64> = exact.iter().map(|entry| entry.to_f64().unwrap()).collect();
    let scale = exact.iter().fold(least_scale, |scale, entry| scale.max(entry.abs()));
    assert_abs_diff_eq!(found, &exact[..], epsilon = tolerance * scale);
}

fn check_floats(m: &Rows<i64>, found: Answers<f64>, inverse: Rows<f64>, x: &[f64], tolerance: f64) {
    let (exact, adjugate) = (big(m), oracle::adjugate(&big(m)).concat());
    // A result that is exactly zero is only as small as the terms that cancel in it allow.
    let mut lengths: Vec<f64> =
        m.iter().map(|row| row.iter().map(|&entry| (entry * entry) as f64).sum::<f64>().sqrt()).collect();
    lengths.sort_by(f64::total_cmp);
    let cofactor_scale = if adjugate.iter().all(Zero::is_zero) { lengths[1..].iter().product() } else { 0.0 };
    let largest_cofactor =
        adjugate.iter().fold(cofactor_scale, |scale: f64, entry| scale.max(entry.to_f64().unwrap().abs()));
    assert_close(&found.adjugate.concat(), &adjugate, tolerance, cofactor_scale);
    assert_close(
        &[found.determinant],
        &[oracle::determinant(&exact)],
        tolerance,
        largest_cofactor * lengths[m.len() - 1],
    );
    assert_eq!(found.cofactors, transposed(&found.adjugate));
    if let Some(exact) = oracle::inverse(&exact) {
        assert_close(&inverse.concat(), &exact.concat(), tolerance, 0.0);
        assert_close(x, &solution(&exact), tolerance, 1.0);
    }
}

macro_rules! floats {
    ($M:ident, $T:ty, $m:expr, $tolerance:expr) => {{
        let (ours, widen) = ($M(to_array($m, |&entry| entry as $T)), |entry: &$T| f64::from(*entry));
        let x = ours.solve(&array::from_fn(|i| right_side(i) as $T)).map(f64::from);
        check_floats($m, answers!(ours, widen), to_rows(&ours.inverse().0, widen), &x, $tolerance);
    }};
}

macro_rules! sizes {
    ($($name:ident $n:literal)+) => {$(
        mod $name {
            use super::*;

            #[derive(Matrix)]
            struct Integers([[i128; $n]; $n]);

            #[derive(Matrix)]
            struct Singles([[f32; $n]; $n]);

            #[derive(Matrix)]
            struct Doubles([[f64; $n]; $n]);

            #[test]
            fn integers() {
                for m in cases($n) {
                    check_ring(&m, answers!(Integers(to_array(&m, |&entry| entry.into())), |&entry: &i128| BigInt::from(entry)));
                    check_ring(&m, answers!(Square::<BigInt, $n>(to_array(&m, |&entry| entry.into())), BigInt::clone));
                }
            }

            #[test]
            fn rationals() {
                cases($n).iter().for_each(check_rationals::<$n>);
            }

            #[test]
            fn floats() {
                for m in cases($n) {
                    floats!(Doubles, f64, &m, 1e-12);
                    floats!(Singles, f32, &m, 5e-4);
                    let (plain, generic) = (Doubles(to_array(&m, |&entry| entry as f64)), Square::<_, $n>(to_array(&m, |&entry| entry as f64)));
                    assert_eq!(generic.adjugate().0, plain.adjugate().0);
                    // The packed 4x4 formula may give a zero the other sign.
                    let text = |m: [[f64; $n]; $n]| format!("{:?}", m.map(|row| row.map(|x| if $n == 4 { x + 0.0 } else { x })));
                    assert_eq!(text(generic.inverse().0), text(plain.inverse().0));
                }
            }

            #[test]
            fn a_tiny_first_entry_is_no_pivot() {
                // The same matrix times 2^70, so that the oracle sees integers.
                let m = &cases($n)[0];
                let scaled = build($n, |i, j| if i + j == 0 { BigInt::from(1) } else { BigInt::from(m[i][j]) << 70 });
                let ours = Doubles(to_array(&scaled, |entry| entry.to_f64().unwrap() / 2f64.powi(70)));
                let inverse = oracle::inverse(&scaled).unwrap();
                let inverse = build($n, |i, j| &inverse[i][j] * (BigInt::from(1) << 70));
                let determinant = BigRational::new(oracle::determinant(&scaled), BigInt::from(1) << (70 * $n));
                assert_close(ours.inverse().0.as_flattened(), &inverse.concat(), 1e-12, 0.0);
                assert_close(&ours.solve(&array::from_fn(|i| right_side(i) as f64)), &solution(&inverse), 1e-12, 0.0);
                assert_close(&[ours.determinant()], &[determinant], 1e-12, 0.0);
            }
        }
    )+};
}

sizes! {
    n1 1 n2 2 n3 3 n4 4 n5 5 n6 6 n7 7 n8 8 n9 9 n10 10 n11 11 n12 12 n13 13 n14 14 n15 15 n16 16 n32 32
}

#[test]
fn an_empty_matrix_has_determinant_one() {
    assert_eq!(Square::<f64, 0>([]).determinant(), 1.0);
    assert_eq!(Square::<i32, 0>([]).checked_determinant(), Some(1));
    assert_eq!(Square::<BigRational, 0>([]).determinant(), BigRational::from_integer(1.into()));
    assert!(Square::<f32, 0>([]).adjugate().inverse().try_inverse().is_some());
}

#[test]
fn nan_reaches_every_unchecked_result() {
    for k in 0..81 {
        let mut m = Square::<f64, 9>(array::from_fn(|i| array::from_fn(|j| f64::from(u8::from(i == j)))));
        m.0[k / 9][k % 9] = f64::NAN;
        assert!(m.determinant().is_nan());
        for result in [m.inverse().0.as_flattened(), m.adjugate().0.as_flattened(), &m.solve(&[1.0; 9])] {
            assert!(result.iter().any(|entry| entry.is_nan()));
        }
    }
}
