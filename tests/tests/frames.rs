//! The cameras, models and conveniences of `Mat4` and `DMat4`, against glam.

use approx::{assert_abs_diff_eq, assert_relative_eq};
use fastrand::Rng;
use matgen_tests::families::unit;
use std::array::from_fn;

fn seeds(count: u64) -> Vec<Rng> {
    (0..count).map(Rng::with_seed).collect()
}

macro_rules! tests {
    ($module:ident, $M:ident, $Vec3:ident, $Quat:ident, $T:ident, $camera:ident) => {
        mod $module {
            use super::*;
            use glam::$camera::rh::proj::{directx, opengl};
            use glam::$camera::rh::view::look_at_mat4;
            use glam::{$M as Peer, $Quat as Quat, $Vec3 as Vec3};
            use matgen::$M as M;

            const CLOSE: $T = 32.0 * $T::EPSILON;

            fn numbers<const N: usize>(rng: &mut Rng) -> [$T; N] {
                from_fn(|_| unit(rng) as $T)
            }

            fn vector(rng: &mut Rng) -> Vec3 {
                Vec3::from_array(numbers(rng))
            }

            fn quaternion(rng: &mut Rng) -> Quat {
                Quat::from_array(numbers(rng)).normalize()
            }

            fn matrix(rng: &mut Rng) -> (M, Peer) {
                let entries = numbers(rng);
                (M::from_cols_array(&entries), Peer::from_cols_array(&entries))
            }

            #[track_caller]
            fn assert_close(ours: M, theirs: Peer) {
                assert_relative_eq!(ours, theirs.into(), epsilon = CLOSE, max_relative = CLOSE);
            }

            #[test]
            fn cameras_agree_with_glam() {
                for rng in &mut seeds(500) {
                    let (eye, target) = (vector(rng), vector(rng) + 2.0);
                    let up = (vector(rng) * 0.3 + Vec3::new(1.0, -1.0, 0.0)) * 7.0;
                    assert_close(M::look_at(eye, target, up), look_at_mat4(eye, target, up.normalize()));

                    let [a, b, c, d] = numbers(rng);
                    let [fov, aspect, near, far] = [1.5 + a, 1.5 + b, 1.01 + c, 100.0 + 90.0 * d];
                    assert_close(M::perspective(fov, aspect, near, far), directx::perspective(fov, aspect, near, far));
                    assert_close(
                        M::perspective_gl(fov, aspect, near, far),
                        opengl::perspective(fov, aspect, near, far),
                    );
                    assert_close(
                        M::perspective_infinite_reverse(fov, aspect, near),
                        directx::perspective_infinite_reverse(fov, aspect, near),
                    );

                    let [l, r, b, t, n, f] = numbers(rng);
                    assert_close(M::orthographic(l, r, b, t, n, f), directx::orthographic(l, r, b, t, n, f));
                    assert_close(M::orthographic_gl(l, r, b, t, n, f), opengl::orthographic(l, r, b, t, n, f));
                }
            }

            #[test]
            fn a_view_of_any_size_is_right_or_not_finite() {
                let expected = M::look_at([0.0; 3], [1.1, 2.2, -2.2], [0.0, 1.1, 0.275]);
                for exponent in $T::MIN_EXP..$T::MAX_EXP - 2 {
                    let size = 1.1 * (2.0 as $T).powi(exponent);
                    let far = M::look_at([0.0; 3], [size, 2.0 * size, -2.0 * size], [0.0, 1.0, 0.25]);
                    let tall = M::look_at([0.0; 3], [1.0, 2.0, -2.0], [0.0, size, size / 4.0]);
                    for view in
                        [far, tall].into_iter().filter(|view| view.is_finite() || exponent.abs() < $T::MAX_EXP / 2 - 2)
                    {
                        assert_abs_diff_eq!(view, expected, epsilon = CLOSE);
                    }
                }
            }

            #[test]
            fn rounding_does_not_hide_an_up_along_the_line_of_sight() {
                for rng in &mut seeds(500) {
                    let eye = vector(rng);
                    assert!(!M::look_at(eye, Vec3::ZERO, eye * unit(rng) as $T).is_finite());
                }
                let eye = Vec3::new(0.0, 100.0, 1e-9);
                assert_relative_eq!(
                    M::look_at(eye, Vec3::ZERO, Vec3::Y),
                    look_at_mat4(eye, Vec3::ZERO, Vec3::Y).into(),
                    epsilon = 100.0 * CLOSE
                );
            }

            #[test]
            fn degenerate_cameras_are_not_finite() {
                let (eye, up) = ([1.0, 2.0, 3.0], [0.0, 1.0, 0.0]);
                let cameras = [
                    M::look_at(eye, eye, up),
                    M::look_at(eye, [0.0; 3], [0.0; 3]),
                    M::look_at(eye, [1.0, -5.0, 3.0], up),
                    M::look_at(eye, [$T::NAN; 3], up),
                    M::perspective(0.0, 1.0, 1.0, 2.0),
                    M::perspective(1.0, 0.0, 1.0, 2.0),
                    M::perspective(1.0, 1.0, 2.0, 2.0),
                    M::perspective(1.0, 1.0, $T::INFINITY, $T::INFINITY),
                    M::perspective(1.0, 1.0, $T::NAN, $T::INFINITY),
                    M::perspective_gl(1.0, 1.0, 2.0, 2.0),
                    M::perspective_gl(1.0, 1.0, $T::MAX, $T::MAX),
                    M::perspective_gl(1.0, 1.0, $T::INFINITY, $T::NAN),
                    M::perspective_infinite_reverse(0.0, 1.0, 1.0),
                    M::orthographic(1.0, 1.0, 0.0, 1.0, 0.0, 1.0),
                    M::orthographic_gl(0.0, 1.0, 0.0, 1.0, 3.0, 3.0),
                ];
                assert_eq!(cameras.iter().position(M::is_finite), None);
                assert_eq!(M::perspective(1.0, 1.0, 0.0, 2.0).try_inverse(), None);
                let reversed = M::perspective(1.0, 1.0, 5.0, 1.0);
                assert_eq!([-1.0, -5.0].map(|z| reversed.project_point([0.0, 0.0, z])[2]), [1.0, 0.0]);
            }

            #[test]
            fn a_distant_plane_gives_the_limit() {
                let depths = |near, far| {
                    [M::perspective, M::perspective_gl]
                        .map(|lens| lens(1.0, 1.5, near, far).row(2))
                        .map(|z| [z[2], z[3]])
                };
                for close in [1e-9, 0.1, 1.0, 300.0] {
                    assert_eq!(depths(close, $T::INFINITY), [[-1.0, -close], [-1.0, -2.0 * close]]);
                    assert_eq!(depths($T::INFINITY, close), [[0.0, close], [1.0, 2.0 * close]]);
                    for huge in [$T::MAX, $T::MAX / 3.0, $T::MAX / 1e6] {
                        assert_eq!(depths(close, huge), depths(close, $T::INFINITY));
                        assert_eq!(depths(huge, close), [[close / huge, close], [1.0, 2.0 * close]]);
                    }
                }
                let reversed = M::perspective(1.0, 1.5, $T::INFINITY, 0.1);
                assert_eq!(reversed, M::perspective_infinite_reverse(1.0, 1.5, 0.1));
            }

            #[test]
            fn a_perspective_of_any_size_is_the_same_but_for_its_unit() {
                for (near, far) in [(0.11, 1.9), (1.9, 0.11), (0.3, 1.99), (1.9, -1.8)] {
                    for lens in [M::perspective, M::perspective_gl] {
                        for unit in (0..$T::MAX_EXP).map(|exponent| (2.0 as $T).powi(exponent)) {
                            let mut m = lens(1.0, 1.5, near * unit, far * unit);
                            m[(2, 3)] /= unit;
                            assert_close(m, lens(1.0, 1.5, near, far).into());
                        }
                    }
                }
            }

            #[test]
            fn a_projected_point_is_finite_or_refused() {
                for rng in &mut seeds(500) {
                    let ((m, peer), point) = (matrix(rng), vector(rng));
                    let (ours, w) = (m.try_project_point(point).unwrap(), (peer * point.extend(1.0)).w);
                    assert_eq!(ours, m.project_point(point));
                    assert_abs_diff_eq!(
                        Vec3::from(ours),
                        peer.project_point3(point),
                        epsilon = CLOSE / (w * w).min(1.0)
                    );
                }
                let camera = M::perspective(0.1, 1.0, 1.0, 2.0);
                for point in
                    [[1.0, 1.0, 0.0], [0.0; 3], [$T::MAX, 0.0, -1.0], [0.0, $T::MAX, -1.0], [0.0, 0.0, $T::NAN]]
                {
                    assert_eq!(camera.try_project_point(point), None, "{point:?}");
                }
            }

            #[test]
            fn models_agree_with_glam() {
                for rng in &mut seeds(500) {
                    let (angle, scale, rotation, offset) =
                        (unit(rng) as $T * 9.0, vector(rng), quaternion(rng), vector(rng));
                    assert_close(M::from_rotation_x(angle), Peer::from_rotation_x(angle));
                    assert_close(M::from_rotation_y(angle), Peer::from_rotation_y(angle));
                    assert_close(M::from_rotation_z(angle), Peer::from_rotation_z(angle));
                    assert_close(M::from_quat(rotation), Peer::from_quat(rotation));
                    assert_close(
                        M::from_scale_rotation_translation(scale, rotation, offset),
                        Peer::from_scale_rotation_translation(scale, rotation, offset),
                    );
                }
            }

            #[test]
            fn a_coordinate_axis_is_kept_exactly() {
                for rng in &mut seeds(500) {
                    let (m, angle) = (matrix(rng).0, unit(rng) as $T * 9.0);
                    let length = unit(rng) as $T * (2.0 as $T).powi(rng.i32($T::MIN_EXP..$T::MAX_EXP - 1));
                    for (index, named) in
                        [M::from_rotation_x, M::from_rotation_y, M::from_rotation_z].into_iter().enumerate()
                    {
                        let axis: [$T; 3] = from_fn(|k| if k == index { length } else { 0.0 });
                        assert_eq!(M::from_axis_angle(axis, angle), named(angle * length.signum()));
                        assert_eq!([named(angle).row(index), named(angle).col(index)], [M::IDENTITY.col(index); 2]);
                        assert_eq!(m.rotate(axis, angle).col(index), m.col(index));
                    }
                }
            }

            #[test]
            fn parts_agree_with_glam_and_rebuild_mirrors() {
                for rng in &mut seeds(500) {
                    let m = M::from_scale_rotation_translation(vector(rng), quaternion(rng), vector(rng));
                    let (scale, rotation, offset) = m.to_scale_rotation_translation().unwrap();
                    let theirs = Peer::from(m).to_scale_rotation_translation();
                    assert_relative_eq!(Vec3::from(scale), theirs.0, max_relative = CLOSE);
                    assert_abs_diff_eq!(Quat::from_array(rotation).dot(theirs.1).abs(), 1.0, epsilon = CLOSE);
                    assert_close(M::from_scale_rotation_translation(scale, rotation, offset), m.into());
                }
            }

            #[test]
            fn parts_take_scales_of_any_size_and_half_turns() {
                for (seed, rng) in seeds(500).iter_mut().enumerate() {
                    let half_turn = Quat::from_array(from_fn(|k| $T::from(k == seed % 4)));
                    let turn = if seed < 40 { half_turn } else { quaternion(rng) };
                    let sizes = from_fn(|_| (2.0 as $T).powi(rng.i32($T::MIN_EXP..$T::MAX_EXP - 1)));
                    let m = M::from_scale_rotation_translation(sizes, turn, [$T::MAX; 3]);
                    let (scale, rotation, offset) = m.to_scale_rotation_translation().unwrap();
                    assert_abs_diff_eq!(Vec3::from(scale) / Vec3::from(sizes), Vec3::ONE, epsilon = CLOSE);
                    assert_close(M::from_quat(rotation), Peer::from_quat(turn));
                    assert_eq!(offset, [$T::MAX; 3]);
                }
            }

            #[test]
            fn long_chains_and_inverses_have_parts() {
                let rng = &mut Rng::with_seed(0);
                let link = |_| M::from_scale_rotation_translation([1.01; 3], quaternion(rng), vector(rng));
                let chain: M = (0..100).map(link).product();
                assert!([chain, chain.inverse()].iter().all(|m| m.to_scale_rotation_translation().is_some()));
            }

            #[test]
            fn what_is_no_model_has_no_parts() {
                for rng in &mut seeds(20) {
                    let m = M::from_scale_rotation_translation(vector(rng) + 2.0, quaternion(rng), vector(rng));
                    let changed = |mut m: M, place, entry| {
                        m[place] = entry;
                        m
                    };
                    for (i, j) in (0..16).map(|k| (k / 4, k % 4)) {
                        let mut others = vec![changed(m, (i, j), $T::NAN), changed(m, (i, j), $T::INFINITY)];
                        match (i, j) {
                            (3, _) => others.push(changed(m, (i, j), 1e-9)),
                            (_, 3) => {}
                            _ if i == j => others.push(m * changed(M::IDENTITY, (i, j), 0.0)),
                            _ => others.extend(
                                [1e-25, 1.0, 1e25]
                                    .map(|size| (m * changed(M::IDENTITY, (i, j), 1e-3)).scale([size; 3])),
                            ),
                        }
                        others
                            .iter()
                            .for_each(|other| assert_eq!(other.to_scale_rotation_translation(), None, "{other}"));
                    }
                }
            }

            #[test]
            fn entries_agree_with_glam() {
                for (seed, rng) in seeds(500).iter_mut().enumerate() {
                    let ((mut m, peer), index) = (matrix(rng), seed % 4);
                    assert_eq!((m.to_cols(), m.to_cols_array()), (peer.to_cols_array_2d(), peer.to_cols_array()));
                    assert_eq!(m.as_ref(), peer.as_ref());
                    assert_eq!((m.row(index), m.col(index)), (peer.row(index).into(), peer.col(index).into()));
                    assert_abs_diff_eq!(m.trace(), peer.diagonal().element_sum(), epsilon = CLOSE);
                    assert!(m.is_finite() && (m * $T::MAX).is_finite());
                    m.as_mut()[seed % 16] = [$T::NAN, $T::INFINITY, $T::NEG_INFINITY][seed % 3];
                    assert!(!m.is_finite() && !m[(index, seed % 16 / 4)].is_finite());
                }
            }

            #[test]
            #[allow(clippy::op_ref, reason = "the references are what is tested")]
            fn operators_agree_with_glam() {
                for rng in &mut seeds(500) {
                    let ((a, p), (b, q), v) = (matrix(rng), matrix(rng), numbers::<4>(rng));
                    let k = v[0];
                    assert_eq!([&a + &b, a + &b, &a - b, -a, -&a], [p + q, p + q, p - q, -p, -p].map(M::from));
                    assert_eq!([a / k, &a / &k, &a * k, k * &a], [p / k, p / k, p * k, p * k].map(M::from));
                    assert_eq!(([&a * &b, a * &b, &a * b], &a * &v), ([a * b; 3], a * v));
                    assert_eq!([[a, b, a].iter().sum::<M>(), [a, b, a].into_iter().sum()], [(p + q + p).into(); 2]);
                    assert_close([a, b, b].iter().product(), p * q * q);
                    assert_close([a, b].into_iter().product(), p * q);

                    let mut m = a;
                    m *= b;
                    m += &a;
                    m *= k;
                    m -= b;
                    m /= 3.0;
                    assert_close(m, ((p * q + p) * k - q) / 3.0);
                }
                let none: [M; 0] = [];
                assert_eq!((none.iter().sum(), none.iter().product()), (M::ZERO, M::IDENTITY));
            }

            #[test]
            fn formats_apply_to_each_entry() {
                let m = M::from_translation([-1250.0, 0.5, 3.0]);
                let rows = [format!("{m:e}"), format!("{m:+}"), format!("{m:+.1E}"), format!("{m:5.1e}")];
                assert_eq!(
                    rows.each_ref().map(|rows| rows.lines().nth(1).unwrap()),
                    [
                        "[0e0  1e0  0e0     5e-1]",
                        "[+0  +1  +0   +0.5]",
                        "[+0.0E0  +1.0E0  +0.0E0  +5.0E-1]",
                        "[0.0e0  1.0e0  0.0e0  5.0e-1]",
                    ]
                );
            }
        }
    };
}

tests!(single, Mat4, Vec3, Quat, f32, camera);
tests!(double, DMat4, DVec3, DQuat, f64, dcamera);

#[test]
fn precisions_convert_as_in_glam() {
    for mut rng in seeds(500) {
        let peer = glam::DMat4::from_cols_array(&from_fn(|k| unit(&mut rng) * 1e3f64.powi(k as i32)));
        let single = matgen::DMat4::from(peer).as_mat4();
        assert_eq!(single, peer.as_mat4().into());
        assert_eq!([single.as_dmat4(), single.into()], [peer.as_mat4().as_dmat4().into(); 2]);
    }
}
