//! The rows for `#[kernel(batch)]`. The peers get the same formulas, with what the items share taken out of the loop.

use crate::harness::{COUNT, Row};
use crate::inputs::{self, convert};
use crate::report::{Report, Table};
use formulas::{Body, Camera, Splat, Track, Triangle};
use glam::{Mat3, Mat3A, Quat, Vec2, Vec3, Vec3A, Vec4};
use matgen::__private::at_each_level;
use nalgebra::{Matrix3, Vector3};
use std::array;
use std::hint::black_box;

#[matgen::kernel]
mod formulas {
    use glam::{Mat3, Vec2, Vec3, Vec4};
    use nalgebra::{Matrix3, Vector3};

    fn rotation(q: Vec4) -> [[f32; 3]; 3] {
        let [x, y, z, w] = q.to_array();
        [
            [1 - 2 * (y * y + z * z), 2 * (x * y - w * z), 2 * (x * z + w * y)],
            [2 * (x * y + w * z), 1 - 2 * (x * x + z * z), 2 * (y * z - w * x)],
            [2 * (x * z - w * y), 2 * (y * z + w * x), 1 - 2 * (x * x + y * y)],
        ]
    }

    #[derive(Clone, Copy)]
    pub struct Splat {
        pub q: [f32; 4],
        pub scale: Vec3,
        pub mean: Vec3,
    }

    #[derive(Clone, Copy)]
    pub struct Camera {
        pub w: Mat3,
        pub focal: Vec2,
    }

    /// A Gaussian's covariance on the screen.
    #[kernel(batch(splat))]
    pub fn covariance(splat: &Splat, camera: &Camera) -> [f32; 3] {
        let (m, f, near) = (splat.mean, camera.focal, 1 / splat.mean.z);
        let j = [[f.x * near, 0, -f.x * m.x * near * near], [0, f.y * near, -f.y * m.y * near * near]];
        let a = (j * camera.w) * (rotation(Vec4::from_array(splat.q)) * diagonal(splat.scale));
        let sigma = a * transpose(a);
        [sigma[(0, 0)], sigma[(0, 1)], sigma[(1, 1)]]
    }

    /// The same, with a slice for each number.
    #[kernel(batch(i, j, k, w, sx, sy, sz, x, y, z, xx, xy, yy))]
    #[allow(clippy::too_many_arguments, dead_code, reason = "only the batch is called")]
    pub fn planar(
        i: f32,
        j: f32,
        k: f32,
        w: f32,
        sx: f32,
        sy: f32,
        sz: f32,
        x: f32,
        y: f32,
        z: f32,
        camera: &Camera,
        xx: &mut f32,
        xy: &mut f32,
        yy: &mut f32,
    ) {
        [*xx, *xy, *yy] =
            covariance(&Splat { q: [i, j, k, w], scale: Vec3::new(sx, sy, sz), mean: Vec3::new(x, y, z) }, camera);
    }

    #[derive(Clone, Copy)]
    pub struct Body {
        pub q: [f32; 4],
        pub inverse_moments: Vec3,
        pub momentum: Vec3,
    }

    /// A rigid body's orientation after a step.
    #[kernel(batch(body))]
    pub fn turned(body: &Body, dt: f32) -> Vec4 {
        let q = Vec4::from_array(body.q);
        let spin = rotation(q) * body.inverse_moments.component_mul(transpose(rotation(q)) * body.momentum);
        normalize(q + dt / 2 * concat(q.w * spin + cross(spin, q.xyz()), -dot(spin, q.xyz())))
    }

    #[derive(Clone, Copy)]
    pub struct Track {
        pub position: Vector3<f64>,
        pub covariance: Matrix3<f64>,
    }

    /// A detection's Mahalanobis distance from a track, if it is inside the gate.
    #[kernel(batch(track))]
    pub fn gated(track: &Track, h: &Matrix3<f64>, r: &Matrix3<f64>, z: Vector3<f64>) -> Option<f64> {
        let (s, miss) = (symmetric(h * track.covariance * transpose(h) + r), z - h * track.position);
        let squared = dot(miss, solve(s, miss));
        if squared < 1000 { Some(squared.sqrt()) } else { None }
    }

    #[derive(Clone, Copy)]
    pub struct Triangle(pub [Vec3; 3]);

