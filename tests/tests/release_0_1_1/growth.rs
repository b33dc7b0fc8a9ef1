//! Programs that a new name or a newly understood type could change the meaning of.

use crate::assert_close;
use matgen::{DMat4, Mat4, Matrix, kernel};

macro_rules! own_names {
    ($($name:ident)+) => {
        mod functions {$(
            #[test]
            fn $name() {
                use matgen::*;

                fn $name(x: f64) -> f64 {
                    x + 10.0
                }
                #[kernel]
                fn formula(x: f64, v: [f64; 2]) -> (f64, [f64; 2]) {
                    ($name(x) * $name(2.0), gradient(|v| $name(x) * dot(v, v), v))
                }
                assert_eq!(formula(-3.0, [1.0, 2.0]), (84.0, [14.0, 28.0]));
            }
        )+}

        mod functions_of_matrices {$(
            #[test]
            fn $name() {
                fn $name(m: [[f32; 2]; 2]) -> ([f32; 2], f32) {
                    (m[1], m[0][1])
                }
                #[matgen::kernel(batch)]
                fn formula(m: [[f32; 2]; 2]) -> [f32; 2] {
                    let (row, entry): ([f32; 2], f32) = $name(m + m);
                    row * entry
                }
                let (m, mut output) = ([[1.0, 2.0], [3.0, 4.0]], [[0.0; 2]]);
                formula_batch(&[m], &mut output);
                assert_eq!([formula(m), output[0]], [[24.0, 32.0]; 2]);
            }
        )+}

        mod functions_of_modules {$(
            #[matgen::kernel]
            mod $name {
                fn $name(v: [f64; 2]) -> f64 {
                    v[0] * v[1]
                }
                pub fn slopes(v: [f64; 2]) -> [f64; 2] {
                    gradient(|v| $name(v), v)
                }
            }

            #[test]
            fn $name() {
                assert_eq!($name::slopes([2.0, 3.0]), [3.0, 2.0]);
            }
        )+}

        mod methods {$(
            #[test]
            fn $name() {
                use super::*;

                trait Own: Sized {
                    fn $name(self) -> f32 {
                        7.0
                    }
                }
                #[derive(Clone, Copy, Matrix)]
                struct Plain([[f32; 3]; 3]);
                #[derive(Clone, Copy, Matrix)]
                #[matrix(positive_definite, exact_sign, simd, batch)]
                struct Definite([[f64; 2]; 2]);
                impl Own for f32 {}
                impl Own for f64 {}
                impl Own for &Mat4 {}
                impl Own for &DMat4 {}
                impl Own for &Plain {}
                impl Own for &Definite {}

                #[kernel]
                fn formula(x: f32, other: &Plain) -> f32 {
                    x.$name() * x + other.$name()
                }
                let (plain, definite) = (Plain([[0.0; 3]; 3]), Definite([[0.0; 2]; 2]));
                assert_eq!(formula(2.0, &plain), 21.0);
                let found = [1f64.$name(), Mat4::ZERO.$name(), DMat4::ZERO.$name(), plain.$name(), definite.$name()];
                assert_eq!(found, [7.0; 5]);
            }
        )+}
    };
}

own_names!(frozen svd polar symmetric_eigen sum sizes);

#[test]
fn a_method_on_a_known_type_may_be_ones_own() {
    trait Own: Sized {
        fn svd(self) -> f32 {
            1.0
        }
        fn polar(self) -> f32 {
            10.0
        }
        fn symmetric_eigen(self) -> f32 {
            100.0
        }
        fn frozen(self) -> f32 {
            1000.0
        }
    }
    impl Own for Mat4 {}
    impl Own for glam::Mat3 {}

    #[kernel]
    fn formula(a: Mat4, b: glam::Mat3) -> [f32; 2] {
        [a.svd() + a.polar() + a.symmetric_eigen() + a.frozen(), b.svd() + b.polar() + b.symmetric_eigen() + b.frozen()]
    }
    assert_eq!(formula(Mat4::ZERO, glam::Mat3::ZERO), [1111.0; 2]);
}

