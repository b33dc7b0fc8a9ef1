//! Goes through whole groups, up to the first that has a doubtful item.

use super::lanes::{each_lane, rolled, written_out};
use super::slices::Slices;
use super::sums::{PARTIALS, Sums};
use super::{Cost, Formula, Group, Slot, Stage, group};
use crate::simd::{Pair, SimdScalar, Task, Vector};
use core::hint::black_box;
use core::ops::Range;

/// The group that has a doubtful item, with a bit for each item that is not written, and what is left.
type Stop<A> = (Option<(A, u64)>, A);

pub trait Work<T, A> {
    const COST: Cost;

    fn in_groups<V: Vector<Scalar = T>, const K: usize>(
        &self,
        level: V::Level,
        slices: A,
        sums: &mut Sums<T, K>,
    ) -> Stop<A>;
}

/// It owns the slices and calls nothing with them, so that they stay in registers.
pub struct Groups<'a, W, A, T, const K: usize> {
    pub work: &'a W,
    pub slices: A,
    pub sums: &'a mut Sums<T, K>,
}

impl<T, W: Work<T, A>, A, const K: usize> Task<T> for Groups<'_, W, A, T, K> {
    type Output = Stop<A>;

    #[inline(always)]
    fn run<V: Vector<Scalar = T>>(self, level: V::Level) -> Stop<A> {
        let Self { work, mut slices, sums } = self;
        if const { W::COST.pays_in_pairs::<V>() && (K == 0 || 2 * V::LEN <= PARTIALS) } {
            match work.in_groups::<Pair<V>, K>(level, slices, sums) {
                (None, rest) => slices = rest,
                doubted => return doubted,
            }
        }
        if const { W::COST.pays::<V>() } { work.in_groups::<V, K>(level, slices, sums) } else { (None, slices) }
    }
}

/// One on the stack has the compiler align its frame. Without that, each vector that it spills may straddle two lines.
#[repr(align(64))]
struct CacheLine<T>(T);

pub struct Parts<F, Read, Call, Write, const R: usize, const C: usize, const S: usize, const D: usize> {
    pub formula: F,
    pub read: Read,
    pub call: Call,
    pub write: Write,
}

impl<
    T: SimdScalar,
    F,
    Read,
    ReadRows,
    Call,
    Write,
    WriteRows,
    A: Slices,
    const R: usize,
    const C: usize,
    const S: usize,
    const D: usize,
> Work<T, A> for Parts<F, (Read, ReadRows), Call, (Write, WriteRows), R, C, S, D>
where
    F: Formula<T, R, C, S, D>,
    Read: Fn(&A, usize, Slot<&mut [T]>),
    ReadRows: Fn(&A, Slot<&mut [T]>),
    Call: Fn(&A, usize, usize, &[T], &mut [T]),
    Write: Fn(&mut A, usize, Slot<&[T]>),
    WriteRows: Fn(&mut A, Range<usize>, Slot<&[T]>),
{
    const COST: Cost = F::COST;

    #[inline(always)]
    fn in_groups<V: Vector<Scalar = T>, const K: usize>(
        &self,
        level: V::Level,
        mut slices: A,
        sums: &mut Sums<T, K>,
    ) -> Stop<A> {
        let Self { formula, read: (read, read_rows), call, write: writers @ (write, write_rows) } = self;
        let (formula, zero) = (*formula, V::splat(level, black_box(CacheLine(-T::zero())).0));
        let (mut input, mut output) = (Stage::new(), Stage::new());
        slices = slices.of_one_length();
        while slices.length() >= V::LEN {
            let mut items;
            let index = sums.index(slices.length());
            (items, slices) = slices.split(V::LEN);
            each_lane!(F::COST.read, |lane| read(&items, lane, input.slot_mut(lane)));
            read_rows(&items, input.slot_mut(0));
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
                let items = write_others(items, doubtful, &output.copied(), writers, (sums, index));
                return (Some((items, doubtful)), slices);
            }
            sums.add_lanes(
                index,
                #[inline(always)]
                |k| output.row(level, S * D - K + k),
            );
            if const { F::COST.branches } {
                // The items of each kind go together, so that the processor can predict their branches.
                for mut lanes in [unusual, unusual ^ ((1 << V::LEN) - 1)] {
                    while lanes != 0 {
                        let lane = lanes.trailing_zeros() as usize % V::LEN;
                        write(&mut items, lane, output.slot(lane));
                        lanes &= lanes - 1;
                    }
                }
            } else {
                each_lane!(F::COST.written, |lane| write(&mut items, lane, output.slot(lane)));
            }
            write_rows(&mut items, 0..V::LEN, output.slot(0));
        }
        (None, slices)
    }
}

#[cold]
#[inline(never)]
fn write_others<V: Vector, A, const S: usize, const D: usize, const K: usize>(
    mut items: A,
    doubtful: u64,
    output: &Stage<V, S, D>,
    (write, write_rows): &(
        impl Fn(&mut A, usize, Slot<&[V::Scalar]>),
        impl Fn(&mut A, Range<usize>, Slot<&[V::Scalar]>),
    ),
    (sums, first): (&mut Sums<V::Scalar, K>, usize),
) -> A {
    for lane in (0..V::LEN).filter(|lane| doubtful >> lane & 1 == 0) {
        write(&mut items, lane, output.slot(lane));
        write_rows(&mut items, lane..lane + 1, output.slot(0));
        sums.add(first + lane, core::array::from_fn(|k| output.slot(lane).row(S * D - K + k)[0]));
    }
    items
}
