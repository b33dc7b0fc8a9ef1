//! The kernel language, against nalgebra and exact arithmetic.

use approx::assert_abs_diff_eq;
use fastrand::Rng;
use matgen::kernel;
use matgen_tests::families::unit;
use matgen_tests::oracle::{self, big};
use matgen_tests::{build, to_array, to_rows};
use nalgebra::{Matrix2x4, SMatrix};
use num_bigint::BigInt;
use std::array;
use std::cell::Cell;

fn random<const R: usize, const C: usize>(seed: u64) -> [[f64; C]; R] {
    let rng = &mut Rng::with_seed(seed);
    array::from_fn(|_| array::from_fn(|_| unit(rng)))
}

fn peer<const R: usize, const C: usize>(rows: [[f64; C]; R]) -> SMatrix<f64, R, C> {
    SMatrix::from_fn(|i, j| rows[i][j])
}

#[test]
fn a_const_kernel() {
    #[kernel]
    const fn translate(m: [[f32; 4]; 4], x: f32, y: f32, z: f32) -> [[f32; 4]; 4] {
        m * [[1, 0, 0, x], [0, 1, 0, y], [0, 0, 1, z], [0, 0, 0, 1]]
    }
    const MOVED: [[f32; 4]; 4] = translate([[1.0, 2.0, 3.0, 4.0]; 4], 1.0, 10.0, 100.0);
    assert_eq!(MOVED, [[1.0, 2.0, 3.0, 325.0]; 4]);
}

#[test]
fn a_kalman_gain() {
    #[kernel]
    fn gain(p: &[[f64; 4]; 4], r: [[f64; 2]; 2]) -> Option<[[f64; 2]; 4]> {
        let h = [[1, 0, 0, 0], [0, 1, 0, 0]];
        let p = symmetric(p);
        Some(p * transpose(h) * try_inverse(h * p * transpose(h) + r)?)
    }
    let (p, r, h) = (peer::<4, 4>(random(1)), random(2), Matrix2x4::identity());
    let p = p * p.transpose();
    let expected = p * h.transpose() * (h * p * h.transpose() + peer(r)).try_inverse().unwrap();
    assert_abs_diff_eq!(peer(gain(&p.into(), r).unwrap()), expected, epsilon = 1e-12);
    assert_eq!(gain(&[[1.0; 4]; 4], [[0.0; 2]; 2]), None);
}

#[test]
fn every_function() {
    #[kernel]
    fn scalars(m: [[i64; 3]; 3], v: [i64; 3]) -> [i64; 5] {
        [det(m), trace(m), dot(v, m[1]), det(minor(m, 0, 1)), (transpose(v) * m * v)[0]]
    }
    #[kernel]
    fn matrices(m: [[i64; 3]; 3], v: [i64; 3]) -> ([[i64; 3]; 3], [[i64; 3]; 3], [i64; 3]) {
        (cofactors(m), adjugate(m) - 2 * identity(3) + v * transpose(v), cross(v, -m[0]))
    }
    let (m, v) = ([[1, 2, 3], [0, 1, 4], [5, 6, 0]], [1, -1, 2]);
    assert_eq!(scalars(m, v), [1, 2, 7, -20, -4]);
    let cofactors = [[-24, 20, -5], [18, -15, 4], [5, -4, 1]];
    assert_eq!(matrices(m, v), (cofactors, [[-25, 17, 7], [19, -16, -6], [-3, 2, 3]], [7, 1, -3]));
}

#[test]
fn patterns_blocks_and_shadowing() {
    #[kernel]
    fn mix([first, .., last]: [i32; 4], pair: (i32, [i32; 2]), _: i32) -> (i32, ([i32; 2],), [i32; 3]) {
        let (a, [b, _]) = pair;
        let a = {
            let b: i32 = b * 10;
            a + b
        };
        let column = 1;
        (a - b, (pair.1,), [first * last / pair.1[column]; 3])
    }
    assert_eq!(mix([7, 0, 0, -3], (1, [2, 4]), 0), (19, ([2, 4],), [-5; 3]));
}

#[test]
fn literals_serve_any_scalar() {
    #[kernel]
    fn affine_mix<T>(x: T) -> (T, T) {
        (x * (1 / 2) - 1000 + 2.0, -1)
    }
    #[kernel]
    fn decimal(x: f32) -> f32 {
        0.25 * x + 1e3 - 1.0f32
    }
    assert_eq!((affine_mix(3.0), affine_mix(3), decimal(2.0)), ((-996.5, -1.0), (-998, -1), 999.5));
}

#[test]
fn a_literal_zero_is_structural_but_a_computed_one_is_not() {
    #[kernel]
    fn zeros(x: f64) -> [f64; 3] {
        [0 * x + 1, 0.0 * x, x - x]
    }
    let [one, zero, difference] = zeros(f64::NAN);
    assert!(one == 1.0 && zero == 0.0 && difference.is_nan());
}

