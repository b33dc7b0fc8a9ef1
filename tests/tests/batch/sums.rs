//! `#[kernel(sum)]` against single calls, which are added here in the stated order.

use crate::kernels::{made, squares};
use crate::{COUNT, WINDOWS, at_each_level, bits};
use fastrand::Rng;
use glam::{Mat3, Quat, Vec3};
use matgen::kernel;
use nalgebra::{Isometry3, Matrix6, Point3, SMatrix, SVector, Vector2, Vector3, Vector6};
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive, Zero};
use std::cell::RefCell;
use std::ops::AddAssign;
use std::panic::catch_unwind;

/// Each number's total, from 16 partial sums that are added in halves.
fn in_order<T: Copy + Zero + AddAssign>(terms: &[Vec<T>], count: usize) -> Vec<T> {
    let total = |k: usize| {
        let mut partials = [T::zero(); 16];
        terms.iter().enumerate().for_each(|(item, term)| partials[item % 16] += term[k]);
        for half in [8, 4, 2, 1] {
            (0..half).for_each(|index| partials[index] += partials[index + half]);
        }
        partials[0]
    };
    (0..count).map(total).collect()
}

fn finite<const N: usize, A>(seed: u64, make: impl Fn([f32; N]) -> A) -> Vec<A> {
    made(seed, |numbers: [f32; N]| make(numbers.map(|it| if it.is_finite() { it } else { 0.5 })))
}

/// `$single` has one item of each slice and `$sum` a window of it. Each gives a total's type, whose numbers `$flat` lists.
macro_rules! check {
    ($($slice:ident = $items:expr),+; $single:expr; $sum:expr; $flat:expr) => {{
        $(let $slice = $items;)+
        let terms: Vec<_> = (0..COUNT).map(|item| { $(let $slice = $slice[item].clone();)+ apply($single, $flat) }).collect();
        assert!(in_order(&terms, terms[0].len()).iter().all(|it| it.is_finite()));
        at_each_level(|level| {
            for (start, length) in WINDOWS {
                $(let $slice = &$slice[start..][..length];)+
                let expected = in_order(&terms[start..][..length], terms[0].len());
                assert_eq!(bits(&apply($sum, $flat)), bits(&expected), "{level}, {length} from {start}");
            }
        });
    }};
}

fn apply<A, T>(value: A, flat: impl Fn(A) -> Vec<T>) -> Vec<T> {
    flat(value)
}

macro_rules! reprojection {
    ($name:ident, $T:ident) => {
        #[kernel(nalgebra, sum(point, pixel))]
        fn $name(pose: &Isometry3<$T>, point: Point3<$T>, pixel: Vector2<$T>) -> (Matrix6<$T>, Vector6<$T>) {
            let residual = |shift, turn| {
                let seen = Isometry3::new(shift, turn) * (pose * point);
                seen.coords.xy() * (500.0 / seen.z) - pixel
            };
            let (zero, j) = (Vector3::zeros(), jacobian(residual, (Vector3::zeros(), Vector3::zeros())));
            (j.transpose() * j, j.transpose() * residual(zero, zero))
        }
    };
}

reprojection!(single, f32);
reprojection!(double, f64);

fn pose() -> Isometry3<f64> {
    Isometry3::new(Vector3::new(0.5, 0.3, 8.0), Vector3::new(0.3, -0.4, 0.2))
}

#[test]
fn normal_equations() {
    let (narrow, wide) = (pose().cast(), pose());
    check!(point = finite(1, Point3::from), pixel = finite(2, Vector2::from); single(&narrow, point, pixel);
        single_sum(&narrow, point, pixel); |(h, g)| [h.as_slice(), g.as_slice()].concat());
    check!(point = finite(1, |it| Point3::from(it).cast()), pixel = finite(2, |it| Vector2::from(it).cast());
        double(&wide, point, pixel); double_sum(&wide, point, pixel); |(h, g)| [h.as_slice(), g.as_slice()].concat());
}

#[test]
fn the_error_is_no_worse_than_a_loops() {
    let (rng, pose, mut errors) = (&mut Rng::with_seed(1), pose().cast(), [0.0; 2]);
    for _ in 0..4 {
        let mut unit = || rng.f32() * 2.0 - 1.0;
        let (points, pixels): (Vec<_>, Vec<_>) =
            (0..1000).map(|_| (Point3::new(unit(), unit(), unit()), Vector2::new(unit(), unit()))).unzip();
        let terms = Vec::from_iter(points.iter().zip(&pixels).map(|(&point, &pixel)| single(&pose, point, pixel).0));
        let totals = [single_sum(&pose, &points, &pixels).0, terms.iter().sum()];
        for k in [0, 2, 7, 14, 21, 23, 35] {
            let exact = |number: f32| BigRational::from_float(number).unwrap();
            let (total, size): (BigRational, f32) =
                (terms.iter().map(|it| exact(it[k])).sum(), terms.iter().map(|it| it[k].abs()).sum());
            for (error, found) in errors.iter_mut().zip(totals) {
                *error += ((exact(found[k]) - &total).abs() / exact(size)).to_f64().unwrap();
            }
        }
    }
    assert!(errors[0] < errors[1] / 2.0, "{errors:?}");
}