    /// The distance along a ray and the place in the triangle, by Möller and Trumbore's method.
    #[kernel(batch(triangle))]
    pub fn hit(triangle: &Triangle, origin: Vec3, direction: Vec3) -> Option<Vec3> {
        let [a, b, c] = triangle.0;
        let (p, q) = (cross(direction, c - a), cross(origin - a, b - a));
        let scale = 1 / dot(b - a, p);
        let (u, v) = (dot(origin - a, p) * scale, dot(direction, q) * scale);
        if u >= 0 && v >= 0 && u + v <= 1 { Some(Vec3::new(dot(c - a, q) * scale, u, v)) } else { None }
    }
}

/// The kernels cannot see into it, and use a part of it.
#[derive(Clone, Copy)]
struct Particle {
    position: Vec3,
    _colour: [u8; 4],
    velocity: Vec3,
    mass: f32,
    charge: f32,
}

#[matgen::kernel(batch(particle))]
fn energy(particle: &Particle, field: f32) -> f32 {
    let (p, v) = (particle, [particle.velocity.x, particle.velocity.y, particle.velocity.z]);
    0.5 * p.mass * dot(v, v) + 9.8 * p.mass * p.position.y + field * p.charge * p.position.x
}

#[matgen::kernel(batch(particle))]
fn force(particle: &Particle, field: Vec3) -> Vec3 {
    let (position, velocity): (Vec3, Vec3) = (particle.position, particle.velocity);
    particle.charge * velocity.cross(field) - position * (particle.mass / position.length().powi(2))
}

/// glam's side, in both its plain and its padded types.
macro_rules! plain {
    ($module:ident, $Mat3:ident, $Vec3:ident) => {
        #[allow(clippy::useless_conversion, reason = "the padded types need it")]
        mod $module {
            use super::*;

            #[inline(always)]
            pub fn covariance(&Splat { q, scale, mean: m }: &Splat, transposed: &$Mat3, f: Vec2) -> [f32; 3] {
                let (r, near) = ($Mat3::from_quat(Quat::from_array(q)), 1.0 / m.z);
                let row = |axis: $Vec3, f: f32, m: f32| {
                    r.transpose_mul_vec3(((axis - transposed.z_axis * (m * near)) * (f * near)).into()) * scale
                };
                let (a, b) = (row(transposed.x_axis, f.x, m.x), row(transposed.y_axis, f.y, m.y));
                [a.dot(a), a.dot(b), b.dot(b)]
            }

            #[inline(always)]
            pub fn turned(body: &Body, dt: f32) -> Vec4 {
                let (q, moments) = (Quat::from_array(body.q), $Vec3::from(body.inverse_moments));
                let spin = q * (moments * (q.conjugate() * $Vec3::from(body.momentum)));
                (Vec4::from(q) + dt / 2.0 * Vec4::from(Quat::from_vec4(spin.extend(0.0)) * q)).normalize()
            }

            #[inline(always)]
            pub fn hit(triangle: &Triangle, origin: $Vec3, direction: $Vec3) -> Option<Vec3> {
                let [a, b, c] = triangle.0.map($Vec3::from);
                let p = direction.cross(c - a);
                let scale = 1.0 / (b - a).dot(p);
                let u = (origin - a).dot(p) * scale;
                if !(0.0..=1.0).contains(&u) {
                    return None;
                }
                let q = (origin - a).cross(b - a);
                let v = direction.dot(q) * scale;
                (v >= 0.0 && u + v <= 1.0).then(|| Vec3::new((c - a).dot(q) * scale, u, v))
            }
        }
    };
}

plain!(scalar, Mat3, Vec3);
plain!(padded, Mat3A, Vec3A);

