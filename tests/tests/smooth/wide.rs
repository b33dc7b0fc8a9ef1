//! Numbers of 128 bits and a nearly endless range, each with the error that a float would have gathered.

use astro_float::{BigFloat, Consts, RoundingMode};
use std::cell::RefCell;
use std::cmp::Ordering;
use std::ops::{Add, Div, Mul, Neg, Sub};

const BITS: usize = 128;
const ROUNDING: RoundingMode = RoundingMode::ToEven;

thread_local!(static CONSTANTS: RefCell<Consts> = RefCell::new(Consts::new().unwrap()));

#[derive(Clone)]
pub struct Wide {
    value: BigFloat,
    /// The binary logarithm of a first-order bound on that error, in units of ε.
    pub error: f64,
}

/// The logarithm of a sum, from those of its terms.
pub fn log_sum(a: f64, b: f64) -> f64 {
    let (large, small) = (a.max(b), a.min(b));
    if small.is_finite() { large + (small - large).exp2().ln_1p() / 2f64.ln() } else { large }
}

impl From<f64> for Wide {
    fn from(value: f64) -> Self {
        // The crate misreads subnormal numbers.
        let scale = if value.is_subnormal() { 2f64.powi(64) } else { 1.0 };
        let [value, scale] = [value * scale, scale].map(|it| BigFloat::from_f64(it, BITS));
        Self { value: value.div(&scale, BITS, ROUNDING), error: f64::NEG_INFINITY }
    }
}

impl Wide {
    /// A result that is rounded, after the errors of its operands have done this much.
    fn rounded(value: BigFloat, carried: f64) -> Self {
        let exact = Self { value, error: carried };
        Self { error: log_sum(carried, exact.size()), ..exact }
    }

    /// The binary logarithm of its magnitude.
    pub fn size(&self) -> f64 {
        match (self.value.exponent(), self.value.mantissa_digits()) {
            _ if self.is_zero() => f64::NEG_INFINITY,
            (Some(exponent), Some([.., top])) => f64::from(exponent) + (*top as f64 / (top | !top) as f64).log2(),
            _ => f64::INFINITY,
        }
    }

    pub fn is_zero(&self) -> bool {
        self.value.is_zero()
    }

    pub fn sign(&self) -> Ordering {
        if self.is_zero() { Ordering::Equal } else { self.value.is_positive().cmp(&self.value.is_negative()) }
    }

    pub fn sqrt(&self) -> Self {
        let root = Self { value: self.value.sqrt(BITS, ROUNDING), error: 0.0 };
        Self::rounded(root.value.clone(), self.error - root.size().max(-1e9))
    }

    /// A function whose slope here has a size of at most `slope`.
    pub fn apply(
        &self,
        function: fn(&BigFloat, usize, RoundingMode, &mut Consts) -> BigFloat,
        slope: impl Fn(f64) -> f64,
    ) -> Self {
        let result =
            Self { value: CONSTANTS.with_borrow_mut(|it| function(&self.value, BITS, ROUNDING, it)), error: 0.0 };
        Self::rounded(result.value.clone(), self.error + slope(result.size()))
    }
}

impl Add for &Wide {
    type Output = Wide;

    fn add(self, other: Self) -> Wide {
        Wide::rounded(self.value.add(&other.value, BITS, ROUNDING), log_sum(self.error, other.error))
    }
}

impl Neg for &Wide {
    type Output = Wide;

    fn neg(self) -> Wide {
        Wide { value: BigFloat::neg(&self.value), error: self.error }
    }
}

impl Sub for &Wide {
    type Output = Wide;

    fn sub(self, other: Self) -> Wide {
        self + &-other
    }
}

impl Mul for &Wide {
    type Output = Wide;

    fn mul(self, other: Self) -> Wide {
        let carried = log_sum(self.error + other.size(), other.error + self.size());
        Wide::rounded(self.value.mul(&other.value, BITS, ROUNDING), carried)
    }
}

impl Div for &Wide {
    type Output = Wide;

    fn div(self, other: Self) -> Wide {
        let carried = log_sum(self.error, other.error + self.size() - other.size()) - other.size();
        Wide::rounded(self.value.div(&other.value, BITS, ROUNDING), carried)
    }
}
