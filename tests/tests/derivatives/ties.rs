//! What is promised at a tie or a chosen zero, where the function need not be smooth. tests/smooth has the rest.

use glam::DVec2;
use matgen::kernel;
use nalgebra::Vector2;
use num_rational::Rational64;
use std::f64::consts::PI;

macro_rules! slopes {
    (|$x:ident, $y:ident| $formula:expr) => {{
        #[kernel]
        fn slopes(point: [f64; 2]) -> [f64; 2] {
            gradient(|[$x, $y]: [f64; 2]| $formula, point)
        }
        slopes
    }};
}

#[test]
fn each_test_takes_the_side_of_the_first() {
    assert_eq!(slopes!(|x, y| x.abs() + 10 * x.min(0) + y)([0.0; 2]), [1.0, 1.0]);
    assert_eq!(slopes!(|x, y| 10 * x.min(0) + x.abs() + y)([0.0; 2]), [9.0, 1.0]);
}

#[test]
fn a_tie_is_seen_through_other_functions() {
    assert_eq!(
        slopes!(|x, y| x.mul_add(2, -2).min(0) * 0.5 + x.max(1) + y.sin().max(0) + y.min(0))([1.0, 0.0]),
        [1.0; 2]
    );
}

#[test]
fn an_index_has_no_slope() {
    #[kernel(scalar = f64)]
    fn slope(x: f64, table: &[f64]) -> f64 {
        let interpolated = |x: f64| {
            let i = x as usize;
            table[i] + (x - i as f64) * (table[i + 1] - table[i])
        };
        gradient(interpolated, x)
    }
    assert_eq!(slope(1.5, &[0.0, 1.0, 4.0]), 3.0);
}

#[test]
fn kinks_follow_a_condition_wherever_it_stands() {
    assert_eq!(slopes!(|x, y| (x - y).abs() + if y < x { 10 * (x - y) } else { 0 })([1.0; 2]), [-1.0, 1.0]);
    // Its sides meet only to rounding.
    let sigmoid = slopes!(|x, y| {
        let z = (-x.abs()).exp();
        if x > 0 { 0.1 + (y - 0.1) / (1 + z) } else { y - (y - 0.1) / (1 + z) }
    });
    assert_eq!(sigmoid([0.0, 1.1]), [0.25, 0.5]);
}

#[test]
fn generic_zeros_are_seen() {
    #[kernel]
    fn slopes<T: num_traits::Float>(point: [T; 2]) -> [[T; 2]; 2] {
        let f = |[x, y]: [T; 2]| {
            [x.min(T::zero()) - (T::one() + (-x.abs()).exp()).ln(), ((x - T::one()).max(T::zero()) * y).sqrt()]
        };
        jacobian(f, point)
    }
    assert_eq!(slopes([0.0, 2.0]), [[0.5, 0.0], [0.0; 2]]);
}

#[test]
fn kinks_in_different_results_are_alone() {
    #[kernel]
    fn rows(x: [f32; 1]) -> [[f32; 1]; 2] {
        jacobian(|[x]: [f32; 1]| [x.max(0), x.min(0)], x)
    }
    assert_eq!(rows([0.0]), [[1.0]; 2]);
}

#[test]
fn a_condition_keeps_its_side_where_the_other_jumps_or_is_singular() {
    assert_eq!(
        slopes!(|x, y| y * if x > 0 {
            1
        } else if x < 0 {
            -1
        } else {
            0
        })([0.0, 3.0]),
        [0.0; 2]
    );
    assert_eq!(slopes!(|x, y| x.abs() * x + if x > 0 { x.sin() / x * y } else { y })([0.0, 3.0]), [0.0, 1.0]);
    assert_eq!(slopes!(|x, y| x.abs() * x + if x > 0 { (-1 / x).exp() } else { 0 } + y)([0.0, 3.0]), [0.0, 1.0]);
}

#[test]
fn a_difference_that_is_zero_all_around_is_no_tie() {
    #[kernel]
    fn slopes(point: [f64; 2], k: f64) -> [f64; 2] {
        gradient(|[x, y]: [f64; 2]| (if k * x > 0 { x } else { 0 }) + if k * x < 0 { 0 } else { y }, point)
    }
    assert_eq!(slopes([2.0, 0.0], 0.0), [0.0, 1.0]);
}

#[test]
fn a_side_with_a_call_is_never_taken_for_a_tie() {
    #[kernel(scalar = f64)]
    fn slope(x: f64, table: &[f64]) -> f64 {
        let f = |x: f64| x.abs() + 2 * x.min(0) + if x > 0 { table[0] * x } else { 0 };
        gradient(f, x)
    }
    assert_eq!(slope(0.0, &[]), 1.0);
}

#[test]
fn an_option_is_some_where_the_function_is() {
    #[kernel]
    fn slope(x: [f64; 1]) -> Option<[f64; 1]> {
        gradient(
            |[x]: [f64; 1]| {
                let size = x.abs();
                (x <= 0).then_some(size)
            },
            x,
        )
    }
    assert_eq!(slope([0.0]), Some([-1.0]));
}

