//! The option `nalgebra`, where its values meet the user's code. tests/conformance has each function alone.

use crate::event;
use nalgebra::{
    DVector, Isometry3, Matrix3, Matrix3x4, Point, Point3, Quaternion, RealField, Rotation3, SMatrix, Translation3,
    Unit, UnitQuaternion, Vector3, Vector6, matrix, point, vector,
};

const V: Vector3<f64> = Vector3::new(1.0, 2.0, 4.0);

/// It turns the axes into each other, with no rounding.
fn pose() -> Isometry3<f64> {
    Isometry3::from_parts(V.into(), Unit::new_unchecked(Quaternion::new(0.5, 0.5, 0.5, 0.5)))
}

fn numbered() -> Matrix3x4<f64> {
    Matrix3x4::from_fn(|i, j| (4 * i + j + 1) as f64)
}

fn height(point: &Point3<f64>) -> f64 {
    point.z
}

fn higher<'a>(a: &'a Point3<f64>, b: &'a Point3<f64>) -> &'a Point3<f64> {
    if a.z > b.z { a } else { b }
}

fn corner(m: &Matrix3<f64>) -> f64 {
    m.m13
}

fn text(value: impl std::fmt::Debug) -> f64 {
    event(value).into()
}

agree! {
    a_result_may_borrow_a_value(nalgebra): fn f(a: &Point3<f64>, b: Point3<f64>, turn: nalgebra::Isometry2<f64>) -> f64 {
        let moved = b + V;
        let (higher, complex) = (higher(a, &moved), turn.rotation.complex());
        let entries: &[f64; 3] = moved.coords.as_ref();
        2.0 * height(higher) + 3.0 * complex.re + entries[1]
    } => f(&V.into(), V.into(), nalgebra::Isometry2::identity());
    a_reference_reaches_a_call_as_one(nalgebra): fn f(pose: &Isometry3<f64>, points: &[Point3<f64>; 2]) -> f64 {
        let rotation = pose.rotation.to_rotation_matrix();
        let mut total = text(pose.rotation.quaternion());
        let matrix = rotation.matrix();
        for point in points { total += height(point); }
        total + corner(matrix) + corner(rotation.matrix()) + points.iter().map(|point| height(point)).sum::<f64>()
    } => f(&pose(), &[V.into(); 2]);
    an_axis_is_dereferenced(nalgebra): fn f(v: Vector3<f64>) -> Vector3<f64> { v + *Vector3::z_axis() } => f(V);
    an_outer_product_is_added_to_an_unseen_matrix(nalgebra): fn f(v: Vector3<f64>, all: &mut [Matrix3<f64>]) {
        all[0] += v * v.transpose();
    } => { let mut all = [Matrix3::identity()]; f(V, &mut all); all };
    a_unit_that_is_the_scalar_is_dereferenced: fn f(q: UnitQuaternion<f64>, r: UnitQuaternion<f64>) -> Quaternion<f64> {
        let both = q * r;
        (*both).ln()
    } => f(pose().rotation, UnitQuaternion::identity());
    a_slice_passes_through_to_a_constructor(nalgebra): fn f(x: &[f64], columns: &Vec<Vector3<f64>>, k: usize) -> Vector3<f64> {
        let v: Vector3<f64> = Vector3::from_column_slice(&x[k..k + 3]);
        let m: Matrix3<f64> = Matrix3::from_columns(columns);
        m * v + Vector3::from_row_slice(&x[..3])
    } => f(&[1.0, 2.0, 3.0, 4.0], &vec![V, 2.0 * V, Vector3::x()], 1);
    a_vector_is_added_to_an_unseen_point(nalgebra): fn f(points: &mut [Point3<f64>], pose: &Isometry3<f64>) {
        points[0] += pose.translation.vector;
    } => { let mut points = [V.into()]; f(&mut points, &pose()); points };
    values_leave_with_their_types(nalgebra): fn f(a: &Isometry3<f64>, p: Point3<f64>) -> f64 {
        text(a.rotation) + text(a * a) + text(a * p - p) + text(p.xy()) + text(a.to_homogeneous()) + text(a.rotation * Vector3::y_axis())
    } => f(&pose(), V.into());
    a_borrowed_view_writes_to_its_matrix(nalgebra): fn f(m: Matrix3<f64>, v: Vector3<f64>, k: usize) -> Matrix3x4<f64> {
        let mut out = Matrix3x4::zeros();
        m.transpose_to(&mut out.fixed_view_mut::<3, 3>(0, 1));
        m.mul_to(&v, &mut out.column_mut(0));
        let second = &mut out.column_mut(1);
        *second += v;
        let mut picked = out.column_mut(k);
        picked += m * v;
        picked *= 2.0;
        out
    } => f(numbered().fixed_columns::<3>(0).into(), V, 2);
    a_unit_derefs_to_its_quaternion(nalgebra): fn f(q: UnitQuaternion<f64>, p: &UnitQuaternion<f64>) -> (f64, Quaternion<f64>, bool) {
        let (copy, mut sum) = (*p, *q);
        sum += -*q * 4.0;
        let inner = *q;
        (q.dot(p) + copy.dot(&q), sum, inner.ln().norm() < 1.5)
    } => f(pose().rotation, &pose().rotation.inverse());
    what_adds_up_to_a_point_is_one(nalgebra): fn f(p: Point3<f64>, v: Vector3<f64>) -> Point3<f64> {
        nalgebra::center(&p, &(p + v)) + v * nalgebra::Vector1::new(v.y).to_homogeneous().norm_squared()
    } => f(V.into(), V);
    fields_are_read_and_written(nalgebra): fn f(a: &mut Isometry3<f64>, mut p: Point3<f64>, r: Rotation3<f64>) -> Point3<f64> {
        let Isometry3 { rotation, translation } = *a;
        a.translation.x += rotation.w * rotation.i + rotation[2] + r[(0, 2)];
        a.rotation *= rotation;
        p[1] *= translation.vector.z;
        p.coords += r * p.coords;
        p += V;
        p
    } => { let mut a = pose(); (f(&mut a, V.into(), pose().rotation.into()), a) };
    a_unit_serves_for_what_it_holds(nalgebra): fn f(v: Vector3<f64>, n: &Unit<Vector3<f64>>, q: UnitQuaternion<f64>) -> (Vector3<f64>, Quaternion<f64>, f64) {
        let m = Unit::new_normalize(v.component_mul(n));
        (v - **n * v.dot(n) + n.cross(&v) + *m * n.z + m.into_inner() - (-m).scale(2.0), *q * q.normalize(), text(*m) + text(*n) + q.norm())
    } => f(V, &Vector3::z_axis(), pose().rotation);
    literals_are_evaluated(nalgebra): fn f(x: f64) -> (Vector3<f64>, Point3<f64>, Matrix3<f64>) {
        let m = matrix![1.0, x, 0.0; 0.0, 1.0, x; 0.0, 0.0, 1.0;];
        let zero: Matrix3<f64> = SMatrix::zeros();
        (m * vector![x, 2.0, 3.0], m * point![1.0, 2.0, x] + Point::from(vector![x, x, x]).coords, m + zero)
    } => f(3.0);
    views_write_to_their_matrix(nalgebra): fn f(m: &mut Matrix3x4<f64>, v: Vector3<f64>) -> Vector6<f64> {
        m.fixed_view_mut::<2, 2>(1, 2).copy_from(&(v.xy() * v.yz().transpose()));
        let mut first = m.column_mut(0);
        first += v;
        first[1] = 9.0;
        first.fixed_rows_mut::<1>(2).fill(7.0);
        m.row_mut(0).apply(|x| *x += 0.5);
        m[4] *= 2.0;
        let mut stacked = Vector6::zeros();
        for k in 0..2 { stacked.fixed_rows_mut::<3>(3 * k).copy_from(&m.column(k)); }
        stacked
    } => { let mut m = numbered(); (f(&mut m, V), m) };
    what_the_macro_cannot_see_is_left_to_nalgebra(nalgebra): fn f(mut m: Matrix3x4<f64>, k: usize, long: &DVector<f64>, v: Vector3<f64>) -> (Matrix3x4<f64>, f64) {
        m.set_column(k, &v);
        m.column_mut(0).copy_from(&long.rows(1, 3));
        m.fixed_view_mut::<1, 1>(k, k).fill(text(k));
        (m, v.dot(&long.rows(0, 3)) + m.fixed_rows::<2>(k).sum())
    } => f(numbered(), 1, &DVector::from_element(4, 0.5), V);
    conversions_go_by_the_type_that_is_asked(nalgebra): fn f(v: Vector3<f64>, a: Isometry3<f64>) -> (Isometry3<f64>, Point3<f64>, Matrix3<f64>, bool) {
        (Isometry3::from_parts((v * 2.0).into(), a.rotation) * Translation3::from(v), v.into(), Matrix3::from(a.rotation), a == a.inverse())
    } => f(V, pose());
    a_scalar_may_be_generic(nalgebra): fn f<T: RealField + Copy>(a: &Isometry3<T>, p: Point3<T>, w: Vector3<T>) -> (Isometry3<T>, Option<Quaternion<T>>, T) {
        (a * UnitQuaternion::new(w), a.rotation.into_inner().try_inverse(), (a * p).coords.amax())
    } => f(&pose(), V.into(), Vector3::zeros());
}

#[test]
fn a_small_change_of_pose_folds_to_the_usual_jacobian() {
    #[matgen::kernel(nalgebra, listing = LISTING)]
    fn slopes(p: Point3<f64>) -> SMatrix<f64, 3, 6> {
        jacobian(|shift, turn| Isometry3::new(shift, turn) * p, (Vector3::zeros(), Vector3::zeros()))
    }
    assert_eq!(
        slopes(V.into()),
        matrix![1.0, 0.0, 0.0, 0.0, 4.0, -2.0; 0.0, 1.0, 0.0, -4.0, 0.0, 1.0; 0.0, 0.0, 1.0, 2.0, -1.0, 0.0]
    );
    assert!(!LISTING.contains("if "), "{LISTING}");
}
