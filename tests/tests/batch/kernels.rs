//! `#[kernel(batch)]` against single calls, which other tests check.

use crate::{COUNT, WINDOWS, at_each_level, bits, inputs};
use fastrand::Rng;
use glam::{Mat3, Mat3A, Mat4, Quat, Vec3, Vec3A};
use matgen::kernel;
use matgen_tests::contract::Format;
use matgen_tests::to_array;
use nalgebra::{Matrix2x3, Matrix3, Vector3};
use std::array;
use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// Numbers in (-2, 2), with small whole ones, both zeros, and a few that are not finite.
fn numbers<const N: usize>(seed: u64) -> Vec<[f32; N]> {
    let rng = &mut Rng::with_seed(seed);
    let special = [0.0, -0.0, 1.0, -1.0, 2.0, 1e-42, f32::NAN, f32::INFINITY];
    let mut number = |item: usize| match item % 4 {
        1 if rng.u8(..3) == 0 => special[rng.usize(..special.len())],
        2 => special[rng.usize(..5)],
        _ => rng.f32() * 4.0 - 2.0,
    };
    (0..COUNT).map(|item| array::from_fn(|_| number(item))).collect()
}

pub fn made<const N: usize, A>(seed: u64, make: impl Fn([f32; N]) -> A) -> Vec<A> {
    numbers(seed).into_iter().map(make).collect()
}

pub fn squares<const N: usize>() -> Vec<[[f32; N]; N]> {
    inputs(N, Format::F32).iter().map(|m| to_array(m, |&entry| entry as f32)).collect()
}

/// `$single` has one item of each slice under the slice's name, and `$batch` has a window of it.
macro_rules! check {
    ($($slice:ident = $items:expr),+; $single:expr; |$output:ident| $batch:expr) => {{
        $(let $slice = $items;)+
        let alone: Vec<_> = (0..COUNT).map(|item| { $(let $slice = $slice[item].clone();)+ $single }).collect();
        at_each_level(|level| {
            for (start, length) in WINDOWS {
                $(let $slice = &$slice[start..][..length];)+
                let mut found = alone[start..][..length].to_vec();
                found.rotate_left(1.min(length));
                let $output = &mut found[..];
                $batch;
                for (index, (found, expected)) in found.iter().zip(&alone[start..]).enumerate() {
                    assert_eq!(bits(found), bits(expected), "{level}, item {index} of {length} from {start}");
                }
            }
        });
    }};
}

#[test]
fn every_length_of_array_reaches_its_lane() {
    macro_rules! lengths {
        ($($T:ident $n:literal)+) => {$({
            #[kernel(batch)]
            fn mix(v: [$T; $n], scale: $T) -> [$T; $n] {
                let mut result = v;
                for _ in 0..12 {
                    result = result * scale + v;
                }
                result
            }
            check!(v = made(1, |v: [f32; $n]| v.map($T::from)), scale = made(2, |[x]| $T::from(x));
                mix(v, scale); |output| mix_batch(v, scale, output));
        })+};
    }
    lengths!(f32 1 f32 2 f32 3 f32 5 f32 6 f32 7 f32 8 f32 11 f32 13 f32 43 f64 1 f64 2 f64 3 f64 5 f64 6 f64 41);
}

#[test]
fn known_types_and_shared_parameters() {
    #[kernel(batch)]
    fn inertia(r: Mat3, i: Vec3) -> Mat3 {
        r * diagonal(i) * r.transpose()
    }
    check!(r = made(1, |m| Mat3::from_cols_array(&m)), i = made(2, Vec3::from); inertia(r, i); |output| inertia_batch(r, i, output));

    #[kernel(batch(point, basis))]
    fn padded(view: &Mat4, point: &Vec3A, basis: Mat3A, gain: f32) -> (Vec3A, f32) {
        let moved = basis * (view * point.extend(1)).truncate();
        (moved.normalize() * gain.tan(), det(basis))
    }
    let view = Mat4::from_rotation_x(0.3);
    check!(point = made(1, Vec3A::from), basis = made(2, |m| Mat3A::from_cols_array(&m));
        padded(&view, &point, basis, 0.4); |output| padded_batch(&view, point, basis, 0.4, output));

    #[kernel(batch)]
    fn propagated(j: &Matrix2x3<f64>, p: Matrix3<f64>, v: Vector3<f64>) -> Matrix2x3<f64> {
        j * inverse(symmetric(p) + v * transpose(v))
    }
    check!(
        j = made(1, |v: [f32; 6]| Matrix2x3::from_row_slice(&v).cast::<f64>()),
        p = made(2, |v: [f32; 9]| Matrix3::from_row_slice(&v).cast::<f64>()),
        v = made(3, |v: [f32; 3]| Vector3::from(v).cast::<f64>());
        propagated(&j, p, v); |output| propagated_batch(j, p, v, output)
    );
}

