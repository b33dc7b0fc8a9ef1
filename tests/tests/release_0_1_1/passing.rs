//! What a kernel does not know, and leaves to Rust.

use crate::assert_close;
use glam::{Mat3, Quat, Vec3};
use matgen::kernel;
use nalgebra::{Matrix3, Vector3};
use num_rational::BigRational;

#[derive(Clone, Debug, PartialEq)]
struct Body {
    name: String,
    mass: f32,
    velocity: [f32; 3],
    inertia: Mat3,
    steps: u32,
}

fn body() -> Body {
    Body { name: "ball".into(), mass: 2.0, velocity: [1.0, 2.0, 3.0], inertia: Mat3::IDENTITY * 3.0, steps: 4 }
}

impl Body {
    fn weight(&self, gravity: f32) -> f32 {
        self.mass * gravity
    }

    #[kernel]
    fn momentum(&self, spin: Vec3) -> Vec3 {
        let inertia: Mat3 = self.inertia;
        inertia * spin * self.weight(1.0)
    }

    #[kernel]
    fn kick(&mut self, impulse: [f32; 3]) {
        let velocity: [f32; 3] = self.velocity;
        self.velocity = velocity + impulse / self.mass;
        self.steps += 1;
    }
}

#[test]
fn opaque_parameters() {
    #[kernel]
    fn by_value(body: Body, k: f32) -> (f32, String) {
        (body.mass * k + body.velocity[2], body.name)
    }
    #[kernel]
    fn by_reference(body: &Body, v: [f32; 3]) -> [f32; 3] {
        let [x, y, z] = body.velocity;
        cross([x, y, z], v) * body.weight(v[0]) / body.steps as f32
    }
    #[kernel]
    fn written(body: &mut Body, k: f32) -> f32 {
        let before = body.mass;
        body.mass *= k;
        if k > 1.0 {
            body.velocity[0] = before;
        }
        body.mass + before
    }
    #[kernel]
    fn built(v: [f32; 3], name: &str) -> Body {
        Body { name: name.to_owned(), mass: dot(v, v), velocity: 2 * v, inertia: Mat3::IDENTITY, steps: 0 }
    }
    assert_eq!(by_value(body(), 2.0), (7.0, "ball".into()));
    assert_close((by_reference(&body(), [2.0, 0.0, 0.0]), body().momentum(Vec3::Y)), ([0, 6, -4], [0, 6, 0]));
    let mut changed = body();
    assert_eq!(written(&mut changed, 4.0), 10.0);
    changed.kick([8.0, 16.0, 24.0]);
    assert_eq!(changed, Body { mass: 8.0, velocity: [3.0, 4.0, 6.0], steps: 5, ..body() });
    let found = built([0.5, 1.0, 1.5], "ball");
    assert_eq!(found, Body { mass: 3.5, inertia: Mat3::IDENTITY, steps: 0, ..body() });
}

#[kernel]
mod tracks {
    #[derive(Clone, Copy, PartialEq)]
    pub enum Mode {
        Slow,
        Fast,
    }

    pub struct Track {
        pub position: [f64; 2],
        pub gains: Vec<f64>,
        pub index: usize,
        pub mode: Mode,
        pub turn: glam::DQuat,
    }

    impl Track {
        pub fn advance(&mut self, step: [f64; 2]) {
            let speed = if self.mode == Mode::Fast { 10.0 } else { 1.0 };
            self.position += step * self.gains[self.index] * speed * self.turn.w;
        }

        pub fn reset(&mut self, gain: f64) {
            self.gains[0] = gain;
            self.mode = Mode::Slow;
            self.index = 0;
        }
    }
}

#[test]
fn opaque_fields_of_a_modules_struct() {
    let (gains, turn) = (vec![1.0, 2.0], glam::DQuat::IDENTITY);
    let mut track = tracks::Track { position: [0.0; 2], gains, index: 1, mode: tracks::Mode::Fast, turn };
    track.advance([1.0, 2.0]);
    track.reset(3.0);
    track.advance([1.0, 1.0]);
    assert_close((track.position, track.gains), ([23, 43], [3, 2]));
}

#[test]
fn slices_and_integers() {
    #[kernel]
    fn read(table: &[f64], points: &[[f64; 2]], i: usize, n: i32) -> [f64; 2] {
        let point: [f64; 2] = points[i];
        let mut total = 0.0;
        for k in 0..2 {
            total += table[i + k] * point[k];
        }
        [total / table.len() as f64, point[0].powi(n) + n as f64 + f64::from(n) + (i / 2) as f64]
    }
    #[kernel]
    fn write(output: &mut [f64], i: usize, v: [f64; 2]) {
        output[i] = dot(v, v);
    }
    #[kernel]
    fn chosen(v: [f32; 2], count: u32) -> [f32; 2] {
        if count % 2 == 0 && count > 0 { v / count as f32 } else { v }
    }
    assert_close(read(&[1.0, 2.0, 3.0, 4.0], &[[0.0; 2], [2.0, 4.0]], 1, 3), [4, 14]);
    let mut output = [1.0; 3];
    write(&mut output, 2, [3.0, 4.0]);
    assert_close(output, [1, 1, 25]);
    assert_close([0, 3, 4].map(|count| chosen([4.0, 8.0], count)), [[4, 8], [4, 8], [1, 2]]);
}