#[test]
fn the_derive_leaves_other_method_names_free() {
    macro_rules! own_methods {
        ($($name:ident)+) => {
            #[derive(Matrix)]
            #[matrix(batch, exact_sign)]
            struct Plain([[f64; 3]; 3]);
            #[derive(Matrix)]
            #[matrix(positive_definite, packed, simd)]
            struct Definite([f32; 3]);

            impl Plain { $(fn $name(&self) -> u8 { 1 })+ }
            impl Definite { $(fn $name(&self) -> u8 { 2 })+ }

            $(assert_eq!((Plain([[0.0; 3]; 3]).$name(), Definite([0.0; 3]).$name()), (1, 2));)+
        };
    }
    own_methods!(svd polar symmetric_eigen frozen sum determinant_sum inverse_sum conj to_columns from_columns);
}

#[test]
fn a_kernel_leaves_other_item_names_free() {
    #[kernel(batch)]
    fn square(x: f32) -> f32 {
        x * x
    }
    fn square_sum(items: &[f32]) -> u8 {
        1
    }
    #[kernel]
    mod inner {
        #[kernel(batch)]
        pub fn cube(x: f32) -> f32 {
            x * x * x
        }
        pub fn cube_sum(x: f32, y: f32) -> f32 {
            cube(x) + cube(y)
        }
    }
    assert_eq!((square(3.0), square_sum(&[]), inner::cube_sum(1.0, 2.0)), (9.0, 1, 9.0));
}

#[test]
fn paths_and_variables_may_have_the_names_of_options() {
    mod sum {
        pub fn of(a: f64, b: f64) -> f64 {
            a + b
        }
    }
    mod linear {
        pub fn svd(m: [[f64; 2]; 2]) -> f64 {
            m[0][1]
        }
        pub fn frozen(x: f64) -> f64 {
            -x
        }
    }
    const sizes: [f64; 2] = [2.0, 3.0];

    #[kernel(batch(glam, sum))]
    fn formula(glam: f64, sum: f64, m: [[f64; 2]; 2]) -> f64 {
        let (nalgebra, matgen) = (sum::of(glam, sum), linear::svd(m));
        let frozen = |x: f64| x * sizes[1];
        frozen(nalgebra) + linear::frozen(matgen)
    }
    let (m, mut output) = ([[0.0, 4.0], [0.0, 0.0]], [0.0]);
    formula_batch(&[1.0], &[2.0], m, &mut output);
    assert_eq!([formula(1.0, 2.0, m), output[0]], [5.0; 2]);
}

macro_rules! own_types {
    ($($test:ident: $Name:ident$(<$T:ty>)?),+) => {$(
        #[test]
        fn $test() {
            /// Nothing here is what a library means by it.
            #[derive(Clone, Copy)]
            struct $Name<T = f32> {
                w: T,
                x: T,
            }
            impl $Name {
                const IDENTITY: Self = Self { w: 5.0, x: 6.0 };
                fn new(w: f32, x: f32) -> Self {
                    Self { w: w + 1.0, x }
                }
                fn inverse(self) -> Self {
                    Self { w: self.x, x: self.w }
                }
                fn length(&self) -> f32 {
                    self.w - self.x
                }
                fn transform_point(&self, p: [f32; 2]) -> [f32; 2] {
                    [p[0] * self.w, p[1] * self.x]
                }
            }
            impl core::ops::Mul for $Name {
                type Output = Self;
                fn mul(self, other: Self) -> Self {
                    Self { w: self.w + other.w, x: self.x - other.x }
                }
            }

            #[kernel]
            fn formula(a: $Name$(<$T>)?, b: &$Name$(<$T>)?, p: [f32; 2]) -> ([f32; 2], f32, $Name$(<$T>)?) {
                let moved: [f32; 2] = a.inverse().transform_point(p);
                (moved * b.x, (a * *b).length() + <$Name>::IDENTITY.w, $Name::new(p[0], a.w))
            }
            let (moved, length, made) = formula($Name { w: 1.0, x: 2.0 }, &$Name { w: 3.0, x: 4.0 }, [10.0, 100.0]);
            assert_eq!((moved, length, made.w, made.x), ([80.0, 400.0], 11.0, 11.0, 1.0));
        }
    )+};
}

