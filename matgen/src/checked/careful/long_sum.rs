//! A sum that is exact to thousands of bits below its largest term.

use super::extended::Extended;
use num_traits::Zero;

/// An entry of `|X| |A| |X|` has at most 4,200 bits above the least `f64`, and the top limbs are headroom.
const LIMBS: usize = 72;

/// A term spans three limbs, and one more takes the carries and the sign.
const TERM_LIMBS: usize = 4;

/// A number in two's complement, whose lowest limb counts 2 to the power of 64 `base`.
#[derive(Clone, Copy)]
pub struct LongSum {
    limbs: [u64; LIMBS],
    base: Option<i64>,
}

impl LongSum {
    pub const ZERO: Self = Self { limbs: [0; LIMBS], base: None };

    fn is_negative(&self) -> bool {
        self.limbs[LIMBS - 1] >> 63 == 1
    }

    /// Makes room for a term that starts at `limb`, and gives that limb's index.
    fn make_room(&mut self, limb: i64) -> i64 {
        let needed = limb - (LIMBS - TERM_LIMBS) as i64;
        let base = *self.base.get_or_insert(needed);
        if needed > base {
            let (dropped, sign) =
                ((needed - base).min(LIMBS as i64) as usize, if self.is_negative() { u64::MAX } else { 0 });
            self.limbs.copy_within(dropped.., 0);
            self.limbs[LIMBS - dropped..].fill(sign);
            self.base = Some(needed);
        }
        limb - base.max(needed)
    }

    pub fn add_product(&mut self, a: Extended, b: Extended) {
        if a.is_zero() || b.is_zero() {
            return;
        }
        let ((a, first), (b, second)) = (a.to_integer(), b.to_integer());
        let (product, exponent) = (i128::from(a) * i128::from(b), first + second);
        let (size, shift) = (product.unsigned_abs(), exponent.rem_euclid(64) as u32);
        let parts = [(size << shift) as u64, (size << shift >> 64) as u64, (size >> 64 >> (64 - shift)) as u64];
        let (start, mut carry) = (self.make_room(exponent.div_euclid(64)), 0);
        for index in start.max(0)..LIMBS as i64 {
            let part = match parts.get((index - start) as usize) {
                None if carry == 0 => return,
                part => i128::from(part.copied().unwrap_or(0)),
            };
            let sum = i128::from(self.limbs[index as usize]) + part * product.signum() + carry;
            (self.limbs[index as usize], carry) = (sum as u64, sum >> 64);
        }
    }

    pub fn rounded(&self) -> Extended {
        let sign = if self.is_negative() { u64::MAX } else { 0 };
        let top = self.limbs.iter().rposition(|&limb| limb != sign).unwrap_or(0).clamp(1, LIMBS - 2);
        let upper = i128::from(self.limbs[top + 1] as i64) << 64 | i128::from(self.limbs[top]);
        // The next limb fills whatever room that leaves.
        let kept = (upper ^ upper >> 127).leading_zeros().saturating_sub(2).min(64);
        let leading = upper << kept | i128::from(self.limbs[top - 1]) >> (64 - kept);
        Extended::from_parts(leading as f64, 64 * (self.base.unwrap_or(0) + top as i64) - i64::from(kept))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_is_left_after_cancellation_is_exact() {
        let rng = &mut fastrand::Rng::with_seed(1);
        let mut number = |most: i32| Extended::new((rng.f64() - 0.5) * 2f64.powi(rng.i32(-most..=most)));
        for _ in 0..200 {
            let (mut sum, left) = (LongSum::ZERO, number(1000));
            let terms: [_; 9] = core::array::from_fn(|_| (number(1000), number(1000)));
            terms[..4].iter().for_each(|&(a, b)| sum.add_product(a, b));
            sum.add_product(left, Extended::new(0.5));
            terms[4..].iter().for_each(|&(a, b)| sum.add_product(a, b));
            terms.iter().for_each(|&(a, b)| sum.add_product(-b, a));
            assert_eq!(sum.rounded().to_f64(), left.to_f64() / 2.0);
        }
    }
}
