//! The functions and methods of the kernel language.

use crate::{assert_close, dominant, peer};
use glam::{Mat3, Vec2, Vec3, Vec4};
use matgen::kernel;
use nalgebra::{Matrix2, Matrix3, Vector2, Vector3, Vector4};

const M: [[f64; 3]; 3] = [[4.0, 2.0, 2.0], [1.0, 5.0, 3.0], [7.0, 8.0, 11.0]];
const V: [f64; 3] = [2.0, 3.0, 6.0];

/// Each formula of `m` and `v` is a kernel.
macro_rules! check {
    (|$m:ident, $v:ident| $($formula:expr => $Result:ty = $expected:expr;)+) => {$({
        #[kernel]
        fn formula($m: [[f64; 3]; 3], $v: [f64; 3]) -> $Result {
            $formula
        }
        assert_close(formula(M, V), $expected);
    })+};
}

#[test]
fn as_functions_and_as_methods() {
    let (theirs, inverse) = (peer(M), peer(M).try_inverse().unwrap());
    let (determinant, x) = (theirs.determinant(), inverse * Vector3::from(V));
    check! { |m, v|
        [det(m), m.det(), m.determinant()] => [f64; 3] = [determinant; 3];
        [adjugate(m), m.adjugate(), m.cofactors().transpose()] => [[[f64; 3]; 3]; 3] = [inverse * determinant; 3];
        (m.inverse(), m.solve(v), solve(m, m)) => ([[f64; 3]; 3], [f64; 3], [[f64; 3]; 3]) =
            (inverse, x, Matrix3::<f64>::identity());
        (m.try_inverse(), m.try_solve(v)) => (Option<[[f64; 3]; 3]>, Option<[f64; 3]>) = (Some(inverse), Some(x));
        [m.trace(), v.dot(m[0]), v.cross(m[0])[0]] => [f64; 3] = [20, 26, -6];
        (transpose(v), v * v.transpose()) => ([[f64; 3]; 1], [[f64; 3]; 3]) = (V, V.map(|a| V.map(|b| a * b)));
        [norm(v), v.norm(), v.length(), v.magnitude()] => [f64; 4] = [7; 4];
        [v.norm_squared(), v.length_squared(), v.magnitude_squared()] => [f64; 3] = [49; 3];
        [normalize(v), v.normalize()] => [[f64; 3]; 2] = [V.map(|x| x / 7.0); 2];
        [skew(v), v.skew(), v.cross_matrix()] => [[[f64; 3]; 3]; 3] = [[0, -6, 3, 6, 0, -2, -3, 2, 0]; 3];
        (diagonal(v), diagonal(m), m.diagonal()) => ([[f64; 3]; 3], [f64; 3], [f64; 3]) =
            ([2, 0, 0, 0, 3, 0, 0, 0, 6], [4, 5, 11], [4, 5, 11]);
        blocks([[m, v], [0, 1]]) => [[f64; 4]; 4] = [[4, 2, 2, 2], [1, 5, 3, 3], [7, 8, 11, 6], [0, 0, 0, 1]];
        [block(m, 0..2, 1..3), m.block(1..3, 0..2), m.minor(1, 1)] => [[[f64; 2]; 2]; 3] =
            [[2, 2, 5, 3], [1, 5, 7, 8], [4, 2, 7, 11]];
        [column(m, 1), m.column(1), m.col(1), m.row(1)] => [[f64; 3]; 4] = [[2, 5, 8], [2, 5, 8], [2, 5, 8], [1, 5, 3]];
        (concat(v, 1, m[1]), flatten(m)) => ([f64; 7], [f64; 9]) = ([2, 3, 6, 1, 1, 5, 3], M);
        [m.symmetric(), m.affine(), m.upper_triangular(), m.lower_triangular()] => [[[f64; 3]; 3]; 4] = [
            [4, 2, 2, 2, 5, 3, 2, 3, 11], [4, 2, 2, 1, 5, 3, 0, 0, 1],
            [4, 2, 2, 0, 5, 3, 0, 0, 11], [4, 0, 0, 1, 5, 0, 7, 8, 11]
        ];
        [v.component_mul(m[0]), v.to_array(), v.extend(1).xyz()] => [[f64; 3]; 3] = ([8, 6, 12], V, V);
        (v.push(1), v.truncate(), v.xy(), v.len() as f64) => ([f64; 4], [f64; 2], [f64; 2], f64) =
            ([2, 3, 6, 1], [2, 3], [2, 3], 3);
    }
}

