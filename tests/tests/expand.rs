//! `expand`, at sizes where a long run of `let`s would crash rustc.

use fastrand::Rng;
use matgen::{Matrix, kernel};
use matgen_tests::oracle::{self, big};
use matgen_tests::{build, to_array, to_rows};
use num_bigint::BigInt;
use num_traits::Float;

#[test]
fn a_forced_12x12_determinant() {
    #[derive(Matrix)]
    #[matrix(expand, only(determinant))]
    struct M([[f64; 12]; 12]);

    // Every intermediate is an integer below 2^53, so only an expansion gets this exactly.
    let mut rng = Rng::with_seed(12);
    let m = build(12, |_, _| rng.i64(-4..=4));
    let found = M(to_array(&m, |&entry| entry as f64)).determinant();
    assert_eq!(found.to_string(), oracle::determinant(&big(&m)).to_string());
}

#[test]
fn a_forced_8x8_adjugate_in_a_kernel() {
    #[kernel(expand, listing = LISTING)]
    fn adjugate_of(m: &[[i64; 8]; 8]) -> [[i64; 8]; 8] {
        adjugate(m)
    }

    let mut rng = Rng::with_seed(8);
    let m = build(8, |_, _| rng.i64(-9..=9));
    assert_eq!(
        to_rows(&adjugate_of(&to_array(&m, |&entry| entry)), |&entry| BigInt::from(entry)),
        oracle::adjugate(&big(&m))
    );
    assert!(LISTING.starts_with("// Straight-line code: 3024 products"));
}

/// Each value is used twice by the next, so none can be inlined or bound beside another.
#[test]
fn a_chain_of_thousands_of_dependent_values() {
    macro_rules! chain {
        ($x:ident { $($steps:tt)* }) => {
            #[kernel]
            fn iterate($x: f64) -> f64 {
                $($steps)*
                $x
            }
        };
        ($x:ident { $($steps:tt)* } twice $($rest:tt)*) => {
            chain!($x { $($steps)* $($steps)* } $($rest)*);
        };
    }
    chain!(x { let x = x - x * x; } twice twice twice twice twice twice twice twice twice twice twice twice twice);
    assert_eq!(iterate(0.5), (0..8192).fold(0.5, |x, _| x - x * x));
}

/// Its parts are generic functions, and calls and a check stand between them.
#[test]
fn a_long_generic_kernel_with_calls() {
    #[kernel(expand)]
    fn mixed<T: Float>(m: &[[T; 8]; 8], small: [[T; 2]; 2], x: &T) -> Option<([[T; 8]; 8], T)> {
        let scaled = inverse(m) * x.exp();
        let corner = try_inverse(small + scaled[0][0] * identity(2))?;
        Some((scaled, 3 * trace(corner) - 1))
    }

    let mut rng = Rng::with_seed(1);
    let m = nalgebra::SMatrix::<f64, 8, 8>::from_fn(|_, _| rng.f64());
    let (scaled, number) = mixed(&m.into(), [[0.0; 2]; 2], &1.0).unwrap();
    let expected = m.try_inverse().unwrap() * 1f64.exp();
    approx::assert_abs_diff_eq!(nalgebra::SMatrix::from(scaled), expected, epsilon = 1e-9);
    approx::assert_abs_diff_eq!(number, 6.0 / expected[(0, 0)] - 1.0, epsilon = 1e-9);
    assert_eq!(mixed(&m.into(), [[f64::NAN; 2]; 2], &1.0), None);
}
