//! Generic callers that state the bounds of each generated function, and no more.

use matgen::{Matrix, Scalar, kernel};
use num_traits::Inv;

/// Names for the bounds, which imply nothing else.
mod needs {
    macro_rules! operators {
        ($($Name:ident: $Trait:path;)+) => {$(
            pub trait $Name: Sized + $Trait {}
            impl<T: Sized> $Name for T where Self: $Trait {}
        )+};
    }

    operators! {
        Add: core::ops::Add<Output = Self>;
        Sub: core::ops::Sub<Output = Self>;
        Mul: core::ops::Mul<Output = Self>;
        Div: core::ops::Div<Output = Self>;
        Neg: core::ops::Neg<Output = Self>;
        Inv: num_traits::Inv<Output = Self>;
    }

    pub use matgen::Scalar;
    pub use num_traits::{One, Zero};
}

macro_rules! derives {
    ($($structure:ident $n:literal: $($($method:ident)+ [$($Bound:ident)*]),+;)+) => {$(
        const _: () = {
            #[derive(Matrix)]
            #[matrix($structure)]
            struct M<T>([[T; $n]; $n]);

            $(derives!(@calls $($method)+ [$($Bound)*]);)+
        };
    )+};
    (@calls $($method:ident)+ [$($Bound:ident)*]) => {
        const _: () = {
            fn calls<T: Clone $(+ needs::$Bound)*>() {
                $(let _ = M::<T>::$method;)+
            }
        };
    };
}

