//! Every item of `Mat4` and `DMat4`, with the optional features and the stored forms.

macro_rules! four_by_four {
    ($module:ident, $M:ident, $T:ident, $Vec3:ident) => {
        mod $module {
            use crate::assert_close;
            use matgen::$M as M;

            const ROWS: [[$T; 4]; 4] =
                [[2.0, 0.0, 0.0, 1.0], [0.0, 4.0, 0.0, 2.0], [0.0, 0.0, 8.0, 3.0], [0.0, 0.0, 0.0, 1.0]];
            const A: M = M::from_rows(ROWS);
            const STORED: [$T; 16] = [2.0, 0.0, 0.0, 0.0, 0.0, 4.0, 0.0, 0.0, 0.0, 0.0, 8.0, 0.0, 1.0, 2.0, 3.0, 1.0];

            #[track_caller]
            fn assert_same(found: M, expected: M) {
                let expected: Vec<f64> = expected.to_cols().concat().into_iter().map(f64::from).collect();
                assert_close(found.to_cols().as_flattened(), &expected);
            }

            #[test]
            fn what_is_const() {
                const ROUND_TRIP: [[$T; 4]; 4] = M::from_cols(A.to_cols()).to_rows();
                const X: [$T; 4] = A.solve(&[3.0, 6.0, 11.0, 1.0]);
                const CONSTANTS: [M; 2] = [M::IDENTITY, M::ZERO];
                assert_eq!((ROUND_TRIP, X, CONSTANTS.map(|m| m[(2, 2)])), (ROWS, [1.0; 4], [1.0, 0.0]));
            }

            #[test]
            fn transforms() {
                assert_same(M::from_translation([1.0, 2.0, 3.0]) * M::from_scale((2.0, 4.0, 8.0)), A);
                assert_same(M::IDENTITY.translate(glam::$Vec3::new(1.0, 2.0, 3.0)).scale([2.0, 4.0, 8.0]), A);
                let turn = M::from_axis_angle([0.0, 0.0, 2.0], std::$T::consts::FRAC_PI_2);
                assert_same(A.rotate([0.0, 0.0, 1.0], std::$T::consts::FRAC_PI_2), A * turn);
                assert_same(M::from_axis_angle([0.0; 3], 1.0), M::IDENTITY);
                assert_close(&turn.transform_vector([1.0, 0.0, 0.0]), &[0.0, 1.0, 0.0]);
                assert_close(&A.transform_point([1.0; 3]), &[3.0, 6.0, 11.0]);
                assert_close(&(A * 2.0).project_point([1.0; 3]), &[3.0, 6.0, 11.0]);
                assert_close(&A.normal_matrix().transform_point([1.0; 3]), &[0.5, 0.25, 0.125]);
            }

            #[test]
            fn algebra() {
                assert_close(&[M::determinant(&A)], &[64.0]);
                assert_same(M::inverse(&A) * A, M::IDENTITY);
                for inverse in [A.try_inverse().unwrap(), A.affine_inverse(), A.adjugate() * (1.0 / 64.0)] {
                    assert_same(inverse, A.inverse());
                }
                assert_same(A.cofactors().transpose(), A.adjugate());
                assert_close(&A.try_solve(&[3.0, 6.0, 11.0, 1.0]).unwrap(), &[1.0; 4]);
                assert_eq!((M::ZERO.try_inverse(), M::ZERO.try_solve(&[1.0; 4])), (None, None));

                let (mut determinants, mut inverses, mut checked) = ([0.0; 2], [M::ZERO; 2], [None; 2]);
                M::determinant_batch(&[A, M::ZERO], &mut determinants);
                M::inverse_batch(&[A; 2], &mut inverses);
                M::try_inverse_batch(&[A, M::ZERO], &mut checked);
                assert_eq!(
                    (determinants, inverses, checked),
                    ([64.0, 0.0], [A.inverse(); 2], [Some(A.inverse()), None])
                );
            }

            #[test]
            fn operators_and_traits() {
                fn plain<T: Copy + Send + Sync + Unpin + Default + PartialEq + std::panic::UnwindSafe + 'static>() {}
                plain::<M>();

                let mut m = A + A - 2.0 * M::default();
                m[(3, 0)] = 7.0;
                assert_eq!((m[(0, 0)], m[(0, 3)], m.to_cols()[0][3]), (2.0, 2.0, 7.0));
                assert_eq!(A * [1.0; 4], [3.0, 6.0, 11.0, 1.0]);
                assert_eq!(format!("{A:4.1}").lines().next(), Some("[ 2.0   0.0   0.0   1.0]"));
                assert!(format!("{A:?}").starts_with(stringify!($M)));
            }

            #[test]
            fn other_crates() {
                assert_eq!(glam::$M::from(A).to_cols_array(), STORED);
                assert_eq!(M::from(glam::$M::from_cols_array(&STORED)), A);
                assert_eq!(nalgebra::Matrix4::<$T>::from(A).as_slice(), STORED);
                assert_eq!(M::from(nalgebra::Matrix4::from_column_slice(&STORED)), A);
                let columns: <M as mint::IntoMint>::MintType = A.into();
                let (columns, rows): (mint::ColumnMatrix4<$T>, mint::RowMatrix4<$T>) = (columns, A.into());
                assert_eq!((columns.w.x, rows.x.w, M::from(columns), M::from(rows)), (1.0, 1.0, A, A));
                let near = A * (1.0 + $T::EPSILON);
                approx::assert_abs_diff_eq!(A, near, epsilon = 1e-5);
                approx::assert_relative_eq!(A, near, max_relative = 1e-5);
                approx::assert_ulps_eq!(A, near);
            }

            #[test]
            fn stored_forms() {
                assert_eq!((size_of::<M>(), align_of::<M>()), (size_of::<[$T; 16]>(), 16));
                assert_eq!(bytemuck::cast::<M, [$T; 16]>(A), STORED);
                assert_eq!(<M as bytemuck::Zeroable>::zeroed(), M::ZERO);
                let text = "[2.0,0.0,0.0,0.0,0.0,4.0,0.0,0.0,0.0,0.0,8.0,0.0,1.0,2.0,3.0,1.0]";
                assert_eq!(
                    (serde_json::to_string(&A).unwrap(), serde_json::from_str(text).ok()),
                    (text.into(), Some(A))
                );
                assert_eq!(postcard::from_bytes(&STORED.map($T::to_le_bytes).concat()), Ok(A));
            }
        }
    };
}

four_by_four!(single, Mat4, f32, Vec3);
four_by_four!(double, DMat4, f64, DVec3);

/// The manifest still offers each feature, with the same two on by default.
#[test]
fn features() {
    let manifest = include_str!("../../../matgen/Cargo.toml");
    let features = "std mat4 libm approx bytemuck glam mint nalgebra serde num-bigint num-complex num-rational";
    for feature in features.split(' ') {
        assert!(manifest.contains(&format!("\n{feature} = [")), "{feature}");
    }
    let default = manifest.lines().find(|line| line.starts_with("default = ")).unwrap();
    assert!(default.contains("\"std\"") && default.contains("\"mat4\""));
}
