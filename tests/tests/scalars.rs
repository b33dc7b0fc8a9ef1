//! Scalars from other crates, and ones that a user defines.

use approx::assert_abs_diff_eq;
use fastrand::Rng;
use matgen::{Arithmetic, Matrix, Scalar, kernel};
use matgen_tests::oracle::{self, big};
use matgen_tests::{Rows, build, to_array, to_rows};
use num_bigint::BigInt;
use num_complex::Complex;
use num_dual::Dual64;
use num_rational::BigRational;
use num_traits::{Inv, One, ToPrimitive, Zero};
use std::array;
use std::num::Wrapping;
use std::ops::{Add, Mul, Neg, Sub};

#[derive(Matrix)]
struct Square<T, const N: usize>([[T; N]; N]);

#[derive(Matrix)]
struct Four<T>([[T; 4]; 4]);

fn random(n: usize, seed: u64) -> Rows<i64> {
    let mut rng = Rng::with_seed(seed);
    build(n, |_, _| rng.i64(-9..=9))
}

/// A wrapper with the operators of its field, each result passed through `$reduce`.
macro_rules! number {
    ($Name:ident($Inner:ty), $constant:expr, $reduce:expr, $inverse:expr) => {
        #[derive(Clone, Copy, Debug, PartialEq)]
        struct $Name($Inner);

        number!(@ $Name, $reduce, Add::add(other), Sub::sub(other), Mul::mul(other), Neg::neg());

        impl Inv for $Name {
            type Output = Self;
            fn inv(self) -> Self {
                Self($inverse(self.0))
            }
        }

        impl Zero for $Name {
            fn zero() -> Self {
                Self($constant(0.0))
            }
            fn is_zero(&self) -> bool {
                *self == Self::zero()
            }
        }

        impl One for $Name {
            fn one() -> Self {
                Self($constant(1.0))
            }
        }
    };
    (@ $Name:ident, $reduce:expr, $($Trait:ident::$method:ident($($other:ident)?)),+) => {$(
        impl $Trait for $Name {
            type Output = Self;
            fn $method(self $(, $other: Self)?) -> Self {
                Self($reduce(self.0.$method($($other.0)?)))
            }
        }
    )+};
}

const PRIME: i64 = 13;

number!(Residue(i64), |x: f64| x as i64, |x: i64| x.rem_euclid(PRIME), |x| (1..PRIME)
    .find(|y| x * y % PRIME == 1)
    .unwrap());
number!(Dual(Dual64), Dual64::from, |x| x, Dual64::inv);
number!(Lanes(wide::f64x4), wide::f64x4::splat, |x| x, |x| 1.0 / x);

impl Scalar for Residue {
    const ARITHMETIC: Arithmetic<Self> = Arithmetic::exact_field();
}

impl Scalar for Dual {
    const ARITHMETIC: Arithmetic<Self> = Arithmetic::like_f64(|x| x.0.re.abs() + 0.0 * x.0.eps);
}

impl Scalar for Lanes {
    const ARITHMETIC: Arithmetic<Self> = Arithmetic::ring();
}

/// Runs a check at an expanded size and at one that takes loops.
macro_rules! small_and_large {
    ($($check:ident),+) => {
        mod at_both_sizes {$(
            #[test]
            fn $check() {
                super::$check::<4>();
                super::$check::<9>();
            }
        )+}
    };
}

small_and_large!(prime_field, dual_numbers, simd_lanes, complex_numbers, gaussian_integers, modular_integers);

fn prime_field<const N: usize>() {
    let reduce = |value: &BigInt| Residue((value % PRIME).to_i64().unwrap().rem_euclid(PRIME));
    let mut singular = 0;
    for seed in 0..300 {
        let m = big(&random(N, seed));
        let (ours, determinant) = (Square::<_, N>(to_array(&m, reduce)), reduce(&oracle::determinant(&m)));
        let adjugate: [[Residue; N]; N] = to_array(&oracle::adjugate(&m), reduce);
        assert_eq!((ours.determinant(), ours.adjugate().0), (determinant, adjugate));
        let inverse = (!determinant.is_zero()).then(|| adjugate.map(|row| row.map(|entry| entry * determinant.inv())));
        assert_eq!(ours.try_inverse().map(|inverse| inverse.0), inverse);
        singular += usize::from(inverse.is_none());
    }
    assert!(singular > 0);
}

/// The derivative of a determinant by one entry is that entry's cofactor, and that of an inverse
/// is minus a column of it times a row.
fn dual_numbers<const N: usize>() {
    let m = random(N, 1);
    let mut ours = Square::<_, N>(to_array(&m, |&entry| Dual(Dual64::from(entry as f64))));
    ours.0[1][2].0.eps = 1.0;
    let cofactor = oracle::adjugate(&big(&m))[2][1].to_f64().unwrap();
    assert_abs_diff_eq!(ours.determinant().0.eps / cofactor, 1.0, epsilon = 1e-11);
    let exact = oracle::inverse(&big(&m)).unwrap();
    for inverse in [ours.inverse(), ours.try_inverse().unwrap()] {
        assert_abs_diff_eq!(inverse.0[0][3].0.re, exact[0][3].to_f64().unwrap(), epsilon = 1e-12);
        assert_abs_diff_eq!(inverse.0[0][3].0.eps, -(&exact[0][1] * &exact[2][3]).to_f64().unwrap(), epsilon = 1e-12);
    }
    // With no pivot among the real parts of a row, the derivative is all that is left.
    ours.0[1].iter_mut().for_each(|entry| entry.0.re = 0.0);
    assert_abs_diff_eq!(ours.determinant().0.eps / cofactor, 1.0, epsilon = 1e-11);
    assert!(ours.try_inverse().is_none());
}

