//! The options `positive_definite`, `packed` and `simd`, and the trait `SquareRoot`.

use crate::{assert_close, dominant, peer};
use core::ops::{Add, Mul, Neg, Sub};
use matgen::traits::{Inv, One, SquareRoot, Zero};
use matgen::{Arithmetic, Matrix, Scalar};
use num_complex::Complex;
use num_rational::BigRational;

#[derive(Matrix)]
#[matrix(positive_definite)]
struct Definite<T, const N: usize>([[T; N]; N]);

#[derive(Matrix)]
#[matrix(positive_definite)]
struct Pair<T>([[T; 2]; 2]);

macro_rules! check {
    ($M:ident, $n:literal $(, $more:ident)?) => {{
        let (m, theirs, b) = ($M(dominant::<$n>()), peer(dominant::<$n>()), [2.0; $n]);
        let inverse = theirs.try_inverse().unwrap();
        let x = inverse * peer([b]).transpose();
        assert_close(m.determinant(), theirs.determinant());
        assert_close((m.inverse().0, m.try_inverse().map(|it| it.0)), (inverse, Some(inverse)));
        assert_close((m.solve(&b), m.try_solve(&b)), (x, Some(x)));
        assert_close((m.adjugate().0, m.cofactors().0), [inverse * theirs.determinant(); 2]);
        assert_close(m.transpose().0, theirs);
        $(assert_close(m.$more(), Some(theirs.cholesky().unwrap().l()));)?
    }};
}

#[test]
fn positive_definite_at_each_size() {
    macro_rules! sizes {
        ($($n:literal $($option:ident)?),+) => {$({
            #[derive(Matrix)]
            #[matrix(positive_definite $(, $option)?)]
            struct M([[f64; $n]; $n]);
            check!(M, $n, cholesky);
        })+};
    }
    sizes!(1, 2 expand, 3 column_major, 4 simd, 18);
    check!(Definite, 3, cholesky);
    check!(Definite, 18, cholesky);
}

#[test]
fn positive_definite_reads_the_upper_triangle_and_is_const() {
    #[derive(Clone, Copy, Matrix)]
    #[matrix(positive_definite, batch)]
    struct M([[f32; 2]; 2]);
    const P: M = M([[4.0, 2.0], [f32::NAN, 2.0]]);
    const FOUND: (f32, [f32; 2], M) = (P.determinant(), P.solve(&[8.0, 6.0]), P.inverse());
    assert_close((FOUND.0, FOUND.1, FOUND.2.0), (4, [1, 2], [[0.5, -0.5], [-0.5, 1.0]]));
    assert_close(P.cholesky(), Some([[2, 0], [1, 1]]));

    let saddle = M([[1.0, 2.0], [2.0, 1.0]]);
    assert!(saddle.try_inverse().is_none() && saddle.try_solve(&[1.0; 2]).is_none() && saddle.cholesky().is_none());
    let (mut determinants, mut inverses, mut checked) = ([0.0; 2], [P; 2], [None; 2]);
    M::determinant_batch(&[P; 2], &mut determinants);
    M::inverse_batch(&[P; 2], &mut inverses);
    M::try_inverse_batch(&[P, saddle], &mut checked);
    assert_close((determinants, inverses[1].0), ([4, 4], FOUND.2.0));
    assert_close(checked.map(|m| m.map(|m| m.0)), [Some(FOUND.2.0), None]);
}

#[test]
fn positive_definite_on_other_scalars() {
    type Real = f64;
    #[derive(Matrix)]
    #[matrix(positive_definite, only(determinant, cholesky))]
    struct Aliased([[Real; 2]; 2]);
    let m = Aliased([[4.0, 2.0], [2.0, 2.0]]);
    assert_close((m.determinant(), m.cholesky()), (4, Some([[2, 0], [1, 1]])));

    #[derive(Matrix)]
    #[matrix(positive_definite)]
    struct Exact([[BigRational; 2]; 2]);
    let whole = |n: i32| BigRational::from_integer(n.into());
    let (rows, b) = ([[4, 2], [2, 2]].map(|row| row.map(whole)), [8, 6].map(whole));
    assert_eq!(Exact(rows.clone()).try_solve(&b), Some([1, 2].map(whole)));
    assert_eq!((Pair(rows.clone()).solve(&b), Definite(rows).determinant()), ([1, 2].map(whole), whole(4)));
}

#[test]
fn a_symmetric_matrix_may_be_complex() {
    #[derive(Matrix)]
    #[matrix(symmetric, packed)]
    struct M([Complex<f64>; 3]);
    let found = M([2.0.into(), Complex::I, 2.0.into()]).determinant();
    assert_close([found.re, found.im], [5, 0]);
}

