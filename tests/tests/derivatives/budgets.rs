//! What derivatives cost, and that the formulas which are counted are right.

use crate::formulas::kernels::*;
use crate::{assert_near, dual_hessian, dual_jacobian, random};
use fastrand::Rng;
use nalgebra::{Matrix2x3, Matrix3, Rotation2, SMatrix, UnitQuaternion, Vector2, Vector3};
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
    // Each with its count, and its budget. That is at most the better peer's count, except for the arm.
    let formulas = [
        (ROTATE, 78, 90),
        (REPROJECT, 145, 150),
        (SPLAT, 283, 300),
        (NEO_HOOKEAN, 203, 203),
        (BICYCLE, 42, 42),
        (COVARIANCE, 1627, 1800),
        (SPRING, 35, 58),
        (DISTORT, 74, 108),
        (ARM, 20, 20),
        (RODRIGUES, 143, 222),
        (SAINT_VENANT, 290, 389),
        (AREA, 257, 378),
    ];
    for (listing, count, budget) in formulas {
        assert!(operations(listing) == count && count <= budget, "{listing}");
    }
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

#[test]
fn so_are_those_of_the_lens_the_arm_and_the_rotation() {
    let rng = &mut Rng::with_seed(4);
    for _ in 0..50 {
        let (p, k, w, [focal]) = (random::<3>(rng), random(rng), random(rng), random(rng));
        let distorted = |x: [Dual64; 8]| {
            let (u, tangential) = (Vector2::new(x[0], x[1]) / x[2], Vector2::new(x[6], x[5]));
            let square = u.dot(&u);
            let radial = square * (x[3] + x[4] * square) + tangential.dot(&u) * 2.0 + 1.0;
            ((u * radial + tangential * square) * x[7]).into()
        };
        let (far, point) = ([p[0], p[1], 3.0], joined(&[&p[..2], &[3.0], &k, &[focal]]));
        check_jacobian(distort(far, k, focal), distorted, point);

        let tip = |joints: [Dual64; 3]| {
            let link =
                |tip: Vector2<Dual64>, k: usize| Rotation2::new(joints[k]) * (tip + Vector2::x() * Dual64::from(p[k]));
            (0..3).rev().fold(Vector2::zeros(), link).into()
        };
        check_jacobian(arm(w, p), tip, w);

        let turned = |x: [Dual64; 6]| {
            (UnitQuaternion::new(Vector3::from_row_slice(&x[..3])) * Vector3::from_row_slice(&x[3..])).into()
        };
        check_jacobian(rodrigues(w, p), turned, joined(&[&w, &p]));
    }
}

#[track_caller]
fn check_jacobian<const N: usize, const M: usize>(
    (value, jacobian): ([f64; M], [[f64; N]; M]),
    f: impl Fn([Dual64; N]) -> [Dual64; M],
    point: [f64; N],
) {
    assert_near(&value, &f(point.map(Dual64::from)).map(|it| it.re), 1e-13);
    assert_near(jacobian.as_flattened(), &dual_jacobian(f, point), 1e-13);
}

fn stretching<D: Number>(ends: [D; 6]) -> D {
    let length = (Vector3::from_row_slice(&ends[..3]) - Vector3::from_row_slice(&ends[3..])).norm();
    (length - 0.5) * (length - 0.5) * 1.5
}

/// By the invariants of the metric.
fn straining<D: Number>(f: [D; 9]) -> D {
    let metric = Matrix3::from_row_slice(&f).tr_mul(&Matrix3::from_row_slice(&f));
    let first = metric.trace();
    ((metric * metric).trace() - first * 2.0 + 3.0) * 0.75 + (first - 3.0) * (first - 3.0) * 0.625
}

/// By Heron's formula.
fn triangle<D: Number>(corners: [D; 9]) -> D {
    let corners = Matrix3::from_row_slice(&corners);
    let [a, b, c] = [(0, 1), (1, 2), (2, 0)].map(|(i, j)| (corners.row(i) - corners.row(j)).norm_squared());
    DualNum::sqrt(&(a * b * 4.0 - (a + b - c) * (a + b - c))) / 4.0
}

#[test]
fn so_are_the_hessians_of_the_spring_the_solid_and_the_triangle() {
    macro_rules! check {
        ($f:ident, $point:expr, $value:expr, $gradient:expr, $hessian:expr) => {
            assert_near(&[$value], &[$f($point.map(Dual64::from)).re], 1e-12);
            assert_near($gradient, &dual_jacobian(|x| [$f(x)], $point), 1e-12);
            assert_near($hessian.as_flattened(), &dual_hessian($f, $point), 1e-11);
        };
    }
    let rng = &mut Rng::with_seed(5);
    for _ in 0..50 {
        let m: Matrix = std::array::from_fn(|_| random(rng));
        let (value, (in_a, in_b), hessian) = spring(m[0], m[1], 3.0, 0.5);
        check!(stretching, joined::<6>(&[&m[0], &m[1]]), value, &[in_a, in_b].concat(), hessian);
        let ((value, gradient, hessian), flat) = (saint_venant(m, 3.0, 5.0), joined::<9>(&[m.as_flattened()]));
        check!(straining, flat, value, gradient.as_flattened(), hessian);
        let (value, gradient, hessian) = area(m);
        check!(triangle, flat, value, gradient.as_flattened(), hessian);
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