pub fn rows(report: &mut Report) {
    let numbers = inputs::random::<4>(1, COUNT);
    let vectors = convert(&numbers, |m| m.map(|column| Vec4::from_array(column.map(|entry| entry as f32))));
    let splats = convert(&vectors, |[q, s, m, _]| Splat {
        q: q.normalize().into(),
        scale: s.truncate(),
        mean: m.truncate() + 3.0,
    });
    let bodies = convert(&splats, |it| Body { q: it.q, inverse_moments: it.mean, momentum: it.scale });
    let triangles = convert(&vectors, |[a, b, c, _]| Triangle([a, b, c].map(Vec4::truncate)));
    let tracks = convert(&inputs::random::<3>(1, COUNT), |m| Track {
        position: m[0].into(),
        covariance: Matrix3::from(m) * Matrix3::from(m).transpose(),
    });

    let camera = black_box(Camera { w: Mat3::from_axis_angle(Vec3::ONE.normalize(), 0.3), focal: Vec2::new(2.0, 3.0) });
    let (transposed, dt) = (camera.w.transpose(), black_box(0.01));
    let (h, r, z) = black_box((Matrix3::from(inputs::random::<3>(2, 1)[0]), Matrix3::identity(), Vector3::x()));
    let (origin, direction) = black_box((Vec3::new(0.0, 0.1, -2.0), Vec3::new(0.05, 0.0, 1.0)));
    let particles = convert(&splats, |it| Particle {
        position: it.mean,
        _colour: [0; 4],
        velocity: it.scale,
        mass: it.q[0],
        charge: it.q[1],
    });
    let planes: [[f32; COUNT]; 13] = array::from_fn(|plane| {
        array::from_fn(|item| {
            let Splat { q, scale, mean } = splats[item];
            [&q[..], &scale.to_array(), &mean.to_array(), &[0.0; 3]].concat()[plane]
        })
    });
    at_each_level(|level| {
        let mut add = |row| report.add_to(Table::Batches, row);
        add(Row::new(format!("splat on slices of scalars batch, {level}"))
            .with_stored(
                "matgen",
                (planes, camera),
                |([i, j, k, w, sx, sy, sz, x, y, z, xx, xy, yy], camera)| {
                    formulas::planar_batch(i, j, k, w, sx, sy, sz, x, y, z, camera, xx, xy, yy)
                },
                |(planes, _), item| [10, 11, 12].map(|plane| planes[plane][item]),
            )
            .with_loop("structs", &splats, move |input, output, _| formulas::covariance_batch(input, &camera, output))
            .with("glam", &splats, move |it| scalar::covariance(it, &transposed, camera.focal))
            .with("glam", &splats, move |it| padded::covariance(it, &transposed.into(), camera.focal)));
        add(Row::new(format!("energy of an opaque struct batch, {level}"))
            .with_loop("matgen", &particles, move |input, output, _| energy_batch(input, dt, output))
            .with("own loop", &particles, move |it| energy(it, dt)));
        add(Row::new(format!("force on an opaque struct batch, {level}"))
            .with_loop("matgen", &particles, move |input, output, _| force_batch(input, origin, output))
            .with("own loop", &particles, move |it| force(it, origin)));
        add(Row::new(format!("splat's covariance batch, {level}"))
            .with_loop("matgen", &splats, move |input, output, _| formulas::covariance_batch(input, &camera, output))
            .with("own loop", &splats, move |it| formulas::covariance(it, &camera))
            .with("glam", &splats, move |it| scalar::covariance(it, &transposed, camera.focal))
            .with("glam", &splats, move |it| padded::covariance(it, &transposed.into(), camera.focal)));
        add(Row::new(format!("rigid body's step batch, {level}"))
            .with_loop("matgen", &bodies, move |input, output, _| formulas::turned_batch(input, dt, output))
            .with("own loop", &bodies, move |it| formulas::turned(it, dt))
            .with("glam", &bodies, move |it| scalar::turned(it, dt))
            .with("glam", &bodies, move |it| padded::turned(it, dt)));
        add(Row::new(format!("f64 tracking gate batch, {level}"))
            .with_loop("matgen", &tracks, move |input, output, _| formulas::gated_batch(input, &h, &r, z, output))
            .with("own loop", &tracks, move |it| formulas::gated(it, &h, &r, z))
            .with("nalgebra", &tracks, move |it| {
                let (s, miss) = (h * it.covariance * h.transpose() + r, z - h * it.position);
                let squared = miss.dot(&(s.try_inverse()? * miss));
                (squared < 1000.0).then(|| squared.sqrt())
            }));
        add(Row::new(format!("ray and triangle batch, {level}"))
            .with_misses()
            .with_loop("matgen", &triangles, move |input, output, _| {
                formulas::hit_batch(input, origin, direction, output)
            })
            .with("own loop", &triangles, move |it| formulas::hit(it, origin, direction))
            .with("glam", &triangles, move |it| scalar::hit(it, origin, direction))
            .with("glam", &triangles, move |it| padded::hit(it, origin.into(), direction.into())));
    });
}
