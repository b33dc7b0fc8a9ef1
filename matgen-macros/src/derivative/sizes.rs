//! How a number grows when the inputs are scaled.

use std::ops::{Add, Mul, Neg, Sub};

/// Each scaling is tried upwards and downwards.
pub const SCALINGS: usize = 8;

/// Less than any difference between two powers that occur.
const MARGIN: f32 = 1e-3;

/// For each scaling by a large factor or a small one, the power of the large factor that a number has.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Size([f32; 2 * SCALINGS]);

impl Size {
    /// That of a constant.
    pub const UNIT: Self = Self([0.0; 2 * SCALINGS]);

    /// A limit that every number is within.
    pub const ANY: Self = Self([f32::INFINITY; 2 * SCALINGS]);

    /// That of an input which takes part in these scalings.
    pub fn scaled_by(scalings: &[usize]) -> Self {
        let mut size = Self::UNIT;
        scalings.iter().for_each(|&k| (size.0[2 * k], size.0[2 * k + 1]) = (1.0, -1.0));
        size
    }

    /// A plain loop, as macros are built without optimisation.
    fn zip(mut self, other: Self, combine: fn(f32, f32) -> f32) -> Self {
        let mut k = 0;
        while k < 2 * SCALINGS {
            self.0[k] = combine(self.0[k], other.0[k]);
            k += 1;
        }
        self
    }

    pub fn larger(self, other: Self) -> Self {
        self.zip(other, |a, b| if a < b { b } else { a })
    }

    pub fn smaller(self, other: Self) -> Self {
        self.zip(other, |a, b| if a < b { a } else { b })
    }

    /// How far it is from 1, either way.
    pub fn distance(self) -> Self {
        self.zip(self, |a, _| if a < 0.0 { -a } else { a })
    }

    /// How far it goes beyond a limit on its distance, as a share of that limit.
    pub fn beyond(self, limit: Self) -> Self {
        self.zip(limit, |a, limit| if a.abs() > limit + MARGIN { a.abs() / limit.max(1.0) - 1.0 + MARGIN } else { 0.0 })
    }

    pub fn is_within(self, limit: Self) -> bool {
        self.beyond(limit) == Self::UNIT
    }

    pub fn total(self) -> f32 {
        self.0.iter().sum()
    }

    /// Itself wherever `term` is not lost beside `sum`, and elsewhere a constant's.
    pub fn if_it_counts(mut self, term: Self, sum: Self) -> Self {
        (0..2 * SCALINGS).filter(|&k| term.0[k] < sum.0[k] - MARGIN).for_each(|k| self.0[k] = 0.0);
        self
    }
}

impl Add for Size {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        self.zip(other, |a, b| a + b)
    }
}

impl Sub for Size {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self.zip(other, |a, b| a - b)
    }
}

impl Neg for Size {
    type Output = Self;

    fn neg(self) -> Self {
        Self::UNIT - self
    }
}

impl Mul<f32> for Size {
    type Output = Self;

    fn mul(self, power: f32) -> Self {
        self.zip(Self([power; 2 * SCALINGS]), |a, b| a * b)
    }
}
