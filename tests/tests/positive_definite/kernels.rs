//! The view in kernels: its zeros, its reach, batches and derivatives.

#![allow(clippy::type_complexity, reason = "a kernel's signature spells out its shapes")]

use crate::{assert_near, covariance, upper};
use fastrand::Rng;
use matgen::__private::at_each_level;
use matgen::{Matrix, kernel};
use nalgebra::{Matrix3, SMatrix};
use num_dual::{Dual2_64, Dual64};
use std::array::from_fn;

const INDEFINITE: [[f64; 2]; 2] = [[1.0, 2.0], [2.0, 1.0]];

#[kernel]
mod views {
    pub type Pair = [[f64; 2]; 2];

    #[derive(matgen::Matrix)]
    #[matrix(positive_definite, packed)]
    pub struct Inertia(pub [f64; 3]);

    fn inverts(m: Pair) -> bool {
        try_inverse(m).is_some()
    }

    pub fn kept(m: Pair, inertia: &Inertia, is_first: bool) -> [bool; 5] {
        let view: Pair = positive_definite(m);
        let chosen = if is_first { view } else { (2 * m).positive_definite() };
        [
            try_inverse(&view).is_some(),
            inverts(view),
            inverts(chosen),
            inertia.try_inverse().is_some(),
            inverts(inertia),
        ]
    }

    pub fn lost(m: Pair) -> [bool; 3] {
        let mut view = positive_definite(m);
        let before = [inverts(symmetric(m)), inverts(-view)];
        view[0][1] = 3;
        [before[0], before[1], inverts(view)]
    }
}

#[test]
fn the_view_follows_its_value_and_no_other() {
    assert_eq!(views::kept(INDEFINITE, &views::Inertia([1.0, 2.0, 1.0]), false), [false; 5]);
    assert_eq!(views::kept([[2.0, 1.0], [9.0, 2.0]], &views::Inertia([2.0, 1.0, 2.0]), true), [true; 5]);
    assert_eq!(views::lost(INDEFINITE), [true; 3]);
}

#[test]
fn a_users_function_of_that_name_still_takes_a_scalar() {
    fn cholesky(x: f64) -> f64 {
        x.sqrt()
    }
    #[kernel]
    fn root(x: f64) -> f64 {
        cholesky(x * x)
    }
    assert_eq!(root(-3.0), 3.0);
}

#[test]
fn a_signature_of_one_matrix_type_is_read_by_its_entries() {
    #[kernel]
    fn function(m: Matrix3<f64>) -> Option<Matrix3<f64>> {
        cholesky(m)
    }
    #[kernel]
    fn method(m: Matrix3<f64>) -> Option<Matrix3<f64>> {
        m.positive_definite().try_inverse()?.cholesky()
    }
    let (m, half) = (Matrix3::identity() * 4.0, Matrix3::identity() / 2.0);
    assert_eq!([function(m), method(m), method(-m)], [Some(half * 4.0), Some(half), None]);
}

#[kernel]
mod sparse {
    #[kernel(listing = CHAIN)]
    pub fn tridiagonal(diagonal: [f64; 40], beside: [f64; 39], b: [f64; 40]) -> [f64; 40] {
        let m: [[f64; 40]; 40] = from_fn(|i| {
            from_fn(|j| {
                if i == j {
                    diagonal[i]
                } else if j == i + 1 {
                    beside[i]
                } else {
                    0
                }
            })
        });
        solve(positive_definite(m), b)
    }

    /// Row 0 fills in between rows 2 and 3, and row 1 stands apart. A known zero stays when it is scaled.
    pub fn factor(x: f64, scale: f64) -> Option<[[f64; 4]; 4]> {
        Some(scale * cholesky([[4, 0, x, x], [0, 9, 0, 0], [0, 0, 2, 0], [0, 0, 0, 3]])?)
    }

    pub fn large_factor(m: &[[f64; 20]; 20], scale: f64) -> Option<[[f64; 21]; 21]> {
        Some(scale * cholesky(blocks([[m, 0], [0, 4]]))?)
    }
}

