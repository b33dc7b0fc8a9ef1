//! The rows for cameras, models and slices of the 4x4 types.

use crate::harness::{COUNT, Row};
use crate::inputs::{self, convert, pair};
use crate::probe::Probe;
use crate::report::{Report, Table};
use std::hint::black_box;

impl Probe for bool {
    fn blank() -> Self {
        false
    }

    fn entries(&self) -> matgen_tests::agreement::Entries {
        Some(vec![f64::from(*self)])
    }

    fn awaited_bits(&self) -> usize {
        usize::from(*self)
    }
}

macro_rules! rows {
    ($function:ident, $M:ident, $Vec3:ident, $Quat:ident, $T:ident, $camera:ident, $as_other:ident) => {
        containers! {
            [] ([$T; 3], [$T; 4], [$T; 3]): Default::default(), |it| [&it.0[..], &it.1, &it.2].concat(), [it.1];
            [] (glam::$Vec3, glam::$Quat, glam::$Vec3): Default::default(),
                |it| [&it.0.to_array()[..], &it.1.to_array(), &it.2.to_array()].concat(), [it.1.w];
        }

        pub fn $function(report: &mut Report) {
            use glam::$camera::rh::proj::{directx, opengl};
            use glam::{$M as Peer, $Quat as Quat, $Vec3 as Vec3};
            use matgen::$M as M;

            let name = |name: &str| Row::new(format!("`{}` {name}", stringify!($M)));
            let narrow =
                |seed| convert(&inputs::random::<4>(seed, COUNT), |m| m.map(|column| column.map(|entry| entry as $T)));
            let (columns, others) = (narrow(1), narrow(2));
            let vector = |[x, y, z, _]: [$T; 4]| Vec3::new(x, y, z);
            macro_rules! same_inputs {
                ($name:literal, $inputs:expr, |$it:pat_param| $ours:expr, $theirs:expr) => {
                    report.add_to(
                        Table::Frames,
                        name($name).with("matgen", &$inputs, |&$it| $ours).with("glam", &$inputs, |&$it| $theirs),
                    )
                };
            }
            macro_rules! on_matrices {
                ($name:literal, $columns:expr, |$m:ident, $other:pat_param| $ours:expr, $theirs:expr) => {{
                    let ours = pair(&convert(&$columns, M::from_cols), &convert(&others, M::from_cols));
                    let theirs = convert(&ours, |(a, b)| (Peer::from(a), Peer::from(b)));
                    let row = name($name).with("matgen", &ours, |($m, $other)| $ours).with(
                        "glam",
                        &theirs,
                        |($m, $other)| $theirs,
                    );
                    report.add_to(Table::Frames, row)
                }};
            }

            let views = convert(&columns, |m| [m[0], m[1], m[2]].map(vector));
            same_inputs!(
                "look_at",
                views,
                |[eye, target, up]| M::look_at(eye, target, up),
                glam::$camera::rh::view::look_at_mat4(eye, target, up)
            );
            let lenses = convert(&columns, |[[a, b, c, d], ..]| [1.2 + a / 2.0, 2.0 + b, 1.1 + c, 100.0 + d]);
            same_inputs!(
                "perspective",
                lenses,
                |[a, b, c, d]| M::perspective(a, b, c, d),
                directx::perspective(a, b, c, d)
            );
            same_inputs!(
                "perspective_gl",
                lenses,
                |[a, b, c, d]| M::perspective_gl(a, b, c, d),
                opengl::perspective(a, b, c, d)
            );
            same_inputs!(
                "perspective_infinite_reverse",
                lenses,
                |[a, b, c, _]| M::perspective_infinite_reverse(a, b, c),
                directx::perspective_infinite_reverse(a, b, c)
            );
            let boxes = convert(&columns, |[low, high, ..]| {
                [low[0], high[0] + 3.0, low[1], high[1] + 3.0, low[2], high[2] + 3.0]
            });
            same_inputs!(
                "orthographic",
                boxes,
                |[a, b, c, d, e, f]| M::orthographic(a, b, c, d, e, f),
                directx::orthographic(a, b, c, d, e, f)
            );
            same_inputs!(
                "orthographic_gl",
                boxes,
                |[a, b, c, d, e, f]| M::orthographic_gl(a, b, c, d, e, f),
                opengl::orthographic(a, b, c, d, e, f)
            );
            let angles = convert(&columns, |m| m[0][0] * 3.0);
            same_inputs!("from_rotation_x", angles, |angle| M::from_rotation_x(angle), Peer::from_rotation_x(angle));
            same_inputs!("from_rotation_y", angles, |angle| M::from_rotation_y(angle), Peer::from_rotation_y(angle));
            same_inputs!("from_rotation_z", angles, |angle| M::from_rotation_z(angle), Peer::from_rotation_z(angle));
            let parts = convert(&columns, |m| (vector(m[0]) + 1.5, Quat::from_array(m[1]).normalize(), vector(m[2])));
            same_inputs!("from_quat", convert(&parts, |it| it.1), |q| M::from_quat(q), Peer::from_quat(q));
            same_inputs!(
                "from_scale_rotation_translation",
                parts,
                |(s, q, t)| M::from_scale_rotation_translation(s, q, t),
                Peer::from_scale_rotation_translation(s, q, t)
            );
            let models = convert(&parts, |(s, q, t)| Peer::from_scale_rotation_translation(s, q, t).to_cols_array_2d());
            on_matrices!(
                "to_scale_rotation_translation",
                models,
                |m, _| m.to_scale_rotation_translation(),
                m.to_scale_rotation_translation()
            );
            let seen = pair(&convert(&columns, M::from_cols), &convert(&others, |m| vector(m[0])));
            let row = name("try_project_point").with("matgen", &seen, |(m, point)| m.try_project_point(*point));
            report.add_to(
                Table::Frames,
                row.with("glam", &convert(&seen, |(m, point)| (Peer::from(m), point)), |(m, point)| {
                    Some(m.project_point3(*point)).filter(|image| image.is_finite())
                }),
            );
            let mut spoiled = columns.clone();
            spoiled.iter_mut().step_by(64).for_each(|m| m[1][2] = $T::NAN);
            on_matrices!("is_finite", spoiled, |m, _| m.is_finite(), m.is_finite());
            on_matrices!("row", columns, |m, _| m.row(2), m.row(2));
            on_matrices!("trace", columns, |m, _| m.trace(), m.diagonal().element_sum());
            on_matrices!("to_cols_array", columns, |m, _| m.to_cols_array(), m.to_cols_array());
            on_matrices!("to the other precision", columns, |m, _| m.$as_other(), m.$as_other());
            on_matrices!("negation", columns, |m, _| -m, -m);
            on_matrices!("over a scalar", columns, |m, other| m / other[(0, 0)], m / other.x_axis.x);
            on_matrices!(
                "sum of three",
                columns,
                |m, other| [m, other, m].into_iter().sum::<M>(),
                [m, other, m].into_iter().sum::<Peer>()
            );

            let (ours, theirs) = (convert(&columns, M::from_cols), convert(&columns, |m| Peer::from_cols_array_2d(&m)));
            let (right, their_right) =
                (convert(&others, M::from_cols), convert(&others, |m| Peer::from_cols_array_2d(&m)));
            let (m, peer, points) = (ours[0], theirs[0], convert(&others, |m| vector(m[0])));
            let rows = [
                name("transform_point_batch")
                    .with_loop("matgen", &points, move |input, output, _| {
                        black_box(&m).transform_point_batch(input, output)
                    })
                    .with_loop("glam", &points, move |input, output: &mut [Vec3], _| {
                        let m = black_box(peer);
                        input.iter().zip(output).for_each(|(point, moved)| *moved = m.transform_point3(*point));
                    }),
                name("mul_each")
                    .with_loop("matgen", &right, move |input, output, _| black_box(&m).mul_each(input, output))
                    .with_loop("glam", &their_right, move |input, output: &mut [Peer], _| {
                        let m = black_box(peer);
                        input.iter().zip(output).for_each(|(right, product)| *product = m * right);
                    }),
                name("mul_batch")
                    .with_loop("matgen", &ours, move |input, output, _| M::mul_batch(input, &right, output))
                    .with_loop("glam", &theirs, move |input, output: &mut [Peer], _| {
                        input
                            .iter()
                            .zip(&their_right)
                            .zip(output)
                            .for_each(|((left, right), product)| *product = left * right);
                    }),
            ];
            rows.into_iter().for_each(|row| report.add_to(Table::Frames, row));
        }
    };
}

rows!(single_precision, Mat4, Vec3, Quat, f32, camera, as_dmat4);
rows!(double_precision, DMat4, DVec3, DQuat, f64, dcamera, as_mat4);
