//! The operators and standard traits of the 4x4 types.

use super::{DMat4, Mat4, display, packed};
use core::fmt;
use core::iter::{Product, Sum};
use core::ops::{Add, AddAssign, Div, DivAssign, Index, IndexMut, Mul, MulAssign, Neg, Sub, SubAssign};

/// An operator on values and on references to them, with its assigning form if that is named.
macro_rules! operator {
    ($Trait:ident::$method:ident $(and $Assign:ident::$assign:ident)?, |$a:ident: $A:ty, $b:ident: $B:ty| -> $Output:ty { $result:expr }) => {
        operator!(@one $Trait::$method, $A, $B, $Output, |$a, $b| $result);
        operator!(@one $Trait::$method, $A, &$B, $Output, |a, b| a.$method(*b));
        operator!(@one $Trait::$method, &$A, $B, $Output, |a, b| (*a).$method(b));
        operator!(@one $Trait::$method, &$A, &$B, $Output, |a, b| (*a).$method(*b));
        $(
            operator!(@assign $Assign::$assign, $method, $A, $B);
            operator!(@assign $Assign::$assign, $method, $A, &$B);
        )?
    };
    (@one $Trait:ident::$method:ident, $A:ty, $B:ty, $Output:ty, |$a:ident, $b:ident| $result:expr) => {
        impl $Trait<$B> for $A {
            type Output = $Output;

            #[inline]
            fn $method(self, $b: $B) -> $Output {
                let $a = self;
                $result
            }
        }
    };
    (@assign $Assign:ident::$assign:ident, $method:ident, $A:ty, $B:ty) => {
        impl $Assign<$B> for $A {
            #[inline]
            fn $assign(&mut self, other: $B) {
                *self = (*self).$method(other);
            }
        }
    };
}

/// `$Item` is the matrix, or a reference to it.
macro_rules! on_items {
    ($M:ident, $Item:ty $(, $lifetime:lifetime)?) => {
        impl$(<$lifetime>)? Neg for $Item {
            type Output = $M;

            #[inline]
            fn neg(self) -> $M {
                $M::from_cols(packed::entrywise(&self.columns, &self.columns, |column, _| -column))
            }
        }

        impl$(<$lifetime>)? Sum<$Item> for $M {
            #[inline]
            fn sum<I: Iterator<Item = $Item>>(terms: I) -> Self {
                terms.fold(Self::ZERO, Add::add)
            }
        }

        /// From left to right, so the last is the first to act on a vector.
        impl$(<$lifetime>)? Product<$Item> for $M {
            #[inline]
            fn product<I: Iterator<Item = $Item>>(mut factors: I) -> Self {
                let first = factors.next().map_or(Self::IDENTITY, |first| Self::from_cols(first.columns));
                factors.fold(first, Mul::mul)
            }
        }
    };
}

macro_rules! formats {
    ($M:ident, $($Trait:ident: $notation:ident),+) => {$(
        /// One row a line, with the columns aligned. A precision, a width or a `+` applies to each entry.
        impl fmt::$Trait for $M {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                display::write_rows(&self.columns, display::Notation::$notation, f)
            }
        }
    )+};
}

macro_rules! operators {
    ($M:ident, $T:ident) => {
        operator!(Mul::mul and MulAssign::mul_assign, |a: $M, b: $M| -> $M {
            $M::from_cols(packed::product(&a.columns, &b.columns))
        });
        operator!(Mul::mul, |m: $M, v: [$T; 4]| -> [$T; 4] { packed::apply(&m.columns, v) });
        operator!(Mul::mul, |factor: $T, m: $M| -> $M { m * factor });
        operator!(Mul::mul and MulAssign::mul_assign, |m: $M, factor: $T| -> $M {
            $M::from_cols(packed::entrywise(&m.columns, &[[factor; 4]; 4], Mul::mul))
        });
        operator!(Div::div and DivAssign::div_assign, |m: $M, divisor: $T| -> $M {
            $M::from_cols(packed::entrywise(&m.columns, &[[divisor; 4]; 4], Div::div))
        });
        operator!(Add::add and AddAssign::add_assign, |a: $M, b: $M| -> $M {
            $M::from_cols(packed::entrywise(&a.columns, &b.columns, Add::add))
        });
        operator!(Sub::sub and SubAssign::sub_assign, |a: $M, b: $M| -> $M {
            $M::from_cols(packed::entrywise(&a.columns, &b.columns, Sub::sub))
        });
        on_items!($M, $M);
        on_items!($M, &'a $M, 'a);
        formats!($M, Display: Plain, LowerExp: Lower, UpperExp: Upper);

        /// Indexed by `(row, column)`. Panics if either is above 3.
        impl Index<(usize, usize)> for $M {
            type Output = $T;

            #[inline]
            fn index(&self, (row, column): (usize, usize)) -> &$T {
                &self.columns[column][row]
            }
        }

        impl IndexMut<(usize, usize)> for $M {
            #[inline]
            fn index_mut(&mut self, (row, column): (usize, usize)) -> &mut $T {
                &mut self.columns[column][row]
            }
        }

        /// The identity.
        impl Default for $M {
            #[inline]
            fn default() -> Self {
                Self::IDENTITY
            }
        }
    };
}

operators!(Mat4, f32);
operators!(DMat4, f64);
