//! The rows for derived `f64` matrices.

use crate::harness::{COUNT, Row};
use crate::inputs::{self, convert, pair};
use crate::report::{Report, Table};
use matgen::__private::Primitive;
use nalgebra::{SMatrix, SVector};

macro_rules! size {
    ($report:ident, $n:literal, $inverse:ident, $determinant:ident) => {{
        #[derive(Clone, Copy, matgen::Matrix)]
        #[matrix(column_major)]
        struct Ours([[f64; $n]; $n]);

        let row = |name: &str| Row::new(format!("{0}x{0} {name}", $n));
        let forms = |columns: &[[[f64; $n]; $n]]| (convert(columns, Ours), convert(columns, SMatrix::<f64, $n, $n>::from));
        let columns = inputs::random::<$n>(1, COUNT);
        let (ours, nalgebra) = forms(&columns);
        let vectors = convert(&inputs::random::<$n>(2, COUNT), |m| m[0]);
        $report.add(with_eigen!(
            row("determinant").with("matgen", &ours, |m| m.determinant()).with("nalgebra", &nalgebra, |m| m.determinant()),
            $determinant, &columns, [[f64; $n]; $n] => f64
        ));
        $report.add(with_eigen!(
            row("inverse").with("matgen", &ours, |m| m.inverse().0).with("nalgebra", &nalgebra, |m| m.try_inverse()),
            $inverse, &columns, [[f64; $n]; $n] => [[f64; $n]; $n]
        ));
        $report.add(
            row("solve")
                .with("matgen", &pair(&ours, &vectors), |(m, b)| m.solve(b))
                .with("nalgebra", &pair(&nalgebra, &convert(&vectors, SVector::from)), |(m, b)| m.lu().solve(b)),
        );
        let mut checked = vec![("try_inverse", columns)];
        if matches!($n, 6 | 16) {
            checked.push(("try_inverse, mixed units", inputs::mixed_units()));
            checked.push(("try_inverse, singular (cold path)", inputs::singular()));
        }
        for (name, columns) in checked {
            let (ours, nalgebra) = forms(&columns);
            $report.add(
                row(name)
                    .with("matgen", &ours, |m| m.try_inverse().map(|m| m.0))
                    .with("nalgebra", &nalgebra, |m| m.try_inverse()),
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
    size!(report, 3, eigen_inverse_3, eigen_determinant_3);
    size!(report, 4, eigen_inverse_4, eigen_determinant_4);
    size!(report, 5, eigen_inverse_5, eigen_determinant_5);
    size!(report, 6, eigen_inverse_6, eigen_determinant_6);
    size!(report, 7, eigen_inverse_7, eigen_determinant_7);
    size!(report, 8, eigen_inverse_8, eigen_determinant_8);
    size!(report, 12, eigen_inverse_12, eigen_determinant_12);
    size!(report, 16, eigen_inverse_16, eigen_determinant_16);
}
