//! Parameters, imports and generic arguments resolve as in Rust.

use core::marker::PhantomData;

fn normalize(v: [f32; 2]) -> [f32; 2] {
    v.map(|x| x / (v[0] + v[1]))
}

fn gain() -> f32 {
    3.0
}

#[derive(Debug)]
enum Blend {
    None,
}

trait Unit {
    const METRES: f32;
}

pub struct Feet;
pub struct Miles;

impl Unit for Feet {
    const METRES: f32 = 0.25;
}

impl Unit for Miles {
    const METRES: f32 = 1600.0;
}

agree! {
    a_closure_is_given_to_a_function_of_the_module: mod m {
        fn midpoint(slope: impl Fn(f64) -> f64, x: f64, dt: f64) -> f64 { x + dt * slope(x + 0.5 * dt * slope(x)) }
        pub fn f(x: f64, k: f64) -> f64 { midpoint(|x| -k * x, x, 0.5) }
    } => m::f(1.0, 0.5);
    a_closure_captures_what_a_format_names: fn f(a: f32, o: Option<f32>) -> (Option<String>, f32) {
        let (a, twice) = (a.to_degrees(), a * 2.0);
        ((a > 90.0).then(|| format!("{a:.1} deg")), o.unwrap_or_else(|| panic!("none at {twice}")))
    } => f(3.0, Some(1.0));
    a_parameter_hides_a_function: fn f(v: [f32; 2], norm: fn([f32; 2]) -> f32, dot: impl Fn([f32; 2], [f32; 2]) -> f32) -> f32 {
        norm(v) + dot(v, v)
    } => f([3.0, 4.0], |v| v[0], |a, b| a[0] * b[1]);
    so_does_an_import: mod m {
        use super::normalize;
        pub fn f(v: [f32; 2]) -> [f32; 2] { normalize(v) }
    } => m::f([1.0, 3.0]);
    a_callers_parameter_hides_nothing: mod m {
        use super::gain;
        fn amplified(x: f32) -> f32 { x * gain() }
        pub fn f(x: f32, gain: impl Fn() -> f32) -> f32 { amplified(x) + gain() }
    } => m::f(1.0, || 100.0);
    each_impl_has_its_own_items: mod m {
        use super::{Feet, Miles, PhantomData};
        pub struct Length<U>(pub f32, pub PhantomData<U>);
        impl Length<Feet> { const STEP: f32 = 3.0; fn yards(&self) -> f32 { self.0 / Self::STEP } }
        impl Length<Miles> { const STEP: f32 = 1760.0; fn yards(&self) -> f32 { self.0 * Self::STEP } }
        pub fn f(a: &Length<Feet>, b: &Length<Miles>) -> [f32; 2] { [a.yards(), b.yards()] }
    } => m::f(&m::Length(6.0, PhantomData), &m::Length(2.0, PhantomData));
    generic_arguments_are_the_callees: mod m {
        use super::{Feet, PhantomData, Unit};
        fn scaled<const BY: i32, const IS_MIRRORED: bool>(x: f32) -> f32 { if IS_MIRRORED { -x } else { x * (BY / 2) as f32 } }
        fn metres<U: Unit>(x: f32, _: PhantomData<U>) -> f32 { x * U::METRES }
        pub(super) fn f<U: Unit, const IS_MIRRORED: bool>(x: f32, unit: PhantomData<U>, feet: PhantomData<Feet>) -> [f32; 4] {
            [scaled::<5, IS_MIRRORED>(x), scaled::<5, true>(x), metres(x, feet), metres(x, unit)]
        }
    } => m::f::<Miles, false>(1.0, PhantomData, PhantomData);
    a_turbofish_takes_the_kernels_constant: fn f(v: nalgebra::Vector3<f32>) -> f32 {
        const ROWS: usize = 2;
        v.fixed_rows::<ROWS>(1).max()
    } => f(nalgebra::Vector3::new(9.0, 1.0, 2.0));
    another_enum_may_have_a_none: fn f(x: f32) -> (f32, Blend) { (x, Blend::None) } => f(1.0);
}

#[test]
fn a_prefix_says_whose_function_it_is() {
    #[matgen::kernel]
    fn both(v: [f32; 2], normalize: f32) -> ([f32; 2], [f32; 2], f32) {
        (self::normalize(v), matgen::normalize(v), ::matgen::norm([normalize]))
    }
    assert_eq!(both([0.0, -2.0], -3.0), ([0.0, 1.0], [0.0, -1.0], 3.0));
}
