//! Past 6x6: floats keep their pivots, and loops keep the literal zeros.

use approx::assert_abs_diff_eq;
use fastrand::Rng;
use matgen::{Matrix, kernel};
use matgen_tests::families::unit;
use matgen_tests::{build, oracle, to_array};
use nalgebra::SMatrix;
use num_complex::Complex;
use num_traits::ToPrimitive;
use std::array;

const FROM: [[f64; 2]; 4] =
    [[396_388.562_5, 5_782_566.0], [396_477.0, 5_782_564.0], [396_475.0, 5_782_467.5], [396_386.562_5, 5_782_469.5]];
const TO: [[f64; 2]; 4] = [[0.0, 0.0], [22_992.0, 0.0], [22_992.0, 25_095.0], [0.0, 25_095.0]];

/// A kernel that applies `$formula` to the system for the homography from `FROM` to `TO`.
macro_rules! homography {
    (|$m:ident, $b:ident| -> $Result:ty { $formula:expr }) => {{
        #[kernel]
        fn formula(from: [[f64; 2]; 4], to: [[f64; 2]; 4]) -> $Result {
            let ([[x0, y0], [x1, y1], [x2, y2], [x3, y3]], [[u0, v0], [u1, v1], [u2, v2], [u3, v3]]) = (from, to);
            let $m = [
                [x0, y0, 1, 0, 0, 0, -u0 * x0, -u0 * y0],
                [0, 0, 0, x0, y0, 1, -v0 * x0, -v0 * y0],
                [x1, y1, 1, 0, 0, 0, -u1 * x1, -u1 * y1],
                [0, 0, 0, x1, y1, 1, -v1 * x1, -v1 * y1],
                [x2, y2, 1, 0, 0, 0, -u2 * x2, -u2 * y2],
                [0, 0, 0, x2, y2, 1, -v2 * x2, -v2 * y2],
                [x3, y3, 1, 0, 0, 0, -u3 * x3, -u3 * y3],
                [0, 0, 0, x3, y3, 1, -v3 * x3, -v3 * y3],
            ];
            let $b = [u0, v0, u1, v1, u2, v2, u3, v3];
            $formula
        }
        formula(FROM, TO)
    }};
}

#[track_caller]
fn assert_maps_the_corners(h: [f64; 8]) {
    for ([x, y], [u, v]) in FROM.into_iter().zip(TO) {
        let w = h[6] * x + h[7] * y + 1.0;
        let miss = ((h[0] * x + h[1] * y + h[2]) / w - u).hypot((h[3] * x + h[4] * y + h[5]) / w - v);
        assert!(miss < 1e-6, "it misses by {miss:e}");
    }
}

#[derive(Matrix)]
struct Square<T, const N: usize>([[T; N]; N]);

#[test]
fn a_homography_in_map_coordinates() {
    let (m, b) = homography!(|m, b| -> ([[f64; 8]; 8], [f64; 8]) { (m, b) });
    assert_maps_the_corners(Square(m).solve(&b));
    assert_maps_the_corners(Square(m).try_solve(&b).unwrap());
    assert_maps_the_corners(homography!(|m, b| -> Option<[f64; 8]> { try_solve(m, b) }).unwrap());
    assert_maps_the_corners(homography!(|m, b| -> [f64; 8] { solve(m, b) }));
    assert_maps_the_corners(homography!(|m, b| -> [f64; 8] { transpose(solve(m, transpose([2 * b, b])))[1] }));
    let complex = Square(m.map(|row| row.map(Complex::from))).solve(&b.map(Complex::from));
    assert_maps_the_corners(complex.map(|z| z.re));
}

/// Close to rank one, where an expansion by minors loses every digit.
#[test]
fn a_7x7_determinant_is_pivoted() {
    #[derive(Matrix)]
    struct Seven([[f64; 7]; 7]);

    let mut rng = Rng::with_seed(7);
    let m = build(7, |i, j| 1_000_003 * (i as i64 + 1) * (j as i64 + 2) + rng.i64(-9..=9));
    let exact = oracle::determinant(&oracle::big(&m)).to_f64().unwrap();
    assert_abs_diff_eq!(Seven(to_array(&m, |&entry| entry as f64)).determinant() / exact, 1.0, epsilon = 1e-6);
}