fn simd_lanes<const N: usize>() {
    let matrices = [1, 2, 3, 4].map(|seed| random(N, seed));
    let lanes = Square::<_, N>(array::from_fn(|i| {
        array::from_fn(|j| Lanes(array::from_fn::<_, 4, _>(|lane| matrices[lane][i][j] as f64).into()))
    }));
    let inverse = lanes.inverse();
    for (lane, m) in matrices.iter().enumerate() {
        assert_eq!(lanes.determinant().0.to_array()[lane], oracle::determinant(&big(m)).to_f64().unwrap());
        let exact: Vec<f64> =
            oracle::inverse(&big(m)).unwrap().concat().iter().map(|entry| entry.to_f64().unwrap()).collect();
        assert_abs_diff_eq!(
            to_rows(&inverse.0, |entry| entry.0.to_array()[lane]).concat()[..],
            exact[..],
            epsilon = 1e-12
        );
    }
}

fn complex_matrix<const N: usize>() -> [[Complex<i64>; N]; N] {
    let (re, im) = (random(N, 5), random(N, 6));
    array::from_fn(|i| array::from_fn(|j| Complex::new(re[i][j] / 2, im[i][j] / 2)))
}

/// As a real matrix of twice the size, whose inverse has the same form.
fn as_real<const N: usize>(m: &[[Complex<i64>; N]; N]) -> Rows<BigInt> {
    build(2 * N, |i, j| {
        let z = m[i % N][j % N];
        [[z.re, -z.im], [z.im, z.re]][i / N][j / N].into()
    })
}

fn complex_numbers<const N: usize>() {
    let m = complex_matrix::<N>();
    let exact = oracle::inverse(&as_real(&m)).unwrap();
    let scaled = |scale: f64| Square(m.map(|row| row.map(|z| Complex::new(z.re as f64, z.im as f64) * scale)));
    let check = |inverse: Square<Complex<f64>, N>, scale: f64| {
        for (i, j) in (0..N * N).map(|k| (k / N, k % N)) {
            let expected = Complex::new(exact[i][j].to_f64().unwrap(), exact[N + i][j].to_f64().unwrap());
            assert!((inverse.0[i][j] * scale - expected).norm() < 1e-12);
        }
    };
    check(scaled(1.0).inverse(), 1.0);
    for scale in [1.0, 1e-200, 1e200] {
        check(scaled(scale).try_inverse().unwrap(), scale);
    }
    let mut singular = scaled(0.1);
    singular.0[0] = array::from_fn(|j| singular.0[1][j] * Complex::new(0.3, 0.7) + singular.0[2][j]);
    assert!(singular.try_inverse().is_none());
    let mut not_finite = scaled(1.0);
    not_finite.0[1][0].im = f64::NAN;
    assert!(not_finite.try_inverse().is_none() && scaled(1e-320).try_inverse().is_none());

    let rational = |value: i64| BigRational::from_integer(value.into());
    let inverse = Square(m.map(|row| row.map(|z| Complex::new(rational(z.re), rational(z.im))))).try_inverse().unwrap();
    assert_eq!(
        to_rows(&inverse.0, Clone::clone),
        build(N, |i, j| Complex::new(exact[i][j].clone(), exact[N + i][j].clone()))
    );
}

fn gaussian_integers<const N: usize>() {
    let m = complex_matrix::<N>();
    let determinant = Square(m).determinant();
    assert_eq!(
        BigInt::from(determinant.re).pow(2) + BigInt::from(determinant.im).pow(2),
        oracle::determinant(&as_real(&m))
    );
}

fn modular_integers<const N: usize>() {
    let m = random(N, 7);
    let expected = oracle::determinant(&big(&m)).to_i64().unwrap() as u8;
    assert_eq!(Square::<_, N>(to_array(&m, |&entry| Wrapping(entry as u8))).determinant(), Wrapping(expected));
}

/// Neither type implements `Scalar`, and the lanes have no num-traits at all.
#[test]
fn expanded_code_needs_only_operators() {
    let m = random(4, 1);
    let determinant = oracle::determinant(&big(&m)).to_f64().unwrap();
    let lanes = Four(to_array(&m, |&entry| wide::f32x8::splat(entry as f32)));
    assert_eq!(lanes.determinant().to_array(), [determinant as f32; 8]);
    assert_eq!(lanes.adjugate().transpose().0, lanes.cofactors().0);
    let duals = Four(to_array(&m, |&entry| Dual64::from(entry as f64)));
    assert_abs_diff_eq!(duals.inverse().determinant().re * determinant, 1.0, epsilon = 1e-12);
}

#[test]
fn concrete_scalars_that_are_not_copy() {
    #[derive(Matrix)]
    struct Integers([[num_bigint_05::BigInt; 8]; 8]);
    #[derive(Matrix)]
    struct Rationals([BigRational; 4]);
    #[kernel]
    fn midpoint_area(a: &[BigRational; 2], b: [BigRational; 2]) -> BigRational {
        det([a, (a + b) / 2]) * 3
    }

    let m = random(8, 2);
    assert_eq!(
        Integers(to_array(&m, |&entry| entry.into())).determinant().to_string(),
        oracle::determinant(&big(&m)).to_string()
    );
    let half = |value: i64| BigRational::new(value.into(), 2.into());
    assert_eq!(Rationals([2, 4, 6, 8].map(half)).inverse().0, [-4, 2, 3, -1].map(half));
    assert_eq!(midpoint_area(&[2, 0].map(half), [0, 2].map(half)), half(3));
}
