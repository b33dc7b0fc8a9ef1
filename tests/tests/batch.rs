//! The slice functions, at every instruction level that this machine has.

use fastrand::Rng;
use matgen::__private::batch::at_each_level;
use matgen::{DMat4, Mat4, Matrix};
use matgen_tests::contract::{Format, Truth};
use matgen_tests::families::{self, FAMILIES};
use matgen_tests::subjects::flatten;
use matgen_tests::{Rows, build, to_array, with_structure};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Mutex;

/// The level is one setting for the whole process.
static LEVEL: Mutex<()> = Mutex::new(());

const COUNT: usize = 71;

/// Ordinary matrices with hard, singular and NaN ones among them.
fn inputs(n: usize, format: Format) -> Vec<Rows<f64>> {
    let rng = &mut Rng::with_seed(n as u64);
    let matrix = |index: usize| match index % 8 {
        1 | 4 | 6 => families::sample(FAMILIES[index % FAMILIES.len()].1, rng, n, format),
        3 if index % 16 == 3 => build(n, |_, _| f64::NAN),
        3 => build(n, |i, j| f64::from(u8::from(i == j))),
        _ => build(n, |_, _| format.round(families::unit(rng))),
    };
    (0..COUNT).map(matrix).collect()
}

/// Rust leaves a NaN's sign and payload open.
fn bits(entries: &[f64]) -> Vec<u64> {
    entries.iter().map(|entry| if entry.is_nan() { 1 << 62 } else { entry.to_bits() }).collect()
}

/// Checks one slice function against the method for one matrix, and against itself elsewhere.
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
    let alone: Vec<Vec<f64>> = input.chunks(1).flat_map(run).collect();
    let unsigned_zeros = |entries: &[f64]| bits(&entries.iter().map(|entry| entry + 0.0).collect::<Vec<_>>());
    for (m, result) in input.iter().zip(&alone) {
        assert_eq!(unsigned_zeros(result), unsigned_zeros(&entries(&single(m))));
    }
    at_each_level(|level| {
        for (start, length) in [(0, COUNT), (5, 0), (1, 3), (2, 8), (7, 15), (3, 16), (9, 17), (11, 33), (6, 64)] {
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
            let _exclusive = LEVEL.lock();
            let format = if size_of::<$T>() == 4 { Format::F32 } else { Format::F64 };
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
    ($($name:ident: $T:ident, $n:literal;)+) => {$(
        mod $name {
            use super::*;

            #[derive(Clone, Copy, Matrix)]
            #[matrix(batch)]
            struct M([[$T; $n]; $n]);

            batch!(dense: M, $T, $n, "dense", M, |m| m.0);
        }
    )+};
}

nested! {
    f32_1: f32, 1; f64_2: f64, 2; f32_3: f32, 3; f64_3: f64, 3; f32_4: f32, 4; f32_5: f32, 5; f64_6: f64, 6; f32_7: f32, 7; f64_9: f64, 9;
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

#[test]
#[cfg(target_arch = "x86_64")]
fn the_levels_are_the_ones_that_the_machine_has() {
    let (_exclusive, mut levels) = (LEVEL.lock(), Vec::new());
    at_each_level(|level| levels.push(level));
    assert!(levels.contains(&"SSE2"));
    assert_eq!(levels.contains(&"AVX2"), is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma"));
}

/// A type can be read as floats and still not hold every float, so reading must not license writing.
#[test]
fn the_hidden_storage_cannot_write_an_invalid_value() {
    use matgen::__private::batch::{Inverse, Inverses, Lanes, in_lanes, storage};
    use std::num::NonZeroU32;

    struct Zeros;

    impl Inverse<1> for Zeros {
        fn formula<S, V: Lanes<S>>(m: &[[V; 1]; 1]) -> [[V; 1]; 1] {
            [[m[0][0].filled(0.0)]]
        }
    }

    let storage = storage::<[NonZeroU32; 1], f32, 1>(
        |_| [[1.0]],
        |_| [NonZeroU32::MAX],
        |m| bytemuck::cast_slice(m),
        |_| &mut [],
    );
    let mut output = [[NonZeroU32::MIN]; 64];
    in_lanes(Inverses(Zeros), storage, &[[NonZeroU32::MIN]; 64], &mut output);
    assert_eq!(output, [[NonZeroU32::MAX]; 64]);
}
