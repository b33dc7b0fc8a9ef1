//! Runs a formula over slices, with one item in each vector lane.
//!
//! Generated code gives a `Formula` for the arithmetic, and closures that do the rest for one item.
//! Whatever the lanes leave, at the end of the slices or in doubt, gets the code of a single call.

mod cost;
mod elimination;
mod group;
mod groups;
mod lanes;
mod routines;
mod slices;

pub use crate::simd::Vector;
pub use cost::Cost;
pub use elimination::{Determinants, Inverses};
pub use group::{Calls, Group};
pub use lanes::{Slot, Stage};
pub use slices::{Owned, require_one_length, require_room};

use crate::simd::{SimdScalar, Task};
use groups::{Groups, Parts};
use slices::Slices;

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
pub fn one_at_a_time<A: Slices>(slices: A, single: impl Fn(&mut A, usize)) {
    singly(slices, &single);
}

#[inline(never)]
fn singly<A: Slices>(slices: A, single: &impl Fn(&mut A, usize)) {
    // The compiler then knows that every slice has this length.
    let length = slices.length();
    let (mut slices, _) = slices.split(length);
    for item in 0..length {
        single(&mut slices, item);
    }
}

/// `formula` is made only if there is an item, because it computes what they share. `call` does the
/// call of a given number for one item.
#[inline]
pub fn in_lanes<
    T: SimdScalar,
    F: Formula<T, R, C, S, D>,
    A: Slices,
    const R: usize,
    const C: usize,
    const S: usize,
    const D: usize,
>(
    mut slices: A,
    formula: impl FnOnce() -> F,
    read: impl Fn(&A, usize, Slot<&mut [T]>),
    call: impl Fn(&A, usize, usize, &[T], &mut [T]),
    write: impl Fn(&mut A, usize, Slot<&[T]>),
    single: impl Fn(&mut A, usize),
) {
    if slices.length() == 0 {
        return;
    }
    let parts = Parts::<_, _, _, _, R, C, S, D> { formula: formula(), read, call, write };
    loop {
        let (doubted, rest) = Groups { work: &parts, slices }.dispatch();
        let Some((mut group, mut doubtful)) = doubted else {
            return singly(rest, &single);
        };
        while doubtful != 0 {
            let skipped = doubtful.trailing_zeros();
            let (item, after) = group.split(skipped as usize).1.split(1);
            singly(item, &single);
            (group, doubtful) = (after, doubtful >> (skipped + 1));
        }
        slices = rest;
    }
}
