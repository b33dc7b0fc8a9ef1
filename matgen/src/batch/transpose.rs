//! Moves between consecutive matrices and vectors that hold one entry of each.
//!
//! Interleaving the two halves of a sequence of length L takes item i to 2i mod (L - 1). Doing it
//! log2(W) times takes entry e of matrix w, at w N² + e, to e W + w. That holds for every N, and
//! needs only whole-vector loads and two-source shuffles.

use super::Square;
use fearless_simd::prelude::*;

/// The upper half of `a`, then the lower half of `b`.
#[inline(always)]
fn straddle<S: Simd, V: SimdBase<S>>(a: V, b: V) -> V {
    match V::LEN {
        2 => a.slide::<1>(b),
        4 => a.slide::<2>(b),
        8 => a.slide::<4>(b),
        _ => a.slide::<8>(b),
    }
}

#[inline(always)]
fn interleave<S: Simd, V: SimdBase<S>, const N: usize>(vectors: &Square<V, N>) -> Square<V, N> {
    let (mut result, half) = (*vectors, N * N / 2);
    let (from, to) = (vectors.as_flattened(), result.as_flattened_mut());
    for k in 0..half {
        // With an odd count, the second half starts in the middle of a vector.
        let partner = if N % 2 == 1 { straddle(from[half + k], from[half + k + 1]) } else { from[half + k] };
        (to[2 * k], to[2 * k + 1]) = from[k].interleave(partner);
    }
    if N % 2 == 1 {
        to[2 * half] = from[half].zip_low(straddle(from[2 * half], from[2 * half]));
    }
    result
}

#[inline(always)]
fn deinterleave<S: Simd, V: SimdBase<S>, const N: usize>(vectors: &Square<V, N>) -> Square<V, N> {
    let (mut result, half, odd) = (*vectors, N * N / 2, N % 2);
    let (from, to) = (vectors.as_flattened(), result.as_flattened_mut());
    for k in 0..half {
        to[k] = from[2 * k].unzip_low(from[2 * k + 1]);
        to[half + odd + k] = from[2 * k + odd].unzip_high(from[2 * k + odd + 1]);
    }
    if odd == 1 {
        to[half] = from[2 * half].unzip_low(from[0].slide::<1>(from[0]));
    }
    result
}

/// Applies `$round` log2(W) times. Written out, so that the vectors stay in registers.
macro_rules! rounds {
    ($round:ident, $vectors:ident) => {
        $vectors = $round(&$vectors);
        if const { V::LEN >= 4 } {
            $vectors = $round(&$vectors);
        }
        if const { V::LEN >= 8 } {
            $vectors = $round(&$vectors);
        }
        if const { V::LEN >= 16 } {
            $vectors = $round(&$vectors);
        }
    };
}

/// `matrices` has one for each lane.
#[inline(always)]
pub fn gather<S: Simd, V: SimdBase<S>, const N: usize>(simd: S, matrices: &[Square<V::Element, N>]) -> Square<V, N> {
    let entries = matrices[..V::LEN].as_flattened().as_flattened();
    let mut vectors = [[V::splat(simd, Default::default()); N]; N];
    for k in 0..N * N {
        vectors.as_flattened_mut()[k] = V::from_slice(simd, &entries[k * V::LEN..][..V::LEN]);
    }
    rounds!(interleave, vectors);
    vectors
}

#[inline(always)]
pub fn scatter<S: Simd, V: SimdBase<S>, const N: usize>(
    mut vectors: Square<V, N>,
    matrices: &mut [Square<V::Element, N>],
) {
    let entries = matrices[..V::LEN].as_flattened_mut().as_flattened_mut();
    rounds!(deinterleave, vectors);
    for k in 0..N * N {
        vectors.as_flattened()[k].store_slice(&mut entries[k * V::LEN..][..V::LEN]);
    }
}
