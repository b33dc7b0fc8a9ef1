//! The rows for derived matrices.

use crate::harness::{COUNT, Row};
use crate::inputs::{self, convert, pair};
use crate::report::{Report, Table};
use matgen::__private::Primitive;
use nalgebra::{SMatrix, SVector};

/// Each `$Glam` is a matrix type of this size, with its vector.
macro_rules! size {
    ($report:ident, $T:ident, $n:literal, $inverse:ident, $determinant:ident $(, $Glam:ident $Vector:ident)*) => {{
        #[derive(Clone, Copy, matgen::Matrix)]
        #[matrix(column_major)]
        struct Ours([[$T; $n]; $n]);
        type Columns = [[$T; $n]; $n];

        let scalar = if stringify!($T) == "f32" { " f32" } else { "" };
        let row = |name: &str| Row::new(format!("{0}x{0}{scalar} {name}", $n));
        let narrow = |matrices: Vec<[[f64; $n]; $n]>| convert(&matrices, |m| m.map(|column| column.map(|entry| entry as $T)));
        let forms = |columns: &[Columns]| (convert(columns, Ours), convert(columns, SMatrix::<$T, $n, $n>::from));
        let columns = narrow(inputs::random(1, COUNT));
        let (ours, nalgebra) = forms(&columns);
        let vectors = convert(&narrow(inputs::random(2, COUNT)), |m| m[0]);
        $report.add(with_eigen!(
            row("determinant")
                .with("matgen", &ours, |m| m.determinant())
                $(.with("glam", &convert(&columns, |m| glam::$Glam::from_cols_array_2d(&m)), |m| m.determinant()))*
                .with("nalgebra", &nalgebra, |m| m.determinant()),
            $determinant, &columns, Columns => $T
        ));
        $report.add(with_eigen!(
            row("inverse")
                .with("matgen", &ours, |m| m.inverse().0)
                $(.with("glam", &convert(&columns, |m| glam::$Glam::from_cols_array_2d(&m)), |m| m.inverse()))*
                .with("nalgebra", &nalgebra, |m| m.try_inverse()),
            $inverse, &columns, Columns => Columns
        ));
        let systems = (pair(&ours, &vectors), pair(&nalgebra, &convert(&vectors, SVector::from)));
        // At small sizes nalgebra's inverse is a formula, and much faster than its LU.
        let with_nalgebra = |row: Row| {
            let row = row.with("nalgebra", &systems.1, |(m, b)| m.lu().solve(b));
            if const { $n <= 4 } { row.with("nalgebra", &systems.1, |(m, b)| Some(m.try_inverse()? * b)) } else { row }
        };
        $report.add(
            with_nalgebra(row("solve").with("matgen", &systems.0, |(m, b)| m.solve(b)))
            $(.with(
                "glam",
                &convert(&systems.0, |(m, b)| (glam::$Glam::from_cols_array_2d(&m.0), glam::$Vector::from(b))),
                |(m, b)| m.inverse() * *b,
            ))*
        );
        $report.add(with_nalgebra(row("try_solve").with("matgen", &systems.0, |(m, b)| m.try_solve(b))));
        let mut checked = vec![("try_inverse", columns)];
        if matches!($n, 6 | 16) {
            checked.push(("try_inverse, mixed units", narrow(inputs::mixed_units())));
            checked.push(("try_inverse, singular", narrow(inputs::singular())));
        }
        // Each closure has three callers, so the compiler would not inline a long one, as it does for one caller.
        for (name, columns) in checked {
            let (ours, nalgebra) = forms(&columns);
            $report.add(
                row(name)
                    .singular_if(name.contains("singular"))
                    .with("matgen", &ours, #[inline(always)] |m| m.try_inverse().map(|m| m.0))
                    $(.with("glam", &convert(&columns, |m| glam::$Glam::from_cols_array_2d(&m)), #[inline(always)] |m| m.try_inverse()))*
                    .with("nalgebra", &nalgebra, #[inline(always)] |m| m.try_inverse()),
            );
        }
    }};
}

/// One method at one size, as the derive chooses and the other way.
macro_rules! switch {
    ($report:ident, $method:ident($($b:expr)?) $(.$field:tt)?, $n:literal, $chosen:ident) => {{
        #[derive(Clone, Copy, matgen::Matrix)]
        #[matrix(only($method))]
        struct Chosen([[f64; $n]; $n]);
        #[derive(Clone, Copy, matgen::Matrix)]
        #[matrix(expand, only($method))]
        struct Expanded([[f64; $n]; $n]);

        let rows = inputs::random::<$n>(1, COUNT);
        let row = Row::new(format!("{0}x{0} {1}, by {2}", $n, stringify!($method), stringify!($chosen)))
            .with("matgen", &convert(&rows, Chosen), |m| m.$method($($b)?)$(.$field)?);
        $report.add_to(Table::Switch, match stringify!($chosen) {
            "expansion" => row.with("other method", &rows, |m| Primitive::<f64>::$method(m, $($b)?)),
            _ => row.with("other method", &convert(&rows, Expanded), |m| m.$method($($b)?)$(.$field)?),
        });
    }};
}

pub fn rows(report: &mut Report) {
    switch!(report, determinant(), 6, expansion);
    switch!(report, determinant(), 7, elimination);
    switch!(report, inverse().0, 6, expansion);
    switch!(report, inverse().0, 7, elimination);
    switch!(report, solve(&[1.0; 6]), 6, expansion);
    switch!(report, solve(&[1.0; 7]), 7, elimination);
    size!(report, f32, 3, eigen_inverse_f32_3, eigen_determinant_f32_3, Mat3 Vec3, Mat3A Vec3A);
    size!(report, f32, 4, eigen_inverse_f32, eigen_determinant_f32, Mat4 Vec4);
    size!(report, f64, 3, eigen_inverse_3, eigen_determinant_3, DMat3 DVec3);
    size!(report, f64, 4, eigen_inverse_4, eigen_determinant_4, DMat4 DVec4);
    size!(report, f64, 5, eigen_inverse_5, eigen_determinant_5);
    size!(report, f64, 6, eigen_inverse_6, eigen_determinant_6);
    size!(report, f64, 7, eigen_inverse_7, eigen_determinant_7);
    size!(report, f64, 8, eigen_inverse_8, eigen_determinant_8);
    size!(report, f64, 12, eigen_inverse_12, eigen_determinant_12);
    size!(report, f64, 16, eigen_inverse_16, eigen_determinant_16);
}
