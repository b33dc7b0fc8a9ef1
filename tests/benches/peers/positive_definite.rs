//! The rows for positive definite matrices.

use crate::harness::{COUNT, Row};
use crate::inputs::{self, convert, pair};
use crate::report::{Report, Table};
use nalgebra::{SMatrix, SVector};

/// A random matrix times its transpose, plus a tenth of the identity.
fn covariances<const N: usize>() -> Vec<SMatrix<f64, N, N>> {
    let squared = |root: SMatrix<f64, N, N>| root * root.transpose() + SMatrix::identity() * 0.1;
    convert(&inputs::random::<N>(1, COUNT), |root| squared(root.into()))
}

macro_rules! size {
    ($report:ident, $n:literal) => {{
        #[derive(Clone, Copy, matgen::Matrix)]
        #[matrix(positive_definite, only(solve, try_solve, inverse, try_inverse))]
        struct Ours([[f64; $n]; $n]);

        let row = |name: &str| Row::new(format!("{0}x{0} positive definite {name}", $n));
        let (theirs, vectors) = (covariances::<$n>(), convert(&inputs::random::<$n>(2, COUNT), |m| m[0]));
        let ours = convert(&theirs, |m| Ours(m.into()));
        let systems = (pair(&ours, &vectors), pair(&theirs, &convert(&vectors, SVector::from)));
        $report.add_to(
            Table::Definite,
            row("solve")
                .with(
                    "matgen",
                    &systems.0,
                    #[inline(always)]
                    |(m, b)| m.solve(b),
                )
                .with(
                    "try_ form",
                    &systems.0,
                    #[inline(always)]
                    |(m, b)| m.try_solve(b),
                )
                .with(
                    "nalgebra",
                    &systems.1,
                    #[inline(always)]
                    |(m, b)| Some(m.cholesky()?.solve(b)),
                )
                .with(
                    "nalgebra",
                    &systems.1,
                    #[inline(always)]
                    |(m, b)| nalgebra::Cholesky::new_unchecked(*m).solve(b),
                ),
        );
        $report.add_to(
            Table::Definite,
            row("inverse")
                .with(
                    "matgen",
                    &ours,
                    #[inline(always)]
                    |m| m.inverse().0,
                )
                .with(
                    "try_ form",
                    &ours,
                    #[inline(always)]
                    |m| m.try_inverse().map(|m| m.0),
                )
                .with(
                    "nalgebra",
                    &theirs,
                    #[inline(always)]
                    |m| Some(m.cholesky()?.inverse()),
                )
                .with(
                    "nalgebra",
                    &theirs,
                    #[inline(always)]
                    |m| nalgebra::Cholesky::new_unchecked(*m).inverse(),
                ),
        );
    }};
}

#[matgen::kernel(batch)]
fn solved(m: &[[f32; 6]; 6], b: &[f32; 6]) -> [f32; 6] {
    solve(positive_definite(m), b)
}

/// The compiler vectorises a loop of inlined calls by itself.
#[inline(never)]
fn solve_apart(m: &[[f32; 6]; 6], b: &[f32; 6], x: &mut [f32; 6]) {
    *x = solved(m, b);
}

fn batch() -> Row {
    let matrices: Vec<[[f32; 6]; 6]> = convert(&covariances::<6>(), |m| m.cast().into());
    let vectors = convert(&inputs::random::<6>(2, COUNT), |m| m[0].map(|entry| entry as f32));
    let (same, again) = (vectors.clone(), vectors.clone());
    Row::new("6x6 f32 positive definite solve batch")
        .with_loop("matgen", &matrices, move |input, output, _| solved_batch(input, &vectors, output))
        .with_loop("own loop", &matrices, move |input, output: &mut [[f32; 6]], _| {
            input.iter().zip(&same).zip(output).for_each(|((m, b), x)| *x = solved(m, b));
        })
        .with_loop("own calls", &matrices, move |input, output: &mut [[f32; 6]], _| {
            input.iter().zip(&again).zip(output).for_each(|((m, b), x)| solve_apart(m, b, x));
        })
}

fn with_simd() -> Row {
    #[derive(Clone, Copy, matgen::Matrix)]
    #[matrix(positive_definite, simd, only(inverse))]
    struct Ours([[f64; 16]; 16]);
    #[derive(Clone, Copy, matgen::Matrix)]
    #[matrix(positive_definite, only(inverse))]
    struct Plain([[f64; 16]; 16]);

    let theirs = covariances::<16>();
    Row::new("16x16 positive definite inverse, simd")
        .with("matgen", &convert(&theirs, |m| Ours(m.into())), |m| m.inverse().0)
        .with("without", &convert(&theirs, |m| Plain(m.into())), |m| m.inverse().0)
        .with("nalgebra", &theirs, |m| nalgebra::Cholesky::new_unchecked(*m).inverse())
}

pub fn rows(report: &mut Report) {
    size!(report, 6);
    size!(report, 9);
    size!(report, 12);
    size!(report, 16);
    report.add_to(Table::Simd, with_simd());
    report.add_to(Table::Batches, batch());
}
