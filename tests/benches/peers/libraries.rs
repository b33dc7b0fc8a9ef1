//! The rows for the options `glam` and `nalgebra`: the code that a user writes anyway, beside the best that the library does.

use crate::harness::{COUNT, Row};
use crate::inputs::{self, convert};
use crate::probe::Probe;
use crate::report::{Report, Table};
use glam::{Quat, Vec3, Vec3A, Vec4};
use matgen::__private::at_each_level;
use nalgebra::{Isometry3, Matrix2x3, Matrix2x6, Point2, Point3, Scalar, Vector2, Vector3};
use std::hint::black_box;

type Linearised<T> = (Vector2<T>, Matrix2x6<T>, Matrix2x3<T>);

containers! {
    [] (Quat, Vec3): (Quat::IDENTITY, Vec3::ZERO), |it| [&it.0.to_array()[..], &it.1.to_array()].concat(), [it.0.w];
    [] (Quat, Vec3A): (Quat::IDENTITY, Vec3A::ZERO), |it| [&it.0.to_array()[..], &it.1.to_array()].concat(), [it.0.w];
    [T: Probe + Scalar] Linearised<T>: (Probe::blank(), Probe::blank(), Probe::blank()),
        |it| [it.0.as_slice(), it.1.as_slice(), it.2.as_slice()].concat(), [it.1];
}