#[test]
fn generic_code_needs_only_these_bounds() {
    fn unchecked<T: Scalar + Inv<Output = T>, const N: usize>(m: &Definite<T, N>, b: &[T; N]) -> (T, [T; N], T) {
        (m.determinant(), m.solve(b), m.inverse().0[0][0].clone())
    }
    fn checked<T: Scalar + Inv<Output = T> + PartialOrd>(m: &Pair<T>, b: &[T; 2]) -> Option<[T; 2]> {
        m.try_inverse().and(m.try_solve(b))
    }
    fn factor<T: Scalar + Inv<Output = T> + PartialOrd + SquareRoot>(m: &Pair<T>) -> Option<[[T; 2]; 2]> {
        m.cholesky()
    }
    let (rows, b) = ([[4.0f32, 2.0], [2.0, 2.0]], [8.0, 6.0]);
    assert_close(unchecked(&Definite(rows), &b), (4, [1, 2], 0.5));
    assert_close((checked(&Pair(rows), &b), factor(&Pair(rows))), (Some([1, 2]), Some([[2, 0], [1, 1]])));
}

#[test]
fn a_scalar_of_ones_own_has_a_square_root() {
    #[derive(Clone, Copy, PartialEq, PartialOrd)]
    struct Real(f64);
    macro_rules! operators {
        ($($Trait:ident $name:ident $($other:ident)?),+) => {$(
            impl $Trait for Real {
                type Output = Self;
                fn $name(self $(, $other: Self)?) -> Self {
                    Self(self.0.$name($($other.0)?))
                }
            }
        )+};
    }
    operators!(Add add b, Sub sub b, Mul mul b, Neg neg, Inv inv);
    impl Zero for Real {
        fn zero() -> Self {
            Self(0.0)
        }
        fn is_zero(&self) -> bool {
            self.0 == 0.0
        }
    }
    impl One for Real {
        fn one() -> Self {
            Self(1.0)
        }
    }
    impl Scalar for Real {
        const ARITHMETIC: Arithmetic<Self> = Arithmetic::like_f64(|x| x.0.abs());
    }
    impl SquareRoot for Real {
        fn square_root(self) -> Self {
            Self(self.0.sqrt())
        }
    }

    let factor = Pair([[4.0, 2.0], [2.0, 2.0]].map(|row| row.map(Real))).cholesky().unwrap();
    assert_close(factor.map(|row| row.map(|x| x.0)), [[2, 0], [1, 1]]);
    assert_eq!((9f32.square_root(), SquareRoot::square_root(16f64)), (3.0, 4.0));
}

#[test]
fn packed() {
    macro_rules! check {
        ($($option:ident),+ => $rows:expr) => {{
            #[derive(Matrix)]
            #[matrix(packed, $($option),+)]
            struct M([f64; 6]);
            const PACKED: M = M([9.0, 1.0, 2.0, 8.0, 3.0, 70.0]);
            const DETERMINANT: f64 = PACKED.determinant();
            let (theirs, b) = (peer($rows.map(|row| row.map(f64::from))), peer([[1.0], [2.0], [3.0]]));
            assert_close(DETERMINANT, theirs.determinant());
            assert_close(PACKED.solve(&b.into()), theirs.try_inverse().unwrap() * b);
            assert_close(PACKED.inverse().try_inverse().unwrap().0, PACKED.0);
        }};
    }
    check!(symmetric => [[9, 1, 2], [1, 8, 3], [2, 3, 70]]);
    check!(positive_definite => [[9, 1, 2], [1, 8, 3], [2, 3, 70]]);
    check!(symmetric, column_major => [[9, 1, 8], [1, 2, 3], [8, 3, 70]]);
    check!(upper_triangular => [[9, 1, 2], [0, 8, 3], [0, 0, 70]]);
    check!(upper_triangular, column_major => [[9, 1, 8], [0, 2, 3], [0, 0, 70]]);
    check!(lower_triangular => [[9, 0, 0], [1, 2, 0], [8, 3, 70]]);
    check!(lower_triangular, column_major => [[9, 0, 0], [1, 8, 0], [2, 3, 70]]);

    #[derive(Matrix)]
    #[matrix(symmetric, packed)]
    struct Moments<T> {
        xx: T,
        xy: T,
        yy: T,
    }
    assert_eq!(Moments { xx: 2, xy: 1, yy: 3 }.adjugate().xy, -1);
    assert_close(Moments { xx: 2.0, xy: 1.0, yy: 1.0 }.inverse().yy, 2);
}

#[test]
fn simd() {
    macro_rules! sizes {
        ($($n:literal $($option:ident)?),+) => {$({
            #[derive(Matrix)]
            #[matrix(simd $(, $option)?)]
            struct M([[f64; $n]; $n]);
            check!(M, $n);
        })+};
    }
    sizes!(2, 4 batch, 8 column_major);

    #[derive(Matrix)]
    #[matrix(simd)]
    struct Single([f32; 16]);
    let m = matgen::Mat4::from_scale([2.0, 4.0, 8.0]).translate([1.0, 2.0, 3.0]);
    assert_close(Single(m.transpose().to_cols_array()).inverse().0, m.inverse());
}
