//! The cameras, models, slices, operators and conversions of `Mat4` and `DMat4`.

use crate::assert_close;
use core::cmp::Ordering;

macro_rules! tests {
    ($module:ident, $M:ident, $T:ident, $Vec3:ident, $Quat:ident) => {
        mod $module {
            use super::*;
            use core::$T::consts::{FRAC_1_SQRT_2, FRAC_PI_2};
            use glam::{$Quat as Quat, $Vec3 as Vec3};
            use matgen::$M as M;

            const FLAT: [$T; 16] = [2.0, 1.0, 0.0, 3.0, 1.0, 4.0, 2.0, 0.0, 5.0, 0.0, 3.0, 1.0, 7.0, 6.0, 1.0, 2.0];
            const A: M = M::from_cols_array(&FLAT);

            #[test]
            fn entries() {
                const READ: ([$T; 16], [$T; 4], $T) = (A.to_cols_array(), A.col(1), A.trace());
                assert_eq!(READ, (FLAT, [1.0, 4.0, 2.0, 0.0], 11.0));
                assert_eq!(A.row(1), [1.0, 4.0, 0.0, 6.0]);
                let mut m = A;
                assert_eq!(m.as_ref(), &FLAT);
                m.as_mut()[13] = $T::INFINITY;
                assert_eq!(m[(1, 3)], $T::INFINITY);
                assert!(A.is_finite() && !m.is_finite());
                assert_eq!(A.as_ref().len(), 16);
                assert!(std::panic::catch_unwind(|| A.row(4)).is_err());
                assert!(std::panic::catch_unwind(|| A.col(4)).is_err());
            }

            #[test]
            fn signs() {
                let signs = [M::IDENTITY, M::ZERO, M::from_scale([-1e-30, 1e-30, 1e-30]), M::IDENTITY * $T::NAN];
                let expected = [Some(Ordering::Greater), Some(Ordering::Equal), Some(Ordering::Less), None];
                assert_eq!(signs.map(|m| m.determinant_sign()), expected);
            }

            #[test]
            fn cameras() {
                let view = M::look_at(Vec3::new(4.0, 0.0, 0.0), [0.0; 3], (0.0, 3.0, 0.0));
                assert_close(view, [[0, 0, -1, 0], [0, 1, 0, 0], [1, 0, 0, -4], [0, 0, 0, 1]]);
                assert!(!M::look_at([1.0; 3], [1.0; 3], Vec3::Y).is_finite());

                let frustum = |a: f64, b: f64| {
                    [[0.5, 0.0, 0.0, 0.0], [0.0, 1.0, 0.0, 0.0], [0.0, 0.0, a, b], [0.0, 0.0, -1.0, 0.0]]
                };
                assert_close(M::perspective(FRAC_PI_2, 2.0, 1.0, 5.0), frustum(-1.25, -1.25));
                assert_close(M::perspective(FRAC_PI_2, 2.0, 5.0, 1.0), frustum(0.25, 1.25));
                assert_close(M::perspective_gl(FRAC_PI_2, 2.0, 1.0, 5.0), frustum(-1.5, -2.5));
                assert_close(M::perspective_infinite_reverse(FRAC_PI_2, 2.0, 0.5), frustum(0.0, 0.5));
                assert!(!M::perspective(1.0, 1.0, 2.0, 2.0).is_finite());

                let corners = |m: M| [m.transform_point([0.0, 4.0, -1.0]), m.transform_point([8.0, 0.0, -3.0])];
                assert_close(corners(M::orthographic(0.0, 8.0, 0.0, 4.0, 1.0, 3.0)), [[-1, 1, 0], [1, -1, 1]]);
                assert_close(corners(M::orthographic_gl(0.0, 8.0, 0.0, 4.0, 1.0, 3.0)), [[-1, 1, -1], [1, -1, 1]]);

                let camera = M::perspective(FRAC_PI_2, 2.0, 1.0, 5.0);
                assert_close(camera.try_project_point(Vec3::new(10.0, 5.0, -5.0)), Some([1, 1, 1]));
                assert_eq!(camera.try_project_point([1.0, 2.0, 0.0]), None);
            }

            #[test]
            fn models() {
                let turns = [M::from_rotation_x, M::from_rotation_y, M::from_rotation_z];
                let turned = turns.map(|turn| turn(FRAC_PI_2).transform_vector([1.0, 2.0, 3.0]));
                assert_close(turned, [[1, -3, 2], [3, 2, -1], [-2, 1, 3]]);
                assert_close(M::from_quat([0.5; 4]).transform_vector([1.0, 2.0, 3.0]), [3, 1, 2]);
                assert_close(M::from_quat(Quat::from_rotation_y(0.5)), M::from_rotation_y(0.5));

                let quarter = [0.0, 0.0, FRAC_1_SQRT_2, FRAC_1_SQRT_2];
                let m = M::from_scale_rotation_translation(Vec3::new(-2.0, 3.0, 4.0), quarter, (5.0, 6.0, 7.0));
                assert_close(m.transform_point([1.0; 3]), [2, 4, 11]);
                let (scale, rotation, offset): ([$T; 3], [$T; 4], [$T; 3]) = m.to_scale_rotation_translation().unwrap();
                assert_close((scale, offset), ([-2, 3, 4], [5, 6, 7]));
                assert_close(rotation.map(|entry| entry * rotation[3].signum()), quarter);
                let others =
                    [m.rotate(Vec3::Z, 0.5), M::from_scale([1.0, 0.0, 1.0]), M::perspective(1.0, 1.0, 1.0, 2.0)];
                assert_eq!(others.map(|m| m.to_scale_rotation_translation()), [None; 3]);
            }

            #[test]
            fn slices() {
                let left: Vec<M> = (0..19).map(|k| A.translate([k as $T; 3])).collect();
                let right: Vec<M> = (0..19).map(|k| M::from_rotation_z(k as $T)).collect();
                let mut output = vec![M::ZERO; 19];
                M::mul_batch(&left, &right, &mut output);
                assert!((0..19).all(|k| output[k] == left[k] * right[k]));
                A.mul_each(&right, &mut output);
                assert!((0..19).all(|k| output[k] == A * right[k]));

                let (mut arrays, mut vectors) = ([[0.0; 3]; 19], [Vec3::ZERO; 19]);
                A.transform_point_batch(&[[1.0, 2.0, 3.0]; 19], &mut arrays);
                A.transform_point_batch::<Vec3>(&[Vec3::new(1.0, 2.0, 3.0); 19], &mut vectors);
                assert_close((arrays, vectors), [[26, 15, 14]; 38]);
                assert!(std::panic::catch_unwind(|| A.mul_each(&[A], &mut [])).is_err());
            }

            #[test]
            fn operators() {
                let (b, v, k): (M, [$T; 4], $T) = (M::from_rotation_x(1.0), [1.0, 2.0, 3.0, 4.0], 2.0);
                assert_close([&A + b, A + &b, &A + &b], [A + b; 3]);
                assert_close([&A - b, A - &b, &A - &b], [A - b; 3]);
                assert_close([&A * b, A * &b, &A * &b], [A * b; 3]);
                assert_close([&A * v, A * &v, &A * &v], [A * v; 3]);
                assert_close([&A * k, A * &k, &A * &k, &k * A, k * &A, &k * &A], [A + A; 6]);
                assert_close([A / k, &A / k, A / &k, &A / &k, A / 2.0], [A * 0.5; 5]);
                assert_close([-A, -&A], [M::ZERO - A; 2]);

                let mut m = A;
                m += b;
                m += &b;
                m *= b;
                m *= &b;
                m -= A;
                m -= &A;
                m *= k;
                m *= &k;
                m /= 8.0;
                m /= &k;
                assert_close(m, ((A + b + b) * b * b - A - A) * 0.25);

                assert_close([[A, b].iter().sum::<M>(), [A, b].into_iter().sum()], [A + b; 2]);
                assert_close([[A, b].iter().product::<M>(), [A, b].into_iter().product()], [A * b; 2]);
                assert_eq!(([A; 0].iter().sum(), [A; 0].iter().product()), (M::ZERO, M::IDENTITY));
            }

            #[test]
            fn formats() {
                let m = M::from_translation([-1250.0, 0.5, 3.0]);
                assert!(format!("{m:e}").contains("-1.25e3") && format!("{m:.1E}").contains("5.0E-1"));
                assert!(format!("{m:+}").contains("+0.5"));
            }

            #[test]
            fn an_older_glam() {
                let theirs: glam_033::$M = A.into();
                assert_eq!((theirs.to_cols_array(), M::from(theirs)), (FLAT, A));
            }

            #[test]
            fn a_csv_record() {
                let line = FLAT.map(|entry| entry.to_string()).join(",") + ",9.5,last";
                let mut reader = csv::ReaderBuilder::new().has_headers(false).from_reader(line.as_bytes());
                let record: (M, f32, String) = reader.deserialize().next().unwrap().unwrap();
                assert_eq!(record, (A, 9.5, "last".into()));
            }
        }
    };
}

tests!(single, Mat4, f32, Vec3, Quat);
tests!(double, DMat4, f64, DVec3, DQuat);

#[test]
fn precisions() {
    use matgen::{DMat4, Mat4};
    let single = DMat4::from_scale([0.1; 3]).as_mat4();
    assert_eq!(single, Mat4::from_scale([0.1; 3]));
    assert_eq!([single.as_dmat4(), single.into()], [DMat4::from_scale([0.1f32.into(); 3]); 2]);
}