derives! {
    row_major 1: determinant transpose [], cofactors adjugate [One], inverse [Inv],
        try_inverse try_solve [Scalar Inv], solve [Mul Inv];
    row_major 2: determinant [Sub Mul], cofactors adjugate [Neg], transpose [], inverse [Sub Mul Neg Inv],
        try_inverse try_solve [Scalar Inv], solve [Sub Mul Inv];
    row_major 3: determinant [Add Sub Mul], cofactors adjugate [Sub Mul], transpose [],
        inverse solve [Add Sub Mul Inv], try_inverse try_solve [Scalar Inv];
    row_major 4: determinant cofactors adjugate [Add Sub Mul], transpose [], inverse solve [Add Sub Mul Inv],
        try_inverse try_solve [Scalar Inv];
    row_major 5: determinant cofactors adjugate [Add Sub Mul], transpose [], inverse solve [Add Sub Mul Inv],
        try_inverse try_solve [Scalar Inv];
    row_major 6: determinant cofactors adjugate [Add Sub Mul], transpose [], inverse solve [Add Sub Mul Inv],
        try_inverse try_solve [Scalar Inv];
    row_major 7: determinant [Add Sub Mul], cofactors adjugate [Scalar], transpose [],
        inverse try_inverse solve try_solve [Scalar Inv];
    row_major 8: determinant cofactors adjugate [Scalar], transpose [],
        inverse try_inverse solve try_solve [Scalar Inv];
    row_major 16: determinant cofactors adjugate [Scalar], transpose [],
        inverse try_inverse solve try_solve [Scalar Inv];
    symmetric 1: determinant transpose [], cofactors adjugate [One], inverse [Inv],
        try_inverse try_solve [Scalar Inv], solve [Mul Inv];
    symmetric 2: determinant [Sub Mul], cofactors adjugate [Neg], transpose [], inverse [Sub Mul Neg Inv],
        try_inverse try_solve [Scalar Inv], solve [Sub Mul Inv];
    symmetric 3: determinant [Add Sub Mul], cofactors adjugate [Sub Mul], transpose [],
        inverse solve [Add Sub Mul Inv], try_inverse try_solve [Scalar Inv];
    symmetric 4: determinant cofactors adjugate [Add Sub Mul], transpose [], inverse solve [Add Sub Mul Inv],
        try_inverse try_solve [Scalar Inv];
    symmetric 5: determinant cofactors adjugate [Add Sub Mul], transpose [], inverse solve [Add Sub Mul Inv],
        try_inverse try_solve [Scalar Inv];
    symmetric 6: determinant cofactors adjugate [Add Sub Mul], transpose [], inverse solve [Add Sub Mul Inv],
        try_inverse try_solve [Scalar Inv];
    symmetric 7: determinant [Add Sub Mul], cofactors adjugate [Scalar], transpose [],
        inverse try_inverse solve try_solve [Scalar Inv];
    symmetric 8: determinant cofactors adjugate [Scalar], transpose [],
        inverse try_inverse solve try_solve [Scalar Inv];
    symmetric 16: determinant cofactors adjugate [Scalar], transpose [],
        inverse try_inverse solve try_solve [Scalar Inv];
    affine 1: determinant inverse [One], try_inverse try_solve [Scalar Inv], solve [];
    affine 2: determinant [], inverse [Mul Neg Zero One Inv], try_inverse try_solve [Scalar Inv], solve [Sub Mul Inv];
    affine 3: determinant [Sub Mul], inverse [Sub Mul Neg Zero One Inv], try_inverse try_solve [Scalar Inv],
        solve [Sub Mul Inv];
    affine 4: determinant [Add Sub Mul], inverse [Add Sub Mul Neg Zero One Inv], try_inverse try_solve [Scalar Inv],
        solve [Add Sub Mul Inv];
    affine 5: determinant [Add Sub Mul], inverse [Add Sub Mul Neg Zero One Inv], try_inverse try_solve [Scalar Inv],
        solve [Add Sub Mul Inv];
    affine 6: determinant [Add Sub Mul], inverse [Add Sub Mul Neg Zero One Inv], try_inverse try_solve [Scalar Inv],
        solve [Add Sub Mul Inv];
    affine 7: determinant [Add Sub Mul], inverse [Add Sub Mul Neg Zero One Inv], try_inverse try_solve [Scalar Inv],
        solve [Add Sub Mul Inv];
    affine 8: determinant [Add Sub Mul], inverse try_inverse solve try_solve [Scalar Inv];
    affine 16: determinant [Scalar], inverse try_inverse solve try_solve [Scalar Inv];
    upper_triangular 1: determinant [], adjugate [One], inverse [Inv], try_inverse try_solve [Scalar Inv],
        solve [Mul Inv];
    upper_triangular 2: determinant [Mul], adjugate [Neg Zero], inverse [Mul Neg Zero Inv],
        try_inverse try_solve [Scalar Inv], solve [Sub Mul Inv];
    upper_triangular 3: determinant [Mul], adjugate [Sub Mul Neg Zero], inverse [Sub Mul Neg Zero Inv],
        try_inverse try_solve [Scalar Inv], solve [Add Sub Mul Inv];
    upper_triangular 4: determinant [Mul], adjugate [Sub Mul Neg Zero], inverse [Add Sub Mul Neg Zero Inv],
        try_inverse try_solve [Scalar Inv], solve [Add Sub Mul Inv];
    upper_triangular 5: determinant [Mul], adjugate [Sub Mul Neg Zero], inverse [Add Sub Mul Neg Zero Inv],
        try_inverse try_solve [Scalar Inv], solve [Add Sub Mul Inv];
    upper_triangular 6: determinant [Mul], adjugate [Sub Mul Neg Zero], inverse [Add Sub Mul Neg Zero Inv],
        try_inverse try_solve [Scalar Inv], solve [Add Sub Mul Inv];
    upper_triangular 7: determinant [Mul], adjugate [Sub Mul Neg Zero], inverse [Add Sub Mul Neg Zero Inv],
        try_inverse try_solve [Scalar Inv], solve [Add Sub Mul Inv];
    upper_triangular 8: determinant [Mul], adjugate [Sub Mul Neg Zero], inverse [Add Sub Mul Neg Zero Inv],
        try_inverse try_solve [Scalar Inv], solve [Add Sub Mul Inv];
    upper_triangular 16: determinant [Mul], adjugate [Scalar], inverse [Add Sub Mul Neg Zero Inv],
        try_inverse try_solve [Scalar Inv], solve [Add Sub Mul Inv];
    lower_triangular 1: determinant [], adjugate [One], inverse [Inv], try_inverse try_solve [Scalar Inv],
        solve [Mul Inv];
    lower_triangular 2: determinant [Mul], adjugate [Neg Zero], inverse [Mul Neg Zero Inv],
        try_inverse try_solve [Scalar Inv], solve [Sub Mul Inv];
    lower_triangular 3: determinant [Mul], adjugate [Sub Mul Neg Zero], inverse [Sub Mul Neg Zero Inv],
        try_inverse try_solve [Scalar Inv], solve [Add Sub Mul Inv];
    lower_triangular 4: determinant [Mul], adjugate [Sub Mul Neg Zero], inverse [Add Sub Mul Neg Zero Inv],
        try_inverse try_solve [Scalar Inv], solve [Add Sub Mul Inv];
    lower_triangular 5: determinant [Mul], adjugate [Add Sub Mul Neg Zero], inverse [Add Sub Mul Neg Zero Inv],
        try_inverse try_solve [Scalar Inv], solve [Add Sub Mul Inv];
    lower_triangular 6: determinant [Mul], adjugate [Add Sub Mul Neg Zero], inverse [Add Sub Mul Neg Zero Inv],
        try_inverse try_solve [Scalar Inv], solve [Add Sub Mul Inv];
    lower_triangular 7: determinant [Mul], adjugate [Add Sub Mul Neg Zero], inverse [Add Sub Mul Neg Zero Inv],
        try_inverse try_solve [Scalar Inv], solve [Add Sub Mul Inv];
    lower_triangular 8: determinant [Mul], adjugate [Add Sub Mul Neg Zero], inverse [Add Sub Mul Neg Zero Inv],
        try_inverse try_solve [Scalar Inv], solve [Add Sub Mul Inv];
    lower_triangular 16: determinant [Mul], adjugate [Scalar], inverse [Add Sub Mul Neg Zero Inv],
        try_inverse try_solve [Scalar Inv], solve [Add Sub Mul Inv];
}

