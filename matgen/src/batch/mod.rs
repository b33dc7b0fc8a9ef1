//! Runs a formula over slices, with one item in each vector lane.
//!
//! Generated code gives a `Formula` for the arithmetic, and closures that do the rest for one item.
//! Whatever the lanes leave, at the end of the slices or in doubt, gets the code of a single call.

mod cost;
mod elimination;
mod group;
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
use core::hint::black_box;
use lanes::each_lane;
use slices::Slices;

/// From `R` by `C` numbers of each item to `S` by `D`.
pub trait Formula<T, const R: usize, const C: usize, const S: usize, const D: usize>: Copy {
    const COST: Cost;

    fn run<V: Vector<Scalar = T>>(
        this: &Self,
        group: &mut Group<V, impl Calls<T>>,
        input: &Stage<T, R, C>,
        output: &mut Stage<T, S, D>,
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
    let parts = Parts { formula: formula(), read, call, write };
    loop {
        let (doubted, rest) = Groups::<_, _, R, C, S, D> { parts: &parts, slices }.dispatch();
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

struct Parts<F, Read, Call, Write> {
    formula: F,
    read: Read,
    call: Call,
    write: Write,
}

/// Goes through whole groups, up to the first that has a doubtful item. It owns the slices and
/// calls nothing with them, so that they stay in registers.
struct Groups<'a, P, A, const R: usize, const C: usize, const S: usize, const D: usize> {
    parts: &'a P,
    slices: A,
}

impl<T: SimdScalar, F, Read, Call, Write, A: Slices, const R: usize, const C: usize, const S: usize, const D: usize>
    Task<T> for Groups<'_, Parts<F, Read, Call, Write>, A, R, C, S, D>
where
    F: Formula<T, R, C, S, D>,
    Read: Fn(&A, usize, Slot<&mut [T]>),
    Call: Fn(&A, usize, usize, &[T], &mut [T]),
    Write: Fn(&mut A, usize, Slot<&[T]>),
{
    /// That group, with a bit for each item that is not written, and what is left.
    type Output = (Option<(A, u64)>, A);

    #[inline(always)]
    fn run<V: Vector<Scalar = T>>(self, level: V::Level) -> Self::Output {
        let Self { parts: Parts { formula, read, call, write }, mut slices } = self;
        if const { F::COST.pays::<V>(R * C + S * D) } {
            let (formula, zero) = (*formula, V::splat(level, black_box(-T::zero())));
            let (mut input, mut output) = (Stage::new(), Stage::new());
            while slices.length() >= V::LEN {
                let mut items;
                (items, slices) = slices.split(V::LEN);
                each_lane::<V, R, C>(
                    #[inline(always)]
                    |lane| read(&items, lane, input.slot_mut(lane, V::LEN)),
                );
                let mut group = Group::new(
                    zero,
                    group::calls(
                        #[inline(always)]
                        |lane, number, args, results| call(&items, lane, number, args, results),
                    ),
                );
                F::run(&formula, &mut group, &input, &mut output);
                let (doubtful, unusual) = (group.doubtful(), group.unusual());
                if doubtful != 0 {
                    return (Some((write_others(items, doubtful, &output.copied(), V::LEN, write), doubtful)), slices);
                }
                if const { F::COST.branches } {
                    // The items of each kind go together, so that the processor can predict their branches.
                    for mut lanes in [unusual, unusual ^ ((1 << V::LEN) - 1)] {
                        while lanes != 0 {
                            let lane = lanes.trailing_zeros() as usize % V::LEN;
                            write(&mut items, lane, output.slot(lane, V::LEN));
                            lanes &= lanes - 1;
                        }
                    }
                } else {
                    each_lane::<V, S, D>(
                        #[inline(always)]
                        |lane| write(&mut items, lane, output.slot(lane, V::LEN)),
                    );
                }
            }
        }
        (None, slices)
    }
}

#[cold]
#[inline(never)]
fn write_others<T: SimdScalar, A, const S: usize, const D: usize>(
    mut items: A,
    doubtful: u64,
    output: &Stage<T, S, D>,
    lanes: usize,
    write: &impl Fn(&mut A, usize, Slot<&[T]>),
) -> A {
    for lane in (0..lanes).filter(|lane| doubtful >> lane & 1 == 0) {
        write(&mut items, lane, output.slot(lane, lanes));
    }
    items
}
