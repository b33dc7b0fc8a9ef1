//! Known structure, in the derive and as kernel views. Entries outside it hold junk.

use approx::assert_abs_diff_eq;
use fastrand::Rng;
use matgen::{Matrix, kernel};
use matgen_tests::oracle::{self, big};
use matgen_tests::{Rows, build, to_array, to_rows, transposed, with_structure};
use num_rational::BigRational;
use num_traits::ToPrimitive;
use std::array;

struct Case {
    structure: &'static str,
    stored: Rows<i64>,
    determinant: f64,
    inverse: Rows<f64>,
}

impl Case {
    fn new(structure: &'static str, n: usize) -> Self {
        let mut rng = Rng::with_seed(n as u64);
        let stored = build(n, |i, j| rng.i64(-5..=5) + if i == j { 11 } else { 0 });
        let m = big(&with_structure(structure, &stored));
        let inverse = oracle::inverse(&m).unwrap();
        Self {
            structure,
            stored,
            determinant: oracle::determinant(&m).to_f64().unwrap(),
            inverse: build(n, |i, j| inverse[i][j].to_f64().unwrap()),
        }
    }

    /// `x` solves for the right side 1, 2, 3, ...
    #[track_caller]
    fn check(&self, determinant: f64, inverse: Rows<f64>, x: &[f64]) {
        assert_abs_diff_eq!(determinant / self.determinant, 1.0, epsilon = 1e-12);
        assert_abs_diff_eq!(inverse.concat()[..], self.inverse.concat()[..], epsilon = 1e-12);
        let bits = |m: &Rows<f64>| m.concat().into_iter().map(f64::to_bits).collect::<Vec<_>>();
        assert_eq!(bits(&inverse), bits(&with_structure(self.structure, &inverse)));
        let expected: Vec<f64> =
            self.inverse.iter().map(|row| row.iter().zip(1..).map(|(a, b)| a * f64::from(b)).sum()).collect();
        assert_abs_diff_eq!(x, &expected[..], epsilon = 1e-11);
    }
}

macro_rules! structures {
    ($($structure:ident)+) => {$(
        mod $structure {
            use super::*;

            #[derive(Matrix)]
            #[matrix($structure, column_major)]
            struct Columns<T, const N: usize>([[T; N]; N]);

            structures!(@ $structure, n1 1 n2 2 n3 3 n4 4 n5 5 n6 6 n7 7 n9 9 n24 24);
        }
    )+};
    (@ $structure:ident, $($name:ident $n:literal)+) => {$(
        #[test]
        fn $name() {
            #[derive(Matrix)]
            #[matrix($structure)]
            struct M([[f64; $n]; $n]);

            #[kernel]
            fn view(m: &[[f64; $n]; $n], b: [f64; $n]) -> (f64, [[f64; $n]; $n], [f64; $n]) {
                let m = $structure(m);
                (det(m), inverse(m), solve(m, b))
            }

            let case = Case::new(stringify!($structure), $n);
            let (m, b) = (M(to_array(&case.stored, |&entry| entry as f64)), array::from_fn(|i| i as f64 + 1.0));
            let rows = |m: [[f64; $n]; $n]| to_rows(&m, |&entry| entry);
            case.check(m.determinant(), rows(m.inverse().0), &m.solve(&b));
            case.check(m.determinant(), rows(m.try_inverse().unwrap().0), &m.try_solve(&b).unwrap());

            let (determinant, inverse, x) = view(&m.0, b);
            case.check(determinant, rows(inverse), &x);

            let columns = Columns::<_, $n>(to_array(&transposed(&case.stored), |&entry| entry as f64));
            case.check(columns.determinant(), transposed(&rows(columns.inverse().0)), &columns.solve(&b));
            case.check(columns.determinant(), transposed(&rows(columns.try_inverse().unwrap().0)), &columns.try_solve(&b).unwrap());

            if $n < 10 {
                let exact = Columns::<_, $n>(to_array(&transposed(&case.stored), |&entry| BigRational::from_integer(entry.into())));
                let expected = oracle::inverse(&big(&with_structure(case.structure, &case.stored)));
                assert_eq!(Some(transposed(&to_rows(&exact.inverse().0, Clone::clone))), expected);
            }
        }
    )+};
}

structures!(symmetric affine upper_triangular lower_triangular);

#[test]
fn adjugates_of_singular_structured_matrices() {
    macro_rules! check {
        ($($structure:ident $n:literal),+) => {$({
            #[derive(Matrix)]
            #[matrix($structure)]
            struct M([[i64; $n]; $n]);

            let mut stored = Case::new(stringify!($structure), $n).stored;
            for k in 0..$n {
                (stored[1][k], stored[k][1]) = (if stringify!($structure) == "symmetric" || k == 1 { 0 } else { 3 }, 0);
            }
            let (m, exact) = (M(to_array(&stored, |&entry| entry)), big(&with_structure(stringify!($structure), &stored)));
            assert_eq!((m.determinant(), m.checked_determinant()), (0, Some(0)));
            assert_eq!(big(&to_rows(&m.adjugate().0, |&entry| entry)), oracle::adjugate(&exact));
        })+};
    }
    check!(symmetric 4, symmetric 9, upper_triangular 4, upper_triangular 12, lower_triangular 4, lower_triangular 12);
}

#[test]
fn a_symmetric_transpose_fills_in_the_lower_triangle() {
    #[derive(Matrix)]
    #[matrix(symmetric)]
    struct M([[i32; 2]; 2]);

    assert_eq!(M([[1, 2], [99, 3]]).transpose().0, [[1, 2], [2, 3]]);
    assert_eq!(M([[1, 2], [99, 3]]).cofactors().0, [[3, -2], [-2, 1]]);
}
