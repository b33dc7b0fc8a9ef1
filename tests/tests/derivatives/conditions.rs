//! Derivatives through conditions, `Option`s and each other.

use crate::{assert_near, dual_jacobian, random};
use fastrand::Rng;
use matgen::kernel;
use num_dual::{Dual64, DualNum};
use num_rational::Rational64;

const SMALL: f64 = 1e-12;

#[kernel]
mod rotations {
    fn exp(w: [f64; 3]) -> [f64; 4] {
        let angle = norm(w);
        if angle > 1e-6 {
            concat(w * ((angle / 2).sin() / angle), (angle / 2).cos())
        } else {
            concat(w / 2, 1 - dot(w, w) / 8)
        }
    }

    #[kernel(batch, listing = ANYWHERE)]
    pub fn anywhere(w: [f64; 3]) -> ([f64; 4], [[f64; 3]; 4]) {
        (exp(w), jacobian(exp, w))
    }

    #[kernel(listing = AT_ZERO)]
    pub fn at_zero(scale: f64) -> ([[f64; 3]; 4], [[f64; 3]; 3]) {
        (scale * jacobian(exp, [0, 0, 0]), hessian(|w| exp(w)[3], [0; 3]))
    }
}

const AT_ZERO: [[f64; 3]; 4] = [[0.5, 0.0, 0.0], [0.0, 0.5, 0.0], [0.0, 0.0, 0.5], [0.0; 3]];

#[test]
fn the_side_not_taken_leaks_no_nan() {
    assert_eq!(rotations::anywhere([0.0; 3]).1, AT_ZERO);
    let exp = |w: [Dual64; 3]| {
        let angle = (w[0] * w[0] + w[1] * w[1] + w[2] * w[2]).sqrt();
        let (sin, cos) = (angle / 2.0).sin_cos();
        [w[0] * sin / angle, w[1] * sin / angle, w[2] * sin / angle, cos]
    };
    let w = random(&mut Rng::with_seed(1));
    assert_near(rotations::anywhere(w).1.as_flattened(), &dual_jacobian(exp, w), 1e-14);

    #[kernel]
    fn guarded(v: [f64; 2]) -> [[f64; 2]; 2] {
        jacobian(|v| v / norm(v).max(0.25), v)
    }
    assert_eq!(guarded([0.0; 2]), [[4.0, 0.0], [0.0, 4.0]]);
}

#[test]
fn the_value_shares_its_calls_through_a_branch() {
    assert_eq!([".sin()", ".cos()", "sqrt"].map(|call| rotations::ANYWHERE.matches(call).count()), [1; 3]);
}

#[test]
fn a_condition_folds_at_a_constant_point() {
    assert_eq!(rotations::at_zero(1.0), (AT_ZERO, [[-0.25, 0.0, 0.0], [0.0, -0.25, 0.0], [0.0, 0.0, -0.25]]));
    assert!(rotations::AT_ZERO.starts_with("// Straight-line code: 1 product"), "{}", rotations::AT_ZERO);
}

#[test]
fn a_singular_side_is_nan_only_if_it_is_taken() {
    #[kernel]
    fn curvature(least: f64) -> [[f64; 2]; 2] {
        hessian(|v: [f64; 2]| if dot(v, v) < least + SMALL { 1 - dot(v, v) / 2 } else { norm(v).cos() }, [0, 0])
    }
    assert_eq!(curvature(0.0), [[-1.0, 0.0], [0.0, -1.0]]);
    assert!(curvature(-1.0)[0][0].is_nan());
}

#[test]
fn the_side_not_taken_cannot_panic() {
    #[kernel]
    fn slopes<T>(point: [T; 2]) -> [[T; 2]; 2] {
        let f = |[x, y]: [T; 2]| if y != 0 { x * x / y } else { x * x * x };
        hessian(f, point)
    }
    let whole = |point: [i64; 2]| point.map(Rational64::from);
    assert_eq!(slopes(whole([3, 0])), [[18, 0], [0, 0]].map(whole));
    assert_eq!(slopes(whole([3, 1])), [[2, -6], [-6, 18]].map(whole));

    #[kernel(scalar = f64)]
    fn tabulated(x: f64, table: &[f64], index: usize) -> f64 {
        let f = |x| if index < table.len() { table[index] * x * x } else { x };
        f(x) + gradient(f, x)
    }
    assert_eq!([0, 1].map(|index| tabulated(3.0, &[5.0], index)), [75.0, 4.0]);
}

#[test]
fn a_function_with_no_value_has_no_derivative() {
    #[kernel]
    fn slopes(m: [[f64; 2]; 2], b: [f64; 2]) -> Option<[[f64; 4]; 2]> {
        jacobian(|m| Some(2 * try_solve(m, b)?), m)
    }
    assert_eq!(slopes([[1.0, 2.0], [2.0, 4.0]], [1.0; 2]), None);
    assert_eq!(slopes([[2.0, 0.0], [0.0, 4.0]], [2.0, 8.0]), Some([[-1.0, -2.0, 0.0, 0.0], [0.0, 0.0, -0.5, -1.0]]));
}

#[test]
fn a_call_with_no_rule_may_decide_a_condition() {
    fn cell(x: f64) -> f64 {
        x.floor()
    }
    #[kernel]
    fn slope(x: f64) -> f64 {
        gradient(|[x]: [f64; 1]| if cell(x) > 1 { x * x } else { -x }, [x])[0]
    }
    assert_eq!([slope(2.5), slope(1.5)], [5.0, -1.0]);
}

#[test]
fn a_variable_is_not_what_the_function_captures() {
    #[kernel]
    fn nested(a: f64) -> ([f64; 2], f64, f64) {
        let same = gradient(|[x, y]: [f64; 2]| a * x * x * y, [a, a]);
        let outer = |x| {
            let inner = |y| x * y * y;
            x * gradient(inner, x)
        };
        let second = |x| gradient(outer, x);
        (same, second(a), hessian(second, a)[0][0])
    }
    assert_eq!(nested(2.0), ([16.0, 8.0], 24.0, 12.0));
}

#[test]
fn a_batch_has_the_bits_of_the_single_call() {
    let rng = &mut Rng::with_seed(2);
    let inputs: Vec<[f64; 3]> = (0..37).map(|k| if k % 5 == 0 { [0.0; 3] } else { random(rng) }).collect();
    let mut output = vec![Default::default(); inputs.len()];
    rotations::anywhere_batch(&inputs, &mut output);
    let singles: Vec<_> = inputs.into_iter().map(rotations::anywhere).collect();
    assert_eq!(format!("{output:?}"), format!("{singles:?}"));
}
