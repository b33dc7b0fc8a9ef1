//! The option `glam`, where its values meet the user's code. tests/conformance has each function alone.

use crate::event;
use glam::{Affine3A, DQuat, DVec3, EulerRot, Mat3, Mat3A, Quat, Vec2, Vec3, Vec3A, Vec3Swizzles, Vec4Swizzles};

/// It turns the axes into each other, with no rounding.
const CYCLE: Quat = Quat::from_xyzw(0.5, 0.5, 0.5, 0.5);
const V: Vec3 = Vec3::new(1.0, 2.0, 4.0);

#[derive(Debug)]
struct Transform {
    rotation: Quat,
    translation: Vec3,
}

fn wind(time: f32) -> Vec3 {
    V * event(time)
}

agree! {
    values_leave_with_their_types(glam): fn f(q: Quat, a: Affine3A, v: Vec3) -> f32 {
        event(q * q) + event(a.inverse().translation + 1.0) + event(a.matrix3.y_axis) + event(v.extend(1.0).wzy()) + event(Mat3A::from_quat(q).col(1) + 1.0)
    } => f(CYCLE, Affine3A::from_translation(V), V);
    fields_are_read_and_written(glam): fn f(mut q: Quat, a: &mut Affine3A) -> Quat {
        q.w += a.w_axis.y;
        a.y_axis = Vec3A::splat(q.x);
        a.translation.z *= q.w;
        q *= CYCLE;
        q
    } => { let mut a = Affine3A::from_translation(V); (f(CYCLE, &mut a), a) };
    what_is_unseen_takes_the_type_that_is_asked(glam): fn f(t: &mut Transform, q: Quat, v: Vec3) -> Vec3 {
        t.rotation = q.mul_quat(t.rotation);
        let blown: Vec3 = q * wind(v.x);
        t.translation += q * v;
        v.lerp(wind(2.0), 0.5) + q.mul_vec3(t.translation) + blown + v.max(V)
    } => { let mut t = Transform { rotation: CYCLE, translation: V }; (f(&mut t, CYCLE, V), t) };
    what_the_library_lacks_passes_through(glam): fn f(q: Quat, v: Vec3, order: EulerRot) -> (bool, bool, Quat, f32) {
        let turn = Quat::from_euler(order, v.x, 0.0, 0.0);
        ((q * q).is_near_identity(), q * q == q, turn, event((q * v).as_dvec3()))
    } => f(CYCLE, V, EulerRot::ZYX);
    conversions_go_by_the_type_that_is_asked(glam): fn f(v: Vec3, p: Vec2) -> (Vec3A, [f32; 3], Vec3, Vec3) {
        let (x, y, _): (f32, f32, f32) = v.into();
        (v.into(), (v * x).into(), Vec3::from((p, y)), Quat::mul_vec3(CYCLE, [p.x, p.y, 1.0].into()).zxy())
    } => f(V, Vec2::ONE);
    a_chain_of_constants_is_evaluated(glam): fn f(v: Vec3) -> Vec3 { Vec3::X.cross(Vec3::Y).lerp(v, 0.5) * Vec3::ONE.with_y(2.0).y + Vec3::MAX.min(v) } => f(V);
    a_module_keeps_its_own_names(glam): mod m {
        use super::{Quat, Vec3};
        const N: usize = 7;
        pub struct Body { pub rotation: Quat, pub spin: [Vec3; 2] }
        fn each(x: f32) -> f32 { x + N as f32 }
        fn dot(a: Vec3, _: Vec3) -> f32 { a.x }
        impl Body {
            pub fn f(&mut self) -> Vec3 {
                self.rotation = [self.rotation; 2].into_iter().product();
                self.spin.iter().map(|w| (self.rotation * *w).map(each).project_onto(Vec3::X) * dot(*w, *w)).sum()
            }
        }
    } => m::Body { rotation: CYCLE, spin: [V, Vec3::ONE] }.f();
}

#[test]
fn a_type_needs_no_import_until_it_leaves() {
    mod bare {
        #[matgen::kernel(glam)]
        pub fn height(a: glam_030::Affine3A) -> f32 {
            super::event(a.matrix3) + (a.matrix3 * a.translation).extend(1.0).y
        }
    }
    assert_eq!(bare::height(glam_030::Affine3A::from_translation(glam_030::Vec3::Y)), 2.0);
}

#[test]
fn a_small_arc_has_the_slopes_of_a_large_one() {
    #[matgen::kernel(glam)]
    fn slopes(v: DVec3) -> [[f64; 3]; 4] {
        jacobian(|to| DQuat::from_rotation_arc(DVec3::X, to), v)
    }
    assert_eq!(slopes(DVec3::X), [[0.0; 3], [0.0, 0.0, -0.5], [0.0, 0.5, 0.0], [0.0; 3]]);
}

#[test]
fn a_batch_has_the_bits_of_single_calls_at_any_angle() {
    #[matgen::kernel(glam, batch(q, w), listing = LISTING)]
    fn turn(q: Quat, w: Vec3, frame: Mat3) -> Quat {
        (Quat::from_scaled_axis(frame * w) * q).normalize()
    }
    let ws = Vec::from_iter((0..70).map(|k| V * (k * k) as f32 / 2000.0));
    let mut found = vec![Quat::NAN; ws.len()];
    turn_batch(&[CYCLE; 70], &ws, Mat3::IDENTITY, &mut found);
    assert_eq!(found, Vec::from_iter(ws.iter().map(|&w| turn(CYCLE, w, Mat3::IDENTITY))));
    assert!(!LISTING.contains("from_scaled_axis"));
}
