//! `#[kernel(batch)]`. Each result has the bits of the single call.

use crate::assert_close;
use glam::{Mat3, Quat, Vec3};
use matgen::kernel;
use nalgebra::{Matrix3, Vector3};
use std::array::from_fn;

/// More than two of the widest vectors, and not a whole number of them.
const COUNT: usize = 37;

fn vectors() -> [Vec3; COUNT] {
    from_fn(|k| Vec3::new(k as f32, (k % 5) as f32, (k % 3) as f32) / 8.0)
}

#[test]
fn every_parameter_is_a_slice() {
    #[kernel(batch)]
    fn solved(m: &Matrix3<f64>, b: Vector3<f64>, is_flipped: bool) -> (f64, Option<Vector3<f64>>) {
        (det(m), try_solve(m, if is_flipped { -b } else { b }))
    }
    let m: [_; COUNT] = from_fn(|k| Matrix3::repeat(1.0) + Matrix3::identity() * k as f64);
    let (b, flags) = ([Vector3::repeat(4.0); COUNT], from_fn::<_, COUNT, _>(|k| k % 2 == 1));
    let mut output = [(0.0, None); COUNT];
    solved_batch(&m, &b, &flags, &mut output);
    assert_eq!(output, from_fn(|k| solved(&m[k], b[k], flags[k])));
    assert_close((output[0], output[1]), ((0, None::<f64>), (4, Some([-1; 3]))));
    assert!(std::panic::catch_unwind(|| solved_batch(&m, &b, &flags, &mut [])).is_err());
    solved_batch(&[], &[], &[], &mut []);
}

#[test]
fn the_rest_are_shared() {
    #[kernel(batch(normal))]
    fn turned(model: &Mat3, normal: Vec3, gain: f32) -> Option<Vec3> {
        let n = cofactors(model) * normal;
        (n.length_squared() > 0.0).then(|| n.normalize() * gain)
    }
    let (model, mut output) = (Mat3::from_rotation_z(0.5) * 2.0, [None; COUNT]);
    turned_batch(&model, &vectors(), 3.0, &mut output);
    assert_eq!(output, vectors().map(|v| turned(&model, v, 3.0)));
    assert_close(output, vectors().map(|v| (model * v).try_normalize().map(|n| n * 3.0)));
}

#[test]
fn a_floats_own_functions() {
    #[kernel(batch, simd)]
    fn each(v: [f32; 3]) -> [f32; 9] {
        let [x, y, z] = v;
        let flag = if x.is_finite() && !y.is_nan() { dot(v, v) } else { 7 };
        [x.sqrt(), (-y).abs(), (z + 1).recip(), x.min(y), y.max(0.25), x.clamp(1, 2), x.powi(2), x.sin(), flag]
    }
    let (input, mut output) = (vectors().map(|v| v.to_array()), [[0.0; 9]; COUNT]);
    each_batch(&input, &mut output);
    assert_eq!(output, input.map(each));
    assert_close(output[32], [2.0, 0.25, 0.8, 0.25, 0.25, 2.0, 16.0, 4f64.sin(), 16.125]);
}

#[test]
fn other_calls_run_only_for_the_items_that_reach_them() {
    fn logarithm(x: f32) -> f32 {
        assert!(x > 0.0);
        x.ln()
    }
    #[kernel(batch(v, q))]
    fn energy(m: Mat3, v: Vec3, q: Quat, table: &[f32]) -> f32 {
        let [x, y, z, w] = q.to_array();
        let height = dot(m * v, m * (m * v)) - 1.0;
        if height > 0.0 { logarithm(height) * table[1] } else { x + y + z * w }
    }
    let (q, mut output): ([_; COUNT], _) = (from_fn(|k| Quat::from_rotation_z(k as f32)), [0.0; COUNT]);
    energy_batch(Mat3::IDENTITY, &vectors(), &q, &[0.0, 2.0], &mut output);
    assert_eq!(output, from_fn(|k| energy(Mat3::IDENTITY, vectors()[k], q[k], &[0.0, 2.0])));
    assert_close([output[1], output[30]], [1f64.sin() / 2.0, 13.0625f64.ln() * 2.0]);
}

#[kernel]
mod particles {
    use glam::{Mat3, Vec3};

    #[derive(Clone, Debug, PartialEq)]
    pub struct Particle {
        pub position: Vec3,
        pub drag: Mat3,
        pub name: String,
    }

    impl Particle {
        #[kernel(batch(self, force))]
        pub fn step(&mut self, force: Vec3, dt: f32) {
            self.position += solve(self.drag, force) * dt;
        }

        #[kernel(batch(point))]
        pub fn distance(&self, point: Vec3) -> f32 {
            norm(self.drag * (point - self.position))
        }
    }

    #[kernel(batch(v))]
    pub fn damp(v: &mut Vec3, drag: Mat3) -> f32 {
        *v = drag * *v;
        dot(*v, *v)
    }
}

#[test]
fn methods_and_mutable_parameters() {
    use particles::Particle;
    let drag = Mat3::IDENTITY * 2.0;
    let mut all = vectors().map(|position| Particle { position, drag, name: position.to_string() });
    Particle::step_batch(&mut all, &vectors(), 4.0);
    assert_close(all.each_ref().map(|it| it.position), vectors().map(|v| v * 3.0));
    assert_eq!(all[8].name, vectors()[8].to_string());

    let (mut moved, mut output) = (vectors(), [0.0; COUNT]);
    all[0].distance_batch(&vectors(), &mut output);
    assert_close(output, vectors().map(|v| 2.0 * v.length()));
    particles::damp_batch(&mut moved, drag, &mut output);
    assert_close((moved, output), (vectors().map(|v| v * 2.0), vectors().map(|v| 4.0 * v.length_squared())));
}