#[test]
fn a_sign_follows_at_either_zero() {
    for zero in [0.0, -0.0] {
        assert_eq!(slopes!(|x, y| x.abs().ln_1p().copysign(x) + y)([zero, 0.0]), [1.0; 2]);
        assert_eq!(slopes!(|x, y| if x.is_sign_positive() { x.abs() + y } else { y - x.abs() })([zero, 0.0]), [1.0; 2]);
        assert_eq!(slopes!(|x, y| (x * y.max(0)).signum() * (x * y.max(0)).abs())([zero, 2.0]), [2.0, 0.0]);
        assert_eq!(
            slopes!(|x, y| {
                assert!(y > 0);
                x.signum() * x.abs() + y
            })([zero, 2.0]),
            [1.0; 2]
        );
        assert_eq!(slopes!(|x, y| x.signum() * x.abs().exp_m1() + y)([zero, 0.0]), [1.0; 2]);
    }
}

#[test]
fn ties_hold_at_a_constant_point_in_nested_derivatives_and_on_exact_scalars() {
    #[kernel]
    fn log_sigmoid(x: f64) -> [f64; 3] {
        let f = |x: f64| x.min(0) - (-x.abs()).exp().ln_1p();
        let slope = |x: f64| gradient(f, x);
        [gradient(f, 0), gradient(slope, 0), gradient(slope, x)]
    }
    assert_eq!(log_sigmoid(0.0), [0.5, -0.25, -0.25]);

    #[kernel]
    fn halves<T>(x: [T; 1]) -> [T; 1] {
        gradient(|[x]: [T; 1]| (if x > 0 { 3 * x } else { 0 }) + if x < 0 { 3 * x + x * x } else { 0 }, x)
    }
    assert_eq!(halves([Rational64::from(0)]), [3.into()]);
}

#[test]
fn a_chosen_zero_is_kept_for_each_variable() {
    assert_eq!(slopes!(|x, y| (x.max(0) + y).sqrt())([-1.0, 0.0]), [0.0, f64::INFINITY]);
    assert_eq!(slopes!(|x, y| (-1 / x.max(0)).exp() + y)([-1.0, 0.0]), [0.0, 1.0]);
    assert_eq!(slopes!(|x, y| (x + x.abs()).sqrt() + y)([-1.0, 0.0]), [0.0, 1.0]);
    assert_eq!(slopes!(|x, y| x.max(0) * x + x * 0.0f64.max(x).sqrt() + y)([0.0, 0.0]), [0.0, 1.0]);
    assert_eq!(slopes!(|x, y| x.max(0).mul_add(y, 0).sqrt() + (x.max(0) % y).sqrt())([-1.0, 2.0]), [0.0; 2]);
    assert_eq!(slopes!(|x, y| (x.floor() * y).cbrt() + y)([0.5, 2.0]), [0.0, 1.0]);
}

#[test]
fn a_held_zero_may_come_before_the_derivative() {
    #[matgen::kernel]
    fn flow(drop: f64, opening: f64, k: f64) -> [f64; 3] {
        let flow =
            |drop: f64| (k * opening.clamp(0.0, 1.0) * drop).sqrt() + (k * opening.floor().max(-2.0) * drop).powi(2);
        [flow(drop), matgen::gradient(flow, drop), matgen::hessian(flow, drop)]
    }
    assert_eq!(flow(2.0, -1.0, 3.0), [36.0, 36.0, 18.0]);
}

#[test]
fn a_mask_and_a_frozen_choice_hold_their_zeros() {
    assert_eq!(
        slopes!(|x, y| ((y > 1.0) as u8 as f64 * x).sqrt() + (y as i32 as f64 * x).sqrt() + y)([2.0, 0.5]),
        [0.0, 1.0]
    );
    assert_eq!(slopes!(|x, y| (matgen::frozen(y.max(0)) * x).sqrt() + y)([2.0, -1.0]), [0.0, 1.0]);
}

#[test]
fn a_kink_of_a_clamped_part_takes_that_parts_side() {
    assert_eq!(slopes!(|x, y| x.min(0).abs() + (1 + (-x.abs()).exp()).ln() + y)([0.0; 2]), [-0.5, 1.0]);
}

#[test]
fn a_zero_that_no_choice_made_gives_no_finite_guess() {
    assert!(slopes!(|x, y| x.hypot(y).cos())([0.0; 2])[0].is_nan());
}

#[test]
fn a_kink_that_only_rounding_ties_takes_the_true_side() {
    assert_eq!(slopes!(|x, y| y + if x <= 1 { x / 2 } else { x.sqrt().max(1) })([1f64.next_up(), 0.0]), [0.5, 1.0]);
    for x in [-1e-17, 1e-17] {
        assert_eq!(slopes!(|x, y| x.max(0) + (x.exp() - 1).min(0) + y)([x, 0.0]), [1.0; 2]);
        assert_eq!(slopes!(|x, y| (x.exp() - 1).min(0) + x.max(0) + y)([x, 0.0]), [1.0; 2]);
    }
}

