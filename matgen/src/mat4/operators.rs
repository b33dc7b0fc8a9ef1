//! The operators and standard traits of the 4x4 types.

use super::{DMat4, Mat4, display, packed};
use core::fmt;
use core::ops::{Add, Index, IndexMut, Mul, Sub};

macro_rules! operator {
    ($Trait:ident::$method:ident, |$a:ident: $A:ty, $b:ident: $B:ty| -> $Output:ty { $result:expr }) => {
        impl $Trait<$B> for $A {
            type Output = $Output;

            #[inline]
            fn $method(self, $b: $B) -> $Output {
                let $a = self;
                $result
            }
        }
    };
}

macro_rules! operators {
    ($M:ident, $T:ident) => {
        operator!(Mul::mul, |a: $M, b: $M| -> $M { $M::from_cols(packed::product(&a.columns, &b.columns)) });
        operator!(Mul::mul, |m: $M, v: [$T; 4]| -> [$T; 4] { packed::apply(&m.columns, v) });
        operator!(Mul::mul, |factor: $T, m: $M| -> $M { m * factor });
        operator!(Mul::mul, |m: $M, factor: $T| -> $M {
            $M::from_cols(packed::entrywise(&m.columns, &[[factor; 4]; 4], Mul::mul))
        });
        operator!(Add::add, |a: $M, b: $M| -> $M {
            $M::from_cols(packed::entrywise(&a.columns, &b.columns, Add::add))
        });
        operator!(Sub::sub, |a: $M, b: $M| -> $M {
            $M::from_cols(packed::entrywise(&a.columns, &b.columns, Sub::sub))
        });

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

        /// One row a line, with the columns aligned. A precision or width applies to each entry.
        impl fmt::Display for $M {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                display::write_rows(&self.columns, f)
            }
        }
    };
}

operators!(Mat4, f32);
operators!(DMat4, f64);
