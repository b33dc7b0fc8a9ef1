//! Whether lanes are faster than single calls. The limits are from the benchmark.

use super::lanes::MAX_UNROLLED;
use crate::simd::Vector;

/// The most bytes of lanes that a group's inputs and outputs may take, to stay in cache and on the stack.
const MAX_BYTES: usize = 36 << 10;

/// The most work of a formula that is compiled twice over, for a pair.
const MAX_PAIRED: usize = 1500;

pub struct Cost {
    /// The work of a single call that the lanes take over, less what they add, in products and sums.
    pub saved: usize,
    /// The numbers of an item that go into the lanes, and out of them, one lane at a time.
    pub read: usize,
    pub written: usize,
    /// Those that come and go as whole vectors.
    pub rows: usize,
    /// The rows of the largest matrix that is eliminated.
    pub pivots: usize,
    /// Whether writing a result depends on a condition, as an `Option` does.
    pub branches: bool,
    pub sums: bool,
    /// The most roots and divisions that wait for each other.
    pub waits: usize,
}

impl Cost {
    pub const fn pays<V: Vector>(&self) -> bool {
        let numbers = self.read + self.written;
        // Tenths of an operation for each number. The compiler vectorises a loop of short single
        // calls to 128 bits itself, unless they branch or add to a total.
        let least = match (size_of::<V>(), V::LEN) {
            (16, _) if self.sums => 40,
            (16, 2) => return false,
            (16, _) if self.branches => 40,
            (16, _) => 100,
            (32, 4) => 40,
            (64, 8) => 24,
            _ => 14,
        };
        // A single call pivots with a column in each vector, unless those have 128 bits.
        let pivots_well = size_of::<V>() == 16 || 4 * self.pivots <= 7 * V::LEN;
        (numbers + self.rows).saturating_mul(size_of::<V>()) <= MAX_BYTES
            && pivots_well
            && 10 * self.saved >= least * numbers
            && self.saved > 0
    }

    /// Whether to run two groups at once. The processor hides one wait by itself.
    pub const fn pays_in_pairs<V: Vector>(&self) -> bool {
        let is_small = self.read + self.written <= MAX_UNROLLED && self.saved <= MAX_PAIRED && self.pivots == 0;
        self.pays::<V>() && self.waits >= 2 && is_small && !self.branches && !cfg!(debug_assertions)
    }
}
