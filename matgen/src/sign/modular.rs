//! The last step. Each value is a whole number times a power of two, and the whole number is found modulo
//! as many primes as its size needs. That takes one word for each step, whatever the range of the inputs.

use super::primes::{self, Prime};
use core::cmp::Ordering;

/// Its operands are the numbers of inputs, or past those, of earlier steps.
#[derive(Clone, Copy)]
pub enum Step {
    Add(u16, u16),
    Sub(u16, u16),
    Mul(u16, u16),
    Neg(u16),
}

/// A value that is a multiple of 2 to the power `low`, and is below 2 to the power `high`.
#[derive(Clone, Copy)]
pub struct Slot {
    low: i32,
    high: i32,
    residue: u64,
}

impl Slot {
    pub const BLANK: Self = Self { low: 0, high: 0, residue: 0 };

    /// Zero takes no part in a sum's range.
    const ZERO: Self = Self { low: 1 << 20, high: -(1 << 20), residue: 0 };

    fn is_zero(self) -> bool {
        self.high <= self.low
    }
}

/// An odd number or zero, and the power of two that it counts.
#[inline]
pub fn decode(value: f64) -> (u64, i32) {
    let (field, fraction) = ((value.to_bits() >> 52) as i32 & 0x7ff, value.to_bits() << 12 >> 12);
    let digits = fraction | u64::from(field != 0) << 52;
    match digits.trailing_zeros() {
        64 => (0, 0),
        zeros => (digits >> zeros, field.max(1) - 1075 + zeros as i32),
    }
}

/// The exponent of a power of two that is above it.
#[inline]
pub fn bits_above(size: f64) -> i32 {
    if size.is_finite() { (size.to_bits() >> 52) as i32 - 1022 } else { i32::MAX }
}

/// The value is known to be below 2 to the power `top`. The macro refuses a polynomial that could outrun the primes.
#[inline(never)]
pub fn sign(inputs: &[f64], steps: &[Step], top: i32, slots: &mut [Slot]) -> Ordering {
    find_ranges(inputs, steps, slots);
    let Slot { low, high, .. } = slots[slots.len() - 1];
    let Ok(bits @ 1..) = u32::try_from(high.min(top) - low) else {
        return Ordering::Equal;
    };
    // Each prime has more than 61.9 bits, and one bit is for the sign.
    let count = (10 * (bits + 1)).div_ceil(619) as usize;
    let mut residues = (0..count).map(|index| residue(inputs, steps, Prime::nth(index), slots));
    let Some((skipped, first)) = residues.by_ref().enumerate().find(|&(_, residue)| residue != 0) else {
        return Ordering::Equal;
    };
    from_residues(core::iter::repeat_n(0, skipped).chain([first]).chain(residues))
}

fn find_ranges(inputs: &[f64], steps: &[Step], slots: &mut [Slot]) {
    for (slot, &input) in slots.iter_mut().zip(inputs) {
        let (digits, low) = decode(input);
        *slot = digits.checked_ilog2().map_or(Slot::ZERO, |bits| Slot { low, high: low + bits as i32 + 1, residue: 0 });
    }
    for (index, step) in (inputs.len()..).zip(steps) {
        let of = |operand: u16| slots[usize::from(operand)];
        slots[index] = match *step {
            Step::Neg(a) => of(a),
            Step::Mul(a, b) if of(a).is_zero() || of(b).is_zero() => Slot::ZERO,
            Step::Mul(a, b) => Slot { low: of(a).low + of(b).low, high: of(a).high + of(b).high, residue: 0 },
            Step::Add(a, b) | Step::Sub(a, b) => {
                Slot { low: of(a).low.min(of(b).low), high: of(a).high.max(of(b).high) + 1, residue: 0 }
            }
        };
    }
}

fn residue(inputs: &[f64], steps: &[Step], prime: Prime, slots: &mut [Slot]) -> u64 {
    for (slot, &input) in slots.iter_mut().zip(inputs) {
        slot.residue = if input < 0.0 { prime.neg(decode(input).0) } else { decode(input).0 };
    }
    for (index, step) in (inputs.len()..).zip(steps) {
        let of = |operand: u16| slots[usize::from(operand)];
        let aligned = |operand: u16| match (of(operand).residue, of(operand).low - slots[index].low) {
            (residue, 0) | (residue @ 0, _) => residue,
            (residue, bits) => prime.shifted(residue, bits as u32),
        };
        slots[index].residue = match *step {
            Step::Add(a, b) => prime.add(aligned(a), aligned(b)),
            Step::Sub(a, b) => prime.add(aligned(a), prime.neg(aligned(b))),
            Step::Mul(a, b) => prime.mul(of(a).residue, of(b).residue),
            Step::Neg(a) => prime.neg(of(a).residue),
        };
    }
    slots[slots.len() - 1].residue
}

/// Writes the number as d₀ + p₀ (d₁ + p₁ (d₂ + ...)), with each digit within half of its prime from
/// zero. The last digit that is not zero then has the number's sign.
#[inline(never)]
fn from_residues(residues: impl Iterator<Item = u64>) -> Ordering {
    let (mut digits, mut sign) = ([0i64; primes::COUNT], Ordering::Equal);
    for (index, residue) in residues.enumerate() {
        let (prime, mut rest, mut radix) = (Prime::nth(index), residue, 1);
        for (earlier, digit) in digits[..index].iter().enumerate() {
            let term = prime.mul(digit.unsigned_abs(), radix);
            rest = prime.add(rest, if *digit < 0 { term } else { prime.neg(term) });
            radix = prime.mul(radix, Prime::nth(earlier).value());
        }
        if rest != 0 {
            let digit = if index == 0 { rest } else { prime.div(rest, radix) };
            digits[index] = digit as i64 - if digit > prime.value() / 2 { prime.value() as i64 } else { 0 };
            sign = digits[index].cmp(&0);
        }
    }
    sign
}
