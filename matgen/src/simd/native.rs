//! What differs between the vectors of each instruction set.

use super::Baseline;
use fearless_simd::prelude::*;
use fearless_simd::{f32x4, f64x2, u32x4};

/// The defaults are for a vector that is one block.
pub trait Native: SimdFloat<Self::Level> {
    type Level: Simd;
    type Words: SimdInt<Self::Level, Element = u32, ByteVector = Self::ByteVector>;

    const BLOCK: usize = Self::LEN;

    #[inline(always)]
    fn load_blocks<'a>(level: Self::Level, from: impl Fn(usize) -> &'a [Self::Element]) -> Self {
        Self::from_slice(level, &from(0)[..Self::LEN])
    }

    #[inline(always)]
    fn store_block(self, _: usize, to: &mut [Self::Element]) {
        self.store_slice(&mut to[..Self::LEN]);
    }

    #[inline(always)]
    fn zip_blocks(self, other: Self) -> [Self; 2] {
        [self.zip_low(other), self.zip_high(other)]
    }

    #[inline(always)]
    fn unzip_blocks(self, other: Self) -> [Self; 2] {
        [self.unzip_low(other), self.unzip_high(other)]
    }

    /// Every bit of each lane that is set.
    fn from_mask(mask: Self::Mask) -> Self;

    #[inline(always)]
    fn permute_blocks(self, source: impl Fn(usize) -> usize) -> Self {
        Self::from_fn(
            self.token(),
            #[inline(always)]
            |lane| self[source(lane)],
        )
    }
}

macro_rules! native {
    ($V:ident<$Level:ty>, $Words:ident { $($rest:tt)* }) => {
        impl Native for $V<$Level> {
            type Level = $Level;
            type Words = $Words<$Level>;

            #[inline(always)]
            fn from_mask(mask: Self::Mask) -> Self {
                mask.to_vector().bitcast()
            }

            $($rest)*
        }
    };
}

native!(f32x4<Baseline>, u32x4 {});
native!(f64x2<Baseline>, u32x4 {});

#[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
mod x86 {
    use super::Native;
    #[cfg(target_arch = "x86")]
    use core::arch::x86::*;
    #[cfg(target_arch = "x86_64")]
    use core::arch::x86_64::*;
    use fearless_simd::prelude::*;
    use fearless_simd::{Avx2, Avx512, f32x8, f32x16, f64x4, f64x8, kernel, u32x8, u32x16};

    /// Lane by lane, the compiler would trace each number back to its load.
    macro_rules! permutation {
        ($Level:ident, $Words:ident, |$a:ident: $Floats:ident, $indexes:ident| $permuted:expr) => {
            #[inline(always)]
            fn permute_blocks(self, source: impl Fn(usize) -> usize) -> Self {
                kernel!(
                    #[inline(always)]
                    fn permute(level: $Level, a: $Floats<$Level>, indexes: $Words<$Level>) -> $Floats<$Level> {
                        let ($a, $indexes) = (a.into(), indexes.into());
                        $permuted.simd_into(level)
                    }
                );
                let words = size_of::<Self::Element>() / 4;
                let index = |word: usize| (source(word / words % Self::BLOCK) * words + word % words) as u32;
                permute(self.token(), self.bitcast(), $Words::from_fn(self.token(), index)).bitcast()
            }
        };
    }

    macro_rules! one_block {
        ($($V:ident),+) => {$(
            native!($V<Avx512>, u32x16 {
                permutation!(Avx512, u32x16, |a: f32x16, indexes| _mm512_permutexvar_ps(indexes, a));
            });
        )+};
    }

    one_block!(f32x16, f64x8);

    macro_rules! shuffles {
        ($V:ident, $name:ident: $first:path, $second:path) => {
            #[inline(always)]
            fn $name(self, other: Self) -> [Self; 2] {
                kernel!(
                    #[inline(always)]
                    fn shuffle(level: Avx2, a: $V<Avx2>, b: $V<Avx2>) -> [$V<Avx2>; 2] {
                        let (a, b) = (a.into(), b.into());
                        [$first(a, b).simd_into(level), $second(a, b).simd_into(level)]
                    }
                );
                shuffle(self.token(), self, other)
            }
        };
    }

    macro_rules! two_blocks {
        ($($V:ident: $low:path, $high:path, $even:path, $odd:path;)+) => {$(
            native!($V<Avx2>, u32x8 {
                const BLOCK: usize = Self::LEN / 2;

                #[inline(always)]
                fn load_blocks<'a>(level: Avx2, from: impl Fn(usize) -> &'a [Self::Element]) -> Self {
                    let low = Self::Block::from_slice(level, &from(0)[..Self::BLOCK]);
                    low.combine(Self::Block::from_slice(level, &from(1)[..Self::BLOCK]))
                }

                #[inline(always)]
                fn store_block(self, block: usize, to: &mut [Self::Element]) {
                    let (low, high) = self.split();
                    [low, high][block].store_slice(&mut to[..Self::BLOCK]);
                }

                permutation!(Avx2, u32x8, |a: f32x8, indexes| _mm256_permutevar_ps(a, indexes));
                shuffles!($V, zip_blocks: $low, $high);
                shuffles!($V, unzip_blocks: $even, $odd);
            });
        )+};
    }

    two_blocks! {
        f32x8: _mm256_unpacklo_ps, _mm256_unpackhi_ps, _mm256_shuffle_ps::<0x88>, _mm256_shuffle_ps::<0xdd>;
        f64x4: _mm256_unpacklo_pd, _mm256_unpackhi_pd, _mm256_unpacklo_pd, _mm256_unpackhi_pd;
    }
}
