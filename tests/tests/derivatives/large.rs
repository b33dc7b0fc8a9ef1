//! Derivatives of what runs in loops, against the same kernels on exact numbers and on dual numbers.

use crate::{assert_near, dual_hessian, dual_jacobian, random};
use fastrand::Rng;
use matgen::kernel;
use matgen_tests::{oracle, to_rows};
use nalgebra::{RealField, SMatrix, SVector};
use num_dual::{Dual2_64, Dual64};
use std::array::from_fn;

const N: usize = 9;

#[kernel]
mod loops {
    const N: usize = 9;
    pub type Square = [[f64; N]; N];

    fn shifted(m: &Square, x: [f64; 3]) -> Square {
        let mut m = *m + x[0] * transpose(m) + x[1] * x[1] * identity(N);
        m[2][5] *= x[2];
        m
    }

    fn outputs(m: &Square, x: [f64; 3]) -> Option<[f64; 7]> {
        let a = shifted(m, x);
        let solved = [solve(a, m[0] * x[1])[1], solve(a, m)[3][4], try_solve(a, m[1] * x[0])?[2]];
        Some(concat([det(a), inverse(a)[1][2], try_inverse(a)?[0][7], adjugate(a)[4][3]], solved))
    }

    #[kernel(listing = FORWARD)]
    pub fn forward(m: &Square, x: [f64; 3]) -> Option<[[f64; 3]; 7]> {
        jacobian(|x| outputs(m, x), x)
    }

    pub fn curvature(m: &Square, x: [f64; 3]) -> [[f64; 3]; 3] {
        hessian(|x| det(shifted(m, x)) * solve(shifted(m, x), m[0])[3], x)
    }

    #[kernel(simd, listing = REVERSE)]
    pub fn reverse(m: &Square) -> Square {
        gradient(|m| trace(inverse(m * m) * adjugate(m)) + solve(m, m[0])[1], m)
    }
}

fn matrix<D: RealField + Copy + From<f64>>(m: &loops::Square) -> SMatrix<D, N, N> {
    SMatrix::from_fn(|i, j| m[i][j].into())
}

fn shifted<D: RealField + Copy>(m: SMatrix<D, N, N>, x: [D; 3]) -> SMatrix<D, N, N> {
    let mut m = m + m.transpose() * x[0] + SMatrix::identity() * x[1] * x[1];
    m[(2, 5)] *= x[2];
    m
}

fn sample(seed: u64) -> (loops::Square, [f64; 3]) {
    let rng = &mut Rng::with_seed(seed);
    (from_fn(|i| from_fn(|j| 2.0 * f64::from(i == j) + 0.5 * random::<1>(rng)[0])), random(rng).map(|x: f64| x / 2.0))
}

#[test]
fn the_identities_agree_with_dual_numbers_through_elimination() {
    assert!(loops::FORWARD.starts_with("// Loops") && loops::REVERSE.contains("product("));
    for (m, x) in (0..5).map(sample) {
        let outputs = |x: [Dual64; 3]| {
            let (a, m) = (shifted(matrix(&m), x), matrix::<Dual64>(&m));
            let (inverse, row) = (a.try_inverse().unwrap(), |i: usize| -> SVector<_, N> { m.row(i).transpose() });
            let solved = [(inverse * row(0))[1] * x[1], (inverse * m)[(3, 4)], (inverse * row(1))[2] * x[0]];
            [
                a.determinant(),
                inverse[(1, 2)],
                inverse[(0, 7)],
                inverse[(4, 3)] * a.determinant(),
                solved[0],
                solved[1],
                solved[2],
            ]
        };
        for (found, expected) in loops::forward(&m, x).unwrap().iter().zip(dual_jacobian(outputs, x).chunks(3)) {
            assert_near(found, expected, 1e-12);
        }
        let product = |x: [Dual2_64; 3]| {
            let a = shifted(matrix(&m), x);
            a.determinant() * (a.try_inverse().unwrap() * matrix::<Dual2_64>(&m).row(0).transpose())[3]
        };
        assert_near(loops::curvature(&m, x).as_flattened(), &dual_hessian(product, x), 1e-12);
        let total = |entries: [Dual64; N * N]| {
            let m = SMatrix::<_, N, N>::from_row_slice(&entries);
            let inverse = m.try_inverse().unwrap();
            [(inverse * inverse * inverse).trace() * m.determinant() + (inverse * m.row(0).transpose())[1]]
        };
        assert_near(
            loops::reverse(&m).as_flattened(),
            &dual_jacobian(total, m.as_flattened().try_into().unwrap()),
            1e-12,
        );
    }
}

#[test]
fn a_singular_integer_determinant_has_exact_derivatives() {
    #[kernel(listing = CODE)]
    fn slopes(m: &[[i64; 8]; 8]) -> ([[i64; 8]; 8], [[i64; 8]; 8]) {
        (gradient(|m| det(m), m), hessian(|v| det(m + diagonal(v)), [0; 8]))
    }
    assert!(CODE.starts_with("// Loops"));
    let rng = &mut Rng::with_seed(1);
    let mut m: [[i64; 8]; 8] = from_fn(|_| from_fn(|_| rng.i64(-4..=4)));
    m[7] = m[1];
    let minor = |rows: &[usize], columns: &[usize]| {
        let mut minor = to_rows(&m, |&entry| entry);
        for (&row, &column) in rows.iter().zip(columns) {
            minor[row] = (0..8).map(|j| i64::from(j == column)).collect();
        }
        i64::try_from(oracle::determinant(&oracle::big(&minor))).unwrap()
    };
    let (gradient, hessian) = slopes(&m);
    assert_eq!(gradient, from_fn(|i| from_fn(|j| minor(&[i], &[j]))));
    assert_eq!(hessian, from_fn(|i| from_fn(|j| if i == j { 0 } else { minor(&[i, j], &[i, j]) })));
}
