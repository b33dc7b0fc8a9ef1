//! The rows for `simd`.

use crate::harness::{COUNT, Row};
use crate::inputs::{self, convert, pair};
use crate::probe::Probe;
use crate::report::{Report, Table};
use matgen::kernel;
use nalgebra::{SMatrix, SVector};

/// `$Own` is matgen's type of this size.
macro_rules! size {
    ($report:ident, $T:ident, $n:literal $(, $Own:ident)?) => {{
        #[derive(Clone, Copy, matgen::Matrix)]
        #[matrix(simd, column_major, only(determinant, inverse, solve))]
        struct Ours([[$T; $n]; $n]);
        #[derive(Clone, Copy, matgen::Matrix)]
        #[matrix(column_major, only(determinant, inverse, solve))]
        struct Plain([[$T; $n]; $n]);

        let row = |name: &str| Row::new(format!("{0}x{0} {1} {name}, simd", $n, stringify!($T)));
        let columns = convert(&inputs::random::<$n>(1, COUNT), |m| m.map(|column| column.map(|entry| entry as $T)));
        let (ours, plain, nalgebra) = (convert(&columns, Ours), convert(&columns, Plain), convert(&columns, SMatrix::<$T, $n, $n>::from));
        let vectors = convert(&inputs::random::<$n>(2, COUNT), |m| m[0].map(|entry| entry as $T));
        $report.add_to(Table::Simd,
            row("determinant")
                .with("matgen", &ours, |m| m.determinant())
                .with("without", &plain, |m| m.determinant())
                $(.with("4x4 type", &convert(&columns, matgen::$Own::from_cols), |m| m.determinant()))?
                .with("nalgebra", &nalgebra, |m| m.determinant()),
        );
        $report.add_to(Table::Simd,
            row("inverse")
                .with("matgen", &ours, |m| m.inverse().0)
                .with("without", &plain, |m| m.inverse().0)
                $(.with("4x4 type", &convert(&columns, matgen::$Own::from_cols), |m| m.inverse()))?
                .with("nalgebra", &nalgebra, |m| m.try_inverse()),
        );
        let systems = pair(&nalgebra, &convert(&vectors, SVector::from));
        let solve = row("solve")
            .with("matgen", &pair(&ours, &vectors), |(m, b)| m.solve(b))
            .with("without", &pair(&plain, &vectors), |(m, b)| m.solve(b))
            .with("nalgebra", &systems, |(m, b)| m.lu().solve(b));
        $report.add_to(Table::Simd, if const { $n <= 4 } { solve.with("nalgebra", &systems, |(m, b)| Some(m.try_inverse()? * b)) } else { solve });
    }};
}

macro_rules! product {
    ($report:ident, $n:literal, $($eigen:ident)+) => {{
        type Square = SMatrix<f64, $n, $n>;

        #[kernel(simd)]
        fn ours(a: &[[f64; $n]; $n], b: &[[f64; $n]; $n], product: &mut [[f64; $n]; $n]) {
            *product = a * b;
        }
        #[kernel]
        fn plain(a: &[[f64; $n]; $n], b: &[[f64; $n]; $n], product: &mut [[f64; $n]; $n]) {
            *product = a * b;
        }
        // To the others these arrays are columns, so the factors change places.
        let factors = convert(&pair(&inputs::random::<$n>(1, COUNT), &inputs::random(2, COUNT)), <[_; 2]>::from);
        let row = Row::new(format!("{0}x{0} f64 product, simd", $n))
            .with_loop("matgen", &factors, |input, output, _| input.iter().zip(output).for_each(|([a, b], product)| ours(b, a, product)))
            .with_loop("without", &factors, |input, output, _| input.iter().zip(output).for_each(|([a, b], product)| plain(b, a, product)))
            .with("nalgebra", &convert(&factors, |it| it.map(Square::from)), |[a, b]| a * b);
        #[cfg(feature = "xsmm")]
        let row = crate::xsmm::with_product(row, &factors);
        $(let row = with_eigen!(row, $eigen, &factors, [[[f64; $n]; $n]; 2] => [[f64; $n]; $n]);)+
        $report.add_to(Table::Simd, row);
    }};
}

/// A filter with 12 states, and 6 measurements that each depend on all of them. eigen.cpp has this layout.
#[derive(Clone, Copy)]
#[repr(C)]
struct Measured {
    estimate: Estimate,
    h: SMatrix<f64, 6, 12>,
    r: SMatrix<f64, 6, 6>,
    z: SVector<f64, 6>,
}

#[derive(Clone, Copy)]
#[repr(C)]
struct Estimate(SVector<f64, 12>, SMatrix<f64, 12, 12>);

containers! {
    [] Estimate: Self(Probe::blank(), Probe::blank()), |it| [SMatrix::from_columns(&[it.0; 12]), it.1], [it.1];
}

