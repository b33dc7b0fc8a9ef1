//! The rule of each scalar function, to the second derivative, in each way of writing it.

use crate::{assert_near, dual_hessian, dual_jacobian};
use matgen::kernel;
use num_dual::DualNum;
use num_traits::Float;

const POINTS: [[f64; 2]; 4] = [[0.3, 0.7], [0.9, -1.6], [0.05, 2.5], [0.6, 0.2]];

/// Every `$form` must have the derivatives that num-dual finds for `$dual`. The product with `x` makes
/// each call's slope a factor of the Hessian.
macro_rules! rules {
    ($($name:ident: |$x:ident, $y:ident| $dual:expr, $method:expr $(, $form:expr)*;)+) => {$(
        #[test]
        fn $name() {
            fn dual<D: DualNum<Primitive = f64> + Copy>([$x, $y]: [D; 2]) -> D {
                $dual * $y
            }
            let check = |kernel: fn([f64; 2]) -> ([f64; 2], [[f64; 2]; 2])| {
                for point in POINTS {
                    let (gradient, hessian) = kernel(point);
                    assert_near(&gradient, &dual_jacobian(|x| [dual(x)], point), 1e-14);
                    assert_near(hessian.as_flattened(), &dual_hessian(dual, point), 1e-13);
                }
            };
            check(rules!(@kernel [T: Float] T, $x, $y, $method));
            check(rules!(@kernel [] f64, $x, $y, $method));
            $(check(rules!(@kernel [] f64, $x, $y, $form));)*
        }
    )+};
    (@kernel [$($generics:tt)*] $T:ident, $x:ident, $y:ident, $form:expr) => {{
        #[kernel]
        fn derivatives<$($generics)*>(point: [$T; 2]) -> ([$T; 2], [[$T; 2]; 2]) {
            let f = |[$x, $y]: [$T; 2]| $form * $y;
            (gradient(f, point), hessian(f, point))
        }
        derivatives
    }};
}

const FIVE: i32 = 5;

rules! {
    sqrt: |x, y| x.sqrt(), x.sqrt(), libm::sqrt(x), f64::sqrt(x), Float::sqrt(x), libm::Libm::<f64>::sqrt(x);
    recip: |x, y| x.recip(), x.recip(), x.powi(-1);
    square: |x, y| x.powi(2), x.powi(2), x.powf(2.0), libm::pow(x, 2);
    unseen_power: |x, y| x.powi(5), x.powi(FIVE), x.powi(5), f64::powi(x, FIVE);
    negative_power: |x, y| x.powi(-5), x.powi(-FIVE), x.powi(-5), x.powf(-5.0);
    high_power: |x, y| x.powi(21), x.powi(21), x.powf(21.0);
    powf: |x, y| x.powf(1.7), x.powf(1.7), libm::pow(x, 1.7);
    varying_exponent: |x, y| (x.ln() * y).exp(), x.powf(y), libm::pow(x, y);
    constant_base: |x, y| (x * std::f64::consts::LN_2).exp(), (2.0).powf(x), libm::pow(2, x);
    exp: |x, y| x.exp(), x.exp(), libm::exp(x), [x].map(f64::exp)[0];
    ln: |x, y| x.ln(), x.ln(), libm::log(x);
    sin: |x, y| x.sin(), x.sin(), libm::sin(x), x.sin_cos().0, libm::sincos(x).0;
    cos: |x, y| x.cos(), x.cos(), libm::cos(x), x.sin_cos().1, (-x).cos();
    tan: |x, y| x.tan(), x.tan(), libm::tan(x), x.sin() / x.cos();
    asin: |x, y| x.asin(), x.asin(), libm::asin(x);
    acos: |x, y| x.acos(), x.acos(), libm::acos(x);
    atan: |x, y| x.atan(), x.atan(), libm::atan(x), x.atan2(1);
    // Its own `atan2` loses digits where `x` is small.
    atan2: |x, y| (-(x / y).atan() + std::f64::consts::FRAC_PI_2.copysign(y.re())), y.atan2(x), libm::atan2(y, x);
    tanh: |x, y| x.tanh(), x.tanh(), libm::tanh(x);
    hypot: |x, y| (x * x + y * y).sqrt(), x.hypot(y), libm::hypot(x, y), norm(concat([x], y));
    abs: |x, y| (y * x).abs(), (y * x).abs(), libm::fabs(y * x);
    min: |x, y| (if x.re() < y.re() { x * x } else { y * x }), x.min(y) * x, libm::fmin(x, y) * x;
    max: |x, y| (if x.re() > y.re() { x * x } else { y * x }), x.max(y) * x, libm::fmax(x, y) * x;
    clamp: |x, y| (if y.re() < -x.re() { -x } else if y.re() > 1.0 + x.re() { x + 1.0 } else { y }), y.clamp(-x, 1 + x);
    mul_add: |x, y| (x * y + x), x.mul_add(y, x), libm::fma(x, y, x);
}

#[test]
fn calls_fold_at_constant_points() {
    #[kernel(listing = CODE)]
    fn at_zero(a: f32) -> [[f32; 2]; 16] {
        let f = |[x, y]: [f32; 2]| {
            let (sin, cos) = x.sin_cos();
            let odd = [x.sin(), sin, x.tan(), x.asin(), x.atan(), x.tanh(), x.atan2(y), y.ln()];
            let even = [x.cos(), cos, x.exp(), y.sqrt(), y.recip(), x.hypot(y), y.powf(3.0), x.max(-0.5)];
            a * concat(odd, even * y)
        };
        jacobian(f, [0, 1])
    }
    assert!(!CODE.lines().next().unwrap().contains("call") && !CODE.contains("if "), "{CODE}");
    let (in_x, in_y) = ([2.0, 0.0], [0.0, 2.0]);
    assert_eq!(at_zero(2.0)[..8], [in_x, in_x, in_x, in_x, in_x, in_x, in_x, in_y]);
    assert_eq!(at_zero(2.0)[8..], [in_y, in_y, [2.0; 2], [0.0, 3.0], [0.0; 2], [0.0, 4.0], [0.0, 8.0], in_x]);
}

#[test]
fn a_power_has_its_slope_at_zero() {
    #[kernel]
    fn slopes(x: f64, n: i32) -> [[f64; 1]; 3] {
        jacobian(|[x]: [f64; 1]| [x.powi(n), x.powf(1.5), x.powi(12)], [x])
    }
    assert_eq!([0, 1, 2].map(|n| slopes(0.0, n)), [[[0.0]; 3], [[1.0], [0.0], [0.0]], [[0.0]; 3]]);
}

#[test]
fn a_kink_has_the_slope_of_its_first_argument() {
    #[kernel]
    fn slopes(point: [f64; 2]) -> [[f64; 2]; 4] {
        jacobian(|[x, y]: [f64; 2]| [x.abs(), x.min(y), y.max(x), x.clamp(0, 1)], point)
    }
    assert_eq!(slopes([0.0, 0.0]), [[1.0, 0.0], [1.0, 0.0], [0.0, 1.0], [1.0, 0.0]]);
    assert_eq!(slopes([2.0, f64::NAN])[1..], [[1.0, 0.0], [1.0, 0.0], [0.0, 0.0]]);
}
