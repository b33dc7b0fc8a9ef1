//! Runs a generated formula over a slice, with one matrix in each vector lane.

mod jobs;
mod level;
mod storage;
mod transpose;

pub use crate::simd::Lanes;
pub use jobs::{CheckedInverses, Determinant, Determinants, Guarded, Inverse, Inverses};
pub use level::at_each_level;
pub(crate) use level::current_level;
pub use storage::storage;
pub(crate) use storage::{in_place, in_place_mut};

use crate::simd::{Baseline, SimdScalar, baseline};
use fearless_simd::dispatch;
use fearless_simd::prelude::*;
use jobs::{Group, Job};
use storage::Storage;
use transpose::gather;

type Square<T, const N: usize> = [[T; N]; N];

const MAX_LANES: usize = 16;

#[track_caller]
#[inline]
pub(crate) fn require_same_length(input: usize, output: usize) {
    assert!(input == output, "the input has {input} matrices but the output has room for {output}");
}

/// Copies between structs and arrays. Inlined into AVX-512 code, the loop would become gathers and
/// scatters, which are several times slower.
#[inline(never)]
fn convert<A, B>(from: &[A], to: &mut [B], convert: impl Fn(&A) -> B) {
    for (from, to) in from.iter().zip(to) {
        *to = convert(from);
    }
}

/// For matrices that do not go in lanes.
#[track_caller]
pub fn each<M, R>(input: &[M], output: &mut [R], single: impl Fn(&M) -> R) {
    require_same_length(input.len(), output.len());
    convert(input, output, single);
}

#[track_caller]
pub fn in_lanes<J: Job<M, T, N>, M, T: SimdScalar, const N: usize>(
    job: J,
    storage: impl Storage<M, T, N>,
    input: &[M],
    output: &mut [J::Output],
) {
    require_same_length(input.len(), output.len());
    let done = dispatch!(current_level(), simd => whole_vectors(simd, &job, &storage, input, output));
    if done == input.len() {
        return;
    }
    // Every lane does the same arithmetic, so narrower vectors give the rest the same bits.
    let (width, scratch) = (T::Narrowest::LEN, &mut [[[T::zero(); N]; N]; MAX_LANES]);
    for (input, output) in input[done..].chunks(width).zip(output[done..].chunks_mut(width)) {
        for lane in 0..width {
            scratch[lane] = storage.read(&input[lane.min(input.len() - 1)]);
        }
        let solved = job.solve::<Baseline, T::Narrowest>(&gather(baseline(), scratch));
        job.store(&storage, solved, Group { input, output, scratch });
    }
}

/// Returns how many matrices it has done.
#[inline(always)]
fn whole_vectors<S: Simd, J: Job<M, T, N>, M, T: SimdScalar, const N: usize>(
    simd: S,
    job: &J,
    storage: &impl Storage<M, T, N>,
    input: &[M],
    output: &mut [J::Output],
) -> usize {
    let (width, scratch) = (T::Widest::<S>::LEN, &mut [[[T::zero(); N]; N]; MAX_LANES]);
    let groups = input.len() / width;
    if groups == 0 {
        return 0;
    }
    let mut lanes = load::<S, T::Widest<S>, M, N>(simd, storage, input, scratch);
    for group in 0..groups {
        let start = group * width;
        // Loading the next group before storing this one hides the latency of both.
        let solved = job.solve(&lanes);
        if group + 1 < groups {
            lanes = load(simd, storage, &input[start + width..], scratch);
        }
        job.store(
            storage,
            solved,
            Group { input: &input[start..][..width], output: &mut output[start..][..width], scratch },
        );
    }
    groups * width
}

#[inline(always)]
fn load<S: Simd, V: SimdFloat<S, Element: SimdScalar>, M, const N: usize>(
    simd: S,
    storage: &impl Storage<M, V::Element, N>,
    input: &[M],
    scratch: &mut [Square<V::Element, N>; MAX_LANES],
) -> Square<V, N> {
    let input = &input[..V::LEN];
    if let Some(plain) = in_place(input, |m| storage.field(m)) {
        return gather(simd, plain);
    }
    convert(input, scratch, |m| storage.read(m));
    gather(simd, scratch)
}
