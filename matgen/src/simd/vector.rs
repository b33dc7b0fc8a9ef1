//! A vector of the width that an instruction set prefers, with the few operations that matgen needs.

use super::SimdScalar;
use super::native::Native;
use crate::scalar::float::Float;
use core::ops::{Add, BitAnd, BitOr, Div, Mul, Neg, Not, Sub};
use fearless_simd::prelude::*;

/// The most lanes in one register.
pub const MAX_LANES: usize = 16;

/// A block is the part within which shuffles are cheap: half of an AVX2 vector, and all of any other. A word is 32 bits, as an unsigned integer.
pub trait Vector:
    Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Div<Output = Self> + Neg<Output = Self>
{
    type Scalar: SimdScalar;
    /// Proof that the instruction set is there.
    type Level: Copy;
    type Mask: Copy + BitAnd<Output = Self::Mask> + BitOr<Output = Self::Mask> + Not<Output = Self::Mask>;
    /// An array with at least one item for each lane.
    type Room<A: Copy>: Copy + AsRef<[A]> + AsMut<[A]>;

    const LEN: usize = size_of::<Self>() / size_of::<Self::Scalar>();
    const BLOCK: usize;

    fn level(self) -> Self::Level;
    fn splat(level: Self::Level, value: Self::Scalar) -> Self;
    fn from_fn(level: Self::Level, lane: impl FnMut(usize) -> Self::Scalar) -> Self;
    fn lane(&self, lane: usize) -> Self::Scalar;
    fn lane_mut(&mut self, lane: usize) -> &mut Self::Scalar;
    fn room<A: Copy>(filler: A) -> Self::Room<A>;

    /// These four use the start of a slice.
    fn load(level: Self::Level, from: &[Self::Scalar]) -> Self;
    fn store(self, to: &mut [Self::Scalar]);
    fn load_blocks<'a>(level: Self::Level, from: impl Fn(usize) -> &'a [Self::Scalar]) -> Self;
    fn store_block(self, block: usize, to: &mut [Self::Scalar]);

    /// Interleaves each block of the two, and gives the first halves and the second halves.
    fn zip_blocks(self, other: Self) -> [Self; 2];
    fn unzip_blocks(self, other: Self) -> [Self; 2];
    /// Each lane takes the one of its block that `source` names.
    fn permute_blocks(self, source: impl Fn(usize) -> usize) -> Self;
    /// Each lane takes the one of both vectors whose bytes `sources` names. The compiler leaves that as one instruction,
    /// where it would merge a shuffle of lanes with its neighbours into more.
    fn pick_bytes(self, other: Self, sources: &[u8]) -> Self;

    fn abs(self) -> Self;
    fn sqrt(self) -> Self;

    fn less(self, other: Self) -> Self::Mask;
    fn less_or_equal(self, other: Self) -> Self::Mask;
    fn equal(self, other: Self) -> Self::Mask;
    fn select(mask: Self::Mask, if_set: Self, if_clear: Self) -> Self;
    /// Zero where the mask is clear.
    fn keep(mask: Self::Mask, value: Self) -> Self;
    fn truth(level: Self::Level, truth: bool) -> Self::Mask;
    fn bits(mask: Self::Mask) -> u64;
    fn mask(level: Self::Level, bits: u64) -> Self::Mask;

    fn and(self, other: Self) -> Self;
    fn or(self, other: Self) -> Self;
    fn xor(self, other: Self) -> Self;
    fn larger_words(self, other: Self) -> Self;
    fn largest_word(self) -> u32;

    /// The start of a slice, and zeros if that is too short.
    #[inline(always)]
    fn load_padded(level: Self::Level, from: &[Self::Scalar]) -> Self {
        if from.len() >= Self::LEN {
            return Self::load(level, from);
        }
        Self::from_fn(
            level,
            #[inline(always)]
            |lane| from.get(lane).copied().unwrap_or(num_traits::Zero::zero()),
        )
    }

    /// As `select`, where `rest` is zero in the lanes that are set. Only AVX-512 blends as cheaply.
    #[inline(always)]
    fn include(mask: Self::Mask, value: Self, rest: Self) -> Self {
        if const { size_of::<Self>() == 64 } {
            Self::select(mask, value, rest)
        } else {
            Self::keep(mask, value).or(rest)
        }
    }

    #[inline(always)]
    fn is_finite(self) -> Self::Mask {
        self.abs().less(self.filled(f64::INFINITY))
    }

    /// `value` in every lane. `self` only proves the instruction set.
    #[inline(always)]
    fn filled(self, value: f64) -> Self {
        Self::splat(self.level(), Float::from_f64(value))
    }
}

#[derive(Clone, Copy)]
pub struct Wide<V>(V);

