//! The routines on primitives, as `const fn`.

use super::large::definite::Factors;
use super::large::elimination::full_pivoting::Tableau;
use super::large::elimination::partial_pivoting::{Elimination, KEY_SHIFT};
use super::large::elimination::tag_mask;
use super::large::modular;
use core::marker::PhantomData;

pub struct Primitive<T>(PhantomData<T>);

macro_rules! const_grid {
    ($rows:expr, $columns:expr, |$i:ident, $j:ident| $entry:expr) => {{
        let mut grid = [[Self::zero(); $columns]; $rows];
        repeat!($i in 0, $rows => {
            repeat!($j in 0, $columns => {
                grid[$i][$j] = $entry;
            });
        });
        grid
    }};
}

macro_rules! common {
    ($T:ty, |$a:ident, $b:ident| $($operation:ident: $result:expr),+) => {
        #[inline(always)]
        const fn copy(value: &$T) -> $T {
            *value
        }

        #[inline(always)]
        const fn zero() -> $T {
            0 as $T
        }

        #[inline(always)]
        const fn one() -> $T {
            1 as $T
        }

        $(#[inline(always)]
        const fn $operation(&$a: &$T, &$b: &$T) -> $T {
            $result
        })+

        /// Unlike `add` and `mul`, it overflows as straight-line code does.
        #[inline(always)]
        const fn add_product(sum: &$T, a: &$T, b: &$T) -> $T {
            *sum + *a * *b
        }

        rearrangements!($T, const_grid, const);
        views_and_products!($T, const_grid, const);
    };
}

macro_rules! floats {
    ($($T:ty),+) => {$(
        impl Primitive<$T> {
            common!($T, |a, b| sub: a - b, mul: a * b);
            full_pivoting!($T, const_grid, const);
            partial_pivoting!($T);
            definite!($T, const_grid, 32 / size_of::<$T>(), const);

            #[inline(always)]
            const fn is_zero(value: &$T) -> bool {
                *value == 0.0
            }

            #[inline(always)]
            const fn inverted(value: &$T) -> $T {
                Self::reciprocal(value)
            }

            #[inline(always)]
            const fn reciprocal(value: &$T) -> $T {
                1.0 / *value
            }

            /// As bits, a NaN outweighs every number, so it reaches the result.
            #[inline(always)]
            const fn pivot_weight(value: &$T) -> u64 {
                value.abs().to_bits() as u64
            }

            pub const fn adjugate<const N: usize>(m: &[[$T; N]; N]) -> [[$T; N]; N] {
                let mut tableau = Self::tableau(*m);
                if !Self::reduce(&mut tableau, true) {
                    return [[0.0; N]; N];
                }
                Self::finish_adjugate(&mut tableau);
                tableau.entries
            }
        }
    )+};
}

floats!(f32, f64);

/// Gives generic code the checked determinant of a primitive.
#[diagnostic::on_unimplemented(message = "`checked_determinant` is for `i8` to `i128` and `isize`, not `{Self}`")]
pub trait SignedInteger: Sized {
    fn minors_fit<const N: usize>(m: &[[Self; N]; N]) -> bool;
    fn checked_determinant<const N: usize>(m: &[[Self; N]; N]) -> Option<Self>;
}

// The division-free method's intermediates outgrow its result, so they wrap in every build. The
// result is right modulo 2^BITS, and so exact if it fits; debug builds check that it did.
macro_rules! integers {
    ($($T:ty),+) => {$(
        impl Primitive<$T> {
            common!($T, |a, b| add: a.wrapping_add(b), sub: a.wrapping_sub(b), mul: a.wrapping_mul(b));
            division_free!($T, const_grid, const);

            #[inline(always)]
            const fn widen<const N: usize>(m: &[[$T; N]; N]) -> [[i128; N]; N] {
                let mut wide = [[0; N]; N];
                repeat!(i in 0, N => {
                    repeat!(j in 0, N => {
                        wide[i][j] = m[i][j] as i128;
                    });
                });
                wide
            }

            pub const fn determinant<const N: usize>(m: &[[$T; N]; N]) -> $T {
                let result = Self::ring_determinant(m);
                debug_assert!(modular::is_determinant(&Self::widen(m), result as i128), "the determinant overflows");
                result
            }

            pub const fn adjugate<const N: usize>(m: &[[$T; N]; N]) -> [[$T; N]; N] {
                let result = Self::ring_adjugate(m);
                debug_assert!(modular::may_be_adjugate(&Self::widen(m), &Self::widen(&result)), "the adjugate overflows");
                result
            }

            /// Whether an expansion by minors is sure not to overflow.
            #[inline]
            pub const fn minors_fit<const N: usize>(m: &[[$T; N]; N]) -> bool {
                modular::minor_bits(&Self::widen(m)) < <$T>::BITS as usize
            }

            pub const fn checked_determinant<const N: usize>(m: &[[$T; N]; N]) -> Option<$T> {
                let wide = Self::widen(m);
                let candidate = Primitive::<i128>::ring_determinant(&wide);
                if candidate as $T as i128 == candidate && modular::is_determinant(&wide, candidate) {
                    Some(candidate as $T)
                } else {
                    None
                }
            }
        }

        impl SignedInteger for $T {
            #[inline]
            fn minors_fit<const N: usize>(m: &[[Self; N]; N]) -> bool {
                Primitive::<Self>::minors_fit(m)
            }

            fn checked_determinant<const N: usize>(m: &[[Self; N]; N]) -> Option<Self> {
                Primitive::<Self>::checked_determinant(m)
            }
        }
    )+};
}

integers!(i8, i16, i32, i64, i128, isize);
