//! `simd` against the same code without it, and its products against exact ones.

use crate::{at_each_level, bits, format_of, inputs};
use fastrand::Rng;
use matgen::{Matrix, kernel};
use matgen_tests::to_array;
use nalgebra::{SMatrix, SVector};
use std::array;

macro_rules! same_bits {
    ($($name:ident: $T:ident, $n:literal $(, $option:ident)*;)+) => {$(
        #[test]
        fn $name() {
            #[derive(Debug, Matrix)]
            #[matrix(only(determinant, inverse, solve, try_inverse) $(, $option)*)]
            struct Plain([[$T; $n]; $n]);
            #[derive(Debug, Matrix)]
            #[matrix(simd, only(determinant, inverse, solve, try_inverse) $(, $option)*)]
            struct Fast([[$T; $n]; $n]);

            // The packed formula's zeros may have the other sign.
            let signless = |text: String| if $n == 4 { text.replace("-0.0,", "0.0,").replace("-0.0]", "0.0]").replace("-inf", "inf") } else { text };
            for m in inputs($n, format_of::<$T>()).iter().step_by(if $n > 16 { 5 } else { 1 }) {
                let m = to_array(m, |&entry| entry as $T);
                let (plain, fast, b) = (Plain(m), Fast(m), m[1].map(|entry| entry * 0.3 + 1.0));
                let checked = plain.try_inverse().map(|m| m.0);
                let expected = bits(&(plain.determinant(), plain.inverse().0, checked, ($n > 4).then(|| plain.solve(&b))));
                at_each_level(|level| {
                    let checked = fast.try_inverse().map(|m| m.0);
                    let found = bits(&(fast.determinant(), fast.inverse().0, checked, ($n > 4).then(|| fast.solve(&b))));
                    assert_eq!(signless(found), signless(expected.clone()), "{level}, {m:?}");
                });
            }
        }
    )+};
}

same_bits! {
    f32_4: f32, 4;
    f64_4: f64, 4, column_major;
    f32_7: f32, 7;
    f64_7: f64, 7, column_major;
    f64_8: f64, 8, symmetric, column_major;
    f32_9: f32, 9, column_major;
    f64_13: f64, 13, affine;
    f64_16: f64, 16;
    f32_19: f32, 19;
    f64_32: f64, 32;
    f32_33: f32, 33;
}

/// Small whole numbers, on which float arithmetic is exact.
fn whole<const R: usize, const C: usize>(rng: &mut Rng) -> SMatrix<f64, R, C> {
    SMatrix::from_fn(|_, _| rng.i8(-9..=9).into())
}

#[test]
fn products_are_exact_on_whole_numbers() {
    macro_rules! shapes {
        ($($r:literal $k:literal $c:literal),+) => {$({
            #[kernel(simd, listing = ROWS)]
            fn rows(a: &[[f32; $k]; $r], b: &[[f32; $c]; $k]) -> [[f32; $c]; $r] {
                a * b
            }
            #[kernel(simd, listing = COLUMNS)]
            fn columns(a: &SMatrix<f64, $r, $k>, b: &SMatrix<f64, $k, $c>) -> SMatrix<f64, $r, $c> {
                a * b
            }
            assert!(ROWS.contains("in vectors") && COLUMNS.contains("in vectors"), "{ROWS}{COLUMNS}");
            let rng = &mut Rng::with_seed($r);
            let (a, b) = (whole::<$r, $k>(rng), whole::<$k, $c>(rng));
            at_each_level(|_| {
                assert_eq!(columns(&a, &b), a * b);
                let found = rows(&a.cast().transpose().into(), &b.cast().transpose().into());
                assert_eq!(SMatrix::<f32, $c, $r>::from(found).transpose(), (a * b).cast::<f32>());
            });
        })+};
    }
    shapes!(4 4 4, 8 8 8, 7 5 9, 12 6 2, 3 9 21, 17 3 40, 6 7 10, 19 4 34);
}

#[test]
fn formulas_agree_with_nalgebra() {
    macro_rules! sizes {
        ($($n:literal)+) => {$({
            type Square = SMatrix<f64, $n, $n>;
            type Wide = SMatrix<f64, $n, 5>;

            #[derive(Matrix)]
            #[matrix(simd, column_major)]
            struct AnySize<const N: usize>([[f64; N]; N]);

            #[kernel(simd)]
            fn all(m: &SMatrix<f64, $n, $n>, v: SVector<f64, $n>, w: SMatrix<f64, $n, 5>) -> (f64, [SMatrix<f64, $n, $n>; 2], SVector<f64, $n>, SMatrix<f64, $n, 5>) {
                (det(m), [inverse(m), adjugate(m) / det(m)], solve(m, v), solve(m, w))
            }
            let rng = &mut Rng::with_seed($n);
            let (m, v, w): (Square, SVector<f64, $n>, Wide) = (whole(rng), whole(rng), whole(rng));
            let (inverse, derived) = (m.try_inverse().unwrap(), AnySize::<$n>(m.into()));
            at_each_level(|_| {
                let (determinant, inverses, x, columns) = all(&m, v, w);
                for found in [determinant, derived.determinant()] {
                    assert!((found / m.determinant() - 1.0).abs() < 1e-12);
                }
                let more = [derived.inverse().0.into(), Square::from(derived.adjugate().0) / determinant];
                assert!(inverses.iter().chain(&more).all(|found| (found - inverse).amax() < 1e-12));
                assert!([x, derived.solve(&array::from_fn(|i| v[i])).into()].iter().all(|x| (m * x - v).amax() < 1e-11));
                assert!((m * columns - w).amax() < 1e-11);
            });
        })+};
    }
    sizes!(3 4 6 10);
}