#[test]
fn a_none_adds_nothing() {
    #[kernel(sum)]
    fn inlier(m: [[f32; 3]; 3], v: Vec3) -> Option<(Vec3, Option<f32>, f32)> {
        if !v.is_finite() || v.x < -1.5 {
            return None;
        }
        let x = try_inverse(m)? * v;
        (x.length() < 1e6).then_some((x, (v.y > 0.0).then(|| v.y.ln()), 1.0))
    }
    check!(m = squares(), v = made(1, Vec3::from); inlier(m, v).map_or_else(Default::default, |(x, log, one)| (x, log.unwrap_or(0.0), one));
        inlier_sum(m, v); |(x, log, count)| vec![x.x, x.y, x.z, log, count]);
    assert_eq!(inlier_sum(&[], &[]), (Vec3::ZERO, 0.0, 0.0));

    #[kernel(sum)]
    fn never(x: f64) -> Option<[f64; 2]> {
        let _ = x;
        None
    }
    assert_eq!(never_sum(&[1.0; 40]), [0.0; 2]);
}

#[test]
fn results_that_no_lane_computes() {
    #[kernel(sum(v, w))]
    fn parts(v: Vec3, w: f32, shared: f32) -> (Vec3, [f32; 5]) {
        (v, [w, -w, shared * shared, w.sin(), 0.0])
    }
    check!(v = finite(1, Vec3::from), w = finite(2, |[w]| w); parts(v, w, 0.3); parts_sum(v, w, 0.3);
        |(v, rest)| [&v.to_array()[..], &rest].concat());

    #[kernel(sum(v, w))]
    fn beside_lanes(v: Vec3, w: f32, shared: f32) -> (Vec3, [f32; 5]) {
        let long = (0..12).fold(v, |u, _| cross(u, v) * 0.25 + v);
        (v, [w, shared * shared, long.x.sin(), long.length(), 2.0])
    }
    check!(v = finite(1, Vec3::from), w = finite(2, |[w]| w); beside_lanes(v, w, 0.3); beside_lanes_sum(v, w, 0.3);
        |(v, rest)| [&v.to_array()[..], &rest].concat());
}

#[kernel(glam)]
mod bodies {
    use glam::{Mat3, Quat, Vec3};

    #[derive(Clone)]
    pub struct Particle {
        pub position: Vec3,
        pub mass: f32,
    }

    #[derive(Default)]
    pub struct Moments {
        pub inertia: Mat3,
        pub first: Vec3,
        pub turn: Quat,
    }

    pub type Found = Option<Moments>;

    impl Particle {
        #[kernel(sum(self), batch(self))]
        pub fn moments(&self, centre: Vec3) -> Found {
            let arm = self.position - centre;
            let turn = Quat::from_vec4((arm / (arm.length() + 1.0)).extend(1.0).normalize());
            (self.mass > 0.0).then(|| Moments {
                inertia: -self.mass * (skew(arm) * skew(arm)),
                first: self.mass * arm,
                turn,
            })
        }
    }
}

#[test]
fn structs_methods_and_aliases() {
    use bodies::{Moments, Particle};
    let zero = || Moments { inertia: Mat3::ZERO, first: Vec3::ZERO, turn: Quat::IDENTITY * 0.0 };
    check!(all = finite(1, |[x, y, z, mass]| Particle { position: Vec3::new(x, y, z), mass });
        all.moments(Vec3::ONE).unwrap_or_else(zero); Particle::moments_sum(all, Vec3::ONE);
        |it| [&it.inertia.to_cols_array()[..], &it.first.to_array(), &it.turn.to_array()].concat());
}

#[test]
fn several_sizes() {
    #[kernel(sum, sizes(N = [2, 5]))]
    fn spread<const N: usize>(v: SVector<f64, N>) -> Option<SMatrix<f64, N, N>> {
        (v[0] > 0.0).then(|| v * v.transpose() / v.norm().max(0.1))
    }
    check!(v = finite(1, |v: [f32; 2]| SVector::from(v).cast()); spread(v).unwrap_or_default(); spread_sum(v); |m| m.as_slice().to_vec());
    check!(v = finite(1, |v: [f32; 5]| SVector::from(v).cast()); spread(v).unwrap_or_default(); spread_sum(v); |m| m.as_slice().to_vec());
}

#[test]
fn each_item_makes_its_calls_and_its_assertions() {
    #[kernel(sum(m))]
    fn logged(m: [[f32; 3]; 3], log: &RefCell<Vec<f32>>) -> f32 {
        let volume = det(m * m * m);
        assert!(volume < 1e9, "too large");
        if volume > 1.0 {
            log.borrow_mut().push(volume);
        }
        volume
    }
    let mut items = finite(1, |m| Mat3::from_cols_array(&m).to_cols_array_2d());
    let [alone, together] = [(); 2].map(|()| RefCell::new(Vec::new()));
    items.iter().for_each(|&m| _ = logged(m, &alone));
    logged_sum(&items, &together);
    [&alone, &together].into_iter().for_each(|log| log.borrow_mut().sort_by(f32::total_cmp));
    assert!(alone == together && alone.borrow().len() > 4);

    items[20] = Mat3::from_diagonal(Vec3::splat(100.0)).to_cols_array_2d();
    assert!(catch_unwind(|| logged_sum(&items, &RefCell::default())).is_err());
}

#[test]
#[should_panic(expected = "`point` has 2 items but `pixel` has 1")]
fn unequal_lengths_panic() {
    double_sum(&pose(), &[Point3::origin(); 2], &[Vector2::zeros()]);
}
