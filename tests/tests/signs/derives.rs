//! `determinant_sign`, on matrices that are nearly or exactly singular.

use crate::exact::{Exact, determinant_sign};
use crate::{Tally, cases, disturb};
use fastrand::Rng;
use matgen::{DMat4, Mat4, Matrix, kernel};
use matgen_tests::contract::Format;
use matgen_tests::families::unit;
use matgen_tests::{Rows, build, to_array, with_structure};
use std::cmp::Ordering;

type Subject = (usize, Format, &'static str, fn(&Rows<f64>) -> Option<Ordering>);

#[derive(Matrix)]
#[matrix(exact_sign, only(determinant))]
struct Square<const N: usize>([[f64; N]; N]);

macro_rules! derived {
    ($T:ident, $n:literal $(, $structure:ident)?) => {{
        #[derive(Matrix)]
        #[matrix(only(determinant_sign) $(, $structure)?)]
        struct M([[$T; $n]; $n]);
        let format = if size_of::<$T>() == 4 { Format::F32 } else { Format::F64 };
        ($n, format, [$(stringify!($structure),)? ""][0], |m| M(to_array(m, |&entry| entry as $T)).determinant_sign())
    }};
}

#[kernel]
fn past_expansion(m: &[[f64; 7]; 7]) -> Option<Ordering> {
    exact_sign(det(m))
}

#[kernel(simd)]
fn in_vectors(m: glam::Mat4) -> Option<Ordering> {
    exact_sign((m.transpose() * glam::Mat4::IDENTITY).determinant())
}

const SUBJECTS: [Subject; 16] = [
    derived!(f64, 1),
    derived!(f32, 2),
    derived!(f64, 3),
    derived!(f64, 5),
    derived!(f32, 6),
    derived!(f64, 6),
    derived!(f64, 8),
    derived!(f64, 4, symmetric),
    derived!(f32, 4, affine),
    derived!(f64, 12, upper_triangular),
    derived!(f64, 3, positive_definite),
    (5, Format::F64, "", |m| Square::<5>(to_array(m, |&entry| entry)).determinant_sign()),
    (4, Format::F32, "", |m| Mat4::from_rows(to_array(m, |&entry| entry as f32)).determinant_sign()),
    (4, Format::F64, "", |m| DMat4::from_rows(to_array(m, |&entry| entry)).determinant_sign()),
    (7, Format::F64, "", |m| past_expansion(&to_array(m, |&entry| entry))),
    (4, Format::F32, "", |m| in_vectors(glam::Mat4::from_cols_array_2d(&to_array(m, |&entry| entry as f32)))),
];

#[test]
fn each_has_the_sign_of_exact_arithmetic() {
    let mut tally = Tally::default();
    for seed in 0..cases(10) {
        let (rng, (n, format, structure, sign)) = (&mut Rng::with_seed(seed), SUBJECTS[seed as usize % SUBJECTS.len()]);
        let structure = if structure == "positive_definite" { "symmetric" } else { structure };
        let (rank, is_whole) = (n - rng.usize(..=n.min(2)), rng.bool());
        let [a, b] = [(); 2].map(|()| build(n, |_, _| if is_whole { (9.0 * unit(rng)).round() } else { unit(rng) }));
        let b = if structure == "symmetric" { &a } else { &b };
        let mut entries = build(n, |i, j| (0..rank).map(|k| a[i][k] * b[j][k]).sum()).concat();
        disturb(rng, &mut entries, format);
        let mut m = build(n, |i, j| entries[i * n + j]);
        let filled = with_structure(structure, &m);
        tally.check(sign(&m), determinant_sign(&build(n, |i, j| Exact::from(filled[i][j]))), &entries);

        m[rng.usize(..n)][rng.usize(..n)] = [f64::NAN, f64::INFINITY][rng.usize(..2)];
        let is_finite = with_structure(structure, &m).concat().iter().all(|entry| entry.is_finite());
        assert_eq!(sign(&m).is_some(), is_finite, "{m:?}");
    }
    tally.require_each();
}

#[test]
fn a_determinant_of_one_that_rounds_to_minus_sixteen_is_positive() {
    let m = Square([[36569.0, 5957284.0, 600211.0], [-10110.0, 2276334.0, 232673.0], [39676.0, 6450463.0, 649889.0]]);
    assert_ne!(m.determinant(), 1.0);
    assert_eq!(m.determinant_sign(), Some(Ordering::Greater));
}

/// Cassini's identity. The value is the least that is not zero, while the bound on its rounding grows past it.
#[test]
fn fibonacci_determinants_are_not_taken_for_zero() {
    let (mut a, mut b, mut expected) = (0.0, 1.0, Ordering::Less);
    while a + b < 2f64.powi(53) {
        assert_eq!(Square([[a, b], [b, a + b]]).determinant_sign(), Some(expected), "{a}");
        (a, b, expected) = (b, a + b, expected.reverse());
    }
}