#[test]
fn positive_definite_views() {
    let theirs = peer([[4.0, 2.0, 2.0], [2.0, 5.0, 3.0], [2.0, 3.0, 11.0]]);
    let inverse = theirs.try_inverse().unwrap();
    let x = inverse * Vector3::from(V);
    check! { |m, v|
        (positive_definite(m), det(positive_definite(m))) => ([[f64; 3]; 3], f64) = (theirs, 144);
        { let p = m.positive_definite(); (inverse(p), solve(p, v)) } => ([[f64; 3]; 3], [f64; 3]) = (inverse, x);
        (try_inverse(positive_definite(m)), try_solve(positive_definite(m), v)) =>
            (Option<[[f64; 3]; 3]>, Option<[f64; 3]>) = (Some(inverse), Some(x));
        try_solve(positive_definite(-m), v) => Option<[f64; 3]> = None::<f64>;
        [cholesky(m), cholesky(-m)] => [Option<[[f64; 3]; 3]>; 2] = [Some([2, 0, 0, 1, 2, 0, 1, 1, 3]), None];
    }

    #[kernel]
    fn large(m: &[[f64; 18]; 18], b: [f64; 18]) -> Option<[f64; 18]> {
        try_solve(positive_definite(m), b)
    }
    assert_close(large(&dominant(), [1.0; 18]), peer(dominant::<18>()).try_inverse().map(|it| it * peer([[1.0]; 18])));

    #[kernel]
    fn generic<T>(m: [[T; 2]; 2], b: [T; 2]) -> ([T; 2], Option<[[T; 2]; 2]>) {
        (solve(positive_definite(m), b), cholesky(m))
    }
    assert_close(generic([[4.0f32, 2.0], [2.0, 2.0]], [8.0, 6.0]), ([1, 2], Some([2, 0, 1, 1])));

    #[kernel]
    fn sample(covariance: Matrix2<f64>, noise: Vector2<f64>) -> Option<Vector2<f64>> {
        Some(covariance.cholesky()? * noise)
    }
    assert_close(sample(Matrix2::new(4.0, 2.0, 2.0, 2.0), Vector2::new(1.0, 3.0)), Some([2, 4]));
}

#[test]
fn generic_lengths() {
    #[kernel]
    fn measured<T: num_traits::Float>(v: [T; 3]) -> (T, [T; 3]) {
        (norm(v), normalize(v))
    }
    #[kernel]
    fn squared<T>(v: [T; 2]) -> T {
        v.norm_squared()
    }
    assert_close(measured(V), (7, V.map(|x| x / 7.0)));
    assert_eq!(squared([3, 4]), 25);
}

#[test]
fn under_glams_names() {
    macro_rules! formula {
        ($name:ident $(#[$attribute:meta])?) => {
            $(#[$attribute])?
            fn $name(m: Mat3, v: Vec3, w: Vec3) -> ([f32; 5], [Vec3; 3], (Vec4, Vec2), Mat3) {
                let scalars = [m.determinant(), v.dot(w), v.length(), v.length_squared(), v.element_sum()];
                let vectors = [v.cross(w).normalize(), m.col(1) - m.row(2), v.extend(2.0).truncate() + m.z_axis];
                (scalars, vectors, (v.extend(1.0), w.truncate()), m.inverse().transpose())
            }
        };
    }
    formula!(compiled #[kernel]);
    formula!(plain);
    let (m, v) = (Mat3::from_cols_array_2d(&M.map(|row| row.map(|x| x as f32))), Vec3::new(2.0, 3.0, 6.0));
    assert_close(compiled(m, v, Vec3::ONE), plain(m, v, Vec3::ONE));
}

#[test]
fn under_nalgebras_names() {
    macro_rules! formula {
        ($name:ident $(#[$attribute:meta])?) => {
            $(#[$attribute])?
            fn $name(m: &Matrix3<f64>, v: Vector3<f64>)
                -> Option<([f64; 6], [Vector3<f64>; 2], [Matrix3<f64>; 2], Vector4<f64>)>
            {
                let scalars = [m.determinant(), m.trace(), v.dot(&v), v.magnitude(), m.norm_squared(), v.sum()];
                let vectors = [v.cross(&m.diagonal()).normalize(), v.component_mul(&v) + m.column(1)];
                let matrices =
                    [m.try_inverse()? + v.cross_matrix(), m.upper_triangle() - m.lower_triangle().transpose()];
                Some((scalars, vectors, matrices, v.push(1.0)))
            }
        };
    }
    formula!(compiled #[kernel]);
    formula!(plain);
    assert_close(compiled(&peer(M), V.into()), plain(&peer(M), V.into()));
}
