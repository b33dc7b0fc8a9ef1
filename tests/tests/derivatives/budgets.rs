//! What derivatives cost, and that the formulas which are counted are right.

use crate::formulas::kernels::*;
use crate::{assert_near, dual_hessian, dual_jacobian, random};
use fastrand::Rng;
use nalgebra::{Matrix2x3, Matrix3, SMatrix, Vector3};
use num_dual::{Dual64, DualNum};

/// Products, sums, divisions and calls, from a listing's first line.
fn operations(listing: &str) -> usize {
    let counts = listing.lines().next().unwrap().strip_prefix("// Straight-line code: ").unwrap().split(", ");
    counts
        .filter(|count| !count.contains("negation"))
        .map(|count| count.split(' ').next().unwrap().parse::<usize>().unwrap())
        .sum()
}

#[test]
fn each_formula_keeps_its_count_and_its_budget() {
    let budgeted =
        [(ROTATE, 90), (REPROJECT, 150), (SPLAT, 300), (NEO_HOOKEAN, 203), (BICYCLE, 42), (COVARIANCE, 1800)];
    for (listing, budget) in budgeted {
        assert!(operations(listing) <= budget, "{listing}");
    }
    assert_eq!(budgeted.map(|(listing, _)| operations(listing)), [78, 145, 283, 203, 42, 1627]);
    assert_eq!([SPRING, DISTORT, ARM, RODRIGUES, SAINT_VENANT, AREA].map(operations), [35, 74, 20, 143, 290, 257]);
}

trait Number: DualNum<Primitive = f64> + Copy + nalgebra::RealField {}

impl<D: DualNum<Primitive = f64> + Copy + nalgebra::RealField> Number for D {}

/// By another formula than the kernel's.
fn rotation<D: Number>(q: &[D]) -> Matrix3<D> {
    let k = Vector3::from_row_slice(&q[..3]).cross_matrix();
    Matrix3::identity() + (k * q[3] + k * k) * D::from(2.0)
}

fn joined<const N: usize>(parts: &[&[f64]]) -> [f64; N] {
    parts.concat().try_into().unwrap()
}

#[test]
fn the_jacobians_are_those_of_dual_numbers() {
    let rng = &mut Rng::with_seed(1);
    for _ in 0..50 {
        let (q, p, t, camera) = (random(rng), random(rng), [0.3, -0.2, 9.0], random(rng));
        let turned = |x: [Dual64; 7]| (rotation(&x) * Vector3::from_row_slice(&x[4..])).into();
        assert_near(rotate(q, p).1.as_flattened(), &dual_jacobian::<7, 3>(turned, joined(&[&q, &p])), 1e-14);

        let projected = |x: [Dual64; 10]| {
            let c = rotation(&x) * Vector3::from_row_slice(&x[7..]) + Vector3::from_row_slice(&x[4..7]);
            [c.x / c.z * camera[0], c.y / c.z * camera[1]]
        };
        let found = reproject(q, t, p, camera, [0.0; 2]).1;
        assert_near(found.as_flattened(), &dual_jacobian(projected, joined(&[&q, &t, &p])), 1e-14);

        let (w, g, focal): (Matrix, _, _) = (std::array::from_fn(|_| random(rng)), random(rng), random(rng));
        let loss = |x: [Dual64; 10]| {
            let (m, [fx, fy], zero) = (&x[7..], focal.map(Dual64::from), Dual64::from(0.0));
            let j = Matrix2x3::new(fx, zero, -fx * m[0] / m[2], zero, fy, -fy * m[1] / m[2]) / m[2];
            let scale = Matrix3::from_diagonal(&Vector3::from_row_slice(&x[4..7]));
            let a = j * Matrix3::from(w).transpose().map(Dual64::from) * rotation(&x) * scale;
            let sigma = a * a.transpose();
            [sigma.m11 * g[0] + sigma.m12 * g[1] + sigma.m22 * g[2]]
        };
        let (in_q, in_s, in_m) = splat(q, p, t, w, focal, g).1;
        assert_near(&[&in_q[..], &in_s, &in_m].concat(), &dual_jacobian(loss, joined(&[&q, &p, &t])), 1e-13);

        let step = |[x, y, theta, v, delta, a]: [Dual64; 6]| {
            let (middle, speed) = (theta + v * delta.tan() * 0.05, v + a * 0.05);
            [
                x + speed * middle.cos() * 0.1,
                y + speed * middle.sin() * 0.1,
                theta + speed * delta.tan() * 0.1,
                v + a * 0.1,
            ]
        };
        assert_near(bicycle(q, focal, 0.1).1.as_flattened(), &dual_jacobian(step, joined(&[&q, &focal])), 1e-14);
    }
}

fn energy<D: Number>(f: [D; 9]) -> D {
    let f = Matrix3::from_row_slice(&f);
    let log = DualNum::ln(&f.determinant());
    (f.dot(&f) - 3.0) * 1.5 - log * 3.0 + log * log * 2.5
}

#[test]
fn the_hessian_is_that_of_dual_numbers_and_symmetric_to_the_bit() {
    let rng = &mut Rng::with_seed(2);
    for _ in 0..50 {
        let f: Matrix = std::array::from_fn(|i| std::array::from_fn(|j| f64::from(i == j) + 0.3 * random::<1>(rng)[0]));
        let ((_, gradient, hessian), flat) = (neo_hookean(&f, 3.0, 5.0), joined(&[f.as_flattened()]));
        assert_near(gradient.as_flattened(), &dual_jacobian(|f| [energy(f)], flat), 1e-13);
        assert_near(hessian.as_flattened(), &dual_hessian(energy, flat), 1e-13);
        assert!((0..81).all(|k| hessian[k / 9][k % 9].to_bits() == hessian[k % 9][k / 9].to_bits()));
    }
}

#[test]
fn the_filter_has_the_jacobians_that_are_derived_on_paper() {
    let rng = &mut Rng::with_seed(3);
    let (q, force, noise, dt) = (random(rng), random(rng), random::<6>(rng), 0.01);
    let root = SMatrix::<f64, 24, 24>::from_fn(|_, _| rng.f64());
    let (p, r) = (root * root.transpose(), rotation(&q));
    let mut f = SMatrix::<f64, 24, 24>::identity();
    let blocks =
        [(0, 9, -r), (3, 0, -(r * Vector3::from(force)).cross_matrix()), (3, 12, -r), (6, 3, Matrix3::identity())];
    blocks.into_iter().for_each(|(i, j, block)| f.fixed_view_mut::<3, 3>(i, j).copy_from(&(block * dt)));
    let mut g = f.fixed_columns::<6>(9).into_owned();
    g.rows_mut(9, 15).fill(0.0);
    let expected = f * p * f.transpose() + g * SMatrix::from_diagonal(&noise.into()) * g.transpose();
    let found = predict_covariance(q, [1.0, 2.0, 3.0], &p.into(), force, noise, dt);
    assert_near(found.as_flattened(), expected.as_slice(), 1e-14);
}