#[kernel(simd)]
mod inherited {
    #[kernel(listing = SQUARE)]
    pub fn square(m: [[f32; 8]; 8]) -> [[f32; 8]; 8] {
        m * m
    }

    pub const fn constant(m: [[f32; 4]; 4]) -> f32 {
        det(m)
    }

    pub fn whole(m: [[i32; 2]; 2]) -> i32 {
        det(m)
    }
}

#[test]
fn a_module_passes_it_to_the_kernels_that_can_have_it() {
    assert!(inherited::SQUARE.contains("in vectors"));
    assert_eq!(inherited::square([[1.0; 8]; 8]), [[8.0; 8]; 8]);
    assert_eq!((const { inherited::constant([[1.0; 4]; 4]) }, inherited::whole([[1, 2], [3, 4]])), (0.0, -2));
}

#[test]
fn a_kernel_takes_vectors_unasked_where_they_win() {
    type Square = [[f64; 8]; 8];

    #[kernel]
    mod kernels {
        type Square = [[f64; 8]; 8];

        #[kernel(listing = PRODUCT)]
        pub fn product(a: &Square, b: &Square, result: &mut Square) {
            *result = a * b;
        }

        #[kernel(listing = ELIMINATED)]
        pub fn eliminated(m: &Square) -> f64 {
            det(m)
        }

        #[kernel(listing = PACKED)]
        pub fn packed(m: &[[f64; 4]; 4]) -> [[f64; 4]; 4] {
            inverse(m)
        }

        #[kernel(listing = CONSTANT)]
        pub const fn constant(a: &Square, b: &Square) -> Square {
            a * b
        }

        #[kernel(simd, listing = PART)]
        pub fn part(a: &Square, b: &Square) -> f64 {
            trace(a * b)
        }
    }
    use kernels::*;
    assert_eq!(
        [PRODUCT, ELIMINATED, PACKED, CONSTANT, PART].map(|it| it.contains("Vectors")),
        [true, true, true, false, false]
    );

    let rng = &mut Rng::with_seed(1);
    let [a, b]: [Square; 2] = [(); 2].map(|()| whole::<8, 8>(rng).into());
    at_each_level(|_| {
        let mut result = a;
        product(&a, &b, &mut result);
        assert_eq!((result, part(&a, &b)), (constant(&a, &b), SMatrix::<f64, 8, 8>::from(result).trace()));
        assert!((eliminated(&a) / SMatrix::<f64, 8, 8>::from(a).determinant() - 1.0).abs() < 1e-12);
    });
    let m = whole::<4, 4>(rng);
    assert!((SMatrix::<f64, 4, 4>::from(packed(&m.into())) * m).is_identity(1e-12));
}

#[test]
fn a_formula_of_several_products_keeps_its_returns_and_calls() {
    type Square = SMatrix<f64, 10, 10>;

    #[kernel(listing = LISTING)]
    fn update(p: &mut SMatrix<f64, 10, 10>, h: &SMatrix<f64, 3, 10>, log: &mut Vec<f64>) -> Option<f64> {
        let cross = *p * h.transpose();
        let s = h * cross;
        log.push(s[(0, 0)]);
        if s[(0, 1)] > 0.0 {
            return None;
        }
        let kept = SMatrix::<f64, 10, 10>::identity() - cross * h;
        *p = kept * *p * kept.transpose();
        Some(p[(9, 9)])
    }
    assert!(LISTING.contains("in vectors"));
    let (rng, mut outcomes) = (&mut Rng::with_seed(1), Vec::new());
    for _ in 0..8 {
        let (p, h): (Square, SMatrix<f64, 3, 10>) = (whole(rng), whole(rng));
        let (s, kept) = (h * p * h.transpose(), Square::identity() - p * h.transpose() * h);
        let expected = (s[(0, 1)] <= 0.0).then(|| kept * p * kept.transpose());
        outcomes.push(expected.is_some());
        at_each_level(|_| {
            let (mut found, mut log) = (p, Vec::new());
            assert_eq!(update(&mut found, &h, &mut log), expected.map(|it| it[(9, 9)]));
            assert_eq!((found, log), (expected.unwrap_or(p), vec![s[(0, 0)]]));
        });
    }
    assert!(outcomes.contains(&true) && outcomes.contains(&false));
}

#[test]
fn a_positive_definite_inverse_is_symmetric_and_accurate() {
    macro_rules! sizes {
        ($($T:ident $n:literal),+) => {$({
            #[derive(Matrix)]
            #[matrix(positive_definite, simd, only(inverse))]
            struct Fast([[$T; $n]; $n]);
            #[kernel(listing = LISTING)]
            fn inverted(m: &[[$T; $n]; $n]) -> [[$T; $n]; $n] {
                inverse(positive_definite(m))
            }
            assert_eq!(LISTING.contains("in vectors"), $n <= 32);

            let root = whole::<$n, $n>(&mut Rng::with_seed($n));
            let m = root * root.transpose() + SMatrix::<f64, $n, $n>::identity() * 50.0;
            let upper = array::from_fn(|i| array::from_fn(|j| if j < i { $T::NAN } else { m[(i, j)] as $T }));
            let (first, expected) = (Fast(upper).inverse().0, m.try_inverse().unwrap());
            let found = SMatrix::<$T, $n, $n>::from(first).cast::<f64>();
            assert_eq!(found, found.transpose());
            assert!((found - expected).amax() < 64.0 * f64::from($T::EPSILON) * expected.amax());
            at_each_level(|level| assert_eq!([Fast(upper).inverse().0, inverted(&upper)], [first; 2], "{level}"));
        })+};
    }
    sizes!(f64 16, f32 16, f64 15, f32 21, f64 32, f32 33);
}