#[test]
fn grouping_is_kept() {
    #[kernel]
    fn grouped(a: f64, b: f64, c: f64) -> [f64; 4] {
        [a + (b + c), a + b + c, a / (b * c), -(a - b) * -c]
    }
    let (a, b, c) = (0.1, 0.2, 0.3);
    assert_eq!(grouped(a, b, c), [a + (b + c), a + b + c, a / (b * c), -(a - b) * -c]);
}

#[test]
fn constants_and_calls_pass_through() {
    thread_local!(static CALLS: Cell<u32> = const { Cell::new(0) });
    fn counted(x: f64, factor: u8) -> f64 {
        CALLS.set(CALLS.get() + 1);
        x * f64::from(factor)
    }
    const TABLE: [[f64; 2]; 2] = [[1.0, 2.0], [3.0, 4.0]];
    const STEPS: usize = 8;

    #[kernel]
    fn formula(angle: f64) -> [f64; 4] {
        let (sin, cos) = angle.sin_cos();
        let table: [[f64; 2]; 2] = TABLE;
        let turned = [[cos, -sin], [sin, cos]] * table;
        let twice = counted(angle + 1, 3) * counted(1 + angle, 3);
        [det(turned).abs(), twice, (-angle).powi(2).max(TABLE[0][0]), std::f64::consts::PI / STEPS as f64]
    }
    assert_abs_diff_eq!(formula(2.0)[..], [2.0, 81.0, 4.0, std::f64::consts::FRAC_PI_8][..], epsilon = 1e-14);
    assert_eq!(CALLS.get(), 2);
}

#[test]
fn several_right_sides() {
    #[kernel]
    fn checked(m: [[f64; 3]; 3], b: [[f64; 2]; 3]) -> Option<[[f64; 2]; 3]> {
        try_solve(m, b)
    }
    #[kernel]
    fn unchecked(m: [[f64; 3]; 3], b: [[f64; 2]; 3]) -> [[f64; 2]; 3] {
        solve(m, b)
    }
    let expected = peer::<3, 3>(random(1)).lu().solve(&peer(random(2))).unwrap();
    assert_abs_diff_eq!(peer(unchecked(random(1), random(2))), expected, epsilon = 1e-12);
    assert_abs_diff_eq!(peer(checked(random(1), random(2)).unwrap()), expected, epsilon = 1e-12);
}

#[test]
fn an_unused_check_still_returns_none() {
    #[kernel]
    fn determinant_if_regular(m: [[f32; 2]; 2]) -> Option<f32> {
        let _ = try_inverse(m)?;
        Some(det(m))
    }
    assert_eq!(determinant_if_regular([[1.0, 2.0], [3.0, 4.0]]), Some(-2.0));
    assert_eq!(determinant_if_regular([[1.0, 2.0], [2.0, 4.0]]), None);
}

#[test]
fn large_matrices_fall_back_to_loops() {
    #[kernel(listing = LISTING)]
    fn least_squares(a: &[[f64; 12]; 60], b: &[f64; 60]) -> ([f64; 12], f64) {
        let normal = transpose(a) * a;
        (solve(normal, transpose(a) * b), det(normal + identity(12)))
    }
    #[kernel]
    fn ring<T>(m: &[[T; 10]; 10]) -> (T, [[T; 10]; 10]) {
        (det(m), adjugate(m))
    }
    let (a, b) = (random(1), random::<1, 60>(2)[0]);
    let (x, determinant) = least_squares(&a, &b);
    let normal = peer(a).transpose() * peer(a);
    assert_abs_diff_eq!(
        peer([x]).transpose(),
        normal.lu().solve(&(peer([b]) * peer(a)).transpose()).unwrap(),
        epsilon = 1e-11
    );
    assert_abs_diff_eq!(determinant / (normal + SMatrix::identity()).determinant(), 1.0, epsilon = 1e-12);
    assert!(LISTING.starts_with("// Loops: in vectors, a matrix product"), "{}", &LISTING[..200]);

    let mut rng = Rng::with_seed(3);
    let m = build(10, |_, _| rng.i64(-9..=9));
    let (determinant, adjugate) = ring(&to_array(&m, |&entry| entry));
    assert_eq!(BigInt::from(determinant), oracle::determinant(&big(&m)));
    assert_eq!(big(&to_rows(&adjugate, |&entry| entry)), oracle::adjugate(&big(&m)));
}

/// A snapshot, so that a change in the generated code shows in a diff.
#[test]
fn the_listing_of_an_inverse() {
    #[kernel(expand, listing = LISTING)]
    fn det_and_inverse(m: [[f64; 4]; 4]) -> (f64, [[f64; 4]; 4]) {
        (det(m), inverse(m))
    }
    assert_eq!(LISTING, include_str!("snapshots/det_and_inverse.txt"), "the listing is now:\n{LISTING}");
    assert_abs_diff_eq!(
        peer(det_and_inverse(random(1)).1),
        peer::<4, 4>(random(1)).try_inverse().unwrap(),
        epsilon = 1e-12
    );
}
