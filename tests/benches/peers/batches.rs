//! The rows for the slice functions.

use crate::harness::{COUNT, Row};
use crate::inputs::{self, convert};
use crate::probe::Probe;
use crate::report::{Report, Table};
use matgen::__private::at_each_level;
use std::array;

/// Packs matrices into ultraviolet's wide type, inverts, and unpacks.
macro_rules! ultraviolet_wide {
    ($M:ident, $Wide:ident, $WideVector:ident, $lanes:literal) => {
        |input: &[ultraviolet::$M], output: &mut [ultraviolet::$M], _| {
            for (input, output) in input.chunks_exact($lanes).zip(output.chunks_exact_mut($lanes)) {
                let column = |j: usize| {
                    ultraviolet::$WideVector::from(array::from_fn::<_, $lanes, _>(|lane| input[lane].cols[j]))
                };
                let inverse = ultraviolet::$Wide::new(column(0), column(1), column(2), column(3)).inversed();
                for j in 0..4 {
                    let vector = inverse.cols[j];
                    let entries = [vector.x.to_array(), vector.y.to_array(), vector.z.to_array(), vector.w.to_array()];
                    for lane in 0..$lanes {
                        output[lane].cols[j] =
                            [entries[0][lane], entries[1][lane], entries[2][lane], entries[3][lane]].into();
                    }
                }
            }
        }
    };
}

macro_rules! four {
    ($report:ident, $M:ident, $T:ty, $($Wide:ident $WideVector:ident $lanes:literal),+) => {{
        let name = |rest: &str| format!("`{}` {rest}", stringify!($M));
        let forms = |count| {
            let columns = convert(&inputs::random::<4>(1, count), |m| m.map(|column| column.map(|entry| entry as $T)));
            (convert(&columns, matgen::$M::from_cols), convert(&columns, |m| glam::$M::from_cols_array_2d(&m)))
        };
        let (ours, glam) = forms(COUNT);
        let ultraviolet = convert(&ours, |m| ultraviolet::$M::from(m.to_cols()));
        at_each_level(|level| {
            $report.add_to(Table::Batches,
                Row::new(name(&format!("inverse_batch, {level}")))
                    .with_loop("matgen", &ours, |input, output, _| matgen::$M::inverse_batch(input, output))
                    .with("own loop", &ours, |m| m.inverse())
                    .with("glam", &glam, |m| m.inverse())
                    $(.with_loop("ultraviolet", &ultraviolet, ultraviolet_wide!($M, $Wide, $WideVector, $lanes)))+,
            );
        });
        $report.add_to(Table::Batches,
            Row::new(name("determinant_batch"))
                .with_loop("matgen", &ours, |input, output, _| matgen::$M::determinant_batch(input, output))
                .with("own loop", &ours, |m| m.determinant())
                .with("glam", &glam, |m| m.determinant()),
        );
        $report.add_to(Table::Batches,
            Row::new(name("try_inverse_batch"))
                .with_loop("matgen", &ours, |input, output, _| matgen::$M::try_inverse_batch(input, output))
                .with("own loop", &ours, |m| m.try_inverse())
                .with("glam", &glam, |m| m.try_inverse()),
        );
        for (words, count) in [("a million", 1_000_000), ("ten million", 10_000_000)] {
            let name = name(&format!("inverse_batch, {words}"));
            if $report.lacks(&name) {
                let (ours, glam) = forms(count);
                $report.add_to(Table::Batches,
                    Row::new(name)
                        .with_loop("matgen", &ours, |input, output, _| matgen::$M::inverse_batch(input, output))
                        .with("glam", &glam, |m| m.inverse())
                        .with_loop("copy", &ours, |input, output, _| output.copy_from_slice(input)),
                );
            }
        }
    }};
}

macro_rules! derived {
    ($report:ident, $T:ident, $n:literal) => {{
        #[derive(Clone, Copy, matgen::Matrix)]
        #[matrix(batch, only(inverse, try_inverse))]
        struct Ours([[$T; $n]; $n]);

        containers!([] Ours: Self(Probe::blank()), |m| m.0, [m.0];);

        let ours = convert(&inputs::random::<$n>(1, COUNT), |m| Ours(m.map(|row| row.map(|entry| entry as $T))));
        $report.add_to(Table::Batches,
            Row::new(format!("{0}x{0} {1} inverse_batch", $n, stringify!($T)))
                .with_loop("matgen", &ours, |input, output, _| Ours::inverse_batch(input, output))
                .with("own loop", &ours, |m| m.inverse()),
        );
        if $n == 3 {
            $report.add_to(
                Table::Batches,
                Row::new(format!("{0}x{0} {1} try_inverse_batch", $n, stringify!($T)))
                    .with_loop("matgen", &ours, |input, output, _| Ours::try_inverse_batch(input, output))
                    .with("own loop", &ours, |m| m.try_inverse()),
            );
        }
    }};
}

/// The same numbers as three fields.
#[derive(Clone, Copy, matgen::Matrix)]
#[matrix(batch, only(inverse))]
struct Fields([f32; 3], [f32; 3], [f32; 3]);

containers!([] Fields: Self([0.0; 3], [0.0; 3], [0.0; 3]), |m| [m.0, m.1, m.2], [m.2];);

fn separate_fields() -> Row {
    let narrow = |m: [[f64; 3]; 3]| m.map(|row| row.map(|entry| entry as f32));
    let ours = convert(&convert(&inputs::random(1, COUNT), narrow), |[x, y, z]| Fields(x, y, z));
    Row::new("3x3 f32 inverse_batch, three fields")
        .with_loop("matgen", &ours, |input, output, _| Fields::inverse_batch(input, output))
        .with("own loop", &ours, |m| m.inverse())
}

pub fn rows(report: &mut Report) {
    four!(report, Mat4, f32, Mat4x4 Vec4x4 4, Mat4x8 Vec4x8 8);
    four!(report, DMat4, f64, DMat4x2 DVec4x2 2, DMat4x4 DVec4x4 4);
    derived!(report, f32, 3);
    report.add_to(Table::Batches, separate_fields());
    derived!(report, f64, 3);
    derived!(report, f32, 5);
    derived!(report, f32, 6);
    derived!(report, f64, 6);
    derived!(report, f32, 8);
    derived!(report, f64, 8);
    derived!(report, f64, 16);
}
