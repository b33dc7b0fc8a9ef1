//! Runs a formula over slices, with one item in each vector lane.
//!
//! Generated code gives a `Formula` for the arithmetic, and closures that do the rest for one item.
//! Whatever the lanes leave, at the end of the slices or in doubt, gets the code of a single call.
//! A sum is a batch whose items also give `K` terms, which are the last of a formula's results.

mod cost;
mod elimination;
mod group;
mod groups;
mod lanes;
mod routines;
mod slices;
mod sums;

pub use crate::simd::Vector;
pub use cost::Cost;
pub use elimination::{Determinants, Inverses, PackedInverses};
pub use group::{Calls, Group};
pub use lanes::{Slot, Stage};
pub use slices::{Owned, require_one_length, require_room};

use crate::simd::{SimdScalar, Task};
use core::ops::Range;
use groups::{Groups, Parts};
use slices::Slices;
use sums::Sums;

/// From `R` by `C` numbers of each item to `S` by `D`.
pub trait Formula<T, const R: usize, const C: usize, const S: usize, const D: usize>: Copy {
    const COST: Cost;

    fn run<V: Vector<Scalar = T>>(
        this: &Self,
        group: &mut Group<V, impl Calls<T>>,
        input: &Stage<V, R, C>,
        output: &mut Stage<V, S, D>,
    );
}

#[inline]
pub fn one_at_a_time<T: SimdScalar, A: Slices, const K: usize>(
    slices: A,
    single: impl Fn(&mut A, usize) -> [T; K],
) -> [T; K] {
    let sums = &mut Sums::new(slices.length());
    finish(slices, &single, sums)
}

#[inline(never)]
fn singly<T: SimdScalar, A: Slices, const K: usize>(
    slices: A,
    single: &impl Fn(&mut A, usize) -> [T; K],
    (sums, first): (&mut Sums<T, K>, usize),
) {
    let mut slices = slices.of_one_length();
    for item in 0..slices.length() {
        sums.add(first + item, single(&mut slices, item));
    }
}

/// Takes the last items one at a time, and gives the totals.
#[inline]
fn finish<T: SimdScalar, A: Slices, const K: usize>(
    rest: A,
    single: &impl Fn(&mut A, usize) -> [T; K],
    sums: &mut Sums<T, K>,
) -> [T; K] {
    let first = sums.index(rest.length());
    sums.end_lanes(first);
    singly(rest, single, (sums, first));
    sums.totals()
}

/// `formula` is made only if there is an item, because it computes what they share. `call` does the
/// call of a given number for one item. `read` and `write` each move one item, and then the slices of scalars for many.
#[inline]
pub fn in_lanes<
    T: SimdScalar,
    F: Formula<T, R, C, S, D>,
    A: Slices,
    const R: usize,
    const C: usize,
    const S: usize,
    const D: usize,
    const K: usize,
>(
    mut slices: A,
    formula: impl FnOnce() -> F,
    read: (impl Fn(&A, usize, Slot<&mut [T]>), impl Fn(&A, Slot<&mut [T]>)),
    call: impl Fn(&A, usize, usize, &[T], &mut [T]),
    write: (impl Fn(&mut A, usize, Slot<&[T]>), impl Fn(&mut A, Range<usize>, Slot<&[T]>)),
    single: impl Fn(&mut A, usize) -> [T; K],
) -> [T; K] {
    if slices.length() == 0 {
        return [T::zero(); K];
    }
    let parts = Parts::<_, _, _, _, R, C, S, D> { formula: formula(), read, call, write };
    let sums = &mut Sums::new(slices.length());
    loop {
        let (doubted, rest) = Groups { work: &parts, slices, sums }.dispatch();
        let Some((mut group, mut doubtful)) = doubted else {
            return finish(rest, &single, sums);
        };
        while doubtful != 0 {
            let skipped = doubtful.trailing_zeros();
            let (item, after) = group.split(skipped as usize).1.split(1);
            let index = sums.index(1 + after.length() + rest.length());
            singly(item, &single, (sums, index));
            (group, doubtful) = (after, doubtful >> (skipped + 1));
        }
        slices = rest;
    }
}