/// A debug build calls these. Inlined there, each would leave several vectors in its caller's frame.
macro_rules! inlined {
    ($($function:item)+) => {$(
        #[cfg_attr(debug_assertions, inline)]
        #[cfg_attr(not(debug_assertions), inline(always))]
        $function
    )+};
}

pub(super) use inlined;

macro_rules! operators {
    ($($Trait:ident::$name:ident($($other:ident)?)),+) => {$(
        impl<V: Native> $Trait for Wide<V> {
            type Output = Self;

            inlined! {
                fn $name(self $(, $other: Self)?) -> Self {
                    Self(self.0.$name($($other.0)?))
                }
            }
        }
    )+};
}

operators!(Add::add(other), Sub::sub(other), Mul::mul(other), Div::div(other), Neg::neg());

impl<V: Native> Wide<V> {
    #[inline(always)]
    fn words(self) -> V::Words {
        self.0.bitcast()
    }
}

impl<V: Native<Element: SimdScalar>> Vector for Wide<V> {
    type Scalar = V::Element;
    type Level = V::Level;
    type Mask = V::Mask;
    type Room<A: Copy> = [A; MAX_LANES];

    const BLOCK: usize = V::BLOCK;

    inlined! {
        fn level(self) -> V::Level {
            self.0.token()
        }

        fn splat(level: V::Level, value: V::Element) -> Self {
            Self(V::splat(level, value))
        }

        fn from_fn(level: V::Level, lane: impl FnMut(usize) -> V::Element) -> Self {
            Self(V::from_fn(level, lane))
        }

        fn lane(&self, lane: usize) -> V::Element {
            self.0.as_slice()[lane]
        }

        fn lane_mut(&mut self, lane: usize) -> &mut V::Element {
            &mut self.0.as_mut_slice()[lane]
        }

        fn room<A: Copy>(filler: A) -> [A; MAX_LANES] {
            [filler; MAX_LANES]
        }

        fn load(level: V::Level, from: &[V::Element]) -> Self {
            Self(V::from_slice(level, &from[..V::LEN]))
        }

        fn store(self, to: &mut [V::Element]) {
            self.0.store_slice(&mut to[..V::LEN]);
        }

        fn load_blocks<'a>(level: V::Level, from: impl Fn(usize) -> &'a [V::Element]) -> Self {
            Self(V::load_blocks(level, from))
        }

        fn store_block(self, block: usize, to: &mut [V::Element]) {
            self.0.store_block(block, to);
        }

        fn zip_blocks(self, other: Self) -> [Self; 2] {
            let [first, second] = self.0.zip_blocks(other.0);
            [Self(first), Self(second)]
        }

        fn unzip_blocks(self, other: Self) -> [Self; 2] {
            let [first, second] = self.0.unzip_blocks(other.0);
            [Self(first), Self(second)]
        }

        fn permute_blocks(self, source: impl Fn(usize) -> usize) -> Self {
            Self(self.0.permute_blocks(source))
        }

        fn pick_bytes(self, other: Self, sources: &[u8]) -> Self {
            Self(self.0.concat_swizzle_dyn(other.0, V::ByteVector::from_slice(self.level(), &sources[..size_of::<V>()])))
        }

        fn abs(self) -> Self {
            Self(self.0.abs())
        }

        fn sqrt(self) -> Self {
            Self(self.0.sqrt())
        }

        fn less(self, other: Self) -> V::Mask {
            self.0.simd_lt(other.0)
        }

        fn less_or_equal(self, other: Self) -> V::Mask {
            self.0.simd_le(other.0)
        }

        fn equal(self, other: Self) -> V::Mask {
            self.0.simd_eq(other.0)
        }

        fn select(mask: V::Mask, if_set: Self, if_clear: Self) -> Self {
            Self(mask.select(if_set.0, if_clear.0))
        }

        fn keep(mask: V::Mask, value: Self) -> Self {
            if const { size_of::<Self>() == 64 } {
                return Self::select(mask, value, value.filled(0.0));
            }
            value.and(Self(V::from_mask(mask)))
        }

        fn truth(level: V::Level, truth: bool) -> V::Mask {
            V::Mask::splat(level, truth)
        }

        fn bits(mask: V::Mask) -> u64 {
            mask.to_bitmask()
        }

        fn mask(level: V::Level, bits: u64) -> V::Mask {
            V::Mask::from_bitmask(level, bits)
        }

        fn and(self, other: Self) -> Self {
            Self((self.words() & other.words()).bitcast())
        }

        fn or(self, other: Self) -> Self {
            Self((self.words() | other.words()).bitcast())
        }

        fn xor(self, other: Self) -> Self {
            Self((self.words() ^ other.words()).bitcast())
        }

        fn larger_words(self, other: Self) -> Self {
            Self(self.words().max(other.words()).bitcast())
        }

        fn largest_word(self) -> u32 {
            self.words().reduce_max()
        }
    }
}