macro_rules! any_size {
    ($($structure:ident)+) => {$(
        const _: () = {
            #[derive(Matrix)]
            #[matrix($structure)]
            struct M<T, const N: usize>([[T; N]; N]);

            fn ring<T: Scalar, const N: usize>(m: &M<T, N>) -> T {
                m.determinant()
            }

            fn field<T: Scalar + Inv<Output = T>, const N: usize>(m: &M<T, N>, b: &[T; N]) {
                let _: (M<T, N>, Option<M<T, N>>) = (m.inverse(), m.try_inverse());
                let _: ([T; N], Option<[T; N]>) = (m.solve(b), m.try_solve(b));
            }

            fn integer<const N: usize>(m: &M<i64, N>) -> Option<i64> {
                m.checked_determinant()
            }
        };
    )+};
}

any_size!(row_major column_major symmetric affine upper_triangular lower_triangular);

#[derive(Matrix)]
struct Square<T, const N: usize>([[T; N]; N]);

fn rearranged<T: Clone, const N: usize>(m: &Square<T, N>) -> Square<T, N> {
    m.transpose()
}

fn without_division<T: Scalar, const N: usize>(m: &Square<T, N>) -> [Square<T, N>; 2] {
    [m.adjugate(), m.cofactors()]
}

/// Each kernel is called where only its bounds are known, on `f64`.
macro_rules! kernels {
    ($($name:ident [$($Bound:ident)*] $parameters:tt -> $Result:ty $body:block $arguments:tt == $expected:expr;)+) => {$(
        #[test]
        fn $name() {
            #[kernel]
            fn formula<T> $parameters -> $Result $body

            fn caller<T: Clone $(+ needs::$Bound)*>() {
                let _ = formula::<T>;
            }

            assert_eq!(formula::<f64> $arguments, $expected);
        }
    )+};
}

