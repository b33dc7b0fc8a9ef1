//! The point that minimises a quadric, from ten packed numbers.

use crate::{assert_close, covariance, random, seeded};
use matgen::{Matrix, kernel};
use nalgebra::{Matrix4, Vector3};

#[derive(Matrix)]
#[matrix(symmetric, packed)]
struct Quadric([f64; 10]);

#[kernel(shapes(Quadric = [[f64; 4]; 4]))]
fn minimise(q: &Quadric, a: [f64; 3], b: [f64; 3]) -> ([f64; 3], f64) {
    let error = |p: [f64; 3]| {
        let p = concat(p, [1.0]);
        p.dot(q * p)
    };
    let curvature = block(q, 0..3, 0..3);
    let best = if curvature.determinant().abs() > 1e-9 {
        -solve(curvature, column(q, 3)[0..3])
    } else if error(a) <= error(b) {
        a
    } else {
        b
    };
    (best, error(best))
}

fn packed(m: &Matrix4<f64>) -> Quadric {
    Quadric([m.m11, m.m12, m.m13, m.m14, m.m22, m.m23, m.m24, m.m33, m.m34, m.m44])
}

#[test]
fn a_curved_quadric_has_one_minimum() {
    seeded(|rng| {
        let m = covariance::<4>(rng);
        let expected = -m.fixed_view::<3, 3>(0, 0).lu().solve(&m.fixed_view::<3, 1>(0, 3)).unwrap();
        let (point, error) = minimise(&packed(&m), [0.0; 3], [1.0; 3]);
        assert_close(point.into(), expected);
        assert_close([[error]].into(), expected.push(1.0).transpose() * m * expected.push(1.0));
    });
}

#[test]
fn a_flat_quadric_falls_back_to_the_better_end() {
    seeded(|rng| {
        let (plane, a, b) = (random::<4, 1>(rng), random::<3, 1>(rng), random::<3, 1>(rng));
        let distance = |p: Vector3<f64>| plane.dot(&p.push(1.0)).abs();
        let expected = if distance(a) <= distance(b) { a } else { b };
        let (point, error) = minimise(&packed(&(plane * plane.transpose())), a.into(), b.into());
        assert_eq!(Vector3::from(point), expected);
        assert!((error - distance(expected).powi(2)).abs() < 1e-14);
    });
}
