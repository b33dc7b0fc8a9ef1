//! The rule of each scalar function, to the second derivative, in each way of writing it.

use crate::{assert_near, dual_hessian, dual_jacobian};
use matgen::kernel;
use num_dual::DualNum;
use num_traits::Float;
use std::f64::consts::{LOG10_2, PI};

const POINTS: [[f64; 2]; 4] = [[0.3, 0.7], [0.9, -1.6], [0.05, 2.5], [0.6, 0.2]];

/// Every `$form` must have the derivatives that num-dual finds for `$dual`. The product with `x` makes
/// each call's slope a factor of the Hessian.
macro_rules! rules {
    ($($name:ident: |$x:ident, $y:ident| $dual:expr, $method:expr $(, $form:expr)*;)+) => {$(
        #[test]
        #[allow(deprecated, reason = "a float's `abs_sub` is")]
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
    cbrt: |x, y| (x * y).cbrt(), (x * y).cbrt(), libm::cbrt(x * y);
    exp2: |x, y| x.exp2(), x.exp2(), libm::exp2(x), libm::exp10(x * LOG10_2);
    exp_m1: |x, y| x.exp_m1(), x.exp_m1(), libm::expm1(x);
    ln_1p: |x, y| x.ln_1p(), x.ln_1p(), libm::log1p(x);
    log: |x, y| (x.ln() / (y + 3.0).ln()), x.log(y + 3);
    log2: |x, y| x.log2(), x.log2(), libm::log2(x), x.log(2.0);
    log10: |x, y| x.log10(), x.log10(), libm::log10(x);
    sinh: |x, y| x.sinh(), x.sinh(), libm::sinh(x);
    cosh: |x, y| x.cosh(), x.cosh(), libm::cosh(x);
    far_tanh: |x, y| ((y * 2.0).sinh() / (y * 2.0).cosh() * x), (2 * y).tanh() * x;
    asinh: |x, y| (x * y).asinh(), (x * y).asinh(), libm::asinh(x * y);
    acosh: |x, y| (x + 1.0).acosh(), (x + 1).acosh(), libm::acosh(x + 1);
    atanh: |x, y| x.atanh(), x.atanh(), libm::atanh(x);
    to_radians: |x, y| (x * (PI / 180.0)), x.to_radians();
    to_degrees: |x, y| (x * (180.0 / PI)), x.to_degrees();
    floor: |x, y| (x * y.re().floor() + x), y.floor() * x + x, libm::floor(y) * x + x, y.div_euclid(1) * x + x;
    ceil: |x, y| (x * y.re().ceil()), y.ceil() * x, libm::ceil(y) * x;
    round: |x, y| (x * y.re().round() + x), y.round() * x + x, libm::round(y) * x + x;
    round_ties_even: |x, y| (x * y.re().round_ties_even() + x), (y - 0.5).ceil() * x + x, y.round_ties_even() * x + x,
        libm::rint(y) * x + x, libm::roundeven(y) * x + x;
    trunc: |x, y| (x * y.re().trunc() + x), y.trunc() * x + x, libm::trunc(y) * x + x;
    fract: |x, y| ((y - y.re().trunc()) * x), y.fract() * x, y % 1 * x;
    signum: |x, y| (x * y.re().signum()), y.signum() * x, x.copysign(y), (-x).copysign(y), libm::copysign(x, y);
    remainder: |x, y| (y - (x + 0.13) * (y.re() / (x.re() + 0.13)).trunc()), y % (x + 0.13), libm::fmod(y, x + 0.13);
    abs_sub: |x, y| (if y.re() > x.re() { y - x } else { x * 0.0 } + x), y.abs_sub(x) + x, libm::fdim(y, x) + x;
    rem_euclid: |x, y| (y - (x + 0.13) * (y.re() / (x.re() + 0.13)).floor()), y - (x + 0.13) * (y / (x + 0.13)).floor(), y.rem_euclid(x + 0.13);
    midpoint: |x, y| ((x + y * y) / 2.0), (x + y * y) / 2, x.midpoint(y * y), x.midpoint(y * y).next_up(), x.midpoint(y * y).next_down();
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

    #[kernel(batch)]
    fn in_base(x: f32, exponent: f32) -> [f32; 2] {
        let power = |x: f32| x.powf(exponent);
        [gradient(power, x), hessian(power, x)[0][0]]
    }
    let (exponents, mut found) = ([0.0, 1.0, 2.0, 3.5].repeat(5), [[f32::NAN; 2]; 20]);
    in_base_batch(&[0.0; 20], &exponents, &mut found);
    assert_eq!(found[..], [[0.0, 0.0], [1.0, 0.0], [0.0, 2.0], [0.0, 0.0]].repeat(5));
    assert_eq!(in_base(1e-30, 0.0), [0.0; 2]);

    #[kernel]
    fn in_both(point: [f64; 2]) -> ([f64; 2], [[f64; 2]; 2]) {
        let power = |[x, y]: [f64; 2]| x.powf(y);
        (gradient(power, point), hessian(power, point))
    }
    assert_eq!(in_both([0.0, 2.0]), ([0.0; 2], [[2.0, 0.0], [0.0, 0.0]]));
    assert_eq!(in_both([1.0, 0.0]), ([0.0; 2], [[0.0, 1.0], [1.0, 0.0]]));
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
