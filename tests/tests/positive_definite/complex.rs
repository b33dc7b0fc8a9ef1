//! A complex matrix would be mirrored without conjugating. A scalar that is visibly complex is a compile error.

use matgen::{Matrix, kernel};
use num_complex::{Complex, ComplexFloat};
use std::panic::catch_unwind;

#[derive(Matrix)]
#[matrix(positive_definite)]
struct Generic<T, const N: usize>([[T; N]; N]);

#[derive(Matrix)]
#[matrix(positive_definite, only(determinant))]
struct Bounded<T: ComplexFloat>([[T; 2]; 2]);

#[derive(Matrix)]
#[matrix(positive_definite, packed, only(determinant))]
struct Parts<T>([Complex<T>; 3]);

type Pair = Generic<Complex<f64>, 2>;
type Rows = [[Complex<f64>; 2]; 2];

const TWO: Complex<f64> = Complex::new(2.0, 0.0);
const HERMITIAN: Rows = [[TWO, Complex::I], [Complex::new(0.0, -1.0), TWO]];

#[test]
fn a_generic_struct_panics_at_a_complex_scalar() {
    #[kernel(shapes(Pair = [[Complex<f64>; 2]; 2]))]
    fn read(m: &Pair) -> [[Complex<f64>; 2]; 2] {
        transpose(m)
    }
    #[kernel(shapes(Pair = [[Complex<f64>; 2]; 2]))]
    fn write(m: [[Complex<f64>; 2]; 2]) -> Pair {
        transpose(m)
    }

    let uses: [fn(); 10] = [
        || _ = Generic(HERMITIAN).determinant(),
        || _ = Generic(HERMITIAN).inverse(),
        || _ = Generic(HERMITIAN).solve(&[TWO; 2]),
        || _ = Generic(HERMITIAN).adjugate(),
        || _ = Generic(HERMITIAN).transpose(),
        || _ = Generic([[Complex::<f32>::ONE; 7]; 7]).determinant(),
        || _ = Bounded(HERMITIAN).determinant(),
        || _ = Parts([TWO, Complex::I, TWO]).determinant(),
        || _ = read(&Generic(HERMITIAN)),
        || _ = write(HERMITIAN),
    ];
    for (index, run) in uses.into_iter().enumerate() {
        let panic = catch_unwind(run).expect_err(&format!("use {index} gave a result"));
        assert!(panic.downcast_ref::<&str>().unwrap().contains("do not conjugate"));
    }
}

/// `ComplexFloat` gives `f64` a `conj`, and so does the bound of `Bounded`.
#[test]
fn a_real_scalar_may_have_a_conjugate() {
    type Real = f64;
    #[derive(Matrix)]
    #[matrix(positive_definite, only(determinant))]
    struct Aliased([[Real; 2]; 2]);
    #[derive(Matrix)]
    #[matrix(positive_definite, only(transpose))]
    struct Unordered([[wide::f64x2; 2]; 2]);

    let rows = [[2.0, 1.0], [1.0, 2.0]];
    assert_eq!([Aliased(rows).determinant(), Bounded(rows).determinant(), Generic(rows).determinant()], [3.0; 3]);
    let lanes = rows.map(|row| row.map(wide::f64x2::splat));
    assert_eq!([Unordered(lanes).transpose().0, Generic(lanes).transpose().0], [lanes; 2]);
}
