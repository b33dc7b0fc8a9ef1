//! `inverse_batch` for the 4x4 types: the packed formula, with a matrix in every four lanes.
//!
//! One matrix a lane spends half its time on transposes, in long runs that leave the multipliers
//! idle. Tiles need fewer registers, so three groups can be in flight, each at a different stage.

use super::{Columns, packed};
use crate::batch::{current_level, in_place, in_place_mut, require_same_length};
use crate::simd::{Lanes, SimdScalar};
use fearless_simd::dispatch;
use fearless_simd::prelude::*;
use matgen_macros::formula;

/// `M` is a 4x4 type, and the closures give its only field.
#[track_caller]
pub fn inverse<M, T: SimdScalar>(
    input: &[M],
    output: &mut [M],
    entries: impl Fn(&M) -> &[T],
    entries_mut: impl Fn(&mut M) -> &mut [T],
) {
    require_same_length(input.len(), output.len());
    let (input, output) =
        (in_place(input, entries).unwrap_or(&[]), in_place_mut(output, entries_mut).unwrap_or(&mut []));
    let done = dispatch!(current_level(), simd => pipeline(simd, input, output));
    for (m, result) in input[done..].iter().zip(&mut output[done..]) {
        *result = packed::inverse(m);
    }
}

/// Returns how many matrices it has done. With 128-bit vectors a plain loop is as fast.
#[inline(always)]
fn pipeline<S: Simd, T: SimdScalar>(simd: S, input: &[Columns<T>], output: &mut [Columns<T>]) -> usize {
    let width = T::Widest::<S>::LEN / 4;
    if const { size_of::<T::Widest<S>>() == 16 } || input.len() < 2 * width {
        return 0;
    }
    let groups = input.len() / width;
    let mut solved = solve(load::<S, T::Widest<S>>(simd, input));
    let mut tiles = load::<S, T::Widest<S>>(simd, &input[width..]);
    for group in 2..groups {
        let next = (load(simd, &input[group * width..]), solve(tiles));
        store(solved, &mut output[(group - 2) * width..]);
        (tiles, solved) = next;
    }
    store(solved, &mut output[(groups - 2) * width..]);
    store(solve(tiles), &mut output[(groups - 1) * width..]);
    groups * width
}

/// The cofactors' tiles, and the determinant's reciprocal in each matrix's first lane.
#[inline(always)]
fn solve<S: Simd, V: SimdFloat<S, Element: SimdScalar>>(tiles: [V; 4]) -> ([V; 4], V) {
    let (cofactors, determinant) = formula!(tiled_cofactors(tiles));
    (cofactors, determinant.filled(1.0) / determinant)
}

/// Shuffles two vectors of type `V` as one sequence, whose item `$to` becomes item `$from`.
macro_rules! shuffle {
    ($a:ident, $b:ident, |$to:ident| $from:expr) => {{
        let bytes = &const {
            let (mut bytes, mut byte, size) = ([0; 128], 0, size_of::<V::Element>());
            while byte < 2 * size_of::<V>() {
                let $to = byte / size;
                bytes[byte] = ($from * size + byte % size) as u8;
                byte += 1;
            }
            bytes
        };
        let (simd, length) = ($a.token(), size_of::<V>());
        [
            $a.concat_swizzle_dyn($b, V::ByteVector::from_slice(simd, &bytes[..length])),
            $a.concat_swizzle_dyn($b, V::ByteVector::from_slice(simd, &bytes[length..2 * length])),
        ]
    }};
}

/// The even columns of those in `a` and `b`, and the odd ones.
#[inline(always)]
fn by_parity<S: Simd, V: SimdFloat<S>>(a: V, b: V) -> [V; 2] {
    shuffle!(a, b, |to| to % V::LEN / 4 * 8 + to / V::LEN * 4 + to % 4)
}

/// Interleaves each pair of columns, and gives the upper halves and the lower ones.
#[inline(always)]
fn to_tiles<S: Simd, V: SimdFloat<S>>(a: V, b: V) -> [V; 2] {
    shuffle!(a, b, |to| to % V::LEN / 4 * 8 + to % 2 * 4 + to / V::LEN * 2 + to / 2 % 2)
}

/// Takes two columns from `left` and two from `right` for each matrix.
#[inline(always)]
fn to_matrices<S: Simd, V: SimdFloat<S>>(left: V, right: V) -> [V; 2] {
    shuffle!(left, right, |to| to / 8 % 2 * V::LEN + to / 16 * 8 + to % 8)
}

#[inline(always)]
fn load<S: Simd, V: SimdFloat<S>>(simd: S, matrices: &[Columns<V::Element>]) -> [V; 4] {
    let entries = matrices[..V::LEN / 4].as_flattened().as_flattened();
    let [a, b, c, d] = packed::each(
        [0, 1, 2, 3],
        #[inline(always)]
        |k| V::from_slice(simd, &entries[k * V::LEN..][..V::LEN]),
    );
    if const { V::LEN == 4 } {
        return packed::half_transposed([a, b, c, d]);
    }
    let ([first_even, first_odd], [second_even, second_odd]) = (by_parity(a, b), by_parity(c, d));
    let ([t0, t1], [t2, t3]) = (to_tiles(first_even, second_even), to_tiles(first_odd, second_odd));
    [t0, t1, t2, t3]
}

#[inline(always)]
fn store<S: Simd, V: SimdFloat<S>>((cofactors, scale): ([V; 4], V), matrices: &mut [Columns<V::Element>]) {
    let scale = V::from_fn(
        scale.token(),
        #[inline(always)]
        |lane| scale[lane / 4 * 4],
    );
    let tiles = packed::each(
        cofactors,
        #[inline(always)]
        |tile| tile * scale,
    );
    let mut vectors = packed::half_transposed(tiles);
    if const { V::LEN > 4 } {
        let [first_left, second_left, first_right, second_right] = vectors;
        let ([a, b], [c, d]) = (to_matrices(first_left, first_right), to_matrices(second_left, second_right));
        vectors = [a, b, c, d];
    }
    let entries = matrices[..V::LEN / 4].as_flattened_mut().as_flattened_mut();
    for k in 0..4 {
        vectors[k].store_slice(&mut entries[k * V::LEN..][..V::LEN]);
    }
}
