//! `Mat4` and `DMat4`, against glam, nalgebra and the exact oracle.

use approx::assert_abs_diff_eq;
use fastrand::Rng;
use matgen_tests::families::unit;
use matgen_tests::oracle::{self, big};
use matgen_tests::{build, to_array, to_rows};
use nalgebra::Matrix4;
use num_bigint::BigInt;

macro_rules! tests {
    ($module:ident, $M:ident, $Vec3:ident, $T:ident) => {
        mod $module {
            use super::*;
            use glam::{$M as Peer, $Vec3 as Vec3};
            use matgen::$M as M;

            const CLOSE: $T = 64.0 * $T::EPSILON;

            /// Projective, unsymmetric and well conditioned, each with a vector.
            fn samples() -> impl Iterator<Item = (M, Peer, Vec3)> {
                (0..200).map(|seed| {
                    let rng = &mut Rng::with_seed(seed);
                    let m = M::from_rows(to_array(
                        &build(4, |i, j| unit(rng) + if i == j { 4.0 } else { 0.0 }),
                        |&entry| entry as $T,
                    ));
                    (m, m.into(), Vec3::from_array([(); 3].map(|()| unit(rng) as $T)))
                })
            }

            #[test]
            fn memory_is_column_major() {
                const M1: M = M::from_rows([[1.0, 2.0, 3.0, 4.0], [5.0, 6.0, 7.0, 8.0], [0.0; 4], [9.0; 4]]);
                assert_eq!((M1[(0, 1)], M1[(1, 0)], M1.to_cols()[0]), (2.0, 5.0, [1.0, 5.0, 0.0, 9.0]));
                assert_eq!(M::from_cols(M1.to_rows()), M1.transpose());
                assert_eq!((M::default(), M::ZERO), (Peer::IDENTITY.into(), Peer::ZERO.into()));
            }

            #[test]
            #[should_panic = "index out of bounds"]
            fn a_row_past_the_end_does_not_reach_the_next_column() {
                let _ = M::IDENTITY[(4, 0)];
            }

            #[test]
            fn small_integers_are_exact() {
                let mut rng = Rng::with_seed(1);
                for _ in 0..200 {
                    let rows = build(4, |_, _| rng.i64(-2..=2));
                    let m = M::from_rows(to_array(&rows, |&entry| entry as $T));
                    assert_eq!(BigInt::from(m.determinant() as i64), oracle::determinant(&big(&rows)));
                    assert_eq!(
                        big(&to_rows(&m.adjugate().to_rows(), |&entry| entry as i64)),
                        oracle::adjugate(&big(&rows))
                    );
                    assert_eq!(m.cofactors().to_cols(), m.adjugate().to_rows());
                }
            }

            #[test]
            fn inverses_and_solves_agree_with_the_peers() {
                for (m, peer, v) in samples() {
                    assert_abs_diff_eq!(m.determinant() / peer.determinant(), 1.0, epsilon = CLOSE);
                    assert_abs_diff_eq!(m.inverse(), peer.inverse().into(), epsilon = CLOSE);
                    assert_abs_diff_eq!(m.inverse(), Matrix4::from(m).try_inverse().unwrap().into(), epsilon = CLOSE);
                    assert_eq!(m.try_inverse(), Some(m.inverse()));
                    let (b, x) = (v.extend(2.0).to_array(), (peer.inverse() * v.extend(2.0)).to_array());
                    assert_abs_diff_eq!(m.solve(&b)[..], x[..], epsilon = CLOSE);
                    assert_abs_diff_eq!(m.try_solve(&b).unwrap()[..], x[..], epsilon = CLOSE);
                }
            }

            #[test]
            fn packed_lanes_round_as_scalar_code_does() {
                #[derive(matgen::Matrix)]
                #[matrix(column_major)]
                struct Derived([[$T; 4]; 4]);

                for (m, ..) in samples() {
                    let derived = Derived(m.to_cols());
                    assert_eq!((m.determinant(), m.inverse().to_cols()), (derived.determinant(), derived.inverse().0));
                }
            }

            #[test]
            fn affine_methods_ignore_the_last_row() {
                for (m, peer, _) in samples() {
                    let [a, b, c, _] = m.to_rows();
                    let affine = Peer::from(M::from_rows([a, b, c, [0.0, 0.0, 0.0, 1.0]]));
                    assert_abs_diff_eq!(m.affine_inverse(), affine.inverse().into(), epsilon = CLOSE);
                    assert_eq!(m.affine_inverse().to_rows()[3].map($T::to_bits), [0.0, 0.0, 0.0, 1.0].map($T::to_bits));
                    let linear = Peer { w_axis: Peer::IDENTITY.w_axis, ..affine };
                    assert_abs_diff_eq!(
                        M::from(peer).normal_matrix(),
                        linear.inverse().transpose().into(),
                        epsilon = CLOSE
                    );
                }
            }

            #[test]
            fn operators_agree_with_glam() {
                for ((a, peer_a, v), (b, peer_b, _)) in samples().zip(samples().skip(1)) {
                    assert_abs_diff_eq!(a * b, (peer_a * peer_b).into(), epsilon = CLOSE);
                    assert_eq!(
                        [a + b, a - b, a * 3.0, 3.0 * a],
                        [peer_a + peer_b, peer_a - peer_b, peer_a * 3.0, peer_a * 3.0].map(M::from)
                    );
                    assert_abs_diff_eq!(
                        (a * v.extend(2.0).to_array())[..],
                        (peer_a * v.extend(2.0)).to_array()[..],
                        epsilon = CLOSE
                    );
                    assert_abs_diff_eq!(
                        Vec3::from(a.transform_point(v)),
                        (peer_a * v.extend(1.0)).truncate(),
                        epsilon = CLOSE
                    );
                    assert_abs_diff_eq!(
                        Vec3::from(a.transform_vector(v)),
                        (peer_a * v.extend(0.0)).truncate(),
                        epsilon = CLOSE
                    );
                    assert_abs_diff_eq!(
                        Vec3::from(a.project_point(v * 0.1)),
                        peer_a.project_point3(v * 0.1),
                        epsilon = CLOSE
                    );
                }
            }

            #[test]
            fn transforms_multiply_on_the_right() {
                for (m, peer, v) in samples() {
                    let angle = v.x * 7.0;
                    let ours = [
                        (m.translate(v), M::from_translation(v)),
                        (m.scale(v), M::from_scale(v)),
                        (m.rotate(v, angle), M::from_axis_angle(v, angle)),
                    ];
                    let theirs =
                        [Peer::from_translation(v), Peer::from_scale(v), Peer::from_axis_angle(v.normalize(), angle)];
                    for ((applied, alone), factor) in ours.into_iter().zip(theirs) {
                        assert_abs_diff_eq!(alone, factor.into(), epsilon = CLOSE);
                        assert_abs_diff_eq!(applied, (peer * factor).into(), epsilon = CLOSE);
                    }
                }
            }

            #[test]
            fn an_axis_may_have_any_length() {
                let quarter = M::from_axis_angle((0.0, 0.0, 1.0), std::$T::consts::FRAC_PI_2);
                assert_abs_diff_eq!(
                    quarter.transform_vector([1.0, 0.0, 0.0])[..],
                    [0.0, 1.0, 0.0][..],
                    epsilon = CLOSE
                );
                let expected = M::from_axis_angle([1.0, -2.0, 2.0], 1.0);
                let mut length = $T::from_bits(1);
                while length < $T::MAX / 2.0 {
                    assert_abs_diff_eq!(
                        M::IDENTITY.rotate([length, -2.0 * length, 2.0 * length], 1.0),
                        expected,
                        epsilon = CLOSE
                    );
                    length *= 2.0;
                }
                assert_abs_diff_eq!(
                    M::from_axis_angle([$T::MAX; 3], 1.0),
                    M::from_axis_angle([1.0; 3], 1.0),
                    epsilon = CLOSE
                );
                assert_eq!(
                    (expected.rotate([0.0, -0.0, 0.0], 1.0), M::from_axis_angle([0.0; 3], 1.0)),
                    (expected, M::IDENTITY)
                );
                assert!(M::from_axis_angle([$T::NAN, 0.0, 0.0], 1.0)[(1, 1)].is_nan());
            }

            #[test]
            fn display_aligns_columns() {
                let m = M::from_translation([-10.5, 2.0, 300.25]);
                assert_eq!(m.to_string(), "[1  0  0   -10.5]\n[0  1  0       2]\n[0  0  1  300.25]\n[0  0  0       1]");
                assert_eq!(format!("{m:.2}").lines().nth(1), Some("[0.00  1.00  0.00    2.00]"));
            }
        }
    };
}

tests!(single, Mat4, Vec3, f32);
tests!(double, DMat4, DVec3, f64);