#[kernel(batch(a, b, c))]
fn hit(origin: Vec3, direction: Vec3, a: Vec3, b: Vec3, c: Vec3) -> Option<Vec3> {
    let (first, second) = (b - a, c - a);
    let p = cross(direction, second);
    let volume = dot(first, p);
    if volume.abs() < 1e-6 {
        return None;
    }
    let q = cross(origin - a, first);
    let [t, u, v] = [dot(second, q), dot(origin - a, p), dot(direction, q)] / volume;
    if u < 0 || v < 0 || u + v > 3 { None } else { Some(Vec3::new(t, u, v)) }
}

#[test]
fn conditions_and_options() {
    let (origin, direction) = (Vec3::new(0.1, 0.2, 0.3), Vec3::Z);
    check!(a = made(1, Vec3::from), b = made(2, Vec3::from), c = made(3, Vec3::from);
        hit(origin, direction, a, b, c); |output| hit_batch(origin, direction, a, b, c, output));

    #[kernel(batch)]
    fn flags(m: [[f32; 4]; 4], is_flipped: bool, offset: Option<f32>) -> (bool, [[f32; 4]; 4]) {
        let m = if is_flipped { -m } else { m * m };
        let rare = if m[0][0] > 3 && !is_flipped { inverse(m) } else { m };
        (det(m) != 0 || is_flipped, rare + offset.unwrap_or(1) * identity(4))
    }
    check!(m = squares(), is_flipped = made(1, |[x]| x > 0.0), offset = made(2, |[x]| (x > 0.0).then_some(x));
        flags(m, is_flipped, offset); |output| flags_batch(m, is_flipped, offset, output));
}

#[test]
fn a_floats_own_functions() {
    #[kernel(batch)]
    fn functions(v: [f32; 3], m: [[f32; 3]; 3]) -> [f32; 8] {
        let [x, y, z] = v;
        let fine = if x.is_finite() && !y.is_nan() { det(m * m) } else { 7 };
        [x.sqrt(), f32::abs(y), z.recip(), x.min(y), y.max(-0.0), z.clamp(-0.0, 1), x.powi(2), fine]
    }
    check!(v = numbers(1), m = squares(); functions(v, m); |output| functions_batch(v, m, output));
}

/// An optimised build runs these two groups at once.
#[test]
fn kernels_that_wait_for_roots_and_divisions() {
    macro_rules! lengths {
        ($($T:ident $n:literal)+) => {$({
            #[kernel(batch)]
            fn relaxed(v: [$T; $n], floor: $T) -> [$T; $n] {
                let mut result = v;
                for _ in 0..6 {
                    result = result / norm(result).max(floor) + v;
                }
                if floor > 1 { result * floor.ln() } else { result }
            }
            check!(v = made(1, |v: [f32; $n]| v.map($T::from)), floor = made(2, |[x]| $T::from(x));
                relaxed(v, floor); |output| relaxed_batch(v, floor, output));
        })+};
    }
    lengths!(f32 3 f32 4 f32 6 f64 5 f64 8);
}

thread_local!(static CALLS: Cell<usize> = const { Cell::new(0) });

fn logarithm(x: f32) -> f32 {
    assert!(x > 0.0, "the side not taken ran");
    CALLS.set(CALLS.get() + 1);
    x.ln()
}

