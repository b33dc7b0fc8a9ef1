//! `matgen::frozen`, and `#[kernel(jacobian = g)]`.

use crate::{assert_near, dual_hessian, dual_jacobian};
use matgen::kernel;
use num_dual::DualNum;
use std::cell::Cell;

#[test]
fn a_frozen_value_has_no_slope_at_any_order() {
    fn weight(x: f64) -> f64 {
        x + 1.0
    }
    #[kernel]
    fn weighted(v: [f64; 2]) -> (f64, [f64; 2], [[f64; 2]; 2]) {
        let f = |v: [f64; 2]| {
            matgen::frozen(weight(v[0])) * dot(matgen::frozen(v) + v.map(matgen::frozen), v) / 2 + v[0] * v[0]
        };
        (f(v), gradient(f, v), hessian(f, v))
    }
    assert_eq!(weighted([2.0, 3.0]), (43.0, [10.0, 9.0], [[2.0, 0.0], [0.0, 0.0]]));
}

thread_local!(static SOLVES: Cell<u32> = const { Cell::new(0) });

/// Finds the `w` with `w * exp(w) == x`.
struct Newton(f64);

impl Newton {
    fn run(&mut self, x: f64) {
        SOLVES.set(SOLVES.get() + 1);
        while (self.0 * self.0.exp() - x).abs() > 1e-15 * x {
            self.0 -= (self.0 - x * (-self.0).exp()) / (1.0 + self.0);
        }
    }
}

#[kernel]
mod implicit {
    use super::Newton;

    #[kernel(jacobian = lambert_slope)]
    pub fn lambert(x: f64) -> f64 {
        let mut newton = Newton(1.0);
        newton.run(x);
        newton.0
    }

    fn lambert_slope(x: f64) -> f64 {
        let w = lambert(x);
        w / (x * (1 + w))
    }

    #[kernel(batch)]
    pub fn slopes(x: f64) -> [f64; 3] {
        let slope = |x: f64| gradient(lambert, x);
        [gradient(lambert, x), hessian(lambert, x)[0][0], hessian(slope, x)[0][0]]
    }

    pub fn slope(x: f64) -> f64 {
        gradient(lambert, x)
    }

    #[kernel(skip, jacobian = polar_slopes)]
    fn polar(point: [f64; 2], turns: u32, scale: f64) -> Option<[f64; 2]> {
        let [x, y] = point;
        (x != 0.0).then(|| [x.hypot(y) * scale, y.atan2(x) + f64::from(turns) * std::f64::consts::TAU])
    }

    fn polar_slopes(point: [f64; 2], _turns: u32, scale: f64) -> [[f64; 3]; 2] {
        let length = norm(point);
        [concat(scale * point / length, length), [-point.y, point.x, 0] / (length * length)]
    }

    pub fn spiral(v: [f64; 3]) -> Option<([f64; 3], [[f64; 3]; 3])> {
        let f = |[x, y, z]: [f64; 3]| polar([x * z, y], 1, z).map(|[length, angle]| length * angle);
        Some((gradient(f, v)?, hessian(f, v)?))
    }

    pub struct Spring {
        pub stiffness: f64,
    }

    impl Spring {
        #[kernel(jacobian = Self::slopes)]
        fn force(&self, stretch: f64) -> f64 {
            (self.stiffness * stretch).round()
        }

        fn slopes(&self, stretch: f64) -> [f64; 2] {
            [stretch, self.stiffness]
        }

        pub fn sensitivity(&self, stretch: f64) -> (Spring, f64) {
            gradient(Self::force, (self, stretch))
        }
    }
}

#[test]
fn a_solver_is_differentiated_to_any_order_by_its_stated_slope() {
    // At e, w is 1.
    let e = std::f64::consts::E;
    let expected = [1.0 / (2.0 * e), -3.0 / (8.0 * e * e), 19.0 / (32.0 * e * e * e)];
    assert_near(&implicit::slopes(e), &expected, 1e-14);
    let mut found = [[0.0; 3]; 19];
    implicit::slopes_batch(&[e; 19], &mut found);
    assert_eq!(found, [implicit::slopes(e); 19]);
}

#[test]
fn slopes_that_call_their_function_share_its_value() {
    implicit::slope(2.0);
    assert_eq!(SOLVES.get(), 1);
}

#[test]
fn a_stated_jacobian_has_a_column_for_each_scalar() {
    fn spiral<D: DualNum<Primitive = f64> + Copy>([x, y, z]: [D; 3]) -> D {
        (x * z * x * z + y * y).sqrt() * z * ((y / (x * z)).atan() + std::f64::consts::TAU)
    }
    let v = [0.7, -0.4, 1.3];
    let (gradient, hessian) = implicit::spiral(v).unwrap();
    assert_near(&gradient, &dual_jacobian(|v| [spiral(v)], v), 1e-14);
    assert_near(hessian.as_flattened(), &dual_hessian(spiral, v), 1e-13);
    assert_eq!(implicit::spiral([0.0, 1.0, 1.0]), None);

    let (in_spring, in_stretch) = implicit::Spring { stiffness: 3.0 }.sensitivity(0.25);
    assert_eq!((in_spring.stiffness, in_stretch), (0.25, 3.0));
}

#[test]
fn stated_slopes_are_not_asked_where_there_is_no_value() {
    #[kernel]
    mod m {
        const SCALES: [f64; 2] = [1.0, 2.0];

        #[kernel(skip, jacobian = slope)]
        fn root(scales: &[f64], x: f64) -> Option<f64> {
            (x > 0.0).then(|| scales[1] * x.sqrt())
        }

        fn slope(scales: &[f64], x: f64) -> f64 {
            2 / root(scales, x).unwrap()
        }

        pub fn slopes(point: [f64; 2]) -> [f64; 2] {
            gradient(|[x, y]: [f64; 2]| root(&SCALES, x).unwrap_or(x) * y, point)
        }
    }
    assert_eq!([m::slopes([-2.0, 3.0]), m::slopes([4.0, 3.0])], [[3.0, -2.0], [1.5, 4.0]]);
}

#[test]
fn a_frozen_call_has_the_type_that_is_wanted() {
    fn nearest(x: [f64; 2]) -> [f64; 2] {
        x.map(f64::round)
    }
    fn plane(x: [f64; 2]) -> Option<([f64; 2], f64)> {
        (x[0] > 0.0).then_some(([x[1], 1.0], x[0]))
    }
    fn weight(x: f64) -> f64 {
        x + 1.0
    }
    #[kernel]
    fn slopes(x: [f64; 2]) -> ([f64; 2], [f64; 2], [[f64; 2]; 2]) {
        let to_point = |x| {
            let q: [f64; 2] = matgen::frozen(nearest(x));
            dot(x - q, x - q)
        };
        let to_plane = |x| {
            let found: Option<([f64; 2], f64)> = matgen::frozen(plane(x));
            if let Some((normal, offset)) = found { dot(normal, x) - offset } else { 0.0 }
        };
        let weighted = |x: [f64; 2]| -> [f64; 2] { matgen::frozen(weight(x[0])) * x };
        (gradient(to_point, x), gradient(to_plane, x), jacobian(weighted, x))
    }
    assert_eq!(slopes([1.25, 2.0]), ([0.5, 0.0], [2.0, 1.0], [[2.25, 0.0], [0.0, 2.25]]));
}
