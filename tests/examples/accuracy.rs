//! Prints how often each library's checked 4x4 inverse breaks the contract in docs/accuracy.md.

use fastrand::Rng;
use matgen_tests::contract::{Fault, Format, Truth};
use matgen_tests::families::{self, FAMILIES};
use matgen_tests::subjects::{TryInverse, flatten};
use matgen_tests::{to_array, transposed};
use nalgebra::Matrix4;

const CASES_EACH: usize = 1000;

/// matgen, glam and nalgebra, and matgen's unchecked inverse with a test for a finite result.
macro_rules! libraries {
    ($M:ident, $T:ty) => {{
        fn columns(rows: &matgen_tests::Rows<f64>) -> [[$T; 4]; 4] {
            to_array(&transposed(rows), |&entry| entry as $T)
        }
        let libraries: [TryInverse; 4] = [
            |m| matgen::$M::from_cols(columns(m)).try_inverse().map(|m| flatten(m.to_rows())),
            |m| {
                glam::$M::from_cols_array_2d(&columns(m))
                    .try_inverse()
                    .map(|m| flatten(m.transpose().to_cols_array_2d()))
            },
            |m| Matrix4::from(columns(m)).try_inverse().map(|m| flatten::<$T, 4>(m.transpose().into())),
            |m| {
                Some(flatten(matgen::$M::from_cols(columns(m)).inverse().to_rows()))
                    .filter(|m| m.iter().all(|entry| entry.is_finite()))
            },
        ];
        libraries
    }};
}

fn print_row(name: &str, counts: [usize; 4]) {
    println!("| {name} | {} |", counts.map(|count| count.to_string()).join(" | "));
}

fn main() {
    println!("| Family, {} cases each | matgen | glam | nalgebra | matgen, unchecked |", 2 * CASES_EACH);
    println!("| --- | --: | --: | --: | --: |");
    let kinds = [Fault::Refused, Fault::Accepted, Fault::Inaccurate];
    let (rng, mut by_kind) = (&mut Rng::with_seed(4), [[0; 4]; 3]);
    for (name, family) in FAMILIES {
        let mut wrong = [0; 4];
        for (format, libraries) in [(Format::F32, libraries!(Mat4, f32)), (Format::F64, libraries!(DMat4, f64))] {
            for _ in 0..CASES_EACH {
                let m = families::sample(family, rng, 4, format);
                let expected = Truth::new(&m, format).of_inverse();
                for (library, invert) in libraries.iter().enumerate() {
                    let fault = expected.judge(invert(&m).as_deref()).err();
                    if let Some(kind) = kinds.iter().position(|&kind| Some(kind) == fault) {
                        wrong[library] += 1;
                        by_kind[kind][library] += 1;
                    }
                }
            }
        }
        print_row(name, wrong);
    }
    for (name, counts) in
        ["**In all: wrongly `None`**", "**wrongly `Some`**", "**inaccurate or not finite**"].into_iter().zip(by_kind)
    {
        print_row(name, counts);
    }
    assert!(by_kind.iter().all(|counts| counts[0] == 0), "matgen broke its contract");
}
