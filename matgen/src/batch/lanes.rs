//! Moves each item's numbers into its lane, and out again.
//!
//! An item has runs of numbers that are likely to be consecutive in memory, and a `Stage` has each
//! run of every item, end to end. For small items it is only on paper: the compiler loads and stores
//! the slices themselves, whatever their fields are. A run of one number is a row: it is a vector as it stands.

use crate::simd::transpose::{reorder, square, square_start, unrolled};
use crate::simd::{MAX_LANES, SimdScalar, Vector};

/// The most numbers of an item for which each lane's code is written out.
pub const MAX_UNROLLED: usize = 40;

/// Runs `$body`, which moves so many numbers, for each lane of `V`.
macro_rules! each_lane {
    ($numbers:expr, |$lane:ident| $body:expr) => {
        if const { $numbers > super::lanes::MAX_UNROLLED || cfg!(debug_assertions) } {
            rolled(
                V::LEN,
                #[inline(always)]
                |$lane| $body,
            )
        } else {
            written_out::<V>(
                #[inline(always)]
                |$lane| $body,
            )
        }
    };
}

pub(super) use each_lane;

#[inline(always)]
pub fn written_out<V: Vector>(mut visit: impl FnMut(usize)) {
    unrolled!(lane < V::LEN => visit(lane));
    unrolled!(lane < V::LEN.saturating_sub(MAX_LANES) => visit(MAX_LANES + lane));
}

/// Inlined into AVX-512 code, the loop would become gathers and scatters, which are several times slower.
#[inline(never)]
pub fn rolled(count: usize, visit: impl FnMut(usize)) {
    (0..count).for_each(visit);
}

/// Room for `R` by `C` numbers of each item.
pub struct Stage<V: Vector, const R: usize, const C: usize>(pub(super) V::Room<[[V::Scalar; C]; R]>);

/// One item's part of a stage.
pub struct Slot<A> {
    numbers: A,
    lane: usize,
    lanes: usize,
}

impl<T: Copy> Slot<&mut [T]> {
    #[inline(always)]
    pub fn put_row(&mut self, start: usize, row: &[T]) {
        self.numbers[start * self.lanes..][..self.lanes].copy_from_slice(row);
    }

    /// `start` is the number of numbers in the runs before.
    #[inline(always)]
    pub fn put(&mut self, start: usize, run: &[T]) {
        self.numbers[start * self.lanes + self.lane * run.len()..][..run.len()].copy_from_slice(run);
    }
}

impl<T: Copy> Slot<&[T]> {
    /// A row, from this item on.
    #[inline(always)]
    pub fn row(&self, start: usize) -> &[T] {
        &self.numbers[start * self.lanes..][self.lane..self.lanes]
    }

    #[inline(always)]
    pub fn get(&self, start: usize, run: &mut [T]) {
        run.copy_from_slice(&self.numbers[start * self.lanes + self.lane * run.len()..][..run.len()]);
    }
}

impl<T: SimdScalar, V: Vector<Scalar = T>, const R: usize, const C: usize> Stage<V, R, C> {
    #[inline(always)]
    pub(super) fn new() -> Self {
        Self(V::room([[T::zero(); C]; R]))
    }

    /// Lending the stage itself to a function would keep it in memory.
    #[inline(always)]
    pub(super) fn copied(&self) -> Self {
        Self(self.0)
    }

    #[inline(always)]
    pub(super) fn slot(&self, lane: usize) -> Slot<&[T]> {
        Slot { numbers: self.0.as_ref().as_flattened().as_flattened(), lane, lanes: V::LEN }
    }

    #[inline(always)]
    pub(super) fn slot_mut(&mut self, lane: usize) -> Slot<&mut [T]> {
        Slot { numbers: self.0.as_mut().as_flattened_mut().as_flattened_mut(), lane, lanes: V::LEN }
    }

    #[inline(always)]
    pub fn row(&self, level: V::Level, start: usize) -> V {
        V::load(level, self.slot(0).row(start))
    }

    #[inline(always)]
    pub fn set_row(&mut self, start: usize, row: V) {
        row.store(&mut self.slot_mut(0).numbers[start * V::LEN..]);
    }

    /// Where an item's run starts.
    #[inline(always)]
    fn place(start: usize, length: usize, lane: usize) -> usize {
        start * V::LEN + lane * length
    }

    /// A run of `S` by `D` numbers. The compiler cannot see that adding `zero` changes nothing.
    /// Otherwise it would trace each number through the shuffles, and make worse ones.
    #[inline(always)]
    pub fn load<const S: usize, const D: usize>(&self, start: usize, vectors: &mut [[V; D]; S], zero: V) {
        let (numbers, length) = (self.0.as_ref().as_flattened().as_flattened(), S * D);
        // Each block of a vector is as many items on as it has lanes.
        let blocks = inlined(
            #[inline(always)]
            |offset: usize| {
                V::load_blocks(
                    zero.level(),
                    #[inline(always)]
                    |block| &numbers[Self::place(start, length, block * V::BLOCK) + offset..],
                ) + zero
            },
        );
        if const { by_squares::<V>(S * D) } {
            for index in 0..length.div_ceil(V::BLOCK) {
                let first = square_start::<V>(index, length);
                let columns = square(
                    #[inline(always)]
                    |row| blocks(row * length + first),
                );
                unrolled!(k < V::BLOCK => vectors.as_flattened_mut()[first + k] = columns[k]);
            }
        } else {
            for k in 0..length {
                vectors.as_flattened_mut()[k] = blocks(k * V::BLOCK);
            }
            *vectors = reorder::<V, S, D, false>(vectors);
        }
    }

    #[inline(always)]
    pub fn store<const S: usize, const D: usize>(&mut self, start: usize, vectors: &[[V; D]; S], zero: V) {
        let (numbers, length) = (self.0.as_mut().as_flattened_mut().as_flattened_mut(), S * D);
        let mut blocks = inlined(
            #[inline(always)]
            |(offset, vector): (usize, V)| {
                for block in 0..V::LEN / V::BLOCK {
                    (vector + zero)
                        .store_block(block, &mut numbers[Self::place(start, length, block * V::BLOCK) + offset..]);
                }
            },
        );
        if const { by_squares::<V>(S * D) } {
            for index in 0..length.div_ceil(V::BLOCK) {
                let first = square_start::<V>(index, length);
                let rows = square(
                    #[inline(always)]
                    |k| vectors.as_flattened()[first + k],
                );
                unrolled!(row < V::BLOCK => blocks((row * length + first, rows[row])));
            }
        } else {
            let vectors = reorder::<V, S, D, true>(vectors);
            for k in 0..length {
                blocks((k * V::BLOCK, vectors.as_flattened()[k]));
            }
        }
    }
}

/// Squares need few registers however long the run, but the last of them may repeat some work.
const fn by_squares<V: Vector>(length: usize) -> bool {
    length.is_multiple_of(V::BLOCK) || length > MAX_UNROLLED
}

/// Only as an argument can a closure be marked to inline.
#[inline(always)]
fn inlined<F>(closure: F) -> F {
    closure
}
