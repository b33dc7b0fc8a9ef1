//! `exact_sign` among the rest of the language.

use core::cmp::Ordering::{self, Equal, Greater, Less};
use glam::DVec2;
use matgen::kernel;

const LARGE: f64 = 9_007_199_254_740_992.0;

struct Point {
    x: f64,
}

#[kernel]
mod uses {
    use super::{DVec2, Point};
    use core::cmp::Ordering;

    fn side(a: DVec2, b: DVec2) -> Option<Ordering> {
        (dot(a, a) - dot(b, b)).exact_sign()
    }

    #[kernel(batch)]
    pub fn is_further(a: DVec2, b: DVec2) -> bool {
        side(a, b) == Some(Ordering::Greater)
    }

    pub fn further(a: DVec2, b: DVec2) -> Option<DVec2> {
        Some(if side(a, b)?.is_ge() { a } else { b })
    }

    pub fn on_one_side(x: f64, y: f64) -> Option<Ordering> {
        if x > 0 { Some(exact_sign(x + y - x)?.reverse()) } else { None }
    }

    pub fn with_the_rounded_value(x: f64, y: f64) -> (f64, Option<Ordering>) {
        let difference = x + y - x;
        (difference / 2, exact_sign(difference))
    }

    #[kernel(scalar = f64)]
    pub fn of_fields(p: &Point, narrow: f32) -> [Option<Ordering>; 4] {
        let x: f64 = p.x;
        [exact_sign(x), exact_sign(0.1 * x - super::LARGE + narrow as f64), exact_sign(-3), exact_sign(0 * x)]
    }

    pub fn slope(v: DVec2) -> (DVec2, Option<Ordering>) {
        let f = |v: DVec2| if side(v, DVec2::X) == Some(Ordering::Greater) { v.x * v.y } else { v.x };
        (gradient(f, v), exact_sign(gradient(|v: DVec2| v.x * v.x * v.y, v).x))
    }
}

#[test]
fn a_sign_is_a_value_like_any_other() {
    let (near, far) = (DVec2::X, DVec2::new(1.0, 1e-200));
    let mut found = [false; 3];
    uses::is_further_batch(&[far, near, DVec2::NAN], &[near; 3], &mut found);
    assert_eq!(found, [true, false, false]);
    assert_eq!((uses::further(near, far), uses::further(near, DVec2::INFINITY)), (Some(far), None));
    assert_eq!([LARGE, -1.0].map(|x| uses::on_one_side(x, 0.5)), [Some(Less), None]);
    assert_eq!(uses::with_the_rounded_value(LARGE, 0.5), (0.0, Some(Greater)));
    assert_eq!(uses::slope(far), (DVec2::new(1e-200, 1.0), Some(Greater)));
}

#[test]
fn a_literal_is_the_float_that_it_rounds_to() {
    // That float is a little above a tenth.
    assert_eq!(0.1 * (10.0 * LARGE) - LARGE, 0.0);
    assert_eq!(uses::of_fields(&Point { x: 10.0 * LARGE }, 0.0), [Greater, Greater, Less, Equal].map(Some));
    assert_eq!(uses::of_fields(&Point { x: -0.0 }, f32::NAN), [Some(Equal), None, Some(Less), Some(Equal)]);
}

#[test]
fn the_highest_degree_spans_the_whole_range() {
    #[kernel]
    fn gap(x: f64, y: f64, z: f64) -> Option<Ordering> {
        let power = |x: f64| [x; 12].iter().product::<f64>();
        exact_sign(power(x + y) - power(x + z))
    }
    let least = f64::from_bits(1);
    assert_eq!([2.0, 1.0, 0.0].map(|times| gap(f64::MAX, least, times * least)), [Less, Equal, Greater].map(Some));
}

#[test]
fn a_users_function_of_that_name_passes_through() {
    fn exact_sign(x: f64) -> f64 {
        x.signum()
    }
    #[kernel]
    fn signed(x: f64) -> f64 {
        2 * exact_sign(x / 3)
    }
    assert_eq!(signed(-5.0), -2.0);
}
