//! Moves between W consecutive matrices and N² vectors of W lanes that hold one entry of each.
//!
//! For even N: interleaving the two halves of a sequence of length L takes item i to
//! 2i mod (L - 1). Doing it log2(W) times takes entry e of matrix w, at w N² + e, to e W + w.
//!
//! For odd N: W and N² have no common factor, so each lane already holds every entry once. Blends,
//! which cost less than shuffles, bring each entry into one vector, and a rotation lines them up.

use super::Square;
use fearless_simd::prelude::*;

/// Applies `$round` once for each bit of a lane's number. Written out, so that the vectors stay in registers.
macro_rules! rounds {
    ($vectors:ident = $round:ident(undo = $undo:literal)) => {
        rounds!($vectors, $round, $undo, 0 1 2 3)
    };
    ($vectors:ident, $round:ident, $undo:literal, $($bit:literal)+) => {{$(
        if const { 1 << $bit < V::LEN } {
            $vectors = $round(&$vectors, $bit, $undo);
        }
    )+}};
}

/// Rotates each vector by its own number.
macro_rules! rotate_each {
    ($vectors:ident.$rotate:ident()) => {
        rotate_each!($vectors, $rotate, 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15)
    };
    ($vectors:ident, $rotate:ident, $($offset:literal)+) => {{$(
        if const { $offset < V::LEN && $offset < N * N } {
            for lap in 0..(N * N).saturating_sub($offset).div_ceil(V::LEN) {
                let vector = &mut $vectors.as_flattened_mut()[$offset + lap * V::LEN];
                *vector = vector.$rotate::<$offset>();
            }
        }
    )+}};
}

#[inline(always)]
fn interleave<S: Simd, V: SimdBase<S>, const N: usize>(vectors: &Square<V, N>, _: usize, undo: bool) -> Square<V, N> {
    let (mut result, half) = (*vectors, N * N / 2);
    let (from, to) = (vectors.as_flattened(), result.as_flattened_mut());
    for k in 0..half {
        if undo {
            (to[k], to[half + k]) = from[2 * k].deinterleave(from[2 * k + 1]);
        } else {
            (to[2 * k], to[2 * k + 1]) = from[k].interleave(from[half + k]);
        }
    }
    result
}

/// The lanes whose number has `bit` set.
#[inline(always)]
fn lanes_with<S: Simd, V: SimdBase<S>>(like: V, bit: usize) -> V::Mask {
    V::Mask::from_bitmask(like.token(), [0xaaaa, 0xcccc, 0xf0f0, 0xff00][bit])
}

/// Moves the lanes that have `bit` set 2^bit vectors on, in a ring.
#[inline(always)]
fn shift<S: Simd, V: SimdBase<S>, const N: usize>(vectors: &Square<V, N>, bit: usize, undo: bool) -> Square<V, N> {
    let (mut result, count, lanes) = (*vectors, N * N, lanes_with(vectors[0][0], bit));
    let (from, to) = (vectors.as_flattened(), result.as_flattened_mut());
    let step = if undo { 1 << bit } else { (count - 1) << bit } % count;
    // Two loops, because a remainder in one keeps it from being unrolled.
    for k in 0..count - step {
        to[k] = lanes.select(from[k + step], from[k]);
    }
    for k in count - step..count {
        to[k] = lanes.select(from[k + step - count], from[k]);
    }
    result
}

/// Where the `k`th vector in memory is put. For odd N that is the entry in its first lane.
#[inline(always)]
const fn place<const N: usize>(k: usize, width: usize) -> usize {
    if N % 2 == 1 { k * width % (N * N) } else { k }
}

/// Puts one result for each matrix in order. `gather` leaves matrix w in lane w N² mod W for odd
/// N, which is another lane only if w is odd and W is 16.
#[inline(always)]
pub fn in_order<S: Simd, V: SimdBase<S>, const N: usize>(results: V) -> V {
    if const { V::LEN == 16 && N * N % 16 == 9 } {
        lanes_with(results, 0).select(results.slide::<8>(results), results)
    } else {
        results
    }
}

/// `matrices` has one for each lane.
#[inline(always)]
pub fn gather<S: Simd, V: SimdBase<S>, const N: usize>(simd: S, matrices: &[Square<V::Element, N>]) -> Square<V, N> {
    let entries = matrices[..V::LEN].as_flattened().as_flattened();
    let mut vectors = [[V::splat(simd, Default::default()); N]; N];
    for k in 0..N * N {
        vectors.as_flattened_mut()[place::<N>(k, V::LEN)] = V::from_slice(simd, &entries[k * V::LEN..][..V::LEN]);
    }
    if const { N % 2 == 1 } {
        rounds!(vectors = shift(undo = false));
        rotate_each!(vectors.rotate_elements_left());
    } else {
        rounds!(vectors = interleave(undo = false));
    }
    vectors
}

#[inline(always)]
pub fn scatter<S: Simd, V: SimdBase<S>, const N: usize>(
    mut vectors: Square<V, N>,
    matrices: &mut [Square<V::Element, N>],
) {
    let entries = matrices[..V::LEN].as_flattened_mut().as_flattened_mut();
    if const { N % 2 == 1 } {
        rotate_each!(vectors.rotate_elements_right());
        rounds!(vectors = shift(undo = true));
    } else {
        rounds!(vectors = interleave(undo = true));
    }
    for k in 0..N * N {
        vectors.as_flattened()[place::<N>(k, V::LEN)].store_slice(&mut entries[k * V::LEN..][..V::LEN]);
    }
}