#[test]
fn other_calls_see_only_the_items_that_reach_them() {
    #[kernel(batch)]
    fn energy(f: [[f32; 3]; 3], q: Quat) -> Option<[f32; 2]> {
        let volume = det(f * f * f);
        if volume > 1 {
            return None;
        }
        let [x, y, z, w] = q.to_array();
        let (sin, cos) = (x * y + z * w).sin_cos();
        let turned = Quat::from_rotation_z(sin).w;
        Some([if volume > 0 { logarithm(volume) * cos } else { turned * sin }, logarithm(2 - volume.min(1)).exp()])
    }
    let (matrices, rotations) = (squares(), made(1, Quat::from_array));
    check!(f = matrices.clone(), q = rotations.clone(); energy(f, q); |output| energy_batch(f, q, output));

    CALLS.set(0);
    matrices.iter().zip(&rotations).for_each(|(&f, &q)| _ = energy(f, q));
    let alone = CALLS.replace(0);
    energy_batch(&matrices, &rotations, &mut [None; COUNT]);
    assert_eq!(CALLS.get(), alone);
}

#[test]
fn routines() {
    macro_rules! sizes {
        ($($n:literal $($option:ident)?),+) => {$({
            #[kernel(batch $(, $option)?)]
            fn unchecked(m: &[[f32; $n]; $n], b: [f32; $n]) -> (f32, [f32; $n], [f32; $n], [[f32; 2]; $n]) {
                (det(m), solve(m, b), column(inverse(m) * m, 1), solve(m, transpose([b, m[0]])))
            }
            check!(m = squares(), b = numbers(1); unchecked(&m, b); |output| unchecked_batch(m, b, output));

            #[kernel(batch $(, $option)?)]
            fn checked(m: &[[f32; $n]; $n], b: [f32; $n]) -> Option<[f32; $n]> {
                let x = try_inverse(m)? * b;
                if x[0] > 0 { try_solve(m, x) } else { Some(x) }
            }
            check!(m = squares(), b = numbers(1); checked(&m, b); |output| checked_batch(m, b, output));
        })+};
    }
    sizes!(3, 4, 4 simd, 7, 7 simd);
}

#[kernel]
mod bodies {
    use glam::{Mat3, Vec3};

    #[derive(Clone, Debug)]
    pub struct Body {
        pub velocity: Vec3,
        pub inertia: Mat3,
        pub energy: f32,
        pub name: String,
    }

    impl Body {
        #[kernel(batch(self, torque))]
        pub fn step(&mut self, torque: Vec3, dt: f32) {
            if let Some(inverse) = try_inverse(self.inertia) {
                self.velocity += inverse * (torque - cross(self.velocity, self.inertia * self.velocity)) * dt;
            }
            self.energy += dot(self.velocity, self.inertia * self.velocity) / 2;
        }

        #[kernel(batch(torque))]
        pub fn response(&self, torque: Vec3) -> Body {
            let velocity = normalize(self.inertia * cross(torque, self.velocity + torque));
            Body { velocity, inertia: self.inertia, energy: 0, name: self.name.clone() }
        }
    }
}

#[test]
fn methods_and_mutable_parameters() {
    use bodies::Body;
    let body = |(m, v): ([[f32; 3]; 3], Vec3)| Body {
        velocity: v,
        inertia: Mat3::from_cols_array_2d(&m),
        energy: 1.0,
        name: bits(&v),
    };
    let all: Vec<Body> = squares().into_iter().zip(made(1, Vec3::from)).map(body).collect();
    check!(body = all.clone(), torque = made(2, Vec3::from); { let mut body = body; body.step(torque, 0.1); body }; |output| {
        output.clone_from_slice(body);
        Body::step_batch(output, torque, 0.1)
    });
    check!(torque = made(2, Vec3::from); all[0].response(torque); |output| all[0].response_batch(torque, output));
}

