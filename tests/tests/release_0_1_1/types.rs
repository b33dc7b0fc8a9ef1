//! The types that a kernel knows, and the options that tell it more.

use crate::{assert_close, dominant, peer};
use matgen::{Matrix, kernel};

macro_rules! with_glam {
    ($($name:ident: $glam:ident),+) => {$(
        #[test]
        fn $name() {
            use $glam::*;
            with_glam!(@floats f32: Mat2 Vec2 2, f32: Mat3 Vec3 3, f32: Mat3A Vec3A 3, f32: Mat4 Vec4 4);
            with_glam!(@floats f64: DMat2 DVec2 2, f64: DMat3 DVec3 3, f64: DMat4 DVec4 4);

            #[kernel]
            fn whole(a: IVec3, b: IVec3, k: i32) -> (i32, IVec3) {
                (dot(a, b), (a * b + cross(a, b)) / k)
            }
            let (a, b) = (IVec3::new(1, 2, 3), IVec3::new(5, -7, 11));
            assert_eq!(whole(a, b, 2), (a.dot(b), (a * b + a.cross(b)) / 2));
        }
    )+};
    (@floats $($T:ident: $M:ident $V:ident $n:literal),+) => {$({
        #[kernel]
        fn formula(m: &$M, v: $V, w: &mut $V, k: $T) -> ($M, $V) {
            *w += m * v;
            (m * m.transpose() - *m * k, v * *w + m.x_axis + m.row(1) - m.col(1) * v.y)
        }
        let m = $M::from_cols_array(&core::array::from_fn(|k| (k * k % 7) as $T));
        let (v, mut w) = ($V::from_array(core::array::from_fn(|k| 1.0 + k as $T)), $V::ONE);
        let (matrix, vector) = formula(&m, v, &mut w, 2.0);
        assert_close(w.to_array(), ($V::ONE + m * v).to_array());
        assert_close(matrix.to_cols_array(), (m * m.transpose() - m * 2.0).to_cols_array());
        assert_close(vector.to_array(), (v * w + m.x_axis + m.row(1) - m.col(1) * v.y).to_array());
    })+};
}

with_glam!(glam_0_30: glam_030, glam_0_33: glam_033, glam_0_34: glam);

macro_rules! with_nalgebra {
    ($($name:ident: $nalgebra:ident),+) => {$(
        #[test]
        fn $name() {
            use $nalgebra::{Matrix2, Matrix2x3, RowVector3, SMatrix, SVector, Vector2};

            #[kernel]
            fn formula(j: &Matrix2x3<f64>, m: &mut SMatrix<f64, 3, 3>, v: SVector<f64, 3>)
                -> (Matrix2<f64>, Vector2<f64>)
            {
                m[(0, 1)] += v.z;
                (j * *m * j.transpose(), j * v)
            }
            #[kernel]
            fn outer(a: Vector2<f32>, b: RowVector3<f32>) -> $nalgebra::Matrix2x3<f32> {
                a * b
            }
            let (j, mut m) = (Matrix2x3::new(1.0, 2.0, 3.0, 4.0, 5.0, 6.0), SMatrix::identity());
            let (matrix, vector) = formula(&j, &mut m, SVector::from([1.0, 0.0, 2.0]));
            assert_close((matrix.transpose().data.0, vector.data.0, m.m12), ([[18, 42], [48, 117]], [7, 16], 2));
            let product = outer(Vector2::new(1.0, 2.0), RowVector3::new(3.0, 5.0, 7.0));
            assert_close(product.transpose().data.0, [[3, 5, 7], [6, 10, 14]]);
        }
    )+};
}

with_nalgebra!(nalgebra_0_33: nalgebra_033, nalgebra_0_35: nalgebra);

#[test]
fn constants_and_constructors() {
    use glam::{Mat3, Vec3};
    use nalgebra::{Matrix2, Matrix2x3, Vector2};

    #[kernel]
    fn of_glam(x: f32, v: Vec3) -> ([Vec3; 4], [Mat3; 3]) {
        let vectors = [Vec3::new(x, 0.0, 1.0), Vec3::ZERO + Vec3::ONE, Vec3::X + Vec3::NEG_Z * x, Vec3::splat(x)];
        let columns = Mat3::from_cols(v, Vec3::from_array([x, 0.0, 0.0]), Vec3::Y);
        (vectors, [Mat3::IDENTITY * x + Mat3::ZERO, Mat3::from_diagonal(v), columns])
    }
    let (vectors, matrices) = of_glam(2.0, Vec3::new(3.0, 4.0, 5.0));
    assert_close(vectors, [[2, 0, 1], [1, 1, 1], [1, 0, -2], [2, 2, 2]]);
    assert_close(matrices, [[2, 0, 0, 0, 2, 0, 0, 0, 2], [3, 0, 0, 0, 4, 0, 0, 0, 5], [3, 2, 0, 4, 0, 1, 5, 0, 0]]);

    #[kernel]
    fn of_nalgebra(x: f64) -> ([Matrix2<f64>; 3], Matrix2x3<f64>, Vector2<f64>) {
        let filled = Matrix2::zeros() + Matrix2::identity() + Matrix2::repeat(x);
        let squares = [Matrix2::new(1.0, x, 3.0, 4.0), filled, Matrix2::from_diagonal(&Vector2::new(x, 5.0))];
        (squares, Matrix2x3::from_fn(|i, j| x * i as f64 + j as f64), Vector2::y() + Vector2::from_element(x))
    }
    assert_close(of_nalgebra(2.0), ([[1, 2, 3, 4], [3, 2, 2, 3], [2, 0, 0, 5]], [0, 1, 2, 2, 3, 4], [2, 3]));
}

