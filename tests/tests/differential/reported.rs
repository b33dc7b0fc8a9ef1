//! Named cases of the same promise.

use crate::numbers::{Number, Skewed};
use glam::Quat;
use matgen::{Mat4, kernel};
use nalgebra::Matrix2;
use std::array;
use std::num::Wrapping;

#[test]
fn products_keep_their_order() {
    macro_rules! reversed {
        ($($T:ty: $a:expr, $b:expr;)+) => {$({
            #[kernel]
            fn concrete(a: $T, b: $T) -> $T {
                b * a
            }
            let (a, b) = ($a, $b);
            assert_ne!(a * b, b * a);
            assert_eq!([concrete(a, b), generic(a, b)], [b * a; 2]);
        })+};
    }
    #[kernel]
    fn generic<T>(a: T, b: T) -> T {
        b * a
    }
    reversed! {
        Mat4: Mat4::from_translation([1.0, 2.0, 3.0]), Mat4::from_scale([2.0; 3]);
        Quat: Quat::from_rotation_x(1.0), Quat::from_rotation_y(2.0);
        Matrix2<f64>: Matrix2::new(1.0, 2.0, 3.0, 4.0), Matrix2::new(0.0, 1.0, 5.0, 2.0);
    }
}

#[test]
fn so_do_the_products_within_functions() {
    #[kernel]
    fn formula<T>(a: [T; 3], b: [T; 3]) -> (T, T, [[T; 3]; 3]) {
        (dot(b, a), cross(b, a)[0], a * transpose(a))
    }
    let (a, b) = ([1, 2, 3].map(Skewed::of), [4, 6, 9].map(Skewed::of));
    let outer = array::from_fn(|i| array::from_fn(|j| a[i] * a[j]));
    assert_eq!(formula(a, b), (b[0] * a[0] + b[1] * a[1] + b[2] * a[2], b[1] * a[2] - b[2] * a[1], outer));
}

#[test]
fn signs_stay_inside_a_quotient() {
    #[kernel]
    fn halves(a: Wrapping<u32>, b: Wrapping<u32>) -> [Wrapping<u32>; 3] {
        [(a - b) / 2, (b - a) / 2, b / -1]
    }
    assert_eq!(halves(Wrapping(3), Wrapping(7)), [2_147_483_646, 2, 0].map(Wrapping));
}

#[test]
fn integers_overflow_only_where_rust_does() {
    #[kernel]
    fn concrete(a: i32, b: i32) -> [i32; 3] {
        [-a - b, -a * 2, dot([-1, -1], [a, b])]
    }
    #[kernel]
    fn generic<T>(a: T, b: T) -> T {
        -a - b
    }
    assert_eq!((concrete(1 << 30, 1 << 30), generic(1 << 30, 1 << 30)), ([i32::MIN; 3], i32::MIN));
}

#[test]
fn the_least_integer_is_a_literal() {
    #[kernel]
    const fn bytes(x: i8) -> [i8; 5] {
        [-128, x + -128, -x - -128, x * -128, det([[-128, 0], [x, x]])]
    }
    #[kernel]
    fn widest(x: i128) -> i128 {
        x + -170141183460469231731687303715884105728
    }
    assert_eq!((bytes(1), widest(1)), ([-128, -127, 127, -128, -128], i128::MIN + 1));
}

#[test]
fn whole_numbers_are_scalars_in_a_floats_own_functions() {
    #[kernel]
    #[allow(clippy::useless_conversion, reason = "the conversion is what is tested")]
    fn concrete(x: f64) -> [f64; 9] {
        let from = f32::from(1 / 2) as f64;
        [
            from,
            x.max(0),
            x.powf(2),
            x.abs().powf(1 / 2),
            x.clamp(-1, 1),
            2.min(x),
            f64::sqrt(9),
            f64::max(x, 3),
            x.powi(3),
        ]
    }
    #[kernel]
    fn generic<T: num_traits::Float>(x: T) -> [T; 4] {
        [x.max(0), x.mul_add(1 / 2, 3), T::powf(x, 2), x.powi(3)]
    }
    #[kernel]
    const fn constant(x: f32) -> f32 {
        x.max(0)
    }
    assert_eq!(concrete(-4.0), [0.5, 0.0, 16.0, 2.0, -1.0, -4.0, 3.0, 3.0, -64.0]);
    assert_eq!((generic(-4.0), const { constant(-1.0) }), ([0.0, 1.0, 16.0, -64.0], 0.0));
}
