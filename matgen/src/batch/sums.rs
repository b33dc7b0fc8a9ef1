//! Adds up each item's `K` terms, in an order that no instruction set changes.
//!
//! Item i goes to partial sum i mod 16, and those are then added in halves.

use crate::simd::{SimdScalar, Vector};

pub const PARTIALS: usize = 16;

#[repr(align(64))]
pub struct Sums<T, const K: usize> {
    partials: [[T; PARTIALS]; K],
    /// Whether they hold the `K` sums of one item together, as suits single calls, and not the 16 of one term.
    is_by_item: bool,
    count: usize,
}

impl<T: SimdScalar, const K: usize> Sums<T, K> {
    #[inline(always)]
    pub fn new(count: usize) -> Self {
        Self { partials: [[T::zero(); PARTIALS]; K], is_by_item: false, count }
    }

    /// The index of the item from which so many are left.
    #[inline(always)]
    pub fn index(&self, left: usize) -> usize {
        self.count - left
    }

    /// Says that the items from this one on are single calls.
    #[inline(always)]
    pub fn end_lanes(&mut self, index: usize) {
        self.is_by_item = index == 0;
    }

    #[inline(always)]
    pub fn add(&mut self, index: usize, terms: [T; K]) {
        if self.is_by_item {
            let sums = &mut self.partials.as_flattened_mut()[index % PARTIALS * K..][..K];
            sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += term);
        } else {
            self.partials.iter_mut().zip(terms).for_each(|(sums, term)| sums[index % PARTIALS] += term);
        }
    }

    /// Adds the items from `index` on, which are in lanes.
    #[inline(always)]
    pub fn add_lanes<V: Vector<Scalar = T>>(&mut self, index: usize, term: impl Fn(usize) -> V) {
        for k in 0..K {
            let (sums, term) = (&mut self.partials[k][index % PARTIALS / V::LEN * V::LEN..], term(k));
            (V::load(term.level(), sums) + term).store(sums);
        }
    }

    #[inline]
    pub fn totals(&mut self) -> [T; K] {
        if !self.is_by_item {
            return self.partials.each_mut().map(|sums| halved::<T, 1>(sums, PARTIALS)[0]);
        }
        halved(self.partials.as_flattened_mut(), self.count)
    }
}

/// The total of 16 runs of `N`. Those past `count` are zero.
#[inline(always)]
fn halved<T: SimdScalar, const N: usize>(runs: &mut [T], count: usize) -> [T; N] {
    for half in [8, 4, 2, 1] {
        let (low, high) = runs.split_at_mut(half * N);
        low.iter_mut().zip(&high[..count.saturating_sub(half).min(half) * N]).for_each(|(sum, other)| *sum += *other);
    }
    core::array::from_fn(|k| runs[k])
}
