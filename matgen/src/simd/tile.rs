//! Four entries of a 4x4 matrix: in one vector, or for a batch in four vectors of lanes.

use super::{Baseline, Vector, baseline};
use core::ops::{Add, Div, Mul, Neg, Sub};
use fearless_simd::prelude::*;
use fearless_simd::{f32x4, f64x4};

pub trait Tile: Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Neg<Output = Self> {
    type Entry: Copy + Add<Output = Self::Entry> + Sub<Output = Self::Entry> + Mul<Output = Self::Entry>;

    /// The size of the float in an entry.
    const FLOAT_SIZE: usize;

    fn of(entries: [Self::Entry; 4]) -> Self;
    fn entries(self) -> [Self::Entry; 4];

    /// Entry `i` takes entry `i ^ MASK`.
    #[inline(always)]
    fn swap_lanes<const MASK: usize>(self) -> Self {
        let entries = self.entries();
        Self::of([entries[MASK], entries[1 ^ MASK], entries[2 ^ MASK], entries[3 ^ MASK]])
    }

    /// The first halves of the two, interleaved, and the second halves.
    #[inline(always)]
    fn zip(self, other: Self) -> [Self; 2] {
        let ([a, b, c, d], [e, f, g, h]) = (self.entries(), other.entries());
        [Self::of([a, e, b, f]), Self::of([c, g, d, h])]
    }

    fn magnitudes(self) -> Self;
    fn reciprocal(value: Self::Entry) -> Self;
}

/// A tile of one matrix.
pub trait Quad: Tile + Div<Output = Self> {
    fn filled(value: Self::Entry) -> Self;
    fn square_roots(self) -> Self;

    /// Whether that holds of every entry, none of them NaN.
    fn is_at_most(self, limit: Self) -> bool;
}

macro_rules! quads {
    ($($Quad:ident: $T:ty),+) => {$(
        impl Tile for $Quad<Baseline> {
            type Entry = $T;

            const FLOAT_SIZE: usize = size_of::<$T>();

            #[inline(always)]
            fn of(entries: [$T; 4]) -> Self {
                Self::load_array(baseline(), entries)
            }

            #[inline(always)]
            fn entries(self) -> [$T; 4] {
                self.to_array()
            }

            #[inline(always)]
            fn swap_lanes<const MASK: usize>(self) -> Self {
                Self::from_fn(self.token(), #[inline(always)] |lane| self[lane ^ MASK])
            }

            #[inline(always)]
            fn zip(self, other: Self) -> [Self; 2] {
                [self.zip_low(other), self.zip_high(other)]
            }

            #[inline(always)]
            fn magnitudes(self) -> Self {
                self.abs()
            }

            #[inline(always)]
            fn reciprocal(value: $T) -> Self {
                Self::splat(baseline(), 1.0 / value)
            }
        }

        impl Quad for $Quad<Baseline> {
            #[inline(always)]
            fn filled(value: $T) -> Self {
                Self::splat(baseline(), value)
            }

            #[inline(always)]
            fn square_roots(self) -> Self {
                self.sqrt()
            }

            #[inline(always)]
            fn is_at_most(self, limit: Self) -> bool {
                self.simd_le(limit).all_true()
            }
        }
    )+};
}

quads!(f32x4: f32, f64x4: f64);

/// A batch runs the very formula of one matrix on these, so even its zeros have the same signs.
#[derive(Clone, Copy)]
pub struct Four<V>([V; 4]);

macro_rules! operators {
    ($($Trait:ident::$name:ident($($other:ident)?)),+) => {$(
        impl<V: Vector> $Trait for Four<V> {
            type Output = Self;

            #[inline(always)]
            fn $name(self $(, $other: Self)?) -> Self {
                Self(each([0, 1, 2, 3], #[inline(always)] |i| self.0[i].$name($($other.0[i])?)))
            }
        }
    )+};
}

operators!(Add::add(other), Sub::sub(other), Mul::mul(other), Neg::neg());

impl<V: Vector> Tile for Four<V> {
    type Entry = V;

    const FLOAT_SIZE: usize = size_of::<V::Scalar>();

    #[inline(always)]
    fn of(entries: [V; 4]) -> Self {
        Self(entries)
    }

    #[inline(always)]
    fn entries(self) -> [V; 4] {
        self.0
    }

    #[inline(always)]
    fn magnitudes(self) -> Self {
        Self(each(
            self.0,
            #[inline(always)]
            |entry| entry.abs(),
        ))
    }

    #[inline(always)]
    fn reciprocal(value: V) -> Self {
        Self([value.filled(1.0) / value; 4])
    }
}

/// `array::map` for four items, in a form that always inlines.
#[inline(always)]
pub fn each<A: Copy, B>([a, b, c, d]: [A; 4], convert: impl Fn(A) -> B) -> [B; 4] {
    [convert(a), convert(b), convert(c), convert(d)]
}
