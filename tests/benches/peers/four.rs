//! The rows for `Mat4` and `DMat4`.

use crate::harness::{COUNT, Row};
use crate::inputs::{self, convert, pair};
use crate::probe::Transform;
use crate::report::Report;
use matgen_tests::scenes;
use nalgebra::{Matrix4, Unit, Vector3, Vector4};

macro_rules! rows {
    ($function:ident, $M:ident, $Vec3:ident, $Vec4:ident, $Affine:ident, $T:ty, $inverse:ident, $determinant:ident, $product:ident) => {
        pub fn $function(report: &mut Report) {
            type Columns = [[$T; 4]; 4];
            let narrow = |matrices: &[[[f64; 4]; 4]]| convert(matrices, |m| m.map(|column| column.map(|entry| entry as $T)));
            let forms = |columns: &[Columns]| {
                (
                    convert(columns, matgen::$M::from_cols),
                    convert(columns, |m| glam::$M::from_cols_array_2d(&m)),
                    convert(columns, Matrix4::from),
                    convert(columns, ultraviolet::$M::from),
                )
            };
            let row = |name: &str| Row::new(format!("`{}` {name}", stringify!($M)));
            let (columns, others) = (narrow(&inputs::random(1, COUNT)), narrow(&inputs::random(2, COUNT)));
            let (ours, glam, nalgebra, ultraviolet) = forms(&columns);
            let second = forms(&others);
            let vectors = convert(&others, |m| [m[0][0], m[0][1], m[0][2]]);
            let angles = convert(&others, |m| m[1][0] * 3.0);
            let (glam_vectors, nalgebra_vectors) = (convert(&vectors, glam::$Vec3::from), convert(&vectors, Vector3::from));

            report.add(with_eigen!(
                row("inverse")
                    .with("matgen", &ours, |m| m.inverse())
                    .with("glam", &glam, |m| m.inverse())
                    .with("nalgebra", &nalgebra, |m| m.try_inverse().map(Transform))
                    .with("ultraviolet", &ultraviolet, |m| m.inversed()),
                $inverse, &columns, Columns => Columns
            ));
            report.add(with_eigen!(
                row("determinant")
                    .with("matgen", &ours, |m| m.determinant())
                    .with("glam", &glam, |m| m.determinant())
                    .with("nalgebra", &nalgebra, |m| m.determinant())
                    .with("ultraviolet", &ultraviolet, |m| m.determinant()),
                $determinant, &columns, Columns => $T
            ));
            report.add(with_eigen!(
                row("product")
                    .with("matgen", &pair(&ours, &second.0), |&(a, b)| a * b)
                    .with("glam", &pair(&glam, &second.1), |&(a, b)| a * b)
                    .with("nalgebra", &pair(&nalgebra, &second.2), |(a, b)| Transform(a * b))
                    .with("ultraviolet", &pair(&ultraviolet, &second.3), |&(a, b)| a * b),
                $product, &convert(&pair(&columns, &others), <[Columns; 2]>::from), [Columns; 2] => Columns
            ));
            report.add(
                row("times vector")
                    .with("matgen", &pair(&ours, &convert(&others, |m| m[0])), |&(m, v)| m * v)
                    .with("glam", &pair(&glam, &convert(&others, |m| glam::$Vec4::from(m[0]))), |&(m, v)| m * v)
                    .with("nalgebra", &pair(&nalgebra, &convert(&others, |m| Vector4::from(m[0]))), |(m, v)| m * v),
            );
            let with_vector = (pair(&ours, &vectors), pair(&glam, &glam_vectors), pair(&nalgebra, &nalgebra_vectors));
            report.add(
                row("transform_point")
                    .with("matgen", &with_vector.0, |(m, v)| m.transform_point(*v))
                    .with("glam", &with_vector.1, |(m, v)| m.transform_point3(*v)),
            );
            // glam has no such methods. It gets the same terms as matgen, not a whole product.
            report.add(
                row("translate")
                    .with("matgen", &with_vector.0, |(m, v)| m.translate(*v))
                    .with("glam", &with_vector.1, |&(m, v)| glam::$M { w_axis: m * v.extend(1.0), ..m })
                    .with("nalgebra", &with_vector.2, |(m, v)| Transform(m.prepend_translation(v))),
            );
            report.add(
                row("scale")
                    .with("matgen", &with_vector.0, |(m, v)| m.scale(*v))
                    .with("glam", &with_vector.1, |(m, v)| m.mul_diagonal_scale(v.extend(1.0)))
                    .with("nalgebra", &with_vector.2, |(m, v)| Transform(m.prepend_nonuniform_scaling(v))),
            );
            report.add(
                row("rotate")
                    .with("matgen", &pair(&with_vector.0, &angles), |&((m, axis), angle)| m.rotate(axis, angle))
                    .with("glam", &pair(&with_vector.1, &angles), |&((m, axis), angle)| m * glam::$M::from_axis_angle(axis.normalize(), angle))
                    .with("nalgebra", &pair(&with_vector.2, &angles), |&((m, axis), angle)| Transform(m * Matrix4::from_axis_angle(&Unit::new_normalize(axis), angle))),
            );

            let mut rng = fastrand::Rng::with_seed(3);
            let mut scene = |build: fn(&mut fastrand::Rng) -> glam::DMat4| {
                narrow(&(0..COUNT).map(|_| build(&mut rng).to_cols_array_2d()).collect::<Vec<_>>())
            };
            let (models, views, view_projections) = (scene(scenes::model), scene(scenes::view), scene(scenes::view_projection));
            let affine = forms(&models);
            report.add(
                row("affine_inverse")
                    .with("matgen", &affine.0, |m| m.affine_inverse())
                    .with("glam", &affine.1, |m| glam::$M::from(glam::$Affine::from_mat4(*m).inverse())),
            );
            let checked = [
                ("random", columns),
                ("models", models),
                ("views", views),
                ("view-projections", view_projections),
                ("singular: rank 3", narrow(&inputs::singular())),
                ("singular: a zero column", narrow(&inputs::spoiled(|m, k| m[k] = [0.0; 4]))),
                ("singular: a NaN", narrow(&inputs::spoiled(|m, k| m[k][1] = f64::NAN))),
            ];
            for (kind, columns) in checked {
                let (ours, glam, nalgebra, _) = forms(&columns);
                report.add(
                    row(&format!("try_inverse, {kind}"))
                        .singular_if(kind.starts_with("singular"))
                        .with("matgen", &ours, |m| m.try_inverse())
                        .with("glam", &glam, |m| m.try_inverse())
                        .with("nalgebra", &nalgebra, |m| m.try_inverse().map(Transform)),
                );
            }
        }
    };
}

rows!(single_precision, Mat4, Vec3, Vec4, Affine3A, f32, eigen_inverse_f32, eigen_determinant_f32, eigen_product_f32);
rows!(double_precision, DMat4, DVec3, DVec4, DAffine3, f64, eigen_inverse_4, eigen_determinant_4, eigen_product_f64);
