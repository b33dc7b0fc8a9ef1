//! Scalars whose own operators can be silently wrong. CI runs this in release too, where they wrap.

use fastrand::Rng;
use matgen::{Matrix, kernel};
use matgen_tests::{build, oracle, to_array, to_rows};
use num_bigint::BigInt;
use num_complex::Complex;
use num_rational::{BigRational, Ratio};
use num_traits::Zero;
use std::array;
use std::num::Wrapping;
use std::panic::{UnwindSafe, catch_unwind};

#[derive(Matrix)]
struct Square<T, const N: usize>([[T; N]; N]);

/// Its unchecked methods know the scalar by its operators alone.
#[derive(Matrix)]
struct Four<T>([[T; 4]; 4]);

fn diagonal<T: Zero, const N: usize>(entry: impl Fn(usize) -> T) -> [[T; N]; N] {
    array::from_fn(|i| array::from_fn(|j| if i == j { entry(i) } else { T::zero() }))
}

#[test]
fn complex_integers_refuse_an_inverse_that_they_cannot_hold() {
    fn check<T: matgen::Scalar + num_traits::Num + From<i8>, const N: usize>() {
        let m = Square::<_, N>(diagonal(|i| Complex::from(T::from(if i == 0 { 2 } else { 1 }))));
        assert!(m.try_inverse().is_none() && m.try_solve(&m.0[1]).is_none());
    }
    check::<i32, 2>();
    check::<i64, 8>();
    check::<BigInt, 3>();
    assert!(Square::<_, 2>(diagonal(|i| Complex::from(Wrapping(2 - i as i32)))).try_inverse().is_none());

    let twos = |_| Complex::new(2, 0);
    assert!(catch_unwind(|| Four(diagonal(twos)).inverse()).is_err());
    assert!(catch_unwind(|| Square::<_, 8>(diagonal(twos)).solve(&[twos(0); 8])).is_err());
    assert!(catch_unwind(|| Four(diagonal(|_| Complex::from(BigInt::from(2)))).inverse()).is_err());
}

#[test]
fn a_complex_determinant_that_wraps_to_one_is_not_a_unit() {
    let m = Square::<_, 2>(diagonal(|i| Complex::from([641, 6_700_417][i])));
    assert!(catch_unwind(|| m.try_inverse()).ok().flatten().is_none());
}

#[test]
fn complex_floats_have_the_range_of_their_parts() {
    #[kernel]
    fn solved(m: [[Complex<f32>; 4]; 4], b: [Complex<f32>; 4]) -> [Complex<f32>; 4] {
        solve(m, b)
    }
    for z in [Complex::new(1e5f32, 0.0), Complex::new(0.0, 1e-6), Complex::new(3e8, 4e8)] {
        let (m, b) = (diagonal(|_| z), [Complex::from(1.0); 4]);
        let results = [Four(m).inverse().0[1][1], Square(m).inverse().0[1][1], Four(m).solve(&b)[0], solved(m, b)[0]];
        assert!(results.iter().all(|result| (result * z - 1.0).norm() < 1e-5), "{z}: {results:?}");
    }
    let huge = Complex::new(1e50f64, 1e50);
    assert!((Four(diagonal(|_| huge)).inverse().0[0][0] * huge - 1.0).norm() < 1e-14);
}

fn widen(ratio: &Ratio<i32>) -> BigRational {
    BigRational::new((*ratio.numer()).into(), (*ratio.denom()).into())
}

/// Whether it gave an answer, which must be the right one.
#[track_caller]
fn is_right_or_panics<R: PartialEq + std::fmt::Debug>(run: impl FnOnce() -> R + UnwindSafe, expected: R) -> bool {
    catch_unwind(run).map(|found| assert_eq!(found, expected)).is_ok()
}

