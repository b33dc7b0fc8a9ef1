//! The derive's slice functions, and those of the 4x4 types.

use crate::{COUNT, WINDOWS, at_each_level, bits, format_of, inputs};
use matgen::{DMat4, Mat4, Matrix};
use matgen_tests::contract::Truth;
use matgen_tests::subjects::flatten;
use matgen_tests::{to_array, with_structure};
use std::panic::{AssertUnwindSafe, catch_unwind};

/// Checks one slice function against the method for one matrix.
fn check<M, R: Clone>(
    input: &[M],
    blank: R,
    batch: fn(&[M], &mut [R]),
    single: fn(&M) -> R,
    entries: impl Fn(&R) -> Vec<f64>,
) {
    let run = |input: &[M]| {
        let mut output = vec![blank.clone(); input.len()];
        batch(input, &mut output);
        output.iter().map(&entries).collect::<Vec<_>>()
    };
    let alone: Vec<Vec<f64>> = input.iter().map(|m| entries(&single(m))).collect();
    at_each_level(|level| {
        for (start, length) in WINDOWS {
            for (index, result) in run(&input[start..start + length]).iter().enumerate() {
                assert_eq!(bits(result), bits(&alone[start + index]), "{level}, {index} of {length}");
            }
        }
    });
    for length in [COUNT - 1, COUNT + 1] {
        let mut output = vec![blank.clone(); length];
        let panic = catch_unwind(AssertUnwindSafe(|| batch(input, &mut output))).unwrap_err();
        assert_eq!(
            panic.downcast_ref(),
            Some(&format!("the input has {COUNT} matrices but the output has room for {length}"))
        );
        assert!(output.iter().all(|result| entries(result) == entries(&blank)));
    }
}

macro_rules! batch {
    ($name:ident: $M:ty, $T:ident, $n:literal, $structure:literal, $from_rows:expr, $to_rows:expr) => {
        #[test]
        fn $name() {
            let format = format_of::<$T>();
            let (from_rows, to_rows): (fn([[$T; $n]; $n]) -> $M, fn(&$M) -> [[$T; $n]; $n]) = ($from_rows, $to_rows);
            let rows = inputs($n, format);
            let input: Vec<$M> = rows.iter().map(|m| from_rows(to_array(m, |&entry| entry as $T))).collect();
            let (blank, entries) = (from_rows([[7.0; $n]; $n]), |m: &$M| flatten(to_rows(m)));
            check(&input, 7.0, <$M>::determinant_batch, <$M>::determinant, |&value| vec![value.into()]);
            check(&input, blank, <$M>::inverse_batch, <$M>::inverse, entries);
            check(&input, Some(blank), <$M>::try_inverse_batch, <$M>::try_inverse, |m| {
                m.iter().flat_map(entries).collect()
            });

            let mut output = vec![None; COUNT];
            <$M>::try_inverse_batch(&input, &mut output);
            for (m, inverse) in rows.iter().zip(output) {
                let expected = Truth::new(&with_structure($structure, m), format).of_inverse();
                assert_eq!(expected.judge(inverse.as_ref().map(entries).as_deref()).err(), None, "{m:?}");
            }
        }
    };
}

macro_rules! nested {
    ($($name:ident: $T:ident, $n:literal $(, $option:ident)?;)+) => {$(
        mod $name {
            use super::*;

            #[derive(Clone, Copy, Matrix)]
            #[matrix(batch $(, $option)?)]
            struct M([[$T; $n]; $n]);

            batch!(dense: M, $T, $n, "dense", M, |m| m.0);
        }
    )+};
}

nested! {
    f32_1: f32, 1; f64_2: f64, 2; f32_3: f32, 3; f64_3: f64, 3; f32_4: f32, 4; f32_5: f32, 5; f64_6: f64, 6; f32_7: f32, 7; f64_7: f64, 7;
    f64_9: f64, 9; f32_12: f32, 12; simd_f32_4: f32, 4, simd; simd_f64_4: f64, 4, simd; simd_f32_6: f32, 6, simd;
}

batch!(mat4: Mat4, f32, 4, "dense", Mat4::from_rows, Mat4::to_rows);
batch!(dmat4: DMat4, f64, 4, "dense", DMat4::from_rows, DMat4::to_rows);

#[derive(Clone, Copy, Matrix)]
#[matrix(batch, column_major, affine, size = 3, scalar = f32)]
struct Padded([glam::Vec3A; 3]);

batch!(padded_affine_columns: Padded, f32, 3, "affine",
    |rows| Padded([0, 1, 2].map(|j| rows.map(|row| row[j]).into())),
    |m| [0, 1, 2].map(|i| m.0.map(|column| column[i])));

#[derive(Clone, Copy, Matrix)]
#[matrix(batch, symmetric)]
#[repr(align(64))]
struct Aligned([f64; 4]);

batch!(overaligned_symmetric: Aligned, f64, 2, "symmetric", |[[a, b], [c, d]]| Aligned([a, b, c, d]), |&Aligned([a, b, c, d])| [[a, b], [c, d]]);

#[derive(Clone, Copy, Matrix)]
#[matrix(batch, upper_triangular)]
struct AnySize<const N: usize>([[f32; N]; N]);

batch!(const_generic_small: AnySize<3>, f32, 3, "upper_triangular", AnySize, |m| m.0);
batch!(const_generic_large: AnySize<7>, f32, 7, "upper_triangular", AnySize, |m| m.0);

#[derive(Clone, Copy, Matrix)]
#[matrix(batch, simd, column_major, lower_triangular)]
struct Lower<const N: usize>([[f32; N]; N]);

fn transposed<const N: usize>(m: [[f32; N]; N]) -> [[f32; N]; N] {
    std::array::from_fn(|j| m.map(|row| row[j]))
}

batch!(lower_columns_small: Lower<4>, f32, 4, "lower_triangular", |rows| Lower(transposed(rows)), |m| transposed(m.0));
batch!(lower_columns_large: Lower<8>, f32, 8, "lower_triangular", |rows| Lower(transposed(rows)), |m| transposed(m.0));

#[derive(Clone, Copy, Matrix)]
#[matrix(batch)]
struct Fields([f32; 3], [f32; 3], [f32; 3]);

batch!(three_fields: Fields, f32, 3, "dense", |[x, y, z]| Fields(x, y, z), |m| [m.0, m.1, m.2]);

#[derive(Clone, Copy, Matrix)]
#[matrix(batch, symmetric, packed)]
struct Packed([f32; 6]);

batch!(packed: Packed, f32, 3, "symmetric",
    |[[a, b, c], [_, d, e], [_, _, f]]| Packed([a, b, c, d, e, f]),
    |&Packed([a, b, c, d, e, f])| [[a, b, c], [b, d, e], [c, e, f]]);
