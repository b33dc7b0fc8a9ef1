//! Each version of glam and nalgebra, of which matgen knows nothing.

macro_rules! with_glam {
    ($($name:ident: $glam:ident),+) => {$(
        #[test]
        fn $name() {
            use $glam::{DMat2, DVec2, IVec3, Mat3, Mat3A, Mat4, Vec3, Vec3A, Vec4};

            #[matgen::kernel]
            fn three(a: Mat3, b: &Mat3A, v: Vec3, w: &mut Vec3A) -> (Mat3, Vec3) {
                *w = b * *w;
                (a * b, a * v + a.x_axis + a.row(1) + a.col(2))
            }

            #[matgen::kernel]
            fn four(m: Mat4, v: Vec4) -> (Vec4, f32) {
                (m * v, m.w_axis.x)
            }

            #[matgen::kernel]
            fn two(m: DMat2, v: DVec2) -> DVec2 {
                m.inverse() * v / v.length()
            }

            #[matgen::kernel]
            fn volume(a: IVec3, b: IVec3, c: IVec3) -> i32 {
                det([a, b, c])
            }

            let a = Mat3::from_cols_array(&[1.0, 2.0, 3.0, 5.0, 7.0, 11.0, 13.0, 17.0, 19.0]);
            let (b, v, mut w) = (a * a - a.transpose(), Vec3::new(1.0, -2.0, 4.0), Vec3A::new(3.0, 1.0, -1.0));
            let expected = Mat3A::from(b) * w;
            assert_eq!(three(a, &b.into(), v, &mut w), (a * b, a * v + a.x_axis + a.row(1) + a.col(2)));
            assert_eq!(w, expected);
            let m = Mat4::from_translation(v) * Mat4::from_mat3(a);
            assert_eq!(four(m, v.extend(2.0)), (m * v.extend(2.0), m.w_axis.x));
            let (m, v) = (DMat2::from_cols_array(&[1.0, 2.0, 3.0, 4.0]), DVec2::new(0.0, 4.0));
            assert_eq!(two(m, v), m.inverse() * v / v.length());
            let (a, b, c) = (IVec3::new(1, 2, 3), IVec3::new(5, 7, 11), IVec3::new(13, 17, 19));
            assert_eq!(volume(a, b, c), a.dot(b.cross(c)));
        }
    )+};
}

with_glam!(glam_0_30: glam_030, glam_0_33: glam_033, glam_0_34: glam);

macro_rules! with_nalgebra {
    ($($name:ident: $nalgebra:ident),+) => {$(
        #[test]
        fn $name() {
            use $nalgebra::{Matrix2, Matrix2x3, Matrix3, RowVector3, SMatrix, SVector, Vector2};

            #[matgen::kernel]
            fn project(j: &Matrix2x3<f64>, m: &mut Matrix3<f64>, v: SVector<f64, 3>) -> (Matrix2<f64>, Vector2<f64>) {
                m[(0, 1)] += v.z;
                (j * *m * j.transpose(), j * v)
            }

            #[matgen::kernel]
            fn outer(a: Vector2<f32>, b: RowVector3<f32>) -> SMatrix<f32, 2, 3> {
                a * b
            }

            let (j, v) = (Matrix2x3::new(1.0, 2.0, 3.0, 5.0, 7.0, 11.0), SVector::from([1.0, -2.0, 4.0]));
            let mut m = Matrix3::from_fn(|i, j| (i * i + 5 * j) as f64);
            let mut changed = m;
            changed.m12 += v.z;
            assert_eq!(project(&j, &mut m, v), (j * changed * j.transpose(), j * v));
            assert_eq!(m, changed);
            let (a, b) = (Vector2::new(1.0, 2.0), RowVector3::new(3.0, 5.0, 7.0));
            assert_eq!(outer(a, b), a * b);
        }
    )+};
}

with_nalgebra!(nalgebra_0_33: nalgebra_033, nalgebra_0_35: nalgebra);