const M: [[f64; 2]; 2] = [[1.0, 2.0], [3.0, 4.0]];

kernels! {
    copy [] (a: T) -> [T; 2] { [a, a] } (2.0) == [2.0; 2];
    negated_sum [Add Neg] (a: T, b: T) -> T { -a - b } (2.0, 3.0) == -5.0;
    added_negation [Sub] (a: T, b: T) -> T { a + -b } (2.0, 3.0) == -1.0;
    subtracted_negation [Add] (a: T, b: T) -> T { a - -b } (2.0, 3.0) == 5.0;
    negated_difference [Sub] (a: T, b: T) -> T { -(a - b) } (2.0, 3.0) == 1.0;
    added_difference [Sub] (a: T, b: T, c: T) -> T { c + (b - a) } (2.0, 3.0, 5.0) == 6.0;
    two_negations [Mul] (a: T, b: T) -> T { -a * -b } (2.0, 3.0) == 6.0;
    negated_term [Sub Mul] (a: T, b: T, c: T) -> T { -a * b + c } (2.0, 3.0, 5.0) == -1.0;
    differences [Sub Mul] (a: T, b: T, c: T) -> T { (b - a) * (c - a) } (2.0, 3.0, 5.0) == 3.0;
    quotient [Sub Div] (a: T, b: T, c: T) -> T { a / b - c } (6.0, 3.0, 5.0) == -3.0;
    doubled [Add Mul One] (a: T) -> T { 2 * a } (3.0) == 6.0;
    folded [One] (a: T) -> T { 0 * a + 1 } (3.0) == 1.0;
    cross_product [Sub Mul] (a: [T; 3], b: [T; 3]) -> [T; 3] { cross(a, b) }
        ([1.0, 2.0, 3.0], [0.0, 1.0, 0.0]) == [-3.0, 0.0, 1.0];
    skew_product [Sub Mul] ([x, y, z]: [T; 3], b: [T; 3]) -> [T; 3] { [[0, -z, y], [z, 0, -x], [-y, x, 0]] * b }
        ([1.0, 2.0, 3.0], [0.0, 1.0, 0.0]) == [-3.0, 0.0, 1.0];
    gram [Add Mul] (a: [[T; 12]; 12]) -> [[T; 12]; 12] { transpose(a) * a } ([[1.0; 12]; 12]) == [[12.0; 12]; 12];
    large_product [Scalar] (a: [[T; 12]; 12]) -> [[T; 12]; 12] { a * a } ([[1.0; 12]; 12]) == [[12.0; 12]; 12];
    determinant [Sub Mul] (m: [[T; 2]; 2]) -> T { det(m) } (M) == -2.0;
    seven [Add Sub Mul] (m: [[T; 7]; 7]) -> T { det(m) } (crate::scaling(2.0, 0.0)) == 128.0;
    eight [Scalar] (m: [[T; 8]; 8]) -> T { det(m) } (crate::scaling(2.0, 0.0)) == 256.0;
    inverted [Sub Mul Neg Inv] (m: [[T; 2]; 2]) -> [[T; 2]; 2] { inverse(m) } (M) == [[-2.0, 1.0], [1.5, -0.5]];
    right_sides [Add Sub Mul Inv] (m: [[T; 3]; 3], b: [[T; 2]; 3]) -> [[T; 2]; 3] { solve(m, b) }
        (crate::scaling(2.0, 0.0), [[4.0; 2]; 3]) == [[2.0; 2]; 3];
    large_solve [Scalar Inv] (m: [[T; 8]; 8], b: [[T; 2]; 8]) -> [[T; 2]; 8] { solve(m, b) }
        (crate::scaling(2.0, 0.0), [[4.0; 2]; 8]) == [[2.0; 2]; 8];
    checked [Scalar Inv] (m: [[T; 2]; 2], b: [T; 2]) -> Option<[T; 2]> { Some(try_inverse(m)? * try_solve(m, b)?) }
        ([[0.0; 2]; 2], [1.0; 2]) == None;
}