/// The same tokens are the kernel, and glam's side in its plain and its padded vectors.
macro_rules! rigid_body {
    ($(#[$outer:meta])? $module:ident, $Vec3:ident, $(#[$inner:meta])+) => {
        $(#[$outer])?
        #[allow(clippy::useless_conversion, reason = "the padded vectors need it")]
        mod $module {
            use super::*;

            #[derive(Clone, Copy)]
            pub struct Body {
                pub rotation: Quat,
                pub spin: $Vec3,
                pub moments: $Vec3,
            }

            $(#[$inner])+
            pub fn step(body: &Body, dt: f32) -> (Quat, $Vec3) {
                let own = body.rotation.inverse() * body.spin;
                let gyroscopic = own.cross(body.moments * own) / body.moments;
                let spin = body.spin - body.rotation * gyroscopic * dt;
                ((Quat::from_scaled_axis((spin * dt).into()) * body.rotation).normalize(), spin)
            }
        }
    };
}

rigid_body!(#[matgen::kernel(glam)] ours, Vec3, #[kernel(batch(body))] #[inline(always)]);
rigid_body!(plain, Vec3, #[inline(always)]);
rigid_body!(padded, Vec3A, #[inline(always)]);

fn rigid_body(report: &mut Report) {
    let vectors =
        convert(&inputs::random::<4>(1, COUNT), |m| m.map(|column| Vec4::from_array(column.map(|entry| entry as f32))));
    let bodies = convert(&vectors, |[q, spin, moments, _]| ours::Body {
        rotation: Quat::from_vec4(q).normalize(),
        spin: spin.truncate() * 10.0,
        moments: moments.truncate() + 2.0,
    });
    let plain = convert(&bodies, |it| plain::Body { rotation: it.rotation, spin: it.spin, moments: it.moments });
    let padded =
        convert(&bodies, |it| padded::Body { rotation: it.rotation, spin: it.spin.into(), moments: it.moments.into() });
    let dt = black_box(1.0 / 60.0);
    let with_peers = |row: Row| {
        row.with(
            "glam",
            &plain,
            #[inline(always)]
            move |it| plain::step(it, dt),
        )
        .with(
            "glam",
            &padded,
            #[inline(always)]
            move |it| padded::step(it, dt),
        )
    };
    let single = Row::new("gyroscopic step").with(
        "matgen",
        &bodies,
        #[inline(always)]
        move |it| ours::step(it, dt),
    );
    report.add(with_peers(single));
    at_each_level(|level| {
        let batch = Row::new(format!("gyroscopic step batch, {level}"));
        report.add_to(
            Table::Batches,
            with_peers(batch.with_loop("matgen", &bodies, move |input, output, _| ours::step_batch(input, dt, output))),
        );
    });
}

macro_rules! reprojection {
    ($name:ident, $T:ident) => {
        fn $name(report: &mut Report) {
            #[matgen::kernel(nalgebra)]
            mod ours {
                use super::*;

                #[derive(Clone, Copy)]
                pub struct Sighting {
                    pub pose: Isometry3<$T>,
                    pub point: Point3<$T>,
                    pub pixel: Point2<$T>,
                }

                /// The residual, and its Jacobians in a small change of pose and in the point.
                #[kernel(batch(seen))]
                #[inline(always)]
                pub fn linearise(seen: &Sighting, focal: Vector2<$T>) -> (Vector2<$T>, Matrix2x6<$T>, Matrix2x3<$T>) {
                    let residual = |shift, turn, point| {
                        let p = Isometry3::new(shift, turn) * (seen.pose * point);
                        focal.component_mul(&p.coords.xy()) * (1.0 / p.z) - seen.pixel.coords
                    };
                    let zero = Vector3::zeros();
                    let in_pose = jacobian(|shift, turn| residual(shift, turn, seen.point), (zero, zero));
                    (
                        residual(zero, zero, seen.point),
                        in_pose,
                        jacobian(|point| residual(zero, zero, point), seen.point),
                    )
                }
            }

            /// As it is derived on paper, with the zeros left out and one division.
            #[inline(always)]
            fn by_hand(seen: &ours::Sighting, focal: Vector2<$T>) -> Linearised<$T> {
                let rotation = seen.pose.rotation.to_rotation_matrix().into_inner();
                let p = rotation * seen.point.coords + seen.pose.translation.vector;
                let (near, (fx, fy)) = (1.0 / p.z, (focal.x, focal.y));
                let (x, y) = (p.x * near, p.y * near);
                let (a, b, u, v) = (fx * near, fy * near, fx * x, fy * y);
                let in_pose = Matrix2x6::new(
                    a,
                    0.0,
                    -a * x,
                    -u * y,
                    fx + u * x,
                    -fx * y,
                    0.0,
                    b,
                    -b * y,
                    -fy - v * y,
                    v * x,
                    fy * x,
                );
                let rows = [(rotation.row(0) - rotation.row(2) * x) * a, (rotation.row(1) - rotation.row(2) * y) * b];
                (Vector2::new(u, v) - seen.pixel.coords, in_pose, Matrix2x3::from_rows(&rows))
            }

            let sightings = convert(&inputs::random::<3>(1, COUNT), |m| {
                let [turn, shift, point] = m.map(|row| Vector3::from(row.map(|entry| entry as $T)));
                ours::Sighting {
                    pose: Isometry3::new(shift + Vector3::z() * 8.0, turn),
                    point: point.into(),
                    pixel: shift.xy().into(),
                }
            });
            let (focal, name) =
                (black_box(Vector2::new(500.0, 520.0)), concat!(stringify!($T), " residual with both Jacobians"));
            let with_peer = |row: Row| {
                row.with(
                    "nalgebra",
                    &sightings,
                    #[inline(always)]
                    move |it| by_hand(it, focal),
                )
            };
            let single = Row::new(name).with(
                "matgen",
                &sightings,
                #[inline(always)]
                move |it| ours::linearise(it, focal),
            );
            report.add(with_peer(single));
            at_each_level(|level| {
                let run = move |input: &[_], output: &mut [_], _| ours::linearise_batch(input, focal, output);
                report.add_to(
                    Table::Batches,
                    with_peer(Row::new(format!("{name} batch, {level}")).with_loop("matgen", &sightings, run)),
                );
            });
        }
    };
}

reprojection!(single_reprojection, f32);
reprojection!(double_reprojection, f64);

pub fn rows(report: &mut Report) {
    rigid_body(report);
    single_reprojection(report);
    double_reprojection(report);
}