own_types!(quat: Quat, affine: Affine3, affine_a: Affine3A, real: Real);
own_types!(isometry: Isometry3<f32>, point: Point3<f32>, unit_quaternion: UnitQuaternion<f32>);

#[kernel]
mod own_structs {
    pub type Real = f64;
    pub type Point3 = [Real; 3];

    pub struct Quat {
        pub w: Real,
        pub v: Point3,
    }

    impl Quat {
        pub fn normalize(&self) -> Quat {
            Quat { w: 1, v: self.v / self.w }
        }
    }

    pub fn axis(q: &Quat) -> Point3 {
        q.normalize().v
    }
}

#[test]
fn a_module_defines_those_names() {
    assert_eq!(own_structs::axis(&own_structs::Quat { w: 2.0, v: [2.0, 4.0, 6.0] }), [1.0, 2.0, 3.0]);
}

#[test]
fn those_names_may_be_scalars_or_have_shapes() {
    type Real = f64;
    type Quat = [f64; 4];
    type Point3 = [f64; 3];
    #[derive(Matrix)]
    #[matrix(affine)]
    struct Affine3([[f64; 4]; 4]);

    #[kernel]
    fn scalar(m: [[Real; 2]; 2], k: Real) -> Real {
        det(m) * k.sqrt()
    }
    #[kernel(shapes(Quat = [f64; 4], Point3 = [f64; 3], Affine3 = [[f64; 4]; 4]))]
    fn shaped(m: &Affine3, q: Quat, p: Point3) -> Quat {
        m * q + concat(p, q[0])
    }
    assert_close(scalar([[1.0, 2.0], [3.0, 4.0]], 4.0), -4);
    assert_close(shaped(&Affine3([[1.0; 4]; 4]), [1.0, 2.0, 3.0, 4.0], [1.0, 2.0, 3.0]), [11, 12, 13, 5]);
}

#[test]
fn glams_rotations_pass_through() {
    use glam::{Affine3A, Quat, Vec3};

    #[kernel]
    fn formula(q: Quat, pose: &Affine3A, v: Vec3, t: f32) -> (Vec3, Quat, f32) {
        let turned: Vec3 = q.mul_vec3(v * t);
        let moved: Vec3 = pose.transform_point3(turned);
        let step: Quat = Quat::from_scaled_axis(v * t);
        (moved + v, (step * q).normalize(), q.w + q.inverse().y + q.length())
    }
    let (q, pose, v) = (Quat::from_rotation_y(0.5), Affine3A::from_translation(Vec3::X), Vec3::new(1.0, 2.0, 3.0));
    let step = Quat::from_scaled_axis(v * 0.5);
    assert_close(formula(q, &pose, v, 0.5), (q * v * 0.5 + Vec3::X + v, step * q, q.w - q.y + 1.0));
}

#[test]
fn nalgebras_geometry_and_decompositions_pass_through() {
    use nalgebra::{Isometry3, Matrix2, Point3, UnitQuaternion, Vector2, Vector3};

    #[kernel]
    fn geometry(
        pose: &Isometry3<f64>,
        q: UnitQuaternion<f64>,
        p: Point3<f64>,
        v: Vector3<f64>,
    ) -> (Vector3<f64>, Point3<f64>) {
        let turned: Vector3<f64> = q.transform_vector(&v);
        let offset: Vector3<f64> = pose.translation.vector;
        (turned + offset * p.x + v * q.angle(), pose.transform_point(&p))
    }
    let (pose, q) = (Isometry3::translation(1.0, 2.0, 3.0), UnitQuaternion::from_euler_angles(0.0, 0.0, 0.5));
    let (vector, point) = geometry(&pose, q, Point3::new(2.0, 0.0, 0.0), Vector3::z());
    assert_close((vector, point.coords), ([2.0, 4.0, 7.5], [3, 2, 3]));

    #[kernel]
    fn decomposed(m: Matrix2<f64>, k: f64) -> (Vector2<f64>, f64) {
        let values: Vector2<f64> = (m * k).svd(false, false).singular_values;
        (values * k, m.symmetric_eigen().eigenvalues.min())
    }
    assert_close(decomposed(Matrix2::new(1.0, 2.0, 2.0, 1.0), 2.0), ([12, 4], -1));
}