#[test]
fn libraries_mix() {
    #[kernel]
    fn mixed(a: &matgen::DMat4, b: glam::DMat4, v: nalgebra::Vector4<f64>) -> (matgen::DMat4, [f64; 4]) {
        (affine(a).inverse(), a * (b * v))
    }
    #[kernel]
    fn single(m: matgen::Mat4, v: [f32; 4]) -> [f32; 4] {
        m * v
    }
    let (a, b) = (matgen::DMat4::from_translation([1.0, 2.0, 3.0]), glam::DMat4::from_scale([2.0; 3].into()));
    assert_close(mixed(&a, b, [1.0; 4].into()), (a.inverse(), [3, 4, 5, 1]));
    assert_close(single(a.as_mat4(), [1.0; 4]), [2, 3, 4, 1]);
}

#[test]
fn tuples_options_and_references() {
    #[kernel]
    fn apart((k, v): (f64, [f64; 2]), flags: [bool; 2], offset: Option<[f64; 2]>) -> (bool, Option<(f64, [f64; 2])>) {
        (flags[0] && !flags[1], offset.map(|offset| (k, k * v + offset)))
    }
    assert_eq!(apart((2.0, [1.0, 2.0]), [true, false], Some([1.0; 2])), (true, Some((2.0, [3.0, 5.0]))));
    assert_eq!(apart((2.0, [1.0, 2.0]), [true, true], None), (false, None));

    #[kernel]
    fn written(m: &mut [[f32; 2]; 2], total: &mut f32, pair: &mut (f32, [f32; 2]), flag: &mut bool, k: &f32) {
        *total += det(m);
        m[0] = pair.1 * k;
        pair.0 = m[0][1];
        *flag = *total < 0.0;
    }
    let (mut m, mut total, mut pair, mut flag) = ([[1.0, 2.0], [3.0, 4.0]], 1.0, (0.0, [5.0, 6.0]), false);
    written(&mut m, &mut total, &mut pair, &mut flag, &2.0);
    assert_eq!((m, total, pair.0, flag), ([[10.0, 12.0], [3.0, 4.0]], -1.0, 12.0, true));
}

#[test]
fn shapes() {
    #[derive(Matrix)]
    #[matrix(symmetric, packed)]
    struct Inertia([f32; 3]);
    #[derive(Matrix)]
    #[matrix(column_major)]
    struct Turn([f32; 4]);
    type Force = [f32; 2];
    type Real = f32;
    type Jacobian = nalgebra::Matrix2<f32>;

    #[kernel(shapes(Inertia = [[f32; 2]; 2], Turn = [[f32; 2]; 2], Force = [f32; 2], Real = f32))]
    fn turned(inertia: &Inertia, turn: Turn, force: Force, dt: Real) -> (Inertia, Force) {
        (turn * inertia * transpose(turn), turn * force * dt)
    }
    let (inertia, force) = turned(&Inertia([1.0, 2.0, 3.0]), Turn([0.0, 1.0, -1.0, 0.0]), [1.0, 2.0], 3.0);
    assert_close((inertia.0, force), ([3, -2, 1], [-6, 3]));

    #[kernel(shapes(Jacobian = [[f32; 2]; 2]))]
    fn applied(j: &Jacobian, v: [f32; 2]) -> [f32; 2] {
        j * v
    }
    assert_close(applied(&Jacobian::new(1.0, 2.0, 3.0, 4.0), [1.0, 0.0]), [1, 3]);
}

#[test]
fn a_type_named_like_glams_keeps_its_own_order() {
    #[derive(Matrix)]
    struct Mat2([[f32; 2]; 2]);
    type Vec2 = [f32; 2];

    #[kernel]
    fn applied(m: &Mat2, v: Vec2) -> Vec2 {
        m * v
    }
    assert_close(applied(&Mat2([[1.0, 2.0], [3.0, 4.0]]), [1.0, 0.0]), [1, 3]);
}

#[test]
fn the_scalar_can_be_named() {
    use glam::Vec3;

    #[kernel(scalar = f32)]
    fn reflected(v: Vec3, n: Vec3) -> Vec3 {
        v - 2.0 * dot(v, n) * n
    }
    #[kernel(scalar = f64)]
    fn widened(v: [f64; 2], k: f32) -> f64 {
        dot(v, v) * k as f64
    }
    assert_close((reflected(Vec3::ONE, Vec3::Y), widened([3.0, 4.0], 2.0)), ([1, -1, 1], 50));
}

#[test]
fn other_options() {
    use matgen as renamed;

    #[kernel(listing = CODE, crate = renamed, expand)]
    fn expanded(m: &[[f64; 7]; 7]) -> f64 {
        det(m)
    }
    #[kernel(simd)]
    fn in_vectors(a: &[[f64; 8]; 8], b: [f64; 8]) -> ([[f64; 8]; 8], [f64; 8]) {
        (a * a, solve(a, b))
    }
    let listing: &str = CODE;
    assert!(!listing.is_empty());
    assert_close(expanded(&dominant()), peer(dominant::<7>()).determinant());
    let a = peer(dominant::<8>());
    assert_close(in_vectors(&dominant(), [1.0; 8]), (a * a, a.try_inverse().unwrap() * peer([[1.0]; 8])));
}
