//! `to_scale_rotation_translation` on matrices that lost digits in a file.

use fastrand::Rng;
use glam::{DQuat, DVec3, DVec4};
use matgen::DMat4;
use matgen_tests::families::unit;
use std::array::from_fn;

type Parts = (DVec3, DQuat, DVec3);

/// Each axis is scaled by 0.001 to 1000, in every other model alike, and some are mirrors.
fn models() -> impl Iterator<Item = (Parts, DMat4)> {
    (0..5000).map(|seed| {
        let rng = &mut Rng::with_seed(seed);
        let sizes = DVec3::from_array(from_fn(|_| 1e3f64.powf((1.2 * unit(rng)).clamp(-1.0, 1.0))));
        let mut scale = if seed % 2 == 0 { sizes } else { DVec3::splat(sizes.x) };
        scale.x *= if seed % 3 == 0 { -1.0 } else { 1.0 };
        let rotation = DQuat::from_array(from_fn(|_| unit(rng))).normalize();
        let offset = DVec3::from_array(from_fn(|_| 100.0 * unit(rng)));
        ((scale, rotation, offset), DMat4::from_scale_rotation_translation(scale, rotation, offset))
    })
}

fn six_decimals(m: DMat4) -> DMat4 {
    DMat4::from_cols_array(&m.to_cols_array().map(|entry| format!("{entry:.6}").parse().unwrap()))
}

/// What each type finds, with its precision.
fn parts(m: DMat4) -> [(Option<Parts>, f64); 2] {
    let double = m.to_scale_rotation_translation();
    let single = m.as_mat4().to_scale_rotation_translation();
    let single = single.map(|(s, q, t)| (s.map(f64::from), q.map(f64::from), t.map(f64::from)));
    [(double, f64::EPSILON), (single, f32::EPSILON.into())]
        .map(|(found, epsilon)| (found.map(|(s, q, t)| (s.into(), DQuat::from_array(q), t.into())), epsilon))
}

/// `error` is how far an axis may have moved, for its length.
#[track_caller]
fn assert_parts(stored: DMat4, (scale, rotation, _): Parts, error: f64) {
    for (found, epsilon) in parts(stored) {
        let (s, q, t) = found.unwrap_or_else(|| panic!("no parts for\n{stored}"));
        assert!((q.length() - 1.0).abs() <= 40.0 * epsilon, "{q} has length {}", q.length());
        let (q, error) = (DVec4::from(q * q.dot(rotation).signum()), error + 4.0 * epsilon);
        assert!(q.abs_diff_eq(rotation.into(), error), "{q} is not {rotation}");
        assert!((s / scale).abs_diff_eq(DVec3::ONE, error), "{s} is not {scale}");
        assert!(t.abs_diff_eq(stored.transform_point([0.0; 3]).into(), 100.0 * epsilon));
    }
}

#[test]
fn a_model_that_was_once_f32_has_its_parts() {
    for (model @ (scale, rotation, offset), m) in models() {
        let error = 4.0 * f64::from(f32::EPSILON);
        assert_parts(m.as_mat4().into(), model, error);
        let built = glam::Mat4::from_scale_rotation_translation(scale.as_vec3(), rotation.as_quat(), offset.as_vec3());
        assert_parts(built.as_dmat4().into(), model, error);
    }
}

#[test]
fn a_model_of_six_decimals_has_its_parts() {
    for (model, m) in models() {
        assert_parts(six_decimals(m), model, 1e-6 / model.0.abs().min_element());
    }
}

#[test]
fn the_quaternion_has_unit_length_under_any_shear_that_is_accepted() {
    for (index, (model @ (scale, rotation, _), _)) in models().enumerate() {
        let (mut shear, size) = (DMat4::IDENTITY, 1.4e-5 * 0.9f64.powi(index as i32 % 250));
        for (i, j) in [(0, 1), (0, 2), (1, 2)] {
            (shear[(i, j)], shear[(j, i)]) = (size, size);
        }
        assert_parts((DMat4::from_quat(rotation) * shear).scale(scale), model, 2.0 * size);
    }
}

#[test]
fn a_shear_or_a_projection_that_rounding_cannot_explain_has_none() {
    for (index, ((scale, rotation, offset), m)) in models().enumerate() {
        let (mut shear, mut projection) = (DMat4::IDENTITY, m);
        shear[(index % 3, (index + 1) % 3)] = 5e-5 + 5e-6 / scale.abs().min_element();
        projection[(3, index % 4)] += if index % 4 == 3 { 1e-4 } else { 1e-6 };
        let sheared = (DMat4::from_translation(offset) * DMat4::from_quat(rotation) * shear).scale(scale);
        for other in [sheared, projection].map(six_decimals) {
            assert_eq!(parts(other).map(|(found, _)| found), [None; 2], "{other}");
        }
    }
}