#[test]
fn slices_of_scalars() {
    macro_rules! scalars {
        ($($T:ident)+) => {$({
            /// The `max` makes some items doubtful.
            #[kernel(batch(x, v, y, old, shared, fixed, u))]
            #[allow(clippy::too_many_arguments, reason = "one of each way to pass a scalar")]
            fn step(x: &mut $T, v: &$T, y: $T, old: &mut $T, shared: &mut $T, fixed: &mut $T, u: &mut [$T; 2], dt: $T) -> $T {
                (*old, *shared, *fixed) = (*x, dt * dt, 3.0);
                *u = [*x, u[0] * y];
                *x = (0..9).fold(*x, |x, _| (x * y + v).max(0.0) * dt);
                if y > 0 { y.sin() } else { *v }
            }
            #[kernel(batch)]
            fn leaves(x: &mut $T, y: $T) -> $T {
                if y < 0 {
                    return *x;
                }
                *x = (0..9).fold(*x, |x, _| x * y + 1);
                y
            }
            let column = |seed| made(seed, |[x]| $T::from(x));
            check!(x = column(1), v = column(2), y = column(3);
                { let (mut x, [mut a, mut b, mut c], mut u) = (x, [0.0; 3], [v; 2]); (step(&mut x, &v, y, &mut a, &mut b, &mut c, &mut u, 0.5), x, [a, b, c], u) };
                |output| {
                    let ([mut x, mut a, mut b, mut c, mut results], mut u) = ([(); 5].map(|()| x.to_vec()), Vec::from_iter(v.iter().map(|&v| [v; 2])));
                    step_batch(&mut x, v, y, &mut a, &mut b, &mut c, &mut u, 0.5, &mut results);
                    (0..x.len()).for_each(|k| output[k] = (results[k], x[k], [a[k], b[k], c[k]], u[k]))
                });
            check!(x = column(1), y = column(2); { let mut x = x; (leaves(&mut x, y), x) }; |output| {
                let [mut x, mut results] = [(); 2].map(|()| x.to_vec());
                leaves_batch(&mut x, y, &mut results);
                (0..x.len()).for_each(|k| output[k] = (results[k], x[k]))
            });
        })+};
    }
    scalars!(f32 f64);
}

#[test]
fn unequal_lengths_panic_before_any_write() {
    let (points, blank) = (made(1, Vec3::from), Some(Vec3::ONE));
    for (short, length, message) in
        [(1, COUNT, "`a` has 71 items but `c` has 70"), (0, 3, "`a` has 71 items but `output` has 3")]
    {
        let mut output = vec![blank; length];
        let run = || hit_batch(Vec3::ZERO, Vec3::Z, &points, &points, &points[short..], &mut output);
        assert_eq!(catch_unwind(AssertUnwindSafe(run)).unwrap_err().downcast_ref(), Some(&message.to_string()));
        assert!(output.iter().all(|result| *result == blank));
    }
}

#[test]
fn a_batch_panics_only_where_a_single_call_would() {
    #[kernel(batch(v))]
    fn clamped(v: [f32; 3], floor: f32) -> f32 {
        (dot(v, cross(v, v + v)) * logarithm(floor)).clamp(v[0], v[1])
    }
    clamped_batch(&[], -1.0, &mut []);
    let mut items = [[0.0, 1.0, 2.0]; 32];
    clamped_batch(&items, 2.0, &mut [0.0; 32]);
    items[5][0] = 3.0;
    assert!(catch_unwind(|| clamped_batch(&items, 2.0, &mut [0.0; 32])).is_err());
}

#[test]
fn slices_of_the_4x4_types_have_the_bits_of_single_calls() {
    macro_rules! slices {
        ($M:ident, $T:ident, $Vec3:ident) => {{
            use matgen::$M as M;
            let matrices = |seed| made(seed, |entries: [f32; 16]| M::from_cols_array(&entries.map($T::from)));
            let m = matrices(1)[0];
            check!(a = matrices(2), b = matrices(3); a * b; |output| M::mul_batch(a, b, output));
            check!(b = matrices(3); m * b; |output| m.mul_each(b, output));
            check!(p = made(4, |p: [f32; 3]| p.map($T::from)); m.transform_point(p); |output| m.transform_point_batch(p, output));
            check!(p = made(4, |p: [f32; 3]| glam::$Vec3::from(p.map($T::from)));
                glam::$Vec3::from(m.transform_point(p)); |output| m.transform_point_batch(p, output));

            let mut output = [M::ZERO; 2];
            assert!(catch_unwind(AssertUnwindSafe(|| M::mul_batch(&[m; 2], &[m; 3], &mut output))).is_err());
            assert_eq!(output, [M::ZERO; 2]);
        }};
    }
    slices!(Mat4, f32, Vec3A);
    slices!(DMat4, f64, DVec3);
}
