//! Programs that a new name or a newly understood type could change the meaning of.

use glam::{Mat3, Quat, Vec3, Vec4};
use matgen::{Matrix, kernel};
use nalgebra::{Matrix2, Vector2};

#[test]
fn the_derive_leaves_other_method_names_free() {
    macro_rules! own_methods {
        ($($name:ident)+) => {
            #[derive(Matrix)]
            struct Plain([[f64; 3]; 3]);
            #[derive(Matrix)]
            #[matrix(symmetric)]
            struct Symmetric([[f32; 4]; 4]);

            impl Plain { $(fn $name(&self) -> u8 { 1 })+ }
            impl Symmetric { $(fn $name(&self) -> u8 { 2 })+ }

            $(assert_eq!((Plain([[0.0; 3]; 3]).$name(), Symmetric([[0.0; 4]; 4]).$name()), (1, 2));)+
        };
    }
    own_methods!(
        cholesky determinant_sign trace norm new identity row column rows to_rows from_rows to_array get entries
        checked_determinant determinant_batch inverse_batch try_inverse_batch solve_batch try_solve_batch
    );
}

#[test]
fn the_derive_brings_no_trait_method_into_reach() {
    trait Own {
        fn to_rows(&self) -> u8 {
            1
        }
        fn rows(&self) -> u8 {
            2
        }
    }
    #[derive(Matrix)]
    struct M([[f64; 2]; 2]);
    impl Own for M {}

    use matgen::*;
    assert_eq!((M([[0.0; 2]; 2]).to_rows(), M([[0.0; 2]; 2]).rows()), (1, 2));
}

macro_rules! own_functions {
    ($($name:ident)+) => {
        mod functions {$(
            #[test]
            fn $name() {
                fn $name(x: f64) -> f64 {
                    x + 10.0
                }
                #[matgen::kernel]
                fn formula(x: f64) -> f64 {
                    $name(x) * $name(2.0)
                }
                assert_eq!(formula(-3.0), 84.0);
            }
        )+}

        mod methods {$(
            #[test]
            fn $name() {
                trait Own {
                    fn $name(self, other: f64) -> f64;
                }
                impl Own for f64 {
                    fn $name(self, other: f64) -> f64 {
                        self - 2.0 * other
                    }
                }
                #[matgen::kernel]
                fn formula(x: f64, y: f64) -> f64 {
                    x.$name(y)
                }
                assert_eq!(formula(1.0, 2.0), -3.0);
            }
        )+}
    };
}

own_functions!(
    norm normalize length diagonal skew blocks block concat flatten column from_fn map determinant
    jacobian gradient hessian positive_definite cholesky exact_sign
);

#[test]
fn a_closure_among_scalars_passes_through() {
    fn gradient(f: impl Fn(f64) -> f64, x: f64) -> f64 {
        f(x) + 100.0
    }
    fn norm(v: [f64; 2]) -> f64 {
        v[0] + v[1]
    }
    const V: [f64; 2] = [3.0, 4.0];
    #[kernel]
    fn formula(x: f64) -> [f64; 4] {
        [gradient(|t| t * t, x), gradient(f64::abs, -x), norm(V) * x, norm([3.0, 4.0]) * x]
    }
    assert_eq!(formula(3.0), [109.0, 103.0, 21.0, 21.0]);
}

#[test]
fn a_kernel_leaves_other_item_names_free() {
    #[kernel]
    fn square(x: f32) -> f32 {
        x * x
    }
    fn square_batch() -> u8 {
        1
    }
    assert_eq!((square(3.0), square_batch()), (9.0, 1));
}

#[test]
fn a_vector_serves_as_the_scalar() {
    #[kernel]
    fn product(a: Vec3, b: Vec3) -> Vec3 {
        a * b
    }
    #[kernel]
    fn mixed(a: Vec3, b: &Vec3) -> Vec3 {
        a / b - a.cross(*b) + Vec3::X * a.lerp(*b, 0.5).normalize().signum()
    }
    #[kernel]
    fn four_determinants(m: [[Vec4; 2]; 2]) -> Vec4 {
        det(m)
    }
    #[kernel]
    fn lanes(a: [Vec3; 2], b: [Vec3; 2]) -> (Vec3, [Vec3; 2]) {
        (dot(a, b), a + b)
    }
    #[kernel]
    fn sum(a: Vector2<f64>, b: Vector2<f64>) -> Vector2<f64> {
        a + b - a.component_mul(&b)
    }
    let (a, b) = (Vec3::new(1.0, 2.0, 3.0), Vec3::new(4.0, -8.0, 6.0));
    assert_eq!(product(a, b), a * b);
    assert_eq!(mixed(a, &b), a / b - a.cross(b) + Vec3::X);
    let (c, d) = (a.extend(4.0), b.extend(1.0));
    assert_eq!(four_determinants([[c, d], [c + d, d]]), c * d - d * (c + d));
    assert_eq!(lanes([a, b], [b, b]), (a * b + b * b, [a + b, b + b]));
    assert_eq!(sum(Vector2::new(1.0, 2.0), Vector2::new(3.0, 4.0)), Vector2::new(1.0, -2.0));
}

#[test]
fn a_matrix_serves_as_the_scalar() {
    #[kernel]
    fn glam(a: Mat3, b: Mat3) -> Mat3 {
        a * b + a.transpose() - b.inverse()
    }
    #[kernel]
    fn nalgebra(a: Matrix2<f64>, b: Matrix2<f64>) -> Matrix2<f64> {
        a * b + 1
    }
    #[kernel]
    fn own(a: matgen::Mat4, b: matgen::Mat4) -> matgen::Mat4 {
        a * b - a
    }
    #[kernel]
    fn turned(a: Quat, b: Quat) -> Quat {
        a * b
    }
    let (a, b) = (Mat3::from_cols_array(&[1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0, 9.0]), Mat3::IDENTITY * 2.0);
    assert_eq!(glam(a, b), a * b + a.transpose() - b.inverse());
    let (a, b) = (Matrix2::new(1.0, 2.0, 3.0, 4.0), Matrix2::new(0.0, 1.0, 5.0, 2.0));
    assert_eq!(nalgebra(a, b), a * b + Matrix2::identity());
    let (a, b) = (matgen::Mat4::from_translation([1.0, 2.0, 3.0]), matgen::Mat4::from_scale([2.0; 3]));
    assert_eq!(own(a, b), a * b - a);
    let (a, b) = (Quat::from_rotation_x(1.0), Quat::from_rotation_y(2.0));
    assert_eq!(turned(a, b), a * b);
}

#[test]
fn a_scalar_may_have_the_name_of_a_vector() {
    type Vec3 = f64;
    type Mat4 = i32;
    #[kernel]
    fn first(m: [[Vec3; 2]; 2], x: Vec3) -> Vec3 {
        det(m) * x + 1
    }
    #[kernel]
    fn second(a: Mat4, b: Mat4) -> Mat4 {
        a * b - a
    }
    assert_eq!((first([[1.0, 2.0], [3.0, 4.0]], 2.0), second(2, 3)), (-3.0, 4));
}

#[test]
fn four_vectors_with_no_size_are_a_2x2_matrix() {
    #[derive(Matrix)]
    struct Fields(Vec4, Vec4, Vec4, Vec4);
    #[derive(Matrix)]
    struct Array([Vec4; 4]);

    let [a, b, c, d] = [1.0, 2.0, 3.0, 4.0].map(Vec4::splat);
    assert_eq!([Fields(a, b, c, d).determinant(), Array([a, b, c, d]).determinant()], [Vec4::splat(-2.0); 2]);
}
