//! Two vectors as one. Their instructions alternate, so each runs while the other waits for a root or a quotient.

use super::Vector;
use super::vector::{MAX_LANES, inlined};
use core::ops::{Add, BitAnd, BitOr, Div, Mul, Neg, Not, Sub};

#[derive(Clone, Copy)]
pub struct Pair<A>([A; 2]);

/// Applies a function to the first halves of its arguments, and to the second halves.
macro_rules! by_halves {
    ($function:path: $($argument:ident),+) => {
        Pair([$function($($argument.0[0]),+), $function($($argument.0[1]),+)])
    };
}

macro_rules! operators {
    ($($Trait:ident::$name:ident($($other:ident)?)),+) => {$(
        impl<A: Copy + $Trait<Output = A>> $Trait for Pair<A> {
            type Output = Self;

            inlined! {
                fn $name(self $(, $other: Self)?) -> Self {
                    by_halves!(A::$name: self $(, $other)?)
                }
            }
        }
    )+};
}

operators!(Add::add(other), Sub::sub(other), Mul::mul(other), Div::div(other), Neg::neg());
operators!(BitAnd::bitand(other), BitOr::bitor(other), Not::not());

/// Methods that treat each lane alone.
macro_rules! lanewise {
    ($Output:ty: $($name:ident($($other:ident)?)),+) => {inlined! {$(
        fn $name(self $(, $other: Self)?) -> $Output {
            by_halves!(V::$name: self $(, $other)?)
        }
    )+}};
}

impl<V: Vector> Vector for Pair<V> {
    type Scalar = V::Scalar;
    type Level = V::Level;
    type Mask = Pair<V::Mask>;
    type Room<A: Copy> = [A; 2 * MAX_LANES];

    const BLOCK: usize = V::BLOCK;

    lanewise!(Self: abs(), sqrt(), and(other), or(other), xor(other), larger_words(other));
    lanewise!(Self::Mask: less(other), less_or_equal(other), equal(other));

    inlined! {
        fn level(self) -> V::Level {
            self.0[0].level()
        }

        fn splat(level: V::Level, value: V::Scalar) -> Self {
            Self([V::splat(level, value); 2])
        }

        fn from_fn(level: V::Level, mut lane: impl FnMut(usize) -> V::Scalar) -> Self {
            Self([V::from_fn(level, &mut lane), V::from_fn(level, #[inline(always)] |index| lane(V::LEN + index))])
        }

        fn lane(&self, lane: usize) -> V::Scalar {
            self.0[lane / V::LEN].lane(lane % V::LEN)
        }

        fn lane_mut(&mut self, lane: usize) -> &mut V::Scalar {
            self.0[lane / V::LEN].lane_mut(lane % V::LEN)
        }

        fn room<A: Copy>(filler: A) -> Self::Room<A> {
            [filler; 2 * MAX_LANES]
        }

        fn load(level: V::Level, from: &[V::Scalar]) -> Self {
            Self([V::load(level, from), V::load(level, &from[V::LEN..])])
        }

        fn store(self, to: &mut [V::Scalar]) {
            self.0[0].store(to);
            self.0[1].store(&mut to[V::LEN..]);
        }

        fn load_blocks<'a>(level: V::Level, from: impl Fn(usize) -> &'a [V::Scalar]) -> Self {
            Self([
                V::load_blocks(level, #[inline(always)] |block| from(block)),
                V::load_blocks(level, #[inline(always)] |block| from(V::LEN / V::BLOCK + block)),
            ])
        }

        fn store_block(self, block: usize, to: &mut [V::Scalar]) {
            self.0[block / (V::LEN / V::BLOCK)].store_block(block % (V::LEN / V::BLOCK), to);
        }

        fn zip_blocks(self, other: Self) -> [Self; 2] {
            by_halves!(V::zip_blocks: self, other).unzipped()
        }

        fn unzip_blocks(self, other: Self) -> [Self; 2] {
            by_halves!(V::unzip_blocks: self, other).unzipped()
        }

        fn permute_blocks(self, source: impl Fn(usize) -> usize) -> Self {
            Self([self.0[0].permute_blocks(&source), self.0[1].permute_blocks(&source)])
        }

        fn pick_bytes(self, other: Self, sources: &[u8]) -> Self {
            let (size, both) = (size_of::<V::Scalar>(), [self, other]);
            let source = |lane: usize| usize::from(sources[lane * size]) / size;
            Self::from_fn(self.level(), |lane| both[source(lane) / Self::LEN].lane(source(lane) % Self::LEN))
        }

        fn select(mask: Self::Mask, if_set: Self, if_clear: Self) -> Self {
            by_halves!(V::select: mask, if_set, if_clear)
        }

        fn keep(mask: Self::Mask, value: Self) -> Self {
            by_halves!(V::keep: mask, value)
        }

        fn truth(level: V::Level, truth: bool) -> Self::Mask {
            Pair([V::truth(level, truth); 2])
        }

        fn bits(mask: Self::Mask) -> u64 {
            V::bits(mask.0[0]) | V::bits(mask.0[1]) << V::LEN
        }

        fn mask(level: V::Level, bits: u64) -> Self::Mask {
            Pair([V::mask(level, bits), V::mask(level, bits >> V::LEN)])
        }

        fn largest_word(self) -> u32 {
            self.0[0].larger_words(self.0[1]).largest_word()
        }
    }
}

impl<A> Pair<[A; 2]> {
    #[inline(always)]
    fn unzipped(self) -> [Pair<A>; 2] {
        let Self([[a, b], [c, d]]) = self;
        [Pair([a, c]), Pair([b, d])]
    }
}
