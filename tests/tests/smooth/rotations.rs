//! The libraries' exp and log of a rotation keep their digits, and those of two derivatives, from no turn to a half turn.

use crate::jet::{Jet, RUN, Run, VALUE, dot};
use crate::wide::Wide;
use glam::{DQuat, DVec3, Quat, Vec3};
use nalgebra::{Rotation3, UnitQuaternion, Vector3};
use std::f64::consts::PI;

/// The error that is allowed, in roundings of 1.
const ROUNDINGS: f64 = 32.0;

/// For each result: its value, its gradient and its Hessian.
type Found<T, const N: usize> = [(T, [T; 3], [[T; 3]; 3]); N];

/// Rotation vectors that `f32` holds, with some on each side of each change of formula.
fn vectors(largest: f64) -> Vec<[f64; 3]> {
    let rng = &mut fastrand::Rng::with_seed(1);
    let small = [0.0, 1e-30, 1e-12, 1e-8, 1e-5, 1e-3, 0.03, 0.2, 0.48, 0.5, 1.0, 2.0, 2.2, 3.0, PI - 1e-3, PI - 1e-6];
    let angles = small.into_iter().chain([PI, 3.16, 3.17, 5.0]).filter(|&it| it <= largest);
    let vector = |angle: f64| {
        let axis = DVec3::from_array([(); 3].map(|()| rng.f64() - 0.5)).normalize();
        (axis * angle).as_vec3().as_dvec3().to_array()
    };
    angles.flat_map(|angle| [angle; 3]).map(vector).collect()
}

/// The quaternion by its series, on wide numbers.
fn exponential(v: [Jet; 3]) -> [Jet; 4] {
    let (square, mut term, mut sums) = (dot(v, v), Jet::from(1.0), [Jet::from(0.0); 2]);
    for k in 0..48 {
        sums[k % 2] = sums[k % 2] + term;
        term = term / (2 * k + 2) as f64;
        term = if k % 2 == 1 { -term * square } else { term };
    }
    [v[0] * sums[1], v[1] * sums[1], v[2] * sums[1], sums[0]]
}

fn turned_x_axis(v: [Jet; 3]) -> [Jet; 3] {
    let [x, y, z, w] = exponential(v);
    [1.0 - 2.0 * (y * y + z * z), 2.0 * (x * y + w * z), 2.0 * (x * z - w * y)]
}

fn check<T: num_traits::Float, const N: usize>(
    kernel: fn([T; 3]) -> Found<T, N>,
    oracle: fn([Jet; 3]) -> [Jet; N],
    largest: f64,
) {
    for v in vectors(largest) {
        RUN.set(Run::default());
        let right = oracle(std::array::from_fn(|k| Jet::variable(v[k], k)));
        for ((value, gradient, hessian), right) in kernel(v.map(|it| T::from(it).unwrap())).into_iter().zip(right) {
            let first = (0..3).map(|k| ([Some(k), None], gradient[k]));
            let second = (0..3).flat_map(|i| (i..3).map(move |j| ([Some(i), Some(j)], hessian[i][j])));
            for (key, found) in [(VALUE, value)].into_iter().chain(first).chain(second) {
                let right = right.parts().get(&key).cloned().unwrap_or(0.0.into());
                // A small value keeps its own digits.
                let size = if key == VALUE { right.size().max(DVec3::from(v).length().log2()).min(0.0) } else { 0.0 };
                let error = (&Wide::from(found.to_f64().unwrap()) - &right).size();
                let limit = size + (ROUNDINGS * T::epsilon().to_f64().unwrap()).log2();
                assert!(error <= limit, "at {v:?}, {key:?} errs by 2^{error:.1}");
            }
        }
    }
}

macro_rules! accurate {
    ($($name:ident: $library:ident $T:ident, $N:literal, |$v:ident| $formula:expr, $oracle:expr, $largest:expr;)+) => {$(
        #[test]
        fn $name() {
            #[matgen::kernel($library)]
            fn kernel(v: [$T; 3]) -> [($T, [$T; 3], [[$T; 3]; 3]); $N] {
                let f = |$v: [$T; 3]| -> [$T; $N] { $formula };
                std::array::from_fn(|k| (f(v)[k], gradient(|v| f(v)[k], v), hessian(|v| f(v)[k], v)))
            }
            check(kernel, $oracle, $largest);
        }
    )+};
}

const SHORT: f64 = PI - 1e-6;

accurate! {
    glam_exp: glam f32, 4, |v| Quat::from_scaled_axis(Vec3::from(v)).to_array(), exponential, 5.0;
    glam_double_exp: glam f64, 4, |v| DQuat::from_scaled_axis(v).to_array(), exponential, 5.0;
    nalgebra_exp: nalgebra f64, 4, |v| UnitQuaternion::from_scaled_axis(v).coords, exponential, 5.0;
    matrix_exp: nalgebra f32, 3, |v| Rotation3::new(v) * Vector3::x(), turned_x_axis, 5.0;
    glam_log: glam f32, 3, |v| Quat::from_scaled_axis(v).to_scaled_axis(), |v| v, 3.17;
    glam_double_log: glam f64, 3, |v| DQuat::from_scaled_axis(v).to_scaled_axis(), |v| v, 3.17;
    nalgebra_log: nalgebra f64, 3, |v| UnitQuaternion::new(v).scaled_axis(), |v| v, SHORT;
    matrix_log: nalgebra f64, 3, |v| Rotation3::new(v).scaled_axis(), |v| v, SHORT;
    matrix_power: nalgebra f64, 1, |v| [Rotation3::new(v).powf(0.5)[(1, 0)]], |v| [turned_x_axis(v.map(|it| it / 2.0))[1]], SHORT;
    nalgebra_slerp: nalgebra f64, 4, |v| UnitQuaternion::identity().slerp(&UnitQuaternion::new(v), 0.25).coords,
        |v| exponential(v.map(|it| it / 4.0)), SHORT;
}

#[test]
fn a_matrix_half_turn_has_its_axis() {
    #[matgen::kernel(nalgebra)]
    fn logarithm(rotation: Rotation3<f64>) -> Vector3<f64> {
        rotation.scaled_axis()
    }
    let half_turn = Rotation3::from_matrix_unchecked(nalgebra::Matrix3::from_diagonal(&Vector3::new(-1.0, 1.0, -1.0)));
    assert_eq!(logarithm(half_turn), Vector3::y() * PI);
}
