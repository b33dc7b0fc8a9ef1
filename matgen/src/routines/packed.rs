//! The packed 4x4 formulas as `const fn`.
//!
//! A `const fn` has no vector types, so each line is an array, and the compiler finds the vectors.
//! It finds them best where no shuffle has two sources, so these work on lines, where `four_by_four` has tiles.

use core::hint::black_box;
use core::marker::PhantomData;
use matgen_macros::formula;

pub struct Packed<T>(PhantomData<T>);

macro_rules! lanewise {
    ($T:ty: $($name:ident $operator:tt),+) => {$(
        #[inline(always)]
        const fn $name(a: [$T; 4], b: [$T; 4]) -> [$T; 4] {
            [a[0] $operator b[0], a[1] $operator b[1], a[2] $operator b[2], a[3] $operator b[3]]
        }
    )+};
}

macro_rules! floats {
    ($($T:ty),+) => {$(
        impl Packed<$T> {
            lanewise!($T: add +, sub -, mul *);

            #[inline(always)]
            const fn swap<const MASK: usize>(a: [$T; 4]) -> [$T; 4] {
                [a[MASK], a[1 ^ MASK], a[2 ^ MASK], a[3 ^ MASK]]
            }

            #[inline(always)]
            const fn transposed(&[a, b, c, d]: &[[$T; 4]; 4]) -> [[$T; 4]; 4] {
                [[a[0], b[0], c[0], d[0]], [a[1], b[1], c[1], d[1]], [a[2], b[2], c[2], d[2]], [a[3], b[3], c[3], d[3]]]
            }

            /// Without the barrier the compiler follows each entry back through the transpose, and finds no vectors.
            #[inline(always)]
            const fn cofactors_and_determinant(&lines: &[[$T; 4]; 4]) -> ([[$T; 4]; 4], $T) {
                let cofactors = formula!(const_line_cofactors(lines));
                let cofactors = *black_box(&cofactors);
                let [a, b, c, d] = Self::mul(lines[0], cofactors[0]);
                (cofactors, (a + c) + (b + d))
            }

            #[inline(always)]
            pub const fn adjugate(m: &[[$T; 4]; 4]) -> [[$T; 4]; 4] {
                Self::transposed(&Self::cofactors_and_determinant(m).0)
            }

            #[inline(always)]
            pub const fn inverse(m: &[[$T; 4]; 4]) -> [[$T; 4]; 4] {
                let (cofactors, determinant) = Self::cofactors_and_determinant(m);
                let ([a, b, c, d], scale) = (Self::transposed(&cofactors), [1.0 / determinant; 4]);
                [Self::mul(a, scale), Self::mul(b, scale), Self::mul(c, scale), Self::mul(d, scale)]
            }

            #[inline(always)]
            const fn combined([a, b, c, d]: [[$T; 4]; 4], &[x, y, z, w]: &[$T; 4], determinant: $T) -> [$T; 4] {
                let first = Self::add(Self::mul(a, [x; 4]), Self::mul(b, [y; 4]));
                Self::mul(Self::add(first, Self::add(Self::mul(c, [z; 4]), Self::mul(d, [w; 4]))), [1.0 / determinant; 4])
            }

            #[inline(always)]
            pub const fn solve(m: &[[$T; 4]; 4], b: &[$T; 4]) -> [$T; 4] {
                let (cofactors, determinant) = Self::cofactors_and_determinant(m);
                Self::combined(cofactors, b, determinant)
            }

            /// Solves with the transpose of `m`.
            #[inline(always)]
            pub const fn solve_transposed(m: &[[$T; 4]; 4], b: &[$T; 4]) -> [$T; 4] {
                let (cofactors, determinant) = Self::cofactors_and_determinant(m);
                Self::combined(Self::transposed(&cofactors), b, determinant)
            }
        }
    )+};
}

floats!(f32, f64);
