//! A tile for builds with no optimisation, where one vector operation is a chain of calls that costs
//! many times as much as four scalar ones. The formulas are the same, and so are their bits.

use super::tile::{Quad, Tile};
use crate::scalar::root::SquareRoot;
use core::ops::{Add, Div, Mul, Neg, Sub};

#[derive(Clone, Copy)]
pub struct Plain<T>([T; 4]);

/// Indexes by constants, on concrete types: a loop, a pattern and a generic operator each cost more.
macro_rules! lanes {
    (|$lane:ident| $entry:expr) => {
        lanes!($lane, $entry, 0 1 2 3)
    };
    ($lane:ident, $entry:expr, $($number:literal)+) => {
        Self([$({
            const $lane: usize = $number;
            $entry
        }),+])
    };
}

macro_rules! operators {
    ($T:ty: $($Trait:ident::$name:ident $operator:tt),+) => {$(
        impl $Trait for Plain<$T> {
            type Output = Self;

            #[inline(always)]
            fn $name(self, other: Self) -> Self {
                lanes!(|I| self.0[I] $operator other.0[I])
            }
        }
    )+};
}

macro_rules! tiles {
    ($($T:ty),+) => {$(
        operators!($T: Add::add +, Sub::sub -, Mul::mul *, Div::div /);

        impl Neg for Plain<$T> {
            type Output = Self;

            #[inline(always)]
            fn neg(self) -> Self {
                lanes!(|I| -self.0[I])
            }
        }

        impl Tile for Plain<$T> {
            type Entry = $T;

            const FLOAT_SIZE: usize = size_of::<$T>();

            #[inline(always)]
            fn of(entries: [$T; 4]) -> Self {
                Self(entries)
            }

            #[inline(always)]
            fn entries(self) -> [$T; 4] {
                self.0
            }

            #[inline(always)]
            fn swap_lanes<const MASK: usize>(self) -> Self {
                lanes!(|I| self.0[const { I ^ MASK }])
            }

            #[inline(always)]
            fn magnitudes(self) -> Self {
                lanes!(|I| self.0[I].abs())
            }

            #[inline(always)]
            fn reciprocal(value: $T) -> Self {
                Self([1.0 / value; 4])
            }
        }

        impl Quad for Plain<$T> {
            #[inline(always)]
            fn filled(value: $T) -> Self {
                Self([value; 4])
            }

            fn square_roots(self) -> Self {
                lanes!(|I| self.0[I].square_root())
            }

            fn is_at_most(self, limit: Self) -> bool {
                (0..4).all(|lane| self.0[lane] <= limit.0[lane])
            }
        }
    )+};
}

tiles!(f32, f64);