#[test]
fn a_tie_is_seen_through_a_divisor_and_a_decimals_spelling() {
    assert_eq!(
        slopes!(|x, y| x.min(2) + x * (1 - 2 / x).max(0) + y.min(1e-3) + (y - 0.001).max(0))([2.0, 0.001]),
        [1.0; 2]
    );
}

#[test]
fn a_tie_is_seen_at_a_constant_that_the_macro_cannot_see() {
    const LIMIT: f64 = 1.5;
    assert_eq!(
        slopes!(|x, y| x.min(LIMIT) + (x - LIMIT).max(0) + y.clamp(0, PI) + (y - PI).max(0))([LIMIT, PI]),
        [1.0; 2]
    );
    let limit = 30f64.to_radians();
    assert_eq!(slopes!(|x, y| x.min(30f64.to_radians()) + (x - 30f64.to_radians()).max(0) + y)([limit, 0.0]), [1.0; 2]);
}

#[test]
fn the_libraries_least_and_greatest_are_kinks() {
    #[kernel(glam, scalar = f64)]
    fn in_glam(q: DVec2) -> [DVec2; 4] {
        let huber =
            |q: DVec2| 0.5 * q.abs().min(DVec2::ONE).length_squared() + (q.abs() - 1.0).max(DVec2::ZERO).element_sum();
        let outside = |q: DVec2| DVec2::ZERO.max(q.abs() - 2.0).length() + (q.abs() - 2.0).max_element().min(0.0);
        let inside = |q: DVec2| (q - 3.0).max(DVec2::ZERO).length();
        [gradient(huber, q), gradient(outside, q), gradient(inside, q), gradient(|q| q.max(DVec2::ONE).x, q)]
    }
    assert_eq!(in_glam(DVec2::new(1.0, 2.0)), [DVec2::ONE, DVec2::Y, DVec2::ZERO, DVec2::X]);

    #[kernel(glam, scalar = f64)]
    fn to_box(p: DVec2, low: DVec2, high: DVec2) -> DVec2 {
        gradient(|p| p.distance(p.clamp(low, high)), p)
    }
    assert_eq!([0.5, 3.0].map(|x| to_box(DVec2::new(x, 0.2), -DVec2::ONE, DVec2::ONE)), [DVec2::ZERO, DVec2::X]);

    #[kernel(nalgebra, scalar = f64)]
    fn in_nalgebra(q: Vector2<f64>) -> Vector2<f64> {
        gradient(|q| q.amax() + q.amin(), q)
    }
    assert_eq!(in_nalgebra(Vector2::repeat(1.0)), Vector2::repeat(1.0));
}

#[test]
fn a_condition_may_choose_an_opaque_value() {
    #[derive(Clone, Copy)]
    struct Material {
        stiffness: f64,
    }
    #[kernel]
    fn force(x: [f64; 2], soft: Material, hard: &Material) -> [f64; 2] {
        let energy = |x: [f64; 2]| {
            let (material, shift) = if x[0] > 0.0 { (soft, x[0]) } else { (*hard, 0.0) };
            material.stiffness * x[1] * x[1] + shift
        };
        gradient(energy, x)
    }
    let [soft, hard] = [1.0, 5.0].map(|stiffness| Material { stiffness });
    assert_eq!([2.0, -2.0].map(|x| force([x, 3.0], soft, &hard)), [[1.0, 6.0], [0.0, 30.0]]);
}

#[test]
fn the_rest_of_a_clamped_weight_is_a_chosen_zero() {
    let blend = slopes!(|x, y| {
        let weight = (2 - x.hypot(y)).clamp(0, 1);
        weight * x + (1 - weight) * x.hypot(y)
    });
    assert_eq!(blend([0.0; 2]), [1.0, 0.0]);
}

#[test]
fn a_range_pattern_is_a_condition() {
    let huber = slopes!(|x, y| (x.abs() - 1).max(0)
        + match x.abs() {
            0.0..=1.0 => x * x / 2,
            _ => 0.5,
        }
        + y.max(0)
        + match y {
            ..0.0 => y.exp(),
            _ => 1.0,
        });
    assert_eq!([huber([1.0, 0.0]), huber([0.5, 2.0]), huber([-2.0, 2.0])], [[1.0; 2], [0.5, 1.0], [-1.0, 1.0]]);
}

#[test]
fn an_early_return_may_give_an_opaque_value() {
    #[kernel]
    fn slope(table: &[f64], x: f64) -> f64 {
        let value = |x: f64| {
            if x < 0.0 {
                return table[0];
            }
            table[1] * x
        };
        gradient(value, x)
    }
    assert_eq!([-1.0, 1.5].map(|x| slope(&[3.0, 5.0], x)), [0.0, 5.0]);
}
