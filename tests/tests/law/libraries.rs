//! glam's and nalgebra's own operators and methods keep their meaning.

use approx::assert_abs_diff_eq;
use glam::{Mat4, Vec3, Vec4};
use matgen::kernel;
use nalgebra::{Matrix2, Matrix3, Matrix3x2, Vector2, Vector3};
use num_complex::Complex;

agree! {
    a_chain_cancels_where_it_is_written_to: fn f(view: Mat4, model: Mat4, p: Vec4) -> Vec4 { view * model * p }
        => f(Mat4::from_translation(-1e7 * Vec3::Y), Mat4::from_translation(1e7 * Vec3::Y), Vec4::new(0.0, 0.25, 0.0, 1.0));
    nalgebra_maps_column_by_column: fn f(m: Matrix2<f32>, x: f32) -> Matrix2<f32> { m.map(|entry| crate::event(entry) * x) }
        => f(Matrix2::new(1.0, 2.0, 3.0, 4.0), 2.0);
}

#[test]
fn cholesky_is_nalgebras() {
    #[kernel]
    fn ours(
        m: Matrix3<f64>,
        b: Matrix3x2<f64>,
        is_doubled: bool,
    ) -> Option<(Vector3<f64>, Matrix3x2<f64>, [Matrix3<f64>; 3], f64)> {
        let factors = if is_doubled { (m + m).cholesky()? } else { m.cholesky()? };
        Some((
            factors.solve(&b.column(0)),
            factors.solve(&b),
            [factors.inverse(), factors.l(), factors * m],
            factors.determinant(),
        ))
    }
    // The upper triangle is not to be read.
    let m = Matrix3::new(4.0, 99.0, f64::NAN, 1.0, 5.0, -99.0, -2.0, 0.5, 6.0);
    let (b, theirs) = (Matrix3x2::new(1.0, 2.0, 3.0, 4.0, 5.0, 7.0), (m + m).cholesky().unwrap());
    let (x, both, [inverse, l, product], determinant) = ours(m, b, true).unwrap();
    assert_abs_diff_eq!(x, theirs.solve(&b.column(0)), epsilon = 1e-14);
    assert_abs_diff_eq!(both, theirs.solve(&b), epsilon = 1e-14);
    assert_abs_diff_eq!([inverse, l][..], [theirs.inverse(), theirs.l()][..], epsilon = 1e-14);
    assert_abs_diff_eq!(product.column(0), (theirs.l() * m).column(0), epsilon = 1e-13);
    assert_abs_diff_eq!(determinant, theirs.determinant(), epsilon = 1e-11);
    assert!(ours(-m, b, false).is_none());
}

#[test]
#[should_panic = "norms do not conjugate"]
fn a_generic_norm_refuses_a_complex_scalar() {
    #[kernel]
    fn size<T>(v: Vector2<T>, scale: T) -> T
    where
        T: nalgebra::Scalar,
    {
        v.norm_squared() * scale
    }
    assert_eq!(size(Vector2::new(3.0, 4.0), 1.0), 25.0);
    size(Vector2::new(Complex::ONE, Complex::<f64>::I), Complex::ONE);
}