#[test]
fn constants_and_calls() {
    const SHEAR: [[f32; 2]; 2] = [[1.0, 0.5], [0.0, 1.0]];
    static GAIN: f32 = 2.0;
    fn pair(v: [f32; 2], count: usize) -> (f32, [f32; 2]) {
        (count as f32, [v[1], v[0]])
    }
    fn first(v: &[f32; 2]) -> Option<f32> {
        (v[0] > 0.0).then_some(v[0])
    }
    #[kernel]
    fn formula(angle: f32, v: [f32; 2], f: impl Fn(f32) -> f32) -> Option<([f32; 2], [f32; 4])> {
        let (sin, cos) = angle.sin_cos();
        let shear: [[f32; 2]; 2] = SHEAR;
        let (count, swapped): (f32, [f32; 2]) = pair(v, 3);
        let head = first(&v)?;
        let own = [angle.max(0), v[1].powf(1 / 2), libm::powf(v[0], 2), f(head) + core::f32::consts::PI];
        Some(([[cos, -sin], [sin, cos]] * (shear * swapped) * count * GAIN, own))
    }
    let pi = core::f64::consts::PI;
    assert_close(formula(0.0, [2.0, 9.0], |x| x * 10.0), Some(([60, 12], [0.0, 3.0, 4.0, 20.0 + pi])));
    assert_eq!(formula(0.0, [-2.0, 9.0], |x| x), None);
}

mod own {
    pub fn dot(a: [f64; 2], b: [f64; 2]) -> f64 {
        a[0] * b[0] - a[1] * b[1]
    }

    #[matgen::kernel]
    pub fn interval(v: [f64; 2]) -> f64 {
        self::dot(v, v)
    }
}

#[test]
fn a_path_reaches_ones_own_function() {
    assert_eq!(own::interval([5.0, 3.0]), 16.0);
}

/// The same tokens as a kernel and as plain Rust.
macro_rules! as_in_rust {
    ($($name:ident($($parameter:ident: $Type:ty = $value:expr),+) -> $Result:ty $body:block)+) => {$(
        #[test]
        fn $name() {
            #[kernel]
            fn compiled($($parameter: $Type),+) -> $Result $body
            fn plain($($parameter: $Type),+) -> $Result $body
            assert_close(compiled($($value),+), plain($($value),+));
        }
    )+};
}

as_in_rust! {
    glams_other_methods(a: Vec3 = Vec3::new(1.0, -2.0, 3.0), m: Mat3 = Mat3::from_rotation_x(1.0), t: f32 = 0.25)
        -> (Vec3, Vec3, f32, Mat3)
    {
        let mixed: Vec3 = a.lerp(m * a, t);
        let turn = Mat3::from_rotation_z(t);
        (mixed + a, (a * t).abs(), a.distance(mixed) + a.max_element(), turn * m)
    }

    glams_methods_on_mutable_variables(a: Vec3 = Vec3::new(1.0, -2.0, 3.0), t: f32 = 0.25) -> (Vec3, f32) {
        let mut v = a * t;
        v.x += 1.0;
        let largest = v.max_element();
        v = v.clamp_length_max(1.0);
        v = v.lerp(a, t);
        v += a;
        (v, largest + v.min_element())
    }

    nalgebras_other_methods(a: Vector3<f64> = Vector3::new(1.0, -2.0, 3.0), m: &Matrix3<f64> = &Matrix3::repeat(2.0))
        -> (Vector3<f64>, Matrix3<f64>, f64)
    {
        let mut v = m * a;
        let mixed: Vector3<f64> = v.lerp(&a, 0.25);
        v += mixed;
        let largest = v.amax();
        v = v.abs();
        (v, m.add_scalar(largest), a.angle(&v) + m.mean())
    }
}

#[test]
fn a_scalar_that_is_not_copy() {
    fn bumped<T: Clone + core::ops::Add<Output = T>>(x: T) -> T {
        x.clone() + x
    }
    #[kernel]
    fn generic<T: Clone + core::ops::Add<Output = T>>(m: &[[T; 2]; 2], v: [T; 2]) -> [T; 2] {
        let mut total = v;
        for row in m {
            total += row * bumped(det(m));
        }
        if total[0] < total[1] { total } else { -total }
    }
    #[kernel]
    fn concrete(m: [[BigRational; 2]; 2], k: &BigRational) -> Option<BigRational> {
        Some(trace(try_inverse(m)?).floor() * k + det(m).pow(2) / 2)
    }
    let whole = |n: i32| BigRational::from_integer(n.into());
    let m = [[1, 2], [3, 4]].map(|row| row.map(whole));
    assert_eq!(generic(&m, [1, 2].map(whole)), [15, 22].map(whole));
    assert_eq!(concrete(m, &whole(5)), Some(whole(-13)));
}

#[test]
fn a_constant_kernel_makes_calls() {
    struct Settings {
        gain: f64,
    }
    const fn offset(x: f64, count: u8) -> f64 {
        x + count as f64
    }
    #[kernel]
    const fn formula(m: [[f64; 2]; 2], settings: &Settings) -> [f64; 2] {
        let mut total = [0.0; 2];
        for i in 0..2 {
            total += m[i] * offset(det(m), 3).abs();
        }
        if total[0] > 0.0 { total * settings.gain } else { total }
    }
    const FOUND: [f64; 2] = formula([[1.0, 2.0], [3.0, 4.0]], &Settings { gain: 2.0 });
    assert_close(FOUND, [8, 12]);
}

#[test]
fn a_quaternion_is_taken_apart() {
    #[kernel]
    fn turned(q: Quat, v: Vec3) -> Vec3 {
        let [x, y, z, w] = q.to_array();
        let twice = 2.0 * cross([x, y, z], v);
        v + w * twice + cross([x, y, z], twice)
    }
    let q = Quat::from_rotation_y(0.5);
    assert_close(turned(q, Vec3::ONE), q * Vec3::ONE);
}