#[test]
fn ratios_are_right_or_panic() {
    let large = Square::<_, 2>(diagonal(|_| Ratio::from(65_536)));
    is_right_or_panics(|| large.try_inverse().map(|m| m.0[0][0]), Some(Ratio::new(1, 65_536)));

    let hilbert = Square::<_, 5>(array::from_fn(|i| array::from_fn(|j| Ratio::new(1, (i + j + 1) as i32))));
    is_right_or_panics(|| hilbert.inverse().0[3][3], Ratio::from(179_200));
    is_right_or_panics(|| hilbert.try_inverse().map(|m| m.0[3][3]), Some(Ratio::from(179_200)));

    #[kernel]
    fn extremes<T>(x: T) -> [T; 2] {
        [-x, 1 / x]
    }
    assert!(catch_unwind(|| extremes(Ratio::from(i32::MIN))).is_err());
    assert_eq!(extremes(Ratio::new(-2, 3)), [Ratio::new(2, 3), Ratio::new(-3, 2)]);
}

fn random_ratios<const N: usize>(largest: i64) {
    let (rng, mut answers) = (&mut Rng::with_seed(N as u64), 0);
    for _ in 0..40 {
        let size = if rng.bool() { 1 } else { rng.i64(1..=largest) };
        let integers = build(N, |_, _| rng.i64(-size..=size));
        let (m, exact) =
            (Square::<_, N>(to_array(&integers, |&entry| Ratio::from(entry as i32))), oracle::big(&integers));
        is_right_or_panics(|| widen(&m.determinant()), oracle::determinant(&exact).into());
        let inverse = oracle::inverse(&exact);
        answers += usize::from(is_right_or_panics(|| m.try_inverse().map(|m| to_rows(&m.0, widen)), inverse.clone()));
        if let Some(inverse) = inverse {
            let complex = Square(m.0.map(|row| row.map(Complex::from)));
            is_right_or_panics(|| to_rows(&complex.inverse().0, |z| widen(&z.re)), inverse.clone());
            is_right_or_panics(|| to_rows(&m.inverse().0, widen), inverse);
        }
    }
    assert!((10..35).contains(&answers), "{answers}");
}

#[test]
fn random_ratios_are_right_or_panic() {
    random_ratios::<3>(10_000);
    random_ratios::<8>(40);
}

#[test]
fn points_and_their_differences_mix() {
    use nalgebra::Point2;

    #[kernel]
    fn moved(from: Point2<f64>, to: Point2<f64>, p: Point2<f64>) -> Point2<f64> {
        p + (to - from)
    }
    assert_eq!(moved([1.0, 2.0].into(), [4.0, 4.0].into(), [0.0, 1.0].into()), [3.0, 3.0].into());
}

#[test]
fn a_complex_residual_that_underflows_corrects_nothing() {
    #[derive(matgen::Matrix)]
    #[matrix(only(try_solve))]
    struct Square<T, const N: usize>([[T; N]; N]);

    fn check<const N: usize>(rng: &mut fastrand::Rng) {
        let mut draw = |size: f32| num_complex::Complex::new(rng.f32() - 0.5, rng.f32() - 0.5) * size;
        let m: [[_; N]; N] = std::array::from_fn(|_| std::array::from_fn(|_| draw(1e-3)));
        let b: [_; N] = std::array::from_fn(|_| draw(f32::from_bits(50)));
        let widen = |z: num_complex::Complex<f32>| num_complex::Complex::new(f64::from(z.re), f64::from(z.im));
        let wide = Square(m.map(|row| row.map(widen))).try_solve(&b.map(widen)).unwrap();
        let allowed = 1e-3 * wide.iter().map(|z| z.norm()).fold(0.0, f64::max);
        for (found, expected) in Square(m).try_solve(&b).into_iter().flatten().zip(wide) {
            assert!((widen(found) - expected).norm() <= allowed, "{m:?} {b:?}");
        }
    }
    for mut rng in (0..100).map(fastrand::Rng::with_seed) {
        check::<3>(&mut rng);
        check::<7>(&mut rng);
    }
}