macro_rules! update {
    ($name:ident $($option:ident)?) => {
        #[kernel($($option)?)]
        fn $name(
            x: &SVector<f64, 12>,
            p: &SMatrix<f64, 12, 12>,
            h: &SMatrix<f64, 6, 12>,
            r: &SMatrix<f64, 6, 6>,
            z: &SVector<f64, 6>,
        ) -> (SVector<f64, 12>, SMatrix<f64, 12, 12>) {
            let cross = p * h.transpose();
            let gain = cross * inverse(h * cross + r);
            (x + gain * (z - h * x), p - gain * cross.transpose())
        }
    };
}

update!(update_with_simd simd);
update!(update);

fn kalman() -> Row {
    let inputs = convert(&pair(&inputs::random::<12>(1, COUNT), &inputs::random::<12>(2, COUNT)), |(root, other)| {
        let (root, other) = (SMatrix::<f64, 12, 12>::from(root), SMatrix::<f64, 12, 12>::from(other));
        Measured {
            estimate: Estimate(root.column(0).into(), root * root.transpose()),
            h: other.fixed_rows::<6>(0).into(),
            r: SMatrix::identity(),
            z: other.fixed_view::<6, 1>(6, 0).into(),
        }
    });
    macro_rules! by {
        ($update:ident) => {
            |Measured { estimate: Estimate(x, p), h, r, z }| {
                let (x, p) = $update(x, p, h, r, z);
                Estimate(x, p)
            }
        };
    }
    let row = Row::new("Kalman update, 12 states, 6 measurements, simd")
        .with("matgen", &inputs, by!(update_with_simd))
        .with("without", &inputs, by!(update))
        .with("nalgebra", &inputs, |Measured { estimate: Estimate(x, p), h, r, z }| {
            let cross = p * h.transpose();
            let gain = cross * (h * cross + r).try_inverse()?;
            Some(Estimate(x + gain * (z - h * x), p - gain * cross.transpose()))
        });
    let row = with_eigen!(row, eigen_kalman_by_inverse, &inputs, Measured => Estimate);
    with_eigen!(row, eigen_kalman_by_cholesky, &inputs, Measured => Estimate)
}

type Joseph = (SVector<f64, 10>, SMatrix<f64, 10, 10>);

containers! {
    [] Joseph: (Probe::blank(), Probe::blank()), |it| [SMatrix::from_columns(&[it.0; 10]), it.1], [it.1];
}

/// The same tokens are the kernel and nalgebra's side.
macro_rules! joseph {
    ($name:ident, $(#[$attribute:meta])+) => {
        $(#[$attribute])+
        fn $name(
            x: &SVector<f64, 10>,
            p: &SMatrix<f64, 10, 10>,
            h: &SMatrix<f64, 4, 10>,
            r: &SMatrix<f64, 4, 4>,
            z: &SVector<f64, 4>,
        ) -> Option<(SVector<f64, 10>, SMatrix<f64, 10, 10>)> {
            let cross = p * h.transpose();
            let gain = cross * (h * cross + r).try_inverse()?;
            let kept = SMatrix::<f64, 10, 10>::identity() - gain * h;
            Some((x + gain * (z - h * x), kept * p * kept.transpose() + gain * r * gain.transpose()))
        }
    };
}

joseph!(joseph_with_simd, #[kernel(simd)]);
joseph!(joseph_without, #[kernel]);
joseph!(joseph_in_nalgebra, #[inline]);

fn joseph() -> Row {
    let inputs = convert(&pair(&inputs::random::<10>(1, COUNT), &inputs::random::<10>(2, COUNT)), |(root, other)| {
        let (root, other) = (SMatrix::<f64, 10, 10>::from(root), SMatrix::<f64, 10, 10>::from(other));
        let (h, z) = (other.fixed_rows::<4>(0).into_owned(), other.fixed_view::<4, 1>(6, 0).into_owned());
        (root.column(0).into_owned(), root * root.transpose(), h, SMatrix::<f64, 4, 4>::identity(), z)
    });
    Row::new("Joseph update, 10 states, 4 measurements, simd")
        .with("matgen", &inputs, |(x, p, h, r, z)| joseph_with_simd(x, p, h, r, z))
        .with("without", &inputs, |(x, p, h, r, z)| joseph_without(x, p, h, r, z))
        .with("nalgebra", &inputs, |(x, p, h, r, z)| joseph_in_nalgebra(x, p, h, r, z))
}

pub fn rows(report: &mut Report) {
    size!(report, f32, 4, Mat4);
    size!(report, f64, 4, DMat4);
    size!(report, f64, 6);
    size!(report, f64, 7);
    size!(report, f32, 8);
    size!(report, f64, 8);
    size!(report, f64, 12);
    size!(report, f64, 16);
    product!(report, 8, eigen_product_8 eigen_lazy_product_8);
    product!(report, 12, eigen_product_12 eigen_lazy_product_12);
    product!(report, 16, eigen_product_16 eigen_lazy_product_16);
    report.add_to(Table::Simd, kalman());
    report.add_to(Table::Simd, joseph());
}
