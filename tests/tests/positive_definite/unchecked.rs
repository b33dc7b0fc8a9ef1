//! The derive's layouts and scalars, and the accuracy of its unchecked methods.

use crate::{assert_near, covariance, upper};
use fastrand::Rng;
use matgen::Matrix;
use matgen_tests::families::unit;
use matgen_tests::{build, oracle, to_array};
use nalgebra::{SMatrix, SVector};
use num_rational::BigRational;
use num_traits::ToPrimitive;
use std::array::from_fn;

#[derive(Matrix)]
#[matrix(positive_definite)]
struct Square<T, const N: usize>([[T; N]; N]);

macro_rules! agrees_with_nalgebra {
    ($($name:ident: $n:literal, $(#[$options:meta])? $Struct:ident($field:ty), |$m:ident| $build:expr, |$it:ident| $rows:expr;)+) => {$(
        #[test]
        fn $name() {
            #[derive(Matrix)]
            #[matrix(positive_definite)]
            $(#[$options])?
            struct $Struct($field);

            let rng = &mut Rng::with_seed($n);
            let ($m, b) = (covariance::<$n>(rng), SVector::<f64, $n>::from_fn(|_, _| unit(rng)));
            let (ours, theirs, rows) = ($Struct($build), $m.cholesky().unwrap(), |$it: $Struct| $rows);
            assert_near([[ours.determinant()]], [[theirs.determinant()]].into());
            assert_near([ours.solve(&b.into()), ours.try_solve(&b.into()).unwrap()], SMatrix::from_rows(&[theirs.solve(&b).transpose(); 2]));
            assert_near(rows(ours.inverse()), theirs.inverse());
            assert_near(rows(ours.try_inverse().unwrap()), theirs.inverse());
            assert_near(rows(ours.adjugate()), theirs.inverse() * theirs.determinant());
            assert_near(ours.cholesky().unwrap(), theirs.l());
        }
    )+};
}

agrees_with_nalgebra! {
    rows: 5, M([[f64; 5]; 5]), |m| upper(&m), |it| it.0;
    loops: 23, M([[f64; 23]; 23]), |m| upper(&m), |it| it.0;
    with_simd: 4, #[matrix(simd)] M([[f64; 4]; 4]), |m| upper(&m), |it| it.0;
    columns: 3, #[matrix(column_major)] M([[f64; 3]; 3]), |m| SMatrix::<f64, 3, 3>::from(upper(&m)).transpose().into(), |it| it.0;
    packed: 3, #[matrix(packed)] M([f64; 6]), |m| [m.m11, m.m12, m.m13, m.m22, m.m23, m.m33],
        |it| [[0, 1, 2], [1, 3, 4], [2, 4, 5]].map(|row| row.map(|k| it.0[k]));
}

#[test]
fn a_named_size_has_formulas_and_loops() {
    #[derive(Matrix)]
    #[matrix(positive_definite)]
    struct Floats<const N: usize>([[f64; N]; N]);

    fn check<const N: usize>(m: SMatrix<f64, N, N>) {
        let (ours, theirs) = (Floats(upper(&m)), m.cholesky().unwrap());
        assert_near(ours.inverse().0, theirs.inverse());
        assert_near(Square(upper(&m)).inverse().0, theirs.inverse());
        assert_near(ours.try_inverse().unwrap().0, theirs.inverse());
        assert_near([ours.try_solve(&[1.0; N]).unwrap()], theirs.solve(&SVector::repeat(1.0)).transpose());
        assert_near(ours.cholesky().unwrap(), theirs.l());
    }
    check(covariance::<4>(&mut Rng::with_seed(1)));
    check(covariance::<7>(&mut Rng::with_seed(1)));
    check(covariance::<8>(&mut Rng::with_seed(1)));
    check(covariance::<9>(&mut Rng::with_seed(1)));

    const SOLVED: ([f64; 2], [f64; 7]) = (Floats([[4.0, 2.0], [0.0, 2.0]]).solve(&[8.0, 6.0]), {
        let (mut m, mut i) = ([[0.0; 7]; 7], 0);
        while i < 7 {
            (m[i][i], i) = (2.0, i + 1);
        }
        Floats(m).solve(&[4.0; 7])
    });
    assert_eq!(SOLVED, ([1.0, 2.0], [2.0; 7]));
}

#[test]
fn rationals_are_exact() {
    fn check<const N: usize>(rng: &mut Rng) {
        let root = build(N, |_, _| rng.i64(-2..=2));
        let shift = rng.i64(-1..=1);
        let m = build(N, |i, j| (0..N).map(|k| root[i][k] * root[j][k]).sum::<i64>() + shift * i64::from(i == j));
        let ours = Square::<BigRational, N>(to_array(&m, |&entry| BigRational::from_integer(entry.into())));
        let is_definite = oracle::has_positive_leading_minors(oracle::big(&m));
        let expected = oracle::inverse(&oracle::big(&m)).filter(|_| is_definite).map(|it| to_array(&it, Clone::clone));
        assert_eq!(ours.try_inverse().map(|it| it.0), expected);
        let first = from_fn(|i| BigRational::from_integer(i64::from(i == 0).into()));
        assert_eq!(ours.try_solve(&first), expected.as_ref().map(|it| it[0].clone()));
        if let Some(expected) = expected {
            assert_eq!((ours.solve(&first), ours.inverse().0), (expected[0].clone(), expected));
            assert_eq!(ours.determinant(), oracle::determinant(&oracle::big(&m)).into());
        }
    }
    let rng = &mut Rng::with_seed(1);
    for _ in 0..30 {
        check::<2>(rng);
        check::<5>(rng);
        check::<8>(rng);
    }
}

/// The geometric mean of our error over nalgebra's, on normal equations of polynomial fits on [1, 2].
fn error_ratio<const N: usize>(solve: fn([[f64; N]; N], &[f64; N]) -> [f64; N], ridge: f64) -> f64 {
    let rng = &mut Rng::with_seed(N as u64);
    let log_ratio = |_| {
        let points: Vec<f64> = (0..40).map(|_| 1.0 + rng.f64()).collect();
        let moment = |power: usize| points.iter().map(|x| x.powi(power as i32)).sum::<f64>();
        // Whole numbers, for the oracle.
        let m = build(N, |i, j| (moment(i + j) * (1.0 + ridge * f64::from(i == j)) * 2f64.powi(50)).round());
        let b: [f64; N] = from_fn(|_| f64::from(rng.i8(..)));
        let big = |entry: f64| BigRational::from_float(entry).unwrap().to_integer();
        let (determinant, adjugate) = oracle::eliminate(&build(N, |i, j| big(m[i][j]))).unwrap();
        let entry =
            |i: usize| BigRational::new_raw((0..N).map(|j| &adjugate[i][j] * big(b[j])).sum(), determinant.clone());
        let (exact, m) = (SVector::<f64, N>::from_fn(|i, _| entry(i).to_f64().unwrap()), to_array(&m, |&entry| entry));
        let theirs = SMatrix::<f64, N, N>::from(m).cholesky().unwrap().solve(&SVector::from(b));
        ((SVector::from(solve(m, &b)) - exact).norm() / (theirs - exact).norm()).ln()
    };
    let count = if N > 9 { 40 } else { 300 };
    ((0..count).map(log_ratio).sum::<f64>() / f64::from(count)).exp()
}

#[test]
fn the_solve_is_as_accurate_as_nalgebra_s() {
    macro_rules! ratio {
        ($n:literal, $ridge:literal) => {{
            #[derive(Matrix)]
            #[matrix(positive_definite, only(solve))]
            struct M([[f64; $n]; $n]);
            error_ratio::<$n>(|m, b| M(m).solve(b), $ridge)
        }};
    }
    let ratios = [ratio!(3, 0.0), ratio!(6, 0.0), ratio!(12, 1e-9), ratio!(20, 1e-9)];
    println!("{ratios:?}");
    assert!(ratios.iter().all(|&ratio| ratio < 1.2), "{ratios:?}");
}