#[test]
fn zeros_stay_where_the_factor_has_no_fill() {
    assert!(
        sparse::CHAIN.starts_with("// Straight-line code: 196 products, 117 sums, 40 reciprocals."),
        "{}",
        sparse::CHAIN
    );
    let x = sparse::tridiagonal([2.0; 40], [-1.0; 39], from_fn(|i| if i == 39 { 41.0 } else { 0.0 }));
    assert_near([x], SMatrix::from_fn(|_, j| j as f64 + 1.0));

    assert_near(
        sparse::factor(2.0, 1.0).unwrap(),
        SMatrix::from([[2.0, 0.0, 1.0, 1.0], [0.0, 3.0, 0.0, 0.0], [0.0, 0.0, 1.0, -1.0], [0.0, 0.0, 0.0, 1.0]]),
    );
    let is_known = sparse::factor(2.0, f64::NAN).unwrap().map(|row| row.map(|entry| u8::from(entry == 0.0)));
    assert_eq!(is_known, [[0, 1, 1, 1], [1, 0, 1, 1], [0, 1, 0, 1], [0, 1, 0, 0]]);
    let large = sparse::large_factor(&upper(&covariance(&mut Rng::with_seed(1))), f64::NAN).unwrap();
    assert_eq!((&large[20][..20], large[19][0].is_nan()), (&[0.0; 20][..], true));
}

#[test]
fn several_right_hand_sides_share_one_factor() {
    #[kernel(listing = ONE)]
    fn one(m: &[[f64; 6]; 6], b: [f64; 6]) -> [f64; 6] {
        solve(positive_definite(m), b)
    }
    #[kernel(listing = TWO)]
    fn two<T>(m: &[[T; 6]; 6], b: [[T; 2]; 6]) -> [[T; 2]; 6] {
        solve(positive_definite(m), b)
    }
    #[kernel(listing = LOOPS)]
    fn large(m: &SMatrix<f64, 20, 20>, b: &[[f64; 5]; 20]) -> [[f64; 5]; 20] {
        m.positive_definite().solve(b)
    }
    assert!(ONE.starts_with("// Straight-line code: 86 products, 65 sums, 6 reciprocals."), "{ONE}");
    assert!(TWO.starts_with("// Straight-line code: 122 products, 95 sums, 6 reciprocals."), "{TWO}");
    assert!(LOOPS.starts_with("// Loops: a solve by L D Lᵀ"), "{LOOPS}");
    let (m, big) = (covariance::<6>(&mut Rng::with_seed(1)), covariance::<20>(&mut Rng::with_seed(1)));
    assert_near([one(&upper(&m), m.column(0).into())], SMatrix::identity());
    assert_near(two(&upper(&m), m.fixed_rows::<2>(0).into()), SMatrix::identity());
    assert_near(large(&big, &big.fixed_rows::<5>(0).into()), SMatrix::identity());
}

#[test]
fn a_batch_has_the_bits_of_the_single_call() {
    #[derive(Clone, Copy, Debug, Matrix)]
    #[matrix(positive_definite, batch)]
    struct M([[f32; 4]; 4]);
    #[kernel(batch)]
    fn whitened(m: &[[f32; 4]; 4], b: [f32; 4]) -> (Option<[f32; 4]>, Option<[[f32; 4]; 4]>, [f32; 4]) {
        (try_solve(positive_definite(m), b), cholesky(m), solve(positive_definite(m), b))
    }
    let rng = &mut Rng::with_seed(1);
    let mut draw = |k: usize| {
        let scale = [1.0, 1.0, 1.0, 1e-20, 1.0, -1.0, 1.0, 1.0, f64::NAN, 1.0, 1e20][k % 11];
        let m = covariance::<4>(rng) - SMatrix::identity() * f64::from(k.is_multiple_of(7)) * 1.2;
        upper(&(m * scale)).map(|row| row.map(|entry| entry as f32))
    };
    let matrices: Vec<_> = (0..101).map(&mut draw).collect();
    let sides: Vec<_> = (0..101).map(|k| [[1.0, 0.0, 1e-40, 3.0, 1e38][k % 5]; 4]).collect();
    let derived: Vec<M> = matrices.iter().copied().map(M).collect();
    at_each_level(|level| {
        let (mut found, mut inverses) = (vec![Default::default(); 101], vec![None; 101]);
        whitened_batch(&matrices, &sides, &mut found);
        M::try_inverse_batch(&derived, &mut inverses);
        for k in 0..101 {
            let single = (whitened(&matrices[k], sides[k]), derived[k].try_inverse());
            assert_eq!(format!("{:?}", (found[k], inverses[k])), format!("{single:?}"), "{level}, item {k}");
        }
    });
}

