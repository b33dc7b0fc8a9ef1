//! The rows for `sum`: a pose's normal equations over 1,000 points.

use crate::harness::Row;
use crate::inputs::{self, convert};
use crate::probe::Probe;
use crate::report::{Report, Table};
use matgen::__private::at_each_level;
use nalgebra::{Isometry3, Matrix6, Matrix6x2, Point2, Point3, Scalar, Vector2, Vector3, Vector6};
use std::hint::black_box;

const POINTS: usize = 1000;

type Normal<T> = (Matrix6<T>, Vector6<T>);

containers! {
    [T: Probe + Scalar] Normal<T>: (Probe::blank(), Probe::blank()), |it| [it.0.as_slice(), it.1.as_slice()].concat(), [it.1];
}

macro_rules! normal_equations {
    ($name:ident, $T:ident) => {
        fn $name(report: &mut Report) {
            #[matgen::kernel(nalgebra)]
            mod ours {
                use super::*;

                #[derive(Clone, Copy)]
                pub struct Sighting {
                    pub point: Point3<$T>,
                    pub pixel: Point2<$T>,
                }

                #[kernel(sum(seen))]
                #[inline(always)]
                pub fn normal(pose: &Isometry3<$T>, focal: Vector2<$T>, seen: &Sighting) -> (Matrix6<$T>, Vector6<$T>) {
                    let residual = |shift, turn| {
                        let p = Isometry3::new(shift, turn) * (pose * seen.point);
                        focal.component_mul(&p.coords.xy()) * (1.0 / p.z) - seen.pixel.coords
                    };
                    let zero = Vector3::zeros();
                    let j = jacobian(residual, (zero, zero));
                    (j.transpose() * j, j.transpose() * residual(zero, zero))
                }
            }

            /// The Jacobian as it is derived on paper. `add` takes it and the residual.
            #[inline(always)]
            fn by_hand(
                (pose, focal): (Isometry3<$T>, Vector2<$T>),
                all: &[ours::Sighting],
                add: impl Fn(&mut Normal<$T>, [Vector6<$T>; 2], Vector2<$T>),
            ) -> Normal<$T> {
                let (rotation, mut total) = (pose.rotation.to_rotation_matrix(), Normal::default());
                for seen in all {
                    let p = rotation * seen.point.coords + pose.translation.vector;
                    let (near, (fx, fy)) = (1.0 / p.z, (focal.x, focal.y));
                    let (x, y) = (p.x * near, p.y * near);
                    let (a, b, u, v) = (fx * near, fy * near, fx * x, fy * y);
                    let rows =
                        [[a, 0.0, -a * x, -u * y, fx + u * x, -fx * y], [0.0, b, -b * y, -fy - v * y, v * x, fy * x]];
                    add(&mut total, rows.map(Vector6::from), Vector2::new(u, v) - seen.pixel.coords);
                }
                total.0.fill_lower_triangle_with_upper_triangle();
                total
            }

            let all = convert(&inputs::random::<3>(1, POINTS), |m| {
                let [point, pixel, _] = m.map(|row| Vector3::from(row.map(|entry| entry as $T)));
                ours::Sighting { point: (point + Vector3::repeat(1.0)).into(), pixel: pixel.xy().into() }
            });
            let camera @ (pose, focal) = black_box((
                Isometry3::new(Vector3::new(0.5, 0.3, 8.0), Vector3::new(0.3, -0.4, 0.2)),
                Vector2::new(500.0, 520.0),
            ));
            at_each_level(|level| {
                let row = Row::new(format!("{} normal equations, {level}", stringify!($T)))
                    .with_total("matgen", &all, move |all| ours::normal_sum(&pose, focal, all))
                    .with_total("own loop", &all, move |all| {
                        let terms = all.iter().map(|seen| ours::normal(&pose, focal, seen));
                        terms.fold(Normal::default(), |total, term| (total.0 + term.0, total.1 + term.1))
                    })
                    .with_total("nalgebra", &all, move |all| {
                        by_hand(
                            camera,
                            all,
                            #[inline(always)]
                            |(h, g), rows, r| {
                                let jt = Matrix6x2::from_columns(&rows);
                                *h += jt * jt.transpose();
                                *g += jt * r;
                            },
                        )
                    })
                    .with_total("nalgebra", &all, move |all| {
                        by_hand(
                            camera,
                            all,
                            #[inline(always)]
                            |(h, g), [u, v], r| {
                                h.ger(1.0, &u, &u, 1.0);
                                h.ger(1.0, &v, &v, 1.0);
                                *g += u * r.x + v * r.y;
                            },
                        )
                    })
                    .with_total("nalgebra", &all, move |all| {
                        by_hand(
                            camera,
                            all,
                            #[inline(always)]
                            |(h, g), [u, v], r| {
                                for column in 0..6 {
                                    for row in 0..=column {
                                        h[(row, column)] += u[row] * u[column] + v[row] * v[column];
                                    }
                                }
                                *g += u * r.x + v * r.y;
                            },
                        )
                    })
                    .with_total("nalgebra", &all, move |all| {
                        by_hand(
                            camera,
                            all,
                            #[inline(always)]
                            |(h, g), [u, v], r| {
                                for column in 0..6 {
                                    let mut sums = h.column_mut(column);
                                    sums += u * u[column] + v * v[column];
                                }
                                *g += u * r.x + v * r.y;
                            },
                        )
                    });
                report.add_to(Table::Batches, row);
            });
        }
    };
}

normal_equations!(single_precision, f32);
normal_equations!(double_precision, f64);

pub fn rows(report: &mut Report) {
    single_precision(report);
    double_precision(report);
}