fn random<const R: usize, const C: usize>(seed: u64) -> [[f64; C]; R] {
    let rng = &mut Rng::with_seed(seed);
    array::from_fn(|i| array::from_fn(|j| unit(rng) + if i == j { 3.0 } else { 0.0 }))
}

fn peer<const R: usize, const C: usize>(rows: [[f64; C]; R]) -> SMatrix<f64, R, C> {
    SMatrix::from_fn(|i, j| rows[i][j])
}

#[test]
fn a_shuffled_triangle_needs_no_pivots() {
    #[kernel(listing = LISTING)]
    #[allow(clippy::type_complexity, reason = "a kernel's shapes are written out")]
    fn formula(m: [[f64; 8]; 8], b: [[f64; 2]; 8]) -> ([[f64; 8]; 8], [[f64; 2]; 8], [[f64; 8]; 8], f64) {
        let [r0, r1, r2, r3, r4, r5, r6, r7] = lower_triangular(m);
        let m = [r5, r0, r7, r2, r1, r6, r4, r3];
        (m, solve(m, b), inverse(m), det(m))
    }
    let (m, x, inverse, determinant) = formula(random(1), random(2));
    assert_abs_diff_eq!(peer(m) * peer(x), peer(random(2)), epsilon = 1e-13);
    assert_abs_diff_eq!(peer(m) * peer(inverse), SMatrix::identity(), epsilon = 1e-13);
    assert_abs_diff_eq!(determinant / peer(m).determinant(), 1.0, epsilon = 1e-13);
    assert!(LISTING.starts_with("// Straight-line code"));
}

/// Defines `looped` and `expanded`, which must agree.
macro_rules! both_ways {
    ($parameters:tt -> $Result:ty $body:block) => {
        #[kernel(listing = LISTING)]
        fn looped $parameters -> $Result $body
        #[kernel(expand)]
        fn expanded $parameters -> $Result $body
        assert!(LISTING.starts_with("// Loops"));
    };
}

#[test]
fn a_product_in_loops_drops_literal_zeros() {
    both_ways!((a: [[f64; 14]; 14], b: [[f64; 14]; 14]) -> [[f64; 14]; 14] {
        let [_, r1, r2, r3, r4, r5, r6, r7, r8, r9, r10, r11, r12, r13] = affine(a);
        [[0; 14], r1, r2, r3, r4, r5, r6, r7, r8, r9, r10, r11, r12, r13] * affine(b)
    });
    let whole = |seed| random(seed).map(|row| row.map(|entry| (entry * 9.0).round() + 0.5));
    let (mut a, mut b) = (whole(1), whole(2));
    (a[3][13], b[5][4]) = (f64::INFINITY, f64::INFINITY);
    let product = looped(a, b);
    assert_eq!(product[0], [0.0; 14]);
    assert!(product[3][2].is_finite() && product[13][4].is_finite());
    assert_eq!(format!("{product:?}"), format!("{:?}", expanded(a, b)));
}

#[test]
fn so_does_elimination() {
    both_ways!((m: [[f64; 7]; 7], x: f64) -> ([f64; 4], f64) {
        let [r0, r1, r2, r3, r4, r5, _] = m;
        let coupled = [r0, r1, r2, [0, 0, 0, x, 0, 0, 0], r3, r4, r5];
        let singular = [r0, r1, r2, [0; 7], r3, r4, r5];
        let zeros = [det(singular), inverse(coupled)[3][0], adjugate(coupled)[3][6], solve(coupled, [1, 1, 1, 0, 1, 1, 1])[3]];
        (zeros, det(coupled))
    });
    let mut m = random(3);
    m[0][0] = f64::INFINITY;
    assert_eq!([looped(m, 2.0).0, expanded(m, 2.0).0], [[0.0; 4]; 2]);
}