#[kernel]
mod slopes {
    pub type Small = [[f64; 3]; 3];

    fn outputs(m: Small, x: [f64; 2]) -> Option<[f64; 4]> {
        let a = positive_definite(m + x[0] * m * m + x[1] * identity(3));
        Some([
            cholesky(a)?[2][1],
            try_solve(a, [[x[0], 1]; 3])?[1][0],
            try_inverse(a)?[0][2],
            det(a) * inverse(a)[1][1],
        ])
    }

    pub fn forward(m: Small, x: [f64; 2]) -> Option<[[f64; 2]; 4]> {
        jacobian(|x| outputs(m, x), x)
    }

    pub fn reverse(m: Small) -> Option<Small> {
        gradient(|m| Some(cholesky(m)?[2][1] * cholesky(m)?[2][2]), m)
    }

    pub fn curvature(m: Small, x: [f64; 2]) -> Option<[[f64; 2]; 2]> {
        hessian(|x| Some(outputs(m, x)?[0]), x)
    }

    pub fn large(m: &[[f64; 20]; 20], x: f64) -> [[f64; 1]; 2] {
        let f = |x| {
            let a = positive_definite(m + x * identity(20));
            [solve(a, m[0])[3], det(a) / det(m)]
        };
        jacobian(f, x)
    }
}

#[test]
fn derivatives_are_those_of_dual_numbers() {
    let (m, x) = (covariance::<3>(&mut Rng::with_seed(1)), [0.3, 0.7]);
    let along = |j: usize| {
        let [p, q] = from_fn(|k| Dual64::new(x[k], f64::from(k == j)));
        let a = (m.map(Dual64::from) + (m * m).map(Dual64::from) * p + Matrix3::identity() * q).cholesky().unwrap();
        [a.l().m32, a.solve(&SMatrix::<_, 3, 1>::repeat(p)).y, a.inverse().m13, a.determinant() * a.inverse().m22]
    };
    assert_near(slopes::forward(m.into(), x).unwrap(), SMatrix::from_fn(|i, j| along(j)[i].eps));
    assert_eq!(slopes::forward(m.into(), [0.0, -100.0]), None);

    let in_entry = |i: usize, j: usize| {
        // nalgebra reads the lower triangle.
        let lower =
            Matrix3::from_fn(|r, c| Dual64::new(m[(r, c)], f64::from((c, r) == (i, j)))).cholesky().unwrap().l();
        (lower.m32 * lower.m33).eps
    };
    assert_near(slopes::reverse(m.into()).unwrap(), Matrix3::from_fn(in_entry));

    let [p, q] = [Dual2_64::new(x[0], 1.0, 0.0), x[1].into()];
    let a = m.map(Dual2_64::from) + (m * m).map(Dual2_64::from) * p + Matrix3::identity() * q;
    assert_near([[slopes::curvature(m.into(), x).unwrap()[0][0]]], [[a.cholesky().unwrap().l().m32.v2]].into());

    let big = covariance::<20>(&mut Rng::with_seed(2));
    let a = (big.map(Dual64::from) + SMatrix::identity() * Dual64::new(0.5, 1.0)).cholesky().unwrap();
    let expected = [a.solve(&big.column(0).map(Dual64::from))[3].eps, a.determinant().eps / big.determinant()];
    slopes::large(&big.into(), 0.5)
        .into_iter()
        .zip(expected)
        .for_each(|(found, it)| assert_near([found], [[it]].into()));
}
